"""Opens a result file by its name, once in each process."""

import hashlib
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Self

from femcrack.errors import InputError
from femcrack.imported.companions import companions
from femcrack.imported.suffixes import DECKS, NASTRAN_DECKS, RESULTS, TABLES

if TYPE_CHECKING:
    from femcrack.imported.result_file import ResultFile

LARGEST_FILE = 4_000_000_000  # bytes
_AS_TABLE = "Give that table as file, and the {} as mesh_file"
_FROM_ABAQUS = (
    "In Abaqus/CAE, export S at Unique Nodal with Report > Field Output, as CSV. "
    + _AS_TABLE.format(".inp")
)
_FROM_NASTRAN = (
    "Export the stresses at the grid points from your post-processor, in the basic system, as "
    "CSV. " + _AS_TABLE.format(".bdf")
)
NOT_READ = {
    **dict.fromkeys([".odb", ".fil"], _FROM_ABAQUS),
    **dict.fromkeys([".op2", ".f06", ".xdb", ".pch"], _FROM_NASTRAN),
    **dict.fromkeys([".pvd", ".pvtu", ".vtm"], "Export each step as one .vtu, from ParaView"),
}


@dataclass(frozen=True)
class StampedFile:
    """A file as it was when a run began. Workers read it for themselves."""

    path: Path = field(compare=False)
    suffix: str
    digest: str

    @classmethod
    def of(cls, path: Path) -> Self:
        suffix = path.suffix.lower()
        if suffix in NOT_READ:
            raise InputError(f"{path.name}: a {suffix} file cannot be read. {NOT_READ[suffix]}")
        if suffix not in (known := (*RESULTS, *DECKS, *TABLES)):
            raise InputError(f"{path.name} is no result file by its name. Use: {', '.join(known)}")
        return cls(path.absolute(), suffix, _digest_of(path))


@lru_cache(maxsize=4)
def open_results(file: StampedFile, deck: StampedFile | None = None) -> "ResultFile":
    """A table needs the `deck` of its mesh."""
    from femcrack.imported.readers import abaqus, ansys, calculix, nastran, node_table, vtk_files

    if _digest_of(file.path) != file.digest:
        raise InputError(f"{file.path.name} has changed during the run. Run again")
    if file.suffix in TABLES:
        if deck is None:
            raise InputError(f"{file.path.name} is a table, and has no mesh. Give a deck")
        return node_table.read_node_table(file.path, open_results(deck, None))
    readers = {".frd": calculix.read_frd, ".rst": ansys.read_rst, ".cdb": ansys.read_cdb}
    readers |= {".inp": abaqus.read_inp, **dict.fromkeys(NASTRAN_DECKS, nastran.read_bdf)}
    return readers.get(file.suffix, vtk_files.read_grid_file)(file.path)


def _digest_of(path: Path) -> str:
    try:
        files = [path, *(path.parent / name for name in companions(path))]
        if not (size := sum(each.stat().st_size for each in files)):
            raise InputError(f"{path.name} is empty. Export it again")
        if size > LARGEST_FILE:
            raise InputError(
                f"{path.name} is past the limit of {LARGEST_FILE / 1e9:g} GB. Export only the "
                "stresses, and only the steps that you need"
            )
        stamps = ((each.absolute(), each.stat().st_size, each.stat().st_ctime_ns) for each in files)
        return "".join(_digest(*stamp) for stamp in stamps)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}. Check the path") from None


@lru_cache(maxsize=64)
def _digest(path: Path, size: int, changed: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
