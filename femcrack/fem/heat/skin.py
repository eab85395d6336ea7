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
_FINER_IN_A_PLANE = 0.25


@dataclass(frozen=True)
class Skin:
    first_cell: dict[str, float]
    """By face."""
    film_depth: dict[tuple[str, ...], float]
    """By entry: k/h, the depth of metal that resists as its film does; or zero."""
    delay: float
    """The first time to report: when heat from a held face has crossed the thinnest cell.

    A film or a flux starts gently, and K can turn early, so they are reported far sooner.
    """
    reach: float
    """The depth that heat reaches in the shortest stage."""
    sudden: bool
    """Whether a face is held at a temperature in a transient, which gives the steepest skin."""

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
        diffusivity = float((conductivity / capacity).min()) if capacity else math.inf
        fineness = density.factor**1.5 * (_FINER_IN_A_PLANE if density.dim == 2 else 1)
        stages = [(load.faces + stage.faces, stage.duration) for stage in load.stages]
        first_cell: dict[str, float] = {}
        film_depth: dict[tuple[str, ...], float] = {}
        reaches, half_wall, thinnest_wall = [], math.inf, cache(scales.thinnest_wall)
        for faces, duration in stages or [(load.faces, math.inf)]:
            for face in faces:
                reaches.append(math.sqrt(diffusivity * min(duration, _quickest(face))))
                thinnest = max(thinnest_wall(face.on), crack_size)
                half_wall = min(half_wall, thinnest / 2, scales.mean_wall / 2)
                wall = min(scales.mean_wall, 2 * thinnest)
                cell = min(_OF_WALL * wall * (1 if load.stages else 4), _OF_REACH * reaches[-1])
                depth = 0.0
                if face.temperature is None and face.flux is None:
                    depth = conductivity.min() / max(float(film_of(face, temperatures[-1])), 1e-30)
                    # A weak film warms the surface slowly, and leaves no steep skin.
                    cell = max(cell, min(_OF_FILM * depth, 0.8 * reaches[-1]))
                film_depth[face.on] = min(film_depth.get(face.on, math.inf), depth)
                for name in face.on:
                    first_cell[name] = min(first_cell.get(name, math.inf), fineness * cell)
        held = any(face.temperature is not None for _, face in load.keyed_faces())
        # Under a weak film, heat has crossed a thin wall long before it would cross that cell.
        crossed = min(*first_cell.values(), fineness * half_wall)
        delay = crossed**2 / diffusivity / (1 if held else 8)
        return cls(first_cell, film_depth, delay, min(reaches), held and bool(load.stages))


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
