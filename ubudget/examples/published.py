"""The figures that the examples' sources print, beside those computed here."""

import json
from dataclasses import dataclass
from decimal import Decimal
from importlib.resources import files
from typing import Any

from ubudget.engine import BudgetError, evaluate

from . import gallery


@dataclass(frozen=True)
class CheckedFigure:
    what: str
    published: str
    #: What the figure should be: the published one, unless that is a known slip.
    expected: str
    computed: float | None
    tolerance: float
    remark: str

    @property
    def agrees(self) -> bool:
        return self.computed is not None and abs(self.computed - float(self.expected)) <= self.tolerance


@dataclass(frozen=True)
class CheckedExample:
    id: str
    title: str
    credit: str
    figures: list[CheckedFigure]


def pick(node: Any, path: str) -> Any:
    """Follow a dotted path into an evaluation. An item of a list goes by its index, symbol or name."""
    for step in path.split("."):
        if isinstance(node, list) and not step.isdecimal():
            node = {item.get("symbol") or item.get("name"): item for item in node}
        node = node[int(step) if isinstance(node, list) else step]
    return node


def _checked(figure: dict[str, Any], data: Any) -> CheckedFigure:
    expected = figure.get("right", figure["published"])
    try:
        computed = float(pick(data, figure["path"]))
    except (LookupError, TypeError):
        computed = None
    half_a_digit = 0.5 * 10.0 ** int(Decimal(expected).as_tuple().exponent)
    tolerance = figure.get("within", half_a_digit)
    return CheckedFigure(
        figure["what"], figure["published"], expected, computed, tolerance, figure.get("why", "")
    )


def check_examples() -> list[CheckedExample]:
    examples, checked = gallery(), []
    for entry in json.loads(files(__package__).joinpath("published.json").read_text("utf-8")):
        example = examples[entry["id"]]
        try:
            data = evaluate(example.budget | entry.get("with", {})).as_dict()
        except BudgetError:
            data = None
        figures = [_checked(figure, data) for figure in entry["figures"]]
        checked.append(CheckedExample(example.id, example.budget["title"], example.credit, figures))
    return checked
