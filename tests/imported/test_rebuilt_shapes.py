"""Gmsh meshes a solid, and the body from that mesh must be the solid that OpenCASCADE measured."""

import subprocess
import sys
from collections import Counter

import numpy as np
import pytest
from imported.solved_blocks import block, grid_of, joined

import femcrack as fc

SCRIPT = """
import sys, gmsh, numpy as np
from scipy.spatial.transform import Rotation
gmsh.initialize(); occ = gmsh.model.occ; gmsh.option.setNumber("General.Terminal", 0)
def filleted():
    occ.addBox(0, 0, 0, 30, 20, 10); occ.synchronize(); occ.fillet([1], list(range(1, 13)), [3])
def drilled():
    occ.addBox(0, 0, 0, 30, 20, 20); occ.addCylinder(15, 10, 8, 0, 0, 20, 4)
    occ.addCone(15, 10, 8, 0, 0, -4, 4, 0); occ.addCylinder(0, 10, 14, 30, 0, 0, 2.5)
    occ.cut([(3, 1)], [(3, 2), (3, 3), (3, 4)])
def hollow():
    occ.addBox(0, 0, 0, 30, 20, 20); occ.addBox(5, 5, 5, 9, 9, 9); occ.cut([(3, 1)], [(3, 2)])
def lofted():
    rings = [occ.addEllipse(z / 5, 0, z, 14 - abs(z - 12) / 4, 8) for z in (0, 12, 30)]
    occ.addThruSections([occ.addWire([each]) for each in rings])
for name in ("filleted", "drilled", "hollow", "lofted"):
    for order in (1, 2):
        gmsh.clear(); globals()[name](); occ.synchronize()
        for key, value in (("MeshSizeMax", 4), ("MeshSizeFromCurvature", 16), ("MeshSizeMin", 0.8)):
            gmsh.option.setNumber("Mesh." + key, value)
        gmsh.model.mesh.generate(3); gmsh.model.mesh.setOrder(order)
        tags, x, _ = gmsh.model.mesh.getNodes(); points = np.zeros((int(tags.max()) + 1, 3))
        points[tags] = Rotation.from_rotvec([0.3, 1.1, order]).apply(x.reshape(-1, 3)) + 40
        cells = gmsh.model.mesh.getElements(3)[2][0].astype(int).reshape(-1, 6 * order - 2)
        np.savez(f"{name}{order}", points=points, volume=occ.getMass(*occ.getEntities(3)[0]),
                 cells=cells[:, [*range(8), 9, 8]] if order == 2 else cells)
"""


@pytest.fixture(scope="module")
def meshed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("meshes")
    subprocess.run([sys.executable, "-c", SCRIPT], cwd=folder, check=True)

    def body(name, order):
        """Its coordinates keep six digits, as in a .frd."""
        saved = np.load(folder / f"{name}{order}.npz")
        points = np.char.mod("%.5e", saved["points"]).astype(float)
        grid_of(points, saved["cells"]).save(path := folder / f"{name}{order}.vtu")
        return fc.MeshPart(path, unit="mm").contents.solid, 1e-9 * saved["volume"]

    return body


@pytest.mark.slow
@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("name", ["filleted", "drilled", "hollow", "lofted"])
def test_the_volume_is_that_of_the_round_solid_and_not_of_its_facets(meshed, name, order):
    solid, volume = meshed(name, order)
    assert solid.volume == pytest.approx(volume, rel=[5e-3, 2e-4][order - 1])


@pytest.mark.slow
def test_tangent_faces_are_told_apart(meshed):
    kinds = Counter(face.kind for face in meshed("filleted", 2)[0].faces)
    assert kinds == {"flat": 6, "cylinder": 12, "sphere": 8}


def test_pieces_are_counted_from_the_largest_and_have_faces_to_name(tmp_path):
    small = block(sides=(4, 4, 4))
    grid_of(*joined((small[0] + [12, 0, 0], small[1]), block())).save(path := tmp_path / "two.vtu")
    top = {"top": fc.Face(near=("12 mm", "0 mm", "2 mm"))}
    assert fc.MeshPart(path, unit="mm").contents.solid.volume == pytest.approx(8e-6)
    second = fc.MeshPart(path, unit="mm", solid=2, faces=top).contents
    assert second.solid.faces[second.named["top"][0] - 1].area == pytest.approx(16e-6)
    with pytest.raises(fc.InputError, match=r"solid: two.vtu has 2"):
        fc.MeshPart(path, unit="mm", solid=3)
