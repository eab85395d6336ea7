"""A part's cracks build on one uncracked field, and its far details cost little."""

from dataclasses import replace

import numpy as np
import pytest

import femcrack as fc
from femcrack.errors import MeshingError
from femcrack.fem.elements import cubic_functions
from femcrack.fem.space import Space
from femcrack.fem.transfer import function_places, interpolated
from femcrack.meshing import uncracked
from femcrack.meshing.focus import NO_FOCUS, Focus, Mends, MeshFailedAt
from femcrack.meshing.sizing import Density
from femcrack.model.accuracy import Accuracy
from femcrack.sif import solve
from femcrack.sif.local_zone import LocalZone
from femcrack.sif.solve import solve_crack
from femcrack.stress.cell_errors import CellErrors
from femcrack.stress.search import Search
from femcrack.stress.uncracked import solve_uncracked

STEEL = fc.Material(youngs_modulus="205 GPa", poisson_ratio=0.3)
BAR = "Box(1) = {0, -10, -10, 60, 20, 20};"
DETAILS = {
    "a drill point in two halves": """Cylinder(2) = {60, 0, 0, -10, 0, 0, 3};
        Cone(3) = {50, 0, 0, -1.8, 0, 0, 3, 0, Pi}; Cone(4) = {50, 0, 0, -1.8, 0, 0, 3, 0, Pi};
        Rotate{{1, 0, 0}, {0, 0, 0}, Pi}{Volume{4};}
        BooleanDifference{Volume{1}; Delete;}{Volume{2:4}; Delete;}""",
    "a long narrow hole": """Cylinder(2) = {50, -11, 0, 0, 22, 0, 0.3};
        BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}""",
    "a pocket with small fillets": """Box(2) = {44, -4, -11, 10, 8, 3};
        BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
        e() = Curve In BoundingBox{43.9, -4.1, -10.1, 54.1, 4.1, -7.9}; Fillet{3}{e()}{0.3}""",
    "a rib that runs out at a tangent": """Cylinder(2) = {50, -8, -9, 0, 16, 0, 6};
        Box(3) = {42, -2, -15, 8, 4, 6}; BooleanUnion{Volume{1}; Delete;}{Volume{2, 3}; Delete;}""",
}
CRACK = fc.SurfaceCrack("1 mm", "1 mm", at=("15 mm", "0 mm", "10 mm"), normal="x")
slow = pytest.mark.slow


def bar(folder, detail=""):
    (folder / "bar.geo").write_text(f'SetFactory("OpenCASCADE");\n{BAR}\n{detail}\n')
    ends = {
        n: fc.Face(at=(x, "0 mm", "0 mm"), normal="x") for n, x in (("a", "0 mm"), ("b", "60 mm"))
    }
    return fc.Part(folder / "bar.geo", unit="mm", faces=ends)


@slow
@pytest.mark.parametrize("detail", DETAILS)
def test_a_far_detail_changes_neither_k_nor_the_cost(tmp_path, detail):
    """Newman and Raju (1981) give 1.04 σ √(πa / Q) at the bottom of a small semicircle."""
    pull = {"pull": fc.Force("40 kN", on="b", direction="x")}
    model = fc.Model(
        bar(tmp_path, DETAILS[detail]),
        CRACK,
        STEEL,
        loads=pull,
        supports=[fc.Support("a", "normal")],
    )
    solved = solve_crack(model, Accuracy(tolerance=0.01))
    deepest = np.interp(np.pi / 2, solved.front.angle, solved.loads["pull"].k1)
    assert deepest == pytest.approx(1.04 * 100e6 * np.sqrt(np.pi * 1e-3 / 2.464), rel=0.015)
    assert not solved.notices
    assert solved.unknowns < 120_000


