"""The state of the cracks in a plane body: their paths, where each tip heads, and what it meets."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from femcrack.arrays import Floats, Ints, Mask
from femcrack.geometry.body import Body
from femcrack.geometry.network import CrackLine, CrackNetwork, LineEnd, TipPlace
from femcrack.handbook.net_section import section_size
from femcrack.meshing.lines import as_section, joined, with_end
from femcrack.meshing.plane_outline import PlaneOutline
from femcrack.meshing.section import CrackSection
from femcrack.propagation.step import Meeting

LIGAMENT = 0.02
"""Of the crack's size. A growing tip breaks so thin a ligament at once."""
_OF_OBSTACLE, _OF_BODY = 0.1, 2e-5
"""It is less before a small hole or crack, which the tip may yet miss; but not less than this."""
_OF_SIZE, _OF_AHEAD, _OF_BESIDE = 0.3, 0.4, 2.0
"""The longest advance: over the crack's size, and over the clearance ahead and at the side."""
_AHEAD = np.cos(np.radians(75))
_SHORTEST_PIECE = 0.004
"""At a tip, over the crack's size. A slow tip lengthens its last piece until it has gone so far."""
_OFF_PATH, _OFF_PATH_FAR = 1e-4, 1e-3
"""How far the meshed line may lie off the path: over the size, and the distance from any tip."""
_MOST_FORESEEN_TURN = 0.2
_GRID = 1e-8
"""Over the body's size. Paths that differ only by rounding share their solves."""


class _Obstacle(NamedTuple):
    gap: float
    foot: complex
    is_crack: bool
    number: int
    """Of the line, or of the outline's loop."""


