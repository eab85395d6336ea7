"""Compiled passes over a long history of several channels. Importing this loads numba.

`factors` is (instants, channels).
"""

import numpy as np

from femcrack.arrays import Floats, Ints
from femcrack.compiling import compiler

_compiled = compiler(error_model="numpy")


@_compiled
def fill_slots(
    factors: Floats,
    weight: Floats,
    mean: float,
    ends: tuple[Ints, Ints],
    rows: tuple[Floats, Floats],
) -> None:
    """Put each cycle's sums at its peak and its valley, less the mean, in the slot of its peak."""
    for peak, valley in zip(ends[0], ends[1]):  # noqa: B905 (numba takes no strict)
        high, low = -mean, -mean
        for channel in range(len(weight)):
            high += factors[peak, channel] * weight[channel]
            low += factors[valley, channel] * weight[channel]
        rows[0][peak], rows[1][peak] = high, low


@_compiled
def pooled(factors: Floats, peaks: Ints, valleys: Ints, pool: Ints, count: int) -> Floats:
    """(peak and valley, pools, channels): the sum of the factors over each pool's cycles."""
    totals = np.zeros((2, count, factors.shape[1]))
    for cycle, own in enumerate(pool):
        for channel in range(factors.shape[1]):
            totals[0, own, channel] += factors[peaks[cycle], channel]
            totals[1, own, channel] += factors[valleys[cycle], channel]
    return totals


@_compiled
def paired_instants(series: Floats, least: float, step: float) -> tuple[Ints, Ints]:
    """As `cycle_instants` of the series in whole steps, less the cycles of one step or under."""
    count, top, highest = len(series), 0, -1.0
    for instant in range(count):
        level = np.rint((series[instant] - least) / step)
        if level > highest:
            top, highest = instant, level
    stack, levels, height = np.empty(count + 1, np.int32), np.empty(count + 1), 0
    valley_of, last, last_level, was_rising = np.full(count, -1, np.int32), top, highest, True
    for offset in range(1, count + 2):
        instant = top + offset - count * (top + offset >= count)
        # One step past the end, a fall makes the last peak a turn.
        level = np.rint((series[instant] - least) / step) if offset <= count else -1.0
        if level == last_level:
            continue
        if (level > last_level) != was_rising:
            while height >= 2:
                first, second = levels[height - 2], levels[height - 1]
                if abs(last_level - second) < abs(second - first):
                    break
                falls = 1 if first > second else 0
                peak, valley = stack[height - 1 - falls], stack[height - 2 + falls]
                valley_of[peak] = valley if series[peak] - series[valley] > step else -1
                height -= 2
            stack[height], levels[height] = last, last_level
            height += 1
        last, last_level, was_rising = instant, level, level > last_level
    peaks = np.flatnonzero(valley_of >= 0).astype(np.int32)
    return peaks, valley_of[peaks]
