"""Blocks with a stress that is known in closed form, written as other programs write them."""

from itertools import permutations

import numpy as np
import pyvista as pv

import femcrack as fc
from femcrack.imported import cells as kinds
from femcrack.units import SI

STEEL = fc.Material(youngs_modulus="210 GPa", poisson_ratio=0.3)
ORDER = ["xx", "yy", "zz", "xy", "yz", "xz"]
UNITS = {"length_unit": "mm", "stress_unit": "MPa"}
KINDS = (kinds.TET4, kinds.TET10, kinds.WEDGE6, kinds.WEDGE15, kinds.BRICK8, kinds.BRICK20)
_VTK_TYPES = {4: 10, 10: 24, 6: 13, 15: 26, 8: 12, 20: 25}
_PIECES = {
    "bricks": [kinds.BRICK8.corners],
    "wedges": [kinds.WEDGE6.corners, kinds.WEDGE6.corners * [-1, -1, 1] + [1, 1, 0]],
    "tetrahedra": [np.cumsum([np.zeros(3), *way], axis=0) for way in permutations(np.eye(3))],
}


def block(kind=kinds.BRICK20, sides=(20, 20, 20), counts=(2, 2, 2)):
    """Points and cells, about the origin."""
    cubes = np.indices(counts).reshape(3, -1).T
    corners = (cubes[:, None, None] + np.array(_PIECES[kind.family])).reshape(
        -1, len(kind.corners), 3
    )
    nodes = np.hstack([corners, corners[:, kind.edges].mean(axis=2)])[:, : len(kind.nodes)]
    places, cells = np.unique(nodes.reshape(-1, 3), axis=0, return_inverse=True)
    return (places / counts - 0.5) * sides, cells.reshape(len(nodes), -1)


def joined(*meshes):
    starts = np.cumsum([0, *(len(points) for points, _ in meshes)])
    cells = [cells + start for (_, cells), start in zip(meshes, starts, strict=False)]
    return np.vstack([points for points, _ in meshes]), np.vstack(cells)


def bent_and_twisted(points):
    """A bar along z, in MPa: in equilibrium, and free on its sides if it is round."""
    x, y, _ = points.T
    return np.column_stack([0 * x, 0 * x, 100 + 5 * x, 0 * x, 3 * x, -3 * y])


def pulled(points, stress=100.0):
    return np.tile([0, 0, stress, 0, 0, 0], (len(points), 1))


def grid_of(points, cells, **arrays):
    grid = pv.UnstructuredGrid({_VTK_TYPES[cells.shape[1]]: cells}, np.array(points, float))
    for name, values in arrays.items():
        grid.point_data[name] = values
    return grid


def vtu(path, mesh, stress, **arrays):
    grid_of(*mesh, S=stress(mesh[0]) if callable(stress) else stress, **arrays).save(path)
    return path


def frd(path, mesh, steps):
    """`steps` are (step, time, stress). A node whose stress is NaN is left out."""
    (points, cells), lines = mesh, ["    1C"]
    lines.append(f"    2C{len(points):30d}{1:38d}")
    lines += [f" -1{n:10d}" + "".join(f"{x:12.5E}" for x in p) for n, p in enumerate(points, 1)]
    lines += [" -3", f"    3C{len(cells):30d}{1:38d}"]
    for number, cell in enumerate(cells + 1, start=1):
        lines.append(f" -1{number:10d}{ {8: 1, 4: 3, 10: 6}[len(cell)]:5d}{0:5d}{1:5d}")
        lines.append(" -2" + "".join(f"{node:10d}" for node in cell))
    lines.append(" -3")
    for count, (step, time, stress) in enumerate(steps, start=1):
        known = np.flatnonzero(~np.isnan(stress).any(axis=1))
        lines.append(f"    1PSTEP{count:26d}{1:12d}{step:12d}")
        lines.append(f"  100CL{100 + count:5d}{time:12.5E}{len(known):12d}{0:22d}{count:5d}{1:12d}")
        lines.append(" -4  STRESS      6    1")
        lines += [f" -5  S{name.upper():7}    1    4    1    1" for name in ORDER]
        lines += [f" -1{n + 1:10d}" + "".join(f"{x:12.5E}" for x in stress[n]) for n in known]
        lines.append(" -3")
    path.write_text("\n".join([*lines, " 9999\n"]))
    return path


def imported(path, **keys):
    order = {"components": ORDER} if path.suffix == ".vtu" else {}
    return fc.Imported(path, **(UNITS | order | keys))


def stress_at(load, points):
    """(instants, points, 6), from mm to MPa."""
    field = load.stress_field()
    found = field.locate(1e-3 * np.array(points, float))
    assert found.is_reached.all()
    return field.at(found) / 1e6


def mm(*lengths):
    return [SI(1e-3 * each) for each in lengths]


def penny(radius=1.0, at=(0, 0, 0), normal="z"):
    return fc.EmbeddedCrack(*mm(radius, radius), at=mm(*at), normal=normal, depth_direction="x")


def cad_block(path, sides=(20, 20, 20), centre=(0, 0, 0), **keys):
    box = ", ".join(map(str, [*(np.subtract(centre, np.divide(sides, 2))), *sides]))
    path.write_text(f'SetFactory("OpenCASCADE"); Box(1) = {{{box}}};')
    return fc.Part(path, unit="mm", **keys)


def deck(points, cells, first=101):
    lines = ["** a comment", "*Node, nset=all"]
    lines += [f"{first + 2 * n}, {x:.9g}, {y:.9g}, {z:.9g}" for n, (x, y, z) in enumerate(points)]
    lines.append(f"*ELEMENT, ELSET=all,\n TYPE=C3D{cells.shape[1]}R")
    for number, cell in enumerate(first + 2 * cells, start=1):
        text = [", ".join(map(str, row)) for row in ([number, *cell[:15]], cell[15:]) if len(row)]
        lines.append(",\n".join(text))
    return "\n".join(lines) + "\n"
