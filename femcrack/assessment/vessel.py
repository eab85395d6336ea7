"""A pressurised cylinder: burst, fracture from an axial surface crack, and leak before break."""

import math
from dataclasses import KW_ONLY
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

from femcrack.assessment.context import Assessment, Context
from femcrack.assessment.finding import Outcome, Workings, out_of_range
from femcrack.assessment.vessel_loads import bore_pressures, opening_stress, peak_pressure
from femcrack.errors import InputError
from femcrack.geometry.cracks import SurfaceCrack
from femcrack.geometry.cylinder import Cylinder
from femcrack.handbook.formula import DEEPEST
from femcrack.handbook.newman import LONGEST_BULGE, bulging_factor, in_cylinder
from femcrack.service.history import ServiceHistory
from femcrack.spec import Intensity, Number, Size, Strength, spec
from femcrack.units import MM, MPA

_THINNEST_SHELL = 5
"""Ri/t, below which a wall is too thick for shell theory."""
_HARMLESS_SHEAR = 0.1
"""Of K_I. It adds under 1 % to √(E′J)."""


@spec
class TwoParameterFracture:
    """Constants fitted to fracture tests: K = K_F (1 - m x - (1 - m) x^p), with x = σ_f/σ_u."""

    _: KW_ONLY
    toughness: Intensity
    """K_F, which is not K_Ic."""
    m: Annotated[Number, Field(ge=0, le=1)]
    p: Annotated[Number, Field(ge=1)]

    def strength_ratio(self, k_at_burst: float) -> float:
        from scipy.optimize import brentq

        slope = self.m + k_at_burst / self.toughness
        return float(brentq(lambda x: (1 - self.m) * x**self.p + slope * x - 1, 0, 1, xtol=1e-14))


@spec
class Burst(Assessment):
    """Unflawed, P_b = (2/√3) σ_y (2 - σ_y/σ_ult) ln(Ro/Ri). Cracked, P_f = σ_f t/Ri."""

    name: ClassVar = "burst"
    title: ClassVar = "Burst and failure pressure"
    source: ClassVar = (
        "Faupel's burst pressure and Newman's K, as in Vinay and Manjunath, Eq. 11-22"
    )
    _: KW_ONLY
    load: str | None = None
    """A pressure in the bore. Left out, the peak of the service's, or the only load."""
    fracture: TwoParameterFracture | None = None
    """Gives σ_f, the hoop stress at which an axial surface crack breaks the vessel."""
    fracture_stress: Strength | None = None
    """A known σ_f, in place of `fracture`."""

    def __post_init__(self) -> None:
        if self.fracture and self.fracture_stress:
            raise InputError("give fracture or fracture_stress, not both")

    def named_loads(self) -> tuple[str, ...]:
        return (self.load,) if self.load else ()

    def judge(self, context: Context, workings: Workings) -> tuple[Outcome, str]:
        body = _cylinder(context)
        proof, ultimate = context.constant("yield_strength"), context.constant("ultimate_strength")
        if proof > ultimate:
            raise out_of_range("material.yield_strength exceeds ultimate_strength. Swap them.")
        hoop = body.inner_radius / body.thickness
        burst = 2 / math.sqrt(3) * proof * (2 - proof / ultimate) * math.log1p(1 / hoop)
        workings.show("burst_pressure", "Burst pressure without a crack", burst, "MPa")
        workings.show("burst_stress", "Hoop stress at burst", burst * hoop, "MPa")
        if body.ends == "open":
            workings.warn(
                "assessment_out_of_range",
                "The burst formula is for closed ends. An open tube bursts up to 13 % lower.",
            )
        stress = self.fracture_stress
        if self.fracture:
            _require_axial(context)
            size, newman = context.model.size, in_cylinder(body, burst * hoop)
            if not newman.covers(size):
                raise out_of_range(f"For Newman's K, {'; '.join(newman.breaches(size))}.")
            stress = burst * hoop * self.fracture.strength_ratio(float(newman.k(size, DEEPEST)))
        if stress is not None:
            workings.show("fracture_stress", "Hoop stress at fracture", stress, "MPa")
            workings.show("failure_pressure", "Failure pressure, cracked", stress / hoop, "MPa")
        history = context.history_for(self.load, workings)
        pressure, limit = (
            peak_pressure(context.model, history),
            min(burst, (stress or math.inf) / hoop),
        )
        workings.show("pressure", "Pressure", pressure, "MPa")
        share = f"the pressure is {pressure / limit:.0%} of {limit / MPA:.4g} MPa"
        if pressure >= limit:
            return "fail", f"The vessel fails: {share}."
        if stress is None:
            return "inconclusive", (
                f"Without its crack the vessel would hold: {share}. To allow for the crack, add "
                "fracture, with toughness, m and p."
            )
        if body.ends == "open" and pressure >= limit * math.sqrt(3) / 2:
            return "inconclusive", f"With open ends the margin may be nil: {share}."
        if others := _opening_loads(context, history):
            return "inconclusive", (
                f"Under pressure alone the vessel holds: {share}. But K is raised by {others}, "
                "which these formulas leave out."
            )
        return "pass", f"The cracked vessel holds: {share}."


