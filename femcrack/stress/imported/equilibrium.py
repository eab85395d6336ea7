"""A stress has next to no divergence. That shows a cylindrical frame where few faces are free."""

from collections.abc import Sequence

import numpy as np

from femcrack.arrays import Floats
from femcrack.fem.stress import as_tensor
from femcrack.imported.field import StressField
from femcrack.stress.imported.frames import CylindricalFrame

_MOST_CELLS = 2000
_NOTICEABLE = 0.1
"""The divergence, over the stress per size of the body."""
_CLEARLY_LESS = 0.4


def balancing_frame(field: StressField, frames: Sequence[CylindricalFrame]) -> str | None:
    """A cylindrical frame in which the stress is in equilibrium, where it is not as it stands."""
    block = max(field.mesh.blocks, key=lambda each: field.cells[each.span].sum())
    cells = block.cells[field.cells[block.span]]
    cells = cells[np.random.default_rng(0).permutation(len(cells))[:_MOST_CELLS]]
    cells = cells[field.is_known[cells].all(axis=1)]
    if not len(cells):
        return None
    instant = np.argmax([abs(each[cells]).sum() for each in field.stress])
    points, stress = field.mesh.points[cells], as_tensor(field.stress[instant, cells].astype(float))
    gradients = np.linalg.pinv(points - points.mean(axis=1, keepdims=True))

    def divergence(tensors: Floats) -> float:
        """The median, since cells at a point of load or a contact are far from balance."""
        return float(
            np.median(np.linalg.norm(np.einsum("cjn,cnij->ci", gradients, tensors), axis=1))
        )

    low, high = points.min(axis=(0, 1)), points.max(axis=(0, 1))
    as_read, level = divergence(stress), np.median(np.linalg.norm(stress, axis=(2, 3)))
    if as_read * np.linalg.norm(high - low) <= _NOTICEABLE * level:
        return None
    turned = ((frame.name, frame.directions(points * field.unit)) for frame in frames)
    left = [(name, divergence(ways.swapaxes(-1, -2) @ stress @ ways)) for name, ways in turned]
    least = min(each for _, each in left)
    # Of frames that serve alike, the first has the plainest name.
    best = next(name for name, each in left if each <= least + 0.01 * as_read)
    return best if least < _CLEARLY_LESS * as_read else None
