"""The cut through a body on the crack's plane: what is material, and how near its faces are."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from femcrack.arrays import Floats, Ints, Mask
from femcrack.geometry.cad import Cad, Entity, point_text
from femcrack.geometry.front import CrackPlane, dot
from femcrack.geometry.session import MeshingFailed

SHARP_TURN = np.radians(50)
"""A turn of the outline by more than this is an edge between two faces."""
_GAP = 1e-4
_CLOSE_BY = np.array([n for n in range(-256, 257) if abs(n) <= 32 or n % 4 == 0]) / 2**14
"""Shares of a curve, round its sample nearest the crack. They are exact in binary."""


@dataclass(frozen=True)
class CrackSection:
    """The outline as short straight segments, in the plane's complex coordinates."""

    starts: Floats
    ends: Floats
    curves: Ints
    """The CAD curve of each segment."""

    @classmethod
    def of_loop(cls, points: Floats) -> "CrackSection":
        return cls(points, np.roll(points, -1), np.zeros(len(points), int))

    def walk(self, start: complex) -> tuple[Floats, Ints]:
        """The closed path from a point of the outline, first toward +c; and each step's segment.

        It needs the segments in the order of `cut_section`, each starting where the last ended.
        """
        nearest = int(abs(self.feet(np.array([start]))[0] - start).argmin())
        members = self.loop_of(nearest)
        order = np.roll(members, members[0] - nearest)
        points, segments = np.array([start, *self.ends[order], start]), np.append(order, nearest)
        # The start may be a vertex, or lie a hair off the chords.
        gap = abs(self.feet(np.array([start]))[0, nearest] - start)
        close = abs(points - start) < 200 * gap + 1e-7 * abs(points - start).max()
        first, last = np.flatnonzero(~close)[[0, -1]]
        points = np.array([start, *points[first : last + 1], start])
        segments = segments[first - 1 : last + 1]
        onward, back = points[[1, -2]] - start
        forward = onward.real / abs(onward) > back.real / abs(back)
        return (points, segments) if forward else (points[::-1], segments[::-1])

    @property
    def loops(self) -> Ints:
        """The closed loop of each segment, from 0."""
        return np.cumsum(np.append(0, self.starts[1:] != self.ends[:-1]))

    def loop_of(self, segment: int) -> Ints:
        loops = self.loops
        return np.flatnonzero(loops == loops[segment])

    def subdivided(self, longest: float) -> "CrackSection":
        counts = np.ceil(abs(self.ends - self.starts) / longest).clip(1, 500).astype(int)
        owner = np.repeat(np.arange(len(counts)), counts)
        share = (np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]) / counts[owner]
        starts = self.starts[owner] + share * (self.ends - self.starts)[owner]
        ends = np.where(np.diff(owner, append=-1) != 0, self.ends[owner], np.roll(starts, -1))
        return CrackSection(starts, ends, self.curves[owner])

    def contains(self, flat: Floats) -> Mask:
        # An odd direction, so that the ray does not run through a vertex.
        return np.asarray(
            np.isfinite(self.crossings(flat, np.exp(0.7310586j))).sum(axis=1) % 2 == 1
        )

    def crossings(self, flat: Floats, heading: complex | Floats) -> Floats:
        """How far along its unit heading each point meets each segment; inf if it does not."""
        turn = np.conj(np.broadcast_to(heading, flat.shape))[:, None]
        start, end = (self.starts - flat[:, None]) * turn, (self.ends - flat[:, None]) * turn
        straddles = (start.imag > 0) != (end.imag > 0)
        share = start.imag / np.where(straddles, start.imag - end.imag, 1)
        distance = start.real + share * (end.real - start.real)
        return np.where(straddles & (distance > 0), distance, np.inf)

    def feet(self, flat: Floats) -> Floats:
        """The nearest point of each segment to each point."""
        run = self.ends - self.starts
        share = dot(flat[:, None] - self.starts, run) / abs(run) ** 2
        return np.asarray(self.starts + np.clip(share, 0, 1) * run)

    def joints(self) -> list[tuple[complex, complex, complex]]:
        """Each vertex between CAD curves, with the unit directions of its two edges."""
        change = np.flatnonzero(np.diff(self.curves)) + 1
        first, last = np.append(0, change), np.append(change, len(self.curves)) - 1
        tips = np.concatenate([self.starts[first], self.ends[last]])
        runs = np.concatenate([self.ends[first], self.starts[last]]) - tips
        runs /= abs(runs)
        gaps = abs(tips[:, None] - tips) + np.diag(np.full(len(tips), np.inf))
        return [
            (complex(tips[one]), complex(runs[one]), complex(runs[other]))
            for one, other in enumerate(gaps.argmin(axis=1))
            if one < other
        ]

    def corners(self) -> list[tuple[complex, complex, complex]]:
        """The joints that are sharp and convex."""
        inset = 0.01 * abs(self.ends - self.starts).min()
        return [
            (vertex, along, across)
            for vertex, along, across in self.joints()
            if (along / across).real > -np.cos(SHARP_TURN)
            and self.contains(np.array([vertex + inset * (along + across)]))[0]
        ]

    def seen_from(self, old: CrackPlane, new: CrackPlane) -> "CrackSection":
        # One product for both ends, so that a shared vertex stays exactly shared.
        vertices, places = np.unique(np.append(self.starts, self.ends), return_inverse=True)
        starts, ends = new.flatten(old.lift(vertices))[places].reshape(2, -1)
        return CrackSection(starts, ends, self.curves)


