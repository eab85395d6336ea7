"""From tables on the meshed part of a front to the points of the whole one that are reported."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from femcrack.arrays import Floats, Ints, Mask
from femcrack.geometry.front import StraightFront
from femcrack.geometry.spline_front import SplineFront
from femcrack.meshing.cracked import FrontLine, Tip, angle_scale
from femcrack.sif.coordinates import LineCoordinates
from femcrack.sif.result import Front

_STEP = np.radians(5)
SURFACE_ZONE = np.radians(5)
GROWTH_INSET = np.radians(10)
_LAGGING = 0.27
"""From the end of a free front, over its scale."""


@dataclass(frozen=True)
class Readout:
    front: Front
    weights: Floats
    """(stations, columns): the reported points, the extra ones that drive, then others tracked."""
    parity: Floats
    """-1 where a point is a mirror image, in which K_III has the other sign."""
    tracked: Ints
    """The columns of the front's tracked points."""
    uncovered: Mask
    """The reported points that the error estimate leaves out."""

    @property
    def count(self) -> int:
        return len(self.front.position)

    def growth(self, k1: Floats) -> Floats:
        """From values at all columns, (..., columns), to the maximum that drives each size."""
        drives = np.array(self.front.drives)
        driving = k1[..., self.tracked[: len(drives)]]
        return np.stack([driving[..., drives == n].max(axis=-1) for n in np.unique(drives)], -1)

    @property
    def counted(self) -> Mask:
        """The columns that the error estimate covers."""
        counted = np.zeros(self.weights.shape[1], bool)
        counted[: self.count] = ~self.uncovered
        counted[self.tracked[: len(self.front.drives)]] = True
        return counted


def tip_readout(tips: tuple[Tip, ...]) -> Readout:
    count = len(tips)
    position, ligament, crack = (
        np.array([getattr(t, key) for t in tips]) for key in ("position", "ligament", "crack")
    )
    front = Front(position, None, np.zeros(count, bool), ligament, (0,) * count, crack=crack)
    weights = np.kron(np.eye(count), [[1.0], [0.0]])
    return Readout(front, weights, np.ones(count), np.arange(count), front.surface_zone)


def line_readout(coordinates: LineCoordinates, corner: bool) -> Readout:
    line, stations = coordinates.line, coordinates.stations
    (low, high), scale = line.span, angle_scale(line.span)
    angles = _STEP * np.arange(-36, 73)
    sound = (low + SURFACE_ZONE * scale, high - SURFACE_ZONE * scale)
    if line.closed:
        angles = angles[36:-1]
    else:
        angles = angles[(angles > low + 0.02) & (angles < high - 0.02)]
        # A verdict must see as far along the front as a life does.
        added = [each for each in sound if abs(angles - each).min(initial=1) > 1e-4]
        angles = np.sort([low, *angles, *added, high])
        snapped = _STEP * np.round(angles / _STEP)
        angles = np.where(abs(angles - snapped) < 1e-5, snapped, angles) + 0.0
    inset = np.minimum(angles - low, high - angles)
    zone = (inset < SURFACE_ZONE * scale - 1e-4) & (not line.closed)

    straight, count = isinstance(line.curve, StraightFront), len(angles)
    ends = np.array([low + GROWTH_INSET * scale, high - GROWTH_INSET * scale])
    # The span changes as a crack grows, so the watched points divide it evenly.
    watched = np.linspace(*sound, 0 if straight or line.closed else 17 if corner else 35)
    drivers = [[int(abs(angles - np.pi / 2).argmin())], [count, count + 1]]
    others = count + 2 + np.arange(len(watched))
    if straight:
        drivers = [np.flatnonzero(~zone).tolist()]
    elif line.closed:
        drivers, others = [[18, 54], [0, 36]], np.flatnonzero(np.arange(count) % 18)
    elif corner:
        drivers = [[count + 1], [count]]
    tracked, every = np.concatenate([*drivers, others]), np.concatenate([angles, ends, watched])
    drives = tuple(size for size, columns in enumerate(drivers) for _ in columns)

    # In the surface zone K is not defined point by point, so its mean over the zone stands in.
    samples = np.repeat(every[:, None], 40, axis=1)
    across = SURFACE_ZONE * scale * (np.arange(40) + 0.5) / 40
    samples[:count][zone] = np.where(
        angles[zone, None] < (low + high) / 2, low + across, high - across
    )
    folded, parity = _folded(samples, line.meshed)
    weights = _means(stations, folded)
    position = line.plane.lift(line.curve.at(angles))
    ligament = coordinates.tabled(line.ligament, angles)
    front = Front(position, None if straight else angles, zone, ligament, drives, every[tracked])
    return Readout(front, weights, parity[:, 0], tracked, zone)


