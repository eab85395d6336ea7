"""What a picture shows, and the values that it takes from a result."""

from dataclasses import dataclass, replace

import numpy as np

from femcrack import units
from femcrack.arrays import COMPONENTS, Floats
from femcrack.errors import InputError, choices
from femcrack.fem.stress import as_tensor, greatest_principal, von_mises
from femcrack.report.scenes.site import site_alone
from femcrack.results.result import Result
from femcrack.sif.result import CrackSolution
from femcrack.stress.result import Fields, HeatCycle, HotSpot
from femcrack.units import MM, MPA, ZERO_CELSIUS

VIEWS = ("body", "cut", "crack", "front", "opened")
FIELDS = {
    "von_mises": "von Mises stress (MPa)",
    "principal": "Maximum principal stress (MPa)",
    "opening": "Stress normal to the crack (MPa)",
    **{name: f"Stress {name} (MPa)" for name in COMPONENTS},
    "displacement": "Displacement (mm)",
    "temperature": "Temperature (°C)",
    "mesh": "Mesh",
}
_OFF_PATH = 0.1
"""In ln(c). Other shapes are solved too, for the fit's sake, but the crack never has them."""


@dataclass(frozen=True)
class Choice:
    load: str
    view: str = "body"
    field: str = "von_mises"
    size: int = 0
    """Which of `solved_sizes`."""
    instant: int | None = None
    """Of a load that varies in time. Only the uncracked body is known at every instant."""
    uncracked: bool = False
    edges: bool = False
    deformed: bool = True
    k_on_front: bool = True
    growing: bool = False
    """Frame the largest crack, and leave the earlier fronts in the picture."""


def has_mesh(result: Result) -> bool:
    return has_cracked_mesh(result) or result.uncracked is not None


def has_cracked_mesh(result: Result) -> bool:
    return result.solution is not None and result.solution.fields is not None


def loads_of(result: Result) -> list[str]:
    """The one that matters most comes first."""
    uncracked = result.uncracked
    loads = list(result.sif or (uncracked.fields.stress if uncracked else ()))
    return sorted(
        loads, key=lambda load: (load != result.service_load, not hot_spot_under(result, load))
    )


def hot_spot_under(result: Result, load: str) -> HotSpot | None:
    """It may have been sought under a sum of loads."""
    spot = result.uncracked.hot_spot if result.uncracked else None
    return spot if spot and f" + {load} + " in f" + {spot.load} + " else None


def cycle_of(result: Result, load: str) -> HeatCycle | None:
    return None if result.uncracked is None else result.uncracked.cycles.get(load)


def solved_sizes(result: Result) -> list[CrackSolution]:
    """The initial crack, and then the solves that lie on or near its path."""
    if result.solution is None:
        assert result.uncracked is not None
        return [site_alone(result.uncracked)]
    if result.path is not None:
        return [result.solution, *result.path.solutions[1:]]
    sizes, curve = [result.solution], result.curve
    if curve is None or not curve.solutions:
        return sizes
    end = result.life.final_depth if result.life else np.inf
    for size in curve.size:
        offsets = [abs(np.log(each.size / size)).sum() for each in curve.solutions]
        nearest, last = curve.solutions[int(np.argmin(offsets))], np.array(sizes[-1].size)
        further = nearest.size[0] > 1.001 * last[0] and nearest.size[-1] >= last[-1]
        if further and min(offsets) < _OFF_PATH and last[0] < 0.999 * end:
            sizes.append(nearest)
    return sizes


def fields_offered(result: Result, load: str) -> list[str]:
    fields = solved_sizes(result)[0].fields
    assert fields is not None
    thermal = load in fields.temperature or cycle_of(result, load) is not None
    absent = ["temperature"] * (not thermal) + ["yz", "xz"] * (result.idealisation != "3d")
    return [name for name in FIELDS if name not in absent]


def choose(
    result: Result, view: str, field: str, load: str | None, depth: str | None, time: str | None
) -> Choice:
    """From a user's words. A depth or a time picks the nearest that was solved."""
    load = chosen_load(result, load)
    _check("view", view, list(VIEWS))
    _check("field", field, fields_offered(result, load))
    choice = Choice(load, view, field, uncracked=result.solution is None)
    if depth is not None:
        depths = np.array([each.size[0] for each in solved_sizes(result)])
        choice = replace(choice, size=_nearest("depth", depth, units.LENGTH, depths))
    if time is not None:
        if load in result.imported:
            raise InputError(
                f"the imported stress {load!r} is drawn at one instant. Leave out time, or run "
                "the step that you want to see as a load of its own"
            )
        if (cycle := cycle_of(result, load)) is None:
            raise InputError(f"the load {load!r} does not vary in time. Leave out time")
        choice = replace(choice, instant=_nearest("time", time, units.TIME, cycle.time))
    return choice


def chosen_load(result: Result, load: str | None) -> str:
    load = loads_of(result)[0] if load is None else load
    _check("load", load, loads_of(result))
    return load


def growth_frames(result: Result, choice: Choice) -> list[Choice]:
    view = "crack" if choice.view in ("body", "front") else choice.view
    frame = replace(choice, view=view, instant=None, uncracked=False, growing=True)
    return [replace(frame, size=size) for size in range(len(solved_sizes(result)))]


def _check(key: str, given: str, known: list[str]) -> None:
    if given not in known:
        raise InputError(f"this result has no {key} {given!r}. {choices(str(given), known)}")


def _nearest(key: str, text: str, dimension: units.Dimension, solved: Floats) -> int:
    try:
        value = units.to_si(text, dimension)
    except InputError as error:
        raise InputError(f"{key}: {error}") from None
    if not 0.999 * solved[0] <= value <= 1.001 * solved[-1]:
        low, high = solved[[0, -1]] / units.unit_factor(dimension.usual_unit, dimension)
        raise InputError(
            f"{key} {text} was not solved. Give {low:.4g} to {high:.4g} {dimension.usual_unit}"
        )
    return int(abs(solved - value).argmin())


def at_instant(fields: Fields, cycle: HeatCycle, load: str, instant: int) -> Fields:
    weights = cycle.weights[instant]
    return replace(
        fields,
        displacement={load: np.tensordot(weights, cycle.displacement, 1)},
        stress={load: np.tensordot(weights, cycle.stress, 1)},
        temperature={load: weights @ cycle.temperature + cycle.stress_free},
    )


def nodal(fields: Fields, load: str, field: str) -> Floats:
    """What `field` is measured from, in the units of its label."""
    if field == "temperature":
        return fields.temperature[load] - ZERO_CELSIUS
    return fields.displacement[load] / MM if field == "displacement" else fields.stress[load] / MPA


def measured(values: Floats, field: str, normal: Floats) -> Floats:
    if field in COMPONENTS:
        return values[:, COMPONENTS.index(field)]
    if field == "opening":
        return np.asarray(as_tensor(values) @ normal @ normal)
    if field == "displacement":
        return np.asarray(np.linalg.norm(values, axis=1))
    if field == "temperature":
        return values
    return von_mises(values) if field == "von_mises" else greatest_principal(values)
