"""What the rest of an analysis tells the assessments, and what they all have in common."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import ClassVar, get_args

import numpy as np
from numpy.typing import ArrayLike

from femcrack.arrays import Floats, Mask
from femcrack.assessment.finding import Finding, NotAssessed, Outcome, Workings, missing
from femcrack.errors import InputError, choices
from femcrack.growth.body_limits import body_limits
from femcrack.growth.criteria import Cracks, Criterion, failure_criteria
from femcrack.growth.kinking import Rule, equivalent_k, opened
from femcrack.growth.law import Law
from femcrack.model import Model
from femcrack.service.front_cycle import FrontCycle
from femcrack.service.history import ServiceHistory, TransientHistory, between, held
from femcrack.service.loops import OwnCycle
from femcrack.service.reading import own_history, variations

SHEAR_NOISE = 0.01
"""Of the largest K_I: what a mesh may leave of a K_II or K_III that should be zero."""


@dataclass(frozen=True)
class Context:
    """Plain data, in SI. Whatever was not computed is left out."""

    model: Model
    k: Mapping[str, ArrayLike] = field(default_factory=dict)
    """K_I at the initial crack by load, at the same points of the front; NaN where unknown."""
    _: KW_ONLY
    k_least: Mapping[str, ArrayLike] = field(default_factory=dict)
    """For a load that varies in time: its minimum K_I over the cycle, as `k` is its maximum."""
    k_shear: Mapping[str, Floats] = field(default_factory=dict)
    """K_II and K_III by load, (2, points); zero where unknown."""
    load: str | None = None
    """The load that cycles in service."""
    ratio: float | None = None
    """Its minimum over its peak, at constant amplitude."""
    steady: tuple[str, ...] = ()
    hot_spot_stress: float | None = None
    """Of the uncracked body, as are the next two."""
    hot_spot_strain_range: float | None = None
    hot_spot_temperature: float | None = None
    growth_cycles: float | None = None
    growth_stop: str | None = None
    final_size: tuple[float, ...] | None = None
    """(a,) or (a, c), where growth stopped."""
    size_at_breakthrough: tuple[float, ...] | None = None
    """Of a free front that was followed on through the wall."""
    fails_at_breakthrough: bool = False
    history: ServiceHistory | None = None
    """Any service, in place of `load`, `ratio` and `steady`."""
    has_spectrum: bool = False
    minor_loops: Mapping[str, Floats] = field(default_factory=dict)
    """Within the cycle of a load that varies in time."""
    law: Law | None = None
    """It may have a toughness of its own."""
    hot_spot_in_sharp_corner: bool = False
    """It then has no stress or strain."""
    creep_places: Floats | None = None
    """Rows of stress, temperature and point. Each is less stressed than the last, and hotter."""
    more_stressed_elsewhere: bool = False
    """Than the hot spot: in a sharp corner or a notch, at a support or an interface."""

    @cached_property
    def service(self) -> ServiceHistory | None:
        load = self.load or (self._only_load() if self.ratio is not None else None)
        if self.history is not None or load is None:
            return self.history
        if self.ratio is not None and load not in self.k_least:
            return between(load, 1.0, self.ratio, self.steady)
        return self._alone(load, self.steady)

    def history_for(self, load: str | None, workings: Workings) -> ServiceHistory:
        """The service. Or a load outside it at its stated value, with the service's steady loads.

        With no service, that load may be left out if it is the only one that is not residual.
        """
        service = self.service
        if service is not None and (load is None or load in service.loads):
            return service
        name, steady = load or self._only_load(), service.steady if service else self.steady
        if name is None:
            raise missing(f"Name the load to assess, from: {', '.join(self.model.loads)}.")
        history = self._alone(name, tuple(each for each in steady if each != name))
        return self.judging(history, workings)

    def judging(self, history: ServiceHistory, workings: Workings) -> ServiceHistory:
        """Note that the verdict rests on `history` in place of the service, and what it omits."""
        workings.history = history
        loads = self.service.loads if self.service else self.model.loads
        if left_out := [repr(name) for name in loads if name not in history.loads]:
            workings.warn(
                "load_not_assessed",
                f"The verdict is for {' + '.join(history.loads)}, without {', '.join(left_out)}. "
                "For loads that act together, let [service] list them, and name none here.",
            )
        return history

    def front(self, history: ServiceHistory) -> FrontCycle:
        """At the points where K is known under all of its loads."""
        k = self._k_by_load(history)
        known, name, own = self.is_known(history), history.cyclic[0], None
        if not known.any():
            raise missing("K is not known for all of these loads at any one point of the front.")
        if isinstance(history, TransientHistory) and name in self.k_least:
            least = np.broadcast_to(np.asarray(self.k_least[name], dtype=float), known.shape)
            loops = self.minor_loops.get(name)
            own = OwnCycle(least[known], None if loops is None else loops[known])
        return FrontCycle(history, dict(zip(history.loads, k[:, known], strict=True)), own)

    def is_known(self, history: ServiceHistory) -> Mask:
        """The points of `front`, among all."""
        return np.asarray(np.isfinite(self._k_by_load(history)).all(axis=0))

    def _k_by_load(self, history: ServiceHistory) -> Floats:
        for name in history.loads:
            if name not in self.k:
                raise missing(f"K is not known for the load {name!r}. Solve for it first.")
        return np.array(
            np.broadcast_arrays(*(np.atleast_1d(self.k[n]) for n in history.loads)), float
        )

    def shear(self, history: ServiceHistory) -> Floats:
        """The greatest and the least, of K_II and of K_III: (2, 2, points)."""
        if not self.k_shear.keys() >= set(history.loads):
            return np.zeros((2, 2, 1))
        modes = [{name: self.k_shear[name][mode] for name in history.loads} for mode in range(2)]
        return np.stack([history.extremes(k) for k in modes], axis=1)

    def slides(self, history: ServiceHistory, share: float = 1.0) -> bool:
        """Whether K_II or K_III exceeds this share of the open crack's K_I, at peak or in range."""
        if not (shear := self.shear(history)).any():
            return False
        front = self.front(history)
        k1 = np.array([front.k_max, front.k_min])
        opening, noise = np.maximum(k1, 0), SHEAR_NOISE * np.abs(k1).max()
        at_peak = np.abs(shear).max() > max(share * opening.max(), noise)
        in_range = np.ptp(shear, axis=0).max() > max(share * np.ptp(opening, axis=0).max(), noise)
        return bool(at_peak or in_range)

    def with_shear(self, k1: Floats, shear: Floats) -> Floats:
        """The greatest of √(E′J) and the equivalent K by each rule. `shear` is K_II and K_III."""
        k = opened(np.array(np.broadcast_arrays(k1, *shear)))
        poisson = self.model.material.poisson_ratio or 0.0
        by_energy = np.sqrt(k[0] ** 2 + k[1] ** 2 + k[2] ** 2 / (1 - poisson))
        return np.asarray(np.max([by_energy, *(equivalent_k(k, x) for x in get_args(Rule))], 0))

    def mixed_peak(self, history: ServiceHistory) -> float:
        """With each mode at its own worst point and instant."""
        shear = abs(self.shear(history)).max(axis=(0, 2))
        return float(self.with_shear(self.front(history).k_max.max(), shear))

    def breaks_by_shear(self, history: ServiceHistory) -> bool:
        has_shear = self.shear(history).any()
        return bool(has_shear and self.mixed_peak(history) >= self.criteria(history)[-1].capacity)

    def criteria(self, history: ServiceHistory) -> tuple[Criterion, ...]:
        """Those by which a life would end."""
        limits, toughness = body_limits(self.model, history.loads), self.model.material.toughness
        if self.law is not None:
            toughness = self.law.toughness(
                limits.material, limits.thickness, limits.crack or "through"
            )
        return failure_criteria(limits, toughness or np.inf)

    def utilisations(self, history: ServiceHistory) -> dict[str, float]:
        """Of the initial crack, by each criterion that can be applied."""
        crack = Cracks(
            np.array([self.model.size]), history, lambda size: self.front(history).of_one_crack()
        )
        found = {}
        for criterion in self.criteria(history):
            with suppress(NotAssessed):
                if criterion.is_applied:
                    found[criterion.name] = float(criterion.demand(crack)[0] / criterion.capacity)
        return found

    def _only_load(self) -> str | None:
        applied = [name for name, load in self.model.loads.items() if load.kind != "residual"]
        return applied[0] if len(applied) == 1 else None

    def _alone(self, load: str, steady: tuple[str, ...]) -> ServiceHistory:
        variation = variations(self.model).get(load, "transient" if load in self.k_least else None)
        return own_history(load, variation, steady) if variation else held((load, *steady))

    def constant(self, key: str) -> float:
        value = getattr(self.model.material, key)
        if value is None:
            raise missing(f"material.{key} is missing. Add it.")
        return float(value)


