"""A life counted out one cycle after another. It shares no code with femcrack's growth."""

from dataclasses import replace
from functools import lru_cache
from itertools import cycle
from typing import NamedTuple

import numpy as np

from drawn_cases.front import front_of
from drawn_cases.laws import Overload, at_the_surface, rate_law

_WINDOW = 0.015
"""K is taken as linear in a and c while neither changes by more than this."""
_STEP = 3e-4
"""A cycle that adds more of the size is applied in parts, since da/dN is a derivative. Retardation
is defined by whole cycles, and keeps them."""
_LONGEST_WHOLE = 0.1
"""Of the size. Near a law's asymptote one cycle would add any length, so it is split even then."""
_PATIENCE, _CREEP = 30_000, 2e-4
"""Past so many cycles, one repeat stands for as many as move the crack by this share."""


class Counted(NamedTuple):
    cycles: float | None
    stop: str
    size: tuple


def rainflow(values):
    """{instant of a peak: instant of its valley}, of a history whose end joins its start."""
    moves = [i for i in range(len(values)) if values[i] != values[i - 1]]
    turns = [
        i
        for i, after in zip(moves, moves[1:] + moves[:1], strict=True)
        if (values[i] > values[i - 1]) != (values[after] > values[i])
    ]
    top = max(range(len(turns)), key=lambda place: values[turns[place]], default=0)
    valleys, stack = {}, []
    for newest in turns[top:] + turns[: top + 1]:
        while len(stack) > 1:
            first, second = stack[-2:]
            if abs(values[newest] - values[second]) < abs(values[second] - values[first]):
                break
            peak, valley = (first, second) if values[first] > values[second] else (second, first)
            valleys[peak] = valley
            del stack[-2:]
        stack.append(newest)
    return valleys


class Loading:
    """A repeat is a row of slots: blocks, or instants. Each holds a cycle at a point, or none."""

    def __init__(self, front):
        case, self.front = front.case, front
        self.counts = case.counts or (1,) * front.factors.shape[1]
        self._cyclic = [list(case.loads).index(name) for name in case.factors]
        self._counted = lru_cache(8)(self._count)
        law = rate_law(case)
        has_factor = case.law.get("surface_factor") and case.crack["is"] == "SurfaceCrack"
        self.laws = [law, at_the_surface(law) if has_factor else law]
        # A life is told in the cycles of the driving point whose K varies most at the start.
        k = front.k(front.start[None])[:, 0, : front.drivers[-1][-1] + 1]
        clock = k[:, (k.T @ front.factors).std(axis=1).argmax()]
        self.ticks = [float(pair is not None) for pair in self.pairs(clock)]
        self.per_repeat = float(np.dot(self.ticks, self.counts))

    def pairs(self, k):
        """For K by load at one point: the instants of each slot's peak and valley."""
        cyclic = k[self._cyclic]
        return self._counted(tuple(cyclic / (abs(cyclic).max() or 1)))

    def _count(self, weights):
        series = (self.front.factors[self._cyclic].T * weights).sum(axis=1).tolist()
        if self.front.case.counts:
            firsts = range(0, len(series), 2)
            return [(i, i + 1) if series[i] > series[i + 1] else (i + 1, i) for i in firsts]
        valleys = rainflow(series)
        return [(i, valleys[i]) if i in valleys else None for i in range(len(series))]

    def advance(self, axis, k, a):
        """In one repeat, at one size and without retardation."""
        series, law = (k @ self.front.factors).tolist(), self.laws[axis]
        slots = zip(self.pairs(k), self.counts, strict=True)
        return sum(n * law(series[pair[0]], series[pair[1]], a) for pair, n in slots if pair)

    def window(self, size, width):
        """For each size's driving points: their cycles, and K, dK/da and dK/dc at each instant."""
        nudged = size * (1 + width * np.array([[0, 0], [1, 0], [0, 1]]))
        if len(self.front.drivers) == 1:
            nudged[1:] = size * (1 + width), size
        k = self.front.k(nudged)

        def at(point):
            series = k[:, :, point].T @ self.front.factors
            series[1:] = (series[1:] - series[0]) / (width * size[:, None])
            return (self.pairs(k[:, 0, point]), *series.tolist())

        return [[at(point) for point in points] for points in self.front.drivers]


def life(case, front=None, fineness=1):
    """`fineness` divides the window and the steps."""
    loading = Loading(front or front_of(case))
    slots = (slot for slot, n in cycle(enumerate(loading.counts)) for _ in range(n))
    found = _grow(loading, slots, 0.0, fineness)
    onward = through_crack(case, found.size) if found.stop == "breakthrough" else None
    if onward is None:
        return found
    # The history goes on from where it was, and is told in the same cycles.
    through = Loading(front_of(onward))
    through.ticks, through.per_repeat = loading.ticks, loading.per_repeat
    order = [slot for slot, n in enumerate(loading.counts) for _ in range(n)]
    clock = np.cumsum([loading.ticks[slot] for slot in order])
    at = int(np.searchsorted(clock, found.cycles % loading.per_repeat, side="right"))
    last = _grow(through, cycle(order[at:] + order[:at]), found.cycles, fineness)
    return last._replace(size=(found.size[0], last.size[0]))


