"""A project's members, and the laboratory's accounts."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from projects.models import Role
from projects.services import members, people, projects
from projects.services.errors import refused
from ubudget.engine import BudgetError

from .base import SignedIn, page_of, refusals_shown, typed

_MEANINGS = {
    Role.VIEWER: "reads and downloads",
    Role.EDITOR: "also edits, deletes and submits",
    Role.APPROVER: "also approves and returns revisions",
    Role.OWNER: "also manages the members and the settings",
}


class InvitationForm(forms.Form):
    username = forms.CharField(max_length=150)
    name = forms.CharField(label="Full name, for reports", max_length=150, required=False)
    email = forms.EmailField(label="Email, if you like", max_length=254, required=False)


def _role(request: SignedIn) -> str:
    if (role := typed(request, "role")) not in Role.values:
        raise refused("Choose a role.")
    return role


def project_members(request: SignedIn, pk: int) -> HttpResponse:
    project = projects.get(request.user, pk)
    if request.method == "POST":
        projects.require(request.user, pk, Role.OWNER)
        with refusals_shown(request):
            members.add(
                user=request.user, project=project, username=typed(request, "username"), role=_role(request)
            )
        return redirect("members", pk)
    context = {
        "project": project,
        "members": members.visible(request.user).filter(project=project),
        "candidates": members.candidates(project),
        "roles": _MEANINGS.items(),
    }
    return render(request, "projects/members.html", context)


@require_POST
def member(request: SignedIn, pk: int) -> HttpResponse:
    found = get_object_or_404(members.visible(request.user), pk=pk)
    with refusals_shown(request):
        if "remove" not in request.POST:
            members.set_role(user=request.user, membership=found, role=_role(request))
            messages.success(
                request, f"{found.user} is now {'a' if found.role == Role.VIEWER else 'an'} {found.role}."
            )
        else:
            members.remove(user=request.user, membership=found)
            messages.success(request, f"{found.user} is no longer in “{found.project}”.")
            if found.user == request.user:
                return redirect("home")
    return redirect("members", found.project_id)


def _page(request: SignedIn, form: InvitationForm, link: people.Link | None) -> HttpResponse:
    context = {"form": form, "link": link, "days": people.LINK_DAYS}
    return render(
        request, "accounts/people.html", context | {"page": page_of(request, people.everyone(request.user))}
    )


@never_cache
def everyone(request: SignedIn) -> HttpResponse:
    form, link = InvitationForm(request.POST or None), None
    if form.is_valid():
        try:
            link = people.invite(user=request.user, site=request.build_absolute_uri("/"), **form.cleaned_data)
            form = InvitationForm()
        except BudgetError as error:
            for problem in error.problems:
                form.add_error(problem.path, problem.message)
    return _page(request, form, link)


@never_cache
@require_POST
def person(request: SignedIn, pk: int) -> HttpResponse:
    found = get_object_or_404(people.everyone(request.user), pk=pk)
    with refusals_shown(request):
        if "link" in request.POST:
            link = people.new_link(user=request.user, person=found, site=request.build_absolute_uri("/"))
            return _page(request, InvitationForm(), link)
        access = {key: key in request.POST for key in ("is_active", "is_superuser", "is_manager")}
        people.update(user=request.user, person=found, **access)
        messages.success(request, f"The access of {found} was saved.")
    return redirect("people")
