"""A field that cannot be the body's is refused, and a doubtful one is warned of."""

import numpy as np
import pytest
from imported.solved_blocks import (
    ORDER,
    STEEL,
    bent_and_twisted,
    block,
    cad_block,
    frd,
    grid_of,
    imported,
    mm,
    penny,
    pulled,
    vtu,
)
from scipy.spatial.transform import Rotation

import femcrack as fc
from femcrack.fem.stress import VOIGT, as_tensor
from femcrack.imported import cells as kinds
from femcrack.stress.imported.examining import examined

pytestmark = pytest.mark.slow


def tube():
    points, cells = block(sides=(4, 2 * np.pi, 60), counts=(1, 12, 3))
    radius, angle = 8 + points[:, 0], points[:, 1]
    places = np.column_stack([radius * np.cos(angle), radius * np.sin(angle), points[:, 2]])
    places, merged = np.unique(places.round(9) + 0.0, axis=0, return_inverse=True)
    return places, merged.ravel()[cells]


def in_tube(path, **keys):
    crack = fc.SurfaceCrack(*mm(1, 1), at=mm(10, 0, 0), normal="z")
    loads = {"a": imported(path, **keys)}
    return examined(fc.Model(fc.MeshPart(path, unit="mm"), crack, STEEL, loads=loads))["a"]


def in_block(tmp_path, mesh, stress, crack=None, sides=(20, 20, 20), **keys):
    loads = {"a": imported(vtu(tmp_path / "job.vtu", mesh, stress), **keys)}
    return fc.Model(cad_block(tmp_path / "b.geo", sides), crack or penny(), STEEL, loads=loads)


def codes(stress):
    return {each.code for each in stress.notices}


def test_the_right_order_passes_and_each_wrong_one_is_named(tmp_path):
    path = vtu(tmp_path / "job.vtu", tube(), bent_and_twisted)
    assert in_tube(path).free_share > 0.8
    for wrong in ([0, 1, 2, 3, 5, 4], [0, 1, 2, 4, 5, 3], [0, 3, 5, 1, 4, 2]):
        with pytest.raises(fc.InputError, match='"xx", "yy", "zz", "xy", "yz", "xz"'):
            in_tube(path, components=[ORDER[each] for each in wrong])
    swapped = in_tube(path, components=[*ORDER[:4], "xz", "yz"], check_traction=False)
    assert swapped.free_share < 0.5


@pytest.mark.parametrize("degrees", [12, 90])
def test_a_stress_in_a_turned_frame_is_refused(degrees, tmp_path):
    turn = Rotation.from_euler("x", degrees, degrees=True).as_matrix()
    path = vtu(
        tmp_path / "a.vtu", tube(), lambda x: (turn @ as_tensor(pulled(x)) @ turn.T)[:, *VOIGT]
    )
    with pytest.raises(fc.InputError, match="a frame turned by"):
        in_tube(path)


def test_a_stress_in_a_cylindrical_frame_is_refused(tmp_path):
    def twisted(x):
        return np.outer(np.hypot(x[:, 0], x[:, 1]), [0, 0, 0, 0, 5, 0])

    with pytest.raises(fc.InputError, match="cylindrical frame about z"):
        in_tube(vtu(tmp_path / "job.vtu", tube(), twisted))


