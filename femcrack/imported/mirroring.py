"""A half, a quarter or an eighth of a model, made whole across x = 0, y = 0 or z = 0."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from femcrack.arrays import COMPONENTS, Floats, Ints, Mask
from femcrack.errors import InputError
from femcrack.imported.mesh import ResultMesh

_ON_PLANE, _NEAR_PLANE, _OF_CELL = 1e-6, 1e-4, 0.05
"""A node is on it within the first share of the mesh's size; or within both of the others."""
_LEAST_STRESS = 0.03
"""The stress on a plane of symmetry, over that in the whole model."""
_MOST_SHEAR = 0.25
"""On a plane of symmetry, over the whole stress. Coarse cells leave under a tenth."""


@dataclass(frozen=True, eq=False)
class Reflection:
    """The images follow the originals, among the nodes and in each block of cells."""

    whole: ResultMesh
    axis: str
    on_plane: Mask
    """Of the original nodes. These have no image."""

    @classmethod
    def of(cls, mesh: ResultMesh, axis: str, name: str) -> Self:
        column = "xyz".index(axis)
        heights = mesh.points[:, column]
        solid = mesh.nodes_of()
        size, spans = np.linalg.norm(np.ptp(mesh.points[solid], axis=0)), mesh.boxes[..., column]
        depths = np.ptp(spans[abs(spans).min(axis=1) <= _NEAR_PLANE * size], axis=1)
        near = min(_NEAR_PLANE * size, _OF_CELL * depths.min(initial=np.inf))
        on_plane = abs(heights) <= max(_ON_PLANE * size, near)
        is_one_sided = len(np.unique(np.sign(heights[solid & ~on_plane]))) == 1
        is_cut = any(on_plane[x.cells[:, x.kind.faces]].all(axis=2).any() for x in mesh.blocks)
        if not (is_one_sided and is_cut):
            raise InputError(
                f"mirror: {name} does not end in a flat face at {axis} = 0. It runs from "
                f"{heights[solid].min():.6g} to {heights[solid].max():.6g}. List only planes of "
                "symmetry, through the origin"
            )
        images = np.where(
            on_plane, np.arange(len(heights)), len(heights) + np.cumsum(~on_plane) - 1
        )
        points = mesh.points.copy()
        points[on_plane, column] = 0
        whole = ResultMesh.of(
            f"{name}, mirrored,",
            np.vstack([points, points[~on_plane] * (1 - 2 * np.eye(3)[column])]),
            np.append(mesh.numbers, mesh.numbers[~on_plane]),
            (np.vstack([block.cells, images[block.cells]]) for block in mesh.blocks),
            np.append(mesh.thin, images[mesh.thin]),
        )
        return cls(whole, axis, on_plane)

    def check(self, stress: Floats, name: str) -> None:
        """That the load is symmetric too."""
        cut, whole = stress[self.on_plane], _rms(stress)
        # The floor keeps a plane that bears next to nothing from being judged by its noise.
        if _rms(cut * self._changes_sign) > _MOST_SHEAR * max(_rms(cut), 0.1 * whole):
            sign = "a shear stress"
        elif _rms(cut) < _LEAST_STRESS * whole:
            sign = "no stress, as on a neutral plane,"
        else:
            return
        raise InputError(
            f"mirror: {name} has {sign} on {self.axis} = 0, so that is no plane of symmetry of its "
            "load. Check components, or solve the whole model. If it is one, set check_traction = "
            "false"
        )

    @property
    def _changes_sign(self) -> Mask:
        return np.array([each.count(self.axis) == 1 for each in COMPONENTS])

    def stress(self, stress: Floats) -> Floats:
        """(nodes, 6), in the order of `COMPONENTS`."""
        changes_sign = self._changes_sign
        signs = np.where(changes_sign, -1, 1)
        original = np.where(self.on_plane[:, None] & changes_sign, 0 * stress, stress)
        return np.vstack([original, stress[~self.on_plane] * signs])


def reflections(mesh: ResultMesh, axes: Sequence[str], name: str) -> list[Reflection]:
    """Each is of the whole that the last one made."""
    found: list[Reflection] = []
    for axis in axes:
        found.append(Reflection.of(found[-1].whole if found else mesh, axis, name))
    return found


def whole_piece(
    mesh: ResultMesh, piece: int, axes: Sequence[str], name: str
) -> tuple[ResultMesh, Mask]:
    """The mirrored mesh, and its cells that hang together with a piece of the original."""
    cell = int((mesh.pieces == piece).argmax())
    for reflection in reflections(mesh, axes, name):
        firsts: Ints = np.array([block.first for block in mesh.blocks])
        cell, mesh = cell + int(firsts[firsts <= cell].max()), reflection.whole
    return mesh, mesh.pieces == mesh.pieces[cell]


def _rms(stress: Floats) -> float:
    sizes = np.linalg.norm(stress, axis=1)
    known = sizes[np.isfinite(sizes)]
    return float(np.sqrt(np.mean(known**2))) if len(known) else 0.0
