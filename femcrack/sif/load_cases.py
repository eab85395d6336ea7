"""Each load as the loadings to solve on a cracked mesh, and their weights at each instant."""

from dataclasses import dataclass, replace

import numpy as np

from femcrack.arrays import Floats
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
from femcrack.model.loads import Bending
from femcrack.stress.result import HeatCycle, Uncracked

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
    """Of fully held expansion, for a heat load."""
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
        return setting, {name: _plain(name, setting) for name in model.loads}

    # These load numba, which a 2D model otherwise does without.
    from femcrack.fem.heat.layers import with_layers
    from femcrack.sif.face_loading import FaceLoading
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
            load_cases[name] = _plain(name, setting)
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
            faces = FaceLoading(key, uncracked.fields, cycle, space, cracked, tolerance, held)
            time = cycle.time if each.stages else None
            lost = 2 * np.sqrt(np.pi * model.size[0]) * faces.lost_mean
            load_case = LoadCase(
                faces.loadings, faces.weights, time, held, cycle, faces.left_out, lost
            )
            load_cases[name] = replace(load_case, heat_error=summary.stress_error)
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


def _plain(name: str, setting: Setting) -> LoadCase:
    load, loading = setting.model.loads[name], loading_of(name, setting)
    if isinstance(load, Bending) and load.rotating:
        loadings = [loading, loading_of(name, setting, turned=True)]
        weights = np.column_stack([np.cos(_TURN), np.sin(_TURN)])
        return LoadCase(loadings, weights, np.degrees(_TURN).round(9), time_unit="deg")
    return LoadCase([loading], np.ones((1, 1)))
