"""Refuses a fixed refinement that cannot fit, judging by coarse meshes that are quick to make.

With n cells across where refinement 0 has one, cells along the crack's front multiply as n, and
the others nearly as n² in 2D and n³ in 3D. Two coarse meshes give the share of each, and the
estimate is then good to about 25 %. A mesh that is nearer than that to the limit gets made, and
the solver counts it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

import psutil

from femcrack.errors import AnalysisError
from femcrack.geometry.body import Mirror
from femcrack.meshing.build import mesh_crack
from femcrack.meshing.mesh import Mesh
from femcrack.meshing.sizing import Density
from femcrack.model import Model
from femcrack.model.accuracy import Accuracy
from femcrack.model.symmetry import shared_mirrors

MOST_DEGREES_OF_FREEDOM = 3_000_000
BYTES_PER_DEGREE_OF_FREEDOM = {2: 3500, 3: 6500}
"""While it is solved, by the order of the displacement field."""
_SECOND_PROBE = 2
_MARGIN = 1.15
# Both are below those of the simplest model, an eighth of a small block round a penny crack.
_LEAST_BULK_SHARE = 0.15
_LEAST_IN_3D = {2: 2800, 3: 8500}


class MeshTooLarge(AnalysisError):
    """The message starts with the key at fault."""


def degrees_of_freedom(mesh: Mesh, order: int) -> int:
    """Counted without building the space."""
    nodes, cells = len(mesh.points), len(mesh.cells)
    faces = cells if mesh.dim == 2 else (4 * cells + int((mesh.labels >= 0).sum())) // 2
    return mesh.dim * (nodes if order == 2 else 2 * nodes - mesh.vertex_count + faces)


def too_many_uncracked(needed: int, accuracy: Accuracy) -> AnalysisError:
    return AnalysisError(
        f"the uncracked body needs {needed:,} unknowns, past the limit of "
        f"{accuracy.max_unknowns:,}. Raise sif.max_unknowns, or simplify the body"
    )


def check_mesh_fits(
    model: Model, accuracy: Accuracy, *, cracked: bool = True, solved_here: bool = False
) -> None:
    """Of the cracked body's mesh, or the uncracked one's. `solved_here` counts free memory too."""
    settings = accuracy.mesh
    if settings is None or settings.refinement <= _SECOND_PROBE:
        return
    limit, limit_text = MOST_DEGREES_OF_FREEDOM, f"the limit of {MOST_DEGREES_OF_FREEDOM:,}"
    free = psutil.virtual_memory().available
    if solved_here and (held := free // BYTES_PER_DEGREE_OF_FREEDOM[settings.order]) < limit:
        limit, limit_text = held, f"the {held:,} that fit in the {free / 1e9:.1f} GB that is free"
    for word, count in _estimates(model, accuracy, cracked, limit):
        if count > _MARGIN * limit:
            raise MeshTooLarge(
                f"mesh.refinement: {settings.refinement} would give {word} "
                f"{float(f'{count:.2g}'):,.0f} degrees of freedom, past {limit_text}. Lower it "
                "(each step about halves them), or remove [mesh] and give sif.tolerance"
            )


def _estimates(
    model: Model, accuracy: Accuracy, cracked: bool, limit: int
) -> Iterator[tuple[str, float]]:
    """Ever closer and slower ones, for as long as the mesh might pass `limit`."""
    assert accuracy.mesh is not None
    order, refinement = accuracy.mesh.order, accuracy.mesh.refinement
    dim = 3 if model.idealisation == "3d" else 2
    least_growth = _growth(dim, refinement, _LEAST_BULK_SHARE)
    if dim == 3 and cracked:
        yield "over", _LEAST_IN_3D[order] * least_growth
    mirrors = shared_mirrors(model) if dim == 3 and accuracy.symmetry else ()
    shape = _Shape(model, (model.body, model.crack), mirrors, cracked)
    coarse = _counted(shape, 0)[order]
    if not coarse or coarse / Density(dim, refinement).factor ** dim < limit:
        return
    yield "over", coarse * least_growth / 3  # most cells may be on tiny faces, and stay as they are
    front, bulk = (_growth(dim, _SECOND_PROBE, share) for share in (0, 1))
    share = (_counted(shape, _SECOND_PROBE)[order] / coarse - front) / (bulk - front)
    yield "about", coarse * _growth(dim, refinement, max(share, 0))


def _growth(dim: int, refinement: int, bulk_share: float) -> float:
    """The degrees of freedom, over those at refinement 0."""
    n = 1 / Density(dim, refinement).factor
    bulk = n**2 if dim == 2 else (n**3 + 2 * n**2) / 3
    return bulk_share * bulk + (1 - bulk_share) * n


@dataclass(frozen=True)
class _Shape:
    """What a mesh depends on, as a key: a part holds a mapping, and so has no hash."""

    model: Model = field(compare=False)
    body_and_crack: object = field(hash=False)
    mirrors: tuple[Mirror, ...]
    cracked: bool


@lru_cache(maxsize=8)
def _counted(shape: _Shape, refinement: int) -> dict[int, int]:
    """By order. Zero if meshing fails, as the finer mesh that was asked for still may not."""
    from femcrack.meshing.uncracked import mesh_uncracked  # SciPy is slow to load

    model = shape.model
    density = Density(3 if model.idealisation == "3d" else 2, refinement)
    try:
        if shape.cracked:
            mesh = mesh_crack(model, refinement, bool(shape.mirrors)).mesh
        else:
            mesh = mesh_uncracked(model.body, model.crack, shape.mirrors, density)
    except AnalysisError:
        return {2: 0, 3: 0}
    return {order: degrees_of_freedom(mesh, order) for order in (2, 3)}
