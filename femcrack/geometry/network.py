"""The cracks of a plane body as lines in its material, each end a tip, a mouth or a junction.

A point is the complex number x + iy.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from femcrack.arrays import Floats, Ints


class LineEnd(NamedTuple):
    kind: Literal["tip", "mouth", "junction"]
    meets: int | None = None
    """A mouth's loop of the outline, or a junction's line. Of two ends that meet, one has it."""


TIP = LineEnd("tip")


@dataclass(frozen=True, eq=False)
class CrackLine:
    points: Floats
    ends: tuple[LineEnd, LineEnd]
    crack: int
    """Which of the case's cracks it is part of, from 0."""
    origin: tuple[float, float]
    """Where its depth is counted from: its first mouth, or its first middle."""
    axis: tuple[float, float]
    """The direction of its first chord, along which its depth is measured."""
    centred: bool
    """Whether it began with no mouth, so that its depth is half of its extent."""
    lead: float = 0.0
    """The depth at its mouth, as where a compact specimen's is counted from the load line."""

    @property
    def length(self) -> float:
        return float(abs(np.diff(self.points)).sum())

    def toward(self, end: int) -> Floats:
        """Its points, with this end last."""
        return self.points if end else self.points[::-1]


class TipPlace(NamedTuple):
    line: int
    end: int


@dataclass(frozen=True, eq=False)
class CrackNetwork:
    """Lines that are joined count as one crack."""

    kind: ClassVar[Literal["line"]] = "line"
    lines: tuple[CrackLine, ...]

    @cached_property
    def tips(self) -> tuple[TipPlace, ...]:
        return tuple(place for place, end in self._ends() if end.kind == "tip")

    @cached_property
    def joined(self) -> Ints:
        """For each line: the first line of the crack that it is part of."""
        return _groups(len(self.lines), self._links("junction"))[0]

    @property
    def encloses_material(self) -> bool:
        """Whether the cracks alone go right round a piece."""
        return _groups(len(self.lines), self._links("junction"))[1]

    @property
    def severs_body(self) -> bool:
        pairs = self._links("junction")
        pairs += [(line, len(self.lines) + loop) for line, loop in self._links("mouth")]
        return _groups(1 + max(map(max, pairs), default=0), pairs)[1]

    @property
    def joins_edges(self) -> bool:
        """Whether a crack runs from one loop of the outline to another."""
        mouths = {(self.joined[line], loop) for line, loop in self._links("mouth")}
        return len(mouths) > len({crack for crack, _ in mouths})

    @cached_property
    def depths(self) -> Floats:
        """For each line: its crack's extent along its first chord, or half if it was centred."""
        depths = np.zeros(len(self.lines))
        for first in np.unique(self.joined):
            members = self._members(first)
            chief = max(members, key=lambda line: (not line.centred, -line.crack))
            along = (np.concatenate([m.points for m in members]) / complex(*chief.axis)).real
            depths[self.joined == first] = np.ptp(along) / (1 + chief.centred) + chief.lead
        return depths

    @cached_property
    def reaches(self) -> Floats:
        """For each line: the length that sets its crack's K. An inner crack's is halved."""
        reaches = np.zeros(len(self.lines))
        for first in np.unique(self.joined):
            members = self._members(first)
            is_open = any(end.kind == "mouth" for line in members for end in line.ends)
            reaches[self.joined == first] = sum(line.length for line in members) / (2 - is_open)
        return reaches

    @property
    def depth(self) -> float:
        return float(self.depths.max())

    @cached_property
    def segments(self) -> tuple[Floats, Floats, Ints]:
        """The start, the end and the line of each straight piece."""
        starts, ends = (np.concatenate([x.points[s] for x in self.lines]) for s in np.s_[:-1, 1:])
        counts = [len(line.points) - 1 for line in self.lines]
        return starts, ends, np.repeat(np.arange(len(counts)), counts)

    def _members(self, first: int) -> list[CrackLine]:
        return [self.lines[index] for index in np.flatnonzero(self.joined == first)]

    def _ends(self) -> Iterator[tuple[TipPlace, LineEnd]]:
        for index, line in enumerate(self.lines):
            yield from ((TipPlace(index, side), end) for side, end in enumerate(line.ends))

    def _links(self, kind: str) -> list[tuple[int, int]]:
        """Each line that has such an end, and what that meets."""
        ends = ((place, end) for place, end in self._ends() if end.kind == kind)
        return [(place.line, end.meets) for place, end in ends if end.meets is not None]


def _groups(count: int, pairs: Iterable[tuple[int, int]]) -> tuple[Ints, bool]:
    """The least node of each one's connected group, and whether the links close a loop."""
    group, has_loop = np.arange(count), False
    for pair in pairs:
        low, high = sorted(group[list(pair)])
        has_loop |= low == high
        group[group == high] = low
    return group, bool(has_loop)
