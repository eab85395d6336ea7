"""The outline of a plane body, as loops of short straight segments."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from femcrack.arrays import Floats, Ints
from femcrack.geometry.body import Body, Idealisation
from femcrack.geometry.cad import Cad, Entity
from femcrack.geometry.cracks import Crack
from femcrack.geometry.session import MeshingFailed, in_gmsh
from femcrack.meshing.cracked import open_cad
from femcrack.meshing.section import CrackSection, chained

_TURN = np.radians(0.25)
"""From one segment to the next. A chord then sags by 2.4e-6 of the radius."""


@dataclass(frozen=True, eq=False)
class PlaneOutline:
    section: CrackSection
    loops: Ints
    """Of each segment: the outer edge is one loop, and each hole another."""
    extent: float

    @property
    def vertices(self) -> Floats:
        """Where two CAD curves meet, and where a closed one starts."""
        section = self.section
        return np.asarray(section.starts[np.diff(section.curves, prepend=-1) != 0])

    def radius(self, loop: int) -> float:
        """Of a circle as long."""
        runs = (self.section.ends - self.section.starts)[self.loops == loop]
        return float(abs(runs).sum() / (2 * np.pi))

    def nearest(self, point: complex) -> tuple[complex, int]:
        """The nearest point of it, and that one's loop."""
        feet = self.section.feet(np.array([point]))[0]
        index = abs(feet - point).argmin()
        return complex(feet[index]), int(self.loops[index])


def plane_outline(body: Body, crack: Crack) -> PlaneOutline:
    """`crack` only picks the body's idealisation."""
    return _kept(_PlaneBody(body, crack, body.idealisation(crack)))


def outline_in(cad: Cad, regions: list[Entity], extent: float) -> PlaneOutline:
    section = chained({tag: _polyline(cad, tag) for _, tag in cad.boundary(regions)}, extent)
    if section is None:
        raise MeshingFailed("the body's outline does not close")
    return PlaneOutline(section, section.loops, extent)


@dataclass(frozen=True)
class _PlaneBody:
    body: Body = field(hash=False)
    crack: Crack = field(compare=False)
    idealisation: Idealisation


@lru_cache(maxsize=8)
def _kept(wanted: _PlaneBody) -> PlaneOutline:
    return in_gmsh(_measure, wanted)


def _measure(gmsh: Any, wanted: _PlaneBody) -> PlaneOutline:
    cad = open_cad(gmsh, wanted.body)
    return outline_in(cad, wanted.body.build(cad, wanted.crack).regions, wanted.body.extent)


def _polyline(cad: Cad, curve: int) -> Floats:
    count = 2
    if cad.gmsh.model.getType(1, curve) != "Line":
        runs = np.diff(cad.samples((1, curve), 257) @ [1, 1j, 0])
        sharpest = abs(np.angle(runs[1:] * np.conj(runs[:-1]))).max()
        count = 2 * int(np.clip(np.ceil(128 * sharpest / _TURN - 1e-6), 8, 4096)) + 1
    return np.asarray(cad.samples((1, curve), count) @ [1, 1j, 0])
