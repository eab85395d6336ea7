"""How far a cycle's start is from that of the settled cycle.

A thick body under a quick cycle drifts by next to nothing in each, however far it has to go. So
the heat that it gained is taken as a steady source, under the cycle's mean conditions, and the
rise which that causes is added. In transport theory this is diffusion synthetic acceleration.
"""

from collections.abc import Sequence

import numpy as np

from femcrack.arrays import Floats
from femcrack.fem.heat.acceleration import Anderson
from femcrack.fem.heat.conduction import Exchange, film_of
from femcrack.fem.heat.stepping import Steps

_LINEAR_WITHIN, _MOST_CHANGE = 0.1, 0.5
"""Of the absolute temperature."""
_DAMPING = 0.7
"""The estimate may be twice the truth, where heat just crosses the body in a cycle."""


class Settling:
    def __init__(self, exchanges: Sequence[Exchange]) -> None:
        self._exchanges, self._mixer = exchanges, Anderson()

    def next_start(self, start: Floats, stages: Sequence[Steps], allowed: float) -> Floats | None:
        """After a cycle from `start`. None if that is within `allowed` kelvin of settled."""
        end = stages[-1].temperature[-1]
        rise = _rise_to_come(self._exchanges, stages, start)
        if abs(end + rise - start).max() <= allowed:
            return None
        share = abs(rise / end).max()
        if share < _LINEAR_WITHIN or all(each.is_linear for each in self._exchanges):
            return self._mixer.next(start, end + rise)
        # Radiation's steps are in proportion to the temperature, and would extrapolate to zero.
        self._mixer = Anderson()
        return np.asarray(end + rise * min(_DAMPING, _MOST_CHANGE / share))


def _rise_to_come(exchanges: Sequence[Exchange], stages: Sequence[Steps], start: Floats) -> Floats:
    body, end = exchanges[0].body, stages[-1].temperature[-1]
    period, rows, columns = sum(stage.time[-1] for stage in stages), body.rows, body.columns
    conductivity, entries = body.conductors[0].conductivity(end), body.conductance(end)
    for exchange, stage in zip(exchanges, stages, strict=True):
        duration = stage.time[-1]
        mean = np.diff(stage.time, prepend=0) @ stage.temperature / duration
        # Even a held face draws no more than this from a half-space, in a stage.
        quench = 2 * body.effusivity / np.sqrt(np.pi * duration)
        for face, mass in exchange.face_masses:
            film = film_of(face, abs(mean))
            share = film / (film + quench) if face.temperature is None else 1.0
            root = np.sqrt(duration / period * share * quench / conductivity)
            entries += root[rows] * mass[rows, columns] * root[columns]
    gains = body.enthalpies(end) - body.enthalpies(start)
    source = np.sum([mass @ gain for mass, gain in zip(body.masses, gains, strict=True)], axis=0)
    potential = body.factorised(entries)(source[:, None, None] / period)[:, 0, 0]
    return np.asarray(potential / conductivity)
