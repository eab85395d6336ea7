"""Element sizes: fine at the crack, graded outward, and fine enough for curved and thin walls."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from femcrack.geometry.body import Body
from femcrack.geometry.cad import MODEL_SIZE, Cad, Entity, Shape
from femcrack.geometry.file_body import FileBody
from femcrack.meshing.focus import MEND_GRADE, NO_FOCUS, Focus, Mends

_MESH_ADAPT = 1
_WRAP, _ROUND_TUBE = 2.2, 1.3
"""The angle through which a tube's face turns at least, and that which one cell may span."""
_OF_LAYER = 2.0
"""A thin layer's cells, over √(R t). At 2, a chord sags by half of its thickness."""
_DETAIL = 0.3
"""On a part, curvature makes cells no smaller than this share of the size that the focus asks."""
_OF_WALL = {2: 0.2, 3: 1.0}
"""The size of the cells over the body's wall."""
_MOST_ON_SURFACE = {2: 300, 3: 200}
"""Past this many cells on the surface of a thin body, they are stretched along it."""


@dataclass(frozen=True)
class Density:
    """One rung of the ladder of meshes."""

    dim: int
    refinement: int
    attempt: int = 0
    """After a failure, the next attempt has slightly other sizes and other algorithms."""
    finer: Focus = NO_FOCUS
    """Where a solve of a cracked part found this rung too coarse."""
    grading: float = 1.0
    """Below one, the cells grow more slowly away from the front, and those on it stay."""
    heated: bool = False
    """Heat needs cells no larger than the wall everywhere, or a quench overshoots."""

    @property
    def factor(self) -> float:
        """Scales all sizes, so that each rung about doubles the unknowns."""
        return float((0.7 if self.dim == 2 else 0.76) ** self.refinement * 0.94**self.attempt)

    @property
    def tip(self) -> float:
        """The size at the crack's front, over the room that the front has."""
        return (0.15 if self.dim == 2 else 0.24) * self.factor

    @property
    def grade(self) -> float:
        """How fast the size grows with distance."""
        return (0.4 if self.dim == 2 else 0.53) * self.factor * self.grading

    @property
    def arc(self) -> float:
        """The angle that one element may span on a curved face."""
        return (0.2 if self.dim == 2 else 0.6) * self.factor * 0.85**self.attempt

    @property
    def layers(self) -> int:
        """How often the cells at the front are peeled."""
        return 2 + self.refinement // 3 if self.dim == 2 else 1

    @property
    def fans(self) -> int:
        """How often the wide angles round a 3D front are halved. Gmsh leaves some of 120°."""
        return 0 if self.dim == 2 else 1 + (self.refinement >= 2)


def set_sizes(cad: Cad, regions: list[Entity], density: Density, focus: Focus, wall: float) -> None:
    """Every curved face is followed closely. `wall` is the body's mean thickness."""
    model, fields = cad.gmsh.model, cad.gmsh.model.mesh.field
    boundary, span = cad.boundary(regions), _span(cad, regions)
    wall *= cad.scale
    largest = min(span / 3, (1.5 if density.dim == 2 else 5) * wall) * density.factor
    parts = _cones(cad, focus, density.grade, span)
    for entity in boundary:
        radius = _least_radius(cad, entity)
        # Beyond sqrt(R t), a curved face bulges through the cells of a thin wall.
        size = density.arc * min(radius, 1.8 * np.sqrt(radius * wall))
        if size < largest:
            parts.append(constant := fields.add("Constant"))
            fields.setNumbers(constant, ("CurvesList", "SurfacesList")[entity[0] - 1], [entity[1]])
            fields.setNumber(constant, "VIn", size)
            edges = [entity] if entity[0] == 1 else model.getBoundary([entity], False, False)
            curves = [tag for _, tag in edges]
            parts.append(_graded(cad, "CurvesList", curves, size, density.grade, span, 60))
    _apply(cad, parts, density, largest, LcIntegrationPrecision=1e-4)


