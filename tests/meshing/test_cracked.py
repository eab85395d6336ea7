import subprocess
import sys

import numpy as np
import pytest
from pytest import approx
from random_cracks import random_model

import femcrack as fc
from femcrack.fem.space import Space
from femcrack.geometry import session
from femcrack.meshing.build import mesh_crack
from femcrack.meshing.mesh import CRACK
from femcrack.meshing.quality import least_jacobians, untangle
from femcrack.meshing.retries import with_retries
from femcrack.meshing.sizing import Density
from femcrack.verification.check import ELASTIC
from femcrack.verification.plane import edge_crack

PULL = {"pull": fc.Tension("1 MPa")}


def measure_of(batches):
    return sum(points.weight.sum() for points in batches)


@pytest.mark.parametrize("share", [0.01, 0.5, 0.95])
def test_a_tip_has_a_rosette_of_quarter_points(share):
    mesh = mesh_crack(edge_crack(share), 0).mesh
    tip = np.array([0.1 * share, 0])
    assert mesh.points[: mesh.front_vertices] == approx(tip[None])
    spokes = np.flatnonzero(mesh.edges[:, 0] == 0)
    assert len(spokes) >= 13
    ends = mesh.points[mesh.edges[spokes, 1]]
    assert mesh.points[mesh.vertex_count + spokes] - tip == approx((ends - tip) / 4, abs=1e-12)
    space = Space(mesh, 2)
    assert measure_of(space.in_cells(3)) == approx(0.1 * 0.4)
    assert measure_of(space.on_facets(mesh.on(CRACK), 3)) == approx(2 * 0.1 * share)


@pytest.mark.parametrize(("symmetry", "part"), [(True, 0.25), (False, 1)])
def test_a_surface_crack_has_its_area_and_sound_cells(symmetry, part):
    plate = fc.Plate(width="40 mm", thickness="10 mm", length="60 mm")
    model = fc.Model(plate, fc.SurfaceCrack("3 mm", "5 mm"), ELASTIC, loads=PULL)
    mesh = mesh_crack(model, 0, symmetry).mesh
    space = Space(mesh, 2)
    assert measure_of(space.in_cells(3)) == approx(part * 24e-6)
    assert measure_of(space.on_facets(mesh.on(CRACK), 3)) == approx(part * np.pi * 15e-6, rel=1e-4)
    for points in space.in_cells(5):
        assert np.all(np.linalg.det(points.to_physical).T * mesh.signed_volumes()[points.cells] > 0)


def test_a_cell_that_is_inside_out_is_mended():
    mesh = mesh_crack(edge_crack(0.5), 0).mesh
    points, cell = mesh.points.copy(), mesh.cells[-1]
    points[mesh.vertex_count :] = points[mesh.edges].mean(axis=1)
    points[cell[3]] = points[cell[2]]
    assert least_jacobians(mesh.moved(points))[-1] < 0
    assert least_jacobians(untangle(mesh.moved(points)))[-1] > 0


def test_a_failed_mesh_is_tried_again_with_other_settings():
    factors = []

    def attempt(density, mends):
        factors.append(density.factor)
        raise session.MeshingFailed("no luck")

    with pytest.raises(fc.AnalysisError, match="no luck"):
        with_retries(attempt, Density(3, 0), fc.Bar(diameter="10 mm", length="50 mm"))
    assert len(set(factors)) == len(factors) > 2


@pytest.mark.slow
def test_a_crash_or_a_hang_is_an_error_and_gmsh_recovers(monkeypatch, tmp_path):
    (tmp_path / "bad_jobs.py").write_text(
        "import os, time\ndef crash(gmsh): os.abort()\ndef hang(gmsh): time.sleep(60)\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    import bad_jobs

    session.stop()
    with pytest.raises(fc.AnalysisError, match="Gmsh crashed"):
        session.in_gmsh(bad_jobs.crash)
    with monkeypatch.context() as patch:
        patch.setattr(session, "TIME_LIMIT", 0.5)
        with pytest.raises(fc.AnalysisError, match="did not finish"):
            session.in_gmsh(bad_jobs.hang)
    assert mesh_crack(edge_crack(0.5), 0).mesh.front_vertices == 1


@pytest.mark.parametrize("seed", [75, 186])
def test_mending_inverted_cells_leaves_a_bore_round(seed):
    model = random_model(seed)
    mesh = mesh_crack(model, 0).mesh
    bore = mesh.points[mesh.facet_nodes(mesh.on("inner"))]
    radii = np.hypot(bore[..., 0], bore[..., 2])
    assert abs(radii - model.body.inner_radius).max() < 1e-3 * model.body.thickness


def test_the_mesher_of_a_catalogue_body_starts_without_scipy():
    code = "import sys, femcrack.meshing.build; print('scipy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
