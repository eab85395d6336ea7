"""The stress on a held face just after its temperature jumps, which no mesh can follow.

The skin is then so thin that the metal under it restrains it fully. So the stress in the face
changes by -E α ΔT / (1 - ν) in every direction (Timoshenko and Goodier, thermal stress in plates).
"""

from collections.abc import Iterator

import numpy as np

from femcrack.arrays import Floats
from femcrack.fem.elastic import Elastic
from femcrack.fem.stress import VOIGT
from femcrack.model.heat import Heat
from femcrack.stress.result import HeatCycle
from femcrack.stress.zones import Zones

_LEAST_JUMP = 0.01
"""Of the cycle's range of temperature."""


def shocks(zones: Zones, load: Heat, cycle: HeatCycle) -> Iterator[tuple[int, Floats]]:
    """For each stage that starts with a jump: the instant before, and the added (nodes, 6)."""
    elastic, outward, count = Elastic.of(zones.model), zones.outward, len(zones.mesh.points)
    per_kelvin = elastic.crack_modulus * (1 + elastic.poisson) * elastic.expansion
    in_face = (np.eye(3) - outward[:, :, None] * outward[:, None, :])[..., *VOIGT]
    smooth = zones.on_surface & zones.in_crack_material & ~zones.on_edges
    span = np.ptp(cycle.weights @ cycle.temperature)
    for stage, before in zip(load.stages, stage_starts(cycle), strict=True):
        earlier = cycle.weights[before] @ cycle.temperature[:, :count] + cycle.stress_free
        jump = np.zeros(count)
        for face in load.faces + stage.faces:
            held, nodes = face.temperature, zones.nodes_on(*face.on) & smooth
            if isinstance(held, tuple):
                held = float(np.interp(0.0, *np.transpose(held)))
            jump[nodes] = 0.0 if held is None else held - earlier[nodes]
        if abs(jump).max() > _LEAST_JUMP * span:
            added = np.zeros(cycle.stress.shape[1:], cycle.stress.dtype)
            added[:count] = -per_kelvin * jump[:, None] * in_face
            yield before, added


def stage_starts(cycle: HeatCycle) -> list[int]:
    """The instant at which each stage starts."""
    times = [0.0, *(end for _, end in cycle.stage_ends[:-1])]
    return [int(abs(cycle.time - time).argmin()) for time in times]
