"""When not to trust a life."""

import numpy as np

from femcrack import units
from femcrack.arrays import Floats
from femcrack.errors import Notice
from femcrack.growth.problem import GrowthProblem
from femcrack.kmodel.base import KModel
from femcrack.service.front_cycle import FrontCycle

_SIZES_REVIEWED, _TEARING = 50, 0.05
_UNSYMMETRIC = 0.02
"""Of the largest K: more than the error of a solve."""


def described(size: Floats) -> str:
    return ", ".join(f"{name} = {x / units.MM:.4g} mm" for name, x in zip("ac", size, strict=False))


def known_range(k_model: KModel) -> str:
    least, greatest = k_model.reported(np.array(k_model.depth_range)) / units.MM
    shapes = ", and only some shapes" if k_model.dimensions == 2 else ""
    return f"depths of {least:.4g} to {greatest:.4g} mm{shapes}"


def notices(problem: GrowthProblem, cycles: Floats, sizes: Floats, stop: str) -> list[Notice]:
    """The warnings for a crack that passed through `sizes` and ended with `stop`."""
    model, material = problem.k_model, problem.limits.material
    picked = np.unique(np.linspace(0, len(sizes) - 1, _SIZES_REVIEWED).astype(int))
    with np.errstate(all="ignore"):
        whole = problem.front(sizes[picked])
        front = problem.driving(whole)
        k_max, k_min = (each.ravel() for each in front.cycles[:2])
    found = [*model.notices, *problem.law.review(k_max, k_min, material)]
    if model.has_mirrored_points:
        found += _sides_differ(front, model.drives, sizes[picked])

    def warn(code: str, message: str) -> None:
        found.append(Notice(code, message))

    outside, end = ~model.covers(sizes), described(model.reported(sizes[-1]))
    if problem.service.extrapolate and outside.any():
        share = np.diff(cycles) @ (outside[1:] | outside[:-1]) / max(cycles[-1], 1e-300)
        warn(
            "extrapolated",
            f"K is extrapolated outside its range ({known_range(model)}) for about {share:.0%} of "
            "the cycles. Its error there is unknown",
        )
    if stop == "out_of_range":
        ahead = sizes[-1] * (sizes[-1] / sizes[int(0.8 * (len(sizes) - 1))]) ** 0.01
        edge = "; ".join(each.partition("outside ")[2] for each in model.breaches(ahead)[:1])
        warn(
            "out_of_range",
            f"Growth is followed only to {end}, the edge of the range in which K is known "
            f"({edge or known_range(model)}). The life is the cycles to that size, not to failure",
        )
    if stop == "no_growth" and whole.k_max[0].max() <= 0:
        warn("crack_closed", f"K never rises above zero at {end}, so the crack stays closed")
    elif stop == "no_growth" and len(sizes) > 1:
        warn("crack_arrested", f"The crack grows, then arrests at {end}")
    if stop == "no_growth" and _a_watched_point_grows(problem, sizes[-1:]):
        warn(
            "grows_elsewhere",
            f"At {end} the points that drive the crack stand still, but another part of the front "
            "is above the threshold. A real crack would grow there, so do not count on an "
            'unlimited life. If sif.shape is "fixed", set it to "free"',
        )
    if (place := _near_miss(cycles, sizes)) is not None:
        warn(
            "nearly_fractures",
            f"At {described(model.reported(sizes[place]))}, after {cycles[place]:.4g} cycles, one "
            f"cycle adds over {_TEARING:.0%} of the size, and then growth slows again. A slightly "
            "greater load would break it there, so do not count on the life beyond",
        )
    if stop in ("fracture", "net_section_yield") and cycles[-1] == 0:
        warn("critical_at_start", f"The initial crack, {end}, fails at the first peak load")
    if not np.isfinite(problem.toughness) and stop not in ("no_growth", "final_depth"):
        peak = np.nanmax(whole.k_max)
        warn(
            "no_toughness",
            f"Fracture is not checked, and K reaches {peak / units.MPA_SQRT_M:.4g} "
            "MPa√m. Give material.toughness",
        )
    return found


def _near_miss(cycles: Floats, sizes: Floats) -> int | None:
    """The first step in which the crack tears, if much of its life is still to come."""
    gains = [np.interp(cycles + 1, cycles, each) - each for each in np.log(sizes).T]
    tears = (np.max(gains, axis=0) > _TEARING) & (cycles[-1] > 1.5 * cycles + 100)
    return int(tears.argmax()) if tears.any() else None


def _sides_differ(front: FrontCycle, drives: tuple[int, ...], sizes: Floats) -> list[Notice]:
    """The points that drive one size are mirror images, taken from both ends of their list."""
    extremes, by_size = np.nan_to_num([front.k_max, front.k_min]), np.array(drives)
    images = np.concatenate([np.flatnonzero(by_size == size)[::-1] for size in np.unique(drives)])
    largest = np.maximum(np.abs(extremes).max(axis=(0, 2)), 1e-30)
    gaps = np.abs(extremes - extremes[..., images]).max(axis=0) / largest[:, None]
    if gaps.max() <= _UNSYMMETRIC:
        return []
    at, point = np.unravel_index(gaps.argmax(), gaps.shape)
    one, other = (
        f"{low:.3g} to {high:.3g}"
        for high, low in extremes[:, at, [point, images[point]]].T / units.MPA_SQRT_M + 0.0
    )
    message = (
        f"The crack's two sides differ: at {described(sizes[at])}, K runs from {one} MPa√m at one "
        f"and from {other} at the other. Both are grown as fast as the worse, about a fixed centre"
    )
    return [Notice("unsymmetric_crack", message)]


def _a_watched_point_grows(problem: GrowthProblem, size: Floats) -> bool:
    """An arrest is found from just short of it, where the driving points still creep."""
    with np.errstate(all="ignore"):
        advance, driving = (
            problem.advance(size, problem.front(size))[0],
            len(problem.k_model.drives),
        )
    return bool(advance[driving:].max(initial=0.0) > 1.5 * advance[:driving].max())
