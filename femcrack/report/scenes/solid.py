"""The meshed part of a body, reflected in its planes of symmetry to make the whole."""

from dataclasses import dataclass
from itertools import product
from typing import Self

import numpy as np

from femcrack.arrays import Floats, Ints, Mask
from femcrack.fem.stress import VOIGT
from femcrack.meshing.mesh import facet_layout
from femcrack.stress.result import Fields
from femcrack.units import MM


@dataclass(frozen=True, eq=False)
class DrawnSolid:
    """In mm. The meshed part's nodes and cells come first, and then each image's."""

    points: Floats
    cells: Ints
    outer: Mask
    """For the facet opposite each vertex of each cell: whether it is on the body's surface."""
    cracked: Mask
    """Likewise, whether it is on a face of the crack."""
    signs: Floats
    """(images, 3): -1 for each axis along which the image is reflected."""

    @classmethod
    def of(cls, fields: Fields, whole: bool = True) -> Self:
        dim = fields.dim
        facets = fields.cells[:, facet_layout(dim)]
        keys = _keys(facets[..., :dim])
        _, which, count = np.unique(keys, return_inverse=True, return_counts=True)
        cracked = np.isin(keys, _keys(fields.crack_facets.reshape(-1, facets.shape[2])[:, :dim]))
        outer = (count[which].reshape(keys.shape) == 1) & ~cracked
        mirrors = dict(fields.mirrors if whole else ())
        for axis, offset in mirrors.items():
            on_plane = abs(fields.points[:, axis] - offset) < 1e-9 * np.ptp(fields.points)
            outer &= ~on_plane[facets].all(axis=-1)
        signs = np.array(list(product(*((1.0, -1.0)[: 1 + (n in mirrors)] for n in range(3)))))
        centre = np.array([mirrors.get(axis, 0.0) for axis in range(3)])
        points = (fields.points - centre) * signs[:, None] + centre
        cells = [fields.cells + image * len(fields.points) for image in range(len(signs))]
        outer, cracked = (np.tile(mask, (len(signs), 1)) for mask in (outer, cracked))
        return cls(points.reshape(-1, 3) / MM, np.concatenate(cells), outer, cracked, signs)

    @property
    def dim(self) -> int:
        return int(self.outer.shape[1]) - 1

    @property
    def crack_nodes(self) -> Ints:
        return np.unique(self.cells[:, facet_layout(self.dim)][self.cracked])

    def spread(self, nodal: Floats) -> Floats:
        """Scalars, vectors or stresses, from the meshed part's nodes to those of the whole."""
        if nodal.ndim == 1:
            return np.tile(nodal, len(self.signs))
        signs = self.signs
        if nodal.shape[1] == 6:
            signs = signs[:, VOIGT[0]] * signs[:, VOIGT[1]]
        return np.asarray((nodal * signs[:, None]).reshape(-1, nodal.shape[1]))


def _keys(vertices: Ints) -> Ints:
    return np.asarray(
        np.sort(vertices).astype(np.int64) @ (1 << 21 * np.arange(vertices.shape[-1]))
    )
