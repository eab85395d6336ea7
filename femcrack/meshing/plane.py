"""The Gmsh model of a cracked 2D body, with a rosette at each tip."""

from itertools import pairwise
from typing import Any

import numpy as np

from femcrack.arrays import Floats
from femcrack.geometry.body import Body
from femcrack.geometry.cad import Cad, Entity
from femcrack.geometry.cracks import Crack
from femcrack.geometry.network import CrackNetwork, TipPlace
from femcrack.geometry.session import MeshingFailed
from femcrack.meshing.cracked import CrackedMesh, Tip, open_cad
from femcrack.meshing.extract import generate, split
from femcrack.meshing.focus import Focus
from femcrack.meshing.lines import as_section, place_text, site_of_network, straight_lines
from femcrack.meshing.mesh import CRACK, Mesh
from femcrack.meshing.plane_outline import PlaneOutline, outline_in
from femcrack.meshing.sizing import Density, mean_wall, set_sizes

_SECTORS = 12
_PROUD = 5e-5
"""How far a line is drawn on past its mouth, over the body's size, so that it cuts cleanly."""
_AT_KINK, _JUNCTION_TURN = 0.1, 1.5
"""A kink of one radian has cells of this share of a rosette's, were a tip as near as its tip is."""


def mesh_plane(gmsh: Any, body: Body, crack: Crack, density: Density) -> CrackedMesh:
    cad = open_cad(gmsh, body)
    shape = body.build(cad, crack)
    outline, wall = outline_in(cad, shape.regions, body.extent), mean_wall(cad, shape.regions)
    if isinstance(crack, CrackNetwork):
        network, site = crack, site_of_network(crack)
    else:
        network, site = CrackNetwork((*straight_lines(body, crack, outline),)), body.site(crack)
    tips = {place: _tip(network, place, outline) for place in network.tips}
    rims = {place: _rim(tip, density) for place, tip in tips.items()}
    rosettes = [line for place in tips for line in _rosette(cad, tips[place], rims[place])]
    flanks = _flanks(cad, network, rims, outline, is_exact=network is not crack)
    shape, became = split(cad, shape, [*flanks, *rosettes], (), body.extent)
    on_flanks, in_rosettes = became[: len(flanks)], became[len(flanks) :]
    spokes = [pieces[0] for pieces in in_rosettes[:: 2 * _SECTORS]]
    centres = [
        min(gmsh.model.getBoundary([spoke], oriented=False), key=lambda p: _gap(cad, p, tip))
        for spoke, tip in zip(spokes, tips.values(), strict=True)
    ]
    sizes = [0.5 * density.tip * tip.room for tip in tips.values() for _ in range(_SECTORS)]
    focus = Focus(np.vstack([*rims.values()]), np.array(sizes)) + _kinks(network, outline, density)
    set_sizes(cad, shape.regions, density, focus, wall)
    sides = {pieces[0] for pieces in in_rosettes}
    for _, tag in sides:
        gmsh.model.mesh.setTransfiniteCurve(tag, 2)
    for region in shape.regions:
        edges = gmsh.model.getBoundary([region], oriented=False)
        if len(edges) == 3 and sides.issuperset(edges):
            gmsh.model.mesh.setTransfiniteSurface(region[1])
    faces = [tag for pieces in (*on_flanks, spokes) for _, tag in pieces]
    mesh = generate(cad, shape, faces, centres)
    _check_length(mesh, network, outline.extent)
    return CrackedMesh(mesh, site, (), site.opens_on, tuple(tips.values()), network=network)


def _tip(network: CrackNetwork, place: TipPlace, outline: PlaneOutline) -> Tip:
    """Its room holds no other face, and no other piece of a crack, so the faces in it are flat."""
    line, cracks = network.lines[place.line], as_section(network)
    behind, point = line.toward(place.end)[-2:]
    heading, flat = (point - behind) / abs(point - behind), np.array([point])
    others = np.ones(len(cracks.curves), bool)
    others[np.flatnonzero(cracks.curves == place.line)[-place.end]] = False
    shares_piece = len(line.points) == 2 and line.ends[1 - place.end].kind == "tip"
    room = min(
        abs(outline.section.feet(flat) - point).min(),
        abs(cracks.feet(flat)[0] - point)[others].min(initial=np.inf),
        abs(point - behind) / (1 + shares_piece),
    )
    ligament = min(
        outline.section.crossings(flat, heading).min(),
        cracks.crossings(flat, heading)[0, others].min(initial=np.inf),
    )
    if len(network.lines) > 1:
        facing = cracks.feet(flat)[0, cracks.curves != place.line] - point
        facing = abs(facing[(facing / heading).real > 0.7 * abs(facing)]).min(initial=np.inf)
        ligament = min(ligament, facing, network.reaches[place.line])
    return Tip(_in_space(point), _in_space(heading), float(room), float(ligament), line.crack)


