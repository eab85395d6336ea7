"""Units, at the boundary only: text such as "5 mm" comes in, an SI float goes out."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from typing import Any

from femcrack.errors import InputError

# Divide an SI value by one of these to report it.
MM = 1e-3
MPA = 1e6
MPA_SQRT_M = 1e6
KJ_PER_M2 = 1e3
ZERO_CELSIUS = 273.15


class SI(float):
    """A float that is already in SI units, and so may stand where a unit is demanded."""

    __slots__ = ()


@dataclass(frozen=True)
class Dimension:
    """A kind of quantity: its SI unit, and the unit that messages suggest."""

    name: str
    si_unit: str
    usual_unit: str


LENGTH = Dimension("length", "m", "mm")
AREA = Dimension("area", "m**2", "mm**2")
STRESS = Dimension("stress", "Pa", "MPa")
FORCE = Dimension("force", "N", "kN")
MOMENT = Dimension("moment", "N*m", "kN*m")
INTENSITY = Dimension("stress intensity", "Pa*m**0.5", "MPa*m**0.5")
ANGLE = Dimension("angle", "rad", "deg")
TIME = Dimension("time", "s", "s")
MASS = Dimension("mass", "kg", "kg")
ANGULAR_SPEED = Dimension("speed of rotation", "rad/s", "rpm")
ACCELERATION = Dimension("acceleration", "m/s**2", "m/s**2")
DENSITY = Dimension("density", "kg/m**3", "kg/m**3")
TEMPERATURE = Dimension("temperature", "K", "degC")
TEMPERATURE_DIFFERENCE = Dimension("temperature difference", "K", "K")
EXPANSION = Dimension("expansion coefficient", "1/K", "1/K")
CONDUCTIVITY = Dimension("conductivity", "W/(m*K)", "W/(m*K)")
SPECIFIC_HEAT = Dimension("specific heat", "J/(kg*K)", "J/(kg*K)")
FILM = Dimension("heat transfer coefficient", "W/(m**2*K)", "W/(m**2*K)")
HEAT_FLUX = Dimension("heat flux", "W/m**2", "W/m**2")

_NUMBER = re.compile(r"\s*([+-]?(?:\d+(?:_\d+)*\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.S)
_POWER = r"\*\*(?:-?\d{1,2}(?:\.\d{1,6})?|\(-?\d{1,2}(?:[./]\d{1,6})?\))"
_UNIT = re.compile(rf"(?:1/)?(?:[^\W\d]++(?:{_POWER})?|[*/(]|\)(?:{_POWER})?)+")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_LONGEST_UNIT = 80  # characters
_KELVIN_AT_ZERO = {"delta_degC": ZERO_CELSIUS, "delta_degF": 459.67 * 5 / 9, "K": 0.0, "degR": 0.0}
_SCALE = re.compile(
    r"(?:°|(?<![^\W\d])deg(?:rees?)?\.?)[\s_]*([CFKR])(?![^\W\d])"
    r"|(?:°|(?<![^\W\d])(?:deg(?:rees?)?\.?[\s_]*)?)(celsius|centigrade|fahrenheit|kelvins?|rankine)\b",
    re.I,
)
# Spellings that pint does not know, or would read as something no one means here.
_SPELLINGS = {
    **dict.fromkeys(["C", "degC", "oC"], "delta_degC"),
    **dict.fromkeys(["F", "degF", "oF"], "delta_degF"),
    **dict.fromkeys(["Mpa", "MPA", "mpa"], "MPa"),
    **dict.fromkeys(["Gpa", "GPA", "gpa"], "GPa"),
    **dict.fromkeys(["Kpa", "KPa", "kpa"], "kPa"),
    **dict.fromkeys(["KSI", "Ksi"], "ksi"),
    **dict.fromkeys(["KN", "kn"], "kN"),
    **dict.fromkeys(["Msi", "msi"], "Mpsi"),
    **dict.fromkeys(["mil", "mils"], "thou"),
    **dict.fromkeys(["PSI", "Psi", "psig"], "psi"),
    **dict.fromkeys(["BAR", "Bar", "barg"], "bar"),
    **dict.fromkeys(["kNm", "KNm", "KNM", "knm"], "kN*m"),
    **{"Nm": "N*m", "NM": "N*m", "Nmm": "N*mm", "kNmm": "kN*mm", "MNm": "MN*m"},
    **{"Ncm": "N*cm", "kNcm": "kN*cm", "daNm": "daN*m"},
    **{"MM": "mm", "Kg": "kg", "degK": "K", "mK": "m*K", "LBF": "lbf", "KIP": "kip", "KIPS": "kip"},
}
_SLIPS = {"mPa": "MPa", "Mm": "mm"}
_KSI = 1e3 * 0.45359237 * 9.80665 / 0.0254**2
# pint takes longer to load than a 2D crack takes to solve, so the everyday units do without it.
_EVERYDAY: dict[Dimension, dict[str, float]] = {
    LENGTH: {"mm": MM, "cm": 1e-2, "in": 0.0254},
    STRESS: {"MPa": MPA, "GPa": 1e9, "ksi": _KSI, "psi": _KSI / 1e3},
    FORCE: {"kN": 1e3},
    MOMENT: {"kN*m": 1e3, "N*mm": MM},
    INTENSITY: {"MPa*m**0.5": MPA, "MPa*mm**0.5": MPA * MM**0.5, "ksi*in**0.5": _KSI * 0.0254**0.5},
    ANGLE: {"deg": math.pi / 180},
    TEMPERATURE: {"delta_degC": 1.0},
}
# pint lacks most of these, and would take a speed in Hz for radians a second.
_TURNS_PER_SECOND = {
    **dict.fromkeys(["rpm", "RPM", "rev/(min)", "r/(min)", "U/(min)", "u/(min)"], 1 / 60),
    **dict.fromkeys(["1/(min)", "min**-1"], 1 / 60),
    **dict.fromkeys(["rps", "rev/(s)", "rev/(sec)", "r/(s)", "Hz"], 1.0),
    "krpm": 1000 / 60,
}


def to_si(value: object, dimension: Dimension) -> SI:
    """Read "21.3 MPa", or a pint quantity, as an SI float. A bare number is refused."""
    if isinstance(value, SI):
        return value
    if hasattr(value, "magnitude") and hasattr(value, "units"):
        value = f"{float(value.magnitude)!r} {value.units:~C}".replace("Δ", "")
    example = f'"1 {dimension.usual_unit}"'
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise InputError(f"expected a {dimension.name} with its unit, such as {example}")
    text = str(value).replace("−", "-")
    match = _NUMBER.fullmatch(text)
    if match is None or not math.isfinite(float(match[1])):
        raise InputError(f"{text!r} does not start with a finite number. Write it like {example}")
    number, unit = float(match[1]), match[2].strip()
    if not unit:
        raise InputError(
            f'{match[1]} has no unit. Write it in quotes with one: "{match[1]} '
            f'{dimension.usual_unit}", if that is what you mean'
        )
    if re.match(r"[,.']?\d", unit) and not re.match(r"1\s*/", unit):
        raise InputError(
            f"{text!r} is ambiguous. Write the number with a decimal point and no grouping"
        )
    result = number * unit_factor(unit, dimension)
    if dimension is TEMPERATURE:
        result += temperature_offset(unit)
        if result < 0:
            raise InputError(f"{text!r} is below absolute zero. Check its sign and unit")
    if not math.isfinite(result):
        raise InputError(f"{text!r} is too large. Check its exponent")
    return SI(result)


def temperature_offset(unit: str) -> float:
    """The kelvin value of zero on the scale `unit`."""
    scale = _normalise(unit[:_LONGEST_UNIT]).strip("*()")
    if scale not in _KELVIN_AT_ZERO or re.search("(?i)delta|Δ", unit):
        raise InputError(f"{unit!r} is not a scale of temperature. Use degC, degF, K or degR")
    return _KELVIN_AT_ZERO[scale]


@cache
def unit_factor(unit: str, dimension: Dimension) -> float:
    """The SI value of one `unit`. Degrees count as differences."""
    mend = f"Use a unit of {dimension.name}, such as {dimension.usual_unit}"
    if len(unit.split()) > 1:
        mend += ", with no note after it"
    if len(unit) > _LONGEST_UNIT or not _UNIT.fullmatch(spelt := _normalise(unit)):
        raise InputError(f"cannot read the unit {unit[:_LONGEST_UNIT]!r}. {mend}")
    if dimension in (FORCE, MOMENT, STRESS):
        spelt = re.sub(r"(?i)\b(?:lbs?|pounds?)\b", "lbf", spelt)
    if dimension is ANGULAR_SPEED and spelt in _TURNS_PER_SECOND:
        return 2 * math.pi * _TURNS_PER_SECOND[spelt]
    everyday = {dimension.si_unit: 1.0} | _EVERYDAY.get(dimension, {})
    if spelt in everyday:
        return everyday[spelt]
    registry = _registry()
    try:
        given = registry.Quantity(1.0, registry.parse_units(spelt))
    except Exception as error:  # pint raises anything from AssertionError to TokenError
        raise InputError(f"unknown unit {unit!r}. {mend}") from error
    wanted = registry.Quantity(1.0, dimension.si_unit)
    # Root units, not dimensions: those would let a percentage pass for an angle.
    if given.to_root_units().units != wanted.to_root_units().units:
        raise InputError(f"{unit!r} is not a unit of {dimension.name}. {mend}")
    if registry.Quantity(0.0, given.units).to(wanted.units).magnitude:
        raise InputError(f"{unit!r} is a scale whose zero is not known here. {mend}")
    return float(given.to(wanted.units).magnitude)


def is_unit(word: str) -> bool:
    """Whether `word` is the name of any unit."""
    try:
        return word in _registry()
    except Exception:  # as above
        return False


def _normalise(unit: str) -> str:
    """Turn what engineers type into what pint reads."""
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda m: "^" + m[0].translate(_SUPERSCRIPTS), unit.strip())
    text = text.replace("½", "^0.5").replace("º", "°").replace("˚", "°").replace("^^", "^")
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace('"', "in")
    text = _SCALE.sub(lambda m: f" deg{(m[1] or m[2])[0].upper()}", text).replace("°", "deg")
    text = re.sub(r"(?:√|sqrt|root)[\s_]*(?:\(\s*(\w+)\s*\)|(\w+))", r" \1\2^0.5", text)
    text = re.sub(r"(?<=[^\W\d])(-?\d+(?:\.\d+)?)", r"^\1", text)
    text = re.sub(r"(?:\^|\*\*)(-?[13])[/⁄]\^?2(?![\d.])", lambda m: f"^{int(m[1]) / 2}", text)
    text = re.sub(r"(\^-?[01]),5(?!\d)", r"\1.5", text)
    text = re.sub(r"(?<=\d)(?=[^\W\d])", " ", text)
    text = re.sub(r"[·⋅•∙×]|(?<=[^\W\d])[.-](?=[^\W\d])|(?<=\d)[.-](?=\s*[^\W\d])", " ", text)
    text = re.sub(r"\s*([*/^])\s*", r"\1", text.strip().removeprefix("*"))
    text = re.sub(r"\s+\)", ")", re.sub(r"\(\s+", "(", text))
    text = re.sub(r"[^\W\d]+", _respell, text)
    text = re.sub(r"^(?:/|per\s+)", "1/", text)
    # In "W/m K" and "J/kg·K", everything after the one stroke is below the line.
    if re.fullmatch(r"[^/()]+/[^/()*]+", text):
        text = text.replace("/", "/(") + ")"
    return re.sub(r"\s+", "*", text).replace("^", "**")


def _respell(word: re.Match[str]) -> str:
    if word[0] in _SLIPS:
        raise InputError(f"{word[0]!r} is surely a slip of the shift key. Write {_SLIPS[word[0]]}")
    return _SPELLINGS.get(word[0], word[0]).replace("*", " ")


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
