"""The points that define a free front: close together where it bends, ends or nears a face."""

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import gaussian_filter1d

from femcrack.arrays import Floats
from femcrack.meshing.regions import Stretch, gaps_ahead

_WIDEST, _AT_END, _CLOSEST = 0.35, 0.1, 0.03
"""Their spacing, over the front's scale."""
_OF_RADIUS, _OF_LIGAMENT, _GRADE = 0.18, 1.2, 0.25
_FEWEST, MOST_FRONT_POINTS = 9, 400


def front_scale(front: Stretch, scale: float) -> float:
    return float(min(scale, abs(np.diff(front.points)).sum() / 1.2))


def front_points(
    front: Stretch, scale: float, start: complex | None, rings: Sequence[Floats]
) -> Floats:
    """A closed front begins nearest to `start`. `rings` are the faces and cracks in its plane."""
    line, closed = front.points, front.is_loop
    along = np.append(0, np.cumsum(abs(np.diff(line))))
    length = along[-1]
    first = along[abs(line - start).argmin()] if closed and start is not None else 0.0

    def at(places: Floats) -> Floats:
        return np.asarray(np.interp((places + first) % length if closed else places, along, line))

    places = np.linspace(0, length, int(np.clip(80 * length / scale, 100, 4000)))
    step, runs = places[1], np.diff(at(places))
    turns = np.angle(np.roll(runs, -1) / runs)
    turns[-1] *= closed
    bend = gaussian_filter1d(
        turns / step, 0.025 * scale / step, mode="wrap" if closed else "reflect"
    )
    spacing = np.minimum(
        _WIDEST * scale, _OF_RADIUS / np.maximum(abs(np.append(bend[0], bend)), 1e-30)
    )
    some = np.unique(
        np.linspace(0, len(runs) - 1, int(np.clip(8 * length / scale, 12, 200))).astype(int)
    )
    gaps = gaps_ahead(
        rings, at(places[some] + step / 2), -1j * runs[some] / abs(runs[some]), step / 4
    )
    spacing[some] = np.minimum(spacing[some], _OF_LIGAMENT * np.maximum(gaps, _AT_END * scale))
    if not closed:
        spacing[[0, -1]] = np.minimum(spacing[[0, -1]], _AT_END * scale)
    spacing = _graded(np.maximum(spacing, _CLOSEST * scale), places, closed)
    count = np.append(0, np.cumsum(step / spacing[1:]))
    spans = int(np.clip(np.ceil(count[-1]), _FEWEST - 1, MOST_FRONT_POINTS))
    return at(np.interp(np.linspace(0, count[-1], spans + 1), count, places))[
        : -1 if closed else None
    ]


def _graded(spacing: Floats, places: Floats, closed: bool) -> Floats:
    if closed:
        thrice = np.concatenate([places - places[-1], places, places + places[-1]])
        return np.split(_graded(np.tile(spacing, 3), thrice, False), 3)[1]
    rise = _GRADE * places
    onward = np.minimum.accumulate(spacing - rise) + rise
    return np.asarray(np.minimum.accumulate((onward + rise)[::-1])[::-1] - rise)
