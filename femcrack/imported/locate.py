"""The cell of another solver's mesh that holds each point, and the place in it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from femcrack.arrays import Floats, Ints, Mask
from femcrack.compiling import compiler
from femcrack.imported.mesh import ResultMesh

compiled = compiler(nogil=True, error_model="numpy")
REACH = 0.1
"""Of a cell's size. A round face stands so far proud of flat cells that each span 45°."""
_POINTS_AT_ONCE = 200
_MOST_EXTRAPOLATED = 0.5
"""In natural coordinates. A thin cell on a curved face may be further off than it is thick."""


@dataclass(frozen=True, eq=False)
class Located:
    cells: Ints
    gaps: Floats
    """Outside the nearest cell; infinite if that is out of reach."""
    sizes: Floats
    """The diagonal of that cell's box."""
    weights: sparse.csr_array
    """From nodal values to those at the points. A point that is out of reach has none."""

    @property
    def is_reached(self) -> Mask:
        return np.isfinite(self.gaps)


def locate(mesh: ResultMesh, points: Floats, among: Mask | None = None) -> Located:
    """In the mesh's units, and `among` some of its cells."""
    count, points = len(points), np.ascontiguousarray(points, float)
    cells, gaps, natural = np.zeros(count, int), np.full(count, np.inf), np.zeros((count, 3))
    for block in mesh.blocks:
        kind, boxes = block.kind, mesh.boxes[block.span]
        offered = np.arange(len(boxes)) if among is None else np.flatnonzero(among[block.span])
        element = (kind.powers, kind.to_monomials, kind.simplex_axes)
        for rows, near in _groups(points, np.arange(count), boxes, offered):
            found = _search(mesh.points, block.cells[near], boxes[near], *element, points[rows])
            wins = found[1] < gaps[rows]
            cells[rows[wins]] = block.first + near[found[0][wins]]
            gaps[rows[wins]], natural[rows[wins]] = found[1][wins], found[2][wins]
    weights = sparse.csr_array((count, len(mesh.points)))
    for block in mesh.blocks:
        is_own = np.isfinite(gaps) & (block.first <= cells) & (cells < block.span.stop)
        nodes = block.cells[cells[is_own] - block.first]
        starts = np.append(0, np.cumsum(is_own)) * nodes.shape[1]
        entries = (block.kind.shapes(natural[is_own]).ravel(), nodes.ravel(), starts)
        own = sparse.csr_array(entries, weights.shape)
        weights = weights + own if weights.nnz else own
    sizes = np.linalg.norm(mesh.boxes[cells, 1] - mesh.boxes[cells, 0], axis=1)
    return Located(cells, gaps, sizes, weights)


