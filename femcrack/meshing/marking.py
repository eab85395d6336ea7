"""From what each cell adds to an error, to the sizes that the next mesh needs."""

import numpy as np

from femcrack.arrays import Floats
from femcrack.meshing.focus import MEND_GRADE, NO_FOCUS, Focus
from femcrack.meshing.mesh import Mesh

_MOST_MARKED, _FINEST = 4000, 0.4
_ORDER = 2.5
"""The power of their size by which the error of the cells falls. Many lie at singular edges."""
_OF_EDGES = 0.4
"""The size to ask at a spot, over the mean edge that Gmsh then makes round it."""


def marked(mesh: Mesh, errors: Floats, allowed: float) -> Focus:
    """The sizes that would leave what is allowed with the fewest cells.

    `errors` is (goals, cells), and each goal is allowed as much.
    """
    if not len(errors := errors[errors.sum(axis=1) > allowed]):
        return NO_FOCUS
    worst = errors.max(axis=0) + 1e-30
    # Where the cost of one cell more buys as much everywhere.
    levels = np.geomspace(worst.max(), 1e-4 * allowed, 60)[:, None]
    factors = np.clip((levels / worst) ** (1 / (_ORDER + 3)), _FINEST, 1)
    left = (factors**_ORDER @ errors.T).max(axis=1)
    finer = factors[np.argmax(left <= max(allowed, 0.15 * left[0], left[-1]))]
    corners = mesh.points[mesh.corners]
    lengths = np.linalg.norm(corners[:, :, None] - corners[:, None], axis=3).sum(axis=(1, 2)) / 12
    chosen = np.argsort(-worst, kind="stable")[: min((finer < 0.9).sum(), 4 * _MOST_MARKED)]
    while True:
        focus = Focus(corners[chosen].mean(axis=1), _OF_EDGES * (finer * lengths)[chosen])
        if len(focus := focus.thinned(MEND_GRADE)) <= _MOST_MARKED:
            return focus
        chosen = chosen[: int(0.8 * len(chosen))]
