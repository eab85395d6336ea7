"""Nodal fields at any points: finds the curved cell that holds each."""

import numpy as np
from scipy import sparse

from femcrack.arrays import Floats, Ints
from femcrack.compiling import compiler
from femcrack.fem.threads import overlapped
from femcrack.meshing.mesh import EDGES, quadratic_shapes

compiled = compiler(fastmath={"contract"}, nogil=True, error_model="numpy")
_BATCH = 48
_MARGIN = 0.1
"""Of a cell's size. Two meshes of one curved face differ by far less."""


Materials = tuple[Ints | None, Ints | None]
"""Of the cells, and of the points. Given both, a point is sought in its own material alone."""


def interpolation(
    nodes: Floats, cells: Ints, points: Floats, materials: Materials = (None, None)
) -> tuple[sparse.csr_array, Floats]:
    """The matrix from nodal values to values at `points`, and how far each lies outside.

    That distance is relative to the size of the nearest cell, and infinite far from them all.
    """
    found, barycentric, gap = locate(nodes, cells, points, materials)
    starts = np.arange(0, found.size * cells.shape[1] + 1, cells.shape[1])
    entries = (quadratic_shapes(barycentric).ravel(), cells[found].ravel(), starts)
    return sparse.csr_array(entries, (len(points), len(nodes))), gap


def locate(
    nodes: Floats, cells: Ints, points: Floats, materials: Materials = (None, None)
) -> tuple[Ints, Floats, Floats]:
    """For each point: the nearest cell, the nearest place in it, and the gap of `interpolation`."""
    of_cells, of_points = materials
    if of_cells is None or of_points is None:
        return _in_any(nodes, cells, points)
    found, gap = np.zeros(len(points), int), np.zeros(len(points))
    barycentric = np.zeros((len(points), nodes.shape[1] + 1))
    for material in np.unique(of_points):
        own, rows = np.flatnonzero(of_cells == material), of_points == material
        among, barycentric[rows], gap[rows] = _in_any(nodes, cells[own], points[rows])
        found[rows] = own[among]
    return found, barycentric, gap


def _in_any(nodes: Floats, cells: Ints, points: Floats) -> tuple[Ints, Floats, Floats]:
    corners = nodes[cells]
    low, high = corners.min(axis=1), corners.max(axis=1)
    size = np.linalg.norm(high - low, axis=1)
    boxes = np.stack([low - _MARGIN * size[:, None], high + _MARGIN * size[:, None]], axis=1)
    edges, points = EDGES[nodes.shape[1]], np.ascontiguousarray(points, float)
    planes, bulges = _planes(corners, edges)
    halves = overlapped(
        lambda half: _locate(corners, boxes, planes, bulges, edges, half), np.array_split(points, 2)
    )
    found, barycentric, gap = map(np.concatenate, zip(*halves, strict=True))
    if (lost := ~barycentric.any(axis=1)).any():
        from scipy.spatial import KDTree

        count = barycentric.shape[1]
        nearest = KDTree(corners[:, :count].reshape(-1, count - 1)).query(points[lost])[1]
        found[lost], barycentric[lost] = nearest // count, np.eye(count)[nearest % count]
    return found, barycentric, gap / size[found]


def _planes(corners: Floats, edges: Ints) -> tuple[Floats, Floats]:
    """The straight cells' sides, as (outward normal, offset); and how far a cell may pass them."""
    dim = corners.shape[2]
    on_sides = corners[:, [np.delete(np.arange(dim + 1), side) for side in range(dim + 1)]]
    runs = on_sides[:, :, 1:] - on_sides[:, :, :1]
    normals = np.cross(runs[:, :, 0], runs[:, :, -1]) if dim == 3 else runs[:, :, 0, ::-1] * [1, -1]
    outward = np.sign(((on_sides[:, :, 0] - corners[:, : dim + 1]) * normals).sum(axis=2))
    normals *= (outward / (np.linalg.norm(normals, axis=2) + 1e-300))[..., None]
    offsets = (normals * on_sides[:, :, 0]).sum(axis=2, keepdims=True)
    bends = corners[:, dim + 1 :] - corners[:, edges].mean(axis=2)
    # The edges' quadratic functions add up to 1.5 at most.
    bulges = 1.5 * (normals @ bends.swapaxes(1, 2)).max(axis=2, initial=0)
    return np.concatenate([normals, offsets], axis=2), bulges


