"""Which models share one uncracked field among their cracks, and where a crack solves it anew."""

import numpy as np

from femcrack.arrays import Floats, Mask
from femcrack.geometry.site import Site
from femcrack.meshing.mesh import Mesh
from femcrack.model import Model
from femcrack.model.accuracy import Accuracy

ON_CRACK_ALONE = ("residual", "weld_layer", "imported")
"""The kinds of load that need no solve of the uncracked body."""
_ANEW, _SHARED = 0.6, 1.4
"""From the crack's centre, over its lesser semi-axis."""
_CUBIC = 5.5
"""From there, over its greater."""
SITE_CELL = 0.5
"""The size of the uncracked cells at the site, over that semi-axis, at most."""


def shares_field(model: Model, accuracy: Accuracy) -> bool:
    has_field = any(load.kind not in ON_CRACK_ALONE for load in model.loads.values())
    return has_field and is_refined_for_site(model, accuracy)


def loads_crack_alone(model: Model) -> bool:
    """And it is one ellipse."""
    kinds = {load.kind for load in model.loads.values()}
    return kinds <= set(ON_CRACK_ALONE) and model.crack.kind in ("surface", "corner", "embedded")


def is_refined_for_site(model: Model, accuracy: Accuracy) -> bool:
    """Heat has a field of its own, and a fixed mesh is solved just as it is."""
    is_plain = all(load.kind != "heat" for load in model.loads.values())
    is_plain &= model.crack.kind != "surfaces"  # a field is refined round one ellipse
    return model.body.is_cad_solid and accuracy.mesh is None and is_plain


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
