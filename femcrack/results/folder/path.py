"""A crack's path, for result.json and fronts.csv."""

from typing import Any

import numpy as np

from femcrack.arrays import Floats
from femcrack.propagation.path import CrackPath, PassedFront
from femcrack.units import MM, MPA_SQRT_M


def path_table(path: CrackPath) -> dict[str, Any]:
    return {
        "fronts": [_front(front) for front in path.fronts],
        "milestones": [
            {"name": each.name, "cycles": each.cycles, "position_mm": each.position / MM}
            for each in path.milestones
        ],
        "lines_mm": [np.column_stack([line.real, line.imag]) / MM for line in path.lines],
    }


def path_columns(path: CrackPath) -> dict[str, Floats]:
    """One row for each point of each front."""
    tables = []
    for step, front in enumerate(path.fronts):
        count, x = len(front.k_max), np.vstack(front.points) / MM
        tables.append(
            {
                "step": np.full(count, step),
                "cycles": np.full(count, front.cycles),
                "crack": front.crack,
                "front": np.repeat(np.arange(len(front.points)), [*map(len, front.points)]),
                **{f"{axis}_mm": x[:, column] for column, axis in enumerate("xyz")},
                "K_max_MPa_sqrt_m": front.k_max / MPA_SQRT_M,
                "K_min_MPa_sqrt_m": front.k_min / MPA_SQRT_M,
            }
        )
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}


def _front(front: PassedFront) -> dict[str, Any]:
    ends = np.cumsum([*map(len, front.points)])[:-1]
    return {
        "cycles": front.cycles,
        **dict(zip(("depth_mm", "half_length_mm"), np.divide(front.size, MM), strict=False)),
        "points_mm": [points / MM for points in front.points],
        "closed": front.closed,
        "judged": np.split(front.judged, ends),
        "K_max_MPa_sqrt_m": np.split(front.k_max / MPA_SQRT_M, ends),
        "K_min_MPa_sqrt_m": np.split(front.k_min / MPA_SQRT_M, ends),
    }
