"""From the steps of a path to the life on it.

The steps fix where the crack goes. The life is then integrated along that path like any other, so
every law, spectrum and failure criterion applies as it does on a fit of K(a).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from femcrack.arrays import Floats
from femcrack.errors import Notice
from femcrack.growth.body_limits import body_limits
from femcrack.growth.integrator import Precision, integrate
from femcrack.growth.inverse import FoundSize
from femcrack.growth.life import after_breakthrough, life_of
from femcrack.growth.problem import GROWING, NO_GROWTH, GrowthProblem
from femcrack.growth.result import Life
from femcrack.kmodel.along_path import PathK
from femcrack.meshing.lines import network_of
from femcrack.model import Model
from femcrack.propagation.mixed_mode import PEAK, cycle_of
from femcrack.propagation.pace import pace_notices
from femcrack.propagation.path import CrackPath
from femcrack.propagation.path_prediction import GrowingCracks
from femcrack.propagation.path_problem import on_path, sized_by, up_to, with_room_to_end
from femcrack.propagation.path_record import path_notices, record_of
from femcrack.propagation.scatter_bounds import ANY_METAL, mildest, moves_the_path
from femcrack.propagation.settings import Propagation
from femcrack.propagation.sources import FiniteElements
from femcrack.propagation.step import AnyEnd, AnyStep, PathEnd, first_to_spend_a_crack
from femcrack.propagation.stepping import Stepper
from femcrack.propagation.tip_steps import TipStepper
from femcrack.units import MM

_FAILURES = ("fracture", "net_section_yield", "separation", "breakthrough")


@dataclass(frozen=True, eq=False)
class SteppedLife:
    problem: GrowthProblem
    """Its size is the travel along the path."""
    start: Floats
    life: Life
    path: CrackPath
    critical_size: FoundSize | None


def grow_by_steps(
    source: FiniteElements, wanted: GrowingCracks, settings: Propagation
) -> SteppedLife:
    service, (stepper, model) = wanted.service, _stepper(source, wanted, settings)
    rated = stepper.problem
    is_sought = wanted.find is not None and wanted.find.critical_size
    steps, end = _steps(stepper, model, wanted, None if is_sought else service.final_depth)
    if (cut := _to_first_spent_crack(steps)) is not None:
        # Its life would end there if it were alone, and an idle crack elsewhere saves nothing.
        onward = up_to(on_path(rated, model, steps, end), service.final_depth)
        if integrate(onward, steps[0].travel[None, :1], Precision()).stops[0] == NO_GROWTH:
            steps, end = cut
    steps, end = stepper.with_leak(steps, end)
    to_failure = on_path(rated, model, steps, end)
    problem, start = up_to(to_failure, service.final_depth), steps[0].travel[:1]
    life = life_of(problem, start[None])
    notices = [n for n in life.notices if n.code != "out_of_range"]
    notices += path_notices(steps, end, life, settings, problem.k_model)
    notices += pace_notices(steps, life, problem, service.final_depth)
    notices += _final_depth_notices(service.final_depth, life, problem)
    is_scattered = wanted.draws is not None and moves_the_path(wanted.draws)
    if is_scattered and (settings.turn or len(steps[0].judged) > 1):
        notices.append(_samples_notice(cut is not None))
    critical = None
    if is_sought:
        whole = life if problem is to_failure else life_of(to_failure, start[None])
        critical = _critical_size(_reported(whole, _by_failing_crack(to_failure, steps, whole)))
    deepest_size = _reported(life, problem).final_depth
    problem = _by_failing_crack(problem, steps, life, is_scattered)
    if _reported(life, problem).final_depth < 0.999 * deepest_size:
        message = (
            f"The crack that fails is not the deepest, which has a = {deepest_size / MM:.4g} mm. "
            "The life's sizes, and any inspection, are of the one that fails"
        )
        notices.append(Notice("smaller_crack_fails", message))
    error = _error_estimate(problem, steps, life)
    reported = replace(_reported(life, problem), notices=tuple(notices), error_estimate=error)
    path = record_of(steps, end, life, problem.history)
    through = path.cycles_to("breakthrough" if path.cycles_to("leak") is None else "leak")
    goes_on = settings.until == "failure" and life.stop != "breakthrough"
    reported = replace(reported, breakthrough_cycles=through if goes_on else None)
    if cut is not None and is_scattered:
        # In some of the samples, the other cracks may arrest.
        problem = up_to(on_path(rated, model, *cut), service.final_depth)
        problem = _by_failing_crack(problem, cut[0], life_of(problem, start[None]), True)
    return SteppedLife(problem, start, reported, path, critical)


_NO_PATH = PathK((), np.zeros(1), np.zeros((0, 3, 0, 4)), np.zeros((0, 2)), np.zeros(1))


def _stepper(
    source: FiniteElements, wanted: GrowingCracks, settings: Propagation
) -> tuple[Stepper[Any, Any], Model]:
    """And the model, with its cracks in the form that is stepped."""
    model, service = source.model, wanted.service
    first = source.solution_for(model.crack)
    kind: type[Stepper[Any, Any]] = TipStepper
    if model.idealisation == "3d":
        from femcrack.meshing.flat_cracks import flat_cracks  # their libraries are slow to load
        from femcrack.propagation.front_steps import FrontStepper

        kind, model = FrontStepper, replace(model, crack=flat_cracks(model).surfaces)
    else:
        model = replace(model, crack=network_of(model.body, model.crack))
    history = wanted.history.counted_at({name: first.loads[name].k1 for name in service.loads})
    plain, limits = (
        replace(service, final_depth=None, extrapolate=False),
        body_limits(model, service.loads),
    )
    return kind(
        source, GrowthProblem(_NO_PATH, wanted.law, plain, limits, history), settings
    ), model


def _steps(
    stepper: Stepper[Any, Any], model: Model, wanted: GrowingCracks, final_depth: float | None
) -> tuple[list[AnyStep], AnyEnd | None]:
    """As far as any life goes; or with the reason that no more follow."""
    steps = list[AnyStep]()
    for step in stepper.steps():
        if isinstance(step, PathEnd):
            return stepper.in_hindsight(steps), step
        steps.append(step)
        is_deep = step.states[-1].size[0] >= (final_depth or np.inf)
        if is_deep or _all_have_ended(stepper.problem, model, step, wanted):
            break
    return with_room_to_end(stepper.in_hindsight(steps)), None


def _all_have_ended(
    base: GrowthProblem, model: Model, step: AnyStep, wanted: GrowingCracks
) -> bool:
    """Within this step: the nominal crack, and the Monte Carlo sample that goes furthest."""
    problem = on_path(base, model, with_room_to_end([step]), None)
    if wanted.draws is not None and moves_the_path(wanted.draws):
        limits = mildest(problem.limits, problem.law, wanted.draws)
        problem = replace(problem, law=ANY_METAL, limits=limits)
    places = np.linspace(step.travel[0], step.travel[-1], 17)
    return bool((problem.state(places[:, None])[1] != GROWING).any())


def _to_first_spent_crack(steps: list[AnyStep]) -> tuple[list[AnyStep], AnyEnd] | None:
    if (number := first_to_spend_a_crack(steps)) is None:
        return None
    step = steps[number]
    return steps[:number], PathEnd("reached_face", step.states[0], step.meetings, has_fronts=False)


def _by_failing_crack(
    problem: GrowthProblem, steps: Sequence[AnyStep], life: Life, has_samples: bool = False
) -> GrowthProblem:
    """A deeper crack may be harmless, and finding it would save nothing."""
    is_endless = life.stop == "no_growth"
    if len(set(steps[0].states[0].numbers)) == 1 or (is_endless and not has_samples):
        return problem
    travel = steps[-1].travel[-1] if is_endless else life.final_depth
    step = next((each for each in steps if each.travel[-1] >= travel), steps[-1])
    if life.stop == "final_depth":
        state = step.states[min(int(np.searchsorted(step.travel, travel)), len(step.states) - 1)]
        return sized_by(problem, steps, max(set(state.numbers.tolist()), key=state.size_of))
    peak = cycle_of(problem.history, step.trend.at(np.array([travel]))[0, PEAK]).k_max
    worst = np.where(step.judged, peak, -np.inf).argmax()
    return sized_by(problem, steps, int(step.states[0].numbers[worst]))


def _reported(life: Life, problem: GrowthProblem) -> Life:
    """With the crack's depth in place of the travel."""
    k_model, travel = problem.k_model, life.history.depth
    assert isinstance(k_model, PathK)
    depth, length = k_model.reported(travel), k_model.half_length_at(travel)
    return replace(
        life,
        final_depth=float(depth[-1]),
        final_half_length=None if length is None else float(length[-1]),
        history=replace(life.history, depth=depth, half_length=length),
    )


