"""The inner loop of cycle-by-cycle growth, compiled once for each law and kept on disk."""

import hashlib
import inspect
import math
from collections.abc import Callable
from functools import cache
from typing import Any

from femcrack.growth import cycle_power, equations

NONE, WHEELER, WILLENBORG = range(3)
WINDOW_ENDED, RUNNING, ARRESTED = range(3)
# The slots of `progress`.
LEVEL, LEFT, APPLIED, STEPS, IDLE = range(5)

# No NaN can reach the loop, so no maximum need test for one. Infinity can.
_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "fastmath": {"nnan", "nsz", "arcp", "contract", "reassoc"},
}
_PAUSE_AFTER = 20_000_000  # steps; lets Ctrl-C through
# Like cycles are applied in one stride, of at most these fractions of the window and of the
# overload's plastic zone.
_STRIDE_IN_WINDOW = 0.01
_STRIDE_IN_ZONE = 1e-4
# Of what is left of the zone, at constant K.
_STRIDE_AHEAD = 2e-3
# Retardation is defined cycle by cycle, so none is split unless it adds this much of the size.
_WHOLE_CYCLE = 0.1
# Of the window, so at most 2e-5 of the size.
_REFRESH_K_AFTER = 1e-3
# Without retardation, this many levels are tried as one stride, with none of the bookkeeping.
_RUN = 128
_FAR = 1e30


def linear_k(k: Any, drive: Any, gradient: Any, grown: Any) -> None:
    for term in range(2):
        for i in range(k.shape[1]):
            k[term, i] = drive[term, i]
            for j in range(len(grown)):
                k[term, i] += gradient[j, term, i] * grown[j]


def extremes(peak: float, valley: float, k: Any, point: int) -> tuple[float, float]:
    at_peak, at_valley = peak * k[0, point], valley * k[0, point]
    return max(at_peak, at_valley) + k[1, point], min(at_peak, at_valley) + k[1, point]


def retarded(
    kind: int, k_max: float, k_overload: float, ahead: float, zone_per_k2: float, model: Any
) -> tuple[float, float]:
    """(the fall in K, the factor on the rate), with `ahead` of the overload's zone still to cross.

    `model` is Wheeler's (m, unused) or Willenborg's (shut-off ratio, threshold).
    """
    if kind == WHEELER:
        return 0.0, equations.power(zone_per_k2 * k_max**2 / ahead, model[0])
    required = k_overload * math.sqrt(ahead / (zone_per_k2 * k_overload**2))
    return max(1 - model[1] / k_max, 0.0) / (model[0] - 1) * (required - k_max), 1.0


def unretarded_run(
    equation: Any, cycles: Any, run: slice, k: Any, point: int, axis: int, depth: float, law: Any
) -> tuple[float, float]:
    """The advance of one point over a run of levels, and their applications."""
    # Plain sums over slices, so that the compiler can use vector instructions.
    row = cycles[2][point]
    peaks, valleys, counts = cycles[0][row][run], cycles[1][row][run], cycles[3][run]
    advance, applied = 0.0, 0.0
    for level in range(len(counts)):
        k_max, k_min = extremes(peaks[level], valleys[level], k, point)
        advance += counts[level] * point_rate(equation, k_max, k_min, axis, depth, law)
        applied += counts[level]
    return min(advance, _FAR), applied


def point_rate(equation: Any, k_max: float, k_min: float, axis: int, depth: float, law: Any) -> Any:
    rules, constants, toughness, surface_factor = law
    if surface_factor and axis == 1:
        factor = equations.surface_factor(k_max, k_min)
        k_max, k_min = factor * k_max, factor * k_min
    return equations.cycle_rate(equation, k_max, k_min, depth, toughness, rules, constants)


def leading(lead: Any, advance: Any, stride: float, lag: Any, drives: Any) -> None:
    """Fill in how far each size's foremost point gets ahead of where the size stands."""
    for axis in range(len(lead)):
        lead[axis] = 0.0
    for i in range(len(drives)):
        lead[drives[i]] = max(lead[drives[i]], advance[i] * stride - lag[i])


