"""Growth in the order in which the cycles occur.

The compiled loop cannot call a K model, so it is given K as a linear function over a small window
of sizes, one window after another. Memory depends on the number of windows, not of cycles.
"""

from typing import Any

import numpy as np

from femcrack.arrays import Floats
from femcrack.errors import AnalysisError
from femcrack.growth import cycle_loop
from femcrack.growth.problem import GROWING, NO_GROWTH, OUT_OF_RANGE, GrowthProblem
from femcrack.service.front_cycle import FrontCycle
from femcrack.service.history import OrderedCycles, SequentialHistory, between
from femcrack.service.specification import OrderedService, Wheeler

MOST_STEPS = 5e9
MOST_UNCOMPILED_STEPS = 2e6
_WIDEST, _LAST, _NARROWEST = 0.02, 1e-5, 1e-6  # of the size
_LINEAR_WITHIN = 5e-5
"""Of K, where the rate rises as no more than its fourth power. A steeper rate needs less."""
_USUAL_EXPONENT, _STEEPEST_EXPONENT = 4.0, 400.0


def step_limit(problem: GrowthProblem) -> float:
    return MOST_STEPS if cycle_loop.is_compiled(problem.rate.equation) else MOST_UNCOMPILED_STEPS


def steps_in(problem: GrowthProblem, cycles: float) -> float:
    history = problem.history
    assert isinstance(history, SequentialHistory)
    return cycles / history.cycles_per_repeat * len(history.slots)


def count_out(
    problem: GrowthProblem,
    start: Floats,
    cycles_before: float,
    expected_cycles: float,
    expected_end: Floats,
) -> tuple[Floats, Floats, int]:
    """The cycles and sizes at the end of each window, and the stop."""
    history, rate, drives = problem.history, problem.rate, problem.k_model.drives
    assert isinstance(history, SequentialHistory)
    with np.errstate(all="ignore"):
        history = history.followed_at(problem.driving(problem.front(start)).k)
    _check_effort(problem, steps_in(problem, expected_cycles))
    loop, retardation = cycle_loop.loop_for(rate.equation), _retardation(problem)
    counts = np.ascontiguousarray(history.slots)
    # A tuple stays in registers, but a table needs an array.
    constants = (
        tuple(map(float, rate.constants)) if type(rate.constants) is tuple else rate.constants
    )
    rules = tuple(map(float, rate.rules))
    law = (rules, constants, float(problem.toughness), problem.has_surface_factor)
    applied, sizes = [history.to_applications(cycles_before)], [start[0]]
    progress, (grown, lead, growth) = _progress_at(counts, applied[0]), np.zeros((3, len(start[0])))
    overload, ahead, advance, lag = np.zeros((4, len(drives)))
    k = np.zeros((2, len(drives)))
    state = (progress, grown, overload, ahead, k, advance, lag, lead, growth)
    # A slow crack that starts beside its stop could not afford to cross a full window.
    widest = float(np.clip(2 * np.abs(expected_end / start[0] - 1).max(), _LAST, _WIDEST))
    stop, heading = int(problem.stop_at(start)[0]), np.ones(len(start[0]))
    while stop == GROWING:
        found = _window(problem, history, sizes[-1], widest, heading)
        if found is None:
            stop = int(problem.stop_at(sizes[-1][None] * (1 + 2 * _NARROWEST))[0]) or OUT_OF_RANGE
            break
        window, in_order = found
        grown[:] = 0
        before, outcome = [each.copy() for each in state], cycle_loop.RUNNING
        while outcome == cycle_loop.RUNNING:
            _check_effort(problem, progress[cycle_loop.STEPS])
            outcome = loop((*in_order, counts), drives, window, law, retardation, state)
        stop = int(problem.stop_at((sizes[-1] + grown)[None])[0])
        if stop != GROWING and widest > _LAST:
            # Growth is uneven within a window, so the cycles to a stop cannot be interpolated
            # across a wide one. Go back, and approach in narrower ones.
            for each, earlier in zip(state, before, strict=True):
                each[:] = earlier
            stop, widest = GROWING, widest / 8
            continue
        part, stop = (
            (1.0, stop) if stop == GROWING else _first_stop(problem, sizes[-1], grown, stop)
        )
        if (gone := grown / sizes[-1]).any():
            heading = gone / abs(gone).max()
        widest = min(1.2 * widest, _WIDEST)
        applied.append(applied[-1] + part * (progress[cycle_loop.APPLIED] - applied[-1]))
        sizes.append(sizes[-1] + part * grown)
        if stop == GROWING and outcome == cycle_loop.ARRESTED:
            stop = NO_GROWTH
    cycles = np.maximum(history.to_cycles(np.array(applied)), cycles_before)
    return cycles, np.array(sizes), stop


