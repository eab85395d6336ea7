"""Ordinary cases in which one number for the front, or for the service, gives an unsafe verdict."""

from dataclasses import replace

import numpy as np
import pytest
from analysis.verdict_cases import (
    HANDBOOK,
    PARIS,
    UNITS,
    blocks,
    codes,
    edge_crack,
    finding,
    message,
    newman_raju,
    steel,
    tada,
)
from pytest import approx
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

import femcrack as fc
from femcrack.analysis.pins import pin_notices
from femcrack.assessment import (
    Burst,
    Context,
    Initiation,
    LarsonMiller,
    LeakBeforeBreak,
    MansonCoffin,
    Threshold,
    Toughness,
)
from femcrack.errors import AnalysisError
from femcrack.service.history import between

TOUGHNESS = fc.Assessments(toughness=Toughness())
PLATE = fc.Plate(width="400 mm", thickness="40 mm", length="800 mm")
VESSEL = fc.Cylinder(outer_diameter="228.6 mm", thickness="7.2 mm", length="1.4 m")


def judged(model, service, assessment=TOUGHNESS, law=PARIS, sif=HANDBOOK, **more):
    return fc.life(model, law, service, sif=sif, assessment=assessment, **more)


@pytest.mark.parametrize("named", [False, True])
def test_a_spectrums_peak_decides_toughness_and_threshold(named):
    wanted = fc.Assessments(
        toughness=Toughness(loads=("pull",) * named),
        threshold=Threshold(threshold_r0="25 MPa√m", ratio=0 if named else None),
    )
    result = judged(edge_crack(pull=100), blocks("pull", (1, 0, 1000), (3, 0, 1)), wanted)
    assert [each.outcome for each in result.findings] == ["fail", "fail"]
    assert finding(result, "toughness")["utilisation"] == approx(300 * tada(0.01) / 50)
    assert finding(result, "threshold")["utilisation"] == approx(300 * tada(0.01) / 25)
    assert result.cycles == 0


def test_a_relieving_load_does_not_hide_the_preload():
    service = fc.ConstantAmplitude("push", ratio=0, steady="preload")
    found = finding(judged(edge_crack(preload=300, push=-150), service), "toughness")
    assert (found.outcome, found["utilisation"]) == ("fail", approx(300 * tada(0.01) / 50))


def test_a_load_that_the_service_leaves_out_is_named():
    result = judged(edge_crack(pull=60, dead=200), fc.ConstantAmplitude("pull", ratio=0))
    assert "'dead'" in message(result, "load_not_in_service")
    with_it = judged(edge_crack(pull=60, dead=200), fc.ConstantAmplitude("pull", 0, steady="dead"))
    assert (with_it.cycles, "load_not_in_service" in codes(with_it)) == (0, False)


def test_a_verdict_without_a_service_names_the_residual_stress_that_it_leaves_out():
    weld = fc.Residual(depths=("0 mm", "100 mm"), stresses=("200 MPa", "-200 MPa"))
    model = replace(edge_crack(pull=60), loads={"pull": fc.Tension("60 MPa"), "weld": weld})
    result = fc.stress_intensity(model, sif=HANDBOOK, assessment=TOUGHNESS)
    assert "'weld'" in message(result, "load_not_assessed")


@pytest.mark.parametrize("source", ["handbook", "fe"])
def test_the_plastic_zone_is_judged_at_the_spectrums_peak(source):
    """(4/π)(63.6/450)² is 25 mm, against a crack of 10 mm."""
    service, sif = blocks("p", (300, 0, 1), final_depth="11 mm"), fc.SifSettings(source=source)
    result = judged(edge_crack(steel(150, 450), p=1), service, None, sif=sif)
    assert " 25." in message(result, "plastic_zone")
    mild = blocks("p", (0.1, 0, 1), final_depth="11 mm")
    assert not codes(judged(edge_crack(steel(150, 450), p=600), mild, None, sif=sif))


