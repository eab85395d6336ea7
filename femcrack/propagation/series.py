"""One model at a series of crack sizes, each solved once."""

from dataclasses import replace
from typing import Any

from femcrack.arrays import Floats
from femcrack.errors import CrackLeavesBody
from femcrack.execution.fingerprint import fingerprint
from femcrack.execution.solver import Solver
from femcrack.geometry.cracks import Crack
from femcrack.model import Model
from femcrack.model.accuracy import Accuracy
from femcrack.propagation.load_scaling import at_levels, at_unit_level, at_unit_levels
from femcrack.propagation.settings import SifSettings
from femcrack.sif.result import CrackSolution
from femcrack.stress.result import PartField, Uncracked
from femcrack.stress.sharing import shares_field

Memory = dict[str, dict[str, CrackSolution]]
"""Solutions at unit level, by series and size. The points of a sweep share one."""


def series_key(model: Model, accuracy: Accuracy, settings: SifSettings) -> str:
    """Equal for models that can share every solve."""
    return fingerprint(at_unit_level(model)[0], accuracy, replace(settings, fit="piecewise"))


_LEAST_SHARING = 0.45
_LOOSEST = 0.02


class SolvedSizes:
    def __init__(
        self,
        model: Model,
        accuracy: Accuracy,
        settings: SifSettings,
        solver: Solver,
        memory: Memory,
        uncracked: Uncracked | None = None,
    ) -> None:
        self.accuracy = accuracy
        self._solver, self._all_fields = solver, settings.fields == "all"
        self._unit, self._levels = at_unit_level(model)
        self._shared: Uncracked | PartField | None = _heat_alone(uncracked)
        if uncracked is not None and uncracked.part_field is not None:
            self._shared = at_unit_levels(uncracked.part_field, self._levels)
        elif shares_field(model, accuracy):
            self._shared = solver.uncracked(self._unit, accuracy, None).part_field
        key = series_key(model, accuracy, settings) + fingerprint(self._shared)
        self._solved, self._others = (memory.setdefault(key + of, {}) for of in ("", " others"))

    @property
    def part_field(self) -> PartField | None:
        return self._shared if isinstance(self._shared, PartField) else None

    def initial(self, *, fields: bool = True) -> CrackSolution:
        key = fingerprint(self._unit.size)
        if key not in self._solved:
            (outcome,) = self._solver.solve(
                [self._unit], self.accuracy, fields or self._all_fields, self._shared
            )
            if isinstance(outcome, CrackLeavesBody):
                raise outcome
            self._solved[key] = outcome
        return self._at_levels(self._solved[key])

    def of(self, crack: Crack, slack: float = 1.0) -> CrackSolution:
        """With any crack in place of the model's, to `slack` times the tolerance."""
        if fingerprint(crack) == fingerprint(self._unit.crack):
            return self.initial()
        if (key := fingerprint(crack, slack)) not in self._others:
            model, accuracy = replace(self._unit, crack=crack), self.accuracy
            if slack != 1 and accuracy.mesh is None:
                target = accuracy.target(model.idealisation == "3d")
                accuracy = replace(accuracy, tolerance=max(target, min(slack * target, _LOOSEST)))
            (outcome,) = self._solver.solve([model], accuracy, self._all_fields, self._shared)
            if isinstance(outcome, CrackLeavesBody):
                raise outcome
            self._others[key] = outcome
        return self._at_levels(self._others[key])

    def known(self) -> list[CrackSolution]:
        return [self._at_levels(solution) for solution in self._solved.values()]

    def at(self, sizes: Floats) -> list[CrackSolution]:
        for error in self.attempt(sizes).values():
            raise error
        return [self._at_levels(self._solved[fingerprint(size)]) for size in sizes.tolist()]

    def attempt(self, sizes: Floats) -> dict[tuple[float, ...], CrackLeavesBody]:
        """Solve the new sizes, and give back those at which the crack leaves the body."""
        wanted = {fingerprint(size): size for size in sizes.tolist()}
        models, left = {}, {}
        for key, size in wanted.items():
            if key not in self._solved:
                models[key] = self._unit.resized(*size)
        outcomes: dict[str, CrackSolution | CrackLeavesBody] = {}
        for shares in (True, False):
            some = {key: each for key, each in models.items() if self._shares(each) == shares}
            shared = self._shared if shares else None
            solved = self._solver.solve(
                list(some.values()), self.accuracy, self._all_fields, shared
            )
            outcomes |= dict(zip(some, solved, strict=True))
        for key, model in models.items():
            outcome = outcomes[key]
            if isinstance(outcome, CrackLeavesBody):
                left[model.size] = outcome
            else:
                self._solved[key] = outcome
        return left

    def _shares(self, model: Model) -> bool:
        """A part's field is too coarse for a far smaller crack, which solves its own."""
        is_small = max(model.size) < _LEAST_SHARING * max(self._unit.size)
        return not (is_small and self.part_field)

    def _at_levels(self, solution: CrackSolution) -> CrackSolution:
        return at_levels(solution, self._levels)


def _heat_alone(uncracked: Uncracked | None) -> Uncracked | None:
    """All that the cracked solves need of it. The rest would only spoil their reuse."""
    if uncracked is None or not uncracked.heat:
        return None
    fields = uncracked.fields
    kept: dict[str, Any] = {
        key: {name: getattr(fields, key)[name] for name in uncracked.heat}
        for key in ("displacement", "stress", "temperature")
    }
    heat: dict[str, Any] = {"heat": uncracked.heat, "refinement": uncracked.refinement}
    return Uncracked(replace(fields, **kept), uncracked.cycles, **heat)
