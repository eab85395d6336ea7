"""The solvers against SciPy's, and the check that each of their solves must pass."""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from fem.blocks import distorted_block
from pytest import approx
from scipy import sparse
from scipy.sparse.linalg import spsolve

import femcrack as fc
from femcrack.fem.assembly import assembler
from femcrack.fem.elastic import Elastic
from femcrack.fem.heat.conduction import Conduction, Exchange
from femcrack.fem.heat.properties import Conductor, Property
from femcrack.fem.solvers import DirectSolver, IllConditionedError, fronts, solve_nested
from femcrack.fem.solvers.cholesky import Cholesky, Elimination
from femcrack.fem.solvers.levels import leading_block
from femcrack.fem.solvers.multigrid import Level
from femcrack.fem.solvers.residual import ResidualCheck
from femcrack.fem.space import Space

ELASTIC = Elastic(shear=0.8, poisson=0.31, expansion=0.0)


def on_springs(dim, divisions, order, spring=1.0):
    mesh = distorted_block(dim, divisions)[1]
    matrix = assembler(Space(mesh, order), ELASTIC).stiffness()
    rows = np.repeat(np.arange(len(matrix.indptr) - 1), np.diff(matrix.indptr))
    matrix.data[(rows == matrix.indices) & (rows < 9)] += spring * np.eye(dim)
    return mesh, matrix