@pytest.mark.parametrize("is_slanted", [False, True])
@pytest.mark.parametrize("degrees", [15, 90])
def test_a_cylindrical_frame_is_refused_on_a_sector_whose_faces_are_loaded(
    degrees, is_slanted, tmp_path
):
    """Lamé's ring under a pressure in its bore."""
    points, cells = block(sides=(1, 1, 1), counts=(6, 4, 4))
    u, v, w = (points + 0.5).T
    r, angle, zero = 20 + 20 * u, np.radians(degrees * v), 0 * u
    cos, sin, radial, hoop = np.cos(angle), np.sin(angle), 30 - 48e3 / r**2, 30 + 48e3 / r**2
    turn = Rotation.from_rotvec(np.multiply([0.7, -0.4, 0.2], is_slanted)).as_matrix()
    points = np.column_stack([r * cos, r * sin, 20 * w]) @ turn.T + 70 * is_slanted

    def examine(name, xx, yy, xy, turn):
        stress = turn @ as_tensor(np.column_stack([xx, yy, zero, xy, zero, zero])) @ turn.T
        path = vtu(tmp_path / name, (points, cells), stress[:, *VOIGT])
        crack, loads = penny(at=points.mean(axis=0)), {"a": imported(path)}
        return examined(fc.Model(fc.MeshPart(path, unit="mm"), crack, STEEL, loads=loads))["a"]

    xx, yy = radial * cos**2 + hoop * sin**2, radial * sin**2 + hoop * cos**2
    right = examine("global.vtu", xx, yy, (radial - hoop) * cos * sin, turn)
    assert right.principal == pytest.approx(150e6)
    axis = r"\[-?0.29, -?0.66, -?0.69\]" if is_slanted else "z"
    # A narrow sector's frames are all but one.
    words = "a frame turned by" if is_slanted and degrees < 20 else f"frame about {axis}"
    with pytest.raises(fc.InputError, match=words):
        examine("cylindrical.vtu", radial, hoop, zero, np.eye(3))


def test_a_short_bush_that_is_pulled_along_y_is_not_taken_for_a_ring_under_hoop_stress(tmp_path):
    points, cells = block(sides=(10, 2 * np.pi, 20), counts=(3, 48, 3))
    radius, angle = 15 + points[:, 0], points[:, 1]
    places = np.column_stack([radius * np.sin(angle), points[:, 2], radius * np.cos(angle)])
    places, merged = np.unique(places.round(9) + 0.0, axis=0, return_inverse=True)
    stress = np.roll(pulled(places), -1, axis=1)
    path = vtu(tmp_path / "job.vtu", (places, merged.ravel()[cells]), stress)
    loads = {"a": imported(path)}
    model = fc.Model(fc.MeshPart(path, unit="mm"), penny(at=(15, 0, 0)), STEEL, loads=loads)
    assert examined(model)["a"].principal == pytest.approx(100e6)


def test_a_stress_on_every_face_is_taken_with_a_warning(tmp_path):
    model = in_block(tmp_path, block(), lambda x: pulled(x) + np.array([110, 220, 230, 12, 23, 13]))
    assert codes(examined(model)["a"]) == {"imported_faces_loaded"}


@pytest.mark.parametrize(
    ("scale", "shift", "words"),
    [
        (1000, 0, "does not fit the body"),
        (25.4, 0, "does not fit the body"),
        (1 / 25.4, 0, "does not fit the body"),
        (1, 100, "does not fit the body"),
        (1, 1.5, r"lies \(0, 0, 1.5\) mm from it"),
    ],
)
def test_a_misplaced_or_wrongly_scaled_mesh_is_refused(scale, shift, words, tmp_path):
    points, cells = block(counts=(4, 4, 4))
    with pytest.raises(fc.InputError, match=words):
        examined(in_block(tmp_path, (scale * points + [0, 0, shift], cells), pulled))


def test_a_shape_that_differs_is_warned_of_far_from_the_crack_and_refused_at_it(tmp_path):
    points, cells = block(kinds.BRICK8, counts=(5, 5, 5))
    centres = points[cells].mean(axis=1)
    notched = points, cells[~((centres[:, 0] > 6) & (abs(centres[:, 2]) < 2))]

    def at(x):
        return in_block(
            tmp_path, notched, pulled, fc.SurfaceCrack(*mm(1, 1), at=mm(x, 0, 0), normal="z")
        )

    assert "imported_shape_differs" in codes(examined(at(-10))["a"])
    with pytest.raises(fc.InputError, match="differ in shape at the crack"):
        examined(at(10))


