"""An ellipse grows by K at the ends of its axes, or at one, which may not be its worst points."""

import numpy as np

from femcrack.arrays import Floats
from femcrack.errors import Notice
from femcrack.growth import Life
from femcrack.growth.problem import GrowthProblem
from femcrack.growth.warnings import described
from femcrack.propagation.size_limits import SizeLimits
from femcrack.units import MM, MPA_SQRT_M

_NOTABLE_RATIO = 1.2
_SIZES_REVIEWED = 50


def shape_notices(problem: GrowthProblem, bounds: SizeLimits, life: Life) -> list[Notice]:
    """Of a crack of fixed shape."""
    if len(bounds.faces) == len(bounds.model.size):
        return []
    depths = np.geomspace(life.history.depth[0], life.final_depth, _SIZES_REVIEWED)
    front, driving = problem.front(depths[:, None]), len(problem.k_model.drives)
    if front.k_max.shape[1] == driving:
        return []
    tensile = np.maximum(front.k_max, 0)
    for name, k in (("the tensile ΔK", tensile - np.maximum(front.k_min, 0)), ("K_max", tensile)):
        deepest, elsewhere = k[:, :driving].max(axis=1), k[:, driving:].max(axis=1)
        worst = np.argmax(elsewhere - _NOTABLE_RATIO * deepest)
        if elsewhere[worst] > _NOTABLE_RATIO * deepest[worst]:
            message = (
                f"At a = {depths[worst] / MM:.3g} mm, {name} toward the ends of c is "
                f"{elsewhere[worst] / MPA_SQRT_M:.3g} MPa√m, against "
                f"{deepest[worst] / MPA_SQRT_M:.3g} at the deepest point. The crack would "
                'lengthen, so this life may be much too long. Use sif.shape = "free"'
            )
            return [Notice("shape_would_change", message)]
    return []


def bulge_notices(problem: GrowthProblem, path: Floats) -> list[Notice]:
    """Of a solved ellipse whose a and c both grow, as where its ends leave a curved notch."""
    sizes = path[np.unique(np.linspace(0, len(path) - 1, _SIZES_REVIEWED).astype(int))]
    front, count = problem.front(sizes), len(problem.k_model.drives)
    ranges = np.maximum(front.k_max, 0) - np.maximum(front.k_min, 0)
    # The first and the last watched points are nearer the surface than those that drive.
    driving, between = ranges[:, :count].max(axis=1), ranges[:, count + 1 : -1].max(1, initial=0)
    worst = np.argmax(between - _NOTABLE_RATIO * driving)
    if not between[worst] > _NOTABLE_RATIO * driving[worst]:
        return []
    message = (
        f"At {described(sizes[worst])}, the tensile ΔK is {between[worst] / MPA_SQRT_M:.3g} MPa√m "
        f"between the ends of a and c, against {driving[worst] / MPA_SQRT_M:.3g} at the points "
        "that drive them. The crack would not stay an ellipse, so this life may be much too long. "
        'Use propagation.front = "free"'
    )
    return [Notice("shape_would_change", message)]
