"""How large a crack can grow before its front reaches another face, and how it grows there."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np

from femcrack.errors import CrackLeavesBody, CrackReachesInterface
from femcrack.geometry.body import Body
from femcrack.geometry.cracks import Crack, EllipticalCrack, EmbeddedCrack, crack_size, resized
from femcrack.geometry.front import EllipticalFront
from femcrack.geometry.session import in_gmsh
from femcrack.geometry.site import Vector
from femcrack.geometry.surfaces import CrackSurfaces
from femcrack.meshing.cracked import open_cad
from femcrack.meshing.interface import Interface, interface_round
from femcrack.meshing.outline import exit_slope
from femcrack.meshing.placement import Placement, front_curve, front_span, place
from femcrack.model import Model
from femcrack.units import SI

_STEEPEST_EXIT = np.radians(80)


def size_limits(model: Model) -> tuple[float, ...]:
    """(a,) or (a, c). For a crack with `at`, each is the limit with the other size as it is.

    In a round section c has none, and its limit is infinite.
    """
    body, crack = model.body, model.crack
    if crack.kind in ("line", "surfaces"):
        return (math.inf,) * len(model.size)
    if not isinstance(crack, EllipticalCrack) or crack.at is None:
        return body.size_limits(crack)
    return _placed_limits(_Cracked(body, crack))[0]


def limited_by_interface(model: Model) -> tuple[bool, ...]:
    """For each of `size_limits`: whether it is another material that the front reaches there."""
    if not model.body.other_materials:
        return (False, False)
    return _placed_limits(_Cracked(model.body, model.crack))[1]


@dataclass(frozen=True)
class _Cracked:
    """What a placement depends on, as a key: a part holds a mapping, and so has no hash."""

    body: Body = field(hash=False)
    crack: Crack


@lru_cache(maxsize=16)
def _placed_limits(key: _Cracked) -> tuple[tuple[float, ...], tuple[bool, ...]]:
    body, crack, placement = key.body, key.crack, _placement(key)
    front_span(crack, front_curve(body, crack, placement.site), placement)
    limits, at_interface = [], [False, False]

    def fits(size: list[float], index: int) -> bool:
        trial = resized(crack, *size)
        try:
            front_span(trial, front_curve(body, trial, placement.site), placement)
        except CrackLeavesBody as refusal:
            at_interface[index] = isinstance(refusal, CrackReachesInterface)
            return False
        return True

    for index in range(2):
        size = list(crack_size(crack))
        inside, outside = size[index], 2 * body.extent
        while outside > inside * 1.00002:
            # Creep up first: a crack far too large can seem to fit again.
            size[index] = min(1.5 * inside, np.sqrt(inside * outside))
            inside, outside = (size[index], outside) if fits(size, index) else (inside, size[index])
        limits.append(float(inside))
    site = placement.site
    if site.surface_curvature > 0 and not site.follows_surface and not at_interface[1]:
        # A long, shallow ellipse there is a straight front, which leaves only by growing deeper.
        limits[1] = math.inf if limits[1] * placement.curvature > 1 else limits[1]
    return tuple(limits), tuple(at_interface)


def placed_length_rate(model: Model) -> Callable[[float, float], tuple[float, float]] | None:
    """`Body.length_rate` for a crack with `at`; None where the front always ends on its c axis."""
    placement = placement_of(model)
    if model.crack.kind == "embedded" or placement.site.follows_surface:
        return None
    loop = placement.section.walk(0j)[0]
    ways = [loop] if model.crack.kind == "corner" else [loop, loop[::-1]]
    longest = EllipticalFront(model.size[0], min(0.99 * size_limits(model)[1], model.body.extent))
    if max(exit_slope(longest, way) for way in ways) < 1e-3:
        return None

    def rate(depth: float, half_length: float) -> tuple[float, float]:
        curve = EllipticalFront(depth, half_length)
        angle = np.mean([exit_slope(curve, way) for way in ways])
        return curve.length_rate(min(float(angle), _STEEPEST_EXIT))

    return rate


def fitting_placement(model: Model) -> Placement:
    """As `placement_of`, but it raises `CrackLeavesBody` too."""
    placement = placement_of(model)
    front_span(model.crack, front_curve(model.body, model.crack, placement.site), placement)
    return placement


def interface_of(model: Model) -> Interface | None:
    """None in a body of one material."""
    if not model.body.other_materials:
        return None
    if isinstance(model.crack, CrackSurfaces):
        return _interface(
            _Cracked(model.body, EmbeddedCrack(SI(1), SI(1))), model.crack.site.origin
        )
    return fitting_placement(model).interface


@lru_cache(maxsize=4)
def _interface(key: _Cracked, centre: Vector) -> Interface | None:
    return interface_round(key.body, key.crack, centre)


def placement_of(model: Model) -> Placement:
    """Of a crack with `at`. Raises `InputError` for a point that is off the body."""
    return _placement(_Cracked(model.body, model.crack))


@lru_cache(maxsize=16)
def _placement(key: _Cracked) -> Placement:
    placement = in_gmsh(_place, key.body, key.crack)
    return replace(placement, interface=interface_round(key.body, key.crack, placement.site.origin))


def _place(gmsh: Any, body: Body, crack: Crack) -> Placement:
    cad = open_cad(gmsh, body)
    return place(cad, body.build(cad, crack).regions, body, crack)
