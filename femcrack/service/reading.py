"""From a service as the user wrote it, in any of its forms, to its history."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Literal

import numpy as np

from femcrack.arrays import Floats
from femcrack.errors import InputError, choices
from femcrack.model import Model
from femcrack.model.heat import Heat
from femcrack.model.imported import Imported
from femcrack.model.loads import Bending
from femcrack.service.channels import following
from femcrack.service.history import (
    ProportionalHistory,
    ServiceHistory,
    TransientHistory,
    between,
)
from femcrack.service.load_block import LoadBlock
from femcrack.service.load_levels import load_levels
from femcrack.service.specification import (
    ConstantAmplitude,
    MultiChannel,
    Service,
    VariableAmplitude,
)
from femcrack.tables.account import FileReading

Variation = Literal["transient", "rotating"]


def variations(model: Model) -> dict[str, Variation]:
    """The loads that have a cycle of their own."""
    found: dict[str, Variation] = {}
    for name, load in model.loads.items():
        if load.stages if isinstance(load, Heat) else isinstance(load, Imported) and load.is_cycle:
            found[name] = "transient"
        elif isinstance(load, Bending) and load.rotating:
            found[name] = "rotating"
    return found


def check_service(
    service: Service, loads: Collection[str], varying: Mapping[str, Variation]
) -> None:
    """All that can be refused without reading a file."""
    by_channel = isinstance(service, MultiChannel)
    for name in service.loads:
        key = "steady" if name in service.steady else "channels" if by_channel else "load"
        if name not in loads:
            raise InputError(f"service.{key}: there is no load {name!r}. {choices(name, loads)}")
        if name in varying and key != "load":
            also = ", or write it as two channels" * (varying[name] == "rotating")
            raise InputError(f"service.{key}: {name!r} varies in time. Make it service.load{also}")
    variation = varying.get(service.cyclic[0])
    ratio = service.ratio if isinstance(service, ConstantAmplitude) else None
    lacks_ratio = isinstance(service, ConstantAmplitude) and ratio is None
    if variation == "transient" and not lacks_ratio:
        raise InputError(
            f"service.load: {service.cyclic[0]!r} varies in time, and so cycles between its own "
            "minimum and maximum K. Leave out ratio and spectrum"
        )
    if variation == "rotating" and ratio not in (None, -1):
        raise InputError(
            f"service.ratio is {ratio:g}, but {service.cyclic[0]!r} rotates, and so reverses in "
            "each turn. Leave out ratio, and put any mean stress in service.steady"
        )
    if variation is None and lacks_ratio:
        raise InputError(
            "service.ratio is missing. Add it (0 for a load that falls to zero), or a spectrum"
        )


def read_service(
    service: Service, varying: Mapping[str, Variation], model: Model | None = None
) -> tuple[ServiceHistory, FileReading | None]:
    """The history of a checked service, and how its file was read. Units need the `model`."""
    name, steady, reading = service.cyclic[0], service.steady, None
    levels = {each: load_levels(model, each) if model else {} for each in service.cyclic}
    if isinstance(service, MultiChannel):
        if isinstance(service.spectrum, Path):
            from femcrack.service.spectrum_file import read_channels

            factors, reading = read_channels(service.spectrum, service.channels, levels)
        else:
            factors = _columns(service.spectrum, service.channels)
        if not np.ptp(factors, axis=0).any():
            raise InputError("service.channels: none of these columns ever changes. Choose others")
        return following(service.cyclic, factors, steady), reading
    if isinstance(service, VariableAmplitude):
        spectrum = service.spectrum
        if isinstance(spectrum, Path):
            from femcrack.service.spectrum_file import read_spectrum

            spectrum, reading = read_spectrum(spectrum, service.column, levels[name])
        block = LoadBlock.of(spectrum)
        if varying.get(name) == "rotating":
            _check_reversed(block, name)
        return ProportionalHistory((name,), block, steady=steady), reading
    assert isinstance(service, ConstantAmplitude)
    if service.ratio is None:
        return own_history(name, varying[name], steady), None
    return between(name, 1.0, service.ratio, steady), None


def own_history(load: str, variation: Variation, steady: tuple[str, ...]) -> ServiceHistory:
    """The K of a rotating load is its maximum over a turn, and half a turn later it is reversed."""
    if variation == "rotating":
        return between(load, 1.0, -1.0, steady)
    return TransientHistory((load,), steady=steady)


def _check_reversed(block: LoadBlock, load: str) -> None:
    uneven = np.abs(block.peaks + block.valleys) > 1e-6 * np.abs(block.peaks)
    if uneven.any():
        at = int(uneven.argmax())
        raise InputError(
            f"service.spectrum: {load!r} rotates, so each cycle is a turn, with min = -max. One "
            f"runs from {block.valleys[at]:.4g} to {block.peaks[at]:.4g}. Give blocks of max, "
            "-max and the number of turns; or write the two moments as service.channels"
        )


def _columns(arrays: Mapping[str, Floats], channels: Mapping[str, str]) -> Floats:
    for load, column in channels.items():
        if column not in arrays:
            raise InputError(
                f"service.channels.{load}: there is no column {column!r}. {choices(column, arrays)}"
            )
    columns = [arrays[column] for column in channels.values()]
    numeric = all(each.ndim == 1 and each.dtype.kind in "iuf" for each in columns)
    if not numeric or len({len(each) for each in columns}) > 1 or len(columns[0]) < 2:
        raise InputError("service.spectrum: give each column as many numbers, two or more")
    if not np.isfinite(factors := np.column_stack(columns).astype(float)).all():
        raise InputError("service.spectrum: a value is not a finite number. Correct it")
    return factors
