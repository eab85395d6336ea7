"""A solid out of a CAD file, kept as OpenCASCADE text so that it can travel to a worker."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from femcrack.errors import AnalysisError, InputError
from femcrack.geometry import session
from femcrack.geometry.assembly import Member, members_text, read_members
from femcrack.geometry.bonding import NotBonded, bond, bonded_areas, outer_faces
from femcrack.geometry.cad import MODEL_SIZE, Cad, Entity
from femcrack.geometry.cad_faces import CadFace, edges_of, measure_face, parameters, points_at
from femcrack.geometry.cad_files import CadFile
from femcrack.geometry.cad_transfer import export_brep, import_shapes, open_file
from femcrack.geometry.sewing import is_closed

FURTHEST = 1e4
"""From the origin, over the part's size. Beyond, rounding nears OpenCASCADE's tolerance."""
_GRID = (np.indices((5, 5)).reshape(2, -1).T + 0.5) / 5


@dataclass(frozen=True, eq=False)
class Solid:
    """One of a file's solids, or several that are bonded. Sizes are in metres."""

    brep: bytes = field(repr=False)
    brep_unit: float
    extent: float
    volume: float
    faces: tuple[CadFace, ...]
    """The outer ones. A face's number, from 1, is its place here."""
    groups: dict[str, tuple[int, ...]]
    """A script's physical surfaces, by name, or by number if they have none."""
    numbers: tuple[int, ...]
    """Which of the file's solids each region of `build` is."""
    bonds: dict[tuple[int, int], float]
    """The area that each pair of them shares."""

    @property
    def mean_wall(self) -> float:
        return 2 * self.volume / sum(face.area for face in self.faces)

    def build(self, cad: Cad) -> tuple[list[Entity], list[int]]:
        """Its regions in the open model, and the tag of each face."""
        regions = import_shapes(cad.gmsh, self.brep, "brep", cad.scale * self.brep_unit)
        return regions, outer_faces(cad, regions)


class _NotChosen(InputError):
    """The list of solids is added outside Gmsh's job, since their names take another."""


@dataclass(frozen=True)
class _Extract:
    """What is kept of the file's own model."""

    brep: bytes
    unit: float
    extent: float
    numbers: tuple[int, ...]
    members: list[Member]
    """To tell bonded solids apart. One alone needs none."""
    groups: dict[str, list[CadFace]]


@lru_cache(maxsize=8)
def read_solid(file: CadFile, numbers: tuple[int, ...]) -> Solid:
    """With no `numbers`, the file's only solid. Each message starts with the key at fault."""
    with reading_cad(file):
        try:
            return session.in_gmsh(_read, file, numbers)
        except _NotChosen as error:
            raise InputError(f"solid: {error}:{members_text(read_members(file))}") from None
        except NotBonded as error:
            labels = ["", *(member.label for member in read_members(file))]
            raise InputError(f"solid: {str(error).format(*labels)}") from None


def read_each_solid(file: CadFile) -> list[Solid | InputError]:
    """Every solid by itself, or why it cannot be used."""
    with reading_cad(file):
        return session.in_gmsh(_read_each, file)


@contextmanager
def reading_cad(file: CadFile) -> Iterator[None]:
    try:
        yield
    except AnalysisError as error:
        # Gmsh's parser keeps its state after a fault.
        session.stop()
        if "does not load" in str(error):
            raise
        cause = re.sub(r"'[^']*part\.\w+',? ?|\bmy_", "", str(error))
        raise InputError(
            f"file: {file.name} cannot be read. {cause}. Mend it, or export it again"
        ) from None


def _read(gmsh: Any, file: CadFile, numbers: tuple[int, ...]) -> Solid:
    cad, regions = open_file(gmsh, file)
    if (not numbers and len(regions) > 1) or max(numbers, default=1) > len(regions):
        several = ", or bond several, as solid = [1, 2]" * (len(regions) > 1)
        raise _NotChosen(
            f"{file.name} holds {len(regions)} solid{'s' * (len(regions) > 1)}. Choose one in "
            f"[body], as solid = 1{several}"
        )
    chosen = {number: regions[number - 1] for number in sorted(numbers or (1,))}
    return _read_back(gmsh, _extract(cad, file, chosen), file.name)


def _read_each(gmsh: Any, file: CadFile) -> list[Solid | InputError]:
    cad, regions = open_file(gmsh, file)
    extracts = [_extract(cad, file, {n: region}) for n, region in enumerate(regions, start=1)]
    solids: list[Solid | InputError] = []
    for extract in extracts:
        try:
            solids.append(_read_back(gmsh, extract, file.name))
        except InputError as error:
            solids.append(error)
    return solids


