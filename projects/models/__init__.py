from .accounts import TokenLabel
from .budgets import Correlation, Formula, Input, Measurement, Source, Table
from .library import Attachment, Certificate, Instrument, Range, SheetRevision, SpecLine, SpecSheet
from .projects import Membership, Project

__all__ = [
    "Attachment",
    "Certificate",
    "Correlation",
    "Formula",
    "Input",
    "Instrument",
    "Measurement",
    "Membership",
    "Project",
    "Range",
    "SheetRevision",
    "Source",
    "SpecLine",
    "SpecSheet",
    "Table",
    "TokenLabel",
]
