"""CalculiX's .frd, as text or binary."""

import mmap
import re
import shutil
import warnings
from collections import Counter
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from femcrack.arrays import COMPONENTS, Floats
from femcrack.errors import InputError
from femcrack.imported.mesh import check_node_count
from femcrack.imported.readers.grids import mesh_of
from femcrack.imported.result_file import (
    ResultFile,
    ResultSet,
    TensorField,
    damaged,
    ends_with,
    library,
    reading,
)

_STRESSES = ("STRESS", "ZZSTR")
_MODES = (b"2", b"4")
"""Of vibration and of buckling. Their stresses have no scale."""
_HEADING = re.compile(rb"  100C.{6}(.{12})(.{12}).{20}(.{2})[^\n]*\n -4  (\S+)")
_STEP = re.compile(rb"1PSTEP +\d+ +\d+ +(\d+)")


@dataclass(frozen=True)
class _Heading:
    """The library tells neither the step nor which nodes a block leaves out."""

    name: str
    of: ResultSet
    nodes: int
    is_mode: bool
    place: int
    """Of its time, in the file."""


def read_frd(path: Path) -> ResultFile:
    headings = _headings(path)
    module = library("pyvista_frd", path)
    with reading(path), warnings.catch_warnings():
        warnings.simplefilter("error", library("pyvista", path).InvalidMeshWarning)
        reader, times = _reader(module, path, headings)
        grid = reader.read()
        mesh = mesh_of(path.name, grid, grid.point_data["original_node_ids"])
    by_name = {
        name: [x for x in headings if x.name == name and not x.is_mode] for name in _STRESSES
    }
    first = next(filter(None, by_name.values()), [])
    sets = tuple(each.of for each in first)
    fields = {
        name: TensorField(COMPONENTS, partial(_stress, path, reader, times, own), own is first)
        for name, own in by_name.items()
        if own and tuple(each.of for each in own) == sets
    }
    advice = "Ask for S under *EL FILE, in a static or dynamic step"
    return ResultFile(mesh, sets, fields, advice)


def _headings(path: Path) -> list[_Heading]:
    if not ends_with(path, b" 9999"):
        raise damaged(path, "it does not end with 9999, as it does when CalculiX has finished")
    headings, seen = list[_Heading](), Counter[bytes]()
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as text:
        if (nodes := re.search(rb"\n +2C +(\d+)", text[:1_000_000])) is None:
            raise InputError(f"{path.name} is no .frd file: it has no block of nodes")
        check_node_count(int(nodes[1]), path.name)
        at = 0
        with reading(path):
            while (at := text.find(b"  100C", at + 1)) > 0:
                if (found := _HEADING.match(text[at : at + 400])) is None:
                    continue
                seen[name := found[4]] += 1
                steps = _STEP.findall(text[max(at - 600, 0) : at])
                of = ResultSet(int(steps[-1]) if steps else seen[name], float(found[1]))
                if name.decode() in _STRESSES:
                    is_mode, place = found[3].strip() in _MODES, at + found.start(1)
                    headings.append(_Heading(name.decode(), of, int(found[2]), is_mode, place))
    return headings


def _reader(module: Any, path: Path, headings: list[_Heading]) -> tuple[Any, dict[_Heading, float]]:
    """With the time by which it knows each block.

    Of blocks at one time the library keeps the last. So it gets a copy in which no two are.
    """
    if len({(each.name, each.of.time) for each in headings}) == len(headings):
        return module.FRDReader(path), {each: each.of.time for each in headings}
    times = {each: -1.0 - number for number, each in enumerate(headings)}
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        with Path(shutil.copyfile(path, Path(folder, path.name))).open("r+b") as copy:
            for each, time in times.items():
                copy.seek(each.place)
                copy.write(b"%12.1f" % time)
        return module.FRDReader(copy.name), times


def _stress(
    path: Path, reader: Any, times: dict[_Heading, float], headings: list[_Heading], index: int
) -> Floats:
    heading = headings[index]
    with reading(path):
        reader.set_active_time_value(times[heading])
        stress = np.array(reader.read().point_data[heading.name])
    if heading.nodes < len(stress):  # the library gives the others a stress of zero
        stress[~stress.any(axis=1)] = np.nan
    return stress
