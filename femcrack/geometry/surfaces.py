"""The cracks of a 3D body as surfaces with fronts of any shape, ready to be cut in.

A point of a patch is a complex number in the patch's plane. The crack lies to the left of a front.
"""

from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal, NamedTuple

from femcrack.arrays import Floats, Mask
from femcrack.geometry.front import CrackPlane
from femcrack.geometry.site import Site, Vector


@dataclass(frozen=True, eq=False)
class FreeFront:
    points: Floats
    """A spline runs through them. An open front has one on a face at each end."""
    closed: bool
    scale: float
    """The length over which its K varies where nothing is near: a round crack's radius."""
    ligament: Floats
    """At each point: how far ahead the nearest face or other front is."""
    clearance: Floats
    """The same, or the distance to a crack in another plane if that is less."""
    frail: Mask
    """Where it borders a thin ligament, or the tongue that is left of one."""


@dataclass(frozen=True, eq=False)
class RimPiece:
    """A front, and the corners in the air by which the rim goes on to the next."""

    front: int | None
    corners: Floats


class CrackExtent(NamedTuple):
    """What one connected crack takes from its section."""

    area: float
    size: tuple[float, ...]
    is_through: bool


@dataclass(frozen=True, eq=False)
class CrackPatch:
    """One connected crack."""

    plane: CrackPlane
    fronts: tuple[FreeFront, ...]
    rims: tuple[tuple[RimPiece, ...], ...]
    """Of a sheet that stands proud of the body: the outer one, and one round each ligament."""
    proud: float
    """By about so much."""
    rings: tuple[Floats, ...]
    """Of the crack itself, the outer one first."""
    area: float
    crack: int
    """Which of the case's cracks it is, from 0; of several that have merged, the first."""


@dataclass(frozen=True, eq=False)
class CrackSurfaces:
    kind: ClassVar[Literal["surfaces"]] = "surfaces"
    patches: tuple[CrackPatch, ...]
    site: Site
    """Where the deepest began."""
    size: tuple[float, ...]
    """Its extents along its first a and c axes."""
    shortest_depth: float
    at: Vector | None
    """None if every crack began in the body's usual place."""
    began_as: str
    """The kind of the deepest."""
    extents: tuple[CrackExtent, ...]
    """Of each patch."""
    is_growing: bool
    given: tuple[Any, ...] = field(default=(), compare=False)
    """The case's cracks, while these are just those."""

    @property
    def is_coplanar(self) -> bool:
        first = self.patches[0].plane
        return all(each.plane.is_flat for each in self.patches) and all(
            (each.plane.origin == first.origin).all() and (each.plane.axes == first.axes).all()
            for each in self.patches
        )
