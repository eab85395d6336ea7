"""Where a 3D crack sits, where its front runs in the material, and how much room it has."""

from dataclasses import dataclass

import numpy as np

from femcrack.arrays import Floats
from femcrack.errors import InputError
from femcrack.geometry.body import Body
from femcrack.geometry.cad import Cad, Entity, point_text
from femcrack.geometry.cracks import (
    CornerCrack,
    Crack,
    EllipticalCrack,
    EmbeddedCrack,
    SurfaceCrack,
)
from femcrack.geometry.front import CrackPlane, EllipticalFront, FrontCurve, StraightFront, dot
from femcrack.geometry.site import Site, Vector
from femcrack.meshing.interface import Interface
from femcrack.meshing.outline import Outline, outline_of
from femcrack.meshing.section import SHARP_TURN, CrackSection, cut_section
from femcrack.units import MM

SNAP = 0.2
"""A crack's centre moves onto the surface from at most this fraction of its smaller semi-axis."""
_TYPED = 3e-4
"""Or of the body's size, if that is more: a point is typed to a few digits."""
_AT_VERTEX = 3e-5
"""Over the body's size. It must not depend on the crack's, or the site would move as that grew."""
_KINK = np.radians(2)
_SLANT = np.sin(np.radians(15))


@dataclass(frozen=True)
class Placement:
    site: Site
    section: CrackSection
    curvature: float = 0.0
    """Of the cracked surface, at the crack's centre and in its plane."""
    interface: Interface | None = None

    @property
    def plane(self) -> CrackPlane:
        return CrackPlane.of(self.site)


def place(cad: Cad, regions: list[Entity], body: Body, crack: Crack) -> Placement:
    if not isinstance(crack, EllipticalCrack) or crack.at is None:
        site = body.site(crack)
        section = cut_section(cad, regions, CrackPlane.of(site), body.extent)
        return Placement(site, section, site.surface_curvature)
    if isinstance(crack.at, str) or crack.normal is None:
        raise InputError("the hot spot must be found before its crack is meshed")
    normal = np.array(crack.normal)
    across = np.cross(normal, np.eye(3)[np.argmin(abs(normal))])
    trial = Site(crack.at, _vector(across / np.linalg.norm(across)), crack.normal)
    plane = CrackPlane.of(trial)
    snap = max(SNAP * min(crack.depth, crack.half_length or crack.depth), _TYPED * body.extent)
    within = np.inf if isinstance(crack, EmbeddedCrack) else snap
    section = cut_section(cad, regions, plane, body.extent, within=within)
    if not len(section.curves):
        raise InputError(
            "crack.at and crack.normal give a plane that misses the body"
            f"{_how_far(cad, regions, crack.at)}. Check both"
        )
    if isinstance(crack, SurfaceCrack):
        return _on_surface(cad, crack, plane, section, snap, _AT_VERTEX * body.extent)
    if isinstance(crack, CornerCrack):
        site = _on_corner(crack, plane, section, snap)
    else:
        assert isinstance(crack, EmbeddedCrack)
        site = _inside(crack, plane, section)
    return Placement(site, section.seen_from(plane, CrackPlane.of(site)))


def front_curve(body: Body, crack: Crack, site: Site) -> FrontCurve:
    if not isinstance(crack, EllipticalCrack):
        return StraightFront(getattr(crack, "depth"), body.grips(crack).thickness)  # noqa: B009
    if crack.half_length is None:
        raise InputError(
            'crack.half_length is missing. Add it, or set sif.source = "handbook" for the '
            "one-parameter crack in a bar"
        )
    bend = site.surface_curvature if site.follows_surface else 0.0
    return EllipticalFront(crack.depth, crack.half_length, bend)


def crack_outline(crack: Crack, curve: EllipticalFront, placement: Placement) -> Outline:
    """Raises `CrackLeavesBody` for a crack that reaches another face, or another material."""
    outline = outline_of(crack.kind, curve, placement.section, placement.plane, placement.curvature)
    if placement.interface is not None:
        placement.interface.check(curve, outline, placement.plane)
    return outline


def front_span(crack: Crack, curve: FrontCurve, placement: Placement) -> tuple[float, float]:
    """The angles between which the front runs in the material. Refuses one that breaks out."""
    if not isinstance(curve, EllipticalFront):
        return (0.0, np.pi)
    return crack_outline(crack, curve, placement).span


