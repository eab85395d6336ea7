"""Ansys's results (.rst) and meshes (.cdb)."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from femcrack.arrays import COMPONENTS, Floats
from femcrack.errors import InputError, Notice
from femcrack.imported.mesh import ResultMesh, check_node_count
from femcrack.imported.readers.decks import rows_of
from femcrack.imported.readers.grids import mesh_of
from femcrack.imported.result_file import (
    ResultFile,
    ResultSet,
    TensorField,
    damaged,
    library,
    reading,
    with_linear_edges,
)
from femcrack.tables.text import read_bytes

_IN_TIME = (0, 4)
"""Static and transient analyses. The others give modes, or complex amplitudes."""
_NEWEST_TRIED = 21.2
_RESULTS, _HEADER = 12, 105
"""The file's own code for results, and the word at which their header starts."""


def read_rst(path: Path) -> ResultFile:
    _check_header(path)
    module = library("ansys.mapdl.reader", path)
    with _quietly(path):
        results = module.read_binary(str(path), ignore_cyclic=True)
        mesh = mesh_of(path.name, results.quadgrid, results.quadgrid["ansys_node_num"])
        header = results._resultheader  # the library offers the load steps in no other way
        steps, notices = header["ls_table"][:, 0].tolist(), list[Notice]()
        sets = tuple(map(ResultSet, steps, results.time_values.tolist()))
        if float(results.version) > _NEWEST_TRIED:
            message = (
                f"{path.name} is from Ansys {results.version}. Its reader has given wrong numbers "
                f"for compressed files newer than {_NEWEST_TRIED}. Solve with /FCOMP,RST,0, and "
                "compare the peak stress here with Ansys's own"
            )
            notices.append(Notice("imported_version", message))
    advice = "Solve a static or transient analysis, with OUTRES,STRS"
    if header["kan"] not in _IN_TIME:
        return ResultFile(mesh, advice=advice)
    read = partial(_stress, path, results, mesh)
    return ResultFile(
        mesh, sets, {"S": TensorField(COMPONENTS, read, True, tuple(notices))}, advice
    )


def read_cdb(path: Path) -> ResultFile:
    text = read_bytes(path)
    last = text.upper().rfind(b"EBLOCK")
    if last < 0 or not re.search(rb"\n\s*-1\s", text[last:] + b"\n"):
        raise damaged(path, "it has no EBLOCK that ends with -1, as CDWRITE writes it")
    if re.search(rb"(?im)^[ \t]*/INP", text):
        raise InputError(f"{path.name} reads another file, with /INPUT. Write all with CDWRITE")
    module = library("mapdl_archive", path)
    with _quietly(path):
        grid = module.Archive(str(path)).grid
        mesh = mesh_of(path.name, grid, grid["ansys_node_num"])
    unused = np.setdiff1d(np.flatnonzero(~mesh.nodes_of()), mesh.thin)
    return ResultFile(mesh, unused=unused)


def _check_header(path: Path) -> None:
    """The library's compiled code would read past the end of a short file."""
    words = np.fromfile(path, "<i4", 200)
    if len(words) < 200 or words[2] != _RESULTS or words[_HEADER] != _RESULTS:
        raise InputError(f"{path.name} is no Ansys result file. Give the job's .rst")
    check_node_count(int(words[_HEADER + 2]), path.name)
    if (needed := 4 * int(words[_HEADER + 22 : _HEADER + 24].view("<i8")[0])) > (
        size := path.stat().st_size
    ):
        raise damaged(path, f"it has {size:,} of its {needed:,} bytes")


def _stress(path: Path, results: Any, mesh: ResultMesh, index: int) -> Floats:
    with _quietly(path):
        try:
            numbers, stress = results.nodal_stress(index)
        except ValueError as error:
            raise InputError(
                f"{path.name} has no stresses ({error}). Ask for OUTRES,STRS"
            ) from None
    rows = rows_of(numbers, mesh.numbers)
    return with_linear_edges(mesh, np.where(rows[:, None] < 0, np.nan, stress[rows]))


@contextmanager
def _quietly(path: Path) -> Iterator[None]:
    with reading(path), warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        yield
