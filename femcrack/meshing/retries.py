"""Meshing again when an attempt fails: finer where it failed, and then with other settings."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from femcrack.errors import MeshingError
from femcrack.geometry.body import Body
from femcrack.geometry.faces import nearest_faces
from femcrack.geometry.file_body import FileBody
from femcrack.geometry.session import MeshingFailed
from femcrack.meshing.focus import NO_FOCUS, NO_MENDS, Mends, MeshFailedAt
from femcrack.meshing.sizing import Density

T = TypeVar("T")
_SETTINGS = 6
_MENDS_WITH_EACH = 3
_MOST_PLACES, _MOST_TOLD = 400, 20


def with_retries(
    attempt: Callable[[Density, Mends], T], density: Density, body: Body, known: Mends = NO_MENDS
) -> T:
    """On a part, the places at which an attempt failed are refined in the next.

    The first settings start from the mends that are `known` from another mesh.
    """
    causes, places = [], NO_FOCUS
    for number in range(_SETTINGS):
        mends = NO_MENDS if number else known
        for _ in range(1 + _MENDS_WITH_EACH * body.is_cad_solid):
            try:
                return attempt(replace(density, attempt=number), mends)
            except MeshingFailed as failure:
                causes.append(str(failure))
                found = failure.mends if isinstance(failure, MeshFailedAt) else NO_MENDS
            places = found.focus if len(found.focus) else places
            mends += found
            if not len(found.focus) or len(mends.focus) > _MOST_PLACES:
                break
    told, points = "; ".join(list(dict.fromkeys(causes))[-3:]), places.points[:_MOST_TOLD]
    if isinstance(body, FileBody) and body.is_cad_solid and len(points):
        numbers = sorted(set(nearest_faces(body.contents.solid, points)))
        told += f". The fault is at face{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers))}"
    raise MeshingError(
        f"meshing failed with {_SETTINGS} different settings: {told}. Move or resize the crack a "
        "little if it is near there, or else simplify the body there",
        tuple(map(tuple, points.tolist())),
    )