def seed_point(crack: Crack, curve: FrontCurve) -> complex:
    """A point on the crack's face."""
    if isinstance(curve, StraightFront):
        return 1j * curve.depth * (1 - 1e-3)
    assert isinstance(curve, EllipticalFront)
    return complex(0.5 * curve.at(np.array(np.pi / (4 if isinstance(crack, CornerCrack) else 2))))


def clearances(
    curve: FrontCurve, section: CrackSection, angles: Floats, exits: Floats
) -> tuple[Floats, Floats]:
    """From each point of the front to the nearest face: in any direction, and ahead of it.

    The surface that the front runs into does not count near there, or both would fall to zero.
    """
    points, outward, _, _ = curve.shape(angles)
    feet = section.feet(points)
    distance = abs(feet - points[:, None])
    for point in exits:
        gaps = abs(section.feet(np.array([point]))[0] - point)
        touched = np.isin(
            section.curves, section.curves[gaps <= 2 * gaps.min() + 1e-4 * abs(point)]
        )
        distance[touched & (abs(feet - point) < 4 * distance + 1e-3 * abs(point))] = np.inf
    ahead = np.where(dot(feet - points[:, None], outward[:, None]) > 0, distance, np.inf)
    extent = abs(section.starts).max()
    return np.minimum(distance.min(axis=1), extent), np.minimum(ahead.min(axis=1), extent)


def leaves_obliquely(cad: Cad, regions: list[Entity], plane: CrackPlane, exits: Floats) -> bool:
    """Whether a face at an end of the front slants to the crack's normal, or has an edge there."""
    faces, step = cad.boundary(regions), 0.1 * abs(exits).min()
    boxes = np.array([cad.gmsh.model.getBoundingBox(*face) for face in faces]) / cad.scale
    for probe in np.vstack([plane.lift(exits) + side * plane.normal for side in (step, -step)]):
        marker, near = cad.point(*probe), (boxes - np.tile(probe, 2)) * np.repeat([1, -1], 3) < step
        gaps = (cad.occ.getDistance(0, marker, *faces[i])[0] for i in np.flatnonzero(near.all(1)))
        on_a_face = any(0 <= gap < _SLANT * step * cad.scale for gap in gaps)
        cad.occ.remove([(0, marker)])
        if not on_a_face:
            return True
    return False


def _on_surface(
    cad: Cad,
    crack: SurfaceCrack,
    plane: CrackPlane,
    section: CrackSection,
    snap: float,
    near: float,
) -> Placement:
    """a runs along the surface's normal in the plane; at a kink, between the two normals."""
    feet = section.feet(np.zeros(1, complex))[0]
    nearest = np.argmin(abs(feet))
    _check_snap(snap, plane, feet[nearest], "the surface")
    here, heading, bend = _closest(cad, int(section.curves[nearest]), plane)
    if any(abs(corner - here) < near for corner, _, _ in section.corners()):
        raise InputError(
            f"crack.at, {point_text(plane.lift(np.array(here)))}, is on an edge of the body. Move "
            'the point, or use kind = "corner"'
        )
    for vertex, along, across in section.joints():
        if abs(vertex - here) < near and abs(along + across) > _KINK:
            here, heading, bend = vertex, (along + across) / abs(along + across), 0.0
    # Just past the outline's chords, and far short of any other face.
    probe = 4 * abs(section.feet(np.array([here]))[0] - here).min() + 0.1 * near
    sense = 1 if section.contains(np.array([here + probe * heading]))[0] else -1
    origin, inward = plane.lift(np.array(here)), plane.direction(np.array(sense * heading))
    frame, curvature = (_vector(origin), _vector(inward), _vector(plane.normal)), sense * bend
    section = section.seen_from(plane, CrackPlane.of(Site(*frame)))
    is_round, is_tube = _roundness(section, curvature)
    follows = is_tube if crack.follow_surface is None else crack.follow_surface
    site = Site(*frame, (), curvature if is_round or follows else 0.0, follows)
    return Placement(site, section, curvature)