def _in_space(flat: Any) -> Floats:
    return np.stack([np.real(flat), np.imag(flat), np.zeros(np.shape(flat))], axis=-1)


def _rim(tip: Tip, density: Density) -> Floats:
    """It starts on the crack."""
    turns = -(tip.heading @ [1, 1j, 0]) * np.exp(2j * np.pi * np.arange(_SECTORS) / _SECTORS)
    return np.asarray(tip.position + density.tip * tip.room * _in_space(turns))


def _rosette(cad: Cad, tip: Tip, rim: Floats) -> list[Entity]:
    centre, points = cad.point(*tip.position), [cad.point(*point) for point in rim]
    spokes = [cad.occ.addLine(centre, point) for point in points]
    chords = [cad.occ.addLine(points[index - 1], points[index]) for index in range(_SECTORS)]
    return [(1, tag) for tag in spokes + chords]


def _flanks(
    cad: Cad,
    network: CrackNetwork,
    rims: dict[TipPlace, Floats],
    outline: PlaneOutline,
    is_exact: bool,
) -> list[Entity]:
    """Each line, up to its rosettes. Unless it `is_exact`, a mouth is on the outline's chords."""
    flanks = []
    for index, line in enumerate(network.lines):
        points = line.points.copy()
        for side, end in enumerate(line.ends):
            if end.kind == "tip":
                points[-side] = rims[TipPlace(index, side)][0] @ [1, 1j, 0]
            elif end.kind == "mouth" and not is_exact:
                points[-side] = _proud(line.toward(side), outline)
        tags = [cad.point(point.real, point.imag) for point in points]
        flanks += [(1, cad.occ.addLine(*ends)) for ends in pairwise(tags)]
    return flanks


def _proud(points: Floats, outline: PlaneOutline) -> complex:
    behind, mouth = map(complex, points[-2:])
    if abs(outline.vertices - mouth).min() < 1e-11 * outline.extent:
        return mouth
    heading, reach = (mouth - behind) / abs(mouth - behind), _PROUD * outline.extent
    beyond = outline.section.crossings(np.array([mouth + 1e-3 * reach * heading]), heading).min()
    return complex(mouth + heading * min(reach, beyond / 2))


def _kinks(network: CrackNetwork, outline: PlaneOutline, density: Density) -> Focus:
    """Stress has no limit outside a kink. Short pieces, and thin strips, need small cells too."""
    tips = np.array([network.lines[line].points[-end] for line, end in network.tips])
    places, turns, pieces = [], [], []
    for line in network.lines:
        runs = np.diff(line.points)
        places += [*line.points[1:-1]]
        turns += [*abs(np.angle(runs[1:] / runs[:-1]))]
        pieces += [*np.minimum(abs(runs[1:]), abs(runs[:-1]))]
        for side in (side for side, end in enumerate(line.ends) if end.kind == "junction"):
            places.append(line.points[-side])
            turns.append(_JUNCTION_TURN)
            pieces.append(abs(runs[-side]))
    to_tip = abs(np.array(places)[:, None] - tips).min(axis=1)
    sizes = density.tip * to_tip * _AT_KINK / np.maximum(turns, 1e-3)
    strips = [abs(outline.nearest(place)[0] - place) for place in places]
    sizes = np.minimum(sizes, np.minimum(1.5 * np.array(pieces), density.factor * np.array(strips)))
    focus = Focus(_in_space(np.array(places)), np.maximum(sizes, 3e-7 * outline.extent))
    return focus.thinned(density.grade)


def _check_length(mesh: Mesh, network: CrackNetwork, extent: float) -> None:
    """A Boolean operation can fail without a word, and the wrong crack gives a plausible K."""
    ends = mesh.points[mesh.facet_nodes(mesh.on(CRACK))[:, :2]]
    length = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).sum() / 2
    due = sum(line.length for line in network.lines)
    if abs(length - due) > 1e-4 * due + _PROUD * extent * len(network.lines):
        place = place_text(network.lines[0].points[0])
        raise MeshingFailed(f"the crack from {place} has {length / due:.2%} of its due length")


def _gap(cad: Cad, point: Entity, tip: Tip) -> float:
    return float(np.linalg.norm(cad.gmsh.model.getValue(*point, []) - tip.position * cad.scale))
