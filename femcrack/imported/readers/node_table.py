"""A table of stresses by node, joined to the mesh of an input deck."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from femcrack import units
from femcrack.arrays import COMPONENTS, Floats, Ints
from femcrack.errors import InputError, choices
from femcrack.imported.mesh import ResultMesh
from femcrack.imported.readers.abaqus import INSTANCE_STRIDE
from femcrack.imported.readers.decks import rows_of
from femcrack.imported.readers.listing import is_listing, listed_table
from femcrack.imported.readers.names import is_stress_name, split_component
from femcrack.imported.result_file import (
    ResultFile,
    ResultSet,
    TensorField,
    damaged,
    with_linear_edges,
)
from femcrack.tables import Table, read_table, read_text
from femcrack.tables.heading_units import split_unit
from femcrack.tables.headings import in_si
from femcrack.tables.workbook import is_workbook

_NODE = ("node", "node label", "node id", "node number", "nid", "grid", "grid id", "id", "label")
_STEP = ("step", "step name", "load step", "load case", "subcase", "subcase id", "output set")
_OF_NODE = ("part instance name", "instance")


def read_node_table(path: Path, deck: ResultFile) -> ResultFile:
    text = None if is_workbook(path) else read_text(path)
    table = listed_table(path, text) if text and is_listing(text) else read_table(path)
    table = _without_repeated_headings(table)
    mesh, nodes = deck.mesh, _nodes(table, deck)
    if text and not text.endswith("\n") and not _is_whole(mesh, nodes):
        raise damaged(path, "it lacks some of the mesh's nodes, and its last line has no end")
    _check_positions(table, mesh.points[nodes])
    sets, of_row = _sets(table)
    _check_one_field_per_set(table, nodes, of_row)
    names = [split_unit(heading)[0] for heading in table.headings]

    def field(columns: Sequence[int], order: tuple[str, ...] | None) -> TensorField:
        read = partial(_stress, table, columns, deck, nodes, of_row)
        written = {split_unit(table.name(column))[1] for column in columns} - {"", None}
        scales = tuple(in_si(each, units.STRESS)[0] for each in written)
        return TensorField(order, read, units=scales)

    def by_name(wanted: Sequence[str]) -> TensorField:
        for name in wanted:
            if name not in names:
                raise InputError(f"there is no column {name!r}. {choices(name, names)}")
        return field([names.index(name) for name in wanted], None)

    columns: dict[str, int] = {}
    for column, found in enumerate(map(split_component, names)):
        if found and (not found[0] or is_stress_name(found[0])):
            if found[1] in columns:
                both = table.names([columns[found[1]], column])
                raise InputError(f"{path.name}: {both} could each be {found[1]}. Keep only one")
            columns[found[1]] = column
    fields = {}
    if len(columns) == 6:
        fields["S"] = field([columns[each] for each in COMPONENTS], COMPONENTS)
    elif table.width == 7 and _node_column(table) == 0:
        fields["S"] = field(range(1, 7), None)
    advice = "Head its six columns S11, S22, S33, S12, S13 and S23; or list their headings in field"
    return ResultFile(mesh, sets, fields, advice, by_name)


def _without_repeated_headings(table: Table) -> Table:
    """Abaqus appends each report to the last, with its headings."""
    column = _node_column(table)
    if not table.headings or column not in table.words:
        return table
    kept = table.words[column] != table.headings[column]
    for other in np.flatnonzero(~kept):
        if any(words[other] != table.headings[n] for n, words in table.words.items()):
            raise InputError(
                f"{table.path.name}, line {table.lines[other]}: these headings are not the first "
                "ones. Write the report to a new file"
            )
    words = {index: each[kept] for index, each in table.words.items() if any(each[kept])}
    return replace(table, values=table.values[kept], lines=table.lines[kept], words=words)


def _is_whole(mesh: ResultMesh, nodes: Ints) -> bool:
    """Whether it has all nodes, or else the corners and no others."""
    corners = np.unique(
        np.concatenate([x.cells[:, : len(x.kind.corners)] for x in mesh.blocks], None)
    )
    return bool(np.isin(np.flatnonzero(mesh.nodes_of()), nodes).all()) or np.array_equal(
        np.unique(nodes), corners
    )


def _node_column(table: Table) -> int:
    if not table.headings:
        return 0
    found = table.find(*_NODE[:-2])
    return table.require(_NODE) if found is None else found


def _nodes(table: Table, deck: ResultFile) -> Ints:
    """Of each row."""
    labels = table.numbers(_node_column(table))
    table.refuse((labels % 1 != 0) | (abs(labels) >= INSTANCE_STRIDE), "this is no node's number")
    numbers, column = labels.astype(int), table.find(*_OF_NODE)
    meshed = np.unique(np.delete(deck.mesh.numbers, deck.unused) // INSTANCE_STRIDE)
    if len(meshed) > 1 and column is None:
        raise InputError(
            f"the deck has {len(meshed)} instances, each with its own node numbers. Add the column "
            f'"Part Instance Name" to {table.path.name}'
        )
    if column is not None:
        numbers += INSTANCE_STRIDE * _instances(table, column, deck)
    nodes = rows_of(deck.mesh.numbers, numbers)
    table.refuse(nodes < 0, "the mesh has no such node. Give the deck that was solved")
    return nodes


def _instances(table: Table, column: int, deck: ResultFile) -> Ints:
    """Of each row."""
    names, index = np.unique(np.char.upper(table.labels(column)), return_inverse=True)
    if not any(deck.instances):
        advice = "Give the deck that was solved, or keep the rows of one instance"
        table.refuse(index != index[0], f"here is a second instance; the deck has none. {advice}")
        return np.zeros_like(index)
    known = {name: place for place, name in enumerate(deck.instances)}
    places = np.array([known.get(name, -1) for name in names])[index]
    listed = ", ".join(filter(None, known))
    table.refuse(places < 0, f"the deck has no such instance. It has: {listed}")
    return np.asarray(places)


def _check_positions(table: Table, points: Floats) -> None:
    columns = [table.find(axis) for axis in "xyz"]
    if None in columns or any(table.unit(axis) for axis in "xyz"):
        return
    listed = np.column_stack([table.numbers(table.require((axis,))) for axis in "xyz"])
    table.refuse(
        np.linalg.norm(listed - points, axis=1) > 0.02 * np.linalg.norm(np.ptp(points, axis=0)),
        "the mesh has this node at another place. Give the deck that was solved",
    )


def _sets(table: Table) -> tuple[tuple[ResultSet, ...], Ints]:
    """The steps in the order in which they come, each in order of time; and the set of each row."""
    columns = [table.find(*_STEP), table.find("frame", "increment", "time")]
    steps, frames = (
        [""] * len(table.lines) if column is None else table.labels(column) for column in columns
    )
    table.refuse(
        np.char.startswith(frames, "Mode"), "a mode's stress has no scale. Export a static step"
    )
    keys, numbers = list(zip(steps, frames, strict=True)), _step_numbers(steps)
    times = {key: _time(key[1], place) for place, key in enumerate(dict.fromkeys(keys))}
    ordered = sorted(times, key=lambda key: (list(numbers).index(key[0]), times[key]))
    places = {key: place for place, key in enumerate(ordered)}
    sets = tuple(ResultSet(numbers[key[0]], times[key]) for key in ordered)
    jobs = [""] * len(steps) if (job := table.find("odb name")) is None else table.labels(job)
    if len(set(sets)) < len(sets) or len(set(zip(steps, jobs, strict=True))) > len(numbers):
        raise InputError(
            f"{table.path.name} has one step twice, as when a report is appended to an older one. "
            "Write the report to a new file, with no two frames of one step at the same time"
        )
    return sets, np.array([places[key] for key in keys])


def _step_numbers(steps: Sequence[str]) -> dict[str, int]:
    """Step-3 is 3, whatever was left out. A name with no number follows the one before it."""
    own = {step: re.fullmatch(r"\D*(\d+)", step) for step in dict.fromkeys(steps)}
    written = [int(found[1]) for found in own.values() if found]
    numbers: dict[str, int] = {}
    last = 0
    for step, found in own.items():
        if found and written.count(int(found[1])) == 1:
            last = int(found[1])
        else:
            taken = {*numbers.values(), *(each for each in written if written.count(each) == 1)}
            last = next(each for each in itertools.count(last + 1) if each not in taken)
        numbers[step] = last
    return numbers


def _check_one_field_per_set(table: Table, nodes: Ints, of_row: Ints) -> None:
    """Regions repeat a few nodes. Where most come again, the mean would be that of load cases."""
    keys, column = [of_row, nodes], table.find("element", "element label", "element id", "eid")
    if column is not None:
        keys.append(np.unique(table.labels(column), return_inverse=True)[1])
    _, first, counts = np.unique(
        np.column_stack(keys), axis=0, return_index=True, return_counts=True
    )
    repeated = np.bincount(of_row[first], counts > 1) > 0.5 * np.bincount(of_row[first])
    if repeated.any():
        raise InputError(
            f"{table.path.name} lists most nodes more than once. If those are load cases, head the "
            'column that tells them apart "Step"; if they are elements, head it "Element"'
        )


def _time(frame: str, place: int) -> float:
    """Abaqus writes "Increment 3: Step Time = 0.25"."""
    try:
        return float(frame.rpartition("=")[2])
    except ValueError:
        return place + 1.0


def _stress(
    table: Table, columns: Sequence[int], deck: ResultFile, nodes: Ints, of_row: Ints, index: int
) -> Floats:
    """A node has a row for each region or element that meets there. They are averaged."""
    mesh, rows, count = deck.mesh, of_row == index, len(deck.mesh.points)
    values = np.array([table.numbers(column, holes=True) for column in columns])
    table.refuse(
        np.isin(nodes, deck.unused) & (abs(values) > 0).any(axis=0),
        "this node has a stress, but is on no solid, shell or beam of the deck, so some of the "
        "body may be missing. Give the whole deck, or delete such rows",
    )
    totals = np.column_stack([np.bincount(nodes[rows], each[rows], count) for each in values])
    with np.errstate(invalid="ignore"):
        return with_linear_edges(mesh, totals / np.bincount(nodes[rows], None, count)[:, None])
