"""The body without its crack, refined until the hot spot and the thermal stress have settled."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree
from threadpoolctl import threadpool_limits

from femcrack.errors import Notice
from femcrack.fem.heat.skin import temperature_span
from femcrack.geometry.site import Site
from femcrack.meshing.capacity import check_mesh_fits, degrees_of_freedom, too_many_uncracked
from femcrack.meshing.focus import NO_FOCUS, Focus
from femcrack.meshing.mesh import Mesh
from femcrack.meshing.sizing import Density
from femcrack.meshing.uncracked import mesh_uncracked, site_of
from femcrack.model import Model
from femcrack.model.accuracy import Accuracy, MeshSettings
from femcrack.model.heat import Heat
from femcrack.model.symmetry import shared_mirrors
from femcrack.stress.fit_check import FitCheck, as_site
from femcrack.stress.heat_convergence import stress_change, temperature_change
from femcrack.stress.hot_spot import hot_spot_of, notices_of, peaks_at_once, stress_at_spot
from femcrack.stress.imported.on_mesh import imported_peaks
from femcrack.stress.part import solve_part
from femcrack.stress.ranking import Ranking
from femcrack.stress.result import HeatSummary, Uncracked
from femcrack.stress.sampling import folded
from femcrack.stress.search import Search
from femcrack.stress.sharing import is_refined_for_site, shares_field
from femcrack.stress.small_notches import at_stressed_notches
from femcrack.stress.uncracked_fields import heat_loads, solve_fields, temperatures_on, with_skins
from femcrack.stress.zones import Zones

_MOST_PASSES = 7
_MOST_RIVALS = 4
_CHEAP = 25_000
"""Unknowns. So small a mesh may have one cell across a wall, and false peaks."""
_FOCUSING = 0.4
"""The cells at a peak, over those of the pass before."""
_LEFT_BY_A_RUNG, _LEFT_BY_A_FOCUS = 0.7, 0.7
"""The error of the finer of two solutions, over their difference."""
_IN_SHARP_CORNER = 0.05
"""There the stress only ranks the sites, and the cracked mesh finds K."""
_STRESS_SHARE = 0.7
"""Of the tolerance on K. The cracked mesh takes the rest."""


def solve_uncracked(model: Model, accuracy: Accuracy, search: Search | None = None) -> Uncracked:
    """With `search`, it holds the hot spot. Errors are judged from the last two meshes."""
    if shares_field(model, accuracy) or (search and is_refined_for_site(model, accuracy)):
        with threadpool_limits(1):
            return solve_part(model, accuracy, search)
    check_mesh_fits(model, accuracy, solved_here=True, cracked=False)
    dim = 3 if model.idealisation == "3d" else 2
    settings, target = accuracy.mesh or MeshSettings(), accuracy.target(dim == 3)
    mirrors = shared_mirrors(model) if dim == 3 and accuracy.symmetry else ()
    heated = heat_loads(model)
    site = None if search or not heated else site_of(model.body, model.crack)
    focus, notches, ranking, fit = NO_FOCUS, NO_FOCUS, None, FitCheck(model)
    peaks = imported_peaks(model) if search else NO_FOCUS
    result: Uncracked | None = None
    rung, climbed = settings.refinement - 1, True
    with threadpool_limits(1):
        for count in range(_MOST_PASSES if accuracy.mesh is None else 2):
            density = Density(dim, rung)
            finer = focus + notches + peaks
            plain = mesh_uncracked(model.body, model.crack, mirrors, density, finer)
            mesh, skins = with_skins(plain, model, heated, density)
            needed = degrees_of_freedom(mesh, settings.order)
            if needed > accuracy.max_unknowns and accuracy.mesh is None:
                if count > 1:
                    break
                raise too_many_uncracked(needed, accuracy)
            zones, before = Zones(model, mesh, mirrors), result
            found = {
                name: temperatures_on(mesh, model, name, skins[name], density, before)
                for name in heated
            }
            result = replace(solve_fields(zones, settings.order, found), refinement=rung)
            if search is not None:
                ranking = Ranking(search, result, zones, focus, fit, tolerance=target)
                result = replace(result, hot_spot=(spot := hot_spot_of(ranking)))
                site = as_site(spot.sites[0])
                rivals = ranking.rivals(0.03 if count else 0.15, _MOST_RIVALS, zones.wall)
                focus = _finer(plain, ranking, rivals)
                if search.for_initiation and not count:
                    notches = at_stressed_notches(ranking)
            elif site is not None:
                origin = folded(np.array([site.origin]), result.fields.mirrors)
                focus = Focus(origin, np.array([zones.wall * density.factor * dim / 12]))
            rough = search is not None and result.unknowns < _CHEAP
            if before is not None:
                result = _with_errors(result, before, model, site, search, climbed)
                if not (any(_shortfalls(result, target)) or (rough and count < 3)):
                    break
            # Where only the hot spot falls short, and its place is sure, only it is refined.
            unsure = rough or before is None or bool(ranking and ranking.coarse[ranking.best])
            unsure |= result.hot_spot is not None and peaks_at_once(result.hot_spot, result)
            climbed = unsure or any(_shortfalls(replace(result, hot_spot=None), target))
            rung += climbed
    assert result is not None
    notices = list(notices_of(ranking)) if ranking else []
    notices += [] if accuracy.mesh else _shortfalls(result, target)
    heat = {name: _with_overshoot(each, heated[name]) for name, each in result.heat.items()}
    return replace(result, heat=heat, notices=tuple(notices))


def _finer(mesh: Mesh, ranking: Ranking, rivals: list[int]) -> Focus:
    """A notch that the mesh does not resolve gets the cells that it needs at once."""
    coarse = [index for index in rivals if not ranking.is_resolved(index)]
    places, wall = ranking.trials.origin[rivals], ranking.zones.wall
    middles = mesh.points[mesh.vertex_count :]
    near = KDTree(middles).query(places, 6)[1]
    sizes = np.minimum(_FOCUSING * np.median(mesh.edge_lengths[near], axis=1), 0.3 * wall)
    # The true peak may lie a little aside, so the neighbours are refined as well.
    points = np.concatenate([places[:, None], middles[near]], axis=1)
    kept = np.linalg.norm(points - places[:, None], axis=2) < 2 * sizes[:, None]
    finer = Focus(points[kept], np.broadcast_to(sizes[:, None], kept.shape)[kept])
    return finer + ranking.focus_on(coarse)


def _with_errors(
    fine: Uncracked,
    coarse: Uncracked,
    model: Model,
    site: Site | None,
    search: Search | None,
    climbed: bool,
) -> Uncracked:
    """Unless the whole mesh `climbed` a rung, a heat load keeps the errors that it had."""
    heat, spot = {}, fine.hot_spot
    for name, summary in fine.heat.items():
        assert site is not None
        if not climbed:
            known = coarse.heat[name]
            heat[name] = replace(
                summary, temperature_error=known.temperature_error, stress_error=known.stress_error
            )
            continue
        heat[name] = replace(
            summary,
            temperature_error=_LEFT_BY_A_RUNG * temperature_change(fine, coarse, name),
            stress_error=_LEFT_BY_A_RUNG * stress_change(fine, coarse, model, name, site),
        )
    if search is not None and spot is not None:
        assert coarse.hot_spot is not None
        # One of the two can agree by chance.
        changes = [coarse.hot_spot.sites[0].k / spot.sites[0].k - 1]
        if not spot.in_sharp_corner:
            # A fluid may open a crack where there is next to no stress.
            scale = max(abs(spot.stress), 0.5 * spot.sites[0].k / np.sqrt(np.pi * model.size[0]))
            changes.append((stress_at_spot(search, coarse, spot) - spot.stress) / scale)
        error = _LEFT_BY_A_FOCUS * max(map(abs, changes))
        spot = replace(spot, error_estimate=max(error, spot.error_estimate or 0.0))
    return replace(fine, heat=heat, hot_spot=spot)


def _with_overshoot(summary: HeatSummary, load: Heat) -> HeatSummary:
    """A skin that is thinner than its cells, as behind a bond, can pass the load's temperatures."""
    if any(face.flux is not None for _, face in load.keyed_faces()):
        return summary
    low, high = temperature_span(load)
    overshoot = float(max(low - summary.coldest.min(), summary.hottest.max() - high))
    return replace(summary, temperature_error=max(summary.temperature_error, overshoot))


def _span(summary: HeatSummary) -> float:
    return float(summary.hottest.max() - summary.coldest.min() + 1e-3 * summary.hottest.max())


def _shortfalls(result: Uncracked, target: float) -> Iterator[Notice]:
    errors = {}
    for name, summary in result.heat.items():
        share = summary.temperature_error / _span(summary)
        errors[f"the temperature under {name!r}"] = share, target
        errors[f"the stress under {name!r}"] = summary.stress_error, _STRESS_SHARE * target
    if (spot := result.hot_spot) is not None:
        allowed = max(target, _IN_SHARP_CORNER * spot.in_sharp_corner)
        errors["the hot spot's stress"] = spot.error_estimate or 0.0, allowed
    for what, (error, allowed) in errors.items():
        if error > allowed:
            yield Notice(
                "uncracked_not_converged",
                f"In the uncracked body, the estimated error in {what} is {error:.2%}, not the "
                f"{allowed:.2%} aimed at, with {result.unknowns:,} unknowns. Raise "
                "sif.max_unknowns, or look for a sharp corner or a sudden change of heating there",
            )
