"""Decks as people write them. Each holds a cube of side 20, so its volume is known."""

import shutil

import numpy as np
import pytest
import tomli_w
from imported.solved_blocks import UNITS, block, deck, imported, stress_at

import femcrack as fc
from femcrack.case.copying import CaseCopy
from femcrack.case.reading import read_case
from femcrack.imported import cells as kinds

CUBE = deck(*block(kinds.BRICK8))
*_LINES, _LAST = CUBE.splitlines()
NOTCHED, LAST_CELL = "\n".join(_LINES) + "\n", f"*Element, type=C3D8\n{_LAST}\n"
SHELL = "*Node\n101, 30, 0, 0\n103, 40, 0, 0\n105, 30, 9, 0\n*Element, type=S3\n1, 101, 103, 105\n"
HEADING = "Node,S11,S22,S33,S12,S13,S23\n"


def written(folder, files):
    """The first of them."""
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder / next(iter(files))


def solid_of(path):
    return fc.MeshPart(path, unit="m").contents.solid


def rows(stress, count=27, start=""):
    return "".join(f"{start}{101 + 2 * n},0,0,{stress},0,0,0\n" for n in range(count))


def assembly(placing="", names=("P-1", "Q-1"), ending=""):
    parts = f"*Part, name=P\n{CUBE}*End Part\n*Part, name=Q\n{SHELL}*End Part\n"
    first = f"*Instance, name={names[0]}, part=P{ending}\n{placing}\n*End Instance\n"
    return f"{parts}{first}*Instance, name={names[1]}, part=Q\n*End Instance\n"


def stress_from(folder, deck_text, table):
    path = written(folder, {"s.csv": table, "job.inp": deck_text})
    return stress_at(imported(path, mesh_file=folder / "job.inp"), np.zeros((1, 3)))[0, 0, 2]


def test_a_deck_is_read_with_the_cells_that_it_includes(tmp_path):
    *lines, last = deck(*block(kinds.BRICK8)).splitlines()
    (path := tmp_path / "job.inp").write_text("\n".join([*lines, "*Include, input=more.inp\n"]))
    with pytest.raises(fc.InputError, match=r"includes 'more\.inp', which is not beside it"):
        fc.MeshPart(path, unit="m")
    (tmp_path / "more.inp").write_text('** nested\n*INCLUDE,INPUT="last cell.msh"\n')
    for text, volume in ((last, 8000), ("** none", 7000)):
        (tmp_path / "last cell.msh").write_text(text + "\n")
        assert fc.MeshPart(path, unit="m").contents.solid.volume == pytest.approx(volume)


def test_a_mesh_that_two_parts_include_is_in_both(tmp_path):
    (tmp_path / "mesh.inp").write_text(deck(*block(kinds.BRICK8)))
    lines = [f"*Part, name={name}\n*Include, input=mesh.inp\n*End Part" for name in "AB"]
    lines += ["*Instance, name=B-1, part=B", "*End Instance"]
    (path := tmp_path / "job.inp").write_text("\n".join(lines) + "\n")
    assert fc.MeshPart(path, unit="m").contents.solid.volume == pytest.approx(8000)


def test_a_deck_that_includes_itself_is_refused(tmp_path):
    (path := tmp_path / "job.inp").write_text("*Include, input=job.inp\n" * 1000)
    with pytest.raises(fc.InputError, match="includes files too often"):
        fc.MeshPart(path, unit="m")


def test_an_include_is_found_beside_the_file_that_names_it_and_is_not_guessed(tmp_path):
    points, cells = block(kinds.BRICK8)
    (tmp_path / "sub").mkdir()
    (path := tmp_path / "job.inp").write_text("*Include, input=sub/all.inp, password=x\n")
    (tmp_path / "sub/all.inp").write_text("*Include, input=mesh.inp\n")
    for scale in (1, 2):
        (tmp_path / "sub/mesh.inp").write_text(deck(scale * points, cells))
        assert fc.MeshPart(path, unit="m").contents.solid.volume == pytest.approx(8000 * scale**3)
    (tmp_path / "mesh.inp").write_text(deck(points, cells))
    with pytest.raises(fc.InputError, match=r"may be mesh\.inp or sub/mesh\.inp"):
        fc.MeshPart(path, unit="m")


