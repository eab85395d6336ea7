"""3D bodies and cracks that several tests and benchmarks share. Lengths are in mm."""

from dataclasses import replace
from unittest import mock

import numpy as np
import shapely
from paths.flat_cases import STEEL, grown, mm, pulled
from scipy.integrate import quad
from scipy.interpolate import CubicSpline
from scipy.spatial import KDTree
from scipy.special import ellipe

import femcrack as fc
from femcrack.geometry.bent_plane import BentPlane
from femcrack.meshing.flat_cracks import flat_cracks, section_on
from femcrack.model.accuracy import Accuracy
from femcrack.sif.solve import solve_crack

FREE = fc.Propagation(front="free", until="failure")
FREE_TURNING = fc.Propagation(front="free", until="failure", turn=True)
PENNY_K = 2 * 100e6 * np.sqrt(1e-3 / np.pi)
"""Of a radius of 1 mm, under 100 MPa (Sneddon 1946)."""
PENNIES = {2.2: (1.1772, 1.0248, 1.0134), 3: (1.0236, 1.0085, 1.0052), 4: (1.0067, 1.0034, 1.0023)}
"""By the distance of the centres. Computed for this project, by the alternating method."""
LENSES = {
    (45, 0.22): ((0.889, 0.245), (0.549, 0.604)),
    (45, 0.3): ((0.865, 0.272), (0.526, 0.629)),
    (30, 0.3): ((0.937, 0.187), (0.769, 0.483)),
}
"""By half-angle and Poisson's ratio. Computed for this project, by another finite-element code."""


def block(width, thickness, length):
    return fc.Plate(
        **dict(zip(("width", "thickness", "length"), mm(width, thickness, length), strict=True))
    )


def to_depth(depth, ratio=0.0):
    return fc.ConstantAmplitude("pull", ratio=ratio, final_depth=f"{depth} mm")


def penny(radius, x=0.0, y=0.0, z=0.0):
    return fc.EmbeddedCrack(*mm(radius, radius), at=mm(x, y, z), normal="y", depth_direction="z")


def wagner_slab(folder):
    """His specimen as a solid. Its notch is the part of a long ellipse that lies within it."""
    (file := folder / "slab.geo").write_text(
        """SetFactory("OpenCASCADE"); Box(1) = {-10, -24, 0, 50, 48, 3.2};
        Cylinder(2) = {0, 11, -1, 0, 0, 6, 5}; Cylinder(3) = {0, -11, -1, 0, 0, 6, 5};
        Cylinder(4) = {18, 10, -1, 0, 0, 6, 4}; Cylinder(5) = {30, 0, -1, 0, 0, 6, 2};
        Cylinder(6) = {25, -10, -1, 0, 0, 6, 4};
        BooleanDifference{Volume{1}; Delete;}{Volume{2:6}; Delete;}"""
    )
    faces = {name: fc.Face(near=mm(0, y, 1.6)) for name, y in (("upper", 16), ("lower", -16))}
    pins = [
        fc.Force("1 kN", on=name, direction=direction, bearing=True)
        for name, direction in (("upper", "y"), ("lower", "-y"))
    ]
    crack = fc.SurfaceCrack(*mm(18, 40), at=mm(-10, 1.6, 1.6), normal="y")
    body, loads = fc.Part(file, unit="mm", faces=faces), {"pull": fc.Combined(pins)}
    return fc.Model(body, crack, fc.Material(**STEEL), loads=loads)


def reshaped(model, outline=None, height=None):
    """The model's one embedded crack, with any outline (c + i a) and any height over it, in m."""
    cracks = flat_cracks(model)
    (region,) = cracks.regions
    if outline is not None:
        region = replace(
            region, shape=shapely.Polygon(np.column_stack([outline.real, outline.imag]))
        )
    if height is not None:
        plane, reach = region.cut.plane, 1.15 * abs(region.rings[0]).max()
        places = np.linspace(-reach, reach, 180)
        grid = (places[:, None] + 1j * places).ravel()
        grid = grid[abs(grid) < reach]
        points = plane.lift(grid) + height(grid)[:, None] * plane.normal
        breaks = reach * np.concatenate([[-2, -1.4], np.linspace(-1.1, 1.1, 61), [1.4, 2]])
        areas = np.full(len(grid), (places[1] - places[0]) ** 2)
        bent = BentPlane.through(plane, (breaks, breaks), points, areas)
        region = replace(region, cut=section_on(model, bent))
    return replace(cracks, regions=(region,))


