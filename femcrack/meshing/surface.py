"""Some of a mesh's facets as a surface: normals, distances from it, and its sharp edges."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from scipy.spatial import KDTree

from femcrack.arrays import Floats, Ints, Mask
from femcrack.meshing.mesh import EDGES, HELD_CUT, Mesh, quadratic_shapes

_SAMPLES = 6
_SHARP = np.radians(25)


@dataclass(frozen=True)
class Surface:
    mesh: Mesh
    facets: Mask

    @cached_property
    def nodes(self) -> Ints:
        """(facets, nodes of each)."""
        return self.mesh.facet_nodes(self.facets)

    @cached_property
    def facet_normals(self) -> Floats:
        """Outward, at each of `nodes`."""
        vertices = np.eye(self.mesh.dim)
        sides = EDGES[2] if self.mesh.dim == 3 else np.array([(0, 1)])
        return self._at(np.vstack([vertices, vertices[sides].mean(axis=1)]))[1]

    @cached_property
    def normals(self) -> Floats:
        """For each node of the mesh: the mean outward normal, or zero off the surface."""
        total = np.zeros_like(self.mesh.points)
        np.add.at(total, self.nodes, self.facet_normals)
        return np.asarray(total / np.maximum(np.linalg.norm(total, axis=1, keepdims=True), 1e-30))

    def middles(self) -> tuple[Floats, Floats]:
        """Of each facet, with the outward normal there."""
        points, normals = self._at(np.full((1, self.mesh.dim), 1 / self.mesh.dim))
        return points[:, 0], normals[:, 0]

    def normal_near(self, points: Floats) -> Floats:
        tree, normals, _ = self._samples
        return np.asarray(normals[tree.query(points)[1]])

    def distance(self, points: Floats) -> Floats:
        """Exact below a flat surface. Beside one it is short by up to the samples' spacing."""
        tree, normals, spacing = self._samples
        gap, index = tree.query(points)
        depth = ((tree.data[index] - points) * normals[index]).sum(axis=1)
        beside = np.sqrt(np.maximum(gap**2 - depth**2, 0))
        return np.asarray(np.hypot(depth, np.maximum(beside - spacing[index], 0)))

    def sharp_edges(self, turn: float = _SHARP) -> tuple[Ints, Ints]:
        """In 3D: the mid-side nodes of the convex edges, and of the re-entrant ones."""
        middles = self.nodes[:, 3:].ravel()
        order = np.argsort(middles, kind="stable")
        pairs = np.flatnonzero(np.diff(middles[order]) == 0)
        first, second = order[pairs], order[pairs + 1]
        normals, labels = self.facet_normals[:, 3:].reshape(-1, 3), self.mesh.labels[self.facets]
        sharp = (normals[first] * normals[second]).sum(axis=1) < np.cos(turn)
        sharp &= labels[first // 3] != labels[second // 3]
        inward = self.mesh.points[self.nodes[second // 3]].mean(axis=1)
        rises = ((inward - self.mesh.points[middles[first]]) * normals[first]).sum(axis=1) > 0
        return middles[first[sharp & ~rises]], middles[first[sharp & rises]]

    def rim(self) -> Ints:
        """In 3D: the mid-side nodes of the edges at which the surface ends."""
        return np.flatnonzero(np.bincount(self.nodes[:, 3:].ravel(), minlength=1) == 1)

    @cached_property
    def _samples(self) -> tuple[KDTree, Floats, Floats]:
        """Points spread over it, with the normal at each and how far apart they are there."""
        dim = self.mesh.dim
        lattice = [p for p in product(range(_SAMPLES + 1), repeat=dim) if sum(p) == _SAMPLES]
        points, normals = self._at(0.99 * np.array(lattice) / _SAMPLES + 0.01 / dim)
        spacing = 0.6 * np.linalg.norm(np.ptp(points, axis=1), axis=1) / _SAMPLES
        tree = KDTree(points.reshape(-1, dim))
        return tree, normals.reshape(-1, dim), np.repeat(spacing, len(lattice))

    def _at(self, barycentric: Floats) -> tuple[Floats, Floats]:
        """Positions and outward normals, (facets, points, dim)."""
        mesh, dim = self.mesh, self.mesh.dim
        nodes = mesh.points[self.nodes]

        def place(at: Floats) -> Floats:
            if dim == 3:
                return np.asarray(quadratic_shapes(at) @ nodes)
            return np.asarray(np.column_stack([at * (2 * at - 1), 4 * at.prod(axis=1)]) @ nodes)

        steps = np.eye(dim)[1:] - np.eye(dim)[0]
        tangents = [place(barycentric + step) - place(barycentric - step) for step in steps]
        normals = (
            np.cross(tangents[0], tangents[-1]) if dim == 3 else tangents[0][..., ::-1] * [1, -1]
        )
        # The side is told by the straight cell, as a thin curved one can bulge past its vertex.
        sides = nodes[:, 1:dim] - nodes[:, :1]
        flat = np.cross(sides[:, 0], sides[:, 1]) if dim == 3 else sides[:, 0, ::-1] * [1, -1]
        apex = mesh.points[mesh.corners[self.facets]] - nodes[:, 0]
        normals *= -np.sign((flat * apex).sum(axis=1))[:, None, None]
        length = np.maximum(np.linalg.norm(normals, axis=2, keepdims=True), 1e-300)
        return place(barycentric), normals / length


def distance_to_edges(mesh: Mesh, middles: Ints, points: Floats) -> Floats:
    """From each point to the nearest of the edges with these mid-side nodes."""
    if not len(middles):
        return np.full(len(points), np.inf)
    t = np.linspace(0, 1, 33)
    shapes = np.column_stack([(1 - t) * (1 - 2 * t), t * (2 * t - 1), 4 * t * (1 - t)])
    nodes = np.column_stack([mesh.edges[middles - mesh.vertex_count], middles])
    along = (shapes @ mesh.points[nodes]).reshape(-1, mesh.dim)
    return np.asarray(tree_of_thin_cloud(along).query(points)[0])


def tree_of_thin_cloud(points: Floats) -> KDTree:
    """Cells shrunk to a sheet or a line prune badly for the points far off it."""
    return KDTree(points, leafsize=48, compact_nodes=False, balanced_tree=False)


def outer_facets(mesh: Mesh) -> Mask:
    """The body's own surface, without mirrors and crack."""
    inner = [name for name in mesh.groups if name.startswith("<") and name != HELD_CUT]
    return np.asarray((mesh.labels >= 0) & ~mesh.on(*inner))


def facet_areas(corners: Floats) -> Floats:
    """Of flat facets, (facets, dim, dim); in 2D, their lengths."""
    sides = corners[:, 1:] - corners[:, :1]
    return np.asarray(np.sqrt(np.linalg.det(sides @ sides.swapaxes(1, 2))) / sides.shape[1])


def wall_of(mesh: Mesh) -> float:
    """Twice the volume over the surface: a thin wall's thickness."""
    corners = mesh.points[mesh.facet_nodes(outer_facets(mesh))[:, : mesh.dim]]
    return float(2 * abs(mesh.signed_volumes()).sum() / facet_areas(corners).sum())
