"""K from ever larger result files, shaped by their mesh: python benchmarks/large_import.py"""

import json
from itertools import permutations
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pyvista as pv
import pyvista_frd
from record import record
from timed_run import checked, timed_run

from femcrack.imported.cells import TET10

CASE = """
[material]
youngs_modulus = "210 GPa"
poisson_ratio = 0.3
[body]
kind = "mesh"
file = "tube.frd"
unit = "mm"
[crack]
kind = "surface"
at = ["50 mm", "0 mm", "100 mm"]
normal = "z"
depth = "4 mm"
half_length = "6 mm"
[loads.service]
kind = "imported"
file = "tube.frd"
length_unit = "mm"
stress_unit = "MPa"
"""
METHOD = (
    "`benchmarks/large_import.py`: a thick tube in tension, bending and torsion, as a text .frd of "
    "ten-node tetrahedra with the exact stress. The shape comes from the mesh. Times are of the "
    "whole command, with no cache and no report."
)


def write_tube(path, across):
    """Gives the number of nodes."""
    counts = np.array([across, 12 * across, 10 * across])
    corners = np.array([np.cumsum([np.zeros(3), *way], axis=0) for way in permutations(np.eye(3))])
    offsets = (2 * np.hstack([corners, corners[:, TET10.edges].mean(axis=2)])).astype(np.int32)
    places = 2 * np.indices(counts, np.int32).reshape(3, -1).T[:, None, None] + offsets
    shape = 2 * counts + [1, 0, 1]
    cells = np.ravel_multi_index(np.moveaxis(places, -1, 0), shape, mode="wrap").reshape(-1, 10)
    r, turn, z = np.indices(shape).reshape(3, -1) / (2 * counts[:, None])
    x, y = (30 + 20 * r) * np.array([np.cos(2 * np.pi * turn), np.sin(2 * np.pi * turn)])
    grid = pv.UnstructuredGrid(
        {pv.CellType.QUADRATIC_TETRA: cells}, np.column_stack([x, y, 200 * z])
    )
    grid.point_data["STRESS"] = np.column_stack([0 * x, 0 * x, 50 + x, 0 * x, x / 2, -y / 2])
    pyvista_frd.write(path, grid)
    return len(x)


def main():
    rows, runs = [], []
    with TemporaryDirectory() as folder:
        Path(folder, "case.toml").write_text(CASE)
        for across in (4, 8, 10, 13):
            nodes = write_tube(path := Path(folder, "tube.frd"), across)
            words = ("run", "case.toml", "-o", "out", "--no-report", "--no-cache")
            run = checked(timed_run(*words, folder=folder))
            result = json.loads(Path(folder, "out", "result.json").read_text())
            k = max(result["sif"]["service"]["K_I_MPa_sqrt_m"])
            figure = f"{run.seconds:.0f} s; {run.peak_bytes / 1e9:.1f} GB; K = {k:.3f} MPa√m"
            rows.append((f"{nodes:,} nodes, {path.stat().st_size / 1e6:.0f} MB", figure, ""))
            runs.append((nodes / 1e6, run.seconds))
    rows[-1] = (*rows[-1][:2], "120 s; 8 GB")
    rates = np.diff(np.array(runs)[:, 1]) / np.diff(np.array(runs)[:, 0])
    rows.append(
        ("seconds for each further million nodes", "; ".join(f"{x:.0f}" for x in rates), "steady")
    )
    record("large_import", "Large result files", METHOD, rows)


if __name__ == "__main__":
    main()
