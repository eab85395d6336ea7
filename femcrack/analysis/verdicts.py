"""What the assessments are told, and what the service does to the initial crack."""

import numpy as np

from femcrack.analysis.following import breaks_as_it_leaks
from femcrack.analysis.request import Analysis
from femcrack.assessment import Context
from femcrack.results.record import CriterionCheck, RunRecord, ServiceCycle
from femcrack.service.history import ServiceHistory
from femcrack.service.loops import OwnCycle, minor_loops
from femcrack.service.specification import OrderedService

_PASSED_OVER = (
    "sharp_corner_passed_over",
    "interface_passed_over",
    "creep_passed_over",
    "notch_passed_over",
    "hot_spot_by_support",
)


def context_of(analysis: Analysis, history: ServiceHistory | None, result: RunRecord) -> Context:
    solution, life = result.solution, result.life
    unsound = False if solution is None else solution.front.surface_zone
    solved = solution.loads.items() if solution else ()
    cycles = {name: each.history.k1 for name, each in solved if each.history}
    final_size = life and (life.final_depth, life.final_half_length)
    through = None
    if result.path and (leak := result.path.cycles_to("leak")) is not None:
        fronts = result.path.fronts
        through = next((each for each in fronts if each.cycles >= leak), fronts[-1]).size
    spot = result.uncracked.hot_spot if result.uncracked else None
    temperature, places = (spot.temperature, spot.creep_places) if spot else (None, None)
    in_corner = spot is not None and spot.in_sharp_corner
    spot = None if in_corner else spot
    strain_range = spot.strain_range if spot else None
    if spot is not None and strain_range is not None:
        strain_range = max(strain_range, spot.widest_strain_range)
    return Context(
        analysis.model,
        {name: np.where(unsound, np.nan, front.k1) for name, front in result.sif.items()},
        k_least={name: k1.min(axis=0) for name, k1 in cycles.items()},
        k_shear={
            name: np.where(unsound, 0.0, np.nan_to_num([front.k2, front.k3]))
            for name, front in result.sif.items()
        },
        minor_loops={name: minor_loops(k1) for name, k1 in cycles.items()},
        history=history,
        has_spectrum=isinstance(analysis.service, OrderedService),
        law=analysis.growth,
        hot_spot_stress=max(spot.greatest or 0.0, spot.highest_stress) if spot else None,
        hot_spot_strain_range=strain_range,
        hot_spot_temperature=temperature,
        hot_spot_in_sharp_corner=in_corner,
        creep_places=places,
        more_stressed_elsewhere=result.uncracked is not None
        and any(each.code in _PASSED_OVER for each in result.uncracked.notices),
        growth_cycles=result.cycles,
        growth_stop=life.stop if life else None,
        size_at_breakthrough=through,
        fails_at_breakthrough=bool(through and life and breaks_as_it_leaks(life)),
        final_size=tuple(size for size in final_size if size is not None) if final_size else None,
    )


def service_cycle(context: Context, history: ServiceHistory, result: RunRecord) -> ServiceCycle:
    least = context.k_least.get(history.cyclic[0])
    k = {name: result.sif[name].k1 for name in history.loads}
    k_max, k_min = history.extremes(k, None if least is None else OwnCycle(np.asarray(least)))
    life, used = result.life, context.utilisations(history)
    if life is not None and life.cycles and life.repeats:
        per_repeat = life.cycles / life.repeats
    else:
        per_repeat = history.counted_at(k).cycles_per_repeat
    criteria = tuple(
        CriterionCheck(each.name, used.get(each.name), each.shortfall)
        for each in reversed(context.criteria(history))
    )
    return ServiceCycle(history.cyclic, history.steady, k_max, k_min, per_repeat, criteria)
