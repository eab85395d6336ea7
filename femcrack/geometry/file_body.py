"""What the bodies share whose shape comes from a user's file."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from femcrack.errors import InputError, keyed
from femcrack.geometry.body import Body
from femcrack.geometry.cad import Cad, Shape
from femcrack.geometry.cad_sheet import Sheet
from femcrack.geometry.cad_solid import Solid
from femcrack.geometry.cracks import Crack
from femcrack.geometry.faces import Faces, face_numbers
from femcrack.geometry.sheet_edges import edge_numbers


@dataclass(frozen=True)
class Contents:
    """All that a body needs of its file, which it reads once, when it is made."""

    shape: Solid | Sheet
    unit: float
    named: dict[str, tuple[int, ...]]
    """The numbers of the faces that bear each name."""

    @classmethod
    def of(cls, shape: Solid | Sheet, unit: float, faces: Mapping[str, Faces]) -> "Contents":
        # Names in angle brackets are the mesh's own.
        named = {name: each for name, each in shape.groups.items() if not name.startswith("<")}
        for name, wanted in faces.items():
            with keyed(f"faces.{name}"):
                if name.startswith("<"):
                    raise InputError("a name cannot start with <. Choose another")
                named[name] = (
                    face_numbers(shape, wanted)
                    if isinstance(shape, Solid)
                    else edge_numbers(shape, wanted)
                )
        return cls(shape, unit, named)

    @property
    def solid(self) -> Solid:
        assert isinstance(self.shape, Solid)
        return self.shape


class FileBody(Body):
    crack_kinds: ClassVar = ()
    file: Path
    faces: Mapping[str, Faces]

    @property
    def contents(self) -> Contents:
        found: Contents = vars(self)["_contents"]
        return found

    @property
    def extent(self) -> float:
        return self.contents.shape.extent

    def face_names(self, crack: Crack) -> tuple[str, ...]:
        return tuple(self.contents.named)

    def check(self, crack: Crack) -> None:
        kinds = ("surface", "corner", "embedded") if self.is_cad_solid else ("line",)
        if crack.kind not in (*kinds, "surfaces"):
            raise InputError(
                f"crack.kind is {crack.kind!r}, which a {'flat ' * (not self.is_cad_solid)}part "
                f"does not take. Choose from: {', '.join(kinds)}"
            )
        super().check(crack)

    def build(self, cad: Cad, crack: Crack) -> Shape:
        shape, named = self.contents.shape, self.contents.named.items()
        regions, tags = shape.build(cad)
        faces = {name: [tags[n - 1] for n in numbers] for name, numbers in named}
        if isinstance(shape, Sheet):
            return Shape(regions, faces)
        others = enumerate(self.other_materials, start=1)
        materials = {n: index for index, each in others for n in each.solids}
        return Shape(regions, faces, dict(zip(regions, shape.numbers, strict=True)), materials)
