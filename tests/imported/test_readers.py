"""Each file is written here with a stress known in closed form, or is a public sample."""

import sys
from functools import reduce
from pathlib import Path

import meshio
import numpy as np
import pytest
import tomli_w
from imported.solved_blocks import (
    KINDS,
    ORDER,
    UNITS,
    bent_and_twisted,
    block,
    deck,
    frd,
    grid_of,
    imported,
    pulled,
    stress_at,
    vtu,
)
from scipy.io import netcdf_file
from scipy.spatial.transform import Rotation

import femcrack as fc
from femcrack.case.copying import CaseCopy
from femcrack.case.reading import read_case
from femcrack.fem.stress import as_tensor
from femcrack.imported import cells as kinds

SAMPLES = Path(__file__).parents[3] / "shared" / "data" / "results"
needs_samples = pytest.mark.skipif(not SAMPLES.is_dir(), reason="no public samples")
PLACES = np.random.default_rng(0).uniform(-10, 10, (20, 3))
AS_ABAQUS = [0, 1, 2, 3, 5, 4]


def general(points):
    return bent_and_twisted(points) + np.array([11, 22, 0, 12, 23, 13])


def assert_reads(load, places=PLACES):
    assert stress_at(load, places)[0] == pytest.approx(general(PLACES), abs=2e-3)


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.name)
def test_vtu_with_each_kind_of_cell(kind, tmp_path):
    assert_reads(imported(vtu(tmp_path / "job.vtu", block(kind), general)))


def test_components_are_demanded_and_obeyed(tmp_path):
    path = vtu(tmp_path / "job.vtu", block(), lambda x: general(x)[:, AS_ABAQUS])
    with pytest.raises(fc.InputError, match="components: is missing"):
        fc.Imported(path, **UNITS)
    assert_reads(imported(path, components=["xx", "yy", "zz", "xy", "zx", "yz"]))


@pytest.mark.parametrize("form", ["nine", "named", "apart", "legacy", "split", "corners only"])
def test_a_tensor_as_other_programs_store_it(form, tmp_path):
    (points, cells), path, keys = block(), tmp_path / "job.vtu", {}
    if form == "split":
        points, cells = points[cells.ravel()], np.arange(cells.size).reshape(cells.shape)
    stress = general(points)
    if form == "corners only":
        stress[cells[:, 8:]] = np.nan
    grid = grid_of(points, cells, displacement=points)
    if form == "apart":
        for name, values in zip(ORDER, stress.T, strict=True):
            grid.point_data[f"stress_{name}"], grid.point_data[f"strain_{name}"] = (
                values,
                0 * values,
            )
    elif form == "named":
        grid.point_data["S"] = stress[:, AS_ABAQUS]
        for place, name in enumerate(["S11", "S22", "S33", "S12", "S13", "S23"]):
            grid.GetPointData().GetArray("S").SetComponentName(place, name)
    else:
        grid.point_data["sigma"] = as_tensor(stress).reshape(-1, 9)
    grid.save(path := path.with_suffix(".vtk" if form == "legacy" else ".vtu"))
    load = fc.Imported(path, **UNITS, **keys)
    assert_reads(load)
    assert load.results().mesh.piece_count == 1


@pytest.mark.parametrize("suffix", [".xdmf", ".med"])
def test_what_meshio_reads(suffix, tmp_path):
    points, cells = block(kinds.TET10)
    mesh = meshio.Mesh(points, [("tetra10", cells)], {"stress": general(points)})
    mesh.write(path := tmp_path / f"job{suffix}")
    assert_reads(imported(path, components=ORDER))


def test_a_strain_is_not_taken_for_the_stress(tmp_path):
    points, cells = block()
    grid_of(points, cells, E=general(points)).save(path := tmp_path / "job.vtu")
    with pytest.raises(fc.InputError, match=r"field: is missing. Name the stress, from: E"):
        imported(path)


def test_a_stress_by_cell_is_read_with_a_warning(tmp_path):
    points, cells = block(kinds.TET4)
    grid = grid_of(points, cells)
    grid.cell_data["S"] = pulled(cells)
    grid.save(path := tmp_path / "job.vtu")
    assert stress_at(imported(path), PLACES)[0] == pytest.approx(pulled(PLACES))
    assert [each.code for each in imported(path).tensor()[0].notices] == ["stress_by_cell"]


