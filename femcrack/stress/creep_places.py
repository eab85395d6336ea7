"""The temperature in service, and the places at which creep may be worst."""

import numpy as np

from femcrack.arrays import Floats, Ints
from femcrack.model import Model
from femcrack.model.heat import Heat
from femcrack.model.loads import Temperature
from femcrack.stress.result import Uncracked
from femcrack.stress.sampling import cycle_of
from femcrack.stress.search import Search


def temperatures_at(
    nodes: Ints, search: Search, uncracked: Uncracked, model: Model
) -> Floats | None:
    """(instants, nodes). The loads' rises are scaled and summed, as their stresses are."""
    loads = {name: model.loads.get(name) for name in search.loads}
    thermal = {n: each for n, each in loads.items() if isinstance(each, Heat | Temperature)}
    if not thermal:
        return None
    factors = np.reshape(search.multiples or [1.0] * len(loads), (-1, len(loads)))
    total = np.full((1, len(nodes)), max(load.stress_free for load in thermal.values()))
    for name, load in thermal.items():
        cycle = cycle_of(uncracked, name)
        rise = cycle.weights @ cycle.temperature[:, nodes] + cycle.stress_free - load.stress_free
        total = total + factors[:, [search.loads.index(name)]] * rise
    return total


def as_if_hottest(stress: Floats, search: Search, uncracked: Uncracked, model: Model) -> Floats:
    """At each node, the stress that would rupture as soon at the highest temperature.

    It only ranks the places, so the curve may go straight on past its ends.
    """
    temperatures = temperatures_at(np.arange(len(stress)), search, uncracked, model)
    if temperatures is None or search.creep_temperature_given:
        return stress
    stresses, parameters = np.transpose(sorted(search.creep_curve))
    logs, parameters = _extended(np.log(stresses)), _extended(parameters)
    hot = temperatures.max(axis=0).clip(min=1.0)
    own = np.interp(np.log(stress.clip(min=1.0)), logs, parameters) * hot.max() / hot
    return np.asarray(np.exp(np.interp(-own, -parameters, logs)) * (stress > 0))


def _extended(values: Floats) -> Floats:
    first, last = (values[end] + 1e3 * (values[end] - values[n]) for end, n in ((0, 1), (-1, -2)))
    return np.concatenate([[first], values, [last]])


def creep_places(stress: Floats, temperature: Floats, points: Floats) -> Floats:
    """Rows of stress, temperature and point, where no other place is both as stressed and as hot.

    The stress falls from row to row, and the temperature rises.
    """
    rows = np.column_stack([stress, temperature, points])[np.lexsort((-temperature, -stress))]
    hottest_before = np.maximum.accumulate(np.append(-np.inf, rows[:-1, 1]))
    return np.asarray(rows[rows[:, 1] > hottest_before])
