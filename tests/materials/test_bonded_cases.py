"""A clad slab as a case file: its refusals, and how it goes with the other tables."""

import shutil
import tomllib

import meshio
import numpy as np
import pytest
import tomli_w
from calculix import run_deck
from lengths import mm
from pytest import approx

import femcrack as fc
from femcrack.fem.space import Space
from femcrack.meshing import limited_by_interface, size_limits
from femcrack.meshing.limits import placement_of
from femcrack.meshing.sizing import Density
from femcrack.meshing.uncracked import mesh_uncracked

pytestmark = pytest.mark.slow
SLAB = "Box(1) = {0, 0, 0, 40, 30, 10}; Box(2) = {0, 0, 10, 40, 30, 3};"
CASE = """
mesh = { order = 2 }
supports = [{ on = "foot", fix = "normal" }]
[material]
youngs_modulus = "200 GPa"
poisson_ratio = 0.3
expansion = "12e-6 1/K"
[body]
kind = "part"
file = "a.geo"
unit = "mm"
solid = [1, 2]
[[body.materials]]
solid = 2
youngs_modulus = "400 GPa"
poisson_ratio = 0.25
expansion = "17e-6 1/K"
[faces]
foot = { at = ["0 mm", "0 mm", "0 mm"], normal = "y" }
head = { at = ["0 mm", "30 mm", "0 mm"], normal = "y" }
wetted = { at = ["0 mm", "0 mm", "13 mm"], normal = "z" }
[crack]
kind = "embedded"
at = ["20 mm", "15 mm", "7 mm"]
normal = "y"
depth = "2 mm"
half_length = "2 mm"
[loads.pull]
kind = "tension"
stress = "100 MPa"
on = "head"
"""
WARM = {
    "kind": "temperature",
    "along": "z",
    "at": ["0 mm", "13 mm"],
    "values": ["350 K", "400 K"],
    "stress_free": "300 K",
}
CLAD = {"solid": 2, "youngs_modulus": "100 GPa", "poisson_ratio": 0.3}
PARIS = {"law": "paris", "C": 1e-11, "n": 3, "rate_unit": "m", "k_unit": "MPa*m**0.5"}


@pytest.fixture
def case(tmp_path):
    def write(solids=SLAB, **tables):
        (tmp_path / "a.geo").write_text(f'SetFactory("OpenCASCADE");\n{solids}')
        document = tomllib.loads(CASE)
        for name, table in tables.items():
            keys = document.get(name, {}) | table
            document[name] = {key: value for key, value in keys.items() if value is not None}
        (tmp_path / "a.toml").write_text(tomli_w.dumps(document))
        return tmp_path / "a.toml"

    return write


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"crack": {"depth": "2.95 mm"}}, "interface of solid 1 and solid 2 near ("),
        ({"crack": {"depth": "4 mm"}}, "interface of solid 1 and solid 2"),
        ({"crack": {"at": mm(20, 15, 9.95), "normal": "z"}}, "interface of solid 1 and solid 2"),
        ({"crack": {"at": mm(20, 15, 11.5), "depth": "1 mm"}}, "is in solid 2, which has a table"),
        ({"body": {"solid": 1}, "faces": {"wetted": None}}, "solid 2 is not in the body"),
        ({"body": {"materials": [CLAD, CLAD]}}, "solid 2 has two materials"),
        ({"body": {"materials": [CLAD | {"solid": [1, 2]}]}}, "no solid is left for the crack"),
        ({"body": {"materials": [CLAD | {"toughness": "9 MPa√m"}]}}, "toughness: unknown key"),
        ({"body": {"materials": [CLAD | {"poisson_ratio": 0.5}]}}, "below 0.5"),
        (
            {"body": {"materials": [CLAD]}, "loads": {"warm": WARM}},
            "the expansion of solid 2 is missing, and loads.warm needs it",
        ),
        (
            {"material": {"density": "7800 kg/m**3"}, "loads": {"own": {"kind": "gravity"}}},
            "the density of solid 2 is missing",
        ),
    ],
)
def test_check_refuses(tables, words, case, command):
    checked = command("check", case(**tables))
    assert checked.status == 2
    assert words in checked.err


