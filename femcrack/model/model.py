"""A cracked body with its material, loads and supports."""

from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, replace
from itertools import pairwise, product
from typing import TYPE_CHECKING, Annotated, Any, Self, TypeAlias

from pydantic import Field, WrapValidator

from femcrack import units
from femcrack.errors import InputError, choices
from femcrack.geometry import AnyBody
from femcrack.geometry.body import Grips, Idealisation, Y
from femcrack.geometry.cracks import (
    Crack,
    EllipticalCrack,
    OneCrack,
    SeveralCracks,
    SurfaceCrack,
    crack_size,
    each_crack,
    resized,
)
from femcrack.geometry.mesh_part import MeshPart
from femcrack.geometry.network import CrackNetwork
from femcrack.geometry.site import Vector
from femcrack.geometry.surfaces import CrackSurfaces
from femcrack.imported.suffixes import DECKS
from femcrack.materials import AnyMaterial, Material
from femcrack.model.heat import Heat
from femcrack.model.imported import Imported
from femcrack.model.loads import (
    Bending,
    Combined,
    Force,
    Gravity,
    Hydrostatic,
    LoadPatch,
    Moment,
    Pressure,
    Residual,
    Rotation,
    Support,
    Temperature,
    Tension,
    Torque,
)
from femcrack.model.orientation import check_fix, check_orientation, check_radial_axis, in_three
from femcrack.model.weld import ShrinkingLayer
from femcrack.spec import spec
from femcrack.units import MM, SI

Load: TypeAlias = Annotated[
    Tension
    | Bending
    | Force
    | Torque
    | Moment
    | Pressure
    | Residual
    | Temperature
    | Gravity
    | Rotation
    | Hydrostatic
    | Combined
    | Heat
    | ShrinkingLayer
    | Imported,
    Field(discriminator="kind"),
]
_SHAFTS = ("bar", "axle", "cylinder")
_SMALLEST_PATCH = 1e-3
"""Its radius over the body's size."""


def parts_of_load(load: Load) -> tuple[Load, ...]:
    """Those of a combined load, or else the load itself."""
    return load.parts if isinstance(load, Combined) else (load,)


def patch_of(load: Load) -> LoadPatch | None:
    return load.patch if isinstance(load, Force | Pressure) else None


def _one_or_several(value: Any, one: Any) -> Any:
    if isinstance(value, list | tuple):
        return SeveralCracks(tuple(value))
    return value if isinstance(value, SeveralCracks | CrackNetwork | CrackSurfaces) else one(value)


if TYPE_CHECKING:
    _Cracks: TypeAlias = Crack
else:
    _Cracks = Annotated[OneCrack, WrapValidator(_one_or_several)]