def plane_polygon(cad: Cad, plane: CrackPlane, corners: Floats) -> Entity:
    points = [cad.point(*point) for point in plane.lift(corners)]
    lines = [cad.occ.addLine(points[index - 1], points[index]) for index in range(len(points))]
    return (2, cad.occ.addPlaneSurface([cad.occ.addCurveLoop(lines)]))


def cut_section(
    cad: Cad,
    regions: list[Entity],
    plane: CrackPlane,
    extent: float,
    coarsest: float = 10,
    sheet: Callable[[Cad], Entity] | None = None,
    within: float = np.inf,
) -> CrackSection:
    """The cut's faces stay in the model, for the caller to query; see `discard_strays`.

    Far from the plane's origin, the outline turns by `coarsest` degrees at each point. `sheet`
    makes a surface to cut with, in place of the whole plane. A cut can lose a whole loop, so it
    is made again if the outline does not come `within` this distance of the origin.
    """
    # A face of the body that lies in the plane, as a shoulder may, is not material to crack.
    flush = [
        face for face in cad.boundary(regions) if not sheet and _lies_in(cad, face, plane, extent)
    ]
    box = np.reshape(cad.occ.getBoundingBox(*regions[0]), (2, 3))
    centre = plane.flatten(box.mean(axis=0) / cad.scale)
    corners = centre + 3 * extent * np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])
    earlier, closed = cad.gmsh.option.getNumber("Geometry.ToleranceBoolean"), None
    try:
        # Faces that were fitted to a mesh meet less closely than those of a CAD file.
        for tolerance, gap in ((0, _GAP), (1e-5, _GAP), (1e-3, _GAP), (0, 30 * _GAP), (0.03, _GAP)):
            cad.gmsh.option.setNumber("Geometry.ToleranceBoolean", max(earlier, tolerance))
            tool = plane_polygon(cad, plane, corners) if sheet is None else sheet(cad)
            faces, _ = cad.occ.intersect([tool], cad.occ.copy(regions))
            if faces and flush:
                faces = cad.cut(faces, cad.occ.copy(flush))
            curves = cad.boundary(faces) if faces else []
            section = chained(
                {tag: _polyline(cad, tag, plane, coarsest) for _, tag in curves}, extent, gap
            )
            closed = section or closed
            if section and abs(section.feet(np.zeros(1, complex))).min(initial=np.inf) < within:
                return section
    finally:
        cad.gmsh.option.setNumber("Geometry.ToleranceBoolean", earlier)
    if closed is None:
        raise MeshingFailed(
            f"the body's section on the crack's plane, through {point_text(plane.origin)}, does "
            "not close. Move or tilt the crack a little"
        )
    return closed


