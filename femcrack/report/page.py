"""report.html: one file, with no script and nothing to fetch."""

import base64
import re
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import groupby
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup, escape
from matplotlib.figure import Figure

from femcrack.chart import Chart
from femcrack.errors import Notice
from femcrack.report.charts.renderer import chart_figure
from femcrack.report.contents import MOST_LOADS, LoadPicture, Pictured, parts_of
from femcrack.report.imported_picture import imported_figure
from femcrack.report.load_picture import load_figure
from femcrack.report.scenes.choice import Choice, has_mesh, loads_of
from femcrack.report.scenes.picture import OVERSAMPLING, picture_figure
from femcrack.report.scenes.renderer import Renderer
from femcrack.report.scenes.views import scene_of
from femcrack.report.style import encoded, house_style, unbroken
from femcrack.report.verdict import cards
from femcrack.results.record import Input
from femcrack.results.result import Result
from femcrack.results.summary import summarise
from femcrack.stress.imported.record import ImportedStress
from femcrack.tables.writing import write_atomically

_WIDTH = 7.2
"""Of a row of figures on A4, in inches."""
_PICTURE_HEIGHT = 2.7
_PIXELS = 540


@dataclass(frozen=True)
class Illustration:
    source: str
    caption: str

    @classmethod
    def of(cls, figure: Figure, caption: str) -> "Illustration":
        data = base64.b64encode(encoded(figure, "svg", dpi=220)).decode()
        return cls(f"data:image/svg+xml;base64,{data}", caption)


def write_report(result: Result, path: str | Path) -> tuple[Notice, ...]:
    """Gives the warnings about the report itself."""
    failures: list[Exception] = []
    with ExitStack() as stack:
        renderer = stack.enter_context(Renderer()) if has_mesh(result) else None
        parts = parts_of(result, failures.append)
        rows = [row for part in parts for row in part.rows]
        with house_style():
            drawn = _draw(result, rows, renderer, failures.append)
    lost = "A figure could not be drawn, and is left out of the report"
    notices = tuple(dict.fromkeys(Notice("figure_failed", f"{lost}: {e!r}") for e in failures))
    notices += tuple(renderer.notices) if renderer else ()
    result = replace(result, notices=(*result.notices, *notices))
    apart = {result.title, "Warnings", *(finding.title for finding in result.findings)}
    apart |= {table.title for part in parts for table in part.tables if table.title}
    apart |= {part.heading for part in parts if part.tables}
    about, *tables = (each for each in summarise(result) if each.rows or each.title != result.title)

    def found(row: list[Pictured]) -> list[Illustration]:
        return [drawn[id(each)] for each in row if id(each) in drawn]

    write_page(
        path,
        "result.html",
        title=result.title or "Crack assessment",
        about=about.title,
        result=result,
        cards=list(cards(result)),
        tables=[table for table in tables if table.title not in apart],
        inputs=_by_table(result.inputs),
        sources=list(dict.fromkeys(row.source for row in result.inputs if row.source)),
        parts=[(part, [found(row) for row in part.rows]) for part in parts],
        unpictured=len(loads_of(result)) > MOST_LOADS and MOST_LOADS,
    )
    return notices


def write_page(path: str | Path, template: str, **values: Any) -> None:
    pages = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters["symbols"] = _symbols
    written = datetime.now().astimezone().strftime("%Y-%m-%d %H:%M %Z")
    write_atomically(path, pages.get_template(template).render(written=written, **values))


def _draw(
    result: Result,
    rows: Sequence[Sequence[Pictured]],
    renderer: Renderer | None,
    leave_out: Callable[[Exception], None],
) -> dict[int, Illustration]:
    """By the id of each figure. The child draws the body while this process draws the charts."""
    figures = [(each, _WIDTH / len(row)) for row in rows for each in row]
    drawn, scenes = {}, []
    for choice, width in figures:
        if isinstance(choice, Choice):
            try:
                aspect = max(4 / 3, width / _PICTURE_HEIGHT)
                scenes.append((choice, width, scene_of(result, choice, aspect)))
            except Exception as error:  # one figure must not cost the report
                leave_out(error)
    wait = renderer.submit([s for *_, s in scenes], _PIXELS * OVERSAMPLING) if renderer else list
    for chart, width in figures:
        try:
            if isinstance(chart, Chart):
                caption = chart.title.removesuffix(".") + "."
                drawn[id(chart)] = Illustration.of(chart_figure(chart, width), caption)
            elif isinstance(chart, LoadPicture):
                figure = load_figure(chart.sketch, [chart.load], width)
                drawn[id(chart)] = Illustration.of(figure, f"Where “{chart.load}” acts.")
            elif isinstance(chart, ImportedStress):
                caption = f"The surface of {chart.file}" + ", and the crack's ellipse." * bool(
                    chart.site
                )
                drawn[id(chart)] = Illustration.of(imported_figure(chart, width), caption)
        except Exception as error:
            leave_out(error)
    for (choice, width, scene), pixels in zip(scenes, wait(), strict=True):
        drawn[id(choice)] = Illustration.of(picture_figure([(scene, pixels)], width), scene.about)
    return drawn


def _by_table(inputs: Sequence[Input]) -> list[tuple[str, list[tuple[str, Input]]]]:
    def table(row: Input) -> str:
        depth = 2 if row.key.startswith(("loads.", "assessment.")) else 1
        return ".".join(row.key.split(".")[:-1][:depth])

    return [
        (name, [(row.key.removeprefix(f"{name}."), row) for row in rows])
        for name, rows in groupby(inputs, table)
    ]


def _symbols(text: str) -> Markup:
    """K_I with its subscript. The text is escaped first, so nothing else in it is markup."""
    text = unbroken(str(escape(text)))
    return Markup(re.sub(r"\bK_(I{1,3}c?)\b", r"K<sub>\1</sub>", text))
