"""A plate, a lug and a shouldered shaft, solved uncracked in CalculiX, for tests and benchmarks.

Each is written in mm and N along its own axes, and then turned, moved and scaled as a whole.
"""

import os
import subprocess
from collections.abc import Callable
from contextlib import contextmanager
from dataclasses import dataclass, field

import gmsh
import numpy as np
from scipy.spatial.transform import Rotation

import femcrack as fc
from femcrack.imported.cells import solid_cells
from femcrack.units import SI

STEEL = fc.Material(youngs_modulus="210 GPa", poisson_ratio=0.3)
FROM_GMSH = {4: range(4), 10: [*range(8), 9, 8]}


@dataclass(frozen=True)
class Placing:
    turn: Rotation = field(default_factory=Rotation.identity)
    shift: np.ndarray = field(default_factory=lambda: np.zeros(3))
    unit: str = "mm"

    @classmethod
    def at_random(cls, seed, unit):
        rng = np.random.default_rng(seed)
        return cls(Rotation.from_quat(rng.normal(size=4)), rng.uniform(-50, 50, 3), unit)

    @property
    def scale(self):
        return {"mm": 1, "m": 1e-3}[self.unit]

    @property
    def stress_unit(self):
        return {"mm": "MPa", "m": "Pa"}[self.unit]

    def points(self, points):
        return self.turn.apply(np.array(points, float)) + self.shift

    def point(self, point):
        return [SI(1e-3 * each) for each in self.points(point)]

    def direction(self, vector):
        return self.turn.apply(np.array(vector, float)).tolist()


@dataclass(frozen=True)
class Specimen:
    """Its section lies in the x-y plane, and is extruded along z or else revolved about x."""

    name: str
    section: Callable
    thickness: float | None
    layers: int
    site: tuple
    cell: float
    """At the site."""
    held_at: float
    """The x of the clamped end."""
    is_loaded: Callable
    traction: Callable
    """Of the position, in MPa."""
    on_loaded_face: tuple
    load: Callable
    crack: Callable
    """Like `load`, of the placing."""


def _plate(occ):
    return occ.addRectangle(-80, -25, 0, 160, 50)


def _lug(occ):
    shank, head = occ.addRectangle(-80, -25, 0, 80, 50), occ.addDisk(0, 0, 0, 25, 25)
    whole = occ.fuse([(2, shank)], [(2, head)])[0]
    return occ.cut(whole, [(2, occ.addDisk(0, 0, 0, 10, 10))])[0][0][1]


def _shaft(occ):
    corners = [(-60, 0), (70, 0), (70, 15), (3, 15), (0, 18), (0, 21), (-60, 21)]
    points = [occ.addPoint(x, y, 0) for x, y in corners]
    centre = occ.addPoint(3, 18, 0)
    curves = [
        occ.addCircleArc(start, centre, end) if number == 3 else occ.addLine(start, end)
        for number, (start, end) in enumerate(zip(points, [*points[1:], points[0]], strict=True))
    ]
    occ.remove([(0, centre)])
    return occ.addPlaneSurface([occ.addCurveLoop(curves)])


def _force(placing, force, **keys):
    size = np.linalg.norm(force)
    return fc.Force(SI(size), on="loaded", direction=placing.direction(force), **keys)


_PULL, _PIN, _THRUST, _TORQUE = np.array([50e3, 1500, 100]), 20e3, np.array([30e3, -2e3, 0]), 3e5
_ON_FILLET = (3 - 3 * np.sin(0.35), 18 - 3 * np.cos(0.35), 0)
PLATE = Specimen(
    "plate",
    _plate,
    thickness=10,
    layers=3,
    site=(0, 3, 0),
    cell=4,
    held_at=-80,
    is_loaded=lambda x: abs(x[..., 0] - 80) < 1e-6,
    traction=lambda x: _PULL / 500 + 0 * x,
    on_loaded_face=(80, 0, 5),
    load=lambda placing: _force(placing, _PULL),
    crack=lambda placing: fc.SurfaceCrack(
        "3 mm", "5 mm", at=placing.point((0, 3, 0)), normal=placing.direction((1, 0.5, 0))
    ),
)
LUG = Specimen(
    "lug",
    _lug,
    thickness=12,
    layers=8,
    site=(0, 10, 0),
    cell=0.8,
    held_at=-80,
    is_loaded=lambda x: abs(np.hypot(x[..., 0], x[..., 1]) - 10) < 1e-4,
    traction=lambda x: 2 * _PIN / (np.pi * 120) * x[..., :1].clip(min=0) * x * [1, 1, 0] / 100,
    on_loaded_face=(10, 0, 6),
    load=lambda placing: _force(placing, (_PIN, 0, 0), bearing=True),
    crack=lambda placing: fc.CornerCrack(
        "3 mm",
        "3 mm",
        at=placing.point((0, 10, 0)),
        normal=placing.direction((1, 0.3, 0)),
        depth_direction=placing.direction((0, 0, 1)),
    ),
)
SHAFT = Specimen(
    "shaft",
    _shaft,
    thickness=None,
    layers=16,
    site=_ON_FILLET,
    cell=0.6,
    held_at=-60,
    is_loaded=lambda x: abs(x[..., 0] - 70) < 1e-6,
    traction=lambda x: (_THRUST + 2 * _TORQUE / 15**2 * np.cross([1, 0, 0], x)) / (np.pi * 15**2),
    on_loaded_face=(70, 0, 0),
    load=lambda placing: fc.Combined(
        [
            _force(placing, _THRUST),
            fc.Torque(SI(_TORQUE / 1e3), on="loaded", axis=placing.direction((1, 0, 0))),
        ]
    ),
    crack=lambda placing: fc.SurfaceCrack(
        "2 mm", "3 mm", at=placing.point(_ON_FILLET), normal=placing.direction((1, -0.2, 0))
    ),
)
SPECIMENS = (PLATE, LUG, SHAFT)


