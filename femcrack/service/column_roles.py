"""What each column of a spectrum file is, as far as its heading and its values show."""

import re
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from femcrack.arrays import Floats
from femcrack.errors import InputError
from femcrack.tables import Table
from femcrack.tables.heading_units import is_plain_unit, split_unit
from femcrack.tables.headings import key


class Role(StrEnum):
    MAXIMUM = "maximum"
    MINIMUM = "minimum"
    RANGE = "range"
    AMPLITUDE = "amplitude"
    MEAN = "mean"
    RATIO = "R, minimum over maximum"
    FROM = "start of the range"
    TO = "end of the range"
    COUNT = "number of cycles"
    LOAD = "load"
    TIME = "time"
    INDEX = "row number"
    LABEL = "label"
    """Numbers the part of the service that a row belongs to."""
    CHANNEL = "channel"
    UNIT = "unit"
    TALLY = "tally"
    """Derived from the counts, and so harmless only beside them."""
    ASIDE = "aside"
    """Cannot change what the loads mean."""
    SIGNAL = "signal"
    """Measured, but no load."""
    UNKNOWN = "unknown"


LEVELS = (Role.MAXIMUM, Role.MINIMUM, Role.RANGE, Role.AMPLITUDE, Role.MEAN, Role.RATIO)
_LOAD = "stress|load|force|moment|torque|pressure|sigma|value|level|factor|tension"
_ABOUT = f"(?:{_LOAD}|nominal|applied|gross|remote|bending|axial|normali[sz]ed|cycle|of)*"
_PER = "(?:per[a-z]+|flight|block|pass|repeat)?"
_NUMBER = "(?:no|nr|num|number|id|index)"


def _level(words: str) -> str:
    return f"{_ABOUT}(?:[spfm]|sig)?(?:{words}){_ABOUT}"


# Matched against a heading with no case, blanks or punctuation. The first that fits holds.
_NAMES = {
    Role.RATIO: "r|r?(?:stress|load)?ratior?|rvalue",
    Role.MAXIMUM: _level("max|maximum|peaks?|high|upper") + "(?:smax|sigmamax)?",
    Role.MINIMUM: _level("min|minimum|valleys?|trough|lower") + f"(?:smin|sigmamin)?|low{_ABOUT}",
    Role.RANGE: _level("ranges?|peaktopeak") + f"(?:ds|dsigma)?|d(?:[spfm]|sig|{_LOAD})",
    Role.AMPLITUDE: _level("amplitude|ampl?|alt|alternating") + "|(?:s|sig|sigma)a",
    Role.MEAN: _level("means?|average|avg") + "|(?:s|sig|sigma)m",
    Role.FROM: f"from{_ABOUT}",
    Role.TO: f"to{_ABOUT}",
    Role.COUNT: f"(?:n|{_NUMBER}(?:of)?)?(?:cycles|counts?|cyclecounts?|repeats|repetitions"
    f"|occurrences)n?{_PER}|n|ni|cycle|ncyc",
    Role.TIME: "(?:elapsed|test|run|total|relative|date)?time(?:stamp)?|date|seconds|zeit|temps",
    Role.INDEX: f"|{_NUMBER}|i|idx|unnamed0|(?:row|line|point|sample|record|scan){_NUMBER}?"
    f"|cycle{_NUMBER}",
    Role.LABEL: f"(?:block|step|level|stage|segment|mission|flight|event|case|bin|class){_NUMBER}?"
    "|hours?|days?|distance",
    Role.LOAD: f"(?:{_LOAD}|nominal|applied|bending|axial|normali[sz]ed|multiple|sequence"
    "|history)+",
    Role.CHANNEL: f"(?:channel|sensor|gauge|gage|tag|signal|variable)(?:name|{_NUMBER})?",
    Role.UNIT: "units?",
    Role.TALLY: "(?:cum|cumulative|total)(?:cycles|counts?)?|exceedances?|damage",
    Role.ASIDE: "remarks?|notes?|comments?|description|name|label|temp(?:erature)?|humidity"
    "|(?:i|index)(?:start|end)|(?:start|end)(?:index|time)?",
    Role.SIGNAL: "[a-z]*(?:strain|displacement|acceleration|speed|voltage)\\d*",
}
_TIME_UNIT = re.compile(r"(?i)[mµμu]?s|secs?|seconds?|min(?:utes?)?|h|hrs?|hours?|d|days?")


