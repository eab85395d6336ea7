"""VTK's formats, and the others that PyVista or meshio reads with their fields."""

import contextlib
import io
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from femcrack.arrays import COMPONENTS, Floats
from femcrack.errors import InputError, Notice, choices
from femcrack.imported.mesh import ResultMesh, check_node_count
from femcrack.imported.readers.grids import mesh_of
from femcrack.imported.readers.names import component_of, is_stress_name, split_component
from femcrack.imported.result_file import (
    ResultFile,
    ResultSet,
    TensorField,
    damaged,
    ends_with,
    library,
    reading,
    with_linear_edges,
)
from femcrack.imported.suffixes import BY_MESHIO
from femcrack.tables.text import read_bytes

_XML = (".vtu", ".vts", ".vtr", ".vti")


def read_grid_file(path: Path) -> ResultFile:
    grid_at, times = _opened(path)
    with reading(path):
        grid = grid_at(0)
        mesh = mesh_of(path.name, grid, None, marks_faces=True)
    # Some programs give each cell or block its own copy of the nodes.
    is_split = grid.n_points > 0.9 * grid.GetCells().GetNumberOfConnectivityIds() > 30
    merging = _merging(grid) if is_split or "in_blocks" in grid.field_data else None
    if merging is not None:
        cells = (merging.indices[block.cells] for block in mesh.blocks)
        numbers, points = np.arange(merging.shape[1]), _mean(merging.T, mesh.points)
        mesh = ResultMesh.of(path.name, points, numbers, cells, merging.indices[mesh.thin])

    def field(names: Sequence[str], order: tuple[str, ...] | None, stress: bool) -> TensorField:
        read = partial(_tensor, path, grid_at, mesh, merging, names)
        message = (
            f"{path.name} has one stress for each cell. At a surface that is too low wherever "
            "the stress rises toward it, and so is K. Export the stress at the nodes"
        )
        notices = (Notice("stress_by_cell", message),) * (names[0] not in grid.point_data)
        return TensorField(order, read, stress, notices)

    arrays = dict(grid.cell_data.items()) | dict(grid.point_data.items())
    fields = {
        name: field(own, order, is_stress_name(name)) for name, own, order in _tensors(grid, arrays)
    }

    def by_name(names: Sequence[str]) -> TensorField:
        scalars = [name for name, values in arrays.items() if values.size == len(values)]
        for name in names:
            if name not in scalars:
                raise InputError(f"there is no scalar array {name!r}. {choices(name, scalars)}")
        return field(names, None, True)

    sets = tuple(ResultSet(number, time) for number, time in enumerate(times, start=1))
    advice = f"Its arrays are: {', '.join(arrays) or '(none)'}. Export the stress tensor"
    return ResultFile(mesh, sets, fields, advice, by_name)


def _opened(path: Path) -> tuple[Callable[[int], Any], list[float]]:
    """The grid at each time, and those times."""
    pyvista, suffix = library("pyvista", path), path.suffix.lower()
    if suffix in _XML:
        if not ends_with(path, b"</VTKFile>"):
            raise damaged(path, "it does not end with </VTKFile>")
        with path.open("rb") as file:
            counts = re.findall(rb'NumberOfPoints="\s*(\d{1,18})', file.read(10_000))
        check_node_count(sum(map(int, counts)), path.name)
    if suffix in BY_MESHIO:
        return _by_meshio(path, pyvista)
    with _watched(path, pyvista):
        reader = pyvista.get_reader(path)
        times = list(map(float, getattr(reader, "time_values", ())))
        getattr(reader, "disable_displacements", list)()  # Exodus's would move the nodes
        for kind in ("point", "cell"):
            getattr(reader, f"enable_all_{kind}_arrays", list)()

    @lru_cache(maxsize=1)
    def grid_at(index: int) -> Any:
        with _watched(path, pyvista):
            if times:
                reader.set_active_time_point(index)
            data = reader.read()
        # VTK's filters crash on what is left of a damaged file, so that is looked for first.
        if isinstance(data, pyvista.UnstructuredGrid):
            return data
        with _watched(path, pyvista):
            if not isinstance(data, pyvista.MultiBlock):
                return data.cast_to_unstructured_grid()
            grid = data.get("Element Blocks", data).combine(merge_points=False)
            grid.field_data["in_blocks"] = [1]
            for arrays in (grid.point_data, grid.cell_data):
                _split_rows(arrays)
            return grid

    return grid_at, times or [1.0]


def _split_rows(arrays: Any) -> None:
    """VTK takes Exodus's stress_xx, stress_xy and stress_xz for a vector, stress_x."""
    for name in [each for each in arrays if each[-1:].lower() in ("x", "y", "z")]:
        columns = arrays[name].T if arrays[name].ndim == 2 else ()
        for axis, column in zip("xyz", columns, strict=False):
            scalars = (each for each in arrays if arrays[each].ndim == 1)
            if split_component(name + axis) not in map(split_component, scalars):
                arrays[name + axis] = np.array(column)


