"""The error in K where the body was cut out of a larger, imported model."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from femcrack.errors import Notice
from femcrack.fem.imported import field_in
from femcrack.meshing.cracked import CrackedMesh
from femcrack.meshing.mesh import HELD_CUT
from femcrack.model import Model
from femcrack.sif.analysis import MeshAnalysis
from femcrack.sif.result import SolvedK
from femcrack.stress.imported.shape_fit import ShapeFit


def with_cut_errors(
    model: Model,
    cracked: CrackedMesh,
    free: MeshAnalysis,
    analysed: Callable[[CrackedMesh], MeshAnalysis],
    target: float,
) -> tuple[dict[str, SolvedK], list[Notice]]:
    errors = _cut_errors(model, cracked, free, analysed)
    loads = {
        name: replace(k, error_estimate=k.error_estimate + errors.get(name, 0.0))
        for name, k in free.loads.items()
    }
    worst = max(errors.values(), default=0.0)
    message = (
        "The body is cut out of the imported model. Its cut faces are taken as free; held, they "
        f"change K by {worst:.2%}, which the estimate includes. Give a larger region"
    )
    misses = any(loads[name].error_estimate > target for name in errors) and worst > target / 10
    return loads, [Notice("region_too_small", message)] * misses


def _cut_errors(
    model: Model,
    cracked: CrackedMesh,
    free: MeshAnalysis,
    analysed: Callable[[CrackedMesh], MeshAnalysis],
) -> dict[str, float]:
    """By load. The rest of the model is stiffer than nothing and softer than a clamp.

    So K lies between that of free cut faces, which is given, and that of held ones.
    """
    mesh, errors = cracked.mesh, {}
    supported = {label for face in model.supported_faces for label in mesh.groups[face]}
    held: dict[tuple[int, ...], MeshAnalysis] = {}
    for name, load in model.imported_loads.items():
        if load.is_of(model.body):
            continue
        cut = tuple(sorted(set(ShapeFit.of(field_in(load, mesh), mesh).cut_faces()) - supported))
        if not cut:
            continue
        if cut not in held:
            groups = mesh.groups | {HELD_CUT: cut}
            held[cut] = analysed(replace(cracked, mesh=replace(mesh, groups=groups)))
        ours, theirs = (
            np.array([k.k1, k.k2, k.k3])[:, ~free.front.surface_zone]
            for k in (free.loads[name], held[cut].loads[name])
        )
        scale = max(abs(ours).max(), free.loads[name].negligible_k, 1e-300)
        errors[name] = float(abs(ours - theirs).max() / scale)
    return errors
