"""Mixed mode: the angle by which a crack kinks, and the equivalent K that drives it.

`k` is (K_I, K_II, K_III) on the first axis, with K_I not below zero. A positive K_II turns the
crack by a negative angle.
"""

from typing import Literal

import numpy as np

from femcrack.arrays import Floats

Rule = Literal["hoop_stress", "richard"]
_RICHARD = 1.155
"""K_Ic / K_IIc."""
_TINY = 1e-30


def kink_angle(k: Floats, rule: Rule) -> Floats:
    """Where the hoop stress is greatest (Erdogan and Sih 1963), or by Richard's fit."""
    k1, k2, _ = k
    if rule == "richard":
        share = abs(k2) / (abs(k).sum(axis=0) + _TINY)
        return np.asarray(-np.sign(k2) * np.radians(140 * share - 70 * share**2))
    return np.asarray(-2 * np.arctan(2 * k2 / (k1 + np.sqrt(k1**2 + 8 * k2**2) + _TINY)))


def mode_weights(k: Floats, rule: Rule) -> Floats:
    """The equivalent K is their sum with `k`. So it is linear in the loads, for this mix of modes.

    With K_III, the hoop stress gives way to the principal stress on the same plane (Schöllmann,
    Richard, Kullmer and Fulland 2002).
    """
    k1, k2, k3 = k
    if rule == "richard":
        root = np.sqrt(k1**2 + 4 * (_RICHARD * k2) ** 2 + 4 * k3**2) + _TINY
        return np.array([(1 + (k1 + _TINY) / root) / 2, 2 * _RICHARD**2 * k2 / root, 2 * k3 / root])
    half = kink_angle(k, rule) / 2
    cos, sin = np.cos(half), np.sin(half)
    hoop, tearing = cos**2 * (k1 * cos - 3 * k2 * sin), k3 * cos
    root = np.sqrt(hoop**2 + 4 * tearing**2) + _TINY
    share = (1 + (hoop + _TINY) / root) / 2
    return np.array([share * cos**3, -3 * share * cos**2 * sin, 2 * cos * tearing / root])


def equivalent_k(k: Floats, rule: Rule) -> Floats:
    return np.asarray((mode_weights(k, rule) * k).sum(axis=0))


def opened(k: Floats) -> Floats:
    """A shut crack's faces bear on each other, so K_I goes no lower than zero."""
    return np.array([np.maximum(k[0], 0), k[1], k[2]])