def _check_effort(problem: GrowthProblem, steps: float) -> None:
    if steps > step_limit(problem):
        raise AnalysisError(
            f"cycle by cycle, this life takes more than the limit of {step_limit(problem):.0e} "
            "steps. Leave out retardation (which gives a shorter life), set a final_depth, or "
            "give the spectrum as blocks"
        )


def _progress_at(counts: Floats, cycles: float) -> Floats:
    """The loop's place in the spectrum after so many applications."""
    progress = np.zeros(5)
    progress[cycle_loop.APPLIED], progress[cycle_loop.LEFT] = cycles, counts[0]
    if cycles:
        ends = np.cumsum(counts)
        level = int(np.searchsorted(ends, cycles % ends[-1], side="right"))
        progress[cycle_loop.LEVEL] = level
        progress[cycle_loop.LEFT] = ends[level] - cycles % ends[-1]
    return progress


def _retardation(problem: GrowthProblem) -> tuple[int, float, tuple[float, float]]:
    service = problem.service
    model = service.retardation if isinstance(service, OrderedService) else None
    if model is None:
        return cycle_loop.NONE, 0.0, (0.0, 0.0)
    strength = problem.limits.material.require("yield_strength", "retardation")
    zone_per_k2 = 1 / ((2 if model.zone == "plane_stress" else 6) * np.pi * strength**2)
    if isinstance(model, Wheeler):
        return cycle_loop.WHEELER, zone_per_k2, (model.exponent, 0.0)
    return cycle_loop.WILLENBORG, zone_per_k2, (model.shut_off_ratio, float(model.threshold or 0))


def _window(
    problem: GrowthProblem,
    history: SequentialHistory,
    size: Floats,
    fraction: float,
    heading: Floats,
) -> tuple[tuple[Any, ...], OrderedCycles] | None:
    """The widest window ahead of `size` in which K is linear, and the cycles halfway across it.

    `heading` is the share of its width by which each size should grow. None where K is not finite.
    """
    dimensions, allowed = len(size), None
    while True:
        width = fraction * size
        points = np.vstack(
            [size, size + np.diag(width), size + width / 2, size + heading * width / 2]
        )
        with np.errstate(all="ignore"):
            front = problem.driving(problem.cracks(points, np.zeros(len(points), int)).front)
            k = front.k
            allowed = allowed or _LINEAR_WITHIN * _USUAL_EXPONENT / _exponent(problem, size, front)
            drive = np.stack([history.scale(k), history.offset(k)], axis=1)[:-1]
            rises = drive[1:-1] - drive[0]
            bend = np.abs(drive[0] + rises.sum(axis=0) / 2 - drive[-1]).max()
        if not np.isfinite(drive).all():
            if fraction < _NARROWEST:
                return None
        elif bend <= allowed * np.abs(drive).max() or fraction < _NARROWEST:
            middle = np.tile(points[-2], (dimensions, 1))
            size_rates = np.array(problem.k_model.size_rates(middle, np.eye(dimensions)), order="C")
            # As tuples, the first two tell the compiler how many dimensions there are.
            linear = (drive[0].copy(), rises / width[:, None, None])
            in_order = history.in_order({name: each[-1] for name, each in k.items()})
            origin = (*problem.k_model.depth_for_law(size), *size[1:])
            return (origin, tuple(width), *linear, size_rates), in_order
        fraction /= 2


def _exponent(problem: GrowthProblem, size: Floats, front: FrontCycle) -> float:
    """How steeply the largest cycle's rate rises with K at `size`: most near either asymptote."""
    rise = 1e-4
    k_max, k_min = front.k_max[0], front.k_min[0]
    k = {"range": np.outer([1, 1 + rise], k_max - k_min), "minimum": np.array([k_min, k_min])}
    largest = FrontCycle(between("range", 1.0, 0.0, ("minimum",)), k)
    rate, raised = problem.advance(np.array([size, size]), largest, rows=np.zeros(2, int))
    exponents = (raised / rate - 1) / rise
    steepest = exponents[np.isfinite(exponents)].max(initial=_USUAL_EXPONENT)
    return min(float(steepest), _STEEPEST_EXPONENT)


def _first_stop(
    problem: GrowthProblem, size: Floats, grown: Floats, stop: int
) -> tuple[float, int]:
    """How much of the growth `grown`, which ends in `stop`, comes before any stop; and which."""
    low, high = 0.0, 1.0
    for _ in range(24):
        middle = (low + high) / 2
        if problem.stop_at((size + middle * grown)[None])[0] == GROWING:
            low = middle
        else:
            high = middle
    return low, int(problem.stop_at((size + (high + 1e-6) * grown)[None])[0]) or stop