def test_units_scale_the_mesh_and_the_stress(tmp_path):
    points, cells = block()
    path = vtu(tmp_path / "job.vtu", (points / 25.4, cells), general(points) / 6.894757293 / 2)
    assert_reads(imported(path, length_unit="in", stress_unit="ksi", factor=2))


@pytest.fixture
def stepped(tmp_path):
    mesh = block(kinds.TET10)
    steps = [(1, 0.5, 50), (1, 1.0, 100), (2, 2.0, -30), (3, 2.0, 70)]
    return frd(tmp_path / "job.frd", mesh, [(*at, pulled(mesh[0], s)) for *at, s in steps])


@pytest.mark.parametrize(
    ("keys", "stresses"),
    [
        ({"step": 1}, [100]),
        ({"step": 2}, [-30]),
        ({"step": 3}, [70]),
        ({"step": [3, 1]}, [70, 100]),
        ({"step": "all"}, [50, 100, -30, 70]),
        ({"time": 0.5}, [50]),
        ({"step": 3, "time": [2]}, [70]),
    ],
)
def test_a_step_is_the_solvers_own_and_stands_for_its_end(stepped, keys, stresses):
    assert stress_at(imported(stepped, **keys), PLACES)[:, 0, 2] == pytest.approx(stresses)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({}, "step: is missing.*step 1 .2 times"),
        ({"step": 4}, "no stress for step 4"),
        ({"step": 0}, "no stress for step 0"),
        ({"step": "last"}, "a step's number"),
        ({"time": 0.6}, "nearest is at 0.5"),
        ({"time": 2}, "several steps"),
        ({"step": 1, "components": ["xx", "yy", "zz", "xy", "xz", "yz"]}, "its own order"),
        ({"step": 1, "components": ["xx"] * 6}, "each of"),
        ({"step": 1, "field": "DISP"}, "no such tensor"),
        ({"step": 1, "length_unit": "MPa"}, "length_unit"),
        ({"step": 1, "mesh_file": "job.inp"}, "is for a table"),
    ],
)
def test_a_wrong_key_is_refused(stepped, keys, words):
    with pytest.raises(fc.InputError, match=words):
        imported(stepped, **keys)


def test_units_are_never_guessed(stepped):
    with pytest.raises(
        fc.InputError, match=r"(?s)length_unit: is missing.*stress_unit: is missing"
    ):
        fc.Imported(stepped, step=1)


def test_nodes_that_calculix_leaves_out_have_no_stress_and_not_zero(tmp_path):
    points, _ = mesh = block(kinds.BRICK8)
    stress = np.where(points[:, :1] > 5, np.nan, pulled(points))
    load = imported(frd(tmp_path / "job.frd", mesh, [(1, 1.0, stress)]))
    assert load.stress_field().is_known.tolist() == (points[:, 0] < 5).tolist()


@pytest.mark.parametrize("name", ["job.frd", "job.vtu", "job.vtk", "job.inp"])
@pytest.mark.parametrize("kept", [0, 0.3, 0.8, 0.97])
def test_a_truncated_file_is_refused(name, kept, tmp_path):
    (points, _), path = (mesh := block(kinds.TET10)), tmp_path / name
    if name.endswith("frd"):
        frd(path, mesh, [(1, 1.0, general(points))])
    elif name.endswith("inp"):
        path.write_text(deck(*mesh))
    else:
        vtu(path, mesh, general)
    path.write_bytes(path.read_bytes()[: int(kept * path.stat().st_size)])
    with pytest.raises(fc.InputError, match=r"truncated|empty|no cells"):
        fc.MeshPart(path, unit="mm")


