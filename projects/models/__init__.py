from .accounts import TokenLabel
from .budgets import Correlation, Formula, Input, Measurement, Source, Table
from .projects import Membership, Project

__all__ = [
    "Correlation",
    "Formula",
    "Input",
    "Measurement",
    "Membership",
    "Project",
    "Source",
    "Table",
    "TokenLabel",
]
