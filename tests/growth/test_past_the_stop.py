"""A user's K and law need not hold far past the size at which the life ends."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

from femcrack import growth as g
from femcrack.errors import InputError
from femcrack.kmodel import FunctionK
from femcrack.materials.material import Material

SI = {"rate_unit": "m", "k_unit": "MPa*m**0.5"}
PULL = g.ConstantAmplitude("pull", ratio=0)


def forman(dk, ratio=0):
    return 5e-10 * dk**3 / (70 - dk)


def wide_plate(known_to=np.inf):
    def k(load, size):
        if size.max() > known_to:
            raise ValueError("K is not known here")
        return 100e6 * np.sqrt(np.pi * size)

    return FunctionK(k, "pull", (1e-4, 1.0))


@pytest.mark.parametrize("start", [1e-3, 1.3e-3, 2e-3])
@pytest.mark.parametrize("method", ["integrate", "cycle_by_cycle"])
def test_what_fails_only_past_fracture_does_not_end_the_run(start, method):
    end, limits = 0.36 / np.pi, g.Limits(material=Material(toughness="60 MPa√m"))
    service = g.VariableAmplitude("pull", g.Spectrum.from_blocks([(1, 0, 5000)]), method=method)
    law = g.FunctionLaw(function=forman, **SI)
    life = g.grow(wide_plate(1.05 * end), law, service, start, limits)
    exact = quad(lambda a: 1 / forman(100 * math.sqrt(math.pi * a)), start, end)[0]
    assert (life.cycles, life.stop) == (pytest.approx(exact, rel=1e-3), "fracture")


def test_what_fails_before_the_stop_does():
    limits = g.Limits(material=Material(toughness="90 MPa√m"))
    with pytest.raises(InputError, match="the growth function gives"):
        g.grow(wide_plate(), g.FunctionLaw(function=forman, **SI), PULL, 1e-3, limits)


@pytest.mark.parametrize(("peak", "warns"), [(59.99e6, True), (55e6, False)])
def test_a_near_miss_of_the_asymptote_is_warned_of_at_constant_amplitude(peak, warns):
    """At the hump one cycle adds 5 times the size; or 1 % of it."""
    hump = FunctionK(lambda _, a: peak * np.exp(-(np.log(a / 0.002) ** 2) / 4), "pull", (1e-4, 1))
    law = g.Forman(C=5e-10, n=3, Kf="60 MPa√m", **SI)
    life = g.grow(hump, law, g.ConstantAmplitude("pull", 0, final_depth="20 mm"), 1e-3)
    assert ("nearly_fractures" in {each.code for each in life.notices}) == warns
