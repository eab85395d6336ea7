"""Static fracture: K against its critical value, with the plastic zone and Murakami's K."""

import math
from dataclasses import KW_ONLY
from typing import Annotated, ClassVar, Literal

from femcrack import units
from femcrack.assessment.context import Assessment, Context
from femcrack.assessment.finding import Outcome, Workings, missing
from femcrack.geometry.cracks import Crack, EmbeddedCrack, SurfaceCrack
from femcrack.model.loads import Tension
from femcrack.service.history import ServiceHistory, held
from femcrack.spec import Names, Strength, quantity, spec

_LARGEST_ZONE = 0.2
"""Of the crack's size, for linear elastic fracture mechanics."""
_MOST_SLENDER = 5
"""c/a, past which K no longer rises with the area."""


@spec
class Toughness(Assessment):
    """The maximum K_I of the front and the service against its critical value, in mode I alone.

    The plastic zone is (K/σ_y)²/2π. Murakami's K is 0.65 σ √(π √area), or 0.5 if embedded.
    """

    name: ClassVar = "toughness"
    title: ClassVar = "Fracture at the initial crack"
    source: ClassVar = (
        "Irwin's plastic zone and Murakami's K, as in Renev and Prokopov, Eq. 7-10, 23"
    )
    _: KW_ONLY
    loads: Names = ()
    """Acting together, as the service moves them or else as stated. Left out, the service's."""
    critical: Literal["material", "estimate"] = "material"
    """material.toughness; or Murakami's K at the yield stress, which is no material property."""
    area: Annotated[float, quantity(units.AREA, positive=True)] | None = None
    """The crack's, for Murakami's K; that of a surface or embedded ellipse, if left out."""
    stress: Strength | None = None
    """The remote stress, for Murakami's K; the peak sum of the loads if all are tensions."""

    def named_loads(self) -> tuple[str, ...]:
        return self.loads

    def judge(self, context: Context, workings: Workings) -> tuple[Outcome, str]:
        if self.loads:
            together = context.service.only(self.loads) if context.service else None
            history = context.judging(together or held(tuple(dict.fromkeys(self.loads))), workings)
        else:
            history = context.history_for(None, workings)
        estimate = self._root_area(context, history, workings)
        k = float(context.front(history).k_max.max())
        workings.show("K_I", "Maximum K_I", k, "MPa√m")
        doubt = _plastic_zone(context, max(k, 0), workings)
        if self.critical == "material":
            critical, against = context.constant("toughness"), "the toughness"
            in_life = float(context.criteria(history)[-1].capacity)
            if in_life < critical:
                critical, against = in_life, "the toughness that the growth law sets"
            elif in_life > critical:
                against = "the material's toughness (the life uses the law's higher one)"
            workings.show("toughness", "Toughness", critical, "MPa√m")
        elif estimate is None:
            raise missing("The estimate needs material.yield_strength and an area. Add them.")
        else:
            critical, against = estimate, "the estimated toughness"
            doubt = doubt or "the estimate is no material property"
        workings.show("utilisation", "K over its critical value", k / critical)
        mixed = context.mixed_peak(history)
        if k < critical <= mixed:
            return "inconclusive", (
                f"K_I is {max(k, 0) / critical:.0%} of {against}. But with K_II and K_III the "
                f"equivalent K is {mixed / critical:.0%}, and the crack may turn and run."
            )
        if k <= 0:
            return "pass", "The crack is closed."
        share = f"K is {k / critical:.0%} of {against}"
        if k >= critical:
            return "fail", f"The crack runs: {share}."
        if doubt:
            return "inconclusive", f"{share}, but {doubt}."
        return "pass", f"The crack is stable: {share}."

    def _root_area(
        self, context: Context, history: ServiceHistory, workings: Workings
    ) -> float | None:
        """Show Murakami's K where it can be had, and return the toughness estimate."""
        model = context.model
        area = self.area or _area(model.crack)
        if area is None:
            return None
        factor = 0.5 if isinstance(model.crack, EmbeddedCrack) else 0.65
        root = factor * math.sqrt(math.pi * math.sqrt(area))
        workings.show("area", "Crack area", area, "mm²")
        pulls = {
            name: load.stress for name, load in model.loads.items() if isinstance(load, Tension)
        }
        stress = self.stress or (
            history.peak(pulls) if pulls.keys() >= set(history.loads) else None
        )
        if stress is not None:
            workings.show("K_I_murakami", "Murakami's K", stress * root, "MPa√m")
            if self.area is None and max(model.size) > _MOST_SLENDER * min(model.size):
                workings.warn(
                    "root_area_slender",
                    f"Murakami's K holds up to an axis ratio of {_MOST_SLENDER}. For this slender "
                    "crack it is too high.",
                )
        if self.critical != "estimate" or model.material.yield_strength is None:
            return None
        estimate = model.material.yield_strength * root
        workings.show("toughness_estimate", "Toughness, estimated", estimate, "MPa√m")
        workings.warn(
            "toughness_estimated",
            "The estimate is the K at which the remote stress would reach yield. It grows with "
            "the crack and can far exceed the real toughness. Rest no safety decision on it.",
        )
        return estimate


def _area(crack: Crack) -> float | None:
    if not isinstance(crack, SurfaceCrack | EmbeddedCrack) or crack.half_length is None:
        return None
    return math.pi * crack.depth * crack.half_length / (2 if isinstance(crack, SurfaceCrack) else 1)


def _plastic_zone(context: Context, k: float, workings: Workings) -> str | None:
    """Show the zone, and return any reason to doubt K."""
    strength = context.model.material.yield_strength
    if strength is None:
        workings.warn(
            "plastic_zone_unknown", "Add material.yield_strength to check the plastic zone."
        )
        return None
    zone = (k / strength) ** 2 / (2 * math.pi)
    share = zone / min(*context.model.size, context.model.shortest_depth)
    workings.show("plastic_zone", "Plastic zone, plane stress", zone, "mm")
    workings.show("plastic_zone_ratio", "Plastic zone over crack size", share)
    if share <= _LARGEST_ZONE:
        return None
    workings.warn(
        "assessment_out_of_range",
        f"The plastic zone is {share:.0%} of the crack's size; K describes the tip up to "
        f"{_LARGEST_ZONE:.0%}. An elastic-plastic assessment is needed.",
    )
    return "the plastic zone is too large for K to decide"
