"""Several solids as one body, and the names of an assembly's parts."""

import json
import os
import re
import sys
from importlib import import_module

import numpy as np
import pytest
from lengths import mm
from pytest import approx

import femcrack as fc
from femcrack.geometry import session
from femcrack.geometry.assembly import read_members, without_text
from femcrack.geometry.cad_export import cad_text
from femcrack.geometry.cad_files import read_cad_file
from femcrack.geometry.session import in_gmsh

pytestmark = pytest.mark.slow
# A post on a base; a cube in the air; one that is sunk in the base; one that touches its edge.
STACK = """Box(1) = {0, 0, 0, 40, 30, 10}; Box(2) = {10, 10, 10, 10, 10, 20};
Box(3) = {0, 0, 10.01, 5, 5, 5}; Box(4) = {30, 0, 8, 5, 5, 5}; Box(5) = {40, 0, 10, 5, 5, 5};
Box(6) = {10, 10, 30, 10, 10, 1};
Physical Surface("deck") = {6}; Physical Surface("foot") = {11};
Physical Surface("left") = {1, 7};"""


def script(folder, text):
    (folder / "a.geo").write_text(f'SetFactory("OpenCASCADE");\n{text}')
    return folder / "a.geo"


@pytest.mark.parametrize(("unit", "metres"), [("mm", 1e-3), ("m", 1)])
def test_bonded_solids_share_a_face_that_is_not_an_outer_one(tmp_path, unit, metres):
    contents = fc.Part(script(tmp_path, STACK), unit=unit, solid=[6, 1, 2]).contents
    solid = contents.solid
    assert solid.volume / metres**3 == approx(12000 + 2000 + 100)
    assert {pair: area / metres**2 for pair, area in solid.bonds.items()} == approx(
        {(1, 2): 100, (2, 6): 100}
    )
    areas = np.array([0, *(face.area / metres**2 for face in solid.faces)])
    assert areas.sum() == approx(3800 + 40 * 21)
    named = {name: areas[list(numbers)].sum() for name, numbers in contents.named.items()}
    assert named == approx({"deck": 1100, "left": 500})


@pytest.mark.parametrize(
    ("solid", "words"),
    [
        ([1, 4], "solid 1 and solid 4 overlap, by 50 mm³"),
        ([1, 2, 3], "no face of solid 3 touches solid 1 or solid 2"),
        ([1, 5], "no face of solid 5 touches solid 1"),
        ([1, 6], "no face of solid 6 touches solid 1"),
        ([1, 7], "holds 6 solids"),
        ([1, 1], "twice"),
        *((wrong, "whole number from 1") for wrong in ([], [0, 1], [1.5], True, "post")),
    ],
)
def test_solids_that_cannot_be_bonded(tmp_path, solid, words):
    with pytest.raises(fc.InputError, match=words):
        fc.Part(script(tmp_path, STACK), unit="mm", solid=solid)


def test_a_solid_inside_another_overlaps_it(tmp_path):
    file = script(tmp_path, "Box(1) = {0, 0, 0, 9, 9, 9}; Box(2) = {1, 1, 1, 2, 2, 2};")
    with pytest.raises(fc.InputError, match="overlap, by 8 mm³"):
        fc.Part(file, unit="mm", solid=[1, 2])


def test_near_a_bond_is_not_taken_for_an_outer_face(tmp_path):
    faces = {"it": fc.Face(near=mm(12, 15, 10))}
    with pytest.raises(fc.InputError, match="where two solids are bonded"):
        fc.Part(script(tmp_path, STACK), unit="mm", solid=[1, 2], faces=faces)


