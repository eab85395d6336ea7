"""Resultants, balance and refusals, which need no solve. The values are those of statics."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import femcrack as fc
from femcrack.fem.actions import actions_of
from femcrack.fem.balance import applied_resultants
from femcrack.fem.elastic import Elastic
from femcrack.fem.fitting import fitted
from femcrack.fem.loading import load_vector
from femcrack.fem.loads import Setting, loading_of
from femcrack.fem.restraint import restraint_of
from femcrack.fem.space import Space
from femcrack.meshing.build import mesh_crack
from femcrack.meshing.sizing import Density
from femcrack.meshing.uncracked import mesh_uncracked

CLAMP = fc.Support("end", "all")
HOLES = np.pi * np.array([0.01, 0.008]) ** 2 * 0.012
BLOCK = 0.144 * 0.044 * 0.012


def pin(on, direction, force="20 kN"):
    return fc.Force(force, on=on, direction=direction, bearing=True)


def patch(x, y, z, radius="4 mm"):
    return fc.LoadPatch((f"{x} mm", f"{y} mm", f"{z} mm"), radius)


def spin_resultant():
    """About z through (0, 30 mm): mass times speed squared times the centre's offset."""
    volume = BLOCK - HOLES.sum()
    centre = np.array([(BLOCK * 0.05 - HOLES[1] * 0.1) / volume, 0, 0.006])
    return 8000 * volume * 100**2 * (centre - [0, 0.03, 0.006]), centre, [0, 0, 0]


# Each with a force, a point on its line, and a couple.
STATED = {
    "pin": (pin("left", (0.6, 0.8, 0)), ([12e3, 16e3, 0], [0, 0, 0.006], [0, 0, 0])),
    "negative pin": (pin("right", "x", "-2 kN"), ([-2e3, 0, 0], [0.1, 0, 0.006], [0, 0, 0])),
    "remote": (
        fc.Force("1 kN", on="left", direction="y", at=("1 in", "0 in", "2 in")),
        ([0, 1e3, 0], [0.0254, 0, 0.0508], [0, 0, 0]),
    ),
    "torque": (fc.Torque("30 N*m", on="right", axis="-z"), ([0, 0, 0], [0, 0, 0], [0, 0, -30])),
    "patch": (
        fc.Pressure("10 MPa", on="side", patch=patch(40, 5, 12)),
        ([0, 0, -160 * np.pi], [0.04, 0.005, 0], [0, 0, 0]),
    ),
    "half a patch": (
        fc.Pressure("10 MPa", on="side", patch=patch(40, 22, 12)),
        ([0, 0, -80 * np.pi], [0.04, 0.022 - 0.016 / (3 * np.pi), 0], [0, 0, 0]),
    ),
    "quarter": (fc.Pressure("10 MPa", on="quarter"), ([1200, 1200, 0], [0, 0, 0.006], [0, 0, 0])),
    "spin": (fc.Rotation("100 rad/s", axis="z", through=("0 m", "30 mm", "1 m")), spin_resultant()),
}


def assert_resultant(force, moment, stated):
    wanted, through, couple = map(np.array, stated)
    scale = np.linalg.norm(wanted) + np.linalg.norm(couple) / 0.1
    assert force == approx(wanted, abs=5e-4 * scale)
    assert moment == approx(couple + np.cross(through, wanted), abs=5e-5 * scale)


@pytest.mark.parametrize("name", STATED)
def test_a_load_comes_to_what_was_asked_for(link, name):
    load, stated = STATED[name]
    (found,) = applied_resultants(link(load, CLAMP), "it")
    assert_resultant(found.force, found.moment + np.cross(found.about, found.force), stated)


@pytest.fixture(scope="module")
def dented(link):
    """A coarse mesh with every edge made straight, and one side of each bore pushed in."""
    model = link(fc.Gravity(), CLAMP)
    mesh = mesh_uncracked(model.body, model.crack, (), Density(3, 0))
    points = mesh.points.copy()
    points[mesh.vertex_count :] = mesh.points[mesh.edges].mean(axis=1)
    bores = np.unique(mesh.facet_nodes(mesh.on("left", "right"))[:, 3:])
    bores = bores[points[bores, 1] > 0.005]
    points[bores] -= [0, 2e-4, 4e-4] * (points[bores, 2:] / 0.012)
    return Space(mesh.moved(points), 2)


@pytest.mark.slow
@pytest.mark.parametrize("name", STATED)
def test_a_dented_mesh_gets_the_true_resultant(link, dented, name):
    load, stated = STATED[name]
    model = link(load, CLAMP)
    loading = loading_of("it", Setting(model, dented, ()))
    forces = load_vector(dented, Elastic.of(model), loading)
    moment = np.cross(dented.mesh.points, forces).sum(axis=0)
    assert_resultant(forces.sum(axis=0), moment, stated)
    assert loading.misfit > 1e-3 or name in ("remote", "patch", "half a patch")


