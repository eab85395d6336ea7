"""Whether "1,234" and "1.234" hold decimals or thousands, by the other numbers in their file."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from femcrack.arrays import Floats, Ints
from femcrack.errors import InputError
from femcrack.tables.cells import Row, split_rows
from femcrack.tables.numbers import decimal_marks, is_ambiguous, is_number


class DecimalMark:
    """Decided by the first rows, and held against all the others."""

    def __init__(self, rows: list[Row], delimiter: str) -> None:
        self._thousands: tuple[int, str] | None = None
        self._last_line, self._shows_grouping = rows[-1].line, False
        self._has_marks = any(is_number(c) for row in rows for c in row.cells if {*c} & {*".,"})
        self._decide(rows, delimiter)

    def _decide(self, rows: Iterable[Row], delimiter: str) -> None:
        texts = [cell for row in rows if not row.is_comment for cell in row.cells]
        marks = decimal_marks(texts)
        self._is_proved = len(marks) == 1
        self.mark: str | None = None
        if self._is_proved:
            self.mark = marks.pop()
        # Semicolons are the sign of a country where a point groups thousands.
        elif not (marks or delimiter == ";" or any("," in t and is_number(t) for t in texts)):
            self.mark = "."

    def look_ahead(self, chunks: list[str], delimiter: str, lines: int) -> None:
        """A record may start with whole numbers, as an idle logger's does."""
        if self._has_marks or delimiter == ",":
            return
        for chunk in chunks:
            before, comma, _ = chunk.partition(",")
            if "." in before:
                return
            if comma:
                rest = chunk[before.rfind("\n") + 1 :].split("\n", lines)[:lines]
                self._decide(split_rows(rest, delimiter), delimiter)
                return

    def watch(self, cells: Sequence[str], values: Floats, lines: Ints) -> None:
        other = "." if self.mark == "," else ","
        if self.mark is None or np.isnan(values).all() or other not in "".join(cells):
            return
        for cell, line in zip(cells, lines.tolist(), strict=True):
            if other in cell:
                marks = decimal_marks([cell])
                self._is_proved &= other not in marks
                self._shows_grouping |= self.mark in marks
                if self._thousands is None and is_ambiguous(cell):
                    self._thousands = line, cell

    def refuse_doubt(self, path: Path) -> None:
        """Grouping that starts only after the first rows may be another record's decimals."""
        if self._thousands is None:
            return
        line, cell = self._thousands
        if not (self._is_proved and (line <= self._last_line or self._shows_grouping)):
            raise InputError(
                f"{path}, line {line}: {cell!r} is ambiguous: it may hold decimals or thousands. "
                "Use one decimal mark throughout, and do not group digits"
            )
