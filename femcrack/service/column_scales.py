"""From the unit of a spectrum's column to multiples of the load."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from femcrack import units
from femcrack.arrays import Floats
from femcrack.errors import InputError, Notice
from femcrack.service.column_quantity import PRESSURE, TORQUE, check_quantity
from femcrack.service.column_roles import Role, SpectrumColumn
from femcrack.tables import Table
from femcrack.tables.heading_units import split_unit, units_in_text
from femcrack.tables.headings import in_si

Levels = Mapping[units.Dimension, float]
"""A load's stated value, in SI, in each dimension that a column may give it in."""

_OF_LOADS = (units.STRESS, units.FORCE, units.MOMENT)
_FOR_ALL = re.compile(
    r"(?i)(?:(?:load |stress |force )?units?|(?:all )?(?:values|data|loads?|stress(?:es)?|forces?"
    r"|moments?|pressures?)(?: are| is)?(?: given)?|in)"
)
_RESCALED = re.compile(r"(?i)normali|scal|multipl|ratio|fraction|relative|reference|divid|origin")
# N is a unit in a row of units and after a name, and may be a count anywhere else.
_LONE_NEWTON = re.compile(r"(?:^|\s*[/_:]\s*)N(?=[-\s,;|\"]*N\b|[-\s,;|\"]*$)|\s*[/_]\s*N\b")
_SYSTEM_OF_UNITS = re.compile(r"(?i)si|metric|imperial|english|us")
_MICROSTRAIN = re.compile(r"(?i)strain|^[uµμ][eε]$")
_SPEED = re.compile(r"(?i)k?rpm|rps|hz|min\^?-1|min⁻¹|(?:1|u|r|rev|rad)/(?:s|sec|min)")
_QUANTITY = r"(?:load|stress|force|moment|torque|speed|pressure|value)(?:e?s)?"
_SYMBOLS = r"(?:[^a-z]*+(?:[a-z]{1,4}|pounds?|met(?:re|er)s?)(?![a-z])){1,4}[^a-z]*$"
"""Words so short that they may be a unit's."""
_MAY_HIDE_UNIT = re.compile(
    rf"(?i:{_QUANTITY}[\s_,:/](?![a-ik-z]\d*$|[xyz]{{2}}$){_SYMBOLS})|\w[*·⋅•∙×/][a-z]"
)
_SAYS_UNIT = re.compile(
    rf"(?i){_QUANTITY}(?: are)? in {_SYMBOLS}|^units?\s*[:=]|\bin (?:./min|min.?-1)"
)
_SAYS_SCALE = re.compile(r"(?i)scale|multipl(?:y|ier)|factor")
_CHANGES_MEANING = re.compile(
    r"(?i)half.?cycles|(?:as|are|in) reversals|cumulative|in (?:thousands|millions)|[x×] ?1000"
    r"|compressi\w+ (?:\w+ ){0,2}positive|positive (?:\w+ ){0,2}compressi|tension (?:is )?negative"
)


@dataclass(frozen=True)
class LoadScale:
    factor: float
    """From the values as written to multiples of the load."""
    words: str
    has_unit: bool
    is_speed: bool = False

    def multiples(self, shares: Floats) -> Floats:
        """From values times `factor`. A negative speed keeps its sign, so that it is refused."""
        return shares * np.abs(shares) if self.is_speed else shares


