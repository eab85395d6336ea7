"""The cylindrical frames that an imported stress may have been left in."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from femcrack.arrays import Floats
from femcrack.geometry.cad import point_text
from femcrack.geometry.rebuilt.facets import Facets, twin_sides
from femcrack.geometry.surface_fit import axis_of_revolution
from femcrack.imported.skin import OuterFacets

_MOST_FACES, _LEAST_FACETS, _MOST_FITTED = 12, 6, 2000
_LEAST_TURN, _MOST_LEAN = 0.05, 0.05
"""Of a round face's normals: their spread, and their r.m.s. part along the hoop."""


@dataclass(frozen=True, eq=False)
class CylindricalFrame:
    name: str
    origin: Floats
    axis: Floats

    def directions(self, points: Floats) -> Floats:
        """The radial, hoop and axial rows at each point: (..., 3, 3)."""
        hoop = np.cross(self.axis, points - self.origin)
        hoop /= np.maximum(np.linalg.norm(hoop, axis=-1, keepdims=True), 1e-300)
        return np.stack(np.broadcast_arrays(np.cross(hoop, self.axis), hoop, self.axis), axis=-2)

    def shares_axis(self, origin: Floats, axis: Floats, size: float) -> bool:
        apart = np.linalg.norm(np.cross(origin - self.origin, self.axis))
        return bool(axis @ self.axis > 0.9999 and apart < 0.01 * size)


def likely_frames(skin: OuterFacets) -> list[CylindricalFrame]:
    """About x, y and z, through the origin or the body's middle; and about its round faces."""
    low, high = skin.centres.min(axis=0), skin.centres.max(axis=0)
    axes = zip("xyz", np.eye(3), strict=True)
    frames = [
        CylindricalFrame(f"a cylindrical frame about {name}", origin, axis)
        for (name, axis), origin in product(axes, (np.zeros(3), (low + high) / 2))
    ]
    size = float(np.linalg.norm(high - low))
    for (origin, either), sense in product(_round_faces(skin), (1, -1)):
        axis = sense * either
        if not any(each.shares_axis(origin, axis, size) for each in frames):
            line = f"{(axis.round(2) + 0.0).tolist()} through {point_text(origin.round(6))}"
            frames.append(CylindricalFrame(f"a cylindrical frame about {line}", origin, axis))
    return frames


def _round_faces(skin: OuterFacets) -> Iterator[tuple[Floats, Floats]]:
    """A point and a direction of the axis of each of the largest."""
    facets = Facets(skin.points, skin.corners, skin.middles, skin.is_node, twin_sides(skin.corners))
    normals, areas = skin.normals, np.linalg.norm(skin.areas, axis=1)
    is_smooth = facets.is_smooth & (facets.twins >= 0)
    # A flat face that runs out into a round one would spoil its fit. Its inside has no turn.
    turns = np.linalg.norm(normals[:, None] - normals[facets.twins // 3], axis=2) * is_smooth
    for triangles in (np.arange(len(areas)), np.flatnonzero(turns.max(axis=1) > 1e-3)):
        faces = (each for each in facets.joined(triangles, is_smooth) if len(each) >= _LEAST_FACETS)
        curved = [each for each in faces if np.ptp(normals[each], axis=0).max() > _LEAST_TURN]
        for face in sorted(curved, key=lambda each: -areas[each].sum())[:_MOST_FACES]:
            some = face[:: 1 + len(face) // _MOST_FITTED]
            origin, axis = axis_of_revolution(skin.centres[some], normals[some])
            hoop = CylindricalFrame("", origin, axis).directions(skin.centres[some])[:, 1]
            if np.sqrt(np.mean((hoop * normals[some]).sum(axis=1) ** 2)) < _MOST_LEAN:
                yield origin, axis
