"""Holds a finished mesh against the crack that was asked for.

A Boolean operation can fail without a word, and the wrong crack gives a K that looks right.
"""

import numpy as np

from femcrack.arrays import Floats, Mask
from femcrack.geometry.cad import point_text
from femcrack.geometry.session import MeshingFailed
from femcrack.meshing.cracked import CrackedMesh
from femcrack.meshing.mesh import CRACK, quadratic_shapes
from femcrack.meshing.outline import Outline

_AREA, _VOLUME, _OFFSET = 0.005, 0.01, 0.01
"""Relative errors; the last is over the square root of the crack's area."""
_RULE = np.array([[0, 0.5, 0.5], [0.5, 0, 0.5], [0.5, 0.5, 0]])


def check_cracked(
    cracked: CrackedMesh, outline: Outline | None, volume: float, cracks: int = 1
) -> None:
    """For a mesh whose crack is still shut. `volume` and `cracks` are the whole body's."""
    mesh, plane = cracked.mesh, cracked.plane
    where = f"near {point_text(plane.origin)}"
    copies = 2 ** len(cracked.mirrors)
    skin = mesh.labels >= 0
    if abs(copies * _volume(cracked, skin) / volume - 1) > _VOLUME:
        raise MeshingFailed(f"the body's volume changed when the crack was cut in {where}")
    if outline is None:
        return
    nodes = mesh.points[mesh.facet_nodes(mesh.on(CRACK))]
    area = crack_area(cracked) / cracks
    if abs(area - outline.area) > _AREA * outline.area + outline.area_error:
        raise MeshingFailed(f"the crack {where} has {area / outline.area:.1%} of its due area")
    front, boundary = plane.flatten(mesh.points[: mesh.front_vertices]), outline.boundary
    astray = abs(boundary.feet(front) - front[:, None]).min(axis=1).max()
    if max(astray, abs(plane.height(nodes)).max()) > _OFFSET * np.sqrt(outline.area):
        raise MeshingFailed(f"the crack {where} strays from its ellipse")


def crack_area(cracked: CrackedMesh) -> float:
    """In the whole body. The mesh has both sides of it, unless a mirror stands for one."""
    nodes = cracked.mesh.points[cracked.mesh.facet_nodes(cracked.mesh.on(CRACK))]
    return float(2 ** len(cracked.mirrors) * np.linalg.norm(_area_vectors(nodes), axis=2).sum() / 2)


def _area_vectors(nodes: Floats) -> Floats:
    """(facets, points of the rule, 3), for quadratic triangles. Their sum is exact on a plane."""
    steps = 0.5 * (np.eye(3)[1:] - np.eye(3)[0])
    first, second = (
        (quadratic_shapes(_RULE + step) - quadratic_shapes(_RULE - step)) @ nodes for step in steps
    )
    return np.asarray(np.cross(first, second) / 6)


def _volume(cracked: CrackedMesh, skin: Mask) -> float:
    """By the divergence theorem. The crack's two sides cancel."""
    mesh = cracked.mesh
    cell, side = np.nonzero(skin)
    nodes = mesh.points[mesh.facet_nodes(skin)] - cracked.plane.origin
    behind = mesh.points[mesh.cells[cell, side]] - cracked.plane.origin - nodes[:, 0]
    chord = np.cross(nodes[:, 1] - nodes[:, 0], nodes[:, 2] - nodes[:, 0])
    outward = -np.sign((chord * behind).sum(axis=1))
    flux = (_area_vectors(nodes) * (quadratic_shapes(_RULE) @ nodes)).sum(axis=(1, 2))
    return float(outward @ flux / 3)
