"""What programs call a stress and its components."""

import re

_AXES = str.maketrans("123", "xyz")
_ENDING = re.compile(r"(.*?)[\W_]*([xyz]{2}|[123]{2})", re.IGNORECASE)


def component_of(label: str) -> str | None:
    """Such as "xz", from "ZX", "S13" or "stress_xz"."""
    found = split_component(label)
    return found and found[1]


def split_component(name: str) -> tuple[str, str] | None:
    """The tensor's name, and the component. Ansys and Nastran write sx for sxx."""
    if short := re.fullmatch(r"(s|sigma|stress|normal)[\W_]*([xyz])", name.strip(), re.IGNORECASE):
        return short[1], 2 * short[2].lower()
    if (found := _ENDING.fullmatch(name.strip())) is None:
        return None
    return found[1], "".join(sorted(found[2].lower().translate(_AXES)))


def is_stress_name(name: str) -> bool:
    words = r"stress|sig|sief|cauchy|^(s|t|tau|σ|τ|normal|shear|s[\W_]+s)$"
    return bool(re.search(words, name.strip().lower())) and "dev" not in name.lower()
