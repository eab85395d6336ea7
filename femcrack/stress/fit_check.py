"""Whether the crack really fits at a site, by the body's own faces and not by a mesh of them."""

from collections import Counter
from copy import copy
from dataclasses import replace
from typing import Self

import numpy as np

from femcrack.arrays import Floats, Ints, Mask
from femcrack.errors import InputError
from femcrack.geometry.cracks import CornerCrack, EllipticalCrack
from femcrack.geometry.session import MeshingFailed
from femcrack.geometry.site import Site
from femcrack.meshing.limits import fitting_placement
from femcrack.model import Model
from femcrack.stress.notches import Notches
from femcrack.stress.result import CrackSite
from femcrack.units import SI

_MOST_REFUSALS = 24
_MOST_ON_A_FACE = 4


def as_site(site: CrackSite) -> Site:
    return Site(tuple(site.position), tuple(site.depth_direction), tuple(site.normal))


def cracked_at(model: Model, site: CrackSite) -> Model:
    """The user cannot know which of two like edges will win, so a is reversed if need be."""
    crack = model.crack
    assert isinstance(crack, EllipticalCrack)
    (x, y, z), (nx, ny, nz) = map(SI, site.position), site.normal.tolist()
    crack = replace(crack, at=(x, y, z), normal=(nx, ny, nz), within=())
    if isinstance(crack, CornerCrack) and crack.depth_direction is not None:
        dx, dy, dz = crack.depth_direction
        if site.depth_direction @ crack.depth_direction < 0:
            crack = replace(crack, depth_direction=(-dx, -dy, -dz))
    return replace(model, crack=crack)


class FitCheck:
    """Remembers its refusals, from one mesh to the next."""

    def __init__(self, model: Model) -> None:
        self._model, self._places = model, list[Floats]()
        self._faces, self._fitted = Counter[frozenset[int]](), list[tuple[Floats, frozenset[int]]]()
        self._is_strict = True

    def roughly(self) -> Self:
        """With the same memory. It takes a site to fit beside one that did, to save seconds."""
        rough = copy(self)
        rough._is_strict = False
        return rough

    def passes(self, site: CrackSite, faces: frozenset[int]) -> bool:
        reach = 2 * max(self._model.size)
        if not self._is_strict and any(
            on == faces and np.linalg.norm(place - site.position) < reach
            for place, on in self._fitted
        ):
            return True
        try:
            fitting_placement(cracked_at(self._model, site))
        except (InputError, MeshingFailed) as refusal:
            if len(self._places) == _MOST_REFUSALS:
                raise InputError(
                    f"crack.at: this crack fits at none of the {_MOST_REFUSALS} worst sites. At "
                    f"the last, {refusal}"
                ) from None
            self._places.append(site.position)
            self._faces[faces] += 1
            return False
        self._fitted.append((site.position, faces))
        return True

    def refused(self, notches: Notches, nodes: Ints) -> Mask:
        """Those near a refused site, or on a face or an edge that has had several."""
        points, refused = notches.surface.mesh.points[nodes], np.zeros(len(nodes), bool)
        for place in self._places:
            refused |= np.linalg.norm(points - place, axis=1) < 0.5 * max(self._model.size)
        if spent := {faces for faces, n in self._faces.items() if faces and n >= _MOST_ON_A_FACE}:
            refused |= [notches.faces_at(node) in spent for node in nodes.tolist()]
        return refused
