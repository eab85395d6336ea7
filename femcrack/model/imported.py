"""A stress field from another solver."""

import dataclasses
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import numpy as np
from pydantic import BeforeValidator, Field
from pydantic.json_schema import SkipJsonSchema

from femcrack import units
from femcrack.errors import InputError, keyed
from femcrack.geometry.mesh_part import MeshPart, Planes
from femcrack.imported.files import StampedFile, open_results
from femcrack.imported.suffixes import DECKS, TABLES
from femcrack.spec import Count, Names, Number, spec

if TYPE_CHECKING:
    from femcrack.imported.field import StressField
    from femcrack.imported.result_file import ResultFile, TensorField

MOST_VALUES = 100_000_000
"""Nodes times instants."""
Component = Literal["xx", "yy", "zz", "xy", "yx", "yz", "zy", "xz", "zx"]


def _steps(value: object) -> object:
    if value == "all" or isinstance(value, list | tuple):
        return value
    if isinstance(value, bool) or not isinstance(value, int):
        raise InputError(f'should be a step\'s number, a list of them or "all", not {value!r}')
    return (value,)


def _times(value: object) -> object:
    return value if isinstance(value, list | tuple) else (value,)


@spec
class Imported:
    """The stress of a model that was solved without the crack. It loads the crack's faces."""

    file: Path = dataclasses.field(compare=False)
    """A .frd, .rst, .vtu or other result file; or a table of nodes and their stresses."""
    _: dataclasses.KW_ONLY
    length_unit: str
    """Of the file, such as "mm"."""
    stress_unit: str
    """Of the file, such as "MPa"."""
    step: Annotated[
        tuple[Count, ...] | Literal["all"],
        BeforeValidator(_steps, json_schema_input_type=int | tuple[int, ...] | Literal["all"]),
    ] = ()
    """The end of this step, if the file has several. A list gives the instants of a cycle, and
    "all" takes every increment for one."""
    time: Annotated[
        tuple[Number, ...],
        BeforeValidator(_times, json_schema_input_type=float | tuple[float, ...]),
    ] = ()
    """One of the file's times, or a list, in place of a step's end."""
    field: Names = ()
    """The stress's name, where it is not plain; or the names of its six arrays or columns."""
    components: Annotated[tuple[Component, ...], Field(max_length=6)] = ()
    """Their order, where neither the format nor the file tells it."""
    mesh_file: Path | None = dataclasses.field(default=None, compare=False)
    """The .inp, .bdf or .cdb of a table's nodes. That of a mesh body, if left out."""
    mirror: Planes = ()
    """Makes a half or a quarter model whole: "x" reflects it in x = 0. That of a mesh body from
    the same file, if left out."""
    factor: Number = 1.0
    """Multiplies the stress."""
    check_traction: bool = True
    """Refuse a field whose faces would be free in another order of components, or another frame;
    or that is not symmetric about a `mirror`."""
    kind: Literal["imported"] = "imported"
    digest: SkipJsonSchema[str] = dataclasses.field(default="", init=False, repr=False)
    """Of the files. It stands for them in comparisons and keys."""

    def __post_init__(self) -> None:
        if self.components and len({frozenset(each) for each in self.components}) != 6:
            raise InputError("components: list each of xx, yy, zz, xy, yz and xz once")
        if self.step == "all" and self.time:
            raise InputError('time: step = "all" takes every time. Remove one of the two')
        with keyed("length_unit"):
            units.unit_factor(self.length_unit, units.LENGTH)
        with keyed("stress_unit"):
            units.unit_factor(self.stress_unit, units.STRESS)
        with keyed("file"):
            source = StampedFile.of(self.file)
        deck = self._deck_of(source)
        digest = source.digest + (deck.digest if deck else "")
        vars(self).update(digest=digest, _files=(source, deck), _sets=())
        if not self.lacks_mesh:
            vars(self)["_sets"] = self._checked_sets()
            if self.mirror:
                self.stress_field()  # it checks the planes

    @property
    def files(self) -> tuple[StampedFile, StampedFile | None]:
        """The results, and the deck of a table."""
        found: tuple[StampedFile, StampedFile | None] = vars(self)["_files"]
        return found

    @property
    def lacks_mesh(self) -> bool:
        return self.files[0].suffix in TABLES and self.mesh_file is None

    @property
    def sets(self) -> tuple[int, ...]:
        """Which of the file's it takes."""
        found: tuple[int, ...] = vars(self)["_sets"]
        return found

    @property
    def is_cycle(self) -> bool:
        return len(self.sets) > 1

    def is_of(self, body: object) -> bool:
        """Whether the body's shape is that of this very mesh."""
        return isinstance(body, MeshPart) and body.source in self.files

    def results(self) -> "ResultFile":
        return open_results(*self.files)

    def tensor(self) -> "tuple[TensorField, list[int]]":
        from femcrack.imported.choosing import chosen_field

        return chosen_field(self.results(), self.file.name, self.field, self.components)

    def stress_field(self) -> "StressField":
        return _stress_field(self)

    def _deck_of(self, source: StampedFile) -> StampedFile | None:
        if self.mesh_file is None:
            return None
        with keyed("mesh_file"):
            if source.suffix not in TABLES:
                raise InputError(f"is for a table, and {self.file.name} is none. Remove the key")
            if self.mesh_file.suffix.lower() not in DECKS:
                raise InputError(f"is no deck by its name. Use: {', '.join(DECKS)}")
            open_results(deck := StampedFile.of(self.mesh_file), None)
        return deck

    def _checked_sets(self) -> tuple[int, ...]:
        from femcrack.imported.choosing import chosen_sets

        with keyed("file"):
            results = self.results()
        unit = units.unit_factor(self.stress_unit, units.STRESS)
        if not np.allclose(self.tensor()[0].units, unit, rtol=1e-6):
            raise InputError(f"stress_unit: the headings of {self.file.name} name another unit")
        sets = chosen_sets(results.sets, self.file.name, self.step, self.time)
        if len(sets) > len(set(sets)) == 1:
            raise InputError("step: a cycle needs two different instants. List both its extremes")
        nodes = len(results.mesh.points) * 2 ** len(self.mirror)
        if len(sets) * nodes > MOST_VALUES:
            raise InputError(
                f"step: {len(sets):,} instants of {nodes:,} nodes are past the limit of "
                f"{MOST_VALUES:,} values. List those at which the load turns"
            )
        return sets


@lru_cache(maxsize=8)
def _stress_field(load: Imported) -> "StressField":
    from femcrack.imported.field import StressField
    from femcrack.imported.mirroring import reflections

    mesh, (tensor, columns) = load.results().mesh, load.tensor()
    mirrors = reflections(mesh, load.mirror, load.file.name)
    mesh = mirrors[-1].whole if mirrors else mesh
    scale = load.factor * units.unit_factor(load.stress_unit, units.STRESS)
    stress = np.empty((len(load.sets), len(mesh.points), 6), np.float32)
    with np.errstate(over="ignore", invalid="ignore"):
        for instant, index in enumerate(load.sets):
            values = tensor.read(index)[:, columns]
            for reflection in mirrors:
                if load.check_traction:
                    reflection.check(values, load.file.name)
                values = reflection.stress(values)
            stress[instant] = scale * values
    stress[np.isinf(stress)] = np.nan
    unit = units.unit_factor(load.length_unit, units.LENGTH)
    return StressField(mesh, unit, stress, np.ones(mesh.cell_count, bool))
