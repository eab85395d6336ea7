"""A mesh of quadratic triangles or tetrahedra, in metres."""

from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations, product

import numpy as np

from femcrack.arrays import Floats, Ints, Mask

EDGES = {
    2: np.array([(0, 1), (1, 2), (0, 2)]),
    3: np.array([(0, 1), (1, 2), (0, 2), (0, 3), (1, 3), (2, 3)]),
}
"""The order of the mid-side nodes, as in VTK and scikit-fem."""

CRACK = "<crack>"
"""The group of the crack's faces."""
HELD_CUT = "<cut>"
"""Faces that are clamped, beside the supports, if a mesh has this group."""
INTERIOR = -1


def mirror_group(axis: int) -> str:
    return f"<mirror {axis}>"


@dataclass(frozen=True)
class Mesh:
    """Vertices come before mid-side nodes, and the front's vertices before the others.

    Each cell lists its vertices in rising order. So neighbours agree on the direction of an edge,
    and a cell that touches the front does so with its first vertices; its volume has either sign.
    """

    points: Floats
    cells: Ints
    labels: Ints
    """For the facet opposite each vertex of each cell: the CAD face that it lies on, or -1."""
    groups: dict[str, tuple[int, ...]]
    """The labels that make up each named face."""
    front_vertices: int = 0
    materials: Ints | None = None
    """Each cell's, by its place in `Model.materials`. None where all are of the crack's."""

    @property
    def dim(self) -> int:
        return int(self.points.shape[1])

    @property
    def corners(self) -> Ints:
        return self.cells[:, : self.dim + 1]

    @property
    def vertex_count(self) -> int:
        return int(self.corners.max()) + 1

    @property
    def edges(self) -> Ints:
        """The two vertices of each mid-side node."""
        ends = np.empty((len(self.points), 2), int)
        ends[self.cells[:, self.dim + 1 :]] = self.cells[:, EDGES[self.dim]]
        return ends[self.vertex_count :]

    @property
    def edge_lengths(self) -> Floats:
        """Of the chords, in the order of `edges`."""
        return np.asarray(np.linalg.norm(np.diff(self.points[self.edges], axis=1)[:, 0], axis=1))

    def of_material(self, number: int) -> Mask:
        """Which cells."""
        if self.materials is None:
            return np.full(len(self.cells), number == 0)
        return np.asarray(self.materials == number)

    def nodes_of(self, cells: Mask) -> Mask:
        return np.bincount(self.cells[cells].ravel(), minlength=len(self.points)) > 0

    @property
    def interfaces(self) -> Mask:
        """The facets between two materials, each from the cell whose material comes first."""
        if self.materials is None:
            return np.zeros(self.labels.shape, bool)
        middles = np.sort(self.cells[:, facet_layout(self.dim)[:, self.dim :]], axis=2)
        # Two of its edges tell a facet.
        keys = middles[..., 0] * len(self.points) + middles[..., -1]
        facet = np.unique(keys, return_inverse=True)[1].reshape(keys.shape)
        last = np.zeros(facet.max() + 1, int)
        np.maximum.at(last, facet, self.materials[:, None])
        return np.asarray(last[facet] > self.materials[:, None])

    def on(self, *groups: str) -> Mask:
        """Which facets of which cells lie on these faces."""
        return np.isin(self.labels, [label for name in groups for label in self.groups[name]])

    def facet_nodes(self, facets: Mask) -> Ints:
        """One row for each facet: its vertices, then its mid-side nodes."""
        cell, side = np.nonzero(facets)
        return np.asarray(self.cells[cell[:, None], facet_layout(self.dim)[side]])

    def signed_volumes(self) -> Floats:
        corners = self.points[self.corners]
        return np.asarray(np.linalg.det(corners[:, 1:] - corners[:, :1]) / (2, 6)[self.dim - 2])

    def right_handed_cells(self) -> Ints:
        """The cells with positive volume, as other programs want them."""
        swapped = _permute(self.cells, np.array([[1, 0, *range(2, self.dim + 1)]]), self.dim)
        return np.where(self.signed_volumes()[:, None] < 0, swapped, self.cells)

    def moved(self, points: Floats) -> "Mesh":
        return replace(self, points=points)


