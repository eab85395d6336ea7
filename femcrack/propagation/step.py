"""What a stepper hands on: the cracks and their K from one solved front to the next.

Progress is measured in travel, the advance of whichever point is fastest.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, Protocol, Self, TypeAlias, TypeVar

import numpy as np

from femcrack.arrays import Floats, Ints, Mask
from femcrack.geometry.body import Body
from femcrack.propagation.mixed_mode import MixedModes

SPANS = 4
"""In each step."""


class Meeting(NamedTuple):
    """A front has reached a face, or another crack."""

    name: str
    position: Floats


class CrackState(Protocol):
    """Arrays run over the points of all fronts. A 2D tip is a front of one point."""

    @property
    def size(self) -> tuple[float, ...]:
        """As it is reported."""

    @property
    def sizes(self) -> Floats:
        """Of the crack that each point is on."""

    @property
    def numbers(self) -> Ints:
        """Which of the case's cracks that is."""

    @property
    def fronts(self) -> tuple[Floats, ...]:
        """Each as (points, 3)."""

    @property
    def closed(self) -> tuple[bool, ...]: ...

    @property
    def spent_cracks(self) -> int:
        """How many run from face to face, and so have no front."""

    def size_of(self, number: int) -> tuple[float, ...]:
        """Of one of the case's cracks, with any that it has joined."""

    def section_size(self, body: Body) -> tuple[float, ...]:
        """For the net-section stress."""

    def partway(self, before: Self, after: Self, share: float) -> Self:
        """From the start of a step to between two of its states."""


class KTrend(Protocol):
    def at(self, travel: Floats) -> Floats:
        """(places, for growth and at the peak, rows, points)."""


State = TypeVar("State", bound=CrackState)
Trend = TypeVar("Trend", bound=KTrend)


@dataclass(frozen=True, eq=False)
class Step(Generic[State, Trend]):
    """The first, and one after each meeting, has no length."""

    travel: Floats
    """The ends of its spans."""
    states: tuple[State, ...]
    """At `travel`."""
    trend: Trend
    modes: MixedModes
    """At its end."""
    rates: Floats
    """(ends of spans, points)."""
    judged: Mask
    """The points that may set the life, by their rate or by fracture."""
    k_error: float = 0.0
    """Between the solved fronts, relative."""
    meetings: tuple[Meeting, ...] = ()
    """At its start."""
    onward: Trend | None = None
    """For the next step, where that is not `trend`."""


@dataclass(frozen=True, eq=False)
class PathEnd(Generic[State]):
    """Why no step follows."""

    stop: str
    state: State
    meetings: tuple[Meeting, ...] = ()
    cause: str = ""
    has_fronts: bool = True
    """Whether anything is left that could grow."""


AnyStep: TypeAlias = Step[Any, Any]
AnyEnd: TypeAlias = PathEnd[Any]


def first_to_spend_a_crack(steps: Sequence[AnyStep]) -> int | None:
    """Its place among the steps. One that was given so, as up to a stop hole, does not count."""
    counts = [step.states[0].spent_cracks for step in steps]
    return next((n for n in range(1, len(counts)) if counts[n] > counts[n - 1]), None)


def lagrange_weights(known: Sequence[float], travel: Floats) -> Floats:
    """(places, known): of the polynomial through values at the known places."""
    ones = np.ones(len(travel))
    factors = [[ones, *((travel - t) / (own - t) for t in known if t != own)] for own in known]
    return np.transpose([np.prod(each, axis=0) for each in factors])
