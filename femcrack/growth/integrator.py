"""Error-controlled growth of one crack or many, where the order of cycles does not matter.

The independent variable is s = ln a + ln c, so that the work depends on how far the crack grows
and not on how long it takes, and either point of the front may stand still. The state is
(ln a, ln c, N), and the method is Bogacki and Shampine's 3(2) pair. A step that meets a stop is
shortened until it no longer does: nothing from beyond a stop enters the result. One crack of
one size has no path to find, and goes to `quadrature`.
"""

from dataclasses import dataclass

import numpy as np

from femcrack.arrays import Floats, Ints
from femcrack.errors import AnalysisError
from femcrack.growth.problem import GROWING, GrowthProblem, in_batches
from femcrack.growth.quadrature import integrate_in_depth
from femcrack.kmodel.base import SIDES_OF_JUMP

# A point of the front that hovers at a sharp threshold switches on and off without end. After
# this many short steps, steps of `_SHORT` are taken whatever their error estimate.
_PATIENCE = 300
_SHORT = 1e-3
_MOST_STEPS = 30_000


@dataclass(frozen=True)
class Precision:
    tolerance: float = 1e-6
    longest_step: float = 0.04
    stop_within: float = 1e-9


ROUGH = Precision(tolerance=1e-3, longest_step=0.15, stop_within=1e-3)


@dataclass(frozen=True, eq=False)
class Paths:
    """Where each crack ended. Steps have the shape (steps, cracks, ...), and may repeat."""

    cycles: Floats
    sizes: Floats
    stops: Ints
    step_cycles: Floats
    step_sizes: Floats


def integrate(
    problem: GrowthProblem,
    start: Floats,
    precision: Precision,
    rows: Ints | None = None,
    *,
    keep_steps: bool = True,
) -> Paths:
    """Grow cracks of sizes `start`, of shape (cracks, dimensions), until each stops."""
    samples = np.arange(len(start)) if rows is None else rows
    furthest = _stops_at_jumps(problem, start, samples)
    if start.size == 1:
        return _by_quadrature(problem, start, furthest, precision, samples)

    def slope_at(state: Floats, cracks: Ints) -> tuple[Floats, Ints]:
        size = np.minimum(start[cracks] * np.exp(state[:, :-1]), furthest[cracks])
        growth, stop = problem.state(size, samples[cracks])
        growing = (stop == GROWING)[:, None]
        relative = np.where(growing, growth / size, 1.0)
        slope = np.column_stack([relative, np.ones(len(size))])
        return growing * slope / np.abs(relative).sum(axis=1, keepdims=True), stop

    state = np.zeros((len(start), start.shape[1] + 1))
    slope, stops = slope_at(state, np.arange(len(start)))
    step = np.full(len(start), precision.longest_step)
    reach = np.full(len(start), np.inf)  # how far ahead a stop has been seen
    short_steps = np.zeros(len(start), dtype=np.int64)
    trail = [state.copy()]
    for _ in range(_MOST_STEPS):
        live = np.flatnonzero(stops == GROWING)
        if not live.size:
            break
        y, k1 = state[live], slope[live]
        closing = reach[live] < precision.stop_within
        h = np.where(closing, 8 * precision.stop_within, np.minimum(step[live], reach[live] / 2))
        k2, stop2 = slope_at(y + 0.5 * h[:, None] * k1, live)
        k3, stop3 = slope_at(y + 0.75 * h[:, None] * k2, live)
        ahead = y + h[:, None] * (2 * k1 + 3 * k2 + 4 * k3) / 9
        k4, stop4 = slope_at(ahead, live)
        met = np.where(stop2 > 0, stop2, np.where(stop3 > 0, stop3, stop4))
        blocked = met != GROWING

        error = np.abs(h[:, None] * (-5 * k1 + 6 * k2 + 8 * k3 - 9 * k4) / 72)
        error[:, -1] /= np.maximum(ahead[:, -1], 1e-300)
        excess = np.maximum(error.max(axis=1) / precision.tolerance, 1e-6)
        travelled = np.abs(y[:, :-1]).sum(axis=1)
        floor = np.where(short_steps[live] > _PATIENCE, np.minimum(_SHORT, travelled / 30), 0.0)
        floor = np.maximum(floor, 1e-11)
        taken = ~blocked & ((excess <= 1) | (h <= floor) | closing)

        state[live[taken]], slope[live[taken]] = ahead[taken], k4[taken]
        stops[live[closing]] = met[closing]
        left = np.where(closing, np.inf, reach[live] - h * taken)
        reach[live] = np.where(blocked, np.where(stop2 > 0, h / 2, h), left)
        wanted = np.clip(h * np.clip(0.9 / np.cbrt(excess), 0.2, 4), floor, precision.longest_step)
        step[live] = np.where(blocked, step[live], wanted)
        short_steps[live] += h < _SHORT
        if keep_steps and taken.any():
            trail.append(state.copy())
    else:
        raise AnalysisError(
            "the growth integration does not converge. Check K and the law for jumps"
        )
    steps = np.array(trail)
    sizes, step_sizes = start * np.exp(state[:, :-1]), start * np.exp(steps[..., :-1])
    return Paths(state[:, -1], sizes, stops, steps[..., -1], step_sizes)


def _stops_at_jumps(problem: GrowthProblem, start: Floats, rows: Ints) -> Floats:
    """The first for each crack, or infinity. K may peak there so sharply that no step sees it."""
    found = np.full_like(start, np.inf)
    for depth in np.outer(problem.k_model.jumps, SIDES_OF_JUMP).ravel()[::-1]:
        stops = problem.stop_at(np.full_like(start, depth), rows)
        found[(stops != GROWING) & (start[:, 0] < depth)] = depth
    return found


def _by_quadrature(
    problem: GrowthProblem, start: Floats, furthest: Floats, precision: Precision, row: Ints
) -> Paths:
    levels = problem.level_count(start)

    def probe(places: Floats) -> tuple[Floats, Ints]:
        sizes = np.minimum(start * np.exp(places[:, None]), furthest)
        states = (problem.state(part, row.repeat(len(part))) for part in in_batches(sizes, levels))
        growth, stops = map(np.concatenate, zip(*states, strict=True))
        return sizes[:, 0] / np.where(stops == GROWING, growth[:, 0], np.inf), stops

    limits = (precision.tolerance, precision.longest_step, precision.stop_within)
    places, cycles, stop = integrate_in_depth(probe, *limits)
    sizes = start * np.exp(places[:, None, None])
    return Paths(cycles[-1:], sizes[-1], np.array([stop]), cycles[:, None], sizes)
