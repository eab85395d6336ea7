"""The user's mechanical loads as tractions and body forces on the true shape, with no mesh."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from femcrack.arrays import Floats
from femcrack.errors import InputError
from femcrack.fem.bending import bending_tractions
from femcrack.fem.rigid import RigidMotions, amounts_for
from femcrack.fem.samples import Quadrature, in_true_volume, on_true_faces
from femcrack.fem.space import SurfaceField
from femcrack.geometry.body import ORIGIN, Y
from femcrack.geometry.cad import point_text
from femcrack.meshing.mesh import in_space
from femcrack.model import Load, Model
from femcrack.model.loads import (
    STANDARD_GRAVITY,
    Bending,
    Force,
    Gravity,
    Hydrostatic,
    LoadPatch,
    Moment,
    Pressure,
    Rotation,
    Tension,
    Torque,
)
from femcrack.model.orientation import in_three

_SIDE_FORCE = 0.02
"""Of a pin's force: what an oil hole or a rounded direction may cause. It is taken out."""
_OFF_FACE = 0.25
"""How far a patch's centre may be from its face, over its radius."""
_NONE = np.zeros(3)


@dataclass(frozen=True, eq=False)
class LoadAction:
    """A traction on some faces; or, with no faces, a body force."""

    faces: tuple[str, ...]
    value: SurfaceField
    samples: Quadrature
    patch: LoadPatch | None = None
    is_local: bool = False
    """Whether its value at each point is what was stated, as a fluid's is, and not its sum."""

    @cached_property
    def forces(self) -> Floats:
        return forces_at(self.samples, self.value)


def forces_at(samples: Quadrature, value: SurfaceField) -> Floats:
    return np.asarray(samples.weight[:, None] * value(samples.x, samples.normal))


def actions_of(model: Model, key: str, load: Load, turned: bool = False) -> list[LoadAction]:
    """Of one of `model.flat_loads()`. With `turned`, a rotating moment is a quarter turn on."""
    faces = model.loaded_faces(load)

    def on(names: tuple[str, ...], value: SurfaceField, is_local: bool = False) -> LoadAction:
        return LoadAction(names, value, on_true_faces(model, names), is_local=is_local)

    match load:
        case Tension():
            return [on(faces, normal_stress(load.stress))]
        case Bending(direction=tuple(direction)):
            values = bending_tractions(model, key, load.stress, faces, np.array(direction), turned)
            return [on((face,), value) for face, value in zip(faces, values, strict=True)]
        case Bending():
            return [on((face,), _beam_stress(model, load, turned)) for face in faces]
        case Force(direction=tuple(direction)):
            return [_force(model, key, load, np.array(direction))]
        case Force() if model.grips.reacts:
            return [_force(model, key, part, np.array(Y)) for part in model.loose_pin(load)]
        case Force():
            return [_on_pin(model, key, load.force, pin) for pin in faces]
        case Torque() | Moment():
            size = load.torque if isinstance(load, Torque) else load.moment
            moment = size * np.array(load.axis or Y)
            shares = {faces: moment} if load.on else {faces[:1]: moment, faces[1:]: -moment}
            return [_couple(model, names, share) for names, share in shares.items()]
        case Pressure(patch=LoadPatch() as patch):
            samples = _on_patch(model, key, faces, patch)
            return [LoadAction(faces, normal_stress(-load.pressure), samples, patch)]
        case Pressure():
            grips = model.grips
            thrust = grips.end_thrust * (set(grips.bore) <= set(faces))
            if "outer" in faces and grips.end_thrust:
                thrust -= 1 + grips.end_thrust
            ends = tuple(end for end in grips.ends if end not in faces and thrust)
            wetted = [on(faces, normal_stress(-load.pressure), True)] if faces else []
            return wetted + ([on(ends, normal_stress(thrust * load.pressure))] if ends else [])
        case Hydrostatic():
            return [on(faces, liquid_pressure(load), True)]
        case Gravity() | Rotation():
            value = _body_force(load, model.material.require("density", key))
            return [LoadAction((), value, in_true_volume(model), is_local=True)]
    return []


def normal_stress(stress: float) -> SurfaceField:
    return lambda x, normal: stress * normal


def liquid_pressure(load: Hydrostatic) -> SurfaceField:
    def traction(x: Floats, normal: Floats) -> Floats:
        head = np.maximum(load.level + in_space(x) @ load.direction, 0)
        return np.asarray(-load.density * STANDARD_GRAVITY * head[..., None] * normal)

    return traction


