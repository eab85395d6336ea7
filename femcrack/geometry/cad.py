"""OpenCASCADE solids in metres. Gmsh itself sees scaled units, as its tolerance is absolute."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from femcrack.arrays import Floats, Mask
from femcrack.units import MM

MODEL_SIZE = 1000.0
"""A body's extent in Gmsh."""

Entity = tuple[int, int]
FaceTest = Callable[[Floats, Floats, Floats], Mask]
Outline = Sequence[tuple[float, ...]]
"""Corners (x, y). A corner (x, y, cx, cy) is reached along an arc about (cx, cy)."""


@dataclass(frozen=True)
class Shape:
    """A body in the open Gmsh model: its regions, and the tags of its named boundaries."""

    regions: list[Entity]
    faces: dict[str, list[int]]
    solids: dict[Entity, int] = field(default_factory=dict)
    """Of a part: which of its file's solids, from 1, each region is or was cut from."""
    materials: dict[int, int] = field(default_factory=dict)
    """The material's number, for each solid that is not of the crack's."""

    def material_of(self, region: Entity) -> int:
        return self.materials.get(self.solids.get(region, 0), 0)


@dataclass(frozen=True)
class Cad:
    """Builds in the open Gmsh model. `scale` is Gmsh's units per metre."""

    gmsh: Any
    scale: float

    @property
    def occ(self) -> Any:
        return self.gmsh.model.occ

    def scaled(self, *lengths: float) -> list[float]:
        return [length * self.scale for length in lengths]

    def point(self, x: float, y: float, z: float = 0.0) -> int:
        return int(self.occ.addPoint(*self.scaled(x, y, z)))

    def polygon(self, outline: Outline, z: float = 0.0) -> list[Entity]:
        corners = [self.point(corner[0], corner[1], z) for corner in outline]
        curves = []
        for index, corner in enumerate(outline):
            start, end = corners[index - 1], corners[index]
            if len(corner) == 4:
                centre = self.point(corner[2], corner[3], z)
                curves.append(self.occ.addCircleArc(start, centre, end))
                self.occ.remove([(0, centre)])
            else:
                curves.append(self.occ.addLine(start, end))
        return [(2, self.occ.addPlaneSurface([self.occ.addCurveLoop(curves)]))]

    def rectangle(self, x: tuple[float, float], y: tuple[float, float]) -> list[Entity]:
        return self.polygon([(x[0], y[0]), (x[1], y[0]), (x[1], y[1]), (x[0], y[1])])

    def disc(self, x: float, y: float, radius: float, vertex: float = np.pi) -> list[Entity]:
        """`vertex` is the angle of its one vertex, which is kept away from the usual cracks."""
        disc = [(2, self.occ.addDisk(*self.scaled(x, y, 0, radius, radius)))]
        self.occ.rotate(disc, *self.scaled(x, y, 0), 0, 0, 1, vertex)
        return disc

    def cut(self, regions: list[Entity], tools: list[Entity]) -> list[Entity]:
        return list(self.occ.cut(regions, tools)[0])

    def extrude(self, profile: list[Entity], start: float, end: float) -> list[Entity]:
        self.occ.translate(profile, *self.scaled(0, 0, start))
        made = self.occ.extrude(profile, *self.scaled(0, 0, end - start))
        return [entity for entity in made if entity[0] == 3]

    def revolve(self, profile: list[Entity]) -> list[Entity]:
        """About y, with the seam on the -x side, away from the catalogue's cracks."""
        self.occ.rotate(profile, 0, 0, 0, 0, 1, 0, np.pi)
        made = self.occ.revolve(profile, 0, 0, 0, 0, 1, 0, 2 * np.pi)
        self.occ.synchronize()
        self.occ.remove(profile, recursive=True)
        return [entity for entity in made if entity[0] == 3]

    def near(self, values: Floats, target: float) -> Mask:
        return np.asarray(abs(values - target) * self.scale < 1e-5)

    def boundary(self, regions: list[Entity]) -> list[Entity]:
        self.occ.synchronize()
        return list(self.gmsh.model.getBoundary(regions, combined=True, oriented=False))

    def samples(self, entity: Entity, count: int = 7) -> Floats:
        """Points on a curve, or on the edges of a face, in metres."""
        if entity[0] == 2:
            edges = self.gmsh.model.getBoundary([entity], combined=False, oriented=False)
            return np.vstack([self.samples(edge, count) for edge in edges])
        low, high = self.gmsh.model.getParametrizationBounds(*entity)
        values = self.gmsh.model.getValue(*entity, np.linspace(low[0], high[0], count))
        return np.reshape(values, (-1, 3)) / self.scale

    def shape(self, regions: list[Entity], tests: Mapping[str, FaceTest]) -> Shape:
        """Name each boundary after the tests that all of its sampled (x, y, z) pass."""
        sampled = {entity[1]: self.samples(entity).T for entity in self.boundary(regions)}
        faces = {
            name: [tag for tag, points in sampled.items() if np.all(test(*points))]
            for name, test in tests.items()
        }
        return Shape(regions, faces)


def point_text(point: Floats) -> str:
    """For messages, to a tenth of a micrometre."""
    return "(" + ", ".join(f"{round(float(x) / MM, 4) + 0.0:.10g}" for x in point) + ") mm"
