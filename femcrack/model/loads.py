"""Loads and supports. Each load is solved apart, at its stated value."""

from dataclasses import KW_ONLY
from itertools import pairwise
from typing import Annotated, Literal, TypeAlias, get_args

from pydantic import BeforeValidator, Field

from femcrack import units
from femcrack.errors import InputError
from femcrack.spec import (
    AbsoluteTemperature,
    Direction,
    Length,
    Names,
    Position,
    Size,
    Stress,
    quantity,
    spec,
)
from femcrack.units import SI

Axis = Literal["x", "y", "z"]
RoundAxis = Literal["radial", "axial", "tangential"]
Fixed: TypeAlias = Literal["normal", "all"] | tuple[Axis | RoundAxis, ...]
STANDARD_GRAVITY = SI(9.80665)
MOST_PARTS = 50


@spec
class LoadPatch:
    """As much of a load's faces as lies within `radius` of `centre`."""

    centre: Position
    """On one of the faces."""
    radius: Size


@spec
class Tension:
    """A uniform pull, normal to the faces."""

    stress: Stress
    _: KW_ONLY
    on: Names = ()
    """The body's two ends, if left out."""
    kind: Literal["tension"] = "tension"


@spec
class Bending:
    """A pure moment on the body's ends, which stretches the cracked side."""

    stress: Stress
    """In the outer fibre of the uncracked section."""
    _: KW_ONLY
    on: Names = ()
    """One or two flat faces. The stress is the first's; a second takes the opposite moment."""
    direction: Direction | None = None
    """Needed with `on`: across the first face, toward the side that is stretched."""
    rotating: bool = False
    """The moment turns round the axis once a cycle, as in a shaft that turns under its load."""
    kind: Literal["bending"] = "bending"

    def __post_init__(self) -> None:
        if bool(self.on) != (self.direction is not None):
            raise InputError("bending needs both on and direction, or neither")
        if len(self.on) > 2 or len(set(self.on)) < len(self.on):
            raise InputError("bending acts on one face, or on two different ones. Shorten on")


@spec
class Force:
    """A force on the body's pins, or spread over named faces."""

    force: Annotated[float, quantity(units.FORCE)]
    _: KW_ONLY
    on: Names = ()
    direction: Direction | None = None
    """Needed with `on`."""
    bearing: bool = False
    """With `on`: press as a pin does, with a cosine pressure, in place of a uniform traction."""
    at: Position | None = None
    """With `on`: a remote point on the force's line of action. The faces also take its moment."""
    patch: LoadPatch | None = None
    """With `on`: load only this part of the faces."""
    kind: Literal["force"] = "force"

    def __post_init__(self) -> None:
        if bool(self.on) != (self.direction is not None):
            raise InputError("a force needs both on and direction, or neither")
        if not self.on and (self.at or self.patch):
            raise InputError("a force with at or patch needs on and direction. Add them")
        if self.bearing and self.at:
            raise InputError(
                "at: a pin's pressure has its own line of action. Remove bearing; or remove at, "
                'and add the moment in a load of kind "combined"'
            )


@spec
class Torque:
    """A torque, shared by the faces as a shear that grows with the distance from their centre."""

    torque: Annotated[float, quantity(units.MOMENT)]
    """Right-handed about `axis`."""
    _: KW_ONLY
    on: Names = ()
    """Left out on a bar, axle or cylinder: the top takes the torque, and the bottom its reverse."""
    axis: Direction | None = None
    """On a bar, axle or cylinder it is y, if left out."""
    kind: Literal["torque"] = "torque"


@spec
class Moment:
    """A pure moment, shared by the faces as a traction that is linear across them."""

    moment: Annotated[float, quantity(units.MOMENT)]
    """Right-handed about `axis`."""
    _: KW_ONLY
    on: Names
    axis: Direction
    kind: Literal["moment"] = "moment"

    def __post_init__(self) -> None:
        if not self.on:
            raise InputError("on: a moment needs at least one face. Name it")


@spec
class Pressure:
    """A fluid pressure."""

    pressure: Stress
    _: KW_ONLY
    on: Names | None = None
    """The bore, if left out. An empty list loads the crack's faces alone."""
    crack_faces: bool | None = None
    """Whether the fluid enters the crack. Left out, it does if the crack opens on a loaded face."""
    patch: LoadPatch | None = None
    """With `on`: press only on this part of the faces."""
    kind: Literal["pressure"] = "pressure"

    def __post_init__(self) -> None:
        if self.patch and not self.on:
            raise InputError("a pressure with patch needs on. Name the face that the patch lies on")


