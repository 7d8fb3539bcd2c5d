from .accounts import TokenLabel
from .budgets import Correlation, Fit, Formula, Input, Measurement, PointColumn, Source, Table
from .library import Attachment, Certificate, Instrument, Range, SheetRevision, SpecLine, SpecSheet
from .projects import Membership, Project
from .runs import Run

__all__ = [
    "Attachment",
    "Certificate",
    "Correlation",
    "Fit",
    "Formula",
    "Input",
    "Instrument",
    "Measurement",
    "Membership",
    "PointColumn",
    "Project",
    "Range",
    "Run",
    "SheetRevision",
    "Source",
    "SpecLine",
    "SpecSheet",
    "Table",
    "TokenLabel",
]
