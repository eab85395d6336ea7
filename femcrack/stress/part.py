"""A part without its crack: fine only where that changes the stress at the crack's site."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from femcrack.errors import Notice
from femcrack.meshing.capacity import degrees_of_freedom
from femcrack.meshing.focus import MEND_GRADE, NO_FOCUS, Focus
from femcrack.meshing.limits import fitting_placement
from femcrack.meshing.marking import marked
from femcrack.meshing.sizing import Density
from femcrack.meshing.uncracked import PartMesher
from femcrack.model import Model
from femcrack.model.accuracy import Accuracy
from femcrack.stress.hot_spot import notices_of
from femcrack.stress.hunt import Hunt
from femcrack.stress.imported.on_mesh import imported_peaks
from femcrack.stress.result import Uncracked
from femcrack.stress.search import Search
from femcrack.stress.sharing import SITE_CELL, share_standing
from femcrack.stress.solved_part import solve_with_errors, zones_within

_FINAL, _MOST_PASSES = Density(3, 0), 7
_FAR_SHARE, _MOST_FAR_SHARE, _DEAR = 0.6, 0.8, 300_000
"""Of the tolerance on K. The cracked mesh takes the rest, and is the cheaper to refine where the
uncracked one has this many unknowns."""
_AIM, _SECOND_AIM = 0.7, 0.35
"""Of the error allowed. Where one refinement fell short, the error falls slower than foreseen."""
_EASED = (1.25, 2.0)
"""The sizes are raised within this range, where they would give too many unknowns."""


def solve_part(model: Model, accuracy: Accuracy, search: Search | None) -> Uncracked:
    """Refined until the stress round the site, and a smooth hot spot's, meet the tolerance."""
    target, size = accuracy.target(True), max(model.size)
    mesher, far, result = PartMesher(model.body, model.crack), _at_patches(model), None
    if search is None:
        hunt, site = None, fitting_placement(model).site
        near = Focus(np.array([site.origin]), np.array([SITE_CELL * size]))
    else:
        hunt = Hunt(model, accuracy, search, mesher, far + imported_peaks(model))
        site, near = hunt.site, hunt.focus
    more = NO_FOCUS
    for left in reversed(range(_MOST_PASSES)):
        spots = (far + more).thinned(MEND_GRADE)
        mesh, dents = mesher.mesh(_FINAL, near, spots)
        if result is not None and (needed := degrees_of_freedom(mesh, 3)) > accuracy.max_unknowns:
            if not len(more):
                break
            excess = (needed - result.unknowns) / max(accuracy.max_unknowns - result.unknowns, 1)
            more = more.scaled(np.clip(math.sqrt(excess), *_EASED))
            continue
        was_marked, far, more = bool(len(more)), spots, NO_FOCUS
        solved = solve_with_errors(
            zones_within(model, accuracy, mesh, 3), dents, site, mesher.mends.focus, spots
        )
        result, remote = solved.best, share_standing(solved.centres, site, model.size)
        errors = np.array([each.urgency * each.shares(remote) for each in solved.errors])
        errors = errors.reshape(-1, len(mesh.cells))
        allowed = target * (_FAR_SHARE if result.unknowns < _DEAR else _MOST_FAR_SHARE)
        if hunt is not None:
            result = replace(result, hot_spot=hunt.follow(solved, may_move=left > 2))
            if _stress_error(result) > target:
                rest = solved.round_spot(hunt.search, site)
                errors = np.vstack([errors, rest * allowed / (_MOST_FAR_SHARE * target)])
            before, site, near = site, hunt.site, hunt.focus
            if (moved := math.dist(site.origin, before.origin)) > 4 * size:
                # The errors were those of the place that it left, and still hold far from both.
                far = _at_patches(model) + far.beyond(np.array(before.origin), 2 * moved)
                continue
        if errors.sum(axis=1).max(initial=0) > allowed:
            more = marked(mesh, errors, (_SECOND_AIM if was_marked else _AIM) * allowed)
        elif hunt is None or hunt.is_settled:
            break
    assert result is not None
    if hunt is None or result.hot_spot is None:
        return result
    result = replace(result, hot_spot=hunt.confirmed(solved, result.hot_spot))
    return replace(result, notices=(*notices_of(hunt.ranking), *_shortfalls(result, target)))


def _at_patches(model: Model) -> Focus:
    patches = model.load_patches()
    centres = np.reshape([centre for centre, _ in patches], (-1, 3))
    return Focus(centres, np.array([radius for _, radius in patches]))


def _stress_error(result: Uncracked) -> float:
    return (result.hot_spot and result.hot_spot.error_estimate) or 0.0


def _shortfalls(result: Uncracked, target: float) -> Iterator[Notice]:
    if (error := _stress_error(result)) > target:
        yield Notice(
            "uncracked_not_converged",
            f"In the uncracked body, the estimated error in the hot spot's stress is {error:.2%}, "
            f"not the {target:.2%} aimed at, with {result.unknowns:,} unknowns. Raise "
            "sif.max_unknowns, or look for a sharp point there",
        )
