"""Quarter points, and the check that every cell's Jacobian keeps its sign."""

from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np

from femcrack.arrays import Floats, Mask
from femcrack.geometry.cad import point_text
from femcrack.geometry.session import MeshingFailed
from femcrack.meshing.dents import Dents
from femcrack.meshing.focus import Focus, Mends, MeshFailedAt
from femcrack.meshing.mesh import EDGES, Mesh, in_space, quadratic_shapes

_LEAST_JACOBIAN = 0.1
_MOST_TANGLED = 0.03
_WIDEST_ARC = np.radians(60)
"""The coarsest mesh of a catalogue body asks for about 45°."""
_BENDING_STEPS, _EASING_STEPS = 60, 24
_DEEPEST_DENT = 2e-3
"""Over its distance from the front."""


def untangle(mesh: Mesh) -> Mesh:
    """Mend the few cells that a curved face turns inside out.

    Their inner edges are bent first. Easing an edge on the face dents the body, which moves K,
    so that is allowed only far from the crack.
    """
    bad = least_jacobians(mesh) < _LEAST_JACOBIAN
    if bad.mean() > _MOST_TANGLED:
        raise _inverted(mesh, bad)
    eased = _untangled(mesh, bad)
    _check_dents(mesh, eased.points)
    return eased


def check_arcs(mesh: Mesh) -> None:
    """On a narrow curved face, Gmsh's frontal method can join points far round it."""
    ends = mesh.points[mesh.edges]
    sags = np.linalg.norm(mesh.points[mesh.vertex_count :] - ends.mean(axis=1), axis=1)
    chords = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    if (sags > chords * np.tan(_WIDEST_ARC / 4) / 2).any():
        raise MeshingFailed("one cell spans too much of a curved face")


def untangle_part(mesh: Mesh) -> tuple[Mesh, Dents]:
    """As `untangle`, but any dent is allowed, and is left for the error estimate to weigh."""
    eased = _untangled(mesh, least_jacobians(mesh) < _LEAST_JACOBIAN)
    return eased, Dents.between(mesh, eased)


def _untangled(mesh: Mesh, bad: Mask) -> Mesh:
    if not bad.any():
        return mesh
    mesh = _with_inner_edges_bent(mesh, bad)
    points, edges, first_midside = mesh.points.copy(), mesh.edges, mesh.vertex_count
    chord_middles = points[edges].mean(axis=1)
    movable, watched = edges[:, 1] >= mesh.front_vertices, np.ones(len(bad), bool)
    for step in range(_EASING_STEPS):
        bad = watched.copy()
        some = replace(mesh, points=points, cells=mesh.cells[watched])
        bad[watched] = least_jacobians(some) < _LEAST_JACOBIAN
        if not bad.any():
            return mesh.moved(points)
        eased = np.unique(mesh.cells[bad, mesh.dim + 1 :]) - first_midside
        eased = eased[movable[eased]]
        share = 0.35 if step < _EASING_STEPS / 2 else 1.0
        points[first_midside + eased] += share * (
            chord_middles[eased] - points[first_midside + eased]
        )
        watched = bad | np.isin(mesh.cells, first_midside + eased).any(axis=1)
    raise _inverted(mesh, bad)


def _with_inner_edges_bent(mesh: Mesh, bad: Mask) -> Mesh:
    """A Jacobian is linear in each node, so step each bad cell's worst one up its gradient."""
    free = np.arange(len(mesh.points)) >= mesh.vertex_count
    free[mesh.facet_nodes((mesh.labels >= 0) | mesh.interfaces)] = False
    points, slopes = mesh.points.copy(), _slopes(mesh.dim, False)
    volumes = mesh.signed_volumes() * (2, 6)[mesh.dim - 2]
    best, fewest, watched = mesh.points, bad.sum(), np.flatnonzero(bad)
    for _ in range(_BENDING_STEPS):
        ratios = _jacobians(slopes, points[mesh.cells[watched]]) / volumes[watched]
        worst, least = ratios.argmin(axis=0), ratios.min(axis=0)
        low = least < _LEAST_JACOBIAN
        if low.sum() < fewest:
            best, fewest = points.copy(), low.sum()
        if not low.any():
            break
        watched, worst, least = watched[low], worst[low], least[low]
        nodes = mesh.cells[watched]
        inverse = np.linalg.pinv(slopes[worst] @ points[nodes])
        gradient = least[:, None, None] * (inverse @ slopes[worst]).swapaxes(1, 2)
        gradient *= free[nodes, None]
        step = (2 * _LEAST_JACOBIAN - least) / np.maximum((gradient**2).sum(axis=(1, 2)), 1e-300)
        moves, size = step[:, None, None] * gradient, np.ptp(points[nodes], axis=1).max(axis=1)
        moves /= np.maximum(abs(moves).max(axis=(1, 2)) / (0.03 * size), 1)[:, None, None]
        np.add.at(points, nodes, moves)
        touched = np.isin(mesh.cells, nodes[free[nodes]]).any(axis=1)
        watched = np.union1d(watched, np.flatnonzero(touched))
    return mesh.moved(best)


def _check_dents(mesh: Mesh, eased: Floats) -> None:
    dents = np.linalg.norm(eased - mesh.points, axis=1)
    on_faces = np.unique(mesh.facet_nodes(mesh.labels >= 0))
    for node in on_faces[dents[on_faces] > 0] if mesh.front_vertices else ():
        distance = np.linalg.norm(mesh.points[: mesh.front_vertices] - eased[node], axis=1).min()
        if dents[node] > _DEEPEST_DENT * distance:
            raise _inverted(mesh, (mesh.cells == node).any(axis=1))


