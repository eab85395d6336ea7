"""The uncracked body's fields at any points of the whole body."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from femcrack.arrays import Floats, Ints, Mask
from femcrack.fem.locate import interpolation
from femcrack.fem.stress import mirror_signs
from femcrack.stress.result import Fields, HeatCycle, Uncracked

_OUTSIDE = 0.05
"""Of a cell's size: more than two meshes of one curved face differ by."""


def cycle_of(uncracked: Uncracked, name: str) -> HeatCycle:
    """A load that does not vary is a cycle of one instant, with absolute temperatures."""
    if name in uncracked.cycles:
        return uncracked.cycles[name]
    fields = uncracked.fields
    temperature = fields.temperature.get(name, np.zeros(len(fields.points)))
    shapes = (fields.displacement[name][None], fields.stress[name][None])
    return HeatCycle(np.zeros(1), (), np.ones((1, 1)), temperature[None], 0.0, *shapes)


@dataclass(frozen=True)
class Sample:
    """Each method takes shapes, (shapes, nodes, ...), and gives (shapes, points, ...)."""

    fields: Fields
    points: Floats
    """(points, 2 or 3). They may lie beyond the mirrors."""
    materials: Ints | None = None
    """That of each point, to tell the two sides of an interface apart."""

    @property
    def inside(self) -> Mask:
        return np.asarray(self._located[1] < _OUTSIDE)

    def scalar(self, shapes: Floats) -> Floats:
        matrix = self._located[0]
        used, columns = np.unique(matrix.indices, return_inverse=True)
        packed = sparse.csr_array((matrix.data, columns, matrix.indptr))
        values = packed @ np.moveaxis(shapes[:, used], 1, 0).reshape(len(used), -1)
        return np.asarray(values.reshape(-1, len(shapes), *shapes.shape[2:]).swapaxes(0, 1))

    def vector(self, shapes: Floats) -> Floats:
        values = self.scalar(shapes)
        for axis, offset in self.fields.mirrors:
            values[:, self.points[:, axis] < offset, axis] *= -1
        return values

    def stress(self, shapes: Floats) -> Floats:
        values = self.scalar(shapes)
        for axis, offset in self.fields.mirrors:
            values[:, self.points[:, axis] < offset] *= mirror_signs(axis)
        return values

    @cached_property
    def _located(self) -> tuple[sparse.csr_array, Floats]:
        dim = self.fields.dim
        points = folded(self.points[:, :dim], self.fields.mirrors)
        return interpolation(
            self.fields.points[:, :dim],
            self.fields.cells,
            points,
            (self.fields.materials, self.materials),
        )


def folded(points: Floats, mirrors: tuple[tuple[int, float], ...]) -> Floats:
    """Their images in the part of the body that was solved."""
    points = np.array(points, float)
    for axis, offset in mirrors:
        points[:, axis] = offset + abs(points[:, axis] - offset)
    return points
