"""Places along free fronts, by which one front is compared with the next."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy.interpolate import CubicSpline, make_interp_spline
from scipy.linalg import block_diag, eigh

from femcrack.arrays import Floats, Mask
from femcrack.geometry.spline_front import SplineFront


@dataclass(frozen=True, eq=False)
class Markers:
    """Places along each front, as shares of its length. Arrays run over those of all fronts."""

    places: tuple[Floats, ...]
    """A closed front's last is its first again, and is no marker."""
    closed: tuple[bool, ...]

    @classmethod
    def of(cls, *alike: Sequence[SplineFront]) -> Self:
        """As close together as the points of any of these sets of fronts."""
        places = tuple(_finest([each.shares for each in own]) for own in zip(*alike, strict=True))
        return cls(places, tuple(curve.closed for curve in alike[0]))

    @cached_property
    def counts(self) -> list[int]:
        return [len(each) - closed for each, closed in zip(self.places, self.closed, strict=True)]

    @property
    def ends(self) -> Mask:
        return np.concatenate(
            [
                np.isin(np.arange(count), [] if closed else [0, count - 1])
                for count, closed in zip(self.counts, self.closed, strict=True)
            ]
        )

    def split(self, values: Floats) -> list[Floats]:
        return np.split(values, np.cumsum(self.counts)[:-1], axis=-1)

    def on(self, curves: Sequence[SplineFront]) -> Floats:
        points = (curve.at(angles) for curve, angles in self._angles(curves))
        return np.concatenate([np.zeros(0, complex), *points])

    def sampled(
        self, curves: Sequence[SplineFront], values: Floats, *, linear: bool = False
    ) -> Floats:
        """From values at the curves' points, on the last axis."""
        own = np.split(values, np.cumsum([len(curve.points) for curve in curves])[:-1], axis=-1)
        pairs = zip(self._angles(curves), own, strict=True)
        return np.concatenate([curve.between(each, at, linear) for (curve, at), each in pairs], -1)

    def resampled(self, other: "Markers", values: Floats) -> Floats:
        """From values at other markers of the same fronts."""
        found = []
        for own, count, places, each in zip(
            self.places, self.counts, other.places, other.split(values), strict=True
        ):
            ring = each[..., np.arange(len(places)) % each.shape[-1]]
            found.append(make_interp_spline(places, ring, 1, axis=-1)(own[:count]))
        return np.concatenate(found, axis=-1)

    def normals(self, points: Floats) -> Floats:
        runs = self._slopes @ points
        return np.asarray(-1j * runs / abs(runs))

    def lengths(self, points: Floats) -> Floats:
        """Of the front that each is on."""
        speeds = self.split(abs(self._slopes @ points))
        return np.repeat([*map(np.median, speeds)], self.counts)

    def filtered(self, gain: Any, lengths: Floats) -> Floats:
        """The matrix that multiplies each wave along a front by `gain` of its wavenumber."""
        blocks = [
            waves * gain(numbers / length[0]) @ np.linalg.inv(waves)
            for (numbers, waves), length in zip(self._waves, self.split(lengths), strict=True)
        ]
        return np.asarray(block_diag(*blocks))

    def _angles(self, curves: Sequence[SplineFront]) -> list[tuple[SplineFront, Floats]]:
        return [
            (curve, curve.angles_at(places[:count]))
            for curve, places, count in zip(curves, self.places, self.counts, strict=True)
        ]

    @cached_property
    def _slopes(self) -> Floats:
        blocks = []
        for places, count in zip(self.places, self.counts, strict=True):
            each = np.eye(count)[np.arange(len(places)) % count]
            ends = "periodic" if count < len(places) else "natural"
            blocks.append(CubicSpline(places, each, bc_type=ends)(places[:count], 1))
        return np.asarray(block_diag(*blocks))

    @cached_property
    def _waves(self) -> list[tuple[Floats, Floats]]:
        """Wavenumbers on a front of unit length, and shapes: the modes of a string."""
        found = []
        for places, count in zip(self.places, self.counts, strict=True):
            spans, each = np.diff(places)[:, None], np.eye(count)[np.arange(len(places)) % count]
            rises, means = np.diff(each, axis=0), (each[1:] + each[:-1]) / 2
            mass = means.T @ (spans * means) + rises.T @ (spans * rises) / 12
            squares, waves = eigh(rises.T @ (rises / spans), mass)
            found.append((np.sqrt(np.maximum(squares, 0)), waves))
        return found


def _finest(alike: list[Floats]) -> Floats:
    """Places from 0 to 1, as dense at each as the densest of these sets."""
    every = np.unique(np.concatenate(alike))
    middles = (every[1:] + every[:-1]) / 2
    spans = [np.diff(each)[np.searchsorted(each, middles).clip(1) - 1] for each in alike]
    count = np.append(0, np.cumsum(np.diff(every) / np.min(spans, axis=0)))
    return np.asarray(np.interp(np.linspace(0, count[-1], round(count[-1]) + 1), count, every))
