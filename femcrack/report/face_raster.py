"""A part's triangles as pixels. It is drawn in NumPy, and so needs no OpenGL."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import ndimage

from femcrack.arrays import Floats, Ints, Mask
from femcrack.meshing.tessellation import Tessellation
from femcrack.report.style import INK

PIXELS = 640
EYES = np.array([(1, 0.8, 1.2), (-1, 0.8, -1.2), (-1, -0.8, 1.2), (1, -0.8, -1.2)])
"""The corners of a tetrahedron, so that every direction faces one of them."""


@dataclass(frozen=True)
class Raster:
    frame: Floats
    """Rows: right, up, and toward the eye."""
    middle: Floats
    width: float
    numbers: Ints
    """The face at each pixel, or 0."""
    light: Floats
    triangles: Ints
    """The triangle at each pixel, or -1."""

    @classmethod
    def of(
        cls, surface: Tessellation, eye: Floats, window: tuple[Floats, float] | None = None
    ) -> "Raster":
        """`window` is a cube's middle and width. What lies in front of it is cut away."""
        right = np.cross([0, 1, 0] if eye[0] or eye[2] else [0, 0, 1], eye)
        frame = np.array([right, np.cross(eye, right), eye], float)
        frame /= np.linalg.norm(frame, axis=1, keepdims=True)
        corners = surface.points[surface.triangles] @ frame.T
        low, high = corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
        middle, width = window or ((low + high) / 2 @ frame, (high - low)[:2].max() / 0.9)
        corners = PIXELS * (0.5 + (corners - frame @ middle) / width)
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        facing = abs(normals[:, 2]) / np.maximum(np.linalg.norm(normals, axis=1), 1e-30)
        seen = _nearest_triangles(corners, PIXELS if window else np.inf)
        light = np.append(0.62 + 0.38 * facing, 1)[seen]
        return cls(frame, middle, width, np.append(surface.numbers, 0)[seen], light, seen)

    @property
    def edges(self) -> Mask:
        most, least = (f(self.numbers, 2) for f in (ndimage.maximum_filter, ndimage.minimum_filter))
        return np.asarray(most != least)

    def pixel(self, point: Floats) -> Floats:
        return np.asarray(PIXELS * (0.5 + self.frame[:2] @ (point - self.middle) / self.width))

    def places(self, surface: Tessellation) -> Floats:
        """The point of the surface at each pixel; NaN where there is none."""
        places, (rows, columns) = np.full((PIXELS, PIXELS, 3), np.nan), np.nonzero(self.numbers)
        across = self.width * (np.column_stack([columns, rows]) / PIXELS - 0.5)
        start = self.middle + across @ self.frame[:2]
        first, second, third = surface.points[surface.triangles[self.triangles[rows, columns]].T]
        normal = np.cross(second - first, third - first)
        depth = ((first - start) * normal).sum(axis=1) / (normal @ self.frame[2])
        places[rows, columns] = start + depth[:, None] * self.frame[2]
        return places

    def draw(self, axes: Any, colours: Floats, through: Tessellation | None = None) -> None:
        """`colours` has a row for each face. The faces of `through` tint whatever hides them."""
        palette = np.vstack([[1, 1, 1], colours])
        lit = palette[self.numbers]
        if through is not None:
            corners = (through.points[through.triangles] - self.middle) @ self.frame.T
            seen = _nearest_triangles(PIXELS * (0.5 + corners / self.width), np.inf)
            lit[seen >= 0] += 0.35 * (palette[through.numbers[seen[seen >= 0]]] - lit[seen >= 0])
        lit *= self.light[..., None]
        self.show(axes, np.where(self.edges[..., None], 0.15, lit))

    def show(self, axes: Any, image: Floats) -> None:
        """With the directions of the axes."""
        axes.imshow(image, origin="lower")
        axes.autoscale(False)
        axes.set_axis_off()
        arrow = {"arrowstyle": "<-", "color": INK, "shrinkA": 0, "shrinkB": 0}
        for name, heading in zip("xyz", self.frame.T[:, :2], strict=True):
            tip = 50 + 50 * heading
            axes.annotate(name, (50, 50), tip, arrowprops=arrow, ha="center", va="center")


def _nearest_triangles(corners: Floats, front: float) -> Ints:
    """For each pixel, the triangle that is nearest to the eye, or -1: a depth buffer."""
    systems = np.concatenate([corners[..., :2], np.ones((len(corners), 3, 1))], axis=2)
    visible = np.flatnonzero(abs(np.linalg.det(systems)) > 1e-6)
    corners, weights = corners[visible], np.linalg.inv(systems[visible])
    triangle, y = _runs(corners[..., 1].min(axis=1), corners[..., 1].max(axis=1))
    # Along a row, each corner's weight is slope × x + level, and none may be negative.
    slope, level = weights[triangle, 0], weights[triangle, 1] * y[:, None] + weights[triangle, 2]
    zeros = -(level + 1e-9) / np.where(slope == 0, 1, slope)
    row, x = _runs(np.where(slope > 0, zeros, 0).max(1), np.where(slope < 0, zeros, PIXELS).min(1))
    heights = corners[triangle, :, 2]
    depth = (slope * heights).sum(axis=1)[row] * x + (level * heights).sum(axis=1)[row]
    pixel, kept = y[row] * PIXELS + x, depth < front
    nearest, seen = np.full(PIXELS**2, -np.inf), np.full(PIXELS**2, -1)
    np.maximum.at(nearest, pixel[kept], depth[kept])
    wins = depth == nearest[pixel]
    seen[pixel[wins]] = visible[triangle[row[wins]]]
    return seen.reshape(PIXELS, PIXELS)


def _runs(low: Floats, high: Floats) -> tuple[Ints, Ints]:
    """The whole numbers within the picture of each range, after the index of that range."""
    first = np.ceil(low.clip(0, PIXELS)).astype(int)
    counts = (np.floor(high.clip(-1, PIXELS - 1)).astype(int) + 1 - first).clip(0)
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (first + counts - np.cumsum(counts))[owner]
