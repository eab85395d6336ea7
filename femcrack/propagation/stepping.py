"""Step and remesh: predict where the fronts go, solve there, and correct the step by what is found.

The gap between the prediction and the correction is the error estimate that sets the next step.
Progress is measured in travel, the advance of whichever point is fastest.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from femcrack.arrays import Floats
from femcrack.errors import AnalysisError, ClusterFailure, InputError
from femcrack.geometry.cracks import Crack
from femcrack.geometry.network import CrackNetwork
from femcrack.growth.problem import GrowthProblem
from femcrack.propagation.mixed_mode import GROWTH, PEAK, MixedModes, cycle_of, rates_of, with_rows
from femcrack.propagation.scatter_bounds import ANY_METAL
from femcrack.propagation.settings import Propagation
from femcrack.propagation.tips import Meeting, TipPaths
from femcrack.sif.result import CrackSolution

SPANS = 4
"""In each step."""
MOST_STEPS = 500
_FIRST, _LEAST = 0.1, 0.03
"""Steps, over the longest that the cracks' sizes and clearances allow."""
_SHARP_KINK = np.radians(10)
_IN_K, _ALONG, _ACROSS = 0.015, 0.02, 0.006
"""What a prediction may miss: of K; and of a tip's place, over the step. The correction is about
twenty times nearer in K, and five in place."""
_K_LEFT = 0.06
"""The greatest error of a parabola within its last step, over that of going one step past it."""
_REFUSED, _MOST_GROWTH = 1.6, 2.2
_RETRIES = (0.83, 0.6, 0.5, 0.4, 0.3)
"""A step that cannot be solved is tried again, shorter each time by these."""
_NO_TRAVEL = 1e-7


@dataclass(frozen=True, eq=False)
class KTrend:
    """K against travel: the polynomial through a few solved fronts."""

    travel: tuple[float, ...]
    values: tuple[Floats, ...]

    def then(self, travel: float, values: Floats) -> "KTrend":
        return KTrend((*self.travel[-2:], travel), (*self.values[-2:], values))

    def with_next(self, later: "KTrend") -> "KTrend":
        """Through one more front, if `later` goes on from here. That takes out most of the bias."""
        if len(self.travel) < 2 or later.travel[-3:-1] != self.travel[-2:]:
            return self
        return KTrend((*self.travel, later.travel[-1]), (*self.values, later.values[-1]))

    def at(self, travel: Floats) -> Floats:
        """(places, for growth and at the peak, rows, points)."""
        rows, known = max(each.shape[1] for each in self.values), np.array(self.travel)
        weights = [
            np.prod(
                [np.ones(len(travel)), *((travel - t) / (own - t) for t in known if t != own)], 0
            )
            for own in known
        ]
        return np.tensordot(np.transpose(weights), [with_rows(v, rows) for v in self.values], 1)


@dataclass(frozen=True, eq=False)
class Step:
    """From one solved front to the next. The first, and one after each meeting, has no length."""

    travel: Floats
    """The ends of its spans."""
    states: tuple[TipPaths, ...]
    """At `travel`."""
    trend: KTrend
    modes: MixedModes
    """At its end."""
    rates: Floats
    """(ends of spans, points)."""
    k_error: float = 0.0
    """Between the solved fronts, relative."""
    meetings: tuple[Meeting, ...] = ()
    """At its start."""
    onward: KTrend | None = None
    """For the next step, where that is not `trend`."""


@dataclass(frozen=True, eq=False)
class PathEnd:
    """Why no step follows."""

    stop: str
    state: TipPaths
    meetings: tuple[Meeting, ...] = ()
    cause: str = ""


