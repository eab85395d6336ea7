"""3D bodies and cracks that several tests and benchmarks share. Lengths are in mm."""

from dataclasses import replace

import numpy as np
import shapely
from paths.flat_cases import STEEL, mm

import femcrack as fc
from femcrack.geometry.bent_plane import BentPlane
from femcrack.meshing.flat_cracks import flat_cracks, section_on
from femcrack.model.accuracy import Accuracy
from femcrack.sif.solve import solve_crack

FREE = fc.Propagation(front="free", until="failure")
FREE_TURNING = fc.Propagation(front="free", until="failure", turn=True)


def block(width, thickness, length):
    return fc.Plate(
        **dict(zip(("width", "thickness", "length"), mm(width, thickness, length), strict=True))
    )


def to_depth(depth, ratio=0.0):
    return fc.ConstantAmplitude("pull", ratio=ratio, final_depth=f"{depth} mm")


def penny(radius, x=0.0, y=0.0, z=0.0):
    return fc.EmbeddedCrack(*mm(radius, radius), at=mm(x, y, z), normal="y", depth_direction="z")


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
        places = np.linspace(-reach, reach, 120)
        grid = (places[:, None] + 1j * places).ravel()
        grid = grid[abs(grid) < reach]
        points = plane.lift(grid) + height(grid)[:, None] * plane.normal
        breaks = reach * np.concatenate([[-2, -1.4], np.linspace(-1.1, 1.1, 29), [1.4, 2]])
        areas = np.full(len(grid), (places[1] - places[0]) ** 2)
        bent = BentPlane.through(plane, (breaks, breaks), points, areas)
        region = replace(region, cut=section_on(model, bent))
    return replace(cracks, regions=(region,))


def lens(half_angle, poisson_ratio, accuracy=None):
    """K_I to K_III by load on a spherical cap, over the K of a penny with the same front."""
    faces = ("left", "right", "top", "bottom", "front", "back")
    loads = {"axial": fc.Tension("100 MPa"), "hydrostatic": fc.Pressure("-100 MPa", on=faces)}
    material = fc.Material(**STEEL | {"poisson_ratio": poisson_ratio})
    model = fc.Model(block(40, 40, 40), fc.EmbeddedCrack(*mm(1, 1)), material, loads=loads)
    radius = 1e-3 / np.sin(np.radians(half_angle))
    cracks = reshaped(model, height=lambda z: np.sqrt(radius**2 - abs(z) ** 2) - radius)
    solution = solve_crack(replace(model, crack=cracks.surfaces), accuracy or Accuracy())
    unit = 2 * 100e6 * np.sqrt(1e-3 / np.pi)
    return {
        name: np.array([k.k1, k.k2, k.k3]) / unit for name, k in solution.loads.items()
    }, solution