def _closest(cad: Cad, curve: int, plane: CrackPlane) -> tuple[complex, complex, float]:
    """The curve's point nearest the plane's origin, a normal there, and the curvature toward it.

    Gmsh's own search does not give the point's parameter.
    """
    model = cad.gmsh.model
    (low,), (high,) = model.getParametrizationBounds(1, curve)
    for count in (2049, 65, 65, 65, 65):
        places = np.linspace(low, high, count)
        points = plane.flatten(np.reshape(model.getValue(1, curve, places), (-1, 3)) / cad.scale)
        best = int(abs(points).argmin())
        low, high = places[max(best - 1, 0)], places[min(best + 1, count - 1)]
    velocity, turning = (
        complex(*plane.axes[:2] @ rate(1, curve, [places[best]]))
        for rate in (model.getDerivative, model.getSecondDerivative)
    )
    heading = 1j * velocity / abs(velocity)
    bend = (turning / heading).real / abs(velocity) ** 2
    return complex(points[best]), heading, bend * cad.scale if abs(bend) > 1e-7 else 0.0


def _roundness(section: CrackSection, curvature: float) -> tuple[bool, bool]:
    """Whether the surface keeps its radius for 60° each way; and whether a wall follows it."""
    if not curvature:
        return False, False
    rays = np.exp(1j * np.radians([-60, -40, -20, 0.1, 20, 40, 60])) * 1j * np.sign(curvature)
    starts = 1j / curvature - rays * (abs(1 / curvature) + 0.005 / curvature)
    hits = np.sort(section.crossings(starts, rays * np.sign(curvature)), axis=1) * abs(curvature)
    is_round = bool(np.all(abs(hits[:, 0] - 0.005) < 0.003))
    wall = hits[:, 1]
    hollow = wall.max() < (1 if curvature > 0 else np.inf)
    return is_round, bool(is_round and hollow and np.ptp(wall) < 0.02 * wall.min())


def _on_corner(crack: CornerCrack, plane: CrackPlane, section: CrackSection, snap: float) -> Site:
    corners = section.corners()
    if not corners:
        raise InputError("the crack's plane cuts no sharp edge of the body. Check crack.normal")
    corner, *edges = min(corners, key=lambda found: abs(found[0]))
    if abs(corner) > snap and any(abs(joint[0]) <= snap for joint in section.joints()):
        raise InputError(
            f"crack.at is on no sharp outer edge: the faces there turn inward, or by under "
            f'{np.degrees(SHARP_TURN):.0f}°, as at a chamfer or a fillet. Use kind = "surface"'
        )
    _check_snap(snap, plane, corner, "an edge")
    wanted = np.array(crack.depth_direction)
    depth, length = sorted(plane.direction(np.array(edges)), key=lambda edge: -edge @ wanted)
    if depth @ wanted < np.cos(np.radians(30)):
        options = " or ".join(str(np.round(edge, 3).tolist()) for edge in (depth, length))
        raise InputError(f"crack.depth_direction must run along a face from the edge: {options}")
    normal = plane.normal * np.sign(np.cross(plane.normal, depth) @ length)
    return Site(_vector(plane.lift(np.array(corner))), _vector(depth), _vector(normal))


def _inside(crack: EmbeddedCrack, plane: CrackPlane, section: CrackSection) -> Site:
    centre = np.zeros(1, complex)
    if not section.contains(centre)[0]:
        raise InputError(
            f"crack.at, {point_text(plane.origin)}, is outside the body. Move it inside"
        )
    feet = section.feet(centre)[0]
    heading = feet[np.argmin(abs(feet))]
    if crack.depth_direction is not None:
        heading = plane.flatten(plane.origin + np.array(crack.depth_direction))
        if abs(heading) < np.cos(np.radians(5)):
            raise InputError("crack.depth_direction must be at right angles to crack.normal")
    depth = plane.direction(np.array(heading / abs(heading)))
    return Site(_vector(plane.origin), _vector(depth), _vector(plane.normal))


def _check_snap(snap: float, plane: CrackPlane, nearest: complex, what: str) -> None:
    if abs(nearest) > snap:
        raise InputError(
            f"crack.at is {abs(nearest) / MM:.4g} mm from {what}, in the crack's plane. "
            f"The nearest point there is {point_text(plane.lift(np.array(nearest)))}"
        )


def _vector(values: Floats) -> Vector:
    return (float(values[0]), float(values[1]), float(values[2]))


def _how_far(cad: Cad, regions: list[Entity], point: Vector) -> str:
    marker = cad.point(*point)
    nearest = min(cad.occ.getDistance(0, marker, *region) for region in regions)
    gap, *places = np.array(nearest) / cad.scale
    return f": the point is {gap / MM:.4g} mm from it, at {point_text(places[3:])}" * int(gap > 0)