def with_quarter_points(mesh: Mesh) -> Mesh:
    """Move the mid-side nodes next to the front to the quarter points (Barsoum 1976).

    Beside a curved front, exact quarter points fold the cell over a thin layer. There they
    stop just as far short as keeps the Jacobian positive.
    """
    edges, first_midside = mesh.edges, mesh.vertex_count
    radial = (edges[:, 0] < mesh.front_vertices) & (edges[:, 1] >= mesh.front_vertices)
    start, end = mesh.points[edges[radial]].transpose(1, 0, 2)
    touching = mesh.cells[:, 0] < mesh.front_vertices
    near = Mesh(mesh.points, mesh.cells[touching], mesh.labels[touching], {}, mesh.front_vertices)
    fraction = np.full(len(edges), 0.25)
    points = mesh.points.copy()
    for attempt in range(60):
        points[first_midside:][radial] = start + fraction[radial, None] * (end - start)
        bad = least_jacobians(near.moved(points), singular=True) < 2 * _LEAST_JACOBIAN
        if not bad.any():
            return mesh.moved(points)
        eased = np.unique(near.cells[bad, mesh.dim + 1 :]) - first_midside
        fraction[eased] = np.minimum(fraction[eased] + 0.002 + 0.0005 * attempt, 0.5)
    if (least_jacobians(near.moved(points), singular=True) > 0).all():
        return mesh.moved(points)
    raise _inverted(near, bad)


def least_jacobians(mesh: Mesh, singular: bool = False) -> Floats:
    """Each cell's least Jacobian, over that of the straight cell on the same vertices.

    With `singular`, it is over that of the straight cell with exact quarter points.
    """
    slopes = _slopes(mesh.dim, singular)
    nodes = mesh.points[mesh.cells]
    nodes = nodes - nodes[:, :1]
    ends = nodes[:, EDGES[mesh.dim]]
    held = mesh.cells[:, EDGES[mesh.dim]] < (mesh.front_vertices if singular else 0)
    fraction = np.where(held[..., 0] & ~held[..., 1], 0.25, 0.5)[..., None]
    straight = nodes.copy()
    straight[:, mesh.dim + 1 :] = ends[:, :, 0] + fraction * (ends[:, :, 1] - ends[:, :, 0])
    size = abs(nodes).max(axis=(1, 2))
    curved = abs(straight - nodes).max(axis=(1, 2)) > 1e-9 * size
    ratio = np.where(abs(mesh.signed_volumes()) > 1e-13 * size**mesh.dim, 1.0, 0.0)
    for part in np.array_split(np.flatnonzero(curved), 1 + curved.sum() * len(slopes) // 20_000):
        ideal = _jacobians(slopes if singular else slopes[:1], straight[part])
        ratio[part] = (_jacobians(slopes, nodes[part]) / ideal).min(axis=0)
    return ratio


def fullness(mesh: Mesh) -> Floats:
    """Each cell's volume, over that of a regular one on its longest edge."""
    ends = mesh.points[mesh.corners[:, EDGES[3]]]
    longest = np.linalg.norm(ends[:, :, 1] - ends[:, :, 0], axis=2).max(axis=1)
    return np.asarray(6 * np.sqrt(2) * abs(mesh.signed_volumes()) / longest**3)


def _jacobians(slopes: Floats, nodes: Floats) -> Floats:
    """(samples, cells). With the cells last, each product runs over contiguous numbers."""
    samples, dim, count = slopes.shape
    m = slopes.swapaxes(0, 1).reshape(-1, count) @ nodes.transpose(2, 1, 0).copy()
    m = m.reshape(dim, dim, samples, len(nodes))
    if dim == 2:
        return np.asarray(m[0, 0] * m[1, 1] - m[0, 1] * m[1, 0])
    terms = (m[0, i] * (m[1, i - 2] * m[2, i - 1] - m[1, i - 1] * m[2, i - 2]) for i in range(3))
    return np.asarray(sum(terms))


@cache
def _slopes(dim: int, singular: bool) -> Floats:
    """The shape functions' reference gradients at the samples: (samples, dim, nodes)."""
    samples, step = _samples(dim, singular), 0.5 * (np.eye(dim + 1)[1:] - np.eye(dim + 1)[0])
    return np.asarray(
        quadratic_shapes(samples[:, None] + step) - quadratic_shapes(samples[:, None] - step)
    )


def _samples(dim: int, singular: bool) -> Floats:
    """A lattice; for a singular cell it is drawn in a little, off the front itself."""
    lattice: Floats = np.array([p for p in product(range(5), repeat=dim + 1) if sum(p) == 4]) / 4
    if not singular:
        return lattice
    return np.vstack([(1 - inset) * lattice + inset / (dim + 1) for inset in (1e-3, 0.03, 0.1)])


def _inverted(mesh: Mesh, bad: Mask) -> MeshFailedAt:
    corners = in_space(mesh.points[mesh.corners[bad]])
    focus = Focus(corners.mean(axis=1), 0.4 * np.linalg.norm(np.ptp(corners, axis=1), axis=1))
    place = point_text(mesh.points[mesh.cells[bad][0, 0]])
    return MeshFailedAt(f"{bad.sum()} elements are inverted, one near {place}", Mends(focus))
