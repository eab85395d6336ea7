"""K at one crack size, refined until it meets the tolerance."""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from typing import TYPE_CHECKING

from threadpoolctl import threadpool_limits

from femcrack.errors import Notice
from femcrack.geometry import session
from femcrack.meshing.build import mesh_crack
from femcrack.meshing.capacity import check_mesh_fits
from femcrack.meshing.cracked import CrackedMesh
from femcrack.meshing.focus import NO_FOCUS, Focus
from femcrack.meshing.sizing import Density
from femcrack.model import Model
from femcrack.model.accuracy import Accuracy, MeshSettings
from femcrack.sif.result import CrackSolution
from femcrack.stress.result import PartField, Uncracked
from femcrack.stress.sharing import cubic_cells, shares_field

if TYPE_CHECKING:
    from femcrack.sif.analysis import MeshAnalysis

_GAIN_PER_RUNG = 2.0
_LAST_RUNG = 12
_LOCAL_ABOVE = 1.4
"""Of the target. Below it, the next rung is the surer way."""
_EVEN_ERROR = 0.004
"""What the first rung leaves along a front that has nothing beside it."""


def solve_crack(
    model: Model,
    accuracy: Accuracy,
    *,
    fields: bool = False,
    uncracked: Uncracked | None = None,
    field: PartField | None = None,
) -> CrackSolution:
    """All sizes can share the `uncracked` of heat loads, or a part's `field`. Else it is solved."""
    for key in ("youngs_modulus", "poisson_ratio"):
        model.material.require(key, "a finite-element analysis")
    settings, target = accuracy.mesh or MeshSettings(), accuracy.target(model.idealisation == "3d")
    order, refinement = settings.order, settings.refinement
    check_mesh_fits(model, accuracy, solved_here=True)
    mended = NO_FOCUS if field is None else field.mended
    cracked = _first_mesh(model, refinement, accuracy.symmetry, mended)

    from femcrack.fem.space import Space
    from femcrack.sif.analysis import MeshAnalysis
    from femcrack.sif.load_cases import load_cases_for

    heated = any(load.kind == "heat" for load in model.loads.values())
    if uncracked is None and field is None and (heated or shares_field(model, accuracy)):
        from femcrack.stress.uncracked import solve_uncracked

        solved = solve_uncracked(model, accuracy)
        uncracked, field = solved if heated else None, solved.part_field

    def space_on(cracked: CrackedMesh) -> Space:
        cubic = cubic_cells(cracked.mesh, cracked.site, max(model.size)) if field else None
        return Space(cracked.mesh, order, model.idealisation == "axisymmetric", cubic)

    def analysed(cracked: CrackedMesh) -> MeshAnalysis:
        density = Density(cracked.mesh.dim, refinement)
        cases = load_cases_for(model, cracked, space_on(cracked), density, uncracked, target)
        return MeshAnalysis(*cases, uncracked, field)

    # One thread is as fast on matrices this small, and keeps the digits the same on any machine.
    with threadpool_limits(1):
        analysis, finer = analysed(cracked), NO_FOCUS
        # On an uncracked field, not all of the error is this mesh's, and the rest would stay.
        while accuracy.mesh is None and _would_gain(analysis.error, analysis.mesh_error, target):
            for rung, focus, limit in _next_meshes(model, accuracy, analysis, refinement, finer):
                trial = mesh_crack(model, rung, accuracy.symmetry, mended, focus)
                if space_on(trial).unknowns <= limit:
                    break
            else:
                break
            refinement, finer, cracked = rung, focus, trial
            analysis = analysed(cracked)

    notices = []
    count = analysis.space.unknowns
    if accuracy.mesh is None and analysis.error > target:
        cause = (
            f"It was reached with {count:,} unknowns, and a finer mesh would pass the limit of "
            f"{accuracy.max_unknowns:,}. Raise max_unknowns to go on."
            if _would_gain(analysis.error, analysis.mesh_error, target)
            else f"Most of it is that of the uncracked {'thermal stress' if heated else 'part'}."
        )
        notices.append(
            Notice(
                "tolerance_not_met",
                f"The estimated error in K is {analysis.error:.3%}, not the {target:.3%} asked "
                f"for. {cause}",
            )
        )
    return CrackSolution(
        size=tuple(map(float, model.size)),
        origin=cracked.plane.origin,
        axes=cracked.plane.axes,
        front=analysis.front,
        loads=analysis.loads,
        unknowns=count,
        order=order,
        refinement=refinement,
        notices=tuple(notices),
        fields=analysis.fields() if fields else None,
        statics=analysis.statics() if fields else None,
    )


def _next_meshes(
    model: Model, accuracy: Accuracy, analysis: "MeshAnalysis", refinement: int, finer: Focus
) -> Iterator[tuple[int, Focus, float]]:
    """The best first: each one's rung, its finer places, and the most unknowns that it is worth."""
    target, most = accuracy.target(model.idealisation == "3d"), accuracy.max_unknowns
    count, excess = analysis.space.unknowns, analysis.error / target
    is_local = not len(finer) and _is_local(model, analysis.mesh_error, target, refinement)
    if is_local and len(places := analysis.finer_cells(target)):
        yield refinement, places, min(most, excess * count)  # rungs cost about what they gain
    needed = math.ceil(math.log(excess, _GAIN_PER_RUNG))
    affordable = math.floor(math.log(most / count, 1.7))
    for step in range(min(needed, affordable, 2, _LAST_RUNG - refinement), 0, -1):
        yield refinement + step, finer.scaled(Density(3, step).factor), most


def _is_local(model: Model, mesh_error: float, target: float, refinement: int) -> bool:
    """Whether a few places spoil a part's mesh, as a corner beside the front does.

    They are refined only once. Again, and K's modes would be too narrow for the cells round them.
    """
    would_do = _EVEN_ERROR * Density(3, refinement).factor ** 2 <= target
    return model.body.kind == "part" and would_do and mesh_error > _LOCAL_ABOVE * target


def _would_gain(error: float, mesh_error: float, target: float) -> bool:
    """By a finer cracked mesh."""
    is_within_reach = error**2 - mesh_error**2 < target**2
    return error > target and mesh_error > (target / 2 if is_within_reach else target)


def _first_mesh(model: Model, refinement: int, symmetry: bool, mended: Focus) -> CrackedMesh:
    """The solver takes as long to load as Gmsh takes to mesh, so they go side by side."""
    session.start("gmsh", "femcrack.meshing.build")
    with ThreadPoolExecutor(1) as background:
        loaded = background.submit(_load_solver, model.idealisation == "3d")
        cracked = mesh_crack(model, refinement, symmetry, mended)
        loaded.result()
    return cracked


def _load_solver(three_dimensional: bool) -> None:
    import_module("femcrack.sif.analysis")
    if three_dimensional:
        import_module("femcrack.fem.solvers").warm_up()
