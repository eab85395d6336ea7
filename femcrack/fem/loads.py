"""Turns the user's loads into tractions, body forces and temperatures on a mesh."""

from dataclasses import dataclass, replace

import numpy as np

from femcrack.arrays import Floats, Ints
from femcrack.errors import InputError
from femcrack.fem.actions import liquid_pressure, normal_stress
from femcrack.fem.balance import checked_actions
from femcrack.fem.fitting import fitted
from femcrack.fem.loading import Loading, Traction
from femcrack.fem.samples import relative_densities, within
from femcrack.fem.space import Space, SurfaceField
from femcrack.fem.temperature import TemperatureProfile
from femcrack.geometry.body import Mirror
from femcrack.geometry.front import depth_below_surface
from femcrack.meshing.cracked import CrackedMesh
from femcrack.meshing.mesh import CRACK, Mesh
from femcrack.model import Load, Model
from femcrack.model.heat import Heat
from femcrack.model.imported import Imported
from femcrack.model.loads import Hydrostatic, Pressure, Residual, Temperature
from femcrack.model.model import patch_of
from femcrack.model.weld import ShrinkingLayer
from femcrack.units import MM


@dataclass(frozen=True)
class Setting:
    """A model on a mesh, with or without its crack."""

    model: Model
    space: Space
    mirrors: tuple[Mirror, ...]
    cracked: CrackedMesh | None = None


def loading_of(name: str, setting: Setting, turned: bool = False) -> Loading:
    """With `turned`, a rotating moment is taken a quarter of a turn on."""
    model, key = setting.model, f"loads.{name}"
    load = model.loads[name]
    match load:
        case Temperature():
            profile = TemperatureProfile.of(load, model.idealisation)
            profile.check_covers(setting.space.mesh, key)
            return Loading(key, temperature=profile)
        case Residual():
            cracked = setting.cracked
            return Loading(key, () if cracked is None else (_residual(key, load, cracked),))
        case ShrinkingLayer():
            return loading_of(name, replace(setting, model=model.with_layers_as_profiles()))
        case Imported():
            return _imported(key, load, setting.cracked)
        case Heat():
            raise InputError(
                f"{key} is a heat load, which is a solve of its own and not one set of forces. "
                "Export another load, with --load"
            )
    return _mechanical(name, setting, turned)


def _imported(key: str, load: Imported, cracked: CrackedMesh | None) -> Loading:
    from femcrack.fem.imported import StressOnCrack  # it loads numba

    if load.is_cycle:
        raise InputError(f"{key} is a cycle, and not one set of forces. Export one of its steps")
    if cracked is None:
        return Loading(key)
    return Loading(key, (StressOnCrack(key, load, cracked.mesh).traction(),))


def _mechanical(name: str, setting: Setting, turned: bool) -> Loading:
    """Each traction and body force has the same resultant on this mesh as on the true shape."""
    model, key = setting.model, f"loads.{name}"
    tractions, weights, misfit = [], [], 0.0
    for _, action in checked_actions(model, name, turned):
        if action.faces and not setting.space.mesh.on(*action.faces).any():
            continue  # it lies beyond a mirror
        value, missed = fitted(key, action, model, setting.space, setting.mirrors)
        misfit = max(misfit, missed)
        if action.faces:
            tractions.append(Traction(action.faces, value, patch=action.patch))
        else:
            weights.append(value)
    for _, load in model.flat_loads(name):
        tractions += _in_crack(load, setting)

    def body_force(x: Floats) -> Floats:
        return np.asarray(sum(value(x, x) for value in weights))

    loading = Loading(key, tuple(tractions), misfit=misfit)
    if not weights:
        return loading
    return replace(loading, body_force=body_force, densities=relative_densities(model))


