"""A case as nested tables: read from TOML as people save it, and edited by dotted key."""

import re
import tomllib
from collections.abc import Callable, Iterator, Mapping
from copy import deepcopy
from pathlib import Path
from typing import Any

from femcrack.case.limits import check_text, check_values
from femcrack.case.problems import Key
from femcrack.errors import InputError
from femcrack.tables import read_text

Document = dict[str, Any]
LARGEST_CASE = 1_000_000  # characters
FILE_KEYS = ("file", "spectrum", "library", "mesh_file")
"""Keys of these names, in any table, hold the path of a file."""
_AS_TYPED = str.maketrans("“”„‘’−\xa0\u2007\u202f\u3000", '"""\'\'-    ', "\u200b")
_MENDS = (
    (
        r"=\s*[-+]?[\d.]+(?:[eE][-+]?\d+)?\s*[^\s\d.,#eE\]}]",
        'Put a value with a unit in quotes: "5 mm"',
    ),
    (r"=\s*[-+]?\d+,\d", "Write numbers with a decimal point, not a comma"),
    (r"=\s*[-+]?(?:\.\d|\d+\.(?!\d))", "Write a digit on each side of the point, as in 0.5 or 3.0"),
    (r'"[^"]*\\', "Write paths with / in place of \\"),
    (r"=\s*(?:True|False|TRUE|FALSE)\b", "Write true and false in small letters"),
    (r"=\s*[^\W\d]", "Put text in quotes"),
)


def read_document(path: Path) -> tuple[str, Document]:
    """The text, and the tables in it."""
    text = read_text(path)
    if len(text) > LARGEST_CASE:
        raise InputError(f"{path} is over 1 MB, too large for a case. Put long tables in files")
    try:
        try:
            return text, _parsed(text, path)
        except tomllib.TOMLDecodeError:
            # Word processors curl quotes and harden spaces; what was meant is plain.
            text = text.translate(_AS_TYPED)
            return text, _parsed(text, path)
    except tomllib.TOMLDecodeError as error:
        raise InputError(_syntax_message(path, text, str(error))) from None


def _parsed(text: str, path: Path) -> Document:
    check_text(text, path)
    try:
        document = tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        raise
    except ValueError:  # Python reads no integer of over 4300 digits
        raise InputError(f"{path} holds too long a number. Check its digits") from None
    check_values(document, path)
    return document


def _syntax_message(path: Path, text: str, error: str) -> str:
    cause, _, place = error.partition(" (at ")
    lines = text.rstrip("\n").split("\n")
    number = min(
        int(found[1]) if (found := re.match(r"line (\d+)", place)) else len(lines), len(lines)
    )
    line = lines[number - 1].strip()[:1000]
    mend = next((mend for pattern, mend in _MENDS if re.search(pattern, line)), None)
    if "overwrite" in cause or "twice" in cause:
        mend = "Give each key and each table once"
    mend = mend or "Each line is a [table], a key = value, or a # comment"
    return f"{path}, line {number}: not valid TOML ({cause[:200]}): {line[:100]}\n{mend}"


def leaves(node: Any, key: Key = ()) -> Iterator[tuple[Key, Any]]:
    """Every value that is not a table or a list of tables, with its key."""
    if isinstance(node, Mapping):
        for name, item in node.items():
            yield from leaves(item, (*key, name))
    elif isinstance(node, list) and node and all(isinstance(item, Mapping) for item in node):
        for index, item in enumerate(node):
            yield from leaves(item, (*key, index))
    else:
        yield key, node


def with_values(document: Document, values: Mapping[Key, Any]) -> Document:
    changed = deepcopy(document)
    for key, value in values.items():
        node: Any = changed
        for part in key[:-1]:
            node = node.setdefault(part, {}) if isinstance(node, dict) else node[part]
        node[key[-1]] = value
    return changed


def file_names(document: Document) -> dict[Key, str]:
    return {
        key: value
        for key, value in leaves(document)
        if key[-1] in FILE_KEYS and key[0] != "sources" and isinstance(value, str)
    }


def with_files(document: Document, renamed: Callable[[str], object]) -> Document:
    return with_values(document, {key: renamed(name) for key, name in file_names(document).items()})