def two_pennies(apart, mesh=None):
    """K_I over a lone penny's: at the nearest point, a quarter turn round, and the farthest."""
    model = pulled(block(60, 60, 60), [penny(1, side * apart / 2, 0, 30) for side in (-1, 1)])
    result = fc.stress_intensity(model, mesh=mesh)
    front = result.solution.front
    flat = (front.position[front.crack == 0] - [-apart / 2e3, 0, 0.03]) @ [1, 0, 1j]
    k = result.sif["pull"].k1[front.crack == 0] / PENNY_K
    order = np.argsort(angles := np.angle(flat) % (2 * np.pi))
    ring = np.append(angles[order], angles[order[0]] + 2 * np.pi), np.append(k[order], k[order[0]])
    return CubicSpline(*ring, bc_type="periodic")([0, np.pi / 2, np.pi])


def lens(half_angle, poisson_ratio):
    """On a spherical cap, over a penny's: K_I and |K_II|, pulled all round and along the axis."""
    faces = ("left", "right", "top", "bottom", "front", "back")
    loads = {"all_round": fc.Pressure("-100 MPa", on=faces), "axial": fc.Tension("100 MPa")}
    material = fc.Material(**STEEL | {"poisson_ratio": poisson_ratio})
    model = fc.Model(block(40, 40, 40), fc.EmbeddedCrack(*mm(1, 1)), material, loads=loads)
    radius = 1e-3 / np.sin(np.radians(half_angle))
    cracks = reshaped(model, height=lambda z: np.sqrt(radius**2 - abs(z) ** 2) - radius)
    solution = solve_crack(replace(model, crack=cracks.surfaces), Accuracy())
    found = np.array([[k.k1, -k.k2] for k in solution.loads.values()]) / PENNY_K
    due = np.array(LENSES[half_angle, poisson_ratio])[..., None]
    return np.take_along_axis(found, abs(found - due).argmax(axis=2, keepdims=True), 2)[..., 0]


def ellipse_errors():
    """At an exponent of 2 an ellipse stays one, with c² - a² constant: from (1, 2) to a = 2."""
    law = fc.Paris(C=1e-10, n=2, rate_unit="m", k_unit="MPa*m**0.5")
    model = pulled(block(80, 80, 80), fc.EmbeddedCrack(*mm(1, 2)))
    life = grown(model, FREE, law, to_depth(2)).life
    due = quad(lambda a: ellipe(3 / (a * a + 3)) ** 2 / (np.pi * a), 1, 2)[0] / (1e-10 * 100**2)
    return life.final_half_length / (np.sqrt(7) * 1e-3) - 1, life.cycles / due - 1


def ripple_decay(waves):
    """The power of the radius to which a penny's small ripple is in proportion, at n = 3."""
    model, angles = (
        pulled(block(60, 60, 60), fc.EmbeddedCrack(*mm(1, 1))),
        np.arange(720) * np.pi / 360,
    )
    start = reshaped(
        model, 1e-3 * (1 + 0.25 / waves**2 * np.cos(waves * angles)) * np.exp(1j * angles)
    )
    with mock.patch("femcrack.propagation.front_steps.flat_cracks", return_value=start):
        path = grown(model, FREE, service=to_depth(1 + 1.2 / waves)).path
    found = []
    for front in (path.fronts[0], path.fronts[-1]):
        flat = (front.points[0] - path.surfaces[0].origin) @ path.surfaces[0].axes.T @ [1, 1j, 0]
        design = np.cos(np.angle(flat)[:, None] * waves * np.arange(3))
        found.append(np.linalg.lstsq(design, abs(flat))[0][:2])
    radius, height = np.log(found[1] / found[0])
    return height / radius


def finely(ring):
    """Many points on a closed front."""
    return CubicSpline(np.arange(len(ring) + 1), np.vstack([ring, ring[0]]), bc_type="periodic")(
        np.linspace(0, len(ring), 4000)
    )


def distances(points, others):
    return KDTree(others).query(points)[0]
