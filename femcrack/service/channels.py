"""A history in which each load follows its own column."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from femcrack.arrays import Floats
from femcrack.service.channel_count import ChannelCount, counted_instants
from femcrack.service.history import (
    CountedCycles,
    OrderedCycles,
    Responses,
    SequentialHistory,
    ServiceHistory,
    held,
)
from femcrack.service.loops import OwnCycle

_DIRECTIONS = 72
_NO_CYCLE = -1e30
"""As a peak and a valley, it shuts the crack."""


@dataclass(frozen=True, eq=False)
class ChannelHistory(SequentialHistory):
    """Each point of a front has its own cycles. A slot is an instant, with the peak that it holds.

    A life is told in the cycles of one point of the initial crack: see `counted_at`.
    """

    count: ChannelCount
    clock: Floats | None = None
    """The cycles that have peaked before each instant, and by the end."""

    @property
    def cycles_per_repeat(self) -> float:
        assert self.clock is not None
        return float(self.clock[-1])

    @property
    def is_counted(self) -> bool:
        return self.clock is not None

    @cached_property
    def slots(self) -> Floats:
        return np.ones(len(self.count.factors))

    def counted_at(self, responses: Responses) -> Self:
        """By the point whose sum varies most."""
        weights = np.nan_to_num(self._weights(responses))
        series = self.count.series(weights[self.count.magnitude(weights).argmax()])
        peaks = counted_instants(series)[0]
        ticks = np.bincount(peaks if len(peaks) else [0], minlength=len(series))
        return replace(self, clock=np.append(0.0, np.cumsum(ticks)))

    def extremes(self, responses: Responses, own: OwnCycle | None = None) -> tuple[Floats, Floats]:
        weights, steady = self._weights(responses), self.steady_sum(responses)
        maximum, minimum = self.count.maximum(weights), -self.count.maximum(-weights)
        return steady + maximum.reshape(steady.shape), steady + minimum.reshape(steady.shape)

    def cycles(self, responses: Responses, own: OwnCycle | None = None) -> CountedCycles:
        steady = self.steady_sum(responses)[..., None]
        first, second, counts = (
            each.reshape(*steady.shape[:-1], -1)
            for each in self.count.cycles(self._weights(responses))
        )
        # The levels that only pad a point's list are given its first cycle, and no count.
        first, second = (np.where(counts > 0, each, each[..., :1]) for each in (first, second))
        return CountedCycles(
            np.maximum(first, second) + steady, np.minimum(first, second) + steady, counts
        )

    def scale(self, responses: Responses) -> Floats:
        shape = np.shape(responses[self.cyclic[0]])
        return np.maximum(self.count.magnitude(self._weights(responses)), 1e-9).reshape(shape)

    def offset(self, responses: Responses) -> Floats:
        """With the channels' means, whose sum does not change with the crack as `scale` does."""
        steady = self.steady_sum(responses)
        means: Floats = self._weights(responses) @ self.count.mean
        return steady + means.reshape(steady.shape)

    def in_order(self, responses: Responses) -> OrderedCycles:
        weights = self._weights(responses) / self.scale(responses)[:, None]
        # The two ends of a symmetric front share a row.
        alike = (weights / np.maximum(abs(weights).max(axis=0), 1e-300)).round(12)
        _, firsts, rows = np.unique(alike, return_index=True, return_inverse=True, axis=0)
        peaks, valleys = (np.full((len(firsts), len(self.slots)), _NO_CYCLE) for _ in range(2))
        for row, point in enumerate(firsts):
            self.count.fill_slots(weights[point], peaks[row], valleys[row])
        return OrderedCycles(peaks, valleys, rows.ravel())

    def to_cycles(self, applications: Floats) -> Floats:
        assert self.clock is not None
        repeats, instant = np.divmod(applications, len(self.slots))
        within = np.interp(instant, np.arange(len(self.clock)), self.clock)
        return np.asarray(repeats * self.cycles_per_repeat + within)

    def to_applications(self, cycles: float) -> float:
        assert self.clock is not None
        repeats, rest = divmod(cycles, self.cycles_per_repeat)
        instant = int(np.searchsorted(self.clock, rest, side="right")) - 1
        return repeats * len(self.slots) + instant + rest % 1 if cycles else 0.0

    def only(self, loads: Iterable[str]) -> ServiceHistory:
        names = tuple(dict.fromkeys(loads))
        cyclic = tuple(name for name in self.cyclic if name in names)
        steady = tuple(name for name in names if name not in cyclic)
        if not cyclic:
            return held(names)
        factors = self.count.factors[:, [self.cyclic.index(name) for name in cyclic]]
        return following(cyclic, factors, steady)

    def _weights(self, responses: Responses) -> Floats:
        return np.column_stack([np.ravel(responses[name]) for name in self.cyclic])

    def _extreme_cyclic_factors(self) -> Floats:
        return self._outermost

    @cached_property
    def _outermost(self) -> Floats:
        return self.count.outermost(_DIRECTIONS)


def following(loads: tuple[str, ...], factors: Floats, steady: tuple[str, ...]) -> ChannelHistory:
    """`factors` is (instants, loads)."""
    return ChannelHistory(loads, ChannelCount(factors), steady=steady)
