"""Starting, copying, moving, exporting and deleting measurements."""

import json

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from projects import downloads
from projects.models import Project
from projects.services import measurements, projects
from ubudget.examples import gallery

from .base import SignedIn


def _chosen_project(request: SignedIn) -> Project | None:
    chosen = request.POST.get("project", "")
    if chosen and not (chosen.isdecimal() and len(chosen) < 19):
        raise Http404
    return projects.get(request.user, int(chosen)) if chosen else None


@require_POST
def create(request: SignedIn, pk: int) -> HttpResponse:
    document = measurements.BLANK.get(request.POST.get("layout", ""), measurements.BLANK["equation"])
    return redirect(
        measurements.create(
            user=request.user, project=projects.get(request.user, pk), document=document
        ).measurement
    )


def examples(request: SignedIn) -> HttpResponse:
    if request.method == "POST":
        example_id = request.POST.get("example", "")
        saved = measurements.create_from_example(
            user=request.user, example_id=example_id, project=_chosen_project(request)
        )
        return redirect(saved.measurement)
    context = {
        "examples": gallery().values(),
        "projects": projects.visible(request.user),
        "chosen": request.GET.get("project"),
    }
    return render(request, "measurements/examples.html", context)


@require_POST
def duplicate(request: SignedIn, pk: int) -> HttpResponse:
    return redirect(
        measurements.create_copy(
            user=request.user, measurement=measurements.get(request.user, pk)
        ).measurement
    )


def move(request: SignedIn, pk: int) -> HttpResponse:
    measurement = measurements.get(request.user, pk)
    if request.method == "POST":
        return redirect(
            measurements.resave(
                user=request.user, measurement=measurement, project=_chosen_project(request)
            ).measurement
        )
    return render(
        request,
        "measurements/move.html",
        {"measurement": measurement, "projects": projects.visible(request.user)},
    )


def delete(request: SignedIn, pk: int) -> HttpResponse:
    measurement = measurements.get(request.user, pk)
    if request.method == "POST":
        measurements.delete(measurement=measurement)
        messages.success(request, f"“{measurement}” was deleted.")
        return redirect(measurement.project)
    return render(request, "measurements/delete.html", {"measurement": measurement})


def export(request: SignedIn, pk: int) -> HttpResponse:
    measurement = measurements.get(request.user, pk)
    text = json.dumps(measurements.document_of(measurement), ensure_ascii=False, indent=1)
    return downloads.made(text, measurement, "json")
