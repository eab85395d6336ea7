"""The Gmsh model of a 3D body whose cracks have fronts of any shape."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from femcrack.arrays import Floats
from femcrack.geometry.bent_plane import BentPlane
from femcrack.geometry.body import Body, Mirror
from femcrack.geometry.cad import Cad, Entity, point_text
from femcrack.geometry.front import CrackPlane
from femcrack.geometry.session import MeshingFailed
from femcrack.geometry.spline_front import SplineFront
from femcrack.geometry.surfaces import CrackPatch, CrackSurfaces, RimPiece
from femcrack.meshing.audit import check_cracked, crack_area
from femcrack.meshing.cracked import CrackedMesh, FrontLine, open_cad
from femcrack.meshing.extract import generate, split
from femcrack.meshing.focus import NO_FOCUS, Focus, Mends
from femcrack.meshing.front_line import ROOM_SLOPE, angles_on, focus_on, lies_on, sized_line
from femcrack.meshing.interface import Interface
from femcrack.meshing.mesh import CRACK, Mesh
from femcrack.meshing.regions import as_points
from femcrack.meshing.section import plane_polygon
from femcrack.meshing.sizing import Density, set_part_sizes, set_sizes, wall_and_volume

_END_ROOM, _LEAST_ROOM = 0.08, 0.02
"""Over the front's scale."""
_FUZZ = (1e-4, 3e-4, 0, 1e-3, 2e-3, 2e-3)
"""For each attempt, over the least scale."""
_AREA = 0.01
_ARC = 0.7
_LEAST_ROOM_ON_BEND, _FAR_TURN = 0.5, np.radians(35)


def mesh_free_solid(
    gmsh: Any,
    body: Body,
    cracks: CrackSurfaces,
    mirrors: Sequence[Mirror],
    density: Density,
    mends: Mends,
    interface: Interface | None,
) -> CrackedMesh:
    """Of `mirrors`, only the cracks' own plane is used."""
    cad = open_cad(gmsh, body)
    shape = body.build(cad, cracks)
    wall, volume = wall_and_volume(cad, body, shape)
    mirrors = tuple(each for each in mirrors if _holds(each, cracks, body.extent))
    lines = [line for patch in cracks.patches for line in _lines(patch, cracks, density, interface)]
    scale = min(front.scale for patch in cracks.patches for front in patch.fronts)
    gap = _FUZZ[density.attempt % len(_FUZZ)] * scale
    gmsh.option.setNumber("Geometry.ToleranceBoolean", gap * cad.scale)
    tools = [_sheet(cad, patch) for patch in cracks.patches]
    # Gmsh may fail on a mouth that crosses a seam and ends inside the face. Cut right through.
    if density.attempt % 2 and not mirrors and cracks.is_coplanar:
        corners = 3 * body.extent * np.array([1, 1j, -1, -1j])
        tools.append(plane_polygon(cad, cracks.patches[0].plane, corners))
    shape, became = split(cad, shape, tools, mirrors, body.extent)
    faces = [
        piece
        for patch, pieces in zip(cracks.patches, became, strict=False)
        for piece in pieces
        if _lies_within(cad, piece, patch)
    ]
    edges = cad.boundary(faces) if faces else []
    on_fronts = [[edge for edge in edges if lies_on(cad, edge, line)] for line in lines]
    if not all(on_fronts):
        raise MeshingFailed("a front was lost when the crack was cut into the body")
    focus = sum(map(focus_on, lines), NO_FOCUS)
    focus = sum((_on_bends(patch, density) for patch in cracks.patches), focus)
    if body.is_cad_solid:
        set_part_sizes(cad, shape, density, focus, mends + Mends(density.finer), wall)
    else:
        set_sizes(cad, shape.regions, density, focus, wall)
    front = [edge for each in on_fronts for edge in each]
    mesh = generate(cad, shape, [tag for _, tag in faces], front)
    mouth = mesh.facet_nodes(mesh.on(CRACK))[:, 3:]
    names = body.face_names(cracks)
    opens_on = tuple(n for n in names if np.isin(mouth, mesh.facet_nodes(mesh.on(n))).any())
    cracked = CrackedMesh(mesh, cracks.site, mirrors, opens_on, lines=_fitted_to(lines, mesh))
    check_cracked(cracked, None, volume)
    share = crack_area(cracked) / sum(patch.area for patch in cracks.patches)
    if abs(share - 1) > (_AREA if cracks.is_coplanar else 2 * _AREA):
        where = point_text(np.array(cracks.site.origin))
        raise MeshingFailed(f"the crack from {where} has {share:.1%} of its due area")
    return cracked


