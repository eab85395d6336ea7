"""How thin the cells under each heated face must be, and how soon they can follow the heat."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from femcrack.arrays import Floats
from femcrack.fem.heat.conduction import film_of
from femcrack.fem.heat.properties import Conductor
from femcrack.materials import AnyMaterial
from femcrack.meshing.face_scales import FaceScales
from femcrack.meshing.sizing import Density
from femcrack.model.heat import Heat, HeatFace

# The first cell, over: the wall; the depth that heat reaches in a stage; and k/h.
_OF_WALL, _OF_REACH, _OF_FILM = 0.125, 0.2, 0.35
_OF_PEAK_HELD, _OF_PEAK_FILM = 0.15, 0.4
"""And over √(wall × crack). A quench's K peaks when heat has gone about a fifth of that deep."""
_FINER_IN_A_PLANE = 0.25
_THINNEST = 0.35
"""Of a held face's first cell, for another face's sake. Past that, it overshoots for a moment."""


@dataclass(frozen=True)
class Skin:
    first_cell: dict[str, float]
    """By face."""
    film_depth: dict[tuple[str, ...], float]
    """By entry: k/h, the depth of metal that resists as its film does; or zero."""
    delay: float
    """The first time to report, the earliest that any face needs.

    A held face needs it when heat has crossed its first cell. A film or a flux starts gently, and
    K can turn early, so they need it far sooner.
    """
    reach: float
    """The depth that heat reaches in the shortest stage."""
    sudden: bool
    """Whether a held face's temperature may jump, which gives the steepest skin."""

    @classmethod
    def of(
        cls,
        load: Heat,
        materials: Sequence[AnyMaterial],
        scales: FaceScales,
        crack_size: float,
        density: Density,
    ) -> "Skin":
        """A sliver that is too thin to hold the crack does not count as a wall."""
        temperatures = np.linspace(*temperature_span(load), 20)
        conductors = [Conductor.of(each, bool(load.stages)) for each in materials]
        conductivity = np.array([each.conductivity(temperatures) for each in conductors])
        capacity = [each.capacity(temperatures) for each in conductors if each.capacity]
        steady = np.full(len(materials), math.inf)
        diffusivities = (conductivity / capacity).min(axis=1) if capacity else steady
        fineness = density.factor**1.5 * (_FINER_IN_A_PLANE if density.dim == 2 else 1)
        stages = [(load.faces + stage.faces, stage.duration) for stage in load.stages]
        first_cell: dict[str, float] = {}
        film_depth: dict[tuple[str, ...], float] = {}
        reaches, delays, thinnest_wall = [], [], cache(scales.thinnest_wall)
        for faces, duration in stages or [(load.faces, math.inf)]:
            for face in faces:
                under, lasting = scales.materials_under(face.on), min(duration, _quickest(face))
                reaches.append(math.sqrt(diffusivities[under].min() * lasting))
                thinnest = max(thinnest_wall(face.on), crack_size)
                wall = min(scales.mean_wall, 2 * thinnest)
                cell = min(_OF_WALL * wall * (1 if load.stages else 4), _OF_REACH * reaches[-1])
                depth = 0.0
                if face.temperature is None and face.flux is None:
                    film = max(float(film_of(face, temperatures[-1])), 1e-30)
                    depth = conductivity[under].min() / film
                    # A weak film warms the surface slowly, and leaves no steep skin.
                    cell = max(cell, min(_OF_FILM * depth, 0.8 * reaches[-1]))
                if load.stages and face.flux is None:
                    share = _OF_PEAK_HELD if _may_jump(face, load) else _OF_PEAK_FILM
                    cell = min(cell, share * math.sqrt(wall * (crack_size + 4 * depth)))
                film_depth[face.on] = min(film_depth.get(face.on, math.inf), depth)
                for name in face.on:
                    first_cell[name] = min(first_cell.get(name, math.inf), fineness * cell)
                # Under a weak film, heat crosses a thin wall long before it would cross that cell.
                crossed = fineness * min(cell, thinnest / 2, scales.mean_wall / 2)
                delay = crossed**2 / diffusivities[under].max()
                delays.append(delay / (8 if face.temperature is None else 1))
        sudden = [face for _, face in load.keyed_faces() if _may_jump(face, load)]
        for name in {name for face in sudden for name in face.on}:
            crossed = math.sqrt(diffusivities[scales.materials_under([name])].min() * min(delays))
            first_cell[name] *= min(max(crossed / first_cell[name], _THINNEST), 1)
        return cls(first_cell, film_depth, min(delays), min(reaches), bool(sudden))


def _may_jump(face: HeatFace, load: Heat) -> bool:
    """Whether it is held in a transient, unless that is at the initial temperature throughout."""
    if face.temperature is None or not load.stages:
        return False
    alike = (other for _, other in load.keyed_faces() if set(other.on) & set(face.on))
    return face not in load.faces or any(other.temperature != load.initial for other in alike)


def temperature_span(load: Heat) -> tuple[float, float]:
    """Of all that the load names. Only a flux can take the body outside it."""
    named = [face.reference for _, face in load.keyed_faces()] + [load.initial]
    values = np.concatenate([_values(each) for each in named if each is not None])
    return float(values.min()), float(values.max())


def _values(schedule: float | tuple[tuple[float, float], ...]) -> Floats:
    return np.array(schedule)[:, 1] if isinstance(schedule, tuple) else np.array([schedule])


def _quickest(face: HeatFace) -> float:
    """The width of the shortest pulse in its schedules, at half their height."""
    widths = [math.inf]
    for pairs in face.schedules:
        times, values = np.transpose(pairs)
        high = values > (values.min() + values.max()) / 2
        crossings = (times[1:] + times[:-1])[high[1:] != high[:-1]] / 2
        widths += list(np.diff([times[0], *crossings]))
    return min(widths)