def set_part_sizes(
    cad: Cad, shape: Shape, density: Density, focus: Focus, mends: Mends, wall: float
) -> None:
    """Curvature is followed closely only near the focus, so that far details cost little."""
    span, wall, mesher = _span(cad, shape.regions), wall * cad.scale, cad.gmsh.model.mesh
    largest = min(span / 4, 4 * wall) * density.factor
    far_floor = min(MODEL_SIZE / 25, 2 * wall) * density.factor
    focused, mended = _cone(cad, focus, density.grade), _cone(cad, mends.focus, MEND_GRADE)

    caps = _tube_sizes(cad, shape.regions)
    caps |= {e: min(s, caps.get(e, s)) for e, s in _layer_sizes(cad, shape, density).items()}

    def floored(dim: int, tag: int, x: float, y: float, z: float, size: float) -> float:
        if dim < 3 and size < far_floor:
            size = max(size, min(far_floor, _DETAIL * focused(x, y, z), mended(x, y, z)))
        return min(size, caps.get((dim, tag), size))

    cones = _cones(cad, focus, density.grade, span) + _cones(cad, mends.focus, MEND_GRADE, span)
    _apply(cad, cones, density, largest, LcIntegrationPrecision=1e-2, MinimumCurvePoints=2)
    cad.gmsh.option.setNumber("Mesh.MinimumCirclePoints", 6)
    mesher.setSizeCallback(floored)
    # With few points on a narrow curved face, the frontal method can leave it all but unmeshed.
    for tag in mends.faces:
        mesher.setAlgorithm(2, tag, _MESH_ADAPT)
    if density.heated:
        surface = sum(cad.occ.getMass(*face) for face in cad.boundary(shape.regions))
        cap_at_wall(cad, density, wall, surface)


def cap_at_wall(cad: Cad, density: Density, wall: float, surface: float) -> None:
    """In Gmsh's units."""
    dim, option = density.dim, cad.gmsh.option
    stretched = (surface / _MOST_ON_SURFACE[dim]) ** (1 / (dim - 1))
    size = density.factor * max(_OF_WALL[dim] * wall, stretched)
    option.setNumber("Mesh.MeshSizeMax", min(size, option.getNumber("Mesh.MeshSizeMax")))


def _tube_sizes(cad: Cad, regions: list[Entity]) -> dict[Entity, float]:
    """For the faces that wrap round, and their edges: with larger cells, a hole collapses."""
    model, sizes = cad.gmsh.model, dict[Entity, float]()
    steps = np.linspace(0.02, 0.98, 9)
    lines = np.array([np.column_stack([steps, np.full(9, 0.5)])[:, ::way] for way in (1, -1)])
    for face in cad.boundary(regions):
        if model.getType(*face) == "Plane":
            continue
        low, high = np.array(model.getParametrizationBounds(*face))
        places = (low + lines * (high - low)).ravel()
        both = np.reshape(
            [model.getValue(*face, places), model.getNormal(face[1], places)], (2, 2, 9, 3)
        )
        lengths, turns = np.linalg.norm(np.diff(both, axis=2), axis=3).sum(axis=2)
        if (wraps := turns > _WRAP).any():
            size = _ROUND_TUBE * (lengths[wraps] / turns[wraps]).min()
            for entity in (face, *model.getBoundary([face], False, False)):
                sizes[entity] = min(size, sizes.get(entity, size))
    return sizes


def _layer_sizes(cad: Cad, shape: Shape, density: Density) -> dict[Entity, float]:
    """For the faces and edges of a thin, curved, bonded solid, lest its two sides' cells cross."""
    numbers, sizes = set(shape.solids.values()), dict[Entity, float]()
    for number in numbers if len(numbers) > 1 else ():
        regions = [region for region, each in shape.solids.items() if each == number]
        thickness = mean_wall(cad, regions) * cad.scale
        for face in cad.boundary(regions):
            if 10 * thickness < (radius := _least_radius(cad, face)) < math.inf:
                size = _OF_LAYER * math.sqrt(radius * thickness) * 0.9**density.attempt
                for entity in (face, *cad.gmsh.model.getBoundary([face], False, False)):
                    sizes[entity] = min(size, sizes.get(entity, size))
    return sizes


