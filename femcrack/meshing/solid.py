"""The Gmsh model of a cracked 3D body."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from femcrack.arrays import Floats
from femcrack.errors import CrackLeavesBody, InputError
from femcrack.geometry.body import Body, Mirror
from femcrack.geometry.cad import Cad, Entity
from femcrack.geometry.cracks import CornerCrack, Crack, EmbeddedCrack, crack_size
from femcrack.geometry.front import (
    CrackPlane,
    EllipticalFront,
    FrontCurve,
    RingFront,
    StraightFront,
)
from femcrack.geometry.session import MeshingFailed
from femcrack.meshing.audit import check_cracked
from femcrack.meshing.cracked import CrackedMesh, FrontLine, angle_scale, open_cad
from femcrack.meshing.extract import discard_strays, generate, split
from femcrack.meshing.focus import Mends
from femcrack.meshing.front_line import ROOM_SLOPE, angles_on, focus_on, lies_on, sized_line
from femcrack.meshing.interface import Interface
from femcrack.meshing.mesh import CRACK, Mesh
from femcrack.meshing.outline import Outline
from femcrack.meshing.placement import (
    Placement,
    clearances,
    crack_outline,
    front_curve,
    front_span,
    leaves_obliquely,
    place,
    seed_point,
)
from femcrack.meshing.section import plane_polygon
from femcrack.meshing.sizing import Density, set_part_sizes, set_sizes, wall_and_volume

# The room, over the length of front in one radian: at a free surface, and at most.
_END_ROOM, _MOST_ROOM = 0.06, 1.2
_OBLIQUE_END_ROOM = 0.015
"""Where the front leaves through a sharp corner or a slanted face, K varies faster still."""
_FUZZ = (3e-4, 3e-4, 0, 1e-4, 2e-3, 2e-3)
"""For each attempt, over the crack's smaller semi-axis."""


def mesh_solid(
    gmsh: Any,
    body: Body,
    crack: Crack,
    mirrors: Sequence[Mirror],
    density: Density,
    mends: Mends,
    interface: Interface | None,
) -> CrackedMesh:
    """`mirrors` are those of the body and its loads; the ones that the crack shares are used."""
    cad = open_cad(gmsh, body)
    shape = body.build(cad, crack)
    wall, volume = wall_and_volume(cad, body, shape)
    placement = replace(place(cad, shape.regions, body, crack), interface=interface)
    discard_strays(cad, shape.regions)
    plane, curve = placement.plane, front_curve(body, crack, placement.site)
    span = front_span(crack, curve, placement)
    oblique = body.is_cad_solid and crack.kind != "embedded"
    oblique = oblique and leaves_obliquely(cad, shape.regions, plane, curve.at(np.array(span)))
    line = _front_line(
        crack, curve, placement, density, _OBLIQUE_END_ROOM if oblique else _END_ROOM
    )
    twin = _twin_mirror(crack, mirrors)
    own = tuple(mirror for mirror in mirrors if _shares(crack, plane, mirror, body.extent))
    mirrors = twin + own

    # Merge what all but coincides, such as an edge and a plane that was typed to a few digits.
    if getattr(crack, "at", None) is not None or density.attempt >= 3:
        gap = _FUZZ[density.attempt % len(_FUZZ)] * min(crack_size(crack))
        gmsh.option.setNumber("Geometry.ToleranceBoolean", gap * cad.scale)
    tools = _tools(cad, plane, curve, mirrors, body.extent, density.attempt)
    shape, (pieces, *_) = split(cad, shape, tools, mirrors, body.extent)
    outline = crack_outline(crack, curve, placement) if isinstance(curve, EllipticalFront) else None
    if outline is not None:
        pieces = [piece for piece in pieces if _lies_within(cad, piece, plane, outline)]
    faces = _joined_to(cad, pieces, plane.lift(np.array(seed_point(crack, curve))), mirrors)
    front = [edge for edge in cad.boundary(faces) if lies_on(cad, edge, line)]
    if not front:
        raise MeshingFailed("the crack's front was lost when it was cut into the body")

    focus = focus_on(line)
    if body.is_cad_solid:
        set_part_sizes(cad, shape, density, focus, mends + Mends(density.finer), wall)
    else:
        set_sizes(cad, shape.regions, density, focus, wall)
    mesh = generate(cad, shape, [tag for _, tag in faces], front)
    mouth = mesh.facet_nodes(mesh.on(CRACK))[:, 3:]
    opens_on = tuple(
        name
        for name in body.face_names(crack)
        if np.isin(mouth, mesh.facet_nodes(mesh.on(name))).any()
        and (name in placement.site.opens_on or not isinstance(curve, StraightFront))
    )
    line = _fitted_to(line, mesh, plane, own)
    cracked = CrackedMesh(mesh, placement.site, mirrors, opens_on, lines=(line,))
    check_cracked(cracked, outline, volume, 1 + len(twin))
    return cracked


