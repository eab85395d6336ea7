"""The mesh of a Nastran deck, in small, large or free fields."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from femcrack.arrays import Ints
from femcrack.errors import InputError
from femcrack.imported.includes import deck_text
from femcrack.imported.readers.decks import by_length, numbered_mesh, unused_nodes
from femcrack.imported.result_file import ResultFile, damaged, reading

_SOLIDS = {
    "CTETRA": (4, 10),
    "CPENTA": (6, 15),
    "CHEXA": (8, 20),
    "CPYRAM": (5, 13),
    "CPYRA": (5, 13),
}
_THIN = {"CTRIA6": 6, "CTRIA": 3, "CQUAD8": 8, "CQUAD": 4, "CSHEAR": 4}
_THIN |= dict.fromkeys(["CBAR", "CBEAM", "CBEND", "CROD", "CTUBE"], 2)
"""Their nodes, by how their names start."""
_MOVES_PARTS = ("SELOC", "SEMPLN", "RELOC")
_TO_VTK = {
    15: [*range(9), 12, 13, 14, 9, 10, 11],
    20: [*range(12), 16, 17, 18, 19, 12, 13, 14, 15],
}


def read_bdf(path: Path) -> ResultFile:
    numbers, points, solids, thin = [], [], [], list[int]()
    with reading(path):
        for name, *cells in _cards(path):
            if name in ("GRID", "GRDSET") and int(cells[1] or 0):
                raise InputError(
                    f"{path.name} gives nodes in coordinate system {cells[1]}. Export the mesh in "
                    "the basic system"
                )
            if name in _MOVES_PARTS:
                raise InputError(
                    f"{path.name} moves a part with {name}. Export the mesh with each node in "
                    "its place, in the basic system"
                )
            if name == "GRID":
                numbers.append(int(cells[0]))
                points.append([_real(each) for each in cells[2:5]])
            elif name in _SOLIDS:
                solids.append([int(each) for each in cells[2:] if each and int(each)])
                if len(solids[-1]) not in _SOLIDS[name]:
                    raise damaged(path, f"{name} {cells[0]} has {len(solids[-1])} nodes")
            elif count := next((n for key, n in _THIN.items() if name.startswith(key)), 0):
                thin += map(int, filter(None, cells[2 : 2 + count]))
    blocks = [_in_vtk_order(each) for each in by_length(solids)]
    table = np.array(numbers, int), np.reshape(points, (-1, 3))
    mesh = numbered_mesh(path, *table, blocks, np.array(thin, int))
    return ResultFile(mesh, unused=unused_nodes(mesh.numbers, *blocks, np.array(thin, int)))


def _in_vtk_order(cells: Ints) -> Ints:
    return cells[:, _TO_VTK.get(cells.shape[1], slice(None))]


def _cards(path: Path) -> Iterator[list[str]]:
    """Each with its continuations joined on."""
    text = re.sub(r"(?m)(?:\$|^[ \t]*(?:#|//)).*", "", deck_text(path).upper())
    head, *bulk = re.split(r"BEGIN\s+BULK.*", text, maxsplit=1)
    body, ending, _ = (bulk[0] if bulk else head).partition("ENDDATA")
    if bulk and not ending:
        raise damaged(path, "it does not end with ENDDATA")
    card: list[str] = []
    for line in filter(str.strip, body.expandtabs(8).split("\n")):
        name = line.split(",")[0].strip() if "," in line else line[:8].strip()
        width = 16 if "*" in name else 8
        cells = [line[start : start + width] for start in range(8, 72, width)]
        if "," in line:
            cells = line.split(",")[1:]
            is_long = len(cells) > 64 // width + 1
            cells = cells if is_long else (cells + [""] * 8)[: 64 // width]
        if name[:1].isalpha():
            yield from [card + [""] * 4] * bool(card)
            card = [name.rstrip("*")]
        card += map(str.strip, cells)
    yield from [card + [""] * 4] * bool(card)


def _real(text: str) -> float:
    """Nastran lets 1.5-3 stand for 1.5E-3."""
    return float(re.sub(r"(?<=[\d.])(?=[-+])", "E", text.replace("D", "E")) or 0)
