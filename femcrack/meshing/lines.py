"""From the cracks that a case gives a plane body to the network of lines in its material."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from femcrack.arrays import Floats
from femcrack.errors import InputError
from femcrack.geometry.body import Body
from femcrack.geometry.cad import point_text
from femcrack.geometry.cracks import (
    MOST_POINTS,
    CentreCrack,
    Crack,
    LineCrack,
    SeveralCracks,
    crack_size,
    each_crack,
)
from femcrack.geometry.network import TIP, CrackLine, CrackNetwork, LineEnd, TipPlace
from femcrack.geometry.site import Site
from femcrack.meshing.plane_outline import PlaneOutline, plane_outline
from femcrack.meshing.section import CrackSection
from femcrack.units import MM

_TYPED, _OF_LENGTH, _OF_CHORDS = 3e-4, 2e-3, 3e-6
"""An end this near an edge or a crack is on it: over the body's size, and over the line's length,
whichever is less; but not below what the outline's chords miss."""
SHORTEST_PIECE = 1e-6
"""Over the body's size."""


def network_of(body: Body, crack: Crack) -> CrackNetwork:
    """Raises `InputError` for cracks that cross, that have no tip, or that cut the body in two."""
    if isinstance(crack, CrackNetwork):
        return crack
    members = each_crack(crack)
    keys = [f"cracks[{n + 1}]" for n in range(len(members))]
    keys = keys if isinstance(crack, SeveralCracks) else ["crack"]
    if sum(len(each.points) for each in members if isinstance(each, LineCrack)) > MOST_POINTS:
        raise InputError(f"cracks: they have over {MOST_POINTS} points in all. Use fewer")
    outline, lines = plane_outline(body, members[0]), []
    for number, (key, each) in enumerate(zip(keys, members, strict=True)):
        if isinstance(each, LineCrack):
            lines += _clipped(np.array(each.points) @ [1, 1j], number, outline, key)
        else:
            lines += straight_lines(body, each, outline, number)
    network = _with_junctions(CrackNetwork(tuple(lines)), outline)
    if lines:
        _check_crossings(network, keys, outline.extent)
    tipped = {network.lines[tip.line].crack for tip in network.tips}
    for number, key in enumerate(keys):
        if number not in tipped:
            raise InputError(
                f"{key}: this line has no tip in the body: each end is on an edge or a crack, or "
                "outside. Check its points and their units"
            )
    if network.severs_body:
        raise InputError(
            f"{keys[0].removesuffix('[1]')}: the cracks cut a piece off the body. Shorten one, or "
            "leave that piece out of the body"
        )
    return network


def straight_lines(
    body: Body, crack: Crack, outline: PlaneOutline, number: int = 0
) -> Iterator[CrackLine]:
    """A catalogue crack in its usual place."""
    depth = crack_size(crack)[0]
    for site in body.sites(crack):
        origin, axis = site.origin[:2], site.depth_direction[:2]
        is_centred = isinstance(crack, CentreCrack)
        depths = np.array([-depth if is_centred else site.mouth, depth])
        points = complex(*origin) + complex(*axis) * depths
        start = TIP if is_centred else LineEnd("mouth", outline.nearest(points[0])[1])
        yield CrackLine(points, (start, TIP), number, origin, axis, is_centred, site.mouth)


def site_of_network(network: CrackNetwork) -> Site:
    """Of its deepest crack: the mouth or the middle, and the first chord."""
    deepest = np.flatnonzero(network.depths == network.depth)
    line = max((network.lines[index] for index in deepest), key=lambda each: each.length)
    x, y = line.axis
    return Site((*line.origin, 0.0), (x, y, 0.0), (-y, x, 0.0), mouth=line.lead)


def as_section(network: CrackNetwork) -> CrackSection:
    """Its `curves` are the lines."""
    return CrackSection(*network.segments)


def place_text(point: complex) -> str:
    return point_text(np.array([point.real, point.imag]))


