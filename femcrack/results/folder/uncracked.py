"""The uncracked body and the heat loads, as tables for result.json and the CSV files."""

from typing import Any

import numpy as np

from femcrack.arrays import Floats
from femcrack.results.result import Result
from femcrack.sif.result import KHistory
from femcrack.stress.result import CrackSite, HotSpot, Uncracked
from femcrack.units import MM, MPA, MPA_SQRT_M, ZERO_CELSIUS


def hot_spot_table(spot: HotSpot) -> dict[str, Any]:
    stresses = {"stress": spot.stress, "greatest_stress": spot.greatest, "least_stress": spot.least}
    return {
        "load": spot.load,
        "face": spot.face,
        "position_mm": spot.position / MM,
        "normal": spot.normal,
        "measure": spot.measure,
        **{f"{key}_MPa": value and value / MPA for key, value in stresses.items()},
        "error_estimate": spot.error_estimate,
        "strain_range": spot.strain_range,
        "temperature_degC": spot.temperature and spot.temperature - ZERO_CELSIUS,
        "in_sharp_corner": spot.in_sharp_corner,
        "sites": [_site_table(site) for site in spot.sites],
    }


def _site_table(site: CrackSite) -> dict[str, Any]:
    return {
        "position_mm": site.position / MM,
        "normal": site.normal,
        "face": site.face,
        "in_sharp_corner": site.in_sharp_corner,
        "K_max_MPa_sqrt_m": site.k_max / MPA_SQRT_M,
        "K_min_MPa_sqrt_m": site.k_min / MPA_SQRT_M,
    }


def heat_table(uncracked: Uncracked, load: str) -> dict[str, Any]:
    summary, cycle = uncracked.heat[load], uncracked.cycles.get(load)
    return {
        "coldest_degC": summary.coldest.min() - ZERO_CELSIUS,
        "hottest_degC": summary.hottest.max() - ZERO_CELSIUS,
        "temperature_error_K": summary.temperature_error,
        "greatest_principal_MPa": summary.greatest_principal / MPA,
        "greatest_von_mises_MPa": summary.greatest_von_mises / MPA,
        "stress_error_estimate": summary.stress_error,
        "cycles_run": cycle and cycle.repeats,
        "stage_ends_s": cycle and dict(cycle.stage_ends),
        "history": heat_columns(uncracked, load),
    }


def heat_columns(uncracked: Uncracked, load: str) -> dict[str, Floats | None]:
    """A value for each instant. A steady load has one, and no time."""
    summary, cycle, spot = uncracked.heat[load], uncracked.cycles.get(load), uncracked.hot_spot
    temperatures = {"coldest": summary.coldest, "hottest": summary.hottest}
    temperatures |= {f"probe_{name}": values for name, values in summary.probes.items()}
    columns = {"time_s": cycle.time if cycle else None}
    columns |= {f"{name}_degC": values - ZERO_CELSIUS for name, values in temperatures.items()}
    if cycle and spot and f" + {load} + " in f" + {spot.load} + ":
        assert spot.temperature_history is not None and spot.stress_history is not None
        columns["hot_spot_degC"] = spot.temperature_history - ZERO_CELSIUS
        columns["hot_spot_stress_MPa"] = spot.stress_history / MPA
    return columns


def time_key(history: KHistory) -> str:
    return {"s": "time_s", "deg": "turn_deg", "instant": "instant"}[history.time_unit]


def k_history_columns(result: Result) -> dict[str, dict[str, Floats | None]]:
    """By load that varies in time: a row for each instant and each point of the front."""
    tables: dict[str, dict[str, Floats | None]] = {}
    for load, solved in result.solution.loads.items() if result.solution else ():
        if (history := solved.history) is not None:
            instant, point = np.indices(history.k1.shape).reshape(2, -1)
            tables[load] = {
                time_key(history): history.time[instant],
                "point": point + 1,
                "angle_deg": None
                if result.angle is None
                else np.degrees(result.angle).round(9)[point],
                "K_I_MPa_sqrt_m": history.k1.ravel() / MPA_SQRT_M,
            }
    return tables
