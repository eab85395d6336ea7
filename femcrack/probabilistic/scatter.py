"""Scatter in the inputs, carried through to a distribution of lives."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from femcrack.arrays import Floats, Ints
from femcrack.errors import InputError, Notice
from femcrack.growth.law import Law
from femcrack.growth.life import check_start, pose
from femcrack.growth.limits import Limits
from femcrack.growth.problem import OUT_OF_RANGE, GrowthProblem
from femcrack.growth.warnings import known_range
from femcrack.kmodel.base import KModel
from femcrack.probabilistic.distributions import Draws, Scatter, draw, start_sizes
from femcrack.probabilistic.idle_inputs import idle_inputs
from femcrack.probabilistic.lives import Lives, hides_toughness, lives_of
from femcrack.probabilistic.ordering import in_order
from femcrack.service.specification import Service
from femcrack.units import MPA_SQRT_M

QUANTILES = (0.001, 0.01, 0.05, 0.1, 0.5, 0.9, 0.95, 0.99)
_MOST_BINS = 50
_KEPT_LIVES = 2000


@dataclass(frozen=True, eq=False)
class FailureCurve:
    """The probability of failure by each count of cycles, with its Clopper-Pearson band."""

    cycles: Floats
    probability: Floats
    lower: Floats
    upper: Floats


@dataclass(frozen=True, eq=False)
class ScatteredLife:
    draws: Draws
    lives: Lives
    notices: tuple[Notice, ...] = ()
    life_unit: str | None = None
    cycles_per_life_unit: float | None = None
    reported: Callable[[Floats], Floats] = np.asarray
    """From the K model's size to the crack's depth."""

    @property
    def cycles(self) -> Floats:
        """Each sample's life: infinite without growth, a lower bound if it leaves the range."""
        return self.lives.cycles

    @cached_property
    def stops(self) -> dict[str, int]:
        """How many samples ended in each way."""
        counts: dict[str, int] = {}
        for name, count in zip(self.lives.names, np.bincount(self.lives.stops), strict=False):
            counts[name] = counts.get(name, 0) + int(count)
        return {name: count for name, count in counts.items() if count}

    @cached_property
    def quantiles(self) -> dict[float, float | None]:
        return {probability: self.quantile(probability) for probability in QUANTILES}

    def quantile(self, probability: float) -> float | None:
        """The cycles by which this share of samples has failed; None if so many never do."""
        if not 0 <= probability <= 1:
            raise InputError(f"a probability lies between 0 and 1, not at {probability}")
        rank = max(int(np.ceil(probability * len(self.cycles) - 1e-9)) - 1, 0)
        return float(self._sorted[rank]) if np.isfinite(self._sorted[rank]) else None

    def failure_curve(
        self, cycles: ArrayLike | None = None, confidence: float = 0.95
    ) -> FailureCurve:
        """By default at up to 200 counts that span the lives, and resolve the early failures."""
        from scipy.special import betaincinv

        total, finite = len(self.cycles), self._sorted[np.isfinite(self._sorted)]
        if cycles is None:
            spread = np.concatenate([np.geomspace(1 / total, 1, 100), np.linspace(0, 1, 100)])
            ranks = (spread * (len(finite) - 1)).astype(int)
            cycles = np.unique(finite[ranks]) if len(finite) else finite
        at = np.atleast_1d(np.asarray(cycles, dtype=float))
        failed, tail = np.searchsorted(finite, at, side="right"), (1 - confidence) / 2
        lower = np.where(failed > 0, betaincinv(failed, total - failed + 1, tail), 0.0)
        upper = np.where(failed < total, betaincinv(failed + 1, total - failed, 1 - tail), 1.0)
        return FailureCurve(at, failed / total, lower, upper)

    @cached_property
    def importance(self) -> dict[str, float]:
        """Each input's first-order share of the variance in the rank of life, largest first."""
        from scipy.stats import rankdata

        # Ranks, because a life may be zero or infinite.
        ranks = rankdata(self.cycles) - (len(self.cycles) + 1) / 2
        bins, total = min(_MOST_BINS, int(len(ranks) ** (1 / 3))), ranks @ ranks
        shares = {}
        for key, probability in self.draws.probabilities.items():
            which = (probability * bins).astype(np.int64)
            between = np.bincount(which, ranks) ** 2 / np.maximum(np.bincount(which), 1)
            shares[key] = float(between.sum() / total) if total else 0.0
        return dict(sorted(shares.items(), key=lambda item: -item[1]))

    def depths(self, samples: Ints, fractions: Floats) -> Floats:
        """The depth of each of these samples at each fraction of its own, finite, life."""
        return self.reported(self.lives.depths(samples, fractions))

    @cached_property
    def _sorted(self) -> Floats:
        return np.sort(self.cycles)


