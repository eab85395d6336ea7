"""A front of any shape, as a cubic spline through points at even steps of its angle."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline, make_interp_spline

from femcrack.arrays import Floats
from femcrack.geometry.front import FrontCurve


@dataclass(frozen=True, eq=False)
class SplineFront(FrontCurve):
    """An open one runs from 0 to π, and straight on beyond; a closed one from 0 to 2π."""

    points: Floats
    closed: bool

    @property
    def span(self) -> tuple[float, float]:
        return (0.0, np.pi * (1 + self.closed))

    @property
    def knots(self) -> Floats:
        return np.linspace(*self.span, len(self.points), endpoint=not self.closed)

    def at(self, angle: Floats) -> Floats:
        within = self._within(angle)
        return np.asarray(self._spline(within) + (angle - within) * self._spline(within, 1))

    def shape(self, angle: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        within = self._within(angle)
        velocity, bending = self._spline(within, 1), self._spline(within, 2) * (angle == within)
        speed = abs(velocity)
        curvature = (bending * np.conj(velocity)).imag / speed**3
        point = self._spline(within) + (angle - within) * velocity
        return point, -1j * velocity / speed, speed, curvature

    def nearest(self, flat: Floats, guess: Floats, steps: int = 3) -> Floats:
        angle = super().nearest(flat, guess, steps)
        return angle % (2 * np.pi) if self.closed else angle

    def envelope(self, angle: Floats) -> Floats:
        return np.ones(len(angle))

    def finely(self, each: int = 8) -> Floats:
        """Angles, so many to each step, from the start to the end."""
        return np.linspace(*self.span, each * (len(self.points) - 1 + self.closed) + 1)

    @property
    def shares(self) -> Floats:
        """Of its length: from the start to each point, and then to the end of a closed front."""
        return self._shares[::8]

    def angles_at(self, shares: Floats) -> Floats:
        return np.asarray(np.interp(shares, self._shares, self.finely()))

    def between(self, values: Floats, angles: Floats, linear: bool = False) -> Floats:
        """From values at its points, on the last axis."""
        knots = self.finely(1)
        ring = values[..., np.arange(len(knots)) % len(self.points)]
        if linear:
            return np.asarray(make_interp_spline(knots, ring, 1, axis=-1)(angles))
        ends = "periodic" if self.closed else "natural"
        return np.asarray(CubicSpline(knots, ring, axis=-1, bc_type=ends)(angles))

    @cached_property
    def _shares(self) -> Floats:
        along = np.append(0, np.cumsum(abs(np.diff(self.at(self.finely())))))
        return np.asarray(along / along[-1])

    def _within(self, angle: Floats) -> Floats:
        if self.closed:
            return angle
        spare = 0.3 * np.pi / len(self.points)
        return np.asarray(np.clip(angle, -spare, np.pi + spare))

    @cached_property
    def _spline(self) -> Any:
        if not self.closed:
            return CubicSpline(self.knots, self.points)
        ring = np.append(self.points, self.points[0])
        return CubicSpline(np.append(self.knots, 2 * np.pi), ring, bc_type="periodic")
