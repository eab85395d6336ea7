"""How well an imported mesh resolves the site of a crack."""

from collections.abc import Iterator

import numpy as np

from femcrack.errors import Notice
from femcrack.fem.stress import as_tensor, normal_part
from femcrack.geometry.front import CrackPlane
from femcrack.geometry.site import Site
from femcrack.imported.field import StressField
from femcrack.stress.imported.record import SiteResolution
from femcrack.units import MM

_STEEP, _TRACTION = 0.1, 0.1


def resolution_at(field: StressField, site: Site, size: tuple[float, ...]) -> SiteResolution | None:
    """None where the site has no stress, which the crack's own solve then refuses."""
    plane = CrackPlane.of(site)
    along = np.linspace(-1, 1, 9)[:, None] * 0.1 * size[-1]
    points = plane.lift((along + 0.1j * size[0] * np.array([1, 2])).ravel())
    found = field.locate(points)
    if not found.is_reached.any():
        return None
    row = np.lexsort((np.linalg.norm(points - plane.origin, axis=1), found.gaps))[0]
    nodes = field.mesh.nodes_of(np.arange(field.mesh.cell_count) == found.cells[row])
    stress = field.stress[:, nodes].astype(float)
    if np.isnan(stress).any():
        return None
    tractions = as_tensor(stress) @ plane.normal
    instant = int(abs(tractions).max(axis=(1, 2)).argmax())
    scale = max(np.linalg.norm(tractions[instant], axis=1).max(), 0.1 * abs(stress).max(), 1e-300)
    places = field.mesh.points[nodes] * field.unit - plane.origin
    extents = np.ptp(places @ plane.axes[:2].T, axis=0)
    slopes = np.linalg.lstsq(places - places.mean(axis=0), tractions[instant])[0]
    changes = np.linalg.norm(plane.axes[:2] @ slopes, axis=1) * extents / scale
    # Along c only where that is the worse, as in the long cells beside a bore.
    reaches = np.array([size[-1], size[0]])
    axis = int((changes * (1 + 9 * (reaches < extents) * (changes > _STEEP)) + [0, 0.01]).argmax())
    distances = np.linspace(0, 3 * max(reaches[axis], extents[axis]), 301)
    heading = plane.axes[axis] * (
        1 if axis or (points[row] - plane.origin) @ plane.axes[0] >= 0 else -1
    )
    line = field.locate(0.99 * plane.origin + 0.01 * points[row] + distances[:, None] * heading)
    opening = normal_part(field.at(line)[instant], plane.normal)
    return SiteResolution(
        plane.origin,
        plane.axes,
        size,
        along="ca"[axis],
        cell_size=float(extents[axis]),
        change=float(changes[axis]),
        traction=_traction_left(field, plane, max(size), instant) / scale,
        distances=distances,
        opening=np.where(line.is_reached, opening, np.nan),
        cell_ends=distances[1:][(np.diff(line.cells) != 0) & line.is_reached[1:]],
    )


def resolution_notices(name: str, site: SiteResolution) -> Iterator[Notice]:
    if site.reach < site.cell_size and site.change > _STEEP:
        yield Notice(
            "imported_mesh_coarse",
            f"Under {name!r} the crack's {site.along}, {site.reach / MM:.3g} mm, is less than the "
            f"imported cells there, {site.cell_size / MM:.3g} mm, and the stress changes by "
            f"{site.change:.0%} across one. Coarse cells lower a peak, so K may be too low, and "
            "its estimate does not cover that. Refine the model there",
        )
    if site.traction > _TRACTION:
        yield Notice(
            "traction_at_crack",
            f"Under {name!r} the surface at the crack carries a traction of {site.traction:.0%} of "
            "the stress. If it is free, that is the imported mesh's error, and K may have as much. "
            "If a fluid presses there, add a pressure with on = [] and crack_faces = true. If it "
            "is held, or is a plane of symmetry, add that in [[supports]]",
        )


def _traction_left(field: StressField, plane: CrackPlane, reach: float, instant: int) -> float:
    skin = field.skin
    gaps = np.linalg.norm(skin.centres - plane.origin, axis=1)
    near = np.flatnonzero(gaps < reach + 0.5 * skin.sizes)
    areas = skin.areas[near]
    forces = as_tensor(field.stress[instant, skin.corners[near]].mean(axis=1)) @ areas[..., None]
    total = np.linalg.norm(areas, axis=1).sum()
    return float(np.nansum(np.linalg.norm(forces[..., 0], axis=1)) / total) if total else 0.0
