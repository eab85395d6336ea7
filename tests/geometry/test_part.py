import pickle
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from lengths import mm
from pytest import approx

import femcrack as fc
from femcrack.execution.fingerprint import fingerprint
from femcrack.geometry import cad_files
from femcrack.geometry.cad_export import cad_text
from femcrack.geometry.faces import Face
from femcrack.meshing import size_limits

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parents[2]
CRACK = fc.SurfaceCrack("1 mm", "1 mm")
TUBE = fc.Cylinder(outer_diameter="40 mm", thickness="5 mm", length="70 mm")
TUBE_VOLUME = np.pi * (0.02**2 - 0.015**2) * 0.07


def written(folder, name, text, encoding="utf-8"):
    (folder / name).write_text(text, encoding=encoding)
    return folder / name


def script(folder, text):
    return written(folder, "a.geo", 'SetFactory("OpenCASCADE");\n' + text)


@pytest.mark.parametrize("unit", ["mm", "m", "in"])
@pytest.mark.parametrize("form", ["step", "iges", "brep"])
def test_each_format_is_read_in_its_own_unit(tmp_path, form, unit):
    text = cad_text(TUBE, CRACK, form, unit=unit, turn=(0.3, -1.1, 0.7), shift=(3.0, -2.0, 0.5))
    part = fc.Part(
        written(tmp_path, f"a.{form.upper()}", text), unit=unit if form == "brep" else None
    )
    solid = part.contents.solid
    assert solid.volume == approx(TUBE_VOLUME, rel=1e-5)
    ends = [face.centre for face in solid.faces if face.kind == "flat"]
    assert np.mean(ends, axis=0) == approx([3, -2, 0.5], abs=1e-7)


def test_a_unit_is_asked_for_and_never_overrides_the_files(tmp_path):
    step = cad_text(TUBE, CRACK, unit="in")
    with pytest.raises(fc.InputError, match=r"own unit, of 25\.4 mm"):
        fc.Part(written(tmp_path, "a.step", step), unit="mm")
    assert fc.Part(tmp_path / "a.step", unit="inch").contents.solid.volume == approx(TUBE_VOLUME)
    plain = cad_text(TUBE, CRACK)
    bare = re.sub(r"(GLOBAL_UNIT_ASSIGNED_CONTEXT\s*\(\()#\d+,", r"\1", plain)
    for name, text in (("b.step", bare), ("b.brep", cad_text(TUBE, CRACK, "brep"))):
        with pytest.raises(fc.InputError, match="does not name its unit"):
            fc.Part(written(tmp_path, name, text))
        volume = fc.Part(tmp_path / name, unit="cm").contents.solid.volume
        assert volume == approx(1000 * TUBE_VOLUME)


@pytest.mark.parametrize("form", ["step", "iges", "brep"])
def test_a_truncated_file_is_refused_wherever_it_ends(tmp_path, form):
    text = cad_text(TUBE, CRACK, form)
    lines = text.split("\n")
    holed = "\n".join(lines[: len(lines) // 2] + lines[-8:])
    for damaged in (*(text[: int(share * len(text))] for share in (0.2, 0.6, 0.97)), holed):
        with pytest.raises(fc.InputError, match="truncated"):
            fc.Part(written(tmp_path, f"a.{form}", damaged), unit="mm")


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.step", "", "is empty"),
        ("a.step", "solid cube\nendsolid", "not a STEP file"),
        ("a.igs", "hello", "not an IGES file"),
        ("a.brep", "hello", "not an OpenCASCADE BREP"),
        ("a.stl", "solid cube", "not a CAD file"),
        ("a.step", "ISO-10303-21;\nHEADER;\nENDSEC;\nDATA;\nENDSEC;\nEND-ISO-10303-21;", "a.step"),
    ],
)
def test_a_file_of_another_kind_is_refused(tmp_path, name, text, words):
    with pytest.raises(fc.InputError, match=words):
        fc.Part(written(tmp_path, name, text), unit="mm")


def test_files_as_windows_saves_them(tmp_path):
    text = cad_text(TUBE, CRACK, name="Welle ø40; #999 /*").replace("\n", "\r\n")
    for encoding in ("utf-8-sig", "cp1252", "utf-16"):
        part = fc.Part(written(tmp_path, "Wélle 1.stp", text, encoding))
        assert part.contents.solid.volume == approx(TUBE_VOLUME)


def test_the_limits_on_size(tmp_path, monkeypatch):
    monkeypatch.setattr(cad_files, "MOST_FACES", 3)
    with pytest.raises(fc.InputError, match="4 faces, past the limit of 3"):
        fc.Part(written(tmp_path, "a.step", cad_text(TUBE, CRACK, name="many")))
    monkeypatch.setattr(cad_files, "LARGEST_FILE", 1000)
    with pytest.raises(fc.InputError, match=r"past the limit of .* MB"):
        fc.Part(tmp_path / "a.step")


def test_no_solid(tmp_path):
    with pytest.raises(fc.InputError, match="holds no solid"):
        fc.Part(script(tmp_path, "Rectangle(1) = {0, 0, 0, 1, 1};"), unit="mm")
    step = cad_text(TUBE, CRACK)
    opened = re.sub(r"(CLOSED_SHELL\('',\()#\d+,", r"\1", step)
    with pytest.raises(fc.InputError, match=r"no solid|not closed"):
        fc.Part(written(tmp_path, "open.step", opened))


