"""The steps of the cracks in a plane body."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from femcrack.arrays import Floats
from femcrack.geometry.network import CrackNetwork
from femcrack.growth.problem import GrowthProblem
from femcrack.meshing.lines import network_of
from femcrack.meshing.plane_outline import plane_outline
from femcrack.propagation.mixed_mode import GROWTH, MixedModes, rates_of, with_rows
from femcrack.propagation.step import SPANS, Meeting, PathEnd, Step, lagrange_weights
from femcrack.propagation.stepping import Stepper, missed, problems_for_shape, standing_at
from femcrack.propagation.tips import TipPaths
from femcrack.sif.result import CrackSolution

_FIRST, _LEAST = 0.1, 0.03
"""Steps, over the longest that the cracks' sizes and clearances allow."""
_SHARP_KINK = np.radians(10)
_IN_K, _ALONG, _ACROSS = 0.015, 0.02, 0.006
"""What a prediction may miss: of K; and of a tip's place, over the step. The correction is about
twenty times nearer in K, and five in place."""
_K_LEFT = 0.06
"""The greatest error of a parabola within its last step, over that of going one step past it."""


@dataclass(frozen=True, eq=False)
class TipTrend:
    """K against travel: the polynomial through a few solves."""

    travel: tuple[float, ...]
    values: tuple[Floats, ...]
    slowings: tuple[Floats, ...]
    """At the last two."""

    def then(self, travel: float, values: Floats, slowing: Floats) -> "TipTrend":
        slowings = (self.slowings[-1], slowing)
        return TipTrend((*self.travel[-2:], travel), (*self.values[-2:], values), slowings)

    def rates(self, problem: GrowthProblem, travel: Floats, sizes: Floats) -> Floats:
        """(places, tips)."""
        slowing = np.exp(np.log(self.slowings).mean(axis=0))
        return np.asarray(slowing * rates_of(problem, self.at(travel)[:, GROWTH], sizes))

    def with_next(self, later: "TipTrend") -> "TipTrend":
        """Through one more solve, if `later` goes on from here. That takes out most of the bias."""
        if len(self.travel) < 2 or later.travel[-3:-1] != self.travel[-2:]:
            return self
        travel, values = (*self.travel, later.travel[-1]), (*self.values, later.values[-1])
        return replace(self, travel=travel, values=values)

    def at(self, travel: Floats) -> Floats:
        rows = max(each.shape[1] for each in self.values)
        values = [with_rows(each, rows) for each in self.values]
        return np.tensordot(lagrange_weights(self.travel, travel), values, 1)


TipStep: TypeAlias = Step[TipPaths, TipTrend]


