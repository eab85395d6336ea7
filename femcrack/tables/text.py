"""The one place where the bytes of a user's file become text."""

import codecs
import io
import re
from pathlib import Path

from femcrack.errors import InputError

LARGEST_FILE = 1_000_000_000  # bytes
_CHUNK = 1_000_000  # characters
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp932", "gb18030", "cp949", "mac_roman", "cp850")
_UNIT_SIGNS = set("°µμ²³·×½√Δ∆±–—’‘“”\xa0")


def read_text(path: str | Path) -> str:
    """The file's text, with "\\n" line ends and no byte-order mark.

    It may be UTF-8, UTF-16 with or without a mark, UTF-32 with one, or a legacy code page. The
    code page is a guess, but digits, signs and separators are the same in all of them.
    """
    return "".join(read_chunks(path))


def read_chunks(path: str | Path) -> list[str]:
    """`read_text` in pieces of whole lines, so that one wide character cannot double its size."""
    data = read_bytes(path)
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:4096]
    if encoding is None and head.count(0) > len(head) // 8:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        chunks = _decode(data, encoding or "utf-8", "strict")
    except UnicodeError:
        chunks = ["\0"] if encoding else _decode(data, _code_page(data), "replace")
    if any("\0" in chunk for chunk in chunks):
        raise InputError(f"{path} is not a text file, or is damaged. Save it as UTF-8 text")
    return chunks


def read_bytes(path: str | Path, count: int = -1) -> bytes:
    """The file's first `count` bytes, or all of them; failing that, an `InputError`."""
    file = Path(path)
    try:
        if file.is_dir():
            raise InputError(f"{path} is a folder. Name a file")
        if file.stat().st_size > LARGEST_FILE:
            raise InputError(f"{path} is larger than 1 GB, the most that is read. Shorten it")
        with file.open("rb") as stream:
            return stream.read(count)
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the name and the folder") from None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}. Check the path") from None


def _decode(data: bytes, encoding: str, errors: str) -> list[str]:
    stream = io.TextIOWrapper(io.BytesIO(data), encoding, errors, newline="")
    chunks = []
    while text := stream.read(_CHUNK):
        # Joined files carry marks in mid-text, and DOS programs end a file with Ctrl-Z.
        text = (text + stream.readline()).replace("\ufeff", "").removesuffix("\x1a")
        if "\r" in text:
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        chunks.append(text)
    return chunks


def _code_page(data: bytes) -> str:
    # Statistics fail on the few accents and unit signs of a table, so the likeliest pages go first.
    sample = b"\n".join(line for line in data[:1_000_000].splitlines() if not line.isascii())
    lenient = sample.decode("utf-8", errors="ignore")
    if sum(not sign.isascii() for sign in lenient) > len(sample) - len(lenient.encode()):
        return "utf-8"  # with a stray byte or two
    for page in ("mac_roman", "gbk", "cp932"):  # each has its own root sign
        if re.search(rb"(?:Pa|si) ?%b(?:m|in)" % re.escape("√".encode(page)), sample):
            return page
    western = sample.decode("cp1252", errors="replace")
    foreign = [sign for sign in western if not sign.isascii() and sign not in _UNIT_SIGNS]
    if all(map(str.isalpha, foreign)) and len(foreign) <= 0.3 * sum(map(str.isalpha, western)):
        return "cp1252"

    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=list(_CODE_PAGES)).best()
    return best.encoding if best else "cp1252"
