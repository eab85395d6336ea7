"""A cycle of uncracked stress as a few tractions on the crack's faces.

Opening a crack frees its faces of the uncracked stress (Bueckner's principle). On so small a
surface a whole cycle needs only a few shapes, so K at every instant costs only a few solves.
"""

from collections.abc import Callable

import numpy as np
from scipy.spatial import KDTree

from femcrack.arrays import Floats
from femcrack.fem.loading import Loading, Traction
from femcrack.fem.space import Space
from femcrack.fem.stress import as_tensor
from femcrack.meshing.cracked import CrackedMesh
from femcrack.meshing.mesh import CRACK
from femcrack.stress.extremes import scale_of

_MOST_SHAPES = 12
_NOISE = 1e-5
"""Of `held`."""


class FaceLoading:
    """At an instant, the traction is `weights[instant]` on `loadings`, each of unit r.m.s."""

    def __init__(
        self,
        key: str,
        stress_at: Callable[[Floats], Floats],
        weights: Floats,
        space: Space,
        cracked: CrackedMesh,
        tolerance: float,
        held: float,
    ) -> None:
        """`stress_at` gives (shapes, points, 6), and `weights` is (instants, shapes).

        `tolerance` is that of K. `held` is the stress that sets the noise: for heat, E α ΔT.
        """
        self._key, self._stress_at, self._cracked = key, stress_at, cracked
        self._seen: dict[bytes, Floats] = {}
        mesh = space.mesh
        batches = list(space.on_facets(mesh.on(CRACK), 5))
        points = np.vstack([each.x.reshape(-1, mesh.dim) for each in batches])
        normals = np.concatenate([each.normal for each in batches], None).reshape(points.shape)
        # K weighs a traction by the inverse root of its distance from the front.
        distance = KDTree(mesh.points[: mesh.front_vertices]).query(points)[0]
        share = np.concatenate([each.weight.ravel() for each in batches]) / np.sqrt(distance)
        weighted = self._tractions(points, normals) * np.sqrt(share / share.sum())[:, None]
        _, triangle = np.linalg.qr(weighted.reshape(len(weighted), -1).T)
        instants, sizes, _ = np.linalg.svd(weights @ triangle.T, full_matrices=False)
        amounts = instants * sizes
        left = np.sqrt(np.cumsum(amounts[:, ::-1] ** 2, axis=1))[:, ::-1]
        opening = (weighted * normals).sum(axis=2) @ np.sqrt(share / share.sum())
        mean = weights @ opening
        mixes = instants.T @ weights / np.maximum(sizes[:, None], 1e-30)
        # A thin skin is small in the mean but not in the r.m.s., so both are watched.
        lost = abs(mean[:, None] - np.cumsum(amounts * (mixes @ opening), axis=1))
        scale = max(scale_of(mean.max(), mean.min()).min(), 0.01 * left[:, 0].max())
        allowed = max(tolerance * max(scale, 0.1 * left[:, 0].max()) / 2, _NOISE * held)
        short = lost.max(axis=0) > max(tolerance * scale / 8, _NOISE * held / 10)
        short[:-1] |= left.max(axis=0)[1:] > allowed
        count = min(1 + int(np.argmin(np.append(short[:-1], False))), _MOST_SHAPES)
        self.weights = amounts[:, :count]
        self.left_out = np.linalg.norm(amounts[:, count:], axis=1)
        """At each instant: the r.m.s. of the traction that the shapes miss."""
        self.lost_mean = lost[:, count - 1]
        """Likewise its mean, normal to the crack."""
        self._mixes = mixes[:count]
        self.loadings = [Loading(key, (self._traction(shape),)) for shape in range(count)]

    def _traction(self, shape: int) -> Traction:
        def value(x: Floats, normal: Floats) -> Floats:
            if (key := x.tobytes() + normal.tobytes()) not in self._seen:
                flat = (each.reshape(-1, x.shape[-1]) for each in np.broadcast_arrays(x, normal))
                self._seen[key] = np.tensordot(self._mixes, self._tractions(*flat), 1)
            return np.asarray(-self._seen[key][shape].reshape(x.shape))

        return Traction((CRACK,), value)

    def _tractions(self, points: Floats, normals: Floats) -> Floats:
        """σ · n: (shapes, points, dim)."""
        dim = points.shape[1]
        tensors = as_tensor(self._stress_at(points))[..., :dim, :dim]
        traction = np.einsum("spij,pj->spi", tensors, normals)
        if self._cracked.one_sided:
            traction = (traction * normals).sum(axis=2, keepdims=True) * normals
        return np.asarray(traction)
