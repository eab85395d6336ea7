"""What every reader gives."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from femcrack.arrays import Floats, Ints
from femcrack.errors import InputError, Notice
from femcrack.imported.mesh import ResultMesh


@dataclass(frozen=True)
class ResultSet:
    """One stress field of a file. A step has several if the solver wrote each increment."""

    step: int
    time: float


@dataclass(frozen=True)
class TensorField:
    order: tuple[str, ...] | None
    """Of its components, where the format or the file tells it."""
    read: Callable[[int], Floats]
    """Of the set with this index: (nodes, 6), with NaN where it has no value."""
    is_stress: bool = True
    """By its name. Otherwise it is read only if it is asked for."""
    notices: tuple[Notice, ...] = ()
    units: tuple[float, ...] = ()
    """Any that the file states, in Pa."""


@dataclass(frozen=True, eq=False)
class ResultFile:
    mesh: ResultMesh
    sets: tuple[ResultSet, ...] = ()
    fields: dict[str, TensorField] = field(default_factory=dict)
    advice: str = ""
    """How to get stresses into a file that has none."""
    by_name: Callable[[Sequence[str]], TensorField] | None = None
    """From six arrays or columns of one component each."""
    instances: tuple[str, ...] = ()
    """Of an Abaqus deck."""
    unused: Ints = field(default_factory=lambda: np.zeros(0, int))
    """The nodes of a deck that are on no element that bears stress."""


def library(name: str, path: Path) -> Any:
    try:
        return import_module(name)
    except ImportError as error:
        raise InputError(
            f"{path.name} needs a reader that is not installed ({error}). In femcrack's folder, "
            'run: pip install ".[readers]"'
        ) from None


def damaged(path: Path, sign: object) -> InputError:
    cause = " ".join(str(sign).split())[:200].rstrip(".")
    return InputError(f"{path.name} is truncated or damaged: {cause}. Export or copy it again")


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Round a library's reader, which may raise anything or even exit."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        raise damaged(path, f"its reader says {error!r}") from None


def ends_with(path: Path, *endings: bytes) -> bool:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 4096, 0))
        return file.read().rstrip(b" \t\r\n\x1a").endswith(endings)


def with_linear_edges(mesh: ResultMesh, stress: Floats) -> Floats:
    """Where no mid-side node has a value, as Ansys writes it: the mean of the edge's ends."""
    is_empty = np.asarray(np.isnan(stress).all(axis=1))
    for block in (each for each in mesh.blocks if each.kind.is_quadratic and is_empty.any()):
        middles, ends = block.cells[:, len(block.kind.corners) :], block.cells[:, block.kind.edges]
        between = ~is_empty[ends].any(axis=2)
        # A few may be the corners of other cells.
        if (is_empty[middles] & between).sum() > 0.9 * between.sum():
            for nodes, pairs in zip(middles.T, ends.swapaxes(0, 1), strict=True):
                stress[nodes[is_empty[nodes]]] = stress[pairs[is_empty[nodes]]].mean(axis=1)
    return stress
