"""Everything that one run delivers, as plain data in SI. Reports draw from this alone."""

from dataclasses import dataclass, field
from typing import Literal

from femcrack.arrays import Floats
from femcrack.assessment.finding import Finding
from femcrack.errors import Notice
from femcrack.growth.inverse import FoundSize
from femcrack.growth.result import Life
from femcrack.model.statics import Statics
from femcrack.probabilistic.inspection import InspectionResult
from femcrack.probabilistic.scatter import LifeScatter
from femcrack.propagation.curve import KCurve
from femcrack.propagation.path import CrackPath
from femcrack.service.statistics import SpectrumStatistics
from femcrack.sif.result import CrackSolution, FrontK
from femcrack.stress.imported.record import ImportedStress
from femcrack.stress.result import Uncracked
from femcrack.tables.account import FileReading


@dataclass(frozen=True)
class Input:
    """One key of the case."""

    key: str
    text: str
    """As typed in the case file, or else in the usual unit."""
    origin: Literal["given", "library", "default", "found"] = "given"
    source: str | None = None
    assumed: bool = False


@dataclass(frozen=True)
class CriterionCheck:
    """One failure criterion, at the initial crack."""

    name: str
    utilisation: float | None
    """The crack fails at 1. None if the criterion cannot be applied."""
    shortfall: str | None
    """Why it cannot be applied, or only in part."""


@dataclass(frozen=True, eq=False)
class ServiceCycle:
    """What the whole service does to the initial crack."""

    cyclic: tuple[str, ...]
    steady: tuple[str, ...]
    k_max: Floats
    """At each point of the front."""
    k_min: Floats
    cycles_per_repeat: float
    criteria: tuple[CriterionCheck, ...]


@dataclass(frozen=True, eq=False, repr=False)
class RunRecord:
    """The data of a `Result`."""

    title: str
    inputs: tuple[Input, ...]
    body_kind: str
    crack_kind: str
    idealisation: str
    source: str
    """Of K: "fe", "handbook" or "table"; "none" if only the uncracked body was solved."""
    size: tuple[float, ...]
    """The initial crack: (a,) or (a, c)."""
    size_limits: tuple[float, ...]
    """Where each size would reach another face; infinite if it cannot, or is not known."""
    angle: Floats | None
    """The parametric angle of each point of an elliptical front."""
    sif: dict[str, FrontK]
    solution: CrackSolution | None = None
    """With finite elements: both methods, the domains, J, T, and the fields."""
    uncracked: Uncracked | None = None
    """Where the hot spot was sought, or a heat load was solved."""
    curve: KCurve | None = None
    through_curve: KCurve | None = None
    """Of the through crack that a surface crack in a plate becomes."""
    service_load: str | None = None
    """The load that cycles; with channels, the first of them."""
    fit: str = "piecewise"
    """The fit that gives `life`."""
    life: Life | None = None
    life_by_other_fit: Life | None = None
    found: dict[str, FoundSize] = field(default_factory=dict)
    """By name, such as critical_size or largest_initial_crack."""
    scatter: LifeScatter | None = None
    inspection: InspectionResult | None = None
    findings: tuple[Finding, ...] = ()
    """Of the assessments."""
    notices: tuple[Notice, ...] = ()
    """All the warnings, including the life's."""
    versions: dict[str, str] = field(default_factory=dict)
    service: ServiceCycle | None = None
    files: tuple[FileReading, ...] = ()
    """How each table that the case names was read."""
    spectra: tuple[SpectrumStatistics, ...] = ()
    path: CrackPath | None = None
    """Of a crack that was followed step by step. It then has no `curve`."""
    imported: dict[str, ImportedStress] = field(default_factory=dict)
    """By load."""

    @property
    def statics(self) -> Statics | None:
        """Each load's resultants and reactions, where finite elements solved it."""
        return self.solution.statics if self.solution else None

    @property
    def cycles(self) -> float | None:
        """The life; None if the crack does not grow, or if no life was asked for."""
        return None if self.life is None else self.life.cycles
