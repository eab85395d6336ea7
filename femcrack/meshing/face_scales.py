"""The lengths over which a field may vary under some faces: the wall, and a bore's radius."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from femcrack.arrays import Floats, Ints, Mask
from femcrack.meshing.mesh import Mesh
from femcrack.meshing.surface import Surface, facet_areas, outer_facets, wall_of

_MOST_RAYS = 400
_OPPOSED = -0.7
"""The cosine between the normals of a wall's two sides. A blunter wedge is an edge."""


@dataclass(frozen=True)
class FaceScales:
    mesh: Mesh

    @cached_property
    def mean_wall(self) -> float:
        return wall_of(self.mesh)

    def thinnest_wall(self, faces: Sequence[str]) -> float:
        """Infinite if no face lies across from these."""
        corners, normals, on = self._facets
        chosen = np.flatnonzero(self.mesh.on(*faces)[on])
        chosen = chosen[:: -(-len(chosen) // _MOST_RAYS) or 1]
        to_barycentric, thinnest = self._to_barycentric, np.inf
        for start, outward in zip(corners[chosen].mean(axis=1), normals[chosen], strict=True):
            far = np.flatnonzero(normals @ outward < _OPPOSED)
            offset = start - corners[far, 0]
            depth = (offset * normals[far]).sum(axis=1) / (normals[far] @ outward)
            where = np.einsum("fx,fxs->fs", offset - np.outer(depth, outward), to_barycentric[far])
            is_hit = (depth > 0) & (where.min(axis=1) > -1e-9) & (where.sum(axis=1) < 1 + 1e-9)
            thinnest = depth[is_hit].min(initial=thinnest)
        return float(thinnest)

    def materials_under(self, faces: Sequence[str]) -> Ints:
        """By their places in `Model.materials`."""
        cells = self.mesh.on(*faces).any(axis=1)
        if self.mesh.materials is None or not cells.any():
            return np.zeros(1, int)
        return np.unique(self.mesh.materials[cells])

    def spreading_lengths(self, faces: Sequence[str]) -> Floats:
        """For each facet, in 3D: the depth in which the flow from its piece doubles in area.

        That is a bore's radius, or a third of a round patch's. It is infinite on a convex piece.
        """
        mesh, step = self.mesh, 1e-6 * self.mean_wall
        surface = Surface(mesh, mesh.on(*faces))
        vertices, middles = np.hsplit(surface.nodes, 2)
        area = facet_areas(mesh.points[vertices])
        spread = (facet_areas((mesh.points - step * surface.normals)[vertices]) - area) / step
        sides = mesh.edge_lengths[middles - mesh.vertex_count]
        # Past a rim the flow fans out through a quarter circle, where the surface goes straight on.
        is_open = np.isin(middles, np.setdiff1d(surface.rim(), self._ends))
        spread += np.pi / 2 * (sides * is_open).sum(axis=1)
        facet = np.repeat(np.arange(len(area)), 3)
        touches = sparse.csr_array((np.ones(facet.size), (facet, vertices.ravel())))
        piece = connected_components(touches @ touches.T)[1]
        with np.errstate(divide="ignore"):
            lengths = np.bincount(piece, area) / np.bincount(piece, spread).clip(0)
        return np.asarray(lengths[piece])

    @cached_property
    def _ends(self) -> Ints:
        """The mid-side nodes of the convex edges, and of those on mirrors and the crack."""
        outer = Surface(self.mesh, outer_facets(self.mesh))
        return np.append(outer.sharp_edges()[0], outer.rim())

    @cached_property
    def _to_barycentric(self) -> Floats:
        corners = self._facets[0]
        return np.linalg.pinv(corners[:, 1:] - corners[:, :1])

    @cached_property
    def _facets(self) -> tuple[Floats, Floats, Mask]:
        """The outer facets' corners, their outward normals as if flat, and which they are."""
        on = outer_facets(self.mesh)
        surface = Surface(self.mesh, on)
        corners = self.mesh.points[surface.nodes[:, : self.mesh.dim]]
        normals = np.linalg.svd(corners[:, 1:] - corners[:, :1])[2][:, -1]
        sign = np.sign((normals * surface.facet_normals.mean(axis=1)).sum(axis=1, keepdims=True))
        return corners, normals * sign, on
