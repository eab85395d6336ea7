"""A pin that reverses presses the other side of its hole, so its K does not simply change sign."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from femcrack.errors import InputError, Notice
from femcrack.model import Model
from femcrack.model.loads import Force
from femcrack.service.history import ServiceHistory

_SAME_SIDE = np.cos(np.radians(5))


def pin_notices(model: Model, history: ServiceHistory) -> Iterator[Notice]:
    """Raises where the service mostly pushes a pin against its stated direction."""
    pins = [
        (name, load if load.on else model.loose_pin(load)[0])
        for name in history.loads
        for _, load in model.flat_loads(name)
        if isinstance(load, Force) and (load.bearing if load.on else model.grips.reacts)
    ]
    for name in dict(pins):
        forward, backward = history.peak({name: 1.0}), history.peak({name: -1.0})
        if backward > forward * (1 + 1e-9):
            raise InputError(
                f"service: {name!r} bears as a pin, and the service reverses it further than it "
                f"applies it ({-backward:.3g} against {forward:.3g} times). A reversed pin presses "
                "another side. Reverse the load's direction, and the signs in the service"
            )
        if backward > 0:
            yield Notice(
                "pin_load_not_linear",
                f"The service reverses {name!r}, to {-backward:.3g} times. Its K is taken to "
                "reverse too, but a real pin then presses the other side of its hole, and may "
                "open the crack. Solve the reversed force as a load of its own to see",
            )
    for (name, one), (other_name, other) in combinations(pins, 2):
        alignment = np.dot(one.direction or 0, other.direction or 0) * np.sign(
            one.force * other.force
        )
        if set(one.on) & set(other.on) and alignment < _SAME_SIDE:
            yield Notice(
                "pin_load_not_linear",
                f"{name!r} and {other_name!r} press different sides of one hole, and their K are "
                "summed. One pin would press one side, with their resultant. Solve for that too",
            )
