"""The seam between stress analysis and crack growth."""

from abc import ABC, abstractmethod

import numpy as np

from femcrack.arrays import Floats, Mask
from femcrack.errors import Notice
from femcrack.tables.account import FileReading

SIDES_OF_JUMP = np.array([1 - 1e-9, 1 + 1e-9])


class KModel(ABC):
    """Signed K_I in Pa√m, under each named load at its stated value, against crack size.

    Sizes are arrays of shape (..., dimensions) in metres: the depth a, then, for a crack that
    grows in two dimensions, the half-length c. K is (..., points), at points of the front that
    keep their places as it grows. The first points drive the sizes, as `drives` says; any others
    are watched for fracture.
    """

    notices: tuple[Notice, ...] = ()
    """Warnings about the model itself, which any life from it repeats."""
    reading: FileReading | None = None
    """How its file was understood, if it came from one."""
    has_mirrored_points = True
    """Whether the points that drive one size are mirror images, and grow alike."""

    @property
    @abstractmethod
    def dimensions(self) -> int:
        """1 or 2."""

    @property
    def drives(self) -> tuple[int, ...]:
        """The size that each of the first points drives, in rising order. A size may have two."""
        return tuple(range(self.dimensions))

    @property
    @abstractmethod
    def loads(self) -> tuple[str, ...]: ...

    @property
    @abstractmethod
    def depth_range(self) -> tuple[float, float]: ...

    @property
    def jumps(self) -> Floats:
        """Rising depths at which K jumps, as other points of the front take the places of these."""
        return np.zeros(0)

    @abstractmethod
    def covers(self, size: Floats) -> Mask:
        """Whether each size lies in the range where the model holds."""

    def breaches(self, size: Floats) -> list[str]:
        """Each bound that one size breaks, in words, if the model knows its bounds by name."""
        return []

    @abstractmethod
    def k(self, load: str, size: Floats) -> Floats:
        """K; for a load that varies in time, its maximum over the cycle.

        It continues smoothly a little way past the range, so that an integrator can find the
        edge. Whoever reports a value checks `covers` first.
        """

    def k_least(self, load: str, size: Floats) -> Floats | None:
        """The minimum K over the cycle of a load that varies in time; None for any other load."""
        return None

    def minor_loops(self, load: str, size: Floats) -> Floats | None:
        """(..., points, loops, 2): the peak and valley of any smaller cycles within that one."""
        return None

    def depth_for_law(self, size: Floats) -> Floats:
        """(..., 1): what a threshold for short cracks takes as the crack's size."""
        return size[..., :1]

    def reported(self, size: Floats) -> Floats:
        """The sizes as a user is told them."""
        return size

    def size_rates(self, size: Floats, advance: Floats) -> Floats:
        """How fast the sizes change when the front advances, normal to itself, at these rates.

        The two differ where the front does not end on its own axis, as in a round bar.
        """
        return advance


def within(value: Floats, bounds: tuple[float, float]) -> Mask:
    """Whether `value` lies between positive bounds, give or take a unit conversion's rounding."""
    return (value >= bounds[0] * (1 - 1e-9)) & (value <= bounds[1] * (1 + 1e-9))


def by_size(values: Floats, drives: tuple[int, ...]) -> Floats:
    """From (..., points) to (..., sizes): the maximum among the points that drive each size."""
    driving = values[..., : len(drives)]
    if len(drives) == drives[-1] + 1:
        return driving
    starts = [drives.index(size) for size in range(drives[-1] + 1)]
    return np.maximum.reduceat(driving, starts, axis=-1)
