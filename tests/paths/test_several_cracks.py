"""What one crack must not do to the life and the verdicts of another."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from paths.flat_cases import PARIS, STEEL, grown, holed, line, plate, pulled
from pytest import approx

import femcrack as fc
from femcrack.assessment import Threshold
from femcrack.growth.integrator import Precision, integrate
from femcrack.growth.life import life_of, pose
from femcrack.growth.limits import Exit, Limits
from femcrack.growth.problem import FRACTURE, GrowthProblem
from femcrack.kmodel.along_path import PathK
from femcrack.propagation.path_problem import _by_kind

ONE_LEVEL = fc.Spectrum.from_blocks([(1, 0, 1000)])


def on_spans(travel, k, service, **material):
    """Travel in mm, and K in MPa√m at the start, the middle and the end of each span."""
    travel, values = 1e-3 * np.array(travel), 1e6 * np.array(k, float)[:, :, None, None]
    reach = np.column_stack([travel[:-1], travel[1:]])
    path = PathK(("pull",), travel, np.tile(values, 4), reach, travel)
    limits = Limits(fc.Material(**material), exits=(Exit(travel[-1] * (1 - 1e-8), "separation"),))
    return pose(path, PARIS, service, travel[0], limits)


@pytest.mark.parametrize("model", [fc.Willenborg(shut_off_ratio=2.3), fc.Wheeler(exponent=1.4)])
def test_a_tip_that_takes_the_lead_is_not_retarded_by_the_k_of_the_last(model):
    service = fc.VariableAmplitude("pull", ONE_LEVEL, retardation=model)
    life = life_of(*on_spans([1, 2, 3], [[30] * 3, [10] * 3], service, yield_strength="400 MPa"))
    assert (life.stop, life.cycles) == ("separation", approx(1e8 / 30**3 + 1e8 / 10**3, rel=1e-3))


@pytest.mark.parametrize("peak", [[10, 15, 20], [20, 15, 10]])
@pytest.mark.parametrize("method", ["integrate", "cycle_by_cycle"])
def test_no_integrator_steps_over_a_narrow_peak_of_k(peak, method):
    service = fc.VariableAmplitude("pull", ONE_LEVEL, method=method)
    problem, start = on_spans(
        [1, 2.3, 2.301, 4], [[10] * 3, peak, [10] * 3], service, toughness="19.9 MPa√m"
    )
    life = life_of(problem, start)
    assert (life.stop, life.cycles) == ("fracture", approx(1.3e5, rel=1e-3))
    samples = integrate(problem, np.vstack([start, start]), Precision(2e-4, 0.25, 2e-5))
    assert list(samples.stops) == [FRACTURE] * 2
    assert samples.cycles == approx(1.3e5, rel=1e-3)


@pytest.mark.slow
def test_a_second_crack_does_not_save_a_vessel_whose_wall_is_cut():
    body = fc.Cylinder(outer_diameter="120 mm", thickness="10 mm", length="200 mm")
    alone, with_other = (
        grown(fc.Model(body, cracks, fc.Material(**STEEL), loads={"pull": fc.Pressure("5 MPa")}))
        for cracks in (line([45, 57]), [line([45, 57]), line([-62, -59])])
    )
    assert (alone.life.stop, with_other.life.stop) == ("breakthrough",) * 2
    assert with_other.cycles == approx(alone.cycles, rel=0.01)


@pytest.mark.slow
def test_an_idle_crack_does_not_save_one_that_runs_from_face_to_face(tmp_path):
    body, law = holed(tmp_path, 40, [(30, 0, 3)]), replace(PARIS, threshold="3 MPa√m")
    alone, with_idle = (
        grown(pulled(body, cracks, on=("top", "bottom")), law=law)
        for cracks in (line([41, 35]), [line([41, 35]), line([-20 - 1j, -20 + 1j])])
    )
    assert (alone.life.stop, with_idle.life.stop) == ("reached_face",) * 2
    assert with_idle.cycles == approx(alone.cycles, rel=0.01)


@pytest.mark.slow
def test_a_slow_crack_outlives_one_that_runs_from_face_to_face_but_saves_no_sample(tmp_path):
    body, law = holed(tmp_path, 40, [(30, 0, 3)]), replace(PARIS, threshold="3 MPa√m")
    model = pulled(body, [line([41, 35]), line([-20.35, -19.65])], on=("top", "bottom"))
    scatter = fc.Scatter({"service.load_factor": fc.Uniform(low=0.6, high=1.4)}, samples=128)
    to_depth = fc.ConstantAmplitude("pull", ratio=0.0, final_depth="6.95 mm")
    within_last_ligament = grown(model, law=law, service=to_depth)
    onward = grown(model, law=law, scatter=scatter)
    cut = onward.path.milestones[0].cycles
    assert (within_last_ligament.cycles, onward.scatter.quantiles[0.5]) == approx((cut, cut), 0.02)
    assert onward.scatter.stops == {"reached_face": 128}
    assert onward.cycles > 100 * cut
    assert "section_cut_through" in {notice.code for notice in onward.notices}


@pytest.mark.slow
def test_the_samples_of_a_crack_that_has_passed_its_stop_hole_go_on_to_fracture(tmp_path):
    body = holed(tmp_path, 40, [(30, 0, 3)])
    model = pulled(body, line([41, 25]), on=("top", "bottom"), toughness="40 MPa√m")
    scatter = fc.Scatter({"service.load_factor": fc.Uniform(low=0.9, high=1.1)}, samples=128)
    result = grown(model, scatter=scatter)
    assert result.scatter.stops == {"fracture": 128}
    assert result.scatter.quantiles[0.5] == approx(result.cycles, rel=0.02)


def test_a_flat_crack_does_not_hide_a_tilted_one_that_passes_its_own_threshold():
    """The tilted one has the lower ΔK_I, but its R of 0.56 lowers its threshold."""
    tip = 5 * np.exp(1j * np.radians(40))
    loads = {"pull": fc.Tension("30 MPa"), "side": fc.Tension("55 MPa", on=("left", "right"))}
    cracks = [line([80 - tip, 80 + tip]), line([-94, -66])]
    result = grown(
        fc.Model(plate(400), cracks, fc.Material(**STEEL), loads=loads),
        law=replace(PARIS, threshold="20 MPa√m"),
        service=fc.ConstantAmplitude("pull", ratio=0, steady="side"),
        assessment=fc.Assessments(threshold=Threshold(threshold_r0="7.5 MPa√m", ratio_exponent=1)),
    )
    assert result.findings[0].outcome == "inconclusive"


@pytest.mark.slow
def test_inspection_gets_no_credit_for_finding_an_idle_crack():
    """The live one is under 2.5 mm whenever it is looked for, and so is never found."""
    cracks, seen = [line([-1, 1]), line([60 - 3j, 60 + 3j])], {"median": "2.7 mm", "sigma": 0.005}
    detection = fc.LognormalDetection(**seen)
    to_depth = grown(
        pulled(plate(400), cracks),
        service=fc.ConstantAmplitude("pull", ratio=0.0, final_depth="3.2 mm"),
        inspection=fc.Inspection(detection=detection, times=(1000,)),
    )
    assert (to_depth.life.final_depth, to_depth.inspection.risk) == approx((3.2e-3, 1))

    scattered = grown(
        pulled(plate(400), cracks, toughness="8 MPa√m"),
        law=replace(PARIS, threshold="5.8 MPa√m"),
        scatter=fc.Scatter({"service.load_factor": fc.Uniform(low=0.95, high=1.2)}, samples=256),
        inspection=fc.Inspection(detection=detection, interval=20000),
    )
    growing = (1.2 - 5.8 / (100 * np.sqrt(np.pi * 1e-3))) / 0.25
    assert scattered.life.stop == "no_growth"
    assert scattered.inspection.risk == approx(growing, abs=0.015)


def test_a_through_crack_that_runs_into_a_thicker_wall_takes_that_walls_toughness():
    """K_c = K_Ic (1 + Bk exp(-(Ak t / t0)²)), with t0 = 2.5 (K_Ic / yield)² (NASGRO)."""
    rate = {"C": 1e-11, "n": 3, "p": 0, "q": 0, "rate_unit": "m", "k_unit": "MPa√m"}
    threshold = {"threshold_r1": "1 MPa√m", "cth_positive": 1, "constraint": 2}
    law = fc.Nasgro(**rate, **threshold, adjust_toughness=True, Ak=1, Bk=1)
    material = fc.Material(toughness="20 MPa√m", yield_strength="500 MPa")
    cracks = (SimpleNamespace(kinds={"through"}, thickness=wall) for wall in (1e-3, 6e-3))
    steps = [SimpleNamespace(states=[SimpleNamespace(cracks=each)]) for each in cracks]
    problem = _by_kind(GrowthProblem(None, law, None, Limits(material), None), steps)
    assert problem.toughness == approx(20e6 * (1 + np.exp(-((6 / 4) ** 2))))
