"""Reads and counts a long sequence, beside the last release."""

import json
import statistics
import sys

import numpy as np
from record import record
from release import RELEASE, both_codes, python_in

FULL_SIZE, RUNS = 10_000_000, 3
READ = """
import json, pathlib, time
from femcrack.{module} import read_spectrum
start = time.process_time()
spectrum = read_spectrum("sequence.txt"){part}
seconds = time.process_time() - start
cycles = float(spectrum.counts.sum())
pathlib.Path("read.json").write_text(json.dumps([seconds, cycles]))
"""
READERS = (
    READ.format(module="growth.spectrum", part=""),
    READ.format(module="service.spectrum_file", part="[0]"),
)


def measured(code, folder, reader):
    """Seconds, cycles and gigabytes."""
    usage = python_in(code, folder, "-c", reader)
    return *json.loads((folder / "read.json").read_bytes()), usage.ru_maxrss * 1024 / 1e9


def main(count):
    with both_codes() as (codes, folder), (folder / "sequence.txt").open("w") as file:
        random = np.random.default_rng(1)
        for _ in range(100):  # a child's peak memory starts from this process's
            np.savetxt(file, random.normal(0.2, 0.25, count // 100), "%.5f")
        file.flush()
        runs = [list(map(measured, codes, [folder] * 2, READERS)) for _ in range(1 + RUNS)][1:]
    before, now = (
        [statistics.median(values) for values in zip(*own, strict=True)]
        for own in zip(*runs, strict=True)
    )
    rows = [
        ("cycles", "equal" if now[1] == before[1] else "DIFFERENT", "equal"),
        ("CPU time", f"{now[0] / before[0]:.2f} times ({now[0]:.1f} s)", "no slower"),
        ("peak memory", f"{now[2] / before[2]:.2f} times ({now[2]:.2f} GB)", "under 1 GB"),
    ]
    method = (
        f"`benchmarks/long_spectrum.py`: {count:,} random points, one to a line, are read and "
        f"counted. The peer is commit {RELEASE}, run in turn. Each figure is the median of {RUNS}."
    )
    record("long_spectrum", "Reading a long sequence", method, rows)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else FULL_SIZE)
