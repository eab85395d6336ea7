"""Step and remesh: predict where the fronts go, solve there, and correct the step by what is found.

The gap between the prediction and the correction is the error estimate that sets the next step.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Generic

import numpy as np

from femcrack.arrays import Floats
from femcrack.errors import AnalysisError, ClusterFailure, InputError
from femcrack.growth.problem import GrowthProblem
from femcrack.propagation.mixed_mode import GROWTH, PEAK, cycle_of, rates_of, with_rows
from femcrack.propagation.scatter_bounds import ANY_METAL
from femcrack.propagation.settings import Propagation
from femcrack.propagation.sources import FiniteElements
from femcrack.propagation.step import PathEnd, State, Step, Trend

MOST_STEPS = 500
_REFUSED, _MOST_GROWTH = 1.6, 2.2
_RETRIES = (0.83, 0.6, 0.5, 0.4, 0.3)
"""A step that cannot be solved is tried again, shorter each time by these."""
_NO_TRAVEL = 1e-7
_USUAL_TOLERANCE = {False: 0.002, True: 0.005}


@dataclass(frozen=True, eq=False)
class Stepper(ABC, Generic[State, Trend]):
    source: FiniteElements
    problem: GrowthProblem
    """It gives the rates. Its K model is not used."""
    settings: Propagation

    @property
    def fineness(self) -> float:
        """Scales every step."""
        is_3d = self.source.model.idealisation == "3d"
        scale = np.cbrt(self.source.accuracy.target(is_3d) / _USUAL_TOLERANCE[is_3d])
        return float(np.clip(scale, 0.4, 1.0)) / (1 + self.source.settings.double_sizes)

    def steps(self) -> Iterator[Step[State, Trend] | PathEnd[State]]:
        """For as long as they are asked for, whatever the failure criteria say."""
        step, length = self._first(), np.nan
        for _ in range(MOST_STEPS):
            yield step
            try:
                outcome, length = self._after(step, length)
            except ClusterFailure:
                raise
            except (AnalysisError, InputError) as error:
                outcome = PathEnd("out_of_range", step.states[-1], cause=str(error))
            if isinstance(outcome, PathEnd):
                yield outcome
                return
            step = outcome
        cause = f"the path has reached the limit of {MOST_STEPS} steps"
        yield PathEnd("out_of_range", step.states[-1], cause=cause)

    def in_hindsight(self, steps: list[Step[State, Trend]]) -> list[Step[State, Trend]]:
        """With what each later solve tells of the step before it."""
        return steps

    def with_leak(
        self, steps: list[Step[State, Trend]], end: PathEnd[State] | None
    ) -> tuple[list[Step[State, Trend]], PathEnd[State] | None]:
        """Among the meetings, where a vessel first leaks and the path may go on."""
        return steps, end

    @abstractmethod
    def _first(self) -> Step[State, Trend]: ...

    @abstractmethod
    def _after(
        self, step: Step[State, Trend], length: float
    ) -> tuple[Step[State, Trend] | PathEnd[State], float]:
        """What follows, and the length to try after that."""

    @abstractmethod
    def _tried(self, last: Step[State, Trend], length: float) -> tuple[Step[State, Trend], float]:
        """The step, and its length over that at which it would just meet the tolerances."""

    def _accepted(
        self, last: Step[State, Trend], length: float, least: float
    ) -> tuple[Step[State, Trend], float]:
        """The next step, and the length to try after it."""
        retries = list(_RETRIES)
        while True:
            try:
                step, excess = self._tried(last, length)
            except ClusterFailure:
                raise
            except (AnalysisError, InputError):
                if not retries:
                    raise
                length *= retries.pop(0)
                continue
            length = float(step.travel[-1] - step.travel[0])
            if excess < _REFUSED or length < 1.01 * least:
                return step, max(length * min(0.9 / excess, _MOST_GROWTH), least)
            length = max(length * max(0.9 / excess, 0.3), least)


def standing_at(travel: float) -> Floats:
    """The ends of a step that has no length."""
    return np.array([travel, travel * (1 + _NO_TRAVEL)])


def problems_for_shape(problem: GrowthProblem) -> tuple[GrowthProblem, GrowthProblem]:
    """A path past the end of the life is for Monte Carlo samples, and follows a plain law."""
    return problem, replace(problem, law=ANY_METAL)


def missed(
    problem: GrowthProblem, foreseen: Floats, found: Floats, *, sizes: Floats, by_rate: bool = True
) -> float:
    """Of K's range and of its peak; near a threshold it counts for more, as the rate does."""
    rows = max(foreseen.shape[1], found.shape[1])
    both = np.array([with_rows(foreseen, rows), with_rows(found, rows)])
    growth, peak = (cycle_of(problem.history, both[:, each]) for each in (GROWTH, PEAK))
    measures = (growth.k_max - growth.k_min, peak.k_max)
    scale = 0.01 * max(abs(each).max() for each in measures) + 1e-30
    of_k = max(abs(np.diff(each, axis=0)).max() / max(abs(each).max(), scale) for each in measures)
    rates = rates_of(problem, both[:, GROWTH], sizes).max(axis=1)
    is_sound = np.isfinite(rates).all() and rates.all()
    of_rate = abs(np.log(rates[0] / rates[1])) / 4 if is_sound and by_rate else 0.0
    return float(np.clip(of_rate, of_k, 10 * of_k))
