import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

from femcrack import growth as g
from femcrack.errors import InputError
from femcrack.kmodel import FunctionK, PowerLawK
from femcrack.materials.material import Material

PULL = g.ConstantAmplitude("pull", ratio=0)
SI = {"rate_unit": "m", "k_unit": "MPa*m**0.5"}


def codes(life):
    return {notice.code for notice in life.notices}


@pytest.mark.parametrize("seed", range(6))
def test_power_law_k_gives_the_closed_form(seed):
    rng = np.random.default_rng(seed)
    m, n, ratio, start = rng.uniform([0.2, 2, 0, 1e-4], [1.5, 6, 0.8, 5e-3])
    depths = np.array([1e-4, 0.05])
    model = PowerLawK(depths, {"pull": 200e6 * depths**m})
    service = g.ConstantAmplitude("pull", ratio, final_depth="50 mm")
    life = g.grow(model, g.Paris(C=1e-11, n=n, **SI), service, start)
    power = 1 - m * n
    exact = (0.05**power - start**power) / (power * 1e-11 * (200 * (1 - ratio)) ** n)
    assert life.cycles == pytest.approx(exact, rel=1e-5)
    assert (life.stop, life.final_depth, life.notices) == ("final_depth", 0.05, ())


def test_fracture_history_and_own_measure(plate, paris, steel, exact_life):
    service = replace(PULL, life_unit="km", life_per_repeat=0.003)
    life = g.grow(plate, paris, service, 1e-3, steel)
    assert (life.stop, life.final_half_length) == ("fracture", None)
    assert life.final_depth == pytest.approx(0.25 / np.pi, rel=1e-7)
    assert life.service_life == pytest.approx(0.003 * exact_life(1e-3))
    history = life.history
    assert history.cycles == pytest.approx(exact_life(1e-3, history.depth), rel=1e-5)
    assert history.rate / (1e-11 * (history.delta_k / 1e6) ** 3) == pytest.approx(1)


def test_units_of_the_constants_do_not_matter(plate, steel, exact_life):
    law = g.Paris(C=1e-8 / 1000**1.5, n=3, rate_unit="mm/cycle", k_unit="MPa√mm")
    assert g.grow(plate, law, PULL, 1e-3, steel).cycles == pytest.approx(exact_life(1e-3))


def test_each_stop(plate, paris, steel):
    def end(limits=steel, law=paris, service=PULL, start=1e-3):
        life = g.grow(plate, law, service, start, limits)
        return life.stop, life.cycles and pytest.approx(life.final_depth), codes(life)

    assert end(replace(steel, exits=(g.Exit(0.01),))) == ("breakthrough", 0.01, set())
    net = replace(steel, net_section=lambda load, a: 100e6 / (1 - a[:, 0] / 0.04))
    assert end(net) == ("net_section_yield", 0.03, set())
    assert end(g.Limits()) == ("out_of_range", 1, {"out_of_range", "no_toughness"})
    assert end(law=replace(paris, threshold="6 MPa√m")) == ("no_growth", None, set())
    assert end(service=g.ConstantAmplitude("push", 0)) == ("no_growth", None, {"crack_closed"})
    assert end(service=g.ConstantAmplitude("pull", 1)) == ("no_growth", None, set())
    assert end(start=0.1) == ("fracture", 0, {"critical_at_start"})


def test_leaving_the_range_needs_an_opt_in(paris, steel, exact_life):
    depths = np.array([2e-3, 5e-3])
    model = PowerLawK(depths, {"pull": 100e6 * np.sqrt(np.pi * depths)})
    with pytest.raises(InputError, match="extrapolate"):
        g.grow(model, paris, PULL, 1e-3, steel)
    life = g.grow(model, paris, replace(PULL, extrapolate=True), 1e-3, steel)
    assert (life.cycles, codes(life)) == (pytest.approx(exact_life(1e-3)), {"extrapolated"})


@pytest.mark.parametrize("threshold", [None, 2e6])
def test_a_crack_that_runs_into_compression_arrests(paris, threshold):
    model = FunctionK(lambda load, a: 10e6 * (1 - a / 0.01), "pull", (1e-4, 0.1))
    law = replace(paris, threshold=threshold and f"{threshold} Pa√m")
    life = g.grow(model, law, PULL, 1e-3)
    assert (life.cycles, life.stop, codes(life)) == (None, "no_growth", {"crack_arrested"})
    assert life.final_depth == pytest.approx(0.008 if threshold else 0.01, rel=1e-5)


def test_steady_loads_move_the_ratio_and_not_the_range(plate, steel, exact_life):
    law = g.Walker(C=1e-11, n=3, m=0.5, **SI)
    life = g.grow(plate, law, replace(PULL, steady="weld"), 1e-3, steel)
    assert life.cycles == pytest.approx(exact_life(1e-3, 1 / (9 * np.pi), (150 * 100) ** 0.5))


def test_a_compressive_load_that_reverses_opens_the_crack(plate, paris, steel, exact_life):
    life = g.grow(plate, paris, g.ConstantAmplitude("push", -1), 1e-3, steel)
    assert life.cycles == pytest.approx(exact_life(1e-3))


