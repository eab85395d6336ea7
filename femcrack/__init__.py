"""From a cracked part to its fatigue life.

Every public name is here. Each is imported on first use, so that the command line starts at once.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_HOMES = {
    "errors": "AnalysisError InputError",
    "materials": "Material SolidMaterial",
    "geometry": "Axle Bar CompactTension Cylinder HoledPlate Lug MeshPart Mould Part Plate Sent",
    "geometry.cracks": (
        "CentreCrack CornerCrack EmbeddedCrack LineCrack LongCrack RingCrack SurfaceCrack "
        "ThroughCrack"
    ),
    "geometry.faces": "Face",
    "model": "Model",
    "model.loads": (
        "Bending Combined Force Gravity Hydrostatic LoadPatch Moment Pressure Residual "
        "Rotation Support Temperature Tension Torque"
    ),
    "model.heat": "Heat HeatFace HeatStage",
    "model.imported": "Imported",
    "model.weld": "ShrinkingLayer",
    "model.accuracy": "MeshSettings",
    "growth": "CreepFatigue Forman FunctionLaw HartmanSchijve Nasgro Paris RateTable Walker",
    "service.specification": "ConstantAmplitude MultiChannel VariableAmplitude Wheeler Willenborg",
    "service.spectrum": "Spectrum",
    "probabilistic.distributions": "Lognormal Normal Scatter Uniform Weibull",
    "probabilistic.inspection": "Inspection LognormalDetection TableDetection",
    "assessment": "Assessments",
    "propagation.find": "Find",
    "propagation.settings": "Propagation SifSettings",
    "results.result": "Result",
    "analysis.api": "life stress_intensity uncracked_stress",
    "results.folder.loading": "load",
    "case.inputs": "read_case",
    "job": "run",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}
__all__ = sorted(_HOME_OF)


def __getattr__(name: str) -> Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module 'femcrack' has no attribute {name!r}")
    return getattr(import_module(f"femcrack.{_HOME_OF[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
