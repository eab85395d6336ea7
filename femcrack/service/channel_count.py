"""The extremes and the rainflow cycles of any weighted sum of some channels.

Which instants pair into cycles depends only on the direction of the weights. So the history is
counted once for each cell of a grid of directions, and the sum is then taken at those instants
with the true weights. The error in damage is of second order in the cell's width: about 0.1 %
for a history of over 50,000 instants, and a hundredth of that for a shorter one.
"""

from collections.abc import Callable, Iterator
from typing import Generic, TypeVar

import numpy as np

from femcrack.arrays import Floats, Ints
from femcrack.service.load_block import pool_of
from femcrack.service.rainflow import cycle_instants

Cell = tuple[int, ...]
_Found = TypeVar("_Found")
_LONG = 50_000
_COUNT_CELL = {False: 0.002, True: 0.02}
"""In radians, for a short history and for a long one."""
_EXTREME_CELL = 0.05
_OUTER_SHARE = 0.05
"""Of the instants: those furthest from the mean, among which a maximum is sought first."""
_FEW_INSTANTS = 1000
_MOST_LEVELS = 2000
_RANGE_BIN, _MEAN_BINS = 0.02, 64
_KEPT_WHOLE = 16
_KEPT_INSTANTS = 300_000_000
"""Over all the counts that are remembered: about 0.8 GB."""
_ROUNDING = 1e-9


