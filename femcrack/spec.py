"""Checked input objects. One class serves the Python API, the case file and its JSON Schema."""

import dataclasses
import functools
import threading
from collections.abc import Mapping
from typing import Annotated, Any, TypeVar, dataclass_transform

import pydantic
from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, WithJsonSchema

from femcrack import units
from femcrack.errors import InputError, choices

T = TypeVar("T")
_CONFIG = pydantic.ConfigDict(
    extra="forbid",
    allow_inf_nan=False,
    arbitrary_types_allowed=True,
    # A run uses few of the classes alone, and building them all is much of its start.
    defer_build=True,
)
_BUILDING = threading.RLock()


@dataclass_transform(frozen_default=True, field_specifiers=(dataclasses.field,))
def spec(cls: type[T]) -> type[T]:
    """Make `cls` a frozen dataclass whose fields are checked, raising `InputError`."""
    made: Any = pydantic.dataclasses.dataclass(cls, frozen=True, config=_CONFIG)
    names = [field.name for field in dataclasses.fields(made)]
    checked_init = made.__init__

    @functools.wraps(checked_init)
    def init(self: T, *args: object, **kwargs: object) -> None:
        with _BUILDING:
            if not made.__pydantic_complete__:
                pydantic.dataclasses.rebuild_dataclass(made)
                made.__init__ = init  # building puts pydantic's own back
        try:
            checked_init(self, *args, **kwargs)
        except pydantic.ValidationError as error:
            lines = [
                ".".join([cls.__name__, *(_name(key, i, names) for i, key in enumerate(e["loc"]))])
                + f": {explain(e, names)}"
                for e in error.errors()
            ]
            raise InputError("\n".join(lines)) from None

    made.__init__ = init
    result: type[T] = made
    return result


def _name(key: int | str, level: int, names: list[str]) -> str:
    """pydantic knows a positional argument by its index alone."""
    return names[key] if level == 0 and isinstance(key, int) and key < len(names) else str(key)


def explain(error: Mapping[str, Any], known_keys: list[str]) -> str:
    """One of pydantic's errors, as a cause and a mend."""
    if error["type"] == "value_error":
        return str(error["ctx"]["error"])
    if error["type"] in ("missing", "missing_argument"):
        return "is missing. Add it"
    if error["type"] in ("unexpected_keyword_argument", "extra_forbidden"):
        return f"unknown key. {choices(str(error['loc'][-1]), known_keys)}"
    return f"{error['msg'].replace('Input should', 'should')}, not {error['input']!r}"


@dataclasses.dataclass(frozen=True)
class quantity:
    """Marks a float field as given with a unit: `Annotated[float, quantity(units.LENGTH)]`."""

    dimension: units.Dimension
    positive: bool = False

    def read(self, value: object) -> units.SI:
        number = units.to_si(value, self.dimension)
        if self.positive and number <= 0:
            raise InputError(f"must be greater than zero, not {value!r}")
        return number

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        return PlainValidator(self.read).__get_pydantic_core_schema__(source, handler)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> Any:
        described = {
            "type": "string",
            "format": self.dimension.name,
            "examples": [f"1 {self.dimension.usual_unit}"],
        }
        return WithJsonSchema(described).__get_pydantic_json_schema__(schema, handler)


def _not_boolean(value: object) -> object:
    if isinstance(value, bool):
        raise InputError("expected a number, not true or false")
    return value


def _listed(value: object) -> object:
    return (value,) if isinstance(value, str) else value


def _direction(value: object) -> object:
    axes = {"x": (1, 0, 0), "y": (0, 1, 0), "z": (0, 0, 1)}
    if isinstance(value, str):
        axis = axes.get(value.lower().lstrip("+-"))
        if axis is None:
            raise InputError(f'{value!r} is no direction. Write "x", "-y" or three numbers')
        return tuple(-n if value.startswith("-") else n for n in axis)
    return (*value, 0) if isinstance(value, list | tuple) and len(value) == 2 else value


def _unit_vector(value: tuple[float, float, float]) -> tuple[float, ...]:
    length = sum(n * n for n in value) ** 0.5
    if length == 0:
        raise InputError("a direction cannot be zero. Give at least one non-zero component")
    return tuple(n / length for n in value)


Number = Annotated[float, BeforeValidator(_not_boolean)]
Positive = Annotated[float, Field(gt=0), BeforeValidator(_not_boolean)]
Count = Annotated[int, Field(ge=0), BeforeValidator(_not_boolean)]
Names = Annotated[
    tuple[str, ...], BeforeValidator(_listed, json_schema_input_type=str | tuple[str, ...])
]
Direction = Annotated[
    tuple[float, float, float],
    BeforeValidator(_direction, json_schema_input_type=str | tuple[float, ...]),
    AfterValidator(_unit_vector),
]

Size = Annotated[float, quantity(units.LENGTH, positive=True)]
Length = Annotated[float, quantity(units.LENGTH)]
Point = tuple[Length, Length, Length]
Position = Annotated[tuple[Length, ...], Field(min_length=2, max_length=3)]
Stress = Annotated[float, quantity(units.STRESS)]
Strength = Annotated[float, quantity(units.STRESS, positive=True)]
Intensity = Annotated[float, quantity(units.INTENSITY, positive=True)]
Angle = Annotated[float, quantity(units.ANGLE)]
Duration = Annotated[float, quantity(units.TIME, positive=True)]
AbsoluteTemperature = Annotated[float, quantity(units.TEMPERATURE)]
TemperatureDifference = Annotated[float, quantity(units.TEMPERATURE_DIFFERENCE)]
