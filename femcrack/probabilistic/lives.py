"""The lives of many samples, by the cheapest method that is exact for them."""

import copy
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from femcrack.arrays import Floats, Ints
from femcrack.errors import InputError
from femcrack.growth.criteria import FRACTURE, NET_SECTION_YIELD
from femcrack.growth.equations import range_and_ratio
from femcrack.growth.integrator import Precision, integrate
from femcrack.growth.laws import HartmanSchijve, Paris
from femcrack.growth.life import after_breakthrough, life_of
from femcrack.growth.nasgro import Nasgro
from femcrack.growth.problem import (
    GROWING,
    NO_GROWTH,
    GrowthProblem,
    in_batches,
)
from femcrack.materials.material import Material
from femcrack.probabilistic.distributions import Draws
from femcrack.service.specification import OrderedService

T = TypeVar("T")
MOST_LEVELS_TIMES_SAMPLES = 2e7
_PRECISION = Precision(tolerance=2e-4, longest_step=0.25, stop_within=2e-5)
_AT_JUMPS = replace(_PRECISION, tolerance=1e-5)
"""Across a jump in the rate, a step's error can be twenty times its estimate."""
_CHUNK = 20_000  # levels times samples: small enough to stay in the processor's cache
_GRID = 8192
_PART_THROUGH = "growth.part_through_toughness"


@dataclass(frozen=True, eq=False)
class Lives:
    cycles: Floats
    """Infinite where the crack does not grow."""
    stops: Ints
    names: tuple[str, ...]
    """The name of each value in `stops`."""
    depths: Callable[[Ints, Floats], Floats]
    """(samples, fractions of their finite lives) to the depth of each at each fraction."""


def lives_of(nominal: GrowthProblem, starts: Floats, draws: Draws) -> Lives:
    return (
        _in_proportion(nominal, starts, draws)
        or _by_one_quadrature(nominal, starts, draws)
        or each_integrated(sampled(nominal, draws), starts)
    )


def sampled(nominal: GrowthProblem, draws: Draws, row: int | None = None) -> GrowthProblem:
    """The problem with an array in place of each input that scatters; or that of one sample."""
    values: dict[str, Any] = {
        key: each[:, None, None] if row is None else float(each[row])
        for key, each in draws.values.items()
    }
    if hides_toughness(nominal, draws):
        values[_PART_THROUGH] = values["material.toughness"]
    limits, through = nominal.limits, nominal.limits.through
    if through is not None:
        material = _with_samples(through.limits.material, "material.", values)
        through = replace(through, limits=replace(through.limits, material=material))
    material = _with_samples(limits.material, "material.", values)
    rows = slice(None) if row is None else [row]
    return replace(
        nominal,
        law=_with_samples(nominal.law, "growth.", values),
        limits=replace(limits, material=material, through=through),
        load_factors={name: each[rows] for name, each in draws.load_factors.items()},
    )


def hides_toughness(nominal: GrowthProblem, draws: Draws) -> bool:
    """Whether the law has a toughness of its own for this crack, which the samples replace."""
    law = nominal.law
    has_own = isinstance(law, Nasgro) and law.adjust_toughness and law.part_through_toughness
    scatters = "material.toughness" in draws.values and _PART_THROUGH not in draws.values
    return bool(has_own and scatters and nominal.crack == "surface")


def _with_samples(checked: T, prefix: str, values: Mapping[str, Any]) -> T:
    """`draw` has put the extreme samples through the class's checks, which take no arrays."""
    result = copy.copy(checked)
    for key, value in values.items():
        if key.startswith(prefix):
            object.__setattr__(result, key.removeprefix(prefix), value)
    return result


def _in_proportion(problem: GrowthProblem, starts: Floats, draws: Draws) -> Lives | None:
    """Where only the law's coefficient scatters, every life is one life scaled."""
    key, *others = draws.values
    if others or key not in ("growth.C", "growth.D") or problem.law.terms(problem.limits.material):
        return None
    if isinstance(problem.service, OrderedService):
        problem = replace(problem, service=replace(problem.service, method="integrate"))
    life = life_of(problem, starts[:1])
    cycles, history = np.inf if life.cycles is None else life.cycles, life.history

    def depths(rows: Ints, fractions: Floats) -> Floats:
        curve = np.interp(fractions * cycles, history.cycles, history.depth)
        return np.broadcast_to(curve, (len(rows), len(fractions)))

    scale = getattr(problem.law, key.removeprefix("growth.")) / draws.values[key]
    return Lives(cycles * scale, np.zeros(len(starts), dtype=np.int64), (life.stop,), depths)