class _ByCell(Generic[_Found]):
    """The latest results. An `lru_cache` of a method would keep its owner alive after a run."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._kept: dict[Cell, _Found] = {}

    def get(self, cell: Cell, find: Callable[[Cell], _Found]) -> _Found:
        self._kept[cell] = self._kept.pop(cell) if cell in self._kept else find(cell)
        if len(self._kept) > self._most:
            del self._kept[next(iter(self._kept))]
        return self._kept[cell]


class ChannelCount:
    """Weights have the shape (sums, channels)."""

    def __init__(self, factors: Floats) -> None:
        """`factors` is (instants, channels)."""
        self.factors = np.ascontiguousarray(factors)
        self._by_channel = np.ascontiguousarray(factors.T)
        # In these axes the channels are uncorrelated and equally wide, whatever their units.
        widths = np.where(np.ptp(factors, axis=0) > 0, factors.std(axis=0), np.inf)
        variances, axes = np.linalg.eigh(np.atleast_2d(np.cov(factors / widths, rowvar=False)))
        variances[-1] = variances[-1] or 1.0  # where nothing varies
        kept = variances > 1e-14 * variances[-1]
        root, axes = np.sqrt(variances[kept]), axes[:, kept]
        self._to_axes = np.where(np.isfinite(widths), widths, 0)[:, None] * axes * root
        self._from_axes = axes / root / widths[:, None]
        self.mean = factors.mean(axis=0)
        radii = np.linalg.norm(self._in_axes(slice(None)), axis=1)
        self._radius, self._rim = radii.max(), np.quantile(radii, 1 - _OUTER_SHARE)
        self._outer = np.flatnonzero(radii >= self._rim)
        self._outer_factors = self.factors[self._outer]
        self._count_cell = _COUNT_CELL[len(factors) > _LONG]
        self._pairs = _ByCell[tuple[Ints, Ints]](max(8, _KEPT_INSTANTS // len(factors)))
        self._levels = _ByCell[tuple[Floats, Floats, Floats]](2000)
        self._last_series = _ByCell[Floats](1)
        self._rivals = _ByCell[Ints](2000)

    def magnitude(self, weights: Floats) -> Floats:
        """The standard deviation of each sum."""
        return np.asarray(np.linalg.norm(weights @ self._to_axes, axis=-1))

    def maximum(self, weights: Floats) -> Floats:
        """Exact."""
        if len(self.factors) <= _FEW_INSTANTS:
            parts = np.array_split(weights, 1 + len(weights) * len(self.factors) // 10**6)
            return np.concatenate([(part @ self._by_channel).max(axis=1) for part in parts])
        found = np.empty(len(weights))
        for cell, sums in self._by_cell(weights, _EXTREME_CELL):
            rivals = self._rivals.get(cell, self._near_the_top)
            found[sums] = (self.factors[rivals] @ weights[sums].T).max(axis=0)
        return found

    def cycles(self, weights: Floats) -> tuple[Floats, Floats, Floats]:
        """Each sum at the two ends of its cycles, and their counts: each (sums, levels)."""
        cells = self._by_cell(weights, self._count_cell)
        groups = [(self._levels.get(cell, self._pool), sums) for cell, sums in cells]
        table = np.zeros((3, len(weights), max(1, *(len(each[2]) for each, _ in groups))))
        for (peaks, valleys, counts), sums in groups:
            table[0, sums, : len(counts)] = weights[sums] @ peaks
            table[1, sums, : len(counts)] = weights[sums] @ valleys
            table[2, sums, : len(counts)] = counts
        return table[0], table[1], table[2]

    def series(self, weight: Floats) -> Floats:
        # BLAS would keep a second core spinning, and be no faster.
        return np.asarray(np.einsum("c,ci->i", weight, self._by_channel))

    def fill_slots(self, weight: Floats, peaks: Floats, valleys: Floats) -> None:
        """Put each cycle of one sum, less the sum's mean, in the slot of its peak."""
        (high, low), mean = self.instants(weight), float(weight @ self.mean)
        if len(self.factors) <= _LONG:
            series = self.series(weight) - mean
            peaks[high], valleys[high] = series[high], series[low]
        else:
            from femcrack.service.long_history import fill_slots

            fill_slots(self.factors, weight.copy(), mean, (high, low), (peaks, valleys))

    def instants(self, weight: Floats) -> tuple[Ints, Ints]:
        """Of the peak and the valley of each cycle of one sum."""
        # A cell's direction would break ties between peaks, and so move their cycles in time.
        if len(self.factors) <= _FEW_INSTANTS:
            return counted_instants(self.series(weight))
        return self._pairs.get(next(self._by_cell(weight[None], self._count_cell))[0], self._count)

    def outermost(self, count: int) -> Floats:
        """The factors at the instants that are extreme along about `count` directions."""
        rank = self._from_axes.shape[1]
        directions = np.random.default_rng(0).normal(size=(count // 2, rank))
        if rank == 2:
            turns = np.linspace(0, np.pi, count // 2, endpoint=False)
            directions = np.column_stack([np.cos(turns), np.sin(turns)])
        weights = np.vstack([np.eye(len(self.mean)), directions @ self._from_axes.T])
        found = [(series.argmax(), series.argmin()) for series in map(self.series, weights)]
        return np.asarray(self.factors[np.unique(found)])

    def _in_axes(self, instants: Ints | slice) -> Floats:
        return np.asarray((self.factors[instants] - self.mean) @ self._from_axes)

    def _by_cell(self, weights: Floats, width: float) -> Iterator[tuple[Cell, Ints]]:
        turned = np.nan_to_num(weights @ self._to_axes, posinf=0, neginf=0)
        length = np.maximum(np.linalg.norm(turned, axis=1, keepdims=True), 1e-300)
        cells = np.round(turned / length / width).astype(np.int64)
        order = np.lexsort(cells.T)
        starts = np.flatnonzero(np.diff(cells[order], axis=0).any(axis=1)) + 1
        for sums in np.split(order, starts):
            yield tuple(cells[sums[0]].tolist()), sums

    def _count(self, cell: Cell) -> tuple[Ints, Ints]:
        return counted_instants(self._last_series.get(cell, self._series_of))

    def _series_of(self, cell: Cell) -> Floats:
        return self.series(self._from_axes @ cell)

    def _pool(self, cell: Cell) -> tuple[Floats, Floats, Floats]:
        """The factors at each level's peak and valley, (channels, levels), and its count."""
        ends = self._pairs.get(cell, self._count)
        if len(ends[0]) <= _MOST_LEVELS:
            return self.factors[ends[0]].T, self.factors[ends[1]].T, np.ones(len(ends[0]))
        from femcrack.service.long_history import pooled

        high, low = map(self._last_series.get(cell, self._series_of).take, ends)
        pool = pool_of(high, low, low.min(), high.max() - low.min(), _RANGE_BIN, _MEAN_BINS)
        # The widest cycles decide the threshold, and the rate near fracture.
        widest = np.argpartition(low - high, _KEPT_WHOLE)[:_KEPT_WHOLE]
        pool[widest] = pool.max() + 1 + np.arange(_KEPT_WHOLE)
        counts = np.bincount(pool).astype(float)
        used = counts > 0
        totals = pooled(self.factors, *ends, pool, len(counts))
        peaks, valleys = totals[:, used] / counts[used, None]
        return peaks.T, valleys.T, counts[used]

    def _near_the_top(self, cell: Cell) -> Ints:
        """The instants that can be the highest for some direction in the cell."""
        if not any(cell):
            return np.zeros(1, dtype=np.int32)
        direction, off_centre = np.array(cell) * _EXTREME_CELL, _EXTREME_CELL * len(cell) ** 0.5 / 2
        weight, margin = self._from_axes @ direction, 2 * off_centre * self._radius
        instants, series = self._outer, np.einsum("ic,c->i", self._outer_factors, weight)
        if series.max() - margin < weight @ self.mean + self._rim * np.linalg.norm(direction):
            instants, series = np.arange(len(self.factors)), self.series(weight)
        top, close = int(series.argmax()), np.flatnonzero(series >= series.max() - margin)
        near = instants[close]
        apart = np.linalg.norm(self._in_axes(near) - self._in_axes(instants[[top]]), axis=1)
        near = near[series[close] >= series[top] - off_centre * apart]
        if len(near) > _FEW_INSTANTS:  # a history that repeats itself has each instant many times
            near = near[np.unique(self.factors[near], axis=0, return_index=True)[1]]
        return np.asarray(near, dtype=np.int32)


def counted_instants(series: Floats) -> tuple[Ints, Ints]:
    """As `cycle_instants`, but rounding in a sum of channels makes no cycle and breaks no tie."""
    span = series.max() - (least := series.min())
    if len(series) > _LONG:
        from femcrack.service.long_history import paired_instants

        return paired_instants(series, least, _ROUNDING * span or 1.0)
    peaks, valleys = cycle_instants(np.rint((series - least) / (_ROUNDING * span or 1.0)))
    real = series[peaks] - series[valleys] > _ROUNDING * span
    return peaks[real], valleys[real]
