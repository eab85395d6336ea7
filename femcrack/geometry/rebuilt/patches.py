"""Sorts a mesh's facets into the faces of a solid."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from femcrack.arrays import Floats, Ints, Mask
from femcrack.geometry.rebuilt.facets import SHARP, Facets
from femcrack.geometry.rebuilt.fitting import (
    FittedPlane,
    FittedSurface,
    HeightField,
    exact_surface,
    gradient,
)

_SEED_POINTS, _MOST_VAIN_SEEDS = 14, 25
_CLEAR_END = 4
"""Tolerances. Past a true face's edge, the next nodes are further off its surface than this."""
_FREE_FIT = 3e-3
"""Of a facet's size: how far a face of no simple kind may pass from its nodes."""
_MOST_SAG = 0.12
"""Of a facet's size: how far it may lie from the face, between its nodes."""
_STEEPEST = np.radians(45)
_DEGREES = (2, 3, 4, 6)


@dataclass(frozen=True, eq=False)
class FittedFace:
    triangles: Ints
    surface: FittedSurface


def fitted_faces(facets: Facets, tolerance: float) -> Iterator[FittedFace]:
    """`tolerance` is the nodes' own error."""
    is_left = np.ones(len(facets.corners), bool)
    for face in _planes(facets, tolerance):
        is_left[face.triangles] = False
        yield face
    pending = facets.joined(np.flatnonzero(is_left), facets.is_smooth)
    is_vain = np.zeros_like(is_left)
    while pending:
        smooth = pending.pop()
        found = _exact(facets, smooth, tolerance) or _from_seed(facets, smooth, tolerance, is_vain)
        if found is not None:
            yield found
            pending += facets.joined(np.setdiff1d(smooth, found.triangles), facets.is_smooth)
        else:
            yield from _free_faces(facets, smooth, tolerance)


def in_pieces(facets: Facets, face: FittedFace, tolerance: float) -> Iterator[FittedFace]:
    """Simpler faces, in place of one that could not be built."""
    if len(face.triangles) == 1:
        yield face
    else:
        yield from _halves(facets, face.triangles, facets.centres[face.triangles], tolerance)


def _planes(facets: Facets, tolerance: float) -> Iterator[FittedFace]:
    """Not the strips of a round face, which have no node within them."""
    others, areas = facets.twins // 3, np.linalg.norm(facets.areas, axis=1)
    flat = facets.areas / np.maximum(areas, 1e-300)[:, None]
    apexes = facets.positions[others, (facets.twins + 2) % 3]
    heights, bulges = (
        abs(np.einsum("tsi,ti->ts", each - facets.positions[:, :1], flat))
        for each in (apexes, facets.middles)
    )
    # The larger of two triangles has the surer plane.
    is_level = np.minimum(heights, heights.ravel()[facets.twins]) < 2 * tolerance
    candidates = np.flatnonzero(bulges.max(axis=1) < 2 * tolerance)
    valence = np.bincount(facets.corners.ravel())
    for triangles in facets.joined(candidates, is_level & facets.is_smooth):
        if len(triangles) < 3:
            continue
        corners, counts = np.unique(facets.corners[triangles], return_counts=True)
        if (counts == valence[corners]).any() or facets.is_exact[triangles].any():
            points = facets.exact_points(triangles)
            plane = FittedPlane.through(points)
            if abs(plane.distance(points)).max() < tolerance:
                yield FittedFace(triangles, plane)


