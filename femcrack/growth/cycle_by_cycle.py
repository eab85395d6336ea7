"""Growth in the order in which the cycles occur. Memory does not depend on their number."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from femcrack.arrays import Floats
from femcrack.errors import AnalysisError
from femcrack.growth import cycle_loop
from femcrack.growth.problem import GROWING, NO_GROWTH, OUT_OF_RANGE, GrowthProblem
from femcrack.growth.stop_search import first_stop, narrowed
from femcrack.growth.windows import NARROWEST, Window, windows_ahead
from femcrack.kmodel.base import SIDES_OF_JUMP
from femcrack.service.history import Responses, SequentialHistory
from femcrack.service.specification import OrderedService, Wheeler

MOST_STEPS = 5e9
MOST_UNCOMPILED_STEPS = 2e6
_WIDEST, _LAST = 0.02, 1e-5  # of the size
_WIDEST_IN_ONE_MIX = 0.005
"""Channels keep one mix through a window, and the error of a retarded life is as its width."""
_MOST_SLOWED = 1e-6
"""Not zero, since a path takes the logarithm."""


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
    history = problem.history
    assert isinstance(history, SequentialHistory)
    with np.errstate(all="ignore"):
        history = history.followed_at(problem.driving(problem.front(start)).k)
    _check_effort(problem, steps_in(problem, expected_cycles))
    counter = _Counter(problem, history)
    trail = [counter.place_at(start[0], history.to_applications(cycles_before))]
    is_mixed = len(history.cyclic) > 1 and _retardation(problem)[0] != cycle_loop.NONE
    most = _WIDEST_IN_ONE_MIX if is_mixed else _WIDEST
    # A slow crack that starts beside its stop could not afford to cross a full window.
    widest = float(np.clip(2 * np.abs(expected_end / start[0] - 1).max(), _LAST, most))
    stop, jumps = int(problem.stop_at(start)[0]), np.append(problem.k_model.jumps, np.inf)
    while stop == GROWING:
        size, heading = trail[-1].size, trail[-1].heading
        before, past = jumps[np.searchsorted(jumps, size[0], "right")] * SIDES_OF_JUMP
        if not (windows := windows_ahead(problem, history, size, widest, heading, before)):
            stop = int(problem.stop_at(size[None] * (1 + 2 * NARROWEST))[0]) or OUT_OF_RANGE
            break
        places = counter.across(windows, trail[-1])
        sizes = np.minimum([place.size for place in places], before)
        count, met = first_stop(problem.stop_at, sizes)
        trail += places[:count]
        if count == len(places):
            widest = min(1.2**count * widest, most)
            stop = NO_GROWTH if trail[-1].is_arrested else GROWING
            if not stop and trail[-1].size[0] > before * SIDES_OF_JUMP[0]:
                trail[-1] = counter.past_jump(trail[-1], before, past)
                stop = int(problem.stop_at(trail[-1].size[None])[0])
        elif widest > _LAST:
            # Growth is uneven within a window, so the cycles to a stop cannot be interpolated
            # across a wide one. Go back, and approach in narrower ones.
            widest /= 8
        else:
            last, stop = _at_the_stop(problem, trail[-1], places[count], met)
            trail.append(last)
    applied = np.array([place.applied for place in trail])
    cycles = np.maximum(history.to_cycles(applied), cycles_before)
    return cycles, np.array([place.size for place in trail]), stop


class _Place(NamedTuple):
    size: Floats
    heading: Floats
    """How each size last grew, as a share of the faster one's growth."""
    applied: float
    memory: tuple[Floats, ...]
    """The loop's place in the spectrum; and each point's overload, zone ahead, and lag."""
    is_arrested: bool = False

    def heading_to(self, size: Floats) -> Floats:
        gone = size / self.size - 1
        return gone / abs(gone).max() if abs(gone).max() > 1e-12 else self.heading


