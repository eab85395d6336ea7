"""Where the crack's material meets the others, and how near a front comes to that."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from femcrack.arrays import Floats, Ints
from femcrack.errors import CrackReachesInterface, InputError
from femcrack.geometry.body import Body
from femcrack.geometry.cad import MODEL_SIZE, Cad, Shape, point_text
from femcrack.geometry.cracks import Crack
from femcrack.geometry.front import CrackPlane, EllipticalFront
from femcrack.geometry.session import MeshingFailed, in_gmsh
from femcrack.geometry.site import Vector
from femcrack.materials.solid_numbers import solids_text
from femcrack.meshing.mesh import quadratic_shapes
from femcrack.meshing.outline import Outline
from femcrack.meshing.true_shape import face_facets
from femcrack.units import MM

_FRONTAL = 6
_LEAST_GAP = 0.05
"""Over the crack's smaller semi-axis. The domains of the integrals shrink to fit, down to this."""


@dataclass(frozen=True, eq=False)
class Interface:
    facets: Floats
    """Quadratic triangles on the true faces: (facets, 6, 3)."""
    solids: Ints
    """On the two sides of each facet: the crack's, and the other."""

    def gaps(self, points: Floats) -> tuple[Floats, Ints]:
        """From each point to the interface, and the facet that is nearest."""
        middles = self.facets.mean(axis=1)
        radii = 1.1 * np.linalg.norm(self.facets - middles[:, None], axis=2).max(axis=1)
        centre = points.mean(axis=0)
        reach = np.linalg.norm(points - centre, axis=1).max()
        to_nodes = np.linalg.norm(self.facets - centre, axis=2).min()
        least = np.linalg.norm(middles - centre, axis=1) - radii
        near = np.flatnonzero(least <= to_nodes + 2 * reach)
        here, there = points - centre, middles[near] - centre
        apart = np.sqrt(abs((here**2).sum(1)[:, None] + (there**2).sum(1) - 2 * here @ there.T))
        bound = _distances(points, self.facets[near[apart.argmin(axis=1)]])
        row, column = np.nonzero(apart - radii[near] <= bound[:, None])
        table = np.full(apart.shape, np.inf)
        table[row, column] = _distances(points[row], self.facets[near[column]])
        return table.min(axis=1), near[table.argmin(axis=1)]

    def check(self, curve: EllipticalFront, outline: Outline, plane: CrackPlane) -> None:
        """Refuses a front that nears another material, and a crack that has passed through one."""
        size, span = min(curve.depth, curve.half_length), outline.span
        steps = np.linspace(0, 1, 2 + int(min(max(curve.depth, curve.half_length) / size, 20) * 72))
        front = curve.at(span[0] + steps * (span[1] - span[0]))
        # A large facet can cross the crack with no edge in it, but then it meets these two lines.
        flat = np.append(steps[::3] * front[len(front) // 2], front)
        crossings = self._crossings(plane)
        crossings = crossings[abs(curve.normalised(crossings)) < 1]
        flat = np.append(flat, crossings[outline.boundary.contains(crossings)][:1])
        least = max(_LEAST_GAP * size, 0.51 * abs(np.diff(front)).max())
        gaps, facets = self.gaps(points := plane.lift(flat))
        if gaps.min() < least:
            own, other = self.solids[facets[gaps.argmin()]]
            raise CrackReachesInterface(
                f"the crack reaches the interface of solid {own} and solid {other} near "
                f"{point_text(points[gaps.argmin()])}. The integrals for K need {least / MM:.2g} "
                "mm of one material round its front. Reduce crack.depth or crack.half_length, or "
                "move the crack"
            )

    def _crossings(self, plane: CrackPlane) -> Floats:
        """Where the facets' edges pass through the plane."""
        corners, t = np.eye(3), np.linspace(0, 1, 9)[:, None, None]
        along_edges = (1 - t) * corners + t * np.roll(corners, 1, axis=0)
        points = quadratic_shapes(along_edges)[:, None] @ self.facets
        heights = plane.height(points)
        passes = (heights[:-1] > 0) != (heights[1:] > 0)
        before, after = heights[:-1][passes, None], heights[1:][passes, None]
        return plane.flatten(
            (after * points[:-1][passes] - before * points[1:][passes]) / (after - before)
        )


def interface_round(body: Body, crack: Crack, centre: Vector) -> Interface | None:
    """None in a body of one material. Refuses a crack whose centre lies in another."""
    return in_gmsh(_interface, body, crack, centre) if body.other_materials else None


def _interface(gmsh: Any, body: Body, crack: Crack, centre: Vector) -> Interface:
    cad = Cad(gmsh, MODEL_SIZE / body.extent)
    shape, own, other = body.build(cad, crack), dict[int, int](), dict[int, int]()
    _check_centre(cad, shape, np.array(centre))
    for region, number in shape.solids.items():
        faces = {tag: number for _, tag in cad.boundary([region])}
        (other if shape.material_of(region) else own).update(faces)
    tags = sorted(own.keys() & other.keys())
    points, facets = face_facets(gmsh, 3, tags, _FRONTAL)
    sides = np.repeat([(own[tag], other[tag]) for tag in tags], [*map(len, facets)], axis=0)
    return Interface(points[np.vstack(facets)] / cad.scale, sides)


def _check_centre(cad: Cad, shape: Shape, centre: Floats) -> None:
    marker, others = cad.point(*centre), shape.materials.keys()
    gaps = {n: cad.occ.getDistance(0, marker, *region)[0] for region, n in shape.solids.items()}
    if (least := min(gaps.values())) < 0:
        raise MeshingFailed("the solid that holds the crack cannot be told")
    if (holding := {number for number, gap in gaps.items() if gap == least}) <= others:
        raise InputError(
            f"crack.at, {point_text(centre)}, is in {solids_text(holding)}, which has a table in "
            f"body.materials. The crack must lie in [material], that of "
            f"{solids_text(gaps.keys() - others)}. Move it, or give the table to the other solids"
        )


def _distances(points: Floats, facets: Floats) -> Floats:
    """From each point to its own facet. Each step goes to the nearest point of the tangent one."""
    places, least = np.full((len(points), 3), 1 / 3), np.full(len(points), np.inf)
    # Far off a convex facet a whole step overshoots.
    for stride in (1.0, 1.0, 0.5, 0.3):
        steps = (np.eye(3) - places[:, None]) / 2
        here = quadratic_shapes(places[:, None])
        slopes = quadratic_shapes(places[:, None] + steps) - quadratic_shapes(
            places[:, None] - steps
        )
        places += stride * (_nearest((here + slopes) @ facets - points[:, None]) - places)
        feet = (quadratic_shapes(places[:, None]) @ facets)[:, 0]
        least = np.minimum(least, np.linalg.norm(feet - points, axis=1))
    return least


def _nearest(corners: Floats) -> Floats:
    """The barycentric place in each flat triangle that is nearest the origin."""
    after, last = np.roll(corners, -1, axis=1), np.roll(corners, -2, axis=1)
    areas = np.cross(after, last)
    shares = (areas * areas.sum(axis=1, keepdims=True)).sum(axis=2)
    runs = after - corners
    along = np.clip(-(corners * runs).sum(axis=2) / (runs**2).sum(axis=2), 0, 1)
    side = ((corners + along[..., None] * runs) ** 2).sum(axis=2).argmin(axis=1)
    t = along[np.arange(len(side)), side, None]
    on_side = (1 - t) * np.eye(3)[side] + t * np.eye(3)[(side + 1) % 3]
    shares = np.where((shares > 0).all(axis=1)[:, None], shares, on_side)
    return np.asarray(shares / shares.sum(axis=1, keepdims=True))
