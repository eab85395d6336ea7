"""How finely to solve."""

from dataclasses import KW_ONLY
from typing import Annotated, Literal

from pydantic import Field

from femcrack.spec import Count, Number, spec


@spec
class MeshSettings:
    """A fixed discretisation, in place of a tolerance."""

    _: KW_ONLY
    order: Literal[2, 3] = 3
    """The degree of the displacement field."""
    refinement: Annotated[Count, Field(le=12)] = 0
    """Each step roughly doubles the unknowns."""


@spec
class Accuracy:
    """Refine until the estimated error in K meets `tolerance`, unless `mesh` fixes the mesh."""

    _: KW_ONLY
    tolerance: Annotated[Number, Field(ge=1e-5, le=0.2)] | None = None
    """Relative to the largest K on the front: 0.002 in 2D and 0.005 in 3D, if left out."""
    mesh: MeshSettings | None = None
    symmetry: bool = True
    """Whether to use the planes of symmetry that body, crack, loads and supports share."""
    max_unknowns: Annotated[Count, Field(ge=1000)] = 1_000_000
    """Refinement stops short of this, with a warning."""

    def target(self, three_dimensional: bool) -> float:
        return self.tolerance or (0.005 if three_dimensional else 0.002)
