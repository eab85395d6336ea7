import re
import shutil
import subprocess
import sys

import pytest

import femcrack as fc
from femcrack.analysis.following import overlap_notices, with_cracks_in_body
from femcrack.case import read_case
from femcrack.case.copying import CaseCopy

pytestmark = pytest.mark.slow


@pytest.fixture
def lug(tmp_path, command):
    """Writes the template's case, with some of its text replaced."""
    path = tmp_path / "lug.toml"
    assert command("new", "part", path).status == 0
    text = path.read_text("utf-8")

    def write(*changes):
        changed = text
        for old, new in changes:
            assert old in changed
            changed = changed.replace(old, new)
        path.write_text(changed, "utf-8")
        return path

    return write


def test_check_lists_and_draws_the_faces_without_vtk(lug, tmp_path):
    code = (
        "import sys, atexit; from femcrack.cli import main;"
        "atexit.register(lambda: print({'vtkmodules', 'numba', 'gmsh'} & set(sys.modules))); main()"
    )
    done = subprocess.run([sys.executable, "-c", code, "check", lug()], capture_output=True)
    out = done.stdout.decode()
    assert done.returncode == 0 and out.endswith("set()\n")
    (bore,) = [line for line in out.splitlines() if line.endswith("bore")]
    assert "753.98" in bore and "(0, 0, 6)" in bore  # π × 20 × 12
    assert re.search(r"10 concave +z through \(0, 0, 6\) +\(-10, -10, 0\) to \(10, 10, 12\)", bore)
    assert "a = 12 mm, or c = 15 mm" in out
    assert (tmp_path / "lug-faces.png").read_bytes().startswith(b"\x89PNG")


def test_the_list_comes_even_when_the_case_is_wrong(lug, command, tmp_path):
    ended = command("check", lug(('on = "bore"', 'on = "hole"')))
    assert (ended.status, "753.98" in ended.out) == (2, True)
    assert "unknown face 'hole'" in ended.err
    assert "753.98" in command("check", tmp_path / "lug.step").out


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"lug.step"', '"none.step"', ("line 10", "body.file", "no file")),
        ('"lug.step"', '"lug.step"\nunit = "in"', ("line 11", "body.unit", "own unit")),
        ('"lug.step"', '"lug.step"\nsolid = 2', ("line 11", "body.solid", "1 solid")),
        ('"lug.step"', '"lug.step"\ndigest = "a"', ("body.digest", "unknown key")),
        ('near = ["10 mm"', 'near = ["10 m"', ("line 13", "faces.bore", "off the part's surface")),
        ('near = ["10 mm"', "near = [10", ("line 13", "faces.bore.near", "no unit")),
        ("{ near", "{ naer", ("line 13", "Did you mean 'near'")),
        ("[faces]", "[body.faces]", ("Head it [faces]",)),
        ('"0 mm", "10 mm", "0 mm"', '"0 mm", "14 mm", "0 mm"', ("line 18", "4 mm from an edge")),
        ('[[supports]]\non = "root"\nfix = "all"', "", ("loads.pin", "not held")),
        ('fix = "all"', 'fix = ["y", "z"]', ("loads.pin", "not held")),
    ],
)
def test_bad_input_exits_2_with_the_cause(lug, command, tmp_path, old, new, words):
    ended = command("run", lug((old, new)), "-o", tmp_path / "out", "--no-report")
    assert ended.status == 2
    assert [word for word in words if word not in ended.err] == []


def test_an_ellipse_past_the_far_face_is_refused_unless_its_front_is_free(lug, command, tmp_path):
    too_deep = ('depth = "2 mm"', 'depth = "13 mm"')
    free = lug(too_deep)
    case = fc.read_case(free)
    model = with_cracks_in_body(case.model, case.propagation)
    assert [each.code for each in overlap_notices(model)] == ["crack_cut_by_faces"]

    free.write_text(free.read_text("utf-8").partition("[propagation]")[0], "utf-8")
    ended = command("run", free, "-o", tmp_path / "out", "--no-report")
    assert (ended.status, "reaches another face" in ended.err) == (2, True)


def test_check_says_when_near_takes_several_faces(tmp_path, command):
    (tmp_path / "a.geo").write_text(
        """SetFactory("OpenCASCADE"); Box(1) = {-9, -9, 0, 18, 18, 5};
        Cylinder(2) = {0, 0, 0, 0, 0, 2, 4}; Cylinder(3) = {0, 0, 2, 0, 0, 3, 4};
        BooleanDifference{Volume{1}; Delete;}{Volume{2, 3}; Delete;}"""
    )
    (tmp_path / "a.toml").write_text(
        """format = 1
        body = { kind = "part", file = "a.geo", unit = "mm" }
        faces.pin.near = ["0 mm", "4 mm", "1 mm"]"""
    )
    out = " ".join(command("check", tmp_path / "a.toml").out.split())
    assert re.search(r"pin 125.66 mm² faces .* all 2 pieces of a bore of radius 4 mm", out)


def test_new_keeps_a_users_own_file(tmp_path, command):
    (tmp_path / "lug.step").write_text("mine")
    assert command("new", "part", tmp_path / "a.toml").status == 2
    assert (tmp_path / "lug.step").read_text() == "mine"


def test_the_copy_of_a_case_holds_its_part(lug, tmp_path):
    (tmp_path / "cad").mkdir()
    case = read_case(lug(('"lug.step"', f'"{(tmp_path / "cad" / "lug.step").as_posix()}"')))
    shutil.move(tmp_path / "lug.step", tmp_path / "cad")
    body = case.analysis().model.body
    (tmp_path / "out").mkdir()
    CaseCopy(case, [case.document]).write(tmp_path / "out")
    shutil.rmtree(tmp_path / "cad")
    assert read_case(tmp_path / "out" / "case.toml").analysis().model.body == body


def test_only_a_part_takes_faces(strip_case):
    with pytest.raises(fc.InputError, match="only a part"):
        read_case(strip_case(faces={"end": {"number": 1}})).analysis()
