"""A line density is read back from its integrals. The densities are given in closed form."""

from types import SimpleNamespace

import numpy as np
import pytest

from femcrack.sif.modes import spline_modes, with_end_layers

ANGLES = np.linspace(0, np.pi, 1441)
FROM_SURFACE = np.minimum(ANGLES, np.pi - ANGLES)
OUTSIDE_ZONE = np.radians(5) <= FROM_SURFACE


def half_circle(degrees_per_element):
    lengths = np.full(len(ANGLES), ANGLES[1])
    lengths[[0, -1]] /= 2
    line = SimpleNamespace(
        angles=ANGLES,
        spacing=np.full(len(ANGLES), np.radians(degrees_per_element)),
        meshed=(0, np.pi),
        span=(0, np.pi),
        closed=False,
        curve=SimpleNamespace(envelope=np.ones_like),
    )
    return SimpleNamespace(
        line=line, stations=ANGLES, lengths=lengths, tabled=lambda of, at: np.interp(at, ANGLES, of)
    )


def error_of(modes, density):
    read = modes.resolve(density * modes.lengths, np.zeros_like(density))
    return abs(read - density)[OUTSIDE_ZONE].max()


@pytest.mark.parametrize("degrees_per_element", [1, 2, 3])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_boundary_layer_does_not_ring_inside(degrees_per_element, sign):
    front = half_circle(degrees_per_element)
    density = 1 + 0.1 * np.cos(2 * ANGLES) + sign * 0.3 * np.exp(-FROM_SURFACE / np.radians(0.4))
    splines = spline_modes(front, 2.5)
    assert error_of(with_end_layers(splines, front), density) < 1e-3 < error_of(splines, density)


def test_the_advances_have_the_slopes_that_the_integrals_use():
    front = half_circle(3)
    modes = with_end_layers(spline_modes(front, 2.5), front)
    by_differences = np.gradient(modes.advances, ANGLES, axis=0)
    assert modes.slopes[1:-1] == pytest.approx(by_differences[1:-1], abs=2e-3 * modes.slopes.max())


def test_elements_finer_than_the_stations_do_no_harm():
    front = half_circle(2)
    front.line.spacing[abs(ANGLES - 1) < 0.05] = ANGLES[1] / 5
    modes = with_end_layers(spline_modes(front, 1.9), front)
    assert error_of(modes, 1 + 0.1 * np.cos(2 * ANGLES)) < 1e-5
