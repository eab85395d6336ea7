"""The single edge notch tension specimen."""

from dataclasses import KW_ONLY
from typing import ClassVar, Literal

from femcrack.geometry.body import (
    ORIGIN,
    BeamSection,
    Body,
    Grips,
    Idealisation,
    Mirror,
    PlaneModel,
    X,
    Y,
)
from femcrack.geometry.cad import Cad, FaceTest, Shape
from femcrack.geometry.cracks import Crack
from femcrack.geometry.site import Site
from femcrack.spec import Size, spec


@spec
class Sent(Body):
    """x runs from the cracked edge, y along the load and z through the thickness."""

    crack_kinds: ClassVar = ("through",)
    _: KW_ONLY
    width: Size
    thickness: Size
    length: Size
    model: PlaneModel = "plane_strain"
    kind: Literal["sent"] = "sent"

    @property
    def extent(self) -> float:
        return max(self.width, self.length)

    def idealisation(self, crack: Crack) -> Idealisation:
        return self.model

    def face_names(self, crack: Crack) -> tuple[str, ...]:
        return ("top", "bottom", "front", "back")

    def grips(self, crack: Crack) -> Grips:
        bending = BeamSection(axis=0, neutral=self.width / 2, reach=0.0)
        return Grips(ends=("top", "bottom"), bending=bending, thickness=self.thickness)

    def mirrors(self) -> tuple[Mirror, ...]:
        return (Mirror(1, swaps=(("top", "bottom"),)), Mirror(2))

    def site(self, crack: Crack) -> Site:
        return Site(ORIGIN, depth_direction=X, normal=Y, opens_on=("front",))

    def size_limits(self, crack: Crack) -> tuple[float, ...]:
        return (self.width,)

    def build(self, cad: Cad, crack: Crack) -> Shape:
        end = self.length / 2
        regions = cad.rectangle((0, self.width), (-end, end))
        if self.model == "3d":
            regions = cad.extrude(regions, -self.thickness / 2, self.thickness / 2)
        faces: dict[str, FaceTest] = {
            "top": lambda x, y, z: cad.near(y, end),
            "bottom": lambda x, y, z: cad.near(y, -end),
            "front": lambda x, y, z: cad.near(x, 0),
            "back": lambda x, y, z: cad.near(x, self.width),
        }
        return cad.shape(regions, faces)