@spec
class Model:
    """Without supports the body is free, and its loads must balance."""

    body: AnyBody
    crack: _Cracks
    """One, or a list."""
    material: Material
    _: KW_ONLY
    loads: Mapping[str, Load]
    supports: tuple[Support, ...] = ()

    def __post_init__(self) -> None:
        self._check_cracks()
        if not self.loads:
            raise InputError("loads is empty. Add a load, such as [loads.pull]")
        for name, imported in self.imported_loads.items():
            meshed = self._with_mesh(f"loads.{name}", imported)
            object.__setattr__(self, "loads", {**self.loads, name: meshed})
        for key, load in self.flat_loads():
            self._check_load(key, load)
        for index, support in enumerate(self.supports):
            self._check_faces(f"supports[{index + 1}].on", support.on)
            check_fix(f"supports[{index + 1}].fix", support, self.idealisation)

    @property
    def idealisation(self) -> Idealisation:
        return self.body.idealisation(self._first_crack)

    @property
    def solves_heat_directly(self) -> bool:
        """On each cracked mesh, since the uncracked stress may be too rough where the crack is."""
        is_askew = isinstance(self.crack, CrackSurfaces) and not self.crack.is_coplanar
        return self.body.is_cad_solid or self._first_crack.kind == "line" or is_askew

    @property
    def imported_loads(self) -> dict[str, Imported]:
        return {name: load for name, load in self.loads.items() if isinstance(load, Imported)}

    @property
    def materials(self) -> tuple[AnyMaterial, ...]:
        """By their numbers in a mesh. The first is the crack's."""
        return (self.material, *self.body.other_materials)

    @property
    def grips(self) -> Grips:
        return self.body.grips(self._first_crack)

    @property
    def size(self) -> tuple[float, ...]:
        """(a,) or (a, c), in metres."""
        return crack_size(self.crack)

    @property
    def shortest_depth(self) -> float:
        """Of all its cracks."""
        if isinstance(self.crack, CrackSurfaces):
            return self.crack.shortest_depth
        if isinstance(self.crack, CrackNetwork):
            return float(self.crack.depths.min())
        return min(crack_size(each)[0] for each in each_crack(self.crack))

    def resized(self, depth: float, half_length: float | None = None) -> Self:
        """The same model with the crack at another size, in metres."""
        return replace(self, crack=resized(self.crack, depth, half_length))

    def with_layers_as_profiles(self) -> Self:
        """The same model, with each weld layer as the residual stress that it leaves."""
        layers = {
            name: load.residual(self.body, self.crack, self.material, f"loads.{name}")
            for name, load in self.loads.items()
            if isinstance(load, ShrinkingLayer)
        }
        return replace(self, loads={**self.loads, **layers}) if layers else self

    def flat_loads(self, *names: str) -> Iterator[tuple[str, Load]]:
        """These loads, or all, with each combined one as its parts, and each one's key."""
        for name in names or self.loads:
            load = self.loads[name]
            for number, part in enumerate(parts_of_load(load), start=1):
                yield f"loads.{name}" + f".parts[{number}]" * (part is not load), part

    def is_vessel(self, *names: str) -> bool:
        """Whether a crack through its wall leaks, under these loads."""
        is_wet = any(x.kind in ("pressure", "hydrostatic") for _, x in self.flat_loads(*names))
        return is_wet or self.body.kind == "cylinder"

    def loose_pin(self, load: Force) -> tuple[Force, Force]:
        """A force on a holed plate or a lug: on its bore, and the reaction at its end."""
        grips, zero = self.grips, SI(0)
        middle = (zero, zero, SI(grips.thickness / 2 * (self.idealisation == "3d")))
        return (
            Force(SI(load.force), on=grips.bore, direction=Y, bearing=True),
            Force(SI(-load.force), on=(str(grips.reacts),), direction=Y, at=middle),
        )

    def load_patches(self) -> tuple[tuple[Vector, float], ...]:
        """The centre and the radius of each patch that a load acts on."""
        patches = (patch_of(load) for _, load in self.flat_loads())
        return tuple(dict.fromkeys((in_three(p.centre), float(p.radius)) for p in patches if p))

    @property
    def supported_faces(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(face for support in self.supports for face in support.on))

    @property
    def acted_on_faces(self) -> tuple[str, ...]:
        """All that a support or a traction acts on, with the ends that a pressure may thrust."""
        faces = [*self.supported_faces]
        for _, load in self.flat_loads():
            faces += self.loaded_faces(load)
            if isinstance(load, Pressure) and self.grips.end_thrust:
                faces += self.grips.ends
        return tuple(sorted(set(faces)))

    def loaded_faces(self, load: Load) -> tuple[str, ...]:
        """The faces that a load names, or else the body's usual ones for its kind."""
        if isinstance(load, Tension):
            return load.on or self.grips.ends
        if isinstance(load, Bending):
            return load.on or (self.grips.ends if self.grips.bending else ())
        if isinstance(load, Force):
            return load.on or tuple(self.grips.pins)
        if isinstance(load, Pressure):
            return self.grips.bore if load.on is None else load.on
        if isinstance(load, Torque):
            return load.on or (self.grips.ends if self.body.kind in _SHAFTS else ())
        if isinstance(load, Combined):
            return tuple(dict.fromkeys(f for part in load.parts for f in self.loaded_faces(part)))
        return load.on if isinstance(load, Hydrostatic | Moment) else ()

    @property
    def _first_crack(self) -> Crack:
        return each_crack(self.crack)[0]

    def _check_cracks(self) -> None:
        for number, crack in enumerate(each_crack(self.crack), start=1):
            try:
                self._check_crack(crack)
            except InputError as error:
                if crack is self.crack:
                    raise
                raise InputError(str(error).replace("crack.", f"cracks[{number}].")) from None
        if len({self.body.idealisation(each) for each in each_crack(self.crack)}) > 1:
            raise InputError("cracks: some are 2D and some are 3D. Make them all of one sort")

    def _check_crack(self, crack: Crack) -> None:
        self.body.check(crack)
        if not isinstance(crack, EllipticalCrack):
            return
        self._check_faces("crack.within", crack.within)
        if crack.half_length is None and (self.body.kind != "bar" or crack.at is not None):
            raise InputError("crack.half_length is missing. Add it: the semi-axis c")
        sided = isinstance(crack, SurfaceCrack) and (crack.side or crack.orientation)
        if sided and (self.body.kind != "cylinder" or crack.at is not None):
            raise InputError(
                "crack.side and crack.orientation are for a cylinder's usual place. Remove them"
            )

    def _check_load(self, key: str, load: Load) -> None:
        faces = self.loaded_faces(load)
        self._check_faces(f"{key}.on", faces)
        check_orientation(key, load, self.idealisation)
        on_crack_alone = isinstance(load, Pressure) and load.crack_faces
        if isinstance(load, Tension | Force | Torque | Pressure | Hydrostatic) and not faces:
            if not on_crack_alone:
                raise InputError(
                    f"{key}: this {self.body.kind} has no usual place for a {load.kind} load. Name "
                    f"faces with on, from: {', '.join(self.body.face_names(self._first_crack))}"
                )
        elif isinstance(load, Bending) and load.on and self.idealisation != "3d":
            raise InputError(f"{key}.on: bending on named faces needs a 3D model. Remove it")
        elif isinstance(load, Bending) and not faces and self.idealisation == "3d":
            raise InputError(
                f"{key}: this {self.body.kind} has no usual place for bending. Give on, with one "
                "or two flat faces, and direction, toward the stretched side"
            )
        elif isinstance(load, Bending) and not faces:
            raise InputError(
                f"{key}: a {self.body.kind} with a {self._first_crack.kind} crack cannot take "
                "bending. Use another kind of load, or a 3D crack"
            )
        turns_on_ends = isinstance(load, Bending) and load.rotating and not load.on
        if turns_on_ends and self.body.kind not in _SHAFTS:
            raise InputError(
                f"{key}.rotating: a {self.body.kind} has no axis to turn round. Use a bar, an axle "
                "or a cylinder; or, in 3D, name the loaded faces with on and direction"
            )
        if isinstance(load, Torque):
            self._check_torque(key, load)
        if isinstance(load, Temperature):
            check_radial_axis(key, load, self.body)
            for material in self.materials:
                material.require("expansion", key)
        if isinstance(load, Heat):
            self._check_heat(key, load)
        given = (
            self.crack.given if isinstance(self.crack, CrackSurfaces) else each_crack(self.crack)
        )
        if isinstance(load, Residual | ShrinkingLayer) and len(given) > 1:
            raise InputError(
                f"{key}: a profile against depth belongs to one crack, and there are several. Use "
                "one crack, or a temperature load that leaves the same stress"
            )
        if isinstance(load, ShrinkingLayer):
            load.residual(self.body, self.crack, self.material, key)
        if isinstance(load, Gravity | Rotation):
            for material in self.materials:
                material.require("density", key)
        if (patch := patch_of(load)) and patch.radius < _SMALLEST_PATCH * self.body.extent:
            raise InputError(
                f"{key}.patch.radius must be at least {_SMALLEST_PATCH:.1%} of the body's size, "
                f"{_SMALLEST_PATCH * self.body.extent / MM:.3g} mm. Raise it"
            )

    def _with_mesh(self, key: str, load: Imported) -> Imported:
        """A load takes a mesh body's deck, unless it names another, and with that its mirror."""
        body = self.body
        if self.idealisation != "3d":
            raise InputError(f"{key}: an imported stress needs a 3D body and a 3D crack")
        if load.lacks_mesh and not (isinstance(body, MeshPart) and body.source.suffix in DECKS):
            raise InputError(f"{key}.mesh_file is missing. Add the .inp, .bdf or .cdb of the table")
        if not isinstance(body, MeshPart):
            return load
        try:
            load = replace(load, mesh_file=body.file) if load.lacks_mesh else load
            if load.is_of(body) and body.mirror and not load.mirror:
                load = replace(load, mirror=body.mirror)
        except InputError as error:
            raise InputError(f"{key}.{str(error).removeprefix('Imported: ')}") from None
        if load.is_of(body) and load.mirror != body.mirror:
            raise InputError(f"{key}.mirror is not the body's. Give it under [body] alone")
        unit = units.unit_factor(load.length_unit, units.LENGTH)
        if load.is_of(body) and abs(unit / body.contents.unit - 1) > 1e-6:
            raise InputError(
                f"{key}.length_unit is {load.length_unit!r}, but body.unit is {body.unit!r} for "
                "the same mesh. Correct one"
            )
        return load

    def _check_torque(self, key: str, load: Torque) -> None:
        if load.axis is None and (self.body.kind not in _SHAFTS or self.idealisation != "3d"):
            raise InputError(f'{key}.axis is missing. Add it: "x", "-y" or three numbers')
        if not load.on and load.axis is not None and (load.axis[0] or load.axis[2]):
            raise InputError(
                f"{key}.axis: a {self.body.kind}'s axis is y. Leave axis out, or name faces with on"
            )

    def _check_heat(self, key: str, load: Heat) -> None:
        for entry, face in load.keyed_faces():
            self._check_faces(f"{key}.{entry}.on", face.on)
        transient = ("density", "specific_heat") if load.stages else ()
        for material, name in product(self.materials, ("expansion", "conductivity", *transient)):
            table = getattr(material, name)
            if not isinstance(table, tuple):
                material.require(name, key)
            elif len(table) < 2 or any(after[0] <= each[0] for each, after in pairwise(table)):
                raise InputError(
                    f"{material.label(name)} needs two (temperature, value) pairs or more, with "
                    "the temperatures rising"
                )
        dim = 3 if self.idealisation == "3d" else 2
        for name, point in load.probes.items():
            if len(point) != dim:
                raise InputError(
                    f"{key}.probes.{name}: give {dim} coordinates, as the model is {dim}D"
                )

    def _check_faces(self, key: str, faces: tuple[str, ...]) -> None:
        known = self.body.face_names(self._first_crack)
        for face in faces:
            if face not in known:
                raise InputError(f"{key}: unknown face {face!r}. {choices(face, known)}")