def _exact(facets: Facets, triangles: Ints, tolerance: float) -> FittedFace | None:
    centres, normals = facets.centres[triangles], facets.normals[triangles]
    surface = exact_surface(facets.exact_points(triangles), centres, normals, tolerance)
    has_edge = not np.isin(facets.twins[triangles] // 3, triangles).all()
    if surface is None or not has_edge or not _follows(facets, triangles, surface).all():
        return None
    return FittedFace(triangles, surface)


def _follows(facets: Facets, triangles: Ints, surface: FittedSurface) -> Mask:
    """Between the nodes too."""
    centres = facets.centres[triangles]
    slopes = gradient(surface, centres)
    cosines = (slopes * facets.normals[triangles]).sum(axis=1) / np.linalg.norm(slopes, axis=1)
    is_near = abs(surface.distance(centres)) < _MOST_SAG * facets.sizes[triangles]
    return np.asarray(is_near & (cosines * np.sign(cosines.sum()) > np.cos(SHARP)))


def _from_seed(facets: Facets, smooth: Ints, tolerance: float, is_vain: Mask) -> FittedFace | None:
    """One of several tangent faces. The widest facets are the likeliest to be clear of edges."""
    seeds = smooth[np.argsort(-np.linalg.norm(facets.areas[smooth], axis=1), kind="stable")]
    for _ in range(_MOST_VAIN_SEEDS):
        if not len(seeds := seeds[~is_vain[seeds]]):
            break
        seed = seeds[:1]
        while len(facets.exact_points(seed)) < _SEED_POINTS:
            if not len(ring := facets.beside(seed, smooth)):
                return None
            seed = np.union1d(seed, ring)
        face = _exact(facets, seed, tolerance)
        if face is not None:
            face = _grown(facets, face, smooth, tolerance)
            beyond = _misses(facets, facets.beside(face.triangles, smooth), face.surface)
            if not len(beyond) or np.median(beyond) > _CLEAR_END * tolerance:
                return face
            seed = face.triangles
        is_vain[seed] = True
    return None


def _grown(facets: Facets, face: FittedFace, smooth: Ints, tolerance: float) -> FittedFace:
    """A fit to few points strays beyond them, so it takes in near misses while it can."""
    for slack in (30, 5, 1):
        while True:
            near = smooth[_misses(facets, smooth, face.surface) < slack * tolerance]
            near = np.union1d(near[_follows(facets, near, face.surface)], face.triangles)
            wider = next(x for x in facets.joined(near, facets.is_smooth) if face.triangles[0] in x)
            if len(wider) == len(face.triangles) or not (found := _exact(facets, wider, tolerance)):
                break
            face = found
    return face


def _misses(facets: Facets, triangles: Ints, surface: FittedSurface) -> Floats:
    """Of each triangle's furthest node."""
    corners, middles = (
        abs(surface.distance(each[triangles].reshape(-1, 3))).reshape(-1, 3)
        for each in (facets.positions, facets.middles)
    )
    return np.asarray(np.maximum(corners, middles * facets.is_exact[triangles]).max(axis=1))


def _free_faces(facets: Facets, triangles: Ints, tolerance: float) -> Iterator[FittedFace]:
    """Halved until a polynomial fits, as it does any one facet."""
    normals, up = facets.normals[triangles], facets.areas[triangles].sum(axis=0)
    up /= max(np.linalg.norm(up), 1e-300)
    is_shallow = (normals @ up).min() > np.cos(_STEEPEST) or len(triangles) == 1
    if is_shallow and (surface := _height_field(facets, triangles, up, tolerance)):
        yield FittedFace(triangles, surface)
        return
    yield from _halves(
        facets, triangles, facets.centres[triangles] if is_shallow else normals, tolerance
    )


def _halves(
    facets: Facets, triangles: Ints, spread: Floats, tolerance: float
) -> Iterator[FittedFace]:
    """Parted across the widest direction of `spread`."""
    spread = spread - spread.mean(axis=0)
    along = spread @ np.linalg.svd(spread, full_matrices=False)[2][0]
    for half in (triangles[along > 0], triangles[along <= 0]):
        for each in facets.joined(half, facets.is_smooth):
            yield from _free_faces(facets, each, tolerance)


def _height_field(
    facets: Facets, triangles: Ints, up: Floats, tolerance: float
) -> FittedSurface | None:
    exact = facets.exact_points(triangles)
    if abs((plane := FittedPlane.through(exact)).distance(exact)).max() < tolerance:
        return plane
    corners, middles = facets.positions[triangles], facets.middles[triangles]
    ends = corners, np.roll(corners, -1, axis=1)
    quarters = [(3 * near + 6 * middles - far) / 8 for near, far in (ends, ends[::-1])]
    between = np.concatenate([*quarters, middles, facets.centres[triangles, None]], axis=1)
    # Flat facets tell little between their nodes, but keep a high degree from swinging.
    trust = 0.3 if facets.are_curved else 0.01
    points = np.vstack([exact, between.reshape(-1, 3)])
    weights = np.where(np.arange(len(points)) < len(exact), 1, trust)
    allowed = np.maximum(_FREE_FIT * facets.sizes[triangles], 2 * tolerance)
    for degree in _DEGREES:
        surface = HeightField.through(points, weights, up, degree)
        strays = abs(surface.distance(points[len(exact) :])).reshape(len(triangles), -1).max(axis=1)
        fits = np.maximum(_misses(facets, triangles, surface), trust * strays) < allowed
        if (fits & _follows(facets, triangles, surface)).all():
            return surface
    return surface if len(triangles) == 1 else None
