"""The forms of elasticity in 3D, as batched products of the shape functions' gradients.

scikit-fem evaluates a form once for each pair of a cell's functions, and a cubic tetrahedron has
3,600 pairs. Here one matrix product serves them all.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import sparse

from femcrack.arrays import Floats, Ints, Mask
from femcrack.fem.elastic import Elastic
from femcrack.fem.space import Points, Space, SurfaceField, VolumeField
from femcrack.fem.temperature import TemperatureField
from femcrack.fem.threads import overlapped


class BatchedAssembler:
    """As `assembly.FormAssembler`, for a solid."""

    def __init__(self, space: Space, elastic: Elastic) -> None:
        self._space, self._elastic = space, elastic

    def stiffness(self) -> sparse.bsr_array:
        from femcrack.fem.scatter import add_stiffness

        pattern = _pattern(self._space)
        blocks = np.zeros((pattern.nnz, 3, 3))
        for each in overlapped(self._by_cell, _stiffness_points(self._space)):
            add_stiffness(blocks, pattern.indptr, pattern.indices, *each)
        return sparse.bsr_array((blocks, pattern.indices, pattern.indptr))

    def _by_cell(self, points: Points) -> tuple[Ints, Floats, Floats, Floats]:
        """Its functions, the integrals of their gradients' products, and Lamé's constants."""
        gradients = points.shape_gradients() * np.sqrt(points.weight)[..., None, None]
        cells, _, _, count = gradients.shape
        flat = gradients.reshape(cells, -1, 3 * count)
        return (
            np.ascontiguousarray(points.space.functions[points.cells], np.int64),
            (flat.transpose(0, 2, 1) @ flat).reshape(cells, 3, count, 3, count),
            np.full(cells, self._elastic.by_cell(lambda each: each.lame, points, 1)),
            np.full(cells, self._elastic.by_cell(lambda each: each.shear, points, 1)),
        )

    def traction(self, value: SurfaceField, facets: Mask, rule: int) -> Floats:
        vector = np.zeros((self._space.size, 3))
        for points in self._space.on_facets(facets, rule):
            assert points.normal is not None
            _add_work(vector, points, value(points.x, points.normal))
        return vector

    def body_force(
        self, density: VolumeField, rule: int, shares: Sequence[float] = (1.0,)
    ) -> Floats:
        vector = np.zeros((self._space.size, 3))
        for points in self._space.in_cells(rule):
            _add_work(vector, points, density(points.x) * points.by_material(shares, 3))
        return vector

    def expansion(self, fields: Sequence[TemperatureField], rule: Ints) -> Floats:
        vectors = np.zeros((self._space.size, 3, len(fields)))
        for points in self._space.in_cells(rule):
            rises = np.stack([points.weight * field.integrand(points) for field in fields], axis=2)
            rises *= self._elastic.by_cell(lambda each: each.thermal_pressure, points, 3)
            divergence = points.shape_gradients().reshape(*rises.shape[:2], -1)
            local = (divergence.swapaxes(1, 2) @ rises).reshape(len(rises), 3, -1, len(fields))
            np.add.at(vectors, self._space.functions[points.cells], local.swapaxes(1, 2))
        return np.moveaxis(vectors, 2, 0)


def _stiffness_points(space: Space) -> Iterator[Points]:
    yield from space.in_cells(space.stiffness_rule, space.cubic_cells)
    if space.cubic_cells is not None:
        quadratic = Space(space.mesh, 2)
        yield from quadratic.in_cells(quadratic.stiffness_rule, ~space.cubic_cells)


def _add_work(vector: Floats, points: Points, force: Floats) -> None:
    local = points.shapes().T @ (points.weight[..., None] * force)
    np.add.at(vector, points.space.functions[points.cells], local)


def _pattern(space: Space) -> sparse.csr_array:
    """A last function that is held at zero stands alone, or it would join all far ones."""
    functions = space.functions
    joins = functions.ravel() < space.size - (space.cubic_cells is not None)
    starts = np.arange(0, functions.size + 1, functions.shape[1], dtype=np.int32)
    cells = sparse.csr_array((joins, functions.ravel().astype(np.int32), starts))
    cells.eliminate_zeros()
    pattern = cells.T.tocsr() @ cells + sparse.eye_array(space.size, dtype=bool, format="csr")
    # The pattern is symmetric, and transposing is the quick way to sort it.
    return pattern.T.tocsr()
