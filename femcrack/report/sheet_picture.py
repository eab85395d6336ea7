"""A flat part's edges, listed and drawn with their numbers, for `femcrack check`."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from femcrack.arrays import Floats
from femcrack.geometry.cad_sheet import Sheet
from femcrack.geometry.sheet_edges import circle_of, is_straight
from femcrack.report.style import GREY, ORANGE, RED, house_style, plain
from femcrack.results.text import figure
from femcrack.tables.writing import replacing
from femcrack.units import MM

EDGE_HEADER = ("edge", "names", "shape", "length (mm)", "middle (mm)", "radius (mm)", "centre (mm)")
Names = Mapping[str, tuple[int, ...]]


def edge_rows(sheet: Sheet, named: Names) -> list[tuple[str, ...]]:
    def place(point: complex) -> str:
        x, y = (
            round(part / sheet.extent, 7) * sheet.extent / MM for part in (point.real, point.imag)
        )
        return f"({x:z.5g}, {y:z.5g})"

    rows: list[tuple[str, ...]] = []
    for number, edge in enumerate(sheet.edges, start=1):
        circle = circle_of(edge)
        shape = "straight" if is_straight(edge) else "arc" if circle else "curved"
        round_part = (figure(circle[1] / MM), place(circle[0])) if circle else ("-", "-")
        length = figure(float(abs(np.diff(edge)).sum()) / MM, 4)
        names = ", ".join(_names(number, named)) or "-"
        rows.append((str(number), names, shape, length, place(_middle(edge)), *round_part))
    return rows


def write_sheet_picture(sheet: Sheet, named: Names, cracks: Sequence[Floats], path: Path) -> None:
    with house_style(), replacing(path) as scratch:
        picture = Figure(figsize=(9, 6.5), layout="constrained")
        axes = picture.subplots()
        for number, edge in enumerate(sheet.edges, start=1):
            names, at = _names(number, named), _middle(edge) / MM
            axes.plot(
                edge.real / MM, edge.imag / MM, color=ORANGE if names else GREY, lw=1 + bool(names)
            )
            label = plain(" ".join([str(number), *names]))
            box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1}
            axes.text(at.real, at.imag, label, ha="center", va="center", bbox=box)
        for line in cracks:
            axes.plot(line.real / MM, line.imag / MM, color=RED, lw=1.5, zorder=4)
        axes.set(xlabel="x (mm)", ylabel="y (mm)")
        axes.set_aspect("equal", "datalim")
        picture.savefig(scratch, dpi=140)


def _names(number: int, named: Names) -> list[str]:
    return [name for name, numbers in named.items() if number in numbers]


def _middle(edge: Floats) -> complex:
    return complex(edge.mean() if len(edge) == 2 else edge[len(edge) // 2])