def test_a_bar_in_bending_is_judged_at_its_surface_too():
    """Shin and Cai's table gives the surface 33.2 MPa√m, and the deepest point 22.95."""
    bar, crack = fc.Bar(diameter="50 mm", length="300 mm"), fc.SurfaceCrack("15 mm", "15 mm")
    model = fc.Model(bar, crack, steel(30), loads={"b": fc.Bending("220 MPa")})
    wanted = replace(TOUGHNESS, threshold=Threshold(threshold_r0="28 MPa√m"))
    result = judged(model, fc.ConstantAmplitude("b", ratio=-1), wanted)
    assert [each.outcome for each in result.findings] == ["fail", "fail"]
    assert finding(result, "toughness")["K_I_MPa_sqrt_m"] == approx(33.2, abs=0.05)


def test_a_fixed_shape_is_critical_where_its_surface_breaks():
    model = fc.Model(
        PLATE, fc.SurfaceCrack("2 mm", "2 mm"), steel(30), loads={"b": fc.Bending("300 MPa")}
    )
    sif, find = replace(HANDBOOK, shape="fixed"), fc.Find(critical_size=True)
    result = judged(model, fc.ConstantAmplitude("b", ratio=0), None, sif=sif, find=find)
    exact = brentq(lambda a: 300 * newman_raju(a, a, 10, bending=True) - 30, 2e-3, 0.02)
    assert result.found["critical_size"].depth == approx(exact, rel=1e-5) == result.life.final_depth


def test_fracture_is_found_between_the_points_that_drive_the_crack():
    """In bending, K peaks on the flank of a long, deep crack."""
    model = fc.Model(
        PLATE, fc.SurfaceCrack("20 mm", "90 mm"), steel(), loads={"b": fc.Bending("1 MPa")}
    )
    angles = np.arange(10, 91, 5)
    k = newman_raju(0.02, 0.09, angles, bending=True)
    assert k.max() > 1.005 * max(k[0], k[-1])
    stress = 50 / k.max() * 1.001
    assert judged(model, blocks("b", (stress, 0, 1)), None).cycles == 0


def test_a_free_crack_is_critical_where_its_life_ends_whatever_its_final_depth():
    model = fc.Model(
        PLATE, fc.SurfaceCrack("2 mm", "2 mm"), steel(40), loads={"b": fc.Bending("300 MPa")}
    )
    service, find = fc.ConstantAmplitude("b", ratio=0), fc.Find(critical_size=True)
    life = judged(model, service, None).life
    found = judged(model, replace(service, final_depth="3 mm"), None, find=find).found
    critical, round_one = found["critical_size"], found["smallest_failing_crack"]
    assert (critical.depth, critical.half_length) == approx(
        (life.final_depth, life.final_half_length)
    )
    k = newman_raju(critical.depth, critical.half_length, np.arange(10, 91, 5), bending=True)
    assert 300 * k.max() == approx(40, rel=1e-5)
    assert 300 * newman_raju(round_one.depth, round_one.depth, 10, True) == approx(40, rel=1e-5)


def test_the_largest_initial_crack_is_not_sought_beyond_a_hump():
    tube = fc.Cylinder(outer_diameter="2200 mm", thickness="100 mm", length="6 m")
    crack = fc.LongCrack("3 mm", side="inner", orientation="circumferential")
    stresses = ("400 MPa", "0 MPa", "-60 MPa", "-10 MPa")
    shock = fc.Residual(depths=("0 mm", "8 mm", "16 mm", "100 mm"), stresses=stresses)
    model, law = (
        fc.Model(tube, crack, steel(35), loads={"s": shock}),
        replace(PARIS, threshold="5 MPa√m"),
    )
    service = fc.ConstantAmplitude("s", ratio=0)
    found = judged(model, service, None, law, find=fc.Find(required_life=1000)).found
    depth = found["largest_initial_crack"].depth
    # A half-plane's K gives 3.6 mm; the tube's is a little higher.
    assert 3.2e-3 < depth < 3.6e-3
    assert judged(model.resized(depth), service, None, law).cycles == approx(1000, rel=1e-3)


@pytest.mark.parametrize("on", [("top",), ()])
@pytest.mark.slow
def test_a_supported_plate_yields_as_a_free_one_does(on):
    plate, pull = (
        fc.Plate(width="100 mm", thickness="5 mm", length="400 mm"),
        fc.Tension("200 MPa", on=on),
    )
    held = (fc.Support("bottom", "normal"),)
    model = fc.Model(
        plate, fc.CentreCrack("5 mm"), steel(200, 300), loads={"p": pull}, supports=held
    )
    life = fc.life(model, PARIS, fc.ConstantAmplitude("p", ratio=0)).life

    def per_metre(a):  # Feddersen's secant
        return 1 / (1e-11 * (200 * np.sqrt(np.pi * a / np.cos(np.pi * a / 0.1))) ** 3)

    assert (life.stop, life.final_depth) == ("net_section_yield", approx(0.05 * (1 - 200 / 300)))
    assert life.cycles == approx(quad(per_metre, 5e-3, life.final_depth)[0], rel=5e-3)


