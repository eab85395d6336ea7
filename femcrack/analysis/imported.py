"""The imported stresses of an analysis, and the warnings on how it uses them."""

from collections.abc import Iterator

from femcrack.analysis.request import Analysis
from femcrack.errors import Notice
from femcrack.geometry.mesh_part import MeshPart
from femcrack.stress.imported.record import ImportedStress


def imported_stresses(analysis: Analysis) -> dict[str, ImportedStress]:
    """By load. It raises for a field that cannot be right."""
    if not analysis.model.imported_loads or analysis.sif.source == "table":
        return {}
    from femcrack.stress.imported.examining import examined  # it loads numba

    return examined(analysis.model)


def imported_notices(analysis: Analysis, found: dict[str, ImportedStress]) -> Iterator[Notice]:
    body = analysis.model.body
    if isinstance(body, MeshPart) and body.solid is None and body.pieces > 1:
        yield Notice(
            "largest_piece",
            f"{body.file.name} has {body.pieces} separate pieces, and the body is the largest. "
            "body.solid chooses one, from those that `femcrack check` lists",
        )
    for name, each in found.items():
        yield from each.notices
        load = analysis.model.imported_loads[name]
        cycles = analysis.service is not None and name in analysis.service.cyclic
        use = "The crack is taken not to change it"
        if (cycles and not load.is_cycle) or load.factor != 1:
            use = "It is scaled here. If the model has either, solve each extreme as a step instead"
        yield Notice(
            "imported_stress_linear",
            f"Under {name!r}: stress after contact or yielding does not scale with the load. {use}."
            " Faces that were held or pressed keep their forces, unless [[supports]] hold them",
        )
