"""How far a free front's prediction missed, and what that says of the step."""

import numpy as np

from femcrack.arrays import Floats, Mask
from femcrack.geometry.front import dot
from femcrack.propagation.front_motion import Motion, MovingFronts
from femcrack.propagation.mixed_mode import with_rows
from femcrack.propagation.stepping import missed

_IN_K, _IN_FIRST_K, _IN_PLACE, _IN_TURN = 0.04, 0.12, 0.08, np.radians(4)
"""What a prediction may miss: of K, with a trend and without; of a point's place, over the step;
and of its direction."""
_NOISE_IN_PLACE, _NOISE_IN_TURN = 0.002, np.radians(1.5)
"""What no shorter step takes away: over the crack's size, and in its direction."""
_K_LEFT = 0.04
"""The greatest error of a parabola within its last step, over that of a line a step past it."""


def step_errors(
    moving: MovingFronts, found: Motion, expected: Floats, turn: Floats, slack: float
) -> tuple[float, float]:
    """The step's length over that which would just meet the tolerances; and K's error within it.

    `expected` is K as it was predicted, and `turn` the miss in direction, at each marker.
    """
    markers, sound = moving.markers, ~moving.unsound()
    sound, there = sound if sound.any() else moving.judged, markers.on(moving.solved[-1].curves)
    longest = max(np.ptp(found.travel), found.advance.max())
    astray = abs(dot(found.points[-1] - there, markers.normals(there)))
    in_place = (astray - _NOISE_IN_PLACE * moving.radii) / (_IN_PLACE * longest)
    in_turn = (turn - _NOISE_IN_TURN) * found.advance / (_IN_TURN * longest)
    excess = np.sqrt(max(in_place[sound].max(), in_turn[sound].max(), 1e-6) / slack)
    miss = _missed_in_k(moving, expected, sound, by_rate=slack < 1.5)
    if len(moving.solved) == 2:
        return float(max(excess, miss / (_IN_FIRST_K * slack))), miss**2 / 4
    return float(max(excess, np.sqrt(miss / (_IN_K * slack)))), miss * _K_LEFT


def _missed_in_k(moving: MovingFronts, expected: Floats, sound: Mask, by_rate: bool) -> float:
    """A local miss is the shape's, and is counted there."""
    markers, solved, reach = moving.markers, moving.solved[-1], 0.4 * moving.scales.max()
    lengths = markers.lengths(markers.on(solved.curves))
    smooth = markers.filtered(lambda k: 1 / (1 + (reach * k) ** 2), lengths)
    rows = max(expected.shape[1], solved.values.shape[1])
    values = with_rows(markers.sampled(solved.curves, solved.values), rows)
    expected = values + ((with_rows(expected, rows) - values) * sound) @ smooth.T
    both = expected[..., sound], values[..., sound]
    return missed(moving.problem, *both, sizes=moving.sizes[sound], by_rate=by_rate)
