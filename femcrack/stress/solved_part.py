"""One cubic solve of an uncracked part, with what each cell adds to the error at the site."""

import hashlib
from dataclasses import dataclass, replace

import numpy as np

from femcrack.arrays import Floats
from femcrack.fem.elastic import Elastic
from femcrack.fem.elasticity import ElasticSystem
from femcrack.fem.loads import Setting
from femcrack.fem.recovery import nodal_stresses
from femcrack.fem.space import Space
from femcrack.geometry.front import CrackPlane
from femcrack.geometry.site import Site
from femcrack.meshing.capacity import degrees_of_freedom, too_many_uncracked
from femcrack.meshing.dents import Dents
from femcrack.meshing.focus import Focus
from femcrack.meshing.mesh import Mesh
from femcrack.model import Model
from femcrack.model.accuracy import Accuracy
from femcrack.stress.cell_errors import CellErrors
from femcrack.stress.goal_error import cell_errors, influence_load
from femcrack.stress.result import PartField, Uncracked
from femcrack.stress.search import Search
from femcrack.stress.uncracked_fields import loadings_of, solve_fields, uncracked_of
from femcrack.stress.wetting import pressure_in_cracks
from femcrack.stress.zones import Zones

_FREE_EXPANSION = 5e-3
"""Of the stress of full restraint. Below it, refinement would chase a relative error in nothing."""


def zones_within(model: Model, accuracy: Accuracy, mesh: Mesh, order: int) -> Zones:
    if (needed := degrees_of_freedom(mesh, order)) > accuracy.max_unknowns:
        raise too_many_uncracked(needed, accuracy)
    return Zones(model, mesh, ())


@dataclass(frozen=True)
class SolvedPart:
    zones: Zones
    best: Uncracked
    lower: Uncracked
    """Of a degree less."""
    errors: list[CellErrors]

    @property
    def centres(self) -> Floats:
        mesh = self.zones.mesh
        return np.asarray(mesh.points[mesh.corners].mean(axis=1))

    def round_spot(self, search: Search, site: Site) -> Floats:
        """(searched loads, cells): what all but the nearest cells add to the hot spot's error."""
        size, names = max(self.zones.model.size), list(self.best.fields.stress)
        beyond = np.linalg.norm(self.centres - site.origin, axis=1) > 2 * size
        # The imported loads come last, and the cells add nothing to their error.
        errors = dict(zip(names, self.errors, strict=False))
        return np.array(
            [
                errors[name].urgency * errors[name].shares(beyond)
                if name in errors
                else 0.0 * beyond
                for name in search.loads
            ]
        )


def solve_with_errors(
    zones: Zones, dents: Dents, site: Site, mended: Focus, refined: Focus
) -> SolvedPart:
    model, mesh, plane = zones.model, zones.mesh, CrackPlane.of(site)
    space, elastic, radius = Space(mesh, 3), Elastic.of(model), max(model.size)
    setting = Setting(model, space, ())
    if not (loadings := loadings_of(setting, {})):
        imported = solve_fields(zones, 2, {})
        return SolvedPart(zones, imported, imported, [])
    system = ElasticSystem(setting)
    flat = [each for (each,) in loadings.values()]
    influence = system.restraint.balanced(influence_load(space, elastic, plane, radius), "crack")
    solved = system.solve(np.dstack([system.vectors(flat), influence]))
    rises = [each.temperature for each in flat]
    stress = nodal_stresses(space, elastic, solved.best, [*rises, None], rough=True)
    gaps = np.linalg.norm(mesh.points - plane.origin, axis=1)
    mouth = (
        gaps.argmin()
        if model.crack.kind == "embedded"
        else np.argmin(gaps + ~zones.on_surface * gaps.max())
    )
    pressures = np.array([pressure_in_cracks(zones, name)[mouth] for name in loadings])
    spans = np.array([0.0 if each is None else np.ptp(each.nodal(mesh)) for each in rises])
    restrained = elastic.crack_modulus * abs(elastic.expansion) * spans
    floors = np.maximum(abs(pressures), _FREE_EXPANSION * restrained)
    errors = cell_errors(space, elastic, solved, stress, dents, plane, radius, floors)
    best, lower = solved.best[..., :-1], solved.lower[..., :-1]
    digest = hashlib.sha256(mesh.points.tobytes()).hexdigest()
    tables = (np.moveaxis(best, 2, 0).copy(), stress[:-1].astype(np.float32))
    moved, stressed = (dict(zip(loadings, table, strict=True)) for table in tables)
    by_load = dict(zip(loadings, errors, strict=True))
    field = PartField(digest, min(model.size), mesh, moved, stressed, by_load, mended, refined)
    return SolvedPart(
        zones,
        replace(uncracked_of(zones, loadings, best, stress[:-1], {}), part_field=field),
        uncracked_of(
            zones, loadings, lower, nodal_stresses(space, elastic, lower, rises, True), {}
        ),
        errors,
    )
