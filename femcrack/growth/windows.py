"""Small ranges of crack size, within each of which K is linear.

The compiled loop cannot call a K model, so it crosses one window after another. Asking a K model
costs much the same for many sizes as for one, so several are laid out at once.
"""

from dataclasses import dataclass

import numpy as np

from femcrack.arrays import Floats
from femcrack.growth.problem import GrowthProblem
from femcrack.growth.stop_search import AT_ONCE, first_stop
from femcrack.service.front_cycle import FrontCycle
from femcrack.service.history import Responses, SequentialHistory, between

NARROWEST = 1e-6  # of the size
_BEHIND, _AHEAD = 0.2, 0.5
"""Of a window's width: how far from its origin a crack may enter it."""
_LINEAR_WITHIN = 5e-5
"""Of K, where the rate rises as no more than its fourth power. A steeper rate needs less."""
_USUAL_EXPONENT, _STEEPEST_EXPONENT = 4.0, 400.0


@dataclass(frozen=True, eq=False)
class Window:
    origin: Floats
    width: Floats
    origin_for_law: tuple[float, ...]
    linear: tuple[Floats, Floats, Floats]
    """For the compiled loop: the drive at the origin, its gradient, and the sizes' rates."""
    k: Responses
    """At the driving points. Rows: at the origin, and a width on in each size."""

    def admits(self, size: Floats) -> bool:
        offset = (size - self.origin) / self.width
        return bool(offset.min() >= -_BEHIND and offset.max() <= _AHEAD)

    def k_halfway(self, grown: Floats, heading: Floats) -> Responses:
        """For a crack that enters so far past the origin. The loads' mix there sets its cycles."""
        offset = grown / self.width
        offset = offset + heading * (1 - offset[abs(heading).argmax()]) / 2
        return {name: k[0] + offset @ (k[1:] - k[0]) for name, k in self.k.items()}


def windows_ahead(
    problem: GrowthProblem,
    history: SequentialHistory,
    size: Floats,
    fraction: float,
    heading: Floats,
    deepest: float,
) -> list[Window]:
    """End to end from `size`, as wide as the first can be, and as far as any stop or `deepest`.

    `heading` is the share of its width by which each size should grow. Empty if K is not finite.
    """

    def origins_of(count: int) -> Floats:
        origins = size * (1 + fraction * heading) ** np.arange(count)[:, None]
        return np.asarray(origins[: 1 + (origins[1:, 0] * (1 + fraction) < deepest).sum()])

    fraction = min(fraction, max(deepest / size[0] - 1, 1e-12))
    count = 1 + first_stop(problem.stop_at, origins_of(AT_ONCE)[1:])[0]
    while True:
        with np.errstate(all="ignore"):
            windows = _linear_windows(problem, history, origins_of(count), fraction)
        if windows or fraction < NARROWEST:
            return windows
        fraction, count = fraction / 2, min(2 * count, AT_ONCE)


def _linear_windows(
    problem: GrowthProblem, history: SequentialHistory, origins: Floats, fraction: float
) -> list[Window]:
    """Up to the first that is not linear."""
    (count, dimensions), widths = origins.shape, fraction * origins
    shares = np.vstack([np.zeros(dimensions), np.eye(dimensions), [0.5] * dimensions])
    points = (origins + shares[:, None] * widths).reshape(-1, dimensions)
    found = problem.driving(problem.cracks(points).front).k
    k = {name: each.reshape(len(shares), count, -1) for name, each in found.items()}
    drive = np.stack([history.scale(k), history.offset(k)], axis=2)
    rises = drive[1:-1] - drive[0]
    bend = abs(drive[0] + rises.sum(axis=0) / 2 - drive[-1]).max(axis=(1, 2))
    at_origins = FrontCycle(problem.history, {name: each[0] for name, each in k.items()})
    allowed = _LINEAR_WITHIN * _USUAL_EXPONENT / _exponents(problem, origins, at_origins)
    is_linear = (bend <= allowed * abs(drive).max(axis=(0, 2, 3))) | (fraction < NARROWEST)
    is_usable = is_linear & np.isfinite(drive).all(axis=(0, 2, 3))
    if not (count := int(np.logical_and.accumulate(is_usable).sum())):
        return []
    middles = np.repeat((origins + widths / 2)[:count], dimensions, axis=0)
    size_rates = problem.k_model.size_rates(middles, np.tile(np.eye(dimensions), (count, 1)))
    size_rates = np.array(size_rates, order="C").reshape(count, dimensions, dimensions)
    gradients = np.ascontiguousarray(rises.swapaxes(0, 1) / widths[..., None, None])
    for_law = np.hstack([problem.k_model.depth_for_law(origins), origins[:, 1:]])
    return [
        Window(
            origins[n],
            widths[n],
            tuple(for_law[n]),
            (drive[0, n].copy(), gradients[n], size_rates[n]),
            {name: each[:-1, n] for name, each in k.items()},
        )
        for n in range(count)
    ]


def _exponents(problem: GrowthProblem, sizes: Floats, front: FrontCycle) -> Floats:
    """How steeply the largest cycle's rate rises with K at each: most near either asymptote."""
    rise, spans = 1e-4, front.k_max - front.k_min
    k = {"range": np.vstack([spans, (1 + rise) * spans]), "minimum": np.vstack([front.k_min] * 2)}
    largest = FrontCycle(between("range", 1.0, 0.0, ("minimum",)), k)
    rates = problem.advance(np.vstack([sizes] * 2), largest, rows=np.zeros(2 * len(sizes), int))
    exponents = (rates[len(sizes) :] / rates[: len(sizes)] - 1) / rise
    steepest = exponents.max(axis=1, where=np.isfinite(exponents), initial=_USUAL_EXPONENT)
    return np.asarray(np.minimum(steepest, _STEEPEST_EXPONENT))
