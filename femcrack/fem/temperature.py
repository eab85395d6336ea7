"""Temperature fields that load a body: the rise from the stress-free state, in kelvin."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.polynomial import legendre

from femcrack.arrays import Floats, Ints, Mask
from femcrack.errors import InputError
from femcrack.fem.space import Points
from femcrack.geometry.body import Idealisation
from femcrack.meshing.mesh import Mesh
from femcrack.model.loads import Temperature
from femcrack.units import MM

_KINK_RULE, _BAND_RULE = {2: 24, 3: 9}, {2: 96, 3: 32}
"""Points in each direction: for a cell with a kink, and for one far wider than a band in it."""
_TRIAL_DEGREE, _BAND_TAIL = 12, 0.1
"""A band's series does not die away: its last terms are above this share of its largest."""


class TemperatureField(Protocol):
    def nodal(self, mesh: Mesh) -> Floats: ...

    def value(self, points: Points) -> Floats: ...

    def gradient(self, points: Points) -> Floats: ...

    def rough_cells(self, mesh: Mesh) -> Mask:
        """The cells in which the field has a kink, and so needs more integration points."""

    def rule(self, mesh: Mesh) -> Ints:
        """For each cell, the points in each direction that `integrand` needs. Zero if smooth."""

    def integrand(self, points: Points) -> Floats:
        """As `value`, to integrate over whole cells."""


@dataclass(frozen=True)
class NodalTemperature:
    """Given at the nodes of the mesh that it loads."""

    rise: Floats

    def nodal(self, mesh: Mesh) -> Floats:
        return self.rise

    def value(self, points: Points) -> Floats:
        return points.value(self.rise[:, None])[..., 0]

    def gradient(self, points: Points) -> Floats:
        return points.gradient(self.rise[:, None])[..., 0]

    def rough_cells(self, mesh: Mesh) -> Mask:
        return np.zeros(len(mesh.cells), bool)

    def rule(self, mesh: Mesh) -> Ints:
        return np.zeros(len(mesh.cells), int)

    def integrand(self, points: Points) -> Floats:
        return self.value(points)


