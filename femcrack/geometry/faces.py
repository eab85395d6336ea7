"""How a user says which of a part's CAD faces bear a name."""

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY
from functools import lru_cache
from typing import Annotated, Any, TypeAlias

import numpy as np
from pydantic import BeforeValidator, Field

from femcrack.arrays import Floats
from femcrack.errors import InputError, choices
from femcrack.geometry.bores import Pieces
from femcrack.geometry.cad import MODEL_SIZE, Cad, point_text
from femcrack.geometry.cad_solid import Solid
from femcrack.geometry.session import in_gmsh
from femcrack.spec import Count, Direction, Position, spec
from femcrack.units import MM

FURTHEST_NEAR = 0.25
"""Over the part's size: how far `near` may be from its face. More is taken for a slip."""
OFF_PLANE = 1e-3
"""Over the part's size."""


def _listed(value: object) -> object:
    return value if isinstance(value, list | tuple) else (value,)


@spec
class Face:
    """One or more CAD faces of a part. Give near, or at with normal, or group, or number."""

    _: KW_ONLY
    near: Position | None = None
    """The face nearest to this point. Where a bore or a shaft is cut in pieces, all of them."""
    at: Position | None = None
    """With `normal`: every flat face that lies in the plane through this point."""
    normal: Direction | None = None
    group: str | None = None
    """A physical surface of a .geo script; for a flat part, a physical curve."""
    number: Annotated[
        tuple[Annotated[Count, Field(ge=1)], ...],
        BeforeValidator(_listed, json_schema_input_type=int | tuple[int, ...]),
    ] = ()
    """As `femcrack check` lists them. Numbers may change when the part is exported again."""

    def __post_init__(self) -> None:
        ways = (self.near, self.at, self.group, self.number)
        if sum(map(bool, ways)) != 1 or (self.at is None) != (self.normal is None):
            raise InputError("give exactly one of: near; at with normal; group; number")


def _as_faces(value: object) -> object:
    items = value if isinstance(value, list | tuple) else (value,)
    return tuple({"group": item} if isinstance(item, str) else item for item in items)


Faces: TypeAlias = Annotated[
    tuple[Face, ...],
    Field(min_length=1),
    BeforeValidator(_as_faces, json_schema_input_type=Face | str | tuple[Face | str, ...]),
]


def face_numbers(solid: Solid, faces: Sequence[Face]) -> tuple[int, ...]:
    return tuple(sorted({number for face in faces for number in _numbers(solid, face)}))


@lru_cache(maxsize=256)
def _numbers(solid: Solid, face: Face) -> Sequence[int]:
    if len(face.near or face.at or "xyz") < 3:
        raise InputError("give 3 coordinates, as the part is a solid")
    if face.near is not None:
        return in_gmsh(_nearest, solid, face.near)
    if face.at is not None:
        return _in_plane(solid, face)
    if face.group is None:
        if max(face.number) > len(solid.faces):
            raise InputError(
                f"there is no face {max(face.number)}: the part has {len(solid.faces)}. "
                "`femcrack check` lists them"
            )
        return face.number
    if face.group not in solid.groups:
        mend = choices(face.group, solid.groups) if solid.groups else "It has none: use near"
        raise InputError(f"the part has no physical surface {face.group!r}. {mend}")
    return solid.groups[face.group]


def _in_plane(solid: Solid, wanted: Face) -> list[int]:
    """The plane of the nearest such face stands in for the one that was typed to a few digits."""
    parallel = {
        number: (face.centre, face.normal)
        for number, face in enumerate(solid.faces, start=1)
        if face.normal is not None and abs(face.normal @ wanted.normal) > np.cos(np.radians(0.5))
    }
    if not parallel:
        raise InputError("no flat face has this normal. Check it, or use near")
    gaps = {n: abs((centre - wanted.at) @ normal) for n, (centre, normal) in parallel.items()}
    nearest = min(gaps, key=gaps.__getitem__)
    origin, normal = parallel[nearest]
    if gaps[nearest] > OFF_PLANE * solid.extent:
        raise InputError(
            f"no face lies in this plane. The nearest that is parallel to it, face {nearest}, is "
            f"{gaps[nearest] / MM:.4g} mm away, centred at {point_text(origin)}"
        )
    return [
        number
        for number, (centre, _) in parallel.items()
        if abs((centre - origin) @ normal) < 1e-6 * solid.extent
    ]


def nearest_faces(solid: Solid, points: Floats) -> tuple[int, ...]:
    """The number of the face that is nearest to each point, in the solid or out of it."""
    return in_gmsh(_nearest_faces, solid, np.reshape(points, (-1, 3)))


def _nearest_faces(gmsh: Any, solid: Solid, points: Floats) -> tuple[int, ...]:
    cad = Cad(gmsh, MODEL_SIZE / solid.extent)
    tags = solid.build(cad)[1]
    return tuple(next(iter(feet)) for feet in nearest_points(cad, tags, points))


def _nearest(gmsh: Any, solid: Solid, point: tuple[float, ...]) -> tuple[int, ...]:
    cad = Cad(gmsh, MODEL_SIZE / solid.extent)
    tags = solid.build(cad)[1]
    (feet,) = nearest_points(cad, tags, np.array([point]))
    best, foot = next(iter(feet.items()))
    if solid.bonds:
        inner = sorted({tag for _, tag in gmsh.model.getEntities(2)} - set(tags))
        (closest,) = nearest_points(cad, [tags[best - 1], *inner], np.array([point]))
        if 1 not in closest:
            raise InputError(
                "near is closest to a face where two solids are bonded, which is inside the body. "
                f"Move it onto an outer face: the nearest is face {best}, at {point_text(foot)}"
            )
    if (gap := np.linalg.norm(foot - point)) > FURTHEST_NEAR * solid.extent:
        raise InputError(
            f"near is {gap / MM:.4g} mm off the part's surface, whose nearest point is "
            f"{point_text(foot)}, on face {best}. Check the point and its units"
        )
    whole = Pieces(cad, tags, solid.faces).whole(best)
    if rivals := sorted(feet.keys() - set(whole)):
        raise InputError(
            f"near is as close to face {rivals[0]} as to face {best}. Move the point onto "
            "the face that you mean, away from its edges"
        )
    return whole


def nearest_points(cad: Cad, tags: list[int], points: Floats) -> Iterator[dict[int, Floats]]:
    """For each point, its foot on the nearest face, and then on any that is all but as near."""
    boxes = np.array([cad.gmsh.model.getBoundingBox(2, tag) for tag in tags])
    for point in points:
        marker, place = cad.point(*point), point * cad.scale
        # No face is nearer than its box, and an exact distance is slow.
        least = np.linalg.norm(place - place.clip(boxes[:, :3], boxes[:, 3:]), axis=1)
        found, tie = [], np.inf
        for index in least.argsort().tolist():
            if least[index] > tie:
                break
            gap, *ends = cad.occ.getDistance(0, marker, 2, tags[index])
            if gap >= 0:
                found.append((gap, index + 1, np.array(ends[3:]) / cad.scale))
                tie = min(tie, 1.001 * gap + 1e-6 * MODEL_SIZE)
        yield {number: foot for gap, number, foot in sorted(found) if gap <= tie}
