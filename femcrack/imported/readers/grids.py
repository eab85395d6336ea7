"""From a VTK grid, as the libraries deliver it, to a mesh."""

from pathlib import Path
from typing import Any

import numpy as np

from femcrack.arrays import Ints, Mask
from femcrack.errors import InputError
from femcrack.imported.cells import SOLID_NODE_COUNTS
from femcrack.imported.mesh import ResultMesh
from femcrack.imported.result_file import damaged

_EMPTY, _VERTICES, _VOXEL = 0, (1, 2), 11
_SOLIDS = (10, _VOXEL, 12, 13, 14, 24, 25, 26, 27, 29, 32)
_LAGRANGE = {71: (4, 10), 72: (8,), 73: (6,)}
"""With these counts of nodes, they are in the same order as the fixed kinds."""
_THIN = (*range(3, 10), 21, 22, 23, 28, 30, 34, 35, 36, 68, 69, 70)
_ANSYS_MARKERS = (14, *range(151, 155), 156, *range(169, 180), 184, 200, 201)
"""Springs, surface effects, contact, pretension and constraints, which have no stress."""


def mesh_of(name: str, grid: Any, numbers: Ints | None, marks_faces: bool = False) -> ResultMesh:
    """With `marks_faces`, flat cells on the solids' own nodes are labels and not shells."""
    from vtkmodules.util.numpy_support import vtk_to_numpy

    table, types = grid.GetCells(), np.asarray(grid.celltypes)
    offsets, nodes = map(vtk_to_numpy, (table.GetOffsetsArray(), table.GetConnectivityArray()))
    counts, solids = np.diff(offsets), []
    if len(types) != len(counts) or ((nodes < 0) | (nodes >= grid.n_points)).any():
        raise damaged(Path(name), "its cells do not match its nodes")
    for key in np.unique(types.astype(int) * 1000 + counts.clip(max=999)):
        kind, count = divmod(int(key), 1000)
        if kind in (_EMPTY, *_VERTICES, *_THIN):
            continue
        if count not in (SOLID_NODE_COUNTS if kind in _SOLIDS else _LAGRANGE.get(kind, ())):
            raise InputError(
                f"{name} has cells of VTK's type {kind}, with {count} nodes. Export linear or "
                "quadratic tetrahedra, wedges or bricks"
            )
        cells = nodes[offsets[:-1][(types == kind) & (counts == count), None] + np.arange(count)]
        solids.append(cells[:, [0, 1, 3, 2, 4, 5, 7, 6]] if kind == _VOXEL else cells)
    is_thin = np.isin(types, _THIN) & ~_ansys_markers(grid)
    if marks_faces and is_thin.any():
        is_solid = np.zeros(grid.n_points, bool)
        for cells in solids:
            is_solid[cells] = True
        strays = np.append(0, np.cumsum(~is_solid[nodes]))
        is_thin &= np.diff(strays[offsets]) > 0
    numbers = np.arange(grid.n_points) if numbers is None else np.array(numbers)
    return ResultMesh.of(
        name, np.array(grid.points), numbers, solids, nodes[np.repeat(is_thin, counts)]
    )


def _ansys_markers(grid: Any) -> Mask:
    return np.isin(grid.cell_data.get("ansys_elem_type_num", -1), _ANSYS_MARKERS)
