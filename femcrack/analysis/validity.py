"""Says when a K is not to be trusted: in the service, and under each load outside it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from femcrack.arrays import Floats
from femcrack.assessment.context import SHEAR_NOISE
from femcrack.errors import Notice
from femcrack.fem.stress import von_mises
from femcrack.results.text import size_text
from femcrack.service.history import ServiceHistory, TransientHistory
from femcrack.service.loops import OwnCycle
from femcrack.sif.result import CrackSolution, FrontK, SolvedK
from femcrack.units import MM, MPA, MPA_SQRT_M

TURNING = 0.1
"""K_II / K_I. The maximum hoop stress criterion then turns the crack by 11°."""
_NOISE = 1e-3
_REVERSAL = (
    " Where hot metal yields in compression it is left in tension, so the part of the cycle in "
    'which the crack seems closed may drive it too: growth.negative_ratio = "full_range" counts it.'
)


@dataclass(frozen=True, eq=False)
class KnownFront:
    """K by load at one size of the crack, from any source."""

    size: tuple[float, ...]
    loads: Mapping[str, FrontK]
    ligament: Floats | float
    """From each point to the nearest face that the crack does not open on."""
    surface_zone: Floats | bool = False
    minimum: Mapping[str, Floats] = field(default_factory=dict)
    """K_I of each load that varies in time."""

    @classmethod
    def solved(cls, solution: CrackSolution) -> "KnownFront":
        front, loads = solution.front, solution.loads
        minimum = {name: k.history.k1.min(axis=0) for name, k in loads.items() if k.history}
        return cls(solution.size, loads, front.ligament, front.surface_zone, minimum)

    def envelope(self, history: ServiceHistory) -> tuple[Floats, Floats, Floats]:
        """At each point: K_max, K_min, and the largest magnitudes of K_II and K_III."""
        k1, k2, k3 = (
            {name: np.nan_to_num(getattr(self.loads[name], mode)) for name in history.loads}
            for mode in ("k1", "k2", "k3")
        )
        own = self.minimum.get(history.cyclic[0])
        shear = np.array([np.abs(history.extremes(k)).max(axis=0) for k in (k2, k3)])
        return *history.extremes(k1, None if own is None else OwnCycle(own)), shear


def validity_notices(
    fronts: Sequence[KnownFront],
    histories: Sequence[ServiceHistory],
    strength: float | None,
    in_all_modes: ServiceHistory | None = None,
) -> Iterator[Notice]:
    """Each warning once for each history, where the growing crack first earns it.

    `in_all_modes` is the service, if its life counts K_II and K_III too.
    """
    for history in histories:
        told = {"mixed_mode"} if history is in_all_modes else set()
        for front in fronts:
            if not front.loads.keys() >= set(history.loads):
                continue
            where = f"At {size_text(front.size)}: " if front is not fronts[0] else ""
            for notice in _notices(front, history, strength):
                if notice.code not in told:
                    told.add(notice.code)
                    yield Notice(notice.code, where + notice.message)


def shear_notices(fronts: Sequence[KnownFront], history: ServiceHistory) -> Iterator[Notice]:
    """For a service whose cycles slide the crack's faces more than they open them."""
    for front in (each for each in fronts if each.loads.keys() >= set(history.loads)):
        (k_max, k_min, _), sound = front.envelope(history), ~np.asarray(front.surface_zone)
        opening = ((np.maximum(k_max, 0) - np.maximum(k_min, 0)) * sound).max()
        sliding = 0.0
        for mode in ("k2", "k3"):
            k = {name: np.nan_to_num(getattr(front.loads[name], mode)) for name in history.loads}
            sliding = max(sliding, (np.ptp(history.extremes(k), axis=0) * sound).max())
        if sliding > max(opening, SHEAR_NOISE * np.abs([k_max, k_min]).max()):
            where = f"At {size_text(front.size)}: " if front is not fronts[0] else ""
            yield Notice(
                "shear_driven",
                f"{where}The range of K_II or K_III in service, {sliding / MPA_SQRT_M:.4g} MPa√m, "
                f"exceeds that of the open crack's K_I, {opening / MPA_SQRT_M:.4g}. Growth counts "
                "K_I alone, so the life and any size found may be far too hopeful, even where the "
                "life is unlimited. Turn the crack square to the largest principal stress, which "
                'under torque is at 45° to the axis; at = "hot_spot" does so',
            )
            return