def assemble_mesh(
    points: Floats,
    cells: Ints,
    labels: Ints,
    groups: dict[str, tuple[int, ...]],
    front: Ints,
    materials: Ints | None = None,
) -> Mesh:
    """Number any quadratic cells as `Mesh` demands. Cells that share an edge share its node."""
    dim = points.shape[1]
    vertices = np.unique(cells[:, : dim + 1])
    others = vertices[~np.isin(vertices, front)]
    front = vertices[np.isin(vertices, front)]
    vertices = np.concatenate([front, others[_by_locality(points[others])]])
    number = np.zeros(len(points), int)
    number[vertices] = np.arange(len(vertices))
    order = np.argsort(number[cells[:, : dim + 1]], axis=1)
    cells = _permute(cells, order, dim)
    corners = number[cells[:, : dim + 1]]
    keys = corners[:, EDGES[dim]] @ np.array([len(vertices), 1])
    _, first, edge = np.unique(keys, return_index=True, return_inverse=True)
    midside = cells[:, dim + 1 :].ravel()[first]
    rows = np.lexsort(corners.T[::-1])
    return Mesh(
        points=points[np.concatenate([vertices, midside])],
        cells=np.hstack([corners, len(vertices) + edge.reshape(keys.shape)])[rows],
        labels=np.take_along_axis(labels, order, axis=1)[rows],
        groups=groups,
        front_vertices=len(front),
        materials=None if materials is None else materials[rows],
    )


def _by_locality(points: Floats) -> Ints:
    """Along a Z-order curve through the coordinates' ranks, to keep neighbours close in memory.

    Twins across the crack keep their order, so both faces are peeled alike.
    """
    ranks = np.column_stack([np.searchsorted(np.sort(x), x) for x in points.T])
    ranks = ranks * 1024 // max(len(points), 1)
    bits = product(range(10), range(points.shape[1]))
    code = sum((ranks[:, axis] >> bit & 1) << (3 * bit + axis) for bit, axis in bits)
    return np.argsort(code, kind="stable")


def _permute(cells: Ints, order: Ints, dim: int) -> Ints:
    ends = order[:, EDGES[dim]]
    columns = np.hstack([order, midside_column(dim)[ends[..., 0], ends[..., 1]]])
    return np.take_along_axis(cells, columns, axis=1)


@cache
def midside_column(dim: int) -> Ints:
    """Where a cell lists the node between two of its vertices."""
    column = np.diag(np.arange(dim + 1))
    for index, (first, second) in enumerate(EDGES[dim]):
        column[first, second] = column[second, first] = dim + 1 + index
    return column


@cache
def facet_layout(dim: int) -> Ints:
    """The columns of the facet opposite each vertex."""
    sides = [(0, 1)] if dim == 2 else EDGES[2].tolist()
    facets = list(combinations(range(dim + 1), dim))[::-1]
    return np.array([[*f, *(midside_column(dim)[f[i], f[j]] for i, j in sides)] for f in facets])


def quadratic_shapes(barycentric: Floats) -> Floats:
    """The weight of each of a cell's nodes, at each point."""
    first, second = EDGES[barycentric.shape[-1] - 1].T
    midside = 4 * barycentric[..., first] * barycentric[..., second]
    return np.concatenate([barycentric * (2 * barycentric - 1), midside], axis=-1)


def in_space(points: Floats) -> Floats:
    """With z = 0 added to plane points or vectors."""
    if points.shape[-1] == 3:
        return points
    return np.concatenate([points, np.zeros((*points.shape[:-1], 1))], axis=-1)
