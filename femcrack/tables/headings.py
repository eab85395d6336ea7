"""Column headings: a name, then perhaps a unit, as in "a (mm)" or "dK_ksi_sqrt_in"."""

import re
import unicodedata
from collections.abc import Iterable

from femcrack import units
from femcrack.errors import InputError

_UNIT_WORD = re.compile(
    r"(?:[mcunµμ]?m|in(?:ch(?:es)?)?|ft|mils?|[kmg]?pa|[kp]si|[km]?n|lbf?|kips?|°[cf]?|deg[cf]?"
    r"|s|sec|sqrt|root|per|cyc(?:les?)?)",
    re.I,
)
COLUMN_WORD = re.compile(
    r"(?i)(?<![a-z])(?:[spfk]?(?:max|min)(?:imum)?|peak|valley|range|mean|amp(?:litude)?|cycles?"
    r"|counts?|time(?:stamp)?|date|load|stress|force|moment|value|depth|length|beta|dk|da/?dn"
    r"|ratio|remarks?|notes?)(?![a-z])"
    r"|^[arnkty]$"
)
"""What some table here calls a column."""
_SYMBOLS = str.maketrans({"δ": "d", "∆": "d", "σ": "sigma", "β": "beta"})
WIDE_BRACKETS = str.maketrans("（）［］", "()[]")
DIMENSIONLESS = {"", "-", "–", "—", "1", "none", "dimensionless", "normalised", "normalized"}
_PER_CYCLE = re.compile(r"\s*(?:/|\bper\b)\s*(?:cyc(?:les?)?|c)\.?$", re.I)


def key(name: str) -> str:
    """`name` without case, spaces or punctuation."""
    folded = unicodedata.normalize("NFKC", name).casefold().translate(_SYMBOLS)
    return re.sub(r"[\W_]", "", folded.replace("delta", "d"))


def looks_like_unit(text: str) -> bool:
    """Whether `text` is in brackets, is a dash, or holds only common unit words."""
    if text.strip() in DIMENSIONLESS - {"1"} or re.fullmatch(r"\s*[(\[].*[)\]]\s*|%", text):
        return True
    words = re.findall(r"°?[^\W\d_²³½]+", text)
    return bool(words) and all(_UNIT_WORD.fullmatch(word) for word in words)


def unit_after(heading: str, names: Iterable[str]) -> str | None:
    """The unit ("" for none) in a heading that starts with one of `names`; else None."""
    if len(heading) > 200:
        return None
    keys, heading = {key(name) for name in names}, heading.translate(WIDE_BRACKETS)
    if key(heading) in keys and not re.search(r"[(\[%]", heading):
        return ""
    for gap in reversed(list(re.finditer(r"[\s_,:/]+|(?=[(\[{%])", heading))):
        name, rest = heading[: gap.start()], heading[gap.end() :].strip()
        if key(name) not in keys or re.search(r"[(\[{][^)\]}]*$|%", name):
            continue
        # In "crack length a (mm)" and "a in mm", a symbol or a word stands before the unit.
        rest = re.sub(r"^in\s+(?!per\b)(?=\w)", "", rest)
        symbol, _, after = re.sub(r"_|(?=[(\[])", " ", rest, count=1).partition(" ")
        if key(symbol) in keys and not looks_like_unit(symbol):
            rest = after.strip()
        if rest[:1] + rest[-1:] in ("()", "[]", "{}"):
            rest = rest[1:-1].strip()
        elif not looks_like_unit(rest):
            continue
        return "" if rest.lower() in DIMENSIONLESS or key(rest) in keys else rest
    return None


def spelt_out(unit: str) -> str:
    """A heading's unit as `units` reads it: "in_per_cycle" is "in", "MPA_SQRT_M" is "MPa√m"."""
    text = _PER_CYCLE.sub("", unit.replace("_", " ").replace("ΜM", "µm").strip())
    # Headings change case freely, and no table here is in megametres or millipascals.
    text = re.sub(
        r"(?i)\b(mm|cm|m|in|inch|ft|sqrt|root|per)(?![a-z])", lambda m: m[0].lower(), text
    )
    text = re.sub(
        r"(?i)\b(lb[fs]?|kips?)(?: x |[-–. ]+)(?=[fi])", lambda m: f"{m[1].lower()} ", text
    )
    text = re.sub(r"\bn(?=\s*(?:/|per\b|$))", "N", text)
    return re.sub(r"\s+per\s+", "/", text)


def in_si(unit: str, dimension: units.Dimension) -> tuple[float, float]:
    """The factor and the offset that turn values in `unit` into SI."""
    text = spelt_out(unit)
    if not text:
        raise InputError(f"{unit!r} names no unit of {dimension.name}. Add one")
    offset = units.temperature_offset(text) if dimension is units.TEMPERATURE else 0.0
    return units.unit_factor(text, dimension), offset