@dataclass(frozen=True, eq=False)
class TipPaths:
    """Arrays run over the network's tips."""

    network: CrackNetwork
    outline: PlaneOutline
    tangents: Floats
    """Where each tip goes next, as x + iy."""
    turning: Floats
    """The tangents' turn for a unit of travel, in the last step."""
    idle: frozenset[TipPlace] = frozenset()
    """Tips that could only cut loose a chip between two cracks."""

    @classmethod
    def of(
        cls, network: CrackNetwork, outline: PlaneOutline, idle: frozenset[TipPlace] = frozenset()
    ) -> Self:
        return cls(network, outline, _headings(network), np.zeros(len(network.tips)), idle)

    @property
    def live(self) -> Mask:
        return np.array([tip not in self.idle for tip in self.network.tips], bool)

    @property
    def size(self) -> tuple[float, ...]:
        return (self.network.depth,)

    @property
    def numbers(self) -> Ints:
        return np.array([self.network.lines[tip.line].crack for tip in self.network.tips])

    @property
    def fronts(self) -> tuple[Floats, ...]:
        return tuple(_in_space(tip)[None] for tip in self.positions)

    @property
    def closed(self) -> tuple[bool, ...]:
        return (False,) * len(self.network.tips)

    @property
    def spent_cracks(self) -> int:
        joined = self.network.joined
        return len(set(joined) - {joined[tip.line] for tip in self.network.tips})

    @property
    def sizes(self) -> Floats:
        return self.network.reaches[[tip.line for tip in self.network.tips]]

    @property
    def positions(self) -> Floats:
        return np.array([self.network.lines[line].points[-end] for line, end in self.network.tips])

    @cached_property
    def meshed(self) -> CrackNetwork:
        """With no more pieces than K needs."""
        lines, tips = self.network.lines, self.positions
        pins = np.array([x.points[-n] for x in lines for n in (0, 1) if x.ends[n].kind != "tip"])
        grid, meshed = _GRID * self.outline.extent, []
        for line, size in zip(lines, self.network.reaches, strict=True):
            is_pinned = np.isin(line.points, pins)
            points = line.points[_kept(line, is_pinned, tips, size)]
            rounded = np.round(points / grid) * grid
            meshed.append(replace(line, points=np.where(np.isin(points, pins), points, rounded)))
        return CrackNetwork(tuple(meshed))

    @cached_property
    def longest_advances(self) -> Floats:
        ahead, beside = (np.array([each.gap for each in found]) for found in self._obstacles)
        return np.asarray(
            np.min([_OF_SIZE * self.sizes, _OF_AHEAD * ahead, _OF_BESIDE * beside], 0)
        )

    def aimed(self, solved: CrackNetwork, kink: Floats) -> Self:
        """With the tangents that a solve of these cracks, or of nearly these, has found."""
        return replace(self, tangents=_headings(solved) * np.exp(1j * kink))

    def predicted(self, advance: Floats, travel: float) -> Self:
        turn = np.clip(self.turning * travel, -_MOST_FORESEEN_TURN, _MOST_FORESEEN_TURN)
        return self._moved(advance * self.tangents * np.exp(0.5j * turn))

    def corrected(self, advance: Floats, travel: float, arrived: "TipPaths") -> Self:
        """Along an arc from its own tangents to those at the end of the step."""
        turn = np.angle(arrived.tangents / self.tangents)
        moved = self._moved(
            advance * self.tangents * np.exp(0.5j * turn) * np.sinc(turn / 2 / np.pi)
        )
        return replace(moved, tangents=arrived.tangents, turning=turn / travel)

    def toward(self, later: "TipPaths", shares: Floats) -> Self:
        return self._moved(shares * (later.positions - self.positions))

    def partway(self, before: "TipPaths", after: "TipPaths", share: float) -> Self:
        there = before.positions + share * (after.positions - before.positions)
        return self._moved(there - self.positions)

    def size_of(self, number: int) -> tuple[float, ...]:
        is_own = [line.crack == number for line in self.network.lines]
        return (float(self.network.depths[is_own].max()),)

    def section_size(self, body: Body) -> tuple[float, ...]:
        return section_size(body, self.network)

    def offsets(self, other: "TipPaths") -> tuple[float, float]:
        """How far its tips are from the other's, at most: along their paths, and across them."""
        gaps = (self.positions - other.positions) / self.tangents
        return float(abs(gaps.real).max()), float(abs(gaps.imag).max())

    def met(self, is_growing: Mask) -> tuple[Self, Meeting] | None:
        """With the thinnest ligament broken, if any is thin enough."""
        due = [
            (obstacle.gap, index, obstacle)
            for index in np.flatnonzero(is_growing & self.live).tolist()
            for share, found in zip((1, 0.25), self._obstacles, strict=True)
            if (obstacle := found[index]).gap < share * self._ligament(index, obstacle)
        ]
        if not due:
            return None
        _, index, obstacle = min(due, key=lambda each: each[:2])
        tip = self.network.tips[index]
        network = self._linked(tip, obstacle)
        if network.encloses_material:
            return replace(self, idle=self.idle | {tip}), Meeting("chip", _in_space(obstacle.foot))
        name = "link_up" if obstacle.is_crack else "reached_face"
        return self.of(network, self.outline, self.idle), Meeting(name, _in_space(obstacle.foot))

    def _ligament(self, index: int, obstacle: _Obstacle) -> float:
        if not np.isfinite(obstacle.gap):
            return 0.0
        sizes = self.network.reaches
        other = (
            sizes[obstacle.number] if obstacle.is_crack else self.outline.radius(obstacle.number)
        )
        thin = min(LIGAMENT * self.sizes[index], _OF_OBSTACLE * other)
        return float(max(thin, _OF_BODY * self.outline.extent))

    def _linked(self, tip: TipPlace, obstacle: _Obstacle) -> CrackNetwork:
        lines, (gap, foot, is_crack, number) = list(self.network.lines), obstacle
        if is_crack:
            lines = joined(lines, tip, number, foot, gap / 2)
        else:
            corner = self.outline.vertices[abs(self.outline.vertices - foot).argmin()]
            foot = corner if abs(corner - foot) < gap / 2 else foot
            points = np.append(lines[tip.line].toward(tip.end), foot)
            lines[tip.line] = with_end(lines[tip.line], tip.end, LineEnd("mouth", number), points)
        return CrackNetwork(tuple(lines))

    def _moved(self, shifts: Floats) -> Self:
        lines = list(self.network.lines)
        for (index, side), shift in zip(self.network.tips, shifts, strict=True):
            points = lines[index].toward(side)
            if abs(shift) > _GRID * self.outline.extent:
                points = np.append(points, points[-1] + shift)
            lines[index] = with_end(lines[index], side, lines[index].ends[side], points)
        return replace(self, network=CrackNetwork(tuple(lines)))

    @cached_property
    def _obstacles(self) -> tuple[list[_Obstacle], list[_Obstacle]]:
        """For each tip: the nearest ahead of it, and the nearest at all but for its own line."""
        edges, cracks = self.outline.section, as_section(self.network)
        owners = np.append(self.outline.loops, cracks.curves)
        both = CrackSection(
            np.append(edges.starts, cracks.starts), np.append(edges.ends, cracks.ends), owners
        )
        is_crack = np.arange(len(owners)) >= len(edges.starts)
        ahead, beside = list[_Obstacle](), list[_Obstacle]()
        for tip, point, tangent in zip(
            self.network.tips, self.positions, self.tangents, strict=True
        ):
            feet, own = both.feet(point[None])[0], is_crack & (owners == tip.line)
            gaps, hits = abs(feet - point), both.crossings(point[None], tangent)[0]
            is_ahead = ((feet - point) / tangent).real > _AHEAD * gaps
            in_front = np.where(is_ahead, gaps, hits)
            in_front[own & (gaps < _SHORTEST_PIECE * self.network.reaches[tip.line])] = np.inf
            for found, distances in ((ahead, in_front), (beside, np.where(own, np.inf, gaps))):
                at = int(distances.argmin())
                found.append(
                    _Obstacle(distances[at], feet[at], bool(is_crack[at]), int(owners[at]))
                )
        return ahead, beside


def _in_space(point: complex) -> Floats:
    return np.array([point.real, point.imag, 0.0])


def _headings(network: CrackNetwork) -> Floats:
    runs = np.array(
        [np.diff(network.lines[line].toward(end)[-2:])[0] for line, end in network.tips]
    )
    return np.asarray(runs / abs(runs))


def _kept(line: CrackLine, is_pinned: Mask, tips: Floats, size: float) -> Mask:
    """Douglas and Peucker's choice of vertices."""
    points, kept = line.points, is_pinned.copy()
    kept[[0, -1]] = True
    allowed = _OFF_PATH * size + _OFF_PATH_FAR * abs(points[:, None] - tips).min(axis=1)
    for side in (side for side, end in enumerate(line.ends) if end.kind == "tip"):
        allowed[abs(points - points[-side]) < _SHORTEST_PIECE * size] = np.inf
    ends = np.flatnonzero(kept)
    spans = list(pairwise(ends))
    for first, last in spans:
        chord, between = CrackSection(points[[first]], points[[last]], ends[:1]), points[first:last]
        excess = abs(chord.feet(between)[:, 0] - between) / allowed[first:last]
        if excess.max() > 1:
            kept[worst := first + excess.argmax()] = True
            spans += [(first, worst), (worst, last)]
    return kept
