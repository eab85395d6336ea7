"""Supports, mirrors, and the rigid motions that they leave free."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from femcrack.arrays import Floats, Ints, Mask
from femcrack.errors import InputError
from femcrack.fem.anchors import anchors
from femcrack.fem.elements import supports
from femcrack.fem.loads import Setting
from femcrack.fem.rigid import RigidMotions, amounts_for, unresisted, work_of
from femcrack.fem.space import Space
from femcrack.fem.supports import sliding_projectors, supported_faces
from femcrack.meshing.mesh import HELD_CUT, mirror_group

_IMBALANCE = 1e-2
"""Balance is judged on the true shape. This only guards against a mesh that is held otherwise."""


@dataclass(frozen=True)
class Restraint:
    held: Ints
    """The functions with a fixed direction, in rising order."""
    sliding: Floats
    """For each of them, the projector on the directions left free."""
    free_motions: Floats
    """(nodes, dim, motions)."""
    vertex_count: int
    anchors: Ints

    def apply(self, matrix: sparse.bsr_array) -> None:
        """Make the matrix positive definite, in place."""
        dim = self.sliding.shape[1]
        rows = np.repeat(np.arange(len(matrix.indptr) - 1), np.diff(matrix.indptr))
        diagonal = np.flatnonzero(rows == matrix.indices)
        scale = np.einsum("nii->n", matrix.data[diagonal]) / dim
        place = np.full(len(diagonal), -1)
        place[self.held] = np.arange(len(self.held))
        left, right = (np.flatnonzero((place >= 0)[index]) for index in (rows, matrix.indices))
        matrix.data[left] = self.sliding[place[rows[left]]] @ matrix.data[left]
        matrix.data[right] = matrix.data[right] @ self.sliding[place[matrix.indices[right]]]
        matrix.data[diagonal[self.held]] += scale[self.held, None, None] * (
            np.eye(dim) - self.sliding
        )
        # One spring for each free motion: statically determinate, so a balanced load strains none.
        count = self.free_motions.shape[2]
        if count:
            candidates = (
                self.free_motions[: self.vertex_count] * scale[: self.vertex_count, None, None]
            )
            pivots = linalg.qr(candidates.reshape(-1, count).T, mode="r", pivoting=True)[1]
            vertex, axis = np.divmod(pivots[:count], dim)
            spring = np.eye(dim)[axis]
            slides = place[vertex] >= 0
            spring[slides] = self.sliding[place[vertex[slides]], axis[slides]]
            blocks = scale[vertex, None, None] * spring[:, :, None] * spring[:, None, :]
            np.add.at(matrix.data, diagonal[vertex], blocks)

    def balanced(self, vector: Floats, key: str) -> Floats:
        """The load on the free directions, less the small resultant that it may have."""
        vector = vector.copy()
        vector[self.held] = np.einsum("nij,nj->ni", self.sliding, vector[self.held])
        motions = self.free_motions
        nodal = vector[: len(motions)]
        size = np.linalg.norm(nodal, axis=1)
        if not motions.size or not size.any():
            return vector
        resultant = work_of(motions, nodal)
        if np.any(abs(resultant) > _IMBALANCE * (size @ np.linalg.norm(motions, axis=1))):
            raise InputError(
                f"{key} is not in balance, and the body is not held against it: it would move or "
                "turn as a whole. Add [[supports]], or load the opposite face too"
            )
        nodal -= size[:, None] * (motions @ amounts_for(resultant, motions, size))
        return vector

    def centred(self, displacement: Floats) -> Floats:
        """Without the rigid motion that the springs chose. It is (functions, dim, loads)."""
        nodes, _, count = self.free_motions.shape
        if count:
            flat = displacement[self.anchors].reshape(-1, displacement.shape[2])
            motions = self.free_motions[self.anchors].reshape(-1, count)
            amounts = np.linalg.lstsq(motions, flat, rcond=None)[0]
            displacement[:nodes] -= self.free_motions @ amounts
        return displacement


def rigid_motions(space: Space) -> Floats:
    """(nodes, dim, motions), about the middle of the mesh."""
    points = space.mesh.points
    centre, length = (points.min(axis=0) + points.max(axis=0)) / 2, np.ptp(points, axis=0).max()
    return RigidMotions(centre, length, space.axisymmetric).at(points)


def restraint_of(setting: Setting) -> Restraint:
    space = setting.space
    mesh, dim = space.mesh, space.mesh.dim
    fixed = np.zeros((space.size, dim, dim))
    motions = rigid_motions(space)
    for _, functions, projectors in fixings(setting):
        fixed[functions] += projectors
        nodal = functions < len(mesh.points)
        if motions.size:
            motions = motions @ unresisted(motions[functions[nodal]], projectors[nodal])
    if space.cubic_cells is not None:
        fixed[-1] = np.eye(dim)
    held = np.flatnonzero(fixed.any(axis=(1, 2)))
    sliding = sliding_projectors(fixed[held])
    return Restraint(held, sliding, motions, mesh.vertex_count, anchors(mesh))


def fixings(setting: Setting) -> Iterator[tuple[str, Ints, Floats]]:
    """For each held CAD face: its name, its functions, and the projector on what each has fixed."""
    space = setting.space
    mesh, dim = space.mesh, space.mesh.dim
    for face in supported_faces(setting.model):
        for label in np.unique(mesh.labels[mesh.on(face.name)]):
            functions, x, normals = _on_facets(space, mesh.labels == label)
            vertices = x[functions < mesh.vertex_count]
            yield face.name, functions, face.projectors(x, normals, vertices)
    others = {mirror_group(m.axis): np.diag(np.eye(3)[m.axis, :dim]) for m in setting.mirrors}
    if HELD_CUT in mesh.groups:
        others[HELD_CUT] = np.eye(dim)
    for name, across in others.items():
        for label in np.unique(mesh.labels[mesh.on(name)]):
            functions = _on_facets(space, mesh.labels == label)[0]
            yield name, functions, np.broadcast_to(across, (len(functions), dim, dim))


def _on_facets(space: Space, facets: Mask) -> tuple[Ints, Floats, Floats]:
    """Their functions, with the place and the mean normal of each."""
    dim = space.mesh.dim
    x, total = np.zeros((2, space.size, dim))
    owners = supports(dim, space.order)
    for side in range(dim + 1):
        cells, local = np.flatnonzero(facets[:, side]), space.facet_functions(side)
        if not len(cells):
            continue
        # A hair inside the facet, since the map is singular on the crack's front.
        places = np.array([[1e-4 + (v in owners[i]) for v in range(dim + 1)] for i in local])
        places[:, side] = 0
        places /= places.sum(axis=1, keepdims=True)
        points = space.on_side(cells, side, places, np.ones(len(local)))
        assert points.normal is not None
        np.add.at(total, space.functions[cells][:, local], points.normal)
        x[space.functions[cells][:, local]] = points.x
    x[: len(space.mesh.points)] = space.mesh.points
    functions = np.flatnonzero(total.any(axis=1))
    normals = total[functions] / np.linalg.norm(total[functions], axis=1, keepdims=True)
    return functions, x[functions], normals
