"""Where a cracked part needs smaller cells: along the worst stretches of front, and round them."""

import numpy as np
from scipy.spatial import KDTree

from femcrack.arrays import Floats
from femcrack.fem.space import Space
from femcrack.meshing.cracked import CrackedMesh
from femcrack.meshing.focus import NO_FOCUS, Focus
from femcrack.meshing.marking import marked
from femcrack.sif.result import Front

_AIM = 0.7
"""Of the error allowed. With less margin, a new mesh's noise undoes the gain."""
_FINEST = 0.45


def finer_cells(
    cracked: CrackedMesh, space: Space, front: Front, change: Floats, errors: Floats, allowed: float
) -> Focus:
    """`change` is what the highest degree adds to the displacement; `errors` run along `front`."""
    mesh, aim, lines = cracked.mesh, _AIM * allowed, cracked.lines
    if not (worst := errors > aim).any():
        return NO_FOCUS
    points = np.vstack([line.plane.lift(line.curve.at(line.angles)) for line in lines])
    sizes = np.concatenate([line.spacing * line.curve.shape(line.angles)[2] for line in lines])
    # Where each reported point is among those.
    places = KDTree(points).query(front.position)[1]
    centres = mesh.points[mesh.corners].mean(axis=1)
    gaps, nearest = KDTree(points).query(centres)
    # A cell's energy of error changes with the crack's size as over its distance from the front.
    spans = 2 * sizes[places[worst]]
    apart = np.linalg.norm(centres - front.position[worst, None], axis=2) + spans[:, None]
    shares = _energies(space, change) / (gaps + sizes[nearest]) / apart**2
    shares *= gaps > 0.6 * sizes[nearest]  # those on the front were split, and follow its spacing
    shares *= (errors[worst] / shares.sum(axis=1))[:, None]
    judged = ~front.surface_zone
    factors = np.sqrt(aim / errors[judged].clip(aim)).clip(_FINEST)
    factors = np.interp(np.arange(len(points)), places[judged], factors)
    along = Focus(points[factors < 1], (factors * sizes)[factors < 1])
    return along + marked(mesh, shares, aim)


def _energies(space: Space, displacement: Floats) -> Floats:
    """Of each cell's strain, but for the modulus."""
    energies = np.zeros(len(space.mesh.cells))
    for points in space.in_cells(2):
        gradient = points.gradient(displacement)
        squares = ((gradient + gradient.swapaxes(2, 3)) ** 2).sum(axis=(2, 3))
        energies[points.cells] = (squares * points.weight).sum(axis=1)
    return energies
