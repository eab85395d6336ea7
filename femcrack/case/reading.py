"""A case file, checked and turned into an analysis, or into one for each point of its sweep."""

import json
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, fields, replace
from itertools import islice, product
from pathlib import Path
from typing import Any

import pydantic

from femcrack.analysis.request import Analysis
from femcrack.case.document import (
    Document,
    file_names,
    leaves,
    read_document,
    with_files,
    with_values,
)
from femcrack.case.problems import (
    MOST_PROBLEMS,
    CaseError,
    Key,
    describe_errors,
    dotted,
    line_of,
    shortened,
    split_key,
)
from femcrack.case.schema import FORMAT, BodyTable, Tables, bare_schema, with_faces
from femcrack.case.shorthands import fill_in, profile_readings
from femcrack.case.sweep_axes import MOST_SWEPT_KEYS, spoils_sweep, sweep_axes
from femcrack.errors import InputError, choices
from femcrack.geometry.cracks import Crack, SeveralCracks
from femcrack.geometry.mesh_part import MeshPart
from femcrack.geometry.part import Part
from femcrack.imported.suffixes import TABLES
from femcrack.materials import Source
from femcrack.model import Model
from femcrack.results.record import Input

_MOST_FACES_TRIED = 50
"""One by one, when some are wrong. Each try reads the part's file again."""


@dataclass(frozen=True)
class Point:
    """One combination of a sweep's values."""

    values: dict[str, Any]
    document: Document
    """The case with these values, and without the sweep."""
    analysis: Analysis | InputError
    """An error if the values do not go together, such as a crack deeper than the wall."""


@dataclass(frozen=True)
class Case:
    path: Path
    text: str
    document: Document

    @property
    def is_sweep(self) -> bool:
        return bool(self.document.get("sweep"))

    def analysis(self) -> Analysis:
        """The case as written, whatever its sweep."""
        with self.locating():
            analysis = self._analysis(self._without_sweep())
            _check_mesh_fits(analysis)
        return analysis

    def points(self) -> list[Point]:
        """Faults of one key, and faults of every point, are raised before any work starts."""
        with self.locating():
            axes = sweep_axes(self.document)
        keys = [split_key(name) for name in axes]
        points = []
        for combination in product(*axes.values()):
            document = with_values(self._without_sweep(), dict(zip(keys, combination, strict=True)))
            analysis: Analysis | InputError
            try:
                analysis = self._analysis(document)
            except InputError as error:
                if isinstance(error, CaseError) and spoils_sweep(error, keys):
                    raise self._located(error) from None
                analysis = error
            points.append(Point(dict(zip(axes, combination, strict=True)), document, analysis))
        points = _with_meshes_checked(points)
        errors = [point.analysis for point in points if isinstance(point.analysis, InputError)]
        if len(errors) == len(points):
            raise self._located(errors[0])
        return points

    def part(self) -> Part | MeshPart | None:
        """The body if it is a part, with its sound names, however wrong the rest may be."""
        body, faces = self.document.get("body"), self.document.get("faces")
        if not isinstance(body, dict) or body.get("kind") not in ("part", "mesh"):
            return None
        with self.locating():
            part: Part | MeshPart = _validated(BodyTable, self._with_paths({"body": body})).body
        if not isinstance(faces, dict):
            return part
        with suppress(InputError):
            return replace(part, faces=faces)
        for name, face in islice(faces.items(), _MOST_FACES_TRIED):
            with suppress(InputError):
                part = replace(part, faces={**part.faces, name: face})
        return part

    def result_files(self) -> list[tuple[Path, Path | None]]:
        """Those of another solver that it names, each with its deck if it is a table."""
        body, loads = self.document.get("body"), self.document.get("loads")
        tables = [body, *(loads.values() if isinstance(loads, dict) else ())]
        files: dict[str, object] = {}
        for table in (each for each in tables if isinstance(each, dict)):
            if table.get("kind") in ("mesh", "imported") and isinstance(table.get("file"), str):
                own = body.get("file") if isinstance(body, dict) else None
                is_table = Path(table["file"]).suffix.lower() in TABLES
                files[table["file"]] = table.get("mesh_file", own) if is_table else None
        return [
            (self.file(name), self.file(deck) if isinstance(deck, str) else None)
            for name, deck in files.items()
        ]

    def file(self, name: str) -> Path:
        """A file that the case names. Cases travel from Windows, so \\ separates too."""
        path = Path(name.strip().replace("\\", "/"))
        with suppress(RuntimeError):  # ~ names no one's home
            path = path.expanduser()
        return self.path.parent / path

    @contextmanager
    def locating(self) -> Iterator[None]:
        """Give the file and line to an `InputError` raised within."""
        try:
            yield
        except InputError as error:
            raise self._located(error) from error

    def _located(self, error: InputError) -> InputError:
        problems = error.problems if isinstance(error, CaseError) else []
        lines = [
            (key, f"{dotted(key)}: {message}" if key else message) for key, message in problems
        ]
        if not problems:
            named = re.match(r"[a-z]+(?:\.[\w-]+|\[\d+\])*", str(error))
            lines = [(split_key(named[0]) if named else (), str(error))]
        told = [f"{self._place(key)}: {message}" for key, message in lines[:MOST_PROBLEMS]]
        if len(lines) > MOST_PROBLEMS:
            told.append(f"{self.path} has more faults than these {MOST_PROBLEMS}. Fix these first")
        return InputError(shortened("\n".join(told)))

    def _place(self, key: Key) -> str:
        sweep = self.document.get("sweep")
        for name, _ in islice(leaves(sweep if isinstance(sweep, dict) else {}), MOST_SWEPT_KEYS):
            swept = split_key(dotted(name))
            if key[: len(swept)] == swept:
                key = ("sweep", *name)
        line = line_of(key, self.text)
        return f"{self.path}" if line is None else f"{self.path}, line {line}"

    def _without_sweep(self) -> Document:
        return {name: table for name, table in self.document.items() if name != "sweep"}

    def _analysis(self, document: Document) -> Analysis:
        filled = self._with_paths(document)
        files = tuple(profile_readings(filled).values())
        from_library = fill_in(filled)
        tables: Tables = _validated(Tables, filled)
        given = {field.name: getattr(tables, field.name) for field in fields(tables)}
        given["body"] = with_faces(tables.body, tables.faces)
        model = _built(Model, given | {"crack": _cracks(tables)})
        analysis: Analysis = _built(Analysis, given | {"model": model, "files": files})
        return replace(analysis, inputs=_as_typed(analysis.inputs, document, tables, from_library))

    def _with_paths(self, document: Document) -> Document:
        for key, name in file_names(document).items():
            if not os.path.isfile(self.file(name)):  # noqa: PTH113 (it never raises)
                mend = "Paths are relative to the case file"
                raise CaseError([(key, f"there is no file {self.file(name)}. {mend}")])
        return with_files(document, self.file)


