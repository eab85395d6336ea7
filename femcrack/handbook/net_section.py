"""The nominal stress on what is left of the cracked section. It is no limit-load analysis."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from femcrack.arrays import Floats
from femcrack.geometry.axle import Axle
from femcrack.geometry.bar import Bar
from femcrack.geometry.body import Body
from femcrack.geometry.compact_tension import CompactTension
from femcrack.geometry.cracks import (
    CentreCrack,
    CornerCrack,
    Crack,
    EmbeddedCrack,
    LongCrack,
    RingCrack,
    SurfaceCrack,
)
from femcrack.geometry.cylinder import Cylinder
from femcrack.geometry.holed import Holed
from femcrack.geometry.network import CrackNetwork
from femcrack.geometry.plate import Plate
from femcrack.geometry.sent import Sent
from femcrack.geometry.site import Site
from femcrack.geometry.surfaces import CrackExtent, CrackSurfaces
from femcrack.handbook.formula import semi_axes
from femcrack.handbook.loading import NominalLoading, round_diameter, section_loading
from femcrack.handbook.round_bar import exit_angles
from femcrack.model import Model

Fraction = Callable[[Floats, Floats], Floats]
"""The part of the section that a crack of sizes a and c takes up."""
_AROUND = np.radians(np.arange(0, 360, 5))
_RIM = np.array([np.cos(_AROUND), np.sin(_AROUND)])
_CORNERS = np.array([[1, 1, -1, -1], [1, -1, 1, -1]])


def net_section_stress(model: Model, load_name: str) -> Callable[[Floats], Floats] | None:
    """From sizes (..., 1 or 2) to a signed stress (...) in Pa, or None for no known section.

    With f the cracked fraction, it is (tension + f × face pressure)/(1 - f) + bending/(1 - f)².
    The moment of a tension about the offset ligament is left out. A residual stress balances
    itself, and gives zero.
    """
    fibres = fibre_stresses(model, load_name)
    return None if fibres is None else lambda size: fibres(size)[..., 0]


def fibre_stresses(model: Model, load_name: str) -> Callable[[Floats], Floats] | None:
    """The same as (..., fibres): round the section, from the side that bending stretches.

    Bending that shuts a surface crack acts on the whole section. Where all agree, there is one.
    The size of lines, or of cracks with free fronts, is their `section_size`.
    """
    body, loading = model.body, section_loading(model, load_name)
    if loading is None:
        return None
    if loading.residual or loading == NominalLoading():
        return lambda size: np.zeros((*np.shape(size)[:-1], 1))
    if isinstance(body, CompactTension):
        force = loading.pin_force
        return None if loading.face_pressure else lambda a: _compact(body, force, a)[..., None]
    cracked = _cracked_fraction(body, model.crack)
    if cracked is None:
        return None
    tension, bending, side = loading.tension, loading.bending, loading.side_bending
    if isinstance(body, Holed):
        if loading.bore_pressure:
            return None
        tension += loading.pin_force / (body.width * body.thickness)
    if isinstance(body, Cylinder) and _is_axial(model.crack):
        tension, bending, side = loading.bore_pressure * body.inner_radius / body.thickness, 0, 0
    centred = isinstance(model.crack, CentreCrack | EmbeddedCrack | CrackNetwork) or body.has_bore
    centred |= isinstance(model.crack, CrackSurfaces)
    along, across = _RIM if isinstance(body, Bar | Axle | Cylinder) else _CORNERS

    def stress(size: Floats) -> Floats:
        lost = np.asarray(cracked(*semi_axes(size)))[..., None]
        # An integrator may step past the last of the section.
        left = np.maximum(1 - lost, 1e-12)
        membrane = (tension + lost * loading.face_pressure) / left
        if not (bending or side):
            return np.asarray(membrane)
        toward, flank = along / left ** np.where(centred | (along > 0), 2, 0), across / left
        if loading.rotating:
            return np.asarray(membrane + bending * np.hypot(toward, flank))
        return np.asarray(membrane + bending * toward + side * flank)

    return stress


def section_size(body: Body, cracks: CrackNetwork | CrackSurfaces) -> tuple[float, ...]:
    """What `fibre_stresses` takes for their size. In 3D, a times c is their area."""
    if isinstance(cracks, CrackNetwork):
        return (_section_depth(body, cracks),)
    return flat_section_size(body, cracks.site, cracks.extents)


def flat_section_size(body: Body, site: Site, cracks: Sequence[CrackExtent]) -> tuple[float, ...]:
    """Cracks add up in a cross-section. Along a cylinder, the worst has a section of its own."""
    length = max(each.size[-1] for each in cracks)
    if isinstance(body, Sent | CompactTension):
        return (max(each.size[0] for each in cracks), length)
    if not isinstance(body, Cylinder) or site.normal[1]:
        return (sum(each.area for each in cracks) / length, length)
    wall, lost = body.thickness, []
    for area, (*_, c), is_through in cracks:
        # Once through, the wall bulges, and yields at M times the hoop stress (Hahn 1969).
        bulging = math.sqrt(1 + 1.61 * c**2 / ((body.inner_radius + wall / 2) * wall))
        lost.append(1 - 1 / bulging if is_through else area / (2 * (c + wall) * wall))
    return (max(lost) * 2 * (length + wall) * wall / length, length)


def _section_depth(body: Body, cracks: CrackNetwork) -> float:
    """Of the usual crack that takes as much of the section as the cracks' shadows do."""
    if isinstance(body, CompactTension):
        return max(float(line.points.real.max()) for line in cracks.lines)
    across = np.abs if isinstance(body, Cylinder) else np.real
    shadows = np.array([(across(x.points).min(), across(x.points).max()) for x in cracks.lines])
    if isinstance(body, Holed):
        shadows = np.vstack([shadows, body.hole_diameter * np.array([-0.5, 0.5])])
    low, high = shadows[np.argsort(shadows[:, 0])].T
    covered = np.maximum.accumulate(high)
    lost = (covered - np.maximum(low, np.append(-np.inf, covered[:-1]))).sum()
    lost -= body.hole_diameter if isinstance(body, Holed) else 0
    return float(lost / (2 if isinstance(body, Plate) else 1))


