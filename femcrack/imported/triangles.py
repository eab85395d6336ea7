"""The shape of six-node triangles."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from femcrack.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class CurvedTriangles:
    """They run anticlockwise from outside. Side n joins corner n to the next."""

    points: Floats
    corners: Ints
    """(triangles, 3)."""
    middles: Floats
    """(triangles, 3, 3): the middle of each side."""

    @cached_property
    def positions(self) -> Floats:
        return np.asarray(self.points[self.corners])

    @cached_property
    def areas(self) -> Floats:
        """Outward, of the flat triangles: (triangles, 3)."""
        first, second, third = self.positions.swapaxes(0, 1)
        return np.asarray(np.cross(second - first, third - first) / 2)

    @cached_property
    def normals(self) -> Floats:
        """At the centres."""
        return self.normals_at(np.full(3, 1 / 3))

    @cached_property
    def centres(self) -> Floats:
        return np.asarray((4 * self.middles.sum(axis=1) - self.positions.sum(axis=1)) / 9)

    @cached_property
    def sizes(self) -> Floats:
        """The longest side of each."""
        sides = self.positions - np.roll(self.positions, 1, axis=1)
        return np.asarray(np.linalg.norm(sides, axis=2).max(axis=1))

    def normals_at(self, place: Floats) -> Floats:
        """`place` is in area coordinates."""
        before, after = np.roll(self.middles, 1, axis=1), self.middles
        slopes = (4 * place - 1)[:, None] * self.positions
        slopes += 4 * (np.roll(place, -1)[:, None] * after + np.roll(place, 1)[:, None] * before)
        normals = np.cross(slopes[:, 1] - slopes[:, 0], slopes[:, 2] - slopes[:, 0])
        return np.asarray(normals / np.maximum(np.linalg.norm(normals, axis=1), 1e-300)[:, None])
