"""The fronts that a run has met, whatever its source of K."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from femcrack.analysis.validity import KnownFront
from femcrack.arrays import Floats
from femcrack.propagation.growing import Propagated, path_of
from femcrack.propagation.load_scaling import at_levels
from femcrack.propagation.sources import CoveredK
from femcrack.results.record import RunRecord
from femcrack.sif.result import CrackSolution, FrontK

_ALONG_A_LIFE = 20


def fronts_passed(
    result: RunRecord, grown: Propagated | None
) -> tuple[list[KnownFront], list[CrackSolution]]:
    """The initial front, then others in order of size; and the solves among them."""
    if not result.sif:
        return [], []
    if result.solution is not None:
        first = KnownFront.solved(result.solution)
    else:
        ligament = float(np.subtract(result.size_limits, result.size).min())
        first = KnownFront(result.size, result.sif, ligament)
    if result.path is not None:
        steps = list(result.path.solutions)
        return [first, *map(_grown, steps[1:]), *_at_the_end(result)], steps
    end = result.life.final_depth * (1 + 1e-9) if result.life else np.inf
    solved = result.curve.solutions if result.curve else ()
    solutions = [each for each in solved if result.size[0] * bool(grown) <= each.size[0] <= end]
    later = list(map(KnownFront.solved, solutions))
    if grown is not None:
        path = path_of(grown.life)[:, : len(grown.covered.bounds.faces)]
        later += _fitted(grown.covered, path, grown.problem.history.loads)
    later.sort(key=lambda front: front.size)
    if grown is not None and grown.through is not None:
        lengths = np.asarray(grown.life.history.half_length)[len(path) :, None]
        later += _fitted(grown.through, lengths, grown.problem.history.loads)
    return [first, *later], solutions


def _grown(solution: CrackSolution) -> KnownFront:
    """A free front passes thin ligaments on its way. What counts is the room ahead of all of it."""
    known, front = KnownFront.solved(solution), solution.front
    if front.front is None:
        return known
    widest = np.zeros(front.front.max() + 1)
    np.maximum.at(widest, front.front, front.ligament)
    return replace(known, ligament=widest[front.front])


def _at_the_end(result: RunRecord) -> Iterator[KnownFront]:
    """The last solved front of a path, with its K raised to that at which the life ends."""
    assert result.path is not None
    solution, (*_, before, last) = result.path.solutions[-1], 2 * result.path.fronts
    was, now = (each.k_max[each.judged].max(initial=0) for each in (before, last))
    if len(result.path.fronts) > len(result.path.solutions) and was > 0:
        rise = now / was
        front = _grown(at_levels(solution, dict.fromkeys(solution.loads, rise)))
        loads = {name: FrontK(k.k1, k.k2, k.k3) for name, k in front.loads.items()}
        apart = solution.front.position[:, None] - np.vstack(last.points)
        gone = np.linalg.norm(apart, axis=2).min(axis=1)
        yield replace(front, size=last.size, loads=loads, ligament=front.ligament - gone)


def _fitted(covered: CoveredK, path: Floats, loads: tuple[str, ...]) -> Iterator[KnownFront]:
    """A fit has K_I alone."""
    k_model, bounds = covered.k_model, covered.bounds
    sizes = path[np.unique(np.linspace(0, len(path) - 1, _ALONG_A_LIFE).astype(int))[1:]]
    with np.errstate(all="ignore"):
        k = {name: k_model.k(name, sizes) for name in loads}
        least = {name: k_model.k_least(name, sizes) for name in loads}
    for at, size in enumerate(sizes):
        yield KnownFront(
            tuple(bounds.full_size(size).tolist()),
            {name: FrontK(each[at], 0 * each[at], 0 * each[at]) for name, each in k.items()},
            float((np.array(bounds.faces) - size).min()),
            minimum={name: each[at] for name, each in least.items() if each is not None},
        )
