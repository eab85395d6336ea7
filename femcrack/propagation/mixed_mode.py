"""From three modes by load to one signed K by load, which the front cycle can count.

The equivalent K is linear in the modes once their mix is chosen. For growth, that is the mix at
which the crack grows fastest (Hourlier and Pineau 1982). For fracture, it is that of the worst
instant. Under proportional loads the two are one.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from femcrack.arrays import Floats, Mask
from femcrack.growth.cycle_by_cycle import mean_slowing
from femcrack.growth.kinking import Rule, equivalent_k, kink_angle, mode_weights, opened
from femcrack.growth.problem import GrowthProblem
from femcrack.service.front_cycle import FrontCycle
from femcrack.service.history import ServiceHistory, TransientHistory
from femcrack.service.loops import OwnCycle, minor_loops
from femcrack.sif.result import CrackSolution

GROWTH, PEAK = 0, 1
_BLENDS = np.linspace(0, 1, 7)
_ALIKE = np.radians(0.3)
_NOTABLE = 0.3
"""Of the greatest equivalent K. An instant with less has no say in where the crack goes."""


def cycle_of(history: ServiceHistory, rows: Floats) -> FrontCycle:
    """`rows` is (..., rows, points), laid out as in `PathK`."""
    count, own = len(history.loads), None
    if rows.shape[-2] > count:
        loops = rows[..., count + 1 :, :].swapaxes(-1, -2)
        loops = loops.reshape(*loops.shape[:-1], loops.shape[-1] // 2, 2)
        own = OwnCycle(rows[..., count, :], loops if loops.size else None)
    return FrontCycle(history, {name: rows[..., n, :] for n, name in enumerate(history.loads)}, own)


def with_rows(values: Floats, count: int) -> Floats:
    """With loops of no range added, up to so many rows."""
    widths = [(0, 0)] * (values.ndim - 2) + [(0, count - values.shape[-2]), (0, 0)]
    return np.pad(values, widths)


def rates_of(problem: GrowthProblem, rows: Floats, depths: Floats) -> Floats:
    """From (places, rows, points) to each point's advance in a mean cycle; infinite at fracture."""
    with np.errstate(all="ignore"):
        rates = problem.advance_at(depths, cycle_of(problem.history, rows))
    return np.nan_to_num(rates, nan=np.inf, posinf=np.inf)


