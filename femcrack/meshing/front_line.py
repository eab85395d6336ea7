"""The room round a 3D front, and the size of the elements along it."""

import numpy as np

from femcrack.arrays import Floats
from femcrack.errors import AnalysisError
from femcrack.geometry.cad import Cad, Entity
from femcrack.geometry.front import CrackPlane, FrontCurve
from femcrack.meshing.cracked import FrontLine
from femcrack.meshing.focus import Focus
from femcrack.meshing.interface import Interface
from femcrack.meshing.sizing import Density

MOST_FRONT_ELEMENTS = 2000
ROOM_SLOPE = 1.2
"""The most that the room changes along the front."""
_OF_INTERFACE = 0.85
"""The room over the distance to another material. Smoothing may add an eighth."""


def sized_line(
    plane: CrackPlane,
    curve: FrontCurve,
    angles: Floats,
    closed: bool,
    room: Floats,
    ligament: Floats,
    density: Density,
    interface: Interface | None,
) -> FrontLine:
    """`angles` are evenly spaced over the whole front, and `room` is what the faces allow."""
    points, speed = plane.lift(curve.at(angles)), curve.shape(angles)[2]
    if interface is not None:
        room = np.minimum(room, _OF_INTERFACE * interface.gaps(points)[0])
    # Keep the room from changing faster than the distance along the front allows, and smooth.
    arc = np.cumsum(speed) * (angles[1] - angles[0])
    apart = abs(arc[:, None] - arc)
    if closed:
        apart = np.minimum(apart, arc[-1] - arc[0] - apart)
    room = (room + ROOM_SLOPE * apart).min(axis=1)
    kernel = np.exp(-((4 * apart / room[:, None]) ** 2)) * speed
    room = np.exp(kernel @ np.log(room) / kernel.sum(axis=1))
    spacing = (
        np.minimum(density.tip * room, density.finer.size_at(points, density.grade / 2)) / speed
    )
    count = np.trapezoid(1 / spacing, angles)
    if count > MOST_FRONT_ELEMENTS:
        raise AnalysisError(
            f"this front would need {count:.0f} elements along it, past the limit of "
            f"{MOST_FRONT_ELEMENTS}. For so long a crack, use a 2D model"
        )
    span = (float(angles[0]), float(angles[-1]))
    return FrontLine(plane, curve, span, span, closed, angles, room, ligament, spacing)


def focus_on(line: FrontLine) -> Focus:
    steps = np.append(0, np.cumsum(np.diff(line.angles) / (line.spacing / 3)[1:]))
    angles = np.interp(np.linspace(0, steps[-1], 2 + int(steps[-1])), steps, line.angles)
    sizes = np.interp(angles, line.angles, line.spacing) * line.curve.shape(angles)[2]
    return Focus(line.plane.lift(line.curve.at(angles)), sizes)


def angles_on(line: FrontLine, points: Floats) -> Floats:
    """Of the nearest points of the front."""
    flat = line.plane.flatten(points)
    guess = line.angles[abs(flat[:, None] - line.curve.at(line.angles)).argmin(axis=1)]
    return line.curve.nearest(flat, guess)


def gaps_to(line: FrontLine, points: Floats) -> Floats:
    nearest = line.plane.lift(line.curve.at(angles_on(line, points)))
    return np.asarray(np.linalg.norm(nearest - points, axis=1))


def lies_on(cad: Cad, edge: Entity, line: FrontLine) -> bool:
    points = cad.samples(edge)
    flat = line.plane.flatten(points)
    gaps = abs(line.curve.at(angles_on(line, points)) - flat)
    is_level = abs(line.plane.height(points)).max() < 0.2 * line.room.min()
    return bool(is_level and gaps.max() < (5e-2 if line.scale else 5e-3) * line.room.min())
