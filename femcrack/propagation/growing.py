"""From a source of K to a life: find out where K is needed, get it there, and grow the crack."""

from dataclasses import dataclass, replace

import numpy as np

from femcrack.arrays import Floats
from femcrack.errors import AnalysisError, InputError, Notice
from femcrack.growth import Life, Limits
from femcrack.growth.life import check_start, life_of
from femcrack.growth.limits import ThroughWallStage
from femcrack.growth.problem import GrowthProblem
from femcrack.kmodel import KModel
from femcrack.kmodel.path_power_law import PathPowerLawK
from femcrack.propagation.fits import power_law
from femcrack.propagation.path_prediction import GrowingCracks
from femcrack.propagation.shape_warnings import bulge_notices, shape_notices
from femcrack.propagation.size_limits import SizeLimits
from femcrack.propagation.sources import CoveredK, KSource

_MOST_EXTENSIONS = 6
_BREAKTHROUGH_SPREAD = np.array([0.8, 1.0, 1.25])
"""The other fit, or retardation, breaks through at another half-length."""


@dataclass(frozen=True, eq=False)
class Propagated:
    """The nominal crack's life, and the problem on which other cracks can be grown."""

    problem: GrowthProblem
    covered: CoveredK
    through: CoveredK | None
    """Of the through crack, if the nominal crack became one."""
    life: Life
    life_by_other_fit: Life | None
    notices: tuple[Notice, ...]


def propagate(source: KSource, wanted: GrowingCracks) -> Propagated:
    settings = source.settings
    bounds = source.size_bounds(settings.shape == "fixed")
    if settings.depths and settings.source == "fe":
        bounds = bounds.at_least(max(settings.depths))
    for _ in range(_MOST_EXTENSIONS):
        covered = source.cover(bounds, wanted)
        bounds, fits = covered.bounds, _fits(covered)
        limits, through = _limits(source, covered, wanted)
        problem = wanted.problem(fits.pop(settings.fit, covered.k_model), limits)
        check_start(problem, bounds.start[None])
        problem = problem.starting_at(bounds.start[None])
        life = life_of(problem, bounds.start[None])
        if not _outran_the_paths(source, bounds, life):
            break
        further = _path_in_order(problem.k_model, bounds, wanted)
        wanted = replace(wanted, further=(*wanted.further, further))
    other = next((fit for fit in fits.values() if fit is not problem.k_model), None)
    other_life, notices = _life_by_other_fit(problem, other, bounds)
    notices += [*life.notices, *covered.notices, *bounds.notices(life, wanted.service)]
    notices += through.notices if through else _not_through(life, bounds, wanted)
    notices += _power_law_notices(covered, wanted) if settings.fit == "power_law" else []
    notices += shape_notices(problem, bounds, life)
    if settings.source == "fe" and covered.k_model.dimensions == 2:
        notices += bulge_notices(problem, path_of(life))
    if isinstance(problem.k_model, PathPowerLawK):  # other cracks will leave this one's path
        problem = replace(problem, k_model=replace(problem.k_model, path=path_of(life)))
    through = through if life.breakthrough_cycles is not None else None
    return Propagated(
        problem, covered, through, _with_length(life, bounds), other_life, tuple(notices)
    )


def path_of(life: Life) -> Floats:
    """The sizes that grow freely, up to any breakthrough."""
    history = life.history
    sizes = np.stack([n for n in (history.depth, history.half_length) if n is not None], axis=1)
    if life.breakthrough_cycles is None:
        return sizes
    return sizes[: np.searchsorted(history.cycles, life.breakthrough_cycles) + 1]


def _fits(covered: CoveredK) -> dict[str, KModel]:
    fits = {"piecewise": covered.k_model}
    if len(covered.samples.size) > 1:
        fits["power_law"] = power_law(covered.samples, covered.k_model)
    return fits


def _outran_the_paths(source: KSource, bounds: SizeLimits, life: Life) -> bool:
    """The chosen fit, or the true order of cycles, may go further than was foreseen."""
    settings = source.settings
    exact = settings.source == "handbook" and settings.fit == "piecewise"
    can_have_more = not (settings.depths or settings.source == "table" or exact)
    at_the_end = life.final_depth >= bounds.largest[0] * (1 - 1e-6)
    stopped_short = life.stop == "out_of_range" and life.breakthrough_cycles is None
    return stopped_short and can_have_more and not at_the_end


