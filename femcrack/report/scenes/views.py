"""From a choice of picture to its scene."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

from femcrack.arrays import Floats
from femcrack.report.scenes.choice import Choice, hot_spot_under
from femcrack.report.scenes.layout import Layout, lay_out
from femcrack.report.scenes.patch import Patch, Plane, block, creases, facets
from femcrack.report.scenes.scales import round_down
from femcrack.report.scenes.scene import Scene, SceneMesh, framing
from femcrack.report.scenes.subject import Subject, front_segments, in_segments
from femcrack.report.style import GREY, INK, PALE, RED
from femcrack.results.result import Result
from femcrack.results.text import figure
from femcrack.units import MM

_METAL, _CRACK_FACE, _EDGE = "#d5dde6", "#f7dcc0", "#4d5d6e"


def scene_of(result: Result, choice: Choice, aspect: float = 4 / 3) -> Scene:
    subject = Subject(result, choice)
    layout = lay_out(subject, aspect)
    patches = [block(subject.solid, planes) for planes in layout.blocks]
    magnification, moved = _deformed(subject, patches)
    shapes, outline = [], []
    for number, patch in enumerate(patches):
        own = _body(subject, patch, layout.blocks[number], moved)
        if subject.is_3d and (number == 0 or layout.hinge) and not choice.uncracked:
            own += _front(subject, layout, moved)
        if number and layout.hinge:
            own = [replace(each, points=_swung(each.points, *layout.hinge)) for each in own]
        shapes += own
        outline.append(own[0].points.reshape(-1, 3))
    if not subject.is_3d:
        shapes += _plane_lines(subject, moved)
    elif choice.growing and result.path:
        outline += [each.front.position / MM for each in subject.sizes]
    seen = np.concatenate(outline) if layout.window is None else layout.window
    camera = framing(seen, layout.eye, layout.ups, aspect)
    about = f"{layout.about}: {subject.about}."
    if magnification:
        about += f" Displacements × {figure(magnification)}."
    if subject.bare and not choice.growing:
        about += ' Only the front was kept at this size; sif.fields = "all" keeps the fields too.'
    marks: tuple[tuple[str, Floats], ...] = ()
    spot = hot_spot_under(result, choice.load)
    small = max(subject.solution.size) / MM < (0.15 if subject.is_3d else 0.06) * camera.half_height
    if choice.uncracked and spot:
        marks = (("hot spot", spot.position / MM),)
    elif not choice.uncracked and (small or (subject.is_3d and choice.view == "body")):
        marks = (("crack", subject.origin + _shifts(subject, subject.origin, moved)),)
    return Scene(tuple(s for s in shapes if len(s.points)), camera, subject.is_3d, about, marks)


def _deformed(subject: Subject, patches: list[Patch]) -> tuple[float, Floats]:
    """The magnification that opens the crack well without wrecking the shape, and the nodes."""
    solid, choice = subject.solid, subject.choice
    still = subject.bare or subject.uncracked or choice.field in ("mesh", "temperature")
    if still or not choice.deformed:
        return 0.0, solid.points
    faces = solid.crack_nodes
    shift = subject.displacement - subject.displacement[faces].mean(axis=0)
    if choice.growing and subject.solution is not subject.framed:
        last = subject.last
        blocks = [block(last.solid, planes) for planes in lay_out(last, 1.0).blocks]
        magnification = _deformed(last, blocks)[0]
        return magnification, solid.points + magnification * shift
    shown = np.unique(solid.cells[np.concatenate([patch.cell for patch in patches])])
    movement = np.linalg.norm(shift[shown], axis=1).max()
    if not movement > 0:
        return 0.0, solid.points
    sides = np.sort(np.ptp(solid.points[shown], axis=0))
    opening = max(np.ptp(shift[faces] @ subject.axes[2]), 1e-9 * movement)
    room = min(0.06 * sides[2], 0.2 * sides[1])
    magnification = round_down(
        min(room / movement, 0.5 * min(subject.solution.size) / MM / opening)
    )
    return magnification, solid.points + magnification * shift


def _body(subject: Subject, patch: Patch, planes: list[Plane], moved: Floats) -> list[SceneMesh]:
    triangles, is_mesh = patch.sample(moved), subject.choice.field == "mesh"
    meshed = patch.cell < len(subject.fields.cells)
    if subject.coloured:
        shapes = [SceneMesh(triangles, subject.scale, patch.sample(subject.values))]
    elif subject.is_3d:
        face = patch.on_crack & (not subject.bare)
        shapes = [SceneMesh(triangles[~face], _METAL), SceneMesh(triangles[face], _CRACK_FACE)]
    else:
        shapes = [SceneMesh(triangles, _METAL if subject.bare else PALE)]
    if (is_mesh or subject.choice.edges) and not subject.bare:
        only_solved = is_mesh and subject.choice.view == "body"
        edges = (patch[meshed] if only_solved else patch).cell_edges()
        shapes.append(SceneMesh(edges.sample(moved), _EDGE, width=1.8))
    if subject.is_3d:
        rims = (patch.rim(plane).sample(moved) for plane in planes)
        shapes.append(SceneMesh(np.concatenate([creases(triangles), *rims]), INK, width=2.2))
    return shapes


def _plane_lines(subject: Subject, moved: Floats) -> list[SceneMesh]:
    solid = subject.solid
    outline, crack = (facets(solid, m, 2).sample(moved) for m in (solid.outer, solid.cracked))
    if subject.bare or subject.uncracked:
        ends = subject.tips if len(subject.tips) == 2 else [subject.origin, subject.tips[0]]
        crack = np.array([ends])
        if lines := subject.solution.lines:
            flat = np.concatenate([np.column_stack([each[:-1], each[1:]]) for each in lines]) / MM
            crack = np.stack([flat.real, flat.imag, 0 * flat.real], axis=-1)
        crack = crack[: 0 if subject.choice.uncracked else None]
    colour, width = (INK, 2.5) if subject.coloured and not subject.uncracked else (RED, 6.0)
    return [SceneMesh(outline, INK, width=2.5), SceneMesh(crack, colour, width=width)]


def _front(subject: Subject, layout: Layout, moved: Floats) -> list[SceneMesh]:
    choice = subject.choice
    is_close = choice.view not in ("body", "cut")
    can_be_seen = (
        is_close or np.ptp(subject.tips, axis=0).max() > 0.03 * np.ptp(moved, axis=0).max()
    )
    by_k = choice.k_on_front and choice.field != "mesh" and can_be_seen
    width = (16.0 if by_k else 7.0) if is_close else 5.0
    shifts = gaussian_filter1d(_shifts(subject, subject.tips, moved), 1.5, axis=0, mode="nearest")
    front = in_segments(subject.solution.front, subject.tips + shifts)
    still, kept = front_segments(subject.solution).mean(axis=1), np.ones(len(front), bool)
    for plane in layout.blocks[0]:
        if abs(plane.normal @ subject.axes[2]) < 0.5:  # a front that has turned stands out
            kept &= plane.height(still) <= 0
    for axis, offset in subject.fields.mirrors if subject.meshed_part else ():
        side = np.sign(subject.fields.points[:, axis].mean() - offset)
        kept &= side * (still[:, axis] - offset / MM) > -1e-6 * subject.least_size
    earlier = subject.sizes[: choice.size] if choice.growing and subject.bare else []
    shapes = [SceneMesh(front_segments(each), GREY, width=3) for each in earlier]
    if not by_k:
        return [*shapes, SceneMesh(front[kept], RED, width=width)]
    k = in_segments(subject.solution.front, subject.k)
    return [*shapes, SceneMesh(front[kept], subject.k_scale, k[kept], width)]


def _shifts(subject: Subject, points: Floats, moved: Floats) -> Floats:
    """How far the crack's nearest nodes have gone. Its two faces' opening cancels in the mean."""
    nodes, faces = subject.solid.points, subject.solid.crack_nodes
    if moved is nodes:
        return np.zeros_like(points)
    nearest = KDTree(nodes[faces]).query(points, k=5)[1]
    return np.asarray((moved - nodes)[faces][nearest].mean(axis=-2))


def _swung(points: Floats, pivot: Floats, turn: Floats) -> Floats:
    return np.asarray((points - pivot) @ Rotation.from_rotvec(turn).as_matrix().T + pivot)
