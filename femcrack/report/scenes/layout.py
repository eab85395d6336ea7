"""For each view: which part of the body is shown, and from where."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from femcrack.arrays import Floats
from femcrack.report.scenes.patch import Plane
from femcrack.report.scenes.subject import Subject
from femcrack.units import MM

_SWING = np.radians(115)
_X, _Y, _Z = np.eye(3)


@dataclass(frozen=True, eq=False)
class Layout:
    about: str
    blocks: list[list[Plane]]
    """Each is the part of the body that lies behind all of its planes."""
    eye: Floats
    ups: list[Floats]
    window: Floats | None = None
    """Points that the picture must just hold; all that is drawn, if None."""
    hinge: tuple[Floats, Floats] | None = None
    """A pivot and a rotation vector, by which the second block is swung open."""


def lay_out(subject: Subject, aspect: float) -> Layout:
    if not subject.is_3d:
        return _in_plane(subject, aspect)
    return _whole(subject) if subject.choice.view in ("body", "cut") else _close_up(subject)


def _whose(subject: Subject) -> str:
    return "crack" if subject.result.solution else "hot spot"


def _where(subject: Subject) -> str:
    return "just below its front" if subject.sunk else "on its plane"


def _cut_origin(subject: Subject) -> Floats:
    return np.asarray(subject.origin - subject.sunk * subject.axes[2])


def _in_plane(subject: Subject, aspect: float) -> Layout:
    view, tips = subject.choice.view, subject.framed.front.position / MM
    if view in ("body", "cut"):
        round_body = subject.result.idealisation == "axisymmetric"
        about = "The section from the axis outwards" if round_body else "The whole body"
        return Layout(about, [[]], _Z, [_Y])
    if view == "front":
        worst = subject.k.argmax() if subject.result.crack_kind == "line" else 0
        about, centre, half = "The tip", subject.tips[worst], 0.12 * subject.least_size
    elif subject.result.crack_kind == "line" or subject.result.path:
        flat = np.concatenate(subject.framed.lines) / MM
        corners = np.array([[f(flat.real), f(flat.imag), 0] for f in (np.min, np.max)])
        about, centre = "The crack" + "s" * (len(subject.framed.lines) > 1), corners.mean(axis=0)
        half = 0.75 * (np.ptp(corners, axis=0) / [aspect, 1, 1]).max()
    else:
        ends = np.vstack([tips, subject.origin])
        about, half = "The crack", 0.75 * subject.framed.size[0] / MM * len(tips)
        centre = ends.mean(axis=0) if len(tips) == 2 else (3 * tips[0] + subject.origin) / 4
    reach = half * np.array([aspect, 1, 0])
    planes = [
        Plane(centre + 1.4 * sign * reach, sign * axis, 0.0)
        for sign, axis in product((1, -1), (_X, _Y))
    ]
    return Layout(about, [planes], _Z, [_Y], np.array([centre - reach, centre + reach]))


def _whole(subject: Subject) -> Layout:
    along, down, normal = subject.axes
    if subject.choice.view == "cut":
        eye = normal - 0.55 * down + 0.45 * along
        plane = Plane(_cut_origin(subject), normal, 1e-5 * subject.least_size)
        where = "below the crack" if subject.sunk else f"on the {_whose(subject)}'s plane"
        return Layout(f"Cut {where}", [[plane]], eye, _upright(eye, [normal, -along]))
    eye = 0.6 * along - down + 0.45 * normal
    mirrors = subject.fields.mirrors if subject.meshed_part else ()
    for axis, offset in mirrors:  # face the planes of symmetry
        eye[axis] = np.copysign(eye[axis], offset - subject.fields.points[:, axis].mean())
    about = (
        f"The 1/{2 ** len(mirrors)} of the body that was solved" if mirrors else "The whole body"
    )
    return Layout(about, [[]], eye, _upright(eye, [normal, along]))


def _upright(eye: Floats, ups: list[Floats]) -> list[Floats]:
    """A whole body stands on its own axes, even if its crack lies askew."""
    if abs(np.array(ups)).max(axis=1).min() > 0.999:
        return ups
    return [axis for axis in (_Y, _Z, _X) if abs(axis @ eye) < 0.9 * np.linalg.norm(eye)]


def _close_up(subject: Subject) -> Layout:
    view, origin, axes = subject.choice.view, _cut_origin(subject), subject.axes
    along, down, normal = axes

    def box(low: Floats, high: Floats) -> list[Plane]:
        """Between these corners, in the crack's own axes."""
        return [
            Plane(origin + corner @ axes, sign * axis, 1e-5 * subject.least_size)
            for (sign, corner), axis in product(((-1, low), (1, high)), axes)
        ]

    front = (subject.framed.front.position / MM - origin) @ axes.T * (1, 1, 0)
    if view == "front":
        angle, size = subject.framed.front.angle, 0.25 * subject.least_size
        deepest = front[len(front) // 2 if angle is None else abs(angle - np.pi / 2).argmin()]
        side = 1 if front[:, 0].min() < deepest[0] - 0.1 * size else -1  # a corner has only one
        corners = deepest + size * np.array([[-1.5 * side, -1, -0.8], [0, 1, 0]])
        planes = box(corners.min(axis=0), corners.max(axis=0))
        eye = normal + 0.9 * side * along - 0.35 * down
        return Layout("The front, cut through at the end of a", [planes], eye, [normal])
    low, high = np.minimum(front.min(axis=0), 0), front.max(axis=0)
    size = max(high[1] - low[1], 0.4 * (high[0] - low[0]))
    spare = size * (0.3 if subject.choice.growing else 0.7)
    low, high = low - spare * np.array([1, 1, 0]), high + spare * np.array([1, 1, 0])
    thick = size * _Z
    if view == "crack":
        blocks = [box(low - 0.8 * thick, high)]
        about = f"A block round the {_whose(subject)}, cut {_where(subject)}"
        if subject.coloured and not subject.choice.growing and low[0] < -1.5 * spare:
            blocks.append(box(low, high * (0, 1, 0) + 0.8 * thick))
            about = f"A block round the {_whose(subject)}, with a quarter cut away"
            return Layout(about, blocks, 0.75 * normal - down + 0.9 * along, [normal])
        return Layout(about, blocks, 1.5 * normal - down + 0.3 * along, [normal])
    blocks = [box(low - 0.5 * thick, high), box(low, high + 0.5 * thick)]
    # The hinge is at the back of the block, or of the wall if that comes first.
    nodes = (subject.solid.points - origin) @ axes.T
    near = (abs(nodes[:, [0, 2]]) < (high[0] - low[0], 2 * size)).all(axis=1)
    back = min(high[1], nodes[near & (nodes[:, 1] < 2 * high[1]), 1].max())
    back = high[1] if back < front[:, 1].max() else back
    hinge = (origin + (back + 0.08 * size) * down, _SWING * np.cross(normal, down))
    eye = np.sin(_SWING / 2) * normal - np.cos(_SWING / 2) * down + 0.3 * along
    about = f"The crack, broken open {_where(subject)}"
    return Layout(about, blocks, eye, [normal + down], hinge=hinge)
