"""K from an imported stress, against femcrack's own solve: python benchmarks/imported_stress.py"""

from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from record import record
from solved_models import (
    SPECIMENS,
    Placing,
    gap,
    imported_model,
    own_model,
    solve,
    write_cad,
)

import femcrack as fc

FINER = fc.SifSettings(tolerance=0.0017)
METHOD = (
    "`benchmarks/imported_stress.py`: CalculiX solves a plate, a lug and a shouldered shaft "
    "without a crack, in quadratic tetrahedra and bricks, each turned at random and saved in mm "
    "and in m. The cracks are inclined, so that all three modes act. A gap is the largest along "
    "the front, over the largest K. femcrack's own part of it is the gap to a solve of the same "
    "imported stress on the CAD shape, at a third of the tolerance."
)


def runs(folder):
    cases = product(SPECIMENS, (False, True), ("mm", "m"))
    for seed, (specimen, bricks, unit) in enumerate(cases):
        placing = Placing.at_random(seed, unit)
        cad = write_cad(specimen, placing, folder / f"{seed}.step")
        results = solve(specimen, placing, folder, bricks)
        own = fc.stress_intensity(own_model(specimen, placing, cad))
        finer = fc.stress_intensity(imported_model(specimen, placing, results, cad), sif=FINER)
        for shape in (cad, None):
            found = fc.stress_intensity(imported_model(specimen, placing, results, shape))
            run = {
                "case": results.stem,
                "shape": "CAD" if shape else "mesh",
                "gaps": gap(found, own).round(5).tolist(),
                "own_part": round(gap(found, finer).max(), 5),
                "estimate": round(found.sif["service"].error_estimate, 5),
            }
            print("*", run, [each.code for each in found.notices], flush=True)
            yield run


def main():
    with TemporaryDirectory() as folder:
        kept = list(runs(Path(folder)))
    rows = []
    for shape, target in (("CAD", "1 %"), ("mesh", "2 %")):
        worst = np.max([each["gaps"] for each in kept if each["shape"] == shape], axis=0)
        figure = "; ".join(f"{each:.2%}" for each in worst)
        rows.append((f"shape from the {shape}: worst gap in K_I; K_II; K_III", figure, target))
    covered = sum(each["own_part"] <= each["estimate"] for each in kept)
    rows.append(("the estimate covers femcrack's own part", f"{covered} of {len(kept)}", "all"))
    record("imported_stress", "K from an imported stress", METHOD, rows, runs=kept)


if __name__ == "__main__":
    main()
