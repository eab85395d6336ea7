"""Another solver's mesh, in the units of its file."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.sparse import coo_array, csgraph

from femcrack.arrays import Floats, Ints, Mask
from femcrack.errors import InputError
from femcrack.imported.cells import CellKind, solid_cells

MOST_NODES = 5_000_000
_CELLS_AT_ONCE = 100_000


@dataclass(frozen=True, eq=False)
class Block:
    kind: CellKind
    cells: Ints
    first: int
    """The number of its first cell in the whole mesh."""

    @property
    def span(self) -> slice:
        return slice(self.first, self.first + len(self.cells))


@dataclass(frozen=True, eq=False)
class ResultMesh:
    points: Floats
    numbers: Ints
    """What the file calls each node."""
    blocks: tuple[Block, ...]
    thin: Ints
    """The nodes of its shells and beams."""

    @classmethod
    def of(
        cls, name: str, points: Floats, numbers: Ints, solids: Iterable[Ints], thin: Ints
    ) -> Self:
        """Each of `solids` holds cells of one kind."""
        check_node_count(len(points), name)
        by_kind: dict[CellKind, list[Ints]] = {}
        for kind, cells in map(solid_cells, solids):
            by_kind.setdefault(kind, []).append(cells.astype(np.int32))
        if not by_kind:
            held = "only shells, beams or plane cells" if len(thin) else "no cells"
            raise InputError(
                f"{name} holds {held}. A crack needs tetrahedra, wedges or bricks: solve a solid "
                "model of the part"
            )
        if not (is_finite := np.isfinite(points).all(axis=1)).all():
            raise InputError(
                f"{name}: node {numbers[is_finite.argmin()]} has a coordinate that is NaN. "
                "Export it again"
            )
        blocks, first = [], 0
        for kind, parts in by_kind.items():
            blocks.append(Block(kind, np.vstack(parts), first))
            first += len(blocks[-1].cells)
        mesh = cls(np.ascontiguousarray(points, float), numbers, tuple(blocks), np.unique(thin))
        mesh._check_node_order(name)
        return mesh

    @property
    def cell_count(self) -> int:
        return int(self.blocks[-1].span.stop)

    @property
    def cells_text(self) -> str:
        return ", ".join(f"{len(block.cells):,} {block.kind.name}" for block in self.blocks)

    @cached_property
    def boxes(self) -> Floats:
        """(cells, 2, 3): the least and the greatest coordinates of each cell's nodes."""
        return np.concatenate([np.stack([x.min(0), x.max(0)], axis=1) for _, x in self._chunks()])

    @cached_property
    def volumes(self) -> Floats:
        """Of the cells, were they straight. Negative where the nodes run the other way round."""
        volumes = []
        for kind, x in self._chunks():
            first, second, third, fourth = (x[: len(kind.corners)] - x[0])[kind.faces.T]
            areas = np.cross(third - first, fourth - second)
            volumes.append(np.einsum("fci,fci->c", areas, first + second + third + fourth) / 24)
        return np.concatenate(volumes)

    @cached_property
    def pieces(self) -> Ints:
        """Of each cell, from 0, the largest first. Parts that only touch are pieces apart."""
        links = self._adjacency[1]
        graph = coo_array((np.ones(links.shape[1], bool), links), (self.cell_count,) * 2)
        labels = csgraph.connected_components(graph, directed=False)[1]
        sizes = np.bincount(labels, abs(self.volumes))
        # Rounded, so that twins keep their order in any units.
        return np.asarray(
            np.argsort(-(sizes / sizes.max()).round(4), kind="stable").argsort()[labels]
        )

    @property
    def piece_count(self) -> int:
        return int(self.pieces.max()) + 1

    @property
    def outer_faces(self) -> list[Mask]:
        """For each block, (cells, faces): those with no cell beyond them."""
        return self._adjacency[0]

    def nodes_of(self, cells: Mask | None = None) -> Mask:
        used = np.zeros(len(self.points), bool)
        for block in self.blocks:
            used[block.cells if cells is None else block.cells[cells[block.span]]] = True
        return used

    def _chunks(self) -> Iterator[tuple[CellKind, Floats]]:
        """The positions of the cells' nodes, (nodes, cells, 3)."""
        for block in self.blocks:
            for start in range(0, len(block.cells), _CELLS_AT_ONCE):
                yield block.kind, self.points[block.cells[start : start + _CELLS_AT_ONCE].T]

    @cached_property
    def _adjacency(self) -> tuple[list[Mask], Ints]:
        """A face is known by the sum of its corners' random marks, each counted once."""
        marks = np.random.default_rng(0).integers(0, 2**64, len(self.points), np.uint64)
        keys, owners = [], []
        for block in self.blocks:
            corners = block.cells[:, block.kind.faces]
            is_new = corners != np.roll(corners, 1, axis=2)
            is_face = is_new.sum(axis=2) >= 3
            keys.append((marks[corners] * is_new).sum(axis=2) * is_face)
            owners.append(np.repeat(np.arange(block.first, block.span.stop), corners.shape[1]))
        key, owner = np.concatenate([each.ravel() for each in keys]), np.concatenate(owners)
        order = np.argsort(key)
        twins = np.flatnonzero((key[order[1:]] == key[order[:-1]]) & (key[order[1:]] != 0))
        pairs, is_outer = np.array([order[twins], order[twins + 1]]), key != 0
        is_outer[pairs] = False
        parts = np.split(is_outer, np.cumsum([each.size for each in keys])[:-1])
        return [p.reshape(each.shape) for p, each in zip(parts, keys, strict=True)], owner[pairs]

    def _check_node_order(self, name: str) -> None:
        for block in self.blocks:
            kind, cells = block.kind, block.cells[:: 1 + len(block.cells) // 2000]
            if not kind.is_quadratic:
                continue
            ends = self.points[cells[:, kind.edges]]
            offsets = self.points[cells[:, len(kind.corners) :]] - ends.mean(axis=2)
            lengths = np.linalg.norm(ends[:, :, 0] - ends[:, :, 1], axis=2)
            if (np.linalg.norm(offsets, axis=2) > 0.45 * lengths).any(axis=1).mean() > 0.2:
                raise InputError(
                    f"{name}: the mid-side nodes of its {kind.name} are not on their edges, so "
                    "they are not listed in the order that this format has. Export it again"
                )


def check_node_count(count: int, name: str) -> None:
    if count > MOST_NODES:
        raise InputError(
            f"{name} has {count:,} nodes, past the limit of {MOST_NODES:,}. Export the cracked "
            "part alone"
        )