def test_a_missing_reader_names_the_extra(stepped, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyvista_frd", None)
    stepped.write_text(stepped.read_text() + "\n")
    with pytest.raises(fc.InputError, match=r"pip install .*\[readers\]"):
        imported(stepped, step=1)


def test_too_many_nodes_are_refused_from_the_heading(stepped):
    stepped.write_text(stepped.read_text().replace(f"{125:30d}", f"{6_000_000:30d}", 1))
    with pytest.raises(fc.InputError, match="past the limit of 5,000,000"):
        imported(stepped, step=1)


def table(path, stress, heading, row="{}, {}, {}, {}, {}, {}, {}"):
    rows = [row.format(101 + 2 * n, *each[AS_ABAQUS]) for n, each in enumerate(stress)]
    path.write_text("\n".join([heading, *rows[::-1]]) + "\n")
    return path


REPORT = """\
********************************************************************************
Field Output Report, written Mon Jan 05 10:00:00 2026

   Step: Step-1
   Frame: Increment      1: Step Time =    1.000

Loc 1 : Nodal values from source 1

Field Output reported at nodes for part: BAR-1

      Node Label           S.S11           S.S22           S.S33           S.S12           S.S13           S.S23
                          @Loc 1          @Loc 1          @Loc 1          @Loc 1          @Loc 1          @Loc 1
-----------------------------------------------------------------------------------------------------------------"""  # noqa: E501


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("Node, S11, S22, S33, S12, S13, S23", "{}, {}, {}, {}, {}, {}, {}"),
        ("NODE;SX;SY;SZ;SXY;SXZ;SYZ", "{};{};{};{};{};{};{}"),
        ("node\tsxx (MPa)\tsyy (MPa)\tszz (MPa)\tsxy (MPa)\tszx (MPa)\tsyz (MPa)", "{}\t" * 7),
        (
            "ODB Name,Step,Frame,Part Instance Name,Node Label,S-S11,S-S22,S-S33,S-S12,S-S13,S-S23",
            "a.odb,Step-1,Increment 1: Step Time = 1.000,PART-1-1,{},{},{},{},{},{},{}",
        ),
        (REPORT, "{:16d}" + "{:16.6E}" * 6),
        (
            REPORT.replace("S.S11", "S.Max. Prin  S.Third Inv  S.S11"),
            "{:16d}  1.  2." + "{:16.6E}" * 6,
        ),
        (
            " POST1 NODAL STRESS LISTING\n NODE  SX  SY  SZ  SXY  SXZ  SYZ\n1\n 00000000  VERSION=",
            "{:8d} " + "{: .5E}" * 6,
        ),
        (
            " ***** POST1 NODAL STRESS LISTING *****\n NODE  SX  SY  SZ  SXY  SXZ  SYZ",
            "{:8d} " + "{: .5E}" * 6,
        ),
    ],
    ids=["plain", "ansys", "units", "abaqus csv", "report", "full report", "banner", "prnsol"],
)
def test_a_table_is_joined_to_a_deck_by_its_nodes_numbers(heading, row, tmp_path):
    points, cells = block()
    (tmp_path / "job.inp").write_text(deck(points, cells))
    path = table(tmp_path / "s.csv", general(points), heading, row)
    assert_reads(imported(path, mesh_file=tmp_path / "job.inp"))


def labelled(tmp_path, heading, blocks):
    """A table with a block of rows for each label and stress; and the key of its deck."""
    points, cells = block()
    (tmp_path / "job.inp").write_text(deck(points, cells))
    numbers = 101 + 2 * np.arange(len(points))
    rows = [f"{label},{n},0,0,{stress},0,0,0" for label, stress in blocks for n in numbers]
    path = tmp_path / "s.csv"
    path.write_text("\n".join([f"{heading},Node,S11,S22,S33,S12,S13,S23", *rows]) + "\n")
    return path, {"mesh_file": tmp_path / "job.inp"}


@pytest.mark.parametrize(
    ("heading", "blocks", "step"),
    [
        ("Load Case", [(1, 100), (2, 20)], 1),
        ("Subcase ID", [(10, 20), (20, 100)], 20),
        ("Step", [("Step-2", 100), ("Step-3", 30)], 2),
        ("Step", [("Step-2", 30), ("Pull", 100)], 3),
        ("Step", [("Bolts", 30), ("Pull", 100)], 2),
        ("Step,Time", [("1,1.0", 100), ("1,0.25", 25)], 1),
        ("Element", [(7, 90), (8, 110)], 1),
    ],
)
def test_a_tables_steps_keep_their_numbers_and_end_at_their_last_time(
    heading, blocks, step, tmp_path
):
    path, keys = labelled(tmp_path, heading, blocks)
    assert stress_at(imported(path, step=step, **keys), PLACES)[..., 2] == pytest.approx(100)


@pytest.mark.parametrize(
    ("heading", "blocks", "step", "words"),
    [
        ("Lastfall", [(1, 200), (2, 20)], 1, "most nodes more than once"),
        ("Step", [(1, 200), (1, 20)], 1, "most nodes more than once"),
        ("Frame", [("Mode 1: Freq = 12.5", 200)], 1, "has no scale"),
        ("Step", [(1, 200), (2, 20)], [2, 2], "two different instants"),
    ],
)
def test_load_cases_are_never_averaged_nor_modes_taken(heading, blocks, step, words, tmp_path):
    path, keys = labelled(tmp_path, heading, blocks)
    with pytest.raises(fc.InputError, match=words):
        imported(path, step=step, **keys)