def test_a_criterion_that_cannot_be_applied_is_named():
    service = fc.ConstantAmplitude("pull", ratio=0, final_depth="11 mm")
    bare = judged(edge_crack(fc.Material(), pull=50), service, None)
    assert "material.toughness" in message(bare, "no_toughness")
    assert "material.yield_strength" in message(bare, "net_section_not_checked")
    held = replace(edge_crack(pull=50), supports=(fc.Support("back", "normal"),))
    assert "no nominal stress" in message(fc.life(held, PARIS, service), "net_section_not_checked")


def test_a_crack_whose_section_yields_at_once_passes_nothing():
    wanted = replace(TOUGHNESS, threshold=Threshold(threshold_r0="500 MPa√m"))
    service = fc.ConstantAmplitude("pull", ratio=0)
    result = judged(edge_crack(steel(900, 300), pull=280), service, wanted)
    assert (result.cycles, result.life.stop) == (0, "net_section_yield")
    assert [each.outcome for each in result.findings] == ["inconclusive"] * 2
    assert "net-section yield" in finding(result, "threshold").verdict


def test_the_laws_own_toughness_decides_the_verdict_too():
    law = fc.Forman(C=1e-9, n=2.7, Kf="20 MPa√m", **UNITS)
    result = judged(edge_crack(pull=100), fc.ConstantAmplitude("pull", ratio=0), law=law)
    assert (result.cycles, finding(result, "toughness").outcome) == (0, "fail")


def vessel(*stresses, service=None, assessment=None):
    weld = fc.Residual(depths=("0 mm", "7.2 mm"), stresses=[f"{s} MPa" for s in stresses])
    crack, loads = (
        fc.SurfaceCrack("2 mm", "5 mm", side="outer"),
        {"p": fc.Pressure("14 MPa"), "weld": weld},
    )
    model = fc.Model(VESSEL, crack, steel(100, 1097), loads=loads)
    service = service or fc.ConstantAmplitude("p", ratio=0, steady="weld", final_depth="2.0001 mm")
    wanted = assessment or fc.Assessments(leak_before_break=LeakBeforeBreak(half_length="18 mm"))
    return judged(model, service, wanted).findings[0]


@pytest.mark.parametrize(
    ("stresses", "opening"), [((300, 300), 300), ((-200, 200), 200), ((-300, -300), 0)]
)
def test_a_residual_stress_opens_the_leaking_crack(stresses, opening):
    length = 18 / np.sqrt(107.1 * 7.2)
    bulging = np.sqrt(1 + 0.52 * length + 1.29 * length**2 - 0.074 * length**3)
    exact = (bulging * 14 * (107.1 / 7.2 + 1) + opening) * np.sqrt(0.018 * np.pi)
    found = vessel(*stresses)
    assert found["K_I_MPa_sqrt_m"] == approx(exact, rel=1e-5)
    assert found.outcome == ("fail" if exact > 100 else "pass")


def test_burst_takes_the_peak_pressure_and_does_not_pass_over_a_residual_stress():
    wanted = fc.Assessments(burst=Burst(fracture_stress="900 MPa"))
    surge = blocks("p", (1, 0, 10), (2.5, 0, 1), final_depth="2.0001 mm")
    found = vessel(0, 0, service=surge, assessment=wanted)
    assert (found.outcome, found["pressure_MPa"]) == ("pass", approx(35))
    assert vessel(300, 300, assessment=wanted).outcome == "inconclusive"


