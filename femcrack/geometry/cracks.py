"""Crack shapes. A crack knows its own size and outline; the body says where it sits."""

import math
from dataclasses import KW_ONLY, replace
from itertools import pairwise
from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from femcrack.errors import InputError
from femcrack.geometry.network import CrackNetwork
from femcrack.geometry.surfaces import CrackSurfaces
from femcrack.spec import Angle, Direction, Length, Names, Point, Size, spec
from femcrack.units import SI

Side = Literal["inner", "outer"]
HoleSide = Literal["right", "left", "both"]
Orientation = Literal["axial", "circumferential"]
MOST_CRACKS, MOST_POINTS = 50, 2000


@spec
class ThroughCrack:
    """A straight crack from an edge, through the whole thickness."""

    depth: Size
    """From the cracked edge or the bore; in a CT, from the load line."""
    _: KW_ONLY
    side: HoleSide | None = None
    """Of a holed plate's or a lug's bore: the right if left out. "both" is two equal cracks."""
    kind: Literal["through"] = "through"


@spec
class CentreCrack:
    """A straight crack through the thickness, in the middle of a plate."""

    half_length: Size
    _: KW_ONLY
    tilt: Angle = SI(0)
    """Between the crack's normal and the load, anticlockwise about z."""
    kind: Literal["centre"] = "centre"


@spec
class LongCrack:
    """A crack of constant depth, along a whole cylinder or all round it."""

    depth: Size
    _: KW_ONLY
    side: Side
    orientation: Orientation = "axial"
    kind: Literal["long"] = "long"


@spec
class RingCrack:
    """A crack of constant depth all round a bar."""

    depth: Size
    _: KW_ONLY
    kind: Literal["ring"] = "ring"


@spec
class LineCrack:
    """A crack of straight pieces in a plane body. Each end that is inside the body is a tip."""

    points: tuple[tuple[Length, Length], ...]
    """Two or more, as x and y. The line may start outside the body, or pass through a hole."""
    _: KW_ONLY
    kind: Literal["line"] = "line"

    def __post_init__(self) -> None:
        if not 2 <= len(self.points) <= MOST_POINTS:
            raise InputError(f"points needs from 2 to {MOST_POINTS} points, not {len(self.points)}")
        for number, (point, after) in enumerate(pairwise(self.points), start=1):
            if point == after:
                raise InputError(f"points {number} and {number + 1} are the same. Remove one")


@spec
class EllipticalCrack:
    """What the cracks with an elliptical front share."""

    depth: Size
    """The semi-axis a."""
    half_length: Size | None = None
    """The semi-axis c."""
    _: KW_ONLY
    at: Point | Literal["hot_spot"] | None = None
    """The centre of the ellipse. Left out, the crack sits in the body's usual place."""
    normal: Direction | None = None
    """The normal of the crack's plane, with `at`."""
    within: Names = ()
    """With at = "hot_spot": search these faces only."""

    def __post_init__(self) -> None:
        if isinstance(self.at, tuple) != (self.normal is not None):
            raise InputError("a crack placed at a point needs both at and normal, or neither")
        if self.within and self.at != "hot_spot":
            raise InputError('within only narrows a search. Set at = "hot_spot", or remove it')


@spec
class SurfaceCrack(EllipticalCrack):
    """A semi-elliptical crack: a runs into the body and c along its surface."""

    _: KW_ONLY
    side: Side | None = None
    """In a cylinder: the face on which the crack opens."""
    orientation: Orientation | None = None
    """In a cylinder; axial if left out."""
    follow_surface: bool | None = None
    """With `at`: bend the ellipse to the surface's curvature there, so that c is an arc length.
    Left out, it is bent round the wall of a tube, as in a cylinder, and nowhere else."""
    kind: Literal["surface"] = "surface"


@spec
class CornerCrack(EllipticalCrack):
    """A quarter-elliptical crack, centred on an edge of the body."""

    _: KW_ONLY
    depth_direction: Direction | None = None
    """Needed with `at`: the direction of a, into the body along one of the two faces."""
    side: HoleSide | None = None
    """Of a holed plate's or a lug's bore: the right if left out. "both" is two equal cracks.
    There a runs down the bore, and c along the front face."""
    kind: Literal["corner"] = "corner"

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.at is None) != (self.depth_direction is None):
            raise InputError("a corner crack needs both at and depth_direction, or neither")


@spec
class EmbeddedCrack(EllipticalCrack):
    """An elliptical crack inside the body. In a plate, a runs through the thickness."""

    _: KW_ONLY
    tilt: Angle = SI(0)
    """In a plate: between the crack's normal and the load, about the width direction."""
    depth_direction: Direction | None = None
    """With `at`: the direction of the semi-axis a. Left out, it points to the nearest face."""
    kind: Literal["embedded"] = "embedded"


OneCrack: TypeAlias = Annotated[
    ThroughCrack
    | CentreCrack
    | LineCrack
    | LongCrack
    | RingCrack
    | SurfaceCrack
    | CornerCrack
    | EmbeddedCrack,
    Field(discriminator="kind"),
]


@spec
class SeveralCracks:
    """The [[cracks]] of a case. A model also takes them as a plain list."""

    cracks: Annotated[tuple[OneCrack, ...], Field(min_length=1, max_length=MOST_CRACKS)]
    _: KW_ONLY
    kind: Literal["several"] = "several"


Crack: TypeAlias = OneCrack | SeveralCracks | CrackNetwork | CrackSurfaces


def each_crack(crack: Crack) -> tuple[Crack, ...]:
    return crack.cracks if isinstance(crack, SeveralCracks) else (crack,)


def crack_size(crack: Crack) -> tuple[float, ...]:
    """(a,) or (a, c): the sizes in which the crack grows. Of several, the largest's."""
    if isinstance(crack, SeveralCracks):
        return max(map(crack_size, crack.cracks))
    if isinstance(crack, CrackSurfaces):
        return crack.size
    if isinstance(crack, CrackNetwork):
        return (crack.depth,)
    if isinstance(crack, LineCrack):  # until the body says which ends are tips
        return (math.dist(crack.points[0], crack.points[-1]) / 2,)
    if isinstance(crack, CentreCrack):
        return (crack.half_length,)
    if isinstance(crack, EllipticalCrack) and crack.half_length is not None:
        return (crack.depth, crack.half_length)
    return (crack.depth,)


def resized(crack: Crack, depth: float, half_length: float | None = None) -> Crack:
    """The same crack at another size, in metres. Without `half_length`, it keeps its shape."""
    if isinstance(crack, LineCrack | SeveralCracks | CrackNetwork | CrackSurfaces):
        raise InputError("a line, or several cracks, have no single size. Give the new cracks")
    if isinstance(crack, CentreCrack):
        return replace(crack, half_length=SI(depth))
    if isinstance(crack, EllipticalCrack) and crack.half_length is not None:
        if half_length is None:
            half_length = crack.half_length * depth / crack.depth
        return replace(crack, depth=SI(depth), half_length=SI(half_length))
    return replace(crack, depth=SI(depth))
