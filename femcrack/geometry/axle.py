"""A stepped railway axle: journal, collar, wheel seat and middle, joined by fillets."""

import math
from dataclasses import KW_ONLY
from itertools import accumulate
from typing import ClassVar, Literal

import numpy as np

from femcrack.errors import InputError
from femcrack.geometry.bar import round_length_rate
from femcrack.geometry.body import BeamSection, Body, Grips, Mirror, Y
from femcrack.geometry.cad import Cad, FaceTest, Shape
from femcrack.geometry.cracks import Crack
from femcrack.geometry.site import Site
from femcrack.spec import Length, Size, spec
from femcrack.units import MM


@spec
class Axle(Body):
    """The axis is y, from the middle. The crack is on the +x side, which bending stretches.

    Tension and bending act on the ends, so their stress is the journal's. A force bears down
    (along -x) on each journal, and needs supports on the wheel seats.
    """

    crack_kinds: ClassVar = ("surface",)
    _: KW_ONLY
    journal_diameter: Size
    journal_length: Size
    collar_diameter: Size
    collar_length: Size
    seat_diameter: Size
    seat_length: Size
    middle_diameter: Size
    length: Size
    fillet_radius: Size
    crack_position: Length | None = None
    """From the top end, along the axis. Left out, it is where the journal's fillet starts."""
    kind: Literal["axle"] = "axle"

    def __post_init__(self) -> None:
        if not self.journal_diameter < self.collar_diameter < self.seat_diameter:
            raise InputError("the diameters must rise from journal to collar to seat")
        if self.middle_diameter >= self.seat_diameter:
            raise InputError("middle_diameter must be less than seat_diameter")
        stations = [corner[1] for corner in self._half_outline()]
        if stations != sorted(stations, reverse=True) or stations[-1] <= 0:
            raise InputError(
                "the steps and their fillets do not fit. Increase length, or reduce fillet_radius"
            )
        if not 0 < self._crack_position() < self.length:
            raise InputError(f"crack_position must lie between 0 and {self.length / MM:g} mm")

    @property
    def extent(self) -> float:
        return self.length

    def face_names(self, crack: Crack) -> tuple[str, ...]:
        ends = (f"{end}_{part}" for end in ("top", "bottom") for part in ("journal", "seat"))
        return ("top", "bottom", *ends, "middle", "outer")

    def grips(self, crack: Crack) -> Grips:
        return Grips(
            ends=("top", "bottom"),
            bending=BeamSection(0, 0.0, self.journal_diameter / 2),
            pins={"top_journal": (-1, 0, 0), "bottom_journal": (-1, 0, 0)},
            bearing=False,
        )

    def mirrors(self) -> tuple[Mirror, ...]:
        swaps = tuple((f"top{part}", f"bottom{part}") for part in ("", "_journal", "_seat"))
        return (Mirror(1, swaps=swaps), Mirror(2))

    def site(self, crack: Crack) -> Site:
        y = self.length / 2 - self._crack_position()
        radius = self._radius_at(y)
        return Site((radius, y, 0), (-1, 0, 0), Y, ("outer",), 1 / radius)

    @property
    def cracked_diameter(self) -> float:
        return 2 * self._radius_at(self.length / 2 - self._crack_position())

    def size_limits(self, crack: Crack) -> tuple[float, ...]:
        return (self.cracked_diameter, math.inf)

    def length_rate(self, depth: float, half_length: float) -> tuple[float, float]:
        return round_length_rate(depth, half_length, self.cracked_diameter)

    def build(self, cad: Cad, crack: Crack) -> Shape:
        end = self.length / 2
        upper = self._half_outline()
        # Mirrored and walked backwards, an arc belongs to its other end.
        arcs = [corner[2:] for corner in upper[1:]] + [()]
        lower = [
            (corner[0], -corner[1], *((arc[0], -arc[1]) if arc else ()))
            for corner, arc in zip(upper, arcs, strict=True)
        ]
        outline = [(0, end), *upper, *reversed(lower), (0, -end)]

        def band(diameter: float, side: int) -> FaceTest:
            return lambda x, y, z: cad.near(np.hypot(x, z), diameter / 2) & (side * y >= 0)

        inboard = end - self.journal_length - self.collar_length
        faces: dict[str, FaceTest] = {
            "top": lambda x, y, z: cad.near(y, end),
            "bottom": lambda x, y, z: cad.near(y, -end),
            "middle": lambda x, y, z: band(self.middle_diameter, 0)(x, y, z) & (abs(y) < inboard),
            "outer": lambda x, y, z: np.asarray(not cad.near(abs(y), end).all()),
        }
        for name, side in (("top", 1), ("bottom", -1)):
            faces[f"{name}_journal"] = band(self.journal_diameter, side)
            faces[f"{name}_seat"] = band(self.seat_diameter, side)
        return cad.shape(cad.revolve(cad.polygon(outline)), faces)

    def _half_outline(self) -> list[tuple[float, ...]]:
        """(radius, y) from the top end inward, with the centre of the arc that leads to each."""
        lengths = accumulate((self.journal_length, self.collar_length, self.seat_length))
        diameters = (
            self.journal_diameter,
            self.collar_diameter,
            self.seat_diameter,
            self.middle_diameter,
        )
        outline: list[tuple[float, ...]] = [(diameters[0] / 2, self.length / 2)]
        for along, before, after in zip(lengths, diameters, diameters[1:], strict=False):
            y, small, large = (
                self.length / 2 - along,
                min(before, after) / 2,
                max(before, after) / 2,
            )
            rise = min(large - small, self.fillet_radius)
            run = math.sqrt(rise * (2 * self.fillet_radius - rise)) * (1 if after > before else -1)
            centre = (small + self.fillet_radius, y + run)
            shoulder = [(large, y)] if small + rise < large * (1 - 1e-9) else []
            if after > before:
                outline += [(small, y + run), (small + rise, y, *centre), *shoulder]
            else:
                outline += [*shoulder, (small + rise, y), (small, y + run, *centre)]
        return outline

    def _crack_position(self) -> float:
        if self.crack_position is not None:
            return self.crack_position
        return self.length / 2 - self._half_outline()[1][1]

    def _radius_at(self, y: float) -> float:
        outline = self._half_outline()
        for corner in outline[1:]:
            if corner[1] <= abs(y):
                if len(corner) == 2:
                    return corner[0]
                return corner[2] - math.sqrt(self.fillet_radius**2 - (abs(y) - corner[3]) ** 2)
        return outline[-1][0]
