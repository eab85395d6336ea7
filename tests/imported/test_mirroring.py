"""Half and quarter models, made whole. The plate with a hole is Kirsch's (1898)."""

import numpy as np
import pytest
from imported.solved_blocks import (
    STEEL,
    block,
    imported,
    joined,
    mm,
    penny,
    pulled,
    stress_at,
    vtu,
)

import femcrack as fc
from femcrack.imported import cells as kinds


def kirsch(points):
    """A hole of radius 5, in a plate that is pulled along x by 100."""
    place = points[:, 0] + 1j * points[:, 1]
    near, twice = 25 / abs(place) ** 2, 2 * np.angle(place)
    far = 1.5 * near**2 - near
    xx = 1 - 1.5 * near * np.cos(twice) + far * np.cos(2 * twice)
    yy = -0.5 * near * np.cos(twice) - far * np.cos(2 * twice)
    xy = -0.5 * near * np.sin(twice) + far * np.sin(2 * twice)
    return 100 * np.column_stack([xx, yy, 0 * xx, xy, 0 * xx, 0 * xx])


@pytest.fixture
def quarter(tmp_path):
    points, cells = block(sides=(1, 1, 1), counts=(10, 8, 2))
    u, v, w = (points + 0.5).T
    place = 5 * 8**u * np.exp(0.5j * np.pi * v)
    return vtu(
        tmp_path / "job.vtu", (np.column_stack([place.real, place.imag, 6 * w]), cells), kirsch
    )


def test_each_image_has_the_stress_of_the_whole_plate(quarter):
    places = np.array([[x * 5, y * 4, z * 2] for x in (1, -1) for y in (1, -1) for z in (1, -1)])
    load = imported(quarter, mirror=["y", "z", "x"])
    assert stress_at(load, places)[0] == pytest.approx(kirsch(places), abs=0.5)
    assert load.stress_field().mesh.piece_count == 1


@pytest.mark.parametrize("kind", [kinds.TET10, kinds.WEDGE6, kinds.BRICK20], ids=lambda k: k.family)
def test_a_piece_keeps_its_number_and_is_joined_to_its_image(kind, tmp_path):
    (points, cells), shifts = block(kind, (2, 2, 2), (1, 1, 1)), ([-9, 0, 0], [-1, 0, 0])
    mesh = joined((1.1 * points + shifts[0], cells), (points + shifts[1], cells))
    path = vtu(tmp_path / "job.vtu", mesh, pulled)
    for solid, volume in ((1, 2.2**3), (2, 16)):
        found = fc.MeshPart(path, unit="m", solid=solid, mirror="x").contents.solid
        assert (len(found.faces), found.volume) == (6, pytest.approx(volume))


def test_a_plane_that_is_not_one_of_symmetry_is_refused(tmp_path):
    points, cells = block()
    for shift in (0, 12):
        path = vtu(tmp_path / f"{shift}.vtu", (points + shift, cells), pulled)
        with pytest.raises(fc.InputError, match="does not end in a flat face at y = 0"):
            imported(path, mirror="y")
    sheared = pulled(points) + np.array([0, 0, 0, 0, 60, 0])
    path = vtu(tmp_path / "job.vtu", (points + 10, cells), sheared)
    assert stress_at(imported(path, mirror="x"), [[-3, 3, 3]])[0, 0] == pytest.approx(sheared[0])
    with pytest.raises(fc.InputError, match="shear stress on y = 0"):
        imported(path, mirror="y")
    loads = {"a": imported(path, mirror="x")}
    with pytest.raises(fc.InputError, match="mirror is not the body's"):
        fc.Model(fc.MeshPart(path, unit="mm"), penny(at=(9, 9, 9)), STEEL, loads=loads)


def test_a_neutral_plane_in_bending_is_refused(tmp_path):
    points, cells = block()
    path = vtu(tmp_path / "job.vtu", (points + 10, cells), lambda x: pulled(x) * x[:, :1])
    with pytest.raises(fc.InputError, match="neutral plane, on x = 0"):
        imported(path, mirror="x")


def test_nodes_a_hair_off_the_plane_leave_no_slit(tmp_path):
    points, cells = block(kinds.BRICK8, counts=(4, 4, 4))
    noise = np.random.default_rng(0).uniform(-5e-4, 5e-4, len(points))
    points[:, 0] += np.where(points[:, 0] == -10, noise, 0) + 10
    body = fc.MeshPart(vtu(tmp_path / "job.vtu", (points, cells), pulled), unit="m", mirror="x")
    assert (len(body.contents.solid.faces), body.contents.solid.volume) == (6, pytest.approx(16e3))


@pytest.mark.slow
def test_the_hot_spot_of_a_quarter_model_is_on_its_plane_of_symmetry(quarter):
    body, loads = fc.MeshPart(quarter, unit="mm", mirror=["x", "y"]), {"a": imported(quarter)}
    model = fc.Model(body, fc.SurfaceCrack(*mm(1, 1), at="hot_spot"), STEEL, loads=loads)
    spot = fc.uncracked_stress(model).uncracked.hot_spot
    assert abs(spot.position[:2]) == pytest.approx([0, 0.005], abs=3e-4)
    assert spot.stress == pytest.approx(300e6, rel=0.015)
