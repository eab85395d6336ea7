"""Smooth functions along a 3D front, in which K is expanded. Node-by-node values are noisy."""

from dataclasses import dataclass

import numpy as np

from femcrack.arrays import Floats
from femcrack.sif.coordinates import LineCoordinates
from femcrack.splines import b_splines


@dataclass(frozen=True)
class Modes:
    """Tables at the stations."""

    values: Floats
    """(stations, modes)."""
    slopes: Floats
    envelope: Floats
    """K is this times a sum of the modes."""
    lengths: Floats

    def resolve(self, direct: Floats, by_slope: Floats, power: int = 1) -> Floats:
        """The line density whose integrals against the modes are these; `power` is 2 for J."""
        trial = self.values * self.envelope[:, None] ** power
        gram = self.values.T @ (trial * self.lengths[:, None])
        return np.asarray(
            (direct @ self.values + by_slope @ self.slopes) @ np.linalg.solve(gram.T, trial.T)
        )


def uniform_mode(lengths: Floats) -> Modes:
    return Modes(
        np.ones((len(lengths), 1)), np.zeros((len(lengths), 1)), np.ones(len(lengths)), lengths
    )


def spline_modes(front: LineCoordinates, elements_per_span: float, odd: bool = False) -> Modes:
    """Cubic B-splines on the mesh's spacing. On a mirror they are level, or zero if `odd`."""
    line, stations = front.line, front.stations
    count = np.cumsum(1 / front.tabled(line.spacing, stations)) * (stations[1] - stations[0])
    spans = max(1, round(count[-1] / elements_per_span))
    whole_ring = stations[-1] - stations[0] > 2 * np.pi - 1e-6
    spans = max(spans, 4) if whole_ring else spans
    knots = np.interp(np.linspace(count[0], count[-1], spans + 1), count, stations)
    if whole_ring:
        knots = np.concatenate([knots[-4:-1] - 2 * np.pi, knots, knots[1:4] + 2 * np.pi])
        coefficients = np.eye(spans)[np.arange(spans + 3) % spans]
    else:
        knots, coefficients = np.pad(knots, 3, mode="edge"), np.eye(spans + 3)
        on_mirror = [
            line.closed or abs(a - b) > 1e-3 for a, b in zip(line.meshed, line.span, strict=True)
        ]
        if not odd:
            coefficients[0, 1], coefficients[-1, -2] = on_mirror
        coefficients = coefficients[:, int(on_mirror[0]) : spans + 3 - int(on_mirror[1])]
    values, slopes = b_splines(knots, stations, 3)
    envelope = line.curve.envelope(stations)
    return Modes(values @ coefficients, slopes @ coefficients, envelope, front.lengths)
