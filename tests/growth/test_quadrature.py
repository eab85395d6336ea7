"""The integral of a life in depth, against integrals that are known in closed form."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from femcrack.growth.problem import FRACTURE, GROWING, NO_GROWTH
from femcrack.growth.quadrature import integrate_in_depth


def integrated(pace, stops):
    def probe(places):
        found = stops(places)
        return np.where(found == GROWING, pace(places), 0), found

    with np.errstate(all="ignore"):
        return integrate_in_depth(probe, 1e-6, 0.04, 1e-9)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.floats(1e-5, 9), st.floats(-8, 8).filter(lambda power: abs(power) > 0.01))
def test_a_power_law_is_exact_at_every_step(end, power):
    places, cycles, stop = integrated(lambda s: np.exp(power * s), lambda s: FRACTURE * (s >= end))
    assert stop == FRACTURE
    assert end - 1e-9 <= places[-1] < end
    assert 0 < np.diff(places).min() <= np.diff(places).max() <= 0.02 + 1e-12
    assert cycles == pytest.approx(np.expm1(power * places) / power, rel=1e-6)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.floats(0.001, 0.999))
def test_a_jump_in_the_rate_is_found_wherever_it_is(jump):
    cycles = integrated(lambda s: np.where(s < jump, 50.0, 1.0), lambda s: FRACTURE * (s >= 1))[1]
    assert cycles[-1] == pytest.approx(50 * jump + 1 - jump, rel=1e-5)


def test_a_start_just_past_the_threshold():
    cycles = integrated(lambda s: (s + 1e-6) ** -2.0, lambda s: FRACTURE * (s >= 1))[1]
    assert cycles[-1] == pytest.approx(1e6 - 1, rel=1e-5)


def test_a_narrow_arrest_between_two_scans_ends_the_life():
    def stops(s):
        return np.where(s >= 1, FRACTURE, NO_GROWTH * ((s > 0.412) & (s < 0.428)))

    places, _, stop = integrated(np.ones_like, stops)
    assert (places[-1], stop) == (pytest.approx(0.412), NO_GROWTH)


@pytest.mark.parametrize("end", [0, 1e-12])
def test_a_crack_at_its_stop_has_no_life(end):
    places, cycles, stop = integrated(np.ones_like, lambda s: FRACTURE * (s >= end))
    assert (places.tolist(), cycles.tolist(), stop) == ([0], [0], FRACTURE)
