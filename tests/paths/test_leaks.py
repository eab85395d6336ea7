"""A crack leaks only once it joins the fluid to the outside. Expected values are from geometry."""

import pytest
from paths.flat_cases import STEEL, grown, mm
from paths.solid_cases import FREE, block
from pytest import approx

import femcrack as fc
from femcrack.assessment import LeakBeforeBreak
from femcrack.meshing.flat_cracks import flat_cracks
from femcrack.propagation.leaks import is_leaking

pytestmark = pytest.mark.slow
COARSE = fc.MeshSettings(order=2, refinement=0)


def ring(diameter, cracks, pressure, **strengths):
    """4 mm thick, and only 6 mm long."""
    sizes = dict(zip(("outer_diameter", "thickness", "length"), mm(diameter, 4, 6), strict=True))
    body, material = fc.Cylinder(**sizes, ends="open"), fc.Material(**STEEL, **strengths)
    return fc.Model(body, cracks, material, loads={"pull": fc.Pressure(pressure)})


@pytest.mark.parametrize(
    ("x", "depth", "half_length", "wet", "leaks"),
    [
        (5, 4.5, 2, ("bore",), True),
        (9, 4.5, 2, ("bore",), True),
        (5, 4.5, 2, ("bore", "side"), False),
        (5, 4.5, 2, ("foot",), False),
        (5, 2, 9, ("bore",), False),
        (9, 2, 9, ("bore",), False),
    ],
    ids=["outwards", "inwards", "wet both sides", "wet elsewhere", "along the bore", "outside"],
)
def test_which_cracks_through_a_block_leak(x, depth, half_length, wet, leaks, tmp_path):
    (file := tmp_path / "block.geo").write_text(
        """SetFactory("OpenCASCADE"); Box(1) = {-30, -20, 0, 39, 40, 6};
        Cylinder(2) = {0, 0, -1, 0, 0, 8, 5};
        BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}"""
    )
    places = {"bore": (0, 5, 3), "side": (9, 9, 3), "foot": (-30, 0, 3)}
    body = fc.Part(file, unit="mm", faces={k: fc.Face(near=mm(*at)) for k, at in places.items()})
    crack = fc.SurfaceCrack(*mm(depth, half_length), at=mm(x, 0, 3), normal="y")
    loads = {"pull": fc.Pressure("1 MPa", on=wet)}
    model = fc.Model(body, crack, fc.Material(**STEEL), loads=loads)
    (region,) = flat_cracks(model, may_overlap=True).regions
    assert region.is_through
    assert is_leaking(model, ("pull",), region) == leaks


@pytest.mark.parametrize(
    ("load", "leaks"),
    [
        (fc.Hydrostatic(density="1000 kg/m**3", level="10 mm", on="front"), True),
        (fc.Hydrostatic(density="1000 kg/m**3", level="-10 mm", on="front"), False),
        (fc.Pressure("1 MPa", on="front", patch=fc.LoadPatch(mm(6, 0, 0), "3.1 mm")), True),
        (fc.Pressure("1 MPa", on="front", patch=fc.LoadPatch(mm(7, 0, 0), "3.1 mm")), False),
    ],
    ids=["submerged", "above the liquid", "touched by a patch", "beside a patch"],
)
def test_a_fluid_leaks_only_if_it_reaches_the_mouth(load, leaks):
    crack = fc.SurfaceCrack(*mm(4, 3), at=mm(0, 0, 0), normal="y")
    held = [fc.Support(on="bottom", fix="all")]
    model = fc.Model(
        block(40, 3, 40), crack, fc.Material(**STEEL), loads={"w": load}, supports=held
    )
    (region,) = flat_cracks(model, may_overlap=True).regions
    assert is_leaking(model, ("w",), region) == leaks


def test_a_crack_from_one_dry_face_to_another_is_no_leak_before_the_break():
    crack = fc.SurfaceCrack(*mm(1.5, 2.8), side="outer")
    model = ring(60, crack, "20 MPa", toughness="30 MPa√m", yield_strength="900 MPa")
    checks = fc.Assessments(leak_before_break=LeakBeforeBreak())
    result = grown(model, FREE, mesh=COARSE, assessment=checks)
    assert result.life.stop == "fracture"
    assert result.life.final_depth < 3.5e-3
    assert [each.name for each in result.path.milestones] == ["breakthrough"]
    assert not {"leaks_first", "breaks_without_leak"} & {each.code for each in result.notices}
    assert result.findings[0].outcome == "inconclusive"


def test_a_second_crack_does_not_save_a_ring_that_is_slit_from_end_to_end():
    deep = fc.SurfaceCrack(*mm(3.5, 12), at=mm(16, 0, 0), normal="z")
    other = fc.SurfaceCrack(*mm(0.5, 0.5), at=mm(-16, 0, 0), normal="z")
    life = (result := grown(ring(40, [deep, other], "2 MPa"), FREE, mesh=COARSE)).life
    assert life.stop == "reached_face"
    assert result.path.milestones[-1].cycles == approx(life.cycles)
    assert result.path.cycles_to("leak") == life.breakthrough_cycles
    assert "section_cut_through" in {each.code for each in result.notices}
