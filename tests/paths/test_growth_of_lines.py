"""Lives and paths of cracks that are followed step by step."""

from dataclasses import replace

import numpy as np
import pytest
from paths.flat_cases import (
    PARIS,
    STEEL,
    TO_FAILURE,
    TURNING,
    grown,
    half_disc,
    holed,
    line,
    mm,
    plate,
    pulled,
    track,
    wagner_specimen,
)
from pytest import approx
from scipy.integrate import quad, solve_ivp
from scipy.special import ellipe, ellipk

import femcrack as fc
from femcrack.errors import MeshingError
from femcrack.growth.kinking import equivalent_k, kink_angle, mode_weights
from femcrack.sif import solve

WIDE = plate(1000)
STRIP = fc.Sent(width="50 mm", thickness="5 mm", length="200 mm")


def codes(result):
    return {notice.code for notice in result.notices}


def to_depth(depth, **keys):
    return fc.ConstantAmplitude("pull", final_depth=f"{depth} mm", **({"ratio": 0.0} | keys))


def rate(k):
    """Of PARIS, in mm a cycle, for K in MPa√mm."""
    return 1e-8 * (k / np.sqrt(1000)) ** 3


@pytest.mark.parametrize(
    ("ratio", "angles", "equivalents"),
    [
        (0.25, (-25.33, -25.20), (1.085, 1.077)),
        (0.5, (-40.21, -38.89), (1.283, 1.264)),
        (1, (-53.13, -52.50), (1.789, 1.759)),
    ],
)
@pytest.mark.parametrize("sign", [1, -1])
def test_the_kink_angle_and_the_equivalent_k_by_each_rule(ratio, angles, equivalents, sign):
    """The published formulas, worked out apart."""
    k = np.array([1.0, sign * ratio, 0.0])
    for rule, angle, size in zip(("hoop_stress", "richard"), angles, equivalents, strict=True):
        assert np.degrees(kink_angle(k, rule)) == approx(sign * angle, abs=0.006)
        assert equivalent_k(k, rule) == approx(size, abs=6e-4)


@pytest.mark.parametrize(("rule", "angle"), [("hoop_stress", -70.53), ("richard", -70)])
def test_each_pure_mode_and_no_load(rule, angle):
    assert np.degrees(kink_angle(np.array([0.0, 1, 0]), rule)) == approx(angle, abs=0.006)
    assert equivalent_k(np.eye(3), rule) == approx([1, 1.155, 1], abs=5e-4)
    assert mode_weights(np.zeros(3), rule) == approx([1, 0, 0])


@pytest.mark.slow
def test_a_line_in_a_wide_plate_has_the_exact_life():
    result = grown(pulled(WIDE, line([-1, 1])), service=to_depth(4))
    exact = quad(lambda a: 1 / rate(100 * np.sqrt(np.pi * a)), 1, 4)[0]
    assert (result.life.stop, result.life.final_depth) == ("final_depth", approx(4e-3))
    assert result.life.cycles == approx(exact, rel=0.002)
    assert abs(result.life.cycles / exact - 1) < result.life.error_estimate < 0.01
    assert result.path.fronts[-1].cycles == approx(result.life.cycles)
    assert track(result, 1)[-1] == approx(4, abs=1e-3)


def in_a_gradient(slope):
    """Under σ = 100 MPa + slope x, a crack has K = √(πa) (σ at its middle ± slope a/2)."""
    stresses = [f"{100 + slope * x} MPa" for x in (-20, 20)]
    loads = {"pull": fc.Residual(depths=mm(-20, 20), stresses=stresses)}

    def k(ends):
        half = (ends[1] - ends[0]) / 2
        return np.sqrt(np.pi * half) * (
            100 + slope * (np.mean(ends) + half * np.array([-0.5, 0.5]))
        )

    return fc.Model(WIDE, line([-1, 1]), fc.Material(**STEEL), loads=loads), k