def _compact(body: CompactTension, force: float, size: Floats) -> Floats:
    """The ligament b is mostly bent, so this is the yield stress at which it becomes a hinge.

    A block of tension and one of compression carry P = σ B (√((W + a)² + b²) - (W + a)).
    """
    a = semi_axes(size)[0]
    arm, ligament = body.width + a, np.maximum(body.width - a, 1e-12 * body.width)
    return np.asarray(force * (np.hypot(arm, ligament) + arm) / (body.thickness * ligament**2))


def _is_axial(crack: Crack) -> bool:
    if isinstance(crack, CrackSurfaces):
        return not crack.site.normal[1]
    if isinstance(crack, CrackNetwork):
        return True
    return isinstance(crack, LongCrack | SurfaceCrack) and crack.orientation != "circumferential"


def _cracked_fraction(body: object, crack: Crack) -> Fraction | None:
    if isinstance(crack, CrackSurfaces) and not isinstance(body, Sent):
        return _by_area(body, crack)
    match body, crack:
        case Sent(width=width), _:
            return lambda a, c: a / width
        case Plate(width=width), CentreCrack(tilt=tilt):
            return lambda a, c: 2 * a * abs(math.cos(tilt)) / width
        case Holed(width=width, thickness=wall, hole_diameter=hole), _:
            count = 1 + (getattr(crack, "side", None) == "both")
            if isinstance(crack, CornerCrack):
                return lambda a, c: (hole + count * np.pi * a * c / (4 * wall)) / width
            return lambda a, c: (hole + count * a) / width
        case Plate(width=width), CrackNetwork():
            return lambda a, c: 2 * a / width
        case Cylinder(thickness=wall), CrackNetwork():
            return lambda a, c: a / wall
        case Plate(width=width, thickness=thickness), _:
            share = abs(math.cos(crack.tilt)) if isinstance(crack, EmbeddedCrack) else 0.5
            return lambda a, c: share * np.pi * a * c / (width * thickness)
        case Cylinder() as tube, LongCrack() | SurfaceCrack() as flaw:
            return _in_wall(tube, flaw)
        case Bar(diameter=diameter), RingCrack():
            return lambda a, c: 1 - (1 - 2 * a / diameter) ** 2
        case Bar() | Axle() as bar, SurfaceCrack(half_length=half_length):
            diameter, area = round_diameter(bar), _arc_area if half_length is None else _oval_area
            return lambda a, c: area(a, c, diameter) / (np.pi * diameter**2 / 4)
    return None


def _by_area(body: object, crack: CrackSurfaces) -> Fraction | None:
    """The area is a times c."""
    match body:
        case Plate() | Holed():
            hole = body.hole_diameter if isinstance(body, Holed) else 0.0
            return lambda a, c: (hole + a * c / body.thickness) / body.width
        case Bar() | Axle():
            return lambda a, c: a * c / (np.pi * round_diameter(body) ** 2 / 4)
        case Cylinder() if {abs(each.plane.normal[1]) for each in crack.patches} not in ({0}, {1}):
            return None  # they are neither all axial nor all circumferential
        case Cylinder(thickness=wall) if _is_axial(crack):
            return lambda a, c: a * c / (2 * (c + wall) * wall)
        case Cylinder():
            return lambda a, c: a * c / (np.pi * (body.outer_radius**2 - body.inner_radius**2))
    return None


def _in_wall(body: Cylinder, crack: LongCrack | SurfaceCrack) -> Fraction:
    t = body.thickness
    if _is_axial(crack):
        if isinstance(crack, LongCrack):
            return lambda a, c: a / t
        # The wall within one thickness of each end of the crack shares the load.
        return lambda a, c: np.pi * a * c / (4 * (c + t) * t)
    section = np.pi * (body.outer_radius**2 - body.inner_radius**2)
    if isinstance(crack, SurfaceCrack):
        return lambda a, c: np.pi * a * c / 2 / section
    if crack.side == "inner":
        return lambda a, c: np.pi * a * (2 * body.inner_radius + a) / section
    return lambda a, c: np.pi * a * (2 * body.outer_radius - a) / section


def _oval_area(a: Floats, c: Floats, diameter: float) -> Floats:
    """A sector of the ellipse, and the two segments of the bar that its sides cut off."""
    angle = exit_angles(a, c, diameter)
    side = np.hypot(c * np.cos(angle), a * np.sin(angle))
    arc = 2 * np.arcsin(np.minimum(side / diameter, 1.0))
    return np.asarray(a * c * (np.pi / 2 - angle) + diameter**2 / 4 * (arc - np.sin(arc)))


def _arc_area(a: Floats, c: Floats, diameter: float) -> Floats:
    """A segment of the bar, and one of the circle that meets it at right angles."""
    half = np.arctan2(2 * a * (diameter - a), diameter * (diameter - 2 * a))
    other = np.pi / 2 - half
    other = np.where(np.abs(other) < 1e-5, 1e-5, other)
    front = (np.sin(half) / np.sin(other)) ** 2 * (other - np.sin(2 * other) / 2)
    return np.asarray(diameter**2 / 4 * (half - np.sin(2 * half) / 2 + front))
