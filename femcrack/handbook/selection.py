"""Which formula, if any, fits a model."""

from dataclasses import replace

from femcrack.geometry.axle import Axle
from femcrack.geometry.bar import Bar
from femcrack.geometry.compact_tension import CompactTension
from femcrack.geometry.cracks import (
    CentreCrack,
    CornerCrack,
    EmbeddedCrack,
    LongCrack,
    RingCrack,
    SurfaceCrack,
    ThroughCrack,
)
from femcrack.geometry.cylinder import Cylinder
from femcrack.geometry.holed import Holed
from femcrack.geometry.plate import Plate
from femcrack.geometry.sent import Sent
from femcrack.handbook import cylinder, embedded, hole, round_bar, surface_plate, through
from femcrack.handbook.formula import Formula
from femcrack.handbook.loading import loading_of, round_diameter
from femcrack.model import Model

_AXLE = (
    " The axle is taken as a plain bar of its diameter at the crack. The fillet's stress "
    "concentration is ignored, so near a fillet the true K is higher, by far more than this."
)


def formula_for(model: Model, load_name: str) -> Formula | None:
    """The handbook solution for this load, or None where no confirmed one describes the problem."""
    loading = loading_of(model, load_name)
    if loading is None or model.crack.kind in ("line", "several", "surfaces"):
        return None
    # Only at the deepest point, which is all that an arc has, does a turn add no sideways bending.
    is_arc = isinstance(model.crack, SurfaceCrack) and model.crack.half_length is None
    if loading.rotating and not is_arc:
        return None
    match model.body, model.crack:
        case CompactTension() as specimen, _:
            return through.for_compact(specimen, loading)
        case Holed() as holed, (ThroughCrack() | CornerCrack()) as at_bore:
            return hole.for_holed(holed, at_bore, loading)
        case Sent() as strip, _:
            return through.for_edge(strip, loading)
        case Plate() as plate, CentreCrack() as centre:
            return through.for_centre(plate, centre, loading)
        case Plate() as plate, SurfaceCrack():
            return surface_plate.for_surface(plate, loading)
        case Plate() as plate, EmbeddedCrack() as ellipse:
            return embedded.for_embedded(plate, ellipse, loading, model.material.poisson_ratio)
        case Cylinder() as tube, LongCrack() as long:
            return cylinder.for_long(tube, long, loading)
        case Cylinder() as tube, SurfaceCrack() as surface:
            return cylinder.for_surface(tube, surface, loading)
        case Bar() as rod, RingCrack():
            return round_bar.for_ring(rod.diameter, rod.length, loading)
        case Bar() | Axle() as bar, SurfaceCrack(half_length=half_length):
            build = round_bar.for_arc if half_length is None else round_bar.for_ellipse
            found = build(round_diameter(bar), bar.length, loading)
            note = _AXLE if isinstance(bar, Axle) else ""
            return replace(found, citation=found.citation.noting(note))
    return None
