"""A copy of a case, with the files that it names, that runs from its new folder."""

import shutil
from collections.abc import Iterable
from itertools import count
from pathlib import Path, PurePosixPath

from femcrack.case.document import Document, file_names, with_files
from femcrack.case.reading import Case
from femcrack.imported.files import companions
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
            moved = _leaves_folder(path) or name.startswith("~") or is_reserved(path.parts[0])
            places = (f"inputs/{n}-{path.name}" for n in count(number))
            place = next(p for p in places if p.lower() not in taken) if moved else str(path)
            self._places[name] = place
            taken.add(place.lower())
        self._moved = any(case.file(n) != case.file(place) for n, place in self._places.items())

    @property
    def originals(self) -> dict[str, Path]:
        """Each file that the case reads, by the name of its copy."""
        files = {place: self._case.file(name) for name, place in self._places.items()}
        for place, file in list(files.items()):
            inside = (x for x in companions(file) if not _leaves_folder(PurePosixPath(x)))
            files |= {str(PurePosixPath(place).parent / x): file.parent / x for x in inside}
        return files | {CASE_FILE: self._case.path}

    def write(self, folder: Path) -> None:
        for place, file in self.originals.items():
            (folder / place).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, folder / place)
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


def _leaves_folder(path: PurePosixPath) -> bool:
    return path.is_absolute() or ".." in path.parts or path.parts[0][-1] == ":"


def _write_toml(document: Document, folder: Path) -> None:
    import tomli_w

    (folder / CASE_FILE).write_text(tomli_w.dumps(document), encoding="utf-8")
