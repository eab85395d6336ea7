"""The temperature under a heat load, as a few shapes with a weight for each instant."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from femcrack.arrays import Floats
from femcrack.errors import AnalysisError, InputError
from femcrack.fem.heat.conduction import Conduction, Exchange, Factors
from femcrack.fem.heat.properties import Conductor
from femcrack.fem.heat.settling import Settling
from femcrack.fem.heat.skin import temperature_span
from femcrack.fem.heat.stepping import Steps, run_stage
from femcrack.fem.space import Space
from femcrack.materials import AnyMaterial
from femcrack.model.heat import MOST_REPEATS, Heat

_INSTANTS_PER_STEP = 3
_MOST_SHAPES, _FEW_SHAPES = 60, 8
_LEAST_CONTRAST = 0.01
"""Of the range of temperature. Smaller differences in the body give a negligible stress."""


@dataclass(frozen=True)
class Temperatures:
    """At an instant, the rise above the stress-free temperature is `weights[instant] @ shapes`."""

    time: Floats
    """One zero, if steady."""
    weights: Floats
    shapes: Floats
    repeats: int = 1
    steps: tuple[Floats, ...] = ()
    """For each stage, the time from its start to the end of each of its steps."""


def solve_heat(
    space: Space,
    materials: Sequence[AnyMaterial],
    load: Heat,
    key: str,
    delay: float,
    tolerance: float,
    guess: Floats | None = None,
) -> Temperatures:
    """`tolerance` is relative to the range of temperature. See `Skin` for `delay`.

    `guess` is another mesh's temperature at the start of the settled cycle.
    """
    body = Conduction(space, [Conductor.of(each, bool(load.stages)) for each in materials])
    factors: Factors = {}
    conditions = [load.faces + stage.faces for stage in load.stages] or [load.faces]
    exchanges = [Exchange(body, faces, factors) for faces in conditions]
    if load.needs_sink and all(f.reference is None for each in exchanges for f in each.faces):
        raise InputError(f"{key}: later entries override the others, and {load.no_sink}")
    if not load.stages:
        high = temperature_span(load)[1]
        steady = exchanges[0].solve(np.full(space.size, max(high, 300.0)), 0.0, 1e-7 * high + 1e-5)
        if steady is None:
            raise AnalysisError(f"{key}: the steady temperature did not converge. Check the fluxes")
        _check(steady, body, key)
        return Temperatures(np.zeros(1), np.ones((1, 1)), steady[None] - load.stress_free)

    stages, start, repeats = _last_cycle(exchanges, load, key, delay, tolerance, guess)
    # Just after a sudden change, the skin is thinner than the cells. Those steps are not shown.
    shown = [each.time >= min(delay, each.time[-1] / 4) for each in stages]
    states = [each.temperature[kept] for each, kept in zip(stages, shown, strict=True)]
    snapshots = np.vstack([start, *states])
    _check(snapshots, body, key)
    weights, shapes = _compressed(snapshots - load.stress_free, tolerance)
    times, rows, begun = [np.zeros(1)], [weights[:1]], 0.0
    parts = np.split(weights[1:], np.cumsum([len(each) for each in states])[:-1])
    for stage, kept, part in zip(stages, shown, parts, strict=True):
        # A peak of K may fall between steps. Diffusion is smooth in the root of time.
        roots = np.sqrt(stage.time[kept])
        places = np.arange(_INSTANTS_PER_STEP * (len(roots) - 1) + 1) / _INSTANTS_PER_STEP
        dense = np.interp(places, np.arange(len(roots)), roots)
        times.append(begun + dense**2)
        rows.append(CubicSpline(roots, part)(dense))
        begun += stage.time[-1]
    steps = tuple(stage.time for stage in stages)
    return Temperatures(np.concatenate(times), np.vstack(rows), shapes, repeats, steps)


def _last_cycle(
    exchanges: Sequence[Exchange],
    load: Heat,
    key: str,
    delay: float,
    tolerance: float,
    guess: Floats | None,
) -> tuple[list[Steps], Floats, int]:
    """Its stages, the temperature that it starts from, and how many cycles were run."""
    low, high = temperature_span(load)
    start = np.full(exchanges[0].body.space.size, load.initial) if guess is None else guess
    settling = Settling(exchanges)
    span = max(high - low, _flux_rise(exchanges, load), 1e-6 * high)
    for count in range(1, MOST_REPEATS + 1):
        stages = _cycle(exchanges, load, start, delay, tolerance * span)
        reached = max(each.temperature.max() for each in stages) - min(
            start.min(), *(each.temperature.min() for each in stages)
        )
        if 1e-6 * high < reached < span / 2:
            # The body sees only a small part of what the faces name, so it needs finer steps.
            span = reached
            stages = _cycle(exchanges, load, start, delay, tolerance * span)
        if load.repeat == count:
            return stages, start, count
        if load.repeat != "until_settled":
            start = stages[-1].temperature[-1]
        elif (nearer := settling.next_start(start, stages, tolerance * span)) is not None:
            start = nearer
        else:
            return stages, start, count
    raise AnalysisError(
        f"{key} has not settled in {MOST_REPEATS} cycles. Check that its faces can lose the heat "
        "that they take in, or give repeat as a number"
    )


def _cycle(
    exchanges: Sequence[Exchange], load: Heat, start: Floats, delay: float, allowed: float
) -> list[Steps]:
    stages = []
    for exchange, stage in zip(exchanges, load.stages, strict=True):
        shortest = min(delay, stage.duration / 8) / 4
        stages.append(run_stage(exchange, start, stage.duration, shortest, allowed))
        start = stages[-1].temperature[-1]
    return stages


def _flux_rise(exchanges: Sequence[Exchange], load: Heat) -> float:
    """What the strongest flux would do to the surface of a half-space."""
    effusivity, rises = exchanges[0].body.effusivity, [0.0]
    for exchange, stage in zip(exchanges, load.stages, strict=True):
        for flux in (face.flux for face in exchange.faces if face.flux is not None):
            most = max(abs(value) for _, value in flux) if isinstance(flux, tuple) else abs(flux)
            rises.append(most * np.sqrt(stage.duration) / effusivity)
    return max(rises)


def _compressed(snapshots: Floats, tolerance: float) -> tuple[Floats, Floats]:
    """The fewest proper orthogonal shapes that miss no node at any step by over the tolerance.

    A free body is stressed by the differences in it, which may be a small part of the range. So
    the tolerance is of those, unless that would take many shapes.
    """
    span = np.ptp(snapshots)
    contrast = max(np.ptp(snapshots, axis=1).max(), _LEAST_CONTRAST * span)
    basis = np.linalg.eigh(snapshots @ snapshots.T)[1][:, ::-1][:, :_MOST_SHAPES]
    shapes, left = basis.T @ snapshots, snapshots.copy()
    for count, shape in enumerate(shapes, start=1):
        left -= np.outer(basis[:, count - 1], shape)
        allowed = tolerance * (contrast if count < _FEW_SHAPES else span)
        if abs(left).max() <= allowed + 1e-9 * abs(shapes[0]).max():
            return basis[:, :count], shapes[:count]
    raise AnalysisError(
        f"the temperature takes more than {_MOST_SHAPES} shapes to describe. Use fewer stages, or "
        "loosen sif.tolerance"
    )


def _check(temperatures: Floats, body: Conduction, key: str) -> None:
    if temperatures.min() < -0.01 * abs(temperatures).max():
        raise InputError(f"{key} cools the body below absolute zero. Check each flux and its sign")
    for conductor, nodes in zip(body.conductors, body.members, strict=True):
        for each in conductor.properties:
            each.check_covers(temperatures[..., nodes], key)