def size_growth(growth: Any, advance: Any, size_rates: Any, width: Any) -> float:
    """Fill in the growth of each size, and return the largest as a fraction of the window."""
    speed = 0.0
    for i in range(len(width)):
        growth[i] = size_rates[0, i] * advance[0]
        if len(width) == 2:
            growth[i] += size_rates[1, i] * advance[1]
        speed = max(speed, abs(growth[i]) / width[i])
    return speed


def loop_for(equation: Callable[..., Any], *, at_constant_k: bool = False) -> Any:
    """The loop for a law. A user's Python function cannot be compiled, and runs as it is."""
    built = _at_constant_k if at_constant_k else _loop
    return _compiled(built, equation) if is_compiled(equation) else built(equation, "")


def is_compiled(equation: Callable[..., Any]) -> bool:
    return getattr(equation, "__module__", None) == equations.__name__


@cache
def _compiled(built: Callable[[Any, str], Any], equation: Callable[..., Any]) -> Any:
    from femcrack.compiling import compiler

    return compiler(**_OPTIONS)(built(equation, _register_equations()))


@cache
def _register_equations() -> str:
    """Let compiled code call the equations. Returns a digest of their source."""
    from numba.extending import overload, register_jitable

    members = inspect.getmembers(equations, inspect.isfunction)
    functions = [function for name, function in members if name != "power"]
    overload(equations.power, jit_options={**_OPTIONS, "forceinline": True}, strict=False)(
        lambda x, y: cycle_power.inline_power
    )
    for function in (
        *functions,
        linear_k,
        extremes,
        retarded,
        unretarded_run,
        point_rate,
        size_growth,
        leading,
    ):
        register_jitable(forceinline=True, **_OPTIONS)(function)
    return hashlib.sha256(
        (inspect.getsource(equations) + inspect.getsource(cycle_power)).encode()
    ).hexdigest()


def _at_constant_k(equation: Any, digest: str) -> Any:
    def advances(cycles: Any, k: Any, depth: float, law: Any, retardation: Any, marks: Any) -> None:
        """Replace each of `marks`, which are rising applications, by one point's advance so far."""
        _ = digest
        peaks, valleys, counts = cycles
        kind, zone_per_k2, model = retardation
        overload = ahead = grown = applied = 0.0
        mark, level, left = 0, 0, counts[0]
        while mark < len(marks):
            k_max, k_min = extremes(peaks[level], valleys[level], k, 0)
            zone, fall, slowing = zone_per_k2 * k_max**2, 0.0, 1.0
            if is_retarded := k_max > 0 and zone < ahead:
                fall, slowing = retarded(kind, k_max, overload, ahead, zone_per_k2, model)
            rate = point_rate(equation, k_max - fall, k_min - fall, 0, depth, law)
            advance, stride = min(slowing * rate, _FAR), min(left, marks[mark] - applied)
            if is_retarded:
                stride = min(stride, max(_STRIDE_AHEAD * ahead / max(advance, 1 / _FAR), 1.0))
                ahead -= stride * advance
            elif k_max > 0:
                overload, ahead = k_max, zone - advance
            grown, applied, left = grown + stride * advance, applied + stride, left - stride
            if applied >= marks[mark] * (1 - 1e-12):
                marks[mark], mark = grown, mark + 1
            if left <= 0:
                level = level + 1 if level + 1 < len(counts) else 0
                left = counts[level]

    return advances


