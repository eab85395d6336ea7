"""The expected values are the polynomials that each kind of cell holds exactly."""

import numpy as np
import pytest
from imported.solved_blocks import KINDS, block, joined
from scipy.spatial.transform import Rotation

from femcrack.errors import InputError
from femcrack.imported import cells as kinds
from femcrack.imported.field import StressField
from femcrack.imported.locate import locate
from femcrack.imported.mesh import ResultMesh
from femcrack.imported.skin import OuterFacets

each_kind = pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.name)


def mesh_of(points, *cells):
    return ResultMesh.of("job", points, np.arange(len(points)), cells, np.zeros(0, int))


@each_kind
@pytest.mark.parametrize("seed", range(3))
def test_a_polynomial_of_the_cells_degree_is_exact_in_a_sheared_and_turned_block(kind, seed):
    rng, (points, cells) = np.random.default_rng(seed), block(kind, counts=(3, 2, 4))
    skew = Rotation.from_quat(rng.normal(size=4)).as_matrix() @ (np.eye(3) + rng.random((3, 3)) / 3)
    slopes, curvatures = rng.normal(size=3), rng.normal(size=(3, 3)) * kind.is_quadratic

    def value(x):
        return x @ slopes + np.einsum("pi,ij,pj->p", x, curvatures, x)

    nodes, inside = points @ skew + 1e3, rng.uniform(-10, 10, (500, 3))
    found = locate(mesh_of(nodes, cells), inside @ skew + 1e3)
    assert not found.gaps.any()
    assert found.weights @ value(points) == pytest.approx(value(inside), abs=1e-6)


@each_kind
def test_a_point_is_found_in_its_own_curved_cell(kind):
    """Any cell that holds a point gives back its position. Only the right one has no gap."""
    rng, (points, cells) = np.random.default_rng(0), block(kind, (4, 20, 6), (2, 4, 2))
    radius, angle = 10 + points[:, 0], points[:, 1] / 10
    nodes = np.column_stack([radius * np.cos(angle), radius * np.sin(angle), points[:, 2]])
    own = rng.integers(len(cells), size=300)
    natural = rng.dirichlet(np.ones(len(kind.corners)), 300) @ kind.corners
    places = np.einsum("pn,pni->pi", kind.shapes(natural), nodes[cells[own]])
    found = locate(mesh_of(nodes, cells), places)
    assert found.cells.tolist() == own.tolist()
    assert found.weights @ nodes == pytest.approx(places, abs=1e-8)


def test_just_outside_the_field_runs_on_and_further_out_there_is_none():
    points, cells = block(kinds.BRICK8)
    found = locate(mesh_of(points, cells), np.array([[10.5, 1, 1], [13, 1, 1]]))
    assert found.gaps == pytest.approx([0.5, np.inf])
    assert found.weights @ points[:, 0] == pytest.approx([10.5, 0])


def test_six_pyramids_make_a_cube():
    points = np.vstack([kinds.BRICK8.corners, [0.5, 0.5, 0.5]])
    mesh = mesh_of(points, np.column_stack([kinds.BRICK8.faces, np.full(6, 8)]))
    inside = np.random.default_rng(0).random((200, 3))
    assert locate(mesh, inside).weights @ points == pytest.approx(inside, abs=1e-6)
    assert (mesh.piece_count, abs(mesh.volumes).sum()) == (1, pytest.approx(1))


@each_kind
@pytest.mark.parametrize("mirror", [1, -1])
def test_the_skin_faces_outward_whichever_way_the_cells_run(kind, mirror):
    points, cells = block(kind, (2, 3, 4))
    mesh = mesh_of(points * [mirror, 1, 1], cells)
    skin = OuterFacets.of(mesh, 1.0, mesh.pieces == 0)
    assert np.linalg.norm(skin.areas, axis=1).sum() == pytest.approx(52)
    assert (skin.areas * skin.centres).sum() / 3 == pytest.approx(24)


def test_a_part_that_overlaps_the_body_lends_it_no_stress():
    """As a pin with interference does."""
    pin, lug = block(sides=(4, 4, 4)), block()
    points, cells = joined((pin[0] + [11.9, 0, 0], pin[1]), lug)
    stress = np.where(np.arange(len(points)) < len(pin[0]), -500.0, 100.0)[None, :, None]
    field = StressField(mesh_of(points, cells), 1.0, stress, np.ones(len(cells), bool))
    crack = np.linspace([8, 0, 0], [10, 0, 0], 50)
    assert field.mesh.pieces[[0, -1]].tolist() == [1, 0]
    own = field.of_pieces_at(crack, 0.5)
    assert own.at(own.locate(crack)) == pytest.approx(100)


def test_mid_side_nodes_in_another_order_are_refused():
    points, cells = block(kinds.BRICK20)
    with pytest.raises(InputError, match="mid-side nodes"):
        mesh_of(points, cells[:, [*range(12), 16, 17, 18, 19, 12, 13, 14, 15]])
