"""The other files that a file names: a deck's includes, and the arrays of an XDMF."""

import re
from functools import lru_cache
from pathlib import Path

from femcrack.errors import InputError
from femcrack.imported.suffixes import NASTRAN_DECKS
from femcrack.tables.text import read_bytes, read_text

_ARRAYS = re.compile(rb"""Format=["'](?:HDF|Binary)["'][^>]*>\s*([^<:]*[^<:\s])""")
_INCLUDES = {
    ".inp": re.compile(r"(?im)^[ \t]*\*[ \t]*INCLUDE\s*,\s*INPUT\s*=[ \t]*(.*)"),
    **dict.fromkeys(NASTRAN_DECKS, re.compile(r"(?im)^[ \t]*INCLUDE[ \t]*('[^']*'|.*)")),
}
_DEEPEST, _MOST_FILES, _MOST_REPEATED = 10, 1000, 200 * 10**6


def companions(path: Path) -> tuple[str, ...]:
    """Those that exist, from its folder."""
    found = list(_named_in(path, path.suffix.lower()))
    for name in found if path.suffix.lower() in _INCLUDES else ():
        if len(found) < _MOST_FILES and (path.parent / name).is_file():
            found += [
                x for x in _named_in(path.parent / name, path.suffix.lower()) if x not in found
            ]
    return tuple(name for name in found if (path.parent / name).is_file())


def deck_text(path: Path) -> str:
    """With each included file in its place. Any of them may hold some of the mesh."""
    pattern, texts, repeated = _INCLUDES[path.suffix.lower()], dict[str, str](), 0

    def included(match: re.Match[str]) -> str:
        nonlocal repeated
        name = _cleaned(match[1])
        if not (path.parent / name).is_file():
            raise InputError(
                f"{path.name} includes {name!r}, which is not beside it. Put it there, or delete "
                "that line if it holds no mesh"
            )
        if name not in texts:
            texts[name] = read_text(path.parent / name)
        elif (repeated := repeated + len(texts[name])) > _MOST_REPEATED:
            raise InputError(
                f"{path.name} includes the same files again and again, {name!r} among them, to "
                f"over {_MOST_REPEATED // 10**6} MB. Give a deck that holds the mesh alone"
            )
        return texts[name]

    text = read_text(path)
    for _ in range(_DEEPEST):
        text, count = pattern.subn(included, text)
        if not count:
            return text
    raise InputError(f"{path.name} nests includes over {_DEEPEST} deep. Join them into one file")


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
