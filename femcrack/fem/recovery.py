"""Stress at the nodes."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from femcrack.arrays import Floats, Mask
from femcrack.fem.elastic import Elastic
from femcrack.fem.space import Points, Space
from femcrack.fem.stress import VOIGT
from femcrack.fem.temperature import TemperatureField
from femcrack.meshing.mesh import EDGES, Mesh
from femcrack.meshing.parted import Parted
from femcrack.meshing.quality import fullness, least_jacobians

_FOLDED, _SLIVER = 0.35, 0.1
_BATCH = 4000
"""Cells times loads."""


def stress_at(
    points: Points, elastic: Elastic, displacement: Floats, temperature: TemperatureField | None
) -> Floats:
    """(cells, points, 6)."""
    return stresses_at(points, elastic, displacement[..., None], [temperature])[:, :, 0]


def stresses_at(
    points: Points,
    elastic: Elastic,
    displacements: Floats,
    temperatures: Sequence[TemperatureField | None],
) -> Floats:
    """(cells, points, loads, 6), from displacements (functions, dim, loads)."""
    functions, dim, loads = displacements.shape
    shape = (*points.x.shape[:2], loads)
    slopes = points.gradient(displacements.reshape(functions, -1))
    gradient, rise = np.zeros((3, 3, *shape)), np.zeros(shape)
    gradient[:dim, :dim] = slopes.reshape(*shape[:2], dim, dim, loads).transpose(3, 2, 0, 1, 4)
    if points.space.axisymmetric:
        gradient[2, 2] = points.value(displacements[:, 0]) / points.x[..., :1]
    for load, temperature in enumerate(temperatures):
        if temperature is not None:
            rise[..., load] = temperature.value(points)
    stress = elastic.stress_in(points, gradient, rise)
    if elastic.plane_stress:
        stress[2, 2] = 0
    return np.moveaxis(stress[VOIGT], 0, -1)


def nodal_stress(
    space: Space, elastic: Elastic, displacement: Floats, temperature: TemperatureField | None
) -> Floats:
    """(nodes, 6)."""
    return np.asarray(nodal_stresses(space, elastic, displacement[..., None], [temperature])[0])


def nodal_stresses(
    space: Space,
    elastic: Elastic,
    displacements: Floats,
    temperatures: Sequence[TemperatureField | None],
    rough: bool = False,
) -> Floats:
    """The mean over the cells at each of `Parted`'s nodes: (loads, nodes, 6).

    A `rough` mesh has slivers and nearly folded cells, whose stress at a node may be anything.
    """
    mesh, vertices, loads = space.mesh, np.eye(space.mesh.dim + 1), len(temperatures)
    nodes = np.vstack([vertices, vertices[EDGES[mesh.dim]].mean(axis=1)])
    displacements = np.ascontiguousarray(displacements)
    parted = Parted.of(mesh)
    total = np.zeros((len(parted.nodes), 6 * loads))
    touching = (mesh.cells[:, 0] < mesh.front_vertices) | _drawn_to_a_vertex(mesh)
    if space.axisymmetric:
        touching |= mesh.points[mesh.corners, 0].min(axis=1) < 1e-9 * np.ptp(mesh.points)
    trust = np.ones(len(mesh.cells))
    if rough:
        jacobians = least_jacobians(mesh)
        touching |= jacobians < _FOLDED
        trust = np.minimum(jacobians / _FOLDED, 1) * np.minimum(fullness(mesh) / _SLIVER, 1)
    # Stress is infinite on the front and 0/0 on an axis, so look from just inside the cell.
    for chosen, inset in ((touching, 0.2), (~touching, 1e-6)):
        places = (1 - inset) * nodes + inset / len(vertices)
        for cells in np.array_split(np.flatnonzero(chosen), 1 + chosen.sum() * loads // _BATCH):
            if len(cells):
                stress = stresses_at(space.at(cells, places), elastic, displacements, temperatures)
                met, rows = np.unique(parted.cells[cells].ravel(), return_inverse=True)
                shares = np.repeat(trust[cells], len(nodes))
                gather = sparse.csc_array((shares, rows, np.arange(len(rows) + 1)))
                total[met] += gather @ stress.reshape(len(rows), -1)
    total /= np.bincount(parted.cells.ravel(), np.repeat(trust, len(nodes)))[:, None]
    return total.reshape(-1, loads, 6).swapaxes(0, 1)


def _drawn_to_a_vertex(mesh: Mesh) -> Mask:
    """The cells with a node near a quarter point, as in a sharp corner."""
    ends = mesh.points[mesh.edges]
    run, off = ends[:, 1] - ends[:, 0], mesh.points[mesh.vertex_count :] - ends.mean(axis=1)
    drawn = abs((run * off).sum(axis=1)) > 0.17 * (run**2).sum(axis=1)
    return np.asarray(drawn[mesh.cells[:, mesh.dim + 1 :] - mesh.vertex_count].any(axis=1))