@contextmanager
def in_gmsh():
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    try:
        yield gmsh.model.occ
    finally:
        gmsh.finalize()


def _solid(occ, specimen):
    section = [(2, specimen.section(occ))]
    if specimen.thickness:
        return [each for each in occ.extrude(section, 0, 0, specimen.thickness) if each[0] == 3]
    occ.rotate(section, 0, 0, 0, 1, 0, 0, np.pi)
    made = occ.revolve(section, 0, 0, 0, 1, 0, 0, 2 * np.pi)
    occ.remove(section, recursive=True)
    return [each for each in made if each[0] == 3]


def write_cad(specimen, placing, path):
    with in_gmsh() as occ:
        solid, turn = _solid(occ, specimen), placing.turn
        if turn.magnitude():
            occ.rotate(solid, 0, 0, 0, *turn.as_rotvec(), turn.magnitude())
        occ.translate(solid, *placing.shift)
        occ.synchronize()
        gmsh.write(str(path))
    return path


def own_model(specimen, placing, cad):
    """The same problem, for femcrack to solve whole."""
    held = fc.Face(at=placing.point((specimen.held_at, 0, 0)), normal=placing.direction((1, 0, 0)))
    faces = {"held": held, "loaded": fc.Face(near=placing.point(specimen.on_loaded_face))}
    return fc.Model(
        fc.Part(cad, faces=faces),
        specimen.crack(placing),
        STEEL,
        loads={"service": specimen.load(placing)},
        supports=[fc.Support("held", "all")],
    )


def mesh(specimen, bricks, order=2, coarsening=1.0):
    """Points, and cells in CalculiX's order. Bricks on a shaft's axis have a face of no size."""
    with in_gmsh() as occ:
        specimen.section(occ) if bricks else _solid(occ, specimen)
        occ.synchronize()

        def size(dim, tag, x, y, z, _):
            gap = np.linalg.norm(np.subtract((x, y, z), specimen.site))
            return coarsening * min(specimen.cell + 0.25 * max(gap - 3, 0), 7)

        gmsh.model.mesh.setSizeCallback(size)
        options = {"ElementOrder": order, "SecondOrderIncomplete": 1, "MeshSizeFromPoints": 0}
        options |= {"MeshSizeExtendFromBoundary": 0, "LcIntegrationPrecision": 1e-3}
        options |= {"RecombineAll": 1, "RecombinationAlgorithm": 3} if bricks else {}
        for name, value in options.items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        if not bricks:
            gmsh.model.mesh.setSizeCallback(lambda *place: min(size(*place), place[-1]))
            gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", 10)
        gmsh.model.mesh.generate(2 if bricks else 3)
        points, cells = gmsh_cells(2 if bricks else 3)
    if not bricks:
        return points, cells[:, FROM_GMSH[cells.shape[1]]]
    return _swept(specimen, points, cells, order, max(round(specimen.layers / coarsening), 2))


def gmsh_cells(dim, tag=-1):
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    _, (numbers,), (nodes,) = gmsh.model.mesh.getElements(dim, tag)
    used, cells = np.unique(nodes, return_inverse=True)
    points = np.zeros((int(tags.max()) + 1, 3))
    points[tags] = coordinates.reshape(-1, 3)
    return points[used], cells.reshape(len(numbers), -1)


def _swept(specimen, points, quads, order, layers):
    x, y, _ = points.T
    steps = np.linspace(0, 1, order * layers + 1)[:, None]
    if specimen.thickness:
        heights = np.interp(steps, steps[::order, 0], steps[::order, 0] ** 1.5)
        levels = np.stack(np.broadcast_arrays(x, y, heights * specimen.thickness), axis=2)
    else:
        angles = 2 * np.pi * steps
        levels = np.stack(np.broadcast_arrays(x, y * np.cos(angles), y * np.sin(angles)), axis=2)
    sides = points[quads[:, 2:4]] - points[quads[:, :2]]
    is_clockwise = np.cross(sides[:, 0], sides[:, 1])[:, 2:] < 0
    quads = np.where(is_clockwise, quads[:, [0, 3, 2, 1, 7, 6, 5, 4][: 4 * order]], quads)
    low, high = quads[:, :4], quads[:, :4] + order * len(points)
    brick = [low, high]
    if order == 2:
        brick += [quads[:, 4:], quads[:, 4:] + 2 * len(points), low + len(points)]
    cells = np.vstack([np.hstack(brick) + order * len(points) * n for n in range(layers)])
    places = levels.reshape(-1, 3)[cells.ravel()].round(9) + 0.0
    points, cells = np.unique(places, axis=0, return_inverse=True)
    return points, cells.reshape(-1, 4 * (3 * order - 1))


