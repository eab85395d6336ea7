"""A cubic field of one solid mesh, as a cubic field of another mesh of the same body."""

from functools import cache

import numpy as np

from femcrack.arrays import Floats, Ints
from femcrack.fem.elements import cubic_functions, supports
from femcrack.fem.locate import locate
from femcrack.fem.space import Points, Space
from femcrack.meshing.mesh import quadratic_shapes

_POINTS_AT_ONCE = 20_000


def function_places(space: Space) -> Floats:
    """A point for each cubic function. The values at them all fix a field."""
    mesh, places = space.mesh, np.empty((space.size, 3))
    places[space.functions] = quadratic_shapes(_lattice()) @ mesh.points[mesh.cells]
    return places


def interpolated(field: Floats, source: Space, target: Space, cells: Ints) -> Floats:
    """It is (functions, ...), and zero at the target's functions that are in none of `cells`."""
    functions, flat = target.functions[cells], field.reshape(len(field), -1)
    wanted, values = np.unique(functions), np.zeros((target.size, flat.shape[1]))
    places = function_places(target)
    materials = _function_materials(target)
    for part in np.array_split(wanted, 1 + len(wanted) // _POINTS_AT_ONCE):
        own = None if materials is None else materials[part]
        values[part] = _values_at(flat, source, places[part], own)
    values[functions] = np.linalg.inv(cubic_functions(_lattice())[0]) @ values[functions]
    return values.reshape(-1, *field.shape[1:])


def gradient_at(field: Floats, source: Space, points: Points) -> Floats:
    """As `Points.gradient`, for a field (functions, components) of another mesh."""
    mesh, x, materials = source.mesh, points.x.reshape(-1, 3), points.space.mesh.materials
    own = None if materials is None else np.repeat(materials[points.cells], points.x.shape[1])
    cells, barycentric, _ = locate(mesh.points, mesh.cells, x, (mesh.materials, own))
    slopes = cubic_functions(barycentric)[1]
    jacobians = slopes[..., :10] @ mesh.points[mesh.cells[cells]]
    gradient = np.linalg.solve(jacobians, slopes @ field[source.functions[cells]])
    return gradient.reshape(*points.x.shape, -1)


def _function_materials(space: Space) -> Ints | None:
    """The gradient jumps at an interface, so the field is carried on from the same side."""
    if (materials := space.mesh.materials) is None:
        return None
    first = np.full(space.size, materials.max())
    np.minimum.at(first, space.functions, materials[:, None])
    return first


def _values_at(field: Floats, space: Space, points: Floats, materials: Ints | None) -> Floats:
    """Two meshes of a curved face differ a little, so the field is carried on by its gradient."""
    mesh = space.mesh
    cells, barycentric, _ = locate(mesh.points, mesh.cells, points, (mesh.materials, materials))
    (shapes, slopes), nodes = cubic_functions(barycentric), mesh.points[mesh.cells[cells]]
    beyond = points - (shapes[:, None, :10] @ nodes)[:, 0]
    steps = np.linalg.solve((slopes[..., :10] @ nodes).swapaxes(1, 2), beyond[..., None])
    weights = shapes[:, None] + steps.swapaxes(1, 2) @ slopes
    return np.asarray((weights @ field[space.functions[cells]])[:, 0])


@cache
def _lattice() -> Floats:
    """Barycentric. An edge's second point is at a quarter, as its odd function is zero midway."""
    points = np.array([[vertex in owner for vertex in range(4)] for owner in supports(3, 3)], float)
    points[np.arange(10, 16), points[10:16].argmax(axis=1)] = 3
    return np.asarray(points / points.sum(axis=1, keepdims=True))