def scatter_life(
    k_model: KModel,
    law: Law,
    service: Service,
    start_size: ArrayLike,
    limits: Limits | None = None,
    *,
    scatter: Scatter,
    load: object = None,
) -> ScatteredLife:
    """`grow`, for each sample. `load` is the load that cycles, if its own value scatters."""
    draws = draw(scatter, law, service, {service.cyclic[0]: load})
    return monte_carlo(*pose(k_model, law, service, start_size, limits), draws)


def monte_carlo(problem: GrowthProblem, start: Floats, draws: Draws) -> ScatteredLife:
    problem, k_model, service = problem.starting_at(start), problem.k_model, problem.service
    starts = start_sizes(draws, start[0], through=problem.crack == "through")
    if not any(key.startswith("crack.") for key in draws.values):
        check_start(problem, start)
    # A crack below the range lasts at least as long as the smallest in it.
    least = k_model.depth_range[0] if not service.extrapolate and starts.shape[1] == 1 else 0.0
    small = starts[:, 0] < least * (1 - 1e-9)
    starts = np.maximum(starts, least)
    lives = lives_of(problem, starts, draws)
    idle = idle_inputs(problem, start, draws, lives)
    lives, notices = in_order(problem, starts, draws, lives)
    if small.any():
        lives = replace(lives, stops=np.where(small, OUT_OF_RANGE, lives.stops))
    per_repeat = problem.history.cycles_per_repeat
    per_unit = service.life_per_repeat and per_repeat / service.life_per_repeat
    result = ScatteredLife(draws, lives, (), service.life_unit, per_unit, k_model.reported)
    return replace(result, notices=(*_notices(problem, result, idle), *notices))


def _notices(problem: GrowthProblem, result: ScatteredLife, idle: list[str]) -> list[Notice]:
    total, stops = len(result.cycles), result.stops
    found = []
    if left := stops.get("out_of_range"):
        message = (
            f"{left} of {total} samples start outside, or leave, the range in which K is known "
            f"({known_range(problem.k_model)}). Each counts with only the cycles it spends inside, "
            "so the lives are lower bounds"
        )
        found.append(Notice("samples_out_of_range", message))
    if stopped := stops.get("reached_interface"):
        message = (
            f"{stopped} of {total} samples near another material, and are followed no further. "
            "Their lives are to that size, not to failure"
        )
        found.append(Notice("samples_at_interface", message))
    if dormant := stops.get("no_growth"):
        message = f"{dormant} of {total} samples do not grow, or arrest. They count as survivors"
        found.append(Notice("samples_do_not_grow", message))
    if problem.service.extrapolate:
        message = "Samples may leave the range in which K is known. K is extrapolated for them"
        found.append(Notice("samples_extrapolated", message))
    if hides_toughness(problem, result.draws):
        message = (
            "Each sample breaks at its own material.toughness, in place of "
            f"growth.part_through_toughness, {problem.toughness / MPA_SQRT_M:.4g} MPa√m, at which "
            "the nominal crack does"
        )
        found.append(Notice("samples_replace_toughness", message))
    for key in idle:
        message = (
            f"scatter: {key} changes no life. Either it has no width, or it plays no part in how "
            "these cracks grow and stop"
        )
        found.append(Notice("input_changes_nothing", message))
    return found


@dataclass(frozen=True, eq=False)
class LifeScatter:
    """The distribution of lives, in cycles."""

    samples: int
    seed: int
    quantiles: dict[float, float | None]
    """By the share of samples that has failed; None if so many never do."""
    stops: dict[str, int]
    """How many samples ended in each way."""
    importance: dict[str, float]
    """Each input's share of the variance, largest first."""
    failure: FailureCurve
    cycles: Floats
    """Up to 2000 lives at even ranks, for a histogram; infinite where the crack does not grow."""


def kept_of(lives: ScatteredLife, scatter: Scatter) -> LifeScatter:
    ranks = ((np.arange(_KEPT_LIVES) + 0.5) * scatter.samples / _KEPT_LIVES).astype(int)
    return LifeScatter(
        samples=scatter.samples,
        seed=scatter.seed,
        quantiles=lives.quantiles,
        stops=lives.stops,
        importance=lives.importance,
        failure=lives.failure_curve(),
        cycles=np.sort(lives.cycles)[np.unique(ranks)],
    )
