"""Each template's life and time, beside those of the last release. Name some templates, or none."""

import json
import statistics
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from record import record
from release import RELEASE, both_codes, python_in

RUNS = {"sent": 9, "ct": 9, "bar": 3, "plate": 3, "cylinder": 1, "axle": 1, "mould": 1, "part": 1}


def femcrack(code, folder, *words):
    """The processor time of the command and its children."""
    usage = python_in(code, folder, "-m", "femcrack", *words)
    return usage.ru_utime + usage.ru_stime


def run(code, folder, runs):
    words = ("run", "case.toml", "-o", "out", "--no-report", "--no-cache", "-j", "1")
    seconds = statistics.median(femcrack(code, folder, *words) for _ in range(runs))
    return seconds, json.loads((folder / "out/result.json").read_bytes())["life"]["cycles"]


def side_by_side(codes, folder, kind, runs):
    folders = [Path(tempfile.mkdtemp(dir=folder)) / kind for _ in codes]
    for each in folders:
        each.mkdir()
        femcrack(codes[0], each, "new", kind, "case.toml")
    with ThreadPoolExecutor(2) as both:
        return list(both.map(run, codes, folders, [runs] * 2))


if __name__ == "__main__":
    with both_codes() as (codes, scratch):
        rows = []
        for kind in ("bar", "sent"):  # so that neither is timed while it compiles
            side_by_side(codes, scratch, kind, 1)
        for kind in sys.argv[1:] or RUNS:
            (before, old), (now, new) = side_by_side(codes, scratch, kind, RUNS[kind])
            value = f"life {new / old - 1:+.2%}; time {now / before - 1:+.0%}"
            value += f" ({now:.1f} s; {before:.1f} s)"
            rows.append((kind, value, "life within 1 %; time within +10 %"))
            print(*rows[-1][:2], flush=True)
    method = (
        f"`benchmarks/against_release.py`: each of the release's templates with no cache, no "
        f"report and one job, against commit {RELEASE} running at the same moment, both with their "
        "bytecode kept. "
        "Times are processor times: the median of nine for the 2D templates, and of three for the "
        "bar and the plate. The mould's life is shorter because fracture is judged on the whole "
        "front, where K near the surface reaches the toughness first."
    )
    record("against_release", "The templates, against the last release", method, rows)
