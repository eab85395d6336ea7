"""The shortest lives among the samples, followed again in the order of their cycles."""

from dataclasses import replace

import numpy as np

from femcrack.arrays import Floats, Ints
from femcrack.errors import Notice
from femcrack.growth.life import FEW_REPEATS, MANY_REPEATS, life_of
from femcrack.growth.problem import GrowthProblem
from femcrack.growth.result import History
from femcrack.probabilistic.distributions import Draws
from femcrack.probabilistic.lives import Lives, sampled
from femcrack.service.history import SequentialHistory
from femcrack.service.specification import OrderedService

MOST_FOLLOWED = 100
_MOST_SLOTS = 2_000_000
"""Of the spectrum, times the samples that are followed."""


def in_order(
    nominal: GrowthProblem, starts: Floats, draws: Draws, lives: Lives
) -> tuple[Lives, list[Notice]]:
    """Order moves a life by up to one repeat, and the early failures matter most."""
    service, history = nominal.service, nominal.history
    if not isinstance(service, OrderedService) or nominal.level_count(starts[:1]) == 1:
        return lives, []
    assert isinstance(history, SequentialHistory)
    brief = (lives.cycles > 0) & (lives.cycles < MANY_REPEATS * history.cycles_per_repeat)
    rows = np.flatnonzero(brief)[np.argsort(lives.cycles[brief], kind="stable")]
    affordable = min(MOST_FOLLOWED, _MOST_SLOTS // len(history.slots))
    cycles, stops, names = lives.cycles.copy(), lives.stops.copy(), list(lives.names)
    followed: dict[int, History] = {}
    for row in rows[: affordable * (service.method != "integrate")].tolist():
        life = life_of(sampled(nominal, draws, row), starts[[row]])
        if life.cycles is not None:
            names += [life.stop] * (life.stop not in names)
            cycles[row], stops[row], followed[row] = (
                life.cycles,
                names.index(life.stop),
                life.history,
            )

    def depths(wanted: Ints, fractions: Floats) -> Floats:
        found = np.array(lives.depths(wanted, fractions))
        for place in np.flatnonzero(np.isin(wanted, list(followed))):
            steps = followed[int(wanted[place])]
            found[place] = np.interp(fractions * steps.cycles[-1], steps.cycles, steps.depth)
        return found

    few = int((lives.cycles[rows] < FEW_REPEATS * history.cycles_per_repeat).sum())
    message = (
        f"{few} samples last under {FEW_REPEATS} repeats of the spectrum. The order of "
        f"cycles is followed for the shortest {len(followed)}, and may move each of the other "
        "lives by up to one repeat"
    )
    notices = [Notice("order_ignored", message)] * (len(followed) < few)
    return replace(lives, cycles=cycles, stops=stops, names=tuple(names), depths=depths), notices