@dataclass(frozen=True, eq=False)
class Stepper:
    solve: Callable[[Crack], CrackSolution]
    problem: GrowthProblem
    """It gives the rates. Its K model is not used."""
    settings: Propagation
    fineness: float
    """Scales every step."""

    def steps(self, state: TipPaths, solution: CrackSolution) -> Iterator[Step | PathEnd]:
        """For as long as they are asked for, whatever the failure criteria say."""
        step, length = self._start(state, state.network, solution, state.network.depth), np.nan
        for _ in range(MOST_STEPS):
            yield step
            try:
                outcome, length = self._after(step, length)
            except ClusterFailure:
                raise
            except (AnalysisError, InputError) as error:
                outcome = PathEnd("out_of_range", step.states[-1], cause=str(error))
            if isinstance(outcome, PathEnd):
                yield outcome
                return
            step = outcome
        cause = f"the path has reached the limit of {MOST_STEPS} steps"
        yield PathEnd("out_of_range", step.states[-1], cause=cause)

    def _after(self, step: Step, length: float) -> tuple[Step | PathEnd, float]:
        state, meetings = step.states[-1], list[Meeting]()
        shares = self._shares(step.trend, step.travel[-1:], state)[0]
        if not shares.any():
            return PathEnd("no_growth", state), length
        growing = {tip for tip, share in zip(state.network.tips, shares, strict=True) if share}
        while met := state.met(np.array([tip in growing for tip in state.network.tips])):
            state, meeting = met
            meetings.append(meeting)
            if state.network.severs_body:
                return PathEnd("separation", state, tuple(meetings)), length
            at_face = meeting.name == "reached_face" and self.settings.until == "face"
            if at_face or not state.live.any():
                return PathEnd("reached_face", state, tuple(meetings)), length
        if not meetings:
            return self._advanced(step, length)
        start = self._start(state, state.meshed, self.solve(state.meshed), step.travel[-1])
        return replace(start, meetings=tuple(meetings)), np.nan

    def _start(
        self, state: TipPaths, solved: CrackNetwork, solution: CrackSolution, travel: float
    ) -> Step:
        modes = MixedModes(solution, self.problem, self.settings.rule, state.sizes)
        state, values = self._aimed(state, solved, modes), modes.values * state.live
        rates = rates_of(self.problem, values[None, GROWTH], state.sizes)
        ends = travel * np.array([1, 1 + _NO_TRAVEL])
        return Step(ends, (state, state), KTrend((ends[1],), (values,)), modes, rates[[0, 0]])

    def _advanced(self, last: Step, length: float) -> tuple[Step, float]:
        """The next step, and the length to try after it."""
        state, trend, retries = last.states[-1], last.onward or last.trend, list(_RETRIES)
        shares = self._shares(trend, last.travel[-1:], state)[0]
        longest = self.fineness / (shares / state.longest_advances).max()
        is_first = len(trend.travel) == 1
        has_kinked = self.settings.turn and last.onward is None
        has_kinked &= (abs(last.modes.kink) * shares).max() > _SHARP_KINK
        if is_first:
            length = longest * (_LEAST if has_kinked else _FIRST)
        length = min(length, longest)
        while True:
            try:
                step, excess = self._tried(last, length)
            except ClusterFailure:
                raise
            except (AnalysisError, InputError):
                if not retries:
                    raise
                length *= retries.pop(0)
                continue
            length = float(step.travel[-1] - step.travel[0])
            if excess < _REFUSED or length < 1.01 * _LEAST * longest:
                break
            length = max(length * max(0.9 / excess, 0.3), _LEAST * longest)
        if is_first and has_kinked:
            # K jumps as the kink forms, and its turn says nothing of the next.
            states = (*step.states[:-1], replace(step.states[-1], turning=0 * shares))
            step = replace(
                step, states=states, onward=KTrend(step.trend.travel[-1:], step.trend.values[-1:])
            )
        return step, max(length * min(0.9 / excess, _MOST_GROWTH), _LEAST * longest)

    def _tried(self, last: Step, length: float) -> tuple[Step, float]:
        """The step, and its length over that at which it would just meet the tolerances."""
        state, trend, start = last.states[-1], last.onward or last.trend, float(last.travel[-1])
        while True:
            travel = start + length * np.linspace(0, 1, SPANS + 1)
            foreseen = self._advances(trend, travel, state)[-1]
            if (over := (foreseen / state.longest_advances).max() / self.fineness) < 1.1:
                break
            length /= over
        placed = state.predicted(foreseen, length)
        solution = self.solve(placed.meshed)
        modes = MixedModes(solution, self.problem, self.settings.rule, placed.sizes)
        known = trend.then(travel[-1], modes.values * state.live)
        advances = self._advances(known, travel, state)
        end = state.corrected(advances[-1], length, self._aimed(placed, placed.meshed, modes))
        shares = advances[1:-1] / np.maximum(advances[-1], 1e-300)
        states = (state, *(state.toward(end, share) for share in shares), end)
        sizes = np.array([each.sizes for each in states])
        rates = rates_of(self.problem, known.at(travel)[:, GROWTH], sizes)
        missed = self._missed(trend.at(travel[-1:])[0], known.values[-1], end.sizes)
        along, across = (gap / length for gap in end.offsets(placed))
        order = len(trend.travel)
        in_k = missed / 0.1 if order == 1 else (missed / _IN_K) ** (1 / order)
        excess = max(in_k, np.sqrt(along / _ALONG), np.sqrt(across / _ACROSS), 1e-3) / self.fineness
        k_error = missed * (missed if order == 1 else _K_LEFT)
        return Step(travel, states, known, modes, rates, k_error), float(excess)

    def _aimed(self, state: TipPaths, solved: CrackNetwork, modes: MixedModes) -> TipPaths:
        return state.aimed(solved, modes.kink) if self.settings.turn else state

    def _missed(self, foreseen: Floats, found: Floats, sizes: Floats) -> float:
        """Of the range and of the peak; near a threshold it counts for more, as the rate does."""
        rows = max(foreseen.shape[1], found.shape[1])
        both = np.array([with_rows(foreseen, rows), with_rows(found, rows)])
        growth, peak = (cycle_of(self.problem.history, both[:, each]) for each in (GROWTH, PEAK))
        measures = (growth.k_max - growth.k_min, peak.k_max)
        scale = 0.01 * max(abs(each).max() for each in measures) + 1e-30
        missed = max(
            abs(np.diff(each, axis=0)).max() / max(abs(each).max(), scale) for each in measures
        )
        rates = rates_of(self.problem, both[:, GROWTH], sizes).max(axis=1)
        is_sound = np.isfinite(rates).all() and rates.all()
        of_rate = abs(np.log(rates[0] / rates[1])) / 4 if is_sound else 0.0
        return float(np.clip(of_rate, missed, 10 * missed))

    def _advances(self, trend: KTrend, travel: Floats, state: TipPaths) -> Floats:
        """Of each point, by each of these places; by Simpson's rule on each span."""
        places = np.linspace(travel[0], travel[-1], 2 * len(travel) - 1)
        shares = self._shares(trend, places, state)
        means = (shares[:-1:2] + 4 * shares[1::2] + shares[2::2]) / 6
        return np.cumsum(np.vstack([0 * means[0], means * np.diff(travel)[:, None]]), axis=0)

    def _shares(self, trend: KTrend, travel: Floats, state: TipPaths) -> Floats:
        """Each point's rate over the fastest's. Past the end of the life they stay as they were.

        A path that starts past it is for Monte Carlo samples, and follows a plain law.
        """
        values = trend.at(travel)[:, GROWTH]
        for problem in (self.problem, self._plain):
            rates = rates_of(problem, values, state.sizes)
            fastest = rates.max(axis=1)
            if (is_sound := (fastest > 0) & np.isfinite(fastest))[0]:
                rows = np.maximum.accumulate(np.arange(len(travel)) * is_sound)
                return np.asarray(rates[rows] / fastest[rows, None])
        return np.zeros(rates.shape)

    @cached_property
    def _plain(self) -> GrowthProblem:
        return replace(self.problem, law=ANY_METAL)
