"""The pictures' geometry, against the exact shape of a plate with a semi-elliptical crack."""

from dataclasses import replace

import numpy as np
import pytest

import femcrack as fc
from femcrack.fem.stress import VOIGT
from femcrack.report.scenes import renderer
from femcrack.report.scenes.choice import VIEWS, Choice, fields_offered, solved_sizes
from femcrack.report.scenes.patch import Plane, block, creases
from femcrack.report.scenes.plain_drawing import draw_plainly
from femcrack.report.scenes.scales import field_scale, k_scale
from femcrack.report.scenes.solid import DrawnSolid
from femcrack.report.scenes.views import scene_of
from femcrack.results.summary import front_points

pytestmark = pytest.mark.slow
CRACK_AREA = np.pi * 3 * 5 / 2


def area(triangles):
    sides = triangles[:, 1:] - triangles[:, :1]
    return np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1).sum() / 2


@pytest.fixture
def solid(plate_k):
    assert len(plate_k.solution.fields.mirrors) == 2
    return DrawnSolid.of(plate_k.solution.fields)


def test_the_reflected_skin_is_the_whole_plate_and_both_faces(solid):
    skin = block(solid)
    assert area(skin[~skin.on_crack].points) == pytest.approx(2 * (60 * 80 + 600 + 800))
    assert area(skin[skin.on_crack].points) == pytest.approx(2 * CRACK_AREA, rel=2e-3)


def test_vectors_and_tensors_are_reflected(plate_k, solid):
    def dyad(points):
        return points[:, VOIGT[0]] * points[:, VOIGT[1]]

    part = plate_k.solution.fields.points * 1000
    assert solid.spread(part) == pytest.approx(solid.points)
    assert solid.spread(dyad(part)) == pytest.approx(dyad(solid.points))


def test_a_cut_on_the_cracks_plane_shows_one_face_and_the_ligament(solid):
    half = block(solid, [Plane(np.zeros(3), np.array([0, 1.0, 0]), 1e-6)])
    cut = half[(abs(half.points[..., 1]) < 1e-6).all(axis=1)]
    assert area(cut.points) == pytest.approx(600)
    assert area(cut[cut.on_crack].points) == pytest.approx(CRACK_AREA, rel=2e-3)


@pytest.mark.parametrize("seed", range(3))
def test_a_slanting_cut_has_its_exact_area_and_field(solid, seed):
    slope = np.random.default_rng(seed).uniform(-0.4, 0.4, 2)
    normal = np.array([slope[0], 1, slope[1]]) / np.sqrt(1 + slope @ slope)
    plane = Plane(np.array([0, 0, 2.0]), normal, 1e-7)
    patch = block(solid, [plane])
    cut = patch[(plane.height(patch.points) == 0).all(axis=1)]
    assert area(cut.points) == pytest.approx(600 / normal[1], rel=1e-5)
    assert cut.sample(solid.points @ (1, 2, 3)) == pytest.approx(cut.points @ (1, 2, 3))


def test_the_creases_are_the_plates_twelve_edges(solid):
    skin = block(solid)
    edges = creases(skin[~skin.on_crack].points)
    assert np.linalg.norm(edges[:, 1] - edges[:, 0], axis=1).sum() == pytest.approx(4 * 150)


def test_the_singularity_does_not_take_the_colour_scale(plate_k, strip_life):
    for result, applied in ((plate_k, 100), (strip_life, 50)):
        scale = scene_of(result, Choice("pull", "crack")).scales[0]
        assert 1.5 * applied < scale.levels[-1] < 4.5 * applied
        assert scale.exceeded == (False, True)


def test_the_drawn_opening_is_the_stated_multiple_of_the_true_one(strip_life):
    scene = scene_of(strip_life, Choice("pull", "crack"))
    magnification = float(scene.about.rpartition("× ")[2].rstrip(".").replace(",", ""))
    # Tada's mouth opening of an edge crack in tension, in mm.
    ratio = 0.2
    shape = (1.46 + 3.42 * (1 - np.cos(np.pi * ratio / 2))) / np.cos(np.pi * ratio / 2) ** 2
    opening = 4 * 50 * 10 * shape * (1 - 0.3**2) / 200e3
    assert np.ptp(scene.shapes[-1].points[..., 1]) == pytest.approx(
        magnification * opening, rel=0.03
    )


def test_the_front_carries_k(plate_k):
    front = scene_of(plate_k, Choice("pull", "opened")).shapes[-1]
    k = plate_k.sif["pull"].k1 / 1e6
    assert (front.values.min(), front.values.max()) == pytest.approx((k.min(), k.max()))


def test_every_view_field_and_size_makes_a_scene(plate_k, strip_life):
    for result in (plate_k, strip_life):
        chosen = [Choice("pull", view) for view in VIEWS]
        chosen += [Choice("pull", field=name) for name in fields_offered(result, "pull")]
        chosen += [Choice("pull", "crack", size=len(solved_sizes(result)) - 1, growing=True)]
        for choice in chosen:
            scene = scene_of(result, choice)
            assert all(np.isfinite(shape.points).all() for shape in scene.shapes)
            assert (draw_plainly(scene, 60) < 250).mean() > 0.03


def test_a_corner_crack_has_every_view(plate_model):
    place = {"at": ("30 mm", "0 mm", "0 mm"), "normal": "y", "depth_direction": "z"}
    model = replace(plate_model, crack=fc.CornerCrack("3 mm", "4 mm", **place))
    result = fc.stress_intensity(model, mesh=fc.MeshSettings(order=2, refinement=0), jobs=1)
    for view in VIEWS:
        assert (draw_plainly(scene_of(result, Choice("pull", view)), 60) < 250).mean() > 0.1
    # Both of its ends are on a surface, where K is not relied on.
    assert list(front_points(result, "pull"))[:2] == ["deepest (85°)", "surface (5°)"]


@pytest.mark.parametrize("values", [np.zeros(3), np.full(3, 7.0), np.full(3, -2.0)])
def test_a_uniform_value_still_has_a_scale(values):
    for scale in (
        k_scale(values),
        *(field_scale(name, values, values) for name in ("xx", "temperature")),
    ):
        assert (np.diff(scale.levels) > 0).all() and scale.exceeded == (False, False)


def test_pyvista_and_the_stand_in_draw_the_same_picture(plate_k, opengl):
    scenes = [scene_of(plate_k, Choice("pull", view)) for view in ("crack", "opened")]
    with renderer.Renderer() as child:
        pictures = child.submit(scenes, 300)()
    assert child.notices == ()
    for scene, picture in zip(scenes, pictures, strict=True):
        plain = draw_plainly(scene, 300)
        assert abs(picture.astype(int) - plain).mean() < 0.15 * (255 - plain).mean()


def test_a_renderer_that_takes_too_long_is_given_up(strip_life, monkeypatch):
    monkeypatch.setattr(renderer, "TIME_LIMIT", 0.0)
    scene = scene_of(strip_life, Choice("pull"))
    with renderer.Renderer() as child:
        (picture,) = child.submit([scene], 90)()
    assert picture.shape == (90, 120, 3) and "took over" in child.notices[0].message
