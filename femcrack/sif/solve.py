"""K at one crack size, refined until it meets the tolerance."""

from concurrent.futures import ThreadPoolExecutor
from importlib import import_module

from threadpoolctl import threadpool_limits

from femcrack.errors import AnalysisError, Notice
from femcrack.geometry import session
from femcrack.meshing.build import mesh_crack
from femcrack.meshing.capacity import check_mesh_fits
from femcrack.meshing.cracked import CrackedMesh
from femcrack.meshing.focus import NO_FOCUS, Focus
from femcrack.meshing.sizing import Density
from femcrack.model import Model
from femcrack.model.accuracy import Accuracy, MeshSettings
from femcrack.sif.next_mesh import next_meshes
from femcrack.sif.result import CrackSolution
from femcrack.stress.result import PartField, Uncracked
from femcrack.stress.sharing import cubic_cells, loads_crack_alone, shares_field

_WORSE = 1.25
"""Where the estimate rises so much, the noise in K along the front has overtaken the gain."""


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
    check_mesh_fits(model, accuracy, solved_here=True)
    mended = NO_FOCUS if field is None else field.mended
    cracked = _first_mesh(model, settings.refinement, accuracy.symmetry, mended)
    order, density = settings.order, Density(cracked.mesh.dim, settings.refinement)

    from femcrack.fem.space import Space
    from femcrack.sif.analysis import MeshAnalysis
    from femcrack.sif.load_cases import load_cases_for

    heated = any(load.kind == "heat" for load in model.loads.values())
    if uncracked is None and field is None and (heated or shares_field(model, accuracy)):
        from femcrack.stress.uncracked import solve_uncracked

        solved = solve_uncracked(model, accuracy)
        uncracked, field = solved if heated else None, solved.part_field

    # Where the crack's faces alone are loaded, the solve is all of what the crack adds, too.
    is_local = field is not None or (bool(model.imported_loads) and loads_crack_alone(model))

    def space_on(cracked: CrackedMesh) -> Space:
        cubic = cubic_cells(cracked.mesh, cracked.site, max(model.size)) if is_local else None
        return Space(cracked.mesh, order, model.idealisation == "axisymmetric", cubic)

    def analysed(cracked: CrackedMesh) -> MeshAnalysis:
        cases = load_cases_for(model, cracked, space_on(cracked), density, uncracked, target)
        return MeshAnalysis(*cases, uncracked, field)

    def refined(analysis: MeshAnalysis, density: Density) -> tuple[Density, CrackedMesh] | None:
        for finer, limit in next_meshes(model, accuracy, analysis, density):
            trial = mesh_crack(
                model, finer.refinement, accuracy.symmetry, mended, finer.finer, finer.grading
            )
            if space_on(trial).unknowns <= limit:
                return finer, trial
        return None

    # One thread is as fast on matrices this small, and keeps the digits the same on any machine.
    with threadpool_limits(1):
        analysis = analysed(cracked)
        best, setback = (analysis, density, cracked), ""
        # On an uncracked field, not all of the error is this mesh's, and the rest would stay.
        while accuracy.mesh is None and _would_gain(analysis.error, analysis.mesh_error, target):
            try:
                if (finer := refined(analysis, density)) is None:
                    break
            except AnalysisError as error:
                setback = f"could not be made: {error}"
                break
            density, cracked = finer
            analysis = analysed(cracked)
            if analysis.error > _WORSE * best[0].error:
                setback = "was no better"
                break
            best = min(best, (analysis, density, cracked), key=lambda each: each[0].error)
        analysis, density, cracked = best
        loads, notices = analysis.loads, list[Notice]()
        if model.imported_loads:
            from femcrack.sif.cut_faces import with_cut_errors

            loads, notices = with_cut_errors(model, cracked, analysis, analysed, target)

    count = analysis.space.unknowns
    if accuracy.mesh is None and analysis.error > target:
        cause = f"Most of it is that of the uncracked {'thermal stress' if heated else 'part'}."
        if setback:
            cause = f"It was reached with {count:,} unknowns, and a finer mesh {setback}."
        elif _would_gain(analysis.error, analysis.mesh_error, target):
            cause = (
                f"It was reached with {count:,} unknowns, and a finer mesh would pass the limit "
                f"of {accuracy.max_unknowns:,}. Raise max_unknowns to go on."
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
        loads=loads,
        unknowns=count,
        order=order,
        refinement=density.refinement,
        notices=tuple(notices),
        fields=analysis.fields() if fields else None,
        statics=analysis.statics() if fields else None,
        lines=tuple(line.points for line in cracked.network.lines) if cracked.network else (),
    )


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
