"""3D cracks that are followed step by step. Most are on a coarse mesh, to keep them short."""

import json
from dataclasses import replace

import numpy as np
import pytest
from paths import solid_cases as solid
from paths.flat_cases import PARIS, STEEL, grown, mm, pulled
from paths.solid_cases import FREE, FREE_TURNING, block, to_depth
from pytest import approx

import femcrack as fc
from femcrack.assessment import LeakBeforeBreak
from femcrack.errors import MeshingError
from femcrack.meshing.flat_cracks import flat_cracks
from femcrack.model.accuracy import Accuracy
from femcrack.propagation.sources import FiniteElements
from femcrack.report.charts.fronts import opened_surface
from femcrack.report.scenes.choice import Choice
from femcrack.report.scenes.views import scene_of
from femcrack.report.verdict import cards
from femcrack.results.folder.writing import write_result
from femcrack.sif.solve import solve_crack

COARSE = fc.MeshSettings(order=2, refinement=0)
PLATE = pulled(block(40, 6, 80), fc.SurfaceCrack(*mm(2, 3)))


def codes(result):
    return {notice.code for notice in result.notices}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sif": fc.SifSettings(source="handbook")}, "sif.source"),
        ({"sif": fc.SifSettings(shape="fixed")}, "sif.shape"),
        ({"law": replace(PARIS, surface_factor=True)}, "growth.surface_factor"),
        ({"find": fc.Find(required_life=1000)}, "find.required_life"),
    ],
)
def test_what_a_free_front_cannot_do_is_refused_by_name(options, message):
    with pytest.raises(fc.InputError, match=message):
        grown(PLATE, FREE, **options)


def test_the_hot_spot_is_not_sought_for_several_cracks():
    cracks = [fc.SurfaceCrack(*mm(1, 1), at="hot_spot"), solid.penny(1, 0, 0, 3)]
    with pytest.raises(fc.InputError, match=r"cracks\[1\].at"):
        fc.stress_intensity(replace(PLATE, crack=cracks))


@pytest.mark.slow
def test_two_pennies_raise_each_others_k():
    assert solid.two_pennies(2.2, fc.MeshSettings()) == approx(solid.PENNIES[2.2], rel=0.01)


@pytest.mark.slow
def test_k_on_a_lens():
    assert solid.lens(45, 0.3) == approx(np.array(solid.LENSES[45, 0.3]), abs=0.005)


@pytest.mark.slow
def test_an_ellipse_grows_toward_a_circle():
    assert solid.ellipse_errors() == approx((0, 0), abs=0.005)


@pytest.mark.slow
def test_a_ripple_smooths_at_gao_and_rices_rate():
    assert solid.ripple_decay(5) == approx(-6, rel=0.05)


@pytest.mark.slow
def test_a_crack_that_may_turn_stays_flat_in_tension_and_lasts_as_the_ellipse_does():
    unmirrored = fc.SifSettings(symmetry=False)
    free = grown(PLATE, FREE_TURNING, service=to_depth(3), sif=unmirrored, mesh=COARSE)
    assert abs(np.vstack(free.path.fronts[-1].points)[:, 1]).max() < 0.01e-3
    handbook = grown(PLATE, None, service=to_depth(3), sif=fc.SifSettings(source="handbook"))
    assert free.cycles == approx(handbook.cycles, rel=0.15)  # Newman and Raju's K is good to 5 %