def nodal_forces(points, cells, is_loaded, traction):
    kind, forces = solid_cells(cells)[0], np.zeros_like(points)
    roots, weights = np.polynomial.legendre.leggauss(6)
    u, v = (each.ravel()[:, None] for each in np.meshgrid((roots + 1) / 2, (roots + 1) / 2))
    for face in kind.faces:
        own = cells[is_loaded(points[cells[:, face]]).all(axis=1)]
        a, b, c, d = kind.corners[face]

        def shapes(u, v, a=a, b=b, c=c, d=d):
            return kind.shapes((1 - v) * (a + u * (b - a)) + v * (d + u * (c - d)))

        along = (shapes(u + 1e-4, v) - shapes(u - 1e-4, v)) @ points[own] / 2e-4
        across = (shapes(u, v + 1e-4) - shapes(u, v - 1e-4)) @ points[own] / 2e-4
        areas = np.linalg.norm(np.cross(along, across), axis=2) * np.outer(weights, weights).ravel()
        loads = traction(shapes(u, v) @ points[own]) * areas[..., None] / 4
        np.add.at(forces, own, shapes(u, v).T @ loads)
    return forces


def mesh_lines(points, cells):
    yield "*NODE, NSET=NALL"
    yield from (f"{n}, {x:.12e}, {y:.12e}, {z:.12e}" for n, (x, y, z) in enumerate(points, 1))
    yield f"*ELEMENT, TYPE=C3D{cells.shape[1]}, ELSET=EALL"
    for number, cell in enumerate((cells + 1).tolist(), start=1):
        rows = ([number, *cell[:15]], cell[15:])
        yield ",\n".join(", ".join(map(str, row)) for row in rows if row)


def solve(specimen, placing, folder, bricks, order=2, coarsening=1.0, factors=(1,)):
    """The .frd, with a step for each factor on the load."""
    points, cells = mesh(specimen, bricks, order, coarsening)
    forces = placing.turn.apply(nodal_forces(points, cells, specimen.is_loaded, specimen.traction))
    held = np.flatnonzero(abs(points[:, 0] - specimen.held_at) < 1e-6)
    lines = [*mesh_lines(placing.points(points) * placing.scale, cells)]
    lines += ["*MATERIAL, NAME=STEEL", "*ELASTIC", f"{210e3 / placing.scale**2}, 0.3"]
    lines += ["*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL", "*BOUNDARY"]
    lines += [f"{node + 1}, 1, 3" for node in held]
    for factor in factors:
        lines += ["*STEP", "*STATIC", "*CLOAD, OP=NEW"]
        loaded = np.argwhere(abs(forces) > 1e-9).tolist()
        lines += [f"{n + 1}, {axis + 1}, {factor * forces[n, axis]:.10e}" for n, axis in loaded]
        lines += ["*EL FILE", "S", "*END STEP"]
    deck = folder / f"{specimen.name}-{'bricks' if bricks else 'tets'}-{placing.unit}.inp"
    deck.write_text("\n".join(lines) + "\n")
    return run_calculix(deck)


def run_calculix(deck):
    environment = os.environ | {"OMP_NUM_THREADS": "1"}
    done = subprocess.run(
        ["ccx", deck.stem], cwd=deck.parent, env=environment, capture_output=True, text=True
    )
    if done.returncode or "*ERROR" in done.stdout:
        raise RuntimeError(done.stdout[-2000:])
    return deck.with_suffix(".frd")


def imported_model(specimen, placing, results, cad=None, **keys):
    """With no `cad`, the shape is the mesh's."""
    load = fc.Imported(results, length_unit=placing.unit, stress_unit=placing.stress_unit, **keys)
    body = fc.Part(cad) if cad else fc.MeshPart(results, unit=placing.unit)
    return fc.Model(body, specimen.crack(placing), STEEL, loads={"service": load})


def gap(found, reference):
    """The largest difference in each mode, over the largest K, outside the surface zones."""
    sound = ~found.solution.front.surface_zone
    ours, theirs = (
        np.array([each.k1, each.k2, each.k3])
        for each in (found.sif["service"], reference.sif["service"])
    )
    theirs = np.array([np.interp(found.angle, reference.angle, each) for each in theirs])
    return abs(ours - theirs)[:, sound].max(axis=1) / abs(theirs[:, sound]).max()