def _in_crack(load: Load, setting: Setting) -> list[Traction]:
    """A fluid's pressure on the crack's faces, if it reaches them."""
    cracked = setting.cracked
    if cracked is None or not isinstance(load, Pressure | Hydrostatic):
        return []
    value = normal_stress(-load.pressure) if isinstance(load, Pressure) else liquid_pressure(load)
    if setting.model.crack.kind in ("line", "surfaces") and load.crack_faces is None:
        return _in_open_cracks(load, value, setting.model, cracked.mesh)
    enters = bool(set(setting.model.loaded_faces(load)) & set(cracked.opens_on))
    if isinstance(load, Pressure) and load.patch is not None:
        mouth = cracked.mesh.points[_mouths(cracked.mesh, setting.model.loaded_faces(load))]
        origin = cracked.plane.origin[: cracked.mesh.dim]
        enters &= bool(within(load.patch, np.vstack([mouth, origin])).any())
    return [Traction((CRACK,), value)] * (enters if load.crack_faces is None else load.crack_faces)


def _in_open_cracks(load: Load, value: SurfaceField, model: Model, mesh: Mesh) -> list[Traction]:
    """In each crack that has a mouth where the fluid is, and in those that join it."""
    from scipy.sparse import coo_array, csgraph
    from scipy.spatial import KDTree

    mouths, facets = _mouths(mesh, model.loaded_faces(load)), mesh.facet_nodes(mesh.on(CRACK))
    if patch := patch_of(load):
        mouths = mouths[within(patch, mesh.points[mouths])]
    links = (np.repeat(facets[:, 0], facets.shape[1]), facets.ravel())
    graph = coo_array((np.ones(facets.size), links), (len(mesh.points),) * 2)
    crack = csgraph.connected_components(graph, directed=False)[1]
    nodes = np.unique(facets)
    is_wet, tree = np.isin(crack[nodes], crack[mouths]), KDTree(mesh.points[nodes])

    def pressure(x: Floats, normal: Floats) -> Floats:
        return np.asarray(value(x, normal) * is_wet[tree.query(x)[1]][..., None])

    return [Traction((CRACK,), value if is_wet.all() else pressure)] if len(mouths) else []


def _mouths(mesh: Mesh, faces: tuple[str, ...]) -> Ints:
    return np.intersect1d(mesh.facet_nodes(mesh.on(CRACK)), mesh.facet_nodes(mesh.on(*faces)))


def _residual(key: str, load: Residual, cracked: CrackedMesh) -> Traction:
    """Opening the crack frees its faces of the stress that was there (Bueckner's principle)."""
    mesh, plane = cracked.mesh, cracked.plane
    curvature = cracked.site.surface_curvature if mesh.dim == 3 else 0.0

    def depth(x: Floats) -> Floats:
        if cracked.network is None:
            return depth_below_surface(plane.flatten(x), curvature)
        # Of two cracks at a bore, each is the deeper on its own side.
        lines = cracked.network.lines
        return np.asarray(np.max([(x - line.origin) @ line.axis for line in lines], axis=0))

    reached = depth(mesh.points[mesh.facet_nodes(mesh.on(CRACK))])
    slack = 2e-3 * np.ptp(reached)
    is_from_a_face = cracked.opens_on and load.depths[0] >= 0
    shallowest = max(reached.min(), 0) if is_from_a_face else reached.min()
    if shallowest < load.depths[0] - slack or reached.max() > load.depths[-1] + slack:
        raise InputError(
            f"{key}.depths runs from {load.depths[0] / MM:g} to {load.depths[-1] / MM:g} mm, but "
            f"the crack runs from {round(shallowest / MM, 6):.4g} to {reached.max() / MM:.4g} mm. "
            "Extend the profile, with zero stress if there is none there"
        )
    across = plane.normal[: mesh.dim]

    def traction(x: Floats, normal: Floats) -> Floats:
        """The stress acts across the crack's first plane, wherever the crack turns to."""
        stress = np.interp(depth(x), load.depths, load.stresses)
        return np.asarray(-(stress * (normal @ across))[..., None] * across)

    is_rough = any(reached.min() < each < reached.max() for each in load.depths[1:-1])
    return Traction((CRACK,), traction, rough=is_rough)