@pytest.mark.slow
def test_a_tilted_penny_turns_square_to_the_load():
    model = pulled(block(30, 30, 30), fc.EmbeddedCrack(*mm(1, 1), tilt="30 deg"))
    result = grown(model, FREE_TURNING, service=to_depth(1.3), mesh=COARSE)
    first, last = (np.ptp(result.path.fronts[n].points[0], axis=0) for n in (0, -1))
    # Its K_II / K_I of 2 tan 30° / (2 - ν) kinks it by 46°, and from there it levels out.
    assert -16 < np.degrees(np.arctan2(*(last - first)[1:])) < 0
    solved = result.path.solutions[-1].loads["pull"]
    assert abs(solved.k2).max() < 0.05 * solved.k1.max()
    assert "mode_three" in codes(result)
    # The picture's block is cut low enough to hide no front.
    last = Choice("pull", "crack", size=len(result.path.solutions) - 1, growing=True)
    body, *_, front = (x.points @ result.solution.axes[2] for x in scene_of(result, last).shapes)
    assert body.max() < front.min() + 1e-3


@pytest.mark.slow
def test_a_vessel_leaks_and_then_breaks(tmp_path):
    body = fc.Cylinder(outer_diameter="100 mm", thickness="4 mm", length="200 mm")
    material = fc.Material(**STEEL, toughness="28 MPa*m**0.5", yield_strength="900 MPa")
    crack, loads = fc.SurfaceCrack(*mm(3.75, 4), side="inner"), {"pull": fc.Pressure("13 MPa")}
    model = fc.Model(body, crack, material, loads=loads)
    checks = fc.Assessments(leak_before_break=LeakBeforeBreak())
    result = grown(model, FREE, mesh=COARSE, assessment=checks)
    life = result.life
    assert (life.stop, len(result.path.fronts[-1].points)) == ("fracture", 2)
    assert 0 < life.breakthrough_cycles < 0.7 * life.cycles
    # A through crack's K with Folias's bulging, and the pressure on its faces.
    c = life.final_half_length
    k = 13 * (46 / 4 + 1) * np.sqrt(np.pi * c * (1 + 1.61 * c**2 / (0.048 * 0.004)))
    assert k == approx(28, rel=0.15)
    assert "leaks_first" in codes(result)
    assert result.findings[0].outcome == "pass"

    at_face = grown(model, fc.Propagation(front="free"), mesh=COARSE)
    assert (at_face.life.stop, at_face.life.breakthrough_cycles) == ("breakthrough", None)
    assert at_face.cycles == approx(life.breakthrough_cycles, rel=1e-3)

    write_result(result, tmp_path)
    saved = json.loads((tmp_path / "result.json").read_text("utf-8"))["life"]
    assert saved["leak_cycles"] == approx(life.breakthrough_cycles)
    assert [len(saved["fronts"][n]["points_mm"]) for n in (0, -1)] == [1, 2]
    loaded = fc.load(tmp_path)
    assert "Leak" in [card.label for card in cards(loaded)]
    assert [each.label for each in opened_surface(loaded, 0).series[:3]] == [
        "initial",
        "steps",
        "final",
    ]


@pytest.mark.slow
def test_a_crack_that_is_through_takes_the_toughness_of_its_thickness():
    """K_c = K_Ic (1 + Bk exp(-(Ak t / t0)²)), with t0 = 2.5 (K_Ic / yield)² (NASGRO)."""
    material = fc.Material(**STEEL, toughness="20 MPa*m**0.5", yield_strength="500 MPa")
    body = fc.HoledPlate(width="40 mm", thickness="3 mm", length="80 mm", hole_diameter="5 mm")
    model = fc.Model(body, fc.CornerCrack(*mm(2.6, 1.8)), material, loads=PLATE.loads)
    law = fc.Nasgro(
        C=1e-11,
        n=3,
        p=0,
        q=0,
        rate_unit="m",
        k_unit="MPa*m**0.5",
        threshold_r1="1 MPa*m**0.5",
        cth_positive=1,
        constraint=2,
        adjust_toughness=True,
        part_through_toughness="40 MPa*m**0.5",
        Ak=1,
        Bk=0.3,
    )
    result = grown(model, FREE, law, mesh=COARSE)
    due = 20e6 * (1 + 0.3 * np.exp(-((3 / 4) ** 2)))
    assert [each.name for each in result.path.milestones] == ["breakthrough"]
    assert (result.life.stop, result.life.toughness) == ("fracture", approx(due))
    assert result.life.history.front_k_max[-1] == approx(due, rel=1e-3)