def _front_line(
    crack: Crack, curve: FrontCurve, placement: Placement, density: Density, end_room: float
) -> FrontLine:
    span, closed = front_span(crack, curve, placement), isinstance(crack, EmbeddedCrack)
    angles = np.linspace(*span, 361)
    exits = np.array([] if closed else span)
    clearance, ligament = clearances(curve, placement.section, angles, curve.at(exits))
    reach, speed = curve.reach(angles), curve.shape(angles)[2]
    room = np.minimum(reach, np.maximum(clearance, 0.02 * np.minimum(reach, abs(curve.at(angles)))))
    # K varies ever faster toward a free surface, and the domains must shrink to see that.
    room = np.minimum(room, _MOST_ROOM * speed)
    for end in exits:
        room = np.minimum(
            room, speed * (end_room * angle_scale(span) + ROOM_SLOPE * abs(angles - end))
        )
    plane, interface = placement.plane, placement.interface
    return sized_line(plane, curve, angles, closed, room, ligament, density, interface)


def _twin_mirror(crack: Crack, mirrors: Sequence[Mirror]) -> tuple[Mirror, ...]:
    """Of two corner cracks at a bore, one is meshed, and the other is its image."""
    if not isinstance(crack, CornerCrack) or crack.side != "both":
        return ()
    if not (across := tuple(mirror for mirror in mirrors if mirror.axis == 0)):
        raise InputError(
            'crack.side: "both" solves one corner crack as the mirror image of the other. It needs '
            "sif.symmetry, a hole in the middle, and loads and supports alike left and right"
        )
    return across


def _shares(crack: Crack, plane: CrackPlane, mirror: Mirror, extent: float) -> bool:
    length, depth, normal = abs(plane.axes[:, mirror.axis]) > 1 - 1e-12
    return bool(abs(plane.origin[mirror.axis] - mirror.offset) < 1e-9 * extent) and (
        normal
        or (length and not isinstance(crack, CornerCrack))
        or (depth and isinstance(crack, EmbeddedCrack))
    )


def _tools(
    cad: Cad,
    plane: CrackPlane,
    curve: FrontCurve,
    mirrors: Sequence[Mirror],
    extent: float,
    attempt: int,
) -> list[Entity]:
    """What is cut into the body, the crack first. Each attempt cuts in another way."""
    tools = [_crack_sheet(cad, plane, curve, extent, spline=attempt in (2, 5))]
    # Gmsh may fail on a mouth that crosses a seam and ends inside the face. Cut right through.
    if attempt % 2 and not any(abs(plane.normal[mirror.axis]) > 0.5 for mirror in mirrors):
        tools.append(plane_polygon(cad, plane, 3 * extent * np.array([1, 1j, -1, -1j])))
    return tools


