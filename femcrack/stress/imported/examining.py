"""All that is checked of an imported stress before a crack is solved in it."""

from collections.abc import Iterator

import numpy as np

from femcrack.arrays import COMPONENTS, Floats
from femcrack.errors import InputError, Notice
from femcrack.fem.imported import field_in
from femcrack.fem.stress import greatest_principal, von_mises
from femcrack.geometry.cad import point_text
from femcrack.geometry.cracks import crack_size
from femcrack.geometry.site import Site
from femcrack.geometry.surfaces import CrackSurfaces
from femcrack.imported.field import StressField
from femcrack.meshing.focus import Focus
from femcrack.meshing.mesh import Mesh
from femcrack.meshing.uncracked import site_of
from femcrack.model import Model
from femcrack.model.imported import Imported
from femcrack.stress.imported.equilibrium import Imbalance
from femcrack.stress.imported.frames import likely_frames
from femcrack.stress.imported.omissions import omission_notices
from femcrack.stress.imported.on_mesh import check_has_stress, survey_mesh
from femcrack.stress.imported.record import ImportedStress, StressedSkin
from femcrack.stress.imported.resolution import resolution_at, resolution_notices
from femcrack.stress.imported.shape_fit import ShapeFit
from femcrack.stress.imported.traction import SurfaceStress
from femcrack.units import MM, MPA

_MOST_OUTSIDE, _MOST_INSIDE, _MOST_AT_CRACK, _WORTH_TELLING = 0.15, 0.4, 0.25, 0.02
"""Shares of the body's surface that are not the imported mesh's."""
_LEAST_FREE = 0.25
_MOST_STRAIN, _LEAST_STRAIN = 0.2, 1e-6
Sites = list[tuple[Site, tuple[float, ...]]]


def examined(model: Model) -> dict[str, ImportedStress]:
    """By load. It raises for a field that cannot be right."""
    if not model.imported_loads:
        return {}
    sites = _sites(model)
    origins = np.reshape([site.origin for site, _ in sites], (-1, 3))
    mesh = survey_mesh(model, Focus(origins, np.array([0.7 * max(size) for _, size in sites])))
    return {name: _examined(model, name, mesh, sites) for name in model.imported_loads}


def _sites(model: Model) -> Sites:
    cracks = model.crack.given if isinstance(model.crack, CrackSurfaces) else (model.crack,)
    placed = (each for each in cracks if getattr(each, "at", None) != "hot_spot")
    return [(site_of(model.body, each), tuple(map(float, crack_size(each)))) for each in placed]


def _examined(model: Model, name: str, mesh: Mesh, sites: Sites) -> ImportedStress:
    key, load = f"loads.{name}", model.imported_loads[name]
    field = field_in(load, mesh)
    matched = 1.0 if load.is_of(model.body) else _matched_share(key, load, field, mesh, sites)
    check_has_stress(key, field)
    surface = SurfaceStress.of(field)
    if load.check_traction and len(surface.weights):
        _check_order(key, load, surface)
        _check_frame(key, load, surface, field)
    nodes = np.flatnonzero(field.is_known)
    principal = np.zeros(len(field.mesh.points))
    principal[nodes] = np.max([greatest_principal(each[nodes]) for each in field.stress], axis=0)
    peak, stress = nodes[principal[nodes].argmax()], field.stress[:, nodes]
    equivalent = max(float(von_mises(each.astype(float)).max()) for each in stress)
    resolutions = list(filter(None, (resolution_at(field, *site) for site in sites)))
    notices = [
        *load.tensor()[0].notices,
        *_level_notices(key, load, model, float(np.quantile(abs(stress).max(axis=(0, 2)), 0.99))),
        *_doubts(name, matched, surface, field),
        *omission_notices(name, load, field),
        *(notice for each in resolutions for notice in resolution_notices(name, each)),
    ]
    shown, triangles = np.unique(field.skin.corners, return_inverse=True)
    points, sets = field.skin.points[shown], load.results().sets
    return ImportedStress(
        file=load.file.name,
        nodes=len(field.mesh.points),
        cells=field.mesh.cells_text,
        instants=tuple((sets[index].step, sets[index].time) for index in load.sets),
        bounds=np.array([points.min(axis=0), points.max(axis=0)]),
        extremes=np.array([stress.min(axis=(0, 1)), stress.max(axis=(0, 1))], float),
        principal=float(principal[peak]),
        principal_at=field.skin.points[peak],
        von_mises=equivalent,
        free_share=surface.free_share,
        matched_share=matched,
        site=max(resolutions, key=lambda each: each.cell_size / each.reach, default=None),
        skin=StressedSkin(
            points,
            triangles.reshape(-1, 3).astype(np.int32),
            field.skin.facets.astype(np.int32),
            np.where(field.is_known[shown], principal[shown], np.nan).astype(np.float32),
        ),
        notices=tuple(notices),
    )