def _extract(cad: Cad, file: CadFile, chosen: dict[int, Entity]) -> _Extract:
    groups = _groups(cad, file, list(chosen.values()))
    extent = _extent(cad, list(chosen.values()))
    if len(chosen) > 1:
        grouped = sorted({tag for tags in groups.values() for tag in tags})
        chosen, pieces = bond(cad, chosen, grouped, extent)
        outer = set(outer_faces(cad, list(chosen.values())))
        groups = {
            name: sorted({piece for tag in tags for piece in pieces[tag]} & outer)
            for name, tags in groups.items()
        }
    return _Extract(
        export_brep(cad.gmsh, list(chosen.values())),
        1 / cad.scale,
        extent,
        tuple(chosen),
        [Member.of(cad, region, number) for number, region in chosen.items() if len(chosen) > 1],
        {name: [measure_face(cad, tag) for tag in tags] for name, tags in groups.items() if tags},
    )


def _read_back(gmsh: Any, extract: _Extract, name: str) -> Solid:
    """As every later job will, so that the faces have the numbers that they have there."""
    gmsh.clear()
    extent, cad = extract.extent, Cad(gmsh, MODEL_SIZE / extract.extent)
    regions = import_shapes(gmsh, extract.brep, "brep", cad.scale * extract.unit)
    closed = all(is_closed(gmsh, outer_faces(cad, [region])) for region in regions)
    if len(regions) != len(extract.numbers) or not closed:
        raise InputError(f"file: the solid in {name} is not closed. Heal it, and export again")
    faces = tuple(measure_face(cad, tag) for tag in outer_faces(cad, regions))
    if np.linalg.norm(faces[0].centre) > FURTHEST * extent:
        raise InputError(
            f"file: the solid in {name} lies more than {FURTHEST:,.0f} times its size from "
            "the origin. Move it nearer"
        )
    groups = {
        group: tuple(sorted(_number_of(face, faces, extent) for face in members))
        for group, members in extract.groups.items()
    }
    numbers = _solid_numbers(cad, regions, extract.members) if extract.members else extract.numbers
    volume = sum(abs(cad.occ.getMass(*region)) for region in regions) / cad.scale**3
    bonds = bonded_areas(cad, dict(sorted(zip(numbers, regions, strict=True))))
    return Solid(extract.brep, extract.unit, extent, volume, faces, groups, numbers, bonds)


def _solid_numbers(cad: Cad, regions: list[Entity], members: list[Member]) -> tuple[int, ...]:
    """The export has an order of its own, and a solid must not get another's material."""
    found = [Member.of(cad, region, 0) for region in regions]
    numbers = tuple(min(members, key=each.difference).number for each in found)
    if len(set(numbers)) < len(members):
        raise InputError("solid: two of these solids cannot be told apart. Fuse them")
    return numbers


def _groups(cad: Cad, file: CadFile, regions: list[Entity]) -> dict[str, list[int]]:
    """Those that lie wholly on the solids. Part of a group would take part of a load."""
    own = {tag for region in regions for tag in outer_faces(cad, [region])}
    model, names, groups = cad.gmsh.model, dict(file.group_names), {}
    for group in model.getPhysicalGroups(2):
        tags = [int(tag) for tag in model.getEntitiesForPhysicalGroup(*group)]
        if tags and own.issuperset(tags):
            groups[names.get(model.getPhysicalName(*group), str(group[1]))] = tags
    return groups


def _extent(cad: Cad, regions: list[Entity]) -> float:
    """Twice the greatest distance from the centre, which does not change as the part turns."""
    centres = np.array([cad.occ.getCenterOfMass(*region) for region in regions]) / cad.scale
    centre = centres[0]
    if len(regions) > 1:
        centre = np.average(centres, 0, [abs(cad.occ.getMass(*region)) for region in regions])
    tags = {tag for region in regions for tag in outer_faces(cad, [region])}
    edges = {edge for tag in tags for edge in edges_of(cad, tag)}
    outline = np.vstack([cad.samples((1, edge), 17) for edge in edges])
    reach = float(np.linalg.norm(outline - centre, axis=1).max())
    for tag in tags:
        places = parameters(cad, tag, _GRID)
        gaps = np.linalg.norm(points_at(cad, tag, places) - centre, axis=1)
        for place, gap in zip(places, gaps, strict=True):
            if gap > reach and cad.gmsh.model.isInside(2, tag, place, True):
                reach = float(gap)
    return 2 * reach


def _number_of(face: CadFace, faces: Sequence[CadFace], extent: float) -> int:
    gaps = [
        np.linalg.norm(other.centre - face.centre) / extent + abs(other.area / face.area - 1)
        for other in faces
    ]
    if sum(gap < 1e-5 for gap in gaps) != 1:
        raise InputError("file: a physical surface cannot be told from another face. Remove it")
    return int(np.argmin(gaps)) + 1
