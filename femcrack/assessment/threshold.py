"""Design against any growth: the threshold, the allowable stress range and a Kitagawa diagram."""

import math
from dataclasses import KW_ONLY
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

from femcrack.arrays import Floats
from femcrack.assessment.context import SHEAR_NOISE, Assessment, Context
from femcrack.assessment.finding import Outcome, Workings, missing, out_of_range
from femcrack.chart import Chart, Series
from femcrack.model.loads import Bending, Tension
from femcrack.service.history import ServiceHistory, between, held
from femcrack.service.reading import variations
from femcrack.spec import Intensity, Number, Positive, Strength, spec
from femcrack.units import MM, MPA, MPA_SQRT_M

_TESTED_STRENGTH_RATIOS = (1.25, 1.66)
_HIGHEST_RATIO = 0.6
_ROUNDING = 1e-9


@spec
class Threshold(Assessment):
    """The crack stays still while ΔK ≤ ΔK_th0 (1 - R)^γ √(a/(a + a0)), for R up to 0.6.

    With K = Y σ √a, a0 = (ΔK_th/(Y Δσ_R))² and the allowable range is ΔK_th/(Y √(a + a0)).
    Below R = 0, only the tensile part of the cycle counts.
    """

    name: ClassVar = "threshold"
    title: ClassVar = "Fatigue threshold"
    source: ClassVar = "Leonavičius et al. (2006), Eq. 3-9"
    _: KW_ONLY
    load: str | None = None
    """A load outside the service, with whose steady loads it acts. Left out, the service."""
    ratio: Annotated[Number, Field(lt=1)] | None = None
    """The load's minimum over its peak, if not the service's. Cycles that vary still count."""
    threshold_r0: Intensity | None = None
    """ΔK_th0, of a long crack at R = 0. Left out, it is estimated as for a cast iron."""
    ratio_exponent: Annotated[Number, Field(ge=0, le=1)] | None = None
    """γ, usually from 0.5 to 1. Needed when R is above zero."""
    endurance_range: Strength | None = None
    """Δσ_R: the tensile stress range that an uncracked part endures at this R. It gives a0."""
    geometry_factor: Positive | None = None
    """Y, which includes √π. Left out, it comes from K under a tension or bending load."""

    def named_loads(self) -> tuple[str, ...]:
        return (self.load,) if self.load else ()

    def judge(self, context: Context, workings: Workings) -> tuple[Outcome, str]:
        at_zero = self.threshold_r0 or _from_strengths(context, workings)
        workings.show("threshold_r0", "Threshold at R = 0", at_zero, "MPa√m")
        history = context.history_for(self.load, workings)
        if self.load in history.steady and self.ratio is not None:
            others = (name for name in history.steady if name != self.load)
            history = context.judging(held((str(self.load), *others)), workings)
        greatest, least = self._cycles(context, history)
        ranges = np.maximum(greatest, 0) - np.maximum(least, 0)
        if not (ranges > 0).any():
            return "pass", "The crack is closed, or K is steady, all through the cycle."
        ratios = np.divide(least, greatest, out=np.zeros_like(ranges), where=ranges > 0)
        thresholds = at_zero * (1 - np.maximum(ratios, 0)) ** (self.ratio_exponent or 0)
        shares, in_range = ranges / thresholds, ratios <= _HIGHEST_RATIO + _ROUNDING
        # A cycle that the rule covers decides, if it fails or is as bad as any.
        covered = shares * in_range
        decides = covered.max() > min(1, shares.max() * (1 - _ROUNDING))
        worst = np.unravel_index((covered if decides else shares).argmax(), shares.shape)
        applied, threshold = float(ranges[worst]), float(thresholds[worst])
        workings.show("ratio", "R of the worst cycle and point", ratios[worst])
        workings.show("K_range", "ΔK there", applied, "MPa√m")
        if not in_range[worst]:
            raise out_of_range(
                f"R is {ratios[worst]:.2f} at the crack, but (1 - R)^γ holds up to "
                f"{_HIGHEST_RATIO} only. Use a growth law with a threshold measured at this R."
            )
        # With γ = 1, the safest, a cycle grows only if its maximum passes the threshold at R = 0.
        doubtful = ratios > _ROUNDING
        if shares.shape[1] > 1:
            doubtful &= (greatest > at_zero * shares.max()) & (shares.max() <= 1)
        if doubtful.any() and self.ratio_exponent is None:
            raise missing("R is above zero at the crack. Add ratio_exponent; 1 is the safest.")
        workings.show("threshold", "Long-crack threshold at this R", threshold, "MPa√m")
        factor = self.geometry_factor or _geometry_factor(context, history, int(worst[0]))
        limit = self._allow(context.model.shortest_depth, factor, applied, threshold, workings)
        workings.show("utilisation", "ΔK over its threshold", applied / limit)
        share = f"ΔK is {applied / limit:.0%} of the threshold"
        if applied > limit:
            return "fail", f"The crack grows: {share}."
        shear = self._shear_ranges(context, history)
        if (mixed := _mixed_share(context, ranges, thresholds * limit / threshold, shear)) > 1:
            return "inconclusive", (
                f"{share}. But with K_II and K_III the equivalent range is {mixed:.0%}, and the "
                "crack may turn and grow."
            )
        return "pass", f"The crack does not grow: {share}."

    def _shear_ranges(self, context: Context, history: ServiceHistory) -> Floats:
        """Of K_II and K_III, as (2, points)."""
        ranges = np.ptp(context.shear(history), axis=0)
        if (name := history.cyclic[0]) in context.k_least:  # only its peak is known
            ranges = np.maximum(ranges, abs(context.k_shear.get(name, ranges)))
        if self.ratio is not None:
            peak = np.abs(history.extreme_factors()[:, 0]).max()
            stated = between(name, peak, self.ratio * peak, history.steady)
            ranges = np.maximum(ranges, np.ptp(context.shear(stated), axis=0))
        known = context.is_known(history)
        return np.broadcast_to(ranges, (2, len(known)))[:, known]

    def _cycles(self, context: Context, history: ServiceHistory) -> tuple[Floats, Floats]:
        """K_max and K_min, as (points, cycles)."""
        front = context.front(history)
        by_factor = history.extreme_factors()[:, : len(history.cyclic)]
        if self.ratio is None:
            is_constant = front.own is None and not np.ptp(by_factor, axis=0).any()
            is_given = history is context.service and (context.history or context.ratio == 1)
            if is_constant and not is_given:
                raise missing("The load has no cycle in service. Add ratio.")
            return front.cycles[:2]
        if len(history.cyclic) > 1:
            raise out_of_range("ratio is for one load, and the service has several. Leave it out.")
        if variations(context.model).get(history.cyclic[0]) == "rotating" and self.ratio != -1:
            raise out_of_range("A rotating load reverses in each turn. Leave out ratio.")
        # A ratio stands in for a constant amplitude, but it cannot take real cycles away.
        peaks, found = [1.0], []
        if context.has_spectrum and history is context.history:
            largest = np.abs(by_factor[:, 0]) >= np.abs(by_factor).max() * (1 - _ROUNDING)
            peaks, found = by_factor[largest, 0].tolist(), [front.cycles]
        elif front.own is not None:
            found = [front.cycles]
        for peak in peaks:
            stated = between(history.cyclic[0], peak, self.ratio * peak, history.steady)
            found.append(context.front(stated).cycles)
        return np.hstack([each.maximum for each in found]), np.hstack([e.minimum for e in found])

    def _allow(
        self, a: float, factor: float | None, applied: float, threshold: float, workings: Workings
    ) -> float:
        """Show the stresses, where Y is known, and return the threshold for this crack."""
        if self.endurance_range is None:
            workings.warn(
                "long_crack_threshold",
                "Without endurance_range this is a long crack's threshold. A crack shorter than "
                "about a millimetre can grow below it.",
            )
        if factor is None:
            if self.endurance_range is not None:
                raise missing("This load has no nominal stress. Add geometry_factor.")
            return threshold
        intrinsic = (threshold / (factor * (self.endurance_range or math.inf))) ** 2
        stress = applied / (factor * math.sqrt(a))
        workings.show("geometry_factor", "Y in K = Y σ √a", factor)
        if intrinsic:
            workings.show("intrinsic_length", "Intrinsic length a0", intrinsic, "mm")
        workings.show("stress_range", "Tensile stress range", stress, "MPa")
        allowable = threshold / (factor * math.sqrt(a + intrinsic))
        workings.show("allowable_stress_range", "Allowable stress range", allowable, "MPa")
        workings.charts.append(_kitagawa(a, stress, intrinsic, threshold / factor))
        return threshold * math.sqrt(a / (a + intrinsic))


