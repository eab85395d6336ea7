"""Whether the body and the imported mesh are one shape in one place."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from femcrack.arrays import Floats, Ints, Mask
from femcrack.imported.field import StressField
from femcrack.meshing.mesh import Mesh
from femcrack.meshing.surface import Surface, facet_areas, outer_facets

_OF_THEIR_CELL, _OF_OUR_FACET = 0.05, 0.02
"""By so much of each size, two meshes of one round face may differ."""


@dataclass(frozen=True, eq=False)
class ShapeFit:
    """Arrays run over the outer facets of the body's mesh."""

    centres: Floats
    areas: Floats
    labels: Ints
    is_outside: Mask
    """Of the imported mesh."""
    is_inside: Mask
    """Its material goes on beyond them."""

    @classmethod
    def of(cls, field: StressField, mesh: Mesh, shift: Floats | float = 0.0) -> Self:
        facets = outer_facets(mesh)
        centres, normals = Surface(mesh, facets).middles()
        areas = facet_areas(mesh.points[mesh.facet_nodes(facets)[:, :3]])
        slack, places = _OF_OUR_FACET * np.sqrt(2 * areas), centres + shift
        on, below = field.locate(places), field.locate(places - slack[:, None] * normals)
        is_within = [each.gaps < _OF_THEIR_CELL * each.sizes for each in (on, below)]
        height = slack + _OF_THEIR_CELL * on.sizes
        is_inside = (field.locate(places + height[:, None] * normals).gaps == 0) & (on.gaps == 0)
        return cls(centres, areas, mesh.labels[facets], ~np.any(is_within, axis=0), is_inside)

    @property
    def differs(self) -> Mask:
        return self.is_outside | self.is_inside

    def share(self, which: Mask, among: Mask | bool = True) -> float:
        return float(self.areas @ (which & among) / max((self.areas * among).sum(), 1e-300))

    def cut_faces(self) -> tuple[int, ...]:
        """The labels of those through which the body was cut out of a larger model."""
        inside, whole = (np.bincount(self.labels, self.areas * x) for x in (self.is_inside, 1))
        return tuple(np.flatnonzero(inside > 0.9 * whole).tolist())
