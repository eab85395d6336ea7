"""The result of growing a crack, in SI."""

from dataclasses import dataclass, field

from femcrack.arrays import Floats
from femcrack.errors import Notice


@dataclass(frozen=True, eq=False)
class History:
    """One entry for each step. K and the rate are those of the fastest point that drives a.

    After breakthrough they are the through crack's, whose size is `half_length`.
    """

    cycles: Floats
    depth: Floats
    half_length: Floats | None
    delta_k: Floats
    """The largest range that the law sees in one repeat."""
    k_max: Floats
    rate: Floats
    """da/dN, as a mean over one repeat and without retardation."""
    front_k_max: Floats | None = None
    """The maximum on the whole front, by which fracture is judged."""


@dataclass(frozen=True, eq=False)
class Life:
    cycles: float | None
    """None when the crack does not grow, or arrests."""
    stop: str
    """fracture, final_depth, no_growth, net_section_yield, out_of_range, or an exit's name."""
    final_depth: float
    final_half_length: float | None
    history: History
    notices: tuple[Notice, ...] = ()
    repeats: float | None = None
    """Passes through the spectrum; the cycles themselves at constant amplitude."""
    service_life: float | None = None
    """The life in `life_unit`, the user's own measure."""
    life_unit: str | None = None
    toughness: float | None = None
    """The K at which growth would end."""
    breakthrough_cycles: float | None = None
    """When the crack went on as a through crack."""
    shares: dict[str, float] = field(default_factory=dict)
    """Each term's share of the growth in depth, for a law that is a sum."""
    method: str = "integrate"
    error_estimate: float | None = None
    """Relative, and of the numerics alone. A crack that is followed step by step has one."""