def _mixed_share(context: Context, ranges: Floats, limits: Floats, shear: Floats) -> float:
    """Each point's cycles take the mix of modes of its widest. Arrays are (points, cycles)."""
    widest = ranges.max(axis=1, keepdims=True)
    shear = np.where(shear > SHEAR_NOISE * widest.max(), shear, 0)[..., None]
    parts = np.divide(ranges, widest, out=np.ones_like(ranges), where=widest > 0)
    return float((parts * context.with_shear(widest, shear) / limits).max())


def _from_strengths(context: Context, workings: Workings) -> float:
    """ΔK_th0 = 5.087 Rm/Rp0.2 + 1.306, in MPa√m."""
    ratio = context.constant("ultimate_strength") / context.constant("yield_strength")
    low, high = _TESTED_STRENGTH_RATIOS
    workings.show("strength_ratio", "Ultimate over yield strength", ratio)
    if not low - _ROUNDING <= ratio <= high + _ROUNDING:
        raise out_of_range(
            f"Ultimate over yield strength is {ratio:.3g}, but the threshold's regression covers "
            f"{low} to {high}. Add a measured threshold_r0."
        )
    workings.warn(
        "threshold_estimated",
        "The threshold is estimated from the strengths, by a weak regression (r = 0.62) on four "
        "cast irons that is up to 18 % too high for them. For any other metal, add threshold_r0.",
    )
    return (5.087 * ratio + 1.306) * MPA_SQRT_M


