"""A table of numbers that remembers the line each came from."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from femcrack.arrays import Floats, Ints, Mask
from femcrack.errors import InputError, Notice
from femcrack.tables.account import NOT_USED, FileReading
from femcrack.tables.header import Remark
from femcrack.tables.heading_units import split_unit
from femcrack.tables.headings import in_si, key, unit_after
from femcrack.tables.numbers import read_number
from femcrack.tables.timestamps import is_timestamp
from femcrack.units import Dimension

Texts = np.ndarray[Any, np.dtype[Any]]
_SCALING = re.compile(r"(?:scale|scaling|load|stress)?(?:factor|multiplier|scale)|gain|offset")
_MOST_REMARKS, _LONGEST_REMARK = 100, 200


@dataclass(frozen=True, eq=False)
class Table:
    """What `read_table` found. A bad cell is an error only in a column that is asked for."""

    path: Path
    headings: tuple[str, ...]
    """Empty where the file has no header."""
    values: Floats
    """(rows, columns) as written; NaN where a cell is empty or is not a number."""
    lines: Ints
    """The line of the file that holds each row, from 1."""
    words: Mapping[int, Texts]
    """For each column that has any, the cells that are not numbers; "" in the other rows."""
    decimal: str | None = "."
    """The decimal mark, if the file shows it."""
    remarks: tuple[Remark, ...] = ()
    """The text above the data that does not head a column."""
    first_cell: str = ""
    """As it is written."""
    notices: tuple[Notice, ...] = ()

    @property
    def width(self) -> int:
        return int(self.values.shape[1])

    def find(self, *names: str) -> int | None:
        """The column headed by one of `names`, whatever its case, punctuation and unit."""
        found = [i for i, text in enumerate(self.headings) if unit_after(text, names) is not None]
        if len(found) > 1:
            both = " and ".join(repr(self.headings[i]) for i in found)
            raise InputError(f"{self.path}: {both} could each be {names[0]}. Keep only one")
        return found[0] if found else None

    def unit(self, *names: str) -> str:
        """The unit in the heading of that column, as written; "" if it has none."""
        return unit_after(self.headings[self.require(names)], names) or ""

    def column(
        self,
        *names: str,
        dimension: Dimension | None = None,
        unit: str | None = None,
        holes: bool = False,
    ) -> Floats:
        """The column headed by one of `names`, in SI.

        A column with a `dimension` needs a unit: in its heading, or else `unit`. Any other must
        have none. With `holes`, empty cells are NaN and not errors.
        """
        index, written = self.require(names), self.unit(*names)
        where = f"{self.path}, column {self.headings[index]!r}"
        if dimension is None:
            if written:
                raise InputError(
                    f"{where}: expected plain numbers, not {written}. Convert them, and take the "
                    "unit out of the heading"
                )
            return self.numbers(index, holes=holes)
        if not (written or unit):
            raise InputError(
                f"{where}: the heading names no unit. Write it like "
                f'"{self.headings[index]} ({dimension.usual_unit})"'
            )
        try:
            scales = [in_si(text, dimension) for text in (written, unit) if text]
        except InputError as error:
            raise InputError(f"{where}: {error}") from None
        if not np.allclose(scales[0], scales[-1], rtol=1e-9, atol=0):
            raise InputError(f"{where}: the heading says {written}, not {unit}. Correct one")
        factor, offset = scales[0]
        return self.numbers(index, holes=holes) * factor + offset

    def numbers(self, index: int, *, holes: bool = False) -> Floats:
        """Column `index` as written."""
        name = repr(self.headings[index]) if self.headings else index + 1
        if index in self.words:
            row = int(np.argmax(self.words[index] != ""))
            try:
                read_number(cell := self.words[index][row], self.decimal)
            except ValueError as reason:
                raise self.error(row, f"{cell[:60]!r} in column {name} {reason}") from None
        values = self.values[:, index]
        if not holes and (empty := np.isnan(values)).any():
            raise self.error(
                int(empty.argmax()), f"column {name} is empty. Fill it in, or delete the line"
            )
        return values

    def labels(self, index: int) -> list[str]:
        """Column `index` as text, for names such as a specimen's."""
        words = self.words[index].tolist() if index in self.words else [""] * len(self.lines)
        if np.isnan(self.values[:, index]).all():
            return list(words)
        return [
            word if np.isnan(value) else f"{value:.15g}"
            for word, value in zip(words, self.values[:, index], strict=True)
        ]

    def name(self, index: int) -> str:
        """The heading of a column, or else its position."""
        return (self.headings[index] if self.headings else "") or f"column {index + 1}"

    def holds_timestamps(self, index: int) -> bool:
        return index in self.words and is_timestamp(self.words[index][0])

    def holds_numbers(self, index: int) -> bool:
        """Whether any cell is a number, or all look meant for numbers, as "10x" and "1,000" do."""
        if not np.isnan(self.values[:, index]).all():
            return True
        cells = [cell for cell in self.words.get(index, ())[:100] if cell]
        meant = all(re.match(r"[-+x×~]? ?\.?\d", cell) for cell in cells)
        return bool(cells) and meant and not self.holds_timestamps(index)

    def reading(
        self,
        layout: str,
        meanings: Mapping[int, str],
        notices: Iterable[Notice] = (),
        loads_in_units: Iterable[str] = (),
    ) -> FileReading:
        """The account of the file. A column with no meaning is warned of, if it holds numbers."""
        unused = [i for i in range(self.width) if i not in meanings and self.holds_numbers(i)]
        for index in unused:
            if _SCALING.fullmatch(key(split_unit(self.name(index))[0])):
                raise InputError(
                    f"{self.path}: column {self.name(index)!r} is not used, but could change what "
                    "the others mean. Apply it to them and delete it"
                )
        if unused:
            message = f"{self.path.name}: columns of numbers are not used: {self.names(unused)}"
            notices = (*notices, Notice("columns_unused", message))
        lines = [each.text[:_LONGEST_REMARK] for each in self.remarks]
        if len(lines) > _MOST_REMARKS:
            lines[_MOST_REMARKS:] = [f"(and {len(lines) - _MOST_REMARKS} more lines)"]
        columns = tuple((self.name(i), meanings.get(i, NOT_USED)) for i in range(self.width))
        name, rows, in_units = self.path.name, len(self.lines), tuple(loads_in_units)
        return FileReading(
            name, layout, rows, columns, tuple(lines), (*self.notices, *notices), in_units
        )

    def names(self, indices: Sequence[int]) -> str:
        """Some columns, for a message."""
        more = f" and {len(indices) - 12} more" if len(indices) > 12 else ""
        return ", ".join(repr(self.name(i)[:40]) for i in indices[:12]) + more

    def meaning(self, what: str, *names: str, unit: str | None = None) -> dict[int, str]:
        """`what`, with its unit, as the meaning of the column headed by one of `names`, if any."""
        if (index := self.find(*names)) is None:
            return {}
        unit = self.unit(*names) or unit
        return {index: f"{what}, in {unit}" if unit else what}

    def no_header(self) -> str:
        """Why no column has a name, for a message."""
        if not self.remarks:
            return "It has no header line. "
        line, text = self.remarks[-1]
        return (
            f"Line {line}, {text[:80]!r}, does not split into {self.width} headings. If it is the "
            "header, separate them as the numbers are, or by two blanks. "
        )

    def error(self, row: int, message: str) -> InputError:
        """An error, to raise, that names the file and the line of `row`."""
        return InputError(f"{self.path}, line {self.lines[row]}: {message}")

    def refuse(self, wrong: Mask, message: str) -> None:
        """Raise `message` for the first row that is `wrong`, if any is."""
        if wrong.any():
            raise self.error(int(wrong.argmax()), message)

    def require(self, names: tuple[str, ...]) -> int:
        """As `find`, but the column must be there."""
        index = self.find(*names)
        if index is None:
            found = self.names(range(len(self.headings)))
            raise InputError(
                f"{self.path} has no column for {names[0]}. "
                + (f"Its headings are {found}. " if found else self.no_header())
                + f"Head a column with one of: {', '.join(names)}"
            )
        return index
