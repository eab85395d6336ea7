"""Loads on parts, from the case file to the report. The values are those of statics."""

import numpy as np
import pytest
from lengths import mm
from matplotlib.image import imread
from pytest import approx

import femcrack as fc

pytestmark = pytest.mark.slow
NUT = """SetFactory("OpenCASCADE");
// A hexagon with a coned nose and a countersunk bore, which a coarse mesh dents.
For i In {0:5}
  Point(i + 1) = {18*Cos(i*Pi/3), 18*Sin(i*Pi/3), 0};
EndFor
For i In {1:6}
  Line(i) = {i, i%6 + 1};
EndFor
Curve Loop(1) = {1:6}; Plane Surface(1) = {1};
Extrude{0, 0, 30}{ Surface{1}; }
Cone(2) = {0, 0, 0, 0, 0, 30, 10.6, 45};
BooleanIntersection(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
Cylinder(4) = {0, 0, 0, 0, 0, 30, 9.6};
Cone(5) = {0, 0, 0, 0, 0, 0.4, 10, 9.6};
BooleanDifference{ Volume{3}; Delete; }{ Volume{4, 5}; Delete; }
"""
PIN = {"kind": "force", "force": "2 kN", "direction": "y", "bearing": True, "on": "bore"}
PINNED = [{"on": "right", "fix": ["radial"]}, {"on": "bore", "fix": ["radial", "axial"]}]


@pytest.fixture
def link_case(strip_case, link_file):
    def write(load, supports, **tables):
        body = dict.fromkeys(("width", "thickness", "length"))
        crack = {"kind": "surface", "depth": "2 mm", "half_length": "2 mm", "normal": "x"}
        plain = {
            "body": body | {"kind": "part", "file": str(link_file), "unit": "mm"},
            "faces": {"bore": {"near": mm(7.07, 7.07, 6)}},
            "crack": crack | {"at": mm(50, 22, 6)},
            "loads": {"pull": {"stress": None} | load},
            "supports": supports,
            "sif": {"tolerance": 0.02},
        }
        return strip_case(**plain | tables, growth=None, service=None)

    return write


def test_check_draws_a_pin_in_a_bore_of_four_faces(link_case, command):
    case = link_case(PIN, [{"on": "end", "fix": "all"}])
    rows = [" ".join(line.split()) for line in command("check", case).out.splitlines()]
    assert "pull force bore (0, 2000, 0) 0 (0, 0, 6)" in rows
    assert "pull reaction (by statics) end (0, -2000, 0) (0, 0, 244) (122, 0, 6)" in rows
    red, _, blue = np.moveaxis(imread(case.with_name("strip-loads.png"))[:-60, :, :3], 2, 0)
    assert min((red - blue > 0.3).sum(), (blue - red > 0.3).sum()) > 1000


@pytest.mark.parametrize(
    ("load", "words"),
    [
        (PIN | {"on": "quarter"}, "side force"),
        (PIN | {"on": "end", "bearing": False}, "fixed face"),
    ],
)
def test_check_and_run_refuse_a_load_that_cannot_act(link_case, command, load, words):
    case = link_case(load, [{"on": "end", "fix": "all"}])
    for done in (command("check", case), command("run", case, "--no-report")):
        assert (done.status, words in done.err, "loads.pull" in done.err) == (2, True, True)


def test_two_pins_share_a_load_by_the_lever_rule(link_case, command, result_json, tmp_path):
    push = {"kind": "force", "force": "1 kN", "direction": "y", "bearing": False, "on": "end"}
    done = command("run", link_case(push, PINNED), "-o", tmp_path / "out")
    assert "reaction (radial)" in done.out
    found = result_json(tmp_path / "out")["loads"]["pull"]
    assert found["moment_N_m"] == approx([-6, 0, 122], abs=0.01)
    forces = {each["on"][0]: each["force_N"] for each in found["reactions"]}
    assert forces["right"] == approx([0, -1220, 0], abs=3)
    assert forces["bore"] == approx([0, 220, 0], abs=3)
    report = (tmp_path / "out" / "report.html").read_text("utf-8")
    chapter = report.split("Loads and supports</h2>")[1].split("<h2")[0]
    assert "<img" in chapter
    assert "reaction (radial, axial)" in chapter


def test_a_pressure_in_a_free_nut_balances(tmp_path):
    """K lies between those of a small crack in the thickest and the thinnest tube (Lamé)."""
    (tmp_path / "nut.geo").write_text(NUT)
    nut = fc.Part(tmp_path / "nut.geo", unit="mm", faces={"bore": {"near": mm(0, 9.6, 15)}})
    crack = fc.SurfaceCrack("0.3 mm", "0.3 mm", at=mm(0, 9.6, 20), normal="x")
    steel = fc.Material(youngs_modulus="205 GPa", poisson_ratio=0.3)
    model = fc.Model(nut, crack, steel, loads={"it": fc.Pressure("50 MPa", on="bore")})
    result = fc.stress_intensity(model, sif=fc.SifSettings(tolerance=0.02))
    deepest = np.interp(np.pi / 2, result.solution.front.angle, result.sif["it"].k1)
    opening = 50e6 * 2 / (1 - (9.6 / np.array([18, 18 * 3**0.5 / 2])) ** 2)
    thick, thin = 1.04 * 2 / np.pi * opening * np.sqrt(np.pi * 0.3e-3)
    assert thick < deepest < thin


@pytest.mark.parametrize("component", ["radial", "y"])
def test_one_component_to_fix_needs_no_list(component):
    assert fc.Support("bore", component) == fc.Support("bore", [component])
