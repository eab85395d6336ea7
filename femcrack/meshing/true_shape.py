"""Some named faces of the uncracked body, and its volume, as the CAD model has them.

A mesh for stresses may be coarse, and dented where a curved cell would fold. These facets belong
to no cell, so every node stays on the true surface.
"""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from femcrack.arrays import Floats, Ints, Mask
from femcrack.errors import AnalysisError
from femcrack.geometry.body import Body, Idealisation
from femcrack.geometry.cad import MODEL_SIZE, Cad, Entity
from femcrack.geometry.cracks import Crack
from femcrack.geometry.session import MeshingFailed, in_gmsh
from femcrack.meshing.mesh import quadratic_shapes

_ALGORITHMS = (6, 1)
_PER_CIRCLE = {2: 64, 3: 20}
"""Quadratic facets. At 20, the area of a disc is 2e-5 short."""
_PER_EXTENT = {2: 200, 3: 20}


@dataclass(frozen=True, eq=False)
class Volume:
    """In 2D, an area."""

    size: float
    centre: Floats
    spread: Floats
    """∫ r rᵀ dV, from the centre."""


@dataclass(frozen=True, eq=False)
class TrueShape:
    facets: Floats
    """(facets, nodes, dim): vertices, then mid-side nodes."""
    labels: Ints
    """The CAD face of each facet."""
    groups: dict[str, tuple[int, ...]]
    volumes: tuple[Volume, ...]
    """Of each material, if they were asked for."""

    def on(self, *names: str) -> Mask:
        return np.isin(self.labels, [label for name in names for label in self.groups[name]])


def true_shape(body: Body, crack: Crack, faces: tuple[str, ...], volume: bool) -> TrueShape:
    """`crack` only picks the body's idealisation."""
    return _kept(_Wanted(body, crack, body.idealisation(crack), faces, volume))


def facet_geometry(facets: Floats, barycentric: Floats) -> tuple[Floats, Floats]:
    """Positions, and the outward normal times the facet's area, as it is stretched there."""
    dim = facets.shape[-1]

    def at(places: Floats) -> Floats:
        if dim == 3:
            return np.asarray(quadratic_shapes(places) @ facets)
        shapes = np.column_stack([places * (2 * places - 1), 4 * places.prod(axis=1)])
        return np.asarray(shapes @ facets)

    # A central difference is exact for a quadratic.
    steps = (np.eye(dim)[1:] - np.eye(dim)[0]) / 2
    tangents = [at(barycentric + step) - at(barycentric - step) for step in steps]
    area = np.cross(tangents[0], tangents[1]) / 2 if dim == 3 else tangents[0][..., ::-1] * [1, -1]
    return at(barycentric), area


@dataclass(frozen=True)
class _Wanted:
    body: Body = field(hash=False)
    crack: Crack = field(compare=False)
    idealisation: Idealisation
    faces: tuple[str, ...]
    volume: bool


@lru_cache(maxsize=8)
def _kept(wanted: _Wanted) -> TrueShape:
    for algorithm in _ALGORITHMS:
        try:
            return in_gmsh(_measure, wanted, algorithm)
        except MeshingFailed as failure:
            cause = failure
    raise AnalysisError(
        f"the faces that are loaded or supported ({', '.join(wanted.faces)}) cannot be measured: "
        f"{cause}. Name other faces, or heal these in the CAD system"
    )


def _measure(gmsh: Any, wanted: _Wanted, algorithm: int) -> TrueShape:
    cad = Cad(gmsh, MODEL_SIZE / wanted.body.extent)
    shape = wanted.body.build(cad, wanted.crack)
    cad.occ.synchronize()
    dim, groups = shape.regions[0][0], {name: tuple(shape.faces[name]) for name in wanted.faces}
    named = sorted({tag for each in groups.values() for tag in each})
    # An imported solid's faces all turn one way. Those made here must be seen with the others.
    imported = wanted.body.is_cad_solid and len(shape.regions) == 1
    tags = named if imported else [tag for _, tag in cad.boundary(shape.regions)]
    points, faces = face_facets(gmsh, dim, tags, algorithm) if tags else (np.zeros((0, dim)), [])
    if imported:
        inward = [cad.occ.getMass(*shape.regions[0]) < 0] * len(tags)
    else:
        inward = _inward(points, faces)
    reverse = {2: [1, 0, 2], 3: [1, 0, 2, 3, 5, 4]}[dim]
    faces = [each[:, reverse] if turn else each for each, turn in zip(faces, inward, strict=True)]
    nodes = np.vstack([np.zeros((0, len(reverse)), int), *faces])
    labels = np.repeat(np.array(tags, int), [len(each) for each in faces])
    kept, count = np.isin(labels, named), 1 + len(wanted.body.other_materials)
    volumes = tuple(
        _volume(cad, [region for region in shape.regions if shape.material_of(region) == number])
        for number in range(count * wanted.volume)
    )
    return TrueShape(points[nodes[kept]] / cad.scale, labels[kept], groups, volumes)


