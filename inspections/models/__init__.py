from inspections.models.arrival import Arrival, ArrivedFile
from inspections.models.checklist import FilledChecklist, OwnItem
from inspections.models.inspection import ImportedFile, Inspection, InstrumentUse, Photo, Trader
from inspections.models.product import Fact, Product, ShopCode
from inspections.models.query import Query
from inspections.models.reading import BalanceCheck, Reading
from inspections.models.reassessment import Reassessment, Sweep, Upholding
from inspections.models.report import Outcome, Report, Submission
from inspections.models.visit import Operation, Visit, VisitCheck, VisitPhoto, VisitRecord

__all__ = [
    "Arrival",
    "ArrivedFile",
    "BalanceCheck",
    "Fact",
    "FilledChecklist",
    "ImportedFile",
    "Inspection",
    "InstrumentUse",
    "Operation",
    "Outcome",
    "OwnItem",
    "Photo",
    "Product",
    "Query",
    "Reading",
    "Reassessment",
    "Report",
    "ShopCode",
    "Submission",
    "Sweep",
    "Trader",
    "Upholding",
    "Visit",
    "VisitCheck",
    "VisitPhoto",
    "VisitRecord",
]
