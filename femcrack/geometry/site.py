"""Where a crack sits in its body."""

from dataclasses import dataclass

Vector = tuple[float, float, float]


@dataclass(frozen=True)
class Site:
    """Where a crack sits: its mouth or centre, the direction of a, and its plane's normal."""

    origin: Vector
    depth_direction: Vector
    normal: Vector
    opens_on: tuple[str, ...] = ()
    surface_curvature: float = 0.0
    """Of the cracked surface in the crack's plane: positive when it is convex."""
    follows_surface: bool = False
    """Whether the ellipse is bent to that curvature, so that c is an arc length."""
    mouth: float = 0.0
    """How far past the origin a straight crack starts, as at the point of a notch."""
