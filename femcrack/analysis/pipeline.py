"""From an analysis to its result, one stage after another."""

import platform
from dataclasses import replace
from functools import cache
from importlib import metadata

import numpy as np

from femcrack import __version__
from femcrack.analysis import warnings
from femcrack.analysis.files import ReadInputs, read_inputs
from femcrack.analysis.following import (
    front_notices,
    is_stepped,
    leak_notices,
    ligament_notices,
    overlap_notices,
)
from femcrack.analysis.fronts import fronts_passed
from femcrack.analysis.imported import imported_notices, imported_stresses
from femcrack.analysis.request import Analysis
from femcrack.analysis.uncracked import needs_uncracked, with_crack_placed
from femcrack.analysis.validity import shear_notices, validity_notices
from femcrack.analysis.verdicts import context_of, service_cycle
from femcrack.arrays import Floats
from femcrack.assessment import assess
from femcrack.errors import Notice
from femcrack.execution.solver import Solver
from femcrack.growth import Life
from femcrack.growth.problem import GrowthProblem
from femcrack.probabilistic.inspection import assess_inspection
from femcrack.probabilistic.scatter import ScatteredLife, kept_of, monte_carlo
from femcrack.propagation.find import answers
from femcrack.propagation.growing import Propagated, propagate
from femcrack.propagation.path_prediction import GivenDepths, GrowingCracks
from femcrack.propagation.series import Memory
from femcrack.propagation.sources import FiniteElements, Handbook, Initial, KSource
from femcrack.propagation.table_source import UserTable
from femcrack.results.result import Result
from femcrack.service.history import ServiceHistory, held
from femcrack.service.reading import own_history
from femcrack.service.statistics import spectra_of
from femcrack.sif import NUMERICS_VERSION
from femcrack.stress.result import Uncracked

_LIBRARIES = ("gmsh", "scikit-fem", "numpy", "scipy")


def analyse(analysis: Analysis, solver: Solver, memory: Memory | None = None) -> Result:
    """`memory` holds the solves of earlier analyses that this one may share."""
    read, uncracked, grown = read_inputs(analysis), None, None
    imported = imported_stresses(analysis)
    if analysis.sif.source == "none" or needs_uncracked(analysis):
        analysis, uncracked = with_crack_placed(analysis, read.history, solver)
        imported = imported_stresses(analysis) if uncracked.hot_spot else imported
    source = _source(analysis, solver, {} if memory is None else memory, uncracked)
    result = replace(_first_result(analysis, read, source, uncracked), imported=imported)
    if source and analysis.growth and analysis.service and read.history:
        request = (analysis.growth, analysis.service, read.history, analysis.find, read.draws)
        if isinstance(source, FiniteElements) and is_stepped(analysis.model, analysis.propagation):
            result = _with_stepped_life(result, analysis, read, source, GrowingCracks(*request))
        else:
            grown = propagate(source, GrowingCracks(*request))
            result = _with_life(result, analysis, read, grown)
    elif source and analysis.sif.depths:
        result = _with_curve(result, source)
    context = context_of(analysis, read.history, result)
    if read.history and result.sif:
        result = replace(result, service=service_cycle(context, read.history, result))
    if analysis.assessment is not None:
        result = replace(result, findings=assess(analysis.assessment, context))
    notices = (*_notices(analysis, read.history, result, grown), *solver.notices)
    return replace(result, notices=tuple(dict.fromkeys(notices)))


def _source(
    analysis: Analysis, solver: Solver, memory: Memory, uncracked: Uncracked | None
) -> KSource | None:
    model, settings, service = analysis.model, analysis.sif, analysis.service
    if settings.source == "handbook":
        return Handbook(model, settings)
    if settings.source == "table":
        return UserTable(model, settings, service is not None and service.extrapolate)
    if settings.source == "fe":
        return FiniteElements(model, settings, analysis.accuracy, solver, memory, uncracked)
    return None


def _first_result(
    analysis: Analysis, read: ReadInputs, source: KSource | None, uncracked: Uncracked | None
) -> Result:
    model, initial = analysis.model, source.initial() if source else Initial(None, {})
    size_limits = source.size_limits if source else (np.inf,) * len(model.size)
    return Result(
        title=analysis.title,
        inputs=analysis.inputs,
        body_kind=model.body.kind,
        crack_kind=model.crack.kind,
        idealisation=model.idealisation,
        source=analysis.sif.source,
        size=tuple(map(float, model.size)),
        size_limits=tuple(map(float, size_limits)),
        angle=initial.angle,
        sif=initial.sif,
        solution=initial.solution,
        uncracked=uncracked and replace(uncracked, part_field=None),
        service_load=analysis.service.cyclic[0] if analysis.service else None,
        fit=analysis.sif.fit,
        notices=(*read.notices, *(uncracked.notices if uncracked else ()), *initial.notices),
        versions=_versions(),
        files=read.files,
        spectra=spectra_of(analysis.service, read.history),
    )


