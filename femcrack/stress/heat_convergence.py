"""How far two uncracked solutions of one heat load differ."""

import numpy as np

from femcrack.arrays import Floats
from femcrack.fem.elastic import Elastic
from femcrack.fem.stress import as_tensor
from femcrack.geometry.front import CrackPlane
from femcrack.geometry.site import Site
from femcrack.model import Model
from femcrack.stress.extremes import scale_of
from femcrack.stress.result import Uncracked
from femcrack.stress.sampling import Sample, cycle_of
from femcrack.stress.uncracked_fields import heat_loads


def temperature_change(fine: Uncracked, coarse: Uncracked, name: str) -> float:
    """In kelvin. The extremes alone would not do: those of held faces never change."""
    at_landmarks = abs(_landmarks(fine, name) - _landmarks(coarse, name)).max()
    ends = np.array([end for _, end in cycle_of(fine, name).stage_ends] or [0.0])
    return max(float(at_landmarks), float(_bulk_changes(fine, coarse, name, ends).max()))


def stress_change(fine: Uncracked, coarse: Uncracked, model: Model, name: str, site: Site) -> float:
    """In the extremes of K/√(πa) by a centre crack's weight function, as the crack grows."""
    plane, start = CrackPlane.of(site), model.size[0] - site.mouth
    sizes = start * 2.0 ** np.arange(8)
    # A crack that reaches over half way to the far face has outgrown this line.
    beyond = plane.lift(1j * (site.mouth + 1.5 * sizes))
    fits = Sample(fine.fields, beyond, np.zeros(len(sizes), int)).inside
    sizes = sizes[np.logical_and.accumulate(np.append(True, fits[1:]))]
    depths = site.mouth + np.outer(sizes, np.sin((np.arange(64) + 0.5) * np.pi / 128))
    points, own = plane.lift(1j * depths.ravel()), np.zeros(depths.size, int)
    tractions, rises = list[Floats](), list[Floats]()
    for solution in (fine, coarse):
        cycle, sample = cycle_of(solution, name), Sample(solution.fields, points, own)
        traction = as_tensor(sample.stress(cycle.stress)) @ plane.normal * sample.inside[:, None]
        rise = sample.scalar(cycle.temperature) * sample.inside
        for histories, shapes in ((tractions, traction), (rises, rise)):
            means = shapes.reshape(len(shapes), *depths.shape, -1).mean(axis=2)
            histories.append(np.tensordot(cycle.weights, means, 1))
    summary, elastic = fine.heat[name], Elastic.of(model)
    per_kelvin = elastic.crack_modulus * abs(elastic.expansion)
    reached = abs(np.append(summary.coldest, summary.hottest) - heat_loads(model)[name].stress_free)
    extremes = [np.array([each.max(axis=0), each.min(axis=0)]) for each in tractions]
    scales = np.maximum(scale_of(*extremes[0]), 3e-3 * per_kelvin * reached.max() + 1e-30)
    changes = abs(extremes[0] - extremes[1]).max(axis=(1, 2))
    if model.solves_heat_directly:
        # Its cracks take no stress from here, where it may be singular. So no more of the change
        # counts than the temperature's could cause.
        time, by_instant = cycle_of(fine, name).time, tractions[0].reshape(len(tractions[0]), -1)
        peaks = time[[by_instant.max(axis=1).argmax(), by_instant.min(axis=1).argmin()]]
        on_line = _at(peaks, time, rises[0]) - _at(peaks, cycle_of(coarse, name).time, rises[1])
        kelvin = np.maximum(abs(on_line).max(axis=1), _bulk_changes(fine, coarse, name, peaks))
        changes = np.minimum(changes, per_kelvin * kelvin)
    return float((changes / scales).max())


def _landmarks(solution: Uncracked, name: str) -> Floats:
    """What two solutions can be compared by, though their instants differ."""
    summary, cycle = solution.heat[name], cycle_of(solution, name)
    ends = [int(abs(cycle.time - end).argmin()) for _, end in cycle.stage_ends] or [0]
    probes = [(each.min(), each.max(), each[-1]) for each in summary.probes.values()]
    return np.append(probes, [summary.coldest[ends], summary.hottest[ends]])


def _bulk_changes(fine: Uncracked, coarse: Uncracked, name: str, times: Floats) -> Floats:
    """The r.m.s. change in temperature over the body, at each of these times."""
    fields, dim = coarse.fields, coarse.fields.dim
    corners = fields.points[fields.cells[:, : dim + 1]]
    volumes = abs(np.linalg.det((corners[:, 1:] - corners[:, :1])[..., :dim]))
    found = []
    for solution in (fine, coarse):
        cycle = cycle_of(solution, name)
        shapes = Sample(solution.fields, corners.mean(axis=1)).scalar(cycle.temperature)
        found.append(_at(times, cycle.time, cycle.weights) @ shapes)
    return np.asarray(np.sqrt(np.average((found[0] - found[1]) ** 2, 1, volumes)))


def _at(times: Floats, instants: Floats, values: Floats) -> Floats:
    """From (instants, ...) to (times, the rest in a row)."""
    columns = values.reshape(len(instants), -1).T
    return np.column_stack([np.interp(times, instants, each) for each in columns])
