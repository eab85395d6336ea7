"""Inverse questions: which crack is critical, which grows, which lasts.

Each looks among cracks of the same shape as `like_size`, within the K model's range.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from femcrack.arrays import Floats, Ints, Mask
from femcrack.errors import InputError, Notice
from femcrack.growth.integrator import ROUGH, integrate
from femcrack.growth.law import Law
from femcrack.growth.life import life_of, pose
from femcrack.growth.limits import Limits
from femcrack.growth.problem import GROWING, NO_GROWTH, OUT_OF_RANGE, GrowthProblem
from femcrack.growth.result import Life
from femcrack.kmodel.base import KModel
from femcrack.service.specification import OrderedService, Service

_SCANNED, _BY_FAR = 400, 100
_SCAN_LEVELS, _MOST_SCANS = 20_000, 8


@dataclass(frozen=True)
class FoundSize:
    depth: float | None
    """None when the answer lies outside the K model's range."""
    half_length: float | None
    reason: str
    """What sets this size; "below_range" or "above_range" where there is none."""
    notices: tuple[Notice, ...] = ()


def critical_size(
    k_model: KModel, law: Law, service: Service, like_size: ArrayLike, limits: Limits | None = None
) -> FoundSize:
    """The smallest crack that fails at the peak load."""
    return smallest_failing(*pose(k_model, law, service, like_size, limits))


def smallest_growing_crack(
    k_model: KModel, law: Law, service: Service, like_size: ArrayLike, limits: Limits | None = None
) -> FoundSize:
    """The size at which the largest cycle first passes the threshold."""
    return smallest_growing(*pose(k_model, law, service, like_size, limits))


def largest_initial_crack(
    k_model: KModel,
    law: Law,
    service: Service,
    like_size: ArrayLike,
    limits: Limits | None = None,
    *,
    cycles: float,
) -> FoundSize:
    """The largest crack that lasts `cycles`, as every smaller one does too."""
    if not 0 < cycles < np.inf:
        raise InputError(f"the required life is {cycles} cycles. Give a number above zero")
    return largest_lasting(*pose(k_model, law, service, like_size, limits), cycles)


def to_failure(problem: GrowthProblem) -> GrowthProblem:
    return replace(problem, service=replace(problem.service, final_depth=None))


def smallest_failing(problem: GrowthProblem, like: Floats) -> FoundSize:
    problem = to_failure(problem)
    if not np.isfinite(problem.toughness) and problem.limits.net_section is None:
        problem.limits.material.require("toughness", "the critical size")
    return _found(*_first(problem, like, problem.stop_at, lambda stops: stops > OUT_OF_RANGE))


def smallest_growing(problem: GrowthProblem, like: Floats) -> FoundSize:
    problem = to_failure(problem).starting_at(like)
    size, stop = _first(
        problem,
        like,
        lambda sizes: problem.state(sizes)[1],
        lambda stops: ~np.isin(stops, (NO_GROWTH, OUT_OF_RANGE)),
    )
    return _found(size, "threshold" if stop == problem.stops[GROWING] else stop)


