"""A pure moment on flat faces of any outline, as a normal stress that is linear across each."""

from dataclasses import dataclass

import numpy as np

from femcrack.arrays import Floats
from femcrack.errors import InputError
from femcrack.fem.samples import on_true_faces, shape_of
from femcrack.fem.space import SurfaceField
from femcrack.meshing.mesh import quadratic_shapes
from femcrack.model import Model

_FLAT = np.cos(np.radians(0.1))
_ACROSS = np.radians(5)


@dataclass(frozen=True)
class _End:
    name: str
    centre: Floats
    normal: Floats
    inertia: Floats
    """∫ r rᵀ dA, from the centre."""

    @classmethod
    def of(cls, model: Model, key: str, name: str) -> "_End":
        face = on_true_faces(model, (name,))
        x, normals, weight = face.x, face.normal, face.weight
        centre, normal = weight @ x / weight.sum(), normals[weight.argmax()]
        r = x - centre
        if (normals @ normal).min() < _FLAT or abs(r @ normal).max() > 1e-3 * abs(r).max():
            raise InputError(
                f"{key}.on: bending needs a flat face, and {name!r} is not one. Give each end a "
                "name of its own"
            )
        return cls(name, centre, normal, r.T @ (weight[:, None] * r))

    def traction(self, slope: Floats) -> SurfaceField:
        return lambda x, normal: ((x - self.centre) @ slope)[..., None] * normal


def bending_tractions(
    model: Model,
    key: str,
    stress: float,
    faces: tuple[str, ...],
    direction: Floats,
    turned: bool = False,
) -> tuple[SurfaceField, ...]:
    """`stress` is in the first face's furthest fibre along `direction`.

    A second face takes the opposite moment, whatever its section. With `turned`, that same moment
    has gone a quarter of the way round the first face's normal.
    """
    first, *others = (_End.of(model, key, name) for name in faces)
    if abs(direction @ first.normal) > np.sin(_ACROSS):
        raise InputError(
            f"{key}.direction must lie in the face {first.name!r}, whose normal is "
            f"{(np.round(first.normal, 3) + 0.0).tolist()}. Point it at the stretched side"
        )
    across = direction - (direction @ first.normal) * first.normal
    # The furthest fibre of a round face lies between nodes.
    share = np.linspace(0, 1, 33)[:, None]
    edges = np.vstack(
        [share * a + (1 - share) * b for a, b in zip(np.eye(3), np.eye(3)[[1, 2, 0]], strict=True)]
    )
    shape = shape_of(model)
    rim = quadratic_shapes(edges) @ shape.facets[shape.on(first.name)]
    slope = stress * across / ((rim - first.centre) @ across).max()
    if turned:
        slope = np.linalg.pinv(first.inertia, 1e-9) @ np.cross(first.normal, first.inertia @ slope)
    moment = np.cross(first.inertia @ slope, first.normal)
    opposing = [
        end.traction(np.linalg.pinv(end.inertia, 1e-9) @ np.cross(moment, end.normal))
        for end in others
    ]
    return (first.traction(slope), *opposing)