def free_readout(fronts: Sequence[LineCoordinates], is_growing: bool) -> Readout:
    """At the points through which each front was drawn.

    Near its ends a growing front lags until K is even, so an error in K there only moves the lag.
    """
    blocks, parts = [], []
    for number, coordinates in enumerate(fronts):
        line, (angles, samples, to_end) = coordinates.line, _drawn_points(coordinates.line)
        zone = (to_end < 0.8 * SURFACE_ZONE) | (False if line.frail is None else line.frail)
        blocks.append(_means(coordinates.stations, samples))
        position = line.plane.lift(line.curve.at(angles))
        ligament = coordinates.tabled(line.ligament, angles)
        numbers = np.full((2, len(angles)), [[line.crack], [number]])
        parts.append((position, zone, to_end, ligament, *numbers))
    position, zone, to_end, ligament, crack, front = map(np.concatenate, zip(*parts, strict=True))
    weights = np.zeros((sum(map(len, blocks)), len(zone)))
    for number, rows in enumerate(np.split(weights, len(blocks))):
        rows[:, front == number] = blocks[number]
    uncovered = zone | (to_end < _LAGGING * is_growing)
    tracked = np.flatnonzero(~(zone if uncovered.all() else uncovered))
    whole = Front(position, None, zone, ligament, (0,) * len(tracked), crack=crack, front=front)
    return Readout(whole, weights, np.ones(len(zone)), tracked, uncovered)


def _drawn_points(line: FrontLine) -> tuple[Floats, Floats, Floats]:
    """Their angles; those over which each takes its K; and each one's distance from an end."""
    assert isinstance(line.curve, SplineFront)
    angles, (low, high) = line.curve.knots, line.span
    samples = np.repeat(angles[:, None], 40, axis=1)
    if line.closed:
        return angles, samples, np.full(len(angles), np.inf)
    angles[[0, -1]] = low, high
    points, _, speed, _ = line.curve.shape(angles)
    # An end stands for the front as far as half way to the next point.
    widths = np.minimum(SURFACE_ZONE * line.scale / speed[[0, -1]], angles[1] - low)
    across = widths[:, None] * (np.arange(40) + 0.5) / 80
    samples[0], samples[-1] = low + across[0], high - across[1]
    return (
        angles,
        samples,
        np.minimum(abs(points - points[0]), abs(points - points[-1])) / line.scale,
    )


def _means(stations: Floats, samples: Floats) -> Floats:
    """(stations, rows): the weights that give the mean over each row of angles."""
    place = np.clip(
        (samples - stations[0]) / (stations[1] - stations[0]), 0, len(stations) - 1 - 1e-9
    )
    weights, columns = np.zeros((len(stations), len(samples))), np.arange(len(samples))[:, None]
    np.add.at(weights, (place.astype(int), columns), 1 - place % 1)
    np.add.at(weights, (place.astype(int) + 1, columns), place % 1)
    return np.asarray(weights / samples.shape[1])


def _folded(angles: Floats, meshed: tuple[float, float]) -> tuple[Floats, Floats]:
    """Each angle's image in the meshed part. The mirrors are the ellipse's axes."""
    images = np.array([angles, np.pi - angles, -angles, np.pi + angles])
    middle = (meshed[0] + meshed[1]) / 2
    offsets = (images - middle + np.pi) % (2 * np.pi) - np.pi
    chosen = np.argmax(abs(offsets) <= (meshed[1] - meshed[0]) / 2 + 1e-4, axis=0)
    return middle + np.choose(chosen, offsets), np.array([1.0, -1, -1, 1])[chosen]
