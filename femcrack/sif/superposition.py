"""A cracked part, as its uncracked field and what the crack adds to that.

The field is carried over to the cracked mesh. Near the crack, all that it leaves out of balance
there is then taken off: the traction on the crack's faces, and also its own error. Further away it
stands as it was solved, so the cracked mesh can be coarse there.
"""

from collections.abc import Sequence

import numpy as np

from femcrack.arrays import Floats, Ints, Mask
from femcrack.fem.elastic import Elastic
from femcrack.fem.elasticity import Displacements, ElasticSystem
from femcrack.fem.loading import Loading
from femcrack.fem.loads import Setting, loading_of
from femcrack.fem.locate import interpolation
from femcrack.fem.restraint import Restraint, rigid_motions
from femcrack.fem.space import Space
from femcrack.fem.statics import statics_of
from femcrack.fem.transfer import function_places, gradient_at, interpolated
from femcrack.meshing.parted import Parted
from femcrack.meshing.quality import fullness
from femcrack.model.statics import Statics
from femcrack.sif.local_zone import LocalZone
from femcrack.stress.cell_errors import CellErrors
from femcrack.stress.result import PartField
from femcrack.stress.search import turned

_SLIVER = 0.005 * 6 * 2**0.5
"""In fullness: a volume of 0.005 times the cube of the longest edge."""


class Superposition:
    def __init__(
        self, setting: Setting, loadings: dict[str, list[Loading]], field: PartField
    ) -> None:
        """`loadings` are by load, of which a rotating one has two."""
        space, self._model, self._field = setting.space, setting.model, field
        self.zone = LocalZone(setting.model, space.mesh, field)
        self._names = {
            name: [name, *[turned(name)] * (len(each) - 1)] for name, each in loadings.items()
        }
        names = [name for each in self._names.values() for name in each]
        gaps, system = self.zone.gaps(function_places(space)), ElasticSystem(setting)
        vectors = system.vectors([loading for each in loadings.values() for loading in each])
        near = np.flatnonzero(np.isfinite(gaps)[space.functions].any(axis=1))
        known = np.stack(_by_name(field.displacement, names), axis=2)
        source = Space(field.mesh, 3)
        carried = interpolated(known, source, space, near)
        _slide(carried, system.restraint)
        forces = system.stiffness @ carried.reshape(-1, len(names))
        unbalanced = vectors - forces.reshape(carried.shape)
        weights = (self.zone.weight(gaps), *self.zone.wider_and_narrower(gaps))
        is_cut = np.ptp(weights[0][space.functions], axis=1) > 0
        slivers = is_cut & (fullness(space.mesh) < _SLIVER)
        unbalanced += _false_forces(setting, slivers, carried, known, source)
        _slide(unbalanced, system.restraint)
        left, wider, narrower = (
            _faded(unbalanced, weight, space, system.restraint) for weight in weights
        )
        solved = system.solve(np.dstack([left, (left + (wider - narrower) / 2)]))
        self.added, rezoned = np.split(solved.best, 2, axis=2)
        """By the crack: (functions, 3, loadings)."""
        lower = solved.padded_lower[..., : len(names)]
        self.near_crack = Displacements(carried + self.added, carried + lower)
        """The whole displacement, in the cells that the integrals use."""
        self.rezoned = carried + rezoned
        """The same, moved by as much as the place at which the zone fades out can move it."""

    def error(self, load: str) -> float:
        """In K, from the cells of the uncracked mesh that are not solved anew."""
        mesh = self._field.mesh
        stands = 1 - self.zone.weight(self.zone.gaps(mesh.points[mesh.corners].mean(axis=1)))
        return max((each.total(stands) for each in self._errors(load)), default=0.0)

    def urgency(self, load: str) -> float:
        """See `CellErrors.urgency`."""
        return max((each.urgency for each in self._errors(load)), default=1.0)

    def _errors(self, load: str) -> list[CellErrors]:
        return [each for name, each in self._field.errors.items() if name in self._names[load]]

    def statics(self) -> Statics | None:
        """Of the uncracked part, since the whole displacement is known only near the crack."""
        setting, moved = (
            Setting(self._model, Space(self._field.mesh, 3), ()),
            self._field.displacement,
        )
        loaded = [name for name in self._names if name in moved]
        return statics_of(setting, {n: (loading_of(n, setting), moved[n]) for n in loaded})

    def uncracked(
        self, load: str, weights: Floats, points: Floats, materials: Ints | None
    ) -> tuple[Floats, Floats]:
        """The displacement and the stress at these points, for these weights of the loadings."""
        field, names = self._field, self._names[load]
        mesh, parted = field.mesh, Parted.of(field.mesh)
        nodes, sides = mesh.points[parted.nodes], (mesh.materials, materials)
        matrix = interpolation(nodes, parted.cells, points, sides)[0]
        displacement, stress = (
            np.tensordot(weights, _by_name(each, names), 1)
            for each in (field.displacement, field.stress)
        )
        return matrix @ displacement[parted.nodes], matrix @ stress


def _by_name(arrays: dict[str, Floats], names: Sequence[str]) -> list[Floats]:
    """A residual or an imported stress has no field here."""
    nothing = np.zeros_like(next(iter(arrays.values())))
    return [arrays.get(name, nothing) for name in names]


def _false_forces(
    setting: Setting, cells: Mask, carried: Floats, known: Floats, source: Space
) -> Floats:
    """Those of the strain that carrying the field over has put into these cells.

    Across a sliver they are huge. They balance each other, but not once some have faded out.
    """
    space, elastic, forces = setting.space, Elastic.of(setting.model), np.zeros_like(carried)
    for points in space.in_cells(space.stiffness_rule, cells):
        false = points.gradient(carried.reshape(len(carried), -1))
        false -= gradient_at(known.reshape(len(known), -1), source, points)
        false = false.reshape(*points.x.shape, 3, -1).transpose(2, 3, 0, 1, 4)
        stress = elastic.stress_in(points, false) * points.weight[..., None]
        local = np.einsum("cpjf,ijcpl->cfil", points.shape_gradients(), stress)
        np.add.at(forces, space.functions[points.cells], local)
    return forces


def _slide(vectors: Floats, restraint: Restraint) -> None:
    vectors[restraint.held] = restraint.sliding @ vectors[restraint.held]


def _faded(forces: Floats, weight: Floats, space: Space, restraint: Restraint) -> Floats:
    """Fading out leaves a small resultant, which would bend a slender part all along.

    It is taken off where it arises. A support in that zone rightly takes some, and keeps it.
    """
    nodes, faded = len(space.mesh.points), weight[:, None, None] * forces
    supported = restraint.held[restraint.held < nodes]
    motions = restraint.free_motions if weight[supported].any() else rigid_motions(space)
    if motions.size:
        root = np.sqrt(np.repeat((weight * (1 + 1e-6 - weight))[:nodes], 3))[:, None]
        flat, nodal = motions.reshape(3 * nodes, -1), faded[:nodes].reshape(3 * nodes, -1)
        # Not by normal equations: a small zone can hardly tell a turn from a shift.
        nodal -= root * np.linalg.lstsq((root * flat).T, flat.T @ nodal, rcond=1e-13)[0]
    return faded
