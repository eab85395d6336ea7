"""From the skin of a mesh to a solid that has been checked against it."""

from itertools import islice
from typing import Any

import numpy as np

from femcrack.arrays import Floats
from femcrack.errors import InputError
from femcrack.geometry.cad import MODEL_SIZE, Cad, point_text
from femcrack.geometry.cad_files import MOST_FACES, CadFile
from femcrack.geometry.cad_solid import Solid, read_solid
from femcrack.geometry.rebuilt.facets import Facets, twin_sides
from femcrack.geometry.rebuilt.fitting import HeightField, Revolved
from femcrack.geometry.rebuilt.patches import FittedFace, fitted_faces, in_pieces
from femcrack.geometry.rebuilt.step_text import step_text
from femcrack.geometry.rebuilt.wires import Wires
from femcrack.geometry.session import in_gmsh
from femcrack.imported.skin import OuterFacets

_EXACT = 1e-5
"""Of the size: how far a mesher may leave its nodes off a CAD face."""
_LOOSER, _MOST_ATTEMPTS = 8, 4
_OTHER_WAY = 'Give its CAD file, with kind = "part"'


def rebuilt_solid(skin: OuterFacets, file_unit: float, name: str) -> Solid:
    """Messages start with the key."""
    nodes = skin.points[np.unique(skin.corners)]
    scale = MODEL_SIZE / np.linalg.norm(np.ptp(nodes, axis=0))
    tolerance = max(_EXACT * MODEL_SIZE, _rounding(nodes / file_unit) * file_unit * scale)
    facets = _facets(skin, scale, tolerance, name)
    faces = _limited(facets, tolerance)
    if (free := _free_count(faces)) > 0:
        looser = _limited(facets, _LOOSER * tolerance)
        if _free_count(looser) < free / 2:
            faces, tolerance = looser, _LOOSER * tolerance
    for _ in range(_MOST_ATTEMPTS):
        if len(faces) > MOST_FACES:
            cause = f"it has more than {MOST_FACES:,} faces, which is the limit"
            break
        text = step_text(facets, faces, Wires(facets, faces, tolerance), tolerance)
        try:
            solid = read_solid(CadFile(name, "step", text, 1 / scale, 1 / scale), ())
        except InputError:
            # The seams of revolved faces are what the reader is likeliest to get wrong.
            cause, faults = (
                "its faces do not close",
                [x for x in faces if isinstance(x.surface, Revolved)],
            )
        else:
            if not (faults := _at_fault(solid, facets, faces, scale)):
                return solid
            place = facets.centres[faults[0].triangles[0]] / scale
            cause = f"no face could be made near {point_text(place)}"
        if not faults:
            break
        faces = [face for face in faces if face not in faults]
        faces += [piece for face in faults for piece in in_pieces(facets, face, tolerance)]
    raise InputError(f"file: the shape of {name} cannot be rebuilt: {cause}. {_OTHER_WAY}")


def _rounding(coordinates: Floats) -> float:
    """How far a node may be out of place, if the file keeps few digits."""
    sizes = abs(coordinates[coordinates != 0])
    decades = 10 ** np.floor(np.log10(sizes))
    last_places = sizes / decades * 1e5
    if abs(last_places - last_places.round()).max() < 0.07:  # as much as single precision adds
        return float(1e-5 * decades.max())
    return float(1e-6 * decades.max()) if (sizes.astype(np.float32) == sizes).all() else 0.0


def _facets(skin: OuterFacets, scale: float, tolerance: float, name: str) -> Facets:
    twins = twin_sides(skin.corners)
    if (twins < 0).any():
        raise InputError(
            f"file: the cells of {name} meet along an edge alone, near "
            f"{point_text(skin.middles[twins < 0][0])}, so they bound no solid. {_OTHER_WAY}"
        )
    points, middles = skin.points * scale, skin.middles * scale
    starts = points[skin.corners]
    chords = np.roll(starts, -1, axis=1) - starts
    sags = np.linalg.norm(np.cross(middles - starts, chords), axis=2)
    # A straight edge may be a chord of a round face, so its middle tells nothing.
    is_curved = sags > tolerance * np.linalg.norm(chords, axis=2)
    return Facets(points, skin.corners, middles, skin.is_node & is_curved, twins)


def _limited(facets: Facets, tolerance: float) -> list[FittedFace]:
    return list(islice(fitted_faces(facets, tolerance), MOST_FACES + 1))


def _free_count(faces: list[FittedFace]) -> float:
    """Of the facets that lie on no simple surface."""
    if len(faces) > MOST_FACES:
        return np.inf
    return sum(len(each.triangles) for each in faces if isinstance(each.surface, HeightField))


def _at_fault(
    solid: Solid, facets: Facets, faces: list[FittedFace], scale: float
) -> list[FittedFace]:
    """Those that the solid lacks, as when the wrong part of a surface is kept, or has in vain."""
    areas = np.linalg.norm(facets.areas, axis=1)
    built = np.array([[each.area * scale**2, *each.centre * scale] for each in solid.faces])
    built = built[in_gmsh(_are_meshable, solid)]

    def is_built(face: FittedFace) -> bool:
        own = areas[face.triangles]
        centre = own @ facets.centres[face.triangles] / own.sum()
        slack = 0.05 * np.sqrt(own.sum()) + 0.25 * facets.sizes[face.triangles].max()
        is_there = np.linalg.norm(built[:, 1:] - centre, axis=1) < slack
        is_alike = (own.sum() / 2 < built[:, 0]) & (built[:, 0] < 2 * own.sum())
        return bool((is_there & is_alike).any())

    return [face for face in faces if not is_built(face)]


def _are_meshable(gmsh: Any, solid: Solid) -> list[bool]:
    tags = solid.build(Cad(gmsh, MODEL_SIZE / solid.extent))[1]
    options = {"MeshSizeMax": MODEL_SIZE / 10, "MeshSizeMin": MODEL_SIZE / 100}
    for name, value in (
        options | {"MeshSizeFromCurvature": 8, "LcIntegrationPrecision": 1e-2}
    ).items():
        gmsh.option.setNumber(f"Mesh.{name}", value)
    gmsh.option.setNumber("General.AbortOnError", 0)
    gmsh.model.mesh.generate(2)
    return [bool(len(gmsh.model.mesh.getElementTypes(2, tag))) for tag in tags]
