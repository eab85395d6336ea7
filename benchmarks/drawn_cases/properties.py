"""What must hold for any case. Each check gives its breaches, in words."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from drawn_cases import oracle
from drawn_cases.front import front_of
from drawn_cases.generator import Dice, draw
from drawn_cases.rewrites import REWRITES

ORACLE_TOLERANCE = 0.005
SAME = 0.001
"""For one case written in two ways."""
FAILURES = ("fracture", "net_section_yield", "breakthrough")


@dataclass
class Verdict:
    seed: int
    ending: str = "error"
    """The life's stop, or at_once."""
    breaches: dict = field(default_factory=dict)
    """For each property that was checked."""
    oracle_error: float = 0.0
    steps: list = field(default_factory=list)
    """For each comparison that was settled by `_is_on_a_step`: how far apart the lives are."""


def check(seed, *, solved=False, rewrites=1):
    """Draw a case, and check it against the oracle and against so many of its rewrites.

    With no rewrites it is the quick check: one life, and no search or scatter.
    """
    case, verdict, dice = draw(seed, solved=solved), Verdict(seed), Dice(seed, 2)
    case = case if rewrites else replace(case, find={}, scatter={})

    def attempt(name, breaches):
        try:
            verdict.breaches[name] = list(breaches)
        except Exception as error:  # a valid case must run, and the other seeds must go on
            verdict.breaches[name] = [repr(error)]

    try:
        result = case.run()
    except Exception as error:
        return replace(verdict, breaches={"the case runs": [repr(error)]})
    verdict.ending = "at_once" if result.cycles == 0 else result.life.stop
    attempt("the oracle agrees", against_oracle(case, result, verdict))
    if "critical_size" in result.found:
        attempt("the critical size is where the life ends", critical_size(case, result))
    if result.cycles == 0 and result.findings:
        attempt("a crack that fails at once passes nothing", nothing_passes(result))
    if (found := result.found.get("largest_initial_crack")) and found.depth:
        attempt("the crack found for a life lasts so long", lasts(case, found))
    others = {name: other for name, write in REWRITES.items() if (other := write(case, dice))}
    # Seeds take the rewrites in turn. Few cases have a mirror image, so each that has is mirrored.
    turn = np.roll([name for name in REWRITES if name != "mirroring"], -seed).tolist()
    names = [name for name in turn if name in others][:rewrites]
    for name in names + ["mirroring"] * bool(rewrites and "mirroring" in others):
        attempt(name, unchanged(case, result, others[name], verdict))
    return verdict


def breaches_of(verdicts):
    return [
        f"seed {verdict.seed}, {name}: {'; '.join(found)}"
        for verdict in verdicts
        for name, found in verdict.breaches.items()
        if found
    ]


def against_oracle(case, result, verdict):
    life, front = result.life, front_of(case)
    # A short life is a staircase, on which the oracle's own small error can cost a whole step.
    # It can also swap two stops that all but coincide, or misplace one that the path only grazes.
    for fineness in (1, 10):
        counted = oracle.life(case, front, fineness)
        if life.cycles and counted.cycles:
            verdict.oracle_error = abs(life.cycles / counted.cycles - 1)
        is_there = np.isclose(life.final_depth, counted.size[0], rtol=ORACLE_TOLERANCE, atol=0)
        if verdict.oracle_error < SAME and counted.stop == life.stop and is_there:
            break
    ours = {"cycles": life.cycles, "stop": life.stop, "depth": life.final_depth}
    theirs = {"cycles": counted.cycles, "stop": counted.stop, "depth": counted.size[0]}
    if _is_on_a_step(case, life.cycles, counted.cycles, ORACLE_TOLERANCE, verdict):
        theirs["cycles"] = life.cycles
    yield from _differences(ours, theirs, ORACLE_TOLERANCE)


def _is_on_a_step(case, cycles, other, tolerance, verdict):
    """Whether lives that differ by more than the tolerance are alike within it in their growth.

    A life counted in order jumps by up to a repeat where one large cycle just fails to end it.
    Scaling the law's coefficient moves any other life in proportion, so it excuses no other.
    """
    if not (cycles and other) or np.isclose(cycles, other, rtol=tolerance, atol=0):
        return False
    key, bare = "D" if "D" in case.law else "C", replace(case, find={}, scatter={}, assessments={})
    factor = 1 + tolerance * np.sign(cycles - other)
    moved = replace(bare, law=case.law | {key: case.law[key] * factor}).run().cycles
    if moved is None or not min(cycles, moved) <= other <= max(cycles, moved):
        return False
    verdict.steps.append(abs(cycles / other - 1))
    return True


def critical_size(case, result):
    found, life = result.found["critical_size"], result.life
    if case.final_depth:
        life = replace(case, final_depth=None, find={}, scatter={}, assessments={}).run().life
    if life.cycles == 0:
        if found.reason != "below_range" and (found.depth or math.inf) > case.size[0]:
            yield f"the crack fails at once, but the critical size is {found}"
    elif life.stop in FAILURES:
        yield from _differences(
            {"depth": life.final_depth, "half_length": life.final_half_length, "stop": life.stop},
            {"depth": found.depth, "half_length": found.half_length, "stop": found.reason},
            SAME,
        )
    elif life.stop == "out_of_range" and (found.depth or math.inf) < life.final_depth * (1 - SAME):
        yield f"the crack grows to {life.final_depth}, past the critical size {found}"


def nothing_passes(result):
    for finding in result.findings:
        if finding.outcome == "pass" and finding.name != "specimen":
            yield f"{finding.name}: {finding.verdict}"


def lasts(case, found):
    crack = case.resized([found.depth, found.half_length])
    found_case = replace(case, crack=crack, find={}, scatter={}, assessments={})
    life = replace(found_case, retardation=None).run().life
    # Just past a threshold, a retarded life can be too long to count out.
    if case.retardation and (life.cycles or 0) < 100 * case.find["required_life"]:
        life = found_case.run().life
    if life.cycles is not None and life.cycles < case.find["required_life"] * (1 - SAME):
        yield f"{found} lasts {life.cycles} of {case.find['required_life']} cycles"


def unchanged(case, result, other, verdict):
    first, second = _answers(result), _answers(other.run())
    if other.scatter and not result.scatter:  # of zero width, so each sample is the case itself
        cycles = math.inf if result.cycles is None else result.cycles
        first |= {f"sample {i}": cycles for i in range(10)} | {"stops": {result.life.stop: 10}}
    tolerance = ORACLE_TOLERANCE if other.source == "fe" else SAME
    if _is_on_a_step(case, first["cycles"], second["cycles"], tolerance, verdict):
        second |= {key: first[key] for key in ("cycles", "repeats")}
    yield from _differences(first, second, tolerance)


def _answers(result):
    life = result.life
    answers = {"cycles": life.cycles, "repeats": life.repeats, "stop": life.stop}
    answers |= {"depth": life.final_depth, "half_length": life.final_half_length}
    for name, size in result.found.items():
        answers |= {name: size.depth, f"{name} c": size.half_length, f"{name} by": size.reason}
    answers |= {finding.name: finding.outcome for finding in result.findings}
    if result.scatter:
        answers |= {f"sample {i}": float(n) for i, n in enumerate(result.scatter.cycles)}
        answers["stops"] = result.scatter.stops
    return answers


def _differences(first, second, tolerance):
    for key in first | second:
        one, other = first.get(key), second.get(key)
        are_numbers = isinstance(one, float) and isinstance(other, float)
        if not (np.isclose(one, other, rtol=tolerance, atol=0) if are_numbers else one == other):
            yield f"{key}: {one} against {other}"