@pytest.mark.slow
def test_a_ligament_goes_when_it_reaches_the_toughness_and_may_take_the_plate_with_it():
    def life(toughness):
        model = pulled(block(60, 20, 80), solid.penny(2, 0, 0, 2.2), toughness=toughness)
        scatter = fc.Scatter({"growth.C": fc.Lognormal(median=1e-11, sigma=0.3)}, samples=64)
        result = grown(model, FREE, mesh=COARSE, scatter=scatter)
        assert (result.life.stop, result.scatter.stops) == ("fracture", {"fracture": 64})
        return result

    at_once, later = life("6.3 MPa*m**0.5"), life("6.8 MPa*m**0.5")
    assert at_once.cycles == 0
    assert [each.name for each in later.path.milestones] == ["reached_face"]
    *_, breaking, broken = later.path.fronts
    assert (breaking.k_max.max(), broken.cycles) == approx(
        (0.97 * 6.8e6, breaking.cycles), rel=0.002
    )


@pytest.mark.slow
def test_a_crack_grows_though_only_the_points_at_a_thin_ligament_are_past_the_threshold():
    model = pulled(block(60, 20, 80), solid.penny(2, 0, 0, 2.2), toughness="9 MPa*m**0.5")
    law = replace(PARIS, threshold="3.031 MPa*m**0.5")
    result = grown(model, fc.Propagation(front="free"), law, to_depth(3, ratio=0.5), mesh=COARSE)
    assert result.life.stop == "reached_face"


@pytest.mark.slow
def test_neighbours_merge():
    cracks = [fc.SurfaceCrack(*mm(2, 2), at=mm(x, 0, 0), normal="y") for x in (-2.12, 2.12)]
    model = pulled(PLATE.body, cracks, yield_strength="400 MPa")
    result = grown(model, None, service=to_depth(2.1), mesh=COARSE)
    assert [each.name for each in result.path.milestones] == ["link_up"]
    (front,) = result.path.fronts[-1].points
    assert front[[0, -1], 0].sum() == approx(0, abs=2e-5)
    assert result.life.final_half_length > 4.12e-3
    assert "front_is_free" in codes(result)
    assert "net_section_not_checked" not in codes(result)


@pytest.mark.slow
def test_a_failed_mesh_is_tried_again_and_then_the_life_so_far_is_kept(monkeypatch):
    solve, sizes = FiniteElements.solution_for, []

    def failing(source, crack, *slack):
        sizes.append(crack.size[0] if crack.kind == "surfaces" else 0)
        if len(sizes) == 3 or len(sizes) > 4:
            raise MeshingError("no mesh", ())
        return solve(source, crack, *slack)

    monkeypatch.setattr(FiniteElements, "solution_for", failing)
    result = grown(PLATE, FREE, mesh=COARSE)
    assert sizes[1] < sizes[3] < sizes[2]
    assert (result.life.stop, len(result.path.fronts)) == ("out_of_range", 2)
    assert result.cycles > 0
    assert "step_failed" in codes(result)


def test_a_profile_must_cover_a_centred_crack_even_where_that_opens_on_a_face():
    load = fc.Residual(depths=mm(-1, 9), stresses=["100 MPa"] * 2)
    crack = fc.EmbeddedCrack(*mm(3, 3), at=mm(0, 0, 2), normal="y", depth_direction="z")
    body = fc.Plate(width="30 mm", thickness="10 mm", length="30 mm")
    model = fc.Model(body, crack, fc.Material(**STEEL), loads={"pull": load})
    opened = replace(model, crack=flat_cracks(model, may_overlap=True).surfaces)
    with pytest.raises(fc.InputError, match="the crack runs from -2 to 3 mm"):
        solve_crack(opened, Accuracy(mesh=fc.MeshSettings(order=2)))