@pytest.mark.slow
def test_each_tip_grows_by_its_own_k():
    model, k = in_a_gradient(25)
    result = grown(model, service=to_depth(3))
    exact = solve_ivp(
        lambda n, x: [-1, 1] * rate(k(x)), (0, result.life.cycles), [-1, 1], rtol=1e-8
    )
    assert [track(result, tip)[-1].real for tip in (0, 1)] == approx(exact.y[:, -1], abs=0.02)
    assert "unsymmetric_crack" not in codes(result)


@pytest.mark.slow
def test_a_tip_below_the_threshold_waits_until_the_other_has_raised_its_k():
    (model, k), threshold = in_a_gradient(25), 5.6
    result = grown(model, law=replace(PARIS, threshold=f"{threshold} MPa√m"), service=to_depth(2))

    def speeds(cycles, ends):
        return [-1, 1] * rate(k(ends)) * (k(ends) > threshold * np.sqrt(1000))

    exact = solve_ivp(speeds, (0, result.life.cycles), [-1, 1], rtol=1e-8, max_step=500)
    slow = track(result, 0).real
    assert slow[1] == approx(-1, abs=1e-6)
    assert [slow[-1], track(result, 1)[-1].real] == approx(exact.y[:, -1], abs=0.02)


@pytest.mark.slow
def test_both_tips_arrest_where_a_residual_stress_runs_out():
    """For σ (1 - |x|/L), K = σ √(πa) (1 - 2a/πL) while a < L."""
    hat = fc.Residual(depths=mm(-8, 0, 8), stresses=["-100 MPa", "100 MPa", "-100 MPa"])
    model = fc.Model(WIDE, line([-2, 2]), fc.Material(**STEEL), loads={"pull": hat})
    result = grown(model, law=replace(PARIS, threshold="4 MPa√m"))
    depth = result.life.final_depth
    assert (result.life.cycles, result.life.stop) == (None, "no_growth")
    assert 100 * np.sqrt(np.pi * depth) * (1 - 2 * depth / (np.pi * 0.004)) == approx(4, rel=0.004)
    assert "crack_arrested" in codes(result)


@pytest.mark.slow
def test_collinear_cracks_link_up_when_the_exact_solution_says():
    def speeds(cycles, ends):
        b, c = max(ends[0], 1e-9), ends[1]
        m = 1 - b**2 / c**2
        q = ellipe(m) / ellipk(m)
        inner, outer = (c**2 * q - b**2) / np.sqrt(b * (c**2 - b**2)), (1 - q) * np.sqrt(c / m)
        return [-1, 1] * rate(100 * np.sqrt(np.pi) * np.array([inner, outer]))

    def meet(cycles, ends):
        return ends[0] - 1e-4

    meet.terminal = True
    apart = solve_ivp(speeds, (0, 1e7), [1, 3], events=meet, rtol=1e-9)
    together = quad(lambda a: 1 / rate(100 * np.sqrt(np.pi * a)), apart.y[1, -1], 6)[0]
    result = grown(pulled(WIDE, [line([-3, -1]), line([1, 3])]), TURNING, service=to_depth(6))
    (link,) = result.path.milestones
    assert (link.name, link.cycles) == ("link_up", approx(apart.t[-1], rel=0.003))
    assert result.life.cycles == approx(apart.t[-1] + together, rel=0.003)
    assert [len(result.path.fronts[at].points) for at in (0, -1)] == [4, 2]
    assert abs(np.concatenate(result.path.lines).imag).max() < 2e-6


@pytest.mark.slow
def test_a_tilted_crack_kinks_and_turns_square_to_the_load():
    result = grown(
        pulled(WIDE, fc.CentreCrack("1 mm", tilt="45 deg")), TURNING, service=to_depth(4)
    )
    path = track(result, 1)
    first, last = np.degrees(np.angle(np.diff(path)[[0, -1]]))
    # The hoop stress is greatest at 45° - 53.1°. A kink with no K_II turns by 3.6° more.
    assert -13 < first < -8
    assert abs(last) < 3
    assert track(result, 0) == approx(-path, abs=0.005)
    assert not codes(result) & {"mixed_mode", "direction_changes", "shear_driven"}


