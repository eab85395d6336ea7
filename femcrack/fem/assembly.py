"""The stiffness matrix and the load vectors: by scikit-fem's forms in 2D, and batched in 3D.

The two assemblers give the same numbers in 3D, where the batched one is many times faster.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from skfem import ElementVector

from femcrack.arrays import Floats, Ints, Mask
from femcrack.fem import forms
from femcrack.fem.bases import assembled, cell_bases, facet_bases
from femcrack.fem.batched import BatchedAssembler
from femcrack.fem.elastic import Elastic
from femcrack.fem.elements import ElementDisplacement, scalar_element
from femcrack.fem.space import Space, SurfaceField, VolumeField
from femcrack.fem.temperature import TemperatureField


def assembler(space: Space, elastic: Elastic) -> "FormAssembler | BatchedAssembler":
    return (BatchedAssembler if space.mesh.dim == 3 else FormAssembler)(space, elastic)


class FormAssembler:
    """Vectors are (functions, dim). A `rule` is the number of points in each direction."""

    def __init__(self, space: Space, elastic: Elastic) -> None:
        assert space.mesh.materials is None, "only a solid has several materials"
        self._space, self._elastic = space, elastic
        self._scalar = scalar_element(space.mesh.dim, space.order)
        self._element = ElementDisplacement(self._scalar, space.axisymmetric)

    def stiffness(self) -> sparse.bsr_array:
        """One dim x dim block for each pair of functions that share a cell."""
        space, elastic = self._space, self._elastic
        bases = cell_bases(space, self._element, space.stiffness_rule, 2 * space.order - 2)
        matrix = assembled(forms.elasticity, bases, lame=elastic.lame, shear=elastic.shear)
        return matrix.tobsr((space.mesh.dim, space.mesh.dim))

    def traction(self, value: SurfaceField, facets: Mask, rule: int) -> Floats:
        vector = self._zeros()
        for basis in facet_bases(self._space, ElementVector(self._scalar), facets, rule):
            x, normal = (
                np.moveaxis(np.asarray(each), 0, -1)
                for each in (basis.global_coordinates(), basis.normals)
            )
            force = np.moveaxis(np.broadcast_to(value(x, normal), x.shape), -1, 0)
            vector += forms.work.assemble(basis, force=force).reshape(vector.shape)
        return vector

    def body_force(
        self, density: VolumeField, rule: int, shares: Sequence[float] = (1.0,)
    ) -> Floats:
        """`shares` multiply it in each material."""
        vector = self._zeros()
        for basis in cell_bases(self._space, ElementVector(self._scalar), rule):
            force = np.moveaxis(
                density(np.moveaxis(np.asarray(basis.global_coordinates()), 0, -1)), -1, 0
            )
            vector += forms.work.assemble(basis, force=force).reshape(vector.shape)
        return shares[0] * vector

    def expansion(self, fields: Sequence[TemperatureField], rule: Ints) -> Floats:
        """(fields, functions, dim)."""
        vectors = np.array([self._zeros() for _ in fields])
        pressure = self._elastic.thermal_pressure
        for basis in cell_bases(self._space, self._element, rule):
            points = self._space.at(basis.tind, np.column_stack([1 - basis.X.sum(0), *basis.X]))
            for vector, field in zip(vectors, fields, strict=True):
                rise = field.integrand(points)
                part = forms.expansion.assemble(basis, thermal_pressure=pressure, rise=rise)
                vector += part.reshape(vector.shape)
        return vectors

    def _zeros(self) -> Floats:
        return np.zeros((self._space.size, self._space.mesh.dim))
