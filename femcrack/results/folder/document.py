"""result.json. Keys carry their units, and what is not a finite number is null."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from femcrack.arrays import Floats
from femcrack.growth.inverse import FoundSize
from femcrack.growth.result import Life
from femcrack.kmodel.power_law import PowerLaw
from femcrack.probabilistic.inspection import InspectionResult
from femcrack.probabilistic.scatter import LifeScatter
from femcrack.propagation.curve import KCurve
from femcrack.results.folder.path import path_table
from femcrack.results.folder.uncracked import heat_table, hot_spot_table, time_key
from femcrack.results.imported_summary import imported_table
from femcrack.results.load_summary import load_table
from femcrack.results.migrations import FORMAT
from femcrack.results.record import ServiceCycle
from femcrack.results.result import Result
from femcrack.results.summary import leaks
from femcrack.service.statistics import SpectrumStatistics
from femcrack.tables.account import FileReading
from femcrack.units import KJ_PER_M2, MM, MPA, MPA_SQRT_M

Table = dict[str, Any]


def document_of(result: Result) -> Table:
    solution, uncracked = result.solution, result.uncracked
    spot = uncracked.hot_spot if uncracked else None
    balances = result.statics.loads if result.statics else {}
    document = {
        "format": FORMAT,
        "title": result.title,
        "source": result.source,
        "crack": _sizes(np.array(result.size)) | {"kind": result.crack_kind},
        "mesh": {
            "unknowns": solution.unknowns if solution else 0,
            "uncracked_unknowns": uncracked and uncracked.unknowns,
            "order": solution and solution.order,
            "refinement": solution and solution.refinement,
        },
        "loads": {name: load_table(balance) for name, balance in balances.items()},
        "imported": {name: imported_table(each) for name, each in result.imported.items()},
        "hot_spot": spot and hot_spot_table(spot),
        "heat": {name: heat_table(uncracked, name) for name in uncracked.heat} if uncracked else {},
        "sif": {name: _sif(result, name) for name in result.sif},
        "service": result.service and _service(result.service),
        "files": [_file(reading) for reading in result.files],
        "spectrum": {each.load: _spectrum(each) for each in result.spectra},
        "curve": _curve(result.curve),
        "through_curve": _curve(result.through_curve),
        "life": result.life and _life(result, result.life),
        "found": {name: _found(size) for name, size in result.found.items()},
        "scatter": result.scatter and _scatter(result.scatter),
        "inspection": result.inspection and _inspection(result.inspection),
        "assessment": {finding.name: finding.as_json() for finding in result.findings},
        "warnings": [asdict(notice) for notice in result.notices],
        "inputs": [asdict(row) for row in result.inputs],
        "versions": result.versions,
    }
    plain: Table = _plain(document)
    return plain


def front_columns(result: Result, load: str) -> dict[str, Floats | None]:
    """One value for each point of the front; None where the source has none at all."""
    front, solution = result.sif[load], result.solution
    solved = solution and solution.loads[load]
    book, cycle = front.handbook, {}
    if solved and solved.history:
        k1 = solved.history.k1 / MPA_SQRT_M
        extremes = {"greatest": k1.max(axis=0), "least": k1.min(axis=0), "range": np.ptp(k1, 0)}
        cycle = {f"K_I_{name}_MPa_sqrt_m": values for name, values in extremes.items()}
    crack = solution.front.crack if solution else None
    crack = np.zeros(len(front.k1), int) if crack is None else crack
    in_range = book is not None and not book.breaches and np.isfinite(book.k1).any()
    return {
        # Rounded, so that a reader finds 90 itself.
        "angle_deg": None if result.angle is None else np.degrees(result.angle).round(9),
        "K_I_MPa_sqrt_m": front.k1 / MPA_SQRT_M,
        **cycle,
        "K_II_MPa_sqrt_m": front.k2 / MPA_SQRT_M,
        "K_III_MPa_sqrt_m": front.k3 / MPA_SQRT_M,
        "J_kJ_per_m2": solved.j / KJ_PER_M2 if solved else None,
        "K_I_matching_MPa_sqrt_m": solved.k1_matching / MPA_SQRT_M if solved else None,
        "K_I_quarter_point_MPa_sqrt_m": solved.k1_quarter_point / MPA_SQRT_M if solved else None,
        "K_I_handbook_MPa_sqrt_m": book.k1 / MPA_SQRT_M if book and in_range else None,
        "T_stress_MPa": solved.t_stress / MPA if solved and solved.t_stress is not None else None,
        "surface_zone": solution.front.surface_zone if solution else None,
        **{
            f"{axis}_mm": solution.front.position[:, column] / MM if solution else None
            for column, axis in enumerate("xyz")
        },
        "crack": crack,
    }


def curve_columns(curve: KCurve, load: str) -> dict[str, Floats]:
    columns = _sizes(curve.size)
    for values, suffix in ((curve.k[load], ""), (curve.k_least.get(load), "_least")):
        for point, column in zip(
            ("", "_surface"), () if values is None else values.T, strict=False
        ):
            columns[f"K_I{point}{suffix}_MPa_sqrt_m"] = column / MPA_SQRT_M
    return columns


def history_columns(life: Life) -> dict[str, Floats | None]:
    history, whole = life.history, life.history.front_k_max
    return {
        "cycles": history.cycles,
        "depth_mm": history.depth / MM,
        "half_length_mm": None if history.half_length is None else history.half_length / MM,
        "delta_K_MPa_sqrt_m": history.delta_k / MPA_SQRT_M,
        "K_max_MPa_sqrt_m": history.k_max / MPA_SQRT_M,
        "rate_mm_per_cycle": history.rate / MM,
        "front_K_max_MPa_sqrt_m": None if whole is None else whole / MPA_SQRT_M,
    }


def _sizes(size: Floats) -> dict[str, Floats]:
    return dict(zip(("depth_mm", "half_length_mm"), millimetres(size).T, strict=False))


def millimetres(length: Any) -> Any:
    """Rounded to a picometre, so that 35 mm is written as it was typed."""
    return None if length is None else np.round(length / MM, 9)


def _sif(result: Result, load: str) -> Table:
    front, solution = result.sif[load], result.solution
    table: Table = {**front_columns(result, load), "error_estimate": front.error_estimate}
    book = front.handbook
    described = ("name", "source", "range", "accuracy", "breaches")
    table["handbook"] = book and {key: getattr(book, key) for key in described}
    if solution is not None:
        solved = solution.loads[load]
        table["K_by_domain_MPa_sqrt_m"] = solved.k_by_domain / MPA_SQRT_M
        if solved.history is not None:
            k1 = solved.history.k1 / MPA_SQRT_M
            table["history"] = {time_key(solved.history): solved.history.time, "K_I_MPa_sqrt_m": k1}
    return table


def _service(service: ServiceCycle) -> Table:
    return {
        "cyclic": service.cyclic,
        "steady": service.steady,
        "K_max_MPa_sqrt_m": service.k_max / MPA_SQRT_M,
        "K_min_MPa_sqrt_m": service.k_min / MPA_SQRT_M,
        "cycles_per_repeat": service.cycles_per_repeat,
        "criteria": {
            each.name: {"utilisation": each.utilisation, "shortfall": each.shortfall}
            for each in service.criteria
        },
    }


def _file(reading: FileReading) -> Table:
    table = {key: getattr(reading, key) for key in ("file", "layout", "rows", "lines")}
    return table | {"columns": [{"heading": h, "meaning": m} for h, m in reading.columns]}


def _spectrum(spectrum: SpectrumStatistics) -> Table:
    return {key: getattr(spectrum, key) for key in ("cycles", "peak", "valley", "largest_range")}


def _curve(curve: KCurve | None) -> Table:
    if curve is None:
        return {}
    return {
        load: {
            **curve_columns(curve, load),
            **dict(zip(("power_law", "power_law_surface"), map(_power_law, laws), strict=False)),
            "error_estimate": curve.error_estimate,
            "solves": len(curve.solutions),
        }
        for load, laws in curve.power_law.items()
    }


def _power_law(law: PowerLaw | None) -> Table | None:
    return None if law is None else asdict(law) | {"coefficient": law.coefficient / MPA_SQRT_M}


def _ending(life: Life) -> Table:
    return {
        "cycles": life.cycles,
        "stop": life.stop,
        "final_depth_mm": millimetres(life.final_depth),
        "final_half_length_mm": millimetres(life.final_half_length),
    }


def _life(result: Result, life: Life) -> Table:
    other_fit = "power_law" if result.fit == "piecewise" else "piecewise"
    by_fit = {result.fit: life, other_fit: result.life_by_other_fit}
    return {
        **_ending(life),
        **({"quantiles": result.scatter.quantiles} if result.scatter else {}),
        "load": result.service_load,
        "fit": result.fit,
        "by_fit": {fit: each and _ending(each) for fit, each in by_fit.items()},
        "repeats": life.repeats,
        "service_life": life.service_life,
        "life_unit": life.life_unit,
        "breakthrough_cycles": life.breakthrough_cycles,
        "leak_cycles": life.breakthrough_cycles if leaks(result) else None,
        "toughness_MPa_sqrt_m": life.toughness and life.toughness / MPA_SQRT_M,
        "shares": life.shares,
        "method": life.method,
        "error_estimate": life.error_estimate,
        **(path_table(result.path) if result.path else {}),
    }


def _found(size: FoundSize) -> Table:
    return {
        "depth_mm": millimetres(size.depth),
        "half_length_mm": millimetres(size.half_length),
        "reason": size.reason,
    }


def _scatter(scatter: LifeScatter) -> Table:
    table = {key: getattr(scatter, key) for key in ("samples", "seed", "stops", "importance")}
    return table | {"failure_probability": asdict(scatter.failure)}


def _inspection(inspection: InspectionResult) -> Table:
    keys = ("unit", "risk_uninspected", "risk", "longest_interval")
    needless = inspection.longest_interval == math.inf
    return {key: getattr(inspection, key) for key in keys} | {"target_met_uninspected": needless}


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
