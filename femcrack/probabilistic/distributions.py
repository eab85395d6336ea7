"""Which inputs scatter, how, and the seeded samples of them."""

import dataclasses
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Annotated, Any, Literal, TypeAlias, get_args, get_type_hints

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from femcrack import units
from femcrack.arrays import Floats
from femcrack.errors import InputError, choices
from femcrack.growth.law import Law
from femcrack.service.specification import OrderedService, Service
from femcrack.spec import Count, Number, Positive, quantity, spec

MOST_SAMPLES = 10_000_000
LOAD_FACTOR = "service.load_factor"
SIZE_FACTOR = "crack.size_factor"
Value: TypeAlias = Number | str
Reader: TypeAlias = Callable[[Value], float]
_LOAD_POWERS = dict.fromkeys(["stress", "force", "pressure", "torque", "moment", "factor"], 1)
_LOAD_POWERS["speed"] = 2
"""The keys that set a load's level, and the power of each in its K."""
_FIXED_KEYS = ("least_ratio", "greatest_ratio", "rates", "ratios", "ranges", "function")


@spec
class Lognormal:
    """ln of the input is normal."""

    _: KW_ONLY
    distribution: Literal["lognormal"] = "lognormal"
    median: Value
    """With the input's unit, if it has one."""
    sigma: Annotated[Number, Field(ge=0)]
    """The standard deviation of ln."""

    def quantile(self, probability: Floats, read: Reader) -> Floats:
        from scipy.special import ndtri

        median = _above_zero("median", read(self.median))
        return np.asarray(median * np.exp(self.sigma * ndtri(probability)))


@spec
class Normal:
    """The normal distribution, cut off below `low` if that is given."""

    _: KW_ONLY
    distribution: Literal["normal"] = "normal"
    mean: Value
    """With the input's unit, if it has one."""
    std: Value
    """The standard deviation, likewise."""
    low: Value | None = None
    """No sample is below this."""

    def quantile(self, probability: Floats, read: Reader) -> Floats:
        from scipy.special import ndtr, ndtri

        mean, std = read(self.mean), _width("std", read(self.std))
        kept = 1.0 if self.low is None or not std else ndtr((mean - read(self.low)) / std)
        return np.asarray(mean - std * ndtri((1 - probability) * kept))


@spec
class Uniform:
    """Every value from `low` to `high` is as likely."""

    _: KW_ONLY
    distribution: Literal["uniform"] = "uniform"
    low: Value
    """With the input's unit, if it has one."""
    high: Value
    """Likewise."""

    def quantile(self, probability: Floats, read: Reader) -> Floats:
        low = read(self.low)
        return low + probability * _width("high - low", read(self.high) - low)


@spec
class Weibull:
    """P(x) = 1 - exp(-(x / scale)^shape)."""

    _: KW_ONLY
    distribution: Literal["weibull"] = "weibull"
    scale: Value
    """With the input's unit, if it has one."""
    shape: Positive
    """The Weibull modulus."""

    def quantile(self, probability: Floats, read: Reader) -> Floats:
        scale = _above_zero("scale", read(self.scale))
        return np.asarray(scale * (-np.log1p(-probability)) ** (1 / self.shape))


Distribution = Annotated[
    Lognormal | Normal | Uniform | Weibull, Field(discriminator="distribution")
]


@spec
class Scatter:
    """Independent distributions on some inputs. In a case file each is a key of [scatter]."""

    inputs: dict[str, Distribution]
    """By key: "growth.C" or any other constant, "crack.depth", "material.toughness" and so on."""
    _: KW_ONLY
    samples: Annotated[Count, Field(ge=10, le=MOST_SAMPLES)] = 10_000
    """How many lives to find."""
    seed: Count = 0
    """The same seed gives the same samples."""

    @model_validator(mode="before")
    @classmethod
    def _gather_inputs(cls, table: Any) -> Any:
        if not isinstance(table, dict) or "inputs" in table:
            return table
        plain = {key: x for key, x in table.items() if "." not in key and not isinstance(x, dict)}
        rest = {key: x for key, x in table.items() if key not in plain}
        return {**plain, "inputs": dict(_dotted(rest))}

    def __post_init__(self) -> None:
        if not self.inputs:
            raise InputError('nothing scatters. Give an input a distribution, such as "growth.C"')


@dataclass(frozen=True, eq=False)
class Draws:
    """The samples of each input."""

    probabilities: dict[str, Floats]
    values: dict[str, Floats]
    """In SI."""
    scales: dict[str, tuple[tuple[str, ...], float, int]]
    """For each input that scales loads: those loads, its nominal value, and its power."""

    @cached_property
    def load_factors(self) -> dict[str, Floats]:
        """What multiplies each load that scatters."""
        factors: dict[str, Floats] = {}
        for key, (loads, nominal, power) in self.scales.items():
            for name in loads:
                factors[name] = (self.values[key] / nominal) ** power * factors.get(name, 1.0)
        return factors

    def with_values(self, values: dict[str, Floats]) -> "Draws":
        return Draws({}, values, self.scales)


