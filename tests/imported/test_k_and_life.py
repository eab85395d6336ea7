"""K and life under an imported stress, against exact solutions and CalculiX."""

import shutil

import numpy as np
import pytest
import solved_models
import tomli_w
from imported.solved_blocks import (
    STEEL,
    UNITS,
    block,
    cad_block,
    frd,
    imported,
    mm,
    penny,
    pulled,
    vtu,
)

import femcrack as fc
from femcrack.imported import cells as kinds

pytestmark = pytest.mark.slow
PENNY = 2e6 * np.sqrt(1e-3 / np.pi)
"""K of a penny of 1 mm under 1 MPa (Sneddon, 1946)."""
ROUGH = fc.MeshSettings(order=2)


def test_all_modes_of_a_penny_with_loads_beside_it(tmp_path):
    """Kassir and Sih (1975) for shear; Tada's handbook, 24.4, for the linear part."""
    mesh = block(kinds.TET10, (40, 40, 40))
    stress = np.array([30, -20, 100, 10, 0, 40]) + np.outer(mesh[0][:, 0], [0, 0, 30, 0, 0, 0])
    path = vtu(tmp_path / "job.vtu", mesh, stress)
    ends = {"ends": [fc.Face(near=mm(0, 0, z)) for z in (-20, 20)]}
    loads = {
        "a": imported(path),
        "b": imported(path, factor=-0.5),
        "own": fc.Tension("10 MPa", on="ends"),
    }
    body = fc.MeshPart(path, unit="mm", faces=ends)
    result = fc.stress_intensity(fc.Model(body, penny(), STEEL, loads=loads))
    a, (x, y, _) = result.sif["a"], 1e3 * result.solution.front.position.T
    close = {"abs": 0.004 * 120 * PENNY}
    assert a.k1 == pytest.approx(PENNY * (100 + 2 / 3 * 30 * x), **close)
    assert a.k2 == pytest.approx(PENNY * 40 * 2 / 1.7 * x, **close)
    assert abs(a.k3) == pytest.approx(PENNY * 40 * 2 * 0.7 / 1.7 * abs(y), **close)
    assert result.sif["b"].k1 == pytest.approx(-a.k1 / 2, rel=1e-5)
    assert result.sif["own"].k1 == pytest.approx(10 * PENNY, rel=0.004)
    fields = result.solution.fields
    far = np.linalg.norm(fields.points, axis=1) > 0.015
    assert fields.stress["a"][far, 5] == pytest.approx(40e6, rel=0.01)


def test_the_error_from_a_cut_is_in_the_estimate(tmp_path):
    """The body is a slab cut from a long bar, so near the crack that K is too high."""
    path = vtu(tmp_path / "job.vtu", block(sides=(12, 12, 60), counts=(2, 2, 6)), pulled)
    loads = {"a": imported(path)}
    short = cad_block(tmp_path / "short.geo", (12, 12, 34), (0, 0, -13))
    cut, whole = (
        fc.stress_intensity(
            fc.Model(body, penny(2, (0, 0, 1)), STEEL, loads=loads), mesh=fc.MeshSettings()
        )
        for body in (short, fc.MeshPart(path, unit="mm"))
    )
    error = cut.sif["a"].k1.mean() / whole.sif["a"].k1.mean() - 1
    assert 0.01 < error < cut.sif["a"].error_estimate < 4 * error
    assert "region_too_small" in {each.code for each in cut.notices}


