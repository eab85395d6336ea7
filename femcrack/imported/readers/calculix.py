"""CalculiX's .frd, as text or binary."""

import mmap
import re
import warnings
from collections import Counter
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from femcrack.arrays import Floats
from femcrack.errors import InputError
from femcrack.imported.mesh import check_node_count
from femcrack.imported.readers.grids import mesh_of
from femcrack.imported.result_file import (
    COMPONENTS,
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
    repeat: int
    """How many earlier blocks have this name and this time."""


def read_frd(path: Path) -> ResultFile:
    headings = _headings(path)
    module = library("pyvista_frd", path)
    with reading(path), warnings.catch_warnings():
        warnings.simplefilter("error", library("pyvista", path).InvalidMeshWarning)
        reader = module.FRDReader(path)
        grid = reader.read()
        mesh = mesh_of(path.name, grid, grid.point_data["original_node_ids"])
    by_name = {name: [each for each in headings if each.name == name] for name in _STRESSES}
    first = next(filter(None, by_name.values()), [])
    sets = tuple(each.of for each in first)
    fields = {
        name: TensorField(COMPONENTS, partial(_stress, path, reader, own), own is first)
        for name, own in by_name.items()
        if own and tuple(each.of for each in own) == sets
    }
    advice = "Ask for S under *EL FILE, in a static or dynamic step"
    return ResultFile(mesh, sets, fields, advice)


def _headings(path: Path) -> list[_Heading]:
    if not ends_with(path, b" 9999"):
        raise damaged(path, "it does not end with 9999, as it does when CalculiX has finished")
    headings, seen = list[_Heading](), Counter[tuple[bytes, float]]()
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as text:
        if (nodes := re.search(rb"\n +2C +(\d+)", text[:1_000_000])) is None:
            raise InputError(f"{path.name} is no .frd file: it has no block of nodes")
        check_node_count(int(nodes[1]), path.name)
        at = 0
        with reading(path):
            while (at := text.find(b"  100C", at + 1)) > 0:
                if (found := _HEADING.match(text[at : at + 400])) is None:
                    continue
                name, time = found[4], float(found[1])
                steps = _STEP.findall(text[max(at - 600, 0) : at])
                step = int(steps[-1]) if steps else 1 + sum(k[0] == name for k in seen.elements())
                if found[3].strip() not in _MODES:
                    of = ResultSet(step, time)
                    headings.append(_Heading(name.decode(), of, int(found[2]), seen[name, time]))
                seen[name, time] += 1
    return headings


def _stress(path: Path, reader: Any, headings: list[_Heading], index: int) -> Floats:
    heading = headings[index]
    with reading(path):
        reader.set_active_time_value(heading.of.time)
        name = heading.name + f"_{heading.repeat}" * bool(heading.repeat)
        stress = np.array(reader.read().point_data[name])
    is_empty = ~stress.any(axis=1)
    if heading.nodes < len(stress):
        stress[is_empty] = np.nan
    return stress