def test_a_front_that_lies_all_round_a_core_is_refused(case):
    core = """Cylinder(1) = {20, 0, 7, 0, 30, 0, 1}; Box(2) = {0, 0, 0, 40, 30, 13};
    BooleanDifference(3) = {Volume{2}; Delete;}{Volume{1};};"""
    with pytest.raises(fc.InputError, match="interface of solid 1 and solid 2"):
        size_limits(fc.read_case(case(core)).model)


PINNED = """Box(1) = {0, 0, 0, 40, 30, 13}; Cylinder(2) = {22.3, 12, 2.3, 0, 6, 0, 0.3};
BooleanDifference{Volume{1}; Delete;}{Volume{2};}"""
"""The pin is on neither of the crack's axes, and 2.95 mm from its centre."""


def test_a_crack_that_encloses_a_pin_is_refused(case):
    crack = {"kind": "surface", "at": mm(20, 15, 0), "depth": "4.5 mm", "half_length": "4.5 mm"}
    with pytest.raises(fc.InputError, match=r"interface of solid 1 and solid 2 near \(2[23]"):
        size_limits(fc.read_case(case(PINNED, crack=crack)).model)


def test_growth_stops_short_of_a_pin_that_neither_axis_meets(case):
    crack = {"kind": "surface", "at": mm(20, 15, 0), "depth": "2.2 mm", "half_length": "2.4 mm"}
    service = {"load": "pull", "ratio": 0, "final_depth": "5 mm"}
    life = fc.run(case(PINNED, crack=crack, growth=PARIS, service=service)).life
    assert life.stop == "reached_interface"
    nearest = 2.3e-3 - 0.3e-3 / np.sqrt(2)
    assert 1 < np.hypot(nearest / life.final_depth, nearest / life.final_half_length) < 1.25


def grooved(bond):
    """Two solids that meet `bond` mm from a groove's root, and the tables that go with them."""
    solids = f"""Box(1) = {{0, 0, 0, 40, {15 + bond}, 13}};
    Box(2) = {{0, {15 + bond}, 0, 40, {15 - bond}, 13}}; Cylinder(3) = {{-1, 15, 0, 42, 0, 0, 1}};
    BooleanDifference{{Volume{{1, 2}}; Delete;}}{{Volume{{3}}; Delete;}}"""
    return {
        "solids": solids,
        "body": {"materials": [CLAD | {"youngs_modulus": "200 GPa"}]},
        "crack": {"kind": "surface", "at": "hot_spot", "normal": None},
        "sif": {"source": "none"},
    }


def test_the_hot_spot_may_be_nearer_an_interface_than_its_own_size(case):
    spot = fc.run(case(**grooved(0.9))).uncracked.hot_spot
    assert spot.position[1:] == approx((0.015, 0.001), abs=2e-4)


def test_a_notch_on_an_interface_is_named(case):
    assert "interface_passed_over" in {each.code for each in fc.run(case(**grooved(0))).notices}


def test_the_gap_to_a_curved_interface(case):
    core = """Box(1) = {0, 0, 0, 40, 30, 13}; Cylinder(2) = {8, 0, 7, 0, 30, 0, 4};
    BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2};};"""
    model = fc.read_case(case(core, body={"materials": [CLAD | {"solid": 1}]})).model
    points = np.random.default_rng(0).uniform([0, 0, 0], [0.02, 0.03, 0.013], (300, 3))
    exact = abs(np.hypot(points[:, 0] - 0.008, points[:, 2] - 0.007) - 0.004)
    assert placement_of(model).interface.gaps(points)[0] == approx(exact, rel=2e-3, abs=2e-6)


def test_each_size_has_its_own_limit(case):
    model = fc.read_case(case()).model
    assert size_limits(model) == approx((0.003 - 0.05 * 0.002, 0.020), rel=3e-3)
    assert limited_by_interface(model) == (True, False)


