"""A stress has next to no divergence. That shows a cylindrical frame where few faces are free."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from femcrack.arrays import Floats
from femcrack.fem.stress import as_tensor
from femcrack.imported.field import StressField
from femcrack.stress.imported.frames import CylindricalFrame

_MOST_CELLS = 2000
_NOTICEABLE = 0.1
_CLEARLY_LESS, _CLEARLY_MORE = 0.4, 1.5


@dataclass(frozen=True, eq=False)
class Imbalance:
    """The divergence, over the stress per size of the body."""

    as_read: float
    in_frames: dict[CylindricalFrame, float]

    @classmethod
    def of(cls, field: StressField, frames: Sequence[CylindricalFrame]) -> Self:
        block = max(field.mesh.blocks, key=lambda each: field.cells[each.span].sum())
        cells = block.cells[field.cells[block.span]]
        cells = cells[np.random.default_rng(0).permutation(len(cells))[:_MOST_CELLS]]
        cells = cells[field.is_known[cells].all(axis=1)]
        if not len(cells):
            return cls(0.0, dict.fromkeys(frames, 0.0))
        instant = np.argmax([abs(each[cells]).sum() for each in field.stress])
        points = field.mesh.points[cells] * field.unit
        stress = as_tensor(field.stress[instant, cells].astype(float))
        gradients = np.linalg.pinv(points - points.mean(axis=1, keepdims=True))
        level = max(float(np.median(np.linalg.norm(stress, axis=(2, 3)))), 1e-30)
        size = float(np.linalg.norm(np.ptp(points, axis=(0, 1))))

        def imbalance(tensors: Floats) -> float:
            """The median, since cells at a point of load or a contact are far from balance."""
            divergence = np.einsum("cjn,cnij->ci", gradients, tensors)
            return float(np.median(np.linalg.norm(divergence, axis=1))) * size / level

        turned = ((frame, frame.directions(points)) for frame in frames)
        in_frames = {
            frame: imbalance(ways.swapaxes(-1, -2) @ stress @ ways) for frame, ways in turned
        }
        return cls(imbalance(stress), in_frames)

    @property
    def possible_frames(self) -> list[CylindricalFrame]:
        most = _CLEARLY_MORE * self.as_read + _NOTICEABLE
        return [frame for frame, each in self.in_frames.items() if each <= most]

    @property
    def balancing_frame(self) -> CylindricalFrame | None:
        """One in which the stress is in equilibrium, where it is not as it stands."""
        least = min(self.in_frames.values())
        if self.as_read <= _NOTICEABLE or least >= _CLEARLY_LESS * self.as_read:
            return None
        # Of frames that serve alike, the first has the plainest name.
        return next(x for x, each in self.in_frames.items() if each <= least + 0.01 * self.as_read)