@slow
def test_the_shared_field_gives_the_k_of_a_direct_solve_in_every_mode(tmp_path):
    """A fixed mesh is solved under its own loads, with no field."""
    loads = {
        "bend": fc.Force("1 kN", on="b", direction=(0, 1, -2)),
        "twist": fc.Torque("50 N*m", on="b", axis="x"),
    }
    crack = replace(CRACK, depth="3 mm", half_length="4 mm")
    model = fc.Model(bar(tmp_path), crack, STEEL, loads=loads, supports=[fc.Support("a", "all")])
    shared = solve_crack(model, Accuracy(tolerance=0.01), fields=True)
    direct = solve_crack(model, Accuracy(mesh=fc.MeshSettings()))
    inner = ~shared.front.surface_zone
    for name in loads:
        ours, theirs = (
            np.array([k.k1, k.k2, k.k3]) for k in (shared.loads[name], direct.loads[name])
        )
        theirs = [np.interp(shared.front.angle, direct.front.angle, mode) for mode in theirs]
        assert abs(ours - theirs)[:, inner].max() < 0.01 * abs(ours).max()
    (reaction,) = shared.statics.loads["twist"].reactions
    assert reaction.moment == pytest.approx([-50, 0, 0], abs=0.05)


@slow
def test_sharp_slots_near_the_crack_leave_k_within_its_estimate(tmp_path):
    """Against a finer fixed mesh, with no field. Coarse cells carry a slot's stress badly."""
    slots = """Box(2) = {24, -11, -11, 0.6, 22, 15}; Box(3) = {5, -11, -11, 0.6, 22, 15};
        BooleanDifference{Volume{1}; Delete;}{Volume{2, 3}; Delete;}"""
    bend = {"bend": fc.Force("1 kN", on="b", direction=(0, 0, -1))}
    small = fc.Model(
        bar(tmp_path, slots), CRACK, STEEL, loads=bend, supports=[fc.Support("a", "all")]
    )
    grown, accuracy = small.resized(3e-3, 5e-3), Accuracy(tolerance=0.01)
    direct = solve_crack(grown, Accuracy(mesh=fc.MeshSettings(refinement=1)))
    for made_for in (grown, small):
        field = solve_uncracked(made_for, Accuracy()).part_field
        solved = solve_crack(grown, accuracy, field=field)
        k, inner = solved.loads["bend"], ~solved.front.surface_zone
        wanted = np.interp(solved.front.angle, direct.front.angle, direct.loads["bend"].k1)
        assert abs(k.k1 - wanted)[inner].max() / wanted.max() < k.error_estimate < 0.01
        assert solved.refinement == 0


def with_sliver(cracked, gap):
    """An inner vertex, about `gap` from the crack's centre, is pressed all but flat on a face."""
    mesh = cracked.mesh
    on_faces = np.unique(mesh.facet_nodes(mesh.labels >= 0))
    affine, volumes = Space(mesh, 2).affine, mesh.signed_volumes()
    distances = np.linalg.norm(mesh.points[: mesh.vertex_count] - cracked.plane.origin, axis=1)
    distances[np.intersect1d(on_faces, mesh.corners)] = distances[mesh.corners[~affine]] = np.inf
    shift = np.zeros_like(mesh.points)
    shift[abs(distances - gap).argmin(), 2] = gap
    shift[mesh.vertex_count :] = shift[mesh.edges].mean(axis=1)
    shrinking = 1 - mesh.moved(mesh.points + shift).signed_volumes() / volumes
    return replace(cracked, mesh=mesh.moved(mesh.points + 0.99999 * shift / shrinking.max()))


@slow
def test_a_sliver_where_the_field_takes_over_leaves_k_as_it_is(tmp_path, monkeypatch):
    """Gmsh leaves such a cell now and then. Any mesh of one body must give the same K."""
    hole = """Cylinder(2) = {19, -11, 7, 0, 22, 0, 1.5};
        BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}"""
    model, accuracy = (
        fc.Model(bar(tmp_path, hole), CRACK, STEEL, loads=PULL),
        Accuracy(tolerance=0.2),
    )
    field = solve_uncracked(model, accuracy).part_field
    cracked = solve.mesh_crack(model, 0)
    found = []
    for mesh in (cracked, with_sliver(cracked, 3e-3)):
        monkeypatch.setattr(solve, "mesh_crack", lambda *_, mesh=mesh: mesh)
        found.append(solve_crack(model, accuracy, field=field).loads["pull"])
    sound, spoiled = found
    assert spoiled.k1 == pytest.approx(sound.k1, rel=0.002)
    assert spoiled.error_estimate < 1.3 * sound.error_estimate


