"""A load, reduced to the uncracked stress on the crack's plane."""

import math
from dataclasses import dataclass, replace

from femcrack.errors import InputError, choices
from femcrack.geometry.axle import Axle
from femcrack.geometry.bar import Bar
from femcrack.model import Load, Model
from femcrack.model.heat import Heat
from femcrack.model.loads import Bending, Force, Pressure, Residual, Temperature, Tension
from femcrack.units import SI


@dataclass(frozen=True)
class NominalLoading:
    """The parts of a load that handbook solutions tell apart, in SI."""

    tension: float = 0.0
    bending: float = 0.0
    bore_pressure: float = 0.0
    face_pressure: float = 0.0
    pin_force: float = 0.0
    residual: Residual | None = None
    rotating: bool = False
    side_bending: float = 0.0
    """At right angles to `bending`. It loads the section, and no formula has its K."""

    @property
    def uniform(self) -> float:
        """By superposition, a pressure on the crack's faces opens it as the same tension does."""
        return self.tension + self.face_pressure


def loading_of(model: Model, load_name: str) -> NominalLoading | None:
    """None where the crack's place, the supports or the loaded faces are not a handbook's."""
    if load_name not in model.loads:
        raise InputError(f"unknown load {load_name!r}. {choices(load_name, model.loads)}")
    load = model.loads[load_name]
    if _is_elsewhere(model):
        return None
    if isinstance(model.body, Axle):
        return _on_axle(model, model.body, load)
    return None if model.supports else _on_free_body(model, load)


def section_loading(model: Model, load_name: str) -> NominalLoading | None:
    """What passes through the cracked section, by statics. That needs less than a formula for K."""
    found, load = loading_of(model, load_name), model.loads[load_name]
    if found is not None or _is_elsewhere(model):
        return found
    held, ends = {face for support in model.supports for face in support.on}, set(model.grips.ends)
    if isinstance(load, Residual):
        return NominalLoading(residual=load)
    if len(held) > 1 or not held <= ends:
        return None
    # One end at most is held, so the body expands freely and the other end's load all passes.
    if isinstance(load, Heat | Temperature):
        return NominalLoading()
    faces = set(model.loaded_faces(load))
    if isinstance(load, Tension | Bending) and load.on and faces <= ends:
        if not faces - held:
            return NominalLoading()
        if isinstance(load, Bending):
            return _bent_ends(model, load)
        return loading_of(_free(model, replace(load, on=())), "it")
    return loading_of(_free(model, load), "it") if held else None


def _is_elsewhere(model: Model) -> bool:
    """Free fronts ask only for the section's stress, and in a prism every section is alike."""
    is_alike = model.crack.kind == "surfaces" and model.body.kind in ("plate", "bar", "cylinder")
    return getattr(model.crack, "at", None) is not None and not is_alike


def _free(model: Model, load: Load) -> Model:
    return replace(model, loads={"it": load}, supports=())


def _bent_ends(model: Model, load: Bending) -> NominalLoading | None:
    beam, direction = model.grips.bending, load.direction
    if beam is None or direction is None:
        return None
    along, across = direction[beam.axis], direction[2 - beam.axis]
    is_round = model.body.kind in ("bar", "axle", "cylinder")
    usual = loading_of(_free(model, Bending(SI(load.stress))), "it")
    if usual is None or not (is_round or (along * across == 0 and not load.rotating)):
        return None
    stress = usual.bending / math.hypot(along, across)
    if load.rotating:
        return replace(usual, bending=abs(usual.bending), rotating=True)
    toward_crack = math.copysign(1, beam.reach - beam.neutral)
    return NominalLoading(bending=stress * along * toward_crack, side_bending=stress * across)


def round_diameter(body: Bar | Axle) -> float:
    return body.cracked_diameter if isinstance(body, Axle) else body.diameter


def _on_free_body(model: Model, load: Load) -> NominalLoading | None:
    faces, grips = set(model.loaded_faces(load)), model.grips
    if isinstance(load, Tension) and faces == set(grips.ends):
        return NominalLoading(tension=load.stress)
    if isinstance(load, Bending) and not load.on:
        stress = abs(load.stress) if load.rotating else load.stress
        return NominalLoading(bending=stress, rotating=load.rotating)
    if isinstance(load, Force) and not load.on:
        return NominalLoading(pin_force=load.force)
    if isinstance(load, Residual):
        return NominalLoading(residual=load)
    if not isinstance(load, Pressure) or load.patch:
        return None
    wetted = load.crack_faces
    if wetted is None and model.crack.kind in ("line", "surfaces"):
        wetted = True  # only the section's stress is asked for, and this is the safe side
    elif wetted is None:
        wetted = bool(faces & set(model.body.site(model.crack).opens_on))
    on_faces = load.pressure if wetted else 0.0
    if not faces:
        return NominalLoading(face_pressure=on_faces)
    if faces == set(grips.bore):
        thrust = grips.end_thrust * load.pressure
        return NominalLoading(tension=thrust, bore_pressure=load.pressure, face_pressure=on_faces)
    return None


def _on_axle(model: Model, axle: Axle, load: Load) -> NominalLoading | None:
    """Outboard of the wheel seats the section's force and moment do not depend on the supports."""
    from_end = min(axle._crack_position(), axle.length - axle._crack_position())
    held = {face for support in model.supports for face in support.on}
    outboard = from_end < axle.journal_length + axle.collar_length
    if held and not (outboard and held <= {"top_seat", "bottom_seat"}):
        return None
    free = _on_free_body(model, load)
    if free is None or (free.pin_force and not held):
        return None
    # The force is spread evenly over the journal, as far as the start of its fillet.
    journal = axle.length / 2 - axle._half_outline()[1][1]
    loaded = min(from_end, journal)
    moment = free.pin_force * loaded / journal * (from_end - loaded / 2)
    ratio = axle.journal_diameter / axle.cracked_diameter
    return NominalLoading(
        tension=free.tension * ratio**2,
        bending=free.bending * ratio**3 + 32 * moment / (math.pi * axle.cracked_diameter**3),
        face_pressure=free.face_pressure,
        residual=free.residual,
        rotating=free.rotating,
    )