@spec
class LeakBeforeBreak(Assessment):
    """Whether an axial crack is stable once through the wall. Leak rates are not assessed.

    With M the bulging factor and σ = p Ri/t, it needs K = [M (σ + p) + σ_r] √(πc) below the
    toughness, and M σ below the flow stress: the mean of yield and ultimate, or yield alone. σ_r is
    the residual stress, linearised through the wall, at its worse face.
    """

    name: ClassVar = "leak_before_break"
    title: ClassVar = "Leak before break"
    source: ClassVar = (
        "Newman's (1976) bulging factor, from the USAF Damage Tolerant Design Handbook"
    )
    _: KW_ONLY
    load: str | None = None
    """A pressure in the bore. Left out, the peak of the service's, or the only load."""
    half_length: Size | None = None
    """Of the through crack. Left out, the last known shape is scaled to the wall, with c ≥ t."""

    def named_loads(self) -> tuple[str, ...]:
        return (self.load,) if self.load else ()

    def judge(self, context: Context, workings: Workings) -> tuple[Outcome, str]:
        body, history = _cylinder(context), context.history_for(self.load, workings)
        pressure = peak_pressure(context.model, history)
        _require_axial(context)
        radius, t = body.inner_radius, body.thickness
        shell = math.sqrt(radius * t)
        last = context.size_at_breakthrough or context.final_size or context.model.size
        c = self.half_length or max(last[-1] * t / last[0], t)
        workings.show("half_length", "Half-length once through the wall", c, "mm")
        if round(radius / t, 9) < _THINNEST_SHELL:
            raise out_of_range(
                f"Ri/t is {radius / t:.3g}; the bulging factor needs {_THINNEST_SHELL} or more."
            )
        if c > LONGEST_BULGE * shell:
            raise out_of_range(
                f"The through crack's half-length, {c / MM:.4g} mm, is past the bulging factor's "
                f"range, {LONGEST_BULGE * shell / MM:.4g} mm. Do not count on a leak."
            )
        hoop = pressure * radius / t
        bulged = float(bulging_factor(np.asarray(c / shell)))
        opening, unknown = opening_stress(context.model, history, bulged * (radius / t + 1))
        k = opening * math.sqrt(math.pi * c)
        workings.show("K_I", "K of the through crack", k, "MPa√m")
        workings.show("bulging_stress", "Hoop stress times bulging", bulged * hoop, "MPa")
        toughness, proof = context.constant("toughness"), context.constant("yield_strength")
        flow = (proof + (context.model.material.ultimate_strength or proof)) / 2
        use = {"fracture": k / toughness, "plastic collapse": bulged * hoop / flow}
        mode = max(use, key=lambda name: use[name])
        k_per_pressure = bulged * (radius / t + 1) * math.sqrt(math.pi * c)
        breaks = min(pressure + (toughness - k) / k_per_pressure, flow * t / (bulged * radius))
        workings.show("flow_stress", "Flow stress", flow, "MPa")
        workings.show(
            "break_pressure", "Pressure that breaks the leaking vessel", max(breaks, 0), "MPa"
        )
        share = f"the through crack is at {use[mode]:.0%} of {mode}"
        if use[mode] >= 1:
            return "fail", f"The vessel breaks without a stable leak: {share}."
        if context.fails_at_breakthrough:
            return "fail", (
                f"By the formulas {share}. But by finite elements it fails as it comes through."
            )
        gives_way = context.growth_stop in ("fracture", "net_section_yield")
        if gives_way and context.size_at_breakthrough is None:
            return "inconclusive", (
                f"At rest {share}. But the surface crack gives way before it is through, and a "
                "running crack may not stop."
            )
        if unknown:
            return "inconclusive", (
                f"Without {', '.join(map(repr, unknown))}, {share}. But the K that it gives the "
                "through crack is not known. Give its stress through the wall as a residual load."
            )
        if math.hypot(*use.values()) >= 1:
            return "inconclusive", (
                f"The vessel may leak first: {share}. But fracture and collapse are both near, "
                "and they interact. An elastic-plastic assessment is needed."
            )
        return "pass", f"The vessel leaks before it breaks: {share}."


def _cylinder(context: Context) -> Cylinder:
    if not isinstance(context.model.body, Cylinder):
        raise out_of_range('This assessment is for body.kind = "cylinder".')
    return context.model.body


def _require_axial(context: Context) -> None:
    crack = context.model.crack
    if not isinstance(crack, SurfaceCrack) or crack.at or crack.orientation == "circumferential":
        raise out_of_range("This assessment is for an axial surface crack, in its usual place.")


def _opening_loads(context: Context, history: ServiceHistory) -> str:
    """The loads, other than pressures in the bore, that raise the crack's peak K or shear it."""
    pressures = bore_pressures(context.model)
    others = [name for name in history.loads if name not in pressures]
    if others and context.k.keys() >= set(history.loads):
        whole = context.front(history)
        alone = {name: k * (name in pressures) for name, k in whole.k.items()}
        is_raised = whole.k_max.max() > 1.01 * history.extremes(alone)[0].max()
        if not is_raised and not context.slides(history, _HARMLESS_SHEAR):
            return ""
    return ", ".join(map(repr, others))
