"""Cells that follow the stress into a sharp inner corner, at no cost in degrees of freedom."""

from dataclasses import replace

import numpy as np

from femcrack.meshing.mesh import Mesh
from femcrack.meshing.quality import least_jacobians
from femcrack.meshing.surface import Surface

_TURN = np.radians(50)
_SHARE = 0.27
"""Quarter points would suit the singularity best, but the stress would then have no value there."""
_LEAST_JACOBIAN = 0.3 * (4 * _SHARE - 1) ** 3
"""Nearly a third of a straight cell's, at the vertex that three of its nodes are drawn to."""


def drawn_to_corners(mesh: Mesh) -> Mesh:
    """Slide the mid-side nodes that face a sharp inner corner toward it, along their edges."""
    edges, first = mesh.edges, mesh.vertex_count
    on_corner = np.zeros(first, bool)
    on_corner[edges[Surface(mesh, mesh.labels >= 0).sharp_edges(_TURN)[1] - first]] = True
    toward = on_corner[edges[:, 1]].astype(float) - on_corner[edges[:, 0]]
    shift = (0.5 - _SHARE) * toward * (edges[:, 0] >= mesh.front_vertices)
    nodes = mesh.points[np.column_stack([edges, np.arange(first, len(mesh.points))])]
    for step in range(8):
        t = 0.5 + shift
        shapes = np.column_stack([(1 - t) * (1 - 2 * t), t * (2 * t - 1), 4 * t * (1 - t)])
        drawn = mesh.moved(np.vstack([mesh.points[:first], (shapes[:, None] @ nodes)[:, 0]]))
        folded = shift[mesh.cells[:, 4:] - first].any(axis=1)
        some = replace(drawn, cells=mesh.cells[folded])
        folded[folded] = least_jacobians(some, singular=mesh.front_vertices > 0) < _LEAST_JACOBIAN
        if not folded.any():
            return drawn
        shift[mesh.cells[folded, 4:] - first] *= 0.6 * (step < 3)
    return mesh
