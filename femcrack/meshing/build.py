"""From a model to its finished mesh."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from femcrack.arrays import Floats
from femcrack.geometry.body import Body, Mirror
from femcrack.geometry.cad import point_text
from femcrack.geometry.cracks import Crack, crack_size
from femcrack.geometry.session import in_gmsh
from femcrack.geometry.surfaces import CrackSurfaces
from femcrack.meshing.cracked import CrackedMesh
from femcrack.meshing.dents import Dents
from femcrack.meshing.focus import NO_FOCUS, Focus, Mends, MeshFailedAt
from femcrack.meshing.interface import Interface
from femcrack.meshing.limits import interface_of
from femcrack.meshing.mesh import Mesh
from femcrack.meshing.peel import fan, peel
from femcrack.meshing.plane import mesh_plane
from femcrack.meshing.quality import untangle, untangle_part, with_quarter_points
from femcrack.meshing.retries import with_retries
from femcrack.meshing.seam import open_seam
from femcrack.meshing.sizing import Density
from femcrack.meshing.solid import mesh_solid
from femcrack.model import Model
from femcrack.model.symmetry import shared_mirrors

_MOST_SHAPE_ERROR = 1e-3
"""On the first rung, from the dents within `_GUARDED` crack sizes."""
_GUARDED = 3.0


def mesh_crack(
    model: Model,
    refinement: int,
    symmetry: bool = True,
    mended: Focus = NO_FOCUS,
    finer: Focus = NO_FOCUS,
    grading: float = 1.0,
) -> CrackedMesh:
    """With quarter points and its Jacobians checked. A part's uncracked mesh was `mended`."""
    body, mirrors = model.body, shared_mirrors(model) if symmetry else ()
    interface = interface_of(model)
    heated = any(load.kind == "heat" for load in model.loads.values())
    return with_retries(
        lambda density, mends: in_gmsh(
            _attempt, body, model.crack, mirrors, density, mends, interface
        ),
        Density(3 if model.idealisation == "3d" else 2, refinement, 0, finer, grading, heated),
        body,
        Mends(mended),
    )


def _attempt(
    gmsh: Any,
    body: Body,
    crack: Crack,
    mirrors: Sequence[Mirror],
    density: Density,
    mends: Mends,
    interface: Interface | None,
) -> CrackedMesh:
    if density.dim == 2:
        cracked = mesh_plane(gmsh, body, crack, density)
    elif isinstance(crack, CrackSurfaces):
        from femcrack.meshing.free_solid import mesh_free_solid  # its libraries are slow to load

        cracked = mesh_free_solid(gmsh, body, crack, mirrors, density, mends, interface)
    else:
        cracked = mesh_solid(gmsh, body, crack, mirrors, density, mends, interface)
    mesh = cracked.mesh if cracked.one_sided else open_seam(cracked.mesh)
    if body.is_cad_solid:
        mesh, dents = untangle_part(mesh)
        cracked = replace(cracked, dents=_weighed(mesh, dents, max(crack_size(crack)), density))
    else:
        mesh = untangle(mesh)
    for _ in range(density.fans):
        mesh = fan(mesh)
    mesh = with_quarter_points(mesh)
    for _ in range(density.layers):
        mesh = peel(mesh)
    if body.is_cad_solid:
        from femcrack.meshing.sharp_corners import drawn_to_corners  # SciPy is slow to load

        mesh = drawn_to_corners(mesh)
    return replace(cracked, mesh=mesh)


def _weighed(mesh: Mesh, dents: Dents, size: float, density: Density) -> tuple[Floats, Floats]:
    """See `CrackedMesh.dents`. Beside the crack they are refused, not estimated."""
    front, places = mesh.points[: mesh.front_vertices], mesh.points[dents.nodes]
    effects = dents.effects_near(mesh, front)
    near = effects * (np.linalg.norm(places - front.mean(axis=0), axis=1) < _GUARDED * size)
    allowed = _MOST_SHAPE_ERROR * density.factor**2 / 0.8**density.attempt
    if near.sum() > allowed:
        order = np.argsort(near)
        worst = order[np.cumsum(near[order]) > allowed / 2][::-1]
        ends = mesh.points[mesh.edges[dents.nodes[worst] - mesh.vertex_count]]
        raise MeshFailedAt(
            f"the cells cannot follow the faces near {point_text(places[worst[0]])}",
            Mends(Focus(places[worst], 0.5 * np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1))),
        )
    return places, effects