def through_crack(case, size):
    """What a surface crack becomes in a plate in plain tension."""
    pulled = all(load.kind == "Tension" for load in case.loads.values())
    if case.body["is"] == "Plate" and pulled and (case.source, case.shape) == ("handbook", "free"):
        return replace(case, crack={"is": "CentreCrack", "half_length": float(size[1])})
    return None


def _grow(loading, slots, cycles, fineness):
    """Within a repeat, a size stands where the foremost of its driving points has got to."""
    front, ticks = loading.front, loading.ticks
    width, longest, creep = _WINDOW / fineness, _STEP / fineness, _CREEP / fineness
    is_retarded = front.case.retardation
    laws = [
        [Overload(front.case, law) if is_retarded else law for _ in points]
        for law, points in zip(loading.laws, front.drivers, strict=False)
    ]
    behind = [[0.0] * len(points) for points in front.drivers]
    a, c = front.start.tolist()
    trail, applications = [(cycles, a, c)], sum(loading.counts)
    repeat_began, left = (a, c), applications
    # After breakthrough, part of a cycle has been applied already.
    slot, rest = next(slots), 1 - cycles % 1
    while not front.stops(np.array([[a, c]]))[0]:
        window, trail, a0, c0 = loading.window(np.array([a, c]), width), trail[-1:], a, c
        while abs(a - a0) < width * a0 and abs(c - c0) < width * c0:
            if not rest:
                slot, rest = next(slots), 1.0
            steps, part = front.size_steps((a, c)), rest
            rates = [
                [_rate(*each, slot, a, a - a0, c - c0) for each in zip(*axis, strict=True)]
                for axis in zip(window, laws, strict=True)
            ]
            da, dc = _size_change(map(max, rates), steps)
            share = max(da / a, abs(dc) / c, 1e-300)
            part = min(rest, (_LONGEST_WHOLE if is_retarded else longest) / share)
            leads = [_lead(*axis, part) for axis in zip(rates, behind, strict=True)]
            for own, lead in zip(laws, leads, strict=True) if is_retarded else ():
                for zone in own:
                    zone.ahead -= lead
            da, dc = _size_change(leads, steps)
            a, c, cycles = a + da, c + dc, cycles + part * ticks[slot]
            rest -= part
            left -= not rest
            trail.append((cycles, a, c))
            if not left:
                moved = a - repeat_began[0], c - repeat_began[1]
                share = max(abs(moved[0]) / a, abs(moved[1]) / c)
                if share < 1e-15:
                    if not front.stops(np.array([[a, c]]))[0]:
                        return Counted(None, "no_growth", (a, c))
                    break
                if cycles > _PATIENCE and (more := int(creep / share)):
                    a, c = a + more * moved[0], c + more * moved[1]
                    cycles += more * loading.per_repeat
                    trail.append((cycles, a, c))
                repeat_began, left = (a, c), applications
                behind = [[0.0] * len(points) for points in front.drivers]
    return _first_stop(front, np.array(trail))


def _rate(point, law, slot, a, da, dc):
    pairs, k, by_a, by_c = point
    if not pairs[slot]:
        return 0.0
    high, low = pairs[slot]
    k_max = k[high] + by_a[high] * da + by_c[high] * dc
    return law(k_max, k[low] + by_a[low] * da + by_c[low] * dc, a)


def _lead(rates, behind, part):
    """How far the foremost point gets. Updates how far each is behind it."""
    if len(rates) == 1:
        return part * rates[0]
    reached = [part * rate - lag for rate, lag in zip(rates, behind, strict=True)]
    lead = max(0.0, *reached)
    behind[:] = [lead - each for each in reached]
    return lead


def _size_change(advances, steps):
    da = dc = 0.0
    for advance, (to_a, to_c) in zip(advances, steps, strict=True):
        da, dc = da + advance * to_a, dc + advance * to_c
    return da, dc


def _first_stop(front, trail):
    """Of rows (cycles, a, c), of which the last has stopped. Growth is even within a cycle."""
    while len(trail) > 1:
        rows = np.unique(np.linspace(0, len(trail) - 1, 32).astype(int))
        first = (front.stops(trail[rows, 1:]) != "").argmax()
        trail = trail[rows[first - 1] : rows[first] + 1]
        if len(trail) == 2:
            is_close = np.allclose(trail[0, 1:], trail[1, 1:], rtol=1e-7, atol=0)
            trail = trail[1:] if is_close else np.linspace(*trail, 32)
    cycles, *size = trail[0].tolist()
    return Counted(cycles, str(front.stops(trail[:, 1:])[0]), tuple(size))
