"""The files that an Abaqus, CalculiX or Nastran deck includes."""

import glob
import posixpath
import re
from functools import cache, lru_cache
from itertools import chain
from pathlib import Path, PureWindowsPath

from femcrack.errors import InputError
from femcrack.imported.suffixes import NASTRAN_DECKS
from femcrack.tables.text import read_text

_ABAQUS = re.compile(
    r"(?im)^[ \t]*\*[ \t]*INCLUDE(?:.*,[ \t]*\n(?:[ \t]*\*\*.*\n)*(?![ \t]*\*))??.*?"
    r'\b(?:INP\w*|FILE)[ \t]*=[ \t]*("[^"\n]*"|[^,\n]*).*'
)
_NASTRAN = re.compile(r"""(?im)^[ \t]*INCLUDE(\s*'[^']*'|\s*"[^"]*"|[^$\n]*)""")
PATTERNS = {".inp": _ABAQUS, **dict.fromkeys(NASTRAN_DECKS, _NASTRAN)}
_DEEPEST, _MOST_INCLUDES, _MOST_REPEATED = 10, 10_000, 200 * 10**6


def included_files(deck: Path) -> tuple[str, ...]:
    """Those that exist, at any depth, from its folder."""
    found, suffix = [deck.name], deck.suffix.lower()
    for parent in found:
        file = (deck.parent / parent).absolute()
        names = _names_in(file, suffix, file.stat().st_size, file.stat().st_ctime_ns)
        for name in names[: max(_MOST_INCLUDES - len(found), 0)]:
            found += [each for each in _places(deck.parent, parent, name) if each not in found]
    return tuple(found[1:])


def deck_text(deck: Path) -> str:
    """With each included file in its place. Any of them may hold some of the mesh."""
    pattern, seen, count, repeated = PATTERNS[deck.suffix.lower()], set[str](), 0, 0
    text_of = cache(lambda name: _meshed_part(read_text(deck.parent / name), pattern))
    whole_paths: dict[str, str] = {}

    def whole(name: str, depth: int) -> str:
        nonlocal count, repeated
        count, repeated = count + 1, repeated + len(text_of(name)) * (name in seen)
        seen.add(name)
        if depth > _DEEPEST or count > _MOST_INCLUDES or repeated > _MOST_REPEATED:
            raise InputError(
                f"{deck.name} includes files too often, {name!r} among them: over {_DEEPEST} deep, "
                f"{_MOST_INCLUDES:,} times, or {_MOST_REPEATED // 10**6} MB of repeats. Give a "
                "deck that holds the mesh alone"
            )
        return pattern.sub(lambda match: included(name, _cleaned(match[1]), depth), text_of(name))

    def included(parent: str, name: str, depth: int) -> str:
        if not (places := _places(deck.parent, parent, name)):
            raise InputError(
                f"{parent} includes {name!r}, which is not beside it. Put it there, with its name "
                "on the line of the include; or delete that line if it holds no mesh"
            )
        if _is_whole_path(name) and whole_paths.setdefault(places[0], name).lower() != name.lower():
            raise InputError(
                f"{parent} includes both {whole_paths[places[0]]!r} and {name!r}, and {places[0]} "
                "cannot stand for both. Name each by its path from the deck"
            )
        text = whole(places[0], depth + 1)
        for other in places[1:]:
            if whole(other, depth + 1) != text:
                raise InputError(
                    f"{parent} includes {name!r}, which may be {places[0]} or {other}. Delete or "
                    "rename the one that was not solved"
                )
        return text

    return whole(deck.name, 0)


def _meshed_part(text: str, pattern: re.Pattern[str]) -> str:
    """What Nastran includes before its bulk data, or after it, holds no mesh."""
    if pattern is not _NASTRAN:
        return text
    bulk, control, end = (
        re.search(rf"(?im)^[ \t]*{each}", text) for each in (r"BEGIN\s+BULK", r"CEND\b", "ENDDATA")
    )
    start = bulk or control
    return text[start and start.start() : end and end.end()]


def _places(folder: Path, parent: str, name: str) -> list[str]:
    """Some programs start from the deck's folder, and others from that of the including file.

    A deck from another machine may have that machine's whole paths, and Windows ignores capitals.
    """
    for tried in (name, posixpath.basename(name)) if _is_whole_path(name) else (name,):
        both = dict.fromkeys([tried, posixpath.join(posixpath.dirname(parent), tried)])
        for spelt in (glob.escape, _in_any_case):
            # Path.glob takes no whole path.
            found = (sorted(glob.glob(spelt(each), root_dir=folder)) for each in both)  # noqa: PTH207
            files = {(folder / x).resolve(): x for x in chain(*found) if (folder / x).is_file()}
            if files:
                return [_tidied(folder, each.replace("\\", "/")) for each in files.values()]
    return []


def _tidied(folder: Path, name: str) -> str:
    """After a link, ".." does not lead back."""
    tidy = posixpath.normpath(name)
    return tidy if (folder / tidy).resolve() == (folder / name).resolve() else name


def _in_any_case(name: str) -> str:
    return "".join(f"[{x.lower()}{x.upper()}]" if x.isalpha() else glob.escape(x) for x in name)


def _is_whole_path(name: str) -> bool:
    return bool(PureWindowsPath(name).root)


@lru_cache(maxsize=64)
def _names_in(path: Path, suffix: str, size: int, changed: int) -> tuple[str, ...]:
    text = _meshed_part(read_text(path), PATTERNS[suffix])
    return tuple(dict.fromkeys(map(_cleaned, PATTERNS[suffix].findall(text))))


def _cleaned(name: str) -> str:
    """Nastran may break a quoted name over lines."""
    return re.sub(r"\s*\n\s*", "", name).strip(" \t\r\"',").replace("\\", "/")
