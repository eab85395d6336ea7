"""Free and turning fronts against known answers: python benchmarks/front_accuracy.py [CHECK ...]

A check's rows replace its own in the record, and the others stay.
"""

import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from record import RESULTS, record
from timed_run import checked, timed_run

import femcrack as fc

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from paths import solid_cases as solid
from paths.flat_cases import TURNING, grown, mm, pulled, track, wagner_specimen

METHOD = (
    "`benchmarks/front_accuracy.py`, at default settings. The ellipse's growth at a Paris exponent "
    "of 2 is exact, and the ripple's decay is of first order (Gao and Rice 1987). The pennies and "
    "the lens were computed for this project by other methods. The rest set femcrack against "
    "itself. Times are of the whole command, with no cache and no report."
)
HALVED = fc.SifSettings(double_sizes=True)


def pennies():
    gaps = [abs(solid.two_pennies(apart) / due - 1).max() for apart, due in solid.PENNIES.items()]
    yield "K of two pennies, at three distances", f"{max(gaps):.2%} off at worst", "1 %"


def lens():
    gaps = [
        abs(solid.lens(*key) - due).max() / np.min(np.hypot(*np.transpose(due)))
        for key, due in solid.LENSES.items()
    ]
    yield "K_I and K_II of three lenses, under two loads", f"{max(gaps):.2%} off at worst", "1 %"


def ellipse():
    size, life = solid.ellipse_errors()
    yield "an ellipse's half-length and life", f"{size:+.2%} and {life:+.2%}", "0.5 %"


def ripple():
    for waves in (3, 5):
        due = -1.5 * (waves - 1)
        yield (
            f"the power by which {waves} ripples decay",
            f"{solid.ripple_decay(waves):.2f}",
            f"{due:g}",
        )


def plate():
    model, service = (
        pulled(solid.block(100, 10, 200), fc.SurfaceCrack(*mm(1.5, 3))),
        solid.to_depth(8),
    )
    free, elliptical = (grown(model, each, service=service).cycles for each in (solid.FREE, None))
    yield (
        "a free front's life in a plate, against the ellipse's",
        f"{free / elliptical - 1:+.1%}",
        "5 %",
    )


def thin_slice():
    """Wagner's specimen, as far as the test is compared."""
    with TemporaryDirectory() as folder:
        flat = wagner_specimen(Path(folder), 1.6)
        in_2d = track(grown(flat, TURNING, service=solid.to_depth(28)))
        path = grown(
            solid.wagner_slab(Path(folder)), solid.FREE_TURNING, service=solid.to_depth(28)
        ).path
    middles = np.array([x.points[0].mean(axis=0) @ [1e3, 1e3j, 0] for x in path.fronts])
    line = np.interp(np.linspace(0, len(in_2d) - 1, 2000), np.arange(len(in_2d)), in_2d)
    gap = abs(middles[:, None] - line).min(axis=1).max()
    figure = f"{gap:.2f} mm, where it turns {np.ptp(in_2d.imag):.1f} mm aside"
    yield "Wagner's specimen in 3D: its path, off the 2D one", figure, ""


def halving():
    sizes = dict(
        zip(("width", "thickness", "length", "hole_diameter"), mm(50, 5, 150, 6), strict=True)
    )
    model = pulled(fc.HoledPlate(**sizes), fc.CornerCrack(*mm(1.3, 1.3)), toughness="30 MPa*m**0.5")
    usual, finer = (grown(model, solid.FREE, sif=each).cycles for each in (None, HALVED))
    yield "halved steps: a corner crack's life to fracture", f"{finer / usual - 1:+.2%}", "1 %"


def halving_turns():
    model = pulled(solid.block(40, 40, 40), fc.EmbeddedCrack(*mm(1, 1), tilt="45 deg"))
    service = solid.to_depth(1.7)
    usual, finer = (
        grown(model, solid.FREE_TURNING, service=service, sif=x) for x in (None, HALVED)
    )
    last = [solid.finely(each.path.fronts[-1].points[0]) for each in (usual, finer)]
    length = solid.distances(last[0], solid.finely(usual.path.fronts[0].points[0])).max()
    figure = f"{finer.cycles / usual.cycles - 1:+.2%}; {solid.distances(*last).max() / length:.2%}"
    yield "halved steps: a tilted penny's life; its front, over the path's length", figure, "1 %"


def times():
    for name, what, aim in (
        ("lug", "a 2D path", "20 s"),
        ("hole", "a corner crack at a hole", "180 s; 6 GB"),
    ):
        with TemporaryDirectory() as folder:
            checked(timed_run("new", name, "case.toml", folder=folder))
            run = checked(timed_run("run", "case.toml", "--no-cache", "--no-report", folder=folder))
        yield f"{what}, to failure", f"{run.seconds:.0f} s; {run.peak_bytes / 1e9:.2g} GB", aim


CHECKS = (pennies, lens, ellipse, ripple, plate, thin_slice, halving, halving_turns, times)

if __name__ == "__main__":
    path = RESULTS / "front_accuracy.json"
    for check in (each for each in CHECKS if each.__name__ in sys.argv or len(sys.argv) == 1):
        own = {check.__name__: list(check())}
        kept = (json.loads(path.read_text("utf-8"))["checks"] if path.exists() else {}) | own
        kept = {each.__name__: kept[each.__name__] for each in CHECKS if each.__name__ in kept}
        rows = [row for each in kept.values() for row in each]
        record("front_accuracy", "Free and turning fronts", METHOD, rows, checks=kept)