@pytest.mark.slow
def test_creep_at_the_hot_spot_takes_the_steady_load_too():
    plate = fc.Plate(width="40 mm", thickness="10 mm", length="80 mm")
    loads = {"pull": fc.Tension("60 MPa"), "dead": fc.Tension("120 MPa")}
    model = fc.Model(plate, fc.SurfaceCrack("1 mm", "2 mm", at="hot_spot"), steel(), loads=loads)
    curve = (("50 MPa", "21500 K"), ("200 MPa", "18500 K"))
    creep = LarsonMiller(curve=curve, constant=20, time_unit="h")
    wanted = fc.Assessments(
        initiation=Initiation(creep=creep, temperature="550 degC", hold_time="10 h")
    )
    service = fc.ConstantAmplitude("pull", ratio=0, steady="dead")
    result = fc.uncracked_stress(model, service, mesh=fc.MeshSettings(order=2), assessment=wanted)
    parameter = 21500 - 3000 * np.log(180 / 50) / np.log(4)
    exact = 10 ** (parameter / 823.15 - 20) / 10
    assert result.findings[0]["initiation_cycles"] == approx(exact, rel=1e-2)


@pytest.mark.slow
@pytest.mark.parametrize(("sign", "face"), [(1, "front"), (-1, "back")])
def test_a_steady_moment_decides_which_face_has_the_hot_spot(sign, face):
    plate = fc.Plate(width="40 mm", thickness="10 mm", length="80 mm")
    loads = {"pull": fc.Tension("60 MPa"), "bow": fc.Bending(f"{sign * 50} MPa")}
    model = fc.Model(plate, fc.SurfaceCrack("1 mm", "2 mm", at="hot_spot"), steel(), loads=loads)
    service = fc.ConstantAmplitude("pull", ratio=0, steady="bow")
    spot = fc.uncracked_stress(model, service, mesh=fc.MeshSettings(order=2)).uncracked.hot_spot
    assert (spot.face, spot.greatest, spot.least) == (
        face,
        approx(110e6, rel=0.01),
        approx(50e6, rel=0.01),
    )


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.slow
def test_a_crack_grows_by_the_tip_that_has_the_range(side):
    """A hot band beside the centre shuts one tip in each cycle, and leaves the other nearly still.

    The reference is an infinite plate's Green's function on a free strip's thermal stress, in
    plane strain.
    """
    at, rise = np.array([-100, 0, 5, 25, 30, 100]) * 1e-3, np.array([0, 0, 60, 60, 0, 0])
    hot = fc.Temperature(
        along="x",
        at=[f"{x} m" for x in (side * at)[::side]],
        values=[f"{20 + t} degC" for t in rise[::side]],
        stress_free="20 degC",
    )
    plate, loads = (
        fc.Plate(width="200 mm", thickness="5 mm", length="600 mm"),
        {"hot": hot, "pull": fc.Tension("150 MPa")},
    )
    model = fc.Model(plate, fc.CentreCrack("10 mm"), steel(80), loads=loads)
    result = fc.life(
        model, PARIS, fc.ConstantAmplitude("hot", 0, steady="pull", final_depth="15 mm")
    )
    x = np.linspace(-0.1, 0.1, 20_001)
    t = np.interp(x, at, rise)
    stress = 205e3 * 12e-6 / 0.7 * (t.mean() + x * (t * x).mean() / (x * x).mean() - t)
    angle = (np.arange(2000) + 0.5) * np.pi / 2000

    def per_metre(a):
        along = np.interp(a * np.cos(angle), x, stress)
        return 1 / (1e-11 * abs(np.sqrt(np.pi * a) * (along * (1 + np.cos(angle))).mean()) ** 3)

    # The plate's edges raise K by up to 1 %, which the reference lacks.
    assert result.cycles == approx(quad(per_metre, 0.01, 0.015, epsrel=1e-4)[0], rel=0.03)
    assert "unsymmetric_crack" in codes(result)


def test_the_power_law_feels_a_scattered_length():
    model = fc.Model(
        PLATE, fc.SurfaceCrack("2 mm", "2.5 mm"), steel(60), loads={"p": fc.Tension("200 MPa")}
    )
    scatter = fc.Scatter({"crack.half_length": fc.Uniform(low="2 mm", high="9 mm")}, samples=200)
    service, sif = (
        fc.ConstantAmplitude("p", 0, final_depth="4 mm"),
        replace(HANDBOOK, fit="power_law"),
    )
    result = judged(model, service, None, sif=sif, scatter=scatter)

    def slopes(a, y):
        da, dc = 1e-11 * (200 * newman_raju(a, y[0], np.array([90, 10]))) ** 3
        return [dc / da, 1 / da]

    exact = solve_ivp(slopes, (2e-3, 4e-3), [8.93e-3, 0], rtol=1e-8, atol=1e-12).y[1, -1]
    assert result.scatter.quantiles[0.01] == approx(exact, rel=0.01)