def _crack_sheet(
    cad: Cad, plane: CrackPlane, curve: FrontCurve, extent: float, spline: bool
) -> Entity:
    """It stands proud of the body, as coincident edges are what Boolean operations fail on."""
    if isinstance(curve, StraightFront):
        ends = curve.at(np.array([-np.pi / 4, 1.25 * np.pi]))
        return plane_polygon(cad, plane, np.append(ends, ends[::-1] - 2j * extent))
    assert isinstance(curve, EllipticalFront)
    if curve.bend or spline:
        angles = np.linspace(0, 2 * np.pi, 241)[:-1] - np.pi / 2
        outline = curve.at(angles)
        if curve.bend:
            # The half in the air is flattened, lest it cross the bore and come back in.
            shallow = replace(curve, depth=min(curve.depth, 0.3 / abs(curve.bend)))
            beyond = np.clip(-np.sin(angles) * 4 - 0.4, 0, 1)
            outline += beyond**2 * (3 - 2 * beyond) * (shallow.at(angles) - outline)
        points = [cad.point(*point) for point in plane.lift(outline)]
        edge = cad.occ.addSpline([*points, points[0]])
        cad.occ.remove([(0, point) for point in points[1:]])
        return (2, cad.occ.addPlaneSurface([cad.occ.addCurveLoop([edge])]))
    # A unit circle with its vertex at angle -π/2, outside the body, then stretched into place.
    disc = (2, cad.occ.addDisk(0, 0, 0, 1, 1))
    along, down = plane.axes[0] * curve.half_length, plane.axes[1] * curve.depth
    columns = np.column_stack([-down, along, np.cross(along, down) / curve.depth, plane.origin])
    cad.occ.affineTransform([disc], (columns * cad.scale).ravel())
    return disc


def _lies_within(cad: Cad, piece: Entity, plane: CrackPlane, outline: Outline) -> bool:
    """The sheet may also enter the body past a hole, or lie on a shoulder."""
    points, boundary = plane.flatten(cad.samples(piece)), outline.boundary
    gaps = abs(boundary.feet(points) - points[:, None]).min(axis=1)
    return bool(np.all(boundary.contains(points) | (gaps < 0.03 * np.sqrt(outline.area))))


def _joined_to(
    cad: Cad, pieces: list[Entity], seed: Floats, mirrors: Sequence[Mirror]
) -> list[Entity]:
    """The pieces of the sheet that hang together with the seed. Others, past a hole, stay uncut."""
    if len(pieces) < 2:
        return pieces
    for mirror in mirrors:
        seed[mirror.axis] = mirror.offset + abs(seed[mirror.axis] - mirror.offset)
    point = cad.point(*seed)
    joined = [min(pieces, key=lambda piece: cad.occ.getDistance(0, point, *piece)[0])]
    for piece in joined:
        edges = set(cad.boundary([piece]))
        joined += [
            other for other in pieces if other not in joined and edges & set(cad.boundary([other]))
        ]
    return joined


def _fitted_to(
    line: FrontLine, mesh: Mesh, plane: CrackPlane, mirrors: Sequence[Mirror]
) -> FrontLine:
    """Take the ends of the front from the mesh, which has them exactly."""
    links = mesh.edges[mesh.edges[:, 1] < mesh.front_vertices]
    ends = np.flatnonzero(np.bincount(links.ravel()) == 1)
    if len(ends) == 0 and line.closed:
        assert isinstance(line.curve, EllipticalFront)
        return replace(line, curve=RingFront(line.curve.depth, line.curve.half_length))
    if len(ends) != 2:
        raise CrackLeavesBody("the crack's front reaches another face. Make the crack smaller")
    low, high = np.sort(angles_on(line, mesh.points[ends]))
    if line.closed:
        # Mirrors leave whole quadrants: find which from the middle of what is left.
        middle = plane.flatten(mesh.points[: mesh.front_vertices].mean(axis=0))
        halves = [abs(plane.axes[row, [m.axis for m in mirrors]]).max() > 0.5 for row in (0, 1)]
        centre = np.angle(halves[0] * np.sign(middle.real) + 1j * halves[1] * np.sign(middle.imag))
        reach = np.pi / 2 / sum(halves)
        return replace(line, meshed=(centre - reach, centre + reach))
    halved = any(abs(plane.axes[0, mirror.axis]) > 0.5 for mirror in mirrors)
    start = min(low, np.pi - high)
    span = (start, np.pi - start) if halved else (low, high)
    if abs(np.subtract(span, line.span)).max() > 0.1:
        raise MeshingFailed("part of the crack's front was lost when it was cut into the body")
    return replace(line, span=span, meshed=(low, high))
