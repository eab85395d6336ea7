"""A result as a few small tables, for the terminal and for Jupyter."""

import math
from collections.abc import Iterator

import numpy as np

from femcrack.arrays import Floats, Ints
from femcrack.geometry.cad import point_text
from femcrack.growth.inverse import FoundSize
from femcrack.growth.result import Life
from femcrack.probabilistic.inspection import InspectionResult
from femcrack.probabilistic.scatter import LifeScatter
from femcrack.propagation.curve import KCurve
from femcrack.results.heat_summary import heat_rows, hot_spot_rows, instant_text, site_sections
from femcrack.results.imported_summary import imported_sections, instant_name
from femcrack.results.load_summary import load_sections
from femcrack.results.record import RunRecord, ServiceCycle
from femcrack.results.service_summary import criteria_section, file_section, spectrum_sections
from femcrack.results.text import Section, figure, size_text
from femcrack.sif.result import Front, FrontK, absolute_error, is_negligible
from femcrack.units import MM, MPA_SQRT_M

SOURCES = {
    "fe": "finite elements",
    "handbook": "handbook",
    "table": "your table",
    "none": "nowhere",
}
STOPS = {
    "fracture": "K reaches the toughness",
    "final_depth": "the crack reaches service.final_depth",
    "no_growth": "the crack does not grow",
    "breakthrough": "the crack breaks through the wall",
    "net_section_yield": "the remaining section yields",
    "out_of_range": "K is not known any further",
    "reached_interface": "the front nears another material",
    "reached_face": "the front reaches another face",
    "separation": "the crack cuts the body in two",
}
MILESTONES = {
    "link_up": "cracks link up",
    "reached_face": "a tip reaches an edge",
    "breakthrough": "breakthrough",
    "leak": "leak",
    "chip": "a tip closes round a chip",
}
_MOST_TIPS = 12
"""That a summary lists: those with the highest K_I."""
SHEAR_CAUTION = "not to be relied on: K_II or K_III drives this crack, and only K_I is counted"


def is_shear_driven(result: RunRecord) -> bool:
    return any(notice.code == "shear_driven" for notice in result.notices)


def greatest_k(result: RunRecord, load: str) -> float:
    """Outside the zones at a free surface, where the root singularity does not hold."""
    return float(np.nanmax(result.sif[load].k1[_reliable(result, load)]))


def _reliable(result: RunRecord, load: str) -> np.ndarray:
    if result.solution is None or result.solution.front.surface_zone.all():
        return np.arange(len(result.sif[load].k1))
    return np.flatnonzero(~result.solution.front.surface_zone)


def summarise(result: RunRecord) -> list[Section]:
    numbers = result.solution.front.crack if result.solution else None
    count = 1 if numbers is None else int(numbers.max()) + 1
    kind = "free-fronted" if result.crack_kind == "surfaces" else result.crack_kind
    cracks = f"{kind} crack" if count == 1 else f"{count} cracks, the deepest with"
    about = f"{result.body_kind}, {cracks}{',' * (count == 1)} {size_text(result.size)}"
    sections = [Section(result.title)] if result.title else []
    about = about if result.sif else f"{result.body_kind}, with no crack"
    sections.append(Section(f"{about}; {result.idealisation.replace('_', ' ')}"))
    sections += load_sections(result.statics.loads) if result.statics else []
    sections += imported_sections(result.imported)
    if (uncracked := result.uncracked) is not None:
        for name, heat in uncracked.heat.items():
            rows = list(heat_rows(heat, uncracked.cycles.get(name)))
            sections.append(Section(f"Uncracked, under {name!r}", rows))
        if (spot := uncracked.hot_spot) is not None:
            sections.append(Section(f"Hot spot, under {spot.load!r}", list(hot_spot_rows(spot))))
            sections += site_sections(spot)
    if result.sif:
        sections += [_k_table(result), *_cycle_tables(result)]
    sections += [*map(file_section, result.files), *spectrum_sections(result.spectra)]
    if result.service is not None:
        sections += [
            _service_table(result, result.service),
            criteria_section(result.service.criteria),
        ]
    if result.source == "handbook":
        books = {name: front.handbook for name, front in result.sif.items()}
        rows = [(name, f"{book.name}. {book.accuracy}") for name, book in books.items() if book]
        sections.append(Section("Formulas and their accuracy", rows))
    if result.curve is not None and len(result.curve.size) > 1:
        sections.append(_curve_table(result.curve))
    if result.life is not None:
        sections.append(Section("Life", list(_life_rows(result, result.life))))
    if result.found:
        sections.append(
            Section("Sizes found", [_found_row(*item) for item in result.found.items()])
        )
    if result.scatter is not None:
        sections.append(_scatter_table(result.scatter))
    if result.inspection is not None:
        sections.append(Section("Inspection", list(_inspection_rows(result.inspection))))
    for finding in result.findings:
        values = [(each.label, f"{figure(each.value)} {each.unit}") for each in finding.values]
        sections.append(Section(finding.title, [(finding.outcome, finding.verdict), *values]))
    if assumed := _assumed(result):
        sections.append(Section("Assumed", [(", ".join(assumed),)]))
    if result.notices:
        sections.append(Section("Warnings", [(n.code, n.message) for n in result.notices]))
    return sections