def library_case(body, crack, stress, **own):
    material = fc.Material("7075-T651", **own)
    model = fc.Model(body, crack, material, loads={"pull": fc.Tension(stress)})
    return (
        model,
        fc.Nasgro(**material.growth_law("nasgro").values),
        fc.ConstantAmplitude("pull", 0.1),
    )


def test_a_scattered_toughness_is_not_hidden_by_the_laws_own():
    bar, crack = fc.Bar(diameter="130 mm", length="600 mm"), fc.SurfaceCrack("6 mm")
    spread = {"material.toughness": fc.Lognormal(median="22 MPa√m", sigma=0.15)}
    result = fc.life(
        *library_case(bar, crack, "150 MPa"), sif=HANDBOOK, scatter=fc.Scatter(spread, samples=2000)
    )
    single = fc.life(*library_case(bar, crack, "150 MPa", toughness="22 MPa√m"), sif=HANDBOOK)
    assert result.scatter.quantiles[0.5] == approx(single.cycles, rel=5e-3)
    assert result.scatter.quantiles[0.01] < single.cycles / 10
    assert "samples_replace_toughness" in codes(result)


@pytest.mark.slow
def test_a_rate_without_limit_at_the_toughness_does_not_hang_the_side_life():
    plate, crack = (
        fc.Plate(width="400 mm", thickness="20 mm", length="800 mm"),
        fc.SurfaceCrack("2 mm", "2 mm"),
    )
    spread = {"material.toughness": fc.Lognormal(median="20 MPa√m", sigma=0.2)}
    case = library_case(plate, crack, "250 MPa")
    result = fc.life(*case, sif=HANDBOOK, scatter=fc.Scatter(spread, samples=1000))
    assert result.cycles == approx(fc.life(*case, sif=HANDBOOK).cycles)
    assert result.life_by_other_fit.stop == "fracture"


def test_a_side_life_that_fails_does_not_end_the_run(monkeypatch):
    def fails(self, load, size):
        if len(size) == 1:
            raise AnalysisError("it does not converge")

    monkeypatch.setattr("femcrack.kmodel.PowerLawK.k", fails)
    result = judged(edge_crack(pull=100), fc.ConstantAmplitude("pull", ratio=0), None)
    assert (result.life.stop, result.life_by_other_fit) == ("fracture", None)
    assert "does not converge" in message(result, "other_fit_failed")


def test_a_scattered_input_that_changes_nothing_is_named():
    inputs = {
        "growth.C": fc.Lognormal(median=1e-11, sigma=0.2),
        "material.toughness": fc.Uniform(low="60 MPa√m", high="80 MPa√m"),
    }
    service, scatter = (
        fc.ConstantAmplitude("pull", 0, final_depth="12 mm"),
        fc.Scatter(inputs, samples=50),
    )
    idle = [n.message for n in judged(edge_crack(pull=100), service, None, scatter=scatter).notices]
    assert ["material.toughness" in each for each in idle] == [True]
    to_fracture = replace(service, final_depth=None)
    assert "input_changes_nothing" not in codes(
        judged(edge_crack(pull=100), to_fracture, None, scatter=scatter)
    )


def test_a_swept_input_that_changes_nothing_is_named(strip_case, tmp_path):
    axes = {"body.length": ["208 mm", "300 mm"], "service.ratio": [0, 0.5]}
    sweep = fc.run(
        strip_case(sif={"source": "handbook"}, sweep=axes), tmp_path / "out", report=False
    )
    assert ["body.length" in notice.message for notice in sweep.notices] == [True]
    assert "input_changes_nothing" in str(sweep)
    assert (tmp_path / "out" / "sweep.csv").read_text().count("input_changes_nothing") == 4


def test_a_strip_too_slender_for_rounding_is_refused():
    strip = fc.Sent(width="10 mm", thickness="1 mm", length="60 m")
    model = fc.Model(strip, fc.ThroughCrack("3 mm"), steel(), loads={"b": fc.Bending("1 MPa")})
    with pytest.raises(fc.InputError, match="6,000 times"):
        fc.stress_intensity(model)


