"""Temperatures and uncracked stresses, against Carslaw and Jaeger's and Timoshenko's solutions."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.special import erfc

import femcrack as fc
from femcrack.model.accuracy import Accuracy
from femcrack.model.heat import Heat, HeatFace, HeatStage
from femcrack.stress.uncracked import solve_uncracked

K, CAPACITY, SIGMA = 40.0, 8000 * 500.0, 5.670374419e-8
KAPPA, HELD = K / CAPACITY, 200e9 * 1e-5 / 0.7
STRIP = fc.Sent(width="40 mm", length="20 mm", thickness="1 mm"), fc.ThroughCrack("4 mm")
BLOCK = fc.Plate(width="80 mm", length="80 mm", thickness="40 mm"), fc.SurfaceCrack("4 mm", "4 mm")
FOIL = fc.Sent(width="1 mm", length="1 mm", thickness="1 mm"), fc.ThroughCrack("0.2 mm")


def solved(shape, faces=(), stages=(), tolerance=None, material=None, **keys):
    steel = {
        "youngs_modulus": "200 GPa",
        "poisson_ratio": 0.3,
        "expansion": "1e-5 1/K",
        "conductivity": "40 W/(m*K)",
        "density": "8000 kg/m**3",
        "specific_heat": "500 J/(kg*K)",
    } | (material or {})
    keys = {"stress_free": "300 K"} | ({"initial": "300 K"} if stages else {}) | keys
    load = Heat(faces=faces, stages=stages, **keys)
    model = fc.Model(*shape, fc.Material(**steel), loads={"heat": load})
    return solve_uncracked(model, Accuracy(tolerance=tolerance))


def history(uncracked):
    """Times, and temperatures (instants, nodes), without the start."""
    cycle = uncracked.cycles["heat"]
    return cycle.time[1:, None], (cycle.weights @ cycle.temperature + cycle.stress_free)[1:]


@pytest.mark.parametrize(
    ("shape", "axis", "allowed"),
    [(STRIP, 0, 0.005), pytest.param(BLOCK, 2, 0.02, marks=pytest.mark.slow)],
)
def test_a_step_to_1200_degrees_has_no_visible_undershoot(shape, axis, allowed):
    stage = HeatStage("pour", "5 s", [HeatFace("front", temperature="1500 K")])
    uncracked = solved(shape, stages=[stage], tolerance=0.1 if axis else 0.02)
    time, temperature = history(uncracked)
    exact = 300 + 1200 * erfc(uncracked.fields.points[:, axis] / (2 * np.sqrt(KAPPA * time)))
    assert time[0] < 0.1 * 5
    assert abs(temperature - exact).max() < allowed * 1200
    assert abs(temperature - exact)[-1].max() < allowed / 2 * 1200
    assert temperature.min() > 300 - allowed / 2 * 1200
    assert temperature.max() < 1500 + 0.002 * 1200


@pytest.mark.slow
def test_a_flux_warms_a_half_space():
    uncracked = solved(STRIP, [HeatFace("front", flux="1 MW/m**2")], [HeatStage("on", "4 s")])
    time, temperature = history(uncracked)
    exact = 2e6 / K * np.sqrt(KAPPA * time[:, 0] / np.pi)
    assert temperature.max(axis=1) - 300 == pytest.approx(exact, abs=2e-3 * exact[-1])


@pytest.mark.slow
def test_a_short_pulse_is_not_stepped_over():
    pulse = [
        (f"{t} s", f"{q} kW/m**2") for t, q in [(0, 0), (70, 0), (70.1, 400), (70.2, 0), (99, 0)]
    ]
    uncracked = solved(FOIL, [HeatFace("front", flux=pulse)], [HeatStage("wait", "99 s")])
    assert history(uncracked)[1][-1] - 300 == pytest.approx(4e4 / (CAPACITY * 1e-3), rel=2e-3)


def test_properties_that_vary_together_give_the_error_function_in_kirchhoffs_potential():
    tables = {
        "conductivity": [("300 K", "40 W/(m*K)"), ("1300 K", "20 W/(m*K)")],
        "specific_heat": [
            ("300 K", "500 J/(kg*K)"),
            ("800 K", "375 J/(kg*K)"),
            ("1300 K", "250 J/(kg*K)"),
        ],
    }
    faces = [HeatFace("front", temperature="1300 K")]
    uncracked = solved(STRIP, faces, [HeatStage("pour", "5 s")], 0.01, tables)
    rise = history(uncracked)[1][-1] - 300
    exact = erfc(uncracked.fields.points[:, 0] / (2 * np.sqrt(KAPPA * 5)))
    assert (rise - rise**2 / 4000) / 750 == pytest.approx(exact, abs=2e-3)


@pytest.mark.slow
def test_a_sharp_peak_of_specific_heat_takes_its_heat():
    pairs = [(300, 500), (500, 500), (510, 5500), (520, 500), (900, 500)]
    table = {"specific_heat": [(f"{t} K", f"{c} J/(kg*K)") for t, c in pairs]}
    faces = [HeatFace("front", flux="20 kW/m**2")]
    uncracked = solved(FOIL, faces, [HeatStage("on", "100 s")], 0.02, table)
    # 250 kJ/kg goes in, and the peak takes 50 of them.
    assert history(uncracked)[1][-1].mean() == pytest.approx(700, abs=0.3)


def test_a_foil_cools_by_radiation_and_convection():
    faces = [HeatFace(["front", "back"], film="10 W/(m**2*K)", emissivity=0.8, ambient="300 K")]
    conductor = {"conductivity": "4000 W/(m*K)"}
    uncracked = solved(FOIL, faces, [HeatStage("cool", "60 s")], 0.02, conductor, initial="1400 K")
    time, temperature = history(uncracked)
    exact = solve_ivp(
        lambda _, t: -2e3 / CAPACITY * (10 * (t - 300) + 0.8 * SIGMA * (t**4 - 300**4)),
        (0, 60.001),
        [1400.0],
        t_eval=time[:, 0],
        rtol=1e-9,
    )
    assert temperature.mean(axis=1) == pytest.approx(exact.y[0], abs=1.0)


def test_a_steady_flux_is_radiated_away():
    faces = [HeatFace("front", flux="50 kW/m**2"), HeatFace("back", emissivity=0.5, ambient="3 K")]
    summary = solved(STRIP, faces).heat["heat"]
    back = (5e4 / (0.5 * SIGMA)) ** 0.25
    assert [summary.coldest[0], summary.hottest[0]] == pytest.approx([back, back + 50], abs=0.01)


@pytest.mark.slow
def test_a_cycle_settles_where_a_lumped_body_does():
    # Each stage lasts 0.05 of the time constant, so plain repetition would take 70 cycles.
    stages = [
        HeatStage(name, "2 s", [HeatFace("front", film="100 W/(m**2*K)", ambient=ambient)])
        for name, ambient in (("hot", "900 K"), ("cold", "300 K"))
    ]
    conductor, decay = {"conductivity": "4000 W/(m*K)"}, np.exp(-0.05)
    settled = solved(FOIL, (), stages, 0.02, conductor, repeat="until_settled")
    summary, swing = settled.heat["heat"], 300 * (1 - decay) / (1 + decay)
    assert summary.hottest.max() == pytest.approx(600 + swing, abs=0.1)
    assert summary.coldest.min() == pytest.approx(600 - swing, abs=0.1)
    assert settled.cycles["heat"].repeats < 10
    thrice = solved(FOIL, (), stages, 0.02, conductor, repeat=3).heat["heat"]
    assert thrice.hottest[-1] - 300 == pytest.approx((300 - swing) * (1 - decay**6), rel=1e-3)


def quick_cycle(hot, cold, initial, **keys):
    stages = [
        HeatStage(name, "0.1 s", [HeatFace("front", **face)])
        for name, face in (("hot", hot), ("cold", cold))
    ]
    found = solved(STRIP, (), stages, 0.05, repeat="until_settled", initial=initial, **keys)
    far = found.fields.points[:, 0].argmax()
    return history(found)[1][-1, far], found.cycles["heat"].repeats


@pytest.mark.slow
@pytest.mark.parametrize("initial", ["300 K", "700 K"])
@pytest.mark.parametrize("key", ["ambient", "temperature"])
def test_a_thick_body_settles_at_the_mean_of_a_quick_cycle(key, initial):
    # Heat needs a thousand cycles to cross it. The problem is linear, so the mean is exact.
    film = {"film": "10000 W/(m**2*K)"} if key == "ambient" else {}
    far, repeats = quick_cycle(film | {key: "700 K"}, film | {key: "300 K"}, initial)
    assert far == pytest.approx(500, abs=1)
    assert repeats < 10


@pytest.mark.slow
@pytest.mark.parametrize("initial", ["300 K", "1800 K"])
def test_a_pulsed_flux_settles_where_radiation_takes_its_mean(initial):
    sink = {"emissivity": 0.8, "ambient": "300 K"}
    varying = {"conductivity": [["200 K", "50 W/(m*K)"], ["2000 K", "25 W/(m*K)"]]}
    far, _ = quick_cycle(sink | {"flux": "100 kW/m**2"}, sink, initial, material=varying)
    assert far == pytest.approx((50e3 / (0.8 * SIGMA) + 300**4) ** 0.25, abs=0.5)


@pytest.mark.parametrize("orientation", ["axial", "circumferential"])
def test_a_tube_has_the_logarithmic_profile_and_its_hoop_stress(orientation):
    tube = fc.Cylinder(outer_diameter="80 mm", thickness="20 mm", length="400 mm")
    faces = [HeatFace("inner", temperature="400 K"), HeatFace("outer", temperature="300 K")]
    fields = solved(
        (tube, fc.LongCrack("2 mm", side="inner", orientation=orientation)), faces
    ).fields
    x, y = fields.points[:, :2].T
    ring = orientation == "axial"
    r, stress = np.hypot(x, y * ring), fields.stress["heat"]
    log = np.log(0.04 / r)
    assert fields.temperature["heat"] == pytest.approx(300 + 100 * log / np.log(2), abs=0.02)
    hoop = HELD * 50 / np.log(2) * (1 - log - np.log(2) / 3 * (1 + (0.04 / r) ** 2))
    found = (stress[:, 0] * y**2 + stress[:, 1] * x**2 - 2 * stress[:, 3] * x * y) / r**2
    middle = abs(y) < 0.05
    assert (found if ring else stress[:, 2])[middle] == pytest.approx(
        hoop[middle], abs=2e-3 * HELD * 50
    )


@pytest.mark.slow
def test_a_quenched_plate_follows_the_series():
    plate = fc.Plate(width="160 mm", length="160 mm", thickness="20 mm")
    faces = [HeatFace(["front", "back"], film="8000 W/(m**2*K)", ambient="300 K")]
    shape, stages = (plate, fc.SurfaceCrack("2 mm", "2 mm")), [HeatStage("quench", "20 s")]
    uncracked = solved(shape, faces, stages, 0.01, initial="800 K", stress_free="800 K")
    cycle, centre = (
        uncracked.cycles["heat"],
        abs(uncracked.fields.points - [0, 0, 0.02]).sum(axis=1).argmin(),
    )
    roots = np.array(
        [brentq(lambda x: x * np.tan(x) - 2, n * np.pi, (n + 0.4999) * np.pi) for n in range(60)]
    )
    terms = np.exp(-np.outer(cycle.time[1:], roots**2) * KAPPA / 0.01**2)
    terms *= 500 * 4 * np.sin(roots) / (2 * roots + np.sin(2 * roots))
    surface, mean = terms @ np.cos(roots), terms @ (np.sin(roots) / roots)
    stress = cycle.weights[1:] @ cycle.stress[:, centre, 1]
    assert history(uncracked)[1][:, centre] - 300 == pytest.approx(surface, abs=0.01 * 500)
    assert stress.max() == pytest.approx(HELD * (mean - surface).max(), rel=0.01)