@pytest.mark.slow
def test_a_tilted_crack_that_may_not_turn_is_driven_by_its_equivalent_k_and_says_so():
    model = pulled(WIDE, line(np.exp(0.25j * np.pi) * np.array([-1, 1])))
    for rule, factor in (("hoop_stress", 1.789), ("richard", 1.759)):
        result = grown(model, fc.Propagation(rule=rule), service=to_depth(1.3))
        exact = quad(lambda a, f=factor: 1 / rate(f * 50 * np.sqrt(np.pi * a)), 1, 1.3)[0]
        assert result.life.cycles == approx(exact, rel=0.003)
        assert "mixed_mode" in codes(result)


def distance(path, point):
    fine = np.interp(np.linspace(0, len(path) - 1, 5000), np.arange(len(path)), path)
    return abs(fine - point).min()


@pytest.mark.slow
def test_wagners_specimen_ends_in_its_upper_hole_and_halving_the_steps_changes_little(tmp_path):
    """The points are from the test in his Fig. 5.10, as digitised by M. Castillón."""
    model = wagner_specimen(tmp_path, 1.6)
    result, finer = (
        grown(model, TURNING, sif=fc.SifSettings(double_sizes=n)) for n in (False, True)
    )
    path = track(result)
    for point in (12.16 + 1.83j, 15.10 + 2.26j, 16.98 + 2.84j, 18.01 + 3.32j):
        assert distance(path, point) < 1
    assert result.life.stop == "reached_face"
    assert abs(result.path.lines[0][-1] * 1e3 - (18 + 10j)) == approx(4, abs=1e-3)
    assert len(finer.path.fronts) > 1.7 * len(result.path.fronts)
    assert finer.life.cycles == approx(result.life.cycles, rel=0.01)
    length = abs(np.diff(path)).sum()
    assert max(distance(track(finer), point) for point in path[:-1]) < 0.01 * length


@pytest.mark.slow
def test_the_half_disc_follows_its_authors_prediction(tmp_path):
    """Ayatollahi and others (2006), as digitised by F. Loiseau, whose tip is 0.27 mm off.

    The limit is a hundredth of the disc's radius.
    """
    result = grown(half_disc(tmp_path), TURNING, service=to_depth(33))
    for point in (5.57 + 16.31j, 3.40 + 22.44j, 2.00 + 29.83j, 1.23 + 35.19j):
        assert distance(track(result), point + 0.27) < 0.5


@pytest.mark.slow
def test_a_tip_that_reaches_a_hole_ends_the_life_or_leaves_it_to_the_other(tmp_path):
    model = pulled(holed(tmp_path, 40, [(6, 0, 3)]), line([-2, 2]), on=("top", "bottom"))
    at_face, onward = (grown(model, each, service=to_depth(4)) for each in (None, TO_FAILURE))
    assert (at_face.life.stop, onward.life.stop) == ("reached_face", "final_depth")
    assert onward.path.milestones[0].cycles == approx(at_face.life.cycles, rel=1e-3)
    assert onward.path.milestones[0].position == approx([3e-3, 0, 0], abs=1e-5)
    assert len(onward.path.fronts[-1].points) == 1
    assert "reached_face" in codes(at_face)
    assert "tip_ends_at_edge" in codes(onward)


@pytest.mark.slow
def test_with_no_toughness_a_crack_cuts_the_strip_in_two():
    result = grown(pulled(STRIP, line([0, 45])))
    assert result.life.stop == "separation"
    assert result.path.lines[0][-1] == approx(0.05)


