"""What a model's material and section put in the way of its crack."""

from collections.abc import Iterable

import numpy as np

from femcrack.arrays import Floats
from femcrack.geometry.cracks import EllipticalCrack, EmbeddedCrack
from femcrack.geometry.network import CrackNetwork
from femcrack.growth.law import CrackKind
from femcrack.growth.limits import Limits
from femcrack.handbook.net_section import fibre_stresses, section_depth
from femcrack.model import Model


def body_limits(model: Model, loads: Iterable[str]) -> Limits:
    """Under these loads. It names no exit, since those depend on how far K is known."""
    stresses = {name: fibre_stresses(model, name) for name in loads}

    def net_section(load: str, size: Floats) -> Floats:
        stress = stresses[load]
        if isinstance(model.crack, CrackNetwork):
            size = np.full_like(size, section_depth(model.body, model.crack))
        return np.zeros(len(size)) if stress is None else stress(full_size(model, size))

    kind: CrackKind = "surface" if isinstance(model.crack, EllipticalCrack) else "through"
    # A long crack's front runs along the wall, not across it, and so is in plane strain.
    across = kind == "surface" or model.body.kind != "cylinder"
    return Limits(
        material=model.material,
        thickness=getattr(model.body, "thickness", None) if across else None,
        net_section=net_section if any(stresses.values()) else None,
        crack="embedded" if isinstance(model.crack, EmbeddedCrack) else kind,
        unknown_on_section=tuple(name for name, stress in stresses.items() if stress is None),
    )


def full_size(model: Model, size: Floats) -> Floats:
    """Sizes with the half-length that a crack of fixed shape has at each depth."""
    if size.shape[-1] == len(model.size):
        return size
    return np.asarray(size * np.divide(model.size, model.size[0]))
