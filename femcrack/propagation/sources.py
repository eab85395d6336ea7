"""The three sources of K behind one face: K at the initial crack, and K wherever it is needed."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from femcrack import handbook, meshing
from femcrack.arrays import Floats
from femcrack.errors import Notice
from femcrack.execution.solver import Solver
from femcrack.geometry.cracks import Crack, EllipticalCrack
from femcrack.kmodel import FunctionK, KModel
from femcrack.kmodel.path_power_law import along
from femcrack.kmodel.surface import size_rates
from femcrack.model import Model
from femcrack.model.accuracy import Accuracy
from femcrack.propagation.curve import KCurve, curve_of
from femcrack.propagation.fits import Samples, free_drives, length_rate
from femcrack.propagation.path_prediction import Wanted
from femcrack.propagation.sampling import depth_range, solve_along_paths
from femcrack.propagation.series import Memory, SolvedSizes
from femcrack.propagation.settings import SifSettings
from femcrack.propagation.size_limits import SOLVABLE_2D, SOLVABLE_3D, SizeLimits
from femcrack.service.reading import variations
from femcrack.sif.result import CrackSolution, FrontK, HandbookK
from femcrack.stress.result import Uncracked

_FORMULA_SAMPLES = 25
_FRONT_STEP = np.radians(5)


@dataclass(frozen=True, eq=False)
class Initial:
    """K at the initial crack."""

    angle: Floats | None
    sif: dict[str, FrontK]
    solution: CrackSolution | None = None
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True, eq=False)
class CoveredK:
    """K over the sizes that were needed."""

    bounds: SizeLimits
    k_model: KModel
    samples: Samples
    """Along the nominal path, for the power law."""
    curve: KCurve
    paths: list[Floats]
    notices: tuple[Notice, ...] = ()


class KSource(ABC):
    def __init__(self, model: Model, settings: SifSettings) -> None:
        self.model, self.settings = model, settings

    @cached_property
    def size_limits(self) -> tuple[float, ...]:
        return meshing.size_limits(self.model)[: len(self.model.size)]

    @abstractmethod
    def initial(self) -> Initial: ...

    @abstractmethod
    def size_bounds(self, fixed_shape: bool) -> SizeLimits: ...

    @abstractmethod
    def cover(self, bounds: SizeLimits, wanted: Wanted) -> CoveredK:
        """K wherever the paths of `wanted` go."""

    def for_model(self, model: Model) -> "KSource | None":
        """The same source for the crack that this one becomes, if it has K for that."""
        return None

    def _plain_settings(self) -> SifSettings:
        return SifSettings(double_sizes=self.settings.double_sizes)


class FiniteElements(KSource):
    def __init__(
        self,
        model: Model,
        settings: SifSettings,
        accuracy: Accuracy,
        solver: Solver,
        memory: Memory,
        uncracked: Uncracked | None = None,
    ) -> None:
        super().__init__(model, settings)
        self.accuracy, self._solver, self._memory = accuracy, solver, memory
        self._series = SolvedSizes(model, accuracy, settings, solver, memory, uncracked)

    def initial(self) -> Initial:
        solution = self._series.initial()
        angle = solution.front.angle
        sif: dict[str, FrontK] = {
            name: replace(r, handbook=handbook_k(self.model, name, angle, len(r.k1)))
            for name, r in solution.loads.items()
        }
        return Initial(angle, sif, solution, solution.notices)

    def solution_for(self, crack: Crack, slack: float = 1.0) -> CrackSolution:
        return self._series.of(crack, slack)

    def size_bounds(self, fixed_shape: bool) -> SizeLimits:
        share = SOLVABLE_3D if self.model.idealisation == "3d" else SOLVABLE_2D
        return SizeLimits.of(self.model, self.size_limits, fixed_shape, share)

    def cover(self, bounds: SizeLimits, wanted: Wanted) -> CoveredK:
        found = solve_along_paths(self._series, bounds, self.settings, wanted)
        path, depths = found.paths[0], np.sort(self.settings.depths)
        if not len(depths):
            depths = spanning(np.array([each.size[0] for each in found.solutions]), found.paths)
        samples = Samples.taken(found.k_model, along(path, depths))
        curve = curve_of(found.k_model, samples, path, found.bounds, found.error, found.solutions)
        return CoveredK(found.bounds, found.k_model, samples, curve, found.paths, found.notices)

    def for_model(self, model: Model) -> KSource:
        return FiniteElements(
            model, self._plain_settings(), self.accuracy, self._solver, self._memory
        )


def spanning(depths: Floats, paths: list[Floats]) -> Floats:
    """The distinct depths that the paths pass, and the next beyond each end."""
    depths = np.sort(depths)
    depths = depths[np.append(True, np.diff(np.log(depths)) > 1e-6)]
    low, high = depth_range(paths)
    first = max(int(np.searchsorted(depths, low * (1 + 1e-6))) - 1, 0)
    return np.asarray(depths[first : int(np.searchsorted(depths, high * (1 - 1e-6))) + 1])


class Handbook(KSource):
    def __init__(self, model: Model, settings: SifSettings) -> None:
        super().__init__(model, settings)
        found = {name: handbook.formula_for(model, name) for name in model.loads}
        self._formulas = {name: formula for name, formula in found.items() if formula}

    def initial(self) -> Initial:
        model, angle = self.model, self._angles()
        sif, notices = {}, []
        for name, formula in self._formulas.items():
            k1 = formula.k(model.size, angle)
            k2, k3 = formula.k2(model.size, angle), formula.k3(model.size, angle)
            sif[name] = FrontK(k1, k2, k3, None, handbook_k(model, name, angle, len(k1)))
            if breaches := formula.breaches(model.size):
                message = (
                    f"K under {name!r} is an extrapolation of {formula.name}: "
                    f'{"; ".join(breaches)}. Its error is unknown. Use sif.source = "fe"'
                )
                notices.append(Notice("formula_out_of_range", message))
        if "rotating" in variations(model).values():
            message = (
                "The formula has K at the deepest point alone. As a shaft turns, the ends of the "
                'front see more. Give crack.half_length, and use sif.source = "fe"'
            )
            notices.append(Notice("deepest_point_only", message))
        return Initial(angle, sif, notices=tuple(notices))

    def _angles(self) -> Floats | None:
        """Those at which every formula gives K."""
        model = self.model
        if not isinstance(model.crack, EllipticalCrack):
            return None
        turns = 2 if model.crack.kind == "embedded" else 1
        angle = np.arange(36 * turns + (turns == 1)) * _FRONT_STEP
        if model.crack.kind == "corner":
            return np.asarray(angle[:19])
        for formula in self._formulas.values() if len(model.size) == 2 else ():
            # In a bar, the front ends between those angles.
            end = formula.tracked_angles(model.size, watched=False)[-1]
            if not np.isclose(angle, end).any():
                angle = np.sort(np.append(angle, [end, np.pi - end]))
        with np.errstate(all="ignore"):
            known = [
                np.isfinite(formula.k(model.size, angle)) for formula in self._formulas.values()
            ]
        return np.asarray(angle[np.all(known, axis=0) | np.isclose(angle, np.pi / 2)])

    def size_bounds(self, fixed_shape: bool) -> SizeLimits:
        return SizeLimits.of(self.model, self.size_limits, fixed_shape, 1.0)

    def cover(self, bounds: SizeLimits, wanted: Wanted) -> CoveredK:
        used = [self._formulas[name] for name in wanted.loads]
        with np.errstate(all="ignore"):  # some formulas give K at two points only
            watched = all(
                np.isfinite(f.tracked_k(self.model.size, watched=True)).all() for f in used
            )
        lows, highs = zip(*(formula.depth_range for formula in used), strict=True)
        bounds, rate = bounds.up_to(max(min(highs), bounds.start[0])), length_rate(bounds)

        def k(load: str, size: Floats) -> Floats:
            found = self._formulas[load].tracked_k(bounds.full_size(size), watched=watched)
            # A load outside the service is only drawn, and may lack K at the watched points.
            return found if load in wanted.loads else np.nan_to_num(found)

        k_model = FunctionK(
            k,
            self._formulas,
            (max(lows), min(highs)),
            dimensions=len(bounds.faces),
            covers=lambda size: np.all(
                [each.covers(bounds.full_size(size)) for each in used], axis=0
            ),
            size_rates=lambda size, advance: size_rates(rate, size, advance),
            drives=free_drives(used[0].drives(self.model.size), len(bounds.faces)),
            breaches=lambda size: [b for f in used for b in f.breaches(bounds.full_size(size))],
        )
        paths = wanted.paths(k_model, bounds)
        depths = np.sort(self.settings.depths)
        if not len(depths):
            low, high = depth_range(paths)
            # K is infinite where the ligament ends.
            high = max(low, min(high, 0.999 * bounds.faces[0]))
            depths = np.geomspace(low, high, _FORMULA_SAMPLES if high > low * 1.0001 else 1)
        size = along(paths[0], depths)
        inside = k_model.covers(size)
        notices: tuple[Notice, ...] = ()
        if self.settings.depths and not inside.all():
            message = f"Some of sif.depths lie outside {used[0].range}, and K there is extrapolated"
            notices = (Notice("formula_out_of_range", message),)
        elif inside.any():
            size = size[inside]
        samples = Samples.taken(k_model, size)
        curve = curve_of(k_model, samples, paths[0], bounds)
        return CoveredK(bounds, k_model, samples, curve, paths, notices)

    def for_model(self, model: Model) -> KSource | None:
        source = Handbook(model, self._plain_settings())
        return source if len(source._formulas) == len(model.loads) else None


def handbook_k(model: Model, load: str, angle: Floats | None, points: int) -> HandbookK | None:
    formula = handbook.formula_for(model, load)
    if formula is None:
        return None
    with np.errstate(all="ignore"):
        k1 = formula.k(model.size, angle)
    if len(k1) != points:  # a straight 3D front has one handbook value
        k1 = np.full(points, k1.max())
    breaches = formula.breaches(model.size)
    return HandbookK(formula.name, formula.source, formula.range, formula.accuracy, k1, breaches)
