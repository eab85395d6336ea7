"""Gives a load the same resultant on a mesh as on the true shape.

A coarse mesh has slightly the wrong areas, centres and volume. What that leaves of a load balances
itself, and so dies away from the loaded faces (Saint-Venant's principle).
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from femcrack.arrays import Floats
from femcrack.errors import AnalysisError
from femcrack.fem.actions import LoadAction, forces_at
from femcrack.fem.loading import Traction
from femcrack.fem.rigid import RigidMotions, amounts_for, share_of, work_of
from femcrack.fem.samples import Quadrature, breadth, relative_densities, within
from femcrack.fem.space import Space, SurfaceField
from femcrack.geometry.body import Mirror
from femcrack.model import Model

_LARGEST_MISFIT = 0.2


def fitted(
    key: str, action: LoadAction, model: Model, space: Space, mirrors: Sequence[Mirror]
) -> tuple[SurfaceField, float]:
    """The action's value on this mesh, and the share by which that differs from the true one."""
    true, sizes = action.forces, np.linalg.norm(action.forces, axis=1)
    if not sizes.any():
        return action.value, 0.0
    own = [
        m for m in mirrors if m.axis < space.mesh.dim and m.image(action.faces) == {*action.faces}
    ]
    samples = _on_mesh(action, model, space).with_images(own)
    forces, scale, misfit = forces_at(samples, action.value), 1.0, 1.0
    rigid = RigidMotions.of(action.samples.x, sizes, space.axisymmetric)
    if forces.any():
        if not action.is_local:
            wanted, found = _moments(rigid, action.samples, true), _moments(rigid, samples, forces)
            # Damped, for the few loads whose moments all but vanish.
            scale += found @ (wanted - found) / (found @ found + (0.03 * sizes.sum()) ** 2)
        motions, forces = rigid.at(samples.x), scale * forces
        missing = work_of(rigid.at(action.samples.x), true) - work_of(motions, forces)
        misfit = max(abs(scale - 1), share_of(missing, motions, forces))
    if misfit > _LARGEST_MISFIT:
        where = " and ".join(map(repr, action.faces)) or "the body"
        raise AnalysisError(
            f"{key}: the mesh of {where} misses the load's resultant by {misfit:.0%}. Tighten "
            "sif.tolerance, raise mesh.refinement, or spread the load over a larger area"
        )
    amounts = amounts_for(missing, motions, np.linalg.norm(forces, axis=1))

    def value(x: Floats, normal: Floats) -> Floats:
        plain = scale * action.value(x, normal)
        size = np.linalg.norm(plain, axis=-1, keepdims=True)
        return np.asarray(plain + size * rigid.combined(x, amounts))

    return value, misfit


def _moments(rigid: RigidMotions, samples: Quadrature, forces: Floats) -> Floats:
    """∫ t and ∫ t ⊗ x. The second also sees a load that balances itself, as a pull on two ends.

    In 3D its trace is left out. For a pressure all round that is the volume, on which no stress
    depends.
    """
    arms = np.column_stack([np.ones(len(forces)), (samples.x - rigid.centre) / rigid.length])
    moments = arms.T @ forces
    if moments.shape == (4, 3):
        moments[1:] -= np.eye(3) * np.trace(moments[1:]) / 3
    return np.ravel(moments)


def _on_mesh(action: LoadAction, model: Model, space: Space) -> Quadrature:
    """On faces, the points at which `load_vector` takes it. A body force is smooth."""
    batches = [
        replace(each, weight=each.weight * each.by_material(relative_densities(model), 2))
        for each in (() if action.faces else space.in_cells(np.where(space.affine, 2, 3)))
    ]
    for facets, rule in Traction(action.faces, action.value, patch=action.patch).rules(space):
        batches += space.on_facets(facets, rule)
    dim = space.mesh.dim
    x = np.vstack([np.zeros((0, dim)), *(each.x.reshape(-1, dim) for each in batches)])
    normals = (0 * each.x if each.normal is None else each.normal for each in batches)
    normal = np.vstack([np.zeros((0, dim)), *(each.reshape(-1, dim) for each in normals)])
    weight = np.concatenate([np.zeros(0), *(each.weight.ravel() for each in batches)])
    samples = Quadrature(x, normal, weight * breadth(model), np.zeros(len(x), int))
    return samples.where(np.flatnonzero(within(action.patch, x))) if action.patch else samples
