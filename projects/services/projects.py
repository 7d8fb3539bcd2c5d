"""Projects, and who may see them."""

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Count, Q, QuerySet
from django.shortcuts import get_object_or_404

from projects.models import Membership, Project
from ubudget.engine import BudgetError, Problem


def visible(user: User) -> QuerySet[Project]:
    """Membership is the only way in, for administrators too."""
    return Project.objects.filter(memberships__user=user)


def get(user: User, pk: int) -> Project:
    """An outsider gets the same 404 as for a project that does not exist."""
    return get_object_or_404(visible(user), pk=pk)


def with_counts(projects: QuerySet[Project]) -> QuerySet[Project]:
    return projects.annotate(measurement_count=Count("measurements")).order_by("name", "id")


def search_words(text: str) -> list[str]:
    return text.replace("\0", " ")[:200].split()[:10]


def search(projects: QuerySet[Project], text: str) -> QuerySet[Project]:
    for word in search_words(text):
        projects = projects.filter(Q(name__icontains=word) | Q(description__icontains=word))
    return projects


@transaction.atomic
def create(*, user: User, name: str, description: str = "") -> Project:
    project = Project.objects.create(name=name, description=description)
    Membership.objects.create(project=project, user=user)
    return project


def update(*, project: Project, name: str, description: str) -> Project:
    project.name, project.description = name, description
    project.save()
    return project


@transaction.atomic
def delete(*, project: Project) -> None:
    if project.measurements.exists():
        raise BudgetError(
            [Problem("in_use", "", "This project still holds measurements. Move or delete them first.")]
        )
    project.delete()
