"""Which cracks are followed step by step, and what cannot be asked of them."""

from dataclasses import replace

from femcrack.errors import CrackLeavesBody, CrackReachesInterface, InputError, Notice
from femcrack.geometry.cracks import Crack, EllipticalCrack, SeveralCracks, each_crack
from femcrack.geometry.network import CrackNetwork
from femcrack.geometry.surfaces import CrackSurfaces
from femcrack.growth import Law, Life
from femcrack.model import Model
from femcrack.probabilistic.distributions import Scatter
from femcrack.propagation.find import Find
from femcrack.propagation.path import CrackPath
from femcrack.propagation.settings import Propagation, SifSettings
from femcrack.units import MM

_ALWAYS = {"line": "a line crack", "surfaces": "several cracks, or a free front"}
_BREAKS = ("fracture", "net_section_yield", "separation", "reached_face")
_NEAR_EDGE = 0.05
"""Of the crack's size."""


def with_cracks_in_body(model: Model, settings: Propagation) -> Model:
    """With a list of one as that one, and any others as they lie in the material."""
    crack, is_free = model.crack, settings.front == "free"
    if (
        isinstance(crack, SeveralCracks)
        and len(crack.cracks) == 1
        and crack.cracks[0].kind != "line"
    ):
        model = replace(model, crack=(crack := crack.cracks[0]))
    if is_free and _overlaps_faces(model, crack):
        return _with_surfaces(model, is_free)
    if crack.kind not in ("line", "several") or isinstance(crack, CrackNetwork):
        return model
    if model.idealisation == "axisymmetric":
        raise InputError("cracks: a body of revolution takes one. Give one, or use 3D cracks")
    if model.idealisation == "3d":
        return _with_surfaces(model, is_free)
    from femcrack.meshing.lines import network_of

    network = network_of(model.body, crack)
    for key, load in model.flat_loads():
        if load.kind == "residual" and len(network.lines) > 1:
            raise InputError(
                f"{key}: a profile against depth belongs to one crack, and this line makes "
                f"{len(network.lines)}, as it leaves the body and comes back. Give one of them"
            )
    return replace(model, crack=network)


def _overlaps_faces(model: Model, crack: Crack) -> bool:
    """Whether it is an ellipse that reaches past a face other than its own."""
    if not (isinstance(crack, EllipticalCrack) and isinstance(crack.at, tuple)):
        return False
    from femcrack.meshing.limits import fitting_placement

    try:
        fitting_placement(replace(model, crack=crack))
    except CrackReachesInterface:
        raise
    except CrackLeavesBody:
        return True
    return False


def _with_surfaces(model: Model, may_overlap: bool) -> Model:
    from femcrack.meshing.flat_cracks import flat_cracks

    given = each_crack(model.crack)
    for number, crack in enumerate(given, start=1):
        if getattr(crack, "at", None) == "hot_spot":
            raise InputError(
                f"cracks[{number}].at: the hot spot is sought for one crack alone. Run that one "
                "first, and give its place here"
            )
    surfaces = flat_cracks(model, may_overlap=may_overlap).surfaces
    return replace(model, crack=replace(surfaces, given=given))


def is_stepped(model: Model, settings: Propagation) -> bool:
    is_asked = settings.turn or settings.front == "free" or settings.until == "failure"
    return model.crack.kind in _ALWAYS or (is_asked and model.idealisation != "axisymmetric")


def check_following(
    model: Model,
    settings: Propagation,
    sif: SifSettings,
    law: Law | None,
    find: Find | None,
    scatter: Scatter | None,
) -> None:
    if settings.turn and model.idealisation == "axisymmetric":
        raise InputError(
            "propagation.turn: a crack all round a body of revolution cannot turn. Remove it"
        )
    if not is_stepped(model, settings):
        return
    why = _ALWAYS.get(model.crack.kind, "[propagation]")
    if sif.source in ("handbook", "table"):
        raise InputError(f'sif.source: with {why}, K must come from finite elements. Use "fe"')
    if model.idealisation == "3d" and sif.shape == "fixed":
        raise InputError(f"sif.shape: with {why}, a front finds its own shape. Remove the key")
    if model.idealisation == "3d" and law is not None and law.surface_factor:
        raise InputError(
            "growth.surface_factor is for the ends of an ellipse, and a free front has no one "
            "surface point. Remove the key"
        )
    scattered = scatter.inputs if scatter else {}
    refused = {
        "sif.depths": sif.depths,
        "sif.fit": sif.fit != "piecewise",
        "find.smallest_growing_crack": find and find.smallest_growing_crack,
        "find.required_life": find and find.required_life,
        **{f'scatter."{key}"': True for key in scattered if key.startswith("crack")},
    }
    for key in filter(refused.get, refused):
        raise InputError(
            f"{key}: with {why}, K is known only on the path from the given crack, and not against "
            "a size. Remove the key; to try other cracks, use [sweep]"
        )


def front_notices(model: Model, settings: Propagation) -> list[Notice]:
    if model.idealisation != "3d" or settings.front == "free":
        return []
    message = (
        "The front is followed as a free one, since an ellipse cannot turn, pass a face or join "
        'another. Set propagation.front = "free" to say so'
    )
    return [Notice("front_is_free", message)]


def breaks_as_it_leaks(life: Life) -> bool:
    if life.breakthrough_cycles is None or life.stop not in _BREAKS:
        return False
    return life.cycles is not None and life.cycles <= life.breakthrough_cycles * (1 + 1e-4) + 1


def leak_notices(life: Life, path: CrackPath) -> list[Notice]:
    if life.breakthrough_cycles is None or path.cycles_to("leak") is None:
        return []
    if breaks_as_it_leaks(life):
        message = (
            "The crack fails as it comes through the wall. Do not count on a leak to warn of it"
        )
        return [Notice("breaks_without_leak", message)]
    message = (
        f"The crack is through the wall after {life.breakthrough_cycles:,.0f} cycles, so a vessel "
        "leaks from then on. The life is to the break, with the pressure kept up, and in full on "
        "the crack's faces. No leak rate is found"
    )
    return [Notice("leaks_first", message)]


def overlap_notices(model: Model) -> list[Notice]:
    given = model.crack.given if isinstance(model.crack, CrackSurfaces) else ()
    keys = [
        f"cracks[{n + 1}]" if given[1:] else "crack"
        for n, x in enumerate(given)
        if _overlaps_faces(model, x)
    ]
    message = (
        f"The ellipse of {', '.join(keys)} reaches past another face. The crack is as much of it "
        "as lies in the material, and the sizes that are given for it are that part's"
    )
    return [Notice("crack_cut_by_faces", message)] if keys else []


def ligament_notices(model: Model) -> list[Notice]:
    """An end that was meant for an edge, but typed a little inside it, gives far too low a K."""
    if not isinstance(network := model.crack, CrackNetwork):
        return []
    from femcrack.meshing.lines import place_text
    from femcrack.meshing.plane_outline import plane_outline

    outline, notices = plane_outline(model.body, network), []
    for line, end in network.tips:
        tip = network.lines[line].points[-end]
        if (gap := abs(outline.nearest(tip)[0] - tip)) < _NEAR_EDGE * network.reaches[line]:
            message = (
                f"The end at {place_text(tip)} is a tip, {gap / MM:.3g} mm inside the body's edge. "
                "If the crack is meant to open there, move that end outside: K will be higher"
            )
            notices.append(Notice("tip_near_edge", message))
    return notices
