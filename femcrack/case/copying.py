"""A copy of a case, with the files that it names, that runs from its new folder."""

import posixpath
import shutil
from collections.abc import Iterable
from contextlib import suppress
from itertools import count
from pathlib import Path, PurePosixPath

from femcrack.case.document import Document, file_names, with_files
from femcrack.case.reading import Case
from femcrack.errors import InputError
from femcrack.imported.companions import arrays_of, includes_of
from femcrack.imported.includes import deck_text
from femcrack.results.folder.names import CASE_FILE, is_reserved


class CaseCopy:
    """A file keeps its relative path, or goes in inputs/ if that would leave the folder."""

    def __init__(self, case: Case, documents: Iterable[Document]) -> None:
        self._case = case
        names = {name: None for document in documents for name in file_names(document).values()}
        paths = {name: PurePosixPath(name.strip().replace("\\", "/")) for name in names}
        taken = {str(path).lower() for path in paths.values()}
        self._places: dict[str, str] = {}
        for number, (name, path) in enumerate(paths.items(), start=1):
            beside = _relative_arrays(case.file(name))
            moved = any(_must_move(each) for each in (path, *beside))
            # A file that names others keeps its place among them, in a folder of their own.
            rise = max((each.parts.count("..") for each in beside), default=0)
            starts = (f"inputs/{n}{'/' if beside else '-'}" for n in count(number))
            start = next(s for s in starts if not any(each.startswith(s) for each in taken))
            place = start + "within/" * rise + path.name if moved else str(path)
            self._places[name] = place
            taken.add(place.lower())
        self._moved = any(case.file(n) != case.file(place) for n, place in self._places.items())

    @property
    def originals(self) -> dict[str, Path]:
        """Each file that the case reads: by the name of its copy, or by its own if it has none."""
        files = self._copied
        included = [file.parent / name for file in files.values() for name in includes_of(file)]
        return files | {str(each.absolute()): each for each in included}

    @property
    def _copied(self) -> dict[str, Path]:
        files = {place: self._case.file(name) for name, place in self._places.items()}
        for place, file in list(files.items()):
            for each in _relative_arrays(file):
                files[posixpath.normpath(PurePosixPath(place).parent / each)] = file.parent / each
        return files | {CASE_FILE: self._case.path}

    def write(self, folder: Path) -> None:
        for place, file in self._copied.items():
            (folder / place).parent.mkdir(parents=True, exist_ok=True)
            _copy(file, folder / place)
        if not self._moved:
            return
        document = self._renamed(self._case.document, "")
        for key, values in document.get("sweep", {}).items():
            if isinstance(values, list):
                document["sweep"][key] = [
                    self._places.get(value, value) if isinstance(value, str) else value
                    for value in values
                ]
        _write_toml(document, folder)

    def write_point(self, document: Document, folder: Path) -> None:
        """A point of a sweep shares the files of the folder above it."""
        _write_toml(self._renamed(document, "../"), folder)

    def _renamed(self, document: Document, prefix: str) -> Document:
        return with_files(document, lambda name: prefix + self._places.get(name, name))


def _must_move(path: PurePosixPath) -> bool:
    first = path.parts[0]
    leaves_folder = path.is_absolute() or ".." in path.parts or first[-1] == ":" or first[0] == "~"
    return leaves_folder or is_reserved(first)


def _copy(file: Path, target: Path) -> None:
    """A deck takes in what it includes, since those names might lead back to the originals."""
    with suppress(InputError):  # a point of a sweep that names it reports that
        if includes_of(file):
            target.write_text(deck_text(file), encoding="utf-8")
            return
    shutil.copyfile(file, target)


def _relative_arrays(file: Path) -> list[PurePosixPath]:
    """One that is named by its whole path is found from anywhere."""
    return [PurePosixPath(name) for name in arrays_of(file) if not Path(name).is_absolute()]


def _write_toml(document: Document, folder: Path) -> None:
    import tomli_w

    (folder / CASE_FILE).write_text(tomli_w.dumps(document), encoding="utf-8")
