from inspections.models.inspection import ImportedFile, Inspection, InstrumentUse, Photo, Trader
from inspections.models.query import Query
from inspections.models.reading import BalanceCheck, Reading
from inspections.models.reassessment import Reassessment, Sweep, Upholding
from inspections.models.report import Outcome, Report, Submission

__all__ = [
    "BalanceCheck",
    "ImportedFile",
    "Inspection",
    "InstrumentUse",
    "Outcome",
    "Photo",
    "Query",
    "Reading",
    "Reassessment",
    "Report",
    "Submission",
    "Sweep",
    "Trader",
    "Upholding",
]