def _beam_stress(model: Model, load: Bending, turned: bool) -> SurfaceField:
    beam = model.grips.bending
    assert beam is not None
    slope, axis = load.stress / (beam.reach - beam.neutral), 2 if turned else beam.axis
    return lambda x, normal: slope * (x[..., axis, None] - beam.neutral) * normal


def _body_force(load: Gravity | Rotation, density: float) -> SurfaceField:
    if isinstance(load, Gravity):
        pull = density * load.acceleration * np.array(load.direction)
        return lambda x, normal: np.broadcast_to(pull[: x.shape[-1]], x.shape)
    outward = density * load.speed**2 * (np.eye(3) - np.outer(load.axis, load.axis))
    through = in_three(load.through or ORIGIN)
    return lambda x, normal: ((in_space(x) - through) @ outward)[..., : x.shape[-1]]


def _on_patch(
    model: Model, key: str, faces: tuple[str, ...], patch: LoadPatch | None
) -> Quadrature:
    samples = on_true_faces(model, faces, patch)
    if patch is not None:
        centre = np.array(patch.centre[: samples.x.shape[1]])
        if not (np.linalg.norm(samples.x - centre, axis=1) <= _OFF_FACE * patch.radius).any():
            raise InputError(
                f"{key}.patch.centre, {point_text(centre)}, is not on "
                f"{' or '.join(map(repr, faces))}. Check the point and its units"
            )
    return samples


def _distributed(model: Model, samples: Quadrature, force: Floats, moment: Floats) -> SurfaceField:
    """The least traction with this force at the faces' centre, and this moment.

    It is linear in position: beam theory's on a flat end, and Coulomb's on a round one in torsion.
    """
    motions = RigidMotions.of(samples.x, samples.weight, model.idealisation == "axisymmetric")
    amounts = amounts_for(motions.work(force, moment), motions.at(samples.x), samples.weight)
    return lambda x, normal: motions.combined(x, amounts)


def _couple(model: Model, faces: tuple[str, ...], moment: Floats) -> LoadAction:
    samples = on_true_faces(model, faces)
    return LoadAction(faces, _distributed(model, samples, _NONE, moment), samples)


def _force(model: Model, key: str, load: Force, direction: Floats) -> LoadAction:
    samples, force = _on_patch(model, key, load.on, load.patch), load.force * direction
    if load.bearing:
        heading = direction if load.force >= 0 else -direction
        value = _bearing(
            key, samples, abs(load.force), heading, model.idealisation == "axisymmetric"
        )
    else:
        arm = in_three(load.at) - in_space(samples.centre) if load.at else _NONE
        value = _distributed(model, samples, force, np.cross(arm, force))
    return LoadAction(load.on, value, samples, load.patch)


def _on_pin(model: Model, key: str, force: float, pin: str) -> LoadAction:
    """A specimen's pins keep their side of the holes, so that K is linear in the force."""
    samples, direction = on_true_faces(model, (pin,)), np.array(model.grips.pins[pin], float)
    if model.grips.bearing:
        return LoadAction((pin,), _bearing(key, samples, force, direction, False), samples)
    return LoadAction((pin,), _distributed(model, samples, force * direction, _NONE), samples)


def _bearing(
    key: str, samples: Quadrature, force: float, direction: Floats, axisymmetric: bool
) -> SurfaceField:
    """A pin's cosine pressure."""
    heading = direction[: samples.x.shape[1]]

    def cosine(normal: Floats) -> Floats:
        return np.asarray(np.maximum(-(normal @ heading), 0)[..., None])

    pressed = samples.weight[:, None] * cosine(samples.normal)
    total = -(pressed * samples.normal).sum(axis=0) * ([0, 1] if axisymmetric else 1)
    along = total @ heading
    if along <= 1e-3 * abs(samples.weight).sum():
        raise InputError(f"{key}: a pin cannot press on these faces in that direction. Reverse it")
    side = total - along * heading
    if (share := np.linalg.norm(side) / along) > _SIDE_FORCE:
        raise InputError(
            f"{key}: a pin's pressure on these faces would add a side force of {share:.0%} of the "
            f"load, along {(np.round(side / np.linalg.norm(side), 2) + 0.0).tolist()}. Name the "
            "whole bore in on, and make direction square to its axis; or remove bearing"
        )
    drift = side / pressed.sum()
    return lambda x, normal: -force / along * cosine(normal) * (normal + drift)
