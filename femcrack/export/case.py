"""Meshes a case and writes it in the format that the file's suffix names."""

from pathlib import Path

from femcrack.analysis.files import read_inputs
from femcrack.analysis.imported import imported_stresses
from femcrack.analysis.uncracked import needs_uncracked, with_crack_placed
from femcrack.case import read_case
from femcrack.errors import InputError, choices
from femcrack.execution.solver import Solver
from femcrack.export.mesh_files import write_msh, write_vtu
from femcrack.meshing.build import mesh_crack
from femcrack.meshing.cracked import CrackedMesh
from femcrack.meshing.focus import NO_FOCUS
from femcrack.propagation.series import SolvedSizes
from femcrack.tables.writing import replacing

SUFFIXES = (".msh", ".vtu", ".inp")


def export_case(path: Path, target: Path, load: str | None, whole: bool) -> CrackedMesh:
    suffix = target.suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"cannot tell the format of {target}. End it in {', '.join(SUFFIXES)}")
    case = read_case(path)
    if case.is_sweep:
        raise InputError(f"{path} is a sweep, and has many meshes. Export a case without [sweep]")
    analysis = case.analysis()
    model, accuracy = analysis.model, analysis.accuracy
    load = next(iter(model.loads)) if load is None else load
    if load not in model.loads:
        raise InputError(f"--load: there is no load {load!r}. {choices(load, model.loads)}")
    with case.locating(), Solver() as solver:
        history, uncracked = read_inputs(analysis).history, None
        imported_stresses(analysis)
        if needs_uncracked(analysis):
            analysis, uncracked = with_crack_placed(analysis, history, solver)
        model, refinement = analysis.model, analysis.mesh.refinement if analysis.mesh else 0
        far = NO_FOCUS
        if analysis.mesh is None and analysis.sif.source == "fe":
            series = SolvedSizes(model, accuracy, analysis.sif, solver, {}, uncracked)
            refinement = series.initial().refinement
            if field := series.part_field:  # the exported mesh has no such field to lean on
                far = field.mended + field.refined
        cracked = mesh_crack(model, refinement, accuracy.symmetry and not whole, far)
        with replacing(target) as scratch:
            if suffix == ".inp":
                from femcrack.export.deck import write_deck

                write_deck(model, cracked, load, scratch)
            else:
                (write_msh if suffix == ".msh" else write_vtu)(cracked.mesh, scratch)
    return cracked