def _loop(equation: Any, digest: str) -> Any:
    def loop(cycles: Any, drives: Any, window: Any, law: Any, retardation: Any, state: Any) -> int:
        """Apply cycles until the crack leaves `window`, within which K is linear in its size.

        In each repeat, a size grows as far as the point that goes furthest of those that drive it.
        """
        # numba keys its cache on this closure, and would not otherwise see the equations change.
        _ = digest
        peaks, valleys, rows, counts = cycles
        origin, width, drive, gradient, size_rates = window
        kind, zone_per_k2, model = retardation
        progress, grown, overload, ahead, k, advance, lag, lead, growth = state
        dimensions, points = len(origin), len(drives)
        level, left = int(progress[LEVEL]), progress[LEFT]
        applied, idle, steps = 0.0, int(progress[IDLE]), 0
        outcome, moved, depth = RUNNING, 1.0, origin[0]
        while outcome == RUNNING and steps < _PAUSE_AFTER:
            if kind == NONE and level % _RUN == 0 and left == counts[level]:
                moved, depth = 0.0, origin[0] + grown[0]
                run = slice(level, min(level + _RUN, len(counts)))
                linear_k(k, drive, gradient, grown)
                for i in range(points):
                    advance[i], stride = unretarded_run(
                        equation, cycles, run, k, i, drives[i], depth, law
                    )
                leading(lead, advance, 1.0, lag, drives)
                speed = size_growth(growth, lead, size_rates, width)
                if speed <= _STRIDE_IN_WINDOW:
                    for i in range(dimensions):
                        grown[i] += growth[i]
                        if abs(grown[i]) >= width[i]:
                            outcome = WINDOW_ENDED
                    for i in range(points if points > dimensions else 0):
                        lag[i] += lead[drives[i]] - advance[i]
                    level, left, steps = run.stop - 1, 0.0, steps + run.stop - run.start
                    applied += stride
                    idle = 0 if speed > 0 else idle + run.stop - run.start
            while left > 0 and outcome == RUNNING:
                if moved > _REFRESH_K_AFTER:
                    moved, depth = 0.0, origin[0] + grown[0]
                    linear_k(k, drive, gradient, grown)
                steps += 1
                stride = left
                for i in range(dimensions):
                    lead[i] = 0.0
                for i in range(points):
                    axis, row = drives[i], rows[i]
                    k_max, k_min = extremes(peaks[row, level], valleys[row, level], k, i)
                    slowing = 1.0
                    if kind != NONE and k_max > 0:
                        if zone_per_k2 * k_max**2 < ahead[i]:
                            fall, slowing = retarded(
                                kind, k_max, overload[i], ahead[i], zone_per_k2, model
                            )
                            k_max, k_min = k_max - fall, k_min - fall
                        else:
                            overload[i], ahead[i] = k_max, zone_per_k2 * k_max**2
                    rate = point_rate(equation, k_max, k_min, axis, depth, law)
                    advance[i] = min(slowing * rate, _FAR)
                    lead[axis] = max(lead[axis], advance[i])
                    if kind != NONE and stride > 1 and advance[i] > 0 and k_max < overload[i]:
                        zone = zone_per_k2 * overload[i] ** 2
                        stride = min(stride, max(_STRIDE_IN_ZONE * zone / advance[i], 1.0))
                speed = size_growth(growth, lead, size_rates, width)
                if speed * stride > _STRIDE_IN_WINDOW:
                    share = size_growth(growth, lead, size_rates, origin)
                    whole = 0.0 if kind == NONE else min(1.0, _WHOLE_CYCLE / share)
                    # A stop is interpolated within its window, so such a cycle has one to itself.
                    if speed * whole >= 1 and applied > 0:
                        outcome = WINDOW_ENDED
                        break
                    stride = min(stride, max(_STRIDE_IN_WINDOW / speed, whole))
                if points > dimensions:
                    leading(lead, advance, stride, lag, drives)
                    for i in range(points):
                        lag[i] += lead[drives[i]] - advance[i] * stride
                    for i in range(dimensions):
                        lead[i] /= stride
                    size_growth(growth, lead, size_rates, width)
                for i in range(dimensions):
                    grown[i] += growth[i] * stride
                    if abs(grown[i]) >= width[i]:
                        outcome = WINDOW_ENDED
                # The front crosses a zone by its own advance, which in a bar is not that of c. In a
                # stride at the overload's level, the zone starts where the last cycle did.
                for i in range(points if kind != NONE else 0):
                    k_max = extremes(peaks[rows[i], level], valleys[rows[i], level], k, i)[0]
                    ahead[i] -= lead[drives[i]] * (1.0 if k_max == overload[i] else stride)
                moved, applied, left = moved + speed * stride, applied + stride, left - stride
                idle = 0 if speed > 0 else idle + 1
            if idle > 2 * len(counts):
                outcome = ARRESTED
            if outcome == RUNNING:
                level = level + 1 if level + 1 < len(counts) else 0
                left = counts[level]
                for i in range(points if points > dimensions and level == 0 else 0):
                    lag[i] = 0.0
        progress[LEVEL], progress[LEFT], progress[IDLE] = level, left, idle
        progress[APPLIED] += applied
        progress[STEPS] += steps
        return outcome

    return loop
