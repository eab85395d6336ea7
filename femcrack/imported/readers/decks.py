"""What the readers of input decks share: cells that name their nodes by number."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from femcrack.arrays import Floats, Ints
from femcrack.errors import InputError
from femcrack.imported.mesh import ResultMesh
from femcrack.imported.result_file import damaged


def numbered_mesh(
    path: Path, numbers: Ints, points: Floats, solids: Sequence[Ints], thin: Ints
) -> ResultMesh:
    distinct, counts = np.unique(numbers, return_counts=True)
    if (counts > 1).any():
        raise InputError(f"{path.name} has two nodes {distinct[counts.argmax()]}. Renumber them")

    def places(wanted: Ints) -> Ints:
        found = rows_of(numbers, wanted)
        if (found < 0).any():
            raise damaged(path, f"an element has node {wanted[found < 0][0]}, which it lacks")
        return found

    on_thin = rows_of(numbers, thin)
    cells = map(places, _once_each(solids))
    return ResultMesh.of(path.name, points, numbers, cells, on_thin[on_thin >= 0])


def unused_nodes(numbers: Ints, *used: Ints) -> Ints:
    return np.flatnonzero(~np.isin(numbers, np.concatenate(used, axis=None)))


def _once_each(solids: Sequence[Ints]) -> Iterator[Ints]:
    """A deck may lay a second element over the same nodes."""
    for count in dict.fromkeys(each.shape[1] for each in solids):
        cells = np.vstack([each for each in solids if each.shape[1] == count])
        rows = np.ascontiguousarray(cells).view(np.dtype((np.void, count * cells.itemsize)))
        yield cells[np.sort(np.unique(rows, return_index=True)[1])]


def rows_of(numbers: Ints, wanted: Ints) -> Ints:
    """Where each is among `numbers`; or -1."""
    if not len(numbers):
        return np.full(wanted.shape, -1)
    order = np.argsort(numbers)
    rows = order[np.searchsorted(numbers[order], wanted).clip(max=len(order) - 1)]
    return np.where(numbers[rows] == wanted, rows, -1)


def by_length(cells: Sequence[Sequence[int]]) -> Iterator[Ints]:
    for count in sorted(set(map(len, cells))):
        yield np.array([cell for cell in cells if len(cell) == count], int)