@dataclass(frozen=True, eq=False)
class MixedModes:
    """One solved front in one service."""

    solution: CrackSolution
    problem: GrowthProblem
    rule: Rule
    depths: Floats
    """Of the crack that each point is on."""

    @cached_property
    def values(self) -> Floats:
        """(for growth and at the peak, rows, points)."""
        at_peak = mode_weights(opened(self._peak), self.rule)
        at_peak[0] *= (self._peak[0] >= 0) | (self._instants[0].max(axis=0) <= 0)
        both = self._rows(mode_weights(self._mix, self.rule)), self._rows(at_peak)
        return np.array([with_rows(each, max(map(len, both))) for each in both])

    @cached_property
    def slowing(self) -> Floats:
        """By retardation, at each point. An overload of one may be none of another."""
        k = cycle_of(self.problem.history, self.values[GROWTH]).k
        return mean_slowing(self.problem, k, self.depths)

    @property
    def kink(self) -> Floats:
        return kink_angle(self._mix, self.rule)

    @property
    def growing(self) -> Mask:
        """The points that grow at a twentieth of the fastest's rate or more, where K is sound."""
        rates = rates_of(self.problem, self.values[None, GROWTH], self.depths)[0]
        rates = np.where(self.solution.front.surface_zone, 0, rates * self.slowing)
        return np.asarray((rates > 0) & (rates >= 0.05 * rates.max()))

    @property
    def tearing(self) -> Floats:
        """K_III over the equivalent K, in the mix that drives growth."""
        return np.asarray(abs(self._mix[2]) / equivalent_k(self._mix, self.rule))

    @property
    def swing(self) -> Floats:
        """How far the kink angle varies among the notable instants at which the crack is open."""
        states = self._instants
        notable = (states[0] > 0) & (self._driving > _NOTABLE * self._driving.max())
        angles = kink_angle(opened(states), self.rule)
        highest = np.where(notable, angles, -np.pi).max(axis=0)
        return np.asarray(np.maximum(highest - np.where(notable, angles, np.pi).min(axis=0), 0))

    @property
    def slides_while_shut(self) -> bool:
        """Whether faces that are pressed together slide by more than the open crack is driven."""
        states, front = self._instants, cycle_of(self.problem.history, self.values[GROWTH])
        sliding = np.where(states[0] < 0, np.hypot(*states[1:]), 0).max()
        return bool(sliding > max(front.k_max.max(), 0.01 * abs(states[0]).max()))

    @cached_property
    def _by_load(self) -> Floats:
        """(modes, loads, points)."""
        loads = [self.solution.loads[name] for name in self.problem.history.loads]
        return np.array([[each.k1, each.k2, each.k3] for each in loads]).swapaxes(0, 1)

    @cached_property
    def _in_time(self) -> Floats | None:
        """(modes, instants, points), of the load that cycles, if it varies in time."""
        history = self.problem.history
        own = self.solution.loads[history.cyclic[0]].history
        if own is None or not isinstance(history, TransientHistory):
            return None
        assert own.shear is not None
        return np.concatenate([own.k1[None], own.shear])

    @cached_property
    def _instants(self) -> Floats:
        """(modes, instants, points), of the whole service."""
        if self._in_time is None:
            return np.asarray(self.problem.history.extreme_factors() @ self._by_load)
        return np.asarray(self._in_time + self._by_load[:, 1:].sum(axis=1, keepdims=True))

    @cached_property
    def _driving(self) -> Floats:
        return equivalent_k(opened(self._instants), self.rule)

    @cached_property
    def _peak(self) -> Floats:
        return self._at(self._driving)

    def _at(self, scores: Floats) -> Floats:
        """(modes, points): each point's modes at its instant of the highest score."""
        return self._instants[:, scores.argmax(axis=0), np.arange(scores.shape[1])]

    @cached_property
    def _widest(self) -> Floats:
        """The change of the modes between the two instants that lie furthest apart."""
        ends = [self._peak]
        for _ in range(2):
            change = abs(self._instants - ends[-1][:, None])
            ends.append(self._at(equivalent_k(change, self.rule)))
        change = ends[-1] - ends[-2]
        return np.asarray(change * np.where((change * opened(self._peak)).sum(axis=0) < 0, -1, 1))

    @cached_property
    def _mix(self) -> Floats:
        peak, widest = (_unit(opened(each)) for each in (self._peak, self._widest))
        if abs(widest - peak).max() < _ALIKE:
            return peak
        mixes = [_unit(peak + blend * (widest - peak)) for blend in _BLENDS]
        each_rows = [self._rows(mode_weights(mix, self.rule)) for mix in mixes]
        rows = np.array([with_rows(each, max(map(len, each_rows))) for each in each_rows])
        scores = np.minimum(rates_of(self.problem, rows, self.depths), 1e30)
        front = cycle_of(self.problem.history, rows)
        k_max, k_min = np.maximum(front.k_max, 0), np.maximum(front.k_min, 0)
        scores = np.where(scores.any(axis=0), scores, k_max * (k_max - k_min))
        return _unit(peak + _at_summit(scores) * (widest - peak))

    def _rows(self, weights: Floats) -> Floats:
        rows = (weights[:, None] * self._by_load).sum(axis=0)
        if self._in_time is None:
            return np.asarray(rows)
        series = (weights[:, None] * self._in_time).sum(axis=0)
        loops = minor_loops(series).reshape(series.shape[1], -1).T
        return np.vstack([series.max(axis=0), rows[1:], series.min(axis=0), loops])


def _unit(modes: Floats) -> Floats:
    """With no K at all, it is mode I."""
    size = np.linalg.norm(modes, axis=0)
    return np.where(size > 0, modes / np.maximum(size, 1e-300), [[1.0], [0.0], [0.0]])


def _at_summit(scores: Floats) -> Floats:
    """The blend of each point's highest score; by a parabola, so that it moves smoothly."""
    best = scores.argmax(axis=0)
    middle = best.clip(1, len(scores) - 2)
    before, here, after = (scores[middle + n, np.arange(len(best))] for n in (-1, 0, 1))
    bend = before - 2 * here + after
    summit = middle + (before - after) / np.where(bend < 0, 2 * bend, -np.inf)
    return np.asarray(
        np.where(bend < 0, summit.clip(best - 0.5, best + 0.5), best) * _BLENDS[1]
    ).clip(0, 1)