def test_a_report_that_was_appended_to_keeps_each_step(tmp_path):
    path, keys = labelled(tmp_path, "Step", [("Step-1", 30)])
    first = path.read_text()
    path.write_text(first + first.replace("Step-1", "Step-2").replace(",30,", ",100,"))
    assert stress_at(imported(path, step=2, **keys), PLACES)[..., 2] == pytest.approx(100)
    path.write_text(first + first.replace("S22,S33", "S33,S22"))
    with pytest.raises(fc.InputError, match="not the first ones"):
        imported(path, **keys)


@pytest.mark.parametrize(
    "later", [{"a.odb": "b.odb", "Time = 1": "Time = 0.5"}, {"Increment 6": "Increment 5"}]
)
def test_a_step_that_two_reports_hold_is_refused(later, tmp_path):
    label = "a.odb,Step-1,Increment 6: Step Time = 1"
    other = reduce(lambda text, pair: text.replace(*pair), later.items(), label)
    path, keys = labelled(tmp_path, "ODB Name,Step,Frame", [(label, 200), (other, 100)])
    with pytest.raises(fc.InputError, match="one step twice"):
        imported(path, step=1, **keys)


def xdmf(path, stress):
    points, cells = block(kinds.TET10)
    mesh = meshio.Mesh(points, [("tetra10", cells)], {"stress": pulled(points, stress)})
    path.parent.mkdir(exist_ok=True)
    mesh.write(path.with_stem("arrays"))
    return path.with_stem("arrays").replace(path)


def test_the_arrays_of_an_xdmf_are_watched(tmp_path):
    for stress in (30, 100):
        load = imported(xdmf(tmp_path / "job.xdmf", stress), components=ORDER)
        assert stress_at(load, PLACES)[..., 2] == pytest.approx(stress)


def test_the_copy_of_a_case_keeps_each_xdmf_with_its_own_arrays(tmp_path):
    stresses = {"job.xdmf": 10, "../a/job.xdmf": 20, "../b/job.xdmf": 30}
    for name, stress in stresses.items():
        xdmf(tmp_path / "case" / name, stress)
    text = (tmp_path / "a/job.xdmf").read_text().replace("arrays.h5", "../a/arrays.h5")
    (tmp_path / "case/up.xdmf").write_text(text)
    stresses["up.xdmf"] = 20
    sizes = {"depth": "1 mm", "half_length": "1 mm", "depth_direction": "x"}
    keys = {"kind": "imported", "components": ORDER, **UNITS}
    document = {
        "material": {"youngs_modulus": "210 GPa", "poisson_ratio": 0.3},
        "body": {"kind": "mesh", "file": "job.xdmf", "unit": "mm"},
        "crack": {"kind": "embedded", "at": ["0 mm"] * 3, "normal": "z", **sizes},
        "loads": {f"load{n}": {"file": name, **keys} for n, name in enumerate(stresses)},
    }
    (tmp_path / "case/case.toml").write_text(tomli_w.dumps(document))
    case, copy = read_case(tmp_path / "case/case.toml"), tmp_path / "results/copy"
    CaseCopy(case, [case.document]).write(copy)
    loads = fc.read_case(copy / "case.toml").model.loads.values()
    found = [stress_at(load, PLACES)[0, 0, 2] for load in loads]
    assert found == pytest.approx(list(stresses.values()))