def test_several_solids_need_a_choice(tmp_path):
    file = script(
        tmp_path,
        """Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {5, 0, 0, 1, 2, 3};
        Physical Surface("first") = {1}; Physical Surface("second") = {7};""",
    )
    for choice in (None, 3):
        with pytest.raises(fc.InputError, match=r"(?s)holds 2 solids.*2: 6 mm³.*5\.5, 1, 1\.5"):
            fc.Part(file, unit="mm", solid=choice)
    contents = fc.Part(file, unit="mm", solid=2).contents
    assert contents.solid.volume == approx(6e-9, rel=1e-6, abs=0)
    ((number,),) = contents.named.values()
    assert contents.solid.faces[number - 1].centre == approx([5e-3, 1e-3, 1.5e-3])


def test_loose_faces_round_a_cavity_make_a_hollow_solid(tmp_path):
    text = """Box(1) = {0, 0, 0, 5, 5, 5}; Box(2) = {1, 1, 1, 1, 2, 3};
        BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}"""
    loose = cad_text(fc.Part(script(tmp_path, text), unit="mm"), CRACK, "iges")
    assert fc.Part(written(tmp_path, "a.igs", loose)).contents.solid.volume == approx(
        119e-9, rel=1e-6, abs=0
    )


def test_no_solid_is_lost_when_loose_faces_are_sewn(tmp_path):
    code = (
        "import gmsh; gmsh.initialize(); occ = gmsh.model.occ; occ.addBox(0, 0, 0, 1, 1, 1);"
        "occ.addCylinder(5, 0, 0, 0, 0, 3, 1); occ.synchronize(); gmsh.write('two.igs')"
    )
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True, capture_output=True)
    with pytest.raises(fc.InputError, match="holds 2 solids"):
        fc.Part(tmp_path / "two.igs")
    volumes = [fc.Part(tmp_path / "two.igs", solid=n).contents.solid.volume for n in (1, 2)]
    assert sorted(volumes) == approx([1e-9, 3e-9 * np.pi], rel=1e-6, abs=0)


FORK = """Box(1) = {0, 0, 0, 40, 30, 10}; Box(2) = {20, 10, -1, 30, 10, 12};
Cylinder(3) = {10, 15, -1, 0, 0, 12, 4, Pi}; Cylinder(4) = {10, 15, -1, 0, 0, 12, 4, Pi};
Rotate{{0, 0, 1}, {10, 15, 0}, Pi}{Volume{4};}
BooleanDifference{Volume{1}; Delete;}{Volume{2, 3, 4}; Delete;}
Physical Surface("base") = Surface In BoundingBox{-1, -1, -1, 1, 31, 11};"""


@pytest.mark.parametrize(
    ("face", "count", "area"),
    [
        (Face(near=mm(-1, 15, 5)), 1, 300),
        (Face(near=mm(10, 18, 5)), 2, 80 * np.pi),
        (Face(near=mm(10, 15, 5)), 2, 80 * np.pi),
        (Face(at=mm(40.001, 0, 0), normal="-x"), 2, 200),
        ("base", 1, 300),
        (["base", Face(near=mm(20, 15, 5))], 2, 400),
    ],
)
def test_faces_by_point_plane_and_group(tmp_path, face, count, area):
    contents = fc.Part(script(tmp_path, FORK), unit="mm", faces={"it": face}).contents
    areas = [contents.solid.faces[number - 1].area for number in contents.named["it"]]
    assert (len(areas), sum(areas)) == (count, approx(area * 1e-6))


@pytest.mark.parametrize(
    ("face", "words"),
    [
        ({"near": mm(-500, 15, 5)}, r"500 mm off the part's surface.*\(0, 15, 5\) mm"),
        ({"near": mm(0, 0, 5)}, "as close to face"),
        ({"at": mm(39, 0, 0), "normal": "x"}, "1 mm away"),
        ({"at": mm(0, 0, 0), "normal": (1, 1, 0)}, "no flat face"),
        ({"group": "bass"}, "Did you mean 'base'"),
        ({"number": 99}, "no face 99"),
        ({"number": 1, "group": "base"}, "exactly one"),
        ({"at": mm(0, 0, 0)}, "exactly one"),
    ],
)
def test_a_face_that_cannot_be_found(tmp_path, face, words):
    with pytest.raises(fc.InputError, match=words):
        fc.Part(script(tmp_path, FORK), unit="mm", faces={"it": face})


def test_a_part_carries_its_geometry_and_is_known_by_it(tmp_path):
    text = cad_text(TUBE, CRACK)
    part, twin = (fc.Part(written(tmp_path, name, text)) for name in ("a.step", "b.step"))
    key, sent = fingerprint(part), pickle.dumps(part)
    changed = fc.Part(
        written(tmp_path, "a.step", cad_text(TUBE, CRACK, unit="in", shift=(1, 0, 0)))
    )
    (tmp_path / "a.step").unlink()
    assert fingerprint(part) == fingerprint(twin) == key != fingerprint(changed)
    crack = fc.SurfaceCrack("1 mm", "1 mm", at=mm(20, 0, 0), normal="z")
    loads = {"in": fc.Pressure("1 MPa", on=(), crack_faces=True)}
    model = fc.Model(pickle.loads(sent), crack, fc.Material(), loads=loads)
    assert size_limits(model) == approx((0.005, 0.035), rel=2e-3)


@pytest.mark.parametrize("name", ["lug", "shaft", "nozzle"])
def test_the_samples_match_their_source(name):
    source = fc.Part(ROOT / "meshes" / f"{name}.geo", unit="mm").contents.solid
    step = fc.Part(ROOT / "meshes" / f"{name}.step").contents.solid
    assert [face.area for face in step.faces] == approx([face.area for face in source.faces], 1e-4)


def test_the_packages_lug_is_the_sample():
    copy = ROOT / "femcrack" / "case" / "templates" / "lug.step"
    assert copy.read_bytes() == (ROOT / "meshes" / "lug.step").read_bytes()
