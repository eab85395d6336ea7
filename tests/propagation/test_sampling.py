"""The choice of crack sizes, with formulas standing in for finite elements."""

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

import femcrack as fc
from femcrack.errors import CrackLeavesBody
from femcrack.handbook import formula_for
from femcrack.sif import solve

PARIS = fc.Paris(C=1.5e-10, n=3, rate_unit="m", k_unit="MPa*m**0.5")
PULL = fc.ConstantAmplitude("pull", ratio=0)


def metal(**keys):
    return fc.Material(youngs_modulus="70 GPa", poisson_ratio=0.3, **keys)


def strip(depth=17.75, stress=21.3, **keys):
    body = fc.Sent(width="52 mm", thickness="6.5 mm", length="208 mm")
    loads = {"pull": fc.Tension(f"{stress} MPa")}
    return fc.Model(body, fc.ThroughCrack(f"{depth} mm"), metal(**keys), loads=loads)


def plate(a=2, c=5, load=fc.Tension, **keys):
    body = fc.Plate(width="100 mm", thickness="10 mm", length="400 mm")
    crack = fc.SurfaceCrack(f"{a} mm", f"{c} mm")
    return fc.Model(body, crack, metal(**keys), loads={"pull": load("100 MPa")})


def k_of(model):
    formula = formula_for(model, "pull")
    return lambda *size: formula.growth_k(size) / 1e6


def quadrature(model, start, end):
    k = k_of(model)
    return quad(lambda a: 1 / (1.5e-10 * k(a)[0] ** 3), start, end)[0]


def two_point_growth(model, end):
    """(c, cycles) at the depth `end`."""
    k = k_of(model)

    def slope(a, y):
        rate = 1.5e-10 * k(a, y[0]) ** 3
        return [rate[1] / rate[0], 1 / rate[0]]

    return solve_ivp(slope, (model.size[0], end), [model.size[1], 0], rtol=1e-8, atol=1e-12).y[
        :, -1
    ]


def codes(result):
    return {notice.code for notice in result.notices}


@pytest.mark.parametrize("depth", [0.6, 17.75])
def test_a_life_to_fracture_solves_one_size_past_it(formula_solves, depth):
    model = strip(depth, toughness="40 MPa*m**0.5")
    result = fc.life(model, PARIS, PULL)
    critical = brentq(lambda a: k_of(model)(a)[0] - 40, 0.02, 0.05)
    assert result.life.stop == "fracture"
    assert result.life.final_depth == pytest.approx(critical, rel=1e-3)
    assert result.cycles == pytest.approx(quadrature(model, depth * 1e-3, critical), rel=4e-3)
    assert sum(size[0] > critical for size in formula_solves) <= 2
    assert len(formula_solves) == len(set(formula_solves)) <= 20


def test_a_crack_that_does_not_grow_costs_one_solve(formula_solves):
    law = fc.Paris(C=1e-10, n=3, rate_unit="m", k_unit="MPa*m**0.5", threshold="20 MPa*m**0.5")
    result = fc.life(strip(), law, PULL)
    assert (result.cycles, result.life.stop, len(formula_solves)) == (None, "no_growth", 1)


def test_without_a_toughness_growth_ends_where_solves_do_and_says_so(formula_solves):
    result = fc.life(strip(), PARIS, PULL)
    assert result.life.stop == "out_of_range"
    assert result.life.final_depth == pytest.approx(0.95 * 0.052)
    assert {"out_of_range", "no_toughness"} <= codes(result)


def test_given_depths_are_left_only_on_request(formula_solves):
    sif = fc.SifSettings(depths=("15 mm", "18 mm", "21 mm", "24 mm", "27 mm"))
    model = strip(toughness="40 MPa*m**0.5")
    inside = fc.life(model, PARIS, PULL, sif=sif)
    assert inside.curve.size[:, 0] == pytest.approx(sif.depths)
    assert (inside.life.stop, inside.life.final_depth) == ("out_of_range", pytest.approx(0.027))
    beyond = fc.life(model, PARIS, fc.ConstantAmplitude("pull", ratio=0, extrapolate=True), sif=sif)
    assert beyond.life.stop == "fracture"
    assert "extrapolated" in codes(beyond)


def test_the_power_law_gives_its_own_closed_form_life(formula_solves):
    model = strip(toughness="60 MPa*m**0.5")
    result = fc.life(model, PARIS, PULL, sif=fc.SifSettings(fit="power_law"))
    m, log_a = np.polyfit(
        np.log(result.curve.size[:, 0]), np.log(result.curve.k["pull"][:, 0] / 1e6), 1
    )
    end, power = (60 / np.exp(log_a)) ** (1 / m), 1 - 3 * m
    exact = (end**power - 0.01775**power) / (power * 1.5e-10 * np.exp(3 * log_a))
    assert (result.life.stop, result.cycles) == ("fracture", pytest.approx(exact, rel=1e-4))
    assert "poor_power_law" in codes(result)


@pytest.mark.parametrize(
    ("a", "c", "load"),
    [(3, 3, fc.Tension), (1, 5, fc.Tension), (2, 1.5, fc.Tension), (2, 5, fc.Bending)],
)
def test_growth_in_two_sizes_takes_at_most_fifteen_solves(formula_solves, a, c, load):
    model = plate(a, c, load)
    life = fc.life(model, PARIS, fc.ConstantAmplitude("pull", ratio=0, final_depth="7.5 mm")).life
    length, cycles = two_point_growth(model, 7.5e-3)
    assert (life.stop, len(formula_solves) <= 15) == ("final_depth", True)
    assert life.cycles == pytest.approx(cycles, rel=5e-3)
    assert life.final_half_length == pytest.approx(length, rel=1e-2)


