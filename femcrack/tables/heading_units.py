"""Finding the unit in a heading whose name may be anything, and in a line of free text."""

import re
from collections.abc import Iterator

from femcrack import units
from femcrack.tables.headings import DIMENSIONLESS, WIDE_BRACKETS, looks_like_unit

_POUNDS = r"(?:k?lbf|lbs?|kips?|ozf)"
_FORCE = rf"(?:[km]?n|dan|kgf|{_POUNDS})"
_TIMES = r"[-.·⋅•∙×*_ ]?"
_TIMES_ARM = r"(?: x |[-–.·⋅•∙×*_ ]{0,3})(?:inch(?:es)?|in|ft|feet|foot)"
"""After pounds, which are typed the most freely."""
_NO_PREPOSITION = rf"(?!in[ _]{_POUNDS}(?:/|[ _]per[ _]|{_TIMES_ARM}(?![^\W_])))"
"""In "in lb-ft", the first word is no inch."""
_OF_LOAD = (
    r"[hkmg]?pa|(?:k|k?p)si[ag]?|m?bar[ag]?|atm|(?:mm|in)(?:hg|h2o)"
    rf"|{_FORCE}(?:/|[ _]per[ _])(?:mm|cm|m|in)(?:\^|\*\*)?[2²]"
    rf"|{_POUNDS}{_TIMES_ARM}|{_FORCE}{_TIMES}(?:[mc]?m|in|ft)"
    rf"|{_NO_PREPOSITION}(?:in|ft){_TIMES}{_POUNDS}|{_FORCE}"
    r"|(?:kilo|mega)?(?:newton|pascal)s?|pounds|tonnes?|ton[sf]"
)
_OF_SPEED = r"k?rpm|rps|(?:rad|rev|r)/(?:min|s(?:ec)?)"
_OF_OTHERS = r"micro ?strain|[uµμ](?:[eε]|strain)|mv(?:/v)?|volts?|kg|percent|pct|%"
_UNMISTAKABLE = rf"(?:{_OF_LOAD}|{_OF_SPEED}|{_OF_OTHERS})"
_IN_TEXT = re.compile(rf"(?i)(?<![^\W\d_]){_UNMISTAKABLE}(?![^\W_]|[\s*·.]*(?:√|sqrt|root|m+\^))")
_AT_END = re.compile(
    r"(?i:(?:[\s_,:/]+(?:in\s+)?)"
    r"(n|mm|[uµμ]m|v|g|s|sec|ms|hz|1/min|min\^?-1|°[cf]|deg[cf]?|m/s\S{0,2}))$"
    r"|(?<=[a-z\d])([kMG]Pa|kNm?|ksi|k?psi)$"
    r"|(?:(?<=[a-z]{2})|(?<=\d))([KM]Nm?|Nm|[KMG]P[Aa]|K(?:SI|si|ips?)|P(?:SI|si)|Lb[fs]|RPM|Rpm)$"
    r"|(?<=orce|[Ll]oad)(N)$"
)
_BRACKETED = re.compile(r"\((?:[^()]|\([^()]*\))*\)|\[[^\[\]]*\]|\{[^{}]*\}")
_SCALE = r"(?:1(?:[,.']?000)+0*|1/10+|10[³⁶]|(?:10\^|10\*\*|1[eE])-?\d+)"
_SCALE_BEFORE = re.compile(rf"(?<![^\s_])(?:[kK%]|{_SCALE}(?:'?s(?: of)?)?)[-\s_]*$")
_CHANGE_AFTER = re.compile(rf"/|\s*[x×*]\s*\d|[\s_]+{_SCALE}$")
"""Of the unit, as in "kN/m" and "MPa x 10"."""
_SAYS_FORCE = re.compile(r"(?i)force|load|thrust|tension")
_SAYS_MOMENT = re.compile(r"(?i)moment|torque|torsion|bend|^(?:[mt]|tq|bm)_?(?:max|min|\w)?$")
_LONGEST_HEADING = 200  # characters


def is_plain_unit(cell: str) -> bool:
    """Whether `cell` is a unit that no one would take for a name, such as MPa or kN-m."""
    return len(cell) > 1 and bool(_IN_TEXT.fullmatch(cell.strip("()[]")))


def units_in_text(text: str) -> Iterator[re.Match[str]]:
    """Each unit of a load, or of a gauge's signal, that stands as a word. A lone N may not."""
    for found in _IN_TEXT.finditer(text):
        before = text[max(found.start() - 8, 0) : found.start()]
        if found[0].lower() not in ("n", "mn", "pa", "bar", "dan", "nin", "pounds") or re.search(
            r"(?i)(?:[(\[]|\bin |units?\W{1,3}|\d )$", before
        ):
            yield found


def split_unit(heading: str) -> tuple[str, str]:
    """The name and the unit ("" for none, "-" for a pure number) of "Gauge 1 (MPa)" or "My_kNm"."""
    heading = heading.translate(WIDE_BRACKETS).strip()
    if len(heading) > _LONGEST_HEADING:
        return heading, ""
    brackets = [found for found in _BRACKETED.finditer(heading) if _may_be_unit(found[0][1:-1])]
    in_text = list(units_in_text(heading))
    if brackets:
        # In "Gauge (MPa) (A)" the known unit wins.
        found = next((each for each in brackets if _IN_TEXT.search(each[0])), brackets[-1])
        unit = found[0][1:-1].strip()
        if unit.lower() in DIMENSIONLESS and in_text:
            found, unit = in_text[-1], in_text[-1][0]
    elif in_text:
        found, unit = in_text[-1], in_text[-1][0]
    elif at_end := _AT_END.search(heading) or re.search(r"(?i)[\s_,/](bar|pa|mn)$", heading):
        found, unit = at_end, next(filter(None, at_end.groups()))
    else:
        return heading, ""
    before, after = heading[: found.start()], heading[found.end() :]
    if not brackets and (scale := _SCALE_BEFORE.search(before)):
        return _tidy(before[: scale.start()]), heading[scale.start() :]
    if not brackets and _CHANGE_AFTER.match(after):
        return _tidy(before), heading[found.start() :]
    name = f"{_tidy(before)} {after.strip(' _,.')}".strip()
    if unit.lower() in DIMENSIONLESS:
        return name, "-"
    is_moment = not _SAYS_FORCE.search(name) and bool(brackets or _SAYS_MOMENT.search(name))
    return name, _less_preposition(unit, is_moment)


def _less_preposition(unit: str, is_moment: bool) -> str:
    """A force "in lbf" is in pounds, and a moment so written is in inch-pounds."""
    rest = re.sub(r"(?i)^in[ _]+(?=\w)", "", unit)
    if is_moment and re.fullmatch(f"(?i){_POUNDS}", rest):
        return unit
    return rest if is_plain_unit(rest) or rest == "N" else unit


def _tidy(name: str) -> str:
    return re.sub(r"(?i)\sin$", "", name.rstrip(" _,:/"))


def _may_be_unit(text: str) -> bool:
    """Text in brackets is a unit unless it is plainly a remark, such as "northbound"."""
    words = re.findall(r"[^\W\d_]+", text)
    if text.strip().lower() in DIMENSIONLESS or looks_like_unit(text) or _IN_TEXT.search(text):
        return True
    if all(len(word) <= 3 for word in words):
        return not re.fullmatch(r"(?i)[2-9]|top|aft|fwd|raw|(?:run|ch|no)\W*\d+", text)
    scales = r"(?i)strain|thousand|million|hundred|cycles|counts"
    return bool(re.search(scales, text)) or any(
        len(word) > 3 and units.is_unit(word.lower()) for word in words
    )