def _cone(cad: Cad, focus: Focus, grade: float) -> Callable[[float, float, float], float]:
    """The size that the focus asks at a point, in Gmsh's units. It is called very often."""
    if not len(focus):
        return lambda x, y, z: math.inf
    points, sizes = focus.points * cad.scale, focus.sizes * cad.scale / grade
    lifted = np.column_stack([-2 * points, np.ones(len(points)), (points**2).sum(axis=1)])

    known, value = (math.inf,) * 3, 0.0

    def size(x: float, y: float, z: float) -> float:
        nonlocal known, value
        # Gmsh goes along each curve in tiny steps.
        if grade * math.dist(known, (x, y, z)) > 0.05 * value:
            gaps = np.sqrt(abs(lifted.dot((x, y, z, x * x + y * y + z * z, 1.0))))
            known, value = (x, y, z), grade * float(np.minimum.reduce(gaps + sizes))
        return value

    return size


def _span(cad: Cad, regions: list[Entity]) -> float:
    boxes = np.array([cad.gmsh.model.getBoundingBox(*region) for region in regions])
    return float((boxes[:, 3:].max(axis=0) - boxes[:, :3].min(axis=0)).max())


def _cones(cad: Cad, focus: Focus, grade: float, span: float) -> list[int]:
    markers = np.array([cad.point(*point) for point in focus.points], int)
    cad.occ.synchronize()
    # Gmsh's distance field has one size for all its points, so they go in classes.
    classes = np.round(np.log(focus.sizes * cad.scale) / np.log(1.15))
    return [
        _graded(cad, "PointsList", markers[classes == c].tolist(), 1.15**c, grade, span)
        for c in set(classes)
    ]


def _graded(
    cad: Cad, kind: str, tags: list[int], size: float, grade: float, span: float, sampling: int = 20
) -> int:
    fields = cad.gmsh.model.mesh.field
    distance, threshold = fields.add("Distance"), fields.add("Threshold")
    fields.setNumbers(distance, kind, tags)
    fields.setNumber(distance, "Sampling", sampling)
    settings = {"InField": distance, "DistMin": 0, "DistMax": span, "SizeMin": size}
    for name, value in (settings | {"SizeMax": size + grade * span}).items():
        fields.setNumber(threshold, name, value)
    return int(threshold)


def _apply(cad: Cad, parts: list[int], density: Density, largest: float, **others: float) -> None:
    fields = cad.gmsh.model.mesh.field
    smallest = fields.add("Min")
    fields.setNumbers(smallest, "FieldsList", parts)
    fields.setAsBackgroundMesh(smallest)
    options = {
        "MeshSizeMax": largest,
        "MeshSizeExtendFromBoundary": 0,
        "MeshSizeFromPoints": 0,
        "MeshSizeFromCurvature": 2 * np.pi / density.arc,
        "Algorithm": (6, 5, 1)[density.attempt % 3],
        "Algorithm3D": (1, 1, 10)[density.attempt % 3],
        "OptimizeThreshold": 0.4,
        "RandomFactor": 1e-11,
        "RandomSeed": 1 + density.attempt,
    }
    for name, value in (options | others).items():
        cad.gmsh.option.setNumber(f"Mesh.{name}", value)


def wall_and_volume(cad: Cad, body: Body, shape: Shape) -> tuple[float, float]:
    """A part's were measured when it was read, which takes seconds if it has many splines."""
    if isinstance(body, FileBody) and body.is_cad_solid:
        return body.contents.solid.mean_wall, body.contents.solid.volume
    volume = sum(cad.occ.getMass(*region) for region in shape.regions) / cad.scale**3
    return mean_wall(cad, shape.regions), volume


def mean_wall(cad: Cad, regions: list[Entity]) -> float:
    """Twice the volume over the surface: a thin wall's thickness."""
    surface = sum(cad.occ.getMass(*entity) for entity in cad.boundary(regions))
    return float(2 * sum(cad.occ.getMass(*region) for region in regions) / surface / cad.scale)


def _least_radius(cad: Cad, entity: Entity) -> float:
    """Of the middle of a boundary, so that a cone's point does not set the size of all of it."""
    model = cad.gmsh.model
    if model.getType(*entity) in ("Line", "Plane"):
        return np.inf
    low, high = np.array(model.getParametrizationBounds(*entity))
    samples = low + np.outer([0.25, 0.5, 0.75], high - low)
    return float(1 / max(np.median(np.abs(model.getCurvature(*entity, samples.ravel()))), 1e-30))