@slow
def test_a_front_beside_a_shoulder_is_refined_there_and_not_everywhere(tmp_path):
    """No mesh shares the body's symmetry, but K must."""
    step = """Box(2) = {20, -11, 7, 41, 22, 4};
        BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}"""
    crack = fc.SurfaceCrack("3.2 mm", "4 mm", at=("19.4 mm", "0 mm", "10 mm"), normal="x")
    pull = {"pull": fc.Force("30 kN", on="b", direction="x")}
    model = fc.Model(
        bar(tmp_path, step), crack, STEEL, loads=pull, supports=[fc.Support("a", "all")]
    )
    solved = solve_crack(model, Accuracy())
    k = solved.loads["pull"].k1[~solved.front.surface_zone]
    assert (solved.refinement, solved.notices) == (0, ())
    assert abs(k - k[::-1]).max() < 0.005 * k.max()


@slow
def test_a_deep_crack_in_a_thin_wall_is_refined_round_its_front_and_not_along_it(tmp_path):
    """The catalogue's plate is meshed and solved in another way, on its symmetry planes."""
    (tmp_path / "plate.geo").write_text(
        'SetFactory("OpenCASCADE"); Box(1) = {-30, -40, 0, 60, 80, 5};'
    )
    ends = [fc.Face(near=("0 mm", y, "2 mm")) for y in ("-40 mm", "40 mm")]
    part = fc.Part(tmp_path / "plate.geo", unit="mm", faces={"ends": ends})
    crack = fc.SurfaceCrack("4 mm", "9 mm")
    placed = replace(crack, at=("0 mm", "0 mm", "0 mm"), normal="y")
    pull = fc.Tension("100 MPa")
    model = fc.Model(part, placed, STEEL, loads={"pull": replace(pull, on="ends")})
    plate = fc.Plate(width="60 mm", length="80 mm", thickness="5 mm")
    ours, theirs = (
        solve_crack(each, Accuracy())
        for each in (model, fc.Model(plate, crack, STEEL, loads={"pull": pull}))
    )
    k, inner = ours.loads["pull"].k1, ~ours.front.surface_zone
    wanted = np.interp(ours.front.angle, theirs.front.angle, theirs.loads["pull"].k1)
    assert k[inner] == pytest.approx(wanted[inner], abs=0.005 * k.max())
    assert (ours.refinement, ours.notices) == (0, ())


def test_a_cubic_field_is_carried_to_another_mesh_exactly(tmp_path):
    def cubic_in(space):
        x, y, z = 30 * function_places(space).T
        values = np.column_stack([x**3 - x * y * z, y * z**2 + 1])
        cell = space.mesh.points[space.mesh.corners[0]]
        lattice = np.linalg.lstsq(
            np.vstack([cell.T, np.ones(4)]),
            np.vstack([function_places(space)[space.functions[0]].T, np.ones(20)]),
        )[0].T
        values[space.functions] = (
            np.linalg.inv(cubic_functions(lattice)[0]) @ values[space.functions]
        )
        return values

    spot = Focus(np.array([[0.02, 0, 0.01]]), np.array([0.003]))
    source, target = (
        Space(uncracked.PartMesher(bar(tmp_path), CRACK).mesh(Density(3, 0), focus)[0], 3)
        for focus in (NO_FOCUS, spot)
    )
    carried = interpolated(cubic_in(source), source, target, np.arange(len(target.mesh.cells)))
    assert carried == pytest.approx(cubic_in(target), abs=1e-7)


def test_errors_that_cancel_still_count_and_shares_add_up():
    everywhere, none = np.ones(2), np.zeros(2)
    alike, opposed = (CellErrors(np.array([0.01, sign * 0.01]), none) for sign in (1, -1))
    assert 0 < opposed.total(everywhere) < alike.total(everywhere)
    assert opposed.shares(everywhere).sum() == pytest.approx(opposed.total(everywhere))
    assert alike.total(none) == 0


