"""The residual stress of a welded layer that shrinks on its body."""

from dataclasses import KW_ONLY
from typing import Annotated, Literal

import numpy as np

from femcrack import units
from femcrack.arrays import Floats
from femcrack.errors import InputError
from femcrack.geometry.axle import Axle
from femcrack.geometry.bar import Bar
from femcrack.geometry.body import Body
from femcrack.geometry.cracks import Crack
from femcrack.geometry.cylinder import Cylinder
from femcrack.geometry.plate import Plate
from femcrack.geometry.sent import Sent
from femcrack.materials import Material
from femcrack.model.loads import Residual
from femcrack.spec import Size, quantity, spec
from femcrack.units import MM, SI

_STEP = 1e-4
"""The part of the layer's thickness over which the jump in stress is spread."""
_HOOP_POINTS = 24


@spec
class ShrinkingLayer:
    """A layer over the whole cracked face that has cooled more than the body below it.

    Its stress is the elastic one, in equilibrium, of a long free plate, bar or tube (Timoshenko
    and Goodier, Theory of Elasticity, chapter 13). An axle counts as a bar of its cracked diameter.
    """

    _: KW_ONLY
    thickness: Size
    cooling: Annotated[float, quantity(units.TEMPERATURE_DIFFERENCE, positive=True)]
    """ΔT: the layer's free strain is -α ΔT in every direction."""
    kind: Literal["weld_layer"] = "weld_layer"

    def residual(self, body: Body, crack: Crack, material: Material, key: str) -> Residual:
        """The stress normal to the crack, against depth."""
        wall = _wall(body, crack, key)
        if self.thickness * (1 + 2 * _STEP) >= wall:
            raise InputError(
                f"{key}.thickness leaves nothing below it. Keep it under {wall / MM:g} mm"
            )
        held = material.require("youngs_modulus", key) * material.require("expansion", key)
        if body.idealisation(crack) != "plane_stress":
            held /= 1 - material.require("poisson_ratio", key)
        site = body.site(crack)
        hoop = isinstance(body, Cylinder) and not site.surface_curvature
        count = _HOOP_POINTS if hoop else 2
        top, root = self.thickness * (1 - _STEP), self.thickness * (1 + _STEP)
        # A crack in a bar may pass the axis, and its depth is then counted on.
        end = 2 * wall if isinstance(body, Bar | Axle) else wall
        depths = np.append(np.linspace(0, top, count), np.linspace(root, end, count))
        share = self.thickness / wall
        if isinstance(body, Cylinder):
            radius = site.origin[0] + site.depth_direction[0] * np.append(depths, self.thickness)
            relief = _tube_relief(body, radius[:-1], sorted(radius[[0, -1]]), hoop)
        elif isinstance(body, Bar | Axle):
            relief = np.full(len(depths), share * (2 - share))
        else:
            relief = share + 3 * share * (1 - share) * (1 - 2 * depths / wall)
        stresses = held * self.cooling * (np.where(depths < self.thickness, 1.0, 0.0) - relief)
        return Residual(depths=tuple(map(SI, depths)), stresses=tuple(map(SI, stresses)))


def _wall(body: Body, crack: Crack, key: str) -> float:
    """The depth of the section below the layer's face; of a round one, its radius."""
    if getattr(crack, "at", None) is None and crack.kind not in (
        "centre",
        "embedded",
        "line",
        "several",
    ):
        if isinstance(body, Bar | Axle):
            return body.site(crack).origin[0]
        if isinstance(body, Sent) and body.model != "3d":
            return body.width
        if isinstance(body, Cylinder) or (
            isinstance(body, Plate) and body.width >= 4 * body.thickness
        ):
            return body.thickness
    raise InputError(
        f"{key}: a weld layer needs a crack in its usual place, on the surface of a bar, an axle, "
        "a cylinder, a 2D sent or a plate four times as wide as thick. Use a residual load here"
    )


def _tube_relief(tube: Cylinder, radius: Floats, layer: list[float], hoop: bool) -> Floats:
    """The part of the fully held stress that the tube gives up by contracting."""
    inner, outer = tube.inner_radius, tube.outer_radius
    share = (layer[1] ** 2 - layer[0] ** 2) / (outer**2 - inner**2)
    if not hoop:
        return np.full(len(radius), share)
    enclosed = np.clip(radius, layer[0], layer[1]) ** 2 - layer[0] ** 2
    return np.asarray((share * (radius**2 + inner**2) + enclosed) / (2 * radius**2))
