"""Temperature and stress under every load, on one mesh of the body without its crack."""

from dataclasses import replace

import numpy as np

from femcrack.arrays import Floats, Ints
from femcrack.errors import InputError
from femcrack.fem.elastic import Elastic
from femcrack.fem.elasticity import solve_many
from femcrack.fem.heat.history import Temperatures, solve_heat
from femcrack.fem.heat.layers import graded_round_small_faces, with_layers
from femcrack.fem.heat.skin import Skin
from femcrack.fem.loading import Loading, thermal_loadings
from femcrack.fem.loads import Setting, loading_of
from femcrack.fem.recovery import nodal_stresses
from femcrack.fem.space import Space
from femcrack.fem.stress import greatest_principal, mirror_signs, von_mises
from femcrack.geometry.cad import point_text
from femcrack.meshing.face_scales import FaceScales
from femcrack.meshing.mesh import Mesh, in_space
from femcrack.meshing.parted import Parted
from femcrack.meshing.sizing import Density
from femcrack.model import Model
from femcrack.model.heat import Heat
from femcrack.model.loads import Bending, Temperature
from femcrack.stress.imported.on_mesh import with_imported
from femcrack.stress.result import Fields, HeatCycle, HeatSummary, Uncracked
from femcrack.stress.sampling import Sample
from femcrack.stress.search import turned
from femcrack.stress.sharing import ON_CRACK_ALONE
from femcrack.stress.zones import Zones

_STEP_TOLERANCE = {2: 4e-4, 3: 2e-3}
"""On the first rung, over the range of temperature."""
_GROWTH = {2: 1.4, 3: 1.7}
"""From one layer to the next, under a held face. At 2, a step undershoots by over 1 %."""
_SLICED = 4.0
"""How deep those layers go, over the depth that heat reaches."""


def heat_loads(model: Model) -> dict[str, Heat]:
    return {name: load for name, load in model.loads.items() if isinstance(load, Heat)}


def skins_of(mesh: Mesh, model: Model, loads: dict[str, Heat], density: Density) -> dict[str, Skin]:
    body = model.materials, FaceScales(mesh), min(*model.size, model.shortest_depth)
    return {name: Skin.of(load, *body, density) for name, load in loads.items()}


def with_skins(
    mesh: Mesh, model: Model, loads: dict[str, Heat], density: Density
) -> tuple[Mesh, dict[str, Skin]]:
    """The mesh with thin cells under the faces of these loads."""
    skins = skins_of(mesh, model, loads, density)
    first_cell: dict[str, float] = {}
    for face, cell in (item for skin in skins.values() for item in skin.first_cell.items()):
        first_cell[face] = min(cell, first_cell.get(face, cell))
    # A held face gives the steepest skin, and it must be followed as far as it goes.
    reach = max((_SLICED * skin.reach for skin in skins.values() if skin.sudden), default=0.0)
    growth = _GROWTH[mesh.dim] if reach else 2.0
    return with_layers(mesh, first_cell, growth, reach), skins


def temperatures_on(
    mesh: Mesh,
    model: Model,
    name: str,
    skin: Skin,
    density: Density,
    earlier: Uncracked | None = None,
) -> Temperatures:
    """A cycle that must settle starts from where it did on the `earlier` mesh."""
    graded, back = graded_round_small_faces(mesh, skin.film_depth, density.factor)
    space = Space(graded, 2, model.idealisation == "axisymmetric")
    tolerance = _STEP_TOLERANCE[mesh.dim] * density.factor**2
    load, key = heat_loads(model)[name], f"loads.{name}"
    guess = None
    if earlier is not None and load.repeat == "until_settled":
        cycle = earlier.cycles[name]
        start = (cycle.weights[0] @ cycle.temperature + cycle.stress_free)[None]
        guess = Sample(earlier.fields, graded.points).scalar(start)[0]
    found = solve_heat(space, model.materials, load, key, skin.delay, tolerance, guess)
    return found if back is None else replace(found, shapes=(back @ found.shapes.T).T)


def solve_fields(zones: Zones, order: int, temperatures: dict[str, Temperatures]) -> Uncracked:
    space = Space(zones.mesh, order, zones.model.idealisation == "axisymmetric")
    setting = Setting(zones.model, space, zones.mirrors)
    loadings = loadings_of(setting, temperatures)
    flat = [loading for each in loadings.values() for loading in each]
    if not flat:
        nodes, parted = len(zones.mesh.points), len(Parted.of(zones.mesh).nodes)
        return uncracked_of(zones, {}, np.zeros((nodes, 3, 0)), np.zeros((0, parted, 6)), {})
    solved = solve_many(setting, flat, skinned=bool(temperatures)).best
    rises = [loading.temperature for loading in flat]
    rough = zones.model.body.is_cad_solid and not temperatures
    stresses = nodal_stresses(space, Elastic.of(zones.model), solved, rises, rough)
    return uncracked_of(zones, loadings, solved, stresses, temperatures)