def test_steps_make_a_cycle_from_the_case_file_to_the_report(tmp_path, command, result_json):
    """A penny grows by Paris's law in closed form. The small loop is a cycle too."""
    mesh = block(kinds.BRICK8, (40, 40, 40))
    steps = [(n, float(n), pulled(mesh[0], s)) for n, s in enumerate([20, 120, 50, 110], 1)]
    frd(tmp_path / "job.frd", mesh, steps)
    crack = {"kind": "embedded", "at": ["0 mm"] * 3, "normal": "z", "depth_direction": "x"}
    case = {
        "material": {"youngs_modulus": "210 GPa", "poisson_ratio": 0.3},
        "body": {"kind": "mesh", "file": "job.frd", "unit": "mm"},
        "crack": crack | {"depth": "1 mm", "half_length": "1 mm"},
        "loads": {"duty": {"kind": "imported", "file": "job.frd", "step": "all", **UNITS}},
        "mesh": {"order": 2},
        "growth": {"law": "paris", "C": 1e-11, "n": 3, "rate_unit": "m", "k_unit": "MPa*m**0.5"},
        "service": {"load": "duty", "final_depth": "1.15 mm"},
    }
    (path := tmp_path / "case.toml").write_text(tomli_w.dumps(case))
    listed = command("check", path).out
    assert "step 4 (time 4)" in listed
    assert "maximum principal stress  120 MPa" in listed
    done = command("run", path, "-o", tmp_path / "out", "-j", 1)
    assert done.status == 0, done.err
    result = result_json(tmp_path / "out")
    rate = 1e-11 * (100**3 + 60**3) * (2 / np.sqrt(np.pi)) ** 3
    exact = 2 * (1e-3**-0.5 - 1.15e-3**-0.5) / rate
    assert result["life"]["repeats"] == pytest.approx(exact, rel=0.03)
    assert result["sif"]["duty"]["history"]["instant"] == [1, 2, 3, 4]
    assert {each["code"] for each in result["warnings"]} >= {"imported_stress_linear"}
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert "The surface of job.frd" in page
    assert "figure_failed" not in page
    assert fc.load(tmp_path / "out").imported["duty"].instants[1] == (2, 2.0)
    assert (
        "0 new"
        in command("run", tmp_path / "out" / "case.toml", "-o", tmp_path / "b", "--no-report").out
    )
    frd(tmp_path / "job.frd", mesh, [(n, time, 2 * stress) for n, time, stress in steps])
    doubled = fc.stress_intensity(fc.read_case(path).model, mesh=ROUGH)
    assert doubled.sif["duty"].k1 == pytest.approx(240 * PENNY, rel=0.015)


def test_the_hot_spot_is_at_a_peak_that_no_notch_causes(tmp_path):
    """A narrow peak on a flat face, as beside a contact. The pulled ends are passed over."""
    mesh = block(kinds.BRICK8, (10, 30, 80), (5, 15, 40))
    peak = np.exp(-((mesh[0] - [5, 3, 12]) ** 2).sum(axis=1) / 8)
    at_grip = 2 * np.exp(-((mesh[0] - [5, -5, 40]) ** 2).sum(axis=1) / 2)
    path = vtu(tmp_path / "job.vtu", mesh, pulled(mesh[0]) * (1 + peak + at_grip)[:, None])
    crack = fc.SurfaceCrack(*mm(0.5, 0.5), at="hot_spot")
    model = fc.Model(fc.MeshPart(path, unit="mm"), crack, STEEL, loads={"a": imported(path)})
    spot = fc.uncracked_stress(model).uncracked.hot_spot
    assert spot.position == pytest.approx([0.005, 0.003, 0.012], abs=5e-4)
    assert (spot.stress, abs(spot.normal[2])) == pytest.approx((200e6, 1), rel=0.04)
    assert spot.error_estimate is None


def test_the_hot_spot_of_a_cycle_is_in_tension_though_compression_has_more_range(tmp_path):
    mesh = block(kinds.BRICK8, (20, 20, 80), (4, 2, 4))
    bent = pulled(mesh[0], 1.0) * (15 * mesh[0][:, :1] - 50)
    path = frd(tmp_path / "job.frd", mesh, [(1, 1.0, 0.1 * bent), (2, 2.0, bent)])
    crack = fc.SurfaceCrack(*mm(1, 1), at="hot_spot")
    loads = {"a": imported(path, step=[1, 2])}
    model = fc.Model(fc.MeshPart(path, unit="mm"), crack, STEEL, loads=loads)
    law = fc.Paris(C=1e-11, n=3, rate_unit="m", k_unit="MPa*m**0.5")
    service = fc.ConstantAmplitude(load="a", final_depth="1.05 mm")
    spot = fc.life(model, law, service, mesh=ROUGH).uncracked.hot_spot
    assert spot.position[0] == pytest.approx(0.01, abs=1e-3)
    assert spot.greatest == pytest.approx(100e6, rel=0.1)


@pytest.mark.skipif(not shutil.which("ccx"), reason="no CalculiX")
def test_a_turned_plate_from_calculix_in_metres_has_the_k_of_a_whole_solve(tmp_path):
    specimen, placing = solved_models.PLATE, solved_models.Placing.at_random(3, "m")
    results = solved_models.solve(specimen, placing, tmp_path, bricks=False, coarsening=1.5)
    cad = solved_models.write_cad(specimen, placing, tmp_path / "plate.step")
    own = solved_models.own_model(specimen, placing, cad)
    from_mesh = solved_models.imported_model(specimen, placing, results)
    found, whole = (fc.stress_intensity(each, mesh=fc.MeshSettings()) for each in (from_mesh, own))
    assert solved_models.gap(found, whole).max() < 0.01
    assert abs(whole.sif["service"].k3).max() > 0.2 * whole.sif["service"].k1.max()
