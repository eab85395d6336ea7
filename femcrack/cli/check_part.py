"""What `femcrack check` adds for a part, and for a crack placed at a point."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import typer

from femcrack.errors import AnalysisError, InputError
from femcrack.geometry.assembly import Member, read_members
from femcrack.geometry.cad import point_text
from femcrack.geometry.cad_files import CadFile, read_cad_file
from femcrack.geometry.cad_sheet import Sheet
from femcrack.geometry.cad_solid import Solid, read_each_solid
from femcrack.geometry.file_body import FileBody
from femcrack.geometry.network import CrackNetwork
from femcrack.geometry.part import Part
from femcrack.geometry.surfaces import CrackSurfaces
from femcrack.model import Model
from femcrack.model.loads import Combined, Mechanical
from femcrack.results.text import Section, as_text, figure
from femcrack.units import MM, SI

if TYPE_CHECKING:
    from femcrack.meshing.tessellation import Tessellation

_MOST_PICTURED = 6


def show_file(path: Path) -> None:
    """A CAD file that has no case yet."""
    try:
        try:
            part = Part(path)
        except InputError as error:
            if str(error).startswith("Part: model:"):  # any thickness lists the same edges
                show_faces(Part(path, model="plane_stress", thickness=SI(MM)), path)
            elif str(error).startswith("Part: solid:"):
                _show_solids(read_cad_file(path, None), path)
            else:
                raise
        else:
            show_faces(part, path)
    except InputError as error:
        key, _, message = str(error).removeprefix("Part: ").partition(": ")
        mend = "" if key == "file" else "\nThat needs a case: `femcrack new part` writes one"
        raise InputError(message + mend) from None


def show_faces(part: FileBody, beside: Path) -> "Tessellation | None":
    """Gives the surface that it drew, of a solid."""
    if isinstance(part.contents.shape, Sheet):
        _show_edges(part, part.contents.shape, beside)
        return None
    from femcrack.meshing.tessellation import tessellate
    from femcrack.report.face_page import write_face_page
    from femcrack.report.face_picture import write_face_picture
    from femcrack.report.face_table import FACE_HEADER, FaceTable, bond_section, taken_section

    solid = part.contents.solid
    members: Sequence[Member] = ()
    if isinstance(part, Part) and part.solid:
        members = read_members(read_cad_file(part.file, part.unit))
    chosen = [members[number - 1].label for number in sorted(solid.numbers) if members]
    title = ", ".join([part.file.name, *chosen])
    table = FaceTable.of(solid, part.contents.named)
    about = (
        f"{title}: {len(solid.faces)} faces, {figure(solid.volume / MM**3)} mm³, read in units of "
        f"{part.contents.unit / MM:g} mm"
    )
    sections = [
        Section(about, table.rows(), FACE_HEADER),
        bond_section(solid, members),
        taken_section(part),
    ]
    typer.echo(as_text([section for section in sections if section.rows]) + "\n")
    page, picture = (beside.with_name(f"{beside.stem}-faces.{end}") for end in ("html", "png"))
    with _drawing():
        surface = tessellate(solid)
        write_face_page(page, title, [(table, surface)])
        typer.echo(f"To turn the part, and click a face for its line in [faces], open {page}")
        write_face_picture(part, surface, picture)
        typer.echo(f"The faces are drawn in {picture}\n")
        return surface
    return None


def _show_edges(part: FileBody, sheet: Sheet, beside: Path) -> None:
    from femcrack.report.sheet_picture import EDGE_HEADER, edge_rows, write_sheet_picture

    about = (
        f"{part.file.name}: a flat face with {len(sheet.edges)} edges, "
        f"{figure(sheet.area / MM**2)} mm², read in units of {part.contents.unit / MM:g} mm"
    )
    typer.echo(as_text([Section(about, edge_rows(sheet, part.contents.named), EDGE_HEADER)]) + "\n")
    with _drawing():
        write_sheet_picture(sheet, part.contents.named, (), _faces_picture(beside))
        typer.echo(f"The edges are drawn in {_faces_picture(beside)}\n")


def _faces_picture(beside: Path) -> Path:
    return beside.with_name(f"{beside.stem}-faces.png")


def show_flat_loads(model: Model, beside: Path) -> None:
    """It draws the edges again too, now with the cracks."""
    from femcrack.meshing.tessellation import Tessellation
    from femcrack.report.sheet_picture import write_sheet_picture

    assert isinstance(model.body, Part) and isinstance(model.crack, CrackNetwork)
    sheet, lines = model.body.contents.shape, [line.points for line in model.crack.lines]
    assert isinstance(sheet, Sheet)
    with _drawing():
        write_sheet_picture(sheet, model.body.contents.named, lines, _faces_picture(beside))
    flat = np.concatenate([np.column_stack([e[:-1], e[1:]]).ravel() for e in sheet.edges])
    numbers = np.repeat(1 + np.arange(len(sheet.edges)), [len(edge) - 1 for edge in sheet.edges])
    points = np.column_stack([flat.real, flat.imag, 0 * flat.real])
    show_loads(model, Tessellation(points, np.arange(len(flat)).reshape(-1, 2), numbers), beside)


def show_loads(model: Model, surface: "Tessellation", beside: Path) -> None:
    from femcrack.fem.sketch import sketch_of_part
    from femcrack.report.load_picture import write_load_picture

    names = [name for name, load in model.loads.items() if isinstance(load, Mechanical | Combined)]
    picture = beside.with_name(f"{beside.stem}-loads.png")
    # A load that has no traction to draw is refused next, with its line.
    with suppress(InputError):
        sketch = sketch_of_part(model, names[:_MOST_PICTURED], surface)
        if sketch.loads:
            write_load_picture(sketch, picture)
            which = f"first {_MOST_PICTURED} " * (len(names) > _MOST_PICTURED)
            typer.echo(f"The {which}loads and the supports are drawn in {picture}\n")


def _show_solids(file: CadFile, beside: Path) -> None:
    from femcrack.meshing.tessellation import tessellate
    from femcrack.report.face_page import write_face_page
    from femcrack.report.face_table import SOLID_HEADER, FaceTable, solid_row

    read = dict(zip(read_members(file), read_each_solid(file), strict=True))
    sound = {member: solid for member, solid in read.items() if isinstance(solid, Solid)}
    if not sound:
        raise InputError(str(next(iter(read.values()))))
    extent = max(solid.extent for solid in sound.values())
    rows = [solid_row(m, len(sound[m].faces) if m in sound else None, extent) for m in read]
    faults = [
        (member.label, str(error).removeprefix("file: "))
        for member, error in read.items()
        if member not in sound
    ]
    about = f"{file.name}: {len(read)} solids, read in units of {file.unit / MM:g} mm"
    sections = [Section(about, rows, SOLID_HEADER), Section("Cannot be used", faults)]
    typer.echo(as_text([section for section in sections if section.rows]) + "\n")
    typer.echo("In [body], choose one, as solid = 1, or bond several, as solid = [1, 2].")
    page = beside.with_name(f"{beside.stem}-faces.html")
    with _drawing():
        shown = [(FaceTable.of(solid, {}), tessellate(solid)) for solid in sound.values()]
        write_face_page(page, file.name, shown, list(sound))
        typer.echo(f"To turn them, and click a solid or a face for its line, open {page}")


@contextmanager
def _drawing() -> Iterator[None]:
    try:
        yield
    except (InputError, AnalysisError) as error:  # the list serves without it
        typer.echo(f"The faces are not drawn: {error}\n")


def placement_sections(model: Model) -> list[Section]:
    """Raises for a crack that is off the body, or does not fit."""
    if isinstance(model.crack, CrackNetwork):
        return [Section("Cracks in the body", list(_line_rows(model.crack)))]
    if isinstance(model.crack, CrackSurfaces):
        return [Section("Cracks in the body", list(_patch_rows(model.crack)))]
    if not isinstance(getattr(model.crack, "at", None), tuple):
        return []
    from femcrack.meshing.limits import placement_of, size_limits

    limits, site = size_limits(model), placement_of(model).site
    reach = ", or ".join(
        f"{name} = {limit / MM:.3g} mm"
        for name, limit in zip("ac", limits, strict=True)
        if math.isfinite(limit)
    )
    rows = [
        ("centre", point_text(np.array(site.origin))),
        ("a runs along", str((np.round(site.depth_direction, 4) + 0.0).tolist())),
        (
            "ellipse",
            "bent to follow the surface"
            if site.surface_curvature and site.follows_surface
            else "plain",
        ),
        (f"another face{' or material' * bool(model.body.other_materials)} at", reach),
    ]
    return [Section("Crack", rows)]


def _patch_rows(cracks: CrackSurfaces) -> Iterator[tuple[str, str]]:
    for patch in cracks.patches:
        fronts = [
            "a closed front"
            if front.closed
            else "a front from "
            + " to ".join(map(point_text, patch.plane.lift(front.points[[0, -1]])))
            for front in patch.fronts
        ]
        yield (
            f"crack {patch.crack + 1}",
            f"{patch.area / MM**2:.4g} mm², with {'; and '.join(fronts)}",
        )


def _line_rows(network: CrackNetwork) -> Iterator[tuple[str, str]]:
    from femcrack.meshing.lines import place_text

    for line in network.lines:
        start, end = (f"a {line.ends[n].kind} at {place_text(line.points[-n])}" for n in (0, 1))
        yield (
            f"crack {line.crack + 1}",
            f"{figure(line.length / MM)} mm long, from {start} to {end}",
        )