def test_doubling_solves_about_twice_as_many_sizes(formula_solves):
    service = fc.ConstantAmplitude("pull", ratio=0, final_depth="8 mm")
    usual = fc.life(plate(), PARIS, service)
    doubled = fc.life(plate(), PARIS, service, sif=fc.SifSettings(double_sizes=True))
    assert 1.6 < len(doubled.curve.solutions) / len(usual.curve.solutions) < 3
    assert doubled.cycles == pytest.approx(usual.cycles, rel=5e-3)


def test_given_depths_in_3d_follow_the_path(formula_solves):
    sif = fc.SifSettings(depths=tuple(f"{a} mm" for a in (2, 3, 4, 5, 6, 7)))
    result = fc.life(
        plate(), PARIS, fc.ConstantAmplitude("pull", ratio=0, final_depth="7 mm"), sif=sif
    )
    assert result.curve.size[:, 0] == pytest.approx(sif.depths)
    assert result.cycles == pytest.approx(two_point_growth(plate(), 7e-3)[1], rel=1e-2)


def test_a_fixed_shape_grows_on_the_deepest_k(formula_solves):
    model, service = plate(), fc.ConstantAmplitude("pull", ratio=0, final_depth="6 mm")
    life = fc.life(model, PARIS, service, sif=fc.SifSettings(shape="fixed")).life
    exact = quad(lambda a: 1 / (1.5e-10 * k_of(model)(a, 2.5 * a)[0] ** 3), 2e-3, 6e-3)[0]
    assert (life.cycles, life.final_half_length) == pytest.approx((exact, 15e-3), rel=5e-3)


def test_a_surface_crack_goes_on_as_a_through_crack(formula_solves):
    model = plate(toughness="45 MPa*m**0.5")
    result = fc.life(model, PARIS, PULL)
    length, to_wall = two_point_growth(model, 9e-3)
    through = fc.Model(model.body, fc.CentreCrack("10 mm"), model.material, loads=model.loads)
    critical = brentq(lambda c: k_of(through)(c)[0] - 45, 0.01, 0.049)
    assert result.life.breakthrough_cycles == pytest.approx(to_wall, rel=5e-3)
    assert result.cycles == pytest.approx(to_wall + quadrature(through, length, critical), rel=5e-3)
    assert result.life.stop == "fracture"
    assert "ligament_not_followed" in codes(result)


def test_final_depth_at_the_wall_ends_at_breakthrough(formula_solves):
    life = fc.life(plate(), PARIS, fc.ConstantAmplitude("pull", ratio=0, final_depth="10 mm")).life
    assert (life.stop, life.breakthrough_cycles) == ("breakthrough", None)


def test_a_front_that_meets_a_face_ends_growth_short_of_it(formula_solves, monkeypatch):
    by_formula = solve.solve_crack

    def near_a_hole(model, accuracy, *, fields=False):
        if model.size[1] > 7e-3:
            raise CrackLeavesBody("the front reaches a hole")
        return by_formula(model, accuracy)

    monkeypatch.setattr(solve, "solve_crack", near_a_hole)
    result = fc.life(plate(), PARIS, PULL)
    assert result.life.stop == "reached_face"
    assert 5.5e-3 < result.life.final_half_length < 7e-3
    assert "reached_face" in codes(result)


def test_inverse_questions_solve_the_sizes_that_they_need(formula_solves):
    law = fc.Paris(C=1.5e-10, n=3, rate_unit="m", k_unit="MPa*m**0.5", threshold="3 MPa*m**0.5")
    model, service = (
        strip(toughness="40 MPa*m**0.5"),
        fc.ConstantAmplitude("pull", ratio=0, final_depth="25 mm"),
    )
    find = fc.Find(critical_size=True, smallest_growing_crack=True, required_life=3e5)
    found, k = fc.life(model, law, service, find=find).found, k_of(model)
    exact = {
        "critical_size": brentq(lambda a: k(a)[0] - 40, 0.02, 0.05),
        "smallest_growing_crack": brentq(lambda a: k(a)[0] - 3, 1e-3, 0.02),
        "largest_initial_crack": brentq(lambda a: quadrature(model, a, 0.025) - 3e5, 5e-3, 0.02),
    }
    assert {name: size.depth for name, size in found.items()} == pytest.approx(exact, rel=4e-3)


@pytest.mark.parametrize(
    "model", [strip(10, 40, toughness="30 MPa*m**0.5"), plate(toughness="18 MPa*m**0.5")]
)
@pytest.mark.slow
def test_no_scattered_sample_leaves_the_solved_range(formula_solves, model):
    inputs = {
        "crack.depth": fc.Lognormal(median=f"{model.size[0]} m", sigma=0.2),
        "service.load_factor": fc.Uniform(low=0.8, high=1.2),
    }
    result = fc.life(model, PARIS, PULL, scatter=fc.Scatter(inputs, samples=500))
    assert "out_of_range" not in result.scatter.stops
    assert result.scatter.quantiles[0.5] == pytest.approx(result.cycles, rel=0.1)


@pytest.mark.parametrize(("tilt", "warns"), [("30 deg", True), ("2 deg", False)])
def test_shear_that_would_turn_the_crack_is_warned_of(formula_solves, tilt, warns):
    body = fc.Plate(width="1 m", thickness="5 mm", length="2 m")
    loads = {"pull": fc.Tension("50 MPa")}
    model = fc.Model(body, fc.CentreCrack("5 mm", tilt=tilt), metal(), loads=loads)
    assert ("mixed_mode" in codes(fc.stress_intensity(model))) == warns
