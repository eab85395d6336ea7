"""A load's stated value, by which a column with a unit is divided."""

import math

from femcrack import units
from femcrack.geometry.axle import Axle
from femcrack.geometry.bar import Bar
from femcrack.geometry.cylinder import Cylinder
from femcrack.geometry.holed import HoledPlate
from femcrack.geometry.plate import Plate
from femcrack.geometry.sent import Sent
from femcrack.model import Load, Model
from femcrack.model.loads import Bending, Rotation, Tension
from femcrack.service.column_quantity import PRESSURE, TORQUE

STATED_AS = {
    "stress": units.STRESS,
    "pressure": PRESSURE,
    "force": units.FORCE,
    "torque": TORQUE,
    "moment": units.MOMENT,
    "speed": units.ANGULAR_SPEED,
}


def load_levels(model: Model, name: str) -> dict[units.Dimension, float]:
    """The stated value of the load `name`, in SI, in each dimension that a column may give it in.

    On the usual ends of a catalogue body, a tension is also a force and a bending load a moment.
    A combined load has the value that all its parts have.
    """
    first, *others = (_levels(model, load) for _, load in model.flat_loads(name))
    return {
        dimension: value
        for dimension, value in first.items()
        if all(math.isclose(other.get(dimension, math.nan), value) for other in others)
    }


def _levels(model: Model, load: Load) -> dict[units.Dimension, float]:
    if isinstance(load, Rotation):
        return {units.ANGULAR_SPEED: abs(load.speed)}
    levels = {
        dimension: float(value)
        for key, dimension in STATED_AS.items()
        if isinstance(value := getattr(load, key, None), float)
    }
    section, ends = _end_section(model), set(model.grips.ends)
    if section is None or not ends:
        return levels
    area, modulus = section
    if isinstance(load, Tension) and set(model.loaded_faces(load)) <= ends:
        levels[units.FORCE] = load.stress * area
    if isinstance(load, Bending) and not load.on:
        levels[units.MOMENT] = load.stress * modulus
    return levels


def _end_section(model: Model) -> tuple[float, float] | None:
    """The gross area of the body's ends, and their section modulus in its usual bending."""
    body = model.body
    if isinstance(body, Plate | Sent | HoledPlate):
        area, beam = body.width * body.thickness, model.grips.bending
        in_plane = beam is not None and beam.axis == 0
        return area, area * (body.width if in_plane else body.thickness) / 6
    if isinstance(body, Cylinder):
        return _round_section(body.outer_radius, body.inner_radius)
    if isinstance(body, Bar):
        return _round_section(body.diameter / 2)
    return _round_section(body.journal_diameter / 2) if isinstance(body, Axle) else None


def _round_section(outer: float, inner: float = 0.0) -> tuple[float, float]:
    return math.pi * (outer**2 - inner**2), math.pi * (outer**4 - inner**4) / (4 * outer)
