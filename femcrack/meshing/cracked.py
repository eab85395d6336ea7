"""A mesh with its crack."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from femcrack.arrays import Floats, Mask
from femcrack.geometry.body import Body, Mirror
from femcrack.geometry.cad import Cad
from femcrack.geometry.front import CrackPlane, FrontCurve
from femcrack.geometry.network import CrackNetwork
from femcrack.geometry.site import Site
from femcrack.meshing.mesh import Mesh

_MODEL_SIZE = 1000.0


@dataclass(frozen=True)
class Tip:
    position: Floats
    heading: Floats
    room: float
    """The distance to the nearest boundary, kink or other crack, or to the crack's middle."""
    ligament: float
    crack: int = 0


@dataclass(frozen=True)
class FrontLine:
    """A 3D front, with tables against its angle."""

    plane: CrackPlane
    curve: FrontCurve
    span: tuple[float, float]
    """Of the whole front."""
    meshed: tuple[float, float]
    """Of the part that the mirrors leave."""
    closed: bool
    angles: Floats
    room: Floats
    """The radius within which there is no other face, and no other part of the front."""
    ligament: Floats
    spacing: Floats
    """The angle that one element spans."""
    crack: int = 0
    scale: float = 0.0
    """Of a free front; see `FreeFront`."""
    frail: Mask | None = None
    """Likewise."""


def angle_scale(span: tuple[float, float]) -> float:
    """Shrinks the angles that are measured from a front's ends, where the front is short."""
    return min(1.0, (span[1] - span[0]) / (np.pi / 2))


@dataclass(frozen=True)
class CrackedMesh:
    mesh: Mesh
    site: Site
    mirrors: tuple[Mirror, ...]
    opens_on: tuple[str, ...]
    tips: tuple[Tip, ...] = ()
    """In 2D."""
    lines: tuple[FrontLine, ...] = ()
    """In 3D."""
    dents: tuple[Floats, Floats] | None = None
    """Where the mesh departs from a part's faces, and what each place may do to K, relative."""
    network: CrackNetwork | None = None
    """In 2D."""

    @property
    def plane(self) -> CrackPlane:
        return CrackPlane.of(self.site)

    @property
    def one_sided(self) -> bool:
        """Whether the crack's plane is a mirror, so that only one face is meshed."""
        return any(abs(self.site.normal[mirror.axis]) > 0.5 for mirror in self.mirrors)


def open_cad(gmsh: Any, body: Body) -> Cad:
    """Every body has the same size in Gmsh, so its mesh does not depend on units or scale."""
    return Cad(gmsh, _MODEL_SIZE / body.extent)
