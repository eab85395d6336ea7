"""Shapes into the open Gmsh model from a file's text, and out of it again."""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from femcrack.errors import InputError
from femcrack.geometry.cad import MODEL_SIZE, Cad, Entity
from femcrack.geometry.cad_files import CadFile, check_face_count
from femcrack.geometry.geo_options import options_restored
from femcrack.geometry.sewing import sew_into_solids

_SEWING = (1e-7, 1e-5, 1e-4)
"""Gaps to close between loose faces, over the part's size."""


def open_file(gmsh: Any, file: CadFile) -> tuple[Cad, list[Entity]]:
    """Its solids, in the order in which a case counts them. Messages start with the key."""
    import_shapes(gmsh, file.text.encode("latin-1", "replace"), file.format)
    surfaces, unit = gmsh.model.getEntities(2), file.read_unit
    try:
        check_face_count(len(surfaces), file.name)
    except InputError as error:
        raise InputError(f"file: {error}") from None
    if len(surfaces) == 1 and not gmsh.model.getEntities(3) and is_flat(gmsh, surfaces[0]):
        raise InputError(
            f"model: {file.name} holds no solid, but a flat face. For a 2D part, add model = "
            '"plane_stress" or "plane_strain", and thickness. Or else export a solid body'
        )
    if file.format == "iges" and surfaces and not gmsh.model.getEntities(3):
        unit = _sew(gmsh, file)
    if not (regions := gmsh.model.occ.getEntities(3)):
        raise InputError(
            f"file: {file.name} holds no solid, only surfaces, curves or nothing. Export a solid "
            "body"
        )
    return Cad(gmsh, 1 / unit), list(regions)


def is_flat(gmsh: Any, face: Entity) -> bool:
    low, high = np.array(gmsh.model.getParametrizationBounds(*face))
    places = low + (high - low) * np.indices((7, 7)).reshape(2, -1).T / 6
    points = np.reshape(gmsh.model.getValue(*face, places.ravel()), (-1, 3))
    spreads = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    return bool(spreads[2] <= 1e-7 * spreads[0])


def import_shapes(
    gmsh: Any, content: bytes, form: str, factor: float = 1.0, *, labels: bool = False
) -> list[Entity]:
    """Scaled on the way in, since `dilate` would turn every plane and cylinder into a spline.

    With `labels`, the reader opens any other file that a STEP file names.
    """
    gmsh.option.setNumber("Geometry.OCCImportLabels", labels)
    gmsh.option.setNumber("Geometry.OCCScaling", factor)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"part.{form}")
        path.write_bytes(content)
        if form == "geo":
            with options_restored(gmsh):
                gmsh.open(str(path))
        else:
            gmsh.model.occ.importShapes(str(path), highestDimOnly=True)
    gmsh.option.setNumber("Geometry.OCCScaling", 1)
    gmsh.model.occ.synchronize()
    return list(gmsh.model.occ.getEntities(3))


def export_brep(gmsh: Any, regions: Sequence[Entity] = ()) -> bytes:
    """Of these regions, or else of everything."""
    if regions:
        gmsh.model.setVisibility(gmsh.model.getEntities(), 0)
        gmsh.model.setVisibility(list(regions), 1)
    gmsh.option.setNumber("Geometry.OCCExportOnlyVisible", bool(regions))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "part.brep")
        gmsh.write(str(path))
        return path.read_bytes()


def _sew(gmsh: Any, file: CadFile) -> float:
    """Most IGES files hold loose faces. Gives the new unit of the coordinates."""
    loose = export_brep(gmsh)
    factor = MODEL_SIZE / np.ptp(np.reshape(gmsh.model.getBoundingBox(-1, -1), (2, 3)), 0).max()
    for gap in _SEWING:
        gmsh.clear()
        import_shapes(gmsh, loose, "brep", factor)
        if sew_into_solids(gmsh, gap * MODEL_SIZE):
            return float(file.read_unit / factor)
    raise InputError(
        f"file: {file.name} holds no solid, and its faces do not all close round one. Export a "
        "solid, with no other surfaces"
    )
