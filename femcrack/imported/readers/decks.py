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
    return ResultMesh.of(path.name, points, numbers, map(places, solids), on_thin[on_thin >= 0])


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
