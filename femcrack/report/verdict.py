"""The few figures at the head of a report."""

from collections.abc import Iterator
from dataclasses import dataclass

from femcrack.growth.result import Life
from femcrack.report.contents import pictured_loads
from femcrack.results.result import Result
from femcrack.results.summary import (
    SHEAR_CAUTION,
    SOURCES,
    STOPS,
    error_text,
    greatest_k,
    is_shear_driven,
    leaks,
    service_k_max,
)
from femcrack.results.text import figure, size_text
from femcrack.sif.result import is_negligible
from femcrack.units import MPA, MPA_SQRT_M


@dataclass(frozen=True)
class Card:
    label: str
    value: str
    unit: str
    detail: str


def cards(result: Result) -> Iterator[Card]:
    if not result.sif and result.uncracked and (spot := result.uncracked.hot_spot):
        stress = figure(spot.stress / MPA, 4)
        yield Card("Hot spot", stress, "MPa", f"{spot.measure}; load “{spot.load}”")
    if (service := result.service) is not None:
        loads = (*service.cyclic, *service.steady)
        k = figure(service_k_max(result, service) / MPA_SQRT_M, 4)
        detail = f"{_accuracy(result, loads)}; under “{' + '.join(loads)}”"
        yield Card("Maximum K_I in service, initial crack", k, "MPa√m", detail)
    for load in pictured_loads(result)[: 0 if service else 1 if result.life else len(result.sif)]:
        accuracy = _accuracy(result, (load,))
        k = figure(greatest_k(result, load) / MPA_SQRT_M, 4)
        yield Card("Maximum K_I, initial crack", k, "MPa√m", f"{accuracy}; load “{load}”")
    if (life := result.life) is not None:
        if leaks(result) and life.breakthrough_cycles is not None:
            detail = "the crack breaks through the wall; the life is to the break"
            yield Card("Leak", figure(life.breakthrough_cycles), "cycles", detail)
        yield _life(result, life)
        why = STOPS.get(life.stop, life.stop.replace("_", " "))
        name = life.stop.replace("_", " ").capitalize()
        size = size_text((life.final_depth, life.final_half_length))
        yield Card("Why growth stops", name, "", f"{why}, at {size}")


def _accuracy(result: Result, loads: tuple[str, ...]) -> str:
    fronts, how = [result.sif[load] for load in loads], SOURCES[result.source]
    if any(front.error_estimate is None for front in fronts):
        return f"source: {how}"
    worst = max(fronts, key=lambda front: (not is_negligible(front), front.error_estimate))
    each = " in each load's K" * (len(loads) > 1)
    return f"{error_text(worst)}{each}, by {how}"


def _life(result: Result, life: Life) -> Card:
    if is_shear_driven(result):
        by_opening = "unlimited" if life.cycles is None else f"{figure(life.cycles)} cycles"
        return Card("Life", "Not known", "", f"{by_opening}, but {SHEAR_CAUTION}")
    if life.cycles is None:
        arrested = life.final_depth > 1.001 * result.size[0]
        detail = "the crack grows, and then arrests" if arrested else "under this service and law"
        return Card("Life", "Unlimited", "", detail)
    details = ["no safety factor"]
    if life.service_life is not None:
        details.insert(0, f"{figure(life.service_life)} {life.life_unit}")
    if result.scatter is not None and (early := result.scatter.quantiles.get(0.01)) is not None:
        details.append(f"1 % fail by {figure(early)}")
    if life.error_estimate is not None:
        details.append(f"numerical error about ±{100 * life.error_estimate:.2g} %")
    label = "Life, at least" if life.stop in ("out_of_range", "reached_interface") else "Life"
    return Card(label, figure(life.cycles), "cycles", "; ".join(details))
