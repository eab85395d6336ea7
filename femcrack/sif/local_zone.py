"""Where a cracked mesh solves the part anew, and where the uncracked field stands as it is."""

import numpy as np

from femcrack.arrays import Floats
from femcrack.meshing.mesh import CRACK, Mesh
from femcrack.meshing.surface import tree_of_thin_cloud
from femcrack.model import Model
from femcrack.stress.result import PartField
from femcrack.stress.sharing import eased

_NARROWEST, _WIDEST = 0.6, 2.5
"""The zone's reach from the crack, over its lesser semi-axis and over its greater."""
_OF_GROWTH = 1.4
"""What the least reach gains as the crack outgrows the field's fine cells."""
_FADING = 0.6
"""The share of that reach over which the zone fades out."""
_FINER = 3
"""Cells of the cracked mesh for each of the field's. Fewer carry a sharp corner badly."""


class LocalZone:
    """It reaches as far from the crack as the cracked mesh is much finer than the field's.

    A wider one would fade out among cells too coarse to carry the field, and that spoils K.
    So would one that took in the edge of a support or an interface, where the stress has no limit.
    """

    def __init__(self, model: Model, cracked: Mesh, field: PartField) -> None:
        size = model.size
        facets = cracked.points[cracked.facet_nodes(cracked.on(CRACK))]
        points = np.unique(np.vstack([*facets, facets.mean(axis=1)]), axis=0)
        self._crack = tree_of_thin_cloud(points)
        self._widest = _WIDEST * max(size)
        ours, theirs = (
            np.sort(self.gaps(mesh.points[mesh.corners].mean(axis=1)))
            for mesh in (cracked, field.mesh)
        )
        ours = ours[np.isfinite(ours)]
        lead = np.arange(len(ours)) - _FINER * np.searchsorted(theirs, ours)
        least = _NARROWEST * min(size)
        grown = least + _OF_GROWTH * max(min(size) - field.crack_size, 0)
        held = cracked.on(*model.supported_faces)
        joints = cracked.points[np.unique(cracked.facet_nodes(held | cracked.interfaces))]
        room = float(self.gaps(joints).min(initial=np.inf))
        self.reach = max(min(max(float(ours[lead.argmax()]), grown), room), least)

    def gaps(self, points: Floats) -> Floats:
        """To the crack. Infinite beyond the widest zone, which holds the integrals' domains too."""
        return np.asarray(self._crack.query(points, distance_upper_bound=self._widest)[0])

    def weight(self, gaps: Floats) -> Floats:
        """One where the cracked mesh restores equilibrium, falling to zero where it does not."""
        return eased(self._inwardness(gaps))

    def wider_and_narrower(self, gaps: Floats) -> tuple[Floats, Floats]:
        """The weights of two zones that fade out over the outer half of this one, and the inner."""
        doubled = 2 * self._inwardness(gaps)
        return eased(doubled), eased(doubled - 1)

    def _inwardness(self, gaps: Floats) -> Floats:
        return (1 - gaps / self.reach) / _FADING
