"""Places that may start a crack, though they do not give the initial crack most K.

A notch may be too small for that, and a place in compression has a strain range but no K.
"""

import numpy as np

from femcrack.arrays import Floats
from femcrack.meshing.focus import Focus
from femcrack.stress.ranking import Ranking
from femcrack.stress.zones import Zones

_MOST_NOTCHES = 5
_IN_NOTCH = 0.15
"""The cells, over its radius."""
_MOST_HIDDEN = 2.5
"""The stress in a notch, over what coarse cells show."""
_IN_A_NOTCH, _ON_A_WALL = 0.9, 1.05
"""Of the hot spot's stress or strain range: the least that is worth a closer look."""


def at_stressed_notches(ranking: Ranking) -> Focus:
    """One place on each face that may pass the hot spot, in stress or in strain range."""
    zones, stress, spot = ranking.zones, ranking.stress, ranking.trials.nodes[ranking.best]
    radius = zones.notches.radius.clip(min=1e-4 * zones.model.body.extent)
    nodes = _rivals(zones, radius, stress.values, spot)
    for node in _rivals(zones, radius, stress.strain_ranges, spot):
        # One face can have its tension in one place, and its widest range in another.
        gaps = np.linalg.norm(zones.mesh.points[nodes] - zones.mesh.points[node], axis=1)
        nodes += [node] * bool((gaps > min(radius[node], zones.wall) / 2).all())
    return Focus(zones.mesh.points[nodes], _IN_NOTCH * np.minimum(radius[nodes], zones.wall / 2))


def _rivals(zones: Zones, radius: Floats, values: Floats, spot: int) -> list[int]:
    notches, in_notch = zones.notches, radius <= zones.wall
    gains = np.where(in_notch, np.clip(np.sqrt(notches.cell_size / radius), 1, _MOST_HIDDEN), 1)
    singular = zones.left_out | zones.at_corners | zones.at_interface
    hopes = values * gains * (zones.on_surface & ~singular)
    hopes *= hopes > max(values[spot], 0) * np.where(in_notch, _IN_A_NOTCH, _ON_A_WALL)
    nodes = list[int]()
    while len(nodes) < _MOST_NOTCHES and hopes.max() > 0:
        nodes.append(int(hopes.argmax()))
        hopes[notches.like(nodes[-1])] = 0
    return nodes
