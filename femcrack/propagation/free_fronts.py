"""The state of the cracks in a 3D body: their fronts, and how far each may go."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from femcrack.arrays import Floats, Ints
from femcrack.errors import AnalysisError
from femcrack.geometry.body import Body
from femcrack.geometry.front import CrackPlane
from femcrack.geometry.spline_front import SplineFront
from femcrack.handbook.net_section import flat_section_size
from femcrack.meshing.flat_cracks import FlatCracks
from femcrack.meshing.regions import LIGAMENT, gaps_ahead
from femcrack.propagation.markers import Markers
from femcrack.propagation.path import OpenedSurface

_OF_SIZE, _OF_FACE, _OF_CRACK = 0.4, 0.75, 0.37
"""The longest advance: over the crack's size, and over the ligament to a face and to a crack."""
_LEFT, _LEAST = 0.85 * LIGAMENT, 0.25 * LIGAMENT
"""Over the crack's scale: the ligament that a step leaves, and the advance always allowed."""
_WEDGE = (0.45, 1.02)
"""The ligament over the distance from the front's end, where it only runs along that end's face."""


@dataclass(frozen=True, eq=False)
class FreeFronts:
    cracks: FlatCracks
    markers: Markers
    positions: Floats
    """Of the markers, each in its crack's plane."""
    owners: tuple[int, ...]
    """The region of each front."""

    @classmethod
    def of(cls, cracks: FlatCracks, markers: Markers | None = None) -> Self:
        curves = [curve for _, curve in cracks.curves]
        markers = markers or Markers.of(curves)
        return cls(cracks, markers, markers.on(curves), tuple(n for n, _ in cracks.curves))

    @property
    def curves(self) -> tuple[SplineFront, ...]:
        """As they are meshed."""
        return tuple(curve for _, curve in self.cracks.curves)

    @property
    def planes(self) -> list[CrackPlane]:
        return [self.cracks.regions[owner].cut.plane for owner in self.owners]

    @property
    def size(self) -> tuple[float, ...]:
        return self.cracks.sizes[self.cracks.deepest]

    @property
    def closed(self) -> tuple[bool, ...]:
        return self.markers.closed

    @property
    def spent_cracks(self) -> int:
        return sum(not region.fronts for region in self.cracks.regions)

    @property
    def sizes(self) -> Floats:
        return np.repeat(
            [self.cracks.sizes[owner][0] for owner in self.owners], self.markers.counts
        )

    @property
    def numbers(self) -> Ints:
        numbers = [self.cracks.origins[owner].number for owner in self.owners]
        return np.repeat(np.array(numbers, int), self.markers.counts)

    @property
    def fronts(self) -> tuple[Floats, ...]:
        points = self.markers.split(self._on_fronts)
        return tuple(plane.lift(each) for plane, each in zip(self.planes, points, strict=True))

    @property
    def opened_surfaces(self) -> tuple[OpenedSurface, ...]:
        found, cracks = [], self.cracks
        for cut in dict.fromkeys(region.cut for region in cracks.regions):
            own = [n for n, region in enumerate(cracks.regions) if region.cut is cut]
            numbers = tuple(sorted({n for each in own for n in cracks.origins[each].numbers}))
            rings = tuple(ring for n in own for ring in cracks.regions[n].rings)
            found.append(
                OpenedSurface(cut.plane.origin, cut.plane.axes, numbers, tuple(cut.rings), rings)
            )
        return tuple(found)

    def size_of(self, number: int) -> tuple[float, ...]:
        cracks = zip(self.cracks.sizes, self.cracks.origins, strict=True)
        return max(size for size, origin in cracks if number in origin.numbers)

    def section_size(self, body: Body) -> tuple[float, ...]:
        return flat_section_size(body, self.cracks.origins[0].site, self.cracks.extents)

    def partway(self, before: Self, after: Self, share: float) -> Self:
        positions = before.positions + share * (after.positions - before.positions)
        return self.moved_to(positions, after.cracks)

    def moved_to(self, positions: Floats, on: FlatCracks | None = None) -> Self:
        """With the surfaces of `on`, if they have changed."""
        cracks, markers = on or self.cracks, self.markers
        lines = map(SplineFront, markers.split(positions), markers.closed)
        own = list(zip(self.owners, lines, strict=True))
        regions = tuple(
            replace(region, cut=there.cut).reaching(
                [line for owner, line in own if owner == number]
            )
            for number, (region, there) in enumerate(
                zip(self.cracks.regions, cracks.regions, strict=True)
            )
        )
        return replace(self, cracks=replace(cracks, regions=regions), positions=positions)

    def checked(self) -> Self:
        if not self._has_same_fronts():
            raise AnalysisError("a front breaks up within the step")
        return self

    def _has_same_fronts(self) -> bool:
        """Whether its cracks still have the fronts that were moved."""
        found = [(owner, curve.closed) for owner, curve in self.cracks.curves]
        return found == list(zip(self.owners, self.markers.closed, strict=True))

    @cached_property
    def longest_advances(self) -> Floats:
        markers, found = self.markers, []
        columns = map(markers.split, (self.positions, markers.normals(self.positions)))
        for owner, closed, points, normals in zip(
            self.owners, markers.closed, *columns, strict=True
        ):
            region = self.cracks.regions[owner]
            least = 0.003 * region.scale
            to_face = gaps_ahead(region.cut.rings, points, normals, least)
            if not closed:
                to_end = np.minimum(abs(points - points[0]), abs(points - points[-1]))
                to_face[(to_face > _WEDGE[0] * to_end) & (to_face < _WEDGE[1] * to_end)] = np.inf
            to_crack = gaps_ahead(self.cracks.rings_beside(region), points, normals, least)
            to_crack = np.minimum(
                to_crack, self.cracks.gaps_to_other_planes(region, points, crossing=True)
            )
            allowed = [_OF_FACE * to_face, to_face - _LEFT * region.scale, _OF_CRACK * to_crack]
            found.append(
                np.clip(np.min(allowed, axis=0), _LEAST * region.scale, _OF_SIZE * region.size)
            )
        return np.concatenate(found)

    @property
    def radii(self) -> Floats:
        return np.repeat([self.cracks.regions[n].size for n in self.owners], self.markers.counts)

    @property
    def scales(self) -> Floats:
        return np.repeat([self.cracks.regions[n].scale for n in self.owners], self.markers.counts)

    @property
    def gaps_to_crossing_cracks(self) -> Floats:
        own = zip(self.owners, self.markers.split(self.positions), strict=True)
        cracks = self.cracks
        return np.concatenate(
            [cracks.gaps_to_other_planes(cracks.regions[n], each, crossing=True) for n, each in own]
        )

    @property
    def _on_fronts(self) -> Floats:
        """A moved marker may lie a little past a face."""
        return self.markers.on(self.curves) if self._has_same_fronts() else self.positions