def with_vertex(line: CrackLine, point: complex, snap: float) -> tuple[CrackLine, int]:
    """With a vertex at the foot of `point`, unless one is within `snap` of it; and its index."""
    points = line.points
    feet = CrackSection(points[:-1], points[1:], np.zeros(0, int)).feet(np.array([point]))[0]
    piece = int(abs(feet - point).argmin())
    gaps = abs(points - feet[piece])
    for vertex in (0, len(points) - 1, int(gaps.argmin())):
        if gaps[vertex] <= snap:
            return line, vertex
    return replace(line, points=np.insert(points, piece + 1, feet[piece])), piece + 1


def with_end(line: CrackLine, side: int, end: LineEnd, points: Floats | None = None) -> CrackLine:
    """`points` run toward that end."""
    ends = (line.ends[0], end) if side else (end, line.ends[1])
    ordered = line.points if points is None else points[:: 1 if side else -1]
    return replace(line, points=ordered, ends=ends)


def _snap(points: Floats, extent: float) -> float:
    length = abs(np.diff(points)).sum()
    return float(max(min(_TYPED * extent, _OF_LENGTH * length), _OF_CHORDS * extent))


def _clipped(points: Floats, number: int, outline: PlaneOutline, key: str) -> list[CrackLine]:
    lengths = abs(np.diff(points))
    if lengths.min() < SHORTEST_PIECE * outline.extent:
        first = int(lengths.argmin()) + 1
        raise InputError(
            f"{key}.points: points {first} and {first + 1} are {lengths.min() / MM:.3g} mm apart, "
            f"under {SHORTEST_PIECE:g} of the body's size. Remove one, or check their units"
        )
    stretches = list(_in_material(points, outline))
    snap = max((_snap(each, outline.extent) for each in stretches), default=0.0)
    # An end that was typed to a few digits may poke through a hole's far side.
    stretches = [each for each in stretches if abs(np.diff(each)).sum() > 2 * snap]
    return [_line(_straightened(each), number, outline, key) for each in stretches]


def _in_material(points: Floats, outline: PlaneOutline) -> Iterator[Floats]:
    section, cut = outline.section, [points[0]]
    for start, end in pairwise(points):
        heading = (end - start) / abs(end - start)
        hits = np.unique(section.crossings(np.array([start]), heading))
        hits = hits[(hits > 1e-12 * outline.extent) & (hits < abs(end - start) * (1 - 1e-12))]
        cut += [*(start + hits * heading), end]
    middles = (np.array(cut[:-1]) + cut[1:]) / 2
    inside = np.array([section.contains(middle[None])[0] for middle in middles])
    changes = np.flatnonzero(np.diff(np.r_[0, inside, 0]))
    return (np.array(cut[first : last + 1]) for first, last in changes.reshape(-1, 2))


def _straightened(points: Floats) -> Floats:
    """Without the vertices at which it goes straight on."""
    runs = np.diff(points)
    return np.asarray(points[np.r_[True, abs(np.angle(runs[1:] / runs[:-1])) > 1e-9, True]])


def _line(points: Floats, number: int, outline: PlaneOutline, key: str) -> CrackLine:
    snap, ends = _snap(points, outline.extent), []
    for _ in range(2):
        foot, loop = outline.nearest(points[0])
        is_mouth = abs(foot - points[0]) <= snap
        if is_mouth:
            corner = outline.vertices[abs(outline.vertices - foot).argmin()]
            foot = corner if abs(corner - foot) <= snap else foot
            beyond = np.argmax(abs(points - foot) > 1.5 * snap)
            points = np.r_[foot, points[max(beyond, 1) :]]
        ends.append(LineEnd("mouth", loop) if is_mouth else TIP)
        points = points[::-1]
    for point in np.r_[points[1:-1], (points[0] + points[1]) / 2 if len(points) == 2 else []]:
        if abs(outline.nearest(point)[0] - point) < _OF_CHORDS * outline.extent:
            raise InputError(
                f"{key}.points: the line runs along the body's edge, or touches it, at "
                f"{place_text(point)}. Start it where it leaves the edge"
            )
    centred = "mouth" not in (ends[0].kind, ends[1].kind)
    start = points[-1] if ends[1].kind == "mouth" and ends[0].kind != "mouth" else points[0]
    furthest = points[abs(points - start).argmax()]
    axis, origin = (
        (furthest - start) / abs(furthest - start),
        start + centred * (furthest - start) / 2,
    )
    frame = (origin.real, origin.imag), (axis.real, axis.imag)
    return CrackLine(points, (ends[0], ends[1]), number, *frame, centred)


