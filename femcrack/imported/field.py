"""An imported stress at any points, in SI."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from femcrack.arrays import Floats, Mask
from femcrack.imported.locate import Located, locate
from femcrack.imported.mesh import ResultMesh
from femcrack.imported.skin import OuterFacets

_MOST_VOTERS = 2000


@dataclass(frozen=True, eq=False)
class StressField:
    mesh: ResultMesh
    unit: float
    """The mesh's unit of length."""
    stress: Floats
    """(instants, nodes, 6); NaN where the file has no value."""
    cells: Mask
    """Those that count: whole pieces of the mesh."""

    def of_pieces_at(self, points: Floats, least_share: float) -> Self:
        """Only the pieces that hold this share of these points, lest a neighbour's stress leak in.

        The one that holds most is always kept.
        """
        if self.mesh.piece_count == 1:
            return self
        found = self.locate(points[:: 1 + len(points) // _MOST_VOTERS])
        pieces = self.mesh.pieces
        votes = np.bincount(pieces[found.cells], found.is_reached, self.mesh.piece_count)
        return replace(self, cells=(votes >= min(least_share * votes.sum(), votes.max()))[pieces])

    def at_instant(self, instant: int) -> Self:
        return replace(self, stress=self.stress[instant : instant + 1])

    def locate(self, points: Floats) -> Located:
        found = locate(self.mesh, points / self.unit, self.cells)
        return replace(found, gaps=found.gaps * self.unit, sizes=found.sizes * self.unit)

    def at(self, found: Located) -> Floats:
        """(instants, points, 6). Zero out of reach."""
        used, columns = np.unique(found.weights.indices, return_inverse=True)
        entries = (found.weights.data, columns, found.weights.indptr)
        packed = type(found.weights)(entries, (len(found.cells), len(used)))
        return np.array([packed @ each[used] for each in self.stress])

    def near(self, points: Floats) -> Floats:
        """The same, with the nearest value for a point that has none. It is not for K."""
        from scipy.spatial import KDTree

        found = self.locate(points)
        stress = self.at(found)
        if (lost := ~found.is_reached | np.isnan(stress).any(axis=(0, 2))).any():
            nodes = np.flatnonzero(self.is_known)
            tree = KDTree(self.mesh.points[nodes], balanced_tree=False)
            stress[:, lost] = self.stress[:, nodes[tree.query(points[lost] / self.unit)[1]]]
        return stress

    @cached_property
    def is_known(self) -> Mask:
        """The nodes of its cells that have a stress at every instant."""
        return np.asarray(self.mesh.nodes_of(self.cells) & ~np.isnan(self.stress).any(axis=(0, 2)))

    @cached_property
    def skin(self) -> OuterFacets:
        return OuterFacets.of(self.mesh, self.unit, self.cells)