def test_a_load_that_varies_in_time_sets_its_own_cycle(plate, paris, steel, exact_life):
    model = FunctionK(plate.k, "pull", (1e-4, 1), k_least=lambda load, a: plate.k("weld", a))
    life = g.grow(model, paris, g.ConstantAmplitude("pull"), 1e-3, steel)
    assert life.cycles == pytest.approx(exact_life(1e-3, stress=50))
    with pytest.raises(InputError, match="varies in time"):
        g.grow(model, paris, PULL, 1e-3, steel)


@pytest.mark.parametrize("start", [1e-3, 1.001 * 0.0009 / np.pi])
def test_nasgro_from_near_threshold_to_fracture(plate, steel, start):
    law = g.Nasgro(
        C=1e-11, n=3, p=0.5, q=1, threshold_r0="3 MPa√m", cth_positive=1, constraint=2,
        intrinsic_length="0 mm", **SI,
    )  # fmt: skip

    def per_metre(a):
        k = 100 * np.sqrt(np.pi * a)
        return (1 - k / 50) / (1e-11 * (k * (1 - 0.325656)) ** 3 * (1 - 3 / k) ** 0.5)

    exact = quad(lambda x: per_metre(np.exp(x)) * np.exp(x), np.log(start), np.log(0.25 / np.pi))[0]
    life = g.grow(plate, law, PULL, start, steel)
    assert (life.cycles, life.stop) == (pytest.approx(exact, rel=2e-5), "fracture")


@pytest.mark.parametrize("factor", [1, 0.9])
def test_two_dimensions_against_scipy(penny, paris, steel, factor):
    law, service = replace(paris, surface_factor=factor < 1), replace(PULL, final_depth="10 mm")
    life = g.grow(penny, law, service, [1e-3, 4e-3], steel)

    def slopes(a, y):
        da, dc = 1e-11 * (penny.k("pull", np.array([a, y[0]])) * [1, factor] / 1e6) ** 3
        return [dc / da, 1 / da]

    exact = solve_ivp(slopes, (1e-3, 1e-2), [4e-3, 0], rtol=1e-10, atol=1e-14).y[:, -1]
    assert (life.final_half_length, life.cycles) == pytest.approx(exact, rel=1e-5)


def test_size_rates_turn_advance_into_growth(plate, paris, steel, exact_life):
    model = FunctionK(plate.k, "pull", (1e-4, 1), size_rates=lambda size, advance: 2 * advance)
    assert g.grow(model, paris, PULL, 1e-3, steel).cycles == pytest.approx(exact_life(1e-3) / 2)


@pytest.mark.slow
def test_a_point_that_hovers_at_the_threshold(paris):
    """K_c = 20 a/c MPa√m against a threshold of 10 holds c at 2a, while a grows steadily."""

    def k(load, size):
        return np.stack([10.1e6 + 0 * size[..., 0], 20e6 * size[..., 0] / size[..., 1]], axis=-1)

    model = FunctionK(
        k, "pull", (1e-4, 1), dimensions=2, size_rates=lambda size, advance: advance * [1, 4]
    )
    law = replace(paris, threshold="10 MPa√m")
    life = g.grow(model, law, replace(PULL, final_depth="1.5 mm"), [1e-3, 2e-3])
    assert life.cycles == pytest.approx(0.5e-3 / (1e-11 * 10.1**3), rel=1e-4)
    assert life.final_half_length == pytest.approx(3e-3, rel=2e-3)


def test_breakthrough_goes_on_as_a_through_crack(penny, plate, paris, steel, exact_life):
    limits = replace(steel, exits=(g.Exit(5e-3),), through=g.ThroughCrack(plate, steel))
    life = g.grow(penny, paris, PULL, [1e-3, 1e-3], limits)
    first = exact_life(1e-3, 5e-3, 200 / np.pi)
    assert life.breakthrough_cycles == pytest.approx(first)
    assert (life.cycles, life.stop) == (pytest.approx(first + exact_life(5e-3)), "fracture")
    assert (life.final_depth, life.final_half_length) == pytest.approx((5e-3, 0.25 / np.pi))


@pytest.mark.parametrize("points", [2001, 100_001])
def test_a_spectrum_acts_as_its_mean_cube(plate, paris, steel, exact_life, points):
    spectrum = g.Spectrum.from_sequence(np.random.default_rng(1).uniform(0, 0.1, points))
    cube = np.average((spectrum.peaks - spectrum.valleys) ** 3, weights=spectrum.counts)
    life = g.grow(plate, paris, g.VariableAmplitude("pull", spectrum, final_depth="9 mm"), 1e-3)
    assert life.cycles == pytest.approx(exact_life(1e-3, 9e-3) / cube, rel=1e-4)
    assert life.repeats == pytest.approx(life.cycles / spectrum.cycles)


@pytest.mark.parametrize(
    ("service", "start", "message"),
    [
        (g.ConstantAmplitude("pul", 0), 1e-3, "Did you mean 'pull'"),
        (g.ConstantAmplitude("pull"), 1e-3, "ratio is missing"),
        (replace(PULL, final_depth="1 mm"), 1e-3, "final_depth"),
        (PULL, [1e-3, 1e-3], "needs a depth"),
        (PULL, np.nan, "needs a depth"),
    ],
)
def test_bad_input(plate, paris, service, start, message):
    with pytest.raises(InputError, match=message):
        g.grow(plate, paris, service, start, g.Limits(Material()))


def test_importing_growth_loads_nothing_heavy():
    code = "import sys, femcrack.growth; print({'numba', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
