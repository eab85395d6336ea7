from pathlib import Path

import numpy as np
import pytest

import femcrack as fc
from femcrack.analysis.files import read_inputs
from femcrack.analysis.request import Analysis
from femcrack.analysis.uncracked import with_crack_placed
from femcrack.assessment import Initiation, MansonCoffin
from femcrack.execution.solver import Solver
from femcrack.fem.stress import as_tensor, greatest_principal
from femcrack.model.accuracy import Accuracy
from femcrack.stress.planes import worst_plane
from femcrack.stress.search import Search
from femcrack.stress.uncracked import solve_uncracked

STEEL = fc.Material(youngs_modulus="200 GPa", poisson_ratio=0.3)
CRACK = fc.SurfaceCrack("0.5 mm", "0.5 mm", at="hot_spot")
PLATE = fc.Plate(width="40 mm", length="80 mm", thickness="10 mm")
slow = pytest.mark.slow


def search(body, load, crack=CRACK, supports=(), material=STEEL, multiples=(), tolerance=None):
    model = fc.Model(body, crack, material, loads={"load": load}, supports=supports)
    found = solve_uncracked(model, Accuracy(tolerance=tolerance), Search(("load",), multiples))
    return found.hot_spot, {notice.code for notice in found.notices}


def part(tmp_path, script, **faces):
    (tmp_path / "part.geo").write_text(f'SetFactory("OpenCASCADE");\n{script}\n')
    near = {name: {"near": [f"{x} mm" for x in point]} for name, point in faces.items()}
    return fc.Part(tmp_path / "part.geo", unit="mm", faces=near)


def test_the_principal_stress_is_the_greatest_eigenvalue():
    stress = np.random.default_rng(1).normal(size=(200, 6))
    stress[:3] = [[0] * 6, [2, 2, 2, 0, 0, 0], [1, 1, 0, 0, 0, 0]]
    assert greatest_principal(stress) == pytest.approx(
        np.linalg.eigvalsh(as_tensor(stress))[:, -1], abs=1e-7
    )


def test_the_range_is_the_greatest_over_all_pairs_of_instants():
    turn = np.linspace(0, 2 * np.pi, 30)
    weights = np.column_stack([np.ones(30), np.cos(turn), 0.4 * np.sin(turn)])
    shapes = np.random.default_rng(2).normal(size=(3, 50, 6))
    stress = as_tensor(np.tensordot(weights, shapes, 1))
    exact = np.linalg.eigvalsh(stress[:, None] - stress[None])[..., -1].max(axis=(0, 1))
    assert worst_plane(weights, shapes, by_range=True)[0] == pytest.approx(exact, rel=0.01)


@slow
@pytest.mark.parametrize(
    ("stress", "ratio", "face"), [(80, 0, "front"), (-80, 0, "back"), (40, -2, "back")]
)
def test_bending_is_worst_in_the_middle_of_the_stretched_face(stress, ratio, face):
    spot, codes = search(PLATE, fc.Bending(f"{stress} MPa"), multiples=(1, ratio))
    assert (spot.face, codes) == (face, set())
    assert spot.stress == pytest.approx(80e6, rel=1e-4)
    assert [*spot.position[:2], *spot.normal] == [0, 0, 0, 1, 0]
    assert spot.strain_range == pytest.approx(abs(stress) * (1 - ratio) / 200e3, rel=1e-4)


@slow
@pytest.mark.parametrize(("within", "hoop"), [((), 5 / 3), ("outer", 2 / 3)])
def test_a_thick_tube_has_lames_hoop_stress(within, hoop):
    tube = fc.Cylinder(outer_diameter="4 in", thickness="1 in", length="6 in")
    crack = fc.SurfaceCrack("1 mm", "2 mm", at="hot_spot", within=within)
    spot, _ = search(tube, fc.Pressure("1 MPa"), crack)
    assert spot.stress == pytest.approx(hoop * 1e6, rel=5e-3)
    assert abs(spot.normal @ spot.position) < 1e-3
    assert spot.normal[1] == 0