def _critical_size(life: Life) -> FoundSize:
    if life.stop not in _FAILURES:
        return FoundSize(None, None, "above_range")
    if not life.cycles:
        return FoundSize(None, None, "below_range")
    return FoundSize(life.final_depth, life.final_half_length, life.stop)


def _error_estimate(problem: GrowthProblem, steps: Sequence[AnyStep], life: Life) -> float | None:
    """How much shorter the life is with every K raised by its own estimated error."""
    k_model, start = problem.k_model, steps[0].travel[None, :1]
    assert isinstance(k_model, PathK)
    errors = [
        step.k_error + max(step.modes.solution.loads[name].error_estimate for name in k_model.loads)
        for step in steps
        for _ in step.travel[1:]
    ]
    raised = replace(k_model, values=k_model.values * (1 + np.reshape(errors, (-1, 1, 1, 1))))
    precision = Precision(tolerance=1e-5, longest_step=0.1, stop_within=1e-6)

    def cycles(k: PathK) -> float:
        total, size, stage = 0.0, start, replace(problem, k_model=k)
        while True:
            paths = integrate(stage, size, precision)
            total += np.nan if paths.stops[0] == NO_GROWTH else paths.cycles[0]
            onward = after_breakthrough(stage)
            if onward is None or stage.stops[paths.stops[0]] != "breakthrough":
                return total
            stage, size = replace(onward, k_model=k), paths.sizes

    own, other = cycles(k_model), cycles(raised)
    return float(abs(other / own - 1)) if life.cycles and own and np.isfinite(own + other) else None


def _samples_notice(is_cut: bool) -> Notice:
    message = (
        "Every sample follows the nominal crack's path, and has the same fronts on it. "
        "Scatter in the exponent, the threshold or one of several loads would move it"
    )
    further = ". They go no further than where a crack runs from face to face"
    return Notice("samples_on_nominal_path", message + further * is_cut)


def _final_depth_notices(
    final_depth: float | None, life: Life, problem: GrowthProblem
) -> list[Notice]:
    if final_depth is None or life.stop not in ("reached_face", "separation", "breakthrough"):
        return []
    depth = problem.k_model.reported(np.array(life.final_depth))
    message = (
        f"service.final_depth, {final_depth / MM:.4g} mm, is never reached: the crack meets a "
        f"face at {depth / MM:.4g} mm"
    )
    return [Notice("final_depth_outside", message)]
