"""What a model's material and section put in the way of its crack."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from femcrack.arrays import Floats
from femcrack.geometry.network import CrackNetwork
from femcrack.geometry.surfaces import CrackSurfaces
from femcrack.growth.law import CrackKind
from femcrack.growth.limits import Limits
from femcrack.growth.problem import GrowthProblem
from femcrack.handbook.net_section import fibre_stresses, section_size
from femcrack.model import Model

_KINDS: dict[str, CrackKind] = {"surface": "surface", "corner": "surface", "embedded": "embedded"}


def body_limits(model: Model, loads: Iterable[str]) -> Limits:
    """Under these loads. It names no exit, since those depend on how far K is known."""
    stresses = {name: fibre_stresses(model, name) for name in loads}

    def net_section(load: str, size: Floats) -> Floats:
        stress = stresses[load]
        if isinstance(model.crack, CrackNetwork | CrackSurfaces):
            size = np.tile(section_size(model.body, model.crack), (len(size), 1))
        return np.zeros(len(size)) if stress is None else stress(full_size(model, size))

    began_as = model.crack.began_as if isinstance(model.crack, CrackSurfaces) else model.crack.kind
    kind = _KINDS.get(began_as, "through")
    # A long crack's front runs along the wall, not across it, and so is in plane strain.
    across = model.idealisation == "3d" or model.body.kind != "cylinder"
    return Limits(
        material=model.material,
        thickness=getattr(model.body, "thickness", None) if across else None,
        net_section=net_section if any(stresses.values()) else None,
        crack=kind,
        unknown_on_section=tuple(name for name, stress in stresses.items() if stress is None),
    )


def least_tough(problem: GrowthProblem, kinds: Iterable[str], wall: float | None) -> GrowthProblem:
    """For whichever of these kinds of crack has the lowest toughness.

    `wall` is the thickness at a through crack, for a body that has no one thickness.
    """
    limits = replace(problem.limits, thickness=problem.limits.thickness or wall)
    found = sorted({_KINDS.get(kind, "through") for kind in kinds})
    problems = [replace(problem, limits=replace(limits, crack=kind)) for kind in found]
    return min(problems, key=lambda each: float(each.toughness))


def full_size(model: Model, size: Floats) -> Floats:
    """Sizes with the half-length that a crack of fixed shape has at each depth."""
    if size.shape[-1] == len(model.size):
        return size
    return np.asarray(size * np.divide(model.size, model.size[0]))
