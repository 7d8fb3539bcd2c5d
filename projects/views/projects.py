"""Lists of projects and measurements, and a project's settings."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from projects.models import Project
from projects.services import measurements, projects
from ubudget.engine import BudgetError

from .base import SignedIn, page_of


class ProjectForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = Project
        fields = ["name", "description"]
        widgets = {"description": forms.Textarea({"rows": 3})}


def home(request: SignedIn) -> HttpResponse:
    form = ProjectForm(request.POST or None)
    if form.is_valid():
        return redirect(projects.create(user=request.user, **form.cleaned_data))
    query = request.GET.get("q", "")
    found = projects.with_counts(projects.search(projects.visible(request.user), query))
    context = {
        "form": form,
        "query": query,
        "projects": page_of(request, found, "projects"),
        "measurements": page_of(request, measurements.search(measurements.visible(request.user), query)),
    }
    return render(request, "projects/home.html", context)


def project(request: SignedIn, pk: int) -> HttpResponse:
    project, query = projects.get(request.user, pk), request.GET.get("q", "")
    found = measurements.search(measurements.visible(request.user).filter(project=project), query)
    return render(
        request,
        "projects/project.html",
        {"project": project, "query": query, "measurements": page_of(request, found)},
    )


def settings(request: SignedIn, pk: int) -> HttpResponse:
    project = projects.get(request.user, pk)
    form = ProjectForm(
        request.POST or None, initial={"name": project.name, "description": project.description}
    )
    if form.is_valid():
        return redirect(projects.update(project=project, **form.cleaned_data))
    context = {"project": project, "form": form, "members": project.memberships.select_related("user")}
    return render(request, "projects/settings.html", context)


@require_POST
def delete(request: SignedIn, pk: int) -> HttpResponse:
    project = projects.get(request.user, pk)
    try:
        projects.delete(project=project)
    except BudgetError as error:
        messages.error(request, str(error))
        return redirect("project-settings", pk)
    messages.success(request, f"The project “{project}” was deleted.")
    return redirect("home")
