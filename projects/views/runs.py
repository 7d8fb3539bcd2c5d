"""Starting and stopping Monte Carlo runs from the result page."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from projects.services import measurements, runs
from ubudget.engine import BudgetError
from ubudget.formats.typed import as_number

from .base import SignedIn


def _back(measurement_id: int) -> HttpResponse:
    return redirect(f"{reverse('result', args=[measurement_id])}#checks")


@require_POST
def start(request: SignedIn, pk: int) -> HttpResponse:
    measurement = measurements.get(request.user, pk)
    typed = {key: request.POST.get(key, "").strip()[:100] for key in ("trials", "seed", "probability")}
    try:
        if "both" in request.POST:
            runs.start_both_checks(user=request.user, measurement=measurement)
        else:
            options = {key: as_number(text, key) for key, text in typed.items() if text}
            runs.start(user=request.user, measurement=measurement, options=options)
    except BudgetError as error:
        for problem in error.problems[:3]:
            messages.error(
                request, f"Monte Carlo did not run ({problem.path.rpartition('.')[2]}): {problem.message}"
            )
        return redirect("result", pk)
    return _back(pk)


@require_POST
def cancel(request: SignedIn, pk: int) -> HttpResponse:
    run = get_object_or_404(runs.visible(request.user), pk=pk)
    return _back(runs.cancel(user=request.user, run=run).measurement_id)
