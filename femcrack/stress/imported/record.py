"""What a result keeps of an imported stress."""

from dataclasses import dataclass

from femcrack.arrays import Floats, Ints
from femcrack.errors import Notice


@dataclass(frozen=True, eq=False)
class SiteResolution:
    """How well the imported mesh resolves the crack's site."""

    origin: Floats
    axes: Floats
    """Rows: the directions of c and of a, and the crack's normal."""
    size: tuple[float, ...]
    along: str
    """The semi-axis, "a" or "c", that it resolves the worse. The next two are along that."""
    cell_size: float
    change: float
    """Of the stress across the crack, within that cell, over its greatest there."""
    traction: float
    """What is left on the surface there, over the stress. On a free face it is all error."""
    distances: Floats
    opening: Floats
    """The stress across the crack at those distances along it; NaN outside the mesh."""
    cell_ends: Floats
    """The distances at which one cell gives way to the next."""

    @property
    def reach(self) -> float:
        return self.size[0 if self.along == "a" else -1]


@dataclass(frozen=True, eq=False)
class StressedSkin:
    """The imported mesh's surface, for pictures."""

    points: Floats
    triangles: Ints
    facets: Ints
    """The face of a cell that each triangle is, or is half of."""
    principal: Floats
    """The greatest principal stress at each point, over the instants."""


@dataclass(frozen=True, eq=False)
class ImportedStress:
    file: str
    nodes: int
    cells: str
    instants: tuple[tuple[int, float], ...]
    """The step and the time of each."""
    bounds: Floats
    """(2, 3), of the pieces that make up the body; as are the stresses."""
    extremes: Floats
    """(2, 6): the least and the greatest of each component."""
    principal: float
    principal_at: Floats
    von_mises: float
    free_share: float
    """Of the surface, by stress and area: that which carries next to no traction."""
    matched_share: float
    """Of the body's surface: that which is the imported mesh's too."""
    site: SiteResolution | None
    skin: StressedSkin
    notices: tuple[Notice, ...] = ()
