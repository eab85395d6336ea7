"""What a search for the hot spot asks."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Search:
    """Whose stress is searched."""

    loads: tuple[str, ...]
    """They are summed. At most one varies in time."""
    multiples: tuple[float, ...] = ()
    """The factor of each load, at each instant in turn. Left out, every factor is 1."""
    by_range: bool = False
    for_initiation: bool = False
    """Whether the highest stress is wanted too, wherever it is."""
    by_tension: bool = False
    """Whether a load's own cycle counts by its tensile part, as a sum of loads does."""
    creep_curve: tuple[tuple[float, float], ...] = ()
    """Stress and Larson-Miller parameter, if creep is to take its stress from the body."""
    creep_temperature_given: bool = False


def turned(load: str) -> str:
    """The name of the field that a rotating load has a quarter of a turn on."""
    return f"{load}, turned"
