"""The growth problem along a stepped path: its K model, its section and its ends."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from femcrack.arrays import Floats
from femcrack.growth.body_limits import least_tough
from femcrack.growth.limits import Exit, Limits, ThroughWallStage
from femcrack.growth.problem import GrowthProblem
from femcrack.handbook.net_section import fibre_stresses
from femcrack.kmodel.along_path import PathK
from femcrack.model import Model
from femcrack.propagation.mixed_mode import GROWTH, PEAK, cycle_of, with_rows
from femcrack.propagation.step import AnyEnd, AnyStep, CrackState
from femcrack.service.history import ServiceHistory


def with_room_to_end(steps: list[AnyStep]) -> list[AnyStep]:
    """A life that ends on a step of no length would be carried past it, and not learn why."""
    last = steps[-1]
    if last.states[0] is not last.states[-1]:
        return steps
    return [*steps, replace(last, travel=last.travel[-1] * np.array([1, 1.001]), meetings=())]


def on_path(
    base: GrowthProblem, model: Model, steps: Sequence[AnyStep], end: AnyEnd | None
) -> GrowthProblem:
    k_model = _k_model(steps, base.history)
    exits: tuple[Exit, ...] = ()
    if end is not None and end.stop not in ("out_of_range", "no_growth"):
        in_ring = model.body.kind == "cylinder" and model.idealisation != "3d"
        through_wall = end.stop == "reached_face" and in_ring
        # Just short of the end, so that it is met before K runs out.
        exits = (
            Exit(k_model.travel[-1] * (1 - 1e-8), "breakthrough" if through_wall else end.stop),
        )
    limits = _with_section(replace(base.limits, exits=exits), model, steps, k_model)
    problem = replace(base, k_model=k_model, limits=limits)
    return _by_kind(problem, steps) if model.idealisation == "3d" else problem


def _by_kind(problem: GrowthProblem, steps: Sequence[AnyStep]) -> GrowthProblem:
    """A law may give a crack another toughness once it is through the wall."""
    kinds = [step.states[0].cracks.kinds for step in steps]
    walls = [step.states[0].cracks.thickness or 0 for step in steps]
    change = next((n for n, each in enumerate(kinds) if each != kinds[0]), None)
    before = least_tough(problem, kinds[0], max(walls[:change]) or None)
    if change is None:
        return before
    after = least_tough(problem, set().union(*kinds[change:]), max(walls) or None)
    if after.toughness == before.toughness:
        return before
    # Just short of the step, where the broken ligament's K begins.
    way_out = Exit(steps[change].travel[0] * (1 - 1e-8))
    through = ThroughWallStage(problem.k_model, after.limits, keeps_size=True)
    limits = replace(before.limits, exits=(*before.limits.exits, way_out), through=through)
    return replace(before, limits=limits)


def _at_ends(steps: Sequence[AnyStep]) -> list[CrackState]:
    """The state at each end of a span."""
    return [steps[0].states[0], *(state for step in steps for state in step.states[1:])]


def _k_model(steps: Sequence[AnyStep], history: ServiceHistory) -> PathK:
    """In each span: the points that lead at its two ends, and those that are nearest fracture."""
    values, reach, leader = [], [], 0
    for step in steps:
        found = step.trend.at(
            np.linspace(step.travel[0], step.travel[-1], 2 * len(step.travel) - 1)
        )
        growth, peak = (cycle_of(history, found[::2, each]) for each in (GROWTH, PEAK))
        ranges = np.maximum(growth.k_max, 0) - np.maximum(growth.k_min, 0)
        scores = np.where(step.rates.any(axis=1, keepdims=True), step.rates, ranges)
        scores = np.where(step.judged, scores, -1)
        leaders = []
        for row in scores:  # a tie must not pass one tip's overload on to another
            is_level = leader < len(row) and row[leader] >= 0.9995 * row.max()
            leaders.append(leader := leader if is_level else int(row.argmax()))
        worst = np.where(step.judged, peak.k_max, -np.inf).argmax(axis=1)
        for span in range(len(step.travel) - 1):
            own, pair = found[2 * span : 2 * span + 3], slice(span, span + 2)
            values.append(
                np.dstack([own[:, GROWTH][..., leaders[pair]], own[:, PEAK][..., worst[pair]]])
            )
            reach.append([state.sizes[leaders[pair]].min() for state in step.states[pair]])
    rows, sizes = max(each.shape[1] for each in values), [each.size for each in _at_ends(steps)]
    return PathK(
        history.loads,
        np.concatenate([steps[0].travel[:1], *(step.travel[1:] for step in steps)]),
        np.array([with_rows(each, rows) for each in values]),
        np.array(reach),
        *np.transpose([(each[0], each[-1])[: len(sizes[0])] for each in sizes]),
    )


def _with_section(limits: Limits, model: Model, steps: Sequence[AnyStep], k_model: PathK) -> Limits:
    if limits.net_section is None:
        return limits
    stresses = {name: fibre_stresses(model, name) for name in k_model.loads}
    sizes = np.transpose([state.section_size(model.body) for state in _at_ends(steps)])

    def net_section(load: str, travel: Floats) -> Floats:
        there = np.hstack([np.interp(travel, k_model.travel, each) for each in sizes])
        return np.zeros(len(travel)) if (stress := stresses[load]) is None else stress(there)

    return replace(limits, net_section=net_section)


def sized_by(problem: GrowthProblem, steps: Sequence[AnyStep], number: int) -> GrowthProblem:
    """With the size of one of the case's cracks reported, in place of the deepest's."""
    k_model, through = problem.k_model, problem.limits.through
    assert isinstance(k_model, PathK)
    sizes = [state.size_of(number) for state in _at_ends(steps)]
    depth, length = np.transpose([(each[0], each[-1]) for each in sizes])
    k_model = replace(
        k_model, depth=depth, half_length=None if k_model.half_length is None else length
    )
    limits = replace(problem.limits, through=through and replace(through, k_model=k_model))
    return replace(problem, k_model=k_model, limits=limits)


def up_to(problem: GrowthProblem, final_depth: float | None) -> GrowthProblem:
    k_model = problem.k_model
    assert isinstance(k_model, PathK)
    if final_depth is None or k_model.depth.max() < final_depth:
        return problem
    past = int(np.argmax(k_model.depth >= final_depth))
    span = slice(past - 1, past + 1)
    end = Exit(
        float(np.interp(final_depth, k_model.depth[span], k_model.travel[span])), "final_depth"
    )
    limits, through = (
        replace(problem.limits, exits=(end, *problem.limits.exits)),
        problem.limits.through,
    )
    if through is not None:
        through = replace(
            through, limits=replace(through.limits, exits=(end, *through.limits.exits))
        )
    return replace(problem, limits=replace(limits, through=through))
