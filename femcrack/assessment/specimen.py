"""Whether a compact specimen is large enough, and in proportion, to measure K_Ic."""

from bisect import bisect_left
from dataclasses import KW_ONLY
from typing import ClassVar

import numpy as np

from femcrack.assessment.context import Assessment, Context
from femcrack.assessment.finding import Outcome, Workings, out_of_range
from femcrack.geometry.compact_tension import CompactTension
from femcrack.spec import Intensity, Size, spec
from femcrack.units import MM

# GOST 25.506-85: the thickness in mm for yield strength over modulus, up to each bound.
_YIELD_STRAINS = (0.005, 0.0057, 0.0062, 0.0065, 0.0068, 0.0071, 0.0075, 0.008, 0.0085, 0.01)
_THICKNESSES = (100, 75, 63, 50, 44, 38, 32, 25, 20, 12, 6)


@spec
class SpecimenValidity(Assessment):
    """The size rules of a plane-strain toughness test. The test record itself is not checked."""

    name: ClassVar = "specimen"
    title: ClassVar = "Validity of a toughness specimen"
    source: ClassVar = "ASTM E399 and GOST 25.506-85, as in Renev and Prokopov, Eq. 1-6 and Table 1"
    clears_the_part: ClassVar = False

    _: KW_ONLY
    provisional_toughness: Intensity | None = None
    """K_Q. Left out, it is the maximum K under `load`, whose peak is then the force P_Q."""
    load: str | None = None
    """The service load, or the only one, if left out."""
    precrack: Size | None = None
    """The fatigue crack's length past the notch; from body.notch_depth, if left out."""
    notch_radius: Size | None = None
    """At the notch's root."""

    def named_loads(self) -> tuple[str, ...]:
        return (self.load,) if self.load else ()

    def judge(self, context: Context, workings: Workings) -> tuple[Outcome, str]:
        body, a = context.model.body, context.model.size[0]
        if not isinstance(body, CompactTension) or context.model.crack.kind != "through":
            raise out_of_range(
                'These rules are for a compact specimen: body.kind = "ct", with crack.kind = '
                '"through".'
            )
        strength, modulus = (
            context.constant("yield_strength"),
            context.model.material.youngs_modulus,
        )
        if modulus is not None:
            suggested = _suggested_thickness(strength / modulus)
            workings.show("suggested_thickness", "GOST's suggested thickness", suggested, "mm")
        k = self.provisional_toughness or float(
            context.front(context.history_for(self.load, workings)).k_max.max()
        )
        if k <= 0:
            raise out_of_range("The load closes the crack. Give provisional_toughness.")
        least = 2.5 * (k / strength) ** 2
        workings.show("K_Q", "K_Q", k, "MPa√m")
        workings.show("least_size", "2.5 (K_Q/yield)²", least, "mm")

        width, thickness = body.width, body.thickness
        precrack = self.precrack or (a - body.notch_depth if body.notch_depth else None)
        sharpness = thickness / self.notch_radius if self.notch_radius else None
        # Each rule: its value if known, its bounds, and their unit.
        rules: dict[str, tuple[float | None, float, float, str]] = {
            "thickness": (thickness / MM, max(least / MM, 20), np.inf, " mm"),
            "crack depth": (a / MM, least / MM, np.inf, " mm"),
            "ligament": ((width - a) / MM, least / MM, np.inf, " mm"),
            "W/B": (width / thickness, 2, 4, ""),
            "a/W": (a / width, 0.45, 0.55, ""),
            "precrack": (precrack and precrack / MM, 1.5, np.inf, " mm"),
            "thickness/notch_radius": (sharpness, 10, np.inf, ""),
        }
        broken = [
            f"{label} is {value:.4g}{unit}, "
            + (f"below {low:.4g}" if value < low else f"above {high:.4g}")
            for label, (value, low, high, unit) in rules.items()
            if value is not None and not low * (1 - 1e-9) <= value <= high * (1 + 1e-9)
        ]
        unknown = [label.split("/")[-1] for label, rule in rules.items() if rule[0] is None]
        if broken:
            return "fail", f"K_Q is not a valid K_Ic: {'; '.join(broken)}."
        if unknown:
            return "inconclusive", f"No rule is broken so far. Add {' and '.join(unknown)}."
        return "pass", "The specimen meets the size rules for K_Q to be K_Ic."


def _suggested_thickness(yield_strain: float) -> float:
    strain = round(yield_strain, 12)
    row = -1 if strain >= _YIELD_STRAINS[-1] else bisect_left(_YIELD_STRAINS, strain)
    return _THICKNESSES[row] * MM