def read_case(path: str | Path) -> Case:
    """Read the TOML. The tables are checked by `Case.analysis` or `Case.points`."""
    file = Path(path)
    text, document = read_document(file)
    version = document.get("format", FORMAT)
    if isinstance(version, int) and version > FORMAT:
        raise InputError(
            f"{file}: format = {version} is newer than this femcrack, which reads format {FORMAT}. "
            "Upgrade femcrack"
        )
    if not document:
        raise InputError(
            f"{file} is empty. `femcrack new sent {file.name}` writes a case to start from"
        )
    return Case(file, text, document)


def _cracks(tables: Tables) -> Crack:
    if tables.crack is not None and tables.cracks:
        raise CaseError([(("cracks",), "give either [crack] or [[cracks]], but not both")])
    if tables.crack is None and not tables.cracks:
        raise CaseError([(("crack",), "is missing. Add it")])
    return tables.crack or SeveralCracks(tables.cracks)


def _check_mesh_fits(analysis: Analysis) -> None:
    if analysis.mesh is None:
        return
    from femcrack.meshing.capacity import MeshTooLarge, check_mesh_fits

    seeks_hot_spot = getattr(analysis.model.crack, "at", None) == "hot_spot"
    cracked = analysis.sif.source == "fe" and not seeks_hot_spot
    try:
        if cracked or seeks_hot_spot or analysis.sif.source == "none":
            check_mesh_fits(analysis.model, analysis.accuracy, cracked=cracked)
    except MeshTooLarge as error:
        raise InputError(str(error)) from None


def _with_meshes_checked(points: list[Point]) -> list[Point]:
    """Those that share the first one's body and crack, and so the coarse meshes that judge them."""
    checked, first = list(points), None
    for index, point in enumerate(points):
        if isinstance(point.analysis, Analysis):
            shape = point.analysis.model.body, point.analysis.model.crack
            try:
                if shape == (first := first or shape):
                    _check_mesh_fits(point.analysis)
            except InputError as error:
                checked[index] = replace(point, analysis=error)
    return checked


def _validated(cls: Any, document: Document) -> Any:
    if isinstance(document.get("body"), dict) and "faces" in document["body"]:
        raise CaseError([(("body", "faces"), "faces have a table of their own. Head it [faces]")])
    try:
        return cls.__pydantic_validator__.validate_python(document)
    except pydantic.ValidationError as error:
        raise CaseError(describe_errors(error.errors(), document, bare_schema())) from None


def _built(cls: Any, values: Mapping[str, Any]) -> Any:
    try:
        return cls(
            **{field.name: values[field.name] for field in fields(cls) if field.name in values}
        )
    except InputError as error:
        raise InputError(str(error).removeprefix(f"{cls.__name__}: ")) from None


def _as_typed(
    inputs: tuple[Input, ...], document: Document, tables: Tables, from_library: dict[Key, Source]
) -> tuple[Input, ...]:
    typed = {dotted(key): typed_text(value) for key, value in leaves(document)}
    library = {dotted(key): source for key, source in from_library.items()}
    # A part holds its faces, but a case lists them apart, and as they were typed.
    rows = {row.key: row for row in inputs if not row.key.startswith("body.faces.")}
    rows |= {key: Input(key, text) for key, text in typed.items() if key.startswith("faces.")}
    for path, name in file_names(document).items():
        rows.setdefault(dotted(path), Input(dotted(path), name))
    for table, names in (("sources", tables.sources), ("assumed", tables.assumed)):
        for name in names:
            if not any(_within(key, name) for key in rows):
                raise CaseError(
                    [((table,), f"{name!r} is no key of this case. {choices(name, rows)}")]
                )
    for key, row in rows.items():
        if key in library:
            row = replace(
                row, origin="library", source=library[key].text, assumed=library[key].assumed
            )
        elif key in typed:
            row = replace(row, text=typed[key], origin="given", source=None, assumed=False)
        if row.origin == "given":
            cited = sorted((name for name in tables.sources if _within(key, name)), key=len)
            row = replace(row, source=tables.sources[cited[-1]]) if cited else row
        marked = row.origin != "default" and any(_within(key, name) for name in tables.assumed)
        rows[key] = replace(row, assumed=True) if marked else row
    return tuple(rows.values())


def _within(key: str, table: str) -> bool:
    return key == table or key.startswith((f"{table}.", f"{table}["))


def typed_text(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(typed_text, value))}]"
    return value if isinstance(value, str) else json.dumps(value, default=str, ensure_ascii=False)