@slow
def test_a_hole_in_a_part_has_howlands_concentration(tmp_path):
    """With ν = 0 the plane solution holds through the thickness: 3.14 for d/W = 0.2."""
    script = """Box(1) = {-25, -75, 0, 50, 150, 8}; Cylinder(2) = {0, 0, -1, 0, 0, 10, 5};
    BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};"""
    strip = part(tmp_path, script, top=(0, 75, 4), bottom=(0, -75, 4))
    cork = fc.Material(youngs_modulus="200 GPa", poisson_ratio=0)
    pull = fc.Tension("10 MPa", on=["top", "bottom"])
    spot, codes = search(strip, pull, material=cork)
    assert (spot.stress, codes) == (pytest.approx(31.4e6, rel=0.007), set())
    assert abs(spot.position[:2]) == pytest.approx([5e-3, 0], abs=4e-4)
    assert spot.normal[1] > 0.995
    corner = fc.CornerCrack("1 mm", "1 mm", at="hot_spot", depth_direction="z")
    spot, _ = search(strip, pull, corner, material=cork, tolerance=0.02)
    assert min(abs(spot.position[2] - np.array([0, 8e-3]))) < 1e-9
    assert spot.stress == pytest.approx(31.4e6, rel=0.02)
    for direction in ("z", "-z"):
        crack = fc.CornerCrack("1 mm", "1 mm", at="hot_spot", depth_direction=direction)
        model = fc.Model(strip, crack, cork, loads={"pull": pull})
        analysis = Analysis(model, fc.SifSettings(tolerance=0.02))
        placed = with_crack_placed(analysis, None, Solver(cache=False))[0].model.crack
        assert placed.depth_direction[2] == np.sign(4e-3 - placed.at[2])


@slow
def test_a_sharp_step_is_the_hot_spot_and_gives_no_life_before_a_crack(tmp_path):
    script = """Box(1) = {0, 0, 0, 40, 20, 10}; Box(2) = {40, 5, 0, 40, 10, 10};
    BooleanUnion(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};"""
    step = part(tmp_path, script, left=(0, 10, 5), right=(80, 10, 5))
    loads, held = {"pull": fc.Tension("10 MPa", on="right")}, [fc.Support("left", "all")]
    law = {"strength_coefficient": "900 MPa", "ductility_coefficient": 0.3}  # assumed
    law = MansonCoffin(**law, strength_exponent=-0.1, ductility_exponent=-0.5)
    result = fc.stress_intensity(
        fc.Model(step, CRACK, STEEL, loads=loads, supports=held),
        sif=fc.SifSettings(tolerance=0.02),
        assessment=fc.Assessments(initiation=Initiation(fatigue=law)),
    )
    first, *others = result.uncracked.hot_spot.sites
    second = next(each for each in others if abs(each.position[1] - first.position[1]) > 0.005)
    assert "hot_spot_in_sharp_corner" in {notice.code for notice in result.notices}
    corners = sorted(tuple(site.position[:2]) for site in (first, second))
    assert np.sort(corners, axis=0) == pytest.approx(np.array([[0.04, 0.005], [0.04, 0.015]]))
    assert second.k == pytest.approx(first.k, rel=0.1)
    # Newman and Raju give 0.73 σ √(πa) for this crack in the plain shank.
    assert result.sif["pull"].k1.max() > 1.3 * 0.73 * 10e6 * np.sqrt(np.pi * 5e-4)
    assert first.k == pytest.approx(result.sif["pull"].k1.max(), rel=0.2)
    assert "sharp inner corner" in str(result.findings[0])


