"""The validation report, laid out for reading."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ubudget.engine.numbers import show
from ubudget.examples.published import CheckedExample, CheckedFigure

from .layout import Cell, Grid, Line, figure

METHOD = (
    "Each example was computed on this installation. A figure agrees when it is within half a unit of the "
    "last digit printed, unless its remark gives another tolerance. Where a publication has a known slip, "
    "the computed figure is held against the right one."
)
REVISIONS_METHOD = (
    "Each approved revision's record was held against its checksum, and its document was computed again with "
    "its own seed. Its results must agree to a part in 10⁹, and its rounded figures and verdicts exactly."
)
_TOLERANCE = 1e-9
_FIGURES = ("value", "s", "b", "u", "dof", "k", "U", "U_reported", "rounded", "u_second_order", "verdict")
_PARTS = {
    "monte_carlo": ("trials", "mean", "u", "symmetric", "shortest", "validated"),
    "conformity": ("verdict", "probability"),
    "points": _FIGURES,
}


@dataclass(frozen=True)
class CheckedRevision:
    measurement: int
    title: str
    number: int
    #: Empty where it agrees.
    difference: str


def _leaves(name: str, old: Any, new: Any) -> Iterator[tuple[str, Any, Any]]:
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        yield from ((f"{name} {at}", *pair) for at, pair in enumerate(zip(old, new, strict=True), 1))
    else:
        yield name, old, new


def first_difference(frozen: Any, today: Any) -> str:
    """Between two evaluations of one document. Wording may differ; figures and verdicts may not."""
    for old, new in zip(frozen["results"], today["results"], strict=True):
        pairs = [(key, old[key], new.get(key)) for key in _FIGURES if key in old]
        for part, keys in _PARTS.items():
            held = old.get(part, {})
            pairs += [(f"{part} {key}", held[key], new.get(part, {}).get(key)) for key in keys if key in held]
        for name, was, now in (leaf for pair in pairs for leaf in _leaves(*pair)):
            # A value or a mean that is zero but for rounding has no digits of its own to compare.
            noise = _TOLERANCE * old["u"] * ("value" in name or "mean" in name)
            are_numbers = isinstance(was, float) and isinstance(now, float)
            if not (math.isclose(was, now, rel_tol=_TOLERANCE, abs_tol=noise) if are_numbers else was == now):
                return f"{old['symbol']}: {name.replace('_', ' ')} was {was}, and is now {now}."[:300]
    return ""


def _line(checked: CheckedFigure) -> Line:
    digits = len(checked.expected.replace(".", "").lstrip("-0")) + 2
    outcome = "Agrees" if checked.expected == checked.published else "Known slip"
    cells = [
        Cell(checked.what, note=checked.remark),
        figure(checked.published.replace("-", "−")),
        figure("none" if checked.computed is None else show(checked.computed, digits)),
        Cell(outcome if checked.agrees else "DIFFERS"),
    ]
    return Line(cells, "" if checked.agrees else "failed")


def example_table(example: CheckedExample) -> Grid:
    head = [Cell("Figure"), figure("Published"), figure("Computed"), Cell("Outcome")]
    return Grid(head, list(map(_line, example.figures)))


def revisions_table(revisions: list[CheckedRevision]) -> Grid:
    lines = [
        Line(
            [
                Cell(f"No. {r.measurement}, {r.title}"),
                figure(str(r.number)),
                Cell(f"DIFFERS. {r.difference}" if r.difference else "Agrees"),
            ],
            "failed" * bool(r.difference),
        )
        for r in revisions
    ]
    return Grid([Cell("Measurement"), figure("Revision"), Cell("Outcome")], lines)
