"""Smooth functions along a 3D front, in which K is expanded. Node-by-node values are noisy."""

from dataclasses import dataclass

import numpy as np

from femcrack.arrays import Floats
from femcrack.sif.coordinates import LineCoordinates
from femcrack.splines import b_splines

_FADE, _END_LAYER = 3.0, 0.4
"""In elements, from a free surface."""
_LEAST_STATIONS = 3
"""To an element. A mode that fell between two stations would have no integral."""


@dataclass(frozen=True)
class Modes:
    """Tables of (stations, modes)."""

    values: Floats
    advances: Floats
    """The virtual advances of the front, against which the integrals are taken."""
    slopes: Floats
    """Of the advances."""
    envelope: Floats
    """(stations,). K is this times a sum of the `values`."""
    lengths: Floats

    def resolve(self, direct: Floats, by_slope: Floats, power: int = 1) -> Floats:
        """The line density whose integrals against the advances are these; `power` is 2 for J."""
        trial = self.values * self.envelope[:, None] ** power
        gram = self.advances.T @ (trial * self.lengths[:, None])
        return np.asarray(
            (direct @ self.advances + by_slope @ self.slopes) @ np.linalg.solve(gram.T, trial.T)
        )


def uniform_mode(lengths: Floats) -> Modes:
    ones = np.ones((len(lengths), 1))
    return Modes(ones, ones, 0 * ones, ones[:, 0], lengths)


def spline_modes(front: LineCoordinates, elements_per_span: float, odd: bool = False) -> Modes:
    """Cubic B-splines on the mesh's spacing. On a mirror they are level, or zero if `odd`."""
    line, stations = front.line, front.stations
    count = np.cumsum(_elements_per_angle(front)) * (stations[1] - stations[0])
    spans = max(1, round(count[-1] / elements_per_span))
    whole_ring = stations[-1] - stations[0] > 2 * np.pi - 1e-6
    spans = max(spans, 4) if whole_ring else spans
    knots = np.interp(np.linspace(count[0], count[-1], spans + 1), count, stations)
    if whole_ring:
        knots = np.concatenate([knots[-4:-1] - 2 * np.pi, knots, knots[1:4] + 2 * np.pi])
        coefficients = np.eye(spans)[np.arange(spans + 3) % spans]
    else:
        knots, coefficients = np.pad(knots, 3, mode="edge"), np.eye(spans + 3)
        on_mirror = _ends_on_mirror(front)
        if not odd:
            coefficients[0, 1], coefficients[-1, -2] = on_mirror
        coefficients = coefficients[:, int(on_mirror[0]) : spans + 3 - int(on_mirror[1])]
    values, slopes = (each @ coefficients for each in b_splines(knots, stations, 3))
    return Modes(values, values, slopes, line.curve.envelope(stations), front.lengths)


def with_end_layers(modes: Modes, front: LineCoordinates) -> Modes:
    """K has no limit at a free surface, and splines that follow it there ring far inside.

    So their advances fade toward it, and a narrow mode takes up the energy that they leave.
    """
    values, advances, slopes = modes.values, modes.advances, modes.slopes
    step = front.stations[1] - front.stations[0]
    per_angle = _elements_per_angle(front)[:, None]
    count = (np.cumsum(per_angle)[:, None] - per_angle / 2) * step
    for end, sign, on_mirror in zip(count[[0, -1]], (1, -1), _ends_on_mirror(front), strict=True):
        if on_mirror:
            continue
        inset = abs(count - end)
        bell = np.exp(-((inset / _FADE) ** 2))
        bell_slope = -2 * inset / _FADE**2 * bell * sign * per_angle
        values = np.hstack([values, np.maximum(1 - inset / _END_LAYER, 0)])
        slopes = np.hstack([slopes * (1 - bell) - advances * bell_slope, bell_slope])
        advances = np.hstack([advances * (1 - bell), bell])
    return Modes(values, advances, slopes, modes.envelope, modes.lengths)


def _elements_per_angle(front: LineCoordinates) -> Floats:
    least = _LEAST_STATIONS * (front.stations[1] - front.stations[0])
    return np.asarray(1 / np.maximum(front.tabled(front.line.spacing, front.stations), least))


def _ends_on_mirror(front: LineCoordinates) -> list[bool]:
    line = front.line
    return [line.closed or abs(a - b) > 1e-3 for a, b in zip(line.meshed, line.span, strict=True)]