@slow
def test_a_mesh_that_fails_names_the_face_and_draws_it(tmp_path, monkeypatch):
    def failing(mesh):
        spot = Focus(np.array([[0.06, 0.001, 0.002]]), np.array([0.01]))
        raise MeshFailedAt("2 elements are inverted", Mends(spot))

    monkeypatch.setattr(uncracked, "untangle_part", failing)
    end = bar(tmp_path).contents.named["b"][0]
    (tmp_path / "bar.toml").write_text(
        """format = 1
        material = { youngs_modulus = "205 GPa", poisson_ratio = 0.3 }
        body = { kind = "part", file = "bar.geo", unit = "mm" }
        faces = { ends = { number = [1, 2] } }
        crack = { kind = "surface", at = "hot_spot", depth = "1 mm", half_length = "1 mm" }
        loads.pull = { kind = "tension", stress = "1 MPa", on = "ends" }"""
    )
    with pytest.raises(MeshingError, match=rf"at face {end}\. .* drawn in .*bar-meshing.png"):
        fc.run(tmp_path / "bar.toml", tmp_path / "out", jobs=1, cache=False)
    assert (tmp_path / "bar-meshing.png").stat().st_size > 5000


GROOVE = """Cylinder(2) = {40, -11, 10, 0, 22, 0, 0.2};
    BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}"""
PULL = {"pull": fc.Tension("100 MPa", on=["a", "b"])}


@slow
def test_a_far_smaller_crack_in_a_groove_has_the_k_of_its_own_field(tmp_path):
    """Against a fixed mesh, which is solved with no field."""
    crack = replace(CRACK, at=("40 mm", "0 mm", "9.8 mm"))
    model = fc.Model(bar(tmp_path, GROOVE), crack, STEEL, loads=PULL)
    sif = fc.SifSettings(tolerance=0.02, depths=["0.02 mm", "1 mm"])
    solved = fc.stress_intensity(model, sif=sif, jobs=1).curve.solutions
    small = min(solved, key=lambda each: each.size)
    direct = solve_crack(model.resized(2e-5, 2e-5), Accuracy(mesh=fc.MeshSettings()))
    assert small.loads["pull"].k1.max() == pytest.approx(direct.loads["pull"].k1.max(), rel=0.025)


WARM = {"warm": fc.Heat(stress_free="300 K", faces=[fc.HeatFace("a", temperature="310 K")])}


@slow
@pytest.mark.parametrize("heat", [{}, WARM], ids=["cold", "evenly warm"])
def test_a_groove_too_small_for_the_crack_still_gives_the_highest_stress(tmp_path, heat):
    """A semicircular notch in a half plane raises the stress 3.065 times (Ling, 1947)."""
    waist = """Cylinder(3) = {15, -11, -29, 0, 22, 0, 20};
        BooleanDifference{Volume{1}; Delete;}{Volume{3}; Delete;}"""
    crack = fc.SurfaceCrack("2 mm", "2 mm", at="hot_spot")
    steel = replace(STEEL, expansion="1e-5 1/K", conductivity="40 W/(m*K)")
    model = fc.Model(bar(tmp_path, GROOVE + waist), crack, steel, loads=PULL | heat)
    search = Search(("pull", *heat), for_initiation=True)
    spot = solve_uncracked(model, Accuracy(tolerance=0.02), search).hot_spot
    assert spot.stress < 200e6
    assert spot.highest_stress == pytest.approx(306.5e6, rel=0.06)


@slow
def test_a_notch_that_is_only_compressed_has_the_widest_strain_range(tmp_path):
    """Bending, 0 to 100 MPa. Ling's 3.065 acts on the compressed side, in plane strain."""
    crack = fc.SurfaceCrack("2 mm", "2 mm", at="hot_spot")
    bend = {"bend": fc.Bending("100 MPa", on=["a", "b"], direction="-z")}
    model = fc.Model(bar(tmp_path, GROOVE), crack, STEEL, loads=bend)
    search = Search(("bend",), (0.0, 1.0), for_initiation=True)
    spot = solve_uncracked(model, Accuracy(tolerance=0.02), search).hot_spot
    assert spot.position[2] == pytest.approx(-0.01)
    # The bar's own contraction across the groove adds ν² of the nominal strain.
    strain = (3.065 * (1 - 0.3**2) + 0.3**2) * 100e6 / 205e9
    assert spot.widest_strain_range == pytest.approx(strain, rel=0.06)


