"""Heat and prescribed temperatures on parts, and profiles that are far finer than the cells."""

from dataclasses import replace

import numpy as np
import pytest
from lengths import mm
from pytest import approx

import femcrack as fc
from femcrack.fem.loads import Setting, loading_of
from femcrack.fem.space import Space
from femcrack.meshing.build import mesh_crack
from femcrack.meshing.mesh import CRACK
from femcrack.meshing.seam import closed_seam
from femcrack.model.accuracy import Accuracy
from femcrack.sif.solve import solve_crack

STEEL = fc.Material(
    youngs_modulus="200 GPa", poisson_ratio=0.3, expansion="1e-5 1/K", conductivity="40 W/(m*K)"
)
STEP = """Box(1) = {0, 0, 0, 20, 60, 10}; Box(2) = {0, 0, 0, 20, 30, 20};
    BooleanUnion{Volume{1}; Delete;}{Volume{2}; Delete;}"""
FIXED = Accuracy(mesh=fc.MeshSettings())


def profile(along, millimetres, rises, **axis):
    values = [f"{300 + rise} K" for rise in rises]
    return fc.Temperature(
        along=along, at=mm(*millimetres), values=values, stress_free="300 K", **axis
    )


def part(folder, script):
    (folder / "part.geo").write_text(f'SetFactory("OpenCASCADE");\n{script}\n')
    return fc.Part(folder / "part.geo", unit="mm")


def with_ends(body):
    ends = {name: fc.Face(near=mm(10, y, 5)) for name, y in (("a", 0), ("b", 60))}
    return replace(body, faces=ends)


@pytest.mark.slow
def test_even_cooling_gives_one_k_in_a_sharp_corner_as_heat_or_as_a_temperature(tmp_path):
    crack = fc.SurfaceCrack("0.5 mm", "1 mm", at=mm(10, 30, 10), normal=(0, 1, -1))
    loads = {
        "heat": fc.Heat(stress_free="300 K", faces=[fc.HeatFace("a", temperature="200 K")]),
        "given": profile("y", (0, 60), (-100, -100)),
    }
    held = [fc.Support(["a", "b"], "normal")]
    model = fc.Model(with_ends(part(tmp_path, STEP)), crack, STEEL, loads=loads, supports=held)
    solved = solve_crack(model, Accuracy(tolerance=0.02))
    heat, given = solved.loads.values()
    assert heat.k1 == approx(given.k1, rel=1e-3)
    assert not solved.notices


@pytest.mark.slow
def test_heat_crosses_a_conducting_crack_in_a_part_and_not_an_insulated_one(tmp_path):
    """A temperature that is linear in space strains a free body without stress."""
    faces = [fc.HeatFace("a", temperature="300 K"), fc.HeatFace("b", temperature="900 K")]
    loads = {
        way: fc.Heat(stress_free="300 K", faces=faces, crack=way)
        for way in ("conducting", "insulated")
    }
    body = with_ends(part(tmp_path, "Box(1) = {0, 0, 0, 20, 60, 10};"))
    crack = fc.SurfaceCrack("3 mm", "4 mm", at=mm(10, 30, 10), normal="y")
    through, round_it = solve_crack(fc.Model(body, crack, STEEL, loads=loads), FIXED).loads.values()
    assert abs(through.k2).max() < 0.02 * abs(round_it.k2).max()


def test_closing_a_crack_joins_its_faces_and_moves_no_node():
    plate = fc.Plate(width="60 mm", length="80 mm", thickness="10 mm")
    model = fc.Model(
        plate, fc.SurfaceCrack("3 mm", "4 mm"), STEEL, loads={"p": fc.Tension("1 MPa")}
    )
    mesh = mesh_crack(model, -1, symmetry=False).mesh
    closed, nodes = closed_seam(mesh)
    assert closed.points[nodes] == approx(mesh.points, abs=1e-12)
    facets = np.sort(closed.facet_nodes(closed.on(CRACK)))
    assert set(np.unique(facets, axis=0, return_counts=True)[1]) == {2}