def _geometry_factor(context: Context, history: ServiceHistory, point: int) -> float | None:
    """K over the nominal stress, if the loads that cycle all have the same."""
    loads = {name: context.model.loads[name] for name in history.cyclic}
    stresses = {n: each.stress for n, each in loads.items() if isinstance(each, Tension | Bending)}
    if len(stresses) < len(loads) or len({load.kind for load in loads.values()}) > 1:
        return None
    k = context.front(history).k
    factors = [float(k[name][point]) / stress for name, stress in stresses.items() if stress]
    if not factors or np.ptp(factors) > 1e-6 * abs(factors[0]):
        return None
    return abs(factors[0]) / math.sqrt(context.model.shortest_depth)


def _kitagawa(a: float, stress: float, intrinsic: float, strength: float) -> Chart:
    """`strength` is ΔK_th/Y."""
    depths = np.geomspace(min(a, intrinsic or a) / 30, max(a, intrinsic) * 10, 60)
    x = tuple((depths / MM).tolist())

    def ranges(lengths: Floats) -> tuple[float, ...]:
        return tuple((strength / np.sqrt(lengths) / MPA).tolist())

    series = [Series("Allowable", x, ranges(depths + intrinsic))]
    if intrinsic:
        series.append(Series("Long-crack threshold", x, ranges(depths), "dashed"))
        series.append(Series("Endurance limit", x, ranges(0 * depths + intrinsic), "dashed"))
    series.append(Series("This crack", (a / MM,), (stress / MPA,), "points"))
    title = "Kitagawa diagram, with Y held at this crack's value"
    return Chart(title, "Crack size (mm)", "Stress range (MPa)", tuple(series), logarithmic=True)
