import shutil

import meshio
import numpy as np
import pytest
from calculix import run_deck
from pytest import approx

import femcrack as fc

needs_calculix = pytest.mark.skipif(not shutil.which("ccx"), reason="needs calculix-ccx")
FIXED = {"mesh": {"order": 2, "refinement": 0}, "growth": None, "service": None}
PLATE = {
    "body": {"kind": "plate", "width": "2 in", "thickness": "0.4 in", "length": "4 in"},
    "crack": {"kind": "surface", "depth": "3 mm", "half_length": "5 mm"},
}
TUBE = {"kind": "cylinder", "width": None, "outer_diameter": "60 mm", "length": "80 mm"}
BORE = {"pull": {"kind": "pressure", "stress": None, "pressure": "10 MPa"}}
TWIST = {"kind": "torque", "torque": "9 kN*m", "on": "inner", "axis": "z"}
SPIN = {"kind": "rotation", "speed": "90000 rpm", "axis": "z"}
SPOT = {"centre": ["0 mm", "0 mm", "30 mm"], "radius": "14 mm"}
COLD_EDGE = {
    "kind": "temperature",
    "stress": None,
    "along": "x",
    "at": ["0 mm", "52 mm"],
    "values": ["32 degF", "100 degC"],
    "stress_free": "50 degC",
}
CASES = {
    "plane strain": {},
    "plane stress": {"body": {"model": "plane_stress"}},
    "pins": {
        "body": {"kind": "ct", "length": None},
        "loads": {"pull": {"kind": "force", "stress": None, "force": "2 kN"}},
    },
    "axisymmetric": {
        "body": TUBE,
        "crack": {
            "kind": "long",
            "depth": "2 mm",
            "side": "inner",
            "orientation": "circumferential",
        },
        "loads": BORE,
    },
    "sliding on a curved face": {
        "body": TUBE,
        "crack": {"kind": "long", "depth": "2 mm", "side": "inner"},
        "loads": BORE,
        "supports": [{"on": "outer", "fix": "normal"}],
    },
    "thermal": {
        "material": {"expansion": "1.2e-5 1/K"},
        "loads": {"pull": COLD_EDGE},
        "supports": [{"on": ["top", "bottom"], "fix": "normal"}],
    },
    "a quarter of a plate": PLATE,
    "a tube twisted and spun in a sleeve": {
        "material": {"density": "2780 kg/m**3"},
        "body": TUBE,
        "crack": {"kind": "long", "depth": "2 mm", "side": "inner"},
        "loads": {"pull": {"kind": "combined", "stress": None, "parts": [TWIST, SPIN]}},
        "supports": [{"on": "outer", "fix": ["tangential"]}],
    },
    "a tube pushed on a patch, round a frictionless pin": {
        "body": TUBE | {"thickness": "15 mm", "length": "30 mm"},
        "crack": {"kind": "surface", "depth": "5 mm", "half_length": "6 mm", "side": "outer"},
        "loads": {"pull": BORE["pull"] | {"on": "outer", "patch": SPOT}},
        "supports": [{"on": "inner", "fix": ["radial"]}],
        # The programs integrate curved cells by different rules, which the coarsest mesh shows.
        "mesh": {"order": 2, "refinement": 1},
    },
}


@needs_calculix
@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_calculix_finds_the_same_displacements(name, strip_case, command, tmp_path):
    case = strip_case(**FIXED | CASES[name])
    assert command("export", case, "-o", tmp_path / "deck.inp").status == 0
    theirs = run_deck(tmp_path / "deck.inp")
    ours = 1e3 * fc.run(case).solution.fields.displacement["pull"]
    assert abs(ours - theirs).max() < 2e-3 * abs(theirs).max()


@needs_calculix
@pytest.mark.slow
def test_the_ring_crack_against_the_change_in_calculix_compliance(strip_case, command, tmp_path):
    """The handbook formula is 2 to 3 % low here, so it cannot serve as the reference."""

    def case(depth):
        bar = {"kind": "bar", "diameter": "200 mm", "length": "800 mm"}
        return strip_case(
            **FIXED | {"mesh": {"order": 2, "refinement": 2}},
            body=bar | {"width": None, "thickness": None},
            crack={"kind": "ring", "depth": f"{depth} mm"},
        )

    def stretch(depth):
        command("export", case(depth), "-o", tmp_path / "ring.inp")
        command("export", case(depth), "-o", tmp_path / "ring.vtu")
        ends, moved = meshio.read(tmp_path / "ring.vtu").point_data, run_deck(tmp_path / "ring.inp")
        return moved[ends["on_top"] > 0, 1].mean() - moved[ends["on_bottom"] > 0, 1].mean()

    force, area = 21.3 * np.pi * 100**2, np.pi * (71**2 - 69**2)
    released = force * (stretch(31) - stretch(29)) / 2 / area
    k = np.sqrt(released * 73100 / (1 - 0.33**2) / 1e3)
    assert fc.run(case(30)).sif["pull"].k1[0] / 1e6 == approx(k, rel=2e-3)