@pytest.mark.parametrize(
    "crack", [fc.CentreCrack("4 mm"), fc.SurfaceCrack("2 mm", "4 mm")], ids=["2d", "3d"]
)
@pytest.mark.parametrize("width", [0.01, 1, 10])
def test_a_band_narrower_than_the_cells_is_integrated_whole(crack, width):
    plate = fc.Plate(width="60 mm", length="200 mm", thickness="20 mm")
    band = profile("y", (-100, 70 - width / 2, 70, 70 + width / 2, 100), (0, 0, 200, 0, 0))
    model = fc.Model(plate, crack, STEEL, loads={"band": band})
    mesh = mesh_crack(model, -1, symmetry=False).mesh
    space = Space(mesh, 2)
    field = loading_of("band", Setting(model, space, ())).temperature
    cells = space.in_cells(np.maximum(field.rule(mesh), 2))
    section = 0.06 * (0.02 if mesh.dim == 3 else 1)
    total = sum((each.weight * field.integrand(each)).sum() for each in cells)
    assert total == approx(section * 100 * width * 1e-3, rel=1e-3)


DISC = "Cylinder(1) = {5, 7, 0, 0, 0, 8, 100};"
IN_DISC = fc.SurfaceCrack("2 mm", "3 mm", at=mm(25, 7, 8), normal="y")


def test_a_radial_profile_on_a_part_follows_the_axis_that_is_given(tmp_path):
    warm = profile("r", (0, 50, 100), (0, 50, 200), axis="z", through=mm(5, 7, -30))
    model = fc.Model(part(tmp_path, DISC), IN_DISC, STEEL, loads={"warm": warm})
    space = Space(mesh_crack(model, -1).mesh, 2)
    field = loading_of("warm", Setting(model, space, ())).temperature
    points = space.at(np.arange(len(space.mesh.cells)), np.full((1, 4), 0.25))
    outward = (points.x - (0.005, 0.007, 0)) * (1, 1, 0)
    r = np.linalg.norm(outward, axis=-1, keepdims=True)
    assert field.value(points) == approx(np.interp(r[..., 0], (0, 0.05, 0.1), (0, 50, 200)))
    assert field.gradient(points) == approx(np.where(r < 0.05, 1e3, 3e3) * outward / r, abs=1e-6)


@pytest.mark.parametrize(("radius", "within"), [(1, 0.1), (3, 0.02), (6, 0.02)])
def test_a_hot_core_narrower_than_the_cells_is_integrated_whole(tmp_path, radius, within):
    """The cells are some 40 mm across, and the axis passes between their nodes."""
    model = fc.Model(
        part(tmp_path, DISC), IN_DISC, STEEL, loads={"p": profile("x", (0, 1), (0, 1))}
    )
    space = Space(mesh_crack(model, -1).mesh, 2)
    for x in (-70, -50, -30, -13):
        core = profile("r", (0, radius, 200), (500, 0, 0), axis="z", through=mm(x, 0, 0))
        field = loading_of("p", Setting(replace(model, loads={"p": core}), space, ())).temperature
        cells = space.in_cells(np.maximum(field.rule(space.mesh), 2))
        total = sum((each.weight * field.integrand(each)).sum() for each in cells)
        assert total == approx(500 * np.pi * radius**2 / 3 * 8e-9, rel=within)


def test_a_part_that_is_round_about_another_axis_than_y_must_name_it(tmp_path):
    loads = {"warm": profile("r", (0, 200), (0, 200))}
    with pytest.raises(fc.InputError, match=r"warm.axis is missing.* about \[0.0, 0.0, 1.0\]"):
        fc.Model(part(tmp_path, DISC), IN_DISC, STEEL, loads=loads)
    drum = part(tmp_path, "Cylinder(1) = {0, 0, 0, 0, 8, 0, 100};")
    assert fc.Model(drum, replace(IN_DISC, normal="z"), STEEL, loads=loads).loads == loads


def test_an_axis_is_refused_where_it_would_be_ignored():
    with pytest.raises(fc.InputError, match='for along = "r"'):
        profile("x", (0, 1), (0, 1), axis="z")
    bar, loads = (
        fc.Bar(diameter="40 mm", length="200 mm"),
        {"t": profile("r", (0, 20), (0, 1), axis="z")},
    )
    with pytest.raises(fc.InputError, match="a bar has its own axis"):
        fc.Model(bar, fc.RingCrack("6 mm"), STEEL, loads=loads)
