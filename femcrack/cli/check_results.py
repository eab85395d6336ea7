"""What `femcrack check` says of another solver's file, in that file's own units."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from femcrack.fem.stress import von_mises
from femcrack.imported.choosing import sets_text
from femcrack.imported.files import StampedFile, open_results
from femcrack.imported.mesh import ResultMesh
from femcrack.imported.result_file import ResultFile
from femcrack.results.text import Section

_MOST_LISTED = 12


def result_section(path: Path, deck: Path | None = None) -> Section:
    results = open_results(StampedFile.of(path), deck and StampedFile.of(deck))
    return Section(f"{path.name}, in its own units", list(_rows(results)))


def _rows(results: ResultFile) -> Iterator[tuple[str, str]]:
    mesh = results.mesh
    yield "mesh", f"{len(mesh.points):,} nodes; {mesh.cells_text}"
    if len(mesh.thin):
        yield "", f"and shells or beams on {len(mesh.thin):,} nodes"
    for piece in range(min(mesh.piece_count, _MOST_LISTED)):
        yield f"solid = {piece + 1}" if mesh.piece_count > 1 else "size", _piece_text(mesh, piece)
    if mesh.piece_count > _MOST_LISTED:
        yield "", f"and {mesh.piece_count - _MOST_LISTED:,} smaller pieces"
    if not results.fields:
        yield "fields", f"no stresses. {results.advice}"
        return
    yield "steps", sets_text(results.sets).removeprefix("It has ")
    ends = {each.step: index for index, each in enumerate(results.sets)}
    for name, field in results.fields.items():
        order = ", ".join(field.order) if field.order else "six components, in an order to be given"
        yield f"field {name}", order
        for step, index in list(ends.items())[: _MOST_LISTED * field.is_stress]:
            stress = field.read(index)[mesh.nodes_of()]
            known = stress[np.isfinite(stress).all(axis=1)]
            peaks = ", ".join(f"{x:.6g}" for x in abs(known).max(axis=0, initial=0))
            text = f"largest magnitudes {peaks}"
            if field.order is not None and set(field.order[:3]) == {"xx", "yy", "zz"}:
                text += f"; von Mises {von_mises(known).max(initial=0):.6g}"
            lacking = len(stress) - len(known)
            yield f"  step {step}", text + f"; none at {lacking:,} nodes" * bool(lacking)


def _piece_text(mesh: ResultMesh, piece: int) -> str:
    boxes = mesh.boxes[mesh.pieces == piece]
    ranges = zip("xyz", boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0), strict=True)
    return ", ".join(f"{axis} {low:z.6g} to {high:z.6g}" for axis, low, high in ranges)