def loadings_of(
    setting: Setting, temperatures: dict[str, Temperatures]
) -> dict[str, list[Loading]]:
    """By field."""
    elastic, loadings = Elastic.of(setting.model), dict[str, list[Loading]]()
    for name, load in setting.model.loads.items():
        if name in temperatures:
            rises = temperatures[name].shapes
            loadings[name] = thermal_loadings(f"loads.{name}", setting.space, elastic, rises)
        elif load.kind not in ON_CRACK_ALONE:
            loadings[name] = [loading_of(name, setting)]
        if isinstance(load, Bending) and load.rotating:
            loadings[turned(name)] = [loading_of(name, setting, turned=True)]
    return loadings


def uncracked_of(
    zones: Zones,
    loadings: dict[str, list[Loading]],
    solved: Floats,
    stresses: Floats,
    temperatures: dict[str, Temperatures],
) -> Uncracked:
    """From each loading's displacement, (functions, dim, loadings), and its nodal stress."""
    model, mesh = zones.model, zones.mesh
    of_field = {turned(name): load for name, load in model.loads.items()} | {**model.loads}
    for mirror, on in zip(zones.mirrors, zones.on_mirrors, strict=True):
        stresses[:, on] *= (1 + mirror_signs(mirror.axis)) / 2
    ends = np.cumsum([len(each) for each in loadings.values()], dtype=int)
    parted = Parted.of(mesh)
    moves = in_space(np.moveaxis(solved[parted.nodes], 2, 0))
    parts = (np.split(_single(each), ends)[:-1] for each in (moves, stresses))
    mirrors = tuple((mirror.axis, float(mirror.offset)) for mirror in zones.mirrors)
    cells, no_crack = (
        parted.right_handed_cells().astype(np.int32),
        np.zeros((0, 3 * mesh.dim - 3), int),
    )
    points = in_space(mesh.points[parted.nodes])
    fields = Fields(points, cells, no_crack, mirrors, {}, {}, {}, mesh.materials)
    cycles, summaries = dict[str, HeatCycle](), {}
    for name, displacement, stress in zip(loadings, *parts, strict=True):
        load, weights = of_field[name], np.ones(1)
        if isinstance(load, Heat):
            found, stages = temperatures[name], load.stages
            shapes = found.shapes[:, parted.nodes]
            ends_at = np.cumsum([stage.duration for stage in stages]).tolist()
            cycle = HeatCycle(
                time=found.time,
                stage_ends=tuple(zip((stage.name for stage in stages), ends_at, strict=True)),
                weights=found.weights,
                temperature=_single(shapes),
                stress_free=float(load.stress_free),
                displacement=displacement,
                stress=stress,
                repeats=found.repeats,
            )
            summary = _summary(cycle, zones.sound)
            summaries[name] = replace(summary, probes=_probes(name, load, cycle, fields))
            cycles |= {name: cycle} if stages else {}
            weights = found.weights[summary.instant]
            fields.temperature[name] = _single(weights @ shapes + load.stress_free)
        elif isinstance(load, Temperature) and (field := loadings[name][0].temperature):
            fields.temperature[name] = _single(field.nodal(mesh)[parted.nodes] + load.stress_free)
        fields.displacement[name] = _single(np.tensordot(weights, displacement, 1))
        fields.stress[name] = _single(np.tensordot(weights, stress, 1))
    own = Uncracked(fields, cycles, heat=summaries, unknowns=len(solved) * mesh.dim)
    return with_imported(own, model, mesh)


def _summary(cycle: HeatCycle, sound: Ints) -> HeatSummary:
    shapes = np.ascontiguousarray(cycle.stress[:, sound])
    rows = []
    for weights in cycle.weights.astype(np.float32):
        rise, stress = weights @ cycle.temperature, np.tensordot(weights, shapes, 1)
        equivalent, mean = von_mises(stress), stress[:, :3].sum(axis=1) / 3
        # The greatest principal stress exceeds the mean by 1/3 to 2/3 of von Mises's.
        rivals = mean + equivalent * 2 / 3 >= (mean + equivalent / 3).max()
        rows.append(
            (rise.min(), rise.max(), greatest_principal(stress[rivals]).max(), equivalent.max())
        )
    low, high, principal, equivalent = np.transpose(rows)
    return HeatSummary(
        low + cycle.stress_free,
        high + cycle.stress_free,
        {},
        float(principal.max()),
        float(equivalent.max()),
        int(principal.argmax()),
    )


def _probes(name: str, load: Heat, cycle: HeatCycle, fields: Fields) -> dict[str, Floats]:
    found = {}
    for probe, point in load.probes.items():
        sample = Sample(fields, np.array([point]))
        if not sample.inside[0]:
            raise InputError(
                f"loads.{name}.probes.{probe}: {point_text(np.array(point))} is outside the body. "
                "Move it"
            )
        found[probe] = cycle.weights @ sample.scalar(cycle.temperature)[:, 0] + cycle.stress_free
    return found


def _single(values: Floats) -> Floats:
    """Half the size in the result, with digits to spare."""
    return np.ascontiguousarray(values, np.float32)
