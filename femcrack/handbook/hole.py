"""Through and corner cracks at the bore of a plate or a lug, under tension or a pin."""

import math
from dataclasses import replace

import numpy as np

from femcrack import units
from femcrack.arrays import Floats
from femcrack.errors import InputError
from femcrack.geometry.cracks import CornerCrack, ThroughCrack
from femcrack.geometry.holed import Holed, HoledPlate, Lug
from femcrack.handbook.formula import (
    DEEPEST,
    SURFACE_OFFSET,
    Citation,
    Formula,
    Limit,
    aspect,
    fixed,
    formula,
)
from femcrack.handbook.loading import NominalLoading
from femcrack.handbook.surface_plate import shape_factor, tension_factor

CORNER_AT_HOLE = Citation(
    "Newman-Raju, corner crack at a hole",
    "Newman and Raju, NASA TM-85793 (1984)",
    "Up to 10 % low near the bore, which is the unsafe side, and from 7 % low to 11 % high near "
    "the plate's face, against three hp-element solutions in SIFBench (Gautam and others, 2025). "
    "It does not follow the fall of K where the front meets the bore.",
)
THROUGH_AT_HOLE = Citation(
    "Fit to Bowie, through crack at a hole",
    "USAF Damage Tolerant Design Handbook, with Newman and Raju's width factor",
    "Within 0.6 % of converged values in a wide plate. Against femcrack's finite elements, from "
    "2 % low to 3 % high at D/W = 0.25, and up to 12 % high for a long crack at D/W = 0.5.",
)
_PIN = Citation(
    "under a pin",
    "superposed with a wedge force",
    "Against femcrack's finite elements with a cosine pressure, from 16 % high for a short crack "
    "to 11 % low for a long one, which is the unsafe side.",
)
_LUG = Citation(
    "in a lug",
    "with the lug's factors of NASA/FLAGRO, which were not confirmed from its manual",
    "One through crack is within 1.3 % of converged values at D/W = 1/3 and 1/2, and within 4 % of "
    "femcrack's finite elements in all its range. Two are up to 14 % low, and a corner crack up to "
    "11 % low, which is the unsafe side.",
)
_LUG_HEAD = (
    (66.387, -58.644, 12.35),
    (-69.818, 62.994, -14.297),
    (16.785, -17.318, 4.948),
    (0.613, 0.772, 0.688),
)
"""The cubic's coefficients, each a quadratic in D/W."""


def corner_crack_at_hole(
    *, stress: object, width: object, thickness: object, hole_diameter: object, cracks: int = 1
) -> Formula:
    """One crack, or two opposite ones, under a remote gross tension. Give each value its unit.

    a runs down the bore, at angle π/2, and c along the plate's face, at angle 0. With n cracks,
    hole radius r, half-width b and F the factor of a surface crack in a wide plate:

    K = S √(πa/Q) F g2 g3 g4 f_w, times √((4/π + ac/2tr)/(4/π + ac/tr)) for one crack
    g2 = (1 + 0.358 λ + 1.425 λ² - 1.578 λ³ + 2.156 λ⁴)/(1 + 0.13 λ²), 1/λ = 1 + (c/r) cos 0.85φ
    f_w² = sec(πr/2b) sec(π (2r + nc)/(4 (b - c) + 2nc) √(a/t))
    """
    remote = units.to_si(stress, units.STRESS)
    full, t, hole = (units.to_si(size, units.LENGTH) for size in (width, thickness, hole_diameter))
    if not (t > 0 and 0 < hole < full):
        raise InputError("the sizes must be positive, and hole_diameter less than width")
    if cracks not in (1, 2):
        raise InputError(f"cracks is {cracks!r}. Set it to 1, or to 2 for opposite cracks")
    return _corner(remote, full / 2, t, hole / 2, cracks)


def for_holed(
    body: Holed, crack: ThroughCrack | CornerCrack, loading: NominalLoading
) -> Formula | None:
    """A pin's K is the open hole's under the gross stress P/Wt, times a factor."""
    is_central = not isinstance(body, HoledPlate) or not body.offset
    if not is_central or not (loading.tension or loading.pin_force > 0) or loading.bore_pressure:
        return None
    b, t, r, cracks = (
        body.width / 2,
        body.thickness,
        body.hole_diameter / 2,
        1 + (crack.side == "both"),
    )
    stress = loading.tension + loading.pin_force / (2 * b * t)
    is_corner, is_lug = isinstance(crack, CornerCrack), isinstance(body, Lug)
    known = _corner(stress, b, t, r, cracks) if is_corner else _through(stress, b, r, cracks)
    long_enough = fixed("length/W", body.length / body.width, 1.5 if is_lug else 3)
    known = replace(known, limits=(*known.limits, long_enough))
    if not loading.pin_force:
        return known

    factor, note = (_lug_factor, _LUG) if is_lug else (_pin_factor, _PIN)

    def opening(a: Floats, c: Floats, angle: Floats) -> Floats:
        # A point of a corner crack is as far from the bore as Newman and Raju's g2 has it.
        length = c * np.cos(0.85 * angle) if is_corner else a
        return known.opening(a, c, angle) * factor(length, b, r, cracks)

    citation = Citation(
        f"{known.name}, {note.name}", f"{known.source}, {note.source}", note.accuracy
    )
    limits = (
        fixed("D/W", r / b, *((0.25, 0.6) if is_lug else (0.1, 0.5))),
        Limit(
            "length/ligament",
            lambda a, c: c / (b - r),
            high=0.55,
            reach=math.inf if is_corner else 0.55 * (b - r),
        ),
    )
    return replace(known, citation=citation, opening=opening, limits=(*known.limits, *limits))