@needs_calculix
@pytest.mark.slow
def test_a_part_is_exported_with_the_fine_places_of_its_uncracked_mesh(command, tmp_path):
    """Propped at one end, the bar's load on the crack depends on how far a slot bends."""
    (tmp_path / "bar.geo").write_text(
        """SetFactory("OpenCASCADE"); Box(1) = {0, -10, -10, 60, 20, 20};
        Box(2) = {9, -11, -11, 0.6, 22, 15};
        BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}"""
    )
    (case := tmp_path / "bar.toml").write_text(
        """format = 1
        material = { youngs_modulus = "205 GPa", poisson_ratio = 0.3 }
        body = { kind = "part", file = "bar.geo", unit = "mm" }
        faces.root = { near = ["0 mm", "0 mm", "0 mm"] }
        faces.end = { near = ["60 mm", "0 mm", "0 mm"] }
        supports = [{ on = "root", fix = "all" }, { on = "end", fix = "normal" }]
        loads.push = { kind = "force", force = "1 kN", on = "end", direction = "z" }
        sif = { tolerance = 0.01 }
        [crack]
        kind = "surface"
        depth = "1 mm"
        half_length = "1 mm"
        at = ["45 mm", "0 mm", "10 mm"]
        normal = "x"
        """
    )
    assert command("export", case, "-o", tmp_path / "deck.inp").status == 0
    ours = 1e3 * fc.run(case).solution.fields.displacement["push"]
    assert run_deck(tmp_path / "deck.inp")[:, 2].max() == approx(ours[:, 2].max(), rel=0.02)


@pytest.mark.parametrize("suffix", [".msh", ".vtu"])
def test_a_mesh_file_holds_the_whole_body_in_mm(suffix, strip_case, command, tmp_path):
    target = tmp_path / f"mesh{suffix}"
    assert command("export", strip_case(**FIXED, **PLATE), "-o", target, "--whole").status == 0
    mesh = meshio.read(target)
    cells = mesh.points[mesh.cells_dict["tetra10"]]
    volumes = np.linalg.det(cells[:, 1:4] - cells[:, :1]) / 6
    assert volumes.min() > 0
    assert volumes.sum() == approx(3.2 * 25.4**3)
    far = cells[abs(cells[:, :, 1]).min(axis=1) > 10]
    assert far[:, 8] == approx((far[:, 1] + far[:, 3]) / 2)
    assert "crack" in mesh.field_data or "on_crack" in mesh.point_data


def test_an_unknown_format_or_load_is_named(strip_case, command, tmp_path):
    done = command("export", strip_case(), "-o", tmp_path / "mesh.stl")
    assert (done.status, ".inp" in done.err) == (2, True)
    done = command("export", strip_case(), "-o", tmp_path / "deck.inp", "--load", "pul")
    assert (done.status, "Did you mean 'pull'" in done.err) == (2, True)


@needs_calculix
@pytest.mark.slow
def test_a_crack_in_a_bar_against_the_energy_that_calculix_releases(strip_case, command, tmp_path):
    """The handbook's polynomial is 10 % low here."""

    def case(radius, **mesh):
        bar = {"kind": "bar", "diameter": "10 mm", "length": "50 mm"}
        return strip_case(
            **FIXED | {"mesh": mesh},
            body=bar | {"width": None, "thickness": None},
            crack={"kind": "surface", "depth": f"{radius} mm", "half_length": f"{radius} mm"},
        )

    def energy(radius):
        deck = tmp_path / "bar.inp"
        command("export", case(radius, order=2, refinement=2), "-o", deck)
        loads = deck.read_text().split("*CLOAD\n")[1].split("*")[0].splitlines()
        node, axis, force = np.loadtxt(loads, delimiter=",").T
        return 4 * force @ run_deck(deck)[node.astype(int) - 1, axis.astype(int) - 1] / 2

    solution = fc.run(case(4, order=3)).solution
    arc = 4 * solution.front.angle
    released = np.trapezoid(solution.loads["pull"].j / 1e3, arc)
    assert released == approx((energy(4.2) - energy(3.8)) / 0.4, rel=0.02)
