"""The tag under which result.npz stores each class.

A class may be renamed or moved, but its tag stays. A new field needs a default. Any other change
to a tag or a field needs a migration.
"""

from femcrack.assessment.finding import Finding, Value
from femcrack.chart import Band, Bars, Chart, Rule, Series, Span
from femcrack.errors import Notice
from femcrack.growth.inverse import FoundSize
from femcrack.growth.result import History, Life
from femcrack.kmodel.power_law import PowerLaw
from femcrack.model.statics import LoadBalance, LoadMarks, Resultant, Sketch, Statics
from femcrack.probabilistic.inspection import InspectionResult
from femcrack.probabilistic.scatter import FailureCurve, LifeScatter
from femcrack.propagation.curve import KCurve
from femcrack.propagation.path import CrackPath, Milestone, OpenedSurface, PassedFront
from femcrack.results.record import CriterionCheck, Input, ServiceCycle
from femcrack.results.result import Result
from femcrack.service.statistics import SpectrumStatistics
from femcrack.sif.result import CrackSolution, Front, FrontK, HandbookK, KHistory, SolvedK
from femcrack.stress.imported.record import ImportedStress, SiteResolution, StressedSkin
from femcrack.stress.result import CrackSite, Fields, HeatCycle, HeatSummary, HotSpot, Uncracked
from femcrack.tables.account import FileReading

TAGS: dict[str, type] = {
    "chart": Chart,
    "chart_band": Band,
    "chart_bars": Bars,
    "chart_rule": Rule,
    "chart_series": Series,
    "chart_span": Span,
    "crack_path": CrackPath,
    "opened_surface": OpenedSurface,
    "crack_site": CrackSite,
    "crack_solution": CrackSolution,
    "criterion_check": CriterionCheck,
    "failure_curve": FailureCurve,
    "fields": Fields,
    "file_reading": FileReading,
    "finding": Finding,
    "finding_value": Value,
    "found_size": FoundSize,
    "front": Front,
    "front_k": FrontK,
    "growth_history": History,
    "handbook_k": HandbookK,
    "heat_cycle": HeatCycle,
    "heat_summary": HeatSummary,
    "hot_spot": HotSpot,
    "imported_stress": ImportedStress,
    "input": Input,
    "inspection": InspectionResult,
    "k_curve": KCurve,
    "k_history": KHistory,
    "life": Life,
    "life_scatter": LifeScatter,
    "load_balance": LoadBalance,
    "load_marks": LoadMarks,
    "milestone": Milestone,
    "notice": Notice,
    "passed_front": PassedFront,
    "power_law": PowerLaw,
    "result": Result,
    "resultant": Resultant,
    "service_cycle": ServiceCycle,
    "site_resolution": SiteResolution,
    "sketch": Sketch,
    "solved_k": SolvedK,
    "spectrum_statistics": SpectrumStatistics,
    "statics": Statics,
    "stressed_skin": StressedSkin,
    "uncracked": Uncracked,
}