def _with_junctions(network: CrackNetwork, outline: PlaneOutline) -> CrackNetwork:
    """An end that lies on another line joins it."""
    lines = list(network.lines)
    for index, side in network.tips if len(lines) > 1 else ():
        if lines[index].ends[side] != TIP:
            continue
        points, section = lines[index].toward(side), as_section(CrackNetwork(tuple(lines)))
        gaps = np.where(
            section.curves == index, np.inf, abs(section.feet(points[-1:])[0] - points[-1])
        )
        other = int(section.curves[gaps.argmin()])
        snap = min(_snap(each, outline.extent) for each in (points, lines[other].points))
        if gaps.min() <= snap:
            lines = joined(lines, TipPlace(index, side), other, points[-1], snap)
    return CrackNetwork(tuple(lines))


def joined(
    lines: list[CrackLine], tip: TipPlace, other: int, near: complex, snap: float
) -> list[CrackLine]:
    """A tip goes on to another line, at that one's point nearest to `near`."""
    lines = list(lines)
    lines[other], vertex = with_vertex(lines[other], near, snap)
    met = lines[other].points
    if vertex in (0, len(met) - 1) and lines[other].ends[bool(vertex)] == TIP:
        lines[other] = with_end(lines[other], bool(vertex), LineEnd("junction"))
    points = lines[tip.line].toward(tip.end)
    points = np.append(
        points[: -1 if abs(points[-1] - met[vertex]) < 1.9 * snap else None], met[vertex]
    )
    lines[tip.line] = with_end(lines[tip.line], tip.end, LineEnd("junction", other), points)
    return lines


def _check_crossings(network: CrackNetwork, keys: list[str], extent: float) -> None:
    """Two pieces may meet only at a vertex that they share: the next one, or a junction."""
    starts, ends, owners = network.segments
    section, near = as_section(network), 0.3 * SHORTEST_PIECE * extent
    junctions = [
        line.points[-side]
        for line in network.lines
        for side, end in enumerate(line.ends)
        if end.kind != "tip"
    ]
    for piece, (start, end) in enumerate(zip(starts, ends, strict=True)):
        heading = (end - start) / abs(end - start)
        hits = section.crossings(np.array([start]), heading)[0]
        hits = np.where(
            hits < abs(end - start), start + heading * np.nan_to_num(hits, posinf=0), np.nan
        )
        probes = np.array([start, end, (start + end) / 2])
        touches = np.where(
            abs(section.feet(probes) - probes[:, None]) < near, probes[:, None], np.nan
        )
        places = np.vstack([hits, touches])
        places[:, piece] = np.nan
        for neighbour, shared in ((piece - 1, start), (piece + 1, end)):
            if 0 <= neighbour < len(owners) and owners[neighbour] == owners[piece]:
                places[abs(places[:, neighbour] - shared) < near, neighbour] = np.nan
        for junction in junctions:
            places[abs(places - junction) < near] = np.nan
        for row, other in np.argwhere(np.isfinite(places)):
            one, two = (keys[network.lines[owners[each]].crack] for each in (piece, other))
            raise InputError(
                f"{one}: it crosses or overlaps {'itself' if one == two else two} at "
                f"{place_text(places[row, other])}. Cracks may meet only where one of them ends"
            )