@pytest.mark.slow
def test_a_pressure_that_balances_on_the_true_shape_is_not_refused_on_a_dented_mesh(link, dented):
    model = link(fc.Pressure("50 MPa", on="right"))
    setting = Setting(model, dented, ())
    loading = loading_of("it", setting)
    forces = load_vector(dented, Elastic.of(model), loading)
    assert loading.misfit > 1e-4
    assert restraint_of(setting).balanced(forces, "it") == approx(forces, abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("supports", "free"),
    [
        ([("left", ["radial"])], 2),
        ([("left", "normal")], 2),
        ([("left", ["radial", "axial"])], 1),
        ([("left", ["radial", "tangential"])], 1),
        ([("left", ["axial"])], 3),
        ([("left", ["tangential"])], 1),
        ([(["left", "right"], ["radial"])], 1),
        ([("left", ["radial"]), ("right", ["y", "axial"])], 0),
    ],
)
def test_the_motions_that_round_supports_leave_free(link, dented, supports, free):
    model = link(fc.Gravity(), *(fc.Support(*each) for each in supports))
    assert restraint_of(Setting(model, dented, ())).free_motions.shape[2] == free


@pytest.mark.parametrize(
    ("load", "supports"),
    [
        (fc.Combined([pin("left", "-x"), pin("right", "x")]), []),
        (pin("right", "x"), [fc.Support("left", ["radial"])]),
        (fc.Torque("1 N*m", on="left", axis="z"), [fc.Support(["left", "right"], ["radial"])]),
        (fc.Force("1 kN", on="end", direction="y"), [fc.Support(["end", "left"], "normal")]),
    ],
)
def test_loads_that_balance_with_each_other_or_a_support(link, load, supports):
    found = applied_resultants(link(load, *supports), "it")
    assert [each.on for each in found] == [part.on for part in getattr(load, "parts", [load])]


@pytest.mark.parametrize(
    ("load", "supports", "words"),
    [
        (fc.Force("1 kN", on="end", direction="y"), [CLAMP], "fixed face.*does nothing"),
        (fc.Tension("1 MPa", on="end"), [fc.Support("end", "normal")], "fixed face"),
        (pin("left", "x"), [fc.Support("left", ["radial"]), CLAMP], "fixed face"),
        (fc.Torque("1 N*m", on="left", axis="z"), [fc.Support("left", ["tangential"])], "fixed"),
        (fc.Force("1 kN", on=["end", "right"], direction="y"), [CLAMP], "47% of it is lost"),
        (fc.Combined([fc.Gravity(), fc.Pressure("1 MPa", on="end")]), [CLAMP], r"parts\[2\] acts"),
        (pin("quarter", "x"), [CLAMP], "side force of 64%"),
        (pin("left", (1, 0, 0.1)), [CLAMP], "side force of 10%"),
        (pin("quarter", (-1, -1, 0)), [CLAMP], "cannot press"),
        (pin("right", "x"), [], r"not in balance.*\(20000, 0, 0\) N"),
        (fc.Combined([pin("left", "-y"), pin("right", "y")]), [], r"\(0, 0, 2000\) N\*m"),
        (fc.Combined([pin("left", "-x"), pin("right", "x", "20.2 kN")]), [], "not in balance"),
        (pin("right", "y"), [fc.Support("left", ["radial"])], "not in balance"),
        (fc.Rotation("1 rpm", axis="z"), [], "not in balance"),
        (fc.Gravity(), [fc.Support("end", ["radial"])], "needs a cylindrical face"),
        (fc.Pressure("1 MPa", on="side", patch=patch(40, 5, 15)), [CLAMP], "is not on 'side'"),
        (fc.Pressure("1 MPa", on="side", patch=patch(400, 5, 12)), [CLAMP], "is not on 'side'"),
    ],
)
def test_a_load_that_cannot_act_as_stated_is_refused(link, load, supports, words):
    with pytest.raises(fc.InputError, match=words):
        applied_resultants(link(load, *supports), "it")


@pytest.mark.slow
def test_a_moment_on_one_end_of_a_slender_bar_is_out_of_balance(link):
    bar, crack = fc.Bar(diameter="2 mm", length="0.7 m"), fc.SurfaceCrack("0.2 mm", "0.2 mm")
    model = replace(link(fc.Gravity()), body=bar, crack=crack)
    with pytest.raises(fc.InputError, match="not in balance"):
        applied_resultants(
            replace(model, loads={"it": fc.Moment("1 N*m", on="top", axis="z")}), "it"
        )


def test_check_gives_the_resultants_and_refuses_as_a_run_does(strip_case, command):
    done = command("check", strip_case())
    assert "pull  tension  top     (0, 7199, 0)" in done.out
    held = strip_case(supports=[{"on": ["top", "bottom"], "fix": "normal"}])
    for done in (command("check", held), command("run", held, "--no-report")):
        assert (done.status, "loads.pull acts on a fixed face" in done.err) == (2, True)


def test_a_pull_all_round_is_not_scaled_for_the_meshs_volume():
    """Its stress is the same everywhere, in a body of any size."""
    faces = ("left", "right", "top", "bottom", "front", "back")
    body = fc.Plate(width="20 mm", thickness="10 mm", length="30 mm")
    material = fc.Material(youngs_modulus="200 GPa", poisson_ratio=0.3)
    loads = {"pull": fc.Tension("100 MPa", on=faces)}
    model = fc.Model(body, fc.EmbeddedCrack("1 mm", "1 mm"), material, loads=loads)
    (action,) = actions_of(model, "pull", loads["pull"])
    larger = replace(action, samples=replace(action.samples, x=1.03 * action.samples.x))
    space = Space(mesh_crack(model, 0, False).mesh, 2)
    assert fitted("pull", larger, model, space, ())[1] < 1e-6
