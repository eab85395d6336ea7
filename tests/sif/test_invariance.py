"""What K must not depend on, and what it must equal whatever the geometry."""

import math
from unittest.mock import Mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from random_cracks import trial

import femcrack as fc
from femcrack.errors import MeshingError
from femcrack.meshing.build import mesh_crack
from femcrack.model.accuracy import Accuracy
from femcrack.sif.solve import solve_crack
from femcrack.verification.check import ELASTIC
from femcrack.verification.plane import edge_crack
from femcrack.verification.solid import ellipse, exact_ellipse

PULL = {"pull": fc.Tension("1 MPa")}
COARSE = fc.MeshSettings()


def solved(body, crack, loads=PULL, material=ELASTIC, **accuracy):
    return solve_crack(fc.Model(body, crack, material, loads=loads), Accuracy(**accuracy))


def strip_k(unit, scale=1.0, **body):
    sizes = {key: f"{size * scale} {unit}" for key, size in {"width": 2, "length": 8}.items()}
    sent = fc.Sent(**sizes, thickness="1 mm", **body)
    return solved(sent, fc.ThroughCrack(f"{0.7 * scale} {unit}")).loads["pull"].k1[0]


def test_units_scale_and_plane_model_leave_k_alone():
    inches = strip_k("in")
    assert strip_k("mm", 25.4) == approx(inches, rel=2e-5)
    assert strip_k("in", 1000) == approx(inches * 1000**0.5, rel=2e-5)
    assert strip_k("in", 1e-3) == approx(inches * 1e-3**0.5, rel=2e-5)
    assert strip_k("in", model="plane_stress") == approx(inches, rel=1e-4)


def test_the_limits_of_a_shallow_and_a_deep_edge_crack():
    shallow = solve_crack(edge_crack(1e-4), Accuracy()).loads["tension"]
    assert shallow.k1[0] == approx(1.1215223e6 * math.sqrt(math.pi * 1e-5), rel=2e-4)
    # Wilson (1970): K = 3.975 M / b^1.5 for a ligament b that is all but severed.
    deep = solve_crack(edge_crack(0.95), Accuracy()).loads["bending"]
    assert deep.k1[0] == approx(3.975 * (1e6 * 0.1**2 / 6) / 0.005**1.5, rel=1e-3)


@settings(max_examples=4, deadline=None, derandomize=True)
@given(tilt=st.integers(-89, 89), nu=st.floats(0, 0.48), stress=st.sampled_from([-3, 1]))
def test_a_small_tilted_crack_has_the_exact_signed_modes(tilt, nu, stress):
    plate = fc.Plate(width="1 m", thickness="1 mm", length="1 m")
    material = fc.Material(youngs_modulus="70 GPa", poisson_ratio=nu)
    loads = {"pull": fc.Tension(f"{stress} MPa")}
    result = solved(plate, fc.CentreCrack("1 mm", tilt=f"{tilt} deg"), loads, material).loads[
        "pull"
    ]
    unit, angle = stress * 1e6 * math.sqrt(math.pi * 1e-3), math.radians(tilt)
    assert result.k1 / unit == approx(math.cos(angle) ** 2, abs=3e-4)
    assert result.k2 / unit == approx(math.sin(2 * angle) / 2, abs=3e-4)
    assert result.t_stress / (stress * 1e6) == approx(-math.cos(2 * angle), abs=3e-3)
    assert result.j == approx((1 - nu**2) * (result.k1**2 + result.k2**2) / 70e9, rel=2e-3)