def test_each_piece_knows_its_solid_after_a_cut(tmp_path, monkeypatch):
    """The core and the sleeve have the same volume and centre. The plane cuts all three."""
    text = """Cylinder(1) = {0, 0, 0, 0, 0, 10, 5}; Cylinder(2) = {0, 0, 0, 0, 0, 10, 4};
    Cylinder(3) = {0, 0, 0, 0, 0, 10, 3};
    BooleanDifference{Volume{1}; Delete;}{Volume{2};}
    BooleanDifference{Volume{2}; Delete;}{Volume{3};}
    """
    part = fc.Part(script(tmp_path, text), unit="mm", solid=[3, 2, 1])
    # The job must be one that Gmsh's process can import.
    job = """
from femcrack.geometry.cad import Cad
from femcrack.meshing.extract import split

def radii(gmsh, part):
    cad = Cad(gmsh, 1e5)
    shape = part.build(cad, None)
    shape = split(cad, shape, [(2, cad.occ.addRectangle(-900, -900, 300, 1800, 1800))], (), 0.01)[0]
    return sorted((shape.solids[r], cad.occ.getBoundingBox(*r)[3] / 100) for r in shape.regions)
"""
    (tmp_path / "cut_job.py").write_text(job)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(sys.path))
    session.stop()
    found = in_gmsh(import_module("cut_job").radii, part)
    assert np.array(found) == approx(np.repeat([(1, 5), (2, 4), (3, 3)], 2, axis=0), rel=1e-4)


CASE = """format = 1
[material]
youngs_modulus = "205 GPa"
poisson_ratio = 0.3
[body]
kind = "part"
file = "a.geo"
unit = "mm"
solid = [1, 2]
[faces]
foot = { at = ["0 mm", "0 mm", "0 mm"], normal = "z" }
head = { at = ["0 mm", "0 mm", "40 mm"], normal = "z" }
[crack]
kind = "embedded"
at = ["0 mm", "0 mm", "15 mm"]
normal = "z"
depth = "1 mm"
half_length = "1 mm"
[loads.pull]
kind = "tension"
stress = "100 MPa"
on = ["foot", "head"]
[sif]
tolerance = 0.02
"""


def test_a_load_crosses_the_bond_to_a_penny_shaped_crack(tmp_path, command):
    """Sneddon: K = 2 σ √(a / π)."""
    script(tmp_path, "Box(1) = {-10, -10, 0, 20, 20, 25}; Box(2) = {-10, -10, 25, 20, 20, 15};")
    (tmp_path / "case.toml").write_text(CASE)
    assert re.search(r"solid 1 +solid 2 +400 mm²", command("check", tmp_path / "case.toml").out)
    ended = command("run", tmp_path / "case.toml", "-o", tmp_path / "out", "--no-report")
    assert ended.status == 0, ended.err
    found = json.loads((tmp_path / "out" / "result.json").read_text("utf-8"))["sif"]["pull"]
    assert found["K_I_MPa_sqrt_m"] == approx(
        np.full(len(found["x_mm"]), 200 * np.sqrt(1e-3 / np.pi)), rel=0.02
    )


def test_parts_are_named_in_the_list_and_in_refusals(named_assembly):
    file = named_assembly("Geh\\X2\\00E4\\X0\\use {0}/a", "it''s \\X\\D8 \\S\\D\x1b")
    names = [member.name for member in read_members(read_cad_file(file, None))]
    assert names == ["Gehäuse {0}/a", "it's Ø Ä"]
    with pytest.raises(fc.InputError, match=r"2: 1000 mm³, centred at \(55, 5, 5\) mm, it's"):
        fc.Part(file)
    with pytest.raises(fc.InputError, match=r"solid 2 \(it's Ø Ä\) touches solid 1 \(Gehäuse \{0"):
        fc.Part(file, solid=[1, 2])


def test_names_are_read_from_a_text_that_can_name_no_file(tmp_path):
    step = cad_text(fc.Part(script(tmp_path, "Sphere(1) = {0, 0, 0, 1};"), unit="mm"), None)
    extra = "#900 = DOCUMENT_FILE('other.stp','it''s',/* ' */'other.stp',#1,'',$);\nENDSEC;\nEND-"
    text, names = without_text(step.replace("ENDSEC;\nEND-", extra))
    assert "DOCUMENT_FILE" in text and "other" not in text
    assert set(re.findall(r"'([^']*)'", text)) == {"", *names}
