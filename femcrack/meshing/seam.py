"""Opens the crack, and closes it again."""

import numpy as np

from femcrack.arrays import Ints
from femcrack.geometry.front import CrackPlane
from femcrack.meshing.mesh import CRACK, Mesh, assemble_mesh, in_space


def open_seam(mesh: Mesh, plane: CrackPlane) -> Mesh:
    """Give the cells below the crack their own copies of its vertices, the front's excepted."""
    seam = np.zeros(len(mesh.points), bool)
    seam[mesh.facet_nodes(mesh.on(CRACK))] = True
    seam[: mesh.front_vertices] = False
    below = plane.height(in_space(mesh.points[mesh.corners].mean(axis=1))) < 0
    cells = mesh.cells + len(mesh.points) * (seam[mesh.cells] & below[:, None])
    points = np.vstack([mesh.points, mesh.points])
    return assemble_mesh(
        points, cells, mesh.labels, mesh.groups, np.arange(mesh.front_vertices), mesh.materials
    )


def closed_seam(mesh: Mesh) -> tuple[Mesh, Ints]:
    """With the two faces joined; and the node that each of `mesh` becomes."""
    from scipy.spatial import KDTree  # slow to load, and only heat needs it

    seam = np.unique(mesh.facet_nodes(mesh.on(CRACK))[:, : mesh.dim])
    twins = KDTree(mesh.points[seam]).query_pairs(1e-9 * np.ptp(mesh.points), output_type="ndarray")
    joined = np.arange(len(mesh.points))
    joined[seam[twins[:, 1]]] = seam[twins[:, 0]]
    front = np.arange(mesh.front_vertices)
    closed = assemble_mesh(
        mesh.points, joined[mesh.cells], mesh.labels, mesh.groups, front, mesh.materials
    )
    count = closed.vertex_count
    vertices = KDTree(closed.points[:count]).query(mesh.points[: mesh.vertex_count])[1]
    # Mid-side nodes are numbered in the order of their edges' ends.
    edges = np.searchsorted(closed.edges @ (count, 1), np.sort(vertices[mesh.edges]) @ (count, 1))
    return closed, np.append(vertices, count + edges)
