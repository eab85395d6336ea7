"""Flat parts and line cracks as a user gives them: files, faults and the result folder."""

import csv
import re

import numpy as np
import pytest
import tomli_w
from paths.flat_cases import PARIS, STEEL, TURNING, flat_part, grown, holed, line, mm, plate, pulled
from pytest import approx

import femcrack as fc
from femcrack.geometry.session import in_gmsh

LINK = """SetFactory("OpenCASCADE");
Rectangle(1) = {-30, -60, 0, 60, 120}; Disk(2) = {0, 0, 0, 5};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
Physical Curve("top") = Curve In BoundingBox{-31, 59, -1, 31, 61, 1};
"""


def as_line(*points):
    return {"kind": "line", "points": [mm(z.real, z.imag) for z in map(complex, points)]}


@pytest.fixture
def link_case(tmp_path):
    def write(script=LINK, body=(), **tables):
        (tmp_path / "link.geo").write_text(script)
        part = {"kind": "part", "file": "link.geo", "unit": "mm", "model": "plane_stress"}
        case = {
            "material": STEEL,
            "body": part | {"thickness": "3 mm"} | dict(body),
            "faces": {"bottom": {"at": mm(0, -60), "normal": "y"}},
            "cracks": [as_line(-7, 8), as_line(15 + 4j, 19 + 5j)],
            "loads": {"pull": {"kind": "tension", "stress": "60 MPa", "on": ["top", "bottom"]}},
        } | tables
        case["body"] = {key: value for key, value in case["body"].items() if value is not None}
        (tmp_path / "link.toml").write_text(tomli_w.dumps({k: v for k, v in case.items() if v}))
        return tmp_path / "link.toml"

    return write


GROWING = {
    "growth": {"law": "paris", "C": 1e-11, "n": 3, "rate_unit": "m", "k_unit": "MPa√m"},
    "service": {"load": "pull", "ratio": 0, "final_depth": "3.3 mm"},
}


@pytest.mark.slow
def test_from_a_case_file_to_the_report_and_the_viewer(link_case, command, result_json, tmp_path):
    case, out = link_case(**GROWING, propagation={"turn": True}), tmp_path / "out"
    checked = command("check", case)
    assert "from a mouth at (5, 0) mm to a tip at (8, 0) mm" in checked.out
    assert {"link-faces.png", "link-loads.png"} <= {each.name for each in tmp_path.iterdir()}
    assert command("run", case, "-o", out).status == 0
    document = result_json(out)
    assert document["sif"]["pull"]["crack"] == [0, 0, 1, 1]
    assert document["sif"]["pull"]["x_mm"] == approx([-7, 8, 15, 19])
    fronts = document["life"]["fronts"]
    assert fronts[0]["cycles"] == 0
    assert fronts[-1]["cycles"] == approx(document["life"]["cycles"])
    assert np.array(fronts[0]["points_mm"]) == approx(
        np.array([[[-7, 0, 0]], [[8, 0, 0]], [[15, 4, 0]], [[19, 5, 0]]])
    )
    assert 0 < document["life"]["error_estimate"] < 0.01
    with (out / "fronts.csv").open(encoding="utf-8-sig") as file:
        assert len(list(csv.DictReader(file))) == 4 * len(fronts)
    assert "paths on the body" in (out / "report.html").read_text("utf-8")
    assert "report_failed" not in {each["code"] for each in document["warnings"]}
    assert len(fc.load(out).path.fronts) == len(fronts)
    assert command("view", out, "-o", tmp_path / "growth.gif").status == 0
    assert command("export", case, "-o", tmp_path / "link.inp").status == 0


def _export(gmsh, script, target):
    gmsh.open(script)
    gmsh.write(target)


@pytest.mark.parametrize("suffix", ["step", "iges", "brep"])
@pytest.mark.slow
def test_each_kind_of_file_gives_the_same_k(link_case, command, tmp_path, suffix):
    expected = fc.run(link_case()).sif["pull"].k1
    in_gmsh(_export, str(tmp_path / "link.geo"), str(tmp_path / f"link.{suffix}"))
    faces = {"top": {"near": mm(0, 60)}, "bottom": {"near": mm(0, -60, 0)}}
    found = fc.run(link_case(body={"file": f"link.{suffix}"}, faces=faces)).sif["pull"].k1
    assert found == approx(expected, rel=1e-3)
    if suffix == "step":
        assert "a flat face with 5 edges" in command("check", tmp_path / "link.step").out


def test_near_takes_a_whole_hole_however_it_is_cut(tmp_path):
    script = """
        Rectangle(1) = {-30, -30, 0, 60, 60}; Point(20) = {0, 0, 0};
        For i In {0:3}
            Point(21 + i) = {5 * Cos(i * Pi / 2), 5 * Sin(i * Pi / 2), 0};
        EndFor
        For i In {0:3}
            Circle(21 + i) = {21 + i, 20, 21 + (i + 1) % 4};
        EndFor
        Curve Loop(9) = {21:24}; Plane Surface(2) = {9};
        BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}
    """
    assert len(flat_part(tmp_path, script, bore=(5, 0)).contents.named["bore"]) == 4