SERVICES = {
    "negative ratio": lambda: to_depth(9, ratio=-1),
    "steady load": lambda: to_depth(9, steady="bend"),
    "retardation": lambda: fc.VariableAmplitude(
        "pull",
        fc.Spectrum.from_blocks([(1.8, 0, 1), (1, 0.1, 3000)]),
        retardation=fc.Willenborg(shut_off_ratio=3.0),
        final_depth="9 mm",
    ),
    "channels": lambda: fc.MultiChannel(
        dict(zip("ab", np.random.default_rng(0).normal(0.3, 0.6, (2, 200)), strict=True)),
        {"pull": "a", "bend": "b"},
        final_depth="9 mm",
    ),
    "fracture": lambda: fc.ConstantAmplitude("pull", ratio=0.1),
}


@pytest.mark.parametrize("name", SERVICES)
@pytest.mark.slow
def test_every_service_gives_the_life_that_it_does_on_a_fit_of_k(name):
    loads = {"pull": fc.Tension("100 MPa"), "bend": fc.Bending("-30 MPa")}
    material = fc.Material(**STEEL, toughness="45 MPa√m", yield_strength="400 MPa")
    model = fc.Model(STRIP, fc.ThroughCrack("6 mm"), material, loads=loads)
    law = fc.Walker(C=1e-11, n=3, m=0.6, rate_unit="m", k_unit="MPa√m")
    fitted, stepped = (grown(model, way, law, SERVICES[name]()) for way in (None, TURNING))
    assert fitted.path is None
    assert stepped.curve is None
    assert (stepped.life.stop, stepped.life.method) == (fitted.life.stop, fitted.life.method)
    assert stepped.life.cycles == approx(fitted.life.cycles, rel=0.004)
    assert stepped.life.final_depth == approx(fitted.life.final_depth, rel=0.002)


@pytest.mark.slow
def test_the_section_yields_where_the_cracks_shadows_leave_too_little():
    cracks = [line([-14 + 30j, -6 + 30j]), line([-8 - 30j, 2 - 30j])]
    result = grown(pulled(plate(50, 200), cracks, yield_strength="160 MPa"))
    shadow = np.ptp(np.concatenate(result.path.lines).real)
    assert result.life.stop == "net_section_yield"
    assert 100 / (1 - shadow / 0.05) == approx(160, rel=0.001)


@pytest.mark.slow
def test_scatter_inspection_and_the_critical_size_follow_the_path():
    model = pulled(STRIP, fc.ThroughCrack("10 mm"), toughness="35 MPa√m")
    scatter = fc.Scatter(
        {
            "growth.C": fc.Lognormal(median=1e-11, sigma=0.3),
            "material.toughness": fc.Uniform(low="30 MPa√m", high="45 MPa√m"),
        },
        samples=512,
    )
    detection = fc.LognormalDetection(median="12 mm", sigma=0.2)
    options = {
        "scatter": scatter,
        "inspection": fc.Inspection(detection=detection, interval=5000),
        "find": fc.Find(critical_size=True),
    }
    fitted, stepped = (grown(model, way, **options) for way in (None, TO_FAILURE))
    assert stepped.scatter.stops == {"fracture": 512}
    assert stepped.scatter.quantiles == approx(fitted.scatter.quantiles, rel=0.01)
    assert stepped.inspection.risk == approx(fitted.inspection.risk, rel=0.02)
    critical = [each.found["critical_size"].depth for each in (fitted, stepped)]
    assert critical[1] == approx(critical[0], rel=0.002)


def sheared(crack):
    """A wide plate under pull, and under a shear of the same size, as two loads."""
    sides = {"top": "x", "bottom": "-x", "right": "y", "left": "-y"}
    shear = fc.Combined([fc.Force("100 kN", on=side, direction=way) for side, way in sides.items()])
    loads = {"pull": fc.Tension("100 MPa"), "shear": shear}
    return fc.Model(WIDE, crack, fc.Material(**STEEL), loads=loads)


