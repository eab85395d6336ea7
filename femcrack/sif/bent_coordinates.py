"""Coordinates that follow the front of a crack that has turned. Its axes bend and twist."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from femcrack.arrays import Floats
from femcrack.sif.coordinates import LineCoordinates, Local

_PAST_ENDS, _FRAMES = 0.2, 4000


class _Frames(NamedTuple):
    """The last axis runs over angles."""

    position: Floats
    axes: Floats
    speed: Floats
    rates: Floats
    """For a unit of length: the curvature within the surface, that out of it, and the twist."""


@dataclass(frozen=True)
class BentCoordinates(LineCoordinates):
    @cached_property
    def lengths(self) -> Floats:
        lengths = self._at(self.stations).speed * (self.stations[1] - self.stations[0])
        lengths[[0, -1]] /= 2
        return np.asarray(lengths)

    def locate(self, x: Floats) -> Local:
        line, (angle, frames, offsets) = self.line, self._nearest(x)
        # The mesh's front is piecewise quadratic. The fields must be singular on it, not beside it.
        known, *gaps = self._mesh_gaps
        ahead_gap, across_gap = (np.interp(angle, known, each) for each in gaps)
        ahead, across = offsets[0] - ahead_gap, offsets[1] - across_gap
        stretch = np.maximum(1 + frames.rates[0] * ahead + frames.rates[1] * across, 0.05)
        turn, (curvature, normal_curvature, twist) = (
            1 / (frames.speed * stretch),
            frames.rates / stretch,
        )
        within = line.closed | ((angle > line.angles[0]) & (angle < line.angles[-1]))
        slope = self.tabled(np.gradient(line.room, line.angles), angle) * turn * within
        distance = np.sqrt(ahead**2 + across**2 + offsets[2] ** 2)
        above = line.plane.height(x) * (line.plane.normal @ frames.axes[1]) - across_gap
        room, bending = self.tabled(line.room, angle), np.array([normal_curvature, twist, above])
        return Local(
            ahead, across, distance, frames.axes, curvature, angle, turn, room, slope, bending
        )

    def _nearest(self, x: Floats) -> tuple[Floats, _Frames, Floats]:
        """The angle, the frame there, and each point's place in it."""
        angles = self._frames[0]
        angle = angles[::8][self._tree.query(x)[1]]
        for last in (False, False, True):
            frames = self._at(angle)
            offsets = np.einsum("ijp,jp->ip", frames.axes, x.T - frames.position)
            stretch = np.maximum(1 + (frames.rates[:2] * offsets[:2]).sum(axis=0), 0.3)
            change = np.clip(
                offsets[2] / (frames.speed * stretch), *(16 * np.diff(angles[:2]) * [-1, 1])
            )
            angle = angle if last else np.clip(angle + change, angles[0], angles[-1])
        return (angle % (2 * np.pi) if self.line.closed else angle), frames, offsets

    def _at(self, angle: Floats) -> _Frames:
        angles, every = self._frames
        place = np.clip((angle - angles[0]) / (angles[1] - angles[0]), 0, len(angles) - 1 - 1e-9)
        before, share = place.astype(int), place % 1
        return _Frames(*(x[..., before] * (1 - share) + x[..., before + 1] * share for x in every))

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self._frames[1].position.T[::8])

    @cached_property
    def _frames(self) -> tuple[Floats, _Frames]:
        plane, curve = self.line.plane, self.line.curve
        angles = np.linspace(
            self.line.span[0] - _PAST_ENDS, self.line.span[1] + _PAST_ENDS, _FRAMES
        )
        flat, outward, _, _ = curve.shape(angles)
        position, across = plane.lift(flat), plane.normal_at(flat)
        velocity = np.gradient(position, angles, axis=0, edge_order=2)
        speed = np.linalg.norm(velocity, axis=1)
        along = velocity / speed[:, None]
        ahead = np.cross(across, along)
        ahead *= np.sign((ahead * plane.direction(outward)).sum(axis=1, keepdims=True))
        axes = np.array([ahead.T, across.T, along.T])
        turning = np.einsum("ijp,kjp->ikp", np.gradient(axes, angles, axis=2) / speed, axes)
        return angles, _Frames(position.T, axes, speed, turning[[0, 1, 0], [2, 2, 1]])

    @cached_property
    def _mesh_gaps(self) -> tuple[Floats, Floats, Floats]:
        angle, _, offsets = self._nearest(self.points_on_mesh())
        order = np.argsort(angle)
        return angle[order], offsets[0, order], offsets[1, order]
