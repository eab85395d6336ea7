"""Displacement gradients of the exact plane-strain tip fields (Williams 1957; Michell 1900).

Each is (3, 3, points) in the tip's axes: 1 ahead, 2 across the crack, 3 along the front.
"""

from enum import Enum

import numpy as np

from femcrack.arrays import Floats
from femcrack.fem.elastic import Elastic


class Auxiliary(Enum):
    OPENING = 0
    SLIDING = 1
    TEARING = 2
    POINT_FORCE = 3
    """A unit force on the tip, pointing ahead. It draws out the T-stress."""


def auxiliary_gradient(field: Auxiliary, x1: Floats, x2: Floats, elastic: Elastic) -> Floats:
    """For a unit K, or a unit force."""
    r = np.hypot(x1, x2)
    cos, sin, nu = x1 / r, x2 / r, elastic.poisson
    gradient = np.zeros((3, 3, len(r)))

    def put(row: int, radial: Floats | float, angular: Floats, scale: Floats) -> None:
        """From r ∂u/∂r and ∂u/∂θ."""
        gradient[row, 0] = scale * (radial * cos - angular * sin)
        gradient[row, 1] = scale * (radial * sin + angular * cos)

    if field is Auxiliary.POINT_FORCE:
        scale = -1 / (4 * np.pi * elastic.shear * r)
        put(0, 2 * (1 - nu), 2 * sin * cos, scale)
        put(1, 0.0, 1 - 2 * nu - cos**2 + sin**2, scale)
        return gradient

    half = np.arctan2(x2, x1) / 2
    c, s, kappa = np.cos(half), np.sin(half), 3 - 4 * nu
    scale = 1 / (2 * elastic.shear * np.sqrt(2 * np.pi * r))
    if field is Auxiliary.OPENING:
        put(0, c * (kappa - cos) / 2, c * sin - s * (kappa - cos) / 2, scale)
        put(1, s * (kappa - cos) / 2, s * sin + c * (kappa - cos) / 2, scale)
    elif field is Auxiliary.SLIDING:
        put(0, s * (kappa + 2 + cos) / 2, c * (kappa + 2 + cos) / 2 - s * sin, scale)
        put(1, -c * (kappa - 2 + cos) / 2, s * (kappa - 2 + cos) / 2 + c * sin, scale)
    else:
        put(2, 2 * s, 2 * c, scale)
    return gradient


def auxiliary_swing(field: Auxiliary, x1: Floats, x2: Floats, elastic: Elastic) -> Floats:
    """The gradient's rate of change with the angle round the front."""
    step = np.copysign(1e-6, -x2)  # away from the cut
    here = auxiliary_gradient(field, x1, x2, elastic)
    there = auxiliary_gradient(field, x1 - step * x2, x2 + step * x1, elastic)
    return np.asarray((there - here) / step)