def test_a_load_outside_the_service_whose_formula_has_two_points_costs_no_life():
    weld = fc.Residual(depths=("0 mm", "40 mm"), stresses=("100 MPa", "-100 MPa"))
    model = fc.Model(
        PLATE, fc.SurfaceCrack("2 mm", "4 mm"), steel(), loads={"p": fc.Tension("100 MPa")}
    )
    service = fc.ConstantAmplitude("p", ratio=0, final_depth="5 mm")
    with_it = judged(replace(model, loads={**model.loads, "weld": weld}), service, None)
    assert with_it.cycles == judged(model, service, None).cycles


def test_two_moments_yield_a_round_section_by_their_resultant():
    across = fc.Bending("450 MPa", on=("top", "bottom"), direction="z")
    bar, loads = (
        fc.Bar(diameter="50 mm", length="200 mm"),
        {"x": fc.Bending("450 MPa"), "z": across},
    )
    model = fc.Model(bar, fc.SurfaceCrack("0.01 mm", "0.01 mm"), steel(50, 600), loads=loads)
    context = Context(model, {"x": [1e6], "z": [0.0]}, load="x", ratio=0, steady=("z",))
    assert context.utilisations(context.service)["net_section_yield"] == approx(450 * 2**0.5 / 600)
    assert Toughness().assess(context).outcome == "inconclusive"


def test_compression_past_yield_is_named():
    result = judged(edge_crack(steel(50, 600), pull=50), fc.ConstantAmplitude("pull", ratio=-20))
    assert "-1000 MPa" in message(result, "above_yield")


def test_a_ratio_does_not_take_away_a_heat_cycles_own_range():
    context = Context(edge_crack(pull=1), {"pull": [10e6]}, k_least={"pull": [0.0]}, load="pull")
    assert (
        Threshold(threshold_r0="9 MPa√m", ratio=0.5, ratio_exponent=0).assess(context).outcome
        == "fail"
    )


@pytest.mark.slow
def test_a_steady_load_does_not_lengthen_the_life_before_a_crack():
    across = fc.Bending("400 MPa", on=("top", "bottom"), direction="z")
    bar, loads = (
        fc.Bar(diameter="50 mm", length="200 mm"),
        {"x": fc.Bending("220 MPa"), "z": across},
    )
    model = fc.Model(bar, fc.SurfaceCrack("1 mm", "2 mm", at="hot_spot"), steel(), loads=loads)
    law = MansonCoffin(
        strength_coefficient="900 MPa",
        strength_exponent=-0.1,
        ductility_coefficient=0.3,
        ductility_exponent=-0.6,
    )
    wanted, service = (
        fc.Assessments(initiation=Initiation(fatigue=law)),
        fc.ConstantAmplitude("x", -1, steady="z"),
    )
    result = fc.uncracked_stress(model, service, mesh=fc.MeshSettings(), assessment=wanted)
    assert result.findings[0]["strain_amplitude"] == approx(220 / 205e3, rel=0.02)


def test_a_specimens_k_is_linear_in_its_force():
    specimen = fc.CompactTension(width="46 mm", thickness="23 mm")
    loads = {"pull": fc.Force("10 kN"), "push": fc.Force("-10 kN")}
    k = fc.stress_intensity(fc.Model(specimen, fc.ThroughCrack("11 mm"), steel(), loads=loads)).sif
    assert k["push"].k1 == approx(-k["pull"].k1)


def test_a_pin_that_changes_side_is_named_or_refused():
    def notices(history, back="10 kN"):
        pins = {"a": "10 kN", "b": back}
        loads = {n: fc.Force(f, on="top", direction="-y", bearing=True) for n, f in pins.items()}
        return [each.code for each in pin_notices(replace(edge_crack(p=1), loads=loads), history)]

    assert notices(between("a", 1, 0, ("b",))) == []
    assert notices(between("a", 1, -1)) == ["pin_load_not_linear"]
    assert notices(between("a", 1, 0, ("b",)), back="-5 kN") == ["pin_load_not_linear"]
    with pytest.raises(fc.InputError, match="Reverse the load's direction"):
        notices(between("a", 0, -1))