def test_elements_laid_over_each_other_are_one(tmp_path):
    points, cells = block(kinds.BRICK8)
    (path := tmp_path / "job.inp").write_text(deck(points, np.vstack([cells, cells[:3]])))
    assert fc.MeshPart(path, unit="m").contents.solid.volume == pytest.approx(8000)


def test_nastran_needs_only_the_includes_of_its_bulk_data(tmp_path):
    corners = enumerate(("0.,0.,0.", "6.,0.,0.", "0.,6.,0.", "0.,0.,6."), start=1)
    (tmp_path / "grids.bdf").write_text("".join(f"GRID,{n},,{at}\n" for n, at in corners))
    lines = ["INCLUDE 'SSSALTERDIR:x.alt'", "CEND", "BEGIN BULK", "INCLUDE grids.bdf $ the nodes"]
    lines += [
        "// as OptiStruct allows",
        "# and this",
        "CTETRA,1,1,1,2,3,4",
        "ENDDATA",
        "INCLUDE 'old.bdf'",
    ]
    (path := tmp_path / "job.bdf").write_text("\n".join(lines) + "\n")
    assert fc.MeshPart(path, unit="m").contents.solid.volume == pytest.approx(36)


@pytest.mark.parametrize(
    "line",
    [
        "*INCLUDE INPUT=rest.inp",
        "*INCLUDE, FILE=rest.inp",
        "*INCLUDE,,INP=rest.inp",
        "*INCLUDE, PASSWORD=x, INPUT=rest.inp",
        "*INCLUDE,\n** a comment\n INPUT=rest.inp",
        r"*Include, input=C:\work\rest.inp",
        r"*Include, input=\\server\work\Rest.inp",
        "*Include, input=/elsewhere/rest.inp",
        "*Include, input=REST.INP",
        LAST_CELL.replace("C3D8", "C3D 8"),
        LAST_CELL.replace("C3D8", "CSS8"),
    ],
)
def test_no_cell_is_lost_by_how_it_is_written(line, tmp_path):
    path = written(tmp_path, {"job.inp": f"{NOTCHED}{line}\n", "rest.inp": LAST_CELL})
    assert solid_of(path).volume == pytest.approx(8000)


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"a.inp": CUBE + "*INCLUDE, rest.inp\n"}, "names no file"),
        ({"a.inp": CUBE + "*Element, type=C3D8, inp=rest.inp\n"}, "makes its mesh with"),
        ({"a.inp": "*Instance, library=old, instance=P-1\n"}, "makes its mesh with"),
        ({"a.inp": assembly("0, 0, 0\n1, 1, 1, 1, 1, 1, 90")}, "no shift and turn"),
        (
            {"a.inp": "*Include, input=C:/a/m.inp\n*Include, input=C:/b/m.inp\n", "m.inp": CUBE},
            "cannot stand for both",
        ),
        (
            {"a.inp": "*Include, input=b/all.inp\n", "b/all.inp": "*Include, input=twin.inp\n"}
            | dict.fromkeys(["twin.inp", "b/twin.inp"], "*Include, input=m.inp\n")
            | {"m.inp": CUBE, "b/m.inp": NOTCHED},
            r"may be m\.inp or b/m\.inp",
        ),
        ({"a.bdf": "BEGIN BULK\nSELOC,1,1,2,3,4,5,6\nENDDATA\n"}, "moves a part with SELOC"),
        ({"a.cdb": "EBLOCK\n -1\n/INPUT,rest,cdb\n"}, "with /INPUT"),
    ],
)
def test_a_deck_that_would_be_misread_is_refused(files, words, tmp_path):
    with pytest.raises(fc.InputError, match=words):
        solid_of(written(tmp_path, files))