@slow
def test_a_fluid_enters_wherever_its_patch_covers_part_of_the_mouth(tmp_path):
    part = replace(
        bar(tmp_path),
        faces={
            "top": fc.Face(near=("30 mm", "0 mm", "10 mm")),
            "foot": fc.Face(near=("30 mm", "0 mm", "-10 mm")),
        },
    )
    patch = {"centre": ["15 mm", "3.5 mm", "10 mm"], "radius": "3 mm"}
    loads = {
        str(wet): fc.Pressure("10 MPa", on="top", patch=patch, crack_faces=wet)
        for wet in (None, True)
    }
    model = fc.Model(part, CRACK, STEEL, loads=loads, supports=[fc.Support("foot", "all")])
    solved = solve_crack(model, Accuracy(mesh=fc.MeshSettings(order=2))).loads
    assert solved["None"].k1 == pytest.approx(solved["True"].k1, rel=1e-6)


@slow
def test_a_load_that_does_not_open_the_crack_calls_for_no_finer_mesh(tmp_path):
    crack = replace(CRACK, normal="y")
    model = fc.Model(bar(tmp_path, DETAILS["a long narrow hole"]), crack, STEEL, loads=PULL)
    solved = solve_crack(model, Accuracy(tolerance=0.02))
    assert abs(solved.loads["pull"].k1).max() < 0.01 * 100e6 * np.sqrt(np.pi * 1e-3)
    assert solved.refinement == 0


@slow
def test_a_verdict_sees_as_far_along_an_oblique_front_as_a_life_does(tmp_path):
    chamfer = """Box(2) = {-1, 10, -10, 62, 20, 40};
        Rotate{{1, 0, 0}, {0, 10, -10}, Pi/6}{Volume{2};}
        BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}"""
    edge = ("30 mm", f"{10 - 20 * np.tan(np.pi / 6)} mm", "10 mm")
    crack = fc.CornerCrack("1 mm", "2 mm", at=edge, normal="x", depth_direction="-y")
    model = fc.Model(bar(tmp_path, chamfer), crack, STEEL, loads=PULL)
    solved = solve_crack(model, Accuracy(mesh=fc.MeshSettings(order=2)))
    k = solved.loads["pull"]
    assert k.k1[~solved.front.surface_zone].max() == pytest.approx(k.tracked.max(), rel=1e-3)


@slow
def test_a_temperature_that_causes_no_stress_adds_no_error_to_the_hot_spot(tmp_path):
    linear = fc.Temperature(
        along="x", at=["0 mm", "60 mm"], values=["400 degC", "650 degC"], stress_free="20 degC"
    )
    hole = """Cylinder(2) = {30, -11, 0, 0, 22, 0, 3};
        BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}"""
    crack, steel = replace(CRACK, at="hot_spot", normal=None), replace(STEEL, expansion="12e-6 1/K")
    model = fc.Model(bar(tmp_path, hole), crack, steel, loads=PULL | {"warm": linear})
    found = solve_uncracked(model, Accuracy(tolerance=0.03), Search(("pull", "warm")))
    assert found.hot_spot.error_estimate < 0.03


@slow
def test_a_grown_crack_leaves_the_edge_of_a_support_to_the_field(tmp_path):
    """The stress has no limit there, and the cracked mesh would underrate its own error."""
    crack = replace(CRACK, at=("5 mm", "0 mm", "10 mm"))
    bend = {"bend": fc.Force("1 kN", on="b", direction=(0, 0, -1))}
    model = fc.Model(bar(tmp_path), crack, STEEL, loads=bend, supports=[fc.Support("a", "all")])
    field, grown = solve_uncracked(model, Accuracy()).part_field, model.resized(4e-3, 5e-3)
    mesh = solve.mesh_crack(grown, 0).mesh
    assert LocalZone(grown, mesh, field).reach == pytest.approx(5e-3, rel=0.01)
    assert LocalZone(replace(grown, loads=PULL, supports=()), mesh, field).reach > 6e-3
