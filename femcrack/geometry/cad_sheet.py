"""A flat face out of a CAD file, kept as OpenCASCADE text so that it can travel to a worker."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from femcrack.arrays import Floats
from femcrack.errors import InputError
from femcrack.geometry.cad import MODEL_SIZE, Cad, Entity, point_text
from femcrack.geometry.cad_files import MOST_FACES, CadFile
from femcrack.geometry.cad_solid import FURTHEST, reading_cad
from femcrack.geometry.cad_transfer import export_brep, import_shapes, is_flat
from femcrack.geometry.session import in_gmsh

_SAMPLES = 361


@dataclass(frozen=True, eq=False)
class Sheet:
    """Sizes are in metres."""

    brep: bytes = field(repr=False)
    brep_unit: float
    extent: float
    area: float
    edges: tuple[Floats, ...] = field(repr=False)
    """Points along each, as x + iy. An edge's number, from 1, is its place here."""
    groups: dict[str, tuple[int, ...]]
    """A script's physical curves, by name, or by number if they have none."""

    def build(self, cad: Cad) -> tuple[list[Entity], list[int]]:
        """Its face in the open model, and the tag of each edge."""
        return _imported(cad, self.brep, self.brep_unit)


@lru_cache(maxsize=8)
def read_sheet(file: CadFile) -> Sheet:
    """Each message starts with the key at fault."""
    with reading_cad(file):
        return in_gmsh(_read, file)


def _read(gmsh: Any, file: CadFile) -> Sheet:
    import_shapes(gmsh, file.text.encode("latin-1", "replace"), file.format)
    cad, face = Cad(gmsh, 1 / file.read_unit), _only_face(gmsh, file.name)
    tags = [tag for _, tag in cad.boundary([face])]
    if len(tags) > MOST_FACES:
        raise InputError(
            f"file: {file.name} has {len(tags):,} edges, past the limit of {MOST_FACES:,}. Export "
            "it without the small features that are far from the crack"
        )
    outline = np.vstack([cad.samples((1, tag), 17) for tag in tags])
    centre = np.array(cad.occ.getCenterOfMass(*face)) / cad.scale
    extent = 2 * float(np.linalg.norm(outline - centre, axis=1).max())
    _check_place(outline, extent, file.name)
    area, brep = abs(cad.occ.getMass(*face)) / cad.scale**2, export_brep(gmsh, [face])
    groups = {
        name: [_edge(cad, t) for t in each] for name, each in _groups(cad, file, tags).items()
    }
    # As every later job will read it, so that the edges have the numbers that they have there.
    gmsh.clear()
    cad = Cad(gmsh, MODEL_SIZE / extent)
    edges = tuple(_edge(cad, tag) for tag in _imported(cad, brep, file.read_unit)[1])
    numbers = {name: tuple(_number(e, edges) for e in each) for name, each in groups.items()}
    return Sheet(brep, file.read_unit, extent, area, edges, numbers)


def _imported(cad: Cad, brep: bytes, unit: float) -> tuple[list[Entity], list[int]]:
    import_shapes(cad.gmsh, brep, "brep", cad.scale * unit)
    regions = list(cad.occ.getEntities(2))
    return regions, sorted(tag for _, tag in cad.boundary(regions))


def _only_face(gmsh: Any, name: str) -> Entity:
    faces: list[Entity] = gmsh.model.getEntities(2)
    if gmsh.model.getEntities(3):
        raise InputError(
            f"model: {name} holds a solid, which is solved in 3D. Remove model and thickness, or "
            "export one flat face of it"
        )
    if len(faces) != 1:
        raise InputError(
            f"file: {name} holds {len(faces)} faces, and a 2D part is one. Cut the holes out of "
            "it, fuse its pieces, and delete the rest"
        )
    if not is_flat(gmsh, faces[0]):
        raise InputError(f"file: the face in {name} is not flat. Export a flat face, or a solid")
    return faces[0]


def _check_place(outline: Floats, extent: float, name: str) -> None:
    furthest = outline[abs(outline[:, 2]).argmax()]
    if abs(furthest[2]) > 1e-9 * extent:
        raise InputError(
            f"file: the face in {name} must lie in z = 0, but it passes through "
            f"{point_text(furthest)}. Move or turn it there"
        )
    if abs(outline).max() > FURTHEST * extent:
        raise InputError(
            f"file: the face in {name} lies more than {FURTHEST:,.0f} times its size from the "
            "origin. Move it nearer"
        )


def _groups(cad: Cad, file: CadFile, own: list[int]) -> dict[str, list[int]]:
    """Those that lie wholly on the outline. Part of a group would take part of a load."""
    model, names, groups = cad.gmsh.model, dict(file.group_names), {}
    for group in model.getPhysicalGroups(1):
        tags = [int(tag) for tag in model.getEntitiesForPhysicalGroup(*group)]
        if tags and set(own).issuperset(tags):
            groups[names.get(model.getPhysicalName(*group), str(group[1]))] = tags
    return groups


def _edge(cad: Cad, tag: int) -> Floats:
    count = 2 if cad.gmsh.model.getType(1, tag) == "Line" else _SAMPLES
    return np.asarray(cad.samples((1, tag), count) @ [1, 1j, 0])


def _number(edge: Floats, edges: tuple[Floats, ...]) -> int:
    def mismatch(other: Floats) -> float:
        if len(other) != len(edge):
            return np.inf
        return float(min(abs(other - edge).max(), abs(other[::-1] - edge).max()))

    return 1 + int(np.argmin([*map(mismatch, edges)]))
