"""Which field and which sets of a result file a load means. Messages start with the key."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from femcrack.arrays import COMPONENTS
from femcrack.errors import InputError, choices, keyed
from femcrack.imported.result_file import ResultFile, ResultSet, TensorField

_MOST_LISTED = 12


def chosen_field(
    results: ResultFile, name: str, field: tuple[str, ...], components: tuple[str, ...]
) -> tuple[TensorField, list[int]]:
    """With the columns that hold xx, yy, zz, xy, yz and xz."""
    found = _field(results, name, field)
    given = tuple("".join(sorted(each)) for each in components)
    if found.order is None and not given:
        raise InputError(
            f"components: is missing, and programs differ in the order that {name} has. Add it: "
            'ParaView has ["xx", "yy", "zz", "xy", "yz", "xz"], and Abaqus has xz before yz'
        )
    if found.order and given and given != found.order:
        raise InputError(
            f"components: {name} has its own order, {', '.join(found.order)}. Remove the key"
        )
    return found, [(found.order or given).index(each) for each in COMPONENTS]


def chosen_sets(
    sets: Sequence[ResultSet],
    name: str,
    steps: tuple[int, ...] | Literal["all"],
    times: tuple[float, ...],
) -> tuple[int, ...]:
    """A step stands for its end. With times, it says only in which step to look for them."""
    if steps == "all":
        return tuple(range(len(sets)))
    ends = {each.step: index for index, each in enumerate(sets)}
    for step in steps:
        if step not in ends:
            raise InputError(f"step: {name} has no stress for step {step}. {sets_text(sets)}")
    if times:
        within = [index for index, each in enumerate(sets) if not steps or each.step in steps]
        return tuple(_at_time(sets, within, name, time) for time in times)
    if steps:
        return tuple(ends[step] for step in steps)
    if len(sets) > 1:
        raise InputError(
            f"step: is missing, and {name} has {len(sets)} sets of stresses. {sets_text(sets)}. "
            'Give one step; or a list, or "all", for the instants of a cycle'
        )
    return (0,)


def sets_text(sets: Sequence[ResultSet]) -> str:
    by_step: dict[int, list[float]] = {}
    for each in sets:
        by_step.setdefault(each.step, []).append(each.time)
    told = [
        f"step {step} (time {times[0]:g})"
        if len(times) == 1
        else f"step {step} ({len(times)} times, from {times[0]:g} to {times[-1]:g})"
        for step, times in by_step.items()
    ]
    if len(told) > _MOST_LISTED:
        told[_MOST_LISTED - 2 : -1] = ["..."]
    return "It has " + ", ".join(told)


def _field(results: ResultFile, name: str, field: tuple[str, ...]) -> TensorField:
    if len(field) == 6 and results.by_name is not None:
        with keyed("field"):
            return results.by_name(field)
    if not results.fields:
        advice = results.advice or (
            "It is a mesh alone: give it as mesh_file, and a table of the nodes' stresses as file"
        )
        raise InputError(f"file: {name} holds no stresses. {advice}")
    if field:
        if len(field) > 1 or field[0] not in results.fields:
            raise InputError(
                f"field: {name} has no such tensor. {choices(field[0], results.fields)}"
            )
        return results.fields[field[0]]
    stresses = [each for each in results.fields.values() if each.is_stress]
    if len(stresses) != 1:
        raise InputError(f"field: is missing. Name the stress, from: {', '.join(results.fields)}")
    return stresses[0]


def _at_time(sets: Sequence[ResultSet], within: list[int], name: str, time: float) -> int:
    times = np.array([sets[index].time for index in within])
    gaps = abs(times - time)
    if gaps.min() > 1e-5 * abs(time):
        raise InputError(
            f"time: {name} has no stress at {time:g}. The nearest is at {times[gaps.argmin()]:g}"
        )
    if (gaps == gaps.min()).sum() > 1:
        raise InputError(f"time: several steps of {name} have the time {time:g}. Add step")
    return within[int(gaps.argmin())]