def _by_meshio(path: Path, pyvista: Any) -> tuple[Callable[[int], Any], list[float]]:
    meshio = library("meshio", path)
    if path.suffix.lower() != ".msh":
        library("h5py", path)
    form = {".rmed": "med", ".med": "med", ".msh": "gmsh"}.get(path.suffix.lower(), "xdmf")
    with reading(path), contextlib.redirect_stdout(io.StringIO()):
        if form != "xdmf" or b'"Temporal"' not in read_bytes(path):
            meshes, times = [meshio.read(path, form)], [1.0]
        else:
            with meshio.xdmf.TimeSeriesReader(path) as series:
                shape = series.read_points_cells()
                steps = [series.read_data(index) for index in range(series.num_steps)]
            meshes = [meshio.Mesh(*shape, *data) for _, *data in steps]
            times = [float(step[0]) for step in steps]
        for mesh in meshes:
            mesh.point_data = {k: v.reshape(len(v), -1) for k, v in mesh.point_data.items()}
            mesh.cell_data = {
                name: [each.reshape(len(each), -1) for each in blocks]
                for name, blocks in mesh.cell_data.items()
            }
            mesh.cell_sets = {}
        labels = {tuple(x) for x in meshes[0].field_data.pop("med:nom", ()) if len(x) == 6}
        grids = [pyvista.from_meshio(mesh) for mesh in meshes]
    for grid in grids if len(labels) == 1 else ():  # meshio does not say whose each list is
        _label_tensors(grid, *labels)
    return grids.__getitem__, times


def _label_tensors(grid: Any, labels: tuple[str, ...]) -> None:
    for arrays in (grid.point_data, grid.cell_data):
        for name in (each for each in arrays if arrays[each].shape[1:] == (6,)):
            for column, label in enumerate(labels):
                arrays.VTKObject.GetArray(name).SetComponentName(column, label)


@contextlib.contextmanager
def _watched(path: Path, pyvista: Any) -> Iterator[None]:
    """VTK only logs a fault, and goes on with what it has."""
    verbosity = pyvista.vtk_verbosity("off")
    with reading(path), verbosity, pyvista.VtkErrorCatcher(send_to_logging=False) as caught:
        yield
    if caught.events:
        raise damaged(path, "VTK cannot read all of it")


def _tensors(
    grid: Any, arrays: dict[str, Floats]
) -> Iterator[tuple[str, list[str], tuple[str, ...] | None]]:
    """Each one's name, its arrays, and the order of its components if the file tells it."""
    apart = defaultdict[str, dict[str, str]](dict)
    for name, values in arrays.items():
        width = values.size // max(len(values), 1)
        if width == 9:
            yield name, [name], COMPONENTS
        elif width == 6:
            array = (grid.point_data if name in grid.point_data else grid.cell_data).VTKObject
            labels = [array.GetArray(name).GetComponentName(n) or "" for n in range(6)]
            order = tuple(component_of(label) or "" for label in labels)
            yield name, [name], order if set(order) == set(COMPONENTS) else None
        elif width == 1 and (found := split_component(name)):
            apart[found[0]][found[1]] = name
    for stem, names in apart.items():
        if len(names) == 6 and stem not in arrays:
            yield stem, [names[each] for each in COMPONENTS], COMPONENTS


def _tensor(
    path: Path,
    grid_at: Callable[[int], Any],
    mesh: ResultMesh,
    merging: sparse.csr_array | None,
    names: Sequence[str],
    index: int,
) -> Floats:
    grid = grid_at(index)
    with reading(path):
        values = np.column_stack([_at_nodes(grid, name) for name in names])
        values = values if merging is None else _mean(merging.T, values)
        values = with_linear_edges(mesh, values.reshape(len(mesh.points), -1))
    if values.shape[1] == 6:
        return values
    upper, lower = values[:, [0, 4, 8, 1, 5, 2]], values[:, [0, 4, 8, 3, 7, 6]]
    if np.nanmax(abs(upper - lower)) > 0.01 * np.nanmax(abs(upper)):
        raise InputError(f"{names[0]!r} in {path.name} is not symmetric. Export Cauchy's stress")
    return np.asarray((upper + lower) / 2)


def _at_nodes(grid: Any, name: str) -> Floats:
    if name in grid.point_data:
        return np.array(grid.point_data[name], float).reshape(grid.n_points, -1)
    counts = np.diff(np.asarray(grid.GetCells().GetOffsetsArray()))
    volumes = abs(grid.compute_cell_sizes(length=False, area=False)["Volume"])
    entries = (np.repeat(volumes, counts), grid.cell_connectivity, np.append(0, counts.cumsum()))
    shares = sparse.csr_array(entries, (grid.n_cells, grid.n_points))
    shares.eliminate_zeros()
    return _mean(shares.T, np.array(grid.cell_data[name], float).reshape(grid.n_cells, -1))


def _merging(grid: Any) -> sparse.csr_array:
    """(nodes, distinct places)."""
    places = np.unique(np.asarray(grid.points) + 0.0, axis=0, return_inverse=True)[1].ravel()
    return sparse.csr_array((np.ones(len(places)), places, np.arange(len(places) + 1)))


def _mean(shares: Any, values: Floats) -> Floats:
    with np.errstate(invalid="ignore"):
        return np.asarray(shares @ values / shares.sum(axis=1)[:, None])
