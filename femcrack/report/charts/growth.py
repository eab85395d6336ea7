"""Charts of a crack's growth: its size against cycles, and its rate against ΔK."""

import numpy as np

from femcrack.chart import Chart, Rule, Series
from femcrack.report.charts.intensity import size_label
from femcrack.report.style import BLUE, GREY, INK, K_LABEL, ORANGE, RED, counted
from femcrack.results.result import Result
from femcrack.units import MM, MPA_SQRT_M

_FROM_ZERO = (0, None)


def has_grown(result: Result) -> bool:
    life = result.life
    return life is not None and len(life.history.cycles) > 1 and life.history.cycles[-1] > 0


def size_against_cycles(result: Result) -> Chart | None:
    life, other = result.life, result.life_by_other_fit
    if life is None or not has_grown(result):
        return None
    history, two = life.history, life.history.half_length is not None
    per, label = counted(history.cycles[-1])
    x, series = history.cycles / per, []
    for name, size, colour in (
        ("depth a" if two else "a", history.depth, BLUE),
        ("half-length c", history.half_length, ORANGE),
    ):
        if size is not None:
            series.append(Series(name, x, size / MM, "line", colour))
            series.append(Series("", x[-1:], size[-1:] / MM, "points", colour))
    if other is not None and 0 < (theirs := other.history).cycles[-1] < 3 * history.cycles[-1]:
        fit = "a, power law" if result.fit == "piecewise" else "a, piecewise fit"
        series.append(Series(fit, theirs.cycles / per, theirs.depth / MM, "dotted", INK))
    through = life.breakthrough_cycles
    return Chart(
        "Crack size against cycles. The dot is where growth stops.",
        label,
        "Crack size (mm)" if two else size_label(result),
        tuple(series),
        marks=() if through is None else (Rule("breakthrough", "x", through / per, "line", GREY),),
        x_limits=_FROM_ZERO,
        y_limits=_FROM_ZERO,
        wide=True,
    )


def k_against_cycles(result: Result) -> Chart | None:
    life = result.life
    if life is None or not has_grown(result):
        return None
    history, (per, label) = life.history, counted(life.history.cycles[-1])
    whole = history.k_max if history.front_k_max is None else history.front_k_max
    series = [Series("whole front", history.cycles / per, whole / MPA_SQRT_M, colour=BLUE)]
    if not np.allclose(whole, history.k_max, rtol=0.01):
        driving = history.k_max / MPA_SQRT_M
        series.append(
            Series(
                "fastest point" if result.path else "end of a",
                history.cycles / per,
                driving,
                "dashed",
                ORANGE,
            )
        )
    marks: tuple[Rule, ...] = ()
    if life.toughness is not None and np.isfinite(life.toughness):
        marks = (Rule("toughness", "y", life.toughness / MPA_SQRT_M, "dashed", RED),)
    where = "at the end of a" if history.front_k_max is None else "on the whole front"
    if life.breakthrough_cycles is not None and result.path is None:
        where += ", and then at the through crack's tips"
    name, y_label = ("equivalent K", "K (MPa√m)") if result.path else ("K_I", K_LABEL)
    title = f"The service's maximum {name} through the life, {where}."
    limits = _FROM_ZERO
    return Chart(
        title, label, y_label, tuple(series), marks=marks, x_limits=limits, y_limits=limits
    )


def rate_against_range(result: Result) -> Chart | None:
    life = result.life
    if life is None or not has_grown(result):
        return None
    history = life.history
    sound = (history.rate > 0) & np.isfinite(history.rate) & (history.delta_k > 0)
    if sound.sum() < 2:
        return None
    through = history.cycles > (life.breakthrough_cycles or np.inf)
    if life.breakthrough_cycles is not None:
        through[1:] |= history.cycles[:-1] >= life.breakthrough_cycles
    parts = (
        ("fastest point" if result.path else "in depth", sound & ~through, BLUE),
        ("through crack", sound & through, ORANGE),
    )
    series = tuple(
        Series(name, history.delta_k[part] / MPA_SQRT_M, history.rate[part] / MM, "line", colour)
        for name, part, colour in parts
        if part.any()
    )
    title = "The growth rate against ΔK, over the range that this crack passes through."
    if life.repeats is not None and life.cycles is not None and life.repeats != life.cycles:
        title += " ΔK is the spectrum's maximum, and the rate is its mean without retardation."
    return Chart(title, "ΔK (MPa√m)", "da/dN (mm per cycle)", series, logarithmic=True)
