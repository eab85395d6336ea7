"""Whether a 3D crack lets a vessel's fluid out. One through a rib or a flange does not."""

from itertools import combinations, product
from typing import Any

import numpy as np

from femcrack.arrays import Floats, Mask
from femcrack.geometry.body import Body
from femcrack.geometry.cracks import Crack
from femcrack.geometry.faces import nearest_points
from femcrack.geometry.session import in_gmsh
from femcrack.meshing.cracked import open_cad
from femcrack.meshing.regions import Region
from femcrack.model import Model
from femcrack.model.model import patch_of

_CLEAR_OF_CORNER = 0.02
"""Over the crack's scale. Nearer, a point may be taken for the next face's."""
_MOST_PAIRS = 40


def is_leaking(model: Model, loads: tuple[str, ...], region: Region) -> bool:
    """Whether it joins a wet face to a dry one: across the wall, or by two separate mouths."""
    if not model.is_vessel(*loads):
        return False
    middles = [(each[1:] + each[:-1]) / 2 for each in region.mouths]
    apart = [pair for both in combinations(middles, 2) for pair in product(*both)]
    pairs = np.vstack([region.ways_across, np.reshape(apart, (-1, 2))])
    gaps = abs(pairs[..., None] - region.mouth_corners).min(axis=(1, 2), initial=np.inf)
    if not len(pairs := pairs[gaps > _CLEAR_OF_CORNER * region.scale]):
        return False
    pairs = pairs[:: 1 + len(pairs) // _MOST_PAIRS]
    wet = _wetted(model, loads, region.cut.plane.lift(pairs.ravel()))
    return bool((wet[:, ::2] != wet[:, 1::2]).any())


def _wetted(model: Model, loads: tuple[str, ...], points: Floats) -> Mask:
    """(fluids, points on the body's surface)."""
    from femcrack.fem.samples import within

    names = in_gmsh(_names_of_faces, model.body, model.crack, points)
    fluids = [
        (model.loaded_faces(load), patch_of(load))
        for _, load in model.flat_loads(*loads)
        if load.kind in ("pressure", "hydrostatic")
    ]
    if model.body.kind == "cylinder":
        fluids = [(model.grips.bore, None)]
    return np.array(
        [
            np.array([not each.isdisjoint(faces) for each in names])
            & (patch is None or within(patch, points))
            for faces, patch in fluids
        ]
    )


def _names_of_faces(gmsh: Any, body: Body, crack: Crack, points: Floats) -> list[set[str]]:
    cad = open_cad(gmsh, body)
    shape = body.build(cad, crack)
    tags = [tag for _, tag in cad.boundary(shape.regions)]
    nearest = (tags[next(iter(feet)) - 1] for feet in nearest_points(cad, tags, points))
    return [{name for name, own in shape.faces.items() if tag in own} for tag in nearest]