def _holds(mirror: Mirror, cracks: CrackSurfaces, extent: float) -> bool:
    plane = cracks.patches[0].plane
    is_parallel = cracks.is_coplanar and abs(plane.normal[mirror.axis]) > 1 - 1e-12
    return bool(is_parallel and abs(plane.origin[mirror.axis] - mirror.offset) < 1e-9 * extent)


def _lines(
    patch: CrackPatch, cracks: CrackSurfaces, density: Density, interface: Interface | None
) -> list[FrontLine]:
    beside = [
        SplineFront(front.points, front.closed)
        for each in cracks.patches
        if (each.plane.axes == patch.plane.axes).all()
        and (each.plane.origin == patch.plane.origin).all()
        for front in each.fronts
    ]
    others, lines = np.concatenate([each.at(each.finely(4)) for each in beside]), []
    for front in patch.fronts:
        curve = SplineFront(front.points, front.closed)
        angles = curve.finely(max(4, 360 // len(front.points)))
        period = 2 * np.pi if front.closed else None
        ligament, clearance = (
            1 / np.interp(angles, curve.knots, 1 / each, period=period)
            for each in (front.ligament, front.clearance)
        )
        room = np.minimum(curve.reach(angles, others), clearance)
        if not patch.plane.is_flat:
            room = np.minimum(room, _room_on_bend(patch.plane, curve, angles, front.scale))
        room = room.clip(_LEAST_ROOM * front.scale, front.scale)
        if not front.closed:
            along = np.append(0, np.cumsum(abs(np.diff(curve.at(angles)))))
            to_end = np.minimum(along, along[-1] - along)
            room = np.minimum(room, _END_ROOM * front.scale + ROOM_SLOPE * to_end)
        line = sized_line(
            patch.plane, curve, angles, front.closed, room, ligament, density, interface
        )
        lines.append(replace(line, crack=patch.crack, scale=front.scale, frail=front.frail))
    return lines


def _room_on_bend(plane: CrackPlane, curve: SplineFront, angles: Floats, scale: float) -> Floats:
    """Short of the front's radius in space, and of where the faces behind it have turned far."""
    flat, outward, _, _ = curve.shape(angles)
    velocity = np.gradient(plane.lift(flat), axis=0)
    speed = np.linalg.norm(velocity, axis=1)
    bend = np.linalg.norm(np.gradient(velocity / speed[:, None], axis=0), axis=1) / speed
    behind = scale * np.linspace(_LEAST_ROOM_ON_BEND, 1, 8)[:, None]
    normals = plane.normal_at(flat - behind * outward * plane.foreshortening(flat, outward))
    has_turned = (normals * plane.normal_at(flat)).sum(axis=2) < np.cos(_FAR_TURN)
    room = np.minimum(np.where(has_turned, behind, scale).min(axis=0), 1 / np.maximum(bend, 1e-30))
    return np.asarray(room)


def _on_bends(patch: CrackPatch, density: Density) -> Focus:
    """Where a turned crack is so curved that a cell would span too wide an arc."""
    if not isinstance(plane := patch.plane, BentPlane):
        return NO_FOCUS
    c, a = ((each[1:] + each[:-1]) / 2 for each in plane.breaks)
    grid = c[:, None] + 1j * a
    points, normals = plane.lift(grid), plane.normal_at(grid)
    bend = np.max(
        [
            np.linalg.norm(np.gradient(normals, axis=axis), axis=2)
            / np.linalg.norm(np.gradient(points, axis=axis), axis=2)
            for axis in (0, 1)
        ],
        axis=0,
    )
    sizes = _ARC * density.factor / np.maximum(bend, 1e-30)
    chosen = shapely.contains_xy(_shape(patch), grid.real, grid.imag) & (
        sizes < np.sqrt(patch.area) / 2
    )
    return Focus(points[chosen], sizes[chosen])


def _shape(patch: CrackPatch) -> Any:
    return shapely.Polygon(as_points(patch.rings[0]), [*map(as_points, patch.rings[1:])])


def _sheet(cad: Cad, patch: CrackPatch) -> Entity:
    """It stands proud of the body, as coincident edges are what Boolean operations fail on."""
    if isinstance(patch.plane, BentPlane):
        level = replace(patch, plane=CrackPlane(np.zeros(3), np.eye(3)))
        wires = [_rim(cad, level, rim) for rim in patch.rims]
        return patch.plane.face(cad, wires)
    return (2, cad.occ.addPlaneSurface([_rim(cad, patch, rim) for rim in patch.rims]))


def _rim(cad: Cad, patch: CrackPatch, rim: tuple[RimPiece, ...]) -> int:
    def tags(flat: Floats) -> list[int]:
        return [cad.point(*point) for point in patch.plane.lift(flat)]

    runs = []
    for piece in rim:
        front = [] if piece.front is None else tags(_past_its_ends(patch, piece.front))
        runs.append((front, tags(piece.corners)))
    edges = []
    for (front, corners), (next_front, next_corners) in pairwise([*runs, runs[0]]):
        if front:
            edges.append(cad.occ.addSpline(front if corners else [*front, front[0]]))
            cad.occ.remove([(0, tag) for tag in front[1 : -1 if corners else None]])
        if corners:
            way = [*front[-1:], *corners, (next_front or next_corners)[0]]
            edges += [cad.occ.addLine(*ends) for ends in pairwise(way)]
    return int(cad.occ.addCurveLoop(edges))


def _past_its_ends(patch: CrackPatch, number: int) -> Floats:
    front = patch.fronts[number]
    curve = SplineFront(front.points, front.closed)
    if front.closed:
        return curve.at(curve.finely(4)[:-1])
    before, after = 0.4 * patch.proud / curve.shape(np.array(curve.span))[2]
    return curve.at(np.linspace(-before, np.pi + after, 4 * len(front.points)))


def _lies_within(cad: Cad, piece: Entity, patch: CrackPatch) -> bool:
    """The sheet may also enter the body within a hole, or lie on a shoulder."""
    points = shapely.points(as_points(patch.plane.flatten(cad.samples(piece))))
    near = 0.02 * min((front.scale for front in patch.fronts), default=np.sqrt(patch.area))
    return bool(shapely.dwithin(_shape(patch), points, near).all())


def _fitted_to(lines: list[FrontLine], mesh: Mesh) -> tuple[FrontLine, ...]:
    """Take the ends of each front from the mesh, which has them exactly."""
    links = mesh.edges[mesh.edges[:, 1] < mesh.front_vertices]
    ends, fitted = mesh.points[np.flatnonzero(np.bincount(links.ravel()) == 1)], []
    if len(ends) != 2 * sum(not line.closed for line in lines):
        raise MeshingFailed("a front was broken when the crack was cut into the body")
    for line in lines:
        if not line.closed:
            due = line.plane.lift(line.curve.at(np.array(line.span)))
            gaps = np.linalg.norm(ends - due[:, None], axis=2)
            if gaps.min(axis=1).max() > 0.05 * line.scale:
                raise MeshingFailed("part of a front was lost when it was cut into the body")
            low, high = angles_on(line, ends[gaps.argmin(axis=1)]).tolist()
            line = replace(line, span=(low, high), meshed=(low, high))
        fitted.append(line)
    return tuple(fitted)
