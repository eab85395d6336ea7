"""The tables of a case file. Each is the class that the Python API takes."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, field, replace
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import Field

from femcrack.assessment import Assessments
from femcrack.errors import InputError
from femcrack.geometry import AnyBody
from femcrack.geometry.cracks import MOST_CRACKS, OneCrack
from femcrack.geometry.faces import Faces
from femcrack.geometry.mesh_part import MeshPart
from femcrack.geometry.part import Part
from femcrack.growth import AnyLaw
from femcrack.materials import Material
from femcrack.model import Load
from femcrack.model.accuracy import MeshSettings
from femcrack.model.loads import Support
from femcrack.probabilistic.distributions import Scatter
from femcrack.probabilistic.inspection import Inspection
from femcrack.propagation.find import Find
from femcrack.propagation.settings import Propagation, SifSettings
from femcrack.service.specification import AnyService
from femcrack.spec import Names, spec

FORMAT = 1


@spec
class Tables:
    """A femcrack case: a cracked body, its loads, and what to find out about it."""

    _: KW_ONLY
    format: Literal[1] = 1
    """The version of this file format."""
    title: str = ""
    """Heads the summary and the report."""
    assumed: Names = ()
    """Keys or tables whose values are assumptions, such as "growth.C". The report marks them."""
    material: Material = field(default_factory=Material)
    body: AnyBody
    faces: Mapping[str, Faces] = field(default_factory=dict)
    """Names for the faces of a part. Each is a table, a physical group's name, or a list."""
    crack: OneCrack | None = None
    """Needed, unless there are [[cracks]]."""
    cracks: Annotated[tuple[OneCrack, ...], Field(max_length=MOST_CRACKS)] = ()
    """Several, in place of [crack]."""
    loads: Mapping[str, Load]
    """Any number of named loads. K is reported for each."""
    supports: tuple[Support, ...] = ()
    """Without supports the body is free, and its loads must balance."""
    sif: SifSettings = field(default_factory=SifSettings)
    mesh: MeshSettings | None = None
    growth: AnyLaw | None = None
    """With `law` alone, the constants are the library's for `material.name`."""
    service: AnyService | None = None
    propagation: Propagation = field(default_factory=Propagation)
    find: Find | None = None
    scatter: Scatter | None = None
    inspection: Inspection | None = None
    assessment: Assessments | None = None
    sweep: Mapping[str, tuple[Any, ...]] = field(default_factory=dict)
    """A list of values for each of some keys, such as "body.thickness". Every combination runs."""
    sources: Mapping[str, str] = field(default_factory=dict)
    """Where the value of a key or table comes from, for the report."""


@spec
class BodyTable:
    """A case's body alone."""

    body: AnyBody


def with_faces(body: AnyBody, faces: Mapping[str, Faces]) -> AnyBody:
    if not faces:
        return body
    if not isinstance(body, Part | MeshPart):
        raise InputError(f"faces: only a part takes this table; a {body.kind} names its own faces")
    try:
        return replace(body, faces=faces)
    except InputError as error:
        raise InputError(str(error).removeprefix(f"{type(body).__name__}: ")) from None


@cache
def bare_schema() -> dict[str, Any]:
    """The JSON Schema without its descriptions."""
    from pydantic import TypeAdapter

    return TypeAdapter(Tables).json_schema()
