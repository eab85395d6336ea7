"""An imported stress on its own mesh, and through the depth of the crack's site."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from femcrack.arrays import Floats
from femcrack.chart import Chart, Rule, Series, Span
from femcrack.meshing.tessellation import Tessellation
from femcrack.report.face_raster import EYES, Raster
from femcrack.report.style import BLUE, GREY, ORANGE, RED
from femcrack.stress.imported.record import ImportedStress, SiteResolution, StressedSkin
from femcrack.units import MM, MPA

_MOST_OUTLINED = 4000
"""Facets in one view. The edges of more would hide the colours."""


def imported_figure(stress: ImportedStress, width: float) -> Figure:
    """The whole surface, and the crack's site from close by."""
    skin, site = stress.skin, stress.site
    surface = Tessellation(skin.points, skin.triangles, skin.facets + 1)
    eye = EYES[0] if site is None else _eye_on(surface, site)
    views = [Raster.of(surface, eye), Raster.of(surface, -eye)]
    if site is not None:
        reach = 6 * max(*site.size, site.cell_size)
        views[1] = Raster.of(surface, eye, (site.origin, min(reach, views[0].width)))
    figure = Figure(figsize=(width, 0.44 * width), layout="constrained")
    scale = Normalize(np.nanmin(skin.principal) / MPA, np.nanmax(skin.principal) / MPA)
    colours = ScalarMappable(scale, colormaps["viridis"].with_extremes(bad=GREY))
    row = figure.subplots(1, 2)
    for axes, view in zip(row, views, strict=True):
        _draw(axes, view, surface, skin, colours)
        if site is not None:
            turn = np.linspace(0, 2 * np.pi, 61)[:, None]
            ring = (
                site.size[-1] * np.cos(turn) * site.axes[0]
                + site.size[0] * np.sin(turn) * site.axes[1]
            )
            axes.plot(*np.transpose([view.pixel(site.origin + x) for x in ring]), color=RED, lw=1)
    figure.colorbar(colours, ax=row, shrink=0.8, label="Maximum principal stress (MPa)")
    return figure


def stress_below_site(site: SiteResolution) -> Chart:
    ends = [
        Rule("cell faces" * (number == 0), "x", float(depth) / MM, "dotted", GREY)
        for number, depth in enumerate(site.cell_ends[:40])
    ]
    return Chart(
        f"The imported stress across the crack's plane, along {site.along}, cell by cell.",
        "From the crack's centre (mm)",
        "Stress (MPa)",
        (Series("", site.distances / MM, site.opening / MPA, "line", BLUE),),
        marks=(Span("initial crack", "x", (0, site.reach / MM), ORANGE), *ends),
    )


def _eye_on(surface: Tessellation, site: SiteResolution) -> Floats:
    """A little askew of straight on, from wherever the site can be seen."""
    along, down, normal = site.axes
    eyes = [
        -down + aside * along + lean * normal
        for aside in (0.5, -0.5, 1.5, -1.5, 4, -4)
        for lean in (0.35, -0.35)
    ]
    corners = surface.points[surface.triangles] - site.origin
    clear = max(*site.size, site.cell_size)

    def is_hidden(eye: Floats) -> bool:
        """Whether the line of sight meets a triangle, beyond those at the site."""
        turns = np.cross(corners, np.roll(corners, -1, axis=1)) @ eye
        is_met = (turns > 0).all(axis=1) | (turns < 0).all(axis=1)
        return bool(((corners[is_met] @ eye).mean(axis=1) > clear * np.linalg.norm(eye)).any())

    return np.asarray(next((eye for eye in eyes if not is_hidden(eye)), eyes[0]))


def _draw(
    axes: Any, view: Raster, surface: Tessellation, skin: StressedSkin, colours: ScalarMappable
) -> None:
    seen = view.numbers > 0
    nodes = skin.triangles[view.triangles[seen]]
    offsets = (skin.points[nodes] - view.places(surface)[seen][:, None]) @ view.frame[:2].T
    after, before = np.roll(offsets, -1, axis=1), np.roll(offsets, 1, axis=1)
    weights = after[..., 0] * before[..., 1] - after[..., 1] * before[..., 0]
    values = (weights * skin.principal[nodes]).sum(axis=1) / weights.sum(axis=1)
    image = np.ones((*seen.shape, 3))
    image[seen] = colours.to_rgba(values / MPA)[:, :3] * view.light[seen, None]
    if len(np.unique(view.numbers)) < _MOST_OUTLINED:
        image[view.edges] *= 0.55
    view.show(axes, image)
