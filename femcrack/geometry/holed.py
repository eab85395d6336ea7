"""Flat bodies that crack at a bore: the plate with a hole, and the lug."""

from abc import abstractmethod
from dataclasses import KW_ONLY
from typing import ClassVar, Literal

import numpy as np

from femcrack.errors import InputError
from femcrack.geometry.body import BeamSection, Body, Grips, Idealisation, Mirror, PlaneModel, Y, Z
from femcrack.geometry.cad import Cad, Entity, FaceTest, Shape
from femcrack.geometry.cracks import CornerCrack, Crack, ThroughCrack
from femcrack.geometry.site import Site
from femcrack.spec import Length, Size, spec
from femcrack.units import MM, SI

_PIN = {"bore": Y, "bottom": (0.0, -1.0, 0.0)}
_SIGNS = {None: (1,), "right": (1,), "left": (-1,), "both": (-1, 1)}


@spec
class Holed(Body):
    """x runs across and y along the load, from the bore's centre; z from the front face."""

    crack_kinds: ClassVar = ("through", "corner")
    _: KW_ONLY
    width: Size
    thickness: Size
    length: Size
    hole_diameter: Size
    model: PlaneModel | None = None
    """plane_strain for a through or line crack, and 3d for the others, if left out."""

    @property
    def extent(self) -> float:
        return max(self.width, self.length)

    @property
    def has_bore(self) -> bool:
        return True

    def idealisation(self, crack: Crack) -> Idealisation:
        return (self.model or "plane_strain") if crack.kind in ("through", "line") else "3d"

    def check(self, crack: Crack) -> None:
        is_plane = crack.kind in ("through", "line")
        if is_plane and self.model == "3d":
            raise InputError(
                f"a {crack.kind} crack here is 2D. Set body.model to plane_strain or plane_stress"
            )
        if not is_plane and self.model not in (None, "3d"):
            raise InputError(f'a {crack.kind} crack is 3D. Remove body.model, or set it to "3d"')
        super().check(crack)

    def face_names(self, crack: Crack) -> tuple[str, ...]:
        return ("bore", *self._edges(), *("front", "back") * (self.idealisation(crack) == "3d"))

    def site(self, crack: Crack) -> Site:
        return self.sites(crack)[-1]

    def sites(self, crack: Crack) -> tuple[Site, ...]:
        assert isinstance(crack, ThroughCrack | CornerCrack)
        sites = []
        for sign in _SIGNS[crack.side]:
            origin, normal = (sign * self.hole_diameter / 2, 0.0, 0.0), (0.0, float(sign), 0.0)
            if isinstance(crack, CornerCrack):
                sites.append(Site(origin, Z, normal, ("bore", "front")))
            else:
                sites.append(Site(origin, (float(sign), 0.0, 0.0), normal, ("bore",)))
        return tuple(sites)

    def size_limits(self, crack: Crack) -> tuple[float, ...]:
        assert isinstance(crack, ThroughCrack | CornerCrack)
        ligament = min(self._ligament(sign) for sign in _SIGNS[crack.side])
        return (self.thickness, ligament) if isinstance(crack, CornerCrack) else (ligament,)

    def build(self, cad: Cad, crack: Crack) -> Shape:
        radius = self.hole_diameter / 2
        regions = cad.cut(self._blank(cad), cad.disc(0, 0, radius, vertex=-np.pi / 2))
        faces: dict[str, FaceTest] = {"bore": lambda x, y, z: cad.near(np.hypot(x, y), radius)}
        faces |= self._edge_tests(cad)
        if self.idealisation(crack) == "3d":
            regions = cad.extrude(regions, 0, self.thickness)
            faces["front"] = lambda x, y, z: cad.near(z, 0)
            faces["back"] = lambda x, y, z: cad.near(z, self.thickness)
        return cad.shape(regions, faces)

    def _ligament(self, sign: int) -> float:
        return (self.width - self.hole_diameter) / 2

    def _check_hole(self, below: float) -> None:
        """`below` is from the bore's centre to the bottom."""
        if min(self._ligament(-1), self._ligament(1), below - self.hole_diameter / 2) <= 0:
            raise InputError(
                f"the hole, of {self.hole_diameter / MM:g} mm, breaks out of the body. Make it "
                "smaller, or the body wider and longer"
            )

    @abstractmethod
    def _edges(self) -> tuple[str, ...]: ...

    @abstractmethod
    def _blank(self, cad: Cad) -> list[Entity]: ...

    @abstractmethod
    def _edge_tests(self, cad: Cad) -> dict[str, FaceTest]: ...


