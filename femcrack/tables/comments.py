"""Comments among the data. Records that were joined into one file may each state their own unit."""

import re
from collections.abc import Sequence
from pathlib import Path

from femcrack.errors import InputError, Notice
from femcrack.tables.cells import Row
from femcrack.tables.heading_units import is_plain_unit, split_unit, units_in_text
from femcrack.tables.headings import key

_STATES_UNITS = re.compile(r"(?i)\W*(?:units?\s*[:=]|[a-z ]{3,30} in) ?\S+\s*$")
_SHORT_UNIT = re.compile(
    r"(?<![^\W\d_])(?:N|[Hh][Zz]|[mc]m|inch(?:es)?|ksi|MPa|1/min|(?<=in )in|(?<=[(\[,:])\s*in)"
    r"(?![^\W\d_])"
)


class Comments:
    """One that plainly changes a unit is refused, and one that might is warned of."""

    def __init__(self, path: Path, headings: Sequence[str], remarks: Sequence[str]) -> None:
        self._path, self._headings, self._remarks = path, headings, remarks
        self._seen = {key("".join(headings)), *map(key, remarks)}
        self.notices: tuple[Notice, ...] = ()

    def check(self, row: Row) -> None:
        if not (named := _units(row.text)) or key(row.text) in self._seen:
            return
        self._seen.add(key(row.text))
        own = _units(" ".join(self._headings))
        above = own | _units(" ".join(self._remarks))
        changed = [unit for cell in row.cells if (unit := self._changed_in(cell))]
        if _STATES_UNITS.match(row.text):
            changed += [unit for lower, unit in named.items() if lower not in above]
        if changed:
            raise InputError(
                f"{self._path}, line {row.line}: this comment names {changed[0]}, and the top of "
                "the file does not. Use one unit throughout, and put it in the headings"
            )
        if not (self.notices or named.keys() <= (own or above).keys()):
            message = (
                f"{self._path.name}: line {row.line}, {row.text.strip()[:80]!r}, is taken as a "
                "remark. The rows under it keep the units of those above"
            )
            self.notices = (Notice("remark_not_applied", message),)

    def _changed_in(self, cell: str) -> str:
        """The unit, if `cell` repeats a heading with another."""
        name, unit = split_unit(cell)
        if not name or not (is_plain_unit(unit) or _SHORT_UNIT.fullmatch(unit)):
            return ""
        given = [own for each, own in map(split_unit, self._headings) if key(each) == key(name)]
        return unit if given and key(unit) not in map(key, given) else ""


def _units(text: str) -> dict[str, str]:
    """As written, by their lower case. A per cent sign is as likely a comment's mark."""
    found = [each[0].strip() for each in (*units_in_text(text), *_SHORT_UNIT.finditer(text))]
    return {unit.lower(): unit for unit in found if unit != "%"}