@dataclass(frozen=True, eq=False)
class _Counter:
    """The compiled loop, for one problem."""

    problem: GrowthProblem
    history: SequentialHistory

    def place_at(self, size: Floats, applied: float) -> _Place:
        by_point = np.zeros((3, len(self.problem.k_model.drives)))
        memory = (_progress_at(self.history.slots, applied), *by_point)
        return _Place(size, np.ones(len(size)), applied, memory)

    def across(self, windows: list[Window], place: _Place) -> list[_Place]:
        """Where the crack leaves each, until it arrests or misses the next."""
        places = [self._through(windows[0], place)]
        for window in windows[1:]:
            if places[-1].is_arrested or not window.admits(places[-1].size):
                break
            places.append(self._through(window, places[-1]))
        return places

    def past_jump(self, place: _Place, before: float, past: float) -> _Place:
        """A point with less K has had smaller overloads than the one whose place it takes."""
        problem, size = self.problem, np.maximum(place.size, past)
        was, now = problem.driving(problem.front(np.array([[before], size]))).k_max
        share = np.clip(now / np.where(was > 0, was, np.inf), 0, 1)
        progress, overload, ahead, lag = place.memory
        return place._replace(size=size, memory=(progress, share * overload, share**2 * ahead, lag))

    def _through(self, window: Window, place: _Place) -> _Place:
        problem, drives = self.problem, self.problem.k_model.drives
        grown = place.size - window.origin
        cycles = (*self.history.in_order(window.k_halfway(grown, place.heading)), self._counts)
        # As tuples, the first two tell the compiler how many dimensions there are.
        linear = (window.origin_for_law, tuple(window.width), *window.linear)
        progress, overload, ahead, lag = memory = tuple(each.copy() for each in place.memory)
        k, advance = np.zeros((2, len(drives))), np.zeros(len(drives))
        state = (progress, grown, overload, ahead, k, advance, lag, *np.zeros((2, len(grown))))
        loop, outcome = cycle_loop.loop_for(problem.rate.equation), cycle_loop.RUNNING
        while outcome == cycle_loop.RUNNING:
            _check_effort(problem, progress[cycle_loop.STEPS])
            outcome = loop(cycles, drives, linear, self._law, _retardation(problem), state)
        size, applied = window.origin + grown, progress[cycle_loop.APPLIED]
        return _Place(size, place.heading_to(size), applied, memory, outcome == cycle_loop.ARRESTED)

    @cached_property
    def _counts(self) -> Floats:
        return np.ascontiguousarray(self.history.slots)

    @cached_property
    def _law(self) -> tuple[Any, ...]:
        return _law_of(self.problem)


def advances_at_constant_k(
    problem: GrowthProblem, k: Responses, depths: Floats, repeats: Floats
) -> Floats:
    """(repeats, points): how far each has gone by then, from the start of the service."""
    history, law, retardation = problem.history, _law_of(problem), _retardation(problem)
    assert isinstance(history, SequentialHistory)
    loop = cycle_loop.loop_for(problem.rate.equation, at_constant_k=True)
    counts = np.ascontiguousarray(history.slots)
    found = np.tile(repeats * counts.sum(), (len(depths), 1))
    for point, depth in enumerate(depths.tolist()):
        own = {name: each[point, None] for name, each in k.items()}
        peaks, valleys, (row,) = history.in_order(own)
        drive = np.array([history.scale(own), history.offset(own)])
        loop((peaks[row], valleys[row], counts), drive, depth, law, retardation, found[point])
    return found.T


def mean_slowing(problem: GrowthProblem, k: Responses, depths: Floats) -> Floats:
    """Each point's settled rate over its unretarded one, if its K stayed as it is."""
    if _retardation(problem)[0] == cycle_loop.NONE:
        return np.ones(len(depths))
    assert isinstance(problem.service, OrderedService)
    unretarded = replace(problem, service=replace(problem.service, retardation=None))
    (plain,) = advances_at_constant_k(unretarded, k, depths, np.ones(1))
    first, both = advances_at_constant_k(problem, k, depths, np.array([1.0, 2.0]))
    slowing = np.divide(both - first, plain, out=np.ones(len(plain)), where=plain > 0)
    return np.asarray(np.maximum(slowing, _MOST_SLOWED))


def _law_of(problem: GrowthProblem) -> tuple[Any, ...]:
    constants = problem.rate.constants
    # A tuple stays in registers, but a table needs an array.
    constants = tuple(map(float, constants)) if type(constants) is tuple else constants
    rules = tuple(map(float, problem.rate.rules))
    return rules, constants, float(problem.toughness), problem.has_surface_factor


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


def _at_the_stop(
    problem: GrowthProblem, before: _Place, after: _Place, stop: int
) -> tuple[_Place, int]:
    """The last place between two that comes before any stop; and which that is."""
    grown = after.size - before.size
    part, beyond = narrowed(
        lambda parts: problem.stop_at(before.size + parts[:, None] * grown), 0.0, 1.0, 1e-7
    )
    applied = before.applied + part * (after.applied - before.applied)
    stop = int(problem.stop_at((before.size + (beyond + 1e-6) * grown)[None])[0]) or stop
    return before._replace(size=before.size + part * grown, applied=applied), stop
