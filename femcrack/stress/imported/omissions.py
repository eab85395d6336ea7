"""Warnings on what a solved model's results commonly lack."""

from collections.abc import Iterator

import numpy as np

from femcrack.errors import Notice
from femcrack.imported.cells import TET4
from femcrack.imported.field import StressField
from femcrack.model.imported import Imported

_MANY = 0.1


def omission_notices(name: str, load: Imported, field: StressField) -> Iterator[Notice]:
    is_tet4 = np.concatenate([np.full(len(x.cells), x.kind is TET4) for x in field.mesh.blocks])
    if is_tet4.mean() > _MANY:
        yield Notice(
            "imported_linear_tets",
            f"The mesh of {name!r} has 4-node tetrahedra. They are too stiff and flatten a peak, "
            "so K may be a tenth too low, or more. Its estimate does not cover that. Solve the "
            "model with 10-node ones",
        )
    if load.step == "all" and load.is_cycle:
        levels = np.array([abs(each[field.is_known]).mean() for each in field.stress])
        if levels[0] > 0 and (np.diff(levels) > 0).all():
            yield Notice(
                "cycle_without_start",
                f"The stress of {name!r} only rises, from {levels[0] / levels[-1]:.0%} of its "
                "last. A file has no unloaded instant, so the cycle goes no lower, and the life "
                "is too long if the part is unloaded. Then take the last step, with ratio = 0",
            )