def test_a_stress_unit_that_cannot_be_right(tmp_path):
    with pytest.raises(fc.InputError, match=r"stress_unit: .* no solid bears"):
        examined(in_block(tmp_path, block(), lambda x: pulled(x, 1e8)))
    assert "imported_stress_tiny" in codes(
        examined(in_block(tmp_path, block(), pulled, stress_unit="Pa"))["a"]
    )


@pytest.mark.parametrize(
    ("slope", "count", "warns"), [(9, 4, True), (0.5, 4, False), (9, 25, False)]
)
def test_a_crack_smaller_than_the_cells_in_a_steep_field_is_warned_of(
    slope, count, warns, tmp_path
):
    crack = fc.SurfaceCrack(*mm(1, 1), at=mm(10, 0, 1), normal="z")
    mesh = block(kinds.BRICK8, counts=(count, 1, 1))
    stress = pulled(mesh[0]) * (1 + slope * mesh[0][:, :1] / 100)
    found = examined(in_block(tmp_path, mesh, stress, crack))["a"]
    assert found.site.cell_size == pytest.approx(0.02 / count)
    assert found.site.change == pytest.approx(slope * 20 / count / (100 + 10 * slope), rel=1e-4)
    assert ("imported_mesh_coarse" in codes(found)) == warns


@pytest.mark.parametrize(("kind", "warns"), [(kinds.TET4, True), (kinds.TET10, False)])
def test_linear_tetrahedra_are_warned_of(kind, warns, tmp_path):
    found = examined(in_block(tmp_path, block(kind), pulled))["a"]
    assert ("imported_linear_tets" in codes(found)) == warns


@pytest.mark.parametrize(("levels", "warns"), [((25, 50, 100), True), ((50, 100, 1), False)])
def test_a_ramp_taken_for_a_cycle_is_warned_of(levels, warns, tmp_path):
    mesh = block(kinds.BRICK8)
    steps = [(1, time, pulled(mesh[0], level)) for time, level in enumerate(levels, start=1)]
    loads = {"a": imported(frd(tmp_path / "job.frd", mesh, steps), step="all")}
    found = examined(fc.Model(cad_block(tmp_path / "b.geo"), penny(), STEEL, loads=loads))["a"]
    assert ("cycle_without_start" in codes(found)) == warns


def test_nan_a_cavity_and_a_beam_at_the_crack_are_each_named(tmp_path):
    points, cells = block(kinds.BRICK8, counts=(5, 5, 5))
    middle = np.linalg.norm(points[cells].mean(axis=1), axis=1) < 1
    holed = pulled(points)
    holed[cells[middle][0, 0]] = np.nan
    with pytest.raises(fc.InputError, match=r"NaN, or missing, at node \d+"):
        fc.stress_intensity(in_block(tmp_path, (points, cells), holed))
    with pytest.raises(fc.InputError, match="the crack leaves the solid cells"):
        fc.stress_intensity(
            in_block(tmp_path, (points, cells[~middle]), pulled, check_traction=False)
        )
    ends = np.vstack([points, [0, 0, 50]])
    beam = type(grid_of(points, cells))(
        {12: cells, 3: np.array([[cells[middle][0, 0], len(points)]])}, ends
    )
    beam.point_data["S"] = pulled(ends)
    beam.save(path := tmp_path / "beam.vtu")
    model = fc.Model(fc.MeshPart(path, unit="mm"), penny(), STEEL, loads={"a": imported(path)})
    with pytest.raises(fc.InputError, match="shells or beams at the crack"):
        fc.stress_intensity(model)


def test_the_body_and_the_load_must_agree(tmp_path):
    path = vtu(tmp_path / "job.vtu", block(), pulled)
    with pytest.raises(fc.InputError, match=r"body.unit is 'm'"):
        fc.Model(fc.MeshPart(path, unit="m"), penny(), STEEL, loads={"a": imported(path)})
    strip = fc.Sent(width="50 mm", length="200 mm", thickness="5 mm")
    with pytest.raises(fc.InputError, match="needs a 3D body"):
        fc.Model(strip, fc.ThroughCrack("5 mm"), STEEL, loads={"a": imported(path)})
