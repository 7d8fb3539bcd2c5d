from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from projects.models import Project
from projects.services import projects


class MembersOnlyAdmin(admin.ModelAdmin):  # type: ignore[type-arg]
    """Staff see their own projects here too. A superuser, who can join any project, sees all."""

    #: The path from this model to its project.
    project_path = "pk"

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).filter(**{f"{self.project_path}__in": reachable(request)})


def reachable(request: Any) -> QuerySet[Project]:
    return Project.objects.all() if request.user.is_superuser else projects.visible(request.user)
