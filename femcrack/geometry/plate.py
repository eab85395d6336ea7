"""A flat plate with a centre, line, surface or embedded crack."""

import math
from dataclasses import KW_ONLY
from typing import ClassVar, Literal

from femcrack.errors import InputError
from femcrack.geometry.body import (
    ORIGIN,
    BeamSection,
    Body,
    Grips,
    Idealisation,
    Mirror,
    PlaneModel,
    Y,
    Z,
)
from femcrack.geometry.cad import Cad, FaceTest, Shape
from femcrack.geometry.cracks import CentreCrack, Crack, EmbeddedCrack, SurfaceCrack
from femcrack.geometry.site import Site
from femcrack.spec import Size, spec

_THROUGH = ("centre", "line")


@spec
class Plate(Body):
    """x runs across the width and y along the load, from the middle; z from the front face.

    Bending stretches the front face; in 2D it is in-plane, and stretches the right.
    """

    crack_kinds: ClassVar = ("centre", "surface", "embedded")
    _: KW_ONLY
    width: Size
    thickness: Size
    length: Size
    model: PlaneModel | None = None
    """plane_strain for a centre or line crack, and 3d for the others, if left out."""
    kind: Literal["plate"] = "plate"

    @property
    def extent(self) -> float:
        return max(self.width, self.length)

    def idealisation(self, crack: Crack) -> Idealisation:
        return (self.model or "plane_strain") if crack.kind in _THROUGH else "3d"

    def check(self, crack: Crack) -> None:
        super().check(crack)
        if crack.kind in _THROUGH and self.model == "3d":
            raise InputError("a centre crack is 2D. Set body.model to plane_strain or plane_stress")
        if crack.kind not in _THROUGH and self.model not in (None, "3d"):
            raise InputError(f'a {crack.kind} crack is 3D. Remove body.model, or set it to "3d"')

    def face_names(self, crack: Crack) -> tuple[str, ...]:
        edges = ("top", "bottom", "left", "right")
        return edges if crack.kind in _THROUGH else (*edges, "front", "back")

    def grips(self, crack: Crack) -> Grips:
        bending = BeamSection(axis=2, neutral=self.thickness / 2, reach=0.0)
        if crack.kind in _THROUGH:
            bending = BeamSection(axis=0, neutral=0.0, reach=self.width / 2)
        return Grips(ends=("top", "bottom"), bending=bending, thickness=self.thickness)

    def mirrors(self) -> tuple[Mirror, ...]:
        return (
            Mirror(0, swaps=(("left", "right"),)),
            Mirror(1, swaps=(("top", "bottom"),)),
            Mirror(2, self.thickness / 2, swaps=(("front", "back"),)),
        )

    def site(self, crack: Crack) -> Site:
        if not isinstance(crack, CentreCrack | EmbeddedCrack):
            return Site(ORIGIN, depth_direction=Z, normal=Y, opens_on=("front",))
        cos, sin = math.cos(crack.tilt), math.sin(crack.tilt)
        if isinstance(crack, CentreCrack):
            return Site(ORIGIN, depth_direction=(cos, sin, 0), normal=(-sin, cos, 0))
        # Angle 90° is the end nearer to the front face, which bending stretches.
        centre = (0, 0, self.thickness / 2)
        return Site(centre, depth_direction=(0, sin, -cos), normal=(0, cos, sin))

    def size_limits(self, crack: Crack) -> tuple[float, ...]:
        if isinstance(crack, SurfaceCrack):
            return (self.thickness, self.width / 2)
        sides = (self.width, self.length, self.thickness)
        heading = self.site(crack).depth_direction
        reach = min(side / 2 / abs(part) for side, part in zip(sides, heading, strict=True) if part)
        return (reach,) if isinstance(crack, CentreCrack) else (reach, self.width / 2)

    def build(self, cad: Cad, crack: Crack) -> Shape:
        side, end = self.width / 2, self.length / 2
        regions = cad.rectangle((-side, side), (-end, end))
        faces: dict[str, FaceTest] = {
            "top": lambda x, y, z: cad.near(y, end),
            "bottom": lambda x, y, z: cad.near(y, -end),
            "left": lambda x, y, z: cad.near(x, -side),
            "right": lambda x, y, z: cad.near(x, side),
        }
        if self.idealisation(crack) == "3d":
            regions = cad.extrude(regions, 0, self.thickness)
            faces["front"] = lambda x, y, z: cad.near(z, 0)
            faces["back"] = lambda x, y, z: cad.near(z, self.thickness)
        return cad.shape(regions, faces)
