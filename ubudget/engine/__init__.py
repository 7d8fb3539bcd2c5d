"""The engine: a budget document in, an evaluation out. It needs no Django, files or plotting."""

from .evaluation import Evaluation, Inspection, evaluate, inspect
from .montecarlo import Control
from .problems import BudgetError, Problem

__all__ = ["BudgetError", "Control", "Evaluation", "Inspection", "Problem", "evaluate", "inspect"]
