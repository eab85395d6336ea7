"""The catalogue's plate with a hole, and its lug.

The tabled values are from cubic finite elements that were written for this project, apart from
femcrack.
"""

from dataclasses import replace

import numpy as np
import pytest
from paths.flat_cases import STEEL, TO_FAILURE, grown, line, mm, pulled
from pytest import approx

import femcrack as fc
from femcrack.handbook import net_section_stress

MATERIAL = fc.Material(**STEEL)
PIN = {"pull": fc.Force("1 kN")}


def sized(body, width, length, thickness=1, hole=20, **others):
    keys = ("width", "length", "thickness", "hole_diameter")
    return body(**dict(zip(keys, mm(width, length, thickness, hole), strict=True)), **others)


def solved(body, crack, loads=PIN, **options):
    return fc.stress_intensity(fc.Model(body, crack, MATERIAL, loads=loads), **options).sif["pull"]


@pytest.mark.parametrize(
    ("head", "share", "expected"),
    [
        (2, 0.1, (2.790, 0.065)),
        (2, 0.7, (1.917, 0.283)),
        (3, 0.3, (0.906, 0.059)),
        (3, 0.5, (0.755, 0.080)),
    ],
)
@pytest.mark.parametrize(("side", "sign"), [("right", -1), ("left", 1)])
@pytest.mark.slow
def test_a_through_crack_in_a_lug(head, share, expected, side, sign):
    length = share * (head - 1) * 10
    k = solved(sized(fc.Lug, 20 * head, 40 * head), fc.ThroughCrack(*mm(length), side=side))
    unit = 1e3 / 20e-6 * np.sqrt(np.pi * length * 1e-3)
    assert k.k1 / unit == approx([expected[0]], rel=0.003)
    assert sign * k.k2 / unit == approx([expected[1]], abs=0.001)
    assert k.handbook.k1 / unit == approx([expected[0]], rel=0.013)


@pytest.mark.parametrize(("length", "one", "two"), [(1, 2.772, 2.786), (20, 1.031, 1.245)])
@pytest.mark.slow
def test_through_cracks_at_an_open_hole(length, one, two):
    body, loads = sized(fc.HoledPlate, 4000, 12000), {"pull": fc.Tension("1 MPa")}
    for side, expected in (("left", [one]), ("both", [two, two])):
        k = solved(body, fc.ThroughCrack(*mm(length), side=side), loads)
        unit = 1e6 * np.sqrt(np.pi * length * 1e-3)
        assert k.k1 / unit == approx(expected, rel=0.003)
        assert k.handbook.k1 / unit == approx(expected, rel=0.006)


@pytest.mark.slow
def test_a_pin_in_a_small_hole_is_half_a_wedge_and_half_a_tension():
    """With Tada's width factors for a centre crack, at 2a/W = 0.2."""
    k = solved(sized(fc.HoledPlate, 200, 800, hole=1), fc.ThroughCrack("19.5 mm", side="both"))
    wedge = 1e6 / np.sqrt(np.pi * 0.02) * (1 - 0.1 + 0.957 * 0.04 - 0.16 * 0.008) / np.sqrt(0.8)
    tension = 5e6 * np.sqrt(np.pi * 0.02) * 1.0246
    assert k.k1 == approx([(wedge + tension) / 2] * 2, rel=0.01)
    assert k.handbook.k1 == approx(k.k1, rel=0.03)


@pytest.mark.slow
def test_the_pin_of_an_offset_hole_is_the_one_that_could_be_typed_out():
    body = sized(fc.HoledPlate, 100, 300, offset="20 mm")
    for force, way in (("1 kN", "y"), ("-1 kN", "-y")):
        parts = [
            fc.Force("1 kN", on="bore", direction=way, bearing=True),
            fc.Force("-1 kN", on="bottom", direction=way, at=mm(0, 0)),
        ]
        usual = solved(body, fc.ThroughCrack("5 mm"), {"pull": fc.Force(force)})
        typed = solved(body, line([0, 15]), {"pull": fc.Combined(parts)})
        assert usual.k1 == approx(typed.k1, rel=0.002)
        assert usual.handbook is None


def test_a_residual_profile_runs_outward_from_the_bore_on_each_side():
    profile = {"pull": fc.Residual(depths=mm(0, 10), stresses=["-200 MPa", "100 MPa"])}
    k = solved(sized(fc.HoledPlate, 2000, 6000), fc.ThroughCrack("1 mm", side="both"), profile)
    one = solved(sized(fc.HoledPlate, 2000, 6000), fc.ThroughCrack("1 mm", side="left"), profile)
    assert k.k1 == approx([one.k1[0]] * 2, rel=0.01)


