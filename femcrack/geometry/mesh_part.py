"""The user's own part, from another solver's mesh."""

import hashlib
from collections.abc import Mapping
from dataclasses import KW_ONLY, field
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field
from pydantic.json_schema import SkipJsonSchema

from femcrack import units
from femcrack.errors import InputError, keyed
from femcrack.geometry.cad_solid import Solid
from femcrack.geometry.faces import Faces
from femcrack.geometry.file_body import Contents, FileBody
from femcrack.imported.files import StampedFile, open_results
from femcrack.spec import Count, spec

_Axis = Literal["x", "y", "z"]
Planes = Annotated[
    tuple[_Axis, ...],
    BeforeValidator(
        lambda value: (value,) if isinstance(value, str) else value,
        json_schema_input_type=_Axis | tuple[_Axis, ...],
    ),
    AfterValidator(lambda axes: tuple(sorted(set(axes)))),
]


@spec
class MeshPart(FileBody):
    """The shape of a solved model, where there is no CAD file. Its crack needs `at`.

    Its faces are found again from the nodes, and the whole of it is meshed anew round the crack.
    """

    file: Path = field(compare=False)
    """A result file, or an .inp, .bdf or .cdb deck."""
    _: KW_ONLY
    unit: str
    """Of its lengths, such as "mm"."""
    solid: Annotated[Count, Field(ge=1)] | None = None
    """Which of the pieces that share no cell's face, counted from the largest, which it is if
    left out."""
    mirror: Planes = ()
    """Makes a half or a quarter model whole, with its stress: "x" reflects it in x = 0."""
    faces: SkipJsonSchema[Mapping[str, Faces]] = field(default_factory=dict)
    """Names for faces; the [faces] table of a case."""
    kind: Literal["mesh"] = "mesh"
    digest: SkipJsonSchema[str] = field(default="", init=False, repr=False)
    """Of the file and the faces that were read. It stands for `file` in comparisons and keys."""

    def __post_init__(self) -> None:
        with keyed("unit"):
            unit = units.unit_factor(self.unit, units.LENGTH)
        with keyed("file"):
            source = StampedFile.of(self.file)
            count = open_results(source, None).mesh.piece_count
        if (number := self.solid or 1) > count:
            raise InputError(f"solid: {self.file.name} has {count}. `femcrack check` lists them")
        contents = Contents.of(_solid(source, unit, number, self.mirror), unit, self.faces)
        digest = hashlib.sha256(f"{source.digest}{sorted(contents.named.items())}".encode())
        vars(self).update(
            digest=digest.hexdigest(), _contents=contents, _source=source, _pieces=count
        )

    @property
    def source(self) -> StampedFile:
        found: StampedFile = vars(self)["_source"]
        return found

    @property
    def pieces(self) -> int:
        return int(vars(self)["_pieces"])

    @property
    def is_cad_solid(self) -> bool:
        return True


@lru_cache(maxsize=4)
def _solid(source: StampedFile, unit: float, number: int, mirror: tuple[str, ...]) -> Solid:
    from femcrack.geometry.rebuilt.solid import rebuilt_solid  # SciPy is slow to load
    from femcrack.imported.mirroring import whole_piece
    from femcrack.imported.skin import OuterFacets

    name = source.path.name
    mesh, cells = whole_piece(open_results(source, None).mesh, number - 1, mirror, name)
    return rebuilt_solid(OuterFacets.of(mesh, unit, cells), unit, name)
