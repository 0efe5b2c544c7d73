from inspections.models.inspection import Inspection, InstrumentUse, Photo, Trader
from inspections.models.reading import BalanceCheck, Reading
from inspections.models.reassessment import Reassessment, Upholding
from inspections.models.report import Outcome, Report, Submission

__all__ = [
    "BalanceCheck",
    "Inspection",
    "InstrumentUse",
    "Outcome",
    "Photo",
    "Reading",
    "Reassessment",
    "Report",
    "Submission",
    "Trader",
    "Upholding",
]
