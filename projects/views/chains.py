"""What the editor needs to link an input to another measurement."""

from django.http import HttpResponse, JsonResponse
from django.urls import reverse

from projects.services import chains, measurements
from ubudget.engine import BudgetError

from .base import SignedIn
from .errors import refusal

_MOST_MEASUREMENTS, _MOST_RESULTS = 20, 20


def candidates(request: SignedIn, pk: int) -> HttpResponse:
    measurement = measurements.get(request.user, pk)
    found = measurements.visible(request.user).exclude(pk=measurement.pk).exclude(summary="")
    found = measurements.search(found, request.GET.get("q", "")).prefetch_related("formulas")
    described = [
        {
            "title": f"{formula.symbol} of {upstream}",
            "detail": " · ".join(filter(None, [upstream.project.name, (formula.description or "")[:100]])),
            "url": reverse("link", args=[pk, upstream.pk], query={"result": formula.symbol}),
        }
        for upstream in found[:_MOST_MEASUREMENTS]
        for formula in upstream.formulas.all()[:_MOST_RESULTS]
    ]
    return JsonResponse({"candidates": described, "more": max(found.count() - _MOST_MEASUREMENTS, 0)})


def link(request: SignedIn, pk: int, upstream: int) -> HttpResponse:
    measurement = measurements.get(request.user, pk)
    source = measurements.inspect(measurements.load(measurements.get(request.user, upstream)))
    try:
        made = chains.link_for(measurement, source, request.GET.get("result"))
    except BudgetError as error:
        return refusal(error.problems, 400)
    return JsonResponse({"link": made, "replaces": chains.ESTIMATES})
