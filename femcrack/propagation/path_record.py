"""What a result keeps of a stepped life's path, and the warnings about that path.

A `life` here has the travel as its depth.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from femcrack.arrays import Floats
from femcrack.errors import Notice
from femcrack.geometry.cad import point_text
from femcrack.growth.result import Life
from femcrack.kmodel.base import KModel
from femcrack.propagation.mixed_mode import GROWTH, PEAK, cycle_of
from femcrack.propagation.path import CrackPath, Milestone, PassedFront
from femcrack.propagation.settings import Propagation
from femcrack.propagation.step import AnyEnd, AnyStep, CrackState, Meeting, first_to_spend_a_crack
from femcrack.propagation.tips import TipPaths
from femcrack.service.history import ServiceHistory
from femcrack.units import MM

_TURNS = np.radians(10)
_TEARS = 0.3
_SAME = 1e-6


def record_of(
    steps: Sequence[AnyStep], end: AnyEnd | None, life: Life, history: ServiceHistory
) -> CrackPath:
    passed = _passed(steps, life)
    fronts = [_front(step, step.travel[-1], step.states[-1], life, history) for step in passed]
    state = passed[-1].states[-1]
    if life.final_depth > passed[-1].travel[-1] * (1 + _SAME):
        step = steps[len(passed)]
        span = int(np.searchsorted(step.travel, life.final_depth).clip(1, len(step.travel) - 1))
        share = float(np.interp(life.final_depth, step.travel[span - 1 : span + 1], [0, 1]))
        state = step.states[0].partway(*step.states[span - 1 : span + 1], share)
        fronts.append(_front(step, life.final_depth, state, life, history))
    if end is not None and _is_reached(end, steps, life):
        state = end.state if end.meetings else state
    met = (Milestone(name, cycles, place) for cycles, (name, place) in _meetings(steps, end, life))
    path = CrackPath(tuple(fronts), tuple(met), tuple(step.modes.solution for step in passed))
    if not isinstance(state, TipPaths):
        return replace(path, surfaces=state.opened_surfaces)
    section, lines = state.outline.section, tuple(line.points for line in state.network.lines)
    return replace(path, lines=lines, outline=np.column_stack([section.starts, section.ends]))


def path_notices(
    steps: Sequence[AnyStep], end: AnyEnd | None, life: Life, settings: Propagation, k_model: KModel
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
    if (number := first_to_spend_a_crack(_passed(steps, life))) is not None:
        spent = steps[number]
        cycles, place = _cycles_at(spent.travel[0], life), point_text(spent.meetings[-1].position)
        yield Notice(
            "section_cut_through",
            f"A crack runs from face to face after {cycles:,.0f} cycles, at {place}. Any life "
            "beyond is the other cracks', and holds only if no new one starts in what is left",
        )
    reached = [place for _, (name, place) in _meetings(steps, end, life) if name == "reached_face"]
    if isinstance(steps[0].states[0], TipPaths):
        yield from _edge_notices([point_text(each[:2]) for each in reached], end, life)
    else:
        yield from _face_notices([*map(point_text, reached)], end, life)


def _edge_notices(reached: list[str], end: AnyEnd | None, life: Life) -> Iterator[Notice]:
    if life.stop == "reached_face" and end is not None and end.has_fronts:
        yield Notice(
            "reached_face",
            f"A tip reaches the body's edge at {reached[-1]}, and the life is the cycles to there, "
            'not to failure. Set propagation.until = "failure" to follow the other tips',
        )
    elif reached := reached[: -1 if life.stop in ("separation", "breakthrough") else None]:
        outcome = (
            "The life is the cycles to there, not to failure"
            if life.stop == "reached_face"
            else "The other tips may then be faster"
        )
        yield Notice(
            "tip_ends_at_edge",
            f"A tip ends at an edge or in a hole, at {', and another at '.join(reached)}. A new "
            f"crack may start beyond a hole, and none is counted. {outcome}",
        )


def _face_notices(reached: list[str], end: AnyEnd | None, life: Life) -> Iterator[Notice]:
    if end is None or life.stop != end.stop:
        return
    if end.stop in ("reached_face", "breakthrough") and end.has_fronts:
        yield Notice(
            "reached_face",
            f"A front reaches another face at {point_text(end.meetings[-1].position)}, and the "
            'life is the cycles to there, not to failure. Set propagation.until = "failure" to go '
            "on",
        )
    elif end.stop == "reached_face":
        yield Notice(
            "section_cut_through",
            f"The crack cuts right through its own ligament, at {reached[-1]}. The rest of the "
            "body may still carry the load, but no new crack is started there. The life is the "
            "cycles to here",
        )
    elif end.stop == "reached_interface":
        yield Notice(
            "reached_interface",
            "The front nears another material, and growth is not followed further. The life is the "
            "cycles to that size, not to failure",
        )


def _mode_warnings(step: AnyStep, settings: Propagation) -> Iterator[tuple[str, str]]:
    modes, matters = step.modes, step.modes.growing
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
    if (tearing := modes.tearing[matters].max(initial=0)) > _TEARS:
        yield (
            "mode_three",
            f"K_III is {tearing:.0%} of the equivalent K. A real front then twists, and breaks "
            "into facets, which one kink angle does not describe. K_III counts in the rate, and "
            "not in the path",
        )
    if modes.slides_while_shut:
        yield (
            "shear_driven",
            "The crack's faces slide while they are pressed together, by more than the open crack "
            "is driven. Contact and friction are not modelled, and that sliding is not counted, so "
            "the life may be far too hopeful, even where it is unlimited",
        )


def _passed(steps: Sequence[AnyStep], life: Life) -> list[AnyStep]:
    return [step for step in steps if step.travel[-1] <= life.final_depth * (1 + _SAME)]


def _is_reached(end: AnyEnd, steps: Sequence[AnyStep], life: Life) -> bool:
    return life.stop in (end.stop, "breakthrough") and len(_passed(steps, life)) == len(steps)


def _meetings(
    steps: Sequence[AnyStep], end: AnyEnd | None, life: Life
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
    step: AnyStep, travel: float, state: CrackState, life: Life, history: ServiceHistory
) -> PassedFront:
    values: Floats = step.trend.at(np.array([travel]))[0]
    k_max, k_min = cycle_of(history, values[PEAK]).k_max, cycle_of(history, values[GROWTH]).k_min
    cycles = _cycles_at(travel, life)
    return PassedFront(
        cycles, state.size, state.fronts, state.numbers, k_max, k_min, state.closed, step.judged
    )
