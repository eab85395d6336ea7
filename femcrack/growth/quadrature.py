"""The life of one crack of one size, whose path is known: the integral of dN/d(ln a).

It asks for the rate at many sizes at once, which costs little more than asking at one.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from femcrack.arrays import Floats, Ints, Mask
from femcrack.growth.problem import GROWING
from femcrack.growth.stop_search import AT_ONCE, first_stop, narrowed

Probe: TypeAlias = Callable[[Floats], tuple[Floats, Ints]]
"""From ln(a / a0) to dN/d(ln a), and the stop that holds there."""
_LEAST_PANELS, _NARROWEST = 8, 1e-14
_QUARTERS = np.linspace(0, 1, 5)
_BOOLE = np.array([7, 32, 12, 32, 7]) / 90
_FIRST_HALF = np.array([29, 124, 24, 4, -1]) / 360
_SIMPSON_GAP = np.array([1, -4, 6, -4, 1]) / 12
"""Between Simpson's rule on a whole panel and on its two halves."""


def integrate_in_depth(
    probe: Probe, tolerance: float, longest_step: float, stop_within: float
) -> tuple[Floats, Floats, int]:
    """ln(a / a0) and the cycles along the way, and the stop. Nothing beyond that enters them."""

    def stops_at(places: Floats) -> Ints:
        return probe(places)[1]

    places = longest_step * np.arange(AT_ONCE)
    while not (seen := first_stop(stops_at, places))[1]:
        places = places + longest_step * AT_ONCE
    stopped, stop = float(places[seen[0]]), seen[1]
    while stopped > 0:
        end, stopped = narrowed(stops_at, max(stopped - longest_step, 0), stopped, stop_within)
        # Of two stops that all but coincide, the order of the criteria names one.
        just_past = stops_at(stopped + np.array([4 * stop_within, 0]))
        stop = int(just_past[0] or just_past[1] or stop)
        if not end:
            break
        count = max(int(np.ceil(end / longest_step)), _LEAST_PANELS)
        found = _refined(probe, np.linspace(0, end, count + 1), tolerance)
        if not isinstance(found, float):
            return *found, stop
        stopped = found
    return np.zeros(1), np.zeros(1), stop


def _refined(probe: Probe, edges: Floats, tolerance: float) -> tuple[Floats, Floats] | float:
    """Halves each panel until it is accurate. Or gives the place of a stop between two scans."""
    places = edges[:-1, None] * (1 - _QUARTERS) + edges[1:, None] * _QUARTERS
    paces, is_new = np.zeros_like(places), np.ones(places.shape, bool)
    while is_new.any():
        asked, index = np.unique(places[is_new], return_inverse=True)
        found, stops = probe(asked)
        if stops.any():
            return float(asked[stops != GROWING][0])
        paces[is_new], widths = found[index], places[:, -1] - places[:, 0]
        cycles = np.cumsum(widths * (paces @ _BOOLE))
        is_split = (widths * abs(paces @ _SIMPSON_GAP) > tolerance * cycles) & (widths > _NARROWEST)
        places, paces = _halved(places, is_split), _halved(paces, is_split)
        is_new = np.repeat(is_split, 1 + is_split)[:, None] & [False, True, False, True, False]
    before = np.append(0, cycles[:-1])
    halfway = np.clip(before + widths * (paces @ _FIRST_HALF), before, cycles)
    return np.append(0, places[:, [2, 4]]), np.append(0, np.column_stack([halfway, cycles]))


def _halved(values: Floats, is_split: Mask) -> Floats:
    """Some rows of five become two, with the means of their neighbours between the old values."""
    nine = np.repeat(values, 2, axis=1)[:, :-1]
    nine[:, 1::2] = (values[:, 1:] + values[:, :-1]) / 2
    pairs = np.stack([np.where(is_split[:, None], nine[:, :5], values), nine[:, 4:]], axis=1)
    return np.asarray(pairs[np.column_stack([np.ones_like(is_split), is_split])])
