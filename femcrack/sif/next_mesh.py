"""Which mesh to try next, where K misses its tolerance."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from femcrack.meshing.sizing import Density
from femcrack.model import Model
from femcrack.model.accuracy import Accuracy

if TYPE_CHECKING:
    from femcrack.sif.analysis import MeshAnalysis

_GAIN_PER_RUNG, _GROWTH_PER_RUNG, _LAST_RUNG = 2.0, 1.7, 12
_LOCAL_ABOVE = 1.4
"""Of the target. Below it, refining all along the front is the surer way."""
_EVEN_ERROR, _FRONT_ERROR = 0.004, 0.0025
"""What the first rung leaves along a front that has nothing beside it; and its own cells' share."""
_AIM = 0.92
"""Of the target."""
_LEAST_GRADING, _MOST_GRADING = 0.45, 0.85
"""One step goes no higher than the last."""
_FALLS, _GRADING_ORDERS = (0.35, 0.7), (1.55, 1.15)
"""To fall to this share of itself, the error goes as this power of the grading, on real parts."""


def next_meshes(
    model: Model, accuracy: Accuracy, analysis: "MeshAnalysis", density: Density
) -> Iterator[tuple[Density, float]]:
    """The best first, each with the most degrees of freedom that it is worth."""
    target, most = accuracy.target(model.idealisation == "3d"), accuracy.max_unknowns
    count, excess = analysis.space.unknowns, analysis.error / target
    if model.body.is_cad_solid:
        grading = _grading_for(analysis, target, density)
        is_even = grading is not None and analysis.share_of_front_past(target) > 0.5
        is_local = not is_even and _may_be_local(analysis.mesh_error, target, density)
        if is_local and len(places := analysis.finer_cells(target)):
            # Rungs cost about what they gain.
            yield replace(density, finer=places), min(most, excess * count)
        if grading is not None:
            yield replace(density, grading=grading), most
    needed = math.ceil(math.log(excess, _GAIN_PER_RUNG))
    affordable = math.floor(math.log(most / count, _GROWTH_PER_RUNG))
    for step in range(min(needed, affordable, 2, _LAST_RUNG - density.refinement), 0, -1):
        finer = density.finer.scaled(Density(3, step).factor)
        yield replace(density, refinement=density.refinement + step, finer=finer), most


def _may_be_local(mesh_error: float, target: float, density: Density) -> bool:
    """Whether a few places may spoil the mesh, as a corner beside the front does.

    They are refined only once. Again, and K's modes would be too narrow for the cells round them.
    """
    would_do = not len(density.finer) and _EVEN_ERROR * density.factor**2 <= target
    return would_do and mesh_error > _LOCAL_ABOVE * target


def _grading_for(analysis: "MeshAnalysis", target: float, density: Density) -> float | None:
    """A deep crack's error is mostly that of its ligament's cells, which are few and cheap."""
    scale = _MOST_GRADING
    for degree, rest in analysis.degree_errors():
        allowed = math.sqrt(max((_AIM * target) ** 2 - rest**2, 0))
        if degree > allowed:
            if allowed < _FRONT_ERROR * density.factor**2:
                return None
            order = float(np.interp(allowed / degree, _FALLS, _GRADING_ORDERS))
            scale = min(scale, (allowed / degree) ** (1 / order))
    if density.grading * _MOST_GRADING < _LEAST_GRADING:
        return None
    return max(density.grading * scale, _LEAST_GRADING)