@pytest.mark.slow
def test_a_steady_shear_does_not_turn_a_crack_whose_law_sees_only_the_range():
    service = to_depth(1.1, ratio=0.5, steady="shear")
    result = grown(sheared(line([-1, 1])), TURNING, service=service)
    exact = quad(lambda a: 1 / rate(50 * np.sqrt(np.pi * a)), 1, 1.1)[0]
    assert result.life.cycles == approx(exact, rel=0.003)
    assert abs(track(result).imag).max() < 1e-3
    # Fracture is still judged by both modes at the peak.
    assert result.path.fronts[0].k_max == approx([1.789e8 * np.sqrt(np.pi * 1e-3)] * 2, rel=0.002)


@pytest.mark.slow
def test_a_direction_that_changes_within_the_cycle_is_named():
    service = fc.ConstantAmplitude("shear", ratio=-1, steady="pull", final_depth="1.02 mm")
    assert "direction_changes" in codes(grown(sheared(line([-1, 1])), TURNING, service=service))


@pytest.mark.slow
def test_faces_that_slide_while_shut_are_named_and_a_plainly_shut_crack_does_not_grow():
    models = (pulled(WIDE, line([-1 - y, 1 + y]), "-100 MPa") for y in (1j, 0))
    tilted, flat = (grown(model, service=to_depth(1.5)) for model in models)
    assert "shear_driven" in codes(tilted)
    assert (flat.life.stop, "shear_driven" in codes(flat)) == ("no_growth", False)


def failing(monkeypatch, is_bad):
    solve_crack = solve.solve_crack

    def solve_or_fail(model, *arguments, **options):
        if is_bad(model.size[0]):
            raise MeshingError("no mesh")
        return solve_crack(model, *arguments, **options)

    monkeypatch.setattr(solve, "solve_crack", solve_or_fail)


@pytest.mark.slow
def test_a_failed_mesh_is_tried_again_and_a_step_that_cannot_be_made_keeps_the_life(monkeypatch):
    model = pulled(STRIP, line([0, 10]))
    whole = grown(model, service=to_depth(12))
    second = whole.path.fronts[2].size[0]
    failing(monkeypatch, lambda depth: abs(depth / second - 1) < 1e-3)
    assert grown(model, service=to_depth(12), cache=False).cycles == approx(whole.cycles, rel=0.002)
    failing(monkeypatch, lambda depth: depth > 0.011)
    cut = grown(model, service=to_depth(12), cache=False)
    assert (cut.life.stop, cut.life.final_depth) == ("out_of_range", approx(0.011, abs=1e-4))
    history = whole.life.history
    assert cut.cycles == approx(
        np.interp(cut.life.final_depth, history.depth, history.cycles), 0.01
    )
    assert "not to failure" in next(n.message for n in cut.notices if n.code == "step_failed")


def test_a_killed_run_resumes_from_the_cache(monkeypatch, empty_cache):
    model, solved = pulled(STRIP, line([0, 10 + 1j])), []

    def killed_at_the_fourth(depth):
        solved.append(depth)
        if len(solved) == 4:
            raise KeyboardInterrupt

    failing(monkeypatch, killed_at_the_fourth)
    with pytest.raises(KeyboardInterrupt):
        grown(model, TURNING, service=to_depth(11))
    assert grown(model, TURNING, service=to_depth(11)).life.stop == "final_depth"
    assert solved[4] == solved[3]
    assert len(set(solved)) == len(solved) - 1


@pytest.mark.slow
def test_the_critical_size_is_the_failing_cracks_though_a_dormant_one_is_deeper():
    cracks = [line([-1, 1]), line([60 - 6j, 60 + 6j])]
    model = pulled(plate(400), cracks, toughness="8 MPa*m**0.5")
    result = grown(model, find=fc.Find(critical_size=True))
    due = (8 / 100) ** 2 / np.pi
    assert (result.found["critical_size"].depth, result.life.final_depth) == approx(
        (due, due), rel=0.01
    )
    assert "smaller_crack_fails" in codes(result)
