"""A file that holds one history of loads, perhaps beside a clock and remarks."""

import re

import numpy as np

from femcrack.arrays import Floats
from femcrack.errors import InputError, Notice
from femcrack.service.column_roles import Role, SpectrumColumn, counts_up, ticks
from femcrack.service.column_scales import ColumnScales, Levels
from femcrack.service.record_checks import checked_order, refuse_lost_header
from femcrack.tables import Table
from femcrack.tables.account import FileReading

_NO_HISTORY = r"(?i)(?<![a-z])(?:ranges?|(?<!variable.)(?<!constant.)amplitudes?|strain)(?![a-z])"
_MAY_BE_UNIT = re.compile(r"\S{1,4}|\S{1,4}[-.^⁻]\S{1,6}|\S{1,3} [^\s\d]\S{0,2}")


def sole_sequence(
    table: Table, columns: list[SpectrumColumn], levels: Levels
) -> tuple[Floats, FileReading]:
    """A file in which only one column can be the load."""
    column = _sole_load(table, columns)
    values, notices, layout = table.numbers(column.index), [], "a sequence of loads"
    if column.role is not Role.LOAD:
        if re.search(_NO_HISTORY, column.name):
            raise InputError(
                f"{table.path}: a column headed {column.heading!r} is no history of loads. Give "
                'peaks and valleys in turn under the heading "load", or blocks as max, min, cycles'
            )
        if table.width == 1 or not column.unit:
            refuse_lost_header(table)
        _refuse_a_clock(table, column, values)
    if table.width == 1 and _starts_with_its_count(table, values, column.role is Role.LOAD):
        message = f"{table.path.name}: the first value, {values[0]:.0f}, is taken as the count"
        notices.append(Notice("count_above_sequence", f"{message} of what follows, not a load"))
        values, layout = values[1:], f"its count, then {layout}"
    if (
        table.width == 1
        and column.unit
        and re.search(rf"\d ?{re.escape(column.unit)}$", column.heading)
    ):
        raise InputError(
            f"{table.path}: {column.heading!r} may be a title, or a heading with a unit. Put a "
            f'line under it: "load ({column.unit})", or "load (-)" for multiples of the load'
        )
    others = [each for each in columns if each is not column]
    scales = ColumnScales(table, others)
    scale = scales.scale(column, levels)
    is_bare = not (scale.has_unit or column.unit)
    # Above a lone column, words may be a title; but so short a one may be a unit.
    is_title = table.width == 1 and not _MAY_BE_UNIT.fullmatch(column.heading)
    if column.role is Role.UNKNOWN and table.headings and is_bare and not is_title:
        scales.warn_of_heading(column)
    meanings = (
        checked_order(table, others) | scales.meanings | {column.index: f"load, {scale.words}"}
    )
    reading = table.reading(layout, meanings, [*notices, *scales.notices], [""] * scale.has_unit)
    return scale.multiples(values if scale.factor == 1 else values * scale.factor), reading


def _sole_load(table: Table, columns: list[SpectrumColumn]) -> SpectrumColumn:
    def is_clock(column: SpectrumColumn) -> bool:
        values = table.values[:, column.index]
        if column.role is Role.COUNT:
            return counts_up(values, 3) and column.name.lower() in ("cycle", "n")
        if column.role in (Role.INDEX, Role.LABEL):
            # With no header, a column of 1, 2, 3 could as well be the levels of blocks.
            return bool(table.headings) and not (np.diff(values) < 0).any()
        return column.role is Role.TIME

    numeric = [each for each in columns if table.holds_numbers(each.index) or table.width == 1]
    left = [each for each in numeric if not is_clock(each) and each.role is not Role.ASIDE]
    if len(left) == 1 and left[0].role in (Role.LOAD, Role.UNKNOWN, Role.CHANNEL):
        return left[0]
    if len(left) == 1 and table.width == 1 and left[0].role in (Role.INDEX, Role.LABEL):
        return left[0]  # under a title such as "Flight"
    if len(left) <= 1:
        raise InputError(
            f"{table.path} has no column of loads: {table.names([each.index for each in numeric])} "
            'is not a history of one. Add a column headed "load", or name one in service.column'
        )
    raise InputError(
        f"{table.path}: cannot tell what the columns {table.names([each.index for each in left])} "
        f"are. {'' if table.headings else table.no_header()}Name the load's history in "
        "service.column, or head blocks like max, min, cycles or range, mean, cycles"
    )


def _refuse_a_clock(table: Table, column: SpectrumColumn, values: Floats) -> None:
    starts_rising = len(values) > 3 and values[-1] > values[1] > values[0]
    if (len(values) == 3 and ticks(values)) or (starts_rising and (np.diff(values) >= 0).all()):
        raise InputError(
            f"{table.path}: {column.heading!r} only rises, as a clock does. If it is the load, "
            'head it "load"'
        )


def _starts_with_its_count(table: Table, values: Floats, is_headed: bool) -> bool:
    """Some programs write the number of points, or of cycles, above a sequence."""
    first, rest = values[0], values[1:]
    if not table.first_cell.isdigit() or min(first, len(rest)) < 2:
        return False
    is_count = len(rest) in (first, 2 * first, 2 * first + 1, first - 1)
    size = max(rest.max(), -rest.min())
    if is_count and first >= 10 * size:
        return True
    is_odd_one = is_count and len(rest) > 3 and (first > size or bool((rest[:1000] % 1).any()))
    if is_odd_one or (not is_headed and (len(rest) == first > 2 or first > 10 * size > 0)):
        raise table.error(
            0,
            f"{first:.0f} may be the count of what follows. Delete it, or write {first:.1f} if it "
            "is a load",
        )
    return False
