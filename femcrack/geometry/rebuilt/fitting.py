"""Surfaces through points. Each gives a signed distance, which is exact near it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self, TypeAlias

import numpy as np
from numpy.polynomial import polynomial

from femcrack.arrays import Floats
from femcrack.geometry.surface_fit import (
    axis_of_revolution,
    centre_of_circle,
    frame_about,
    least_direction,
)

_MOST_FITTED = 120
"""Points, of which the rest only check the fit."""
_SPARE_POINTS = 3
"""Beyond its unknowns, or any points would fit."""
_MOST_STALLS = 4
_PAST_EDGES = 1.1


@dataclass(frozen=True, eq=False)
class FittedPlane:
    origin: Floats
    axis: Floats

    @classmethod
    def through(cls, points: Floats) -> Self:
        origin = points.mean(axis=0)
        return cls(origin, least_direction(points - origin))

    def distance(self, points: Floats) -> Floats:
        return np.asarray((points - self.origin) @ self.axis)


@dataclass(frozen=True, eq=False)
class Revolved:
    kind: str
    origin: Floats
    axis: Floats
    radius: float
    """At the origin's height; of a torus, that of its tube's middle."""
    other: float = 0.0
    """A cone's half angle, or the radius of a torus's tube."""

    def distance(self, points: Floats) -> Floats:
        radii, heights = _cylindrical(points, self.origin, self.axis)
        if self.kind == "sphere":
            return np.asarray(np.hypot(radii, heights) - self.radius)
        if self.kind == "torus":
            return np.asarray(np.hypot(radii - self.radius, heights) - self.other)
        return np.asarray((radii - self.radius) * np.cos(self.other) - heights * np.sin(self.other))

    def rates(self, points: Floats) -> Floats:
        """Of the distance, with each of the eight numbers that `changed` takes."""
        offsets = points - self.origin
        radii, heights = _cylindrical(points, self.origin, self.axis)
        angles = {
            "sphere": np.arctan2(heights, radii),
            "torus": np.arctan2(heights, radii - self.radius),
        }.get(self.kind, np.full(len(points), -self.other))
        outward, along = np.cos(angles), np.sin(angles)
        spokes = (offsets - np.outer(heights, self.axis)) / np.maximum(radii, 1e-12)[:, None]
        slopes = outward[:, None] * spokes + np.outer(along, self.axis)
        turns = (along * radii - outward * heights)[:, None] * spokes
        by_radius = np.ones(len(points)) if self.kind == "sphere" else outward
        by_angle = heights * outward - (radii - self.radius) * along
        by_other = {"torus": np.ones(len(points)), "cone": by_angle}.get(self.kind, 0 * radii)
        return np.column_stack([-slopes, turns, -by_radius, -by_other])

    def changed(self, by: Floats) -> "Revolved":
        """The origin, the axis, the radius and the other size."""
        axis = self.axis + by[3:6]
        axis /= np.linalg.norm(axis)
        return Revolved(
            self.kind, self.origin + by[:3], axis, self.radius + by[6], self.other + by[7]
        )


@dataclass(frozen=True, eq=False)
class HeightField:
    """A polynomial over a rectangle, in which each coordinate runs from -1 to 1."""

    origin: Floats
    frame: Floats
    half_sides: Floats
    coefficients: Floats

    @classmethod
    def through(cls, points: Floats, weights: Floats, up: Floats, degree: int) -> Self:
        flat = (points - points.mean(axis=0)) @ frame_about(up)[:2].T
        first = np.linalg.svd(flat, full_matrices=False)[2][0] @ frame_about(up)[:2]
        frame = np.array([first, np.cross(up, first), up])
        local = points @ frame.T
        middle = (local.min(axis=0) + local.max(axis=0)) / 2
        half_sides = _PAST_EDGES * np.ptp(local[:, :2], axis=0) / 2
        local = local - middle
        is_used = np.add.outer(*[np.arange(degree + 1)] * 2) <= degree
        u, v = (local[:, :2] / half_sides).T
        terms = polynomial.polyvander2d(u, v, [degree] * 2)
        system = weights[:, None] * terms[:, is_used.ravel()]
        coefficients = np.zeros(is_used.shape)
        coefficients[is_used] = np.linalg.lstsq(system, weights * local[:, 2], rcond=1e-6)[0]
        return cls(middle @ frame, frame, half_sides, coefficients)

    def distance(self, points: Floats) -> Floats:
        local = (points - self.origin) @ self.frame.T
        u, v = (local[:, :2] / self.half_sides).T
        return np.asarray(local[:, 2] - polynomial.polyval2d(u, v, self.coefficients))

    def bezier_net(self) -> Floats:
        from scipy.interpolate import BPoly

        count = len(self.coefficients)
        places = np.linspace(-1, 1, count)
        u, v = np.meshgrid(places, places, indexing="ij")
        heights = polynomial.polyval2d(u, v, self.coefficients)
        local = np.stack([u * self.half_sides[0], v * self.half_sides[1], heights], axis=2)
        to_net = np.linalg.inv(BPoly(np.eye(count)[:, None], [-1, 1])(places))
        return np.asarray(
            self.origin + np.einsum("ia,jb,abk->ijk", to_net, to_net, local) @ self.frame
        )


FittedSurface: TypeAlias = FittedPlane | Revolved | HeightField


def gradient(surface: FittedSurface, points: Floats) -> Floats:
    steps = 1e-4 * np.eye(3)
    slopes = [surface.distance(points + step) - surface.distance(points - step) for step in steps]
    return np.asarray(np.transpose(slopes) / 2e-4)


def moved_onto(surfaces: Sequence[FittedSurface], points: Floats) -> Floats:
    """To where they meet. Between faces that are all but tangent, a point does not slide."""
    for _ in range(2):
        slopes = np.stack([gradient(each, points) for each in surfaces], axis=1)
        gaps = np.column_stack([each.distance(points) for each in surfaces])
        points = points - (np.linalg.pinv(slopes, rtol=0.15) @ gaps[..., None])[..., 0]
    return points


def exact_surface(
    points: Floats, centres: Floats, normals: Floats, tolerance: float
) -> FittedPlane | Revolved | None:
    """The simplest that holds all of `points`. The `normals`, at `centres`, may be rough."""
    some = np.random.default_rng(0).permutation(len(points))[:_MOST_FITTED]
    plane = FittedPlane.through(points)
    if abs(plane.distance(points)).max() < tolerance:
        return plane
    for guess, unknowns in _guesses(points[some], centres, normals):
        if len(points) >= unknowns + _SPARE_POINTS:
            found = refitted(guess, points[some])
            if _is_proper(found) and abs(found.distance(points)).max() < tolerance:
                return found
    return None


def refitted(surface: Revolved, points: Floats) -> Revolved:
    """By Gauss and Newton. Most guesses fit nothing, and must be given up quickly."""
    best, least, stalls = surface, np.inf, 0
    while stalls < _MOST_STALLS:
        misses = surface.distance(points)
        size = float(np.linalg.norm(misses))
        if not np.isfinite(size):
            break
        stalls += size >= 0.7 * least
        best, least = (surface, size) if size < least else (best, least)
        rates = surface.rates(points)
        scales = np.linalg.norm(rates, axis=0) + 1e-6 * np.linalg.norm(rates)
        surface = surface.changed(np.linalg.lstsq(rates / scales, -misses, rcond=1e-8)[0] / scales)
    return best


def _guesses(points: Floats, centres: Floats, normals: Floats) -> Iterator[tuple[Revolved, int]]:
    """Each with its number of unknowns."""
    if len(normals) < 3:
        return
    axis, middle = least_direction(normals), points.mean(axis=0)
    if abs(normals @ axis).mean() < 0.1:
        across = frame_about(axis)[:2]
        origin = centre_of_circle(points @ across.T) @ across + axis * (middle @ axis)
        yield Revolved("cylinder", origin, axis, _cylindrical(points, origin, axis)[0].mean()), 5
    centre = centre_of_circle(points)
    radii = np.linalg.norm(points - centre, axis=1)
    if np.ptp(radii) < 0.01 * radii.mean():
        # Its poles are kept out of the face, where that can be.
        up = frame_about(least_direction(normals.sum(axis=0, keepdims=True)))[0]
        yield Revolved("sphere", centre, up, radii.mean()), 4 + _SPARE_POINTS
    origin, axis = axis_of_revolution(centres, normals)
    profile = np.column_stack(_cylindrical(points, origin, axis))
    (radius, height), run = profile.mean(axis=0), least_direction(profile - profile.mean(axis=0))
    slope = np.arctan2(-run[1] * np.sign(run[0]), abs(run[0]))
    yield Revolved("cone", origin + height * axis, axis, radius, slope), 6
    tube = centre_of_circle(profile)
    width = np.linalg.norm(profile - tube, axis=1).mean()
    yield Revolved("torus", origin + tube[1] * axis, axis, tube[0], width), 7


def _is_proper(found: Revolved) -> bool:
    if found.kind == "torus":
        return 0 < found.other < found.radius
    return found.radius > 0 and abs(found.other) < np.radians(89.5)


def _cylindrical(points: Floats, origin: Floats, axis: Floats) -> tuple[Floats, Floats]:
    offsets = points - origin
    heights = offsets @ axis
    return np.linalg.norm(offsets - np.outer(heights, axis), axis=1), heights
