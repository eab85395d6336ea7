"""Numbers as they are typed: decimal points or commas, grouped digits, Fortran exponents."""

import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from femcrack.arrays import Floats

_PLAIN = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(
    r"([+-]?[1-9]\d{0,2}([., '])(?:\d{2,3}\2)*\d{3})(?:(?!\2)([.,])(\d*))?", re.ASCII
)
_TIDY = str.maketrans("−–－．\xa0\u202f\u2009’EDd０１２３４５６７８９", "---.   'eee0123456789")
_MAY_BE_NUMBER = re.compile(r"(?m)^[^:/\n]?[\d.,．'’ \xa0\u202f\u2009]+(?:[EeDd].?\d+)?$|^'")


def _tidy(cell: str) -> str:
    return cell.translate(_TIDY).strip().removeprefix("'")


def is_number(cell: str) -> bool:
    text = _tidy(cell)
    return bool(_PLAIN.fullmatch(text) or _GROUPED.fullmatch(text))


def is_ambiguous(cell: str) -> bool:
    text = _tidy(cell)
    return bool(_PLAIN.fullmatch(text) and _GROUPED.fullmatch(text))


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that these cells prove to be decimal. "1,234" proves nothing; "0,234" does."""
    marks = set()
    for text in map(_tidy, cells):
        if grouped := _GROUPED.fullmatch(text):
            marks.add(grouped[3] or "")
        elif _PLAIN.fullmatch(text):
            marks.update(text)
    return marks & {".", ","}


def read_number(cell: str, decimal: str | None) -> float:
    """The value of `cell`, in a file whose decimal mark is `decimal` (None if it is not known).

    The `ValueError` completes a sentence that starts with the cell.
    """
    text = _tidy(cell)
    plain, grouped = _PLAIN.fullmatch(text), _GROUPED.fullmatch(text)
    if plain and grouped and decimal is None:
        raise ValueError(
            f"is ambiguous: {grouped[2]!r} may mark decimals or thousands. Write "
            f"{text}0 for the one, or {text.replace(grouped[2], '')} for the other"
        )
    if grouped and not (plain and grouped[2] == decimal):
        text = f"{grouped[1].replace(grouped[2], '')}.{grouped[4] or 0}"
    elif not plain:
        raise ValueError("is not a number. Correct it, or start the line with # to leave it out")
    value = float(text.replace(",", "."))
    if not math.isfinite(value):
        raise ValueError("is too large. Check its exponent")
    return value


def read_numbers(cells: Sequence[str], decimal: str | None) -> Floats:
    """`read_number` of each cell, or NaN. A whole column of numbers, or of words, is quick."""
    text, values = "\n".join(cells), np.full(len(cells), np.nan)
    if "_" not in text and text.isascii() and (decimal == "." or "." not in text):
        with suppress(ValueError):
            pointed = text.replace(",", ".").split("\n") if decimal == "," else cells
            values = np.array([cell or "nan" for cell in pointed], dtype=float)
            return np.where(np.isfinite(values), values, np.nan)
    for row, cell in enumerate(cells if _MAY_BE_NUMBER.search(text) else ()):
        with suppress(ValueError):
            values[row] = read_number(cell, decimal)
    return values
