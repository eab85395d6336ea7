"""Engineering verdicts on a cracked part: initiation, threshold, toughness, vessels and welds."""

from femcrack.assessment.assessments import Assessments, assess
from femcrack.assessment.context import Context
from femcrack.assessment.creep import Arrhenius, LarsonMiller
from femcrack.assessment.finding import Finding
from femcrack.assessment.initiation import Initiation, MansonCoffin
from femcrack.assessment.specimen import SpecimenValidity
from femcrack.assessment.threshold import Threshold
from femcrack.assessment.toughness import Toughness
from femcrack.assessment.vessel import Burst, LeakBeforeBreak, TwoParameterFracture
from femcrack.assessment.weld import WeldLayer

__all__ = [
    "Arrhenius",
    "Assessments",
    "Burst",
    "Context",
    "Finding",
    "Initiation",
    "LarsonMiller",
    "LeakBeforeBreak",
    "MansonCoffin",
    "SpecimenValidity",
    "Threshold",
    "Toughness",
    "TwoParameterFracture",
    "WeldLayer",
    "assess",
]
