"""Conjugate gradients on 3D elasticity, preconditioned through the degrees below."""

from contextlib import suppress
from functools import cache

import numpy as np
from scipy import sparse

from femcrack.arrays import Floats
from femcrack.fem.solvers import gauss_seidel
from femcrack.fem.solvers.cholesky import Cholesky, Elimination
from femcrack.fem.solvers.levels import (
    Solver,
    galerkin,
    leading_block,
    linear_interpolation,
    transfer,
)
from femcrack.fem.solvers.residual import IllConditionedError, ResidualCheck
from femcrack.meshing.mesh import Mesh

_TOLERANCE = 2e-6
_PATIENCE, _TRIAL_ITERATIONS = 150, 16
_MOST_ITERATIONS, _MOST_IN_SINGLE = 1500, 10
_CHEAP_FLOPS_PER_UNKNOWN = 4e6


def solve_quadratic(matrix: sparse.bsr_array, loads: Floats, mesh: Mesh) -> tuple[Floats, Floats]:
    level = Level(matrix)
    linear = _linear_solver(matrix, mesh)
    lower = linear(loads)
    best, converged = level.iterate(loads, lower, level.cycle(linear), _PATIENCE)
    if not converged:
        # Thin walls and a Poisson's ratio near 0.5 lock the linear level.
        best = level.factorised(loads, Elimination.of(matrix))[0]
    return best, lower


def solve_cubic(matrix: sparse.bsr_array, loads: Floats, mesh: Mesh) -> tuple[Floats, Floats]:
    nodes = len(mesh.points)
    cubic, quadratic = Level(matrix), Level(leading_block(matrix, nodes))
    elimination = Elimination.of(quadratic.matrix)
    lower, converged = np.zeros_like(loads[:nodes]), False
    if elimination.flops > _CHEAP_FLOPS_PER_UNKNOWN * 3 * nodes:
        coarse = quadratic.cycle(_linear_solver(quadratic.matrix, mesh))
        lower, converged = quadratic.iterate(loads[:nodes], lower, coarse, _PATIENCE // 2)
    if not converged:
        lower, coarse = quadratic.factorised(loads[:nodes], elimination)

    def through_quadratic(residual: Floats) -> Floats:
        return _padded(coarse(residual[:nodes]), len(residual))

    return cubic.solve(loads, _padded(lower, len(loads)), cubic.cycle(through_quadratic)), lower


class Level:
    """One matrix, with its Gauss-Seidel smoother."""

    def __init__(self, matrix: sparse.bsr_array) -> None:
        self.matrix = matrix
        rows = np.repeat(np.arange(len(matrix.indptr) - 1), np.diff(matrix.indptr))
        diagonal = np.flatnonzero(rows == matrix.indices)
        self._arrays = (matrix.indptr, matrix.indices, matrix.data.ravel(), diagonal)
        self._check = ResidualCheck(matrix)

    def cycle(self, coarse: Solver) -> Solver:
        inverse = np.linalg.inv(self.matrix.data[self._arrays[-1]]).ravel()
        smoother = (*gauss_seidel.lower_triangle(*self._arrays), inverse)

        def precondition(residual: Floats) -> Floats:
            problem = (*smoother, residual.ravel(), residual.shape[2])
            correction, left = gauss_seidel.forward(*problem)
            correction += coarse(left.reshape(residual.shape)).ravel()
            gauss_seidel.backward(*problem, correction)
            return np.reshape(correction, residual.shape)

        return precondition

    def factorised(self, loads: Floats, elimination: Elimination) -> tuple[Floats, Solver]:
        """The solution, and the factor that gave it: in single precision, if that is enough."""
        with suppress(IllConditionedError):
            rough = Cholesky(self.matrix, elimination, single=True).solve
            solution, converged = self.iterate(loads, 0 * loads, rough, _MOST_IN_SINGLE)
            if converged:
                return solution, rough
            del rough
        exact = Cholesky(self.matrix, elimination).solve
        return self._check.verified(exact(loads), loads), exact

    def solve(self, loads: Floats, start: Floats, precondition: Solver) -> Floats:
        solution, converged = self.iterate(loads, start, precondition, _MOST_ITERATIONS)
        return solution if converged else self._check.verified(solution, loads)

    def iterate(
        self, loads: Floats, start: Floats, precondition: Solver, limit: int
    ) -> tuple[Floats, bool]:
        """Conjugate gradients on all loads together; the verdict is on the true residual."""
        solution, goal = start.copy(), _TOLERANCE * self._check.norm(loads)
        residual = loads - self._times(solution)
        direction, previous = np.zeros_like(loads), np.ones(loads.shape[2])
        excesses = list[float]()
        for count in range(limit):
            if np.all((norms := self._check.norm(residual)) <= goal):
                return solution, self._check.passes(solution, loads)
            excesses.append(np.log(_ratio(norms, goal).max()))
            if limit < _MOST_ITERATIONS and _is_hopeless(excesses, limit - count):
                break
            step = precondition(residual)
            energy = _dots(step, residual)
            direction = step + _ratio(energy, previous) * direction
            response = self._times(direction)
            length = _ratio(energy, _dots(direction, response))
            solution += length * direction
            residual -= length * response
            previous = energy
        return solution, False

    def _times(self, vectors: Floats) -> Floats:
        product = gauss_seidel.multiply(*self._arrays, vectors.ravel(), vectors.shape[2])
        return np.reshape(product, vectors.shape)


def _is_hopeless(excesses: list[float], left: int) -> bool:
    """Whether the residual's logarithm, falling as it has of late, would miss its goal by far."""
    if len(excesses) < _TRIAL_ITERATIONS:
        return False
    half = len(excesses) // 2
    rate = (min(excesses[:half]) - min(excesses)) / (len(excesses) - half)
    return rate * left < min(excesses) / 1.5


def _linear_solver(quadratic: sparse.bsr_array, mesh: Mesh) -> Solver:
    spread = linear_interpolation(mesh)
    gather, factor = spread.T.tocsr(), Cholesky(galerkin(quadratic, spread))
    return lambda residual: transfer(spread, factor.solve(transfer(gather, residual)))


def _padded(vectors: Floats, length: int) -> Floats:
    return np.concatenate([vectors, np.zeros((length - len(vectors), *vectors.shape[1:]))])


def _dots(first: Floats, second: Floats) -> Floats:
    return np.asarray(np.einsum("nil,nil->l", first, second))


def _ratio(top: Floats, bottom: Floats) -> Floats:
    """Zero for a load that is zero."""
    return np.asarray(top / np.where(bottom == 0, np.inf, bottom))


@cache
def warm_up() -> None:
    """Load the compiled kernels, by solving the smallest of systems."""
    index, loads = np.arange(3, dtype=np.int32), np.ones((2, 3, 1))
    blocks = np.array([[2, 1], [1, 2]]).reshape(4, 1, 1) * np.eye(3)
    level = Level(sparse.bsr_array((blocks, np.tile(index[:2], 2), 2 * index)))
    level.solve(loads, 0 * loads, level.cycle(Cholesky(level.matrix).solve))
    level.factorised(loads, Elimination.of(level.matrix))
