"""Direct solves: SciPy's SuperLU on a 2D mesh, and the multifrontal Cholesky factor on a 3D one."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from femcrack.fem.solvers.levels import Solver
from femcrack.fem.solvers.residual import IllConditionedError, ResidualCheck

if TYPE_CHECKING:
    from femcrack.fem.solvers.cholesky import Elimination

_FILL_IN_A_PLANE = 8


class DirectSolver:
    """Factorises any matrix that has the pattern of `like`, which is ordered only once."""

    def __init__(self, like: sparse.bsr_array, dim: int) -> None:
        self._like, self._dim = like, dim

    def of_leading(self, block: sparse.bsr_array) -> "DirectSolver":
        """For a leading block of the matrix, which can keep its order."""
        solver = DirectSolver(block, self._dim)
        if self._dim == 3:
            solver.elimination = self.elimination.of_leading(block)
        return solver

    @property
    def entries(self) -> float:
        """About how many numbers a factor holds."""
        if self._dim == 2:
            return float(_FILL_IN_A_PLANE * self._like.nnz)
        return self.elimination.entries

    @cached_property
    def elimination(self) -> "Elimination":
        from femcrack.fem.solvers.cholesky import Elimination

        return Elimination.of(self._like)

    def factorised(self, matrix: sparse.bsr_array) -> Solver:
        if self._dim == 2:
            solve = _superlu(matrix)
        else:
            from femcrack.fem.solvers.cholesky import Cholesky

            solve = Cholesky(matrix, self.elimination).solve
        check = ResidualCheck(matrix)
        return lambda loads: check.verified(solve(loads), loads)


def _superlu(matrix: sparse.bsr_array) -> Solver:
    # The matrix is symmetric, so its rows serve as its columns.
    columns, options = matrix.tocsr().T, {"SymmetricMode": True}
    try:
        factor = splu(columns, "MMD_AT_PLUS_A", diag_pivot_thresh=0, panel_size=4, options=options)
    except RuntimeError as error:
        if "singular" not in str(error):
            raise
        raise IllConditionedError.of(matrix, "they are singular") from error
    return lambda loads: np.reshape(factor.solve(loads.reshape(-1, loads.shape[2])), loads.shape)