@pytest.mark.parametrize(
    ("body", "crack"),
    [
        (fc.Sent(width="50 mm", thickness="5 mm", length="200 mm"), fc.ThroughCrack("20 mm")),
        (fc.Bar(diameter="50 mm", length="200 mm"), fc.RingCrack("9 mm")),
        (
            fc.Plate(width="50 mm", thickness="8 mm", length="70 mm"),
            fc.SurfaceCrack("3 mm", "4 mm"),
        ),
    ],
    ids=["plane", "axisymmetric", "3d"],
)
def test_pressure_on_the_faces_gives_the_k_of_a_remote_tension(body, crack):
    loads = PULL | {"faces": fc.Pressure("1 MPa", on=(), crack_faces=True)}
    solution = solved(body, crack, loads, mesh=COARSE)
    inside = ~solution.front.surface_zone
    pull, faces = solution.loads.values()
    assert faces.k1[inside] == approx(pull.k1[inside], rel=1e-3)
    assert faces.j[inside] == approx(pull.j[inside], rel=5e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("body", "crack", "load"),
    [
        (
            fc.Plate(width="30 mm", thickness="8 mm", length="50 mm"),
            fc.SurfaceCrack("3 mm", "5 mm"),
            fc.Bending("1 MPa"),
        ),
        (
            fc.Cylinder(outer_diameter="50 mm", thickness="8 mm", length="60 mm"),
            fc.SurfaceCrack("3 mm", "4 mm", side="inner", orientation="circumferential"),
            fc.Pressure("1 MPa"),
        ),
        (
            fc.CompactTension(width="50 mm", thickness="25 mm", model="3d"),
            fc.ThroughCrack("25 mm"),
            fc.Force("1 kN"),
        ),
    ],
    ids=["plate", "cylinder", "ct"],
)
def test_the_symmetric_part_gives_the_k_of_the_whole(body, crack, load):
    part, whole = (
        solved(body, crack, {"it": load}, mesh=COARSE, symmetry=used) for used in (True, False)
    )
    assert part.unknowns < 0.4 * whole.unknowns
    inside, (part, whole) = ~part.front.surface_zone, (part.loads["it"], whole.loads["it"])
    allowed = (part.error_estimate + whole.error_estimate) * part.k1.max()
    assert allowed < 0.02 * part.k1.max()
    assert part.k1[inside] == approx(whole.k1[inside], abs=allowed)
    assert abs(np.array([whole.k2, whole.k3])[:, inside]).max() < allowed


@pytest.mark.slow
def test_a_straight_front_without_poisson_contraction_has_the_plane_k():
    sent = fc.Sent(width="100 mm", thickness="30 mm", length="400 mm", model="3d")
    cork = fc.Material(youngs_modulus="1 GPa", poisson_ratio=0)
    result = solved(sent, fc.ThroughCrack("50 mm"), material=cork).loads["pull"]
    assert result.k1 == approx(2.82458e6 * math.sqrt(math.pi * 0.05), rel=result.error_estimate)


@pytest.mark.slow
def test_a_tolerance_out_of_reach_is_reported_with_what_was_reached():
    solution = solve_crack(ellipse(1), Accuracy(tolerance=1e-4, max_unknowns=25_000))
    assert [notice.code for notice in solution.notices] == ["tolerance_not_met"]
    result, exact = (
        solution.loads["tension"],
        exact_ellipse(1, 0.0) * 1e6 * math.sqrt(math.pi / 1e3),
    )
    assert result.k1 == approx(exact, rel=result.error_estimate)


def test_a_model_too_large_for_memory_is_refused_before_assembly(monkeypatch):
    from femcrack.fem import elasticity

    memory = elasticity.psutil.virtual_memory()._replace(available=1e6)
    monkeypatch.setattr(elasticity.psutil, "virtual_memory", lambda: memory)
    monkeypatch.setattr(elasticity, "assembler", None)
    with pytest.raises(fc.AnalysisError, match="GB that is free"):
        solve_crack(edge_crack(0.5), Accuracy())


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 5])
def test_a_sample_of_the_random_cracks(seed):
    _, estimate, error = trial(seed, compare=seed == 3)
    assert estimate <= 0.005
    assert not error > estimate


def test_the_stress_on_the_axis_of_a_bar_is_the_applied_one():
    bar = fc.Bar(diameter="30 mm", length="180 mm")
    fields = solve_crack(
        fc.Model(bar, fc.RingCrack("2 mm"), ELASTIC, loads=PULL), Accuracy(), fields=True
    ).fields
    far = abs(fields.points[:, 1]) > 0.05
    assert abs(fields.stress["pull"][far] - [0, 1e6, 0, 0, 0, 0]).max() < 1e3


def test_k_is_kept_where_a_finer_mesh_cannot_be_made(monkeypatch):
    def first_alone(model, *settings):
        monkeypatch.setattr("femcrack.sif.solve.mesh_crack", Mock(side_effect=MeshingError("no")))
        return mesh_crack(model, *settings)

    monkeypatch.setattr("femcrack.sif.solve.mesh_crack", first_alone)
    sent = fc.Sent(width="100 mm", thickness="30 mm", length="400 mm")
    solution = solved(sent, fc.ThroughCrack("50 mm"), tolerance=1e-5)
    result, (notice,) = solution.loads["pull"], solution.notices
    assert "a finer mesh could not be made: no" in notice.message
    assert result.k1 == approx(2.82458e6 * math.sqrt(math.pi * 0.05), rel=result.error_estimate)
