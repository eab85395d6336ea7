"""The steps of the cracks in a 3D body."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np

from femcrack.arrays import Floats
from femcrack.errors import AnalysisError
from femcrack.geometry.cad import point_text
from femcrack.growth.body_limits import least_tough
from femcrack.growth.problem import GrowthProblem
from femcrack.meshing.flat_cracks import FlatCracks, flat_cracks
from femcrack.meshing.interface import Interface
from femcrack.meshing.limits import interface_of
from femcrack.meshing.regions import FRAIL, LIGAMENT, Region
from femcrack.propagation.free_fronts import FreeFronts
from femcrack.propagation.front_errors import step_errors
from femcrack.propagation.front_motion import SUBSTEPS, Motion, MovingFronts, SolvedFronts
from femcrack.propagation.leaks import is_leaking
from femcrack.propagation.ligaments import met, tears, until_it_tears
from femcrack.propagation.markers import Markers
from femcrack.propagation.mixed_mode import MixedModes
from femcrack.propagation.step import SPANS, Meeting, PathEnd, Step
from femcrack.propagation.stepping import Stepper, standing_at
from femcrack.propagation.turning import bent, facings, foreseen_facing, turns

_SHARP_KINK = np.radians(25)
_FIRST, _PAST_KINK, _LEAST = 0.35, 0.5, 0.15
"""Steps, over the longest that the cracks' sizes and clearances allow."""
_NEAR, _OF_INTERFACE = 0.1, 0.5
"""Over the crack's scale: how near it comes to another material, or a crack across its way."""
_WORTH, _MOST_SLACK = 0.1, 3.0
"""A step with less than this share of the life so far may miss by more, up to so many times."""
_MOST_MEETINGS = 100


@dataclass(frozen=True, eq=False)
class FrontTrend:
    """K at the markers, at the ends of the substeps."""

    travel: Floats
    values: Floats
    solved: tuple[SolvedFronts, ...]
    """The last two."""
    cycles: float
    """Roughly, at its end."""

    def at(self, travel: Floats) -> Floats:
        place = np.interp(travel, self.travel, np.arange(len(self.travel)))
        weights = np.maximum(1 - abs(place[:, None] - np.arange(len(self.travel))), 0)
        return np.tensordot(weights, self.values, 1)


FrontStep: TypeAlias = Step[FreeFronts, FrontTrend]


