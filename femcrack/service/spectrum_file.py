"""A load spectrum from a file: a sequence, chosen columns of a record, or blocks."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from types import MappingProxyType

import numpy as np

from femcrack.arrays import Floats
from femcrack.errors import InputError, choices
from femcrack.service.block_file import BLOCK_ROLES, blocks_by_position, headed_blocks
from femcrack.service.column_roles import Role, SpectrumColumn, columns_of, parsed
from femcrack.service.column_scales import ColumnScales, Levels
from femcrack.service.record_checks import checked_order, refuse_lost_header
from femcrack.service.sequence_file import sole_sequence
from femcrack.service.spectrum import Spectrum
from femcrack.tables import Table, read_table
from femcrack.tables.account import NOT_USED, FileReading
from femcrack.tables.heading_units import split_unit
from femcrack.units import ANGULAR_SPEED

_NO_LEVELS: Levels = MappingProxyType({})


def read_spectrum(
    path: str | Path, column: str | None = None, levels: Levels = _NO_LEVELS
) -> tuple[Spectrum, FileReading]:
    """The cycles in a file, in multiples of the load, and how the file was understood.

    `column` picks the sequence in a file of several. A column with a unit is divided by the
    load's value in `levels`.
    """
    table = read_table(path)
    columns = columns_of(table)
    if ANGULAR_SPEED in levels:
        columns = list(map(_speed_as_load, columns))
    if column is not None:
        history, reading = _chosen(table, columns, {"": column}, {"": levels})
    elif any(each.role in BLOCK_ROLES for each in columns):
        return headed_blocks(table, columns, levels)
    elif not table.headings and table.width == 3 and not table.holds_timestamps(0):
        refuse_lost_header(table)
        return blocks_by_position(table, columns, levels)
    else:
        history, reading = sole_sequence(table, columns, levels)
    del table  # a long record is not held twice while it is counted
    try:
        return Spectrum.from_sequence(history.ravel()), reading
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def read_channels(
    path: str | Path, columns: Mapping[str, str], levels: Mapping[str, Levels]
) -> tuple[Floats, FileReading]:
    """(instants, loads), in multiples of each load. `columns` names the column of each load."""
    table = read_table(path)
    return _chosen(table, columns_of(table), columns, levels)


def _speed_as_load(column: SpectrumColumn) -> SpectrumColumn:
    if "speed" not in column.name.lower():
        return column
    role = parsed(column.name.lower().replace("speed", "load"))[2]
    if role in BLOCK_ROLES:
        return replace(column, role=role)
    return replace(column, role=Role.LOAD) if column.role is Role.SIGNAL else column


def _chosen(
    table: Table,
    columns: list[SpectrumColumn],
    names: Mapping[str, str],
    levels: Mapping[str, Levels],
) -> tuple[Floats, FileReading]:
    if not table.headings:
        refuse_lost_header(table)
    chosen = {load: _named(table, columns, name) for load, name in names.items()}
    others = [each for each in columns if each not in chosen.values()]
    for each in chosen.values():
        if each.role is Role.TIME:
            raise InputError(f"{table.path}: column {each.heading!r} is the clock. Choose a load")
    if not any(each.role is Role.TIME for each in others):
        for each in others:
            is_count = each.role is Role.COUNT and each.name != "N"
            if is_count and not np.isin(np.diff(table.values[:, each.index]), (0, 1)).all():
                raise InputError(
                    f"{table.path}: column {each.heading!r} counts cycles, so the rows are blocks "
                    "and no column is a history. Name no column, and head them max, min, cycles"
                )
    scales = ColumnScales(table, others)
    meanings = (
        {each.index: NOT_USED for each in others} | checked_order(table, others) | scales.meanings
    )
    history, in_units = np.empty((len(table.lines), len(chosen))), []
    for place, (load, each) in enumerate(chosen.items()):
        scale = scales.scale(each, levels.get(load, {}))
        history[:, place] = scale.multiples(table.numbers(each.index) * scale.factor)
        in_units += [load] * scale.has_unit
        meaning = f"load {load}".strip() + f", {scale.words}"
        meanings[each.index] = "; ".join(filter(None, [meanings.get(each.index), meaning]))
    layout = "a sequence of loads" if len(chosen) == 1 else f"a history of {len(chosen)} loads"
    return history, table.reading(layout, meanings, scales.notices, in_units)


def _named(table: Table, columns: list[SpectrumColumn], wanted: str) -> SpectrumColumn:
    def loose(text: str) -> str:
        return re.sub(r"[\s_]", "", text).casefold()

    name, unit = split_unit(wanted)
    for fits in (
        lambda each: each.heading == wanted,
        lambda each: each.name == wanted,
        lambda each: loose(wanted) in (loose(each.heading), loose(each.name)),
        lambda each: (loose(each.name), each.unit) == (loose(name), unit),
    ):
        found: list[SpectrumColumn] = list(filter(fits, columns))
        if len(found) > 1:
            both = table.names([each.index for each in found])
            raise InputError(f"{table.path}: {both} could each be {wanted!r}. Rename one")
        if found:
            return found[0]
    known = [each.heading if not each.name else each.name for each in columns]
    raise InputError(
        f"{table.path} has no column {wanted!r}. "
        + ("" if table.headings else table.no_header())
        + choices(wanted, known)
    )