@dataclass(frozen=True)
class TemperatureProfile:
    load: Temperature
    directions: Floats
    """(1 or 2, dim): that of the coordinate, or two across the axis from which r is measured."""
    origin: Floats

    @classmethod
    def of(cls, load: Temperature, idealisation: Idealisation) -> "TemperatureProfile":
        dim = 3 if idealisation == "3d" else 2
        if load.along != "r":
            directions = np.eye(dim)[["xyz".index(load.along)]]
        elif dim == 3:
            directions = np.linalg.svd([load.axis or (0, 1, 0)])[2][1:]
        else:
            directions = np.eye(2)[: 1 if idealisation == "axisymmetric" else 2]
        return cls(load, directions, np.array(load.through or np.zeros(dim), float))

    def check_covers(self, mesh: Mesh, key: str) -> None:
        position, at = self._position(mesh.points), self.load.at
        slack = 1e-3 * (at[-1] - at[0])
        if position.min() < at[0] - slack or position.max() > at[-1] + slack:
            raise InputError(
                f"{key}.at runs from {at[0] / MM:g} to {at[-1] / MM:g} mm, but the body runs from "
                f"{position.min() / MM:.6g} to {position.max() / MM:.6g} mm along "
                f"{self.load.along}. Extend the profile to cover it"
            )

    def nodal(self, mesh: Mesh) -> Floats:
        return self._rise(mesh.points)

    def value(self, points: Points) -> Floats:
        return self._rise(points.x)

    def gradient(self, points: Points) -> Floats:
        position, at = self._position(points.x), self.load.at
        slope = (np.diff(self.load.values) / np.diff(at))[np.searchsorted(at[1:-1], position)]
        heading = self.directions[0]
        if len(self.directions) == 2:
            heading = self._coordinates(points.x) @ self.directions / position[..., None]
        return np.asarray(slope[..., None] * heading)

    def rough_cells(self, mesh: Mesh) -> Mask:
        return self._has_kink(self._spanned(mesh.points[mesh.cells]))

    def rule(self, mesh: Mesh) -> Ints:
        rule, rough = np.zeros(len(mesh.cells), int), self.rough_cells(mesh)
        terms = abs(self._series(self._spanned(mesh.points[mesh.cells[rough]]), _TRIAL_DEGREE))
        has_band = terms[-3:].max(axis=0) > _BAND_TAIL * terms.max(axis=0)
        rule[rough] = np.where(has_band, _BAND_RULE[mesh.dim], _KINK_RULE[mesh.dim])
        return rule

    def integrand(self, points: Points) -> Floats:
        """Across a kink, the polynomial that has the profile's moments over the cell's span.

        The points of a large cell may all miss a narrow band, but none can miss that.
        """
        mesh, rise = points.space.mesh, self._rise(points.x)
        at_nodes = self._spanned(mesh.points[mesh.cells[points.cells]])
        if (rough := self._has_kink(at_nodes)).any():
            position = self._position(points.x[rough])
            spanned = np.hstack([at_nodes[rough], position])
            within = (position - spanned.min(axis=1)[:, None]) / np.ptp(spanned, axis=1)[:, None]
            # The highest that these points integrate, times a shape function's gradient.
            degree = 2 * round(position.shape[1] ** (1 / mesh.dim)) - 5
            series = self._series(spanned, degree)
            rise[rough] = legendre.legval(2 * within - 1, series[..., None], tensor=False)
        return rise

    def _series(self, spanned: Floats, degree: int) -> Floats:
        """Legendre's, (degree + 1, cells), over each row of positions. The profile is of ramps."""
        low, span = spanned.min(axis=1)[:, None], np.ptp(spanned, axis=1)[:, None]
        at, values = np.array(self.load.at), np.subtract(self.load.values, self.load.stress_free)
        slopes = np.diff(values) / np.diff(at)
        bends = np.diff(slopes, prepend=0, append=0) * span / 2
        kinks = 2 * (at - low) / span - 1
        before = bends * (kinks <= -1)
        series = np.zeros((degree + 1, len(low)))
        series[:2] = values[0] - (before * kinks).sum(axis=1), before.sum(axis=1)
        cell, kink = np.nonzero(abs(kinks) < 1)
        # A ramp's moment against a function is that function integrated twice, back from the end.
        twice = legendre.legint(np.diag(np.arange(degree + 1) + 0.5), 2, lbnd=1)
        np.add.at(series.T, cell, (bends[cell, kink] * legendre.legval(kinks[cell, kink], twice)).T)
        return series

    def _spanned(self, nodes: Floats) -> Floats:
        """The positions of each cell's nodes; along r, also of its nearest point to the axis."""
        if len(self.directions) == 1:
            return self._position(nodes)
        across = self._coordinates(nodes) @ np.array([1, 1j])
        corners = across[:, : nodes.shape[2] + 1]
        start, end = (corners[:, each] for each in np.triu_indices(corners.shape[1], 1))
        share = -(start * (end - start).conj()).real / np.maximum(abs(end - start) ** 2, 1e-300)
        nearest = abs(start + np.clip(share, 0, 1) * (end - start)).min(axis=1)
        bearings = np.sort(np.angle(corners))
        is_pierced = np.diff(bearings, append=bearings[:, :1] + 2 * np.pi).max(axis=1) < np.pi
        return np.column_stack([abs(across), nearest * ~is_pierced])

    def _has_kink(self, positions: Floats) -> Mask:
        return np.asarray(np.ptp(np.searchsorted(self.load.at[1:-1], positions), axis=1) > 0)

    def _coordinates(self, x: Floats) -> Floats:
        return np.asarray((x - self.origin) @ self.directions.T)

    def _position(self, x: Floats) -> Floats:
        across = self._coordinates(x)
        return across[..., 0] if len(self.directions) == 1 else np.linalg.norm(across, axis=-1)

    def _rise(self, x: Floats) -> Floats:
        values = np.subtract(self.load.values, self.load.stress_free)
        return np.asarray(np.interp(self._position(x), self.load.at, values))
