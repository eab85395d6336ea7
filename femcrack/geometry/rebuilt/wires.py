"""The edges between fitted faces, and the loops that they make round each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from femcrack.arrays import Floats, Ints, Mask
from femcrack.geometry.rebuilt.facets import SHARP, Facets
from femcrack.geometry.rebuilt.fitting import FittedPlane, moved_onto
from femcrack.geometry.rebuilt.patches import FittedFace
from femcrack.geometry.surface_fit import centre_of_circle, frame_about


@dataclass(frozen=True, eq=False)
class Arc:
    centre: Floats
    axis: Floats
    """The edge runs anticlockwise about it."""
    radius: float


@dataclass(frozen=True, eq=False)
class FittedEdge:
    ends: tuple[int, int]
    """The mesh's nodes."""
    points: Floats
    """From end to end. A straight edge has two."""
    arc: Arc | None = None


class Wires:
    def __init__(self, facets: Facets, faces: Sequence[FittedFace], tolerance: float) -> None:
        self._facets, self._faces, self._tolerance = facets, faces, tolerance
        labels = np.zeros(len(facets.corners), int)
        for number, face in enumerate(faces):
            labels[face.triangles] = number
        self._own, self._twins = np.repeat(labels, 3), facets.twins.ravel()
        self._other, self._starts = self._own[self._twins], facets.corners.ravel()
        sides = np.flatnonzero(self._own != self._other)
        self._is_vertex = np.bincount(self._starts[sides], minlength=len(facets.points)) > 2
        rims = list(self._rims(sides))
        for rim in rims:
            self._is_vertex[self._starts[rim[self._turns_sharply(rim)]]] = True
        self.vertices = self._vertices(sides)
        self.edges: list[FittedEdge] = []
        self.loops: list[list[list[tuple[int, bool]]]] = [[] for _ in faces]
        """Of each face: its edges in turn, and whether it runs forward along each."""
        known: dict[int, int] = {}
        for rim in rims:
            loop = []
            for chain in self._chains(rim):
                is_new = (key := int(min(chain.min(), self._twins[chain].min()))) not in known
                if is_new:
                    known[key] = len(self.edges)
                    self.edges.append(self._edge(chain))
                loop.append((known[key], is_new))
            self.loops[self._own[rim[0]]].append(loop)

    def _rims(self, sides: Ints) -> Iterator[Ints]:
        """The sides round each face, with it on their left."""
        following = _next_side(sides)
        while (is_inner := self._own[following] == self._other[following]).any():
            following[is_inner] = _next_side(self._twins[following[is_inner]])
        after = dict(zip(sides.tolist(), following.tolist(), strict=True))
        while after:
            rim = [next(iter(after))]
            while (side := after.pop(rim[-1])) != rim[0]:
                rim.append(side)
            yield np.array(rim)

    def _turns_sharply(self, rim: Ints) -> Mask:
        """At the start of each side."""
        start, middle = self._facets.points[self._starts[rim]], self._middles(rim)
        end = np.roll(start, -1, axis=0)
        leaving, arriving = 4 * middle - 3 * start - end, 3 * end + start - 4 * middle
        arriving = np.roll(arriving, 1, axis=0)
        lengths = np.linalg.norm(leaving, axis=1) * np.linalg.norm(arriving, axis=1)
        return np.asarray((leaving * arriving).sum(axis=1) < np.cos(SHARP) * lengths)

    def _vertices(self, sides: Ints) -> dict[int, Floats]:
        meeting: dict[int, set[int]] = {}
        for side in sides[self._is_vertex[self._starts[sides]]]:
            meeting.setdefault(int(self._starts[side]), set()).add(self._own[side])
        return {
            node: self._onto(sorted(faces), self._facets.points[[node]])[0]
            for node, faces in meeting.items()
        }

    def _chains(self, rim: Ints) -> list[Ints]:
        breaks = np.flatnonzero(self._is_vertex[self._starts[rim]])
        if not len(breaks):
            return [rim]
        return np.split(np.roll(rim, -breaks[0]), breaks[1:] - breaks[0])

    def _edge(self, chain: Ints) -> FittedEdge:
        facets, faces = self._facets, [self._own[chain[0]], self._other[chain[0]]]
        nodes = np.append(self._starts[chain], self._starts[self._twins[chain[-1]]])
        ends, is_exact = (int(nodes[0]), int(nodes[-1])), np.ones(2 * len(chain) + 1, bool)
        points = np.insert(facets.points[nodes], range(1, len(nodes)), self._middles(chain), axis=0)
        is_exact[1::2] = facets.is_exact.ravel()[chain]
        points = self._onto(faces, points)
        if ends[0] in self.vertices:
            points[0], points[-1] = self.vertices[ends[0]], self.vertices[ends[1]]
        chord = points[-1] - points[0]
        aside = np.linalg.norm(np.cross(points - points[0], chord), axis=1)
        if aside.max() < self._tolerance * np.linalg.norm(chord):
            return FittedEdge(ends, points[[0, -1]])
        points = points[is_exact] if is_exact.sum() > 3 else points
        arc = _arc(points, self._tolerance)
        if ends[0] not in self.vertices:
            # Circles on one axis start at one angle, so that the seam between them is straight.
            start = points[0] if arc is None else arc.centre + arc.radius * seam_of(arc.axis)
            self.vertices[ends[0]] = start
        return FittedEdge(ends, points, arc)

    def _middles(self, sides: Ints) -> Floats:
        return np.asarray(self._facets.middles.reshape(-1, 3)[sides])

    def _onto(self, faces: Sequence[int], points: Floats) -> Floats:
        return moved_onto([self._faces[number].surface for number in faces], points)


def seam_of(axis: Floats) -> Floats:
    """A direction across an axis, the same for its reverse, and on no usual plane of symmetry."""
    askew = np.array([0.61, 0.37, 0.7]) if abs(axis @ [0.61, 0.37, 0.7]) < 0.9 else [0.6, -0.8, 0]
    across = askew - axis * (axis @ askew)
    return np.asarray(across / np.linalg.norm(across))


def _arc(points: Floats, tolerance: float) -> Arc | None:
    plane = FittedPlane.through(points)
    frame = frame_about(plane.axis)[:2]
    centre = plane.origin + centre_of_circle((points - plane.origin) @ frame.T) @ frame
    spokes = points - centre
    radii = np.linalg.norm(spokes, axis=1)
    if max(np.ptp(radii) / 2, abs(plane.distance(points)).max()) > tolerance or len(points) < 4:
        return None
    turn = np.cross(spokes[:-1], spokes[1:]).sum(axis=0) @ plane.axis
    return Arc(centre, plane.axis * np.sign(turn), float(radii.mean()))


def _next_side(sides: Ints) -> Ints:
    return np.asarray(sides - sides % 3 + (sides + 1) % 3)
