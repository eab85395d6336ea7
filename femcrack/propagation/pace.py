"""Whether a path may follow each point's mean rate, where one repeat of a spectrum is long."""

import numpy as np

from femcrack.errors import InputError, Notice
from femcrack.growth.cycle_by_cycle import advances_at_constant_k
from femcrack.growth.problem import GrowthProblem
from femcrack.growth.result import Life
from femcrack.propagation.mixed_mode import GROWTH, cycle_of, rates_of
from femcrack.propagation.step import AnyStep
from femcrack.service.specification import OrderedService

_NOTABLE, _MOST = 0.02, 0.1
"""How far a point may get ahead of its place on the path: over its crack's size, or over the
life's travel if that is less."""


def pace_notices(first: AnyStep, life: Life, problem: GrowthProblem) -> list[Notice]:
    """Raises `InputError` where the life could be far too long. Its depth is the travel."""
    if (lead := _lead_on_path(first, life, problem)) < _NOTABLE:
        return []
    cause = (
        "A path follows each point's mean rate. But one repeat is long, and its points do not grow "
        f"in the same parts of it: one gets ahead by {lead:.0%} of the crack's size or growth"
    )
    if lead < _MOST:
        return [Notice("order_ignored", f"{cause}. The life may be too long by about as much")]
    assert isinstance(problem.service, OrderedService)
    key, other = "spectrum", "Mix its blocks into a shorter repeat"
    if problem.service.retardation is not None:
        key, other = "retardation", "Leave it out, which gives a shorter life"
    raise InputError(
        f"service.{key}: {cause}. {other}; or grow each crack alone, as an ellipse if it is in 3D"
    )


def _lead_on_path(first: AnyStep, life: Life, problem: GrowthProblem) -> float:
    """Through the first two repeats, at the initial K. Any others are like the second."""
    rates, sizes, history = first.rates[0], first.states[0].sizes, problem.history
    is_ordered = isinstance(problem.service, OrderedService) and first.judged.sum() > 1
    if not (is_ordered and life.cycles != 0 and 0 < rates.max() < np.inf):
        return 0.0
    values = first.trend.at(first.travel[:1])[:, GROWTH]
    scales = np.minimum(sizes, life.final_depth - first.travel[0] if life.cycles else np.inf)
    unretarded = 2 * history.cycles_per_repeat * rates_of(problem, values, sizes)[0]
    if (unretarded / scales)[first.judged].max() < _NOTABLE:
        return 0.0
    repeats = np.linspace(0, min(life.repeats or 2, 2), 201)[1:]
    grown = advances_at_constant_k(problem, cycle_of(history, values[0]).k, sizes, repeats)
    on_path = grown[:, rates.argmax(), None] * rates / rates.max()
    return float(((grown - on_path) / scales)[:, first.judged].max())
