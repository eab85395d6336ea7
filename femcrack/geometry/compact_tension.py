"""The compact tension specimen, in the proportions of ASTM E399."""

from dataclasses import KW_ONLY
from typing import ClassVar, Literal

import numpy as np

from femcrack.errors import InputError
from femcrack.geometry.body import ORIGIN, Body, Grips, Idealisation, Mirror, PlaneModel, X, Y
from femcrack.geometry.cad import Cad, FaceTest, Shape
from femcrack.geometry.cracks import Crack
from femcrack.geometry.site import Site
from femcrack.spec import Size, spec
from femcrack.units import MM

# As fractions of the width.
_FRONT, _HALF_HEIGHT, _PIN_OFFSET, _PIN_RADIUS = -0.25, 0.6, 0.275, 0.125
_NOTCH_HALF_ANGLE = np.radians(30)
# The standard's pin is loose in its hole, so it bears on a short arc. A snug one, pressing on half
# of the hole, would raise K by 4 % at a/W = 0.2.
_CONTACT = np.radians(20)


@spec
class CompactTension(Body):
    """x runs from the load line, y along the load and z through the thickness.

    Each pin presses on a 40° arc of its hole.
    """

    crack_kinds: ClassVar = ("through",)
    _: KW_ONLY
    width: Size
    """W, from the load line to the back face."""
    thickness: Size
    model: PlaneModel = "plane_strain"
    notch_depth: Size | None = None
    """From the load line to the point of a machined notch, which ends in a 60° V."""
    notch_height: Size | None = None
    kind: Literal["ct"] = "ct"

    def __post_init__(self) -> None:
        if (self.notch_depth is None) != (self.notch_height is None):
            raise InputError("a notch needs both notch_depth and notch_height")
        if self.notch_height is not None and self.notch_height > self.width / 5:
            raise InputError(
                f"notch_height must be at most {self.width / 5 / MM:g} mm, to clear the pin holes"
            )

    @property
    def extent(self) -> float:
        return self.width * (1 - _FRONT)

    def idealisation(self, crack: Crack) -> Idealisation:
        return self.model

    def face_names(self, crack: Crack) -> tuple[str, ...]:
        return ("top", "bottom", "front", "back", "top_pin", "bottom_pin")

    def grips(self, crack: Crack) -> Grips:
        return Grips(pins={"top_pin": Y, "bottom_pin": (0, -1, 0)}, thickness=self.thickness)

    def mirrors(self) -> tuple[Mirror, ...]:
        return (Mirror(1, swaps=(("top", "bottom"), ("top_pin", "bottom_pin"))), Mirror(2))

    def site(self, crack: Crack) -> Site:
        mouth = self.notch_depth or _FRONT * self.width
        return Site(ORIGIN, depth_direction=X, normal=Y, opens_on=("front",), mouth=mouth)

    def size_limits(self, crack: Crack) -> tuple[float, ...]:
        return (self.width,)

    def least_depth(self) -> float:
        return self.notch_depth or 0.0

    def build(self, cad: Cad, crack: Crack) -> Shape:
        front, top = _FRONT * self.width, _HALF_HEIGHT * self.width
        offset, radius = _PIN_OFFSET * self.width, _PIN_RADIUS * self.width
        outline = [(front, -top), (self.width, -top), (self.width, top), (front, top)]
        if self.notch_depth is not None and self.notch_height is not None:
            half = self.notch_height / 2
            shoulder = self.notch_depth - half / np.tan(_NOTCH_HALF_ANGLE)
            outline += [(front, half), (shoulder, half), (self.notch_depth, 0.0)]
            outline += [(shoulder, -half), (front, -half)]
        regions = cad.polygon(outline)
        turns = (-_CONTACT, _CONTACT, np.pi - _CONTACT, np.pi + _CONTACT)
        for y in (offset, -offset):
            rim = [(radius * np.sin(turn), y + radius * np.cos(turn), 0, y) for turn in turns]
            regions = cad.cut(regions, cad.polygon(rim))
        if self.model == "3d":
            regions = cad.extrude(regions, -self.thickness / 2, self.thickness / 2)

        def pin(centre: float) -> FaceTest:
            reach = 1.001 * radius * np.sin(_CONTACT)
            return lambda x, y, z: cad.near(np.hypot(x, y - centre), radius) & (abs(x) < reach)

        faces: dict[str, FaceTest] = {
            "top": lambda x, y, z: cad.near(y, top),
            "bottom": lambda x, y, z: cad.near(y, -top),
            "front": lambda x, y, z: cad.near(x, front),
            "back": lambda x, y, z: cad.near(x, self.width),
            "top_pin": pin(offset),
            "bottom_pin": pin(-offset),
        }
        return cad.shape(regions, faces)
