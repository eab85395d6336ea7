"""Where a crack first stops, among places on a line ahead of it. Many are asked at once."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from femcrack.arrays import Floats, Ints
from femcrack.growth.problem import GROWING

StopsAt: TypeAlias = Callable[[Floats], Ints]
AT_ONCE = 32


def first_stop(stops_at: StopsAt, places: Floats) -> tuple[int, int]:
    """How many of the places come before any stop; and that stop, or else `GROWING`."""
    try:
        stops = np.append(stops_at(places), GROWING)
    except Exception:
        # A user's K or law need not hold far past the stop. What fails before it is raised again.
        each = (int(stops_at(place[None])[0]) for place in places)
        return next(((n, stop) for n, stop in enumerate(each) if stop), (len(places), GROWING))
    count = int(np.argmax(stops != GROWING)) if stops.any() else len(places)
    return count, int(stops[count])


def narrowed(
    stops_at: StopsAt, growing: float, stopped: float, within: float
) -> tuple[float, float]:
    """Draws together two places, of which only the second is past a stop."""
    while stopped - growing > within:
        places = np.linspace(growing, stopped, AT_ONCE + 1)
        count = first_stop(stops_at, places[1:-1])[0]
        growing, stopped = float(places[count]), float(places[count + 1])
    return growing, stopped
