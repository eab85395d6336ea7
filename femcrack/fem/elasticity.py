"""Solves for the displacements under several loads at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import psutil
from scipy import sparse

from femcrack.arrays import Floats
from femcrack.errors import AnalysisError
from femcrack.fem.assembly import assembler
from femcrack.fem.elastic import Elastic
from femcrack.fem.loading import Loading, load_vector
from femcrack.fem.loads import Setting
from femcrack.fem.restraint import restraint_of
from femcrack.fem.solvers import solve_nested
from femcrack.fem.space import Points, Space
from femcrack.meshing.capacity import (
    BYTES_PER_DEGREE_OF_FREEDOM,
    MOST_DEGREES_OF_FREEDOM,
)


@dataclass(frozen=True)
class Displacements:
    """Each is (functions, dim, loads)."""

    best: Floats
    lower: Floats
    """One degree lower on the same mesh, at its nodes: the basis of the error estimate."""

    @property
    def padded_lower(self) -> Floats:
        """`lower`, in the functions of `best`."""
        return np.pad(self.lower, [(0, len(self.best) - len(self.lower)), (0, 0), (0, 0)])


class ElasticSystem:
    """The stiffness and the restraints of a model on a mesh. It can be solved once."""

    def __init__(self, setting: Setting) -> None:
        self._space, self._elastic = setting.space, Elastic.of(setting.model)
        self._rough = setting.model.body.is_cad_solid
        _check_fits(self._space)
        self.restraint = restraint_of(setting)

    @cached_property
    def stiffness(self) -> sparse.bsr_array:
        """Solving puts the restraints into it."""
        return assembler(self._space, self._elastic).stiffness()

    def vectors(self, loadings: Sequence[Loading]) -> Floats:
        """(functions, dim, loads)."""
        vectors = [
            self.restraint.balanced(load_vector(self._space, self._elastic, each), each.key)
            for each in loadings
        ]
        return np.stack(vectors, axis=2)

    def solve(self, vectors: Floats, many: bool = False, skinned: bool = False) -> Displacements:
        self.restraint.apply(self.stiffness)
        found = solve_nested(self.stiffness, vectors, self._space.mesh, many, skinned, self._rough)
        return Displacements(*map(self.restraint.centred, found))


def solve_elasticity(setting: Setting, loadings: Sequence[Loading]) -> Displacements:
    system = ElasticSystem(setting)
    return system.solve(system.vectors(loadings))


def solve_many(setting: Setting, loadings: Sequence[Loading], skinned: bool) -> Displacements:
    """For the many shapes of a heat load. `skinned` says that the mesh has thin layers for it."""
    system = ElasticSystem(setting)
    return system.solve(system.vectors(loadings), many=True, skinned=skinned)


def displacement_gradient(points: Points, displacement: Floats) -> Floats:
    """∂u_i/∂x_j as (cells, points, 3, 3), for one load; the hoop strain is the last entry."""
    gradient = points.gradient(displacement).swapaxes(2, 3)
    if gradient.shape[2] == 3:
        return gradient
    full = np.zeros((*gradient.shape[:2], 3, 3))
    full[..., :2, :2] = gradient
    if points.space.axisymmetric:
        full[..., 2, 2] = points.value(displacement)[..., 0] / points.x[..., 0]
    return full


def _check_fits(space: Space) -> None:
    count = space.unknowns
    needed, free = (
        count * BYTES_PER_DEGREE_OF_FREEDOM[space.order],
        psutil.virtual_memory().available,
    )
    if count > MOST_DEGREES_OF_FREEDOM or needed > free:
        raise AnalysisError(
            f"this mesh has {count:,} degrees of freedom and needs about {needed / 1e9:.1f} GB; "
            f"the limits are {MOST_DEGREES_OF_FREEDOM:,} and the {free / 1e9:.1f} GB "
            "that is free. "
            "Lower mesh.refinement, or loosen sif.tolerance"
        )
