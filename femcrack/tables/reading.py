"""The table reader: finds the header and the numbers among titles, comments and blank rows."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import compress
from pathlib import Path

import numpy as np

from femcrack.arrays import Floats, Ints
from femcrack.errors import InputError
from femcrack.tables import cells, workbook
from femcrack.tables.cells import BLANKS, SINGLE, Row
from femcrack.tables.comments import Comments
from femcrack.tables.decimal_mark import DecimalMark
from femcrack.tables.delimiter import find_delimiter
from femcrack.tables.first_row import first_data_row
from femcrack.tables.header import find_header
from femcrack.tables.numbers import read_numbers
from femcrack.tables.table import Table, Texts
from femcrack.tables.text import read_chunks

LARGEST_TABLE = 100_000_000  # cells
_SAMPLE_LINES = 2000
_TOTAL = re.compile(r"(?i)(?:(?:grand |sub)?totals?|sum|summe|gesamt|average|mean):?")


def read_table(path: str | Path) -> Table:
    """Read CSV, TSV, columns lined up with blanks, or .xlsx. The content decides, not the name."""
    file = Path(path)
    if workbook.is_workbook(file):
        rows = workbook.workbook_rows(file)
        builder = _Builder(file, rows, ";", capacity=len(rows))
        builder.add(rows)
        return builder.table()
    chunks = read_chunks(file) or [""]
    sample = chunks[0].split("\n")[:_SAMPLE_LINES]
    delimiter = find_delimiter(sample, file)
    rows = list(cells.split_rows(sample, delimiter))
    builder = _Builder(file, rows, delimiter, capacity=sum(c.count("\n") for c in chunks) + 1)
    line = builder.first_line
    chunks[0] = chunks[0].split("\n", line - 1)[-1]
    builder.decimal.look_ahead(chunks, delimiter, _SAMPLE_LINES)
    chunks.reverse()
    while chunks:
        text = chunks.pop().removesuffix("\n")  # which frees each as it is read
        lines = text.split("\n")
        if not (builder.add_plain(text, lines, line) or builder.add_regular(text, lines, line)):
            builder.add(cells.split_rows(lines, delimiter, line))
        line += len(lines)
    return builder.table()


class _Builder:
    """Learns the layout from the first rows, then takes in all of them."""

    def __init__(self, path: Path, sample: list[Row], delimiter: str, capacity: int) -> None:
        self.path, self.delimiter = path, delimiter
        start = first_data_row(sample)
        if start is None:
            raise InputError(f"{path} holds no rows of numbers. Check that it is the right file")
        data = [row for row in sample[start:] if not row.is_comment]
        self.first_line = data[0].line
        self.width = max(len(row.cells) for row in data)
        self.first_cells = data[0].cells
        header = find_header(sample[:start], data, delimiter)
        if header.stray_line:
            raise InputError(
                f"{path}, line {header.stray_line}: this holds numbers, but not as the rows under "
                "it do. Correct it, or start it with # to leave it out"
            )
        self.headings, self.remarks = header.headings, header.remarks
        self.comments = Comments(path, self.headings, [each.text for each in self.remarks])
        if self.headings:
            self.width = len(self.headings)
        self.decimal = DecimalMark(data, delimiter)
        if capacity * self.width > LARGEST_TABLE:
            raise InputError(f"{path} has over {LARGEST_TABLE:,} cells. Shorten it")
        self.values = np.empty((capacity, self.width))
        self.lines = np.empty(capacity, dtype=np.int32)
        self.words: dict[int, Texts] = {}
        self.count = 0

    def add_plain(self, chunk: str, lines: list[str], first_line: int) -> bool:
        """Take a chunk of nothing but full rows of plain numbers, at NumPy's speed."""
        if not chunk.strip() or (self.decimal.mark != "." and "." in chunk):
            return False
        if self.decimal.mark == "," and self.delimiter != ",":
            chunk = chunk.replace(",", ".")
            lines = chunk.split("\n")
        delimiter = None if self.delimiter in (BLANKS, SINGLE) else self.delimiter
        with suppress(ValueError):
            if self.width == 1:  # as one long row, it reads in half the time
                row = [chunk.replace("\n", ",")]
                block = np.loadtxt(row, delimiter=",", comments=None, ndmin=2).T
            else:
                block = np.loadtxt(lines, delimiter=delimiter, comments=None, ndmin=2)
            if block.shape == (len(lines), self.width) and np.isfinite(block).all():
                self.values[self._next_rows(first_line + np.arange(len(lines)))] = block
                return True
        return False

    def add_regular(self, chunk: str, lines: list[str], first_line: int) -> bool:
        """Take a chunk of full rows with no comment, whose cells NumPy can at least split."""
        if self.delimiter in (BLANKS, SINGLE) or not chunk.strip():
            return False
        if any(mark in chunk for mark in ("#", "%", "!", "//", ' "')):
            return False
        with suppress(ValueError):
            block = np.loadtxt(
                lines, object, comments=None, delimiter=self.delimiter, quotechar='"', ndmin=2
            )
            columns = [list(map(str.strip, column)) for column in block.T.tolist()]
            full = len(block) == len(lines) and len(columns) >= self.width
            if full and any(map(all, columns)) and not any(map(any, columns[self.width :])):
                self._add_columns(columns[: self.width], first_line + np.arange(len(lines)))
                return True
        return False

    def add(self, rows: Iterable[Row]) -> None:
        lines, padded = [], []
        for row in rows:
            if row.is_comment and row.line > self.first_line:
                self.comments.check(row)
            if row.is_comment or row.line < self.first_line:
                continue
            # Between blanks, nothing shows which column a missing value belongs to.
            short = self.delimiter == BLANKS and self.headings and len(row.cells) < self.width
            if short or any(row.cells[self.width :]):
                raise InputError(
                    f"{self.path}, line {row.line}: {len(row.cells)} values, where the table has "
                    f"{self.width} columns. Look for a missing value or a stray separator"
                )
            lines.append(row.line)
            padded.append((row.cells + [""] * self.width)[: self.width])
        self._add_columns(zip(*padded, strict=True), np.array(lines, dtype=int))

    def _add_columns(self, columns: Iterable[Sequence[str]], lines: Ints) -> None:
        rows = self._next_rows(lines)
        for index, column in enumerate(columns):
            self.values[rows, index] = values = read_numbers(column, self.decimal.mark)
            self.decimal.watch(column, values, lines)
            if (unread := np.isnan(values)).any() and any(compress(column, unread)):
                if index not in self.words:
                    self.words[index] = np.zeros(len(self.lines), dtype=np.dtypes.StringDType())
                self.words[index][rows] = np.where(unread, np.array(column, dtype=object), "")

    def _next_rows(self, lines: Ints) -> slice:
        rows = slice(self.count, self.count + len(lines))
        self.lines[rows], self.count = lines, rows.stop
        return rows

    def _refuse_totals(self) -> None:
        """A spreadsheet's last rows may sum up the others, under a word in a column of text."""
        for words in self.words.values():
            for row in range(max(self.count - 3, 1), self.count):
                if _TOTAL.fullmatch(words[row]) and words[row] not in words[: min(row, 1000)]:
                    raise InputError(
                        f"{self.path}, line {self.lines[row]}: {words[row]!r} marks a row that "
                        "sums up the others. Delete it, or start it with #"
                    )

    def table(self) -> Table:
        self._refuse_totals()
        self.decimal.refuse_doubt(self.path)
        values: Floats = self.values[: self.count]
        names = self.headings or [""] * self.width
        kept = [
            i
            for i, name in enumerate(names)
            if name or i in self.words or not np.isnan(values[:, i]).all()
        ]
        return Table(
            self.path,
            tuple(names[i] for i in kept) if self.headings else (),
            values if len(kept) == self.width else values[:, kept],
            self.lines[: self.count],
            {
                new: self.words[old][: self.count]
                for new, old in enumerate(kept)
                if old in self.words
            },
            self.decimal.mark,
            self.remarks,
            next(filter(None, self.first_cells), ""),
            self.comments.notices,
        )