SOLID = 'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 9, 9, 9};'
FAULTS = {
    "cross": ({"cracks": [as_line(10, 20), as_line(15 - 3j, 15 + 3j)]}, "crosses or overlaps"),
    "overlap": ({"cracks": [as_line(10, 20), as_line(15, 25)]}, "crosses or overlaps"),
    "twice": ({"cracks": [as_line(10, 20), as_line(10, 20)]}, "crosses or overlaps"),
    "loop": ({"cracks": [as_line(10, 20, 15 + 4j, 15 - 4j)]}, "overlaps itself"),
    "outside": (
        {"cracks": [as_line(10, 20), as_line(40, 50)]},
        r"cracks\[2\]: this line has no tip",
    ),
    "in the hole": ({"cracks": [as_line(-1, 1)]}, "no tip"),
    "right across": ({"cracks": [as_line(-40 + 9j, 40 + 9j)]}, "no tip"),
    "severing": (
        {"cracks": [as_line(31 + 9j, 20 + 9j), as_line(25 + 9j, 25 + 61j, 27 + 61j, 27 + 50j)]},
        "cut a piece",
    ),
    "along an edge": ({"cracks": [as_line(30, 30 + 9j, 20 + 9j)]}, "along the body's edge"),
    "same point": ({"cracks": [as_line(10, 10, 20)]}, "are the same"),
    "one point": ({"cracks": [as_line(10)]}, "from 2 to"),
    "both keys": ({"crack": as_line(10, 20)}, "not both"),
    "neither": ({"cracks": None}, "crack: is missing"),
    "ellipse": ({"cracks": [{"kind": "embedded", "depth": "1 mm"}]}, r"cracks\[1\].kind"),
    "no model": ({"body": {"model": None}}, "flat face. For a 2D part"),
    "no thickness": ({"body": {"thickness": None}}, "thickness: is missing"),
    "a solid": ({"script": SOLID}, "holds a solid"),
    "uncut hole": ({"script": LINK.split("Boolean")[0]}, "holds 2 faces"),
    "off the plane": ({"script": LINK + "Translate {0, 0, 2} {Surface{3};}"}, "must lie in z = 0"),
    "no such edge": ({"faces": {"bottom": {"number": 9}}}, "no edge 9"),
    "at a corner": ({"faces": {"bottom": {"near": mm(31, -61)}}}, "as close to edge"),
    "handbook": ({"sif": {"source": "handbook"}}, "K must come from finite elements"),
    "depths": ({"sif": {"depths": mm(4, 5)}}, "sif.depths"),
    "required life": (GROWING | {"find": {"required_life": 1e4}}, "find.required_life"),
    "scattered size": (
        GROWING
        | {"scatter": {"crack.size_factor": {"distribution": "uniform", "low": 1, "high": 2}}},
        "crack.size_factor",
    ),
    "a profile": (
        {"loads": {"weld": {"kind": "residual", "depths": mm(0, 9), "stresses": ["1 MPa"] * 2}}},
        "belongs to one crack",
    ),
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_exits_2_with_its_cause(link_case, command, name):
    tables, words = FAULTS[name]
    done = command("check", link_case(**tables))
    assert done.status == 2
    assert re.search(words, " ".join(done.err.split()))


def test_an_end_that_is_typed_just_short_of_an_edge_is_named(tmp_path):
    model = pulled(
        holed(tmp_path, 50, [(0, 0, 10)]), line([8.7 + 5j, 12 + 7j]), on=("top", "bottom")
    )
    assert "tip_near_edge" in {notice.code for notice in fc.stress_intensity(model).notices}


def test_a_ring_crack_cannot_turn():
    model = pulled(fc.Bar(diameter="20 mm", length="80 mm"), fc.RingCrack("2 mm"))
    with pytest.raises(fc.InputError, match="cannot turn"):
        grown(model, TURNING, PARIS)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow
def test_random_lines_keep_their_k_when_mirrored_and_reversed(seed):
    rng = np.random.default_rng(seed)
    lines = [
        centre + np.cumsum(rng.uniform(0.3, 3, 4) * np.exp(1j * rng.uniform(-1, 1, 4)))
        for centre in (-14 + 3j, 2 - 9j)
    ]
    own = fc.stress_intensity(pulled(plate(60), [line(each) for each in lines])).sif["pull"]
    images = [line(-np.conj(each[::-1])) for each in lines[::-1]]
    mirrored = fc.stress_intensity(pulled(plate(60), images)).sif["pull"]
    allowed = (own.error_estimate + mirrored.error_estimate) * abs(own.k1).max()
    assert mirrored.k1[::-1] == approx(own.k1, abs=allowed)
    assert -mirrored.k2[::-1] == approx(own.k2, abs=allowed)
