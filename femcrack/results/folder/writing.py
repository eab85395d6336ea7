"""The files of one result: JSON, tables, fields, and the archive that `load` reads."""

import json
import re
from collections.abc import Mapping
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from femcrack.archive import write_archive
from femcrack.arrays import Floats
from femcrack.fem.stress import von_mises
from femcrack.results.folder.document import (
    curve_columns,
    document_of,
    front_columns,
    history_columns,
)
from femcrack.results.folder.path import path_columns
from femcrack.results.folder.uncracked import heat_columns, k_history_columns
from femcrack.results.result import Result
from femcrack.results.tags import TAGS
from femcrack.stress.result import Fields, Uncracked
from femcrack.tables import write_csv
from femcrack.units import MM, MPA, ZERO_CELSIUS

Columns = Mapping[str, Floats | None]


def write_result(result: Result, folder: Path) -> None:
    _write_by_load(folder / "sif.csv", {load: front_columns(result, load) for load in result.sif})
    _write_by_load(folder / "sif_history.csv", k_history_columns(result))
    if (uncracked := result.uncracked) is not None:
        heat = {load: heat_columns(uncracked, load) for load in uncracked.heat}
        _write_by_load(folder / "heat.csv", heat)
        write_fields(_with_stage_ends(uncracked), folder / "uncracked.vtu")
    for name, curve in (("curve", result.curve), ("through_curve", result.through_curve)):
        if curve is not None:
            _write_by_load(
                folder / f"{name}.csv", {load: curve_columns(curve, load) for load in curve.k}
            )
    if result.life is not None:
        _write_columns(folder / "life.csv", history_columns(result.life))
    if result.path is not None:
        _write_columns(folder / "fronts.csv", path_columns(result.path))
    if result.scatter is not None:
        _write_columns(folder / "scatter.csv", asdict(result.scatter.failure))
    if (inspection := result.inspection) is not None and len(inspection.intervals):
        columns = {f"interval_{inspection.unit}": inspection.intervals, "risk": inspection.risks}
        _write_columns(folder / "inspection.csv", columns)
    if result.solution is not None and result.solution.fields is not None:
        write_fields(result.solution.fields, folder / "fields.vtu")
    grown = result.curve or result.path
    others = grown.solutions if grown else ()
    all_kept = all(solution.fields is not None for solution in others)
    for number, solution in enumerate(others, start=1):
        if all_kept and solution.fields is not None:
            write_fields(solution.fields, folder / f"fields-{number:03}.vtu")
    with (folder / "result.npz").open("wb") as file:
        write_archive(result, file, TAGS)
    text = json.dumps(document_of(result), indent=1, allow_nan=False)
    (folder / "result.json").write_text(text + "\n", encoding="utf-8")


def _write_columns(path: Path, columns: Columns) -> None:
    present = {name: values for name, values in columns.items() if values is not None}
    write_csv(path, list(present), zip(*present.values(), strict=True))


def _write_by_load(path: Path, tables: Mapping[str, Columns]) -> None:
    if not tables:
        return
    names = [name for table in tables.values() for name in table if table[name] is not None]
    header, rows = list(dict.fromkeys(names)), []
    for load, table in tables.items():
        columns = [table.get(name) for name in header]
        count = max(len(column) for column in columns if column is not None)
        rows += [[load, *(c if c is None else c[at] for c in columns)] for at in range(count)]
    write_csv(path, ["load", *header], rows)


def _with_stage_ends(uncracked: Uncracked) -> Fields:
    """Each stage's end goes in as a load of its own, named load.stage."""
    fields = uncracked.fields
    displacement, stress, temperature = (
        dict(each) for each in (fields.displacement, fields.stress, fields.temperature)
    )
    for load, cycle in uncracked.cycles.items():
        for stage, end in cycle.stage_ends:
            name, weights = f"{load}.{stage}", cycle.weights[abs(cycle.time - end).argmin()]
            displacement.setdefault(name, np.tensordot(weights, cycle.displacement, 1))
            stress.setdefault(name, np.tensordot(weights, cycle.stress, 1))
            temperature.setdefault(name, weights @ cycle.temperature + cycle.stress_free)
    return replace(fields, displacement=displacement, stress=stress, temperature=temperature)


def write_fields(fields: Fields, path: Path) -> None:
    """The solved part of the body, in mm, for ParaView."""
    import meshio

    data = {}
    for load, label in _labels(list(fields.displacement)).items():
        stress = fields.stress[load] / MPA
        data[f"{label}_displacement_mm"] = fields.displacement[load] / MM
        data[f"{label}_stress_MPa"] = stress
        data[f"{label}_von_mises_MPa"] = von_mises(stress)
        if load in fields.temperature:
            data[f"{label}_temperature_degC"] = fields.temperature[load] - ZERO_CELSIUS
    kind = "tetra10" if fields.dim == 3 else "triangle6"
    single = {name: values.astype(np.float32) for name, values in data.items()}
    by_cell = {} if fields.materials is None else {"material": [fields.materials]}
    mesh = meshio.Mesh(fields.points / MM, [(kind, fields.cells.astype(np.int32))], single, by_cell)
    meshio.vtu.write(path, mesh, compression=None)


def _labels(loads: list[str]) -> dict[str, str]:
    """meshio puts names into XML as they are, so only safe characters go in."""
    labels = [re.sub(r"[^\w.-]", "_", load, flags=re.ASCII) for load in loads]
    if len(set(labels)) < len(labels):
        labels = [f"{number}_{label}" for number, label in enumerate(labels, start=1)]
    return dict(zip(loads, labels, strict=True))
