"""A tube or vessel, with a surface crack or a long one."""

import math
from dataclasses import KW_ONLY
from typing import ClassVar, Literal

import numpy as np

from femcrack.errors import InputError
from femcrack.geometry.body import BeamSection, Body, Grips, Idealisation, Mirror, Y, Z
from femcrack.geometry.cad import Cad, FaceTest, Shape
from femcrack.geometry.cracks import Crack, LongCrack, SurfaceCrack
from femcrack.geometry.site import Site
from femcrack.spec import Size, spec
from femcrack.units import MM


@spec
class Cylinder(Body):
    """The axis is y and the crack is on the +x side, which bending stretches.

    A circumferential surface crack follows the wall: c is an arc length on the cracked face.
    A long axial crack, or a line, is solved on the cross-section in x and y, in plane strain.
    """

    crack_kinds: ClassVar = ("surface", "long")
    _: KW_ONLY
    outer_diameter: Size
    thickness: Size
    length: Size
    ends: Literal["open", "closed"] = "closed"
    """Closed ends turn the pressure in the bore into an axial stress."""
    kind: Literal["cylinder"] = "cylinder"

    def __post_init__(self) -> None:
        if self.thickness >= self.outer_radius:
            raise InputError(
                f"thickness must be less than the outer radius, {self.outer_radius / MM:g} mm. "
                'For a solid section use kind = "bar"'
            )

    @property
    def outer_radius(self) -> float:
        return self.outer_diameter / 2

    @property
    def inner_radius(self) -> float:
        return self.outer_radius - self.thickness

    @property
    def extent(self) -> float:
        return max(self.outer_diameter, self.length)

    def idealisation(self, crack: Crack) -> Idealisation:
        if not isinstance(crack, LongCrack):
            return "plane_strain" if crack.kind == "line" else "3d"
        return "plane_strain" if crack.orientation == "axial" else "axisymmetric"

    def face_names(self, crack: Crack) -> tuple[str, ...]:
        walls = ("inner", "outer")
        return walls if self.idealisation(crack) == "plane_strain" else (*walls, "top", "bottom")

    def grips(self, crack: Crack) -> Grips:
        idealisation = self.idealisation(crack)
        if idealisation == "plane_strain":
            return Grips(bore=("inner",), thickness=self.length)
        thrust = self.inner_radius**2 / (self.outer_radius**2 - self.inner_radius**2)
        return Grips(
            ends=("top", "bottom"),
            bending=BeamSection(0, 0.0, self.outer_radius) if idealisation == "3d" else None,
            bore=("inner",),
            end_thrust=thrust if self.ends == "closed" else 0.0,
        )

    def mirrors(self) -> tuple[Mirror, ...]:
        return (Mirror(1, swaps=(("top", "bottom"),)), Mirror(2))

    def site(self, crack: Crack) -> Site:
        assert isinstance(crack, SurfaceCrack | LongCrack)
        if crack.side is None:
            raise InputError('crack.side is missing. Set it to "inner" or "outer"')
        radius, inward = (
            (self.inner_radius, 1) if crack.side == "inner" else (self.outer_radius, -1)
        )
        around = crack.orientation == "circumferential"
        return Site(
            origin=(radius, 0, 0),
            depth_direction=(inward, 0, 0),
            normal=Y if around or isinstance(crack, LongCrack) else Z,
            opens_on=(crack.side,),
            surface_curvature=-inward / radius if around else 0.0,
            follows_surface=around,
        )

    def size_limits(self, crack: Crack) -> tuple[float, ...]:
        curvature = self.site(crack).surface_curvature
        if isinstance(crack, LongCrack):
            return (self.thickness,)
        return (self.thickness, math.pi / abs(curvature) if curvature else self.length / 2)

    def build(self, cad: Cad, crack: Crack) -> Shape:
        inner, outer, end = self.inner_radius, self.outer_radius, self.length / 2
        idealisation = self.idealisation(crack)
        faces: dict[str, FaceTest]
        if idealisation == "plane_strain":
            faces = {
                "inner": lambda x, y, z: cad.near(np.hypot(x, y), inner),
                "outer": lambda x, y, z: cad.near(np.hypot(x, y), outer),
            }
            return cad.shape(cad.cut(cad.disc(0, 0, outer), cad.disc(0, 0, inner)), faces)
        wall = cad.rectangle((inner, outer), (-end, end))
        faces = {
            "inner": lambda x, y, z: cad.near(np.hypot(x, z), inner),
            "outer": lambda x, y, z: cad.near(np.hypot(x, z), outer),
            "top": lambda x, y, z: cad.near(y, end),
            "bottom": lambda x, y, z: cad.near(y, -end),
        }
        return cad.shape(cad.revolve(wall) if idealisation == "3d" else wall, faces)
