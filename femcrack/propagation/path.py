"""The way that a crack went, where it was followed step by step. It is plain data, in SI."""

from dataclasses import dataclass

from femcrack.arrays import Floats, Ints, Mask
from femcrack.sif.result import CrackSolution


@dataclass(frozen=True, eq=False)
class PassedFront:
    """Every front at one moment of the life. A 2D tip is a front of one point."""

    cycles: float
    size: tuple[float, ...]
    points: tuple[Floats, ...]
    """Each front's, as (points, 3)."""
    crack: Ints
    """Which of the case's cracks each point is on, from 0. The fronts follow one another."""
    k_max: Floats
    """The equivalent K in service, at each point."""
    k_min: Floats
    closed: tuple[bool, ...]
    """Of each front: whether its last point joins its first."""
    judged: Mask
    """The points by which fracture is judged."""


@dataclass(frozen=True, eq=False)
class Milestone:
    name: str
    """link_up, reached_face, breakthrough, leak; or chip, where a tip stops before it cuts one."""
    cycles: float
    position: Floats


@dataclass(frozen=True, eq=False)
class OpenedSurface:
    """The surface that some 3D cracks lie in, seen along their first normal, as c + i a."""

    origin: Floats
    axes: Floats
    """Rows: the directions of c and of a, and the normal."""
    cracks: tuple[int, ...]
    """Which of the case's they are, from 0."""
    material: tuple[Floats, ...]
    """The closed outlines of the body's section."""
    cracked: tuple[Floats, ...]
    """Those of the cracks, as they end."""


@dataclass(frozen=True, eq=False)
class CrackPath:
    fronts: tuple[PassedFront, ...]
    """At each solved step of the life, and at its end."""
    milestones: tuple[Milestone, ...]
    solutions: tuple[CrackSolution, ...]
    """Of the first fronts. They hold fields if sif.fields is "all"."""
    lines: tuple[Floats, ...] = ()
    """In 2D, the cracks as they end, as x + iy."""
    outline: Floats | None = None
    """In 2D, the body's edges: (segments, 2), as x + iy."""
    surfaces: tuple[OpenedSurface, ...] = ()
    """In 3D."""

    def cycles_to(self, milestone: str) -> float | None:
        """The first of that name."""
        return next((each.cycles for each in self.milestones if each.name == milestone), None)