def _assumed(result: RunRecord) -> list[str]:
    """The keys, or a table's name where all that it was given is assumed."""
    given = [row for row in result.inputs if row.origin != "default"]
    sound = {row.key.split(".")[0] for row in given if not row.assumed}
    keys = [(row.key, row.key.split(".")[0]) for row in given if row.assumed]
    return list(dict.fromkeys(key if table in sound else f"[{table}]" for key, table in keys))


def error_text(front: FrontK) -> str:
    """A K near zero has no relative error worth the name, so its own is in MPa√m."""
    if front.error_estimate is None:
        return "-"
    if is_negligible(front):
        return f"±{absolute_error(front) / MPA_SQRT_M:.2g} MPa√m"
    return f"±{100 * front.error_estimate:.2g} %"


def _k_table(result: RunRecord) -> Section:
    header = ("load", "point", "K_I", "error", "displ. matching", "handbook", "K_II", "K_III")
    rows = []
    for name, front in result.sif.items():
        scale = np.nanmax(np.abs([front.k1, front.k2, front.k3]))
        matching = result.solution.loads[name].k1_matching if result.solution else None
        book = front.handbook if result.source != "handbook" else None
        for label, at in front_points(result, name).items():
            shear = [k[at] if abs(k[at]) > 1e-3 * scale else None for k in (front.k2, front.k3)]
            cells = [
                front.k1[at],
                matching if matching is None else matching[at],
                book and book.k1[at],
                *shear,
            ]
            k1, by_matching, by_book, k2, k3 = (figure(k and k / MPA_SQRT_M) for k in cells)
            by_book = "out of range" if book and book.breaches else by_book
            rows.append((name, label, k1, error_text(front), by_matching, by_book, k2, k3))
    shown = [n for n in range(len(header)) if any(row[n] != "-" for row in rows)]
    how = SOURCES[result.source]
    if result.solution is not None:
        how += f", {result.solution.unknowns:,} degrees of freedom"
    return Section(
        f"K at the initial crack, in MPa√m ({how})",
        [[row[n] for n in shown] for row in rows],
        [header[n] for n in shown],
    )


def _cycle_tables(result: RunRecord) -> Iterator[Section]:
    header = ("point", "maximum", "at", "minimum", "at", "range")
    cycles = result.uncracked.cycles if result.uncracked else {}
    for name in (*cycles, *result.imported):
        if result.solution is None or (history := result.solution.loads[name].history) is None:
            continue
        when = [
            instant_text(cycles[name], time)
            if name in cycles
            else instant_name(result.imported[name], n)
            for n, time in enumerate(history.time)
        ]
        rows = []
        for label, at in front_points(result, name).items():
            k1 = history.k1[:, at] / MPA_SQRT_M
            k1 = k1 * (abs(k1) > 1e-5 * abs(k1).max())
            high, low = (
                (figure(k1[instant], 4), when[instant]) for instant in (k1.argmax(), k1.argmin())
            )
            rows.append((label, *high, *low, figure(np.ptp(k1), 4)))
        yield Section(f"K_I through the cycle of {name!r}, in MPa√m", rows, header)


