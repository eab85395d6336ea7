"""Which directions and points a load or a support may have, in each idealisation."""

import numpy as np

from femcrack.errors import InputError
from femcrack.geometry.body import Body, Idealisation
from femcrack.geometry.cad import point_text
from femcrack.geometry.file_body import FileBody
from femcrack.geometry.site import Vector
from femcrack.model.loads import Force, Moment, Pressure, Rotation, Support, Temperature, Torque


def in_three(point: tuple[float, ...]) -> Vector:
    x, y, z = map(float, (*point, 0.0)[:3])
    return x, y, z


def check_orientation(key: str, load: object, idealisation: Idealisation) -> None:
    for name, point in _points(load).items():
        if idealisation == "3d" and len(point) < 3:
            raise InputError(f"{key}.{name}: give 3 coordinates, as the model is 3D")
        if idealisation != "3d" and in_three(point)[2]:
            raise InputError(f"{key}.{name}: a 2D model has only x and y")
    if idealisation == "3d":
        return
    if isinstance(load, Temperature) and load.along == "z":
        raise InputError(f"{key}.along: a 2D model has only x and y")
    direction = getattr(load, "direction", None)
    if direction and direction[2]:
        raise InputError(f"{key}.direction: a 2D model has only x and y")
    if idealisation == "axisymmetric":
        _check_axial_symmetry(key, load, direction)
    elif isinstance(load, Torque | Moment | Rotation) and (not load.axis or any(load.axis[:2])):
        raise InputError(
            f'{key}.axis: a plane model lies in x and y, so it takes a {load.kind} about "z" '
            "alone. For a tube's cross-section that is the tube's axis. For any other, use a 3D "
            "crack"
        )


def check_radial_axis(key: str, load: Temperature, body: Body) -> None:
    """A catalogue body has its own. A part's is y, unless it is plainly round about another."""
    if not isinstance(body, FileBody):
        if load.axis or load.through:
            raise InputError(f"{key}: a {body.kind} has its own axis. Remove axis and through")
        return
    if load.along != "r" or load.axis or not body.is_cad_solid:
        return
    through, about_y, others = np.array(in_three(load.through or (0, 0, 0))), 0.0, []
    for number, face in enumerate(body.contents.solid.faces, start=1):
        axis, origin = face.surface.axis, face.surface.origin
        if axis is None or origin is None or face.kind == "flat":
            continue
        aside = np.linalg.norm([axis[::2], (origin - through)[::2] / body.extent])
        about_y += face.area * (aside < 1e-3)
        others.append((face.area, number, axis, origin))
    if others and about_y < (largest := max(others))[0] / 4:
        _, number, axis, origin = largest
        raise InputError(
            f"{key}.axis is missing, and the part is not round about the y axis: face {number} "
            f"is round about {(axis.round(4) + 0.0).tolist()}, through {point_text(origin)}. Give "
            "axis and through"
        )


def check_fix(key: str, support: Support, idealisation: Idealisation) -> None:
    if idealisation == "3d" or isinstance(support.fix, str):
        return
    across = "tangential" if idealisation == "axisymmetric" else "axial"
    if set(support.fix) <= {"z", across}:
        raise InputError(
            f"{key}: a 2D model has only x and y, so {' and '.join(support.fix)} would fix nothing"
        )


def _points(load: object) -> dict[str, tuple[float, ...]]:
    points = {}
    if isinstance(load, Force | Pressure) and load.patch:
        points["patch.centre"] = load.patch.centre
    if isinstance(load, Force) and load.at:
        points["at"] = load.at
    if isinstance(load, Rotation | Temperature) and load.through:
        points["through"] = load.through
    return points


def _check_axial_symmetry(key: str, load: object, direction: Vector | None) -> None:
    if direction and direction[0]:
        raise InputError(f"{key}.direction must be along the axis, y, to keep axial symmetry")
    if isinstance(load, Torque | Moment):
        raise InputError(
            f"{key}: an axisymmetric model cannot take a {load.kind}. Use a surface crack"
        )
    if isinstance(load, Rotation) and (load.axis[0] or load.axis[2]):
        raise InputError(f"{key}.axis must be y, to keep axial symmetry")
    for name, point in _points(load).items():
        if name == "patch.centre":
            raise InputError(
                f"{key}.patch: in an axisymmetric model a patch would be a ring. Remove it, or use "
                "a surface crack"
            )
        if point[0]:
            raise InputError(f"{key}.{name} must lie on the axis, x = 0, to keep axial symmetry")