class FrontStepper(Stepper[FreeFronts, FrontTrend]):
    def with_leak(
        self, steps: list[FrontStep], end: PathEnd[FreeFronts] | None
    ) -> tuple[list[FrontStep], PathEnd[FreeFronts] | None]:
        states = [*(step.states[0] for step in steps), *([end.state] if end else [])]
        first = bisect_left(states, True, key=lambda x: self._leaking(x.cracks.regions) is not None)
        if first == len(states):
            return steps, end

        def with_it(meetings: tuple[Meeting, ...]) -> tuple[Meeting, ...]:
            if meetings:
                return (*meetings, Meeting("leak", meetings[-1].position))
            region = self._leaking(states[first].cracks.regions)
            assert region is not None
            mouth = region.cut.plane.lift(region.mouths[0].mean(keepdims=True))[0]
            return (Meeting("leak", mouth),)

        if end is not None and first == len(steps):
            return steps, replace(end, meetings=with_it(end.meetings))
        leaking = replace(steps[first], meetings=with_it(steps[first].meetings))
        return [*steps[:first], leaking, *steps[first + 1 :]], end

    def _first(self) -> FrontStep:
        cracks = replace(flat_cracks(self.source.model), is_growing=True)
        return self._start(cracks, cracks.sizes[cracks.deepest][0], 0.0, 1.0)

    def _after(
        self, step: FrontStep, length: float
    ) -> tuple[FrontStep | PathEnd[FreeFronts], float]:
        state, meetings = FreeFronts.of(step.states[-1].cracks), list[Meeting]()
        values = state.markers.resampled(step.states[-1].markers, step.trend.values[-1])
        moving = self._moving(state, step.trend.solved)
        shares, torn = moving.pace(values)[0], tears(moving, values)
        cracks, growing = state.cracks, set(state.numbers[(shares > 0) | torn].tolist())
        for _ in range(_MOST_MEETINGS):
            if (outcome := met(cracks, growing, FRAIL if torn.any() else LIGAMENT)) is None:
                break
            cracks, meeting = outcome
            meetings += [meeting] if meeting else []
            growing |= {each.number for each in cracks.origins} if meeting else set()
            if stop := self._stop_at(cracks, meeting):
                has_fronts = self._can_grow(cracks)
                end = PathEnd(stop, FreeFronts.of(cracks), tuple(meetings), has_fronts=has_fronts)
                return end, length
        if cracks is not state.cracks:
            start = self._start(cracks, step.travel[-1], step.trend.cycles, _MOST_SLACK)
            return replace(start, meetings=tuple(meetings)), np.nan
        if not shares.any():
            return PathEnd("no_growth", state), length
        if ((shares > 0) & (self._gaps_to_interface(state) < _NEAR * state.scales)).any():
            return PathEnd("reached_interface", state), length
        if (near := (shares > 0) & (state.gaps_to_crossing_cracks < _NEAR * state.scales)).any():
            raise AnalysisError(
                f"a front nears a crack in another plane at "
                f"{point_text(np.vstack(state.fronts)[near][0])}, and such cracks are not joined"
            )
        longest = self.fineness / (np.minimum(shares, 1) / self._longest_advances(state)).max()
        length = _FIRST * longest if len(step.trend.solved) == 1 else min(length, longest)
        if step.trend.solved[-1].kinks:
            # The surface rounds a kink, and the cells can follow that only well behind the front.
            step, _ = self._accepted(step, _PAST_KINK * longest, _PAST_KINK * longest)
            return step, _FIRST * longest
        return self._accepted(step, length, _LEAST * (1 + self.settings.turn) * longest)

    def _stop_at(self, cracks: FlatCracks, meeting: Meeting | None) -> str | None:
        if cracks.severs_body:
            return "separation"
        if meeting and meeting.name != "link_up" and self.settings.until == "face":
            return meeting.name
        return None if self._can_grow(cracks) else "reached_face"

    def _can_grow(self, cracks: FlatCracks) -> bool:
        """A vessel that is slit along its whole length holds nothing."""
        spent = [region for region in cracks.regions if not region.fronts]
        return len(spent) < len(cracks.regions) and self._leaking(spent) is None

    def _leaking(self, regions: Sequence[Region]) -> Region | None:
        model, loads = self.source.model, self.problem.history.loads
        return next((each for each in regions if is_leaking(model, loads, each)), None)

    def _start(self, cracks: FlatCracks, travel: float, cycles: float, slack: float) -> FrontStep:
        state, ends = FreeFronts.of(cracks), standing_at(travel)
        modes, solved = self._solved(state, ends, slack)
        values, moving = np.array([solved.values] * 2), self._moving(state, [solved])
        trend = FrontTrend(ends, values, (solved,), cycles)
        rates = moving.rates(values, state.sizes)
        return Step(ends, (state, state), trend, modes, rates, moving.judged)

    def _tried(self, last: FrontStep, length: float) -> tuple[FrontStep, float]:
        state, start = FreeFronts.of(last.states[-1].cracks), float(last.travel[-1])
        known, longest = last.trend.solved, self._longest_advances(state)
        moving = self._moving(state, known)
        for _ in range(8):
            foreseen = moving.motion(state.positions, start, length)
            if (over := (foreseen.advance / longest).max() / self.fineness) < 1.04:
                break
            length /= over
        facing = foreseen_facing(state, known, length)
        foreseen, on = self._on_new_surfaces(state, moving, foreseen, known[-1], facing)
        placed = FreeFronts.of(state.moved_to(foreseen.points[-1], on).checked().cracks)
        worth = moving.cycles(foreseen) / max(_WORTH * last.trend.cycles, 1e-30)
        slack = float(np.clip(1 / np.sqrt(max(worth, 1e-30)), 1, _MOST_SLACK))
        modes, solved = self._solved(placed, foreseen.travel, slack)

        first = FreeFronts.of(state.cracks, Markers.of(state.curves, placed.curves))
        moving = replace(self._moving(first, (*known, solved)), planes=placed.planes)
        found = moving.motion(first.positions, start, float(np.ptp(foreseen.travel)))
        facing = first.markers.sampled(solved.curves, solved.facing)
        found, on = self._on_new_surfaces(first, moving, found, known[-1], facing)
        expected = first.markers.resampled(state.markers, foreseen.values[-1])
        turn = (
            first.markers.sampled(solved.curves, turns(placed, solved.facing)) * self.settings.turn
        )
        excess, k_error = step_errors(moving, found, expected, turn, slack)

        found = until_it_tears(first, moving, found, on)
        ends, cycles = (
            slice(None, None, SUBSTEPS // SPANS),
            last.trend.cycles + moving.cycles(found),
        )
        states = (first, *(first.moved_to(points, on) for points in found.points[ends][1:]))
        sizes = np.array([each.sizes for each in (*states[:-1], states[-1].checked())])
        rates = moving.rates(found.values[ends], sizes)
        trend = FrontTrend(found.travel, found.values, (known[-1], solved), cycles)
        step = Step(found.travel[ends], states, trend, modes, rates, moving.judged, k_error)
        return step, excess / self.fineness

    def _on_new_surfaces(
        self,
        state: FreeFronts,
        moving: MovingFronts,
        motion: Motion,
        last: SolvedFronts,
        arriving: Floats,
    ) -> tuple[Motion, FlatCracks]:
        """If the cracks turn, from the last solve's facing to this."""
        if not self.settings.turn:
            return motion, state.cracks
        leaving = state.markers.sampled(last.curves, last.facing)
        on = bent(self.source.model, state, motion.advance, leaving, arriving)
        moving = replace(moving, planes=replace(state, cracks=on).planes)
        return moving.motion(state.positions, motion.travel[0], float(np.ptp(motion.travel))), on

    def _solved(
        self, state: FreeFronts, travel: Floats, slack: float
    ) -> tuple[MixedModes, SolvedFronts]:
        solution = self.source.solution_for(state.cracks.surfaces, 2.0 if slack >= 2 else 1.0)
        modes = MixedModes(solution, self._problem(state.cracks), self.settings.rule, state.sizes)
        unsound = solution.front.surface_zone
        kinks = self.settings.turn and (abs(modes.kink) * modes.growing).max() > _SHARP_KINK
        facing = facings(state, modes.kink, unsound, float(np.ptp(travel)))
        return modes, SolvedFronts(
            float(travel[-1]), state.curves, modes.values, modes.slowing, unsound, facing, kinks
        )

    def _moving(self, state: FreeFronts, solved: Sequence[SolvedFronts]) -> MovingFronts:
        lengths, problem = (state.sizes, state.radii, state.scales), self._problem(state.cracks)
        markers = state.markers
        return MovingFronts(markers, solved, state.planes, problem, *lengths, ~markers.ends)

    def _problem(self, cracks: FlatCracks) -> GrowthProblem:
        return least_tough(self.problem, cracks.kinds, cracks.thickness)

    def _longest_advances(self, state: FreeFronts) -> Floats:
        return np.minimum(state.longest_advances, _OF_INTERFACE * self._gaps_to_interface(state))

    def _gaps_to_interface(self, state: FreeFronts) -> Floats:
        if self._interface is None:
            return np.full(len(state.positions), np.inf)
        return self._interface.gaps(np.vstack(state.fronts))[0]

    @cached_property
    def _interface(self) -> Interface | None:
        return interface_of(self.source.model)