def _near_hole(z: Floats, cracks: int) -> Floats:
    """F in an infinite plate, with z = r/(r + c)."""
    one, two = (0.9196, 0.642, 0.3415, 0.7548, 0.7071), (2.156, -1.578, 1.425, 0.358, 1)
    return np.asarray(np.polyval(one if cracks == 1 else two, z))


def _narrow(c: Floats, b: float, r: float, cracks: int, y: Floats | float = 1.0) -> Floats:
    span = np.pi * (2 * r + cracks * c) / (4 * (b - c) + 2 * cracks * c)
    return np.asarray(1 / np.sqrt(np.cos(np.pi * r / (2 * b)) * np.cos(span * np.sqrt(y))))


def _through(stress: float, b: float, r: float, cracks: int) -> Formula:
    def opening(a: Floats, c: Floats, angle: Floats) -> Floats:
        factor = _near_hole(r / (r + a), cracks) * _narrow(a, b, r, cracks)
        return np.asarray(stress * np.sqrt(np.pi * a) * factor)

    through = formula(
        THROUGH_AT_HOLE, opening, ("a/ligament", b - r, 0, 0.8), fixed("D/W", r / b, 0, 0.6)
    )
    return replace(through, tips=(-DEEPEST, DEEPEST)[2 - cracks :])


def _pin_factor(length: Floats, b: float, r: float, cracks: int) -> Floats:
    """Half of the remote tension's K, and half of a wedge's in a crack that spans the hole."""
    span = 2 * r + cracks * length
    off_centre = np.sqrt(r / (r + length)) if cracks == 1 else 1.0
    return np.asarray(0.5 + 2 * b / (np.pi * span) * off_centre)


def _lug_factor(length: Floats, b: float, r: float, cracks: int) -> Floats:
    """(1/2 + W G1/D G0) times a cubic for the round head. It was fitted for one crack."""
    z = r / (r + length)
    wedge = np.polyval((0.651, 0.0644, -0.4293, 0.7588, 0.078, 0), z) / _near_hole(z, 1)
    head = np.polyval([np.polyval(term, r / b) for term in _LUG_HEAD], length / (b - r))
    return np.asarray((0.5 + b / r * wedge) * head)


def _corner(remote: float, b: float, t: float, r: float, cracks: int) -> Formula:
    def opening(a: Floats, c: Floats, angle: Floats) -> Floats:
        ratio, y = a / c, a / t
        near = 1 / (1 + c / r * np.cos(0.85 * angle))
        g2 = _near_hole(near, 2) / (1 + 0.13 * near**2)
        g3 = np.where(ratio <= 1, 1 + 0.04 * ratio, 1.13 - 0.09 / ratio)
        g3 = g3 * (1 + 0.1 * (1 - np.cos(angle)) ** 2) * (0.85 + 0.15 * y**0.25)
        g4 = np.where(ratio <= 1, 1 - 0.7 * (1 - y) * (ratio - 0.2) * (1 - ratio), 1)
        narrow = _narrow(c, b, r, cracks, y)
        area = a * c / (t * r)
        count = np.sqrt((4 / np.pi + area * cracks / 2) / (4 / np.pi + area))
        factor = tension_factor(ratio, y, angle) * g2 * g3 * g4 * narrow * count
        return np.asarray(remote * np.sqrt(np.pi * a / shape_factor(ratio)) * factor)

    corner = formula(
        CORNER_AT_HOLE,
        opening,
        ("a/t", t, 0, 1),
        aspect(0.2, 2),
        fixed("r/t", r / t, 0.5, 2),
        Limit("2(r + c)/W", lambda a, c: (r + c) / b, high=0.5),
    )
    return replace(
        corner, growth_angles=lambda a, c: ((DEEPEST - SURFACE_OFFSET,), (SURFACE_OFFSET,))
    )
