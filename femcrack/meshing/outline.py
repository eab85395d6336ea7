"""The part of an ellipse that is crack: bounded by one arc of front and one stretch of surface.

The section is mapped so that the ellipse is the unit circle. From the crack's centre, its outline
is then followed each way to that circle. Anything else that enters the crack is another face.
"""

from dataclasses import dataclass

import numpy as np

from femcrack.arrays import Floats, Ints
from femcrack.errors import CrackLeavesBody
from femcrack.geometry.cad import point_text
from femcrack.geometry.front import CrackPlane, EllipticalFront, dot
from femcrack.meshing.section import SHARP_TURN, CrackSection

_SHORTEST_ARC = np.radians(1)
"""On each side of the front's middle, and round the back of the ellipse."""


@dataclass(frozen=True)
class Outline:
    span: tuple[float, float]
    """The angles between which the front runs in the material."""
    polygon: Floats
    """Anticlockwise, in the crack's plane."""

    @property
    def area(self) -> float:
        return float((np.conj(self.polygon) * np.roll(self.polygon, -1)).imag.sum() / 2)

    @property
    def area_error(self) -> float:
        """What lies between the polygon's sides and the smooth curves that they stand for."""
        runs = np.roll(self.polygon, -1) - self.polygon
        turns = abs(np.angle(np.roll(runs, -1) * np.conj(runs)))
        chords = np.minimum(abs(runs), abs(np.roll(runs, -1)))
        return float((chords**2 * turns / 12)[turns < np.radians(1)].sum())

    @property
    def boundary(self) -> CrackSection:
        return CrackSection.of_loop(self.polygon)


def outline_of(
    kind: str,
    curve: EllipticalFront,
    section: CrackSection,
    plane: CrackPlane,
    curvature: float = 0.0,
) -> Outline:
    """`curvature` is that of the cracked surface at the centre. Refuses a crack that breaks out."""

    def leaves(flat: complex | Floats) -> CrackLeavesBody:
        place = point_text(plane.lift(np.asarray(flat)))
        return CrackLeavesBody(
            f"the crack reaches another face of the body near {place}. "
            "Reduce crack.depth or crack.half_length, or move the crack"
        )

    if curve.bend:
        if curve.half_length * abs(curve.bend) >= np.pi or curve.depth * curve.bend >= 1:
            raise leaves(curve.at(np.array(np.pi / 2)))
        section = section.subdivided(0.02 / abs(curve.bend))
    mouth, own = np.zeros(0, complex), np.zeros(0, int)
    span = (0.0, 2 * np.pi)
    if kind != "embedded":
        loop, segments = section.walk(0j)
        outside = np.flatnonzero(abs(curve.normalised(loop)) >= 1)
        if not len(outside):
            raise leaves(loop[abs(loop).argmax()])
        first, last = outside[0], outside[-1]
        ends = [_exit(curve, *loop[[first - 1, first]]), _exit(curve, *loop[[last + 1, last]])]
        ways = np.append(loop[:first], ends[0]), np.append(loop[:last:-1], ends[1])
        for way, sense in zip(ways, (1, -1), strict=True):
            if (edge := _edge_on(way, sense, curvature)) is not None:
                raise leaves(edge)
        low, high = (np.angle(curve.normalised(np.array(ends)) / 1j) + np.pi / 2).tolist()
        middle = (low + high) / 2 if kind == "corner" else np.pi / 2
        if low > middle - _SHORTEST_ARC or high < middle + _SHORTEST_ARC:
            raise leaves(curve.at(np.array(middle)))
        if min(low, np.pi - high) < _SHORTEST_ARC - np.pi / 2:
            raise leaves(curve.at(np.array(-np.pi / 2)))
        span, mouth = (low, high), np.concatenate([ways[1][-2:0:-1], ways[0][:-1]])
        stepped_over = np.setdiff1d(section.loop_of(segments[0]), segments)
        own = np.concatenate([segments[:first], segments[last:], stepped_over])
    outline = Outline(span, np.append(curve.at(np.linspace(*span, 361)), mouth))
    intruders = _nearest_within(curve, section, own)
    if kind != "embedded":
        intruders = intruders[outline.boundary.contains(intruders)]
    if len(intruders):
        raise leaves(intruders[abs(curve.normalised(intruders)).argmin()])
    return outline


def exit_slope(curve: EllipticalFront, way: Floats) -> float:
    """The angle from the c axis at which a path from the crack's centre crosses the front."""
    radii = abs(curve.normalised(way))
    first = int(np.argmax(radii >= 1))
    end = _exit(curve, *way[[first - 1, first]]) if first else way[radii.argmax()]
    return float(np.arctan2(abs(end.imag) / curve.depth, abs(end.real) / curve.half_length))


def _exit(curve: EllipticalFront, inside: complex, outside: complex) -> complex:
    """Where a segment crosses the front."""
    start, end = curve.normalised(np.array([inside, outside]))
    run = end - start
    along = dot(start, run) / abs(run) ** 2
    share = np.sqrt(along**2 + (1 - abs(start) ** 2) / abs(run) ** 2) - along
    return complex(inside + share * (outside - inside))


def _edge_on(way: Floats, sense: int, curvature: float) -> complex | None:
    """Where the surface has turned away as at an edge, be that sharp, chamfered or rounded."""
    runs = np.diff(way)
    turns = sense * np.angle(runs[1:] * np.conj(runs[:-1]))
    expected = np.minimum(max(curvature, 0) * abs(runs[:-1]), np.radians(1))
    excess = np.append(0, np.cumsum(turns - expected))
    past = np.flatnonzero(excess - np.minimum.accumulate(excess) > SHARP_TURN)
    return complex(way[past[0]]) if len(past) else None


def _nearest_within(curve: EllipticalFront, section: CrackSection, ignored: Ints) -> Floats:
    """Of each other segment that enters the ellipse, the point that is furthest in."""
    start, end = curve.normalised(section.starts), curve.normalised(section.ends)
    run = end - start
    share = np.clip(-dot(start, run) / np.maximum(abs(run) ** 2, 1e-300), 0, 1)
    enters = abs(start + share * run) < 1
    # Opposite a bent ellipse, the map jumps from one end to the other.
    enters &= abs(run.real * curve.half_length * curve.bend) < np.pi
    enters[ignored] = False
    return np.asarray((section.starts + share * (section.ends - section.starts))[enters])
