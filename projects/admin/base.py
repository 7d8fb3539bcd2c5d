from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import redirect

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


class LibraryAdmin(admin.ModelAdmin):  # type: ignore[type-arg]
    def response_change(self, request: Any, obj: Any) -> Any:
        """A plain Save leads to the library's page, which lists what the change would do."""
        response = super().response_change(request, obj)
        return redirect(obj) if "_save" in request.POST and "_popup" not in request.POST else response

    def render_change_form(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        if request.FILES:
            self.message_user(
                request, "A browser forgets chosen files. Choose them again before you save.", "warning"
            )
        return super().render_change_form(request, *args, **kwargs)

    def get_deleted_objects(self, objs: Any, request: Any) -> Any:
        """What protects a sheet is counted and not named: it may be in other people's projects."""
        deleted, counts, permissions, protected = super().get_deleted_objects(objs, request)
        uses = [f"{len(protected)} instruments or inputs of measurements"] if protected else []
        return deleted, counts, set() if protected else permissions, uses

    def delete_queryset(self, request: Any, queryset: QuerySet[Any]) -> None:
        for found in queryset:
            self.delete_model(request, found)
