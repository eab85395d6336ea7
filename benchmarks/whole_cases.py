"""Whole cases drawn at random: a cycle-by-cycle oracle, and what must hold for any case.

The 10,000 take about four hours of CPU time, so the record is written as the run goes.
"""

import argparse
import json
import os
import sys
import time
from collections import Counter
from dataclasses import asdict, dataclass, field
from multiprocessing import get_context

from drawn_cases.properties import ORACLE_TOLERANCE, SAME, breaches_of, check
from record import RESULTS, record

SOLVED_EVERY = 250
WANTED = 10_000
METHOD = (
    "Each seed, from 0 up, draws its body, crack, loads, history, law, assessments, searches and "
    f"scatter. K is from the handbook or a table, and in one case of {SOLVED_EVERY} from finite "
    "elements in 2D. A separately written loop, which takes only K and the nominal section stress "
    f"from femcrack, counts out each life, and must agree within {ORACLE_TOLERANCE:.1%}; past "
    f"{SAME:.1%}, or at another stop or depth, it counts again in steps a tenth as long, and that "
    "count stands. Each case is also written in another way, and must give the same stop and "
    "verdicts, and numbers within "
    f"{SAME:.1%} ({ORACLE_TOLERANCE:.1%} with finite elements). A life counted in order jumps "
    "where one large cycle just fails to end it. Two lives are a step apart, and no breach, if "
    "scaling the growth rate within the tolerance takes one past the other."
)


@dataclass
class Tally:
    """Of the seeds below `end`. Those with a breach are listed, and not counted."""

    end: int = 0
    breached: list = field(default_factory=list)
    checked: dict = field(default_factory=dict)
    endings: dict = field(default_factory=dict)
    steps: list = field(default_factory=list)
    past_same: int = 0
    worst: float = 0.0

    def add(self, verdict):
        self.end = max(self.end, verdict.seed + 1)
        self.breached = [seed for seed in self.breached if seed != verdict.seed]
        if breaches_of([verdict]):
            self.breached.append(verdict.seed)
            return
        self.checked = dict(Counter(self.checked) + Counter(list(verdict.breaches)))
        self.endings = dict(Counter(self.endings) + Counter([verdict.ending.replace("_", " ")]))
        self.steps += verdict.steps
        if not verdict.steps:
            self.past_same += verdict.oracle_error > SAME
            self.worst = max(self.worst, verdict.oracle_error)

    def rows(self):
        endings = ", ".join(f"{name} {n}" for name, n in Counter(self.endings).most_common())
        steps = f"{len(self.steps)}, by up to {max(self.steps, default=0):.2%}"
        errors = f"worst {self.worst:.2%}; {self.past_same} past {SAME:.1%}"
        return [
            ("cases", f"{self.end:,}", f"{WANTED:,}"),
            ("seeds with a breach", ", ".join(map(str, self.breached)) or "none", "none"),
            *((name, f"held in {n:,}", None) for name, n in Counter(self.checked).most_common()),
            ("life against the oracle's", errors, "0.5 %"),
            ("pairs of lives a step apart", steps, None),
            ("how the lives end", endings, None),
        ]

    def keep(self):
        record(
            "whole_cases", "Whole cases, drawn at random", METHOD, self.rows(), tally=asdict(self)
        )


def checked(seed):
    return check(seed, solved=seed % SOLVED_EVERY == SOLVED_EVERY - 1)


def main(seeds, go_on, processes):
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    tally, kept_at = Tally(), time.monotonic()
    if go_on:
        tally = Tally(**json.loads((RESULTS / "whole_cases.json").read_bytes())["tally"])
    with get_context("spawn").Pool(processes) as pool:
        for verdict in pool.imap(checked, seeds or [*tally.breached, *range(tally.end, WANTED)]):
            tally.add(verdict)
            for breach in breaches_of([verdict]):
                print(breach, file=sys.stderr, flush=True)
            if not seeds and time.monotonic() > kept_at + 120:
                tally.keep()
                kept_at = time.monotonic()
    if not seeds:
        tally.keep()
    return 1 if tally.breached else 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", type=int, nargs="*", help="check only these, and record nothing")
    parser.add_argument("--go-on", action="store_true", help="from the record, breaches first")
    parser.add_argument("--processes", type=int)
    sys.exit(main(**vars(parser.parse_args())))
