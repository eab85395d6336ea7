"""What kind of surface some points lie on, whatever the CAD file calls it.

Many systems export a hole as a spline, so the kind is told from points and their normals.
"""

from dataclasses import dataclass

import numpy as np

from femcrack.arrays import Floats

_FLAT = 1e-6
"""How far the normals of a flat face may differ."""
_GAP = 2e-3
"""How far a point may be off a circle, over its radius, or over the width of a short arc."""
_TILT = 2e-3
"""How far a normal may lean out of its due plane, in radians, where the face turns by a radian."""
_EXACT = 1e-6
"""The same, for a surface that is no approximation."""
_FURTHEST_AXIS = 1e3
"""Over the face's size. Any extruded face is all but revolved about an axis far enough away."""


@dataclass(frozen=True, eq=False)
class SurfaceFit:
    kind: str
    """flat, cylinder, sphere, cone, torus, revolved (any other profile), or else curved."""
    axis: Floats | None = None
    """A flat face's outward normal. Any other has its largest component positive."""
    origin: Floats | None = None
    """The centre of a sphere, or a point on the axis."""
    radius: float | None = None
    """Of a cylinder, of a sphere, or of a torus's tube."""
    concave: bool = False
    """Whether the material is outside the radius, as round a hole."""

    def cylindrical(self, points: Floats) -> tuple[Floats, Floats, Floats]:
        """Each point's distance from the axis, its angle round it, and its height along it."""
        assert self.axis is not None and self.origin is not None
        x, y, height = frame_about(self.axis) @ (points - self.origin).T
        return np.hypot(x, y), np.arctan2(y, x), height


def fit_surface(points: Floats, normals: Floats) -> SurfaceFit:
    """`normals` are of unit length, and outward."""
    turn = float(abs(normals - normals[0]).max())
    if turn < _FLAT:
        return SurfaceFit("flat", normals[0])
    if not np.isfinite(turn):
        return SurfaceFit("curved")
    tilt = _TILT * min(turn, 1)
    if exact := _cylinder(points, normals, _EXACT * turn):
        return exact
    # A strip of a slight taper would pass for a cylinder that leans.
    if (exact := _revolved(points, normals, _EXACT * turn)) and exact.kind == "cone":
        return exact
    return (
        _cylinder(points, normals, tilt)
        or _sphere(points, normals)
        or _revolved(points, normals, tilt)
        or SurfaceFit("curved")
    )


def _cylinder(points: Floats, normals: Floats, tilt: float) -> SurfaceFit | None:
    axis = least_direction(normals)
    across = frame_about(axis)[:2]
    if abs(normals @ axis).max() > tilt:
        return None
    if (circle := _circle(points @ across.T, normals @ across.T)) is None:
        return None
    centre, radius, concave = circle
    origin = centre @ across + axis * (points.mean(axis=0) @ axis)
    return SurfaceFit("cylinder", axis, origin, radius, concave)


def _sphere(points: Floats, normals: Floats) -> SurfaceFit | None:
    # A narrow ring of any profile lies on some sphere, so the normals must agree closely too.
    ball = _circle(points, normals, strictness=20)
    return ball and SurfaceFit("sphere", None, *ball)


def _revolved(points: Floats, normals: Floats, tilt: float) -> SurfaceFit | None:
    origin, axis = axis_of_revolution(points, normals)
    size = np.linalg.norm(np.ptp(points, axis=0))
    heights = (points - origin) @ axis
    spokes = points - origin - np.outer(heights, axis)
    radii = np.linalg.norm(spokes, axis=1)
    if not 0 < radii.min() < _FURTHEST_AXIS * size:
        return None
    spokes /= radii[:, None]
    if abs((np.cross(axis, spokes) * normals).sum(axis=1)).max() > tilt:
        return None
    profile = np.column_stack([radii, heights])
    slopes = np.column_stack([(spokes * normals).sum(axis=1), normals @ axis])
    inward = bool(slopes[:, 0].mean() < 0)
    if abs(slopes - slopes.mean(axis=0)).max() < tilt:
        return SurfaceFit("cone", axis, origin, concave=inward)
    if tube := _circle(profile, slopes):
        return SurfaceFit("torus", axis, origin, *tube[1:])
    return SurfaceFit("revolved", axis, origin, concave=inward)


def _circle(
    points: Floats, normals: Floats, strictness: float = 1
) -> tuple[Floats, float, bool] | None:
    """Its centre, its radius and whether the normals point inward. In 3D it is a sphere."""
    centre, width = centre_of_circle(points), float(np.linalg.norm(np.ptp(points, axis=0)))
    radii = np.linalg.norm(points - centre, axis=1)
    radius, spokes = float(radii.mean()), (points - centre) / radii[:, None]
    concave = bool((spokes * normals).sum() < 0)
    allowed = _GAP * min(1, width / radius) / strictness
    # A spline's slope wavers about ten times as much as its radius.
    astray = abs((-spokes if concave else spokes) - normals).max() / 10
    return (
        (centre, radius, concave) if max(abs(radii / radius - 1).max(), astray) < allowed else None
    )


def axis_of_revolution(points: Floats, normals: Floats) -> tuple[Floats, Floats]:
    """A point and a direction. Each normal meets it, which is linear in its Plücker coordinates."""
    middle, size = points.mean(axis=0), np.linalg.norm(np.ptp(points, axis=0))
    moments = np.cross((points - middle) / size, normals)
    to_moment = -np.linalg.lstsq(normals, moments, rcond=1e-9)[0]
    axis = least_direction(moments + normals @ to_moment)
    return middle + size * np.cross(axis, to_moment @ axis), axis


def centre_of_circle(points: Floats) -> Floats:
    """By least squares. In 3D it is a sphere's."""
    middle, width = points.mean(axis=0), np.linalg.norm(np.ptp(points, axis=0))
    local = (points - middle) / width
    terms = np.column_stack([2 * local, np.ones(len(local))])
    return np.asarray(middle + width * np.linalg.lstsq(terms, (local**2).sum(axis=1))[0][:-1])


def least_direction(rows: Floats) -> Floats:
    direction = np.linalg.svd(rows, full_matrices=False)[2][-1]
    return np.asarray(direction * np.sign(direction[abs(direction).round(6).argmax()]))


def frame_about(axis: Floats) -> Floats:
    first = np.cross(axis, np.eye(3)[abs(axis).argmin()])
    first /= np.linalg.norm(first)
    return np.array([first, np.cross(axis, first), axis])
