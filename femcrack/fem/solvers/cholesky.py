"""A multifrontal Cholesky factorisation, with LAPACK for the dense fronts.

SciPy's SuperLU is tens of times slower on 3D meshes, and CHOLMOD has no maintained wheel.
See Liu, SIAM Review 34 (1992) 82-109.
"""

from dataclasses import dataclass

import numpy as np
import psutil
from scipy import sparse

from femcrack.arrays import Floats, Ints
from femcrack.errors import AnalysisError
from femcrack.fem.solvers import fronts, multifrontal
from femcrack.fem.solvers.ordering import nested_dissection
from femcrack.fem.solvers.residual import IllConditionedError
from femcrack.fem.threads import overlapped

_FLOPS_PER_COPY = 60
"""What it costs to pass one entry of an update to the parent."""


@dataclass(frozen=True)
class Elimination:
    """The order of the block rows, and the runs of them that are eliminated together."""

    order: Ints
    firsts: Ints
    flops: float
    entries: float

    @classmethod
    def of(cls, matrix: sparse.bsr_array, order: Ints | None = None) -> "Elimination":
        starts, columns, block = matrix.indptr, matrix.indices, matrix.blocksize[0]
        order = nested_dissection(starts, columns) if order is None else order
        order, firsts, heights = fronts.supernodes(starts, columns, order, 36 // block)
        heights = heights.astype(float)
        return cls(order, firsts, block**3 * (heights**2).sum(), block**2 * heights.sum())

    def of_leading(self, block: sparse.bsr_array) -> "Elimination":
        """What dissects a matrix dissects its leading block too."""
        return self.of(block, self.order[self.order < len(block.indptr) - 1])


class Cholesky:
    """Of a symmetric positive definite block matrix.

    In `single` precision it takes half the time and memory, and serves only to precondition.
    """

    def __init__(
        self, matrix: sparse.bsr_array, elimination: Elimination | None = None, single: bool = False
    ) -> None:
        plan, block = elimination or Elimination.of(matrix), matrix.blocksize[0]
        kind, rank = np.dtype(np.float32 if single else float), np.argsort(plan.order)
        structure = (matrix.indptr, matrix.indices, plan.order, rank)
        row_starts, rows, parents = fronts.front_rows(*structure, plan.firsts)
        widths, heights = block * np.diff(plan.firsts), block * np.diff(row_starts)
        offsets, passed = np.append(0, np.cumsum(widths * heights)), (heights - widths) ** 2
        costs = (heights**3.0 - passed**1.5) / 3 + _FLOPS_PER_COPY * passed / 2
        share = fronts.shares(parents, costs)
        stacked = fronts.stacked(parents, share, passed)
        if (
            needed := kind.itemsize * (offsets[-1] + stacked[-1])
        ) > psutil.virtual_memory().available:
            raise AnalysisError(
                f"the solver needs about {needed / 1e9:.1f} GB, more than is free. "
                "Lower mesh.refinement, or loosen sif.tolerance"
            )
        factor, children = np.zeros(offsets[-1], kind), np.argsort(parents, kind="stable")
        child_starts = np.searchsorted(parents[children], np.arange(len(parents) + 1))
        work = (
            (*structure, matrix.data),
            (plan.firsts, row_starts, rows, child_starts, children),
            (factor, offsets, np.empty(stacked[-1], kind), stacked),
            *multifrontal.routines("s" if single else "d"),
        )

        def eliminated(number: int) -> bool:
            return multifrontal.eliminate(np.flatnonzero(share == number), *work)

        if not (all([*overlapped(eliminated, range(fronts.LAST))]) and eliminated(fronts.LAST)):
            raise IllConditionedError.of(matrix, "they are singular")
        scalar_rows = (block * rows[:, None] + np.arange(block)).ravel().astype(np.uint32)
        self._order, self._rank = plan.order, rank
        self._arrays = (factor, offsets, block * plan.firsts, block * row_starts, scalar_rows)

    def solve(self, loads: Floats) -> Floats:
        """For (block rows, block, loads)."""
        vectors = loads[self._order].reshape(-1, loads.shape[2]).T.copy()

        def substituted(part: Floats) -> Floats:
            multifrontal.substitute(*self._arrays, part)
            return part

        if len(vectors) == 1:
            substituted(vectors)
        else:
            vectors = np.vstack([*overlapped(substituted, np.array_split(vectors, 2))])
        return np.ascontiguousarray(vectors.T.reshape(loads.shape)[self._rank])
