"""Charts of K: along the front, by domain, against crack size and against time."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from femcrack.arrays import Floats
from femcrack.chart import Band, Chart, Rule, Series, Span, Style
from femcrack.propagation.curve import KCurve
from femcrack.report.style import BLUE, GREEN, GREY, INK, K_I, K_LABEL, ORANGE
from femcrack.results.result import Result
from femcrack.results.summary import SOURCES, front_points
from femcrack.sif.result import absolute_error
from femcrack.units import MM, MPA_SQRT_M

ZERO = Rule("", "y", 0, "line", GREY, 0.45)


def driving_points(result: Result) -> tuple[str, str]:
    return ("end of a", "end of c") if result.crack_kind == "embedded" else ("deepest", "surface")


def size_label(result: Result) -> str:
    if result.crack_kind == "line":
        return "Size a, along the first chord (mm)"
    return "Half-length a (mm)" if result.crack_kind == "centre" else "Depth a (mm)"


def along_front(result: Result, load: str) -> Chart | None:
    front, solution = result.sif[load], result.solution
    if is_sparse(front.k1) or result.crack_kind == "line":
        return None
    book = front.handbook if solution else None
    if book and not np.isfinite(book.k1).any():
        book = None
    chart, x = front_axes(result)
    title, k, marks = "K_I along the initial front.", front.k1 / MPA_SQRT_M, chart.marks
    series, error = [Series("domain integral" if solution else SOURCES[result.source], x, k)], 0.0
    if solution is not None:
        error = absolute_error(front) / MPA_SQRT_M
        marks += (Band("", x, k - error, k + error, BLUE),)
        matching = solution.loads[load].k1_matching / MPA_SQRT_M
        series.append(Series("displacement matching", x, matching, "points", ORANGE, 0.6))
        title += " The blue band is the error estimate."
        if solution.front.surface_zone.any():
            where = "In the grey zones" if solution.front.front is None else "At the ends"
            title += f" {where}, at a free surface, K is a mean and is not relied on."
    if book and book.breaches:
        title += " The handbook formula is out of its range, and is not drawn."
    elif book:
        style: Style = "squares" if is_sparse(book.k1) else "dashed"
        series.append(Series("handbook", x, book.k1 / MPA_SQRT_M, style, GREEN))
    limits = _limits_of_k(np.array([k - error, k + error, *(each.y for each in series)]))
    return replace(chart, title=title, series=tuple(series), marks=marks, y_limits=limits)


def shear_along_front(result: Result, load: str) -> Chart | None:
    front = result.sif[load]
    shear = np.nan_to_num([front.k2, front.k3])
    if len(front.k1) < 3 or result.crack_kind == "line":
        return None
    if abs(shear).max() <= 0.01 * np.nanmax(abs(front.k1)):
        return None
    chart, x = front_axes(result)
    modes = ((1, front.k1, BLUE), (2, front.k2, ORANGE), (3, front.k3, GREEN))
    series = tuple(Series("K" + K_I[-1] * n, x, k / MPA_SQRT_M, "line", ink) for n, k, ink in modes)
    title = "The three modes along the initial front."
    return replace(chart, title=title, y_label="K (MPa√m)", series=series)


def by_domain(result: Result, load: str) -> Chart | None:
    if result.solution is None:
        return None
    solved = result.solution.loads[load]
    points = front_points(result, load)
    k = solved.k_by_domain[:, list(points.values())]
    maximum = solved.k_by_domain[-1].max()
    if len(k) < 2 or not maximum > 0:
        return None
    change, error = 100 * (k - k[-1]) / maximum, 100 * solved.error_estimate
    domains, spread = np.arange(len(k)) + 1, max(abs(change).max(), 1e-3)
    lines = zip(points, change.T, strict=True)
    return Chart(
        "Domain independence: K from J on each domain, against the largest. "
        f"They differ by at most {spread:.2g} %.",
        "Domain, smallest to largest",
        "Change in K (%)",
        tuple(Series(name, domains, column, "joined_points") for name, column in lines),
        marks=(Span("error estimate", "y", (-error, error), BLUE),),
        y_limits=(-1.4 * max(error, spread), 1.4 * max(error, spread)),
        x_tick_step=1,
    )


def against_size(result: Result, load: str, through: bool = False) -> Chart | None:
    curve = result.through_curve if through else result.curve
    if curve is None or len(curve.size) < 2 or load not in curve.k:
        return None
    two = curve.k[load].shape[1] == 2
    names = driving_points(result) if two else (SOURCES[result.source],)
    series = tuple(
        each
        for column, name in enumerate(names)
        for each in _fits(curve, load, column, name, result.source)
    )
    title = "K_I of the through crack, after breakthrough" if through else "K_I against crack size"
    title += ", on the path that the crack takes." if two else "."
    if result.source != "handbook":
        title += " The points are the known values, and the solid line is the piecewise fit."
    label = "Half-length c (mm)" if through else size_label(result)
    bottom = 1.05 * np.nanmin([0, *(k for each in series for k in each.y)])
    return Chart(title, label, K_LABEL, series, y_limits=(bottom, None))


def fit_residuals(result: Result, load: str) -> Chart | None:
    curve = result.curve
    if curve is None or len(curve.size) < 3 or load not in curve.k:
        return None
    law, k = curve.power_law[load][0], curve.line_k[load][:, 0]
    if law is None or not k.all():
        return None
    depth, book = curve.line_size[:, 0], curve.line_handbook.get(load)
    series = [Series("power law", depth / MM, 100 * (law(depth) / k - 1), "dotted", INK)]
    if result.source != "handbook" and book is not None and np.isfinite(book).any():
        series.append(Series("handbook", depth / MM, 100 * (book[:, 0] / k - 1), "dashed", GREEN))
    where = f" ({driving_points(result)[0]})" if curve.k[load].shape[1] == 2 else ""
    title = f"How far the other curves lie from the piecewise fit{where}."
    fit = Rule("piecewise fit", "y", 0, "line", BLUE, 1)
    return Chart(title, size_label(result), "Difference in K (%)", tuple(series), marks=(fit,))


def against_time(result: Result, load: str) -> Chart | None:
    history = result.solution.loads[load].history if result.solution else None
    if history is None:
        return None
    series = tuple(
        Series(name, history.time, history.k1[:, point] / MPA_SQRT_M)
        for name, point in front_points(result, load).items()
    )
    title = "K_I at the initial crack, through the cycle. Below zero the crack is shut."
    label = {"s": "Time (s)", "deg": "Turn of the moment (°)"}.get(history.time_unit, "Instant")
    step = 1 + len(history.time) // 12 if label == "Instant" else None
    return Chart(title, label, K_LABEL, series, marks=(ZERO,), x_tick_step=step)


def _fits(curve: KCurve, load: str, column: int, name: str, source: str) -> Iterator[Series]:
    colour, last = (BLUE, ORANGE)[column], column == curve.k[load].shape[1] - 1
    known, line = curve.size[:, 0], curve.line_size[:, 0]

    def series(label: str, depth: Floats, k: Floats, style: Style, ink: str = colour) -> Series:
        return Series(label, depth / MM, k / MPA_SQRT_M, style, ink, 0.9)

    yield series(name * (source == "handbook"), line, curve.line_k[load][:, column], "line")
    if source != "handbook":
        yield series(name, known, curve.k[load][:, column], "points")
    if load in curve.k_least:
        minimum = curve.k_least[load][:, column]
        yield series("minimum in the cycle" * last, known, minimum, "joined_triangles")
    if (law := curve.power_law[load][column]) is not None:
        yield series("power law" * last, line, law(line), "dotted", INK)
    book = curve.line_handbook.get(load)
    if source != "handbook" and book is not None and np.isfinite(book).any():
        yield series("handbook" * last, line, book[:, column], "dashed", GREEN)


def front_axes(result: Result) -> tuple[Chart, Floats]:
    """An empty chart along the front, with its surface zones; and the x of each point."""
    solution, step = result.solution, None
    if result.angle is not None:
        x, label = np.degrees(result.angle), "Angle along the front (°); 90° ends a"
        step = 90 if np.ptp(x) > 200 else 30
    elif solution is not None and solution.front.front is not None:
        steps = np.linalg.norm(np.diff(solution.front.position, axis=0), axis=1) / MM
        steps[np.diff(solution.front.front) != 0] = 0
        x, label = np.append(0, np.cumsum(steps)), "Distance along the fronts, in turn (mm)"
        starts = x[np.flatnonzero(np.diff(solution.front.front))].tolist()
        rules = tuple(Rule("", "x", each, "line", INK, 0.5) for each in starts)
        return Chart("", label, K_LABEL, (), marks=rules, x_limits=(0, x[-1])), x
    else:
        assert solution is not None
        x = (solution.front.position - solution.origin) @ solution.axes[0] / MM
        label = "Position along the front (mm)"
    zones = tuple(
        Span("", "x", (x[point], x[point + (1 if point < len(x) / 2 else -1)]), GREY)
        for point in (np.flatnonzero(solution.front.surface_zone) if solution else ())
    )
    ends = (x.min(), x.max())
    return Chart("", label, K_LABEL, (), marks=zones, x_limits=ends, x_tick_step=step), x


def is_sparse(k: Floats) -> bool:
    """Whether K is known only at a few points, which make no curve."""
    return bool(np.isfinite(k).sum() < 5)


def _limits_of_k(k: Floats) -> tuple[float, float]:
    """At least 4 % apart, since a uniform K must look uniform."""
    low, high = k[np.isfinite(k)].min(), k[np.isfinite(k)].max()
    half = max(0.55 * (high - low), 0.02 * max(abs(low), abs(high))) or 1.0
    return (low + high) / 2 - half, (low + high) / 2 + half