class ColumnScales:
    """The unit of a column stands in its heading, in a column of units, or in a line above."""

    def __init__(self, table: Table, columns: Sequence[SpectrumColumn]) -> None:
        self.table = table
        self.meanings: dict[int, str] = {}
        self.notices: list[Notice] = []
        self._listed = ""
        for line, text in table.remarks:
            if _CHANGES_MEANING.search(text):
                self._warn_of_remark(line, text)
        for column in columns:
            if self._holds_units(column):
                listed = sorted(set(table.labels(column.index)) - {""})
                if len(listed) > 1 or self._listed:
                    raise InputError(
                        f"{table.path}: column {column.heading!r} gives a unit for each row. Use "
                        "one unit throughout, and put it in the headings"
                    )
                self._listed, self.meanings[column.index] = listed[0], "the unit of the loads"

    def unit(self, column: SpectrumColumn) -> str:
        """As written; "" for multiples of the load."""
        stated = [column.unit, self._listed, *self._stated_above(bool(column.unit or self._listed))]
        first, *others = [unit for unit in stated if unit] or [""]
        for other in others:
            if other.lower() != first.lower() and not (first == "-" or _same(first, other)):
                raise InputError(
                    f"{self.table.path} gives column {column.heading!r} both in {first} and in "
                    f"{other}. Correct one"
                )
        return "" if first == "-" else first

    def scale(self, column: SpectrumColumn, levels: Levels) -> LoadScale:
        if re.search(r"(?i)thousand|million|hundred|[\s_][x×] ?10", column.name):
            raise InputError(
                f"{self.table.path}: {column.heading!r} holds a scale. Apply it to the values, "
                "and take it out of the heading"
            )
        if not (unit := self.unit(column)):
            is_unread = column.role is Role.UNKNOWN and _MAY_HIDE_UNIT.search(column.name)
            if (is_unread or re.search(r"[(\[]", column.name)) and column.unit != "-":
                self.warn_of_heading(column)
            return LoadScale(1.0, "in multiples of the load", False)
        if _CHANGES_MEANING.search(column.name):
            self._warn("heading_not_understood", f"only the unit of {column.heading!r} is applied")
        where = f"{self.table.path}: column {column.heading!r} is in {unit}"
        if (found := _in_si(unit)) is None:
            fix = "Divide it by 100" if unit in ("%", "percent", "pct") else "Convert it"
            if _MICROSTRAIN.search(unit):
                fix = "Multiply the strain by Young's modulus"
            raise InputError(
                f"{where}, which is no unit of stress, pressure, force, moment or speed. {fix}, "
                "and head it with such a unit, or with none for multiples of the load"
            )
        dimension, factor = found
        if dimension is units.STRESS and PRESSURE in levels:
            dimension = PRESSURE
        if dimension is units.MOMENT and TORQUE in levels:
            dimension = TORQUE
        if dimension not in levels:
            has = " or a ".join(each.name for each in levels)
            raise InputError(
                f"{where}, a {dimension.name}, but the load "
                + (f"is a {has}" if has else "has no one value to divide it by")
                + f". Use a load that is stated as a {dimension.name}, or give multiples of the "
                "load, with no unit"
            )
        if not levels[dimension]:
            raise InputError(f'{where}, but the load is zero. Give it a value, such as "1 {unit}"')
        if doubt := check_quantity(self.table.path, column, unit, dimension):
            self._warn("column_taken_as_pressure", doubt)
        level = levels[dimension] / factor
        is_speed = dimension is units.ANGULAR_SPEED
        words = f"in {unit}, divided by the load's {level:.6g} {unit}" + ", and squared" * is_speed
        if not (column.unit or self._listed) and abs(level - 1) > 1e-9:
            self._warn(
                "unit_from_remark",
                f"by a line above them, the loads are {words}. If they are multiples of the load, "
                'head them like "load (-)"',
            )
        return LoadScale(1 / level, words, True, is_speed)

    def warn_of_heading(self, column: SpectrumColumn) -> None:
        self._warn(
            "heading_not_understood",
            f"no unit is recognised in {column.heading!r}, so its values are taken as multiples "
            'of the load. Head it "load" if they are, or else like "load (MPa)"',
        )

    def _warn(self, code: str, message: str) -> None:
        if (notice := Notice(code, f"{self.table.path.name}: {message}")) not in self.notices:
            self.notices.append(notice)

    def _warn_of_remark(self, line: int, text: str) -> None:
        self._warn(
            "remark_not_applied",
            f"line {line}, {text[:80]!r}, is taken as a remark, and changes no value",
        )

    def _holds_units(self, column: SpectrumColumn) -> bool:
        cells = self.table.words.get(column.index)
        if cells is None or column.role is Role.TIME:
            return False
        return column.role is Role.UNIT or all(
            any(found[0] == cell for found in units_in_text(cell)) for cell in cells[:100]
        )

    def _stated_above(self, has_own: bool) -> list[str]:
        """The units that remarks give to all loads. One that may or may not is refused."""
        stated = []
        for line, text in self.table.remarks:
            text = _LONE_NEWTON.sub(" (N)", text.lstrip('-,;|" ')).strip()
            found = list(units_in_text(text))
            name, unit = split_unit(text.rstrip(". "))
            if said := re.fullmatch(r"(?i)(units?)\s*[:=]\s*(\S+)", text):
                name, unit = said[1], split_unit(f"({said[2].strip('()[]')})")[1]
            bare = [each for each in found if not _has_a_value(each)]
            alone = self.table.width == 1 and text.rstrip(".)] ").endswith(unit)
            for_all = not name or _FOR_ALL.fullmatch(name.rstrip(" :=")) or (alone and bare)
            if _SYSTEM_OF_UNITS.fullmatch(unit):
                if not has_own:
                    self._warn_of_remark(line, text)
            elif unit and for_all and len(found) == len(bare) <= 1 and not _RESCALED.search(name):
                if not has_own or _in_si(unit):
                    stated.append(unit)
            elif bare and not has_own:
                raise InputError(
                    f"{self.table.path}, line {line}: {text[:80]!r} names {bare[0][0]}, but the "
                    f'loads name no unit. Head them like "load ({bare[0][0]})", or like "load (-)" '
                    "if they are multiples of the load"
                )
            elif not has_own and (found or _SAYS_UNIT.search(text) or _SAYS_SCALE.search(text)):
                self._warn_of_remark(line, text)
        return stated


def _has_a_value(unit: re.Match[str]) -> bool:
    """Whether the unit is one quantity's, as in "250 MPa" and "peak (MPa): 250"."""
    before, after = unit.string[: unit.start()], unit.string[unit.end() :]
    return bool(re.search(r"\d ?$", before[-2:]) or re.match(r"[)\]]?[\s:=,;]+[-+.]?\d", after))


def _in_si(unit: str) -> tuple[units.Dimension, float] | None:
    if _SPEED.fullmatch(unit):
        with suppress(InputError):
            spelt = unit.lower().replace("hz", "Hz")
            return units.ANGULAR_SPEED, units.unit_factor(spelt, units.ANGULAR_SPEED)
    # The likeliest goes first, since a miss loads pint.
    likely = 0 if re.search(r"(?i)pa|si|/", unit) else 2 if re.search(r"N.?m", unit) else 1
    for dimension in (_OF_LOADS[likely], *_OF_LOADS):
        with suppress(InputError):
            return dimension, in_si(unit, dimension)[0]
    return None


def _same(first: str, second: str) -> bool:
    one, other = _in_si(first), _in_si(second)
    return bool(one and other and one[0] == other[0] and abs(one[1] / other[1] - 1) < 1e-9)