def _service_table(result: RunRecord, service: ServiceCycle) -> Section:
    points = front_points(result, service.cyclic[0], service.k_max)
    rows = [
        (label, *(figure(float(k[at]) / MPA_SQRT_M) for k in (service.k_max, service.k_min)))
        for label, at in points.items()
    ]
    loads = " + ".join((*service.cyclic, *service.steady))
    return Section(f"K_I in service, under {loads}, in MPa√m", rows, ("point", "K_max", "K_min"))


def service_k_max(result: RunRecord, service: ServiceCycle) -> float:
    return float(np.nanmax(service.k_max[_reliable(result, service.cyclic[0])]))


def front_points(result: RunRecord, load: str, k1: Floats | None = None) -> dict[str, int]:
    """The usual points by name, and that of the maximum `k1` if it lies elsewhere."""
    k1, reliable = result.sif[load].k1 if k1 is None else k1, _reliable(result, load)
    greatest = int(reliable[np.nan_to_num(k1[reliable], nan=-np.inf).argmax()])
    if result.solution is not None and result.solution.front.front is not None:
        return _peaks(result.solution.front, k1, reliable)
    if result.angle is None and result.idealisation == "3d" and len(k1) > 2:
        return {"middle": len(k1) // 2, "maximum": greatest}
    if result.crack_kind == "line" and result.solution is not None:
        tips = result.solution.front.position[:, :2] / MM
        order = np.sort(np.argsort(-k1, kind="stable")[:_MOST_TIPS]).tolist()
        return {f"tip {at + 1} ({tips[at, 0]:z.4g}, {tips[at, 1]:z.4g})": at for at in order}
    if result.angle is None:
        return {"tip": 0} if len(k1) == 1 else {"tip 1": 0, "tip 2": 1}
    degrees = np.degrees(result.angle)
    deepest = int(reliable[np.abs(degrees - 90)[reliable].argmin()])
    # On a blunt edge or in a hollow, the front meets the surface at a negative angle.
    is_embedded = result.crack_kind == "embedded"
    side = int(reliable[(np.abs(degrees) if is_embedded else degrees)[reliable].argmin()])
    names = ("end of a", "end of c") if is_embedded else ("deepest", "surface")
    points = {side: names[1], deepest: names[0]}
    if k1[greatest] > max(k1[list(points)]) + 2e-3 * abs(k1[greatest]):
        points[greatest] = "maximum"
    order = sorted(points, key=lambda at: at != deepest)
    return {f"{points[at]} ({degrees[at]:.0f}°)": at for at in order}


def _peaks(front: Front, k1: Floats, reliable: Ints) -> dict[str, int]:
    """Of each crack, the highest first."""
    assert front.crack is not None
    order = reliable[np.argsort(-k1[reliable], kind="stable")]
    peaks = order[np.sort(np.unique(front.crack[order], return_index=True)[1])][:_MOST_TIPS]
    places = (
        (at, ", ".join(f"{x:z.4g}" for x in front.position[at].round(6) / MM)) for at in peaks
    )
    return {f"crack {front.crack[at] + 1} ({place})": int(at) for at, place in places}


def _curve_table(curve: KCurve) -> Section:
    rows = []
    for name, laws in curve.power_law.items():
        for law, point in zip(
            laws, (" deepest", " surface") if len(laws) > 1 else ("",), strict=False
        ):
            text = "no power law fits: K changes sign"
            if law is not None:
                text = (
                    f"K = {law.coefficient / MPA_SQRT_M:.5g} a^{law.exponent:.4g} (MPa√m, a in m), "
                    f"worst residual {100 * law.max_residual:.2g} %"
                )
            rows.append((name + point, text))
    if curve.error_estimate is not None and math.isfinite(curve.error_estimate):
        rows.append(("piecewise", f"estimated error of the fit {100 * curve.error_estimate:.2g} %"))
    low, high = curve.size[[0, -1], 0] / MM
    count = len(curve.solutions) or len(curve.size)
    return Section(f"K(a) from {count} sizes, a = {low:.4g} to {high:.4g} mm", rows)


def _life_rows(result: RunRecord, life: Life) -> Iterator[tuple[str, str]]:
    yield "life", _cycles(life) + f"; {SHEAR_CAUTION}" * is_shear_driven(result)
    if life.error_estimate is not None:
        yield "", f"estimated numerical error ±{100 * life.error_estimate:.2g} %"
    if life.service_life is not None:
        yield "", f"{figure(life.service_life)} {life.life_unit}"
    if life.repeats is not None and life.repeats != life.cycles:
        yield "", f"{figure(life.repeats)} repeats of the spectrum"
    if life.breakthrough_cycles is not None and result.path is None:
        yield "breakthrough", f"at {figure(life.breakthrough_cycles)} cycles, then a through crack"
    for each in result.path.milestones if result.path else ():
        place = point_text(each.position[: 3 if result.idealisation == "3d" else 2].round(5))
        yield _milestone(result, each.name), f"at {figure(each.cycles)} cycles, at {place}"
    yield "stop", f"{life.stop}: {STOPS.get(life.stop, '')}"
    if life.breakthrough_cycles is None or result.path is not None:
        yield "final size", size_text((life.final_depth, life.final_half_length))
    else:
        yield "final size", f"through the wall, {size_text((None, life.final_half_length))}"
    if life.shares:
        yield "shares", ", ".join(f"{name} {share:.1%}" for name, share in life.shares.items())
    if (other := result.life_by_other_fit) is not None:
        fit = "power law" if result.fit == "piecewise" else "piecewise fit"
        yield (
            f"by the {fit}",
            f"{_cycles(other)}, to {size_text((other.final_depth,))} ({other.stop})",
        )


def _milestone(result: RunRecord, name: str) -> str:
    is_front = name == "reached_face" and result.idealisation == "3d"
    return "a front reaches a face" if is_front else MILESTONES[name]


def leaks(result: RunRecord) -> bool:
    return any(notice.code == "leaks_first" for notice in result.notices)


def _found_row(name: str, size: FoundSize) -> tuple[str, str]:
    where = size_text((size.depth, size.half_length))
    side = "below" if size.reason == "below_range" else "above"
    text = f"{where} ({size.reason})" if where else f"none: {side} the sizes for which K is known"
    return name.replace("_", " "), text


def _scatter_table(scatter: LifeScatter) -> Section:
    rows = [(f"{100 * share:g} % fail by", _count(n)) for share, n in scatter.quantiles.items()]
    rows.append(("stops", ", ".join(f"{stop} {count:,}" for stop, count in scatter.stops.items())))
    shares = (f"{key} {share:.0%}" for key, share in scatter.importance.items())
    return Section(
        f"Scatter, {scatter.samples:,} samples", [*rows, ("matters most", ", ".join(shares))]
    )


def _inspection_rows(inspection: InspectionResult) -> Iterator[tuple[str, str]]:
    yield "risk with no inspection", figure(inspection.risk_uninspected, 3)
    if inspection.risk is not None:
        yield "risk under the schedule", figure(inspection.risk, 3)
    if inspection.longest_interval == math.inf:
        yield "longest interval", "the target is met with no inspection"
    elif inspection.longest_interval is not None:
        yield "longest interval", f"{figure(inspection.longest_interval)} {inspection.unit}"


def _count(cycles: float | None) -> str:
    return "never" if cycles is None else f"{figure(cycles)} cycles"


def _cycles(life: Life) -> str:
    return "unlimited" if life.cycles is None else f"{figure(life.cycles)} cycles"