def face_facets(gmsh: Any, dim: int, tags: list[int], algorithm: int) -> tuple[Floats, list[Ints]]:
    """The nodes' positions, and each face's facets."""
    gmsh.model.setVisibility(gmsh.model.getEntities(), 0)
    gmsh.model.setVisibility([(dim - 1, tag) for tag in tags], 1, True)
    options = {
        "MeshOnlyVisible": 1,
        "MeshSizeMax": MODEL_SIZE / _PER_EXTENT[dim],
        "MeshSizeMin": MODEL_SIZE / 2000,
        "MeshSizeFromCurvature": _PER_CIRCLE[dim],
        "MinimumCirclePoints": _PER_CIRCLE[dim] + 1,
        "MeshSizeExtendFromBoundary": 0,
        "MeshSizeFromPoints": 0,
        "LcIntegrationPrecision": 1e-4,
        "Algorithm": algorithm,
    }
    for name, value in options.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)
    mesher = gmsh.model.mesh
    mesher.generate(dim - 1)
    mesher.setOrder(2)
    numbers, coordinates, _ = mesher.getNodes()
    points = np.zeros((int(numbers.max()) + 1, dim))
    points[numbers] = np.reshape(coordinates, (-1, 3))[:, :dim]
    nodes = [mesher.getElementsByType({2: 8, 3: 9}[dim], tag)[1].astype(int) for tag in tags]
    if not all(map(len, nodes)):
        raise MeshingFailed("Gmsh left a face unmeshed")
    return points, [each.reshape(-1, 3 * dim - 3) for each in nodes]


def _inward(points: Floats, faces: list[Ints]) -> list[bool]:
    """Of all of a body's faces. Two that agree run along the edge between them in opposite ways."""
    dim = points.shape[1]
    rims = [_rim(face, dim) for face in faces]
    volumes = np.array([np.linalg.det(points[face[:, :dim]]).sum() for face in faces])
    left, shells = set(range(len(faces))), []
    while left:
        shell, signs = [left.pop()], np.zeros(len(faces))
        signs[shell] = 1
        for face in shell:
            for other in sorted(left):
                if shared := rims[face].keys() & rims[other].keys():
                    edge = min(shared)
                    signs[other] = -signs[face] * rims[face][edge] * rims[other][edge]
                    shell.append(other)
                    left.remove(other)
        shells.append(signs * np.sign(signs @ volumes))
    # The largest shell holds the body, and the others are holes in it.
    outer = max(shells, key=lambda signs: signs @ volumes)
    return [bool(sign < 0) for sign in 2 * outer - np.sum(shells, axis=0)]


def _rim(face: Ints, dim: int) -> dict[int, int]:
    """The way in which the face runs at each node of its rim: mid-side nodes, or in 2D ends."""
    if dim == 2:
        nodes, ways = face[:, :2], np.tile([-1, 1], (len(face), 1))
    else:
        nodes, ways = face[:, 3:], np.sign(face[:, [1, 2, 0]] - face[:, :3])
    net = np.bincount(nodes.ravel(), ways.ravel())
    return {int(node): int(net[node]) for node in np.flatnonzero(net)}


def _volume(cad: Cad, regions: list[Entity]) -> Volume:
    dim = regions[0][0]
    sizes = np.array([cad.occ.getMass(*region) for region in regions])
    centres = np.array([cad.occ.getCenterOfMass(*region) for region in regions])
    inertias = np.reshape([cad.occ.getMatrixOfInertia(*region) for region in regions], (-1, 3, 3))
    # A solid that is turned inside out has a negative mass.
    inertia, sizes = np.tensordot(np.sign(sizes), inertias, 1), abs(sizes)
    centre = sizes @ centres / sizes.sum()
    offsets = centres - centre
    spread = np.trace(inertia) / 2 * np.eye(3) - inertia + offsets.T @ (sizes[:, None] * offsets)
    return Volume(
        sizes.sum() / cad.scale**dim,
        centre[:dim] / cad.scale,
        spread[:dim, :dim] / cad.scale ** (dim + 2),
    )
