"""What each cell adds to the error in the stress at the crack's site.

By the dual-weighted residual (Becker and Rannacher, 2001): the error in a quantity is the energy
product of the errors in two solutions, the load's and the quantity's influence function.
"""

import numpy as np

from femcrack.arrays import Floats, Ints, Mask
from femcrack.fem.elastic import Elastic
from femcrack.fem.elasticity import Displacements
from femcrack.fem.recovery import stresses_at
from femcrack.fem.space import Points, Space
from femcrack.fem.stress import as_tensor, von_mises
from femcrack.geometry.front import CrackPlane
from femcrack.meshing.dents import Dents
from femcrack.stress.cell_errors import CellErrors

_DENT = 2.0
"""What a shallow dent or a void does, over the energy of the material that it lacks."""
_IDLE = 0.1
"""Of the equivalent stress at the site. The mesh is not refined for a lesser traction."""
_NEGLIGIBLE = 3e-3
"""Of the body's r.m.s. stress. Where the site has less, errors are relative to this."""


def influence_load(space: Space, elastic: Elastic, plane: CrackPlane, radius: float) -> Floats:
    """Its work on a displacement is the mean traction round the site: normal, with some shear."""
    heading = plane.normal + 0.5 * (plane.axes[0] + plane.axes[1])
    stress, vector = elastic.stress(np.outer(heading, plane.normal)), np.zeros((space.size, 3))
    volume = 0.0
    for points in space.in_cells(3, _around(space, plane, radius) & space.mesh.of_material(0)):
        weight = points.weight * _bell(points.x, plane, radius)
        local = np.einsum("cp,cpjf->cfj", weight, points.shape_gradients()) @ stress
        np.add.at(vector, space.functions[points.cells], local)
        volume += weight.sum()
    return vector / volume


def cell_errors(
    space: Space,
    elastic: Elastic,
    solved: Displacements,
    stress: Floats,
    dents: Dents,
    plane: CrackPlane,
    radius: float,
    floors: Floats,
) -> list[CellErrors]:
    """Of each load, relative to its stress at the site, or to its floor if that is more.

    The last of the solutions is the influence function. `stress` is (solutions, nodes, 6).
    """
    mesh, change = space.mesh, solved.best - solved.padded_lower
    (errors, dented), cold = np.zeros((2, len(stress) - 1, len(mesh.cells))), [None] * len(stress)
    for points in space.in_cells(3):
        changes = np.moveaxis(stresses_at(points, elastic, change, cold), 2, 0)
        energy = _product(changes[:-1], changes[-1], elastic, points) * points.weight
        errors[:, points.cells] = energy.sum(axis=2)
    owner: Ints = np.empty(len(mesh.points), int)
    owner[mesh.cells] = np.arange(len(mesh.cells))[:, None]
    if len(dents.nodes):
        # At the nodes of a dented cell, the stress is the least sure.
        centres = space.at(owner[dents.nodes], np.full((1, 4), 0.25))
        there = np.moveaxis(stresses_at(centres, elastic, solved.best, cold), 2, 0)
        lacking = abs(_product(there[:-1], there[-1], elastic, centres))[..., 0]
        np.add.at(dented.T, owner[dents.nodes], (_DENT * dents.volumes * lacking).T)
    scales = np.maximum(_scales(space, stress[:-1], plane, radius), floors)[:, None]
    nearest = np.linalg.norm(mesh.points - plane.origin, axis=1).argmin()
    urgency = scales[:, 0] / np.maximum(scales[:, 0], _IDLE * von_mises(stress[:-1, nearest]))
    return list(map(CellErrors, errors / scales, dented / scales, urgency.tolist()))


def _scales(space: Space, stress: Floats, plane: CrackPlane, radius: float) -> Floats:
    mesh, stress = space.mesh, stress[:, : len(space.mesh.points)]
    volumes = np.bincount(mesh.cells.ravel(), np.repeat(abs(mesh.signed_volumes()), 10))
    share = volumes * _bell(mesh.points, plane, radius) * mesh.nodes_of(mesh.of_material(0))
    at_site = ((as_tensor(stress) @ plane.normal) ** 2).sum(axis=2) @ share / share.sum()
    overall = _NEGLIGIBLE**2 * von_mises(stress) ** 2 @ volumes / volumes.sum()
    return np.asarray(np.sqrt(np.maximum(at_site, overall)) + 1e-30)


def _product(first: Floats, second: Floats, elastic: Elastic, points: Points) -> Floats:
    """One stress with the strain of another. They are (..., cells, points, 6)."""
    traces = first[..., :3].sum(axis=-1) * second[..., :3].sum(axis=-1)
    full = (first * second) @ np.array([1, 1, 1, 2, 2, 2])
    nu = elastic.by_cell(lambda each: each.poisson, points, 2)
    shear = elastic.by_cell(lambda each: each.shear, points, 2)
    return np.asarray((full - nu / (1 + nu) * traces) / (2 * shear))


def _bell(x: Floats, plane: CrackPlane, radius: float) -> Floats:
    return np.asarray(np.exp(-2 * ((x - plane.origin) ** 2).sum(axis=-1) / radius**2))


def _around(space: Space, plane: CrackPlane, radius: float) -> Mask:
    return np.asarray((_bell(space.mesh.points, plane, radius) > 1e-3)[space.mesh.cells].any(1))
