"""The other files that a file names: a deck's includes, and the arrays of an XDMF."""

import filecmp
import posixpath
import re
from functools import cache, lru_cache
from pathlib import Path

from femcrack.errors import InputError
from femcrack.imported.suffixes import NASTRAN_DECKS
from femcrack.tables.text import read_bytes, read_text

_ARRAYS = re.compile(rb"""Format=["'](?:HDF|Binary)["'][^>]*>\s*([^<:]*[^<:\s])""")
_ABAQUS = re.compile(r'(?im)^[ \t]*\*[ \t]*INCLUDE\s*,\s*INPUT\s*=[ \t]*("[^"\n]*"|[^,\n]*).*')
_NASTRAN = re.compile(r"(?im)^[ \t]*INCLUDE[ \t]*('[^']*'|[^$\n]*)")
_INCLUDES = {".inp": _ABAQUS, **dict.fromkeys(NASTRAN_DECKS, _NASTRAN)}
_DEEPEST, _MOST_INCLUDES, _MOST_REPEATED = 10, 10_000, 200 * 10**6


def companions(path: Path) -> tuple[str, ...]:
    """Those that exist, from its folder."""
    suffix, found = path.suffix.lower(), [path.name]
    for parent in found if suffix in _INCLUDES else found[:1]:
        for name in _named_in(path.parent / parent, suffix)[: _MOST_INCLUDES - len(found)]:
            found += [each for each in _places(path.parent, parent, name) if each not in found]
    return tuple(found[1:])


def deck_text(path: Path) -> str:
    """With each included file in its place. Any of them may hold some of the mesh."""
    pattern, seen, count, repeated = _INCLUDES[path.suffix.lower()], set[str](), 0, 0
    text_of = cache(lambda name: _meshed_part(read_text(path.parent / name), pattern))

    def whole(name: str, depth: int) -> str:
        nonlocal count, repeated
        count, repeated = count + 1, repeated + len(text_of(name)) * (name in seen)
        seen.add(name)
        if depth > _DEEPEST or count > _MOST_INCLUDES or repeated > _MOST_REPEATED:
            raise InputError(
                f"{path.name} includes files too often, {name!r} among them: over {_DEEPEST} deep, "
                f"{_MOST_INCLUDES:,} times, or {_MOST_REPEATED // 10**6} MB of repeats. Give a "
                "deck that holds the mesh alone"
            )
        return pattern.sub(
            lambda match: whole(_included(path, name, _cleaned(match[1])), depth + 1), text_of(name)
        )

    return whole(path.name, 0)


def _meshed_part(text: str, pattern: re.Pattern[str]) -> str:
    """What Nastran includes before its bulk data, or after it, holds no mesh."""
    if pattern is not _NASTRAN:
        return text
    start, end = (re.search(rf"(?im)^[ \t]*{each}", text) for each in (r"BEGIN\s+BULK", "ENDDATA"))
    return text[start and start.start() : end and end.end()]


def _included(deck: Path, parent: str, name: str) -> str:
    places = _places(deck.parent, parent, name)
    if not places:
        raise InputError(
            f"{deck.name} includes {name!r}, which is not beside it. Put it there, or delete "
            "that line if it holds no mesh"
        )
    if places[1:] and not filecmp.cmp(deck.parent / places[0], deck.parent / places[1], False):
        raise InputError(
            f"{parent} includes {name!r}, which may be {places[0]} or {places[1]}. Delete or "
            "rename the one that was not solved"
        )
    return places[0]


def _places(folder: Path, parent: str, name: str) -> list[str]:
    """Some programs start from the deck's folder, and others from that of the including file."""
    both = map(posixpath.normpath, (name, posixpath.join(posixpath.dirname(parent), name)))
    return [each for each in dict.fromkeys(both) if (folder / each).is_file()]


def _named_in(path: Path, suffix: str) -> tuple[str, ...]:
    if suffix not in (".xdmf", ".xmf", *_INCLUDES) or not path.is_file():
        return ()
    return _names(path.absolute(), suffix, path.stat().st_size, path.stat().st_ctime_ns)


@lru_cache(maxsize=64)
def _names(path: Path, suffix: str, size: int, changed: int) -> tuple[str, ...]:
    if suffix in _INCLUDES:
        names = _INCLUDES[suffix].findall(read_text(path))
    else:
        names = [each.decode(errors="replace") for each in _ARRAYS.findall(read_bytes(path))]
    return tuple(dict.fromkeys(map(_cleaned, names)))


def _cleaned(name: str) -> str:
    """Nastran may break a quoted name over lines."""
    return re.sub(r"\s*\n\s*", "", name).strip(" \t\r\"',").replace("\\", "/")
