"""The result page and its charts."""

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import cache_control, never_cache

from projects.services import measurements, updates
from ubudget.formats.report import build_report

from .base import SignedIn
from .feedback import chart_key, placed


@never_cache
def result(request: SignedIn, pk: int) -> HttpResponse:
    saved = measurements.inspect(measurements.load(measurements.get(request.user, pk)))
    inspection = saved.inspection
    context = {
        "measurement": saved.measurement,
        "errors": placed(saved.document, inspection.errors),
        "warnings": placed(saved.document, inspection.warnings),
        "report": inspection.evaluation and build_report(inspection.evaluation),
        "updates": updates.offer(saved).updates,
        "chart_keys": {q.symbol: chart_key(q) for q in inspection.model.inputs if q.readings},
    }
    return render(request, "measurements/result.html", context)


def _svg(text: str) -> HttpResponse:
    policy = "default-src 'none'; style-src 'unsafe-inline'"
    return HttpResponse(text, content_type="image/svg+xml", headers={"Content-Security-Policy": policy})


@cache_control(private=True, max_age=3600)
def pareto(request: SignedIn, pk: int, version: int, index: int) -> HttpResponse:
    """Of one version only: a page must never pair its numbers with a later chart."""
    from ubudget.formats import charts  # Matplotlib is slow to load, and most requests need none.

    saved = measurements.inspect(measurements.load(measurements.get(request.user, pk)))
    results = saved.inspection.evaluation.as_dict()["results"] if saved.inspection.evaluation else []
    if saved.measurement.version != version or index >= len(results):
        raise Http404
    return _svg(charts.pareto(results[index], charts.DARK if "dark" in request.GET else charts.LIGHT))


@cache_control(private=True, max_age=3600)
def run_chart(request: SignedIn, pk: int, key: str) -> HttpResponse:
    from ubudget.formats import charts

    saved = measurements.inspect(measurements.load(measurements.get(request.user, pk)))
    for quantity in saved.inspection.model.inputs:
        if quantity.readings and chart_key(quantity) == key:
            theme = charts.DARK if "dark" in request.GET else charts.LIGHT
            return _svg(charts.run_chart(quantity.readings, str(quantity.variable.unit), theme))
    raise Http404
