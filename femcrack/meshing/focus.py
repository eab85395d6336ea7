"""Places that need smaller cells, and the failure that names some."""

from dataclasses import dataclass

import numpy as np

from femcrack.arrays import Floats
from femcrack.geometry.session import MeshingFailed


@dataclass(frozen=True)
class Focus:
    """The cells have these sizes at these points, and grow away from them."""

    points: Floats
    """(places, 3)."""
    sizes: Floats

    def __add__(self, other: "Focus") -> "Focus":
        return Focus(np.vstack([self.points, other.points]), np.append(self.sizes, other.sizes))

    def __len__(self) -> int:
        return len(self.sizes)

    def scaled(self, factor: float) -> "Focus":
        return Focus(self.points, factor * self.sizes)

    def beyond(self, point: Floats, distance: float) -> "Focus":
        kept = np.linalg.norm(self.points - point, axis=1) > distance
        return Focus(self.points[kept], self.sizes[kept])

    def size_at(self, points: Floats, grade: float) -> Floats:
        size = np.full(len(points), np.inf)
        for point, least in zip(self.points, self.sizes, strict=True):
            size = np.minimum(size, least + grade * np.linalg.norm(points - point, axis=1))
        return size

    def thinned(self, grade: float) -> "Focus":
        """Without the places that a finer one nearly covers."""
        order = np.argsort(self.sizes, kind="stable")
        (x, y, z), sizes = self.points[order].T.copy(), self.sizes[order]
        covered, reach = np.zeros(len(self), bool), 1.25 * sizes
        for index, size in enumerate(sizes):
            if not covered[index]:
                rest = slice(index + 1, None)
                gaps = np.sqrt(sum((each[rest] - each[index]) ** 2 for each in (x, y, z)))
                covered[rest] |= size + grade * gaps < reach[rest]
        return Focus(self.points[order[~covered]], sizes[~covered])


NO_FOCUS = Focus(np.zeros((0, 3)), np.zeros(0))


MEND_GRADE = 1.0


@dataclass(frozen=True)
class Mends:
    """What to do otherwise, where an attempt at a mesh failed."""

    focus: Focus = NO_FOCUS
    faces: frozenset[int] = frozenset()
    """Gmsh's tags of those to mesh by another method."""

    def __add__(self, other: "Mends") -> "Mends":
        return Mends((self.focus + other.focus).thinned(MEND_GRADE), self.faces | other.faces)


NO_MENDS = Mends()


class MeshFailedAt(MeshingFailed):
    def __init__(self, message: str, mends: Mends = NO_MENDS) -> None:
        super().__init__(message)
        self.mends = mends
