"""Opens the crack, and closes it again."""

import numpy as np

from femcrack.arrays import Ints
from femcrack.meshing.mesh import CRACK, Mesh, assemble_mesh, facet_layout


def open_seam(mesh: Mesh) -> Mesh:
    """Give each wedge of cells between cracks its own copy of a vertex, whatever their shape."""
    on_crack, dim = mesh.on(CRACK), mesh.dim
    seam = np.zeros(len(mesh.points), bool)
    seam[mesh.facet_nodes(on_crack)] = True
    near = np.flatnonzero(seam[mesh.corners].any(axis=1))
    cells, width = mesh.cells[near], mesh.cells.shape[1]
    # Each use of a node by a cell is joined to its use by the cell across an uncracked facet.
    uses = (np.arange(len(near))[:, None, None] * width + facet_layout(dim))[~on_crack[near]]
    middles = cells.ravel()[uses[:, dim]] * len(mesh.points) + cells.ravel()[uses[:, -1]]
    order = np.argsort(middles, kind="stable")
    shared = np.flatnonzero(np.diff(middles[order]) == 0)
    one, other = uses[order[shared]].ravel(), uses[order[shared + 1]].ravel()
    wedge = np.arange(cells.size)
    while (wedge[one] != wedge[other]).any():
        least = np.minimum(wedge[one], wedge[other])
        np.minimum.at(wedge, np.append(one, other), np.tile(least, 2))
    copied, opened = seam[cells] & (cells >= mesh.front_vertices), mesh.cells.copy()
    # The copies keep their nodes' order, so that both faces are peeled alike.
    copies, number = np.unique(cells.ravel() * cells.size + wedge, return_inverse=True)
    opened[near] = np.where(copied, len(mesh.points) + number.reshape(cells.shape), cells)
    points = np.vstack([mesh.points, mesh.points[copies // cells.size]])
    return assemble_mesh(
        points, opened, mesh.labels, mesh.groups, np.arange(mesh.front_vertices), mesh.materials
    )


def closed_seam(mesh: Mesh) -> tuple[Mesh, Ints]:
    """With the two faces joined; and the node that each of `mesh` becomes."""
    from scipy.spatial import KDTree  # slow to load, and only heat needs it

    seam = np.unique(mesh.facet_nodes(mesh.on(CRACK))[:, : mesh.dim])
    twins = KDTree(mesh.points[seam]).query_pairs(1e-9 * np.ptp(mesh.points), output_type="ndarray")
    joined = np.arange(len(mesh.points))
    np.minimum.at(joined, seam[twins[:, 1]], seam[twins[:, 0]])
    front = np.arange(mesh.front_vertices)
    closed = assemble_mesh(
        mesh.points, joined[mesh.cells], mesh.labels, mesh.groups, front, mesh.materials
    )
    count = closed.vertex_count
    vertices = KDTree(closed.points[:count]).query(mesh.points[: mesh.vertex_count])[1]
    # Mid-side nodes are numbered in the order of their edges' ends.
    edges = np.searchsorted(closed.edges @ (count, 1), np.sort(vertices[mesh.edges]) @ (count, 1))
    return closed, np.append(vertices, count + edges)
