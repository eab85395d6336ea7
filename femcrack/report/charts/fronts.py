"""The fronts of 3D cracks that were followed step by step, and K along each."""

from collections.abc import Iterator

import numpy as np

from femcrack.arrays import Floats
from femcrack.chart import Chart, Series
from femcrack.geometry.front import CrackPlane
from femcrack.geometry.spline_front import SplineFront
from femcrack.propagation.path import CrackPath, OpenedSurface, PassedFront
from femcrack.report.charts.beach_marks import material_bands
from femcrack.report.charts.growth import has_grown
from femcrack.report.style import BLUE, INK, ORANGE, RED
from femcrack.results.result import Result
from femcrack.results.text import figure
from femcrack.units import MM, MPA_SQRT_M

MOST_SURFACES = 3
_ASPECT = (1.8, 3.6)
_FLAT = 0.01
"""A surface whose fronts rise by less than this share of their span gets no view from the side."""


def opened_surface(result: Result, number: int) -> Chart | None:
    if (path := _path(result)) is None or number >= len(path.surfaces):
        return None
    surface = path.surfaces[number]
    lines = [[each @ [1, 1j, 0] for each in _lines(front, surface)] for front in path.fronts]
    outline = np.concatenate([np.column_stack([x[:-1], x[1:]]) for x in surface.material]) / MM
    seen = np.concatenate(surface.cracked) / MM
    x_limits, y_limits = _window(seen)
    edges = _joined([each / MM for each in surface.material])
    drawn = [*_fronts(lines), Series("", edges.real, edges.imag, "line", INK, 0.6)]
    met = [each.position for each in path.milestones if _nearest(path, each.position) is surface]
    if met:
        at = CrackPlane(surface.origin, surface.axes).flatten(np.array(met)) / MM
        drawn.append(Series("ligament breaks", at.real, at.imag, "points", ORANGE, 0.9))
    which = f" of crack {surface.cracks[0] + 1}" * (len(path.surfaces) > 1)
    return Chart(
        f"Beach marks on the opened surface{which}: the front at each step, {_counts(path)}.",
        "Along c (mm)",
        "Along a (mm)",
        tuple(drawn),
        marks=material_bands(np.linspace(*x_limits, 1000), outline),
        x_limits=x_limits,
        y_limits=y_limits,
        to_scale=True,
        wide=True,
    )


def from_the_side(result: Result, number: int) -> Chart | None:
    """Along whichever of its axes shows more of the turn."""
    if (path := _path(result)) is None or number >= len(path.surfaces):
        return None
    fronts = [list(_lines(front, path.surfaces[number])) for front in path.fronts]
    every = np.vstack([line for each in fronts for line in each])
    if np.ptp(every[:, 2]) < _FLAT * np.ptp(every, axis=0).max():
        return None
    misfits = [
        np.std(every[:, 2] - np.polyval(np.polyfit(x, every[:, 2], 3), x)) for x in every.T[:2]
    ]
    axis = int(np.argmin(misfits))
    lines = [[line[:, axis] + 1j * line[:, 2] for line in each] for each in fronts]
    x_limits, y_limits = _window(every[:, axis] + 1j * every[:, 2])
    return Chart(
        "The same fronts from the side, where they leave the first plane.",
        f"Along {'ca'[axis]} (mm)",
        "Along the first normal (mm)",
        tuple(_fronts(lines)),
        x_limits=x_limits,
        y_limits=y_limits,
        to_scale=True,
        wide=True,
    )


def k_along_each_front(result: Result) -> Chart | None:
    if (path := _path(result)) is None:
        return None
    lines = []
    for front in path.fronts:
        ends = np.cumsum([*map(len, front.points)])[:-1]
        k = np.split(np.where(front.judged, front.k_max, np.nan) / MPA_SQRT_M, ends)
        lines.append([_shares(x) + 1j * own for x, own in zip(front.points, k, strict=True)])
    return Chart(
        "The maximum equivalent K in service along each front, at each step, at the points by "
        "which fracture is judged.",
        "Share of the front's length",
        "K (MPa√m)",
        tuple(_fronts(lines)),
        x_limits=(0, 1),
        y_limits=(0, None),
        wide=True,
    )


def _path(result: Result) -> CrackPath | None:
    return result.path if result.path and result.path.surfaces and has_grown(result) else None


def _lines(front: PassedFront, surface: OpenedSurface) -> Iterator[Floats]:
    """Those on this surface, smooth, in its axes and in mm."""
    starts = np.cumsum([0, *map(len, front.points)])
    for points, first, closed in zip(front.points, starts, front.closed, strict=False):
        if front.crack[first] in surface.cracks:
            local = (points - surface.origin) @ surface.axes.T / MM
            curve = SplineFront(local @ [1, 1j, 0], closed)
            yield curve.between(local.T, curve.finely(4)).T


def _fronts(lines: list[list[Floats]]) -> Iterator[Series]:
    """From each step's lines, as x + iy."""
    pens = (
        ("initial", lines[:1], INK, 1.1),
        ("steps", lines[1:-1], BLUE, 0.5),
        ("final", lines[-1:], RED, 1.1),
    )
    for label, steps, colour, weight in pens:
        if own := [line for each in steps for line in each]:
            joined = _joined(own)
            yield Series(label, joined.real, joined.imag, "line", colour, weight)


def _joined(lines: list[Floats]) -> Floats:
    return np.concatenate([np.append(each, complex(np.nan, np.nan)) for each in lines])


def _shares(points: Floats) -> Floats:
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))
    return np.asarray(along / along[-1])


def _window(seen: Floats) -> tuple[tuple[float, float], tuple[float, float]]:
    width, height = (1.2 * np.ptp(part) for part in (seen.real, seen.imag))
    width, height = max(width, _ASPECT[0] * height), max(height, width / _ASPECT[1])
    x, y = ((part.max() + part.min()) / 2 for part in (seen.real, seen.imag))
    return (x - width / 2, x + width / 2), (y - height / 2, y + height / 2)


def _nearest(path: CrackPath, point: Floats) -> OpenedSurface:
    def gap(surface: OpenedSurface) -> float:
        rims = CrackPlane(surface.origin, surface.axes).lift(np.concatenate(surface.cracked))
        return float(np.linalg.norm(rims - point, axis=1).min())

    return min(path.surfaces, key=gap)


def _counts(path: CrackPath) -> str:
    counts = [*dict.fromkeys(figure(float(f"{each.cycles:.3g}")) for each in path.fronts[1:])]
    shown = counts if len(counts) < 30 else [*counts[:15], "…", *counts[-10:]]
    return f"after {'; '.join(shown)} cycles"