def _by_one_quadrature(problem: GrowthProblem, starts: Floats, draws: Draws) -> Lives | None:
    """Paris's law separates: N = [G(a0) - G(a_end)] / (C S^n), with one integral G for all.

    It applies where K rises with depth, so that each end is found by inverting K.
    """
    law, levels, material = problem.law, problem.level_count(starts[:1]), problem.limits.material
    if not isinstance(law, Paris) or "growth.n" in draws.values or starts.shape[1] == 2:
        return None
    threshold = draws.values.get("growth.threshold", law.threshold or 0.0)
    if problem.service.steady or problem.service.extrapolate or len(problem.history.cyclic) > 1:
        return None
    if levels > 1 and np.any(threshold):
        return None
    least, greatest = problem.k_model.depth_range
    exits = [way_out.size for way_out in problem.limits.exits if way_out.axis == 0]
    first = max(least * (1 - 1e-9), starts.min())
    last = min(greatest, problem.service.final_depth or np.inf, *exits)
    if not first < last < np.inf:
        return None

    grid = np.linspace(np.log(first), np.log(last), 2 * _GRID + 1)
    sizes = np.exp(grid)[:, None]
    plain = replace(law, threshold=None).prepared(material)
    by_load = [each for each in problem.criteria if each.name in (NET_SECTION_YIELD, FRACTURE)]
    table = []
    with np.errstate(all="ignore"):
        for part in in_batches(sizes, levels):
            cracks = problem.cracks(part)
            front = problem.driving(cracks.front)
            rate = problem.advance(part, front, plain).max(axis=1, keepdims=True)
            dk = range_and_ratio(*front.cycles[:2], plain.rules)[0].max(axis=(1, 2))
            per_log_depth = (part / problem.k_model.size_rates(part, rate))[:, 0]
            table.append([dk, per_log_depth, *(each.demand(cracks) for each in by_load)])
        dk, per_log_depth, *demands = np.hstack(table)
        smooth = np.abs(np.diff(np.log(per_log_depth))).max() < 0.05
    rising = (np.diff(dk) > 0).all() and (np.diff(demands) >= 0).all()
    if not (rising and smooth and problem.k_model.covers(sizes).all()):
        return None
    step, nodes = grid[2] - grid[0], grid[::2]
    simpson = step / 6 * (per_log_depth[:-2:2] + 4 * per_log_depth[1::2] + per_log_depth[2::2])
    to_go = np.append(np.cumsum(simpson[::-1])[::-1], 0.0)

    def at(log_depth: Floats, values: Floats) -> Any:
        place = np.clip((log_depth - nodes[0]) / step, 0, _GRID - 1e-9)
        index = place.astype(np.int64)
        return values[index] + (place - index) * np.diff(values)[index]

    factor = draws.load_factors.get(problem.history.cyclic[0], 1.0)
    start = np.log(starts[:, 0])
    unbreakable = replace(problem, limits=replace(problem.limits, material=Material()))
    stop = unbreakable.stop_at(sizes[-1:] * (1 + 1e-8))[0]
    end, stops = np.full(len(start), grid[-1]), np.full(len(start), stop)
    capacities = {each.name: each.capacity for each in sampled(problem, draws).criteria}
    for criterion, curve in zip(by_load, demands, strict=True):
        limit = np.ravel(capacities[criterion.name])
        if np.any(limit / factor <= curve[-1]):
            reached = np.interp(limit / factor, curve, grid, right=np.inf)
            stops[reached < end] = problem.stops.index(criterion.name)
            end = np.minimum(end, reached)
    scale = np.broadcast_to(law.C / draws.values.get("growth.C", law.C) / factor**law.n, len(start))
    before = at(start, to_go)
    cycles = np.maximum(before - at(end, to_go), 0.0) * scale
    if np.any(threshold):
        dormant = (factor * at(start, dk[::2]) <= threshold) & (start < end)
        cycles[dormant], stops[dormant] = np.inf, NO_GROWTH

    def depths(rows: Ints, fractions: Floats) -> Floats:
        left = before[rows, None] - (cycles[rows] / scale[rows])[:, None] * fractions
        return np.asarray(np.exp(np.interp(-left, -to_go, nodes)))

    return Lives(cycles, stops, problem.stops, depths)


def each_integrated(problem: GrowthProblem, starts: Floats) -> Lives:
    levels = problem.level_count(starts[:1])
    if levels * len(starts) > MOST_LEVELS_TIMES_SAMPLES:
        raise InputError(
            f"scatter: {len(starts)} samples of a spectrum with {levels} levels are too many. Use "
            f"at most {int(MOST_LEVELS_TIMES_SAMPLES / levels)} samples, or fewer blocks"
        )

    # One cycle or one point of the front can then cross a sharp threshold while others grow.
    is_sharp = not isinstance(problem.law, Nasgro | HartmanSchijve)
    jumps = is_sharp and getattr(problem.law, "threshold", True) is not None
    precision = _AT_JUMPS if jumps and levels * starts.shape[1] > 1 else _PRECISION

    def chunks(rows: Ints) -> Iterator[Ints]:
        yield from np.array_split(rows, min(len(rows), 1 + len(rows) * levels // _CHUNK) or 1)

    cycles, stops = np.zeros(len(starts)), np.full(len(starts), GROWING)
    onward, names = after_breakthrough(problem), problem.stops
    names = tuple(dict.fromkeys((*names, *(onward.stops if onward else ()))))
    breakthroughs = [code for code, name in enumerate(names) if name == "breakthrough"]
    for rows in chunks(np.arange(len(starts))):
        paths = integrate(problem, starts[rows], precision, rows, keep_steps=False)
        cycles[rows], stops[rows] = paths.cycles, paths.stops
        through = np.isin(paths.stops, breakthroughs)
        if onward is not None and through.any():
            rows = rows[through]
            paths = integrate(onward, paths.sizes[through, -1:], precision, rows, keep_steps=False)
            cycles[rows] += paths.cycles
            stops[rows] = np.array(list(map(names.index, onward.stops)))[paths.stops]
    cycles[stops == NO_GROWTH] = np.inf

    def depths(wanted: Ints, fractions: Floats) -> Floats:
        curves = []
        for rows in chunks(wanted):
            paths = integrate(problem, starts[rows], replace(_PRECISION, longest_step=0.1), rows)
            counts, log_depths = paths.step_cycles.T, np.log(paths.step_sizes[..., 0].T)
            for row, count, log_depth in zip(rows, counts, log_depths, strict=True):
                curves.append(np.interp(fractions * cycles[row], count, log_depth))
        return np.exp(np.reshape(curves, (len(wanted), len(fractions))))

    return Lives(cycles, stops, names, depths)
