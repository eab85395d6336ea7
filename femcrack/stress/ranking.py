"""The sites at which the initial crack has the greatest K, or range of K, on one uncracked mesh."""

from collections.abc import Iterator

import numpy as np

from femcrack.arrays import Floats, Ints, Mask
from femcrack.errors import InputError
from femcrack.geometry.cracks import EllipticalCrack
from femcrack.meshing.focus import Focus
from femcrack.meshing.surface import Surface, distance_to_edges
from femcrack.stress.fit_check import FitCheck
from femcrack.stress.result import CrackSite, Uncracked
from femcrack.stress.search import Search
from femcrack.stress.searched import SearchedStress
from femcrack.stress.trial_cracks import (
    CLEARANCE,
    TrialCracks,
    across_stress,
    at_site,
    have_room,
    in_material,
    in_sharp_corners,
)
from femcrack.stress.zones import Zones

COARSE_NOISE, _CORNER_NOISE = 0.02, 0.05
_TIE = 0.003
"""Among values this close, a place on a mirror or far from edges is preferred."""
_GRAZING = 0.9
"""A crack that follows a curved corner is preferred to one that grazes it, down to this share."""
_SINGULARITY = 0.4
"""The power of the cells' size by which the stress in a notch rises until they resolve it."""
_RESOLVED = 2.0
"""The cells' size, over that asked for. They grow from a point, and Gmsh makes them long."""
_TOO_COARSE = 1.6
_MOST_NODES, _MOST_PEAKS, _MOST_CORNERS = 800, 200, 120
_SNAP = np.sin(np.radians(1.5))


