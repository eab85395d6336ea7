"""A part without its crack: fine only where that changes the stress at the crack's site."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from femcrack.arrays import Floats
from femcrack.errors import Notice
from femcrack.fem.elastic import Elastic
from femcrack.fem.elasticity import ElasticSystem
from femcrack.fem.loads import Setting
from femcrack.fem.recovery import nodal_stresses
from femcrack.fem.space import Space
from femcrack.geometry.body import Site
from femcrack.geometry.front import CrackPlane
from femcrack.meshing.capacity import degrees_of_freedom, too_many_uncracked
from femcrack.meshing.dents import Dents
from femcrack.meshing.focus import MEND_GRADE, NO_FOCUS, Focus
from femcrack.meshing.limits import fitting_placement
from femcrack.meshing.mesh import Mesh
from femcrack.meshing.sizing import Density
from femcrack.meshing.uncracked import mesh_part
from femcrack.model import Model
from femcrack.model.accuracy import Accuracy
from femcrack.stress.cell_errors import CellErrors
from femcrack.stress.fit_check import FitCheck, as_site
from femcrack.stress.goal_error import cell_errors, influence_load
from femcrack.stress.hot_spot import MOST_SITES, hot_spot_of, notices_of, stress_at_spot
from femcrack.stress.ranking import Ranking
from femcrack.stress.result import CrackSite, HotSpot, PartField, Uncracked
from femcrack.stress.search import Search
from femcrack.stress.sharing import local_weight
from femcrack.stress.small_notches import at_stressed_notches
from femcrack.stress.uncracked_fields import loadings_of, solve_fields, uncracked_of
from femcrack.stress.wetting import pressure_in_cracks
from femcrack.stress.zones import Zones

_SURVEY, _FINAL = Density(3, -1), Density(3, 0)
_MOST_SURVEYS, _MOST_PASSES, _MOST_MOVES = 3, 6, 2
_MOST_SURVEYED, _MOST_RIVALS = 14, 3
_FAR_SHARE = 0.6
"""Of the tolerance on K. The cracked mesh takes the rest."""
_MOST_MARKED, _FINEST = 2500, 0.4
_ORDER = 2.5
"""The power of their size by which the error of the cells falls. Many lie at singular edges."""
_OF_EDGES = 0.4
"""The size to ask at a spot, over the mean edge that Gmsh then makes round it."""
_IN_NOTCH = 0.1
"""The cells at a smooth hot spot, over its radius."""
_CUBIC_SHARE = 0.3
"""The error of a cubic field's stress, over its difference from the quadratic one's."""


def solve_part(model: Model, accuracy: Accuracy, search: Search | None) -> Uncracked:
    """Refined until the stress round the site, and a smooth hot spot's, meet the tolerance."""
    target, fit, size = accuracy.target(True), FitCheck(model), max(model.size)
    sites: tuple[CrackSite, ...] = ()
    notches = NO_FOCUS
    if search is None:
        site = fitting_placement(model).site
        near = Focus(np.array([site.origin]), np.array([size]))
    else:
        fit.is_strict = False
        sites, near, notches = _survey(model, accuracy, search, fit)
        fit.is_strict = True
        site = as_site(sites[0])
    far, result, ranking, shrink, moves = _at_patches(model), None, None, 1.0, 0
    for number in range(_MOST_PASSES):
        mesh, dents = mesh_part(model.body, model.crack, _FINAL, near + notches, far)
        if result is not None and degrees_of_freedom(mesh, 3) > accuracy.max_unknowns:
            break
        solved = _solve(_zones(model, accuracy, mesh, 3), dents, site)
        result, remote = solved.best, 1 - local_weight(solved.centres, site, size)
        has_moved = is_rough = False
        if search is not None:
            may_move = moves < _MOST_MOVES and number < _MOST_PASSES - 2
            around = Focus(np.array([site.origin]), np.array([max(near.sizes[0], size / 2)]))
            ranking = Ranking(search, result, solved.zones, around, fit, sites[0], may_move)
            # The survey's own figures are too rough to list.
            spot, is_rough = _hot_spot(solved, ranking, sites if number else (), target)
            result, sites = replace(result, hot_spot=spot), spot.sites
            has_moved = bool(ranking.coarse[ranking.best])
        errors = np.array([each.urgency * each.shares(remote) for each in solved.errors])
        if search is not None and _stress_error(result) > target:
            errors = np.vstack([errors, _round_spot(solved, search, site) * _FAR_SHARE / 0.8])
        is_accurate = errors.sum(axis=1).max(initial=0) <= _FAR_SHARE * target
        if is_accurate and not (has_moved or is_rough):
            break
        if not is_accurate:
            far = (far + _marked(mesh, errors, _FAR_SHARE * target)).thinned(MEND_GRADE)
        if ranking is not None:
            moves, shrink = moves + has_moved, shrink * (0.7 if is_rough and not has_moved else 1)
            # What it left stays in the running, lest a spike of the coarse cells displace it.
            left = [len(ranking.k) - 1] * has_moved
            site, near = as_site(sites[0]), _at_sites(ranking, [ranking.best, *left], shrink)
    assert result is not None
    notices = (*notices_of(ranking), *_shortfalls(result, target)) if ranking else ()
    return replace(result, notices=notices)


