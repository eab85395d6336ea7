"""Whether a path may follow each point's mean rate, where one repeat of a spectrum is long."""

from collections.abc import Sequence

import numpy as np

from femcrack.arrays import Floats
from femcrack.errors import InputError, Notice
from femcrack.growth.cycle_by_cycle import advances_at_constant_k
from femcrack.growth.problem import GrowthProblem
from femcrack.growth.result import Life
from femcrack.propagation.mixed_mode import GROWTH, PEAK, cycle_of, rates_of
from femcrack.propagation.step import AnyStep
from femcrack.service.specification import OrderedService

_NOTABLE, _MOST = 0.02, 0.1
"""Of the life."""
_SETTLED = 2
"""Repeats. The first starts with no overload, and any others are like the second."""


def pace_notices(
    steps: Sequence[AnyStep], life: Life, problem: GrowthProblem, final_depth: float | None
) -> list[Notice]:
    """Raises `InputError` where the life could be far too long. Its depth is the travel."""
    service = problem.service
    if not isinstance(service, OrderedService) or life.cycles == 0:
        return []
    begun = [step for step in steps if step.travel[0] <= life.final_depth]
    if (lead := max(_lead(step, life, problem, final_depth) for step in begun)) < _NOTABLE:
        return []
    cause = (
        "a path follows each point's mean rate. But one repeat is long, and the points do not "
        "grow in the same parts of it"
    )
    if lead < _MOST:
        return [Notice("order_ignored", f"The life may be {lead:.0%} too long: {cause}")]
    key, other = "spectrum", "Mix its blocks into a shorter repeat"
    if service.retardation is not None:
        key, other = "retardation", "Leave it out, which gives a shorter life"
    raise InputError(
        f"service.{key}: the life could be far too long, since {cause}. {other}; or grow each "
        "crack alone, as an ellipse if it is in 3D"
    )


def _lead(step: AnyStep, life: Life, problem: GrowthProblem, final_depth: float | None) -> float:
    """How far any point gets ahead of the place that the fastest one's growth gives it.

    It is over the point's room to grow, or over its growth in the life's time if that is more.
    """
    is_usable = np.asarray(np.isfinite(step.rates).all(axis=1) & step.rates.any(axis=1))
    is_usable[1:] &= step.travel[:-1] <= life.final_depth
    if step.judged.sum() < 2 or not is_usable.any():
        return 0.0
    end, history = int(np.flatnonzero(is_usable)[-1]), problem.history
    rates, sizes = step.rates[end], step.states[end].sizes
    values = step.trend.at(step.travel[end, None])
    room = _room(sizes, cycle_of(history, values[0, PEAK]).k_max / problem.toughness, final_depth)
    if life.cycles:
        room = np.minimum(room, life.final_depth - life.history.depth[0])
    room = np.where(step.judged, np.maximum(room, rates * (life.cycles or 0)), np.inf)

    began = np.interp(step.travel[0], life.history.depth, life.history.cycles)
    is_early = began < _SETTLED * history.cycles_per_repeat
    fastest = _SETTLED * rates_of(problem, values[:, GROWTH], sizes)[0] if is_early else rates
    if (history.cycles_per_repeat * fastest / room)[step.judged].max() < _NOTABLE:
        return 0.0
    span = (0, min(life.repeats or _SETTLED, _SETTLED)) if is_early else (_SETTLED - 1, _SETTLED)
    k = cycle_of(history, values[0, GROWTH]).k
    grown = advances_at_constant_k(problem, k, sizes, np.linspace(*span, 201))
    ahead = (grown - grown[:, rates.argmax(), None] * rates / rates.max()) / room
    return float((ahead if is_early else np.ptp(ahead, axis=0)).max())


def _room(sizes: Floats, of_toughness: Floats, final_depth: float | None) -> Floats:
    """The growth that would double each crack, or end the life. K is taken to rise as the size."""
    to_fracture = sizes * (1 / np.maximum(of_toughness, 0.5) - 1)
    return np.asarray(np.minimum(to_fracture, (final_depth or np.inf) - sizes).clip(1e-9 * sizes))
