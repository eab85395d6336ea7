"""What a result keeps of a stepped life's path, and the warnings about that path.

A `life` here has the travel as its depth.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from femcrack.arrays import Floats
from femcrack.errors import Notice
from femcrack.growth.result import Life
from femcrack.kmodel.base import KModel
from femcrack.meshing.lines import place_text
from femcrack.propagation.mixed_mode import GROWTH, PEAK, cycle_of
from femcrack.propagation.path import CrackPath, Milestone, PassedFront
from femcrack.propagation.settings import Propagation
from femcrack.propagation.stepping import PathEnd, Step
from femcrack.propagation.tips import Meeting, TipPaths
from femcrack.service.history import ServiceHistory
from femcrack.units import MM

_TURNS = np.radians(10)
_SAME = 1e-6


def record_of(
    steps: Sequence[Step], end: PathEnd | None, life: Life, history: ServiceHistory
) -> CrackPath:
    passed = _passed(steps, life)
    fronts = [_front(step, step.travel[-1], step.states[-1], life, history) for step in passed]
    state = passed[-1].states[-1]
    if life.final_depth > passed[-1].travel[-1] * (1 + _SAME):
        step = steps[len(passed)]
        span = int(np.searchsorted(step.travel, life.final_depth).clip(1, len(step.travel) - 1))
        share = np.interp(life.final_depth, step.travel[span - 1 : span + 1], [0, 1])
        before, after = (
            each.positions - step.states[0].positions for each in step.states[span - 1 : span + 1]
        )
        whole = np.maximum(abs(step.states[-1].positions - step.states[0].positions), 1e-300)
        state = step.states[0].toward(
            step.states[-1], abs(before + share * (after - before)) / whole
        )
        fronts.append(_front(step, life.final_depth, state, life, history))
    if end is not None and _is_reached(end, steps, life):
        state = end.state if end.meetings else state
    section = state.outline.section
    return CrackPath(
        tuple(fronts),
        tuple(
            Milestone(name, cycles, np.array([place.real, place.imag, 0]))
            for cycles, (name, place) in _meetings(steps, end, life)
        ),
        tuple(step.modes.solution for step in passed),
        tuple(line.points for line in state.network.lines),
        np.column_stack([section.starts, section.ends]),
    )


def path_notices(
    steps: Sequence[Step], end: PathEnd | None, life: Life, settings: Propagation, k_model: KModel
) -> Iterator[Notice]:
    def depth(travel: float) -> str:
        return f"a = {k_model.reported(np.array(travel)) / MM:.4g} mm"

    told: set[str] = set()
    for step in _passed(steps, life):
        where = f"At {depth(step.travel[-1])}: " * (step is not steps[0])
        for code, message in _mode_warnings(step, settings):
            if code not in told:
                told.add(code)
                yield Notice(code, where + message)
    if life.stop == "out_of_range":
        cause = end.cause if end else "K is not known beyond"
        yield Notice(
            "step_failed",
            f"Growth is followed only to {depth(life.final_depth)}, so the life is not to failure. "
            f"The next step could not be made: {cause}",
        )
    reached = [place for _, (name, place) in _meetings(steps, end, life) if name == "reached_face"]
    if life.stop == "reached_face" and end is not None and end.state.live.any():
        yield Notice(
            "reached_face",
            f"A tip reaches the body's edge at {place_text(reached[-1])}, and the life is the "
            'cycles to there, not to failure. Set propagation.until = "failure" to follow the '
            "other tips",
        )
    elif reached := reached[: -1 if life.stop in ("separation", "breakthrough") else None]:
        places = ", and another at ".join(map(place_text, reached))
        outcome = (
            "The life is the cycles to there, not to failure"
            if life.stop == "reached_face"
            else "The other tips may then be faster"
        )
        yield Notice(
            "tip_ends_at_edge",
            f"A tip ends at an edge or in a hole, at {places}. A new crack may start beyond a "
            f"hole, and none is counted. {outcome}",
        )


def _mode_warnings(step: Step, settings: Propagation) -> Iterator[tuple[str, str]]:
    modes, rates = step.modes, step.rates[-1]
    matters = (rates > 0) & (rates >= 0.05 * rates.max())
    if not settings.turn and (kink := abs(modes.kink[matters]).max(initial=0)) > _TURNS:
        yield (
            "mixed_mode",
            f"A real crack would turn by {np.degrees(kink):.0f}°. This one is held straight, and "
            "driven by the equivalent K. Set propagation.turn = true",
        )
    if settings.turn and (swing := modes.swing[matters].max(initial=0)) > _TURNS:
        yield (
            "direction_changes",
            f"The direction of growth changes by {np.degrees(swing):.0f}° within the cycle, so one "
            "kink angle does not describe it. The crack follows that in which it grows fastest; "
            "a real one may branch, and grow faster",
        )
    if modes.slides_while_shut:
        yield (
            "shear_driven",
            "The crack's faces slide while they are pressed together, by more than the open crack "
            "is driven. Contact and friction are not modelled, and that sliding is not counted, so "
            "the life may be far too hopeful, even where it is unlimited",
        )


def _passed(steps: Sequence[Step], life: Life) -> list[Step]:
    return [step for step in steps if step.travel[-1] <= life.final_depth * (1 + _SAME)]


def _is_reached(end: PathEnd, steps: Sequence[Step], life: Life) -> bool:
    return life.stop in (end.stop, "breakthrough") and len(_passed(steps, life)) == len(steps)


def _meetings(
    steps: Sequence[Step], end: PathEnd | None, life: Life
) -> Iterator[tuple[float, Meeting]]:
    for step in _passed(steps, life):
        yield from ((_cycles_at(step.travel[0], life), each) for each in step.meetings)
    if end is not None and _is_reached(end, steps, life):
        yield from ((float(life.history.cycles[-1]), each) for each in end.meetings)


def _cycles_at(travel: float, life: Life) -> float:
    history = life.history
    if travel <= history.depth[0] * (1 + _SAME):
        return 0.0
    return float(np.interp(travel, history.depth, history.cycles))


def _front(
    step: Step, travel: float, state: TipPaths, life: Life, history: ServiceHistory
) -> PassedFront:
    values: Floats = step.trend.at(np.array([travel]))[0]
    tips = state.positions
    return PassedFront(
        _cycles_at(travel, life),
        (state.network.depth,),
        tuple(np.array([[tip.real, tip.imag, 0.0]]) for tip in tips),
        np.array([state.network.lines[tip.line].crack for tip in state.network.tips]),
        cycle_of(history, values[PEAK]).k_max,
        cycle_of(history, values[GROWTH]).k_min,
    )
