"""A crack's front as a curve in its plane.

A point of the plane is a complex number: the real part runs along c, the imaginary part along a.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from femcrack.arrays import Floats
from femcrack.geometry.site import Site

_STEP = 1e-4


@dataclass(frozen=True)
class CrackPlane:
    origin: Floats
    axes: Floats
    """Rows: the directions of c and of a, and the normal."""
    is_flat: ClassVar[bool] = True

    @classmethod
    def of(cls, site: Site) -> "CrackPlane":
        depth, normal = np.array(site.depth_direction, float), np.array(site.normal, float)
        return cls(np.array(site.origin, float), np.array([np.cross(normal, depth), depth, normal]))

    @property
    def normal(self) -> Floats:
        return np.asarray(self.axes[2])

    def flatten(self, points: Floats) -> Floats:
        local = (points - self.origin) @ self.axes[:2].T
        return np.asarray(local[..., 0] + 1j * local[..., 1])

    def height(self, points: Floats) -> Floats:
        return np.asarray((points - self.origin) @ self.normal)

    def direction(self, flat: Floats) -> Floats:
        return np.asarray(np.stack([np.real(flat), np.imag(flat)], axis=-1) @ self.axes[:2])

    def lift(self, flat: Floats) -> Floats:
        return np.asarray(self.origin + self.direction(flat))

    def normal_at(self, flat: Floats) -> Floats:
        return np.broadcast_to(self.normal, (*np.shape(flat), 3))

    def foreshortening(self, flat: Floats, outward: Floats) -> Floats:
        """How far a front with these normals goes in the plane, for a unit advance."""
        return np.ones(len(flat))


class FrontCurve(ABC):
    """Runs anticlockwise round the crack as its angle rises; π/2 is the deepest point."""

    @abstractmethod
    def at(self, angle: Floats) -> Floats: ...

    def shape(self, angle: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """The point, the outward normal, |dx/dangle| and the curvature."""
        before, here, after = (self.at(angle + step) for step in (-_STEP, 0, _STEP))
        velocity = (after - before) / (2 * _STEP)
        speed = abs(velocity)
        outward = -1j * velocity / speed
        curvature = -dot(after - 2 * here + before, outward) / (_STEP * speed) ** 2
        return here, outward, speed, curvature

    def nearest(self, flat: Floats, guess: Floats, steps: int = 3) -> Floats:
        """The angle of the nearest point, by Newton's method from `guess`."""
        angle = guess
        for _ in range(steps):
            point, outward, speed, curvature = self.shape(angle)
            stretch = np.maximum(1 + curvature * dot(flat - point, outward), 0.05)
            angle = angle + np.clip(dot(flat - point, 1j * outward) / (speed * stretch), -0.3, 0.3)
        return angle

    def envelope(self, angle: Floats) -> Floats:
        """For an ellipse in uniform tension, K is exactly in proportion to it (Irwin 1962)."""
        return np.asarray(np.sqrt(self.shape(angle)[2]))

    def reach(self, angle: Floats, rivals: Floats | None = None) -> Floats:
        """How far from each point of the front it stays nearer than its others, or `rivals`."""
        point, outward, _, _ = self.shape(angle)
        rivals = self.at(np.linspace(0, 2 * np.pi, 721) + 1e-3) if rivals is None else rivals
        chords = rivals - point[:, None]
        offset = np.maximum(2 * abs(dot(chords, outward[:, None])), 1e-300)
        apart = abs(chords) > 1e-4 * abs(chords).max()
        with np.errstate(over="ignore"):
            return np.asarray(np.where(apart, abs(chords) ** 2 / offset, np.inf).min(axis=1))


@dataclass(frozen=True)
class EllipticalFront(FrontCurve):
    depth: float
    half_length: float
    bend: float = 0.0
    """The curvature of the surface round which the ellipse is wrapped."""

    def at(self, angle: Floats) -> Floats:
        along, down = self.half_length * np.cos(angle), self.depth * np.sin(angle)
        if not self.bend:
            return np.asarray(along + 1j * down)
        turn = 1j * self.bend * along
        return np.asarray(1j * (down * np.exp(turn) - np.expm1(turn) / self.bend))

    def shape(self, angle: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        if self.bend:
            return super().shape(angle)
        a, c, cos, sin = self.depth, self.half_length, np.cos(angle), np.sin(angle)
        speed = np.sqrt((a * cos) ** 2 + (c * sin) ** 2)
        outward = a * cos / speed + 1j * (c * sin / speed)
        return c * cos + 1j * (a * sin), outward, speed, a * c / (speed * speed * speed)

    def normalised(self, flat: Floats) -> Floats:
        """The map of the plane that takes the point at each angle to exp(i angle)."""
        along = np.angle(1 + 1j * self.bend * flat) / self.bend if self.bend else flat.real
        down = depth_below_surface(flat, self.bend)
        return np.asarray(along / self.half_length + 1j * down / self.depth)

    def length_rate(self, angle: float) -> tuple[float, float]:
        """dc for a unit normal advance of the deepest point, and of the point at `angle`.

        That point advances by (a cos²φ dc + c sin²φ da) / |dx/dφ|, which is solved for dc.
        """
        cos, sin = math.cos(angle), math.sin(angle)
        speed, lever = math.hypot(self.depth * cos, self.half_length * sin), self.depth * cos**2
        return (-self.half_length * sin**2 / lever, speed / lever)


class RingFront(EllipticalFront):
    """An ellipse that is meshed all the way round, so that its angles wrap."""

    def nearest(self, flat: Floats, guess: Floats, steps: int = 3) -> Floats:
        return super().nearest(flat, guess, steps) % (2 * np.pi)


@dataclass(frozen=True)
class StraightFront(FrontCurve):
    """Crosses the thickness as the angle goes from 0 to π."""

    depth: float
    thickness: float

    def at(self, angle: Floats) -> Floats:
        return np.asarray(self.thickness * (0.5 - angle / np.pi) + 1j * self.depth)

    def reach(self, angle: Floats, rivals: Floats | None = None) -> Floats:
        return np.full(len(angle), np.inf)


def dot(first: Floats, second: Floats) -> Floats:
    """The scalar product of plane vectors."""
    return np.asarray(first.real * second.real + first.imag * second.imag)


def depth_below_surface(flat: Floats, curvature: float) -> Floats:
    """Measured along the normal of a surface with this curvature at the origin."""
    if not curvature:
        return np.asarray(flat.imag)
    return np.asarray((1 - abs(1 + 1j * curvature * flat)) / curvature)
