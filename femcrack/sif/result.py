"""What one cracked solve delivers. All values are SI, and all of it is plain data."""

from dataclasses import dataclass

import numpy as np

from femcrack.arrays import Floats, Ints, Mask
from femcrack.errors import Notice
from femcrack.model.statics import Statics
from femcrack.stress.result import Fields


@dataclass(frozen=True)
class Front:
    """The points at which K is given: each tip in 2D, or stations along the whole 3D front."""

    position: Floats
    """(points, 3)."""
    angle: Floats | None
    """The parametric angle on an elliptical front; π/2 ends the depth axis."""
    surface_zone: Mask
    """Where the front nears a free surface, and the root singularity does not hold. On a
    free front that has grown, also where a thin ligament is about to break."""
    ligament: Floats
    """The distance from each point to the nearest face that the crack does not open on."""
    drives: tuple[int, ...] = ()
    """Growth tracks some points, the same at every size. The first drive these sizes."""
    tracked_angle: Floats | None = None
    """Of each tracked point, on a 3D front."""
    crack: Ints | None = None
    """Which of the case's cracks each point is on, from 0. None where all are on the first."""
    front: Ints | None = None
    """Which front each point is on, where they are free."""


@dataclass(frozen=True)
class KHistory:
    """K_I through the cycle of a load that varies in time."""

    time: Floats
    k1: Floats
    """(instants, points)."""
    growth_k_least: Floats
    """The counterpart of `SolvedK.growth_k`: the minimum over the cycle."""
    time_unit: str = "s"
    """For a rotating load it is "deg", of the turn; for an imported one, "instant", from 1."""
    shear: Floats | None = None
    """K_II and K_III: (2, instants, points)."""


@dataclass(frozen=True, eq=False)
class HandbookK:
    """A formula's value at the initial crack."""

    name: str
    source: str
    range: str
    accuracy: str
    k1: Floats
    """At each point of the front; NaN where the formula gives no value."""
    breaches: tuple[str, ...]
    """Each bound of the range that the crack breaks. With any, `k1` is an extrapolation."""


@dataclass(frozen=True, eq=False)
class FrontK:
    """K under one load: at each 2D tip, or along the 3D front.

    For a load that varies in time, each point's values are those at its own maximum K_I.
    """

    k1: Floats
    k2: Floats
    k3: Floats
    """NaN, as is `k2`, where the source does not give it."""
    error_estimate: float | None = None
    """Relative to the largest K on the front, outside the surface zone. It needs a solve."""
    handbook: HandbookK | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class SolvedK(FrontK):
    """With all else that a finite-element solve gives."""

    error_estimate: float
    j: Floats
    k1_matching: Floats
    """By displacement matching: the crack's opening, extrapolated to the front."""
    k1_quarter_point: Floats
    k_by_domain: Floats
    """(domains, points): sqrt(E' J) on domains of rising size."""
    t_stress: Floats | None
    """In 2D only."""
    growth_k: Floats
    """For a, and for c if the crack has one: the maximum K_I among the points that drive it."""
    history: KHistory | None = None
    bulk_stress: float = 0.0
    """The maximum von Mises stress away from the crack and the supports."""
    negligible_k: float = 0.0
    """Below this a K counts as zero, lest refinement chase a relative error in nothing."""
    tracked: Floats | None = None
    """Signed K_I at (instants, the front's tracked points). A steady load has one instant."""
    bulk_samples: Floats | None = None
    """(places, 6): the stress where some sum of the loads is high. A heat load has none."""


def absolute_error(front: FrontK) -> float:
    floor = front.negligible_k if isinstance(front, SolvedK) else 0.0
    return (front.error_estimate or 0.0) * max(_largest(front), floor)


def is_negligible(front: FrontK) -> bool:
    return isinstance(front, SolvedK) and _largest(front) < front.negligible_k


def _largest(front: FrontK) -> float:
    cycle = front.history.k1 if isinstance(front, SolvedK) and front.history else front.k1
    return float(np.nanmax(np.abs(np.vstack([cycle, front.k2, front.k3]))))


@dataclass(frozen=True)
class CrackSolution:
    """K for every load, at one crack size."""

    size: tuple[float, ...]
    """(a,) or (a, c)."""
    origin: Floats
    """The crack's mouth or centre."""
    axes: Floats
    """Rows: the directions of c and of a, and the normal of the crack's plane."""
    front: Front
    loads: dict[str, SolvedK]
    unknowns: int
    order: int
    refinement: int
    notices: tuple[Notice, ...]
    fields: Fields | None
    statics: Statics | None = None
    """Kept where the fields are."""
    lines: tuple[Floats, ...] = ()
    """In 2D, each crack's vertices, as x + iy."""
