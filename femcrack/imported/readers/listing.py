"""Stresses as they are printed: Abaqus's field report, and the pages of Ansys's PRNSOL."""

import re
from pathlib import Path

import numpy as np

from femcrack.errors import InputError
from femcrack.imported.result_file import damaged
from femcrack.tables import Table

_HEADING = re.compile(r"\s*(Node Label|NODE)((?:\s+[A-Za-z][\w.]*){6,})\s*$")
_BLANK_IN_NAME = re.compile(r" (?=Prin|Inv\b)| ?\(Abs\)")
"""As in Abaqus's "S.Max. Prin"."""
_ROW = re.compile(r"\s*\d++\s*(?=[-+\d.]|NaN)")
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d+)?|NaN", re.IGNORECASE)
"""Ansys leaves no blank before a minus."""
_FRAME = re.compile(r"(?m)^\s*(?:Frame:|LOAD STEP=).*")
_PART = re.compile(r'reported at nodes for (?:part|region):[ \t"]*([^."]*[^."\s])')


def is_listing(text: str) -> bool:
    return "Field Output Report" in text[:5000] or "POST1 NODAL STRESS LISTING" in text[:5000]


def listed_table(path: Path, text: str) -> Table:
    frames = _FRAME.findall(text)
    if len(set(frames)) > 1 or text.count("Field Output Report") > 1:
        raise InputError(f"{path.name} lists several frames. Print one, and do not append")
    if "VALUES ARE IN COORDINATE SYSTEM" in text:
        raise InputError(f"{path.name} is not in the global frame. Print it again after RSYS,0")
    headings, part, parts, rows, lines = tuple[str, ...](), "", [], [], []
    for number, line in enumerate(text.split("\n"), start=1):
        if found := _HEADING.match(_BLANK_IN_NAME.sub("", line)):
            headings = (found[1], *found[2].split())
        elif found := _PART.search(line):
            part = found[1]
        elif headings and _ROW.match(line):
            rows.append(list(map(float, _NUMBER.findall(line))))
            if len(rows[-1]) != len(headings) or len(rows[-1]) != len(rows[0]):
                raise damaged(path, f"line {number} does not have a number under each heading")
            parts.append(part)
            lines.append(number)
    if not rows:
        raise InputError(f"{path.name} lists no six stresses by node. Print S at the nodes")
    if not part:
        return Table(path, headings, np.array(rows), np.array(lines), {})
    values = np.column_stack([rows, np.full(len(rows), np.nan)])
    words = {len(headings): np.array(parts)}
    return Table(path, (*headings, "instance"), values, np.array(lines), words)
