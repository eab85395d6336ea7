"""Any 3D body as the text of a CAD file, for the sample parts and to verify the import."""

import re
import tempfile
from pathlib import Path
from typing import Any, Literal

import numpy as np

from femcrack.geometry.body import ORIGIN, Body
from femcrack.geometry.cad import Cad
from femcrack.geometry.cracks import Crack
from femcrack.geometry.session import in_gmsh
from femcrack.geometry.site import Vector

Unit = Literal["mm", "m", "in"]
_METRES = {"mm": 1e-3, "m": 1.0, "in": 0.0254}
_IGES_UNITS = {"mm": ",2,2HMM,", "m": ",6,1HM, ", "in": ",1,2HIN,"}
_MILLIMETRE = "( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) );"
_HEADER = """ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('{name}'),'2;1');
FILE_NAME('{name}','',(''),(''),'Open CASCADE','femcrack','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));
ENDSEC;
"""


def cad_text(
    body: Body,
    crack: Crack,
    form: Literal["step", "iges", "brep"] = "step",
    *,
    unit: Unit = "mm",
    turn: Vector = ORIGIN,
    shift: Vector = ORIGIN,
    name: str = "part",
) -> str:
    """The uncracked body, turned about the origin by a rotation vector and then shifted."""
    text = in_gmsh(_written, body, crack, form, _METRES[unit], turn, shift)
    # OpenCASCADE calls any unit a millimetre.
    if form == "iges":
        return text.replace(_IGES_UNITS["mm"], _IGES_UNITS[unit], 1)
    if form == "brep":
        return text
    data = re.sub(r"'Open CASCADE STEP translator[^']*'", f"'{name}'", text[text.index("DATA;") :])
    return _HEADER.format(name=name) + data.replace(_MILLIMETRE, _step_unit(unit, data))


def _step_unit(unit: Unit, data: str) -> str:
    if unit != "in":
        return _MILLIMETRE if unit == "mm" else _MILLIMETRE.replace(".MILLI.", "$")
    last = max(map(int, re.findall(r"#(\d+)", data)))
    return (
        f"( CONVERSION_BASED_UNIT('INCH',#{last + 1}) LENGTH_UNIT() NAMED_UNIT(#{last + 2}) );\n"
        f"#{last + 1} = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#{last + 3});\n"
        f"#{last + 2} = DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);\n"
        f"#{last + 3} = {_MILLIMETRE}"
    )


def _written(
    gmsh: Any, body: Body, crack: Crack, form: str, unit: float, turn: Vector, shift: Vector
) -> str:
    cad = Cad(gmsh, 1 / unit)
    regions = body.build(cad, crack).regions
    if any(turn):
        cad.occ.rotate(regions, 0, 0, 0, *turn, np.linalg.norm(turn))
    if any(shift):
        cad.occ.translate(regions, *cad.scaled(*shift))
    cad.occ.synchronize()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"part.{form}")
        gmsh.write(str(path))
        return path.read_text("latin-1")
