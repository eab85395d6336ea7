"""Fitted faces as a STEP file (ISO 10303-21), whose reader adds their seams and parameters."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy.interpolate import make_interp_spline

from femcrack.arrays import Floats
from femcrack.geometry.rebuilt.facets import Facets
from femcrack.geometry.rebuilt.fitting import FittedPlane, FittedSurface, HeightField, gradient
from femcrack.geometry.rebuilt.patches import FittedFace
from femcrack.geometry.rebuilt.wires import FittedEdge, Wires, seam_of

_HEALING = 4
"""Tolerances. The reader fills any wider gap in a loop with an edge of its own."""
_FILE = """ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));
ENDSEC;
DATA;
{}
ENDSEC;
END-ISO-10303-21;
"""


def step_text(facets: Facets, faces: Sequence[FittedFace], wires: Wires, tolerance: float) -> str:
    step = _Records()
    vertices = {n: step.add("VERTEX_POINT", step.point(x)) for n, x in wires.vertices.items()}
    edges = [
        step.add("EDGE_CURVE", *(vertices[end] for end in edge.ends), _curve(step, edge), ".T.")
        for edge in wires.edges
    ]
    shells = facets.joined(np.arange(len(facets.corners)), facets.twins >= 0)
    shells.sort(key=lambda each: -(facets.areas[each] * facets.centres[each]).sum())
    shell_of, members = np.zeros(len(facets.corners), int), [list[str]() for _ in shells]
    for number, triangles in enumerate(shells):
        shell_of[triangles] = number
    for face, loops in zip(faces, wires.loops, strict=True):
        bounds = []
        for loop in loops:
            run = (step.add("ORIENTED_EDGE", "*", "*", edges[n], _flag(way)) for n, way in loop)
            bounds.append(step.add("FACE_BOUND", step.add("EDGE_LOOP", _listed(run)), ".T."))
        slopes = gradient(face.surface, facets.centres[face.triangles])
        sense = _flag((slopes * facets.areas[face.triangles]).sum() > 0)
        record = step.add("ADVANCED_FACE", _listed(bounds), _surface(step, face.surface), sense)
        members[shell_of[face.triangles[0]]].append(record)
    outer, *cavities = (step.add("CLOSED_SHELL", _listed(each)) for each in members)
    voids = [step.add("ORIENTED_CLOSED_SHELL", "*", each, ".T.") for each in cavities]
    if voids:
        return _whole(step, step.add("BREP_WITH_VOIDS", outer, _listed(voids)), tolerance)
    return _whole(step, step.add("MANIFOLD_SOLID_BREP", outer), tolerance)


class _Records:
    def __init__(self) -> None:
        self.lines: list[str] = []

    def put(self, text: str) -> str:
        self.lines.append(f"#{len(self.lines) + 1}={text};")
        return f"#{len(self.lines)}"

    def add(self, entity: str, *values: str) -> str:
        """One that starts with a name."""
        return self.put(entity + _listed(["''", *values]))

    def point(self, position: Floats) -> str:
        return self.add("CARTESIAN_POINT", _reals(position))

    def direction(self, vector: Floats) -> str:
        return self.add("DIRECTION", _reals(vector / np.linalg.norm(vector)))

    def axes(self, origin: Floats, axis: Floats) -> str:
        directions = self.direction(axis), self.direction(seam_of(axis))
        return self.add("AXIS2_PLACEMENT_3D", self.point(origin), *directions)


def _curve(step: _Records, edge: FittedEdge) -> str:
    points = edge.points
    if (arc := edge.arc) is not None:
        return step.add("CIRCLE", step.axes(arc.centre, arc.axis), _real(arc.radius))
    if len(points) == 2:
        heading = step.add("VECTOR", step.direction(points[1] - points[0]), "1.")
        return step.add("LINE", step.point(points[0]), heading)
    along = np.append(0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum())
    spline = make_interp_spline(along, points, min(3, len(points) - 1))
    knots, repeats = np.unique(spline.t, return_counts=True)
    return step.add(
        "B_SPLINE_CURVE_WITH_KNOTS",
        str(spline.k),
        _listed(map(step.point, spline.c)),
        ".UNSPECIFIED.,.F.,.F.",
        _listed(map(str, repeats)),
        _reals(knots),
        ".UNSPECIFIED.",
    )


def _surface(step: _Records, surface: FittedSurface) -> str:
    if isinstance(surface, FittedPlane):
        return step.add("PLANE", step.axes(surface.origin, surface.axis))
    if isinstance(surface, HeightField):
        net = surface.bezier_net()
        return step.add(
            "B_SPLINE_SURFACE_WITH_KNOTS",
            *[str(len(net) - 1)] * 2,
            _listed(_listed(map(step.point, row)) for row in net),
            ".UNSPECIFIED.,.F.,.F.,.F.",
            *[f"({len(net)},{len(net)})"] * 2,
            *(_reals(np.array([-half, half])) for half in surface.half_sides),
            ".UNSPECIFIED.",
        )
    entity = {"cylinder": "CYLINDRICAL", "cone": "CONICAL", "sphere": "SPHERICAL"}
    # A cone must widen along its axis.
    axes = step.axes(surface.origin, surface.axis * (-1 if surface.other < 0 else 1))
    sizes = [surface.radius, abs(surface.other)][: 1 + (surface.kind in ("cone", "torus"))]
    return step.add(f"{entity.get(surface.kind, 'TOROIDAL')}_SURFACE", axes, *map(_real, sizes))


def _whole(step: _Records, solid: str, tolerance: float) -> str:
    length = step.put("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))")
    angle = step.put("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))")
    measure = f"LENGTH_MEASURE({_real(_HEALING * tolerance)}),{length},'distance_accuracy_value',''"
    doubt = step.put(f"UNCERTAINTY_MEASURE_WITH_UNIT({measure})")
    context = step.put(
        f"(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({doubt}))"
        f"GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle}))REPRESENTATION_CONTEXT('',''))"
    )
    shape = step.add("ADVANCED_BREP_SHAPE_REPRESENTATION", f"({solid})", context)
    purpose = step.add("APPLICATION_CONTEXT")
    product = step.add("PRODUCT", "''", "''", _listed([step.add("PRODUCT_CONTEXT", purpose, "''")]))
    version = step.add("PRODUCT_DEFINITION_FORMATION", "''", product)
    stage = step.add("PRODUCT_DEFINITION_CONTEXT", purpose, "''")
    definition = step.add("PRODUCT_DEFINITION", "''", version, stage)
    defined = step.add("PRODUCT_DEFINITION_SHAPE", "''", definition)
    step.put(f"SHAPE_DEFINITION_REPRESENTATION({defined},{shape})")
    return _FILE.format("\n".join(step.lines))


def _real(value: float) -> str:
    return f"{value:.15E}"


def _reals(values: Floats) -> str:
    return _listed(map(_real, values))


def _flag(value: bool) -> str:
    return ".T." if value else ".F."


def _listed(items: Iterable[str]) -> str:
    return f"({','.join(items)})"