class Assessment(ABC):
    """One table under [assessment]."""

    name: ClassVar[str]
    title: ClassVar[str]
    source: ClassVar[str]
    clears_the_part: ClassVar[bool] = True
    """Whether a pass says that the part is safe, and so needs every failure criterion too."""

    @abstractmethod
    def judge(self, context: Context, workings: Workings) -> tuple[Outcome, str]:
        """Record the values, and return the verdict; or raise `NotAssessed`."""

    def named_loads(self) -> tuple[str, ...]:
        return ()

    def check(self, model: Model) -> None:
        for load in self.named_loads():
            if load not in model.loads:
                raise InputError(
                    f"assessment.{self.name}: unknown load {load!r}. {choices(load, model.loads)}"
                )

    def assess(self, context: Context) -> Finding:
        self.check(context.model)
        workings = Workings()
        try:
            outcome, verdict = self.judge(context, workings)
            if outcome == "pass" and (failure := self._failure_at_once(context, workings)):
                outcome = "inconclusive"
                verdict = f"{verdict} But the part fails at the first peak load, by {failure}."
            elif outcome == "pass" and (doubt := self._doubt_from_shear(context, workings)):
                outcome = "inconclusive"
                verdict = f"{verdict} But that counts K_I alone, and {doubt}."
        except NotAssessed as reason:
            outcome, verdict = "not_assessed", f"Not assessed. {reason}"
            workings.warn(reason.notice.code, f"assessment.{self.name}: {reason}")
        found = (tuple(workings.values), tuple(workings.notices), tuple(workings.charts))
        return Finding(self.name, self.title, outcome, verdict, self.source, *found)

    def _to_be_borne(self, context: Context, workings: Workings) -> list[ServiceHistory]:
        """The service, and the loads that were judged."""
        histories = (context.service, workings.history) if self.clears_the_part else ()
        return list(dict.fromkeys(filter(None, histories)))

    def _doubt_from_shear(self, context: Context, workings: Workings) -> str:
        histories = self._to_be_borne(context, workings)
        if any(map(context.slides, histories)):
            return "K_II or K_III is larger"
        breaks = any(map(context.breaks_by_shear, histories))
        return "with K_II and K_III the crack may turn and run" if breaks else ""

    def _failure_at_once(self, context: Context, workings: Workings) -> str:
        met = [
            name.replace("net_section_", "net-section ")
            for history in self._to_be_borne(context, workings)
            for name, utilisation in context.utilisations(history).items()
            if utilisation >= 1
        ]
        if (
            self.clears_the_part
            and context.growth_cycles == 0
            and context.growth_stop != "out_of_range"
        ):
            met = met or [str(context.growth_stop).replace("_", " ")]
        return " and ".join(dict.fromkeys(met))