def _matched_share(key: str, load: Imported, field: StressField, mesh: Mesh, sites: Sites) -> float:
    fit, name = ShapeFit.of(field, mesh), load.file.name
    outside, inside = fit.share(fit.is_outside), fit.share(fit.is_inside)
    theirs = field.skin.points[np.unique(field.skin.corners)]
    if outside + inside > _WORTH_TELLING / 10:
        shift = _centre_of(field) - np.average(
            mesh.points[mesh.corners].mean(axis=1), 0, abs(mesh.signed_volumes())
        )
        moved = ShapeFit.of(field, mesh, shift)
        if outside and inside and moved.share(moved.differs) < (outside + inside) / 4:
            raise InputError(
                f"{key}: the mesh of {name} has the body's shape, but lies {point_text(shift)} "
                "from it. Export both in one frame"
            )
    if outside > _MOST_OUTSIDE or inside > _MOST_INSIDE:
        shells = " Shells and beams do not count." * bool(len(field.mesh.thin))
        raise InputError(
            f"{key}: the mesh of {name} does not fit the body: {outside + inside:.0%} of the "
            f"body's surface is off it. It spans {_span_text(theirs)}, and the body spans "
            f"{_span_text(mesh.points)}.{shells} Check length_unit, and that both are the same "
            "part in the same frame; give mirror for a half model; or take the shape from the "
            'mesh, with body.kind = "mesh"'
        )
    for site, size in sites:
        near = np.linalg.norm(fit.centres - site.origin, axis=1) < 1.5 * max(size)
        if fit.share(fit.differs, near) > _MOST_AT_CRACK:
            raise InputError(
                f"{key}: the body and the solid cells of {name} differ in shape at the crack, near "
                f"{point_text(fit.centres[near & fit.differs][0])}, so its stress is not this "
                "body's. Give the shape that was solved"
            )
    return 1 - outside - inside


def _centre_of(field: StressField) -> Floats:
    """Of its volume, by the divergence theorem."""
    corners = field.skin.points[field.skin.corners]
    start = corners[0, 0]
    volumes = np.linalg.det(corners - start)
    return np.asarray(start + volumes @ (corners - start).sum(axis=1) / (4 * volumes.sum()))


def _span_text(points: Floats) -> str:
    ranges = zip("xyz", points.min(axis=0) / MM, points.max(axis=0) / MM, strict=True)
    return ", ".join(f"{axis} {low:z.5g} to {high:z.5g}" for axis, low, high in ranges) + " mm"


def _check_order(key: str, load: Imported, surface: SurfaceStress) -> None:
    tensor, columns = load.tensor()
    if (order := surface.likelier_order(columns)) is not None:
        listed = ", ".join(f'"{COMPONENTS[each]}"' for each in np.argsort(order))
        mend = "Export it again" if tensor.order else "Give that as components"
        raise _left_traction(key, load, f"its components were in the order [{listed}]. {mend}")


def _check_frame(key: str, load: Imported, surface: SurfaceStress, field: StressField) -> None:
    imbalance = Imbalance.of(field, likely_frames(field.skin))
    if (frame := surface.likelier_frame(imbalance.possible_frames)) is not None:
        mend = "Export the stress in the frame of the nodes, and check components"
        raise _left_traction(key, load, f"its stress were in {frame}. {mend}")
    if (better := imbalance.balancing_frame) is not None:
        raise InputError(
            f"{key}: the stress in {load.file.name} is in equilibrium only if it is in "
            f"{better.name}. Export it in the frame of the nodes. If it is so, set "
            "check_traction = false"
        )


def _left_traction(key: str, load: Imported, otherwise: str) -> InputError:
    return InputError(
        f"{key}: {load.file.name} leaves a traction on faces that would be free if {otherwise}. "
        "If those faces are truly loaded, as in plane strain, set check_traction = false"
    )


def _level_notices(key: str, load: Imported, model: Model, stress: float) -> Iterator[Notice]:
    modulus = model.material.require("youngs_modulus", key)
    told = f"the stress in {load.file.name} is about {stress / MPA:.3g} MPa"
    if stress > _MOST_STRAIN * modulus:
        raise InputError(f"{key}.stress_unit: {told}, which no solid bears. Check the unit")
    if stress < _LEAST_STRAIN * modulus:
        message = f"At its highest, {told}. Check {key}.stress_unit, and that it is no strain"
        yield Notice("imported_stress_tiny", message)


def _doubts(
    name: str, matched: float, surface: SurfaceStress, field: StressField
) -> Iterator[Notice]:
    if matched < 1 - _WORTH_TELLING:
        yield Notice(
            "imported_shape_differs",
            f"Under {name!r}, {1 - matched:.0%} of the body's surface is not that of the imported "
            "mesh, away from the crack. Check that they are the same part",
        )
    if len(surface.weights) and surface.free_share < _LEAST_FREE:
        yield Notice(
            "imported_faces_loaded",
            f"Under {name!r} only {surface.free_share:.0%} of the surface is free of traction, so "
            "the order of the components and their frame are not confirmed. If the model was cut "
            "from a larger one, its faces are taken as free here, and K is too high unless they "
            "are five crack sizes away",
        )
    if lacking := int((field.mesh.nodes_of(field.cells) & ~field.is_known).sum()):
        yield Notice(
            "imported_stress_missing",
            f"Under {name!r}, {lacking:,} nodes of the body have no stress, or NaN. No hot spot "
            "can be found there, and no crack can grow there",
        )
