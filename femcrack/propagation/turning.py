"""The surface that turning fronts sweep out in one step.

A front's facing is the normal that its crack has there once it has kinked.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from femcrack.arrays import Floats, Mask
from femcrack.errors import AnalysisError
from femcrack.geometry.bent_plane import BentPlane
from femcrack.geometry.cad import point_text
from femcrack.geometry.front import CrackPlane
from femcrack.geometry.spline_front import SplineFront
from femcrack.meshing.flat_cracks import FlatCracks, section_on
from femcrack.meshing.regions import Region
from femcrack.model import Model
from femcrack.propagation.free_fronts import FreeFronts
from femcrack.propagation.front_motion import SolvedFronts

_FLAT = np.radians(0.5)
"""A flat crack stays so while it would kink by less, which may be the noise in K_II."""
_STEEPEST = np.radians(78)
_OF_ADVANCE, _FINEST, _COARSEST, _GRADE = 0.36, 0.04, 0.15, 0.3
"""The spacing of the surface's breaks: over the longest advance; and over the crack's size."""
_MARGIN = 1.5
"""Of the surface round the cracks, over their size."""
_MOST_BREAKS = 90
_UNDONE = 0.6
_MOST_FORESEEN = np.radians(20)


def facings(state: FreeFronts, kinks: Floats, unsound: Mask, length: float) -> Floats:
    """(3, points). Where K is unsound, the kink is that of the points beside.

    The step of this length that led here is still to be corrected. That undoes part of any kink
    that waves along the front, as a ripple in the height has a K_II of its own (Gao and Rice 1986).
    """
    markers, found = state.markers, []
    left = markers.filtered(
        lambda k: 1 / (1 + _UNDONE * length * k), markers.lengths(state.positions)
    )
    kinks = left @ np.concatenate([*map(_bridged, *map(markers.split, (kinks, ~unsound)))])
    columns = map(markers.split, (state.positions, markers.normals(state.positions), kinks))
    for plane, points, outward, kink in zip(state.planes, *columns, strict=True):
        normals = plane.normal_at(points)
        ahead = _ahead(plane.direction(outward), normals, normals)
        found.append(np.cos(kink) * normals.T - np.sin(kink) * ahead.T)
    return np.hstack(found)


def _bridged(values: Floats, known: Mask) -> Floats:
    places = np.arange(len(values))
    return np.interp(places, places[known], values[known]) if known.any() else values


def turns(state: FreeFronts, facing: Floats) -> Floats:
    """From the surface at each point, to its facing."""
    pairs = zip(state.planes, state.markers.split(state.positions), strict=True)
    normals = np.vstack([plane.normal_at(points) for plane, points in pairs])
    return np.asarray(2 * np.arcsin(np.linalg.norm(normals - _unit(facing.T), axis=1) / 2))


def foreseen_facing(state: FreeFronts, solved: Sequence[SolvedFronts], length: float) -> Floats:
    """After a step of this length, if the fronts turn as in the last. A kink tells nothing."""
    markers, (*_, before, last) = state.markers, (solved[0], *solved)
    facing = markers.sampled(last.curves, last.facing)
    if before is last or before.kinks:
        return facing
    smooth = markers.filtered(
        lambda k: 1 / (1 + (length * k) ** 2), markers.lengths(state.positions)
    )
    turn = (facing - markers.sampled(before.curves, before.facing)) @ smooth.T
    turn *= length / (last.travel - before.travel)
    return np.asarray(facing + turn / np.maximum(np.linalg.norm(turn, axis=0) / _MOST_FORESEEN, 1))


def bent(
    model: Model, state: FreeFronts, advance: Floats, leaving: Floats, arriving: Floats
) -> FlatCracks:
    """The cracks as they are, on surfaces that go on along arcs from one facing to the other."""
    cracks, markers = state.cracks, state.markers
    # A ripple in the height is undone in a distance like its wavelength, so more would overshoot.
    smooth = markers.filtered(
        lambda k: (1 + (advance.max() * k) ** 4) ** -0.25, markers.lengths(state.positions)
    )
    leaving, arriving = (_unit(smooth @ each.T).T for each in (leaving, arriving))
    turning = np.maximum(turns(state, leaving), turns(state, arriving)) * advance / advance.max()
    columns = (
        state.positions,
        markers.normals(state.positions),
        advance,
        leaving,
        arriving,
        turning,
    )
    fronts = list(zip(state.owners, markers.closed, *map(markers.split, columns), strict=True))
    regions = list(cracks.regions)
    for cut in dict.fromkeys(region.cut for region in cracks.regions):
        numbers = [n for n, region in enumerate(cracks.regions) if region.cut is cut]
        own = [front[1:] for front in fronts if front[0] in numbers]
        is_still = not any(front[3].any() for front in own)
        is_flat = cut.plane.is_flat and all(x[-1].max() < _FLAT for x in own)
        if not (is_still or is_flat):
            plane = _fitted(cut.plane, [regions[n] for n in numbers], [x[:-1] for x in own])
            there = section_on(model, plane)
            regions = [replace(x, cut=there) if x.cut is cut else x for x in regions]
    return replace(cracks, regions=tuple(regions))


def _fitted(
    plane: CrackPlane,
    regions: list[Region],
    fronts: list[tuple[bool, Floats, Floats, Floats, Floats, Floats]],
) -> BentPlane:
    size = max(region.size for region in regions)
    longest = max(front[3].max() for front in fronts)
    spacing = float(np.clip(_OF_ADVANCE * longest, _FINEST * size, _COARSEST * size))
    bands = [_band(plane, spacing, *front) for front in fronts]
    ahead, areas = (np.concatenate(each) for each in zip(*bands, strict=True))
    shape, flat = shapely.union_all([region.shape for region in regions]), plane.flatten(ahead)
    low, high = np.reshape(shape.bounds, (2, 2))
    c, a = (
        _breaks(at, low[axis], high[axis], spacing, size)
        for axis, at in enumerate((flat.real, flat.imag))
    )
    thirds = [np.interp(np.arange(0.5, 3 * len(x) - 3) / 3, np.arange(len(x)), x) for x in (c, a)]
    grid = (thirds[0][:, None] + 1j * thirds[1]).ravel()
    cells = np.outer(*map(np.gradient, thirds)).ravel()
    behind = shapely.contains_xy(shape, grid.real, grid.imag)
    points = np.vstack([ahead, plane.lift(grid[behind])])
    return BentPlane.through(plane, (c, a), points, np.append(areas, cells[behind]))


def _band(
    plane: CrackPlane,
    spacing: float,
    closed: bool,
    points: Floats,
    outward: Floats,
    advance: Floats,
    leaving: Floats,
    arriving: Floats,
) -> tuple[Floats, Floats]:
    """Points on the way of one front, and a little beyond; and the area that each stands for."""
    curve, normals = SplineFront(points, closed), plane.normal_at(points)
    # The surface cannot show a kink at a point that hardly moves.
    weight = np.minimum(advance / (0.5 * spacing), 1)[:, None]
    ways = []
    for facing in (leaving, arriving):
        facing = _unit(normals + weight * (facing.T - normals))
        if (is_steep := facing @ plane.normal < np.cos(_STEEPEST)).any():
            raise AnalysisError(
                f"the crack turns over {np.degrees(_STEEPEST):.0f}° from its first plane near "
                f"{point_text(plane.lift(points[is_steep][0]))}, and is not followed further round"
            )
        ways.append(_ahead(plane.direction(outward), normals, facing).T)
    angles = curve.finely(int(np.clip(3 * abs(np.diff(points)).max() / spacing, 2, 12)))
    first, last = (curve.between(each, angles).T for each in ways)
    length = np.maximum(curve.between(advance, angles, linear=True), 1e-6 * spacing)[:, None]
    along = (length + 2 * spacing) * np.linspace(0, 1, 14)[:, None, None]
    on_arc = np.minimum(along, length)
    # The arc goes on, or smoothing would straighten it at the front.
    past = along - on_arc
    turned = on_arc**2 / (2 * length) + past + past**2 / (2 * np.maximum(length, 2.5 * spacing))
    band = plane.lift(curve.at(angles)) + along * first + turned * (last - first)
    areas = abs(np.gradient(curve.at(angles))) * along[1, :, 0] * np.ones((len(along), 1))
    return band.reshape(-1, 3), areas.ravel()


def _ahead(outward: Floats, normals: Floats, facing: Floats) -> Floats:
    """Square to `facing` and to a front, which is square to its surface's normals and `outward`."""
    return _unit(np.cross(np.cross(normals, outward), facing))


def _breaks(fine: Floats, low: float, high: float, spacing: float, size: float) -> Floats:
    """Close together at the places `fine`, and less so from `low` to `high`."""
    ends = min(fine.min(), low) - _MARGIN * size, max(fine.max(), high) + _MARGIN * size
    places, fine = np.linspace(*ends, 2000), np.sort(fine)
    after = np.searchsorted(fine, places).clip(1, len(fine) - 1)
    gaps = np.minimum(abs(places - fine[after]), abs(places - fine[after - 1]))
    outside = np.maximum(np.maximum(low - places, places - high), 0)
    wanted = np.minimum(spacing + _GRADE * gaps, _COARSEST * size + 2 * _GRADE * outside)
    count = np.append(0, np.cumsum(np.diff(places) / wanted[1:]))
    spans = min(int(np.ceil(count[-1])), _MOST_BREAKS)
    return np.asarray(np.interp(np.linspace(0, count[-1], spans + 1), count, places))


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))
