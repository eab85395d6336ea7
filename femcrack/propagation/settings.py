"""Where K comes from, and how the crack is followed as it grows."""

from dataclasses import KW_ONLY
from pathlib import Path
from typing import Literal

from femcrack.errors import InputError
from femcrack.model.accuracy import Accuracy, MeshSettings
from femcrack.spec import Count, Number, Size, spec

MOST_DEPTHS = 100


@spec
class SifSettings:
    """Where K comes from, how accurate it must be, and how K(a) is fitted."""

    _: KW_ONLY
    source: Literal["fe", "handbook", "table", "none"] = "fe"
    """Finite elements, a handbook formula, or your own table in `file`. With "none" only the
    uncracked body is solved, for its temperatures, stresses and hot spot."""
    file: Path | None = None
    """With source = "table": crack depth against K or beta, for the load that cycles."""
    tolerance: Number | None = None
    """The relative error in K, and in its fit: 0.002 in 2D and 0.005 in 3D, if left out."""
    fit: Literal["piecewise", "power_law"] = "piecewise"
    """The fit of K(a) that gives the life. The life from the other is shown beside it."""
    depths: tuple[Size, ...] = ()
    """The crack sizes to solve. Left out, they are chosen to cover the growth."""
    shape: Literal["free", "fixed"] = "free"
    """Whether an elliptical crack finds its own shape as it grows, or keeps its a/c."""
    double_sizes: bool = False
    """Solve about twice as many crack sizes, to see that the life has converged."""
    fields: Literal["initial", "all"] = "initial"
    """The crack sizes whose mesh, displacement and stress are kept."""
    symmetry: bool = True
    """Whether to use the planes of symmetry that body, crack, loads and supports share."""
    max_unknowns: Count = Accuracy.max_unknowns
    """Refinement stops short of this, with a warning."""

    def __post_init__(self) -> None:
        if (self.source == "table") != (self.file is not None):
            raise InputError('source = "table" and file go together. Give both, or neither')
        if self.depths and self.source == "table":
            raise InputError("a table brings its own depths. Remove depths")
        if self.depths and not 2 <= len(self.depths) <= MOST_DEPTHS:
            raise InputError(
                f"depths needs from 2 to {MOST_DEPTHS} entries, not {len(self.depths)}"
            )
        if len({f"{depth:.6g}" for depth in self.depths}) < len(self.depths):
            raise InputError("depths holds the same size twice. Give each once")
        if self.depths and self.double_sizes:
            raise InputError("depths fixes the sizes, so they cannot be doubled. Remove one key")
        try:
            self.accuracy(None)
        except InputError as error:
            raise InputError(str(error).replace("Accuracy.", "")) from None

    def accuracy(self, mesh: MeshSettings | None) -> Accuracy:
        return Accuracy(
            tolerance=self.tolerance,
            mesh=mesh,
            symmetry=self.symmetry,
            max_unknowns=self.max_unknowns,
        )


@spec
class Propagation:
    """How a growing crack may change its shape, and how far it is followed."""

    _: KW_ONLY
    front: Literal["ellipse", "free"] = "ellipse"
    """With "free", each point advances by its own K, so a 3D front takes any shape, and the two
    tips of a centre crack grow apart."""
    turn: bool = False
    """Whether the crack turns out of its plane, by `rule`."""
    until: Literal["face", "failure"] = "face"
    """Whether to stop where a crack nears another face, or go on until failure or arrest."""
    rule: Literal["hoop_stress", "richard"] = "hoop_stress"
    """For the kink angle, and for the equivalent K that drives a mixed-mode crack: the maximum
    hoop stress (Erdogan and Sih 1963), or Richard's formulas."""