def exodus(path, order):
    """One block, whose nodes have all moved by 3 along x."""
    points, cells = block(kinds.BRICK8)
    values = {f"stress_{x}": general(points)[:, ORDER.index(x)] for x in order}
    values |= {"disp_x": 3, "disp_y": 0, "disp_z": 0}
    sizes = {"time_step": None, "len_string": 33, "len_name": 33, "num_dim": 3, "num_el_blk": 1}
    sizes |= {"num_nodes": len(points), "num_elem": 8, "num_el_in_blk1": 8, "num_nod_per_el1": 8}
    with netcdf_file(path, "w", version=2) as file:
        file.api_version = file.version = np.float32(5.1)
        file.floating_point_word_size, file.file_size, file.title = np.int32(8), np.int32(1), "job"
        for name, size in (sizes | {"num_nod_var": len(values)}).items():
            file.createDimension(name, size)

        def add(name, kind, axes, data):
            (variable := file.createVariable(name, kind, axes.split()))[:] = data
            return variable

        add("time_whole", "d", "time_step", [1.0])
        add("eb_status", "i", "num_el_blk", [1])
        add("eb_prop1", "i", "num_el_blk", [1]).name = "ID"
        add("connect1", "i", "num_el_in_blk1 num_nod_per_el1", cells + 1).elem_type = "HEX8"
        for axis, column in zip("xyz", points.T, strict=True):
            add(f"coord{axis}", "d", "num_nodes", column)
        names = np.array([list(name.ljust(33, "\0")) for name in values], "S1")
        add("name_nod_var", "c", "num_nod_var len_name", names)
        for number, each in enumerate(values.values(), start=1):
            add(f"vals_nod_var{number}", "d", "time_step num_nodes", each + np.zeros((1, 27)))
    return path


@pytest.mark.parametrize("order", [ORDER, sorted(ORDER), ["xx", "xy", "yy", "xz", "yz", "zz"]])
def test_exodus_is_read_undeformed_in_any_order_of_components(order, tmp_path):
    assert_reads(imported(exodus(tmp_path / "job.exo", order)))


def test_med_names_its_own_components(tmp_path):
    points, cells = block(kinds.TET10)
    labels = {"med:nom": [["SIXX", "SIYY", "SIZZ", "SIXY", "SIXZ", "SIYZ"]]}
    stress = {"SIGM_NOEU": general(points)[:, AS_ABAQUS]}
    meshio.Mesh(points, [("tetra10", cells)], stress, field_data=labels).write(tmp_path / "a.med")
    assert_reads(imported(tmp_path / "a.med"))


def test_a_listing_in_a_local_frame_is_refused(tmp_path):
    points, cells = block()
    (inp := tmp_path / "job.inp").write_text(deck(points, cells))
    heading = " POST1 NODAL STRESS LISTING\n THE FOLLOWING X,Y,Z VALUES ARE IN COORDINATE SYSTEM 1"
    with pytest.raises(fc.InputError, match="RSYS,0"):
        imported(table(tmp_path / "s.csv", general(points), heading), mesh_file=inp)


def test_a_tables_faults(tmp_path):
    points, cells = block()
    (inp := tmp_path / "job.inp").write_text(deck(points, cells))
    (other := tmp_path / "other.inp").write_text(deck(points, cells, first=1))
    path = table(tmp_path / "s.csv", general(points), "Node, a (Pa), b, c, d, e, f")
    order = {"components": ["xx", "yy", "zz", "xy", "xz", "yz"]}
    for keys, words in (
        ({"mesh_file": inp}, "components: is missing"),
        ({"mesh_file": inp, **order}, "name another unit"),
        ({"mesh_file": other, **order}, "line 2: the mesh has no such node"),
    ):
        with pytest.raises(fc.InputError, match=words):
            imported(path, **keys)
    path.write_text(path.read_text().replace(" (Pa)", "")[:-200].rstrip("\n, "))
    with pytest.raises(fc.InputError, match="truncated"):
        imported(path, mesh_file=inp, **order)


def test_instances_are_placed_and_keep_their_own_numbers(tmp_path):
    points, cells = block(kinds.BRICK8)
    (tmp_path / "job.inp").write_text(
        f"*Part, name=Bar\n{deck(points, cells)}*End Part\n*Assembly, name=A\n"
        "*Instance, name=still, part=Bar\n*End Instance\n"
        "*Instance, name=moved, part=Bar\n50., 0., 0.\n0., 0., 0., 0., 0., 1., 90.\n*End Instance\n"
        "*Node\n101, 0., 0., 99.\n*End Assembly\n"
    )
    rows = ["Part Instance Name,Node Label,S11,S22,S33,S12,S23,S13"]
    for name, stress in (("STILL", 0 * general(points)), ("MOVED", general(points))):
        rows += [",".join(map(str, [name, 101 + 2 * n, *x])) for n, x in enumerate(stress)]
    (tmp_path / "s.csv").write_text("\n".join(rows))
    placed = Rotation.from_euler("z", 90, degrees=True).apply(np.add(PLACES, [50, 0, 0]))
    assert_reads(imported(tmp_path / "s.csv", mesh_file=tmp_path / "job.inp"), placed)


