"""Solves a stiffness matrix and the one a degree lower, by whichever method should be quicker."""

import psutil
from scipy import sparse

from femcrack.arrays import Floats
from femcrack.fem.solvers.direct import DirectSolver
from femcrack.fem.solvers.levels import galerkin, leading_block, linear_interpolation, transfer
from femcrack.meshing.mesh import Mesh

_MAXIMUM_ENTRIES = 1e9  # 4 GB in single precision
_MINIMUM_ENTRIES_PER_ROW = 800
_FLOPS_PER_ENTRY = 3600
"""What multigrid takes for a load, as flops of a factorisation for each entry of the matrix."""
_SKIN_SLOWS_BY = 4


def solve_nested(
    matrix: sparse.bsr_array,
    loads: Floats,
    mesh: Mesh,
    many_loads: bool = False,
    skinned: bool = False,
    rough: bool = False,
) -> tuple[Floats, Floats]:
    """The solution, and the nodal values of the one that is a degree lower.

    2D is solved directly, and 3D by multigrid. But that costs the same again for each load, and
    slows down on a mesh that is `skinned` with thin cells. So with `many_loads`, a factorisation
    is weighed against it. So it is on a part's `rough` mesh, whose slivers slow it as much.
    """
    nodes, direct = len(mesh.points), DirectSolver(matrix, mesh.dim)
    cubic = len(loads) > nodes
    weighed = rough or (many_loads and cubic)
    if mesh.dim == 3 and not (weighed and _pays(direct, matrix, loads, skinned or rough)):
        from femcrack.fem.solvers import multigrid

        solve = multigrid.solve_cubic if cubic else multigrid.solve_quadratic
        return solve(matrix, loads, mesh)
    best = _solved(direct, matrix, loads)
    if cubic:
        block = leading_block(matrix, nodes)
        return best, _solved(direct.of_leading(block), block, loads[:nodes])
    spread = linear_interpolation(mesh)
    coarse = galerkin(matrix, spread)
    linear = DirectSolver(coarse, mesh.dim).factorised(coarse)(transfer(spread.T, loads))
    return best, transfer(spread, linear)


def warm_up() -> None:
    """Load the compiled kernels of a 3D solve ahead of it."""
    from femcrack.fem.solvers import multigrid

    multigrid.warm_up()


def kernels_are_kept() -> bool:
    """False if each new process has to compile them again."""
    from femcrack.compiling import is_kept_on_disk
    from femcrack.fem.solvers import gauss_seidel

    return is_kept_on_disk(gauss_seidel.multiply)


def _solved(direct: DirectSolver, matrix: sparse.bsr_array, loads: Floats) -> Floats:
    if matrix.blocksize[0] == 2:
        return direct.factorised(matrix)(loads)
    from femcrack.fem.solvers.multigrid import Level

    return Level(matrix).factorised(loads, direct.elimination)[0]


def _pays(direct: DirectSolver, matrix: sparse.bsr_array, loads: Floats, skinned: bool) -> bool:
    """Whether a factor fits in memory, and takes fewer flops than multigrid."""
    fitting = min(_MAXIMUM_ENTRIES, psutil.virtual_memory().available / 20)
    if matrix.shape[0] * _MINIMUM_ENTRIES_PER_ROW > fitting:
        return False
    iterative = _FLOPS_PER_ENTRY * matrix.nnz * loads.shape[2] * (_SKIN_SLOWS_BY if skinned else 1)
    return bool(direct.elimination.flops <= iterative and direct.entries <= fitting)
