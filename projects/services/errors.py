"""Refusals that are not about a budget's content."""

from projects.models import Measurement
from ubudget.engine import BudgetError, Problem


class Stale(Exception):
    """The measurement has changed since the caller read it."""

    def __init__(self, measurement: Measurement) -> None:
        who = measurement.updated_by.get_username() if measurement.updated_by else "Someone"
        super().__init__(f"{who} has changed this measurement since you loaded it.")


def refused(message: str, code: str = "invalid", path: str = "") -> BudgetError:
    return BudgetError([Problem(code, path, message)])
