"""Pictures of a part: with all its faces numbered, or with a few places marked."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from scipy import ndimage

from femcrack.arrays import Floats
from femcrack.errors import InputError
from femcrack.geometry.cad import point_text
from femcrack.geometry.faces import nearest_faces
from femcrack.geometry.file_body import FileBody
from femcrack.meshing.tessellation import Tessellation, tessellate
from femcrack.report.face_raster import EYES, Raster
from femcrack.report.style import RED, house_style, plain
from femcrack.tables.writing import replacing
from femcrack.units import MM

_MOST_LABELS = 60
"""In one view. More would hide the part."""
_MOST_CLOSE_UPS = 4
_BOX = {"boxstyle": "round,pad=0.15", "facecolor": "white", "alpha": 0.85, "linewidth": 0.4}


def write_face_picture(part: FileBody, surface: Tessellation, path: Path) -> None:
    count = len(part.contents.solid.faces)
    labels = {number: str(number) for number in range(1, count + 1)}
    for name, numbers in part.contents.named.items():
        labels |= {number: f"{labels[number]} {plain(name, 16)}" for number in numbers}
    views = [Raster.of(surface, eye) for eye in EYES]
    within = surface.only(labels.keys() - set(np.unique([view.numbers for view in views])))
    if len(within.numbers):
        views += [Raster.of(within, eye) for eye in EYES[::2]]
    colours = colormaps["Set3"](np.arange(1, count + 1) % 12)[:, :3]
    with house_style():
        figure, unseen = Figure(figsize=(9, 0.3 + 2.25 * len(views))), dict(labels)
        for index, view in enumerate(views):
            axes = figure.add_subplot(len(views) // 2, 2, index + 1)
            axes.set_title("The faces that are hidden above" * (index >= len(EYES)))
            view.draw(axes, colours)
            for number in _label(axes, view, labels):
                unseen.pop(number, None)
        note = f"\nToo small, or out of sight: {plain(', '.join(unseen.values()), 90)}"
        _save(figure, plain(part.file.name, 60) + note * bool(unseen), path)


def write_marked_picture(
    part: FileBody, path: Path, numbers: Sequence[int] = (), points: Sequence[Floats] | Floats = ()
) -> None:
    """The part from two sides with these faces in red, and the first few from close by.

    Each point, in metres, is ringed, and the face that is nearest to it is red too.
    """
    solid, places = part.contents.solid, np.reshape(points, (-1, 3))
    if not len(numbers) + len(places) or not all(1 <= n <= len(solid.faces) for n in numbers):
        raise InputError(f"give a point to mark, or a face from 1 to {len(solid.faces)}")
    surface, beside = tessellate(solid), nearest_faces(solid, places) if len(places) else ()
    middles = surface.middles()
    marks = [(n, at, solid.extent / 10) for n, at in zip(beside, places, strict=True)]
    for number in dict.fromkeys(n for n in numbers if n not in beside):
        at = middles[number][0] if number in middles else solid.faces[number - 1].centre
        corners = surface.points[surface.only([number]).triangles]
        reach = np.linalg.norm(corners - at, axis=2).max(initial=0)
        marks.append(
            (number, at, float(np.clip(3 * reach / solid.extent, 0.02, 1.2)) * solid.extent)
        )
    marked = sorted({number for number, *_ in marks})
    colours = np.tile(to_rgb("#d5dde6"), (len(solid.faces), 1))
    colours[np.array(marked) - 1] = to_rgb("#f0605a")
    red, close = surface.only(marked), marks[:_MOST_CLOSE_UPS]
    rows = 1 + (len(close) + 1) // 2
    with house_style():
        figure = Figure(figsize=(9, 0.3 + 4.5 * rows))
        for index, eye in enumerate((EYES[0], -EYES[0])):
            axes = figure.add_subplot(rows, 2, index + 1)
            _draw_marks(axes, Raster.of(surface, eye), colours, red, marks[:_MOST_LABELS])
        for index, (number, at, width) in enumerate(close):
            axes = figure.add_subplot(rows, 2, index + 3)
            axes.set_title(f"Face {number}, at {point_text(at)}; {width / MM:.3g} mm across")
            _draw_marks(axes, _clearest(surface, number, at, width), colours, red, [close[index]])
        listed = plain(", ".join(map(str, marked)), 80)
        _save(figure, f"{plain(part.file.name, 40)}: face{'s' * (len(marked) > 1)} {listed}", path)


def _label(axes: Any, view: Raster, labels: dict[int, str]) -> list[int]:
    """Each label goes where its face has the most room. Named faces come first, then large ones."""
    room, shown = ndimage.distance_transform_edt(~view.edges), np.unique(view.numbers).tolist()
    places = dict(zip(shown, ndimage.maximum_position(room, view.numbers, shown), strict=True))
    order = sorted(places.keys() - {0}, key=lambda n: (labels[n] == str(n), -room[places[n]]))
    covered = np.zeros(room.shape, bool)
    labelled: list[int] = []
    for number in order:
        (row, column), half = places[number], 3 + 5 * len(labels[number])
        box = covered[max(row - 10, 0) : row + 10, max(column - half, 0) : column + half]
        # Two numbers that touch would be read as one.
        if not box.any() and len(labelled) < _MOST_LABELS:
            box[:] = True
            labelled.append(number)
            axes.text(column, row, labels[number], ha="center", va="center", bbox=_BOX)
    return labelled


def _clearest(surface: Tessellation, number: int, at: Floats, width: float) -> Raster:
    views = (Raster.of(surface, eye, (at, width)) for eye in EYES)
    return max(views, key=lambda view: int((view.numbers == number).sum()))


def _draw_marks(
    axes: Any,
    view: Raster,
    colours: Floats,
    red: Tessellation,
    marks: Sequence[tuple[int, Floats, float]],
) -> None:
    view.draw(axes, colours, red)
    for number, at, _ in marks:
        x, y = view.pixel(at)
        axes.plot(x, y, "o", markersize=16, fillstyle="none", color=RED, scalex=False, scaley=False)
        axes.annotate(str(number), (x, y), (9, 9), textcoords="offset points", bbox=_BOX)


def _save(figure: Figure, title: str, path: Path) -> None:
    figure.suptitle(title, fontsize=10, y=1 - 0.1 / figure.get_figheight())
    figure.subplots_adjust(0.01, 0.01, 0.99, 1 - 0.55 / figure.get_figheight(), 0.02, 0.06)
    with replacing(path) as scratch:
        figure.savefig(scratch, dpi=140)
