"""K along a path that was found step by step.

Its one size is the travel: the initial depth, plus the advance of whichever point is fastest.
"""

from dataclasses import dataclass

import numpy as np

from femcrack.arrays import Floats, Ints, Mask
from femcrack.kmodel.base import KModel, within

_LEAST_JUMP = 1e-3


@dataclass(frozen=True, eq=False)
class PathK(KModel):
    """In each span, two points drive the crack and two are watched. K there is a parabola."""

    names: tuple[str, ...]
    travel: Floats
    """The ends of the spans."""
    values: Floats
    """(spans, start and middle and end, rows, points). The rows are K under each load; then, if the
    first varies in time, its minimum, and the peak and the valley of each of its minor loops."""
    reach: Floats
    """(spans, start and end): the size of the crack that leads."""
    depth: Floats
    """At `travel`: the depth that is reported."""
    half_length: Floats | None = None

    has_mirrored_points = False

    @property
    def dimensions(self) -> int:
        return 1

    @property
    def drives(self) -> tuple[int, ...]:
        return (0, 0)

    @property
    def loads(self) -> tuple[str, ...]:
        return self.names

    @property
    def depth_range(self) -> tuple[float, float]:
        return float(self.travel[0]), float(self.travel[-1])

    @property
    def jumps(self) -> Floats:
        gaps = abs(self.values[1:, 0] - self.values[:-1, -1]).max(axis=-1)
        is_jump = gaps > _LEAST_JUMP * abs(self.values[1:, 0]).max(axis=-1)
        return np.asarray(self.travel[1:-1][is_jump.any(axis=1)])

    def covers(self, size: Floats) -> Mask:
        return within(size[..., 0], self.depth_range)

    def k(self, load: str, size: Floats) -> Floats:
        return self._at(size, self.values[:, :, self.names.index(load)])

    def k_least(self, load: str, size: Floats) -> Floats | None:
        if load != self.names[0] or self.values.shape[2] == len(self.names):
            return None
        return self._at(size, self.values[:, :, len(self.names)])

    def minor_loops(self, load: str, size: Floats) -> Floats | None:
        loops = self.values[:, :, len(self.names) + 1 :].swapaxes(2, 3)
        if load != self.names[0] or not loops.size:
            return None
        return self._at(size, loops.reshape(*loops.shape[:3], -1, 2))

    def depth_for_law(self, size: Floats) -> Floats:
        span, share = self._place(size)
        return np.asarray(self.reach[span, 0] + share * np.diff(self.reach)[span, 0])[..., None]

    def reported(self, size: Floats) -> Floats:
        return np.asarray(np.interp(size, self.travel, self.depth))

    def half_length_at(self, travel: Floats) -> Floats | None:
        lengths = self.half_length
        return None if lengths is None else np.asarray(np.interp(travel, self.travel, lengths))

    def _place(self, size: Floats) -> tuple[Ints, Floats]:
        travel = size[..., 0]
        span = (np.searchsorted(self.travel, travel, "right") - 1).clip(0, len(self.values) - 1)
        return span, ((travel - self.travel[span]) / np.diff(self.travel)[span]).clip(-1, 2)

    def _at(self, size: Floats, values: Floats) -> Floats:
        span, share = self._place(size)
        t = share.reshape(share.shape + (1,) * (values.ndim - 2))
        weights = (1 - t) * (1 - 2 * t), 4 * t * (1 - t), t * (2 * t - 1)
        return np.asarray(sum(weight * values[span, n] for n, weight in enumerate(weights)))
