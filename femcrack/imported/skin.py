"""The outer surface of another solver's mesh, as six-node triangles."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from femcrack.arrays import Floats, Ints, Mask
from femcrack.imported.mesh import Block, ResultMesh
from femcrack.imported.triangles import CurvedTriangles

_MADE = -1


@dataclass(frozen=True, eq=False)
class OuterFacets(CurvedTriangles):
    """Its points are all of the mesh's nodes, in metres."""

    is_node: Mask
    """Which middles are nodes. The others only lie on their cell's face."""
    facets: Ints
    """The two halves of a brick's face have one number."""
    cells: Ints

    @classmethod
    def of(cls, mesh: ResultMesh, unit: float, chosen: Mask) -> Self:
        """Of the `chosen` cells, which are whole pieces."""
        points, parts = mesh.points * unit, []
        for block, outer in zip(mesh.blocks, mesh.outer_faces, strict=True):
            parts.append(_faces(block, outer & chosen[block.span, None], mesh.volumes[block.span]))
        rims, sides, cells = map(np.concatenate, zip(*parts, strict=True))
        chords = (points[rims] + points[np.roll(rims, -1, axis=1)]) / 2
        is_node = sides != _MADE
        middles = np.where(is_node[..., None], points[sides], chords)
        repeats = rims == np.roll(rims, -1, axis=1)
        three, four = np.flatnonzero(repeats.any(axis=1)), np.flatnonzero(~repeats.any(axis=1))
        kept = ~repeats[three]
        corners, edges, exact = (
            [each[three][kept].reshape(len(three), 3, *each.shape[2:])]
            for each in (rims, middles, is_node)
        )
        centres = middles[four].sum(axis=1) / 2 - points[rims[four]].sum(axis=1) / 4
        for half in ([0, 1, 2], [2, 3, 0]):
            corners.append(rims[four][:, half])
            edges.append(np.concatenate([middles[four][:, half[:2]], centres[:, None]], axis=1))
            exact.append(is_node[four][:, half] & [True, True, False])
        facets = np.concatenate([three, four, four])
        triangles, middles, is_node = map(np.concatenate, (corners, edges, exact))
        return cls(points, triangles, middles, is_node, facets, cells[facets])


def _faces(block: Block, outer: Mask, volumes: Floats) -> tuple[Ints, Ints, Ints]:
    """Each one's four corners, the node in the middle of each side, and its cell."""
    kind, (cell, face) = block.kind, np.nonzero(outer)
    turned = np.where(volumes[cell, None] < 0, kind.faces[face, ::-1], kind.faces[face])
    rims = block.cells[cell[:, None], turned]
    if not kind.is_quadratic:
        return rims, np.full_like(rims, _MADE), block.first + cell
    columns = np.diag(np.arange(len(kind.corners)))
    for ends in (kind.edges.T, kind.edges.T[::-1]):
        columns[*ends] = len(kind.corners) + np.arange(len(kind.edges))
    sides = block.cells[cell[:, None], columns[turned, np.roll(turned, -1, axis=1)]]
    return rims, sides, block.first + cell
