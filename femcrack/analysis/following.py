"""Which cracks are followed step by step, and what cannot be asked of them."""

from dataclasses import replace

from femcrack.errors import InputError, Notice
from femcrack.geometry.cracks import SeveralCracks
from femcrack.geometry.network import CrackNetwork
from femcrack.model import Model
from femcrack.probabilistic.distributions import Scatter
from femcrack.propagation.find import Find
from femcrack.propagation.settings import Propagation, SifSettings
from femcrack.units import MM

_NEAR_EDGE = 0.05
"""Of the crack's size."""


def with_cracks_in_body(model: Model) -> Model:
    """With a list of one as that one, and any lines as they lie in the material."""
    crack = model.crack
    if (
        isinstance(crack, SeveralCracks)
        and len(crack.cracks) == 1
        and crack.cracks[0].kind != "line"
    ):
        return replace(model, crack=crack.cracks[0])
    if crack.kind not in ("line", "several") or isinstance(crack, CrackNetwork):
        return model
    if not model.idealisation.startswith("plane"):
        raise InputError("cracks: only a plane body takes several. Give one, or use a 2D model")
    from femcrack.meshing.lines import network_of

    network = network_of(model.body, crack)
    for key, load in model.flat_loads():
        if load.kind == "residual" and len(network.lines) > 1:
            raise InputError(
                f"{key}: a profile against depth belongs to one crack, and this line makes "
                f"{len(network.lines)}, as it leaves the body and comes back. Give one of them"
            )
    return replace(model, crack=network)


def is_stepped(model: Model, settings: Propagation) -> bool:
    is_asked = settings.turn or settings.front == "free" or settings.until == "failure"
    return model.crack.kind == "line" or (is_asked and model.idealisation != "axisymmetric")


def check_following(
    model: Model,
    settings: Propagation,
    sif: SifSettings,
    find: Find | None,
    scatter: Scatter | None,
) -> None:
    if settings.turn and model.idealisation == "axisymmetric":
        raise InputError(
            "propagation.turn: a crack all round a body of revolution cannot turn. Remove it"
        )
    if not is_stepped(model, settings):
        return
    if model.idealisation == "3d":
        raise InputError(
            "propagation: a 3D crack stays a flat ellipse, and stops at a face. Remove the table"
        )
    why = "a line crack" if model.crack.kind == "line" else "[propagation]"
    if sif.source in ("handbook", "table"):
        raise InputError(f'sif.source: {why} needs K from finite elements. Use "fe"')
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
