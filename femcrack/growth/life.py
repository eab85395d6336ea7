"""From a K model, a law and a service to a life."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from femcrack import units
from femcrack.arrays import Floats
from femcrack.errors import InputError, Notice
from femcrack.growth import equations, warnings
from femcrack.growth.cycle_by_cycle import count_out, step_limit, steps_in
from femcrack.growth.integrator import ROUGH, Precision, integrate
from femcrack.growth.law import Law
from femcrack.growth.limits import Limits
from femcrack.growth.problem import FINAL_DEPTH, GROWING, NO_GROWTH, GrowthProblem, in_batches
from femcrack.growth.result import History, Life
from femcrack.kmodel.base import KModel
from femcrack.service.reading import Variation, check_service, read_service
from femcrack.service.specification import OrderedService, Service

# The order within a repeat moves a life by up to one repeat. It moves the shape in which a crack
# fractures by far more, so it is followed well past where it is worth a warning.
MANY_REPEATS, FEW_REPEATS = 1000, 200
_AFFORDABLE = 0.05  # of the step limit


@dataclass(frozen=True, eq=False)
class Stage:
    """Growth under one K model."""

    problem: GrowthProblem
    cycles: Floats
    sizes: Floats
    stop: str
    method: str


def grow(
    k_model: KModel, law: Law, service: Service, start_size: ArrayLike, limits: Limits | None = None
) -> Life:
    """Grow a crack from `start_size`, in metres: its depth, or its depth and half-length."""
    problem, start = pose(k_model, law, service, start_size, limits)
    check_start(problem, start)
    return life_of(problem, start)


def pose(
    k_model: KModel, law: Law, service: Service, size: ArrayLike, limits: Limits | None
) -> tuple[GrowthProblem, Floats]:
    """The problem, and `size` in the shape (1, dimensions)."""
    start = np.asarray(size, dtype=float).reshape(1, -1)
    if start.size != k_model.dimensions or not (np.isfinite(start) & (start > 0)).all():
        wanted = "a depth" if k_model.dimensions == 1 else "a depth and a half-length"
        raise InputError(f"this K model needs {wanted} above zero, not {size!r}")
    varying: dict[str, Variation] = {
        name: "transient"
        for name in k_model.loads
        if name in service.loads and k_model.k_least(name, start) is not None
    }
    check_service(service, k_model.loads, varying)
    history = read_service(service, varying)[0]
    problem = GrowthProblem(k_model, law, service, limits or Limits(), history)
    return problem.starting_at(start), start


def check_start(problem: GrowthProblem, start: Floats) -> None:
    final_depth = problem.service.final_depth
    if final_depth is not None and final_depth <= start[0, 0]:
        raise InputError(
            f"service.final_depth, {final_depth / units.MM:.4g} mm, is not beyond the initial "
            f"crack, {warnings.described(start[0])}. Raise it"
        )
    if not problem.service.extrapolate and not problem.k_model.covers(start).all():
        if breaches := dict.fromkeys(problem.k_model.breaches(start[0])):
            raise InputError(
                f"the formula for K does not cover the initial crack: {'; '.join(breaches)}. Use "
                'sif.source = "fe", or set service.extrapolate = true'
            )
        raise InputError(
            f"the initial crack, {warnings.described(start[0])}, is outside the range in which K "
            f"is known ({warnings.known_range(problem.k_model)}). Widen the range, or set "
            "service.extrapolate = true"
        )


def after_breakthrough(problem: GrowthProblem) -> GrowthProblem | None:
    through = problem.limits.through
    if through is None or (problem.k_model.dimensions == 1 and not through.keeps_size):
        return None
    service = replace(problem.service, final_depth=None)
    return replace(problem, k_model=through.k_model, limits=through.limits, service=service)


def life_of(problem: GrowthProblem, start: Floats) -> Life:
    problem = problem.starting_at(start)
    stages = [_stage(problem, start, 0.0)]
    first, onward = stages[0], after_breakthrough(problem)
    if first.stop == "breakthrough" and onward is not None:
        stages.append(_stage(onward, first.sizes[-1:, -1:], first.cycles[-1]))
    last, service = stages[-1], problem.service
    history = _history(stages)
    cycles = None if last.stop == "no_growth" else float(last.cycles[-1])
    repeats = None if cycles is None else cycles / problem.history.cycles_per_repeat
    notices = [
        notice
        for stage in stages
        for notice in warnings.notices(stage.problem, stage.cycles, stage.sizes, stage.stop)
    ]
    if isinstance(service, OrderedService) and last.method == "integrate":
        notices += _order_notice(repeats) if problem.level_count(start) > 1 else []
    toughness = float(last.problem.toughness)
    return Life(
        cycles=cycles,
        stop=last.stop,
        final_depth=float(history.depth[-1]),
        final_half_length=None if history.half_length is None else float(history.half_length[-1]),
        history=history,
        notices=tuple(dict.fromkeys(notices)),
        repeats=repeats,
        service_life=None
        if repeats is None or service.life_per_repeat is None
        else repeats * service.life_per_repeat,
        life_unit=service.life_unit,
        toughness=toughness if np.isfinite(toughness) else None,
        breakthrough_cycles=float(first.cycles[-1]) if last is not first else None,
        shares=_shares(first),
        method=last.method,
    )


def _stage(problem: GrowthProblem, start: Floats, cycles_before: float) -> Stage:
    # A path of two sizes is dear, and a rough one tells whether the cycles must be counted out.
    tries_rough = start.size > 1 and _order_matters(problem, start, 1.0, 1.0, GROWING)
    for precision in [ROUGH] * tries_rough + [Precision()]:
        paths, method = integrate(problem, start, precision), "integrate"
        cycles, sizes = cycles_before + paths.step_cycles[:, 0], paths.step_sizes[:, 0]
        stop, own = int(paths.stops[0]), float(paths.cycles[0])
        if _order_matters(problem, start, own, float(cycles[-1]), stop):
            method = "cycle_by_cycle"
            cycles, sizes, stop = count_out(problem, start, cycles_before, own, sizes[-1])
            break
    # The search ends a hair short of a size that the user named.
    named = [(way_out.axis, way_out.size) for way_out in problem.limits.exits]
    if stop == FINAL_DEPTH and problem.service.final_depth is not None:
        named = [(0, problem.service.final_depth)]
    for axis, size in named:
        if axis < sizes.shape[1] and abs(sizes[-1, axis] / size - 1) < 1e-7:
            sizes[-1, axis] = size
    return Stage(problem, cycles, sizes, problem.stops[stop], method)


def _order_matters(
    problem: GrowthProblem, start: Floats, cycles: float, total: float, stop: int
) -> bool:
    service, per_repeat = problem.service, problem.history.cycles_per_repeat
    if not isinstance(service, OrderedService) or stop == NO_GROWTH:
        return False
    if service.retardation is not None or service.method != "auto":
        return service.method != "integrate"
    affordable = steps_in(problem, cycles) < _AFFORDABLE * step_limit(problem)
    few = cycles > 0 and total < MANY_REPEATS * per_repeat
    return few and affordable and problem.level_count(start) > 1


def _order_notice(repeats: float | None) -> list[Notice]:
    if not repeats or repeats >= FEW_REPEATS:
        return []
    message = (
        f"The life is only {repeats:.3g} repeats of the spectrum, and the order of cycles may move "
        'it by up to one. Set service.method = "cycle_by_cycle" to follow that order'
    )
    return [Notice("order_ignored", message)]


def _history(stages: list[Stage]) -> History:
    columns = []
    for stage in stages:
        problem, sizes = stage.problem, stage.sizes
        parts = in_batches(sizes, problem.level_count(sizes[:1]))
        with np.errstate(all="ignore"):
            rows = [_at_the_fastest_point(problem, size) for size in parts]
        has_depth = sizes.shape[1] == stages[0].sizes.shape[1]
        depth = sizes[:, 0] if has_depth else np.full(len(sizes), stages[0].sizes[-1, 0])
        columns.append(np.vstack([stage.cycles, depth, sizes[:, -1], np.hstack(rows)]))
    cycles, depth, half_length, dk, k_max, rate, front_k_max = np.hstack(columns)
    has_length = stages[0].sizes.shape[1] == 2
    return History(cycles, depth, half_length if has_length else None, dk, k_max, rate, front_k_max)


def _at_the_fastest_point(problem: GrowthProblem, size: Floats) -> Floats:
    """Of those that drive the depth: dK, K_max and the rate. Then K_max on the whole front."""
    whole = problem.front(size)
    front = whole.at(slice(problem.k_model.drives.count(0)))
    dk = equations.range_and_ratio(*front.cycles[:2], problem.rate.rules)[0].max(axis=-1)
    rate = problem.advance(size, front)
    fastest = np.arange(len(size)), np.where(rate.any(axis=1), rate.argmax(1), dk.argmax(1))
    return np.array([dk[fastest], front.k_max[fastest], rate[fastest], whole.k_max.max(axis=1)])


def _shares(stage: Stage) -> dict[str, float]:
    problem, sizes = stage.problem, stage.sizes
    terms = problem.law.terms(problem.limits.material)
    grown = sizes[-1, 0] - sizes[0, 0]
    if not terms or grown <= 0:
        return {}
    middles = (sizes[1:] + sizes[:-1]) / 2
    front = problem.front(middles).at(slice(problem.k_model.drives.count(0)))
    fastest = np.arange(len(middles)), problem.advance(middles, front).argmax(axis=1)
    rates = {name: problem.advance(middles, front, term)[fastest] for name, term in terms.items()}
    weights = np.diff(sizes[:, 0]) / np.maximum(sum(rates.values()), 1e-300) / grown
    return {name: float(rate @ weights) for name, rate in rates.items()}
