"""The user's own part, from a CAD file."""

import hashlib
from collections.abc import Mapping
from dataclasses import KW_ONLY, field
from pathlib import Path
from typing import Literal

from pydantic.json_schema import SkipJsonSchema

from femcrack.errors import InputError
from femcrack.geometry.body import Grips, Idealisation, PlaneModel
from femcrack.geometry.cad_files import CadFile, read_cad_file
from femcrack.geometry.cad_sheet import Sheet, read_sheet
from femcrack.geometry.cad_solid import Solid, read_solid
from femcrack.geometry.cracks import Crack
from femcrack.geometry.faces import Faces
from femcrack.geometry.file_body import Contents, FileBody
from femcrack.materials.solid_material import SolidMaterial
from femcrack.materials.solid_numbers import SolidNumbers
from femcrack.spec import Size, spec


@spec
class Part(FileBody):
    """A solid from a CAD file, in the file's own coordinates. Its crack needs `at`.

    A flat face in z = 0 is a plane body. Its "faces" are its edges, and its cracks are lines.
    """

    file: Path = field(compare=False)
    """STEP, IGES, BREP, or a Gmsh .geo that uses OpenCASCADE."""
    _: KW_ONLY
    unit: str | None = None
    """The unit of length, such as "mm", of a file that names none: a BREP or a .geo."""
    model: PlaneModel = "3d"
    """plane_stress or plane_strain, for a flat face."""
    thickness: Size | None = None
    """Of a flat face."""
    solid: SolidNumbers | None = None
    """Which solid, counted from 1, of a file that holds several. Those of a list are bonded."""
    materials: tuple[SolidMaterial, ...] = ()
    """The solids that no table names are of `[material]`, and hold the crack."""
    faces: SkipJsonSchema[Mapping[str, Faces]] = field(default_factory=dict)
    """Names for faces; the [faces] table of a case. A .geo's physical surfaces have theirs."""
    kind: Literal["part"] = "part"
    digest: SkipJsonSchema[str] = field(default="", init=False, repr=False)
    """Of the text, unit and faces that were read. It stands for `file` in comparisons and keys."""

    def __post_init__(self) -> None:
        file = read_cad_file(self.file, self.unit)
        shape = self._solid_in(file) if self.is_cad_solid else self._sheet_in(file)
        contents = Contents.of(shape, file.unit, self.faces)
        text = f"{file.text}{file.group_names}{file.read_unit}{sorted(contents.named.items())}"
        vars(self).update(digest=hashlib.sha256(text.encode()).hexdigest(), _contents=contents)

    @property
    def is_cad_solid(self) -> bool:
        return self.model == "3d"

    def idealisation(self, crack: Crack) -> Idealisation:
        return self.model

    def grips(self, crack: Crack) -> Grips:
        return Grips(thickness=self.thickness or 1.0)

    @property
    def other_materials(self) -> tuple[SolidMaterial, ...]:
        return self.materials

    def _solid_in(self, file: CadFile) -> Solid:
        solid = read_solid(file, (self.solid,) if isinstance(self.solid, int) else self.solid or ())
        if self.thickness is not None:
            raise InputError(f"thickness: {file.name} holds a solid, which has its own. Remove it")
        self._check_materials(solid.numbers)
        return solid

    def _sheet_in(self, file: CadFile) -> Sheet:
        sheet = read_sheet(file)
        if self.thickness is None:
            raise InputError("thickness: is missing. Add it: a flat face has none of its own")
        if self.solid or self.materials:
            raise InputError("solid: a flat part is one face of one material. Remove the key")
        return sheet

    def _check_materials(self, chosen: tuple[int, ...]) -> None:
        listed = [number for each in self.materials for number in each.solids]
        for number in listed:
            if number not in chosen:
                raise InputError(
                    f"materials: solid {number} is not in the body. Add it to body.solid, as "
                    f"solid = {sorted([*chosen, number])}"
                )
            if listed.count(number) > 1:
                raise InputError(f"materials: solid {number} has two materials. Remove one")
        if len(listed) == len(chosen):
            raise InputError(
                "materials: no solid is left for the crack. Remove the table of the solid that "
                "holds it: its properties go in [material]"
            )
