"""The two ways in which a run fails, and the warning that does not stop one."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches


class InputError(ValueError):
    """The input is wrong. The message names the cause and the mend."""


class CrackLeavesBody(InputError):
    """The crack's front has reached a face that the crack does not open on."""


class CrackReachesInterface(CrackLeavesBody):
    """The crack's front is at or near another material."""


class AnalysisError(RuntimeError):
    """The input is sound, but the analysis could not deliver."""


class MeshingError(AnalysisError):
    """No mesh could be made. `places` are the points at fault, in metres, where they are known."""

    def __init__(self, message: str, places: tuple[tuple[float, ...], ...] = ()) -> None:
        super().__init__(message)
        self.places = places


class ClusterFailure(AnalysisError):
    """The cluster is lost or unfit. That ends a whole run, since no point of it is at fault."""


@dataclass(frozen=True)
class Notice:
    """A warning that travels with a result. Programs read `code`; people read `message`."""

    code: str
    message: str


@contextmanager
def keyed(key: str) -> Iterator[None]:
    """Start the message of an `InputError` with the key at fault."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


def choices(wrong: str, known: Iterable[str]) -> str:
    """The mend for an unknown name: the nearest known one, then all of them."""
    names = list(known)
    nearest = get_close_matches(wrong.lower(), names, n=1)
    guess = f"Did you mean {nearest[0]!r}? " if nearest else ""
    return f"{guess}Choose from: {', '.join(names) or '(none)'}."
