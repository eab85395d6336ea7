"""The time to creep rupture, and the place in a body where it is shortest."""

import math
from dataclasses import KW_ONLY
from itertools import pairwise
from typing import Annotated, Literal

import numpy as np

from femcrack import units
from femcrack.arrays import Floats
from femcrack.assessment.finding import Workings, missing, out_of_range
from femcrack.errors import InputError
from femcrack.geometry.cad import point_text
from femcrack.spec import Positive, Strength, TemperatureDifference, quantity, spec
from femcrack.units import MPA

GAS_CONSTANT = 8.314462618
LARGEST_EXPONENT = 690.0
"""Of e, that a float holds."""
_RATE = units.Dimension("rate", "1/s", "1/h")
_MOLAR_ENERGY = units.Dimension("molar energy", "J/mol", "kJ/mol")
_NOISE = 0.02
"""Of the greatest stress."""


@spec
class LarsonMiller:
    """P = T (C + log10 t), with t the time to rupture."""

    _: KW_ONLY
    parameter: TemperatureDifference | None = None
    """P at the working stress, in full: "30300 K", not 30.3."""
    curve: tuple[tuple[Strength, TemperatureDifference], ...] = ()
    """In place of `parameter`: (stress, P) pairs, linear in the logarithm of the stress."""
    constant: Positive
    """C; 20 is usual with hours, but it must be the one with which P was fitted."""
    time_unit: str
    """Of t, such as "h"."""
    law: Literal["larson_miller"] = "larson_miller"

    def __post_init__(self) -> None:
        units.unit_factor(self.time_unit, units.TIME)
        if (self.parameter is None) == (not self.curve):
            raise InputError("give either parameter or curve")
        points = sorted(self.curve)
        if len(points) == 1 or any(b[0] == a[0] or b[1] >= a[1] for a, b in pairwise(points)):
            raise InputError("curve needs two points or more, with P falling as the stress rises")
        least = points[-1][1] if self.parameter is None else self.parameter
        if least < 1000:
            raise InputError(f"P is {least:g} K. Charts give it in thousands: write it in full")

    def rupture_time(self, temperature: float, stress: float | None) -> float:
        parameter = self.parameter
        if parameter is None:
            if stress is None:
                raise missing("The Larson-Miller curve needs a stress. Add stress.")
            stresses, parameters = np.transpose(sorted(self.curve))
            if not stresses[0] <= stress <= stresses[-1]:
                raise out_of_range(
                    f"The stress is {stress / MPA:.4g} MPa, but the Larson-Miller curve runs from "
                    f"{stresses[0] / MPA:.4g} to {stresses[-1] / MPA:.4g} MPa. Extend the curve."
                )
            parameter = float(np.interp(math.log(stress), np.log(stresses), parameters))
        unit = units.unit_factor(self.time_unit, units.TIME)
        return unit * _exp((parameter / temperature - self.constant) * math.log(10))


@spec
class Arrhenius:
    """The creep strain rate is A exp(-Q/RT), and it lasts until a given strain."""

    _: KW_ONLY
    coefficient: Annotated[float, quantity(_RATE, positive=True)]
    """A, at the working stress."""
    activation_energy: Annotated[float, quantity(_MOLAR_ENERGY, positive=True)]
    """Q."""
    rupture_strain: Positive
    """The steady creep strain at rupture (Monkman and Grant's constant), or the strain allowed."""
    law: Literal["arrhenius"] = "arrhenius"

    def rupture_time(self, temperature: float, stress: float | None) -> float:
        slowness = _exp(self.activation_energy / (GAS_CONSTANT * temperature))
        return self.rupture_strain / self.coefficient * slowness


def worst_place(
    law: LarsonMiller | Arrhenius,
    places: Floats,
    at_hot_spot: float,
    given_stress: float | None,
    workings: Workings,
) -> tuple[float, float]:
    """Its stress and temperature, from the rows of `Context.creep_places`.

    `at_hot_spot` is a temperature. A law that is given for one stress covers only the places that
    are as stressed as the first.
    """
    curve = law.curve if isinstance(law, LarsonMiller) and given_stress is None else ()
    greatest = places[0, 0]
    least = min(curve)[0] if curve else greatest - _NOISE * abs(greatest)
    covered = places[:, 0] >= min(least, greatest)
    times = [law.rupture_time(hot, given_stress or stress) for stress, hot in places[covered, :2]]
    worst = places[int(np.argmin(times))]
    stress, temperature = worst[:2].tolist()
    if abs(temperature - at_hot_spot) > 0.01 * at_hot_spot:
        workings.warn(
            "creep_elsewhere",
            f"Creep is worst at {point_text(worst[2:])}, away from the hot spot where the crack "
            "is grown. Run a crack there too.",
        )
    beyond = places[~covered & (places[:, 0] > _NOISE * abs(greatest))]
    if len(beyond) and law.rupture_time(beyond[-1, 1], given_stress or least) < 0.9 * min(times):
        fix = "Extend the curve" if curve else "Give a Larson-Miller curve, and no stress"
        workings.warn(
            "creep_hotter_elsewhere",
            f"It is hotter at {point_text(beyond[-1, 2:])}, {beyond[-1, 1]:.4g} K, under "
            f"{beyond[-1, 0] / MPA:.3g} MPa. The creep law does not cover so low a stress, and "
            f"such a place may rupture sooner. {fix}.",
        )
    return given_stress or stress, temperature


def _exp(exponent: float) -> float:
    return math.exp(exponent) if exponent < LARGEST_EXPONENT else math.inf
