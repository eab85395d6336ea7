"""A case file in, a result folder out."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from femcrack import report as reports
from femcrack.analysis.pipeline import analyse
from femcrack.analysis.preview import preview
from femcrack.analysis.request import Analysis
from femcrack.analysis.sweep import analyse_all
from femcrack.case import Case, read_case
from femcrack.case.copying import CaseCopy
from femcrack.errors import AnalysisError, InputError, MeshingError, Notice
from femcrack.execution.interrupts import interrupts_kept
from femcrack.execution.solver import Solver
from femcrack.geometry.file_body import FileBody
from femcrack.results.folder.loading import recover_if_possible
from femcrack.results.folder.staging import Staging, staged
from femcrack.results.folder.writing import write_result
from femcrack.results.result import Result
from femcrack.results.sweep import Sweep, SweepPoint


def run(
    case: str | Path,
    folder: str | Path | None = None,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    report: bool = True,
    cache: bool = True,
) -> Result | Sweep:
    """Run a case file, as `femcrack run` does. Without `folder`, nothing is written."""
    solver = Solver(jobs=jobs, scheduler=scheduler, cache=cache)
    return run_case(Path(case), None if folder is None else Path(folder), solver, report=report)


def run_case(path: Path, folder: Path | None, solver: Solver, *, report: bool) -> Result | Sweep:
    for place in (path.parent, folder):
        if place is not None:  # the case, or a file that it names, may be a copy in there
            recover_if_possible(place)
    case = read_case(path)
    with ExitStack() as stack:
        if case.is_sweep:
            return _run_sweep(case, folder, solver, report, stack)
        analysis = case.analysis()
        staging = _stage(CaseCopy(case, [case.document]), folder, stack)
        with interrupts_kept(), solver, case.locating(), _drawing_faults(analysis, path, folder):
            result = analyse(analysis, solver)
        if staging is not None:
            with staging.writing():
                result = _write(result, staging.path, report)
            staging.commit()
        return result


@contextmanager
def _drawing_faults(analysis: Analysis, case: Path, folder: Path | None) -> Iterator[None]:
    """Where a part cannot be meshed. It goes beside the case, so the results stay as they are."""
    try:
        yield
    except MeshingError as error:
        part = analysis.model.body
        if (
            folder is None
            or not error.places
            or not (isinstance(part, FileBody) and part.is_cad_solid)
        ):
            raise
        from femcrack.report.face_picture import write_marked_picture

        picture = case.with_name(f"{case.stem}-meshing.png")
        try:
            write_marked_picture(part, picture, points=np.array(error.places))
        except (InputError, AnalysisError):
            raise error from None
        raise MeshingError(f"{error}. It is drawn in {picture}", error.places) from error


def _stage(copy: CaseCopy, folder: Path | None, stack: ExitStack) -> Staging | None:
    if folder is None:
        return None
    staging = stack.enter_context(staged(folder, copy.originals))
    with staging.writing():
        copy.write(staging.path)
    staging.check()
    return staging


def _run_sweep(
    case: Case, folder: Path | None, solver: Solver, report: bool, stack: ExitStack
) -> Sweep:
    points = case.points()
    with case.locating():
        first = next(point.analysis for point in points if isinstance(point.analysis, Analysis))
        preview(first, swept=points[0].values)
    copy = CaseCopy(case, [point.document for point in points])
    staging = _stage(copy, folder, stack)
    rows: dict[int, SweepPoint] = {}
    with solver:
        solver.progress("Sweep points", 0, len(points))
        for index, outcome in analyse_all([point.analysis for point in points], solver):
            name = f"point-{index + 1:0{max(3, len(str(len(points))))}}"
            if staging is not None and isinstance(outcome, Result):
                with staging.writing():
                    (staging.path / name).mkdir()
                    copy.write_point(points[index].document, staging.path / name)
                    outcome = _write(outcome, staging.path / name, report)
            rows[index] = SweepPoint.of(name, points[index].values, outcome)
            solver.progress("Sweep points", len(rows), len(points))
    sweep = Sweep(tuple(rows[index] for index in range(len(points))))
    if staging is not None:
        if sweep.failures == len(points) and staging.has_earlier_results:
            raise AnalysisError(f"every point failed, and {folder} is unchanged: {rows[0].error}")
        with staging.writing():
            sweep.write(staging.path / "sweep.csv")
            if report:
                title = str(case.document.get("title", ""))
                reports.write_sweep_report(sweep, title, staging.path)
        staging.commit()
    return sweep


def _write(result: Result, folder: Path, report: bool) -> Result:
    """The report goes first, so that its warnings reach result.json."""
    if report:
        try:
            with interrupts_kept():
                notices = reports.write_report(result, folder / "report.html")
        except Exception as error:  # a picture must not cost the numbers
            if isinstance(error, InputError) and isinstance(error.__context__, OSError):
                raise  # the disk is at fault, and the earlier results have their report
            notices = (Notice("report_failed", f"report.html could not be written: {error!r}"),)
        result = replace(result, notices=(*result.notices, *notices))
    write_result(result, folder)
    return result
