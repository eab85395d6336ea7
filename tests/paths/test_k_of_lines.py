"""K of line cracks against exact solutions, and against values computed apart from femcrack."""

import numpy as np
import pytest
from paths.flat_cases import STEEL, flat_part, holed, line, mm, plate, pulled
from scipy.special import ellipe, ellipk

import femcrack as fc
from femcrack.assessment import SpecimenValidity, Threshold, Toughness

WIDE = plate(400)
ALL_ROUND = ("top", "bottom", "left", "right")


def factors(model, size, stress=100e6):
    """F_I and F_II at each tip, for K = F σ √(π size)."""
    k = fc.stress_intensity(model).sif["pull"]
    return np.array([k.k1, k.k2]) / (stress * np.sqrt(np.pi * size * 1e-3))


@pytest.mark.parametrize("on", [(), ALL_ROUND])
@pytest.mark.slow
def test_a_circular_arc_matches_cotterell_and_rice(on):
    half = np.radians(45)
    places = np.sin(np.linspace(-1, 1, 81) * np.pi / 2)  # the last chords lie along the tangents
    found = factors(pulled(WIDE, line(1j * np.exp(1j * half * places)), on=on), np.sin(half))
    s, c = np.sin(half / 2), np.cos(half / 2)
    f = (1 - s**2 * c**2) / (1 + s**2)
    across = (f * c + np.cos(1.5 * half)) / 2, (f * s + np.sin(1.5 * half)) / 2
    k1, k2 = (c / (1 + s**2), s / (1 + s**2)) if on else across
    # K_II turns each tip back toward the chord's direction: the right one anticlockwise.
    assert found == pytest.approx(np.array([[k1, k1], [-k2, k2]]), rel=0.002)


@pytest.mark.parametrize(
    ("branch", "degrees", "expected"),
    [
        (0.1, 15, (0.954, 0.212)),
        (0.1, 60, (0.411, 0.546)),
        (1, 30, (0.793, 0.498)),
        (1, 60, (0.317, 0.677)),
    ],
)
@pytest.mark.slow
def test_a_kinked_crack_matches_a_separate_program(branch, degrees, expected):
    """Cubic finite elements that were written for this project, apart from femcrack."""
    end = branch * np.exp(1j * np.radians(degrees))
    found = factors(pulled(WIDE, line([-1, 0, end])), (1 + end.real) / 2)
    assert found[:, 1] == pytest.approx(expected, rel=0.003)


@pytest.mark.parametrize("share", [0.5, 0.9, 0.99])
def test_two_collinear_cracks_match_the_exact_solution(share):
    b, c = 1 / share - 1, 1 / share + 1
    m = 1 - b**2 / c**2
    q = ellipe(m) / ellipk(m)
    inner, outer = (c**2 * q - b**2) / np.sqrt(b * (c**2 - b**2)), (1 - q) * np.sqrt(c / m)
    result = fc.stress_intensity(pulled(WIDE, [line([-c, -b]), line([b, c])]))
    k = result.sif["pull"].k1 / (100e6 * np.sqrt(np.pi * 1e-3))
    assert k == pytest.approx([outer, inner, inner, outer], rel=0.001)
    assert result.solution.front.crack.tolist() == [0, 0, 1, 1]


@pytest.mark.parametrize(
    ("length", "expected"),
    [
        (0.1, (2.772, 1.989, 2.786, 1.999)),
        (0.5, (1.728, 1.481, 1.833, 1.564)),
        (2, (1.031, 1.020, 1.245, 1.216)),
    ],
)
@pytest.mark.slow
def test_cracks_at_a_hole_match_a_separate_program(tmp_path, length, expected):
    """One and two, each in uniaxial and in equal biaxial tension; by the same program."""
    body, tip = holed(tmp_path, 300, [(0, 0, 1)]), 1 + length
    found = [
        factors(pulled(body, line([start, tip]), on=on), length)[0, -1]
        for start in (1, -tip)
        for on in (ALL_ROUND[:2], ALL_ROUND)
    ]
    assert found == pytest.approx(expected, rel=0.003)


def test_a_tilted_line_has_the_exact_modes_and_t_stress():
    tilt = np.radians(35)
    result = fc.stress_intensity(pulled(WIDE, line(np.exp(1j * tilt) * np.array([-1, 1]))))
    k, unit = result.sif["pull"], 100e6 * np.sqrt(np.pi * 1e-3)
    assert k.k1 == pytest.approx([unit * np.cos(tilt) ** 2] * 2, rel=0.001)
    assert k.k2 == pytest.approx([unit * np.cos(tilt) * np.sin(tilt)] * 2, rel=0.001)
    assert k.t_stress == pytest.approx([-100e6 * np.cos(2 * tilt)] * 2, rel=0.005)
    assert k.k1_matching == pytest.approx(k.k1, rel=0.01)


