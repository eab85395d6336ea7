"""Tetrahedra, wedges and bricks, with their nodes in VTK's order."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from femcrack.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class CellKind:
    family: str
    corners: Floats
    """In natural coordinates, each from 0 to 1."""
    edges: Ints
    """In the order of their mid-side nodes."""
    faces: Ints
    """Anticlockwise from outside. A triangle repeats its last corner."""
    simplex_axes: int
    """So many of the first coordinates have a sum of 1 at most."""
    is_quadratic: bool

    @property
    def name(self) -> str:
        return f"{len(self.nodes)}-node {self.family}"

    @cached_property
    def nodes(self) -> Floats:
        middles = self.corners[self.edges].mean(axis=1)
        return np.vstack([self.corners, middles][: 1 + self.is_quadratic])

    @cached_property
    def powers(self) -> Ints:
        """Of the monomials that its shape functions span. Quadratic ones are serendipity's."""
        powers = np.array(list(product(range(3), repeat=3)))
        simplex = powers[:, : self.simplex_axes].sum(axis=1)
        degrees = np.column_stack([simplex, powers[:, self.simplex_axes :]])
        is_kept = (degrees.max(axis=1) <= 1 + self.is_quadratic) & ((degrees == 2).sum(axis=1) < 2)
        return np.asarray(powers[is_kept])

    @cached_property
    def to_monomials(self) -> Floats:
        """From nodal values to the coefficients of `powers`."""
        return np.asarray(np.linalg.inv(self._monomials(self.nodes)))

    def shapes(self, natural: Floats) -> Floats:
        """(points, nodes)."""
        return np.asarray(self._monomials(natural) @ self.to_monomials)

    def _monomials(self, natural: Floats) -> Floats:
        by_power = np.stack([np.ones_like(natural), natural, natural**2], axis=2)
        x, y, z = (by_power[:, axis, self.powers[:, axis]] for axis in range(3))
        return np.asarray(x * y * z)


def _linear_and_quadratic(
    family: str, corners: str, edges: str, faces: str, simplex_axes: int
) -> tuple[CellKind, CellKind]:
    points, ends, sides = (
        np.array([list(map(int, word)) for word in text.split()])
        for text in (corners, edges, faces)
    )
    return (
        CellKind(family, points.astype(float), ends, sides, simplex_axes, False),
        CellKind(family, points.astype(float), ends, sides, simplex_axes, True),
    )


TET4, TET10 = _linear_and_quadratic(
    "tetrahedra", "000 100 010 001", "01 12 20 03 13 23", "0211 0133 1233 2033", 3
)
WEDGE6, WEDGE15 = _linear_and_quadratic(
    "wedges",
    "000 100 010 001 101 011",
    "01 12 20 34 45 53 03 14 25",
    "0211 3455 0143 1254 2035",
    2,
)
BRICK8, BRICK20 = _linear_and_quadratic(
    "bricks",
    "000 100 110 010 001 101 111 011",
    "01 12 23 30 45 56 67 74 04 15 26 37",
    "0321 4567 0154 1265 2376 3047",
    1,
)
_BY_COUNT = {len(kind.nodes): kind for kind in (TET4, TET10, WEDGE6, WEDGE15, BRICK8, BRICK20)}
_STAND_INS = {
    5: (BRICK8, [0, 1, 2, 3, 4, 4, 4, 4]),
    13: (BRICK20, [0, 1, 2, 3, 4, 4, 4, 4, 5, 6, 7, 8, 4, 4, 4, 4, 9, 10, 11, 12]),
    18: (WEDGE15, list(range(15))),
    27: (BRICK20, list(range(20))),
}
"""A pyramid is a brick whose top has shrunk to a point. Nodes in mid-face are passed over."""
SOLID_NODE_COUNTS = (*_BY_COUNT, *_STAND_INS)


def solid_cells(nodes: Ints) -> tuple[CellKind, Ints]:
    """The number of nodes tells the kind."""
    count = nodes.shape[1]
    if count in _BY_COUNT:
        return _BY_COUNT[count], nodes
    kind, columns = _STAND_INS[count]
    return kind, nodes[:, columns]