def largest_lasting(problem: GrowthProblem, like: Floats, cycles: float) -> FoundSize:
    """Life need not fall steadily with size: past a hump in K, a larger crack may arrest."""
    from scipy.optimize import brentq

    sizes = _ray(problem, like)
    scales, lives = np.log(sizes[:, 0] / sizes[0, 0]).tolist(), dict[float, Life]()

    @cache
    def surplus(log_scale: float) -> float:
        size = sizes[:1] * np.exp(log_scale)
        lives[log_scale] = _life_or_less(problem, size, cycles)
        if (life := lives[log_scale].cycles) is None:
            return 1.0
        # Under channels each crack counts its own cycles. It must last by either count.
        life = min(life, problem.as_counted_from(size, life))
        return (life - cycles) / (life + cycles)

    # The scan is rough, and blind to the order of cycles, so true lives confirm each end.
    short = min(first_short_lived(problem, sizes, cycles), len(sizes) - 1)
    lasting, reach = short - 1, 1
    while surplus(scales[short]) >= 0:
        if short == len(sizes) - 1:
            return _found(None, "above_range")
        lasting, short, reach = short, min(short + reach, len(sizes) - 1), 2 * reach
    while lasting < 0 or surplus(scales[lasting]) < 0:
        if lasting <= 0:
            return _found(None, "below_range")
        short, lasting, reach = lasting, max(lasting - reach, 0), 2 * reach
    root = brentq(surplus, scales[lasting], scales[short], xtol=1e-6)
    # The answer is a crack that was seen to last, since life jumps at a threshold.
    surplus(max(root - 2e-6, 0.0))
    answer = max(scale for scale in lives if scale <= root and surplus(scale) >= 0)
    life = lives[answer]
    return replace(_found(sizes[0] * np.exp(answer), life.stop), notices=life.notices)


def _life_or_less(problem: GrowthProblem, size: Floats, required: float) -> Life:
    """Retardation only lengthens a life, so one that lasts by far without it is not counted out."""
    if isinstance(service := problem.service, OrderedService) and service.retardation:
        plain = replace(service, retardation=None, method="integrate")
        life = life_of(replace(problem, service=plain), size)
        if (life.cycles or 0) > _BY_FAR * max(required, problem.history.cycles_per_repeat):
            return life
    return life_of(problem, size)


def first_short_lived(problem: GrowthProblem, sizes: Floats, cycles: float) -> int:
    """Of rising sizes, the place of the first that, roughly, does not last; or their number."""
    problem = problem.starting_at(sizes[len(sizes) // 2][None])
    at_once = max(1, _SCAN_LEVELS // problem.level_count(sizes[:1]))
    if at_once < len(sizes) / _MOST_SCANS:  # a long spectrum: fewer trials, and each failing size
        step = -(-len(sizes) // (at_once * _MOST_SCANS))
        fails = np.append(problem.stop_at(sizes) > OUT_OF_RANGE, True)
        return min(step * first_short_lived(problem, sizes[::step], cycles), int(fails.argmax()))
    for first in range(0, len(sizes), at_once):
        grown = integrate(problem, sizes[first : first + at_once], ROUGH, keep_steps=False)
        if (short := (grown.stops != NO_GROWTH) & (grown.cycles < cycles)).any():
            return first + int(short.argmax())
    return len(sizes)


def _ray(problem: GrowthProblem, like: Floats) -> Floats:
    least, greatest = problem.k_model.depth_range
    depths = np.geomspace(max(least, like[0, 0] * 1e-6), min(greatest, like[0, 0] * 1e6), _SCANNED)
    sizes = depths[:, None] * (like / like[0, 0])  # the last depth must stay the wall's, exactly
    sizes = sizes[problem.k_model.covers(sizes)]
    if len(sizes) < 2:
        raise InputError("K is not known for cracks of this shape. Ask about a shape in its range")
    return np.asarray(sizes)


def _first(
    problem: GrowthProblem,
    like: Floats,
    stops_at: Callable[[Floats], Ints],
    holds: Callable[[Ints], Mask],
) -> tuple[Floats | None, str]:
    """The smallest size whose stop satisfies `holds`, and that stop."""
    sizes = _ray(problem, like)
    for _ in range(5):
        stops = np.concatenate(
            [stops_at(part) for part in np.array_split(sizes, min(8, len(sizes)))]
        )
        found = holds(stops)
        if found[0] or not found.any():
            return None, "below_range" if found[0] else "above_range"
        first = int(found.argmax())
        answer = sizes[first]
        sizes = np.linspace(sizes[first - 1], answer, 33)
    return answer, problem.stops[stops[first]]


def _found(size: Floats | None, reason: str) -> FoundSize:
    if size is None:
        return FoundSize(None, None, reason)
    return FoundSize(float(size[0]), float(size[1]) if len(size) == 2 else None, reason)