class TipStepper(Stepper[TipPaths, TipTrend]):
    def in_hindsight(self, steps: list[TipStep]) -> list[TipStep]:
        earlier = [replace(a, trend=a.trend.with_next(b.trend)) for a, b in pairwise(steps)]
        return [*earlier, steps[-1]]

    def _first(self) -> TipStep:
        body, crack = self.source.model.body, self.source.model.crack
        state = TipPaths.of(network_of(body, crack), plane_outline(body, crack))
        return self._start(state, state.network, self.source.solution_for(crack), state.size[0])

    def _after(self, step: TipStep, length: float) -> tuple[TipStep | PathEnd[TipPaths], float]:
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
            has_tips = bool(state.live.any()) and not self._is_breached(state.network)
            if at_face or not has_tips:
                return PathEnd("reached_face", state, tuple(meetings), has_fronts=has_tips), length
        if not meetings:
            return self._advanced(step, length)
        solution = self.source.solution_for(state.meshed)
        start = self._start(state, state.meshed, solution, step.travel[-1])
        return replace(start, meetings=tuple(meetings)), np.nan

    def _is_breached(self, network: CrackNetwork) -> bool:
        """A vessel that is slit along its whole length holds nothing."""
        return network.joins_edges and self.source.model.is_vessel(*self.problem.history.loads)

    def _start(
        self, state: TipPaths, solved: CrackNetwork, solution: CrackSolution, travel: float
    ) -> TipStep:
        modes = MixedModes(solution, self.problem, self.settings.rule, state.sizes)
        state, values = self._aimed(state, solved, modes), modes.values * state.live
        ends = standing_at(travel)
        trend = TipTrend((ends[1],), (values,), (modes.slowing,))
        rates = trend.rates(self.problem, ends, state.sizes)
        return Step(ends, (state, state), trend, modes, rates, state.live)

    def _advanced(self, last: TipStep, length: float) -> tuple[TipStep, float]:
        state, trend = last.states[-1], last.onward or last.trend
        shares = self._shares(trend, last.travel[-1:], state)[0]
        longest = self.fineness / (shares / state.longest_advances).max()
        is_first = len(trend.travel) == 1
        has_kinked = self.settings.turn and last.onward is None
        has_kinked &= (abs(last.modes.kink) * shares).max() > _SHARP_KINK
        if is_first:
            length = longest * (_LEAST if has_kinked else _FIRST)
        step, length = self._accepted(last, min(length, longest), _LEAST * longest)
        if is_first and has_kinked:
            # K jumps as the kink forms, and its turn says nothing of the next.
            states = (*step.states[:-1], replace(step.states[-1], turning=0 * shares))
            onward = TipTrend(step.trend.travel[-1:], step.trend.values[-1:], (step.modes.slowing,))
            step = replace(step, states=states, onward=onward)
        return step, length

    def _tried(self, last: TipStep, length: float) -> tuple[TipStep, float]:
        state, trend, start = last.states[-1], last.onward or last.trend, float(last.travel[-1])
        while True:
            travel = start + length * np.linspace(0, 1, SPANS + 1)
            foreseen = self._advances(trend, travel, state)[-1]
            if (over := (foreseen / state.longest_advances).max() / self.fineness) < 1.1:
                break
            length /= over
        placed = state.predicted(foreseen, length)
        solution = self.source.solution_for(placed.meshed)
        modes = MixedModes(solution, self.problem, self.settings.rule, placed.sizes)
        known = trend.then(travel[-1], modes.values * state.live, modes.slowing)
        advances = self._advances(known, travel, state)
        end = state.corrected(advances[-1], length, self._aimed(placed, placed.meshed, modes))
        shares = advances[1:-1] / np.maximum(advances[-1], 1e-300)
        states = (state, *(state.toward(end, share) for share in shares), end)
        sizes = np.array([each.sizes for each in states])
        rates = known.rates(self.problem, travel, sizes)
        miss = missed(self.problem, trend.at(travel[-1:])[0], known.values[-1], sizes=end.sizes)
        along, across = (gap / length for gap in end.offsets(placed))
        order = len(trend.travel)
        in_k = miss / 0.1 if order == 1 else (miss / _IN_K) ** (1 / order)
        excess = max(in_k, np.sqrt(along / _ALONG), np.sqrt(across / _ACROSS), 1e-3) / self.fineness
        k_error = miss * (miss if order == 1 else _K_LEFT)
        return Step(travel, states, known, modes, rates, state.live, k_error), float(excess)

    def _aimed(self, state: TipPaths, solved: CrackNetwork, modes: MixedModes) -> TipPaths:
        return state.aimed(solved, modes.kink) if self.settings.turn else state

    def _advances(self, trend: TipTrend, travel: Floats, state: TipPaths) -> Floats:
        """Of each tip, by each of these places; by Simpson's rule on each span."""
        places = np.linspace(travel[0], travel[-1], 2 * len(travel) - 1)
        shares = self._shares(trend, places, state)
        means = (shares[:-1:2] + 4 * shares[1::2] + shares[2::2]) / 6
        return np.cumsum(np.vstack([0 * means[0], means * np.diff(travel)[:, None]]), axis=0)

    def _shares(self, trend: TipTrend, travel: Floats, state: TipPaths) -> Floats:
        """Each tip's rate over the fastest's. Past the end of the life they stay as they were."""
        for problem in problems_for_shape(self.problem):
            rates = trend.rates(problem, travel, state.sizes)
            fastest = rates.max(axis=1)
            if (is_sound := (fastest > 0) & np.isfinite(fastest))[0]:
                rows = np.maximum.accumulate(np.arange(len(travel)) * is_sound)
                return np.asarray(rates[rows] / fastest[rows, None])
        return np.zeros(rates.shape)
