"""Charts as SVG."""

import io
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter

from ubudget.engine.inputs import Readings
from ubudget.engine.numbers import show
from ubudget.engine.schema import ResultData

from .layout import percentage
from .typeset import symbol_parts

MOST_BARS = 12
_MOST_POINTS = 1_500
#: Matplotlib's settings and font cache belong to the whole process.
_DRAWING = threading.Lock()


@dataclass(frozen=True)
class Theme:
    """Random is light and systematic is dark, so that they differ in grey too."""

    ink: str
    rule: str
    random: str
    systematic: str
    rejected: str


LIGHT = Theme("#1d2733", "#d5dbe2", "#e69f00", "#1f5f99", "#b3261e")
DARK = Theme("#dfe6ee", "#39434f", "#f5c04e", "#3f83c4", "#ff8f87")


@contextmanager
def _drawing(theme: Theme, width: float, height: float, svg: io.StringIO) -> Iterator[Figure]:
    colours = dict.fromkeys(["text.color", "axes.labelcolor", "xtick.color", "ytick.color"], theme.ink)
    style = {
        "font.size": 9,
        "text.parse_math": False,  # A name with dollar signs is text.
        "axes.edgecolor": theme.rule,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.axisbelow": True,
        "grid.color": theme.rule,
        "legend.frameon": False,
        "svg.hashsalt": "ubudget",
    }
    with _DRAWING, matplotlib.rc_context(colours | style), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(width, height), layout="constrained")
        yield figure
        figure.savefig(
            svg, format="svg", transparent=True, metadata=dict.fromkeys(["Date", "Creator", "Type"])
        )


def pareto(result: ResultData, theme: Theme = LIGHT) -> str:
    """Each variable's share of u², largest first, as random and systematic, with their running sum."""
    rows = sorted((r for r in result["by_variable"]["rows"] if r["u"]), key=lambda row: -(row["share"] or 0))
    shares = [
        [row["random_share"] or 0.0, row["systematic_share"] or 0.0, row["share"] or 0.0] for row in rows
    ]
    names = [row["symbol"] for row in rows]
    if len(rows) > MOST_BARS:
        shares[MOST_BARS - 1 :] = [np.sum(shares[MOST_BARS - 1 :], axis=0).tolist()]
        names[MOST_BARS - 1 :] = [f"{len(rows) - MOST_BARS + 1} others"]
    random, systematic, whole = np.array(shares).reshape(-1, 3).T
    totals, svg = list(whole), io.StringIO()
    cross = result["by_variable"]["correlation_share"]
    with _drawing(theme, 7.2, 1.0 + 0.3 * (len(names) + bool(cross)), svg) as figure:
        axes = figure.subplots()
        axes.barh(range(len(names)), random, 0.62, color=theme.random, label="Random")
        axes.barh(range(len(names)), systematic, 0.62, random, color=theme.systematic, label="Systematic")
        if cross:
            axes.barh(len(names), cross, 0.62, fill=False, hatch="////", edgecolor=theme.ink, linewidth=0.5)
            names.append("Correlation")
            totals.append(cross)
        places = range(len(names))
        if len(names) > 1:
            axes.plot(np.cumsum(totals), places, ".:", color=theme.ink, linewidth=0.8, label="Running sum")
        axes.set_yticks(places, [_label(name) for name in names], parse_math=True)
        axes.secondary_yaxis("right").set_ticks(places, [percentage(total) for total in totals])
        for drawn in (axes, *axes.child_axes):
            drawn.tick_params(length=0)
        axes.set(ylim=(max(len(names), 1) - 0.5, -0.5), xlabel="Share of the result's variance")
        axes.set_xlim(min(0, 1.02 * (cross or 0)), 1.02 * max(1, sum(totals) - min(cross or 0, 0)))
        axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0, symbol=" %"))
        axes.grid(axis="x", linewidth=0.5)
        figure.legend(loc="outside upper right", ncols=3)
    return svg.getvalue()


def _label(name: str) -> str:
    """A symbol with its subscript. Only letters and digits go between the dollar signs."""
    base, subscript = symbol_parts(name if len(name) <= 24 else name[:23] + "…")
    return rf"{base}$_\mathrm{{{subscript}}}$" if subscript.isalnum() else f"{base} {subscript}".strip()


def run_chart(readings: Readings, unit: str, theme: Theme = LIGHT) -> str:
    """The readings in order and as a histogram, with those that were rejected marked."""
    values, rejected, svg = readings.screening.values, readings.rejected, io.StringIO()
    numbers = np.arange(1, len(values) + 1)
    # An overload code would flatten all else, so it is drawn at the edge.
    overloads = readings.screening.overloads
    in_scale = values if overloads.all() else values[~overloads]
    low, high = in_scale.min(), in_scale.max()
    margin = max(0.08 * (high - low), 1e-13 * abs(high)) if high > low else abs(high) * 1e-3 or 1.0
    drawn = np.clip(values, low - margin, high + margin)
    digits = int(np.clip(np.log10(max(abs(low), abs(high), margin) / margin) + 2, 3, 16))
    with _drawing(theme, 7.2, 2.3, svg) as figure:
        run, histogram = figure.subplots(1, 2, sharey=True, width_ratios=[3, 1])
        shown = _envelope(drawn[~rejected])
        style = ".-" if len(values) <= 300 else "-"
        run.plot(
            numbers[~rejected][shown], drawn[~rejected][shown], style, color=theme.systematic, linewidth=0.7
        )
        if low <= readings.mean <= high:
            run.axhline(readings.mean, color=theme.ink, linewidth=0.7, linestyle="--", label="Mean")
        edges = np.linspace(low - margin, high + margin, int(np.clip(len(values) ** 0.5, 7, 40)) | 1)
        base = np.zeros(len(edges) - 1)
        for mask, colour in ((~rejected, theme.systematic), (rejected, theme.rejected)):
            counts = np.histogram(drawn[mask], edges)[0]
            histogram.barh(edges[:-1], counts, 0.92 * np.diff(edges), base, align="edge", color=colour)
            base = base + counts
        if rejected.any():
            marked = np.flatnonzero(rejected)[:_MOST_POINTS]
            run.plot(numbers[marked], drawn[marked], "x", color=theme.rejected, mew=1.6, label="Rejected")
        run.set(xlabel="Reading", ylabel=unit)
        run.yaxis.set_major_formatter(FuncFormatter(lambda value, _: show(value, digits)))
        histogram.set(xlabel="Count")
        for axes in (run, histogram):
            axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True))
        if run.get_legend_handles_labels()[0]:
            figure.legend(loc="outside upper right", ncols=2)
    return svg.getvalue()


def _envelope(values: np.ndarray) -> np.ndarray:
    """Which points to draw: all of a short run, and of a long one each stretch's lowest and highest."""
    if len(values) <= _MOST_POINTS:
        return np.arange(len(values))
    stretches = np.array_split(np.arange(len(values)), _MOST_POINTS // 2)
    return np.unique([part[pick(values[part])] for part in stretches for pick in (np.argmin, np.argmax)])
