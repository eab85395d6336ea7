"""A closed surface of six-node triangles, with each one's neighbours."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array, csgraph

from femcrack.arrays import Floats, Ints, Mask
from femcrack.imported.triangles import CurvedTriangles

SHARP = np.radians(35)
"""Flat facets that turn by less are taken for one round face."""


@dataclass(frozen=True, eq=False)
class Facets(CurvedTriangles):
    """Side 3t + n of triangle t runs from its corner n to the next."""

    is_exact: Mask
    """Which middles are on the true surface, as all corners are."""
    twins: Ints
    """(triangles, 3): the side that runs the other way."""

    @cached_property
    def are_curved(self) -> bool:
        return bool(self.is_exact.any())

    @cached_property
    def is_smooth(self) -> Mask:
        """(triangles, 3): across each side."""
        places = (np.eye(3) + np.roll(np.eye(3), 1, axis=1)) / 2
        normals = np.stack([self.normals_at(place) for place in places], axis=1)
        return np.asarray((normals * normals.reshape(-1, 3)[self.twins]).sum(2) > np.cos(SHARP))

    def exact_points(self, triangles: Ints) -> Floats:
        sides = (3 * triangles[:, None] + np.arange(3))[self.is_exact[triangles]]
        once = np.unique(np.minimum(sides, self.twins.ravel()[sides]))
        corners = self.points[np.unique(self.corners[triangles])]
        return np.vstack([corners, self.middles.reshape(-1, 3)[once]])

    def joined(self, triangles: Ints, across: Mask) -> list[Ints]:
        """These in groups that hang together, `across` some sides. They must be in order."""
        if not len(triangles):
            return []
        others = self.twins[triangles] // 3
        places = np.searchsorted(triangles, others).clip(max=len(triangles) - 1)
        rows, columns = np.nonzero((triangles[places] == others) & across[triangles])
        links = (np.ones(len(rows), bool), (rows, places[rows, columns]))
        graph = coo_array(links, (len(triangles),) * 2)
        labels = csgraph.connected_components(graph, directed=False)[1]
        order = np.argsort(labels, kind="stable")
        return np.split(triangles[order], np.flatnonzero(np.diff(labels[order])) + 1)

    def beside(self, triangles: Ints, among: Ints) -> Ints:
        """Those `among` that join these smoothly."""
        others = (self.twins[triangles] // 3)[self.is_smooth[triangles]]
        return np.intersect1d(np.setdiff1d(others, triangles), among, assume_unique=True)


def twin_sides(corners: Ints) -> Ints:
    """-1 where the surface is open, or where more than two triangles meet."""
    start, end = corners.ravel().astype(int), np.roll(corners, -1, axis=1).ravel().astype(int)
    own, reverse = (start << 32) + end, (end << 32) + start
    order = np.argsort(own)
    first, past = (np.searchsorted(own[order], reverse, way) for way in ("left", "right"))
    return np.where(past - first == 1, order[first.clip(max=len(own) - 1)], -1).reshape(-1, 3)