def _path_in_order(k_model: KModel, bounds: SizeLimits, wanted: GrowingCracks) -> Floats:
    path = path_of(life_of(wanted.unbounded(k_model, bounds), bounds.start[None]))
    largest = bounds.up_to(wanted.service.final_depth or np.inf).largest
    return np.asarray(np.minimum(np.concatenate([path, 1.05 * path[-1:]]), largest))


def _limits(
    source: KSource, covered: CoveredK, wanted: GrowingCracks
) -> tuple[Limits, CoveredK | None]:
    """With K for the through crack, if any path breaks through and can go on as one."""
    bounds, service = covered.bounds, wanted.service
    limits = to_the_end = bounds.growth_limits(service)
    if wanted.find and wanted.find.critical_size and limits.exits[0].stop != "breakthrough":
        # The life stops within the wall, but the critical size may lie beyond it.
        service = replace(service, final_depth=None)
        wanted, to_the_end = replace(wanted, service=service), bounds.growth_limits(service)
    ends = np.array([path[-1] for path in covered.paths])
    ends = ends[ends[:, 0] >= bounds.largest[0] * (1 - 1e-6)]
    if to_the_end.exits[0].stop != "breakthrough" or not len(ends):
        return limits, None
    lengths = np.outer([ends[:, -1].min(), ends[:, -1].max()], _BREAKTHROUGH_SPREAD)
    lengths = np.unique(np.minimum(lengths, bounds.largest[-1]))
    # A round size, so that runs which differ a little share their solves.
    model = bounds.through_model(service, float(2 ** (np.floor(4 * np.log2(lengths[0])) / 4)))
    onward = None if model is None else source.for_model(model)
    if onward is None:
        return limits, None
    from_breakthrough = replace(wanted, find=None, starts=lengths[:, None], further=())
    through = onward.cover(onward.size_bounds(False), from_breakthrough)
    stage = ThroughWallStage(through.k_model, through.bounds.growth_limits(service))
    return replace(limits, through=stage), through


def _life_by_other_fit(
    problem: GrowthProblem, other: KModel | None, bounds: SizeLimits
) -> tuple[Life | None, list[Notice]]:
    """It is only for comparison, so its failure must not cost the run."""
    start = bounds.start[None]
    if other is None or not (problem.service.extrapolate or other.covers(start).all()):
        return None, []
    try:
        return _with_length(life_of(replace(problem, k_model=other), start), bounds), []
    except (AnalysisError, InputError) as error:
        return None, [Notice("other_fit_failed", f"The other fit of K(a) gives no life: {error}")]


def _power_law_notices(covered: CoveredK, wanted: GrowingCracks) -> list[Notice]:
    laws = [law for name in wanted.loads for law in covered.curve.power_law[name] if law]
    worst = max((law.max_residual for law in laws), default=0.0)
    message = (
        f"The power law misses K by up to {worst:.1%}, and the life by several times that. "
        'Use sif.fit = "piecewise"'
    )
    return [Notice("poor_power_law", message)] if worst > 0.02 else []


def _not_through(life: Life, bounds: SizeLimits, wanted: GrowingCracks) -> list[Notice]:
    if life.stop != "breakthrough" or not bounds.may_go_through(wanted.service):
        return []
    message = (
        "The crack is not followed as a through crack, since that needs plain tension on a free "
        "plate, and K from finite elements or the handbook. The life ends at breakthrough"
    )
    return [Notice("through_crack_not_followed", message)]


def _with_length(life: Life, bounds: SizeLimits) -> Life:
    """A crack of fixed shape grows in depth alone, and its half-length follows."""
    if len(bounds.faces) == len(bounds.model.size):
        return life
    lengths = bounds.full_size(life.history.depth[:, None])[:, 1]
    history = replace(life.history, half_length=lengths)
    return replace(life, history=history, final_half_length=float(lengths[-1]))
