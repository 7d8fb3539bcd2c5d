"""The result page and its charts."""

from typing import TYPE_CHECKING, Any

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import cache_control, never_cache

from projects.services import design, measurements, runs, updates
from projects.services.columns import Document
from projects.services.measurements import Saved
from ubudget.engine import BudgetError, Evaluation, Problem, inspect
from ubudget.engine.schema import ResultData
from ubudget.formats.report import build_report

from .base import SignedIn
from .feedback import chart_key, placed

if TYPE_CHECKING:
    from ubudget.formats.charts.drawing import Theme

_TRIALS = {
    "100000": "100,000",
    "1000000": "1,000,000",
    "10000000": "10,000,000",
    "100000000": "100,000,000",
    "adaptive": "Adaptive",
}


def _inspected(request: SignedIn, pk: int) -> Saved:
    """The measurement, or with ?point= one of its test points."""
    saved = measurements.inspect(measurements.load(measurements.get(request.user, pk)))
    if "point" not in request.GET or saved.inspection.errors:
        return saved
    try:
        document = design.point_document(saved, request.GET["point"])
    except BudgetError:
        raise Http404 from None
    return Saved(saved.measurement, document, inspect(document))


@never_cache
def result(request: SignedIn, pk: int) -> HttpResponse:
    saved = _inspected(request, pk)
    measurement, document, evaluation = saved.measurement, saved.document, saved.inspection.evaluation
    context: dict[str, Any] = {
        "measurement": measurement,
        "errors": placed(document, saved.inspection.errors),
    }
    point = request.GET.get("point")
    context |= {"point": point, "query": f"?point={point}" if point else ""}
    if evaluation:
        checks = runs.checks(request.user, measurement, document)
        if checks.finished and checks.is_current:
            runs.add_outcome(evaluation, checks.finished)
        warnings = placed(document, [Problem(**warning) for warning in evaluation.data["warnings"]])
        context |= _run_form(document, checks) | {
            "report": build_report(evaluation),
            "warnings": warnings,
            "offer_checks": not (checks.is_current or point)
            and any(w["code"] == "nonlinear" for w in warnings),
            "updates": updates.offer(saved).updates,
            "chart_keys": {q.symbol: chart_key(q) for q in evaluation.model.inputs if q.readings},
        }
    return render(request, "measurements/result.html", context)


def _run_form(document: Document, checks: runs.Checks) -> dict[str, Any]:
    """As the last run was set up, but with a new seed unless the document fixes one."""
    last = checks.latest.options | {"seed": None} if checks.latest else {}
    given = (document.get("monte_carlo") or {}) | {
        key: value for key, value in last.items() if value is not None
    }
    options = {
        key: f"{value:.16g}" if isinstance(value, float) else str(value)
        for key, value in given.items()
        if value is not None
    }
    trials = options.setdefault("trials", "1000000")
    level = (document.get("coverage") or {}).get("probability") or 0.95
    return {
        "checks": checks,
        "run_options": options,
        "trial_choices": ({trials: trials} | _TRIALS).items(),
        "default_level": f"{100 * level:g} %",
    }


def svg(text: str) -> HttpResponse:
    policy = "default-src 'none'; style-src 'unsafe-inline'"
    return HttpResponse(text, content_type="image/svg+xml", headers={"Content-Security-Policy": policy})


def theme(request: SignedIn) -> "Theme":
    from ubudget.formats.charts.drawing import DARK, LIGHT

    return DARK if "dark" in request.GET else LIGHT


def result_at(request: SignedIn, pk: int, version: int, index: int) -> tuple[Evaluation, ResultData]:
    """Of one version only: a page must never pair its numbers with a later chart."""
    saved = _inspected(request, pk)
    evaluation = saved.inspection.evaluation
    if not evaluation or saved.measurement.version != version or index >= len(evaluation.data["results"]):
        raise Http404
    return evaluation, evaluation.data["results"][index]


@cache_control(private=True, max_age=3600)
def pareto(request: SignedIn, pk: int, version: int, index: int) -> HttpResponse:
    from ubudget.formats.charts.pareto import pareto

    return svg(pareto(result_at(request, pk, version, index)[1], theme(request)))


@cache_control(private=True, max_age=3600)
def conformity(request: SignedIn, pk: int, version: int, index: int) -> HttpResponse:
    from ubudget.formats.charts.distributions import conformity_chart

    result = result_at(request, pk, version, index)[1]
    if "conformity" not in result:
        raise Http404
    return svg(conformity_chart(result, theme(request)))


@cache_control(private=True, max_age=3600)
def run_chart(request: SignedIn, pk: int, key: str) -> HttpResponse:
    from ubudget.formats.charts.runs import run_chart

    saved = _inspected(request, pk)
    for quantity in saved.inspection.model.inputs:
        if quantity.readings and chart_key(quantity) == key:
            return svg(run_chart(quantity.readings, str(quantity.variable.unit), theme(request)))
    raise Http404