def _survey(
    model: Model, accuracy: Accuracy, search: Search, fit: FitCheck
) -> tuple[tuple[CrackSite, ...], Focus, Focus]:
    """The worst site, by quadratic cells: all coarse, and then fine wherever K may be high.

    With it come the cells for it and its rivals, and those for notches of higher stress.
    """

    def ranked(focus: Focus, fit: FitCheck | None) -> Ranking:
        mesh = mesh_part(model.body, model.crack, _SURVEY, focus, _at_patches(model))[0]
        zones = _zones(model, accuracy, mesh, 2)
        return Ranking(search, solve_fields(zones, 2, {}), zones, NO_FOCUS, fit)

    ranking, focus = ranked(NO_FOCUS, None), NO_FOCUS
    places = ranking.rivals(0.5, _MOST_SURVEYED, 4 * max(model.size))
    places += islice(ranking.peaks(), MOST_SITES)
    for _ in range(_MOST_SURVEYS):
        places += [ranking.along_notch(index) for index in places[:_MOST_RIVALS]]
        focus = (focus + ranking.focus_on(places)).thinned(_SURVEY.grade)
        ranking = ranked(focus, fit)
        rivals = ranking.rivals(0.1, _MOST_SURVEYED, 4 * max(model.size))
        if not (places := [index for index in rivals if ranking.is_too_coarse(index)]):
            break
    rivals = ranking.rivals(0.06, _MOST_RIVALS, ranking.spacing)
    rivals += [ranking.along_notch(ranking.best), *islice(ranking.peaks(), 1, MOST_SITES)]
    notches = at_stressed_notches(ranking) if search.for_initiation else NO_FOCUS
    return (ranking.site(ranking.best),), _at_sites(ranking, rivals, 1.0), notches


def _at_patches(model: Model) -> Focus:
    patches = model.load_patches()
    centres = np.reshape([centre for centre, _ in patches], (-1, 3))
    return Focus(centres, np.array([radius for _, radius in patches]))


def _at_sites(ranking: Ranking, indices: list[int], shrink: float) -> Focus:
    """The first is refined for its stress, and the others only enough to tell their K."""
    zones, node = ranking.zones, ranking.trials.nodes[indices[0]]
    size = 0.4 * min(zones.model.size)
    if not ranking.in_sharp_corner(indices[0]):
        size = shrink * min(max(zones.model.size), _IN_NOTCH * zones.notches.radius[node])
    return Focus(ranking.trials.origin[indices[:1]], np.array([size])) + ranking.focus_on(
        indices[1:]
    )


def _zones(model: Model, accuracy: Accuracy, mesh: Mesh, order: int) -> Zones:
    if (needed := degrees_of_freedom(mesh, order)) > accuracy.max_unknowns:
        raise too_many_uncracked(needed, accuracy)
    return Zones(model, mesh, ())


@dataclass(frozen=True)
class _Solved:
    zones: Zones
    best: Uncracked
    lower: Uncracked
    """Of a degree less."""
    errors: list[CellErrors]

    @property
    def centres(self) -> Floats:
        mesh = self.zones.mesh
        return np.asarray(mesh.points[mesh.corners].mean(axis=1))


