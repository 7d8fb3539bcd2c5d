"""The design stage and conformity, laid out for reading."""

from collections import Counter

from ubudget.engine.conformity import VERDICTS
from ubudget.engine.numbers import show, with_unit
from ubudget.engine.schema import Allowance, ConformityData, DesignData, EqualEffects, ResultData
from ubudget.engine.units import pretty_unit

from . import layout
from .layout import Cell, Grid, Line, figure


def _amount(value: float | None, unit: str) -> Cell:
    return figure("—" if value is None else with_unit(show(value, 3), pretty_unit(unit)))


def _cells(row: Allowance) -> list[Cell]:
    return [
        layout.symbol(row["symbol"]),
        *(_amount(size, row["unit"]) for size in (row["present_u"], row["u"], row["U"])),
    ]


_HEAD = [Cell("Input"), figure("Its u now"), figure("Allowable u"), figure("Allowable U")]


def allowances(design: DesignData) -> Grid:
    def remark(readings: int | None, reason: str) -> Cell:
        return Cell(
            f"Or take {readings:,} readings."
            if readings and not design["met"]
            else f"{readings:,} readings are enough."
            if readings
            else reason
        )

    return Grid(
        [*_HEAD, Cell("Remark")],
        [Line([*_cells(row), remark(row["readings"], row["reason"])]) for row in design["allowable"]],
    )


def equal_shares(shared: EqualEffects) -> Grid:
    return Grid(
        _HEAD,
        [Line(_cells(row)) for row in shared["inputs"]],
        notes=[shared["reason"]] * bool(shared["reason"]),
    )


def verdict_in_words(verdict: str | None) -> str:
    return (verdict or "").replace("_", " ").capitalize()


def verdicts_counted(result: ResultData) -> str:
    """At the test points, the worst first: 1 fail, 5 pass. Empty without limits or points."""
    counts = Counter(result["points"].get("verdict", []) if "points" in result else [])
    ranked = (verdict for verdict in (*reversed(VERDICTS), None) if counts[verdict])
    return ", ".join(f"{counts[v]:,} {verdict_in_words(v).lower() or 'not evaluated'}" for v in ranked)


def conformity_in_words(result: ResultData, has_points: bool) -> str:
    """A verdict at the nominal values never stands for the test points'."""
    if "conformity" not in result:
        return ""
    verdict = verdict_in_words(result["conformity"]["verdict"]).lower()
    if counted := verdicts_counted(result):
        return f"Conformity at the test points: {counted}. At the nominal values: {verdict}."
    if has_points:
        return f"Conformity at the nominal values: {verdict}. The test points have their own verdicts."
    return f"Conformity: {verdict}."


def probability_in_words(probability: float) -> str:
    """Never 100 % or 0 %, which would claim a certainty that there is not."""
    return (
        "> 99.99 %"
        if probability > 0.9999
        else "< 0.01 %"
        if probability < 0.0001
        else f"{100 * probability:.2f} %"
    )


def conformity_table(found: ConformityData, unit: str, U: float) -> Grid:
    def limit(value: float | None) -> Cell:
        return figure("none" if value is None else with_unit(layout.estimate(value, U), pretty_unit(unit)))

    head = [
        Cell("Verdict"),
        figure("Probability of conformity"),
        figure("Accept from"),
        figure("Accept to"),
        figure("TUR"),
    ]
    tur = figure("—" if found["tur"] is None else f"{show(found['tur'], 3)} : 1")
    cells = [Cell(verdict_in_words(found["verdict"])), figure(probability_in_words(found["probability"]))]
    lower, upper = found["accept_lower"], found["accept_upper"]
    is_empty = lower is not None and upper is not None and lower > upper
    accepted = [figure("—")] * 2 if is_empty else [limit(lower), limit(upper)]
    notes = ["The guard bands overlap, so no value can pass outright."] * is_empty
    return Grid(head, [Line([*cells, *accepted, tur], "total")], notes=[*notes, found["rule"]])
