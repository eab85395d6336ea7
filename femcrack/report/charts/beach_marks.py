"""The crack's fronts at even counts of cycles, as they would lie on the broken surface."""

import numpy as np

from femcrack.arrays import Floats, Mask
from femcrack.chart import Band, Chart, Series
from femcrack.geometry.front import CrackPlane, EllipticalFront
from femcrack.report.charts.growth import has_grown
from femcrack.report.scenes.patch import Plane, facets
from femcrack.report.scenes.solid import DrawnSolid
from femcrack.report.style import BLUE, GREY, INK, RED
from femcrack.results.result import Result
from femcrack.results.text import figure
from femcrack.units import MM

_MARKS = 10
_ASPECT = 3.6


def beach_marks(result: Result) -> Chart | None:
    life = result.life
    if life is None or result.path or not has_grown(result) or life.history.half_length is None:
        return None
    history, lengths = life.history, life.history.half_length
    marks = np.linspace(0, history.cycles[-1], _MARKS + 1)
    outline, bend, fronts, series = _outline(result), _bend(result), [], []
    turn = np.linspace(0, 2 * np.pi, 1441)[: 721 if bend else None]
    for number, cycles in enumerate(marks):
        a, c = (np.interp(cycles, history.cycles, size) for size in (history.depth, lengths))
        front = EllipticalFront(a, c, bend).at(turn) / MM
        if life.breakthrough_cycles is not None and cycles > life.breakthrough_cycles:
            across = 1j * np.linspace(0, result.size_limits[0], 200)
            front = np.concatenate([across - c, [np.nan], across + c]) / MM
        front = np.where(_inside(front, outline), front, np.nan)
        label = {0: "initial", _MARKS: "final"}.get(number, "")
        colour = RED if number == _MARKS else BLUE
        series.append(Series(label, front.real, front.imag, "line", colour, 1.1 if label else 0.5))
        fronts.append(front[np.isfinite(front)])
    wall = result.size_limits[0] if result.size_limits[0] < 1.6 * life.final_depth else 0.0
    seen = np.concatenate([[0, 1j * wall / MM], *fronts])
    x, y = ((part.max() + part.min()) / 2 for part in (seen.real, seen.imag))
    half = 0.6 * max(np.ptp(seen.imag), np.ptp(seen.real) / _ASPECT)
    c_range = x + _ASPECT * half * np.linspace(-1, 1, 1000)
    edges = np.c_[outline, np.full(len(outline), np.nan)].ravel()
    title = f"Beach marks: the front after every {figure(float(f'{marks[1]:.3g}'))} cycles."
    if result.solution is None and result.body_kind not in ("bar", "axle", "plate"):
        title += " The wall is drawn flat."
    return Chart(
        title,
        "Along c (mm)",
        "Along a (mm)",
        (*series, Series("", edges.real, edges.imag, "line", INK, 0.6)),
        marks=material_bands(c_range, outline),
        x_limits=(c_range[0], c_range[-1]),
        y_limits=(y - half, y + half),
        to_scale=True,
        wide=True,
    )


def _outline(result: Result) -> Floats:
    """The section on the crack's plane: (segments, 2), as c + i a in mm."""
    solution = result.solution
    if solution is not None and solution.fields is not None:
        solid, origin = DrawnSolid.of(solution.fields), solution.origin / MM
        plane = Plane(origin, solution.axes[2], 1e-5 * min(solution.size) / MM)
        points = facets(solid, solid.outer, 2).section(plane).points
        return CrackPlane(origin, solution.axes).flatten(points)
    assert result.life is not None and result.life.final_half_length is not None
    far = 10 * max(result.life.final_depth, result.life.final_half_length)
    a, c = np.minimum([*result.size_limits, np.inf][:2], far) / MM
    if result.body_kind in ("bar", "axle"):
        ring = 0.5j * result.size_limits[0] / MM * (1 + np.exp(1j * np.linspace(0, 2 * np.pi, 361)))
    else:
        left, bottom = -c * (result.crack_kind != "corner"), -a * (result.crack_kind == "embedded")
        ring = np.array([left, c, c, left, left]) + 1j * np.array([bottom, bottom, a, a, bottom])
    return np.stack([ring[:-1], ring[1:]], axis=1)


def _bend(result: Result) -> float:
    """The curvature round which the ellipse is wrapped, from where its front starts."""
    solution = result.solution
    if solution is None or result.angle is None or abs(result.angle[0]) > 1e-4:
        return 0.0
    start = complex(CrackPlane(solution.origin, solution.axes).flatten(solution.front.position[0]))
    return 2 * start.imag / abs(start) ** 2 if abs(start.imag) > 1e-4 * abs(start) else 0.0


def _crossings(heights: Floats, outline: Floats) -> Floats:
    """(heights, segments): where each level line meets each segment; infinite if it does not."""
    (start, end), level = outline.T, heights[:, None]
    meets = (start.imag <= level) != (end.imag <= level)
    rise = np.where(start.imag == end.imag, 1.0, end.imag - start.imag)
    return np.where(meets, start.real + (level - start.imag) / rise * (end - start).real, np.inf)


def _inside(points: Floats, outline: Floats) -> Mask:
    nudged = points.imag + 1e-7 * np.nanmax(abs(points))
    return np.asarray((_crossings(nudged, outline) < points.real[:, None]).sum(axis=1) % 2 == 1)


def material_bands(c: Floats, outline: Floats) -> tuple[Band, ...]:
    """Along a, it lies between the first two crossings of the outline, the next two, and so on."""
    a = np.sort(_crossings(c, outline.imag + 1j * outline.real)).T
    pairs = zip(a[::2], a[1::2], strict=False)
    return tuple(Band("", c, low, high, GREY) for low, high in pairs if np.isfinite(high).any())