@dataclass(frozen=True)
class SpectrumColumn:
    index: int
    heading: str
    """Its position, if it has no heading."""
    name: str
    """The heading without its unit."""
    unit: str
    role: Role


def columns_of(table: Table) -> list[SpectrumColumn]:
    columns = []
    for index in range(table.width):
        heading = table.headings[index] if table.headings else ""
        name, unit, role = parsed(heading)
        if table.holds_timestamps(index):
            role = Role.TIME
        elif not heading and (table.width == 1 or not counts_up(table.values[:, index], 2)):
            role = Role.UNKNOWN
        elif key(name) == "t" and (_TIME_UNIT.fullmatch(unit) or not unit):
            # With no unit, T could be a torque or a temperature.
            values = table.values[:, index]
            is_clock = (np.diff(values) > 0).all() if index == 0 else ticks(values)
            role = Role.TIME if unit or is_clock else role
        is_no_load = role in (Role.TIME, Role.INDEX, Role.LABEL) or not table.holds_numbers(index)
        from_row_of_units = heading.endswith("]") and (unit == "N" or is_plain_unit(unit))
        if is_no_load and from_row_of_units and _has_words_or_rises(table, index):
            raise InputError(
                f"{table.path}: {heading!r} has the unit of another column. Line the units up with "
                "their headings"
            )
        columns.append(SpectrumColumn(index, table.name(index), name, unit, role))
    return columns


def _has_words_or_rises(table: Table, index: int) -> bool:
    """Unlike a channel that is empty, or that holds nothing but NaN."""
    if table.holds_numbers(index):
        return not (np.diff(table.values[:, index]) < 0).any()
    return len(set(table.words.get(index, ())[:100])) > 1


def parsed(heading: str) -> tuple[str, str, Role]:
    """The name, the unit and the role in a heading."""
    name, unit = split_unit(heading)
    role = _role(name)
    if role is Role.COUNT and key(name) == "n" and unit not in ("", "-", "cycles"):
        role = Role.UNKNOWN  # a normal force
    elif role is Role.COUNT and re.fullmatch(f"n|cycles|counts?|{_PER}", key(unit)) and unit != "%":
        unit = ""
    elif role is Role.INDEX and not name and unit:
        role = Role.TIME if _TIME_UNIT.fullmatch(unit) else Role.UNKNOWN
    elif name == "t" and not unit:
        role = Role.TIME
    elif role is Role.UNKNOWN and re.match(r"(?i)time[\s_,/]", name):
        role = Role.TIME if _TIME_UNIT.fullmatch(name.split()[-1].split("_")[-1]) else role
    elif role is Role.UNKNOWN and key(name) in ("frequency", "freq", "f") and key(unit) == "hz":
        role = Role.ASIDE
    return name, unit, role


def _role(name: str) -> Role:
    squashed = key(name)[:60]
    matching = (role for role, names in _NAMES.items() if re.fullmatch(names, squashed))
    return next(matching, Role.UNKNOWN)


def counts_up(values: Floats, fewest: int) -> bool:
    """Whether there are at least `fewest` values, and they run 0, 1, 2... or 1, 2, 3..."""
    return len(values) >= fewest and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def ticks(values: Floats) -> bool:
    """Whether three or more values rise in even steps, as a clock does."""
    steps = np.diff(values)
    return len(steps) > 1 and steps[0] > 0 and bool(np.allclose(steps, steps[0], atol=0))