def _with_curve(result: Result, source: KSource) -> Result:
    """K(a) at the given depths. With nothing to shape it, an elliptical crack keeps its a/c."""
    wanted = GivenDepths(np.sort(source.settings.depths), tuple(result.sif))
    covered = source.cover(source.size_bounds(True), wanted)
    notices = [notice for notice in covered.notices if notice.code != "fit_tolerance_not_met"]
    return replace(result, curve=covered.curve, notices=(*result.notices, *notices))


def _with_life(result: Result, analysis: Analysis, read: ReadInputs, grown: Propagated) -> Result:
    bounds, notices = grown.covered.bounds, [*result.notices, *grown.notices]
    found = answers(analysis.find, grown.problem, bounds, grown.life) if analysis.find else {}
    # The life of a crack that was found repeats most warnings, with other figures.
    said = {notice.code for notice in notices}
    notices += [n for size in found.values() for n in size.notices if n.code not in said]
    result = replace(
        result,
        curve=grown.covered.curve,
        through_curve=grown.through.curve if grown.through else None,
        life=grown.life,
        life_by_other_fit=grown.life_by_other_fit,
        found=found,
        notices=tuple(notices),
    )
    return _with_risk(result, analysis, read, grown.problem, bounds.start)


def _with_stepped_life(
    result: Result,
    analysis: Analysis,
    read: ReadInputs,
    source: FiniteElements,
    wanted: GrowingCracks,
) -> Result:
    from femcrack.propagation.stepped_life import grow_by_steps

    grown = grow_by_steps(source, wanted, analysis.propagation)
    result = replace(
        result,
        life=grown.life,
        path=grown.path,
        found={"critical_size": grown.critical_size} if grown.critical_size else {},
        notices=(
            *result.notices,
            *front_notices(source.model, analysis.propagation),
            *leak_notices(grown.life, grown.path),
            *grown.life.notices,
        ),
    )
    return _with_risk(result, analysis, read, grown.problem, grown.start)


def _with_risk(
    result: Result, analysis: Analysis, read: ReadInputs, problem: GrowthProblem, start: Floats
) -> Result:
    """Monte Carlo and inspection."""
    assert result.life is not None
    lives: Life | ScatteredLife = result.life
    notices = list(result.notices)
    if analysis.scatter is not None and read.draws is not None:
        lives = monte_carlo(problem, start[None], read.draws)
        notices += lives.notices
        result = replace(result, scatter=kept_of(lives, analysis.scatter))
    if analysis.inspection is not None:
        inspection = assess_inspection(lives, analysis.inspection)
        notices += inspection.notices
        result = replace(result, inspection=inspection)
    return replace(result, notices=tuple(notices))


def _notices(
    analysis: Analysis, history: ServiceHistory | None, result: Result, grown: Propagated | None
) -> list[Notice]:
    strength, varying = analysis.model.material.yield_strength, analysis.variations
    histories = [history] if history else []
    histories += [
        own_history(name, varying[name], ()) if name in varying else held((name,))
        for name in result.sif
        if name not in analysis.service_loads
    ]
    fronts, solutions = fronts_passed(result, grown)
    told = [*result.notices, *warnings.later_notices(solutions, result.notices)]
    told += [
        *imported_notices(analysis, result.imported),
        *warnings.unused_load_notices(analysis),
        *warnings.other_material_notices(analysis.model),
        *ligament_notices(analysis.model),
        *overlap_notices(analysis.model),
        *validity_notices(fronts, histories, strength, history if result.path else None),
        *(shear_notices(fronts, history) if history and not result.path else ()),
    ]
    if result.life is not None and result.service is not None:
        told += list(warnings.criteria_notices(result.service.criteria, told))
        told += warnings.marginal_notices(result.service.criteria, result.life)
    if history is not None and result.sif and result.solution is None:
        told += warnings.compression_notices(analysis.model, history)
    if result.uncracked is not None and result.solution is None:
        told += warnings.yielding_notices(result.uncracked, strength)
    told += [notice for finding in result.findings for notice in finding.notices]
    return [*told, *warnings.assumed_notices(analysis.inputs)]


@cache
def _versions() -> dict[str, str]:
    versions = {"femcrack": __version__, "numerics": str(NUMERICS_VERSION)}
    versions["python"] = platform.python_version()
    for name in _LIBRARIES:
        try:
            versions[name] = metadata.version(name)
        except metadata.PackageNotFoundError:  # such as a distribution's own Gmsh
            versions[name] = "unknown"
    return versions
