"""The error estimate: what the degree, the domain and the modes along the front each change.

The weights were set against exact and much finer solutions. See benchmarks/random_cracks.py.
"""

import numpy as np

from femcrack.arrays import Floats, Mask

_FLOOR = {2: 5e-5, 3: 4e-4}
"""Geometry, quadrature and solver."""
_CUBIC_SHARE = {2: 0.2, 3: 0.28}
"""The cubic field's error, over the quadratic one's."""
_QUADRATIC_SHARE = {2: 0.06, 3: 0.2}
"""The quadratic field's error, over the linear one's."""


def error_terms(
    k: Floats,
    k_lower: Floats,
    k_others: list[Floats],
    counted: Mask,
    dim: int,
    order: int,
    least_k: float,
) -> Floats:
    """(terms, points). `k` is (modes, domains, points); the others lack the domains.

    `k_others` are found in ways as good: with more modes, or on a part with another local zone.
    The terms are relative to the largest K, or to `least_k` where the exact K may be zero.
    """
    best = k[:, -1]
    scale = max(abs(best[:, counted]).max(), least_k) or np.inf
    share = (_CUBIC_SHARE if order == 3 else _QUADRATIC_SHARE)[dim]
    changes = np.array([share * (best - k_lower), *(best - each for each in (k[:, -2], *k_others))])
    return np.where(counted, abs(changes).max(axis=1) / scale, 0)


def estimate_error(terms: Floats, dim: int) -> float:
    return float(np.linalg.norm(terms.max(axis=1)) + _FLOOR[dim]) if terms.any() else 0.0
