"""Free faces carry no traction. That shows whether a field's components were read rightly."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import Self

import numpy as np
from scipy.optimize import minimize
from scipy.spatial.transform import Rotation

from femcrack.arrays import Floats
from femcrack.fem.stress import as_tensor
from femcrack.imported.field import StressField
from femcrack.stress.imported.frames import CylindricalFrame

LOADED = 0.3
"""A traction over the stress. Coarse cells leave less than this on nearly all of a free face."""
_FREE = 0.15
_MOSTLY_FREE = 0.4
"""Of the surface. Two faces of a cube may come out free by chance."""
_MOST_SAMPLES, _MOST_TURNED = 40_000, 1000
_BY_ORDER, _BY_FRAME = 0.002, 0.025
"""The least fall in the mean traction that shows a fault. A frame may fit by chance."""
_ONE_SIDED = 5
"""How much more it must fall in some places than it rises in others."""
_USUAL_ORDERS = ([0, 3, 5, 1, 4, 2], [0, 3, 1, 5, 4, 2])
"""By rows of the upper triangle, and of the lower, in the places of xx, yy, zz, xy, yz, xz."""


@dataclass(frozen=True, eq=False)
class SurfaceStress:
    """At the facets of a mesh that have a stress."""

    centres: Floats
    normals: Floats
    stress: Floats
    """Of unit size."""
    weights: Floats

    @classmethod
    def of(cls, field: StressField) -> Self:
        skin = field.skin
        some = np.random.default_rng(0).permutation(len(skin.corners))[:_MOST_SAMPLES]
        by_instant = field.stress[:, skin.corners[some]].mean(axis=2, dtype=float)
        stress = by_instant[np.nansum(abs(by_instant), axis=(1, 2)).argmax()]
        sizes, areas = np.linalg.norm(as_tensor(stress), axis=(1, 2)), skin.areas[some]
        kept = (sizes > 0) & areas.any(axis=1)
        sizes, area = sizes[kept], np.linalg.norm(areas[kept], axis=1)
        # The peak at a point of load must not outweigh all the rest.
        weights = area * sizes.clip(max=np.quantile(sizes, 0.9) if len(sizes) else 0)
        normals, stress = areas[kept] / area[:, None], stress[kept] / sizes[:, None]
        return cls(skin.centres[some][kept], normals, stress, weights / weights.sum())

    @property
    def free_share(self) -> float:
        return float(self.weights @ (_traction(self.stress, self.normals) < _FREE))

    def likelier_order(self, columns: list[int]) -> list[int] | None:
        """`columns` are the file's that were taken for each component; and so is the answer."""
        as_filed = self.stress[:, np.argsort(columns)]
        orders = [[*columns[:3], *shears] for shears in permutations(columns[3:])]
        orders += [[0, 1, 2, *shears] for shears in permutations([3, 4, 5])]
        orders += [np.argsort(order).tolist() for order in _USUAL_ORDERS]
        gains = [self._gain(as_filed[:, order], self.normals) for order in orders]
        return orders[int(np.argmax(gains))] if max(gains) > _BY_ORDER else None

    def likelier_frame(self, cylindrical: Sequence[CylindricalFrame]) -> str | None:
        if self.weights @ _traction(self.stress, self.normals) < _BY_FRAME:
            return None
        gains = ((self._gain(self.stress, seen), name) for name, seen in self._frames(cylindrical))
        gain, name = max(gains, key=lambda each: each[0])
        return name if gain > _BY_FRAME else None

    def _gain(self, stress: Floats, normals: Floats) -> float:
        left = _traction(stress, normals)
        if self.weights @ (left < _FREE) < _MOSTLY_FREE:
            return 0.0
        falls = _traction(self.stress, self.normals) - left
        gain, loss = self.weights @ falls.clip(min=0), -self.weights @ falls.clip(max=0)
        return float(gain - loss) if gain > _ONE_SIDED * loss else 0.0

    def _frames(self, cylindrical: Sequence[CylindricalFrame]) -> Iterator[tuple[str, Floats]]:
        """Each with the normals as it sees them."""
        turn = self._best_turn()
        axis = (turn.as_rotvec() / max(turn.magnitude(), 1e-12)).round(2) + 0.0
        name = f"a frame turned by {np.degrees(turn.magnitude()):.0f}° about {axis.tolist()}"
        yield name, turn.apply(self.normals, inverse=True)
        for frame in cylindrical:
            yield frame.name, (frame.directions(self.centres) @ self.normals[..., None])[..., 0]

    def _best_turn(self) -> Rotation:
        rng = np.random.default_rng(0)
        some = rng.choice(len(self.weights), _MOST_TURNED, p=self.weights)
        tensors, normals = as_tensor(self.stress[some]), self.normals[some]

        def mean_traction(vector: Floats, most: float = LOADED) -> float:
            turned = normals @ Rotation.from_rotvec(vector).as_matrix()
            sizes = np.linalg.norm(np.einsum("pij,pj->pi", tensors, turned), axis=1)
            return float(sizes.clip(max=most).mean())

        starts = Rotation.from_quat(rng.normal(size=(200, 4))).as_rotvec()
        starts = [np.full(3, 0.02), *sorted(starts, key=lambda each: mean_traction(each, 1))[:3]]
        options = {"xatol": 2e-3, "fatol": 1e-4}
        found = (minimize(mean_traction, x, method="Nelder-Mead", options=options) for x in starts)
        return Rotation.from_rotvec(min(found, key=lambda each: each.fun).x)


def _traction(stress: Floats, normals: Floats) -> Floats:
    sizes = np.linalg.norm(np.einsum("pij,pj->pi", as_tensor(stress), normals), axis=1)
    return np.asarray(sizes.clip(max=LOADED))