@spec
class HoledPlate(Holed):
    """x runs across and y along the load, from the hole's centre; z from the front face.

    A tension bypasses the hole. A force is a pin's, which presses the bore toward the top, and
    the bottom takes it back. Bending stretches the front face; in 2D, it stretches the right.
    """

    _: KW_ONLY
    offset: Length = SI(0)
    """Of the hole from the middle of the width, toward the right."""
    kind: Literal["holed_plate"] = "holed_plate"

    def __post_init__(self) -> None:
        self._check_hole(self.length / 2)

    def grips(self, crack: Crack) -> Grips:
        bending = BeamSection(axis=0, neutral=-self.offset, reach=self.width / 2 - self.offset)
        if self.idealisation(crack) == "3d":
            bending = BeamSection(axis=2, neutral=self.thickness / 2, reach=0.0)
        return Grips(
            ("top", "bottom"),
            bending,
            _PIN,
            bore=("bore",),
            thickness=self.thickness,
            reacts="bottom",
        )

    def mirrors(self) -> tuple[Mirror, ...]:
        return (
            *[Mirror(0, swaps=(("left", "right"),))] * (not self.offset),
            Mirror(1, swaps=(("top", "bottom"),)),
            Mirror(2, self.thickness / 2, swaps=(("front", "back"),)),
        )

    def _ligament(self, sign: int) -> float:
        return super()._ligament(sign) - sign * self.offset

    def _edges(self) -> tuple[str, ...]:
        return ("top", "bottom", "left", "right")

    def _blank(self, cad: Cad) -> list[Entity]:
        side, end = self.width / 2, self.length / 2
        return cad.rectangle((-side - self.offset, side - self.offset), (-end, end))

    def _edge_tests(self, cad: Cad) -> dict[str, FaceTest]:
        side, end = self.width / 2, self.length / 2
        return {
            "top": lambda x, y, z: cad.near(y, end),
            "bottom": lambda x, y, z: cad.near(y, -end),
            "left": lambda x, y, z: cad.near(x, -side - self.offset),
            "right": lambda x, y, z: cad.near(x, side - self.offset),
        }


@spec
class Lug(Holed):
    """A straight shank with a round head about its bore. `length` is from the bore's centre.

    x runs across and y toward the head, from that centre; z from the front face. A force is a
    pin's, which presses the bore toward the head, and the bottom takes it back.
    """

    _: KW_ONLY
    kind: Literal["lug"] = "lug"

    def __post_init__(self) -> None:
        self._check_hole(self.length)

    @property
    def extent(self) -> float:
        return max(self.width, self.length + self.width / 2)

    def grips(self, crack: Crack) -> Grips:
        return Grips(pins=_PIN, bore=("bore",), thickness=self.thickness, reacts="bottom")

    def mirrors(self) -> tuple[Mirror, ...]:
        return (Mirror(0), Mirror(2, self.thickness / 2, swaps=(("front", "back"),)))

    def _edges(self) -> tuple[str, ...]:
        return ("bottom", "outer")

    def _blank(self, cad: Cad) -> list[Entity]:
        side, end = self.width / 2, -self.length
        return cad.polygon(
            [(-side, end), (side, end), (side, 0), (0, side, 0, 0), (-side, 0, 0, 0)]
        )

    def _edge_tests(self, cad: Cad) -> dict[str, FaceTest]:
        return {
            "bottom": lambda x, y, z: cad.near(y, -self.length),
            "outer": lambda x, y, z: cad.near(np.hypot(x, np.maximum(y, 0)), self.width / 2),
        }
