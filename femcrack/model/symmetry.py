"""Which of a body's planes of symmetry its loads and supports share."""

import math

import numpy as np

from femcrack.geometry.body import ORIGIN, Mirror, Y
from femcrack.model.heat import Heat
from femcrack.model.loads import (
    Bending,
    Force,
    Gravity,
    Hydrostatic,
    Moment,
    Residual,
    Rotation,
    Temperature,
    Torque,
)
from femcrack.model.model import Load, Model, patch_of
from femcrack.model.orientation import in_three


def shared_mirrors(model: Model) -> tuple[Mirror, ...]:
    return tuple(
        mirror
        for mirror in model.body.mirrors()
        if all(_load_shares(model, load, mirror) for _, load in model.flat_loads())
        and _supports_share(model, mirror)
    )


def _supports_share(model: Model, mirror: Mirror) -> bool:
    held = {(face, support.fix) for support in model.supports for face in support.on}
    return held == {(*mirror.image((face,)), fix) for face, fix in held}


def _lies_in(mirror: Mirror, point: tuple[float, ...]) -> bool:
    return math.isclose(in_three(point)[mirror.axis], mirror.offset, rel_tol=1e-12)


def _load_shares(model: Model, load: Load, mirror: Mirror) -> bool:
    if load.kind == "imported":
        return False
    if isinstance(load, Heat):
        return all(mirror.image(face.on) == set(face.on) for _, face in load.keyed_faces())
    faces = model.loaded_faces(load)
    if mirror.image(faces) != set(faces):
        return False
    patch, remote = patch_of(load), load.at if isinstance(load, Force) else None
    if not all(_lies_in(mirror, point) for point in (patch and patch.centre, remote) if point):
        return False
    if isinstance(load, Torque | Moment):
        # A mirror keeps only the moments that turn in its own plane.
        return bool(load.on) and abs((load.axis or Y)[mirror.axis]) == 1
    if isinstance(load, Rotation):
        along = abs(load.axis[mirror.axis])
        return along == 1 or (along == 0 and _lies_in(mirror, load.through or ORIGIN))
    if isinstance(load, Bending) and load.on:
        return False
    if isinstance(load, Bending) and load.rotating:
        return mirror.axis == 1
    if isinstance(load, Bending):
        return model.grips.bending is not None and model.grips.bending.axis != mirror.axis
    if isinstance(load, Force) and load.direction is None:
        flip, pins = 1 - 2 * np.eye(3)[mirror.axis], model.grips.pins
        return all(np.allclose(pins[pin] * flip, pins[mirror.image((pin,)).pop()]) for pin in pins)
    if isinstance(load, Force | Gravity | Hydrostatic):
        return load.direction is not None and load.direction[mirror.axis] == 0
    if isinstance(load, Temperature):
        return load.along != "xyz"[mirror.axis] and (load.along != "r" or mirror.offset == 0)
    if isinstance(load, Residual) and model.crack.kind == "embedded":
        # The profile runs along a, which is known here only for a crack in its usual place.
        return (
            model.crack.at is None and not model.body.site(model.crack).depth_direction[mirror.axis]
        )
    return True
