"""Finer cells under heated faces, cut from any mesh.

They are cut in the mesh's straight-sided twin, where a new vertex can slide along its edge to
its layer's depth. The original cells' maps then put the curves back.
"""

from collections.abc import Mapping

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from femcrack.arrays import Floats, Mask
from femcrack.fem.locate import interpolation
from femcrack.meshing.face_scales import FaceScales
from femcrack.meshing.mesh import Mesh
from femcrack.meshing.peel import split_edges
from femcrack.meshing.surface import Surface

_OF_RADIUS = 1.1
"""The longest edge round a bore, over its distance from the axis. The flow errs by 0.4 %."""
_OF_FILM_DEPTH = 0.05
"""The metal round a bore that is much finer than this hardly resists the flow."""


def with_layers(
    mesh: Mesh, first_cell: Mapping[str, float], growth: float, reach: float, on: str | None = None
) -> Mesh:
    """Slice at `first_cell` below each face, and then each time `growth` times as deep.

    Past `reach`, only the edges that leave the face are cut. With `on`, only that group's are.
    """
    flat = layered = _straight(mesh, mesh.points[: mesh.vertex_count])
    for thickness in sorted(set(first_cell.values())):
        faces = [name for name, each in first_cell.items() if each == thickness]
        if not mesh.on(*faces).any():
            continue
        surface = Surface(flat, flat.on(*faces))
        depth = _depths(layered, surface, faces)
        ends, middles = depth[layered.edges], depth[layered.vertex_count :]
        # An edge from face to face, across a wall, has no one way down until it is halved.
        across = (ends.max(axis=1) == 0) & (middles > thickness / growth**0.5)
        layered = _cut(layered, across & _may_cut(layered, on), 0.5)
        depth = _depths(layered, surface, faces)
        count = np.log(max(depth.max(), thickness) / thickness) / np.log(growth)
        for level in thickness * growth ** np.arange(int(count), -1, -1):
            ends = depth[layered.edges]
            low, high = ends.min(axis=1), ends.max(axis=1)
            marked = (low < level / growth**0.5) & (high > level * growth**0.5)
            marked &= ((low == 0) | (level <= reach)) & _may_cut(layered, on)
            if marked.any():
                start, end = ends[marked].T
                layered = _cut(layered, marked, (level - start) / (end - start))
                depth = _depths(layered, surface, faces)
    return mesh if layered is flat else _curved(layered, flat, mesh)


def graded_round_small_faces(
    mesh: Mesh, film_depth: Mapping[tuple[str, ...], float], factor: float
) -> tuple[Mesh, sparse.csr_array | None]:
    """For the temperature alone; and, if it is another mesh, the matrix back to the given nodes.

    The heat that a fine bore or a small patch passes depends on how the flow spreads from it.
    """
    flat = graded = _straight(mesh, mesh.points[: mesh.vertex_count])
    scales = FaceScales(mesh)
    for faces, depth in film_depth.items():
        if mesh.dim == 2 or not (on := mesh.on(*faces)).any():
            continue
        lengths = np.maximum(scales.spreading_lengths(faces), _OF_FILM_DEPTH * depth)
        sizes = np.floor(np.log2(lengths))
        for size in np.unique(sizes[lengths < np.ptp(mesh.points)]):
            pieces = on.copy()
            pieces[on] = sizes == size
            radius = lengths[sizes == size].min()
            graded = _halved(graded, Surface(flat, pieces), radius, _OF_RADIUS * factor)
    if graded is flat:
        return mesh, None
    # Each node is sought just inside a cell of its own, since a crack's two faces coincide.
    inside = np.empty_like(flat.points)
    inside[flat.cells] = flat.points[flat.cells].mean(axis=1, keepdims=True)
    places = flat.points + 1e-6 * (inside - flat.points)
    return _curved(graded, flat, mesh), interpolation(graded.points, graded.cells, places)[0]


def _halved(mesh: Mesh, surface: Surface, radius: float, share: float) -> Mesh:
    """Until no edge is longer than this share of `radius` plus its depth."""
    while True:
        lengths = mesh.edge_lengths
        marked = (lengths > share * radius) & _may_cut(mesh, None)
        depths = surface.distance(mesh.points[mesh.vertex_count :][marked])
        marked[marked] = lengths[marked] > share * (radius + depths)
        if not marked.any():
            return mesh
        # The longest go first, which keeps the cells in shape.
        mesh = _cut(mesh, marked & (lengths > 0.7 * lengths[marked].max()), 0.5)


def _curved(finer: Mesh, flat: Mesh, mesh: Mesh) -> Mesh:
    return finer.moved(interpolation(flat.points, flat.cells, finer.points)[0] @ mesh.points)


def _straight(mesh: Mesh, vertices: Floats) -> Mesh:
    return mesh.moved(np.vstack([vertices, vertices[mesh.edges].mean(axis=1)]))


def _depths(mesh: Mesh, surface: Surface, faces: list[str]) -> Floats:
    """Of each node; exactly zero on the faces alone."""
    depth = surface.distance(mesh.points) + 1e-30
    depth[mesh.facet_nodes(mesh.on(*faces))] = 0
    return depth


def _may_cut(mesh: Mesh, on: str | None) -> Mask:
    allowed = mesh.edges[:, 1] >= mesh.front_vertices
    if on is not None:
        middles = mesh.vertex_count + np.arange(len(allowed))
        allowed &= np.isin(middles, mesh.facet_nodes(mesh.on(on)))
    return allowed


def _cut(mesh: Mesh, marked: Mask, share: Floats | float) -> Mesh:
    if not marked.any():
        return mesh
    start, end = mesh.points[mesh.edges[marked]].transpose(1, 0, 2)
    places = start + np.reshape(share, (-1, 1)) * (end - start)
    finer = split_edges(mesh, marked)
    vertices = finer.points[: finer.vertex_count].copy()
    # The mesh is numbered anew, so the new vertices are known by their places.
    gaps, nearest = KDTree(mesh.points[mesh.vertex_count :][marked]).query(vertices)
    vertices[gaps == 0] = places[nearest[gaps == 0]]
    return _straight(finer, vertices)
