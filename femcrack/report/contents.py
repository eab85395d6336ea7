"""Which pictures and charts a result's report has, under which headings."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TypeAlias

from femcrack.chart import Chart
from femcrack.model.statics import Sketch, Statics
from femcrack.report.charts import fronts, growth, heat, intensity, paths, risk, service
from femcrack.report.charts.beach_marks import beach_marks
from femcrack.report.imported_picture import stress_below_site
from femcrack.report.scenes.choice import (
    Choice,
    cycle_of,
    fields_offered,
    has_cracked_mesh,
    loads_of,
)
from femcrack.results.imported_summary import imported_section
from femcrack.results.load_summary import load_sections
from femcrack.results.result import Result
from femcrack.results.summary import front_points
from femcrack.results.text import Section, figure
from femcrack.stress.imported.record import ImportedStress
from femcrack.units import KJ_PER_M2, MPA, MPA_SQRT_M

MOST_CHANNELS = 6
MOST_LOADS = 3
"""That are pictured. The tables have them all."""


@dataclass(frozen=True)
class LoadPicture:
    sketch: Sketch
    load: str


Pictured: TypeAlias = Choice | Chart | LoadPicture | ImportedStress


@dataclass(frozen=True)
class Chapter:
    heading: str
    figures: list[Pictured]
    note: str = ""
    tables: tuple[Section, ...] = ()
    across: int = 2

    @property
    def rows(self) -> list[list[Pictured]]:
        rows: list[list[Pictured]] = []
        room = 0
        for each in self.figures:
            needs = self.across if isinstance(each, Chart) and each.wide else 1
            if needs > room:
                rows.append([])
                room = self.across
            rows[-1].append(each)
            room -= needs
        return rows


def pictured_loads(result: Result) -> list[str]:
    return loads_of(result)[:MOST_LOADS]


def parts_of(result: Result, leave_out: Callable[[Exception], None]) -> list[Chapter]:
    def chart(make: Callable[..., Chart | None], *arguments: object) -> Chart | None:
        try:
            return make(result, *arguments)
        except Exception as error:  # one figure must not cost the report
            leave_out(error)
            return None

    loads = pictured_loads(result)
    parts = [_loads(result.statics, loads)] if result.statics else []
    parts += [_imported(name, result.imported[name]) for name in loads if name in result.imported]
    parts += [_mesh(result)] if has_cracked_mesh(result) else []
    for load in loads:
        suffix = f": {load}" if len(loads) > 1 else ""
        for part in _of_load(result, load, chart):
            parts.append(replace(part, heading=part.heading + suffix))
    by_spectrum = [
        chart(each, counted)
        for counted in result.spectra[:MOST_CHANNELS]
        for each in (service.spectrum, service.exceedances)
    ]
    more = f"The first {MOST_CHANNELS} channels are drawn." * (len(result.spectra) > MOST_CHANNELS)
    parts.append(_part("Service", [*by_spectrum, chart(service.front_cycle)], more))
    on_body = (paths.paths_close_up, paths.paths_on_body, paths.k_at_each_tip)
    opened = [
        chart(each, number)
        for number in range(fronts.MOST_SURFACES)
        for each in (fronts.opened_surface, fronts.from_the_side)
    ]
    in_space = [*opened, chart(fronts.k_along_each_front)]
    parts.append(_part("Path", [*map(chart, on_body), *in_space, *_last_fronts(result)]))
    grown = (growth.size_against_cycles, beach_marks, growth.rate_against_range)
    parts.append(_part("Growth", map(chart, (*grown, growth.k_against_cycles))))
    parts.append(_part("Scatter", map(chart, (risk.failure_probability, risk.importance))))
    parts.append(_part("Inspection", [chart(risk.inspection_risk)]))
    for finding in result.findings:
        values = [(each.label, f"{figure(each.value)} {each.unit}") for each in finding.values]
        note = f"{finding.verdict} Source: {finding.source}" if finding.source else finding.verdict
        tables = (Section("", values),) if values else ()
        parts.append(_part(finding.title, finding.charts, note, tables))
    return [part for part in parts if part.figures or part.tables]


def _last_fronts(result: Result) -> list[Choice]:
    """In the body, with the earlier ones."""
    if not (result.path and result.path.surfaces and has_cracked_mesh(result)):
        return []
    last = len(result.path.solutions) - 1
    return [Choice(loads_of(result)[0], "crack", size=last, growing=True)] * (last > 0)


def _part(
    heading: str,
    figures: Iterable[Choice | Chart | None],
    note: str = "",
    tables: tuple[Section, ...] = (),
) -> Chapter:
    return Chapter(heading, [each for each in figures if each is not None], note, tables)


def _loads(statics: Statics, pictured: list[str]) -> Chapter:
    sketch, tables = statics.sketch, tuple(load_sections(statics.loads))
    figures: list[Pictured] = [
        LoadPicture(sketch, name) for name in pictured if sketch and name in sketch.loads
    ]
    note = "Each load is at its stated value. A reaction is what the support puts on the body."
    return Chapter("Loads and supports", figures, note, tables, across=1)


def _imported(name: str, stress: ImportedStress) -> Chapter:
    note = (
        "This stress loads the crack's faces. The error estimate of K covers the crack's own "
        "solve, and not the imported mesh. Displacements in the pictures are those the crack adds."
    )
    figures: list[Pictured] = [stress, *([stress_below_site(stress.site)] if stress.site else [])]
    section = imported_section(name, stress)
    return Chapter(section.title, figures, note, (Section("", section.rows),), across=1)


def _mesh(result: Result) -> Chapter:
    solution = result.solution
    assert solution is not None and solution.fields is not None
    fields, shape = solution.fields, "tetrahedra" if result.idealisation == "3d" else "triangles"
    order = {2: "quadratic", 3: "cubic"}.get(solution.order, f"order {solution.order}")
    note = (
        f"{len(fields.cells):,} curved {shape} with quarter points at the crack, and {order} "
        f"displacement: {solution.unknowns:,} degrees of freedom, "
        f"at refinement {solution.refinement}."
    )
    if fields.mirrors:
        note += f" By symmetry, 1/{2 ** len(fields.mirrors)} of the body is solved."
    views = ("body", "crack", "front")
    return Chapter(
        "Mesh",
        [Choice(loads_of(result)[0], view, "mesh", k_on_front=False) for view in views],
        note,
        across=3,
    )


def _of_load(result: Result, load: str, chart: Callable[..., Chart | None]) -> Iterator[Chapter]:
    """The first load has every figure, and the others have the main ones."""
    chief, is_3d = load == loads_of(result)[0], result.idealisation == "3d"
    cracked, cut = has_cracked_mesh(result), Choice(load, "cut", k_on_front=False)
    uncracked = result.uncracked is not None and load in result.uncracked.fields.stress
    if (cracked or uncracked) and "temperature" in fields_offered(result, load):
        warm = replace(cut, field="temperature", uncracked=uncracked)
        if result.uncracked is not None and cycle_of(result, load) is not None:
            extremes = result.uncracked.heat[load]
            warm = replace(warm, instant=int((extremes.hottest - extremes.coldest).argmax()))
        yield _part("Temperature", [warm, chart(heat.temperatures, load)])
    if uncracked and (chief or not cracked):
        whole = Choice(load, "body", "principal", uncracked=True)
        pictures = [whole, replace(whole, view="cut")][: 1 + is_3d]
        yield _part("Stress without the crack", [*pictures, chart(heat.stress_at_site, load)])
    if cracked:
        note = (
            "Elastic stress has no bound at the crack, so the colours span the stress away from "
            "it. An arrow on the colour bar marks that there are values beyond."
        )
        yield _part(
            "Stress", [cut, replace(cut, view="crack")][is_3d and not chief :], note * chief
        )
    if load not in result.sif:
        return
    opened = Choice(load, "opened") if cracked and is_3d and chief else None
    at_start = (intensity.along_front, intensity.shear_along_front, intensity.by_domain)
    wanted = (*at_start[: None if chief or not is_3d else 1], intensity.against_time)
    charts = [chart(each, load) for each in wanted]
    yield _part("K at the initial crack", [opened, *charts], "", tuple(_checks(result, load)))
    charts = [chart(intensity.against_size, load)]
    if chief:
        charts += [chart(intensity.fit_residuals, load), chart(intensity.against_size, load, True)]
    yield _part("K against crack size", charts)


def _checks(result: Result, load: str) -> Iterator[Section]:
    """Every way in which K was found, and what the formula rests on."""
    if result.solution is not None:
        solved = result.solution.loads[load]
        columns = {
            "K_I, domain integral": solved.k1 / MPA_SQRT_M,
            "K_I, displacement matching": solved.k1_matching / MPA_SQRT_M,
            "K_I, quarter point": solved.k1_quarter_point / MPA_SQRT_M,
            "J (kJ/m²)": solved.j / KJ_PER_M2,
        }
        if solved.t_stress is not None:
            columns["T (MPa)"] = solved.t_stress / MPA
        rows = [
            (name, *(figure(float(column[at])) for column in columns.values()))
            for name, at in front_points(result, load).items()
        ]
        yield Section("By each method, in MPa√m", rows, ("point", *columns))
    if (book := result.sif[load].handbook) is not None:
        about = {"source": book.source, "range": book.range, "accuracy": book.accuracy}
        about |= {"out of range": "; ".join(book.breaches)} if book.breaches else {}
        yield Section(f"Handbook: {book.name}", list(about.items()))