class Ranking:
    """Arrays run over `trials`. With `fit`, the best is one at which the crack truly fits."""

    def __init__(
        self,
        search: Search,
        uncracked: Uncracked,
        zones: Zones,
        focus: Focus,
        fit: FitCheck | None,
        earlier: CrackSite | None = None,
        doubt: float = 0.0,
        tolerance: float = 0.0,
    ) -> None:
        """A place outside `focus` must be clearly worse than one inside it, to be chosen.

        `doubt` adds to that margin, as a share of its K. At one, no such place is chosen.
        `earlier` is the best of another mesh. It is tried again, though no node may lie there.
        A loose `tolerance` on K widens the ties.
        """
        crack, notches = zones.model.crack, zones.notches
        assert isinstance(crack, EllipticalCrack)
        self.zones, self._crack, self.region = (
            zones,
            crack,
            in_material(zones, _region(zones, crack)),
        )
        self.stress = SearchedStress(search, uncracked, zones, self.region)
        # A part's first mesh is too coarse even for the bending of a smooth wall.
        in_wall = 0.4 * zones.wall if zones.model.body.is_cad_solid else np.inf
        self._wanted = np.maximum(
            0.35 * notches.radius.clip(max=in_wall / 0.35), 0.5 * min(zones.model.size)
        )
        self._lack = np.maximum(notches.cell_size / (_RESOLVED * self._wanted), 1)
        room = zones.edge_distance
        if crack.kind == "embedded":
            room = zones.surface.distance(zones.mesh.points)
            self._lack[:] = 1
        self._preference = self._preferences(room)
        self._tie = max(_TIE, min(tolerance / 2, COARSE_NOISE / 2))
        trials = self._trials(room)
        self.trials = trials = trials + at_site(zones, earlier) if earlier else trials
        self.k, nodes = self.stress.worst_k(trials), trials.nodes
        self.allowed = have_room(zones, trials) & ~zones.left_out[nodes]
        self.allowed[-1] |= earlier is not None
        self.coarse = np.ones(len(nodes), bool)
        for point, size in zip(focus.points, focus.sizes, strict=True):
            self.coarse &= np.linalg.norm(trials.origin - point, axis=1) > 3 * size
        self._scores = self.k * np.where(trials.grazing, _GRAZING, 1)
        self.best = self._best(fit, doubt)

    def site(self, index: int) -> CrackSite:
        zones, trial = self.zones, self.trials[np.array([index])]
        node, position, normal = int(trial.nodes[0]), trial.origin[0].copy(), trial.normal[0]
        for mirror, on in zip(zones.mirrors, zones.on_mirrors, strict=True):
            position[mirror.axis] = mirror.offset if on[node] else position[mirror.axis]
        sharp = self.in_sharp_corner(index)
        # Noise must not cost the crack its symmetry, nor rounding its place in a corner.
        normal = np.where(abs(normal) < (1e-6 if sharp else _SNAP), 0, normal)
        normal = normal * np.sign(normal[abs(normal).argmax()]) / np.linalg.norm(normal) + 0.0
        history = self.stress.k(trial)[:, 0]
        worst = history[:, self.stress.severity(history).argmax()]
        names = (*self._crack.within, *zones.model.body.face_names(self._crack))
        face = next((name for name in names if zones.nodes_on(name)[node]), None)
        k = float(self.k[index]), float(worst.max()), float(worst.min())
        return CrackSite(position, normal, trial.depth[0], face, sharp, *k)

    def in_sharp_corner(self, index: int) -> bool:
        return bool(self.zones.notches.on_corners[self.trials.nodes[index]])

    def is_resolved(self, index: int) -> bool:
        return bool(self._lack[self.trials.nodes[index]] == 1)

    def is_too_coarse(self, index: int) -> bool:
        """Even to tell its K from another's."""
        return bool(self._lack[self.trials.nodes[index]] > _TOO_COARSE)

    @property
    def spacing(self) -> float:
        """Places that are nearer to each other are one site."""
        return max(self.zones.wall / 2, 4 * max(self.zones.model.size))

    def rivals(self, within: float, most: int, spacing: float) -> list[int]:
        """The best, and other peaks whose K may come within this share of it on a finer mesh."""
        nodes = self.trials.nodes
        hopes = self._scores * self._lack[nodes] ** _SINGULARITY * self.allowed
        hopes *= 1 + COARSE_NOISE * self._preference[nodes]
        least = (1 - within) * self._scores[self.best]
        reach = np.maximum(spacing, 1.5 * self.zones.notches.cell_size[nodes])
        found = [self.best]
        for _ in range(most - 1):
            hopes[self._distances(found[-1]) < reach[found[-1]]] = 0
            # One long notch must not take every place.
            hopes[self.zones.notches.like(nodes[found[-1]])[nodes]] *= 1 - within / 5
            if hopes.max() <= max(least, 0):
                break
            found.append(int(hopes.argmax()))
        return found

    def peaks(self) -> Iterator[int]:
        """The best, and then the other sites, from the worst down. A slope is not a site."""
        scores, cells = self._scores * self.allowed, self.zones.notches.cell_size[self.trials.nodes]
        left, index = scores.copy(), self.best
        while index == self.best or left[index] > 0:
            distances = self._distances(index)
            around = distances < max(self.spacing, 1.5 * cells[index])
            if index == self.best or scores[index] >= scores[around].max():
                yield index
            left[distances < self.spacing] = 0
            index = int(left.argmax())
            if not left[index]:
                return

    def focus_on(self, indices: list[int]) -> Focus:
        """Cells that are fine enough to tell these sites' K apart."""
        nodes, notches = self.trials.nodes[indices], self.zones.notches
        sizes = np.minimum(self._wanted[nodes], 0.5 * notches.cell_size[nodes])
        return Focus(self.zones.mesh.points[nodes], np.maximum(sizes, self._wanted.min()))

    def along_notch(self, index: int) -> int:
        """The worst place in the same notch, told by a crack so large that the mesh plays no part.

        Otherwise the place that was refined first would win, wherever it lay.
        """
        notches, nodes = self.zones.notches, self.trials.nodes
        alike = np.flatnonzero(notches.like(nodes[index])[nodes] & self.allowed)
        alike = alike[np.argsort(-self._scores[alike], kind="stable")]
        alike = alike[np.unique(nodes[alike], return_index=True)[1]]
        if (self._lack[nodes[alike]] == 1).all():
            return index
        size = min(np.quantile(notches.cell_size[nodes[alike]], 0.9), self.zones.wall / 2)
        trials = across_stress(self.zones, nodes[alike], self.stress.normals[nodes[alike]])
        k = self.stress.worst_k(trials, max(size / max(self.zones.model.size), 1))
        gains = k.max() > (1 + COARSE_NOISE / 2) * k[nodes[alike] == nodes[index]].max(initial=0)
        return int(alike[k.argmax()]) if gains else index

    def _distances(self, index: int) -> Floats:
        return np.asarray(np.linalg.norm(self.trials.origin - self.trials.origin[index], axis=1))

    def _preferences(self, room: Floats) -> Floats:
        zones = self.zones
        room = np.minimum(room, zones.model.body.extent)
        if zones.model.body.is_cad_solid:
            # A crack's plane that grazes an edge between faces is hard to cut in.
            return np.asarray(room / room.max() + (zones.notches.face_count == 1))
        return np.asarray(sum(zones.on_mirrors) + room / max(room[self.region].max(), 1e-30))

    def _trials(self, room: Floats) -> TrialCracks:
        """At the nodes of highest stress, and at every peak: K follows the stress roughly."""
        zones, notches = self.zones, self.zones.notches
        values = self.stress.values + self.stress.greatest_pressure
        hopes = values * self._lack**_SINGULARITY * (1 + self._tie * self._preference) + 1e-30
        clear = room >= (CLEARANCE - 1) * zones.model.size[-1]
        kinds = {"embedded": room >= CLEARANCE * max(zones.model.size), "corner": zones.on_edges}
        likely = self.region & kinds.get(self._crack.kind, clear & zones.on_surface)
        likely &= ~zones.at_interface
        corners, beside = np.zeros((2, len(values)), bool)
        if self._crack.kind == "surface":
            corners[notches.corners] = True
            gaps = distance_to_edges(zones.mesh, notches.corners, zones.mesh.points)
            beside = gaps < 0.5 * min(zones.model.size)

        def highest(where: Mask, most: int, peaks: int) -> Ints:
            scores, around = hopes * where, np.zeros(len(where))
            np.maximum.at(around, zones.mesh.cells, scores[zones.mesh.cells].max(1, keepdims=True))
            order = np.argsort(-scores, kind="stable")[: where.sum()]
            return np.union1d(order[:most], order[scores[order] >= around[order]][:peaks])

        kept, shown = ~zones.left_out, zones.on_surface | (self._crack.kind == "embedded")
        # Few places near an interface have room, and they must not crowd out the others.
        tight = zones.interface_distance < CLEARANCE * min(zones.model.size)
        chosen = [
            highest(likely & kept & ~beside & where, _MOST_NODES, _MOST_PEAKS)
            for where in (tight, ~tight)
        ]
        chosen += [highest(self.region & shown & ~(likely & kept), _MOST_PEAKS, _MOST_PEAKS // 4)]
        smooth = np.unique(np.concatenate(chosen))
        smooth = smooth[~(beside & likely & kept)[smooth]]
        sharp = highest(likely & kept & corners, _MOST_CORNERS, _MOST_CORNERS)
        trials = across_stress(zones, smooth, self.stress.normals[smooth])
        return trials + in_sharp_corners(zones, sharp, self.stress.normals[sharp])

    def _best(self, fit: FitCheck | None, doubt: float) -> int:
        notches, nodes = self.zones.notches, self.trials.nodes
        noise = np.where(notches.on_corners[nodes], _CORNER_NOISE, COARSE_NOISE)
        scores = self._scores * (1 - np.minimum(noise + doubt, 1) * self.coarse)
        scores *= 1 + self._tie * self._preference[nodes]
        while True:
            if fit is not None:
                self.allowed &= ~fit.refused(notches, nodes)
            self._check_any()
            best = int(np.where(self.allowed, scores, -np.inf).argmax())
            if fit is None or fit.passes(self.site(best), notches.faces_at(nodes[best])):
                return best

    def _check_any(self) -> None:
        crack, stress = self._crack, self.stress
        opening = stress.values + stress.greatest_pressure
        in_tension = opening[self.trials.nodes] > stress.negligible
        if (in_tension & self.allowed).any():
            return
        if in_tension[~self.zones.left_out[self.trials.nodes]].any() or not self.allowed.any():
            raise InputError(
                f"crack.at: no place in tension{' on these faces' * bool(crack.within)} has room "
                f"for this {crack.kind} crack, clear of edges and supports. Make it smaller, or "
                "give at"
            )
        raise InputError(
            f"crack.at: nothing is in tension{' that varies' * stress.weighs_range} under "
            f"{' + '.join(stress.search.loads)}, so "
            "there is no hot spot. Check the loads and their signs, or give at and normal"
        )


def _region(zones: Zones, crack: EllipticalCrack) -> Mask:
    if not crack.within:
        return np.ones(len(zones.mesh.points), bool)
    if zones.model.crack.kind != "embedded" or not zones.mesh.on(*crack.within).any():
        return zones.nodes_on(*crack.within)
    distance = Surface(zones.mesh, zones.mesh.on(*crack.within)).distance(zones.mesh.points)
    return np.asarray(distance < 2 * CLEARANCE * max(zones.model.size) + zones.wall / 2)
