"""Coordinates that follow a crack's front. A 2D tip is a front with a single station."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Protocol

import numpy as np

from femcrack.arrays import Floats, Mask
from femcrack.geometry.front import dot
from femcrack.meshing.cracked import CrackedMesh, FrontLine, Tip
from femcrack.meshing.front_line import gaps_to
from femcrack.meshing.mesh import in_space

_STATIONS = 1441


@dataclass(frozen=True)
class Local:
    """Points seen from the nearest point of the front. The last axis runs over the points."""

    ahead: Floats
    across: Floats
    distance: Floats
    axes: Floats
    """(3, 3, points). Rows: ahead, across the crack, along the front."""
    curvature: Floats
    """Of the line through the point that runs parallel to the front."""
    angle: Floats
    turn: Floats
    """The angle's rate of change along that line."""
    room: Floats
    room_slope: Floats
    """The room's rate of change along that line."""
    bending: Floats | None = None
    """If the crack has turned: that line's curvature out of the surface, the twist of the axes, and
    the height over the true surface."""

    def __getitem__(self, chosen: Mask) -> "Local":
        # Indexing would put the points first in memory, and slow all that follows.
        values = (getattr(self, each.name) for each in fields(self))
        return Local(*(np.compress(chosen, each, -1) for each in values if each is not None))

    @property
    def above(self) -> Floats:
        """Positive on the side of the crack that its normal points to."""
        return self.across if self.bending is None else np.asarray(self.bending[2])


class FrontCoordinates(Protocol):
    @property
    def stations(self) -> Floats:
        """Evenly spaced angles, on which the integrals are collected."""

    @property
    def lengths(self) -> Floats:
        """The length of front that each station stands for."""

    def locate(self, x: Floats) -> Local: ...


@dataclass(frozen=True)
class TipCoordinates:
    """The axes turn with the tip, so both tips of a tilted crack have K_II of one sign."""

    tip: Tip
    axisymmetric: bool

    @property
    def stations(self) -> Floats:
        return np.array([0.0, 1.0])

    @property
    def lengths(self) -> Floats:
        return np.array([self.tip.position[0] if self.axisymmetric else 1.0, 0.0])

    def locate(self, x: Floats) -> Local:
        heading, zero = self.tip.heading, np.zeros(len(x))
        axes = np.array([heading, np.cross([0, 0, 1], heading), [0, 0, 1]])
        ahead, across, _ = axes @ (in_space(x) - self.tip.position).T
        curvature = heading[0] / np.maximum(x[:, 0], 1e-300) if self.axisymmetric else zero
        frames = np.broadcast_to(axes[..., None], (3, 3, len(x)))
        room = zero + self.tip.room
        return Local(
            ahead, across, np.hypot(ahead, across), frames, curvature, zero, zero, room, zero
        )


@dataclass(frozen=True)
class LineCoordinates:
    cracked: CrackedMesh
    line: FrontLine

    @cached_property
    def stations(self) -> Floats:
        return np.linspace(*self.line.meshed, _STATIONS)

    @cached_property
    def lengths(self) -> Floats:
        lengths = self.line.curve.shape(self.stations)[2] * (self.stations[1] - self.stations[0])
        lengths[[0, -1]] /= 2
        return np.asarray(lengths)

    def tabled(self, values: Floats, angle: Floats) -> Floats:
        wrapped = angle % (2 * np.pi) if self.line.closed else angle
        return np.asarray(np.interp(wrapped, self.line.angles, values))

    def locate(self, x: Floats) -> Local:
        plane, line = self.line.plane, self.line
        flat, across = plane.flatten(x), plane.height(x)
        angle, offset, outward, speed, curvature = self._project(flat)
        # The mesh's front is piecewise quadratic. The fields must be singular on it, not beside it.
        ahead = dot(offset, outward) - np.interp(angle, *self._mesh_offsets)
        stretch = np.maximum(1 + curvature * ahead, 0.05)
        turn = 1 / (speed * stretch)
        normal = np.broadcast_to(plane.normal, x.shape)
        axes = np.array([plane.direction(outward).T, normal.T, plane.direction(1j * outward).T])
        within = line.closed | ((angle > line.angles[0]) & (angle < line.angles[-1]))
        slope = self.tabled(np.gradient(line.room, line.angles), angle) * turn * within
        distance = np.sqrt(ahead**2 + across**2 + dot(offset, 1j * outward) ** 2)
        room = self.tabled(line.room, angle)
        return Local(ahead, across, distance, axes, curvature / stretch, angle, turn, room, slope)

    def _project(self, flat: Floats) -> tuple[Floats, Floats, Floats, Floats, Floats]:
        curve, guesses = self.line.curve, self.stations[:: 6 if self.line.scale else 24]
        known = curve.at(guesses)
        lifted = np.column_stack([flat.real, flat.imag, np.full(len(flat), -0.5)])
        closeness = lifted @ np.array([known.real, known.imag, abs(known) ** 2])
        angle = curve.nearest(flat, guesses[closeness.argmax(axis=1)], 2)
        point, outward, speed, curvature = curve.shape(angle)
        return angle, flat - point, outward, speed, curvature

    def points_on_mesh(self) -> Floats:
        """Along this front, as the mesh has it."""
        mesh = self.cracked.mesh
        links = np.flatnonzero(mesh.edges[:, 1] < mesh.front_vertices)
        nodes = np.column_stack([mesh.edges[links], mesh.vertex_count + links])
        if len(self.cracked.lines) > 1:
            gaps = [gaps_to(each, mesh.points[nodes[:, 2]]) for each in self.cracked.lines]
            nodes = nodes[gaps_to(self.line, mesh.points[nodes[:, 2]]) <= np.min(gaps, axis=0)]
        t = (np.arange(24) + 0.5) / 24
        shapes = np.array([(1 - t) * (1 - 2 * t), t * (2 * t - 1), 4 * t * (1 - t)])
        return np.asarray(shapes.T @ mesh.points[nodes]).reshape(-1, 3)

    @cached_property
    def _mesh_offsets(self) -> tuple[Floats, Floats]:
        angle, offset, outward, _, _ = self._project(self.line.plane.flatten(self.points_on_mesh()))
        order = np.argsort(angle)
        return angle[order], dot(offset, outward)[order]
