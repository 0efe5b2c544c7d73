from inspections.models.arrival import Arrival, ArrivedFile
from inspections.models.checklist import FilledChecklist, OwnItem
from inspections.models.inspection import ImportedFile, Inspection, InstrumentUse, Photo
from inspections.models.product import Fact, Product, ShopCode
from inspections.models.query import Query
from inspections.models.reading import BalanceCheck, Reading
from inspections.models.reassessment import Reassessment, Sweep, Upholding
from inspections.models.report import Outcome, Report, Submission
from inspections.models.trader import Site, Trade, Trader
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
    "Site",
    "Submission",
    "Sweep",
    "Trade",
    "Trader",
    "Upholding",
    "Visit",
    "VisitCheck",
    "VisitPhoto",
    "VisitRecord",
]
