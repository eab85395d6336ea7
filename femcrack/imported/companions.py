"""The other files that a file names: a deck's includes, and the arrays of an XDMF."""

import posixpath
import re
from functools import lru_cache
from pathlib import Path

from femcrack.imported.includes import PATTERNS, included_files
from femcrack.tables.text import read_bytes

_ARRAYS = re.compile(rb"""Format=["'](?:HDF|Binary)["'][^>]*>\s*([^<:]*[^<:\s])""")


def companions(path: Path) -> tuple[str, ...]:
    """Those that exist, from its folder."""
    return includes_of(path) or arrays_of(path)


def includes_of(path: Path) -> tuple[str, ...]:
    return included_files(path) if path.suffix.lower() in PATTERNS and path.is_file() else ()


def arrays_of(path: Path) -> tuple[str, ...]:
    if path.suffix.lower() not in (".xdmf", ".xmf") or not path.is_file():
        return ()
    names = _array_names(path.absolute(), path.stat().st_size, path.stat().st_ctime_ns)
    return tuple(name for name in names if (path.parent / name).is_file())


@lru_cache(maxsize=64)
def _array_names(path: Path, size: int, changed: int) -> tuple[str, ...]:
    names = (each.decode(errors="replace") for each in _ARRAYS.findall(read_bytes(path)))
    return tuple(dict.fromkeys(posixpath.normpath(each.replace("\\", "/")) for each in names))
