"""The search for a part's hot spot, from one mesh to the next."""

from dataclasses import replace
from itertools import islice

import numpy as np

from femcrack.geometry.site import Site
from femcrack.meshing.focus import NO_FOCUS, Focus
from femcrack.meshing.sizing import Density
from femcrack.meshing.uncracked import PartMesher
from femcrack.model import Model
from femcrack.model.accuracy import Accuracy
from femcrack.stress.fit_check import FitCheck, as_site
from femcrack.stress.hot_spot import MOST_SITES, hot_spot_of, stress_at_spot
from femcrack.stress.ranking import Ranking
from femcrack.stress.result import CrackSite, HotSpot
from femcrack.stress.search import Search
from femcrack.stress.sharing import SITE_CELL
from femcrack.stress.small_notches import at_stressed_notches
from femcrack.stress.solved_part import SolvedPart, zones_within
from femcrack.stress.uncracked_fields import solve_fields

_SURVEY, _MOST_SURVEYS, _MOST_MOVES = Density(3, -1), 3, 2
_MOST_SURVEYED, _MOST_RIVALS = 14, 3
_IN_NOTCH = 0.1
"""The cells at a smooth hot spot, over its radius."""
_CUBIC_SHARE = 0.3
"""The error of a cubic field's stress, over its difference from the quadratic one's."""


class Hunt:
    """It starts with a survey by quadratic cells: all coarse, and then fine where K may be high."""

    def __init__(
        self, model: Model, accuracy: Accuracy, search: Search, mesher: PartMesher, spots: Focus
    ) -> None:
        self.search, self._fit, self._target = search, FitCheck(model), accuracy.target(True)

        def ranked(focus: Focus, fit: FitCheck | None) -> Ranking:
            zones = zones_within(model, accuracy, mesher.mesh(_SURVEY, focus, spots)[0], 2)
            return Ranking(search, solve_fields(zones, 2, {}), zones, NO_FOCUS, fit)

        ranking, focus = ranked(NO_FOCUS, None), NO_FOCUS
        places = ranking.rivals(0.5, _MOST_SURVEYED, 4 * max(model.size))
        places += islice(ranking.peaks(), MOST_SITES)
        for _ in range(_MOST_SURVEYS):
            places += [ranking.along_notch(index) for index in places[:_MOST_RIVALS]]
            focus = (focus + ranking.focus_on(places)).thinned(_SURVEY.grade)
            ranking = ranked(focus, self._fit.roughly())
            rivals = ranking.rivals(0.1, _MOST_SURVEYED, 4 * max(model.size))
            if not (places := [index for index in rivals if ranking.is_too_coarse(index)]):
                break
        rivals = ranking.rivals(0.06, _MOST_RIVALS, ranking.spacing)
        rivals += [ranking.along_notch(ranking.best), *islice(ranking.peaks(), 1, MOST_SITES)]
        self._notches = at_stressed_notches(ranking) if search.for_initiation else NO_FOCUS
        self.ranking, self.is_settled = ranking, False
        self._worst, self._near = ranking.site(ranking.best), _at_sites(ranking, rivals, 1.0)
        # The survey's own figures are too rough to list.
        self._listed: tuple[CrackSite, ...] = ()
        self._moves, self._has_moved, self._doubt, self._shrink = 0, False, 0.0, 1.0

    @property
    def site(self) -> Site:
        return as_site(self._worst)

    @property
    def focus(self) -> Focus:
        """The cells that the next mesh needs: for the site, its rivals, and stressed notches."""
        return self._near + self._notches

    def follow(self, solved: SolvedPart, may_move: bool) -> HotSpot:
        """Rank the sites again, on a mesh that was made for `focus`."""
        return self._follow(solved, may_move, self._fit.roughly())

    def confirmed(self, solved: SolvedPart, spot: HotSpot) -> HotSpot:
        """The last spot, if the crack truly fits there; or else the worst beside it that does."""
        nodes = self.ranking.trials.nodes
        if self._fit.passes(self._worst, solved.zones.notches.faces_at(nodes[self.ranking.best])):
            return spot
        return self._follow(solved, False, self._fit)

    def _follow(self, solved: SolvedPart, may_move: bool, fit: FitCheck) -> HotSpot:
        zones, result = solved.zones, solved.best
        reach = max(self._near.sizes[0], max(zones.model.size) / 2)
        around = Focus(np.array([self.site.origin]), np.array([reach]))

        def ranked(doubt: float) -> Ranking:
            return Ranking(self.search, result, zones, around, fit, self._worst, doubt)

        ranking = ranked(self._doubt if may_move and self._moves < _MOST_MOVES else 1)
        if self._has_moved and ranking.coarse[ranking.best] and not ranking.coarse.all():
            # The last move shows how far coarse cells overstate K. Like sites would take turns.
            overstated = 1 - ranking.k[~ranking.coarse].max() / self._worst.k
            if overstated > self._doubt:
                self._doubt, ranking = overstated, ranked(overstated)
        spot, is_rough = _hot_spot(solved, ranking, self._listed, self._target)
        self.ranking, self._listed, self._worst = ranking, spot.sites, spot.sites[0]
        self._has_moved = bool(ranking.coarse[ranking.best])
        self._moves += self._has_moved
        self._shrink *= 0.7 if is_rough and not self._has_moved else 1
        self.is_settled = not (self._has_moved or is_rough)
        # What it left stays in the running, lest a spike of the coarse cells displace it.
        left = [len(ranking.k) - 1] * self._has_moved
        self._near = _at_sites(ranking, [ranking.best, *left], self._shrink)
        return spot


def _at_sites(ranking: Ranking, indices: list[int], shrink: float) -> Focus:
    """The first is refined for its stress, and the others only enough to tell their K."""
    zones, node = ranking.zones, ranking.trials.nodes[indices[0]]
    size = 0.4 * min(zones.model.size)
    if not ranking.in_sharp_corner(indices[0]):
        radius = zones.notches.radius[node]
        size = shrink * min(SITE_CELL * max(zones.model.size), _IN_NOTCH * radius)
    return Focus(ranking.trials.origin[indices[:1]], np.array([size])) + ranking.focus_on(
        indices[1:]
    )


def _hot_spot(
    solved: SolvedPart, ranking: Ranking, sites: tuple[CrackSite, ...], target: float
) -> tuple[HotSpot, bool]:
    """And whether its own cells are too coarse for its stress."""
    spot, search = hot_spot_of(ranking, sites), ranking.stress.search
    if spot.in_sharp_corner:
        return replace(spot, error_estimate=None), False
    remote = solved.round_spot(search, as_site(spot.sites[0])).sum(axis=1).max()
    scale = max(
        abs(spot.stress), ranking.stress.greatest_pressure[ranking.trials.nodes[ranking.best]]
    )
    local = _CUBIC_SHARE * abs(stress_at_spot(search, solved.lower, spot) - spot.stress) / scale
    error = max(float(np.hypot(local, remote)), spot.error_estimate or 0.0)
    is_rough = error > target and local > target / 2
    return replace(spot, error_estimate=error), is_rough or not ranking.is_resolved(ranking.best)