@pytest.mark.parametrize("form", ["small", "large", "free"])
@pytest.mark.parametrize(
    "kind", [kinds.TET10, kinds.WEDGE15, kinds.BRICK20], ids=lambda k: k.family
)
def test_a_nastran_deck(form, kind, tmp_path):
    """Its Quick Reference Guide has the upright edges' nodes before those of the top face."""

    def card(name, *cells):
        width = 16 if form == "large" else 8
        count, star = 64 // width, "*" * (form == "large")
        for start in range(0, len(cells), count):
            row = [
                name + star if not start else star or "+",
                *map(str, cells[start : start + count]),
            ]
            yield (
                ",".join(row)
                if form == "free"
                else row[0].ljust(8) + "".join(x.rjust(width) for x in row[1:])
            )

    points, cells = block(kind)
    corners, half = len(kind.corners), len(kind.corners) // 2
    if kind is not kinds.TET10:
        bottom, top, upright = np.split(cells[:, corners:], 3, axis=1)
        cells = np.hstack([cells[:, : 2 * half], bottom, upright, top])
    lines = ["SOL 101", "CEND", "BEGIN BULK", "$ nodes"]
    for n, point in enumerate(points):
        lines += card("GRID", 101 + 2 * n, "", *(f"{10 * x:.1f}-1" for x in point))
    for n, cell in enumerate(101 + 2 * cells, start=1):
        lines += card({4: "CTETRA", 6: "CPENTA", 8: "CHEXA"}[corners], n, 1, *cell)
    (tmp_path / "job.bdf").write_text("\n".join([*lines, "ENDDATA"]))
    path = table(tmp_path / "s.csv", general(points), "Grid, xx, yy, zz, xy, zx, yz")
    assert_reads(imported(path, mesh_file=tmp_path / "job.bdf"))


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.bdf", "BEGIN BULK\nGRID,1,7,0.,0.,0.\nENDDATA", "coordinate system 7"),
        ("a.inp", "*INCLUDE, INPUT=all.msh\n", "which is not beside it"),
        ("a.inp", "*NODE\n1,0,0\n2,1,0\n3,0,1\n*ELEMENT,TYPE=S3\n1,1,2,3\n", "only shells"),
        ("a.odb", "x", "Report > Field Output"),
        ("a.op2", "x", "Export the stresses at the grid points"),
        ("a.rst", "A page of text\n" * 100, "no Ansys result file"),
        ("a.cdb", "NBLOCK,6,SOLID\n", "truncated"),
        ("a.pkl", "x", "no result file by its name"),
    ],
)
def test_what_cannot_be_read_says_how_to_export_it(name, text, words, tmp_path):
    (tmp_path / name).write_text(text)
    with pytest.raises(fc.InputError, match=words):
        fc.MeshPart(tmp_path / name, unit="mm")


@needs_samples
@pytest.mark.parametrize("name", ["cube_tet10.frd", "cube_tet10_binary.frd", "cube_tet10.vtu"])
def test_the_cube_that_calculix_solved(name):
    stress = stress_at(imported(SAMPLES / name), abs(PLACES))[0]
    assert stress == pytest.approx(np.tile([110, 220, 330, 12, 23, 13], (20, 1)), rel=2e-5)


@needs_samples
def test_ansys_beam_and_its_truncated_copy(tmp_path):
    """The figure is that of PyMAPDL's own tests."""
    field = imported(SAMPLES / "beam_static_bc.rst").stress_field()
    assert field.is_known.all()
    assert abs(field.stress[0, :, 2]).max() == pytest.approx(7052.61e6, rel=1e-6)
    (tmp_path / "cut.rst").write_bytes((SAMPLES / "beam_static_bc.rst").read_bytes()[:330_000])
    with pytest.raises(fc.InputError, match="truncated"):
        imported(tmp_path / "cut.rst")


@needs_samples
@pytest.mark.parametrize(
    ("name", "volume"), [("TetBeam.cdb", 10), ("solid_bending.bdf", 6), ("hex_C3D8.inp", 6000)]
)
def test_the_sample_decks_are_blocks(name, volume):
    solid = fc.MeshPart(SAMPLES / name, unit="m").contents.solid
    assert (len(solid.faces), solid.volume) == (6, pytest.approx(volume, rel=1e-5))
