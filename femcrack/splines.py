"""Splines of a few knots. SciPy's take longer to import than a 2D life takes to fit."""

import numpy as np

from femcrack.arrays import Floats


def b_splines(knots: Floats, x: Floats, degree: int) -> tuple[Floats, Floats]:
    """Values and slopes, (points, splines), by de Boor's recursion."""
    span = np.clip(np.searchsorted(knots, x, "right") - 1, degree, len(knots) - degree - 2)
    values = np.eye(len(knots) - 1)[span]
    for order in range(1, degree + 1):
        widths = knots[order:] - knots[:-order]
        scaled = values / np.where(widths > 0, widths, np.inf)
        rising, falling = x[:, None] - knots[: -order - 1], knots[order + 1 :] - x[:, None]
        values = rising * scaled[:, :-1] + falling * scaled[:, 1:]
    return values, degree * (scaled[:, :-1] - scaled[:, 1:])


class Spline:
    """Through `y`, (points, columns), with not-a-knot ends. It is called as SciPy's are."""

    def __init__(self, x: Floats, y: Floats, degree: int = 3) -> None:
        self.x, degree = x, min(degree, len(x) - 1)
        places, skipped = x if degree % 2 else (x[1:] + x[:-1]) / 2, (degree + 1) // 2
        self._breaks = np.concatenate([x[:1], places[skipped:-skipped], x[-1:]])
        knots, self._widths = np.pad(self._breaks, degree, mode="edge"), np.diff(self._breaks)
        weights = np.linalg.solve(b_splines(knots, x, degree)[0], y)
        # As a polynomial on each piece it is far quicker to evaluate.
        shares = np.linspace(0, 1, degree + 1)
        samples = (self._breaks[:-1] + shares[:, None] * self._widths).ravel()
        values = (b_splines(knots, samples, degree)[0] @ weights).reshape(degree + 1, -1)
        powers = np.linalg.solve(np.vander(shares), values)
        self._powers = powers.reshape(degree + 1, len(self._widths), -1)

    def __call__(self, x: Floats, derivative: int = 0) -> Floats:
        """`derivative` is 0 or 1."""
        piece, powers = np.searchsorted(self._breaks[1:-1], x, "right"), self._powers
        share = ((x - self._breaks[piece]) / self._widths[piece])[..., None]
        if derivative:
            powers = powers[:-1] * np.arange(len(powers) - 1, 0, -1)[:, None, None]
            powers = powers / self._widths[:, None]
        total = powers[0][piece]
        for power in powers[1:]:
            total = total * share + power[piece]
        return np.asarray(total)
