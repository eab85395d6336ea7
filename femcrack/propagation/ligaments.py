"""Thin ligaments ahead of free fronts: when they break, and what the crack then meets."""

from itertools import combinations

import numpy as np
from scipy.interpolate import make_interp_spline

from femcrack.arrays import Floats, Mask
from femcrack.meshing.flat_cracks import FlatCracks
from femcrack.meshing.regions import FRAIL, LIGAMENT, Region
from femcrack.propagation.free_fronts import FreeFronts
from femcrack.propagation.front_motion import SUBSTEPS, Motion, MovingFronts
from femcrack.propagation.mixed_mode import PEAK, cycle_of
from femcrack.propagation.step import Meeting

_CUT_AT, _TEARS_AT = 0.97, 0.95
"""Of the toughness, at a frail point: where a step is cut short, and from where its ligament
breaks. Both are short of it, since every point is judged for fracture."""


def met(
    cracks: FlatCracks, growing: set[int], thin: float = LIGAMENT
) -> tuple[FlatCracks, Meeting | None] | None:
    """With one thin ligament broken, if a growing crack has any. A wedge is no meeting.

    `growing` has their numbers in the case.
    """
    regions = cracks.regions
    grows = [origin.number in growing for origin in cracks.origins]
    for one, other in combinations(range(len(regions)), 2):
        may_join = regions[one].cut is regions[other].cut and (grows[one] or grows[other])
        if may_join and (joined := regions[one].joined_with(regions[other], thin)) is not None:
            place = joined.place_of_gain(regions[one], regions[other])
            return cracks.merged(one, other, joined), Meeting("link_up", place)
    for number in np.flatnonzero(grows).tolist():
        region, origin = regions[number], cracks.origins[number]
        if not region.fronts:
            continue
        wider = region.without_thin_ligaments(thin)
        now = wider or region
        if now.faces_opened <= origin.faces and now.fronts:
            if wider is None:
                continue
            return cracks.with_region(number, wider), None
        place = wider.place_of_gain(region) if wider else _passed_corner(region)
        breaks = not origin.is_through and now.is_through and now.faces_opened > 1
        origin = origin._replace(faces=now.faces_opened, is_through=origin.is_through or breaks)
        name = "breakthrough" if breaks and now.fronts else "reached_face"
        return cracks.with_region(number, now, origin=origin), Meeting(name, place)
    return None


def _passed_corner(region: Region) -> Floats:
    """An end has gone round a blunt one, with no ligament to break."""
    ends = np.concatenate([front.points[[0, -1]] for front in region.fronts])
    corners = region.mouth_corners if len(region.mouth_corners) else ends
    return region.cut.plane.lift(corners[abs(corners[:, None] - ends).min(axis=1).argmin()])


def tears(moving: MovingFronts, values: Floats) -> Mask:
    return _tearing(moving, values) >= _TEARS_AT


def _tearing(moving: MovingFronts, values: Floats) -> Floats:
    """The peak K over the toughness, at the frail points; or else 0."""
    peak = cycle_of(moving.problem.history, values[..., PEAK, :, :]).k_max
    return np.where(moving.unsound() & moving.judged, peak / moving.problem.toughness, 0)


def until_it_tears(
    state: FreeFronts, moving: MovingFronts, motion: Motion, on: FlatCracks
) -> Motion:
    """Cut short where a thin ligament nears the toughness: it breaks, and the life goes on."""
    worst = np.maximum.accumulate(_tearing(moving, motion.values).max(axis=1)) / _CUT_AT
    if worst[0] >= 1 or worst[-1] <= 1:
        return motion
    past = int(np.argmax(worst > 1))
    span = slice(past - 1, past + 1)
    end = np.interp(1 + 1e-4, worst[span], motion.travel[span])
    travel = np.linspace(motion.travel[0], end, SUBSTEPS + 1)
    points, values = (make_interp_spline(motion.travel, x, 1)(travel) for x in motion[1:3])
    if met(state.moved_to(points[-1], on).cracks, set(state.numbers.tolist()), FRAIL) is None:
        return motion
    return motion._replace(travel=travel, points=points, values=values)