@compiled
def _locate(
    corners: Floats, boxes: Floats, planes: Floats, bulges: Floats, edges: Ints, points: Floats
) -> tuple[Ints, Floats, Floats]:
    count, dim = points.shape
    found, places, gaps = (
        np.zeros(count, np.int64),
        np.zeros((count, dim + 1)),
        np.full(count, 1e30),
    )
    near, box = np.empty(len(corners), np.int64), np.empty((2, dim))
    held, least_gaps = np.empty_like(near), np.empty(len(corners))
    place, work = np.empty(dim + 1), np.empty((dim, dim + 1))
    for first in range(0, count, _BATCH):
        last, listed = min(first + _BATCH, count), 0
        for axis in range(dim):
            box[0, axis] = points[first:last, axis].min()
            box[1, axis] = points[first:last, axis].max()
        for cell in range(len(corners)):
            overlaps = True
            for axis in range(dim):
                overlaps &= (boxes[cell, 0, axis] <= box[1, axis]) & (
                    boxes[cell, 1, axis] >= box[0, axis]
                )
            near[listed] = cell
            listed += overlaps
        for point in range(first, last):
            count_held, likeliest, nearest = 0, 0, 1e30
            for cell in near[:listed]:
                within = True
                for axis in range(dim):
                    within &= boxes[cell, 0, axis] <= points[point, axis] <= boxes[cell, 1, axis]
                if not within:
                    continue
                beyond, least_gap = -1e30, -1e30
                for side in range(dim + 1):
                    height = -planes[cell, side, dim]
                    for axis in range(dim):
                        height += planes[cell, side, axis] * points[point, axis]
                    beyond, least_gap = (
                        max(beyond, height),
                        max(least_gap, height - bulges[cell, side]),
                    )
                if beyond < nearest:
                    likeliest, nearest = count_held, beyond
                held[count_held], least_gaps[count_held] = cell, least_gap
                count_held += 1
            for turn in range(count_held):
                trial = (likeliest + turn) % count_held
                if least_gaps[trial] < gaps[point]:
                    gap = _invert(corners[held[trial]], edges, points[point], place, work)
                    if gap < gaps[point]:
                        found[point], gaps[point] = held[trial], gap
                        for vertex in range(dim + 1):
                            places[point, vertex] = place[vertex]
                    if gap == 0:
                        break
    return found, places, gaps


@compiled
def _invert(nodes: Floats, edges: Ints, point: Floats, place: Floats, work: Floats) -> float:
    """Newton's method, into `place`. Outside the cell, it gives a point on it and the gap."""
    dim = len(point)
    place[:] = 1 / (dim + 1)
    least, moved = 0.0, 1.0
    for _ in range(8):
        _linearise(nodes, edges, point, place, work)
        moved = _advance(work, place)
        least = place.min()
        if moved < 1e-6 or least < -3:
            break
    if least > -1e-9 and moved < 1e-4:
        return 0.0
    total = 0.0
    for vertex in range(dim + 1):
        place[vertex] = min(max(place[vertex], 1e-12), 1e6)
        total += place[vertex]
    for vertex in range(dim + 1):
        place[vertex] /= total
    _linearise(nodes, edges, point, place, work)
    gap = 0.0
    for axis in range(dim):
        gap += work[axis, dim] ** 2
    return float(np.sqrt(gap))


@compiled
def _linearise(nodes: Floats, edges: Ints, point: Floats, place: Floats, work: Floats) -> None:
    """Fill `work` with the map's Jacobian and, in its last column, the miss."""
    dim = len(point)
    for axis in range(dim):
        row = work[axis]
        miss = point[axis]
        for vertex in range(dim + 1):
            miss -= place[vertex] * (2 * place[vertex] - 1) * nodes[vertex, axis]
            row[vertex] = (4 * place[vertex] - 1) * nodes[vertex, axis]
        for edge in range(len(edges)):
            one, other, x = edges[edge, 0], edges[edge, 1], 4 * nodes[dim + 1 + edge, axis]
            miss -= place[one] * place[other] * x
            row[one] += place[other] * x
            row[other] += place[one] * x
        for vertex in range(dim):
            row[vertex] -= row[dim]
        row[dim] = miss


@compiled
def _advance(work: Floats, place: Floats) -> float:
    """Solve by Gauss-Jordan elimination, move `place`, and say by how much."""
    dim = len(work)
    for column in range(dim):
        pivot = column
        for row in range(column + 1, dim):
            if abs(work[row, column]) > abs(work[pivot, column]):
                pivot = row
        for each in range(dim + 1):
            work[column, each], work[pivot, each] = work[pivot, each], work[column, each]
        for row in range(dim):
            factor = work[row, column] / (work[column, column] + 1e-300) * (row != column)
            for each in range(dim + 1):
                work[row, each] -= factor * work[column, each]
    moved = 0.0
    for vertex in range(dim):
        step = work[vertex, dim] / (work[vertex, vertex] + 1e-300)
        place[vertex] += step
        place[dim] -= step
        moved += abs(step)
    return moved
