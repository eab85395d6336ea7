"""What every body tells the rest of the program. Lengths are in metres."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar, Literal

from femcrack.errors import InputError
from femcrack.geometry.cad import Cad, Shape
from femcrack.geometry.cracks import CornerCrack, Crack, EllipticalCrack, ThroughCrack, crack_size
from femcrack.geometry.site import Site, Vector
from femcrack.materials.solid_material import SolidMaterial
from femcrack.units import MM

PlaneModel = Literal["plane_strain", "plane_stress", "3d"]
Idealisation = Literal["plane_strain", "plane_stress", "axisymmetric", "3d"]
"""In 2D a body lies in the x-y plane. With axial symmetry, x is the radius and y the axis."""

X: Vector = (1.0, 0.0, 0.0)
Y: Vector = (0.0, 1.0, 0.0)
Z: Vector = (0.0, 0.0, 1.0)
ORIGIN: Vector = (0.0, 0.0, 0.0)


@dataclass(frozen=True)
class Mirror:
    """A plane of symmetry, normal to a coordinate axis, and the faces that it exchanges."""

    axis: int
    offset: float = 0.0
    swaps: tuple[tuple[str, str], ...] = ()

    def image(self, faces: tuple[str, ...]) -> set[str]:
        partner = dict(self.swaps) | {second: first for first, second in self.swaps}
        return {partner.get(face, face) for face in faces}


@dataclass(frozen=True)
class BeamSection:
    """The bending stress is zero at `neutral`, and reaches its outer-fibre value at `reach`."""

    axis: int
    neutral: float
    reach: float


@dataclass(frozen=True)
class Grips:
    """Where a load acts when it names no face."""

    ends: tuple[str, ...] = ()
    """For tension and bending."""
    bending: BeamSection | None = None
    pins: Mapping[str, Vector] = field(default_factory=dict)
    """For a force: the faces that each take all of it, and its direction on each."""
    bearing: bool = True
    """Whether pins press on their faces, rather than being bonded to them."""
    bore: tuple[str, ...] = ()
    """For a pressure."""
    end_thrust: float = 0.0
    """The tension on the ends for a unit pressure in the bore."""
    thickness: float = 1.0
    """Over which a force is spread in a plane model."""
    reacts: str | None = None
    """The one of `pins` that is no pin, but an end that takes a loose pin's force back."""


class Body(ABC):
    """A new body is one module with one subclass."""

    kind: str
    crack_kinds: ClassVar[tuple[str, ...]]

    @property
    @abstractmethod
    def extent(self) -> float:
        """The largest dimension, roughly."""

    @abstractmethod
    def face_names(self, crack: Crack) -> tuple[str, ...]: ...

    @abstractmethod
    def build(self, cad: Cad, crack: Crack) -> Shape:
        """Make the uncracked body, in the idealisation that `crack` calls for."""

    @property
    def other_materials(self) -> tuple[SolidMaterial, ...]:
        """Beside the crack's, which is number 0. They are numbered from 1."""
        return ()

    @property
    def has_bore(self) -> bool:
        """Whether its usual cracks start at a bore, on either side."""
        return False

    @property
    def is_cad_solid(self) -> bool:
        """Whether it may have any amount of small detail, as a user's own solid may."""
        return False

    def idealisation(self, crack: Crack) -> Idealisation:
        return "3d"

    def grips(self, crack: Crack) -> Grips:
        return Grips()

    def mirrors(self) -> tuple[Mirror, ...]:
        return ()

    def site(self, crack: Crack) -> Site:
        """The usual place of a crack that has no `at`."""
        raise InputError(
            f"crack.at is missing, and a {self.kind} has no usual place for a crack. "
            'Give at and normal, or at = "hot_spot"'
        )

    def sites(self, crack: Crack) -> tuple[Site, ...]:
        """The same, with any twin that the crack has across a bore."""
        return (self.site(crack),)

    def size_limits(self, crack: Crack) -> tuple[float, ...]:
        """The sizes (a,) or (a, c) at which a crack in its usual place reaches another face."""
        raise NotImplementedError

    def least_depth(self) -> float:
        """The depth that a crack must exceed."""
        return 0.0

    def length_rate(self, depth: float, half_length: float) -> tuple[float, float]:
        """dc for a unit normal advance of the deepest point, and of the surface point."""
        return (0.0, 1.0)

    def check(self, crack: Crack) -> None:
        """Refuse a crack that this body cannot hold."""
        placed = isinstance(crack, EllipticalCrack) and crack.at is not None
        if placed and self.idealisation(crack) != "3d":
            raise InputError('crack.at needs a 3D body. Set body.model = "3d"')
        is_sided = isinstance(crack, ThroughCrack | CornerCrack) and crack.side
        if is_sided and (placed or not self.has_bore):
            raise InputError("crack.side is for the bore of a holed plate or a lug. Remove it")
        if placed or crack.kind == "surfaces":
            return
        if crack.kind == "line" and self.idealisation(crack).startswith("plane"):
            return
        if crack.kind == "line":
            has_plane = hasattr(self, "model") and not self.is_cad_solid
            raise InputError(
                'crack.kind is "line", which needs a plane body. '
                + (
                    "Set body.model to plane_strain or plane_stress"
                    if has_plane
                    else "Use a plate, a sent, a ct, a cylinder's section or a flat part"
                )
            )
        if isinstance(crack, CornerCrack) and not self.has_bore:
            raise InputError("a corner crack needs crack.at, a point on an edge, and crack.normal")
        if crack.kind not in self.crack_kinds:
            if not self.crack_kinds:
                self.site(crack)
            raise InputError(
                f"crack.kind is {crack.kind!r}, which a {self.kind} does not take. "
                f"Choose from: {', '.join(self.crack_kinds)}"
            )
        keys = ("half_length",) if crack.kind == "centre" else ("depth", "half_length")
        for key, size, limit in zip(keys, crack_size(crack), self.size_limits(crack), strict=False):
            if size >= limit * (1 - 1e-12):
                raise InputError(
                    f"crack.{key} is {size / MM:g} mm, but the crack leaves the {self.kind} at "
                    f"{limit / MM:g} mm. Make it smaller than that"
                )
        if crack_size(crack)[0] <= self.least_depth():
            raise InputError(
                f"crack.depth must exceed {self.least_depth() / MM:g} mm, where the notch ends"
            )
