"""Bodies, one module each, and crack shapes."""

from typing import Annotated, TypeAlias

from pydantic import Field

from femcrack.geometry.axle import Axle
from femcrack.geometry.bar import Bar
from femcrack.geometry.compact_tension import CompactTension
from femcrack.geometry.cylinder import Cylinder
from femcrack.geometry.holed import HoledPlate, Lug
from femcrack.geometry.mesh_part import MeshPart
from femcrack.geometry.mould import Mould
from femcrack.geometry.part import Part
from femcrack.geometry.plate import Plate
from femcrack.geometry.sent import Sent

AnyBody: TypeAlias = Annotated[
    Sent
    | CompactTension
    | Plate
    | HoledPlate
    | Lug
    | Cylinder
    | Bar
    | Axle
    | Mould
    | Part
    | MeshPart,
    Field(discriminator="kind"),
]
