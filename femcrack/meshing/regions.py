"""A flat crack of any shape, as a polygon within the body's section on its plane."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, Self

import numpy as np
import shapely
from shapely import LineString, Polygon
from shapely.geometry.polygon import orient
from shapely.ops import polylabel

from femcrack.arrays import Floats
from femcrack.geometry.front import CrackPlane, dot
from femcrack.geometry.session import MeshingFailed
from femcrack.geometry.spline_front import SplineFront
from femcrack.geometry.surfaces import RimPiece
from femcrack.meshing.section import SHARP_TURN, CrackSection

LIGAMENT, FRAIL = 0.05, 0.15
"""Over the crack's scale: a ligament that breaks at once, and one that does so at the toughness.
Each leaves hollows of twice that radius."""
_PROUD = 0.04
_OPPOSITE = -0.7
_SQUARE = 1e-3
_AHEAD = 0.6
"""The cosine within which a face lies ahead of a front."""


def as_points(flat: Floats) -> Floats:
    return np.column_stack([flat.real, flat.imag])


def as_flat(line: Any) -> Floats:
    return np.asarray(shapely.get_coordinates(line) @ [1, 1j])


def polygons(shape: Any) -> list[Polygon]:
    parts = shapely.get_parts(shapely.get_parts(shape))
    return [each for each in parts if isinstance(each, Polygon) and not each.is_empty]


def polygon_of(flat: Floats) -> Any:
    """All that a loop encloses, even if it crosses itself."""
    return shapely.union_all(polygons(shapely.make_valid(Polygon(as_points(flat)))))


def rings_of(shape: Any) -> list[Floats]:
    """Each is closed, with the inside on its left. A polygon's outer ring comes first."""
    oriented = map(orient, polygons(shape))
    rings = [as_flat(ring) for each in oriented for ring in (each.exterior, *each.interiors)]
    # Rounding leaves specks of edge that point anywhere.
    rings = [x[:-1][abs(np.diff(x)) > 1e-9 * abs(x - x[0]).max()] for x in rings]
    return [np.append(ring, ring[0]) for ring in rings]


def gaps_ahead(rings: Iterable[Floats], points: Floats, normals: Floats, least: float) -> Floats:
    """To the nearest place ahead at which a ring comes closest; infinite if there is none."""
    gaps = np.full(len(points), np.inf)
    for ring in rings:
        offsets = CrackSection.of_loop(ring[:-1]).feet(points) - points[:, None]
        apart = abs(offsets)
        is_closest = (apart <= np.roll(apart, 1, axis=1)) & (apart <= np.roll(apart, -1, axis=1))
        is_closest |= abs(dot(offsets, np.diff(ring))) < _SQUARE * apart * abs(np.diff(ring))
        counts = is_closest & (apart > least) & (dot(offsets, normals[:, None]) > _AHEAD * apart)
        gaps = np.minimum(gaps, np.where(counts, apart, np.inf).min(axis=1))
    return gaps


@dataclass(frozen=True, eq=False)
class PlaneCut:
    """The material that a plane passes through."""

    plane: CrackPlane
    material: Any

    @classmethod
    def of(cls, plane: CrackPlane, section: CrackSection) -> Self:
        loops = np.split(
            section.starts, np.flatnonzero(section.starts[1:] != section.ends[:-1]) + 1
        )
        material = Polygon()
        for loop in (each for each in loops if len(each) > 2):
            material = material.symmetric_difference(polygon_of(loop))
        return cls(plane, material)

    @cached_property
    def rings(self) -> list[Floats]:
        return rings_of(self.material)

    @cached_property
    def edges(self) -> Any:
        edges = self.material.boundary
        shapely.prepare(edges)
        return edges

    def exit_from(self, end: complex, heading: complex, reach: float, spare: float) -> complex:
        """A point just outside the material, on from a front's end; or else by the nearest way."""
        if not shapely.contains_xy(self.material, end.real, end.imag):
            return end + spare * heading
        ray = LineString(as_points(np.array([end, end + reach * heading])))
        if len(hits := as_flat(ray.intersection(self.edges))):
            return end + heading * (float(abs(hits - end).min()) + spare)
        foot = complex(
            as_flat(shapely.shortest_line(shapely.Point(end.real, end.imag), self.edges))[1]
        )
        return foot + spare * (foot - end) / abs(foot - end)


class Stretch(NamedTuple):
    """Of a crack's boundary."""

    is_front: bool
    points: Floats

    @property
    def is_loop(self) -> bool:
        return bool(self.points[0] == self.points[-1])


