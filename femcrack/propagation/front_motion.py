"""How free fronts move between their solves.

A bulge of wavenumber k and height A lowers K by (k - 1/a) A/2 of itself (Gao and Rice 1987), so
short ripples die within a fraction of a step, and would make an explicit step unstable. The front
is therefore a trend through the solved fronts, plus an offset whose effect on K is known, and that
is integrated implicitly. Where the offset vanishes, K is just as solved.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from femcrack.arrays import Floats, Mask
from femcrack.geometry.front import CrackPlane, dot
from femcrack.geometry.spline_front import SplineFront
from femcrack.growth.problem import GrowthProblem
from femcrack.propagation.markers import Markers
from femcrack.propagation.mixed_mode import GROWTH, rates_of, with_rows
from femcrack.propagation.step import SPANS, lagrange_weights
from femcrack.propagation.stepping import problems_for_shape

SUBSTEPS = 4 * SPANS
_STIFFNESS = 1.1 / 2
"""A tenth over Rice's, which is for a front far from any face."""
_MOST_SHARE = 20.0
"""Of the fastest judged point's rate."""
_NUDGE, _EXPONENTS = 0.02, (1.0, 30.0)
_LEAST_SLANT = 0.3
_UNRESOLVED = 0.2
"""It halves a ripple that is four and a half points long."""


class SolvedFronts(NamedTuple):
    travel: float
    curves: tuple[SplineFront, ...]
    values: Floats
    """(for growth and at the peak, rows, the curves' points)."""
    slowing: Floats
    unsound: Mask
    """Where a front ends, or a thin ligament is about to break."""
    facing: Floats
    """(3, points): the crack's normal, once it has kinked."""
    kinks: bool
    """Whether any of it does so sharply."""


class Motion(NamedTuple):
    """At the ends of the substeps."""

    travel: Floats
    points: Floats
    values: Floats
    advance: Floats
    """Of each point, over the whole step."""


