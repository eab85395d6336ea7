"""K_I from the crack's opening δ at a distance r behind the front: K* = E' δ sqrt(2π/r) / 8."""

import numpy as np

from femcrack.arrays import Floats, Ints
from femcrack.meshing.cracked import CrackedMesh
from femcrack.meshing.mesh import CRACK
from femcrack.sif.coordinates import FrontCoordinates
from femcrack.sif.modes import Modes

_FIT_RANGE = (0.03, 0.6)
"""Over the front's room. Nearer than this, the innermost cells' own error shows."""
_FLAT = 1 - 1e-6
"""Of the room. At its rim there may be a kink."""


class Matching:
    """Both methods take a displacement (functions, dim) and give K at the stations."""

    def __init__(self, cracked: CrackedMesh, front: FrontCoordinates, modulus: float) -> None:
        mesh, side = cracked.mesh, np.zeros(len(cracked.mesh.cells))
        facets = mesh.on(CRACK)
        beside = facets.any(axis=1)
        side[beside] = np.sign(front.locate(mesh.points[mesh.corners[beside]].mean(axis=1)).above)
        meshed_side = side[beside].max()
        nodes = np.unique(mesh.facet_nodes(facets & (side == meshed_side)[:, None]))
        local = front.locate(mesh.points[nodes])
        behind = (local.distance > 1e-7 * local.room) & (local.distance < _FLAT * local.room)
        behind &= ~np.isin(
            nodes, mesh.vertex_count + np.flatnonzero(mesh.edges[:, 1] < mesh.front_vertices)
        )
        behind &= nodes >= mesh.front_vertices
        self._nodes, self._local, self._twins = nodes[behind], local[behind], None
        if not cracked.one_sided:
            below = np.unique(mesh.facet_nodes(facets & (side < 0)[:, None]))
            self._twins = below[_nearest(mesh.points[below], mesh.points[self._nodes])]
        self._mesh, self._stations, self._modulus = mesh, front.stations, modulus
        self._normals = meshed_side * self._local.axes[1, : mesh.dim].T

    def extrapolated(self, displacement: Floats, modes: Modes) -> Floats:
        """Fit K* as a parabola in r, smooth along the front, and take it to r = 0."""
        local = self._local
        r = local.distance / local.room
        used = (r > _FIT_RANGE[0]) & (r < _FIT_RANGE[1])
        trial = modes.values * modes.envelope[:, None]
        basis = np.column_stack([np.interp(local.angle[used], self._stations, t) for t in trial.T])
        r = r[used, None]
        design = np.hstack([basis, basis * r, basis * r**2])
        fit = np.linalg.lstsq(design, self._apparent(displacement)[used], rcond=None)[0]
        return np.asarray(trial @ fit[: trial.shape[1]])

    def quarter_point(self, displacement: Floats) -> Floats:
        """K = E' sqrt(2π/L) (4 δ(L/4) - δ(L)) / 8 on the edges that leave the front."""
        mesh, apparent = self._mesh, self._apparent(displacement)
        inner = np.flatnonzero(self._nodes >= mesh.vertex_count)
        start, end = mesh.edges[self._nodes[inner] - mesh.vertex_count].T
        radial = (start < mesh.front_vertices) & np.isin(end, self._nodes)
        inner, outer = inner[radial], np.searchsorted(self._nodes, end[radial])
        near, far = np.sqrt(self._local.distance[inner]), np.sqrt(self._local.distance[outer])
        values = (apparent[inner] * far - apparent[outer] * near) / (far - near)
        order = np.argsort(self._local.angle[inner])
        return np.asarray(np.interp(self._stations, self._local.angle[inner][order], values[order]))

    def _apparent(self, displacement: Floats) -> Floats:
        lift = displacement[self._nodes]
        apart = 2 * lift if self._twins is None else lift - displacement[self._twins]
        opening = (apart * self._normals).sum(axis=1)
        return np.asarray(self._modulus * opening * np.sqrt(2 * np.pi / self._local.distance) / 8)


def _nearest(candidates: Floats, points: Floats) -> Ints:
    if candidates.shape[1] == 2:  # they are few, and the tree is slow to import
        return np.asarray(np.linalg.norm(points[:, None] - candidates, axis=2).argmin(axis=1))
    from scipy.spatial import KDTree

    return np.asarray(KDTree(candidates).query(points)[1])