@slow
def test_a_fluid_in_the_crack_counts_in_a_sites_k():
    """Lamé's hoop stress at the bore is 5/3 of the pressure, and the fluid adds as much again."""
    tube = fc.Cylinder(outer_diameter="80 mm", thickness="20 mm", length="100 mm", ends="open")
    wet, dry = (search(tube, fc.Pressure("30 MPa", crack_faces=f))[0] for f in (None, False))
    assert wet.sites[0].k / dry.sites[0].k == pytest.approx(8 / 5, rel=0.015)
    assert wet.stress == pytest.approx(50e6, rel=0.005)


@slow
def test_a_fluid_alone_opens_a_crack_where_nothing_is_in_tension():
    """With equal pressures in and out, an open tube has a hoop stress of -p, and no axial one."""
    tube = fc.Cylinder(outer_diameter="80 mm", thickness="20 mm", length="100 mm", ends="open")
    spot, codes = search(tube, fc.Pressure("30 MPa", on=("inner", "outer")))
    assert abs(spot.normal @ (0, 1, 0)) == pytest.approx(1)
    assert spot.stress == pytest.approx(0, abs=0.1e6)
    assert spot.sites[0].k > 0.6 * 30e6 * np.sqrt(np.pi * CRACK.depth)
    assert "uncracked_not_converged" not in codes


@slow
def test_a_clamp_is_passed_over():
    push = fc.Force("100 N", on="top", direction="z")
    spot, codes = search(PLATE, push, supports=[fc.Support("bottom", "all")], tolerance=0.02)
    assert (spot.face, "hot_spot_by_support" in codes) == ("front", True)
    beam = 100 * (0.04 - spot.position[1]) / (0.04 * 0.01**2 / 6)
    assert spot.stress == pytest.approx(beam, rel=0.15)


@slow
def test_an_embedded_crack_stays_clear_of_the_surface():
    crack = fc.EmbeddedCrack("1 mm", "1.6 mm", at="hot_spot")
    spot, codes = search(PLATE, fc.Bending("100 MPa"), crack)
    assert 2e-3 <= spot.position[2] < 2.5e-3
    assert spot.stress == pytest.approx(100e6 * (1 - spot.position[2] / 5e-3), rel=1e-3)
    assert codes == {"hot_spot_displaced"}


@slow
@pytest.mark.parametrize(
    ("stress", "crack", "cause"),
    [
        ("-1 MPa", CRACK, "nothing is in tension"),
        ("1 MPa", fc.SurfaceCrack("2 mm", "19 mm", at="hot_spot"), "has room"),
    ],
)
def test_a_search_that_cannot_succeed_says_why(stress, crack, cause):
    with pytest.raises(fc.InputError, match=cause):
        search(PLATE, fc.Tension(stress), crack)


@slow
def test_of_sites_whose_k_ties_within_the_tolerance_the_one_on_a_mirror_is_taken():
    """The mould's long wall is stressed almost evenly, and a crack off its middle costs double."""
    case = fc.read_case(Path(fc.__file__).parent / "case" / "templates" / "mould.toml")
    uncracked = with_crack_placed(case, read_inputs(case).history, Solver(cache=False))[1]
    assert 0.0 in uncracked.hot_spot.position[[0, 2]]


@slow
@pytest.mark.parametrize("kind", [fc.Lug, fc.HoledPlate])
@pytest.mark.parametrize("thickness", ["2 mm", "10 mm"])
def test_a_pin_s_hot_spot_on_a_quarter_of_the_body_is_that_on_the_whole(kind, thickness):
    body = kind(width="40 mm", thickness=thickness, length="100 mm", hole_diameter="20 mm")
    model = fc.Model(body, CRACK, STEEL, loads={"pin": fc.Force("8 kN")})
    quarter, whole = (
        solve_uncracked(model, Accuracy(tolerance=0.05, symmetry=each), Search(("pin",))).hot_spot
        for each in (True, False)
    )
    assert quarter.stress == pytest.approx(whole.stress, rel=0.02)