def test_growth_toward_the_cladding_is_no_breakthrough(case, command, result_json, tmp_path):
    path = case(
        crack={"kind": "surface", "at": mm(20, 15, 0), "depth": "7 mm", "half_length": "8 mm"},
        sif={"shape": "fixed"},
        growth=PARIS,
        service={"load": "pull", "ratio": 0},
        scatter={
            "samples": 16,
            "growth.C": {"distribution": "lognormal", "median": 1e-11, "sigma": 0.2},
        },
    )
    ran = command("run", path, "-o", tmp_path / "out", "--jobs", 1)
    assert ran.status == 0, ran.err
    result = fc.load(tmp_path / "out")
    assert result.life.stop == "reached_interface"
    assert result.life.final_depth == approx(0.9 * (0.010 - 0.05 * 0.008), rel=2e-3)
    notices = {notice.code: notice.message for notice in result.notices}
    assert "not to failure" in notices["reached_interface"]
    assert {"samples_at_interface", "other_materials"} <= notices.keys()
    assert set(result.solution.fields.materials) == {0, 1}


def test_the_hot_spot_is_in_the_cracks_material(case):
    """The stiffer cladding has the greater stress, and bends the slab: the back is stretched."""
    crack = {"kind": "surface", "at": "hot_spot", "normal": None, "depth": "1 mm"}
    result = fc.run(case(crack=crack, sif={"source": "none"}))
    assert result.uncracked.hot_spot.position[2] < 0.010 - 0.001
    with pytest.raises(fc.InputError, match="clear of solid 2"):
        fc.run(case(crack=crack | {"within": "wetted"}))


def test_a_sweep_of_the_claddings_modulus_shares_no_solve(case):
    """A stiffer layer takes more of the load from the crack beside it."""
    sweep = {"body.materials[1].youngs_modulus": ["100 GPa", "200 GPa"]}
    soft, stiff = (
        next(iter(row.results.values())) for row in fc.run(case(sweep=sweep), jobs=1).rows
    )
    assert soft > 1.1 * stiff


@pytest.mark.skipif(not shutil.which("ccx"), reason="needs calculix-ccx")
def test_calculix_finds_the_same_displacements(case, command, tmp_path):
    path = case(loads={"warm": WARM})
    fields = fc.run(path).solution.fields
    for load in ("pull", "warm"):
        assert command("export", path, "--load", load, "-o", tmp_path / "deck.inp").status == 0
        theirs = run_deck(tmp_path / "deck.inp")
        ours = 1e3 * fields.displacement[load][: len(theirs)]
        assert abs(ours - theirs).max() < 2e-3 * abs(theirs).max()
    assert command("export", path, "-o", tmp_path / "a.vtu").status == 0
    mesh = meshio.read(tmp_path / "a.vtu")
    heights = mesh.points[mesh.cells[0].data, 2].mean(axis=1)
    assert np.array_equal(mesh.cell_data["material"][0], heights > 10)


def test_a_thin_cladding_on_a_large_radius_is_meshed(case):
    ring = """Cylinder(1) = {0, 0, 0, 0, 3000, 0, 2206}; Cylinder(2) = {0, 0, 0, 0, 3000, 0, 2006};
    Cylinder(3) = {0, 0, 0, 0, 3000, 0, 2000};
    BooleanDifference(4) = {Volume{1}; Delete;}{Volume{2};};
    BooleanDifference(5) = {Volume{2}; Delete;}{Volume{3}; Delete;};"""
    faces = {"head": {"at": mm(0, 3000, 0), "normal": "y"}, "wetted": None}
    model = fc.read_case(case(ring, faces=faces)).model
    mesh = mesh_uncracked(model.body, model.crack, (), Density(3, 0))
    volume = sum(each.weight.sum() for each in Space(mesh, 2).in_cells(3, mesh.of_material(1)))
    assert volume == approx(np.pi * (2.006**2 - 4) * 3, rel=0.01)
