"""A smooth curve through samples of K(a), with an estimate of its error between them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from femcrack.arrays import Floats, Mask
from femcrack.splines import Spline

# Leaving a sample out doubles the spacing, which raises a cubic spline's error some 16-fold in
# mid-range. Only part of that is claimed, and none in the end intervals, where splines are worst.
_GAIN_FROM_HALVING = 3.0
# A spline of higher degree is not exact either, so its difference is counted twice.
_MARGIN_ON_DEGREE = 2.0
# Four samples that happen to lie on a parabola would show no error at all.
_FEWEST_FOR_AN_ERROR = 5
_UNEVEN = 2.5
# Beside the largest K on the front, one this small is near a zero, where its logarithm plunges.
_NEAR_ZERO = 0.05
_RESOLVED = 2e-3
"""Of K. A spline that stays this near the monotone curve has met no kink."""


@dataclass(frozen=True, eq=False)
class Curve:
    """A cubic spline of K/√a against ln(a / (1 - a/wall)), straight beyond the samples.

    With `logarithmic` it is a spline of ln|K/√a|: a power law whose exponent varies smoothly.
    The abscissa stretches the last of the ligament, where K rises as a power of (wall - a).
    """

    depths: Floats
    values: Floats
    """(samples, points). Depths are given as (..., 1), and K comes as (..., points)."""
    logarithmic: bool | Mask
    """For all points, or for each."""
    wall: float = np.inf
    monotone: bool = False
    """Do not overshoot the samples: for tables, which may have kinks."""

    def __call__(self, depth: Floats) -> Floats:
        x, knots = stretched(depth, self.wall), self._spline.x
        inside = np.minimum(np.maximum(x, knots[0]), knots[-1])
        y = self._spline(inside[..., 0]) + np.where(x < inside, *self._end_slopes) * (x - inside)
        power = np.sign(self.values[0]) * np.exp(np.where(self.logarithmic, y, 0))
        shape = np.where(self.logarithmic, power, y)
        return np.asarray(shape * np.sqrt(depth))

    def at(self, points: slice) -> "Curve":
        """The same curve for some of its points."""
        logarithmic = np.broadcast_to(self.logarithmic, self.values.shape[1])[points]
        return replace(self, values=self.values[:, points], logarithmic=logarithmic)

    def errors(self, middles: Floats) -> Floats:
        """The error in K at the middle of each interval: the greater of two estimates."""
        if len(self.depths) < _FEWEST_FOR_AN_ERROR:
            return np.tile(np.where(self.values.any(axis=0), np.inf, 0.0), (len(middles), 1))
        errors = np.maximum(self._by_leaving_out(middles), self._by_higher_degree(middles))
        # No sample vouches for an interval much wider than the next. Error goes as width⁴.
        widths, own = np.diff(self._spline.x)[:, None], errors.copy()
        for these, beside in ((np.s_[1:], np.s_[:-1]), (np.s_[:-1], np.s_[1:])):
            wider = widths[these] / widths[beside]
            errors[these] = np.maximum(errors[these], own[beside] * wider**4 * (wider > _UNEVEN))
        return np.asarray(errors)

    def _by_higher_degree(self, middles: Floats) -> Floats:
        """This tests the end intervals, which leaving out a sample hardly does."""
        knots, x = self._spline.x, stretched(middles[:, 0], self.wall)
        others = [
            Spline(knots, self._spline(knots), degree)(x)
            for degree in (4, 5)
            if degree < len(knots)
        ]
        to_k = np.where(self.logarithmic, np.abs(self(middles)), np.sqrt(middles))
        return np.asarray(_MARGIN_ON_DEGREE * to_k * np.abs(others - self._spline(x)).max(axis=0))

    def _by_leaving_out(self, middles: Floats) -> Floats:
        count = len(self.depths)
        whole, errors = self(middles), np.zeros((count - 1, self.values.shape[1]))
        for left_out in range(1, count - 1):
            kept = np.arange(count) != left_out
            fewer = Curve(self.depths[kept], self.values[kept], self.logarithmic, self.wall)
            # Two intervals each way: one sample may fall on the coarser curve by chance.
            near = slice(max(left_out - 2, 0), left_out + 2)
            errors[near] = np.maximum(errors[near], np.abs(fewer(middles[near]) - whole[near]))
        errors[1:-1] /= _GAIN_FROM_HALVING
        return errors

    def scale(self, middles: Floats) -> Floats:
        """What an error is relative to: the largest |K| so far, since K itself may pass zero."""
        so_far = np.maximum.accumulate(np.abs(self.values))[:-1]
        return np.asarray(np.maximum(np.abs(self(middles)), so_far).max(axis=1, keepdims=True))

    @cached_property
    def _spline(self) -> Any:
        shape = self.values / np.sqrt(self.depths)[:, None]
        y = np.where(self.logarithmic, np.log(np.abs(np.where(self.logarithmic, shape, 1))), shape)
        x = stretched(self.depths, self.wall)
        if not self.monotone:
            return Spline(x, y)
        from scipy.interpolate import CubicSpline, PchipInterpolator  # a table may be long

        smooth = CubicSpline(x, y)
        # The monotone curve is flat-topped at a peak, and only of second order there.
        bounded, between = PchipInterpolator(x, y), np.linspace(x[:-1], x[1:], 5)[1:-1].ravel()
        scale = np.where(self.logarithmic, 1, np.abs(y).max(axis=0))
        is_resolved = (np.abs(smooth(between) - bounded(between)) <= _RESOLVED * scale).all()
        return smooth if is_resolved else bounded

    @cached_property
    def _end_slopes(self) -> tuple[Floats, Floats]:
        first, last = self._spline(self._spline.x[[0, -1]], 1)
        return first, last


def best_curve(depths: Floats, values: Floats, wall: float, judged: int | None = None) -> Curve:
    """Of the forms that can pass through these samples, the one that predicts them best.

    Only the first `judged` points have a say.
    """
    largest = np.abs(values).max(axis=1, keepdims=True)
    signed = ((values > _NEAR_ZERO * largest).all(axis=0)) | (
        (values < -_NEAR_ZERO * largest).all(axis=0)
    )
    forms = [
        Curve(depths, values, logarithmic, end)
        for logarithmic in ([signed, signed & False] if signed.any() else [signed])
        for end in sorted({wall, np.inf})
    ]
    if len(depths) < _FEWEST_FOR_AN_ERROR or not values.any():
        return forms[0]
    middles, points = midway(depths, wall)[:, None], slice(judged)
    scale = np.maximum(forms[0].at(points).scale(middles), np.finfo(float).tiny)
    return min(forms, key=lambda form: float((form.at(points).errors(middles) / scale).max()))


def stretched(depth: Floats, wall: float) -> Floats:
    return np.asarray(np.log(depth / np.maximum(1 - depth / wall, 1e-12)))


def midway(depths: Floats, wall: float) -> Floats:
    """The middle of each interval, on the stretched scale."""
    x = stretched(depths, wall)
    return np.asarray(1 / (np.exp(-(x[1:] + x[:-1]) / 2) + 1 / wall))
