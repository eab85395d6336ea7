"""An imported stress on a crack's faces, which opening frees of it (Bueckner's principle)."""

import numpy as np
from scipy.spatial import KDTree

from femcrack.arrays import Floats
from femcrack.errors import InputError
from femcrack.fem.loading import Traction
from femcrack.fem.stress import as_tensor
from femcrack.geometry.cad import point_text
from femcrack.imported.field import StressField
from femcrack.meshing.mesh import CRACK, Mesh
from femcrack.model.imported import Imported

_OF_CRACK, _OF_BODY = 0.5, 0.03
"""The share of each that a piece of the imported mesh must hold, to count."""


def field_in(load: Imported, mesh: Mesh) -> StressField:
    """Of the pieces that the body is made of."""
    volumes = abs(mesh.signed_volumes()).cumsum()
    evenly = np.searchsorted(volumes, (np.arange(1000) + 0.5) / 1000 * volumes[-1])
    return load.stress_field().of_pieces_at(mesh.points[mesh.corners[evenly]].mean(1), _OF_BODY)


class StressOnCrack:
    def __init__(self, key: str, load: Imported, mesh: Mesh) -> None:
        self._key, self._name, self._seen = key, load.file.name, dict[bytes, Floats]()
        facets = mesh.points[mesh.facet_nodes(mesh.on(CRACK))]
        centres = facets.mean(axis=1)
        field = load.stress_field()
        gaps = KDTree(centres).query(field.mesh.points[field.mesh.thin] * field.unit)[0]
        if gaps.min(initial=np.inf) < np.linalg.norm(np.ptp(centres, axis=0)) / 2:
            raise self._at_shell(field, field.mesh.thin[gaps.argmin()])
        self._field = field_in(load, mesh)
        if self._field.mesh.piece_count > 1 and not self._field.locate(centres).is_reached.all():
            self._field = field.of_pieces_at(centres, _OF_CRACK)  # one too small to count
        self.greatest = float(abs(self.at(facets.reshape(-1, 3))).max())

    def at(self, points: Floats) -> Floats:
        """(instants, points, 6)."""
        field = self._field
        found = field.locate(points)
        if not found.is_reached.all():
            raise InputError(
                f"{self._key}: the crack leaves the solid cells of {self._name} at "
                f"{point_text(points[found.is_reached.argmin()])}, and has no stress there. Export "
                "all of the cracked part, or end the growth sooner with service.final_depth"
            )
        used = np.unique(found.weights.indices)
        if len(thin := np.intersect1d(used, field.mesh.thin, assume_unique=True)):
            raise self._at_shell(field, thin[0])
        if (is_lacking := np.isnan(field.stress[:, used]).any(axis=(0, 2))).any():
            raise InputError(
                f"{self._key}: the stress is NaN, or missing, at "
                f"{self._node_text(field, used[is_lacking][0])}, in a cell that the crack crosses. "
                "Export it for every node there"
            )
        return field.at(found)

    def traction(self) -> Traction:
        """At its first instant."""

        def value(x: Floats, normal: Floats) -> Floats:
            if (key := x.tobytes()) not in self._seen:
                self._seen[key] = self.at(x.reshape(-1, 3))[0].reshape(*x.shape[:-1], 6)
            return np.asarray(-(as_tensor(self._seen[key]) @ normal[..., None])[..., 0])

        return Traction((CRACK,), value)

    def _at_shell(self, field: StressField, node: int) -> InputError:
        return InputError(
            f"{self._key}: there are shells or beams at the crack, on "
            f"{self._node_text(field, node)}. Model that place with solid cells alone"
        )

    def _node_text(self, field: StressField, node: int) -> str:
        place = point_text(field.mesh.points[node] * field.unit)
        return f"node {field.mesh.numbers[node]} of {self._name}, at {place}"
