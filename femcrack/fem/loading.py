"""A load as the finite elements see it, and its vector."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from femcrack.arrays import Floats, Mask
from femcrack.fem.assembly import assembler
from femcrack.fem.elastic import Elastic
from femcrack.fem.samples import patch_rules, within
from femcrack.fem.space import Points, Space, SurfaceField, VolumeField
from femcrack.fem.temperature import NodalTemperature, TemperatureField
from femcrack.meshing.mesh import CRACK
from femcrack.model.loads import LoadPatch

FACET_RULE = 5
CRACK_FACE_RULE = 9
ROUGH_FACE_RULE = {2: 400, 3: 20}
_POINTS_ACROSS_PATCH = 48


@dataclass(frozen=True)
class Traction:
    faces: tuple[str, ...]
    value: SurfaceField
    rough: bool = False
    """Whether it has kinks or jumps on the crack's faces, and so needs more integration points."""
    patch: LoadPatch | None = None
    """Outside it, `at` gives zero."""

    def rule(self, dim: int) -> int:
        if self.rough:
            return ROUGH_FACE_RULE[dim]
        return CRACK_FACE_RULE if CRACK in self.faces else FACET_RULE

    def rules(self, space: Space, least: int = 0) -> Iterator[tuple[Mask, int]]:
        """Its facets, by the number of integration points in each direction that they need."""
        mesh = space.mesh
        facets, rule = self.facets(space), max(least, self.rule(mesh.dim))
        if self.patch is None:
            yield facets, rule
            return
        rules, nodes = np.zeros(facets.shape, int), mesh.points[mesh.facet_nodes(facets)]
        rules[facets] = patch_rules(nodes, self.patch, rule, _POINTS_ACROSS_PATCH)
        yield from ((rules == each, int(each)) for each in np.unique(rules[rules > 0]))

    def field(self, x: Floats, normal: Floats) -> Floats:
        value = np.broadcast_to(self.value(x, normal), x.shape)
        return value if self.patch is None else value * within(self.patch, x)[..., None]

    def at(self, points: Points) -> Floats:
        assert points.normal is not None
        return self.field(points.x, points.normal)

    def facets(self, space: Space) -> Mask:
        return space.mesh.on(*self.faces)


@dataclass(frozen=True)
class Loading:
    key: str
    """Names the load in messages."""
    tractions: tuple[Traction, ...] = ()
    body_force: VolumeField | None = None
    temperature: TemperatureField | None = None
    expansion_forces: Floats | None = None
    """The temperature's part of the vector, where that was found with others."""
    misfit: float = 0.0
    """The share by which the mesh missed the true resultant, which the forces now make good."""
    densities: tuple[float, ...] = (1.0,)
    """Each material's, over that of the crack's, which `body_force` is for."""


def load_vector(space: Space, elastic: Elastic, loading: Loading) -> Floats:
    """(functions, dim)."""
    assemble, dim = assembler(space, elastic), space.mesh.dim
    vector = np.zeros((space.size, dim))
    for traction in loading.tractions:
        for facets, rule in traction.rules(space):
            vector += assemble.traction(traction.field, facets, rule)
    if loading.body_force is not None:
        vector += assemble.body_force(loading.body_force, space.order + 1, loading.densities)
    if loading.expansion_forces is not None:
        vector += loading.expansion_forces
    elif loading.temperature is not None:
        vector += _expansion_forces(space, elastic, [loading.temperature])[0]
    return vector


def thermal_loadings(key: str, space: Space, elastic: Elastic, rises: Floats) -> list[Loading]:
    """One for each row of nodal temperatures, integrated in a single pass over the cells."""
    fields = [NodalTemperature(rise) for rise in rises]
    forces = _expansion_forces(space, elastic, fields)
    return [
        Loading(key, temperature=field, expansion_forces=vector)
        for field, vector in zip(fields, forces, strict=True)
    ]


def _expansion_forces(space: Space, elastic: Elastic, fields: Sequence[TemperatureField]) -> Floats:
    """(fields, functions, dim)."""
    rule = np.max([space.stiffness_rule, *(field.rule(space.mesh) for field in fields)], axis=0)
    return assembler(space, elastic).expansion(fields, rule)