def draw(
    scatter: Scatter, law: Law, service: Service, loads: Mapping[str, object] | None = None
) -> Draws:
    """Sample the inputs, refusing any that cannot be. It needs no K, so it can come first.

    With `loads`, the own value of each that cycles may scatter, as "loads.pull.stress".
    """
    from scipy.stats import qmc

    if isinstance(service, OrderedService) and service.retardation is not None:
        raise InputError(
            "scatter cannot follow the order of cycles. Leave out service.retardation, which "
            "gives shorter lives"
        )
    levels = {
        f"loads.{name}.{key}": (dimension, getattr(load, key), name)
        for name, load in (loads or {}).items()
        for key, dimension in _numbers(load)
        if name in service.cyclic and key in _LOAD_POWERS and getattr(load, key)
    }
    known: dict[str, units.Dimension | None] = {
        **{f"growth.{name}": dimension for name, dimension in _numbers(law)},
        **{key: dimension for key, (dimension, _, _) in levels.items()},
        **dict.fromkeys(["crack.depth", "crack.half_length"], units.LENGTH),
        **dict.fromkeys([SIZE_FACTOR, LOAD_FACTOR]),
        "material.toughness": units.INTENSITY,
    }
    keys = sorted(scatter.inputs)
    for key in keys:
        if key not in known:
            raise InputError(f"scatter: {key!r} cannot scatter. {choices(key, known)}")
    with warnings.catch_warnings(action="ignore"):  # that a power of two would be better
        points = qmc.Sobol(len(keys), seed=scatter.seed).random(scatter.samples)
    # Half a step of Sobol's 30-bit lattice keeps the points off zero.
    probabilities = dict(zip(keys, np.ascontiguousarray(points.T) + 2.0**-31, strict=True))
    values, scales = {}, dict[str, tuple[tuple[str, ...], float, int]]()
    for key in keys:
        try:
            with np.errstate(all="ignore"):
                values[key] = scatter.inputs[key].quantile(probabilities[key], _reader(known[key]))
            nominal = levels[key][1] if key in levels else 1.0
            _check_possible(key, values[key], law, known[key], np.sign(nominal))
        except InputError as error:
            raise InputError(f'scatter."{key}": {error}') from None
        if key == LOAD_FACTOR or key in levels:
            power = _LOAD_POWERS[key.rpartition(".")[2]] if key in levels else 1
            scales[key] = (levels[key][2:] if key in levels else service.cyclic, nominal, power)
    return Draws(probabilities, values, scales)


def _check_possible(
    key: str, values: Floats, law: Law, dimension: units.Dimension | None, sign: float
) -> None:
    mend = "Narrow the distribution, give it a `low`, or use a lognormal one"
    if not np.isfinite(values).all():
        raise InputError(f"some samples are not finite. {mend}")
    if not key.startswith("growth."):
        if wrong := np.count_nonzero(sign * values <= 0):
            side = "above zero" if sign > 0 else "below zero, as the load is"
            raise InputError(f"{wrong} samples are not {side}. {mend}")
        return
    for extreme in (values.min(), values.max()):
        change: Any = {key.split(".")[1]: units.SI(extreme) if dimension else float(extreme)}
        try:
            dataclasses.replace(law, **change)
        except InputError as error:
            raise InputError(f"a sample is impossible ({error}). {mend}") from None


def _numbers(instance: object) -> Iterator[tuple[str, units.Dimension | None]]:
    """The numeric fields of a spec, with the dimension of those that have one."""
    if not dataclasses.is_dataclass(instance):
        return
    hints = get_type_hints(type(instance), include_extras=True)
    for field in dataclasses.fields(instance):
        parts = list(_parts(hints[field.name]))
        if float in parts and field.name not in _FIXED_KEYS:
            yield field.name, next((p.dimension for p in parts if isinstance(p, quantity)), None)


def _parts(hint: object) -> Iterator[object]:
    yield hint
    for part in get_args(hint):
        yield from _parts(part)


def _reader(dimension: units.Dimension | None) -> Reader:
    def read(value: Value) -> float:
        if dimension is not None:
            return units.to_si(value, dimension)
        if isinstance(value, str):
            raise InputError(f"this input has no unit. Write {value!r} as a plain number")
        return value

    return read


def _width(name: str, value: float) -> float:
    if value < 0:
        raise InputError(f"{name} is below zero. Correct it")
    return value


def _above_zero(name: str, value: float) -> float:
    if value <= 0:
        raise InputError(f"{name} must be above zero. Correct it")
    return value


def _dotted(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """TOML nests growth.C = {...} when the key is not in quotes."""
    for key, value in table.items():
        if isinstance(value, dict) and value and all(isinstance(x, dict) for x in value.values()):
            yield from _dotted(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def start_sizes(draws: Draws, nominal: ArrayLike, *, through: bool) -> Floats:
    """Each sample's initial size, of shape (samples, dimensions)."""
    values = draws.values
    sizes = np.tile(np.asarray(nominal, dtype=float), (len(next(iter(values.values()))), 1))
    if "crack.half_length" in values:
        if sizes.shape[1] == 1 and (not through or "crack.depth" in values):
            raise InputError('scatter: this crack has one size. Scatter "crack.depth" alone')
        sizes[:, -1] = values["crack.half_length"]
    if "crack.depth" in values:
        sizes[:, 0] = values["crack.depth"]
    return sizes * values[SIZE_FACTOR][:, None] if SIZE_FACTOR in values else sizes
