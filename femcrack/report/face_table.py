"""A part's faces and a file's solids in words, for `femcrack check` and its page."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from femcrack.arrays import Floats
from femcrack.geometry.assembly import Member
from femcrack.geometry.cad_faces import CadFace
from femcrack.geometry.cad_solid import Solid
from femcrack.geometry.face_survey import FaceSurvey, survey_faces
from femcrack.geometry.faces import face_numbers
from femcrack.geometry.file_body import FileBody
from femcrack.results.text import Section, figure
from femcrack.units import MM

FACE_HEADER = ("face", "shape", "area mm²", "centre mm", "radius mm", "axis", "bounds mm", "names")
SOLID_HEADER = ("solid", "faces", "volume mm³", "centre mm", "name")


@dataclass(frozen=True)
class FaceTable:
    solid: Solid
    surveys: tuple[FaceSurvey, ...]
    named: Mapping[str, tuple[int, ...]]

    @classmethod
    def of(cls, solid: Solid, named: Mapping[str, tuple[int, ...]]) -> "FaceTable":
        return cls(solid, survey_faces(solid), named)

    def rows(self) -> list[tuple[str, ...]]:
        places = decimals(self.solid.extent)
        return [
            (
                str(number),
                face.kind,
                figure(face.area / MM**2),
                _point_text(face.centre, places),
                _radius_text(face, survey, places),
                _axis_text(face, places),
                f"{_point_text(survey.low, places)} to {_point_text(survey.high, places)}",
                ", ".join(name for name, numbers in self.named.items() if number in numbers),
            )
            for number, (face, survey) in enumerate(
                zip(self.solid.faces, self.surveys, strict=True), start=1
            )
        ]


def taken_section(part: FileBody) -> Section:
    """What each name stands for. A load on more or less than was meant gives a plausible K."""
    solid, rows = part.contents.solid, []
    for name, numbers in part.contents.named.items():
        taken = [face_numbers(solid, [face]) for face in part.faces.get(name, ()) if face.near]
        notes = [_whole_text(solid, whole) for whole in dict.fromkeys(taken) if len(whole) > 1]
        area = sum(solid.faces[number - 1].area for number in numbers)
        listed = f"face{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers))}"
        rows.append((name, f"{figure(area / MM**2)} mm²", ". ".join([listed, *notes])))
    return Section("Named faces", rows)


def bond_section(solid: Solid, members: Sequence[Member]) -> Section:
    rows = [
        (members[first - 1].label, members[second - 1].label, f"{figure(area / MM**2)} mm²")
        for (first, second), area in solid.bonds.items()
    ]
    return Section("Bonded", rows)


def solid_row(member: Member, faces: int | None, extent: float) -> tuple[str, ...]:
    centre = _point_text(member.centre, decimals(extent))
    return (str(member.number), figure(faces), figure(member.volume / MM**3), centre, member.name)


def decimals(extent: float) -> int:
    """Of a millimetre, for five or six digits of the part's size."""
    return max(0, 5 - math.floor(math.log10(extent / MM * (1 + 1e-9))))


def millimetres(length: float, places: int) -> str:
    return np.format_float_positional(round(float(length) / MM, places) + 0.0, trim="-")


def _point_text(point: Floats, places: int) -> str:
    return f"({', '.join(millimetres(x, places) for x in point)})"


def _radius_text(face: CadFace, survey: FaceSurvey, places: int) -> str:
    sizes = " to ".join(millimetres(radius, places) for radius in survey.radii)
    return sizes and f"{sizes} {'concave' if face.surface.concave else 'convex'}"


def _axis_text(face: CadFace, places: int) -> str:
    axis, origin = face.surface.axis, face.surface.origin
    if axis is None:
        return "" if origin is None else f"about {_point_text(origin, places)}"
    rounded, main = axis.round(4) + 0.0, int(abs(axis).argmax())
    heading = f"({', '.join(f'{x:g}' for x in rounded)})"
    if np.count_nonzero(rounded) == 1:
        heading = "-" * bool(axis[main] < 0) + "xyz"[main]
    if origin is None:
        return f"normal {heading}"
    return (
        f"{heading} through {_point_text(origin + axis * (axis @ (face.centre - origin)), places)}"
    )


def _whole_text(solid: Solid, numbers: Sequence[int]) -> str:
    surface = solid.faces[numbers[0] - 1].surface
    what = "one surface" if surface.kind in ("curved", "revolved") else f"a {surface.kind}"
    if surface.kind == "cylinder" and surface.concave:
        what = "a bore"
    size = f" of radius {surface.radius / MM:.5g} mm" if surface.radius else ""
    return f"`near` takes all {len(numbers)} pieces of {what}{size}; `number` takes fewer"
