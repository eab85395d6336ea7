"""K is linear in each load, so one solve at a unit level serves every level."""

from dataclasses import replace
from typing import Any

import numpy as np

from femcrack.materials.material import PROPERTIES, Material
from femcrack.model import Load, Model
from femcrack.model.imported import Imported
from femcrack.model.loads import (
    Bending,
    Force,
    Moment,
    Pressure,
    Residual,
    Rotation,
    Tension,
    Torque,
)
from femcrack.model.statics import Statics
from femcrack.sif.result import CrackSolution, SolvedK
from femcrack.stress.result import Fields, PartField
from femcrack.stress.search import turned
from femcrack.units import MPA, SI

_LEVELS = {
    Tension: ("stress", MPA),
    Bending: ("stress", MPA),
    Pressure: ("pressure", MPA),
    Force: ("force", 1e3),
    Torque: ("torque", 1e3),
    Moment: ("moment", 1e3),
    Imported: ("factor", 1.0),
}
_UNIT_SPEED = SI(100.0)
_STRENGTHS = ("yield_strength", "ultimate_strength", "toughness")


def at_unit_level(model: Model) -> tuple[Model, dict[str, float]]:
    """The model without what cannot change its solution, and what each load was divided by."""
    scaled = {name: _unit_load(load) for name, load in model.loads.items()}
    unit = replace(model, loads={name: load for name, (load, _) in scaled.items()})
    return without_strengths(unit), {name: level for name, (_, level) in scaled.items()}


def without_strengths(model: Model) -> Model:
    kept = {key: getattr(model.material, key) for key in PROPERTIES if key not in _STRENGTHS}
    return replace(model, material=Material(**kept))


def _unit_load(load: Load) -> tuple[Load, float]:
    """The sign stays with the load: a pin that pulls does not press where one that pushes does."""
    if isinstance(load, Residual) and any(load.stresses):
        level = max(map(abs, load.stresses)) / MPA
        return replace(load, stresses=tuple(SI(stress / level) for stress in load.stresses)), level
    if isinstance(load, Rotation) and load.speed:
        return replace(load, speed=_UNIT_SPEED), (load.speed / _UNIT_SPEED) ** 2
    key, unit = _LEVELS.get(type(load), ("", 0.0))
    value = getattr(load, key, 0.0)
    if not value:
        return load, 1.0
    changes: dict[str, Any] = {key: SI(np.sign(value) * unit)}
    return replace(load, **changes), abs(value) / unit


def at_levels(solution: CrackSolution, levels: dict[str, float]) -> CrackSolution:
    loads = {name: _scaled(result, levels[name]) for name, result in solution.loads.items()}
    fields = solution.fields and _scaled_fields(solution.fields, levels)
    statics = solution.statics and _scaled_statics(solution.statics, levels)
    return replace(solution, loads=loads, fields=fields, statics=statics)


def _scaled_statics(statics: Statics, levels: dict[str, float]) -> Statics:
    return replace(statics, loads={n: each.times(levels[n]) for n, each in statics.loads.items()})


def at_unit_levels(field: PartField, levels: dict[str, float]) -> PartField:
    levels = {turned(name): level for name, level in levels.items()} | levels
    displacement, stress = (
        {name: values / levels[name] for name, values in each.items()}
        for each in (field.displacement, field.stress)
    )
    return replace(field, displacement=displacement, stress=stress)


def _scaled(result: SolvedK, level: float) -> SolvedK:
    linear = (
        "k1",
        "k2",
        "k3",
        "k1_matching",
        "k1_quarter_point",
        "k_by_domain",
        "t_stress",
        "growth_k",
        "bulk_stress",
        "negligible_k",
        "tracked",
        "bulk_samples",
    )
    values = {key: getattr(result, key) for key in linear}
    scaled = {key: value * level for key, value in values.items() if value is not None}
    if (history := result.history) is not None:
        least = history.growth_k_least * level
        shear = None if history.shear is None else history.shear * level
        scaled["history"] = replace(
            history, k1=history.k1 * level, growth_k_least=least, shear=shear
        )
    return replace(result, j=result.j * level**2, **scaled)


def _scaled_fields(fields: Fields, levels: dict[str, float]) -> Fields:
    return replace(
        fields,
        displacement={name: values * levels[name] for name, values in fields.displacement.items()},
        stress={name: values * levels[name] for name, values in fields.stress.items()},
    )