@pytest.mark.slow
def test_a_corner_crack_matches_castle_and_its_twin_raises_k():
    """The US Air Force Academy's hp elements, from SIFBench's plots, at 10°, 45° and 80°."""
    body, loads = sized(fc.HoledPlate, 80, 400, 12.5), {"pull": fc.Tension("1 MPa")}
    left, both = (
        solved(body, fc.CornerCrack("2.5 mm", "5 mm", side=side), loads)
        for side in ("left", "both")
    )
    assert left.k1[[2, 9, 16]] / (1e6 * np.sqrt(1e-3)) == approx([3.43, 4.36, 6.30], abs=0.03)
    # Shah's factor for a second crack, which Newman and Raju use, is 1.018 here.
    assert both.k1[9] / left.k1[9] == approx(1.018, abs=0.008)


def test_the_net_section_counts_the_hole_and_each_crack():
    body = sized(fc.HoledPlate, 100, 300, 10)
    for crack, lost in (
        (fc.ThroughCrack("5 mm", side="both"), 300),
        (fc.CornerCrack("4 mm", "5 mm"), 200 + 5 * np.pi),
    ):
        model = fc.Model(body, crack, MATERIAL, loads=PIN)
        assert net_section_stress(model, "pull")(np.array(model.size)) == approx(
            1e9 / (1000 - lost)
        )


@pytest.mark.slow
def test_unequal_cracks_at_a_hole_grow_until_the_section_yields():
    cracks = [fc.ThroughCrack("1 mm", side="left"), fc.ThroughCrack("6 mm")]
    result = grown(pulled(sized(fc.HoledPlate, 100, 300), cracks, yield_strength="150 MPa"))
    assert result.life.stop == "net_section_yield"
    assert np.ptp(np.concatenate(result.path.lines).real) == approx(0.1 / 3, rel=1e-3)


@pytest.mark.slow
def test_the_handbook_and_both_ways_of_growing_agree_on_a_life():
    model = pulled(sized(fc.HoledPlate, 200, 600), fc.ThroughCrack("2 mm", side="both"))
    service = fc.ConstantAmplitude("pull", ratio=0, final_depth="5 mm")
    fitted, stepped = (grown(model, way, service=service).cycles for way in (None, TO_FAILURE))
    by_formula = grown(model, None, service=service, sif=fc.SifSettings(source="handbook")).cycles
    assert stepped == approx(fitted, rel=0.003)
    assert by_formula == approx(fitted, rel=0.015)


def test_a_corner_crack_has_a_handbook_life_and_a_reversed_pin_is_named():
    model = fc.Model(
        sized(fc.Lug, 60, 120, 10), fc.CornerCrack("1 mm", "1 mm"), MATERIAL, loads=PIN
    )
    service = fc.ConstantAmplitude("pull", ratio=-0.5, final_depth="3 mm")
    result = grown(model, None, service=service, sif=fc.SifSettings(source="handbook"))
    assert np.degrees(result.angle[[0, -1]]) == approx([0, 90])
    assert result.life.stop == "final_depth"
    assert "pin_load_not_linear" in {notice.code for notice in result.notices}


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: sized(fc.Lug, 20, 100), "breaks out"),
        (lambda: sized(fc.HoledPlate, 100, 300, offset="-40 mm"), "breaks out"),
        (lambda: pulled(sized(fc.HoledPlate, 100, 300), fc.ThroughCrack("40 mm")), "leaves"),
        (lambda: pulled(sized(fc.Lug, 60, 100), fc.ThroughCrack("4 mm")), "no usual place"),
        (
            lambda: pulled(sized(fc.HoledPlate, 100, 300, model="3d"), fc.ThroughCrack("4 mm")),
            "is 2D",
        ),
        (
            lambda: pulled(
                fc.Sent(width="9 mm", thickness="1 mm", length="40 mm"),
                fc.ThroughCrack("4 mm", side="both"),
            ),
            "crack.side",
        ),
        (lambda: replace(fc.CornerCrack("1 mm", "1 mm"), depth_direction="z"), "both at and"),
        (
            lambda: solved(
                sized(fc.HoledPlate, 100, 300, 10, offset="5 mm"),
                fc.CornerCrack("1 mm", "1 mm", side="both"),
            ),
            "mirror image",
        ),
    ],
)
def test_what_is_refused(make, words):
    with pytest.raises(fc.InputError, match=words):
        make()