def _notices(
    front: KnownFront, history: ServiceHistory, strength: float | None
) -> Iterator[Notice]:
    under = f"Under {' + '.join(history.loads)!r}"
    (k_max, k_min, shear), sound = front.envelope(history), ~np.asarray(front.surface_zone)
    factors = history.extreme_factors()
    weights = dict(zip(history.loads, np.abs(factors).max(axis=0), strict=True))
    solved = {n: k for n in history.loads if isinstance(k := front.loads[n], SolvedK)}
    largest = max(np.abs([k_max, k_min]).max(), shear.max())
    floor = max([largest, *(weights[name] * k.negligible_k for name, k in solved.items())])
    noise = floor * max([_NOISE, *(k.error_estimate for k in solved.values())])
    # A reversed load is meant to shut the crack for a time. A heat cycle does so unasked.
    is_transient = isinstance(history, TransientHistory)
    lowest = (k_min if is_transient else k_max).min()
    if lowest < -noise:
        yield Notice(
            "crack_closed",
            f"{under} K_I {'falls to' if is_transient else 'is at most'} "
            f"{lowest / MPA_SQRT_M:.4g} MPa√m at a point of the front: there the crack is closed. "
            "Its faces overlap in this model, so that K holds only as part of a sum of loads that "
            "keeps the crack open.",
        )
    opening, sliding = (np.abs([k_max, k_min]) * sound).max(), (shear * sound).max()
    if sliding > max(TURNING * opening, 10 * _NOISE * floor):
        share = "larger than K_I" if sliding > opening else f"{sliding / opening:.0%} of K_I"
        yield Notice(
            "mixed_mode",
            f"{under}, K_II or K_III is {share}. A real crack would turn, and could grow faster "
            "than one that K_I alone drives in its own plane",
        )
    if strength is None:
        return
    # ASTM E647 asks for a ligament of (4/π)(K/yield)²: eight of Irwin's plane-stress radii.
    driving = np.sqrt(np.maximum(k_max, 0) ** 2 + (shear**2).sum(axis=0))
    needed = 4 / np.pi * (driving / strength) ** 2
    available = np.broadcast_to(np.clip(front.ligament, 1e-12, front.size[0]), needed.shape)
    worst = np.argmax(needed / available * sound)
    if needed[worst] > available[worst]:
        yield Notice(
            "plastic_zone",
            f"{under} the plastic zone is too large for linear elastic fracture mechanics: "
            f"K = {driving[worst] / MPA_SQRT_M:.4g} MPa√m needs a crack and a ligament of "
            f"{needed[worst] / MM:.3g} mm, (4/π)(K/yield)², and the smaller is "
            f"{available[worst] / MM:.3g} mm.",
        )
    if solved and (stress := _bulk_stress(list(solved.values()), factors)) > strength:
        yield Notice(
            "above_yield",
            f"{under} the elastic stress away from the crack reaches {stress / MPA:.4g} MPa, above "
            f"the yield strength of {strength / MPA:.4g} MPa. The real stress and K will differ."
            + _REVERSAL
            * bool(is_transient and lowest < -noise),
        )


def _bulk_stress(loads: list[SolvedK], factors: Floats) -> float:
    """Von Mises's, at the worst instant. A heat load's may peak anywhere, and is added whole."""
    total, of_heat = np.zeros((len(factors), 1, 6)), np.zeros(len(factors))
    for load, factor in zip(loads, factors.T, strict=True):
        if load.bulk_samples is None:
            of_heat += np.abs(factor) * load.bulk_stress
        else:
            total = total + factor[:, None, None] * load.bulk_samples
    return float((von_mises(total).max(axis=1) + of_heat).max())
