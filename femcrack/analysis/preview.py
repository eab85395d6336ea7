"""What can be known of an analysis, and found wrong with it, before any solve."""

from collections.abc import Collection
from itertools import groupby

from femcrack import handbook
from femcrack.analysis.files import read_inputs
from femcrack.analysis.following import ligament_notices
from femcrack.analysis.imported import imported_notices, imported_stresses
from femcrack.analysis.request import Analysis
from femcrack.analysis.uncracked import needs_uncracked, search_of
from femcrack.analysis.warnings import unused_load_notices
from femcrack.model.statics import LoadBalance
from femcrack.propagation.table_source import UserTable
from femcrack.results.imported_summary import imported_sections
from femcrack.results.load_summary import load_sections
from femcrack.results.service_summary import file_section, spectrum_sections
from femcrack.results.summary import SOURCES
from femcrack.results.text import Section, size_text
from femcrack.service.statistics import spectra_of


def _applied(analysis: Analysis) -> dict[str, LoadBalance]:
    """Raises for a load that cannot act as stated. A formula or a table needs no shape."""
    model = analysis.model
    if analysis.sif.source not in ("fe", "none") and not needs_uncracked(analysis):
        return {}
    from femcrack.fem.balance import applied_resultants, needed_reactions

    found = {name: applied_resultants(model, name) for name in model.loads}
    return {
        name: LoadBalance(applied, needed_reactions(model, applied))
        for name, applied in found.items()
        if applied
    }


def preview(analysis: Analysis, swept: Collection[str] = ()) -> list[Section]:
    """`swept` are the keys that a sweep varies."""
    model, service, read = analysis.model, analysis.service, read_inputs(analysis)
    read.check_sweep(swept)
    search = search_of(analysis, read.history)
    if analysis.sif.source == "table":
        UserTable(model, analysis.sif, service is not None and service.extrapolate).check_sweep(
            swept
        )
    inputs = []
    for table, rows in groupby(analysis.inputs, lambda row: row.key.rpartition(".")[0]):
        shown = [row for row in rows if row.origin != "default"]
        cells = [f"{row.key.rpartition('.')[2]} = {row.text}{'*' * row.assumed}" for row in shown]
        inputs += [(table, ", ".join(cells))] if cells else []
    if any(row.assumed for row in analysis.inputs):
        inputs.append(("*", "assumed"))
    plan = [
        ("crack", f"{size_text(model.size)}; {model.idealisation.replace('_', ' ')}"),
        ("K from", SOURCES[analysis.sif.source]),
    ]
    if search is not None:
        measure = "stress range" if search.by_range else "principal stress"
        loads = " + ".join(name for name in search.loads if name in model.loads)
        plan.append(("hot spot", f"by the {measure} under {loads}"))
    for name in model.loads:
        formula = handbook.formula_for(model, name)
        text = (
            "none" if formula is None else "; ".join([formula.name, *formula.breaches(model.size)])
        )
        plan.append((f"formula for {name}", text))
    plan.append(("life", "no: there is no [growth]" if analysis.growth is None else "yes"))
    title = [Section(analysis.title)] if analysis.title else []
    sections = [*title, Section("Inputs", inputs), *map(file_section, read.files)]
    imported = imported_stresses(analysis)
    sections += [*load_sections(_applied(analysis)), *imported_sections(imported)]
    sections += spectrum_sections(spectra_of(service, read.history))
    told = (*read.notices, *unused_load_notices(analysis), *ligament_notices(model))
    told += tuple(imported_notices(analysis, imported))
    notices = [(each.code, each.message) for each in told]
    return [*sections, Section("Analysis", plan), *[Section("Warnings", notices)] * bool(notices)]
