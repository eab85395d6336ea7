"""A round bar, with a surface crack or a ring crack."""

import math
from dataclasses import KW_ONLY
from typing import ClassVar, Literal

import numpy as np

from femcrack.geometry.body import BeamSection, Body, Grips, Idealisation, Mirror, Y
from femcrack.geometry.cad import Cad, FaceTest, Shape
from femcrack.geometry.cracks import Crack, RingCrack
from femcrack.geometry.front import EllipticalFront
from femcrack.geometry.site import Site
from femcrack.spec import Size, spec


@spec
class Bar(Body):
    """The axis is y and the crack is on the +x side, which bending stretches.

    A surface crack is an ellipse centred on the surface, and c is its semi-axis.
    """

    crack_kinds: ClassVar = ("surface", "ring")
    _: KW_ONLY
    diameter: Size
    length: Size
    kind: Literal["bar"] = "bar"

    @property
    def extent(self) -> float:
        return max(self.diameter, self.length)

    def idealisation(self, crack: Crack) -> Idealisation:
        return "axisymmetric" if isinstance(crack, RingCrack) else "3d"

    def face_names(self, crack: Crack) -> tuple[str, ...]:
        return ("top", "bottom", "outer")

    def grips(self, crack: Crack) -> Grips:
        bending = None if isinstance(crack, RingCrack) else BeamSection(0, 0.0, self.diameter / 2)
        return Grips(ends=("top", "bottom"), bending=bending)

    def mirrors(self) -> tuple[Mirror, ...]:
        return (Mirror(1, swaps=(("top", "bottom"),)), Mirror(2))

    def site(self, crack: Crack) -> Site:
        return Site((self.diameter / 2, 0, 0), (-1, 0, 0), Y, ("outer",), 2 / self.diameter)

    def size_limits(self, crack: Crack) -> tuple[float, ...]:
        return (self.diameter / 2,) if isinstance(crack, RingCrack) else (self.diameter, math.inf)

    def length_rate(self, depth: float, half_length: float) -> tuple[float, float]:
        return round_length_rate(depth, half_length, self.diameter)

    def build(self, cad: Cad, crack: Crack) -> Shape:
        radius, end = self.diameter / 2, self.length / 2
        section = cad.rectangle((0, radius), (-end, end))
        faces: dict[str, FaceTest] = {
            "top": lambda x, y, z: cad.near(y, end),
            "bottom": lambda x, y, z: cad.near(y, -end),
            "outer": lambda x, y, z: cad.near(np.hypot(x, z), radius),
        }
        return cad.shape(section if isinstance(crack, RingCrack) else cad.revolve(section), faces)


def exit_angle(depth: float, half_length: float, diameter: float) -> float:
    """The parametric angle at which an ellipse centred on a bar's surface leaves the bar."""
    a, c = depth, half_length
    # (c cos)² + (a sin)² = D a sin, a quadratic in sin, in the form that holds at a = c.
    root = math.sqrt((diameter * a) ** 2 + 4 * c * c * (c * c - a * a))
    return math.asin(min(1.0, 2 * c * c / (diameter * a + root)))


def round_length_rate(depth: float, half_length: float, diameter: float) -> tuple[float, float]:
    return EllipticalFront(depth, half_length).length_rate(exit_angle(depth, half_length, diameter))