def _solve(zones: Zones, dents: Dents, site: Site) -> _Solved:
    model, mesh, plane = zones.model, zones.mesh, CrackPlane.of(site)
    space, elastic, radius = Space(mesh, 3), Elastic.of(model), max(model.size)
    setting = Setting(model, space, ())
    system, loadings = ElasticSystem(setting), loadings_of(setting, {})
    flat = [each for (each,) in loadings.values()]
    influence = system.restraint.balanced(influence_load(space, elastic, plane, radius), "crack")
    solved = system.solve(np.dstack([system.vectors(flat), influence]))
    rises = [each.temperature for each in flat]
    stress = nodal_stresses(space, elastic, solved.best, [*rises, None], rough=True)
    gaps = np.linalg.norm(mesh.points - plane.origin, axis=1)
    mouth = (
        gaps.argmin()
        if model.crack.kind == "embedded"
        else np.argmin(gaps + ~zones.on_surface * gaps.max())
    )
    pressures = np.array([pressure_in_cracks(zones, name)[mouth] for name in loadings])
    errors = cell_errors(space, elastic, solved, stress, dents, plane, radius, pressures)
    best, lower = solved.best[..., :-1], solved.lower[..., :-1]
    digest = hashlib.sha256(mesh.points.tobytes()).hexdigest()
    tables = (np.moveaxis(best, 2, 0).copy(), stress[:-1].astype(np.float32))
    moved, stressed = (dict(zip(loadings, table, strict=True)) for table in tables)
    field = PartField(digest, mesh, moved, stressed, dict(zip(loadings, errors, strict=True)))
    return _Solved(
        zones,
        replace(uncracked_of(zones, loadings, best, stress[:-1], {}), part_field=field),
        uncracked_of(
            zones, loadings, lower, nodal_stresses(space, elastic, lower, rises, True), {}
        ),
        errors,
    )


def _hot_spot(
    solved: _Solved, ranking: Ranking, sites: tuple[CrackSite, ...], target: float
) -> tuple[HotSpot, bool]:
    """And whether its own cells are too coarse for its stress."""
    spot, search = hot_spot_of(ranking, sites), ranking.stress.search
    if spot.in_sharp_corner:
        return replace(spot, error_estimate=None), False
    remote = _round_spot(solved, search, as_site(spot.sites[0])).sum(axis=1).max()
    scale = max(
        abs(spot.stress), ranking.stress.greatest_pressure[ranking.trials.nodes[ranking.best]]
    )
    local = _CUBIC_SHARE * abs(stress_at_spot(search, solved.lower, spot) - spot.stress) / scale
    error = max(float(np.hypot(local, remote)), spot.error_estimate or 0.0)
    is_rough = error > target and local > target / 2
    return replace(spot, error_estimate=error), is_rough or not ranking.is_resolved(ranking.best)


def _round_spot(solved: _Solved, search: Search, site: Site) -> Floats:
    """(searched loads, cells): what all but the nearest cells add to the hot spot's error."""
    size, names = max(solved.zones.model.size), list(solved.best.fields.stress)
    beyond = np.linalg.norm(solved.centres - site.origin, axis=1) > 2 * size
    errors = [solved.errors[names.index(name)] for name in search.loads]
    return np.array([each.urgency * each.shares(beyond) for each in errors])


def _stress_error(result: Uncracked) -> float:
    return (result.hot_spot and result.hot_spot.error_estimate) or 0.0


def _marked(mesh: Mesh, errors: Floats, allowed: float) -> Focus:
    """The sizes that would leave what is allowed with the fewest cells. `errors` is by load."""
    worst = errors[errors.sum(axis=1) > allowed].max(axis=0) + 1e-30
    # Where the cost of one cell more buys as much everywhere.
    levels = np.geomspace(worst.max(), 1e-4 * allowed, 60)[:, None]
    factors = np.clip((levels / worst) ** (1 / (_ORDER + 3)), _FINEST, 1)
    left = factors**_ORDER @ worst
    finer = factors[np.argmax(left <= max(0.7 * allowed, 0.15 * worst.sum(), left[-1]))]
    corners = mesh.points[mesh.corners]
    lengths = np.linalg.norm(corners[:, :, None] - corners[:, None], axis=3).sum(axis=(1, 2)) / 12
    chosen = np.argsort(-worst, kind="stable")[: min((finer < 0.9).sum(), 4 * _MOST_MARKED)]
    focus = Focus(corners[chosen].mean(axis=1), _OF_EDGES * (finer * lengths)[chosen])
    focus = focus.thinned(MEND_GRADE)
    return Focus(focus.points[:_MOST_MARKED], focus.sizes[:_MOST_MARKED])


def _shortfalls(result: Uncracked, target: float) -> Iterator[Notice]:
    if (error := _stress_error(result)) > target:
        yield Notice(
            "uncracked_not_converged",
            f"In the uncracked body, the estimated error in the hot spot's stress is {error:.2%}, "
            f"not the {target:.2%} aimed at, with {result.unknowns:,} unknowns. Raise "
            "sif.max_unknowns, or look for a sharp point there",
        )