def test_a_cross_of_three_lines_matches_westmann():
    """Four equal arms in all-round tension: F = 0.8636 (Stallybrass 1969; Westmann 1964)."""
    arms = [line([-1, 1]), line([0, 1j]), line([-1j, 0])]
    assert factors(pulled(WIDE, arms, on=ALL_ROUND), 1)[0] == pytest.approx([0.8636] * 4, rel=0.002)


@pytest.mark.slow
def test_a_fluid_enters_only_the_cracks_that_open_on_its_face(tmp_path):
    """Pressure on every face, the open crack's too, is a uniform stress and gives no K.

    The shut-in crack lacks that pressure, and so has K = -p √(πa).
    """
    body = holed(tmp_path, 200, [(0, 0, 2)])
    cracks = [line([0, 3, 4 + 1j]), line([3, 3.5 - 1j]), line([-101, -99])]
    loads = {"pull": fc.Pressure("100 MPa", on=(*ALL_ROUND, "hole"))}
    found = factors(fc.Model(body, cracks, fc.Material(**STEEL), loads=loads), 1)
    assert found[0] == pytest.approx([0, 0, -1, -1], abs=0.002)


def test_a_residual_profile_acts_across_the_first_chord_wherever_the_crack_turns():
    crack, material = line([-1, -0.2 + 0.3j, 1]), fc.Material(**STEEL)
    stress = fc.Residual(depths=mm(-2, 2), stresses=["100 MPa"] * 2)
    found = factors(fc.Model(WIDE, crack, material, loads={"pull": stress}), 1)
    assert found == pytest.approx(factors(pulled(WIDE, crack), 1), abs=0.001)


@pytest.mark.parametrize(("turn", "scale"), [(0.7, 1), (np.pi, 1000)])
@pytest.mark.slow
def test_k_does_not_change_as_the_part_turns_and_scales(tmp_path, turn, scale):
    def k_of(turn, scale):
        script = f"""
            Rectangle(1) = {{-20, -30, 0, 40, 60}}; Disk(2) = {{3, 2, 0, 4}};
            BooleanDifference(3) = {{Surface{{1}}; Delete;}}{{Surface{{2}}; Delete;}};
            Rotate {{{{0, 0, 1}}, {{0, 0, 0}}, {turn}}} {{Surface{{3}};}}
            Dilate {{{{0, 0, 0}}, {scale}}} {{Surface{{3}};}}
        """
        moved = scale * np.exp(1j * turn)
        ends = {name: ((z * moved).real, (z * moved).imag) for name, z in (("a", 30j), ("b", -30j))}
        cracks = [line(moved * np.array(each)) for each in ([4 + 2j, 9 + 3j, 11 + 2j], [-25, -14])]
        return factors(pulled(flat_part(tmp_path, script, **ends), cracks, on=("a", "b")), scale)

    assert k_of(turn, scale) == pytest.approx(k_of(0, 1), abs=0.003)


def test_a_line_gives_the_k_of_the_catalogue_crack_that_it_is():
    strip = fc.Sent(width="50 mm", thickness="5 mm", length="200 mm")
    usual = factors(pulled(strip, fc.ThroughCrack("20 mm")), 20)
    for start in (0, -3, 0.004):
        assert factors(pulled(strip, line([start, 7, 20])), 20) == pytest.approx(usual, abs=0.001)


@pytest.mark.parametrize(
    ("limit", "outcome"), [(5, "inconclusive"), (7, "inconclusive"), (7.4, "pass")]
)
def test_a_tilted_crack_passes_only_if_its_equivalent_k_does(limit, outcome):
    """At 40°, K_I is 4.41 and K_II 3.70 MPa√m, and the hoop stress gives 7.14."""
    tip, k = 5 * np.exp(1j * np.radians(40)), f"{limit} MPa√m"
    model = pulled(plate(200), line([-tip, tip]), "60 MPa", toughness=k, yield_strength="400 MPa")
    tough = pulled(plate(200), line([-tip, tip]), "60 MPa", toughness="50 MPa√m")
    results = (
        fc.stress_intensity(model, assessment=fc.Assessments(toughness=Toughness())),
        fc.stress_intensity(
            tough, assessment=fc.Assessments(threshold=Threshold(threshold_r0=k, ratio=0))
        ),
    )
    assert [each.findings[0].outcome for each in results] == [outcome] * 2


def test_a_line_in_a_compact_specimen_is_not_taken_for_its_standard_crack():
    """Its depth runs from the mouth, so an a/W of 0.25 would read as 0.5."""
    body, material = (
        fc.CompactTension(width="50 mm", thickness="25 mm"),
        {"yield_strength": "1 GPa"},
    )
    model = fc.Model(
        body, line([-14, 12.5]), fc.Material(**STEEL, **material), loads={"pull": fc.Force("20 kN")}
    )
    asked = fc.Assessments(specimen=SpecimenValidity(precrack="2 mm", notch_radius="0.1 mm"))
    assert fc.stress_intensity(model, assessment=asked).findings[0].outcome == "not_assessed"