def _lies_in(cad: Cad, face: Entity, plane: CrackPlane, extent: float) -> bool:
    if cad.gmsh.model.getType(*face) != "Plane":
        return False
    point = np.array(cad.gmsh.model.getValue(*face, [0, 0])) / cad.scale
    parallel = abs(plane.normal @ cad.gmsh.model.getNormal(face[1], [0, 0])) > 1 - 1e-12
    return bool(parallel and abs(plane.height(point)) < 1e-8 * extent)


def _polyline(cad: Cad, curve: int, plane: CrackPlane, coarsest: float) -> Floats:
    """A point for each third of a degree of turn; more by the crack, and fewer far from it."""
    model = cad.gmsh.model
    (low,), (high,) = model.getParametrizationBounds(1, curve)

    def at(shares: Floats) -> Floats:
        points = model.getValue(1, curve, low + (high - low) * shares)
        return plane.flatten(np.reshape(points, (-1, 3)) / cad.scale)

    if model.getType(1, curve) == "Line":
        return at(np.array([0.0, 1.0]))
    shares = np.linspace(0, 1, 2049)
    outline = at(shares)
    runs = np.diff(outline)
    remoteness = abs(outline).min() / max(abs(runs).sum(), 1e-300)
    turned = np.cumsum(abs(np.angle(runs[1:] * np.conj(runs[:-1]))))
    steps = turned // np.radians(np.clip(remoteness, 1 / 3, coarsest))
    kept = shares[np.flatnonzero(np.diff(steps, prepend=0)) + 1]
    if remoteness < 0.01 and turned[-1] > 1e-6:
        close = shares[abs(outline).argmin()] + _CLOSE_BY
        kept = np.append(kept, close % 1 if abs(outline[0] - outline[-1]) < abs(runs[0]) else close)
    return at(np.concatenate([[0], np.unique(kept[(kept > 0) & (kept < 1)]), [1]]))


def chained(lines: dict[int, Floats], extent: float, gap: float = _GAP) -> CrackSection | None:
    """The curves end to end, loop after loop; None if one stays open by `gap` of `extent`."""
    lines = {tag: line for tag, line in lines.items() if abs(np.diff(line)).sum() > 1e-8 * extent}
    starts, ends, curves = [np.zeros(0, complex)], [np.zeros(0, complex)], [np.zeros(0, int)]
    while lines:
        tag, line = lines.popitem()
        chain = {tag: line}
        while True:
            tips = [(tag, way) for tag in lines for way in (1, -1)]
            gaps = [abs(lines[tag][::way][0] - line[-1]) for tag, way in tips]
            closing = abs(next(iter(chain.values()))[0] - line[-1])
            if min([closing, *gaps]) > gap * extent:
                return None
            if closing <= min(gaps, default=np.inf):
                break
            tag, way = tips[int(np.argmin(gaps))]
            line = chain[tag] = lines.pop(tag)[::way]
        # Ends meet only within the CAD's tolerance. Spread each gap, lest it make a kink.
        pieces = list(chain.values())
        joined = [
            (line + (after[0] - line[-1]) * np.linspace(0, 1, len(line)))[:-1]
            for line, after in zip(pieces, pieces[1:] + pieces[:1], strict=True)
        ]
        starts.append(np.concatenate(joined))
        ends.append(np.roll(starts[-1], -1))
        curves += [np.full(len(line) - 1, tag) for tag, line in chain.items()]
    return CrackSection(np.concatenate(starts), np.concatenate(ends), np.concatenate(curves))
