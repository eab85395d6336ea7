"""The names that a result folder keeps for itself."""

import re

CASE_FILE = "case.toml"
EARLIER_RESULTS = "earlier-results"
HIDDEN = ".femcrack-"
MANIFEST = f"{HIDDEN}files.json"
POINT = re.compile(r"point-\d+", re.IGNORECASE)
_RESULT = re.compile(
    r"result\.(json|npz)|report\.html|(fields(-\d+)?|uncracked)\.vtu|sweep(-.*\.png|\.csv)"
    r"|(sif|sif_history|heat|curve|through_curve|life|fronts|scatter|inspection)\.csv",
    re.IGNORECASE,
)


def is_result(name: str) -> bool:
    """Whether a reader would take the file at this relative path for part of the results."""
    first, _, rest = name.partition("/")
    if rest and POINT.fullmatch(first):
        return rest.lower() == CASE_FILE or bool(_RESULT.fullmatch(rest))
    return not rest and bool(_RESULT.fullmatch(name))


def is_reserved(name: str) -> bool:
    """Whether the copy of an input must avoid this name, at the top of the folder."""
    is_ours = name.lower() == CASE_FILE or name.lower().startswith(HIDDEN)
    return is_ours or is_result(name) or bool(POINT.fullmatch(name))


def arrival_order(name: str) -> tuple[bool, bool, str]:
    """result.json and sweep.csv come last and go first, so each vouches for the other files."""
    return name == "sweep.csv", name.rpartition("/")[2] == "result.json", name
