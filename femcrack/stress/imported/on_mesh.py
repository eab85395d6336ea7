"""An imported stress on a mesh of the uncracked body, for the search for the hot spot."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from femcrack.arrays import Floats, Mask
from femcrack.errors import InputError
from femcrack.fem.imported import field_in
from femcrack.fem.stress import as_tensor, greatest_principal, von_mises
from femcrack.imported.field import StressField
from femcrack.meshing.focus import NO_FOCUS, Focus
from femcrack.meshing.mesh import Mesh
from femcrack.meshing.sizing import Density
from femcrack.meshing.surface import Surface, facet_areas, outer_facets
from femcrack.meshing.uncracked import PartMesher, mesh_uncracked
from femcrack.model import Model
from femcrack.stress.result import HeatCycle, Uncracked

_SURVEY = Density(3, -1)
_MOST_PEAKS, _PEAK_SHARE = 6, 0.5
_FRICTION = 0.6
_GRIPPED = 0.45
"""The r.m.s. of a face's traction beyond contact, over that of its stress. Clamps give over 0.6."""
_MOST_GRIPPED = 0.6
"""Of the surface. With more, the model is a piece cut from a larger one."""


def survey_mesh(model: Model, focus: Focus = NO_FOCUS) -> Mesh:
    if model.body.is_cad_solid:
        return PartMesher(model.body, model.crack).mesh(_SURVEY, focus)[0]
    return mesh_uncracked(model.body, model.crack, (), _SURVEY, focus)


def with_imported(uncracked: Uncracked, model: Model, mesh: Mesh) -> Uncracked:
    """Its fields gain each imported load, which has no displacement."""
    fields, cycles = uncracked.fields, dict(uncracked.cycles)
    moved, stressed = dict(fields.displacement), dict(fields.stress)
    for name, load in model.imported_loads.items():
        stress = field_in(load, mesh).near(fields.points).astype(np.float32)
        count, still = len(stress), np.zeros((*stress.shape[:2], 3), np.float32)
        moved[name], stressed[name] = still[0], stress[greatest_principal(stress).max(1).argmax()]
        if load.is_cycle:
            time = np.arange(1.0, count + 1)
            cycles[name] = HeatCycle(time, (), np.eye(count), still[..., 0], 0.0, still, stress)
    fields = replace(fields, displacement=moved, stress=stressed)
    return replace(uncracked, fields=fields, cycles=cycles)


def imported_peaks(model: Model) -> Focus:
    """A coarse mesh would pass over a peak that no notch causes, as at the edge of a contact."""
    if not model.imported_loads:
        return NO_FOCUS
    mesh, focus = survey_mesh(model), NO_FOCUS
    for name, load in model.imported_loads.items():
        field = field_in(load, mesh)
        check_has_stress(f"loads.{name}", field)
        nodes = np.flatnonzero(field.is_known)
        points = field.mesh.points[nodes] * field.unit
        for measure in (greatest_principal, von_mises):
            values = np.max([measure(each[nodes]) for each in field.stress], axis=0)
            for peak in _peaks(points, values, max(4 * max(model.size), model.body.extent / 25)):
                size = max(field.locate(peak[None]).sizes[0] / 2, min(model.size) / 2)
                focus += Focus(peak[None], np.array([size]))
    return focus


def check_has_stress(key: str, field: StressField) -> None:
    if not field.is_known.any():
        raise InputError(
            f"{key}: the stress is NaN, or missing, in all of the body. Export it there"
        )


def gripped_facets(model: Model, mesh: Mesh) -> Mask:
    """On the faces that the other model must have held or pulled, since contact cannot do so."""
    outer, gripped = outer_facets(mesh), np.zeros(mesh.labels.shape, bool)
    for load in model.imported_loads.values():
        centres, normals = Surface(mesh, outer).middles()
        areas, labels = facet_areas(mesh.points[mesh.facet_nodes(outer)[:, :3]]), mesh.labels[outer]
        tensors = as_tensor(field_in(load, mesh).near(centres))
        traction = (tensors @ normals[..., None])[..., 0]
        pull = (traction * normals).sum(axis=2)
        shear = np.linalg.norm(traction - pull[..., None] * normals, axis=2)
        excess = pull.clip(min=0) ** 2 + (shear + _FRICTION * pull.clip(max=0)).clip(min=0) ** 2
        beyond, whole = (
            np.bincount(labels, areas * each.sum(axis=0))
            for each in (excess, (tensors**2).sum(axis=(2, 3)))
        )
        is_gripped = (beyond > _GRIPPED**2 * whole)[labels]
        if areas @ is_gripped < _MOST_GRIPPED * areas.sum():
            gripped[outer] |= is_gripped
    return gripped


def _peaks(points: Floats, values: Floats, spacing: float) -> Iterator[Floats]:
    high = np.flatnonzero(values > _PEAK_SHARE * np.quantile(values, 0.999))
    for _ in range(_MOST_PEAKS):
        if len(high):
            yield (peak := points[high[values[high].argmax()]])
            high = high[np.linalg.norm(points[high] - peak, axis=1) > spacing]
