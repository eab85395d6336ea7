"""`femcrack check`: validate a case and say what it will do."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from femcrack.case import Case


def check(
    case: Annotated[Path, typer.Argument(help="The case file; or a CAD or result file alone.")],
) -> None:
    """Validate and summarise a case, with the files that it names, without solving.

    For a part, also list its faces, and draw them and its loads beside the file.
    """
    from femcrack.analysis.preview import preview
    from femcrack.case import read_case
    from femcrack.cli.check_part import (
        placement_sections,
        show_faces,
        show_file,
        show_flat_loads,
        show_loads,
    )
    from femcrack.errors import InputError
    from femcrack.geometry.cad_files import FORMATS
    from femcrack.imported.files import NOT_READ
    from femcrack.imported.suffixes import DECKS, RESULTS
    from femcrack.results.text import Section, as_text

    if case.suffix.lower() in FORMATS:
        show_file(case)
        return
    if case.suffix.lower() in (*RESULTS, *DECKS, *NOT_READ):
        from femcrack.cli.check_results import result_section

        typer.echo(as_text([result_section(case)]))
        return
    read = read_case(case)
    _show_result_files(read)
    # The list comes first, since it is what mends a case that names the wrong faces.
    part = read.part()
    surface = None if part is None else show_faces(part, case)
    points = read.points() if read.is_sweep else []
    analyses = [point.analysis for point in points] or [read.analysis()]
    sound = [analysis for analysis in analyses if not isinstance(analysis, InputError)]
    if surface is not None and sound[0].model.body == part:
        show_loads(sound[0].model, surface, case)
    elif part is not None and not part.is_cad_solid:
        show_flat_loads(sound[0].model, case)
    with read.locating():
        sections = preview(sound[0], points[0].values if points else ())
        sections += placement_sections(sound[0].model)
    if read.is_sweep:
        rows = [
            (f"point {number} will fail", str(analysis))
            for number, analysis in enumerate(analyses, start=1)
            if isinstance(analysis, InputError)
        ]
        sections.append(Section(f"Sweep of {len(analyses)} points; the first is shown above", rows))
    typer.echo(f"{as_text(sections)}\n\n{case} is valid.")


def _show_result_files(case: "Case") -> None:
    """Their steps and fields are what mends a case that names the wrong ones."""
    from femcrack.errors import InputError
    from femcrack.results.text import as_text

    for files in case.result_files():
        from femcrack.cli.check_results import result_section

        with suppress(InputError):  # the case's own check tells it, with the line
            typer.echo(as_text([result_section(*files)]) + "\n")