@spec
class Residual:
    """The uncracked stress normal to the crack, linear between the given depths."""

    _: KW_ONLY
    depths: tuple[Length, ...]
    """Below the cracked surface; for a centre or embedded crack, signed, from its middle."""
    stresses: tuple[Stress, ...]
    kind: Literal["residual"] = "residual"

    def __post_init__(self) -> None:
        _check_profile("depths", self.depths, "stresses", self.stresses)

    def largest_crack(self, centred: bool = False) -> float:
        """The largest a that the profile covers: from the surface, or both ways from a centre."""
        first, last = self.depths[0], self.depths[-1]
        return max(min(-first, last) if centred else last * (first <= 0), 0.0)


@spec
class Temperature:
    """A prescribed temperature, linear between the given positions."""

    _: KW_ONLY
    along: Axis | Literal["r"]
    """A coordinate, or r, the distance from a round body's axis."""
    at: tuple[Length, ...]
    values: tuple[AbsoluteTemperature, ...]
    stress_free: AbsoluteTemperature
    axis: Direction | None = None
    """On a part, the direction of r's axis. y, if left out."""
    through: Position | None = None
    """A point on that axis. The origin, if left out."""
    kind: Literal["temperature"] = "temperature"

    def __post_init__(self) -> None:
        if self.along != "r" and (self.axis or self.through):
            raise InputError('axis and through are for along = "r". Remove them')
        _check_profile("at", self.at, "values", self.values)


@spec
class Gravity:
    """The body's own weight."""

    _: KW_ONLY
    direction: Direction = (0.0, -1.0, 0.0)
    acceleration: Annotated[float, quantity(units.ACCELERATION)] = STANDARD_GRAVITY
    kind: Literal["gravity"] = "gravity"


@spec
class Rotation:
    """The centrifugal force of a steady spin. A multiple of it is one of the speed squared."""

    speed: Annotated[float, quantity(units.ANGULAR_SPEED)]
    _: KW_ONLY
    axis: Direction
    """In a plane model it is z, and with axial symmetry y."""
    through: Position | None = None
    """A point on the axis. The origin, if left out."""
    kind: Literal["rotation"] = "rotation"


@spec
class Hydrostatic:
    """The pressure of a liquid at rest, below its level."""

    _: KW_ONLY
    on: Names
    density: Annotated[float, quantity(units.DENSITY, positive=True)]
    level: Length
    """The height of the free surface, measured against `direction` from the origin."""
    direction: Direction = (0.0, -1.0, 0.0)
    """Of gravity."""
    crack_faces: bool | None = None
    """As for a pressure."""
    kind: Literal["hydrostatic"] = "hydrostatic"


Mechanical: TypeAlias = (
    Tension | Bending | Force | Torque | Moment | Pressure | Gravity | Rotation | Hydrostatic
)


@spec
class Combined:
    """Loads that act as one, such as the two pins of a link. Only their sum need balance."""

    parts: tuple[Annotated[Mechanical, Field(discriminator="kind")], ...]
    """Each is a table like a load's. None may be thermal or residual, or rotating bending."""
    _: KW_ONLY
    kind: Literal["combined"] = "combined"

    def __post_init__(self) -> None:
        if not 1 <= len(self.parts) <= MOST_PARTS:
            raise InputError(f"parts: give from 1 to {MOST_PARTS} loads, not {len(self.parts)}")
        if any(isinstance(part, Bending) and part.rotating for part in self.parts):
            raise InputError(
                "parts: rotating bending has a cycle of its own. Make it a load by itself, and "
                "list the others in service.steady"
            )


def _component_listed(value: object) -> object:
    is_component = isinstance(value, str) and value in get_args(Axis) + get_args(RoundAxis)
    return (value,) if is_component else value


@spec
class Support:
    """Faces held still."""

    on: Names
    fix: Annotated[
        Fixed, BeforeValidator(_component_listed, json_schema_input_type=Fixed | Axis | RoundAxis)
    ]
    """Radial, axial and tangential are for a cylindrical face, and about its own axis."""

    def __post_init__(self) -> None:
        if not self.on or not self.fix:
            raise InputError("a support needs at least one face in on, and something to fix")

    @property
    def slides(self) -> bool:
        """Whether it fixes only one component."""
        return self.fix == "normal" or (self.fix != "all" and len(set(self.fix)) == 1)


def _check_profile(
    key: str, positions: tuple[float, ...], value_key: str, values: tuple[float, ...]
) -> None:
    if len(positions) != len(values) or len(values) < 2:
        raise InputError(
            f"{key} has {len(positions)} entries and {value_key} has {len(values)}. "
            "Give the same number of each, at least two"
        )
    if any(second <= first for first, second in pairwise(positions)):
        raise InputError(f"{key} must rise from each entry to the next")
