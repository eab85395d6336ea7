"""The questions that a script asks of a model."""

from dataclasses import replace

from femcrack.analysis.pipeline import analyse
from femcrack.analysis.request import Analysis
from femcrack.assessment import Assessments
from femcrack.errors import InputError
from femcrack.execution.solver import Solver
from femcrack.growth import Law
from femcrack.model import Model
from femcrack.model.accuracy import MeshSettings
from femcrack.probabilistic.distributions import Scatter
from femcrack.probabilistic.inspection import Inspection
from femcrack.propagation.find import Find
from femcrack.propagation.settings import Propagation, SifSettings
from femcrack.results.result import Result
from femcrack.service.specification import Service


def stress_intensity(
    model: Model,
    *,
    sif: SifSettings | None = None,
    mesh: MeshSettings | None = None,
    assessment: Assessments | None = None,
    jobs: int | None = None,
    cache: bool = True,
) -> Result:
    """K under each load, with its error estimate. The options are the case file's tables."""
    analysis = Analysis(_checked(model), sif or SifSettings(), mesh, assessment=assessment)
    with Solver(jobs=jobs, cache=cache) as solver:
        return analyse(analysis, solver)


def life(
    model: Model,
    law: Law,
    service: Service,
    *,
    sif: SifSettings | None = None,
    mesh: MeshSettings | None = None,
    propagation: Propagation | None = None,
    find: Find | None = None,
    scatter: Scatter | None = None,
    inspection: Inspection | None = None,
    assessment: Assessments | None = None,
    jobs: int | None = None,
    cache: bool = True,
) -> Result:
    """K, K(a) and the cycles until growth ends. The options are the case file's tables."""
    if not (isinstance(law, Law) and isinstance(service, Service)):
        raise InputError(
            "life takes a model, a growth law such as Paris, and a service such as "
            "ConstantAmplitude, in that order"
        )
    analysis = Analysis(
        _checked(model),
        sif or SifSettings(),
        mesh,
        law,
        service,
        find,
        scatter,
        inspection,
        assessment,
        propagation=propagation or Propagation(),
    )
    with Solver(jobs=jobs, cache=cache) as solver:
        return analyse(analysis, solver)


def _checked(model: object) -> Model:
    if not isinstance(model, Model):
        raise InputError(
            f"expected a Model, not a {type(model).__name__}. Make one with Model(...)"
        )
    return model


def uncracked_stress(
    model: Model,
    service: Service | None = None,
    *,
    sif: SifSettings | None = None,
    mesh: MeshSettings | None = None,
    assessment: Assessments | None = None,
    cache: bool = True,
) -> Result:
    """Temperatures and stresses with no crack, and the hot spot if the crack asks for it.

    `service` names the load whose hot spot is wanted; without it, the loads are summed.
    """
    settings = replace(sif or SifSettings(), source="none", file=None, depths=())
    analysis = Analysis(model, settings, mesh, service=service, assessment=assessment)
    with Solver(cache=cache) as solver:
        return analyse(analysis, solver)