@dataclass(frozen=True, eq=False)
class Region:
    cut: PlaneCut
    shape: Polygon
    guides: tuple[complex, ...] = ()
    """Near the start of each front, so that they keep their order as the crack grows."""

    @cached_property
    def rings(self) -> list[Floats]:
        return rings_of(self.shape)

    @cached_property
    def boundaries(self) -> list[list[Stretch]]:
        """For each ring: its fronts and its mouths in turn, a front first."""
        near, found = 1e-6 * np.sqrt(self.shape.area), []
        for ring in self.rings:
            middles = shapely.points(as_points((ring[:-1] + ring[1:]) / 2))
            is_front = ~shapely.dwithin(self.cut.edges, middles, near)
            if is_front.all() or not is_front.any():
                found.append([Stretch(bool(is_front[0]), ring)])
                continue
            first = int(np.argmax(is_front & ~np.roll(is_front, 1)))
            ring, is_front = np.append(ring[first:-1], ring[: first + 1]), np.roll(is_front, -first)
            ends = [0, *np.flatnonzero(np.diff(is_front)) + 1, len(is_front)]
            found.append([Stretch(bool(is_front[i]), ring[i : j + 1]) for i, j in pairwise(ends)])
        return found

    @cached_property
    def fronts(self) -> list[Stretch]:
        fronts = [each for ring in self.boundaries for each in ring if each.is_front]
        if len(fronts) != len(self.guides):
            return fronts
        ordered = []
        for guide in self.guides:
            gaps = [
                abs(each.points[: None if each.is_loop else 1] - guide).min() for each in fronts
            ]
            ordered.append(fronts.pop(int(np.argmin(gaps))))
        return ordered

    @cached_property
    def area(self) -> float:
        """Of its true surface."""
        plane, (low, high) = self.cut.plane, np.reshape(self.shape.bounds, (2, 2))
        if plane.is_flat:
            return float(self.shape.area)
        c, a = low[:, None] + (high - low)[:, None] * (np.arange(150) + 0.5) / 150
        grid = (c[:, None] + 1j * a).ravel()
        inside = grid[shapely.contains_xy(self.shape, grid.real, grid.imag)]
        return float(self.shape.area * np.mean(1 / (plane.normal_at(inside) @ plane.normal)))

    @cached_property
    def size(self) -> float:
        """The length that sets its K: a round crack's radius, or a through crack's length."""
        length = sum(abs(np.diff(each.points)).sum() for each in self.fronts)
        across = 2 * shapely.minimum_bounding_radius(self.shape)
        return float(min(across, 2 * self.shape.area / length) if length else across)

    @cached_property
    def scale(self) -> float:
        """The same, but no more than it is wide, as a through crack is the wall's thickness."""
        centre = polylabel(self.shape, 0.01 * self.shape.area / self.shape.length)
        return float(min(self.size, 2 * centre.distance(self.shape.boundary)))

    @property
    def is_through(self) -> bool:
        """Whether it opens on two faces that lie back to back."""
        return bool(len(self.ways_across))

    @cached_property
    def ways_across(self) -> Floats:
        """(ways, 2): straight through it, from such a face to the other."""
        stretches = [*self.fronts, *(Stretch(False, each) for each in self.mouths)]
        starts, ends = (np.concatenate([x.points[s] for x in stretches]) for s in np.s_[:-1, 1:])
        is_front = np.concatenate([np.full(len(x.points) - 1, x.is_front) for x in stretches])
        inward = 1j * (ends - starts) / abs(ends - starts)
        mouth = np.flatnonzero(~is_front)[:: 1 + (~is_front).sum() // 200]
        places = np.concatenate(
            [starts[mouth] + share * (ends - starts)[mouth] for share in (0.02, 0.5, 0.98)]
        )
        ways = np.tile(inward[mouth], 3)
        hits = CrackSection(starts, ends, mouth).crossings(places + 1e-4 * self.scale * ways, ways)
        met = hits.argmin(axis=1)
        across = ~is_front[met] & (dot(inward[met], ways) < _OPPOSITE)
        places, ways, lengths = places[across], ways[across], hits.min(axis=1)[across]
        return np.column_stack([places, places + lengths * ways])

    @cached_property
    def mouth_corners(self) -> Floats:
        """Where a mouth passes from one face to the next."""
        found = [np.zeros(0, complex)]
        for points in self.mouths:
            runs = np.diff(points)
            found.append(points[1:-1][abs(np.angle(runs[1:] / runs[:-1])) > SHARP_TURN])
        return np.concatenate(found)

    @property
    def faces_opened(self) -> int:
        """How many smooth pieces its mouths have."""
        return len(self.mouths) + len(self.mouth_corners)

    @cached_property
    def mouths(self) -> list[Floats]:
        """Without the specks of front that lie too near a face to be told from it."""
        mouths = [x.points for ring in self.boundaries for x in ring if not x.is_front]
        return [as_flat(LineString(as_points(x)).simplify(1e-3 * self.scale)) for x in mouths]

    def reaching(self, fronts: Sequence[SplineFront]) -> Self:
        """Grown as far as these, which take the places of its own. No part of it shrinks."""
        if not fronts:
            return replace(self, shape=self._own_part(self.cut.material))
        lines, reach, spare = [self.cut.edges], 0.5 * self.size, 1e-3 * self.scale
        for front in fronts:
            points = front.at(front.finely())
            if not front.closed:
                ends, runs = points[[0, -1]], points[[0, -1]] - points[[4, -5]]
                exits = map(self.cut.exit_from, ends, runs / abs(runs), [reach] * 2, [spare] * 2)
                points = np.insert(points, [0, len(points)], list(exits))
            else:
                points[-1] = points[0]
            lines.append(LineString(as_points(points)))
        pieces = polygons(shapely.polygonize(shapely.get_parts(shapely.union_all(lines))))
        behind = max(pieces, key=lambda each: each.intersection(self.shape).area)
        covered = shapely.union(behind, self.shape)
        own = self._own_part(covered if self.cut.plane.is_flat else covered & self.cut.material)
        return replace(self, shape=own, guides=tuple(complex(each.points[0]) for each in fronts))

    def without_thin_ligaments(self, thin: float) -> Self | None:
        """None if no ligament, wedge or cusp beside it is thin."""
        radius = thin * self.scale
        is_thin = (
            self._out_of_reach(self.shape, radius).difference(self.shape.buffer(radius / 2)).area
            > 0
        )
        return self._closed(self.shape, radius) if is_thin and self.fronts else None

    def joined_with(self, other: Self, thin: float) -> Self | None:
        """None if the ligament between them is not thin."""
        radius = thin * min(self.scale, other.scale)
        if self.shape.distance(other.shape) > 1.8 * radius:
            return None
        return self._closed(shapely.union(self.shape, other.shape), radius)

    def place_of_gain(self, *before: Self) -> Floats:
        """The middle of the largest piece that it has, and they had not."""
        gained = polygons(self.shape.difference(shapely.union_all([x.shape for x in before])))
        middle = max(gained, key=lambda each: each.area).centroid
        return self.cut.plane.lift(np.array(complex(middle.x, middle.y)))

    def _closed(self, shape: Any, radius: float) -> Self:
        # Offsets are only good to a hundredth of their distance, and that noise would show in K.
        added = self._out_of_reach(shape, 2 * radius)
        added = added.intersection(added.buffer(-0.02 * radius).buffer(0.5 * radius))
        joined = shapely.union_all([shape, added.buffer(1e-3 * radius)]).intersection(
            self.cut.material
        )
        return replace(self, shape=self._own_part(joined), guides=())

    def rims(self) -> tuple[tuple[tuple[RimPiece, ...], ...], float]:
        """Of a sheet that stands proud of the body, and by how much."""
        for proud in _PROUD * self.scale / 2.0 ** np.arange(8):
            rims = tuple(self._rims(proud))
            loops = [np.concatenate([*map(self._along, rim)]) for rim in rims]
            sheet = Polygon(as_points(loops[0]), [*map(as_points, loops[1:])])
            if (
                sheet.is_valid
                and sheet.intersection(self.cut.material).area < 1.0001 * self.shape.area
            ):
                return rims, float(proud)
        raise MeshingFailed("the crack's mouth has too little air beside it")

    def _along(self, piece: RimPiece) -> Floats:
        return np.append(
            self.fronts[piece.front].points if piece.front is not None else [], piece.corners
        )

    def _rims(self, proud: float) -> Iterator[tuple[RimPiece, ...]]:
        numbers = {id(each): number for number, each in enumerate(self.fronts)}
        for index, ring in enumerate(self.boundaries):
            if len(ring) > 1:
                yield tuple(
                    RimPiece(numbers[id(front)], _beside(mouth.points, proud))
                    for front, mouth in zip(ring[::2], ring[1::2], strict=True)
                )
            elif ring[0].is_front:
                yield (RimPiece(numbers[id(ring[0])], np.zeros(0, complex)),)
            elif index == 0:
                outer = polygon_of(ring[0].points).buffer(proud, join_style="mitre")
                yield (RimPiece(None, rings_of(outer.simplify(proud / 3))[0][:-1]),)

    def _out_of_reach(self, shape: Any, radius: float) -> Any:
        """The ligament that no disc can cover which has its centre there, and misses the crack."""
        nearby = self.cut.material.intersection(shape.buffer(4 * radius))
        centres = nearby.difference(shape.buffer(radius, quad_segs=16))
        ligament = nearby.intersection(shape.buffer(1.01 * radius)).difference(shape)
        parts = polygons(ligament.difference(centres.buffer(radius, quad_segs=16)))
        return shapely.union_all([each for each in parts if each.distance(shape) < 1e-3 * radius])

    def _own_part(self, covered: Any) -> Polygon:
        """Without the specks that rounding leaves uncovered."""
        own = max(polygons(covered), key=lambda each: each.intersection(self.shape).area)
        least = (LIGAMENT * self.scale) ** 2
        holes = [
            ring
            for ring in own.interiors
            if (hole := Polygon(ring)).area > least or not self.cut.material.covers(hole)
        ]
        return Polygon(own.exterior, holes)


def _beside(mouth: Floats, proud: float) -> Floats:
    """A few corners in the air, along a mouth."""
    line = LineString(as_points(mouth)).simplify(proud / 4)
    corners = as_flat(line.offset_curve(-proud, join_style="mitre"))
    # The offset may come in pieces that share their ends, and Gmsh draws no line of no length.
    return np.asarray(corners[abs(np.diff(corners, prepend=np.inf)) > proud / 100])
