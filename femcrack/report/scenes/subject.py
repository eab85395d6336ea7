"""The body, the crack and the values behind one choice of picture. Lengths are in mm."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from femcrack.arrays import Floats
from femcrack.report.scenes.choice import (
    Choice,
    at_instant,
    cycle_of,
    measured,
    nodal,
    solved_sizes,
)
from femcrack.report.scenes.scales import field_scale, k_scale
from femcrack.report.scenes.scene import Scale
from femcrack.report.scenes.solid import DrawnSolid
from femcrack.report.style import K_I, plain
from femcrack.results.heat_summary import instant_text
from femcrack.results.result import Result
from femcrack.results.text import figure, size_text
from femcrack.sif.result import CrackSolution, Front
from femcrack.units import MM, MPA_SQRT_M

SINGULAR_ZONE = 0.1
"""Of the crack's size: how near to the front the colour scale ignores the stress."""


class Subject:
    def __init__(self, result: Result, choice: Choice) -> None:
        self.result, self.choice, self.sizes = result, choice, solved_sizes(result)
        self.solution = solution = self.sizes[choice.size]
        self.framed = self.sizes[-1] if choice.growing else solution
        self.origin, self.axes = solution.origin / MM, solution.axes
        self._cycle = None if choice.instant is None else cycle_of(result, choice.load)
        self.uncracked = choice.uncracked or self._cycle is not None
        fields = result.uncracked.fields if self.uncracked and result.uncracked else solution.fields
        self.bare = fields is None or (choice.growing and self.sizes[-1].fields is None)
        """Whether only the front is known at this size, so that the body is just a backdrop."""
        fields = fields or self.sizes[0].fields
        assert fields is not None
        if self._cycle is not None and choice.instant is not None:
            fields = at_instant(fields, self._cycle, choice.load, choice.instant)
        self.fields, self.is_3d = fields, result.idealisation == "3d"
        broken_open = self.is_3d and choice.view == "opened"
        self.coloured = not (choice.field == "mesh" or self.bare or broken_open)
        self.meshed_part = self.is_3d and (choice.field, choice.view) == ("mesh", "body")
        self.solid = DrawnSolid.of(fields, whole=not self.meshed_part)

    @cached_property
    def displacement(self) -> Floats:
        return self.solid.spread(nodal(self.fields, self.choice.load, "displacement"))

    @cached_property
    def values(self) -> Floats:
        field = self.choice.field
        whole = self.solid.spread(nodal(self.fields, self.choice.load, field))
        return measured(whole, field, self.axes[2])

    @cached_property
    def scale(self) -> Scale:
        field, load = self.choice.field, self.choice.load
        if self._cycle is not None:  # one scale for the whole cycle
            instants = np.linspace(0, len(self._cycle.time) - 1, 16).astype(int)
            states = (at_instant(self.fields, self._cycle, load, int(n)) for n in instants)
            others = [measured(nodal(each, load, field), field, self.axes[2]) for each in states]
            values = np.concatenate([self.values, *others])
            return field_scale(field, values, values)
        if self.choice.growing and self.solution is not self.framed:
            return self.last.scale
        if self.uncracked:
            return field_scale(field, self.values, self.values)
        front = front_segments(self.solution).mean(axis=1) if self.is_3d else self.tips
        reach = SINGULAR_ZONE * self.least_size
        far = np.isinf(KDTree(front).query(self.solid.points, distance_upper_bound=reach)[0])
        return field_scale(field, self.values, self.values[far])

    @cached_property
    def last(self) -> "Subject":
        """The last frame of the growth, whose scales the others share."""
        return Subject(self.result, replace(self.choice, size=len(self.sizes) - 1))

    @cached_property
    def sunk(self) -> float:
        """How far the shown fronts have turned below their first plane. A cut there hides them."""
        if self.result.path is None or self.framed is self.sizes[0]:
            return 0.0
        shown = self.sizes if self.choice.growing else [self.solution]
        fronts = np.vstack([each.front.position for each in shown]) / MM
        depth = float(((self.origin - fronts) @ self.axes[2]).max())
        return depth if depth > 1e-3 * max(self.framed.size) / MM else 0.0

    @property
    def tips(self) -> Floats:
        return self.solution.front.position / MM

    @property
    def least_size(self) -> float:
        """Of the crack and its ligament."""
        return min(*self.solution.size, float(self.solution.front.ligament.max())) / MM

    @cached_property
    def k(self) -> Floats:
        solved = self.solution.loads[self.choice.load]
        if self._cycle is None or solved.history is None:
            return solved.k1 / MPA_SQRT_M
        instant = abs(solved.history.time - self._cycle.time[self.choice.instant]).argmin()
        return np.asarray(solved.history.k1[instant] / MPA_SQRT_M)

    @cached_property
    def k_scale(self) -> Scale:
        load = self.choice.load
        if self._cycle is not None and (history := self.solution.loads[load].history) is not None:
            return k_scale(history.k1 / MPA_SQRT_M)
        shown = self.sizes if self.choice.growing else [self.solution]
        return k_scale(np.concatenate([each.loads[load].k1 for each in shown]) / MPA_SQRT_M)

    @property
    def about(self) -> str:
        words = [] if self.choice.field == "mesh" else [f"load “{plain(self.choice.load)}”"]
        if self._cycle is not None:
            time = float(self._cycle.time[self.choice.instant])
            words.append(f"at {plain(instant_text(self._cycle, time))}")
        elif self.choice.field != "mesh" and cycle_of(self.result, self.choice.load):
            words.append(f"when {'principal stress' if self.uncracked else 'K'} is at its maximum")
        words.append("without the crack" if self.uncracked else size_text(self.solution.size))
        if self.choice.k_on_front and not (self.is_3d or self.choice.uncracked):
            words.append(f"{K_I} = {self.k.max():.4g} MPa√m")
        life, depth = self.result.life, self.solution.size[0]
        if self.result.path and self.choice.size:
            cycles = self.result.path.fronts[self.choice.size].cycles
            words.append(f"after {figure(float(f'{cycles:.3g}'))} cycles")
        elif life and self.choice.size and depth > 1.001 * life.final_depth:
            words.append("past the end of the life")
        elif life and self.choice.size:
            first = np.unique(life.history.depth, return_index=True)[1]
            cycles = np.interp(depth, life.history.depth[first], life.history.cycles[first])
            words.append(f"a depth reached after {figure(float(f'{cycles:.3g}'))} cycles")
        return ", ".join(words)


def front_segments(solution: CrackSolution) -> Floats:
    return in_segments(solution.front, solution.front.position / MM)


def in_segments(front: Front, values: Floats) -> Floats:
    """Values at its points, as pairs for short straight pieces of it."""
    first = np.arange(len(values) - 1)
    after = first + 1
    if front.front is not None:
        first = np.arange(len(values))
        is_last, start = (
            np.diff(front.front, append=-1) != 0,
            np.searchsorted(front.front, front.front),
        )
        is_linked = ~(is_last & front.surface_zone)  # an open front ends at a surface
        first, after = first[is_linked], np.where(is_last, start, first + 1)[is_linked]
    steps = np.linspace(0, 1, 5).reshape(1, -1, *[1] * (values.ndim - 1))
    fine = values[first, None] * (1 - steps) + values[after, None] * steps
    return np.stack([fine[:, :-1], fine[:, 1:]], axis=2).reshape(-1, 2, *values.shape[1:])
