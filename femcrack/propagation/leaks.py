"""Whether a 3D crack lets a vessel's fluid out. One through a rib or a flange does not."""

from itertools import combinations, product
from typing import Any

import numpy as np

from femcrack.arrays import Floats
from femcrack.geometry.body import Body
from femcrack.geometry.cracks import Crack
from femcrack.geometry.faces import nearest_points
from femcrack.geometry.session import in_gmsh
from femcrack.meshing.cracked import open_cad
from femcrack.meshing.regions import Region
from femcrack.model import Model
from femcrack.model.loads import Hydrostatic, Pressure

_CLEAR_OF_CORNER = 0.02
"""Over the crack's scale. Nearer, a point may be taken for the next face's."""
_MOST_PAIRS = 40


def is_leaking(model: Model, loads: tuple[str, ...], region: Region) -> bool:
    """Whether it joins a wet face to a dry one: across the wall, or by two separate mouths."""
    if not (region.mouths and (wet_faces := _wet_faces(model, loads, region))):
        return False
    middles = [(each[1:] + each[:-1]) / 2 for each in region.mouths]
    apart = [pair for both in combinations(middles, 2) for pair in product(*both)]
    pairs = np.vstack([region.ways_across, np.reshape(apart, (-1, 2))])
    gaps = abs(pairs[..., None] - region.mouth_corners).min(axis=(1, 2), initial=np.inf)
    if not len(pairs := pairs[gaps > _CLEAR_OF_CORNER * region.scale]):
        return False
    points = region.cut.plane.lift(pairs[:: 1 + len(pairs) // _MOST_PAIRS].ravel())
    names = in_gmsh(_names_of_faces, model.body, model.crack, points)
    on_fluids = ([not each.isdisjoint(faces) for each in names] for faces in wet_faces)
    return any(is_wet[::2] != is_wet[1::2] for is_wet in on_fluids)


def _wet_faces(model: Model, loads: tuple[str, ...], region: Region) -> list[tuple[str, ...]]:
    """Of each fluid that reaches as far as its mouths."""
    from femcrack.fem.samples import within

    if model.body.kind == "cylinder":
        return [model.grips.bore]
    shares, found = np.linspace(0, 1, 50)[:, None], []
    along = [(each[:-1] + shares * np.diff(each)).ravel() for each in region.mouths]
    points = region.cut.plane.lift(np.concatenate(along))
    for _, load in model.flat_loads(*loads):
        is_wet = isinstance(load, Pressure) and (not load.patch or within(load.patch, points).any())
        is_under = isinstance(load, Hydrostatic) and (points @ load.direction > -load.level).any()
        if is_wet or is_under:
            found.append(model.loaded_faces(load))
    return found


def _names_of_faces(gmsh: Any, body: Body, crack: Crack, points: Floats) -> list[set[str]]:
    cad = open_cad(gmsh, body)
    shape = body.build(cad, crack)
    tags = [tag for _, tag in cad.boundary(shape.regions)]
    nearest = (tags[next(iter(feet)) - 1] for feet in nearest_points(cad, tags, points))
    return [{name for name, own in shape.faces.items() if tag in own} for tag in nearest]