@dataclass(frozen=True, eq=False)
class MovingFronts:
    markers: Markers
    solved: Sequence[SolvedFronts]
    planes: Sequence[CrackPlane]
    """Of each front."""
    problem: GrowthProblem
    sizes: Floats
    radii: Floats
    """Of the penny whose K rises as fast."""
    scales: Floats
    judged: Mask

    def motion(self, start: Floats, travel: float, length: float) -> Motion:
        markers, places = self.markers, travel + length * np.linspace(0, 1, 2 * SUBSTEPS + 1)
        trend, values = self._trend(places)
        lengths, normals = markers.lengths(start), markers.normals(start)
        # Offsets along the normals themselves would cross in a hollow.
        ways = markers.filtered(lambda k: 1 / (1 + (0.5 * length * k) ** 2), lengths) @ normals
        ways /= abs(ways)
        damping = markers.filtered(lambda k: _STIFFNESS * k, lengths) - np.diag(0.5 / self.radii)
        offset = dot(start - trend[0], normals) / np.maximum(dot(ways, normals), _LEAST_SLANT)

        def state(index: int) -> tuple[Floats, Floats, Floats, Floats, Floats]:
            points = trend[index] + offset * ways
            normals = markers.normals(points)
            slant, speed = (
                np.maximum(dot(ways, normals), _LEAST_SLANT),
                self._speeds(points, normals),
            )
            lowering = damping * (slant / speed) * (lengths / markers.lengths(points))[:, None]
            k = values[index] * np.exp(-np.clip(lowering @ offset, -2, 2))
            return points, k, normals, speed / slant, lowering

        passed, advance, pace = [state(0)[:2]], np.zeros(len(start)), None
        for middle in range(1, 2 * SUBSTEPS, 2):
            _, k, normals, speed, lowering = state(middle)
            shares, exponents = pace = self.pace(k, pace)
            slant = np.maximum(dot(ways, normals), _LEAST_SLANT)
            drift = dot(trend[middle + 1] - trend[middle - 1], normals) / slant
            moves = length / SUBSTEPS * shares * speed
            implicit = np.eye(len(start)) + (exponents * moves)[:, None] * lowering
            change = np.linalg.solve(implicit, moves - drift)
            offset, advance = offset + change, advance + (change + drift) / speed
            passed.append(state(middle + 1)[:2])
        points, k = map(np.array, zip(*passed, strict=True))
        return Motion(places[::2], points, k, np.maximum(advance, 0))

    def pace(
        self, values: Floats, before: tuple[Floats, Floats] | None = None
    ) -> tuple[Floats, Floats]:
        """Each point's rate over the fastest's, and the power of K in that rate.

        Past the end of the life they stay as they were `before`.
        """
        both = np.array([values[GROWTH], values[GROWTH] * (1 - _NUDGE)])
        for problem in problems_for_shape(self.problem):
            rates, lower = self.slowing * rates_of(problem, both, self.sizes)
            if 0 < (fastest := rates[self.judged].max()) < np.inf:
                with np.errstate(all="ignore"):
                    exponents = np.nan_to_num(np.log(lower / rates) / np.log(1 - _NUDGE))
                return np.minimum(rates / fastest, _MOST_SHARE), exponents.clip(*_EXPONENTS)
            if before is not None:
                return before
        return np.zeros(len(self.judged)), np.ones(len(self.judged))

    @cached_property
    def slowing(self) -> Floats:
        """By retardation: the mean of the last two solves."""
        logs = [
            self.markers.sampled(x.curves, np.log(x.slowing), linear=True) for x in self.solved[-2:]
        ]
        return np.asarray(np.exp(np.mean(logs, axis=0)))

    def rates(self, values: Floats, sizes: Floats) -> Floats:
        """(places, points), and zero at those that are not judged."""
        rates = self.slowing * rates_of(self.problem, values[:, GROWTH], sizes)
        return np.where(self.judged, rates, 0)

    def unsound(self) -> Mask:
        """The markers at which K's error is not held to the tolerance, in the last two solves."""
        shares = [
            self.markers.sampled(x.curves, 1.0 * x.unsound, linear=True) for x in self.solved[-2:]
        ]
        return np.asarray(np.max(shares, axis=0) > 0.3)

    def cycles(self, motion: Motion) -> float:
        """Roughly."""
        rates = self.rates(motion.values[1::4], self.sizes)
        return float(np.ptp(motion.travel) * np.mean(1 / np.maximum(rates.max(axis=1), 1e-30)))

    def _speeds(self, points: Floats, normals: Floats) -> Floats:
        """How far each point goes in its plane, for a unit advance on the crack's surface."""
        own = zip(self.planes, *map(self.markers.split, (points, normals)), strict=True)
        return np.concatenate([plane.foreshortening(*each) for plane, *each in own])

    def _trend(self, places: Floats) -> tuple[Floats, Floats]:
        markers, rows = self.markers, max(each.values.shape[1] for each in self.solved)
        weights = lagrange_weights([each.travel for each in self.solved], places)
        values = [
            markers.sampled(each.curves, with_rows(each.values, rows)) for each in self.solved
        ]
        points = [markers.on([*map(_as_k_sees_it, each.curves)]) for each in self.solved]
        return weights @ np.array(points), np.tensordot(weights, values, 1)


def _as_k_sees_it(curve: SplineFront) -> SplineFront:
    """Without ripples a few points long. K does not resolve them, so the offset must damp them."""
    count = len(curve.points)
    thirds = np.eye(count)[np.arange(count + 3 * curve.closed) % count]
    # Divided by the true distances, or an uneven spacing would itself be taken for a ripple.
    along = np.append(0, np.cumsum(abs(np.diff(thirds @ curve.points))))
    for order in (1, 2, 3):
        spacing = (along[order:] - along[:-order])[:, None] / order
        thirds = np.diff(thirds, axis=0) / spacing
    thirds *= spacing**3
    smooth = np.linalg.solve(np.eye(count) + _UNRESOLVED * thirds.T @ thirds, curve.points)
    normals = curve.shape(curve.knots)[1]
    return SplineFront(curve.points + normals * dot(smooth - curve.points, normals), curve.closed)