def _groups(points: Floats, rows: Ints, boxes: Floats, cells: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Points that lie together, with the cells that may reach them."""
    if not len(rows):
        return
    own = points[rows]
    low, high = own.min(axis=0), own.max(axis=0)
    cells = _overlapping(boxes, cells, low, high)
    if len(cells) and len(rows) <= _POINTS_AT_ONCE:
        yield rows, cells
    elif len(cells):
        order = np.argpartition(own[:, (high - low).argmax()], len(rows) // 2)
        for half in np.array_split(rows[order], 2):
            yield from _groups(points, half, boxes, cells)


@compiled
def _reach(box: Floats) -> float:
    squares = 0.0
    for axis in range(3):
        squares += (box[1, axis] - box[0, axis]) ** 2
    return float(REACH * np.sqrt(squares))


@compiled
def _apart(box: Floats, low: Floats, high: Floats) -> float:
    """Along the axis on which two boxes are furthest apart."""
    apart = -np.inf
    for axis in range(3):
        apart = max(apart, box[0, axis] - high[axis], low[axis] - box[1, axis])
    return apart


@compiled
def _overlapping(boxes: Floats, cells: Ints, low: Floats, high: Floats) -> Ints:
    kept, count = np.empty_like(cells), 0
    for cell in cells:
        kept[count] = cell
        count += _apart(boxes[cell], low, high) <= _reach(boxes[cell])
    return kept[:count]


@compiled
def _search(
    nodes: Floats,
    cells: Ints,
    boxes: Floats,
    powers: Ints,
    to_monomials: Floats,
    simplex_axes: int,
    points: Floats,
) -> tuple[Ints, Floats, Floats]:
    count, size = len(points), len(powers)
    found, gaps, natural = np.zeros(count, np.int64), np.full(count, np.inf), np.zeros((count, 3))
    terms, is_known = np.empty((len(cells), size, 3)), np.zeros(len(cells), np.bool_)
    reaches = np.array([_reach(box) for box in boxes])
    place, work, last = np.empty(3), np.empty((9, 3)), 0
    for row in range(count):
        point = points[row]
        # First the cells whose boxes hold the point, from the one that held the last.
        for turn in range(2 * len(cells)):
            cell = (last + turn) % len(cells)
            apart = _apart(boxes[cell], point, point)
            if (apart > 0) != (turn >= len(cells)) or apart > min(reaches[cell], gaps[row]):
                continue
            if not is_known[cell]:
                terms[cell], is_known[cell] = 0.0, True
                for term, node, axis in np.ndindex(size, size, 3):
                    weight = to_monomials[term, node]
                    terms[cell, term, axis] += weight * nodes[cells[cell, node], axis]
            gap = _invert(terms[cell], powers, simplex_axes, point, place, work)
            if gap < min(gaps[row], reaches[cell]):
                found[row], gaps[row], natural[row] = cell, gap, place
                if gap == 0:
                    break
        last = found[row]
    return found, gaps, natural


@compiled
def _invert(
    terms: Floats, powers: Ints, simplex_axes: int, point: Floats, place: Floats, work: Floats
) -> float:
    """Newton's method, into `place`. It gives the distance from the cell."""
    for axis in range(3):
        place[axis] = 1 / (simplex_axes + 1) if axis < simplex_axes else 0.5
    for _ in range(12):
        _linearise(terms, powers, point, place, work)
        volume, moved = _triple(work[0], work[1], work[2]), 0.0
        for axis in range(3):
            step = _triple(work[3], work[(axis + 1) % 3], work[(axis + 2) % 3]) / volume
            place[axis] += step
            moved += abs(step)
        if not 1e-7 < moved < 50:
            break
    if not moved < 1e-3:
        return np.inf
    inside, total, beyond = work[8], 0.0, 0.0
    for axis in range(3):
        inside[axis] = min(max(place[axis], 0.0), np.inf if axis < simplex_axes else 1.0)
        total += inside[axis] * (axis < simplex_axes)
    for axis in range(3):
        inside[axis] /= max(total, 1.0) if axis < simplex_axes else 1.0
        beyond = max(beyond, abs(place[axis] - inside[axis]))
    if beyond < 1e-9:
        return 0.0
    for axis in range(3):
        share = min(1.0, _MOST_EXTRAPOLATED / beyond)
        place[axis] = inside[axis] + share * (place[axis] - inside[axis])
    _linearise(terms, powers, point, inside, work)
    return float(np.sqrt(work[3, 0] ** 2 + work[3, 1] ** 2 + work[3, 2] ** 2))


@compiled
def _linearise(terms: Floats, powers: Ints, point: Floats, place: Floats, work: Floats) -> None:
    """Fill the first three rows of `work` with the tangents, and the fourth with the miss."""
    for axis in range(3):
        work[0, axis] = work[1, axis] = work[2, axis] = 0.0
        work[3, axis] = point[axis]
        work[4, axis], work[5, axis], work[6, axis] = 1.0, place[axis], place[axis] ** 2
    for term in range(len(powers)):
        i, j, k = powers[term, 0], powers[term, 1], powers[term, 2]
        x, y, z = work[4 + i, 0], work[4 + j, 1], work[4 + k, 2]
        dx, dy, dz = i * work[4 + i // 2, 0], j * work[4 + j // 2, 1], k * work[4 + k // 2, 2]
        for axis in range(3):
            weight = terms[term, axis]
            work[0, axis] += weight * dx * y * z
            work[1, axis] += weight * x * dy * z
            work[2, axis] += weight * x * y * dz
            work[3, axis] -= weight * x * y * z


@compiled
def _triple(a: Floats, b: Floats, c: Floats) -> float:
    return float(
        a[0] * (b[1] * c[2] - b[2] * c[1])
        + a[1] * (b[2] * c[0] - b[0] * c[2])
        + a[2] * (b[0] * c[1] - b[1] * c[0])
    )
