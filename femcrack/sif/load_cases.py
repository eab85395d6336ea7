"""Each load as the loadings to solve on a cracked mesh, and their weights at each instant."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from femcrack.arrays import Floats
from femcrack.errors import AnalysisError
from femcrack.fem.elastic import Elastic
from femcrack.fem.loading import Loading, thermal_loadings
from femcrack.fem.loads import Setting, loading_of
from femcrack.fem.space import Space
from femcrack.meshing.cracked import CrackedMesh
from femcrack.meshing.mesh import CRACK
from femcrack.meshing.seam import closed_seam
from femcrack.meshing.sizing import Density
from femcrack.model import Model
from femcrack.model.heat import Heat
from femcrack.model.imported import Imported
from femcrack.model.loads import Bending
from femcrack.stress.result import Fields, HeatCycle, Uncracked

_FACE_CELL = 3.0
"""The first cell on the crack's faces, over the depth that heat reaches in the shortest stage."""

_TURN = np.radians(np.arange(0, 361, 2))
"""The instants of a rotating load. They miss its maximum K by at most 0.015 %."""


@dataclass(frozen=True)
class LoadCase:
    loadings: list[Loading]
    weights: Floats
    """(instants, loadings)."""
    time: Floats | None = None
    stress: float | None = None
    """What a negligible K is judged by. For a heat load, that of fully held expansion."""
    uncracked: HeatCycle | None = None
    """Where the loadings only free the crack's faces: the solution that they add to."""
    left_out: Floats | None = None
    """At each instant, the r.m.s. traction that the loadings leave out. Each has an r.m.s. of 1."""
    lost_k: Floats | None = None
    """At each instant, a bound on the K of that traction's mean."""
    time_unit: str = "s"
    heat_error: float = 0.0
    """In K, from the uncracked solution that it rests on, or whose steps and layers it has."""


def load_cases_for(
    model: Model,
    cracked: CrackedMesh,
    space: Space,
    density: Density,
    uncracked: Uncracked | None,
    tolerance: float,
) -> tuple[Setting, dict[str, LoadCase]]:
    """The setting's mesh has the thin cells that heat loads need."""
    if uncracked is None:
        setting = Setting(model, space, cracked.mirrors, cracked)
        return setting, {name: _plain(name, setting, tolerance) for name in model.loads}

    # These load numba, which a 2D model otherwise does without.
    from femcrack.fem.heat.layers import with_layers
    from femcrack.stress.sampling import cycle_of
    from femcrack.stress.uncracked_fields import heat_loads, skins_of, temperatures_on, with_skins

    heated = heat_loads(model)
    is_rough = model.solves_heat_directly or _nears_sharp_corner(cracked, min(model.size))
    direct = {name: each for name, each in heated.items() if is_rough or each.crack == "insulated"}
    if is_rough:
        density = Density(density.dim, max(density.refinement, uncracked.refinement))
    mesh, skins = with_skins(cracked.mesh, model, direct, density)
    on_faces = {name: each for name, each in heated.items() if name not in direct and each.stages}
    for skin in skins_of(mesh, model, on_faces, density).values():
        mesh = with_layers(
            mesh, dict.fromkeys(skin.first_cell, _FACE_CELL * skin.reach), 2.0, 0.0, CRACK
        )
    cracked, space = replace(cracked, mesh=mesh), replace(space, mesh=mesh)
    setting, elastic, load_cases = (
        Setting(model, space, cracked.mirrors, cracked),
        Elastic.of(model),
        {},
    )
    for name, each in model.loads.items():
        if not isinstance(each, Heat):
            load_cases[name] = _plain(name, setting, tolerance)
            continue
        key, summary = f"loads.{name}", uncracked.heat[name]
        rise = abs(np.append(summary.coldest, summary.hottest) - each.stress_free).max()
        held = float(elastic.crack_modulus * abs(elastic.expansion) * rise)
        if name in direct:
            solid, nodes = (mesh, slice(None)) if each.crack == "insulated" else closed_seam(mesh)
            found = temperatures_on(solid, model, name, skins[name], density, uncracked)
            loadings = thermal_loadings(key, space, elastic, found.shapes[:, nodes])
            time, error = found.time if each.stages else None, summary.stress_error * is_rough
            load_cases[name] = LoadCase(loadings, found.weights, time, held, heat_error=error)
        else:
            cycle = cycle_of(uncracked, name)
            stress_at = partial(_thermal_stress, key, uncracked.fields, cycle)
            load_cases[name] = replace(
                _on_faces(key, stress_at, cycle.weights, setting, tolerance, held),
                time=cycle.time if each.stages else None,
                uncracked=cycle,
                heat_error=summary.stress_error,
            )
    return setting, load_cases


def _nears_sharp_corner(cracked: CrackedMesh, size: float) -> bool:
    """There, as at a part's details, the uncracked mesh's stress is too rough to load the crack."""
    from scipy.spatial import KDTree

    from femcrack.meshing.surface import Surface

    mesh = cracked.mesh
    if mesh.dim == 2:
        return False
    corners = Surface(mesh, (mesh.labels >= 0) & ~mesh.on(CRACK)).sharp_edges()[1]
    crack = KDTree(mesh.points[mesh.facet_nodes(mesh.on(CRACK)).ravel()])
    return bool((crack.query(mesh.points[corners])[0] < size).any())


def _thermal_stress(key: str, fields: Fields, cycle: HeatCycle, points: Floats) -> Floats:
    from femcrack.stress.sampling import Sample

    if not (sample := Sample(fields, points)).inside.all():
        raise AnalysisError(
            f"{key}: part of the crack lies outside the uncracked mesh. Tighten sif.tolerance, or "
            "move the crack a little"
        )
    return sample.stress(cycle.stress)


def _on_faces(
    key: str,
    stress_at: Callable[[Floats], Floats],
    weights: Floats,
    setting: Setting,
    tolerance: float,
    stress: float,
) -> LoadCase:
    from femcrack.sif.face_loading import FaceLoading  # SciPy's trees are slow to load

    assert setting.cracked is not None
    faces = FaceLoading(key, stress_at, weights, setting.space, setting.cracked, tolerance, stress)
    lost = 2 * np.sqrt(np.pi * setting.model.size[0]) * faces.lost_mean
    return LoadCase(faces.loadings, faces.weights, None, stress, None, faces.left_out, lost)


def _imported(key: str, load: Imported, setting: Setting, tolerance: float) -> LoadCase:
    from femcrack.fem.imported import StressOnCrack

    stress, count = StressOnCrack(key, load, setting.space.mesh), len(load.sets)
    if not load.is_cycle:
        return LoadCase([Loading(key, (stress.traction(),))], np.eye(1), stress=stress.greatest)
    cycle = _on_faces(key, stress.at, np.eye(count), setting, tolerance, stress.greatest)
    return replace(cycle, time=np.arange(1.0, count + 1), time_unit="instant")


def _plain(name: str, setting: Setting, tolerance: float) -> LoadCase:
    if isinstance(load := setting.model.loads[name], Imported):
        return _imported(f"loads.{name}", load, setting, tolerance)
    loading = loading_of(name, setting)
    if isinstance(load, Bending) and load.rotating:
        loadings = [loading, loading_of(name, setting, turned=True)]
        weights = np.column_stack([np.cos(_TURN), np.sin(_TURN)])
        return LoadCase(loadings, weights, np.degrees(_TURN).round(9), time_unit="deg")
    return LoadCase([loading], np.ones((1, 1)))
