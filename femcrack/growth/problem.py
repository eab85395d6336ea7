"""A crack in service: how fast it grows at any size, and whether it must stop there."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from femcrack.arrays import Floats, Ints
from femcrack.growth import equations
from femcrack.growth.criteria import Cracks, Criterion, failure_criteria, size_along
from femcrack.growth.law import CrackKind, Law, Rate
from femcrack.growth.limits import Limits
from femcrack.kmodel.base import KModel, by_size
from femcrack.service.front_cycle import FrontCycle
from femcrack.service.history import Responses, SequentialHistory, ServiceHistory, TransientHistory
from femcrack.service.loops import OwnCycle
from femcrack.service.specification import Service

# A stop is an index into `GrowthProblem.stops`, which goes on with the names of the exits.
GROWING, NO_GROWTH, OUT_OF_RANGE, NET_SECTION_YIELD, FRACTURE, FINAL_DEPTH = range(6)
_STOPS = ("growing", "no_growth", "out_of_range", "net_section_yield", "fracture", "final_depth")
_LEVELS_AT_ONCE = 10**6
LARGEST_CRACK = 1e4  # m; ends an extrapolation that nothing else ends


def in_batches(sizes: Floats, levels: int) -> list[Floats]:
    """Small enough for the cycles of each, at so many levels, to fit in memory."""
    return np.array_split(sizes, min(len(sizes), 1 + len(sizes) * levels // _LEVELS_AT_ONCE))


def front_cycle(k_model: KModel, history: ServiceHistory, size: Floats) -> FrontCycle:
    own, load = None, history.cyclic[0]
    if isinstance(history, TransientHistory) and (least := k_model.k_least(load, size)) is not None:
        own = OwnCycle(least, k_model.minor_loops(load, size))
    return FrontCycle(history, {name: k_model.k(name, size) for name in history.loads}, own)


@dataclass(frozen=True, eq=False)
class GrowthProblem:
    """Sizes have the shape (cracks, dimensions).

    Under scatter, the law's constants and the toughness may each be an array of shape
    (samples, 1, 1); `rows` then says which sample each crack is.
    """

    k_model: KModel
    law: Law
    service: Service
    limits: Limits
    history: ServiceHistory
    load_factors: Responses = field(default_factory=dict)
    """For each load that scatters: what multiplies it in each sample."""

    @cached_property
    def rate(self) -> Rate:
        return self.law.prepared(self.limits.material)

    @cached_property
    def crack(self) -> CrackKind:
        return self.limits.crack or ("through" if self.k_model.dimensions == 1 else "surface")

    @cached_property
    def toughness(self) -> Any:
        return self.law.toughness(self.limits.material, self.limits.thickness, self.crack)

    @cached_property
    def criteria(self) -> tuple[Criterion, ...]:
        return failure_criteria(self.limits, self.toughness)

    @cached_property
    def stops(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*_STOPS, *(way_out.stop for way_out in self.limits.exits))))

    @cached_property
    def has_surface_factor(self) -> bool:
        return self.law.surface_factor and self.crack == "surface" and self.k_model.dimensions == 2

    def starting_at(self, start: Floats) -> Self:
        """With its life told in the cycles that this crack, (1, dimensions), sees.

        The first count stands, so that all the lives of one problem are in one measure.
        """
        return self if self.history.is_counted else replace(self, history=self._counted_at(start))

    def as_counted_from(self, start: Floats, cycles: float) -> float:
        """The same span of service, in the cycles that another initial crack would count."""
        told, own = self.history, self._counted_at(start)
        if own is told:
            return cycles
        assert isinstance(told, SequentialHistory)
        assert isinstance(own, SequentialHistory)
        return float(own.to_cycles(np.array(told.to_applications(cycles))))

    def _counted_at(self, start: Floats) -> ServiceHistory:
        with np.errstate(all="ignore"):
            return self.history.counted_at(self.driving(self.front(start)).k)

    def front(self, size: Floats) -> FrontCycle:
        """At the nominal loads."""
        return front_cycle(self.k_model, self.history, size)

    def driving(self, front: FrontCycle) -> FrontCycle:
        return front.at(slice(len(self.k_model.drives)))

    def level_count(self, size: Floats) -> int:
        """How many distinct cycles one repeat has at this crack."""
        with np.errstate(all="ignore"):
            return int(self.driving(self.front(size)).cycles.maximum.shape[-1])

    def cracks(self, size: Floats, rows: Ints | None = None) -> Cracks:
        chosen = slice(None) if rows is None else rows
        factors = {
            name: np.broadcast_to(each[chosen], len(size))
            for name, each in self.load_factors.items()
        }
        return Cracks(size, self.history, self.front, factors)

    def advance(
        self, size: Floats, front: FrontCycle, rate: Rate | None = None, rows: Ints | None = None
    ) -> Floats:
        """The mean advance of each point of `front` in a cycle."""
        return self.advance_at(self.k_model.depth_for_law(size), front, rate, rows)

    def advance_at(
        self, depths: Floats, front: FrontCycle, rate: Rate | None = None, rows: Ints | None = None
    ) -> Floats:
        """The same, given the depth that the law is to take at each point."""
        rate, (k_max, k_min, counts) = rate or self.rate, front.cycles
        if self.has_surface_factor:
            factor = equations.surface_factor(k_max, k_min)
            factor[:, : self.k_model.drives.count(0)] = 1.0
            k_max, k_min = factor * k_max, factor * k_min
        if rows is not None and isinstance(rate.constants, tuple):
            rate = Rate(rate.equation, rate.rules, tuple(_pick(c, rows) for c in rate.constants))
        cycles = (k_max, k_min, depths[..., None], _pick(self.toughness, rows))
        each = rate(*cycles)
        if front.own is not None and len(counts) > 1:
            each[..., 1:] = rate.without_hold()(*cycles)[..., 1:]  # a cycle has one hold
        total = each @ counts if counts.ndim == 1 else np.where(counts, each * counts, 0).sum(-1)
        return np.asarray(total / self.history.cycles_per_repeat)

    def stop_at(self, size: Floats, rows: Ints | None = None) -> Ints:
        """The stop that holds at each size, short of asking whether the crack grows."""
        with np.errstate(all="ignore"):
            return self._judged(size, rows)[0]

    def state(self, size: Floats, rows: Ints | None = None) -> tuple[Floats, Ints]:
        """The growth of each size in a mean cycle, and the stop that holds there, if any.

        Each size grows as fast as the fastest of the points that drive it.
        """
        with np.errstate(all="ignore"):
            growth, (stop, free, cracks) = np.zeros_like(size), self._judged(size, rows)
            if not free.size:
                return growth, stop
            front, rows = self.driving(cracks.front), None if rows is None else rows[free]
            advance = by_size(self.advance(cracks.size, front, rows=rows), self.k_model.drives)
            growth[free] = self.k_model.size_rates(cracks.size, advance)
        ends = np.where((growth[free] > 0).any(axis=1), GROWING, NO_GROWTH)
        ends[np.isinf(advance).any(axis=1)] = FRACTURE
        stop[free] = np.where(stop[free] == GROWING, ends, stop[free])
        return growth, stop

    def _judged(self, size: Floats, rows: Ints | None) -> tuple[Ints, Ints, Cracks]:
        """The stops; and the cracks at which K was needed, with their places."""
        stop, free = np.zeros(len(size), dtype=np.int64), np.arange(len(size))
        cracks, (*without_k, fracture) = self.cracks(size, rows), self._ends

        def meets(end: Criterion) -> Floats:
            capacity = np.ravel(_pick(end.capacity, None if rows is None else rows[free]))
            return np.asarray(end.demand(cracks) >= capacity)

        for end in without_k:
            if (met := meets(end)).any():
                stop[free[met]] = self.stops.index(end.name)
                free, cracks = free[~met], cracks.where(~met)
            if not free.size:
                return stop, free, cracks
        stop[free[meets(fracture)]] = FRACTURE
        stop[free[~np.isfinite(cracks.front.k_max).all(axis=1)]] = OUT_OF_RANGE
        return stop, free, cracks

    @cached_property
    def _ends(self) -> tuple[Criterion, ...]:
        """The failure criteria that apply, and the ends of a life that are no failure."""
        # A closure over self would keep a long history's counts in memory after its run.
        extrapolate, k_model = self.service.extrapolate, self.k_model

        def is_unknown(cracks: Cracks) -> Floats:
            known = cracks.size.max(axis=1) < LARGEST_CRACK
            covered = extrapolate or k_model.covers(cracks.size)
            return np.asarray(~(known & covered))

        *without_k, fracture = self.criteria
        named = Criterion("final_depth", size_along(0), self.service.final_depth or np.inf)
        ends = (named, *without_k, Criterion("out_of_range", is_unknown, 1))
        return (*(end for end in ends if end.is_applied), fracture)


def _pick(value: Any, rows: Ints | None) -> Any:
    return value[rows] if rows is not None and np.ndim(value) == 3 else value