@pytest.mark.parametrize(
    ("placing", "ending", "centre"),
    [
        ("3.", "", (3, 0, 0)),
        (", 3., ", "", (0, 3, 0)),
        (".5, 0, 0", ",", (0.5, 0, 0)),
        (",,\n5, , , 5, , 1, 180", "", (10, 0, 0)),
    ],
)
def test_a_blank_in_an_instances_placing_is_zero(placing, ending, centre, tmp_path):
    table = "Instance," + HEADING + rows(1, start="P-1,")
    path = written(tmp_path, {"s.csv": table, "job.inp": assembly(placing, ending=ending)})
    mesh = imported(path, mesh_file=tmp_path / "job.inp").results().mesh
    assert mesh.points[mesh.nodes_of()].mean(axis=0) == pytest.approx(centre, abs=1e-9)


@pytest.mark.parametrize(
    ("deck_text", "table", "words"),
    [
        (assembly(), HEADING + rows(100) + rows(20, 3), "Part Instance Name"),
        (
            CUBE,
            "Instance," + HEADING + rows(100, start="P-1,") + rows(900, 9, "BOLT-1,"),
            "line 29: here is a second instance",
        ),
        (NOTCHED + LAST_CELL.replace("C3D8", "U1"), HEADING + rows(100), "is on no solid"),
    ],
    ids=["shell", "flat deck", "lost cell"],
)
def test_rows_of_cells_that_were_not_read_are_refused(deck_text, table, words, tmp_path):
    with pytest.raises(fc.InputError, match=words):
        stress_from(tmp_path, deck_text, table)


def test_a_reference_node_with_no_stress_is_no_fault(tmp_path):
    table = HEADING + rows(100) + "9,0,0,0,0,0,0\n"
    assert stress_from(tmp_path, CUBE + "*Node\n9, 0, 0, 50\n", table) == pytest.approx(100)


def test_a_reports_instance_may_have_a_blank_in_its_name(tmp_path):
    report = "Field Output Report\n"
    for name, listed in (("LUG", rows(100)), ("Lug pin", rows(0, 3))):
        report += f"Field Output reported at nodes for part: {name}\n"
        report += ("Node Label,S.S11,S.S22,S.S33,S.S12,S.S13,S.S23\n" + listed).replace(",", "  ")
    deck_text = assembly(names=("Lug", '"Lug pin"'))
    assert stress_from(tmp_path, deck_text, report) == pytest.approx(100)


@pytest.mark.parametrize("name", ["../mesh.inp", "{}/mesh.inp"])
def test_the_copy_of_a_case_holds_what_its_deck_includes(name, tmp_path):
    sizes = {"depth": "1 mm", "half_length": "1 mm", "depth_direction": "x"}
    document = {
        "material": {"youngs_modulus": "210 GPa", "poisson_ratio": 0.3},
        "body": {"kind": "mesh", "file": "job.inp", "unit": "mm"},
        "crack": {"kind": "embedded", "at": ["0 mm"] * 3, "normal": "z", **sizes},
        "loads": {"pull": {"kind": "imported", "file": "s.csv", "mesh_file": "job.inp", **UNITS}},
    }
    files = {"case.toml": tomli_w.dumps(document), "s.csv": HEADING + rows(100), "mesh.inp": CUBE}
    files["job.inp"] = "*Include, input=sub/all.inp\n"
    files["sub/all.inp"] = f"*Include, input={name.format(tmp_path)}\n"
    case = read_case(written(tmp_path, files))
    (copy := CaseCopy(case, [case.document])).write(tmp_path / "results")
    assert (tmp_path / "mesh.inp") in copy.originals.values()
    (tmp_path / "mesh.inp").write_text(NOTCHED)
    shutil.rmtree(tmp_path / "sub")
    assert solid_of(tmp_path / "results/job.inp").volume == pytest.approx(8000)
