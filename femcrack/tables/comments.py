"""Comments among the data. Records that were joined into one file may each state their own unit."""

import re
from collections.abc import Sequence
from pathlib import Path

from femcrack.errors import InputError, Notice
from femcrack.tables.cells import Row
from femcrack.tables.heading_units import is_plain_unit, split_unit, units_in_text
from femcrack.tables.headings import key, looks_like_unit, unit_after

_STATES_UNITS = re.compile(r"(?i)\W*(?:units?\s*[:=]|[a-z ]{3,30} in \S+\s*$)")
_SHORT_UNIT = re.compile(
    r"(?<![^\W\d_])(?:N|(?<!\d)(?<!\d )[Hh][Zz]|[mc]m|inch(?:es)?|ksi|MPa|1/min"
    r"|(?<=in )in|(?<=[(\[,:])\s*in)(?![^\W\d_])"
)


class Comments:
    """One that plainly changes a unit is refused, and one that might is warned of."""

    def __init__(self, path: Path, headings: Sequence[str], remarks: Sequence[str]) -> None:
        self._path, self._headings, self._remarks = path, headings, remarks
        self._seen = {_words("".join(headings)), *map(_words, remarks)}
        self.notices: tuple[Notice, ...] = ()

    def check(self, row: Row) -> None:
        if (words := _words(row.text)) in self._seen:
            return
        self._seen.add(words)
        named = _units(row.text)
        known = _units(" ".join(self._headings)) or _units(" ".join(self._remarks))
        others = [unit for lower, unit in named.items() if lower not in known]
        changed = [unit for cell in row.cells if (unit := self._changed_in(cell))]
        changed += others if _STATES_UNITS.match(row.text) else []
        if changed:
            raise InputError(
                f"{self._path}, line {row.line}: this comment names {changed[0]}, and the top of "
                "the file does not. Use one unit throughout, and put it in the headings"
            )
        if others and not self.notices:
            message = (
                f"{self._path.name}: line {row.line}, {row.text.strip()[:80]!r}, is taken as a "
                "remark. The rows under it keep the units of those above"
            )
            self.notices = (Notice("remark_not_applied", message),)

    def _changed_in(self, cell: str) -> str:
        """The unit, if `cell` repeats a heading with another."""
        for heading in (each for each in self._headings if key(each)[:1] == key(cell)[:1]):
            names = [split_unit(heading)[0], re.split(r"[\s_(\[]", heading)[0]]
            own, unit = (unit_after(text, names) or "" for text in (heading, cell))
            is_unit = looks_like_unit(unit) or is_plain_unit(unit) or _SHORT_UNIT.fullmatch(unit)
            if is_unit and re.match(r"\D|1/", unit) and key(unit) != key(own):
                return unit
        return ""


def _words(text: str) -> str:
    """A long record may repeat one comment with each flight's number."""
    return re.sub(r"[\W\d_]", "", text)


def _units(text: str) -> dict[str, str]:
    """As written, by their lower case. A per cent sign is as likely a comment's mark."""
    found = [each[0].strip() for each in (*units_in_text(text), *_SHORT_UNIT.finditer(text))]
    return {unit.lower(): unit for unit in found if unit != "%"}
