"""Which models share one uncracked field among their cracks, and where a crack solves it anew."""

import numpy as np

from femcrack.arrays import Floats, Mask
from femcrack.geometry.site import Site
from femcrack.meshing.mesh import Mesh
from femcrack.model import Model
from femcrack.model.accuracy import Accuracy

_ANEW, _SHARED = 0.6, 1.4
"""From the crack's centre, over its lesser semi-axis."""
_CUBIC = 5.5
"""From there, over its greater."""
SITE_CELL = 0.5
"""The size of the uncracked cells at the site, over that semi-axis, at most."""


def shares_field(model: Model, accuracy: Accuracy) -> bool:
    """Heat has a field of its own, and a fixed mesh is solved just as it is."""
    kinds = {load.kind for load in model.loads.values()}
    has_field = "heat" not in kinds and bool(kinds - {"residual", "weld_layer"})
    has_field &= model.crack.kind != "surfaces"  # a field is refined round one ellipse
    return model.body.is_cad_solid and accuracy.mesh is None and has_field


def share_standing(points: Floats, site: Site, size: tuple[float, ...]) -> Floats:
    """Of the field's error at each point: what is left when a cracked mesh has solved it anew."""
    distance = np.linalg.norm(points - site.origin, axis=1) / min(size)
    return eased((distance - _ANEW) / (_SHARED - _ANEW))


def eased(rising: Floats) -> Floats:
    """From zero at zero to one at one, and level beyond them."""
    share = np.clip(rising, 0, 1)
    return np.asarray(share**2 * (3 - 2 * share))


def cubic_cells(mesh: Mesh, site: Site, size: float) -> Mask | None:
    """Beyond them, what the crack adds is so small that quadratic cells will do."""
    near = (np.linalg.norm(mesh.points - site.origin, axis=1) < _CUBIC * size)[mesh.cells].any(1)
    touching = np.isin(mesh.corners, mesh.corners[near]).any(axis=1)
    return None if touching.all() else np.asarray(touching)
