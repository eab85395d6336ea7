import numpy as np
import pytest
from scipy.interpolate import BSpline, make_interp_spline

from femcrack.splines import Spline, b_splines


@pytest.mark.parametrize("degree", [3, 4, 5])
@pytest.mark.parametrize("count", [2, 3, 4, 6, 7, 100])
def test_a_spline_is_scipys_within_its_knots_and_beyond(count, degree):
    rng = np.random.default_rng(count)
    x, y = np.cumsum(rng.uniform(0.1, 1, count)), rng.normal(size=(count, 2))
    own, theirs = Spline(x, y, degree), make_interp_spline(x, y, min(degree, count - 1))
    at = rng.uniform(x[0] - 0.1, x[-1] + 0.1, (5, 20))
    for derivative in (0, 1):
        assert own(at, derivative) == pytest.approx(theirs(at, derivative), abs=1e-9)


def test_the_splines_along_a_front_are_scipys():
    knots, x = np.pad([0, 0.1, 0.5, 0.6, 2], 3, mode="edge"), np.linspace(0, 2, 41)
    splines, (values, slopes) = BSpline(knots, np.eye(7), 3), b_splines(knots, x, 3)
    assert values == pytest.approx(splines(x))
    assert slopes == pytest.approx(splines(x, 1))
