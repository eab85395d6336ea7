"""What the body and the material put in the way of a growing crack."""

from collections.abc import Callable
from dataclasses import dataclass, field

from femcrack.arrays import Floats
from femcrack.growth.law import CrackKind
from femcrack.kmodel.base import KModel
from femcrack.materials.material import Material


@dataclass(frozen=True)
class Exit:
    """A size at which the crack leaves the body."""

    size: float
    stop: str = "breakthrough"
    axis: int = 0
    """0 for the depth, 1 for the half-length."""


@dataclass(frozen=True)
class Limits:
    """Plain data in SI, from whoever knows the body."""

    material: Material = field(default_factory=Material)
    thickness: float | None = None
    """For toughness against thickness."""
    exits: tuple[Exit, ...] = ()
    net_section: Callable[[str, Floats], Floats] | None = None
    """(load, sizes of shape (n, dimensions)) to the signed net-section stress under that load at
    its stated value, (n,) or (n, fibres); zero for a self-balanced load. Growth ends at yield."""
    crack: CrackKind | None = None
    """By default "through" in one dimension and "surface" in two."""
    through: "ThroughWallStage | None" = None
    """What the crack becomes at an exit named "breakthrough"."""
    unknown_on_section: tuple[str, ...] = ()
    """Loads whose net-section stress is not known, and for which `net_section` gives zero."""


@dataclass(frozen=True)
class ThroughWallStage:
    """A crack of one dimension, which starts from the half-length at breakthrough."""

    k_model: KModel
    limits: Limits
    keeps_size: bool = False
    """Whether it goes on from the one size that the crack had, along the same path."""