def random_loads(matrix):
    dim = matrix.blocksize[0]
    return np.random.default_rng(0).normal(size=(matrix.shape[0] // dim, dim, 3)) * [1, 1e-9, 0]


METHODS = pytest.mark.parametrize(
    ("dim", "order", "many_loads"),
    [(2, 2, False), (2, 3, False), (3, 2, False), (3, 3, False), (3, 3, True)],
)


@METHODS
def test_each_method_agrees_with_scipy(dim, order, many_loads):
    mesh, matrix = on_springs(dim, 3, order)
    loads = random_loads(matrix)
    best, lower = solve_nested(matrix, loads, mesh, many_loads)
    exact = spsolve(matrix.tocsc(), loads.reshape(-1, 3))
    assert np.all(abs(best.reshape(-1, 3) - exact).max(axis=0) <= 1e-5 * abs(exact).max(axis=0))
    if order == 3:
        nodes = len(mesh.points)
        exact = spsolve(leading_block(matrix, nodes).tocsc(), loads[:nodes, :, 0].ravel())
        assert lower[..., 0].ravel() == approx(exact, abs=1e-5 * abs(exact).max())


@METHODS
@pytest.mark.parametrize("spring", [0.0, 1e-13])
def test_each_method_refuses_a_body_that_is_all_but_free(dim, order, many_loads, spring):
    mesh, matrix = on_springs(dim, 2, order, spring)
    with pytest.raises(IllConditionedError, match=r"stiffness equations .* Check the supports"):
        solve_nested(matrix, random_loads(matrix), mesh, many_loads)


@pytest.mark.parametrize("dim", [2, 3])
def test_a_heat_solve_is_checked_too(dim):
    """Heat that enters at 1 W/m² must leave through this film, at a rise of 1e15 K."""
    mesh = distorted_block(dim)[1]
    body = Conduction(
        Space(mesh, 2), [Conductor(Property("conductivity", np.zeros(1), np.ones(1)))]
    )
    face = fc.HeatFace("all", flux="1 W/m**2", film="1e-15 W/(m**2*K)", ambient="300 K")
    with pytest.raises(IllConditionedError, match=r"heat equations .* film"):
        Exchange(body, [face], {}).solve(np.full(len(mesh.points), 300.0), 0.0, 1e-3)


@pytest.mark.parametrize("dim", [2, 3])
def test_an_exactly_singular_matrix_is_named(dim):
    matrix = sparse.bsr_array(np.ones((2, 2)), blocksize=(1, 1))
    with pytest.raises(IllConditionedError, match="singular"):
        DirectSolver(matrix, dim).factorised(matrix)


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize(("error", "passes"), [(5e-6, True), (2e-5, False), (np.nan, False)])
def test_a_small_load_is_checked_beside_a_large_one(dim, error, passes):
    _, matrix = on_springs(dim, 2, 2)
    solution = random_loads(matrix)
    loads = (matrix @ solution.reshape(-1, 3)).reshape(solution.shape)
    assert ResidualCheck(matrix).passes(solution * [1, 1 + error, 1], loads) is passes


def test_the_factor_is_right_and_sparse_without_metis(monkeypatch):
    _, matrix = on_springs(3, 6, 2)
    by_metis = Elimination.of(matrix)
    monkeypatch.setitem(sys.modules, "pymetis", None)
    plan, loads = Elimination.of(matrix), np.ones((matrix.shape[0] // 3, 3, 1))
    assert matrix @ Cholesky(matrix, plan).solve(loads).ravel() == approx(1, abs=1e-7)
    assert plan.entries < 1.5 * by_metis.entries


def test_the_rest_of_the_package_imports_only_the_interface():
    reaching_in = [
        path.name
        for path in Path(fc.__file__).parent.rglob("*.py")
        if path.parent.name != "solvers"
        and re.search(r"import.*fem\.solvers\.|fem\.solvers\.\w+ import", path.read_text("utf-8"))
    ]
    assert reaching_in == []


@pytest.mark.slow
def test_the_interface_does_not_load_the_compiler():
    program = "import sys, femcrack.fem.elasticity, femcrack.fem.heat.history; "
    program += "print('numba' in sys.modules)"
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert run.stdout.strip() == "False", run.stderr


@pytest.mark.parametrize("spring", [1.0, 1e-7])
def test_a_soft_matrix_is_solved_in_whichever_precision_serves(spring):
    """Whether single precision breaks down on the softer one depends on the processor."""
    _, matrix = on_springs(3, 3, 3, spring)
    loads, level = random_loads(matrix)[..., :1], Level(matrix)
    solution, factor = level.factorised(loads, Elimination.of(matrix))
    exact = spsolve(matrix.tocsc(), loads.ravel())
    assert solution.ravel() == approx(exact, abs=1e-5 * abs(exact).max())
    assert level.iterate(loads, 0 * loads, factor, 10)[1]


@pytest.mark.parametrize("spoil", [lambda m: -m, lambda m: m + 1e3 * sparse.eye_array(m.shape[0])])
def test_a_single_precision_factor_that_fails_or_stalls_is_made_again_in_double(monkeypatch, spoil):
    def spoilt_in_single(matrix, elimination, single=False):
        given = spoil(matrix).tobsr((3, 3)) if single else matrix
        return Cholesky(given, elimination, single)

    monkeypatch.setattr("femcrack.fem.solvers.multigrid.Cholesky", spoilt_in_single)
    _, matrix = on_springs(3, 3, 3, 1e-7)
    loads = random_loads(matrix)[..., :1]
    solution, factor = Level(matrix).factorised(loads, Elimination.of(matrix))
    exact = spsolve(matrix.tocsc(), loads.ravel())
    assert solution.ravel() == approx(exact, abs=1e-5 * abs(exact).max())
    assert factor(loads).ravel() == approx(exact, abs=1e-5 * abs(exact).max())


@pytest.mark.parametrize("single", [False, True])
def test_no_digit_of_a_factor_depends_on_the_cores(monkeypatch, single):
    _, matrix = on_springs(3, 5, 2)
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    on_two = Cholesky(matrix, single=single).solve(random_loads(matrix))
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert np.array_equal(on_two, Cholesky(matrix, single=single).solve(random_loads(matrix)))


@pytest.mark.parametrize("seed", range(20))
def test_no_waiting_update_is_overwritten_in_any_forest(seed):
    random, parents, roots = np.random.default_rng(seed), np.full(60, 60), []
    for front in range(60):
        for _ in range(min(random.integers(3), len(roots))):
            parents[roots.pop()] = front
        roots.append(front)
    sizes = random.integers(0, 9, 60)
    share = fronts.shares(parents, random.random(60))
    offsets = fronts.stacked(parents, share, sizes)
    room = np.full(offsets[-1], -1)
    places = [slice(start, start + size) for start, size in zip(offsets, sizes, strict=False)]
    # The two shares run at once, in any interleaving.
    turns = np.where(share == fronts.LAST, 1e3 + np.arange(60), np.arange(60) + 20 * share)
    for front in np.argsort(turns, kind="stable"):
        room[places[front]] = front
        for child in np.flatnonzero(parents == front):
            assert share[front] in (share[child], fronts.LAST)
            assert (room[places[child]] == child).all()
