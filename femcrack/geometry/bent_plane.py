"""The surface of a crack that has turned: a smooth height over the plane in which it began."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from scipy import sparse
from scipy.interpolate import BSpline, NdBSpline
from scipy.sparse.linalg import spsolve

from femcrack.arrays import Floats
from femcrack.geometry.cad import Cad, Entity
from femcrack.geometry.front import CrackPlane, dot

_SMOOTHING = 0.55
"""The length over which a fit is smoothed, over the spacing of its breaks there. With less, the
breaks show as ripples along a front that runs across them."""


@dataclass(frozen=True)
class BentPlane(CrackPlane):
    """A point of it is still known by its place in the plane. The height is a bicubic B-spline."""

    breaks: tuple[Floats, Floats]
    """Along c, and along a. Past the first and the last the height stays as it is there."""
    heights: Floats
    is_flat: ClassVar[bool] = False

    @classmethod
    def through(
        cls, plane: CrackPlane, breaks: tuple[Floats, Floats], points: Floats, areas: Floats
    ) -> Self:
        """A thin plate, drawn to points that each stand for so much of the surface."""
        base = CrackPlane(plane.origin, plane.axes)
        flat, knots = base.flatten(points), [*map(_knots, breaks)]
        places = _clamped(flat, breaks)
        spacings = [
            np.diff(own)[np.searchsorted(own[1:-1], at)]
            for own, at in zip(breaks, places.T, strict=True)
        ]
        weights = areas / (_SMOOTHING * np.min(spacings, axis=0)) ** 4
        design = sparse.csr_array(NdBSpline.design_matrix(places, tuple(knots), 3))
        design.resize(len(places), (len(breaks[0]) + 2) * (len(breaks[1]) + 2))
        c, a = map(_grams, breaks)
        bending = sparse.kron(c[2], a[0]) + 2 * sparse.kron(c[1], a[1]) + sparse.kron(c[0], a[2])
        weighted = design.T @ sparse.diags_array(weights)
        heights = spsolve((weighted @ design + bending).tocsc(), weighted @ base.height(points))
        return cls(plane.origin, plane.axes, breaks, heights.reshape(len(breaks[0]) + 2, -1))

    def rise(self, flat: Floats) -> Floats:
        return np.asarray(self._spline(_clamped(flat, self.breaks)))

    def slope(self, flat: Floats) -> Floats:
        places = _clamped(flat, self.breaks)
        return np.asarray(self._spline(places, nu=(1, 0)) + 1j * self._spline(places, nu=(0, 1)))

    def height(self, points: Floats) -> Floats:
        return super().height(points) - self.rise(self.flatten(points))

    def lift(self, flat: Floats) -> Floats:
        return np.asarray(super().lift(flat) + self.rise(flat)[..., None] * self.normal)

    def normal_at(self, flat: Floats) -> Floats:
        slope = self.slope(flat)
        return np.asarray(
            (self.normal - self.direction(slope)) / np.hypot(1, abs(slope))[..., None]
        )

    def foreshortening(self, flat: Floats, outward: Floats) -> Floats:
        slope = self.slope(flat)
        return np.asarray(np.sqrt(1 - dot(slope, outward) ** 2 / (1 + abs(slope) ** 2)))

    def face(self, cad: Cad, wires: list[int] | None = None) -> Entity:
        """All of it; or what lies within wires that are drawn at (c, a, 0)."""
        c, a = (np.convolve(_knots(each)[1:-1], np.ones(3) / 3, "valid") for each in self.breaks)
        net = super().lift(c[:, None] + 1j * a) + self.heights[..., None] * self.normal
        points = [cad.point(*point) for point in net.swapaxes(0, 1).reshape(-1, 3)]
        knots = [(each * cad.scale).tolist() for each in self.breaks]
        counts = [[4, *[1] * (len(each) - 2), 4] for each in knots]
        tag = cad.occ.addBSplineSurface(points, len(c), -1, 3, 3, [], *knots, *counts, wires or [])
        cad.occ.remove([(0, each) for each in points])
        return (2, tag)

    @cached_property
    def _spline(self) -> Any:
        return NdBSpline(tuple(map(_knots, self.breaks)), self.heights, 3)

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_spline"}


def _knots(breaks: Floats) -> Floats:
    return np.pad(breaks, 3, mode="edge")


def _clamped(flat: Floats, breaks: tuple[Floats, Floats]) -> Floats:
    pairs = zip((np.real(flat), np.imag(flat)), breaks, strict=True)
    return np.stack([np.clip(at, own[0], own[-1]) for at, own in pairs], axis=-1)


def _grams(breaks: Floats) -> list[Any]:
    """The integrals of the products of the splines, of their slopes, and of their curvatures."""
    nodes, weights = np.polynomial.legendre.leggauss(4)
    half = np.diff(breaks)[:, None] / 2
    places, weights = (breaks[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()
    splines = BSpline(_knots(breaks), np.eye(len(breaks) + 2), 3)
    values = [splines(places, order) for order in range(3)]
    return [sparse.csr_array(each.T @ (weights[:, None] * each)) for each in values]
