"""Measurements and their rows. Each change ends in the service, which bumps the version and evaluates."""

from typing import Any

from django.contrib import admin
from django.db import models, transaction
from django.db.models import QuerySet
from django.forms import Textarea
from django.http import HttpRequest

from projects.models import Correlation, Fit, Formula, Input, Measurement, Source, Table
from projects.services import measurements, trash

from .base import ByRoleAdmin

_SHORT_TEXT: Any = {models.TextField: {"widget": Textarea({"rows": 2, "cols": 60})}}


def _inline(row: type[models.Model], shown: list[Any]) -> Any:
    options = {
        "model": row,
        "fields": shown,
        "extra": 0,
        "show_change_link": True,
        "formfield_overrides": _SHORT_TEXT,
    }
    return type(f"{row.__name__}Inline", (admin.StackedInline,), options)


def _before(request: Any, measurement: Measurement) -> Any:
    """The document before the form's rows are saved over it, for the history."""
    return measurements.document_of(measurements.lock(request.user, measurement), "typed")


@admin.register(Measurement)
class MeasurementAdmin(ByRoleAdmin):
    """Measurements are started and moved on the site."""

    project_path = "project"
    list_display = ["__str__", "project", "summary", "updated", "updated_by"]
    list_select_related = ["project", "updated_by"]
    list_filter = [("project", admin.RelatedOnlyFieldListFilter)]
    search_fields = ["title", "description"]
    readonly_fields = ["project", "summary", "version", "updated", "updated_by"]
    formfield_overrides = _SHORT_TEXT
    inlines = [
        _inline(Input, [("position", "symbol"), ("value", "unit")]),
        _inline(Formula, [("position", "symbol"), "expression", "unit"]),
        _inline(Table, [("position", "symbol"), ("x_unit", "y_unit")]),
        _inline(Fit, [("position", "symbol"), ("degree", "inverse"), ("x_unit", "y_unit")]),
        _inline(Correlation, [("position", "r"), ("first", "second")]),
    ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).filter(deleted=None)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def save_model(self, request: HttpRequest, obj: Measurement, form: Any, change: bool) -> None:
        form.before = _before(request, obj)
        obj.save(update_fields=form.changed_data)

    def save_related(self, request: Any, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        measurements.revise(user=request.user, measurement=form.instance, before=form.before)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        return (
            [f"{found}, which its project keeps among the deleted measurements" for found in objs],
            {},
            set(),
            [],
        )

    def delete_model(self, request: Any, obj: Measurement) -> None:
        trash.delete(user=request.user, measurement=obj)


class SourceInline(admin.StackedInline):  # type: ignore[type-arg]
    model = Source
    exclude = ["input", "formula"]
    extra = 0


@admin.register(Input, Formula, Table, Fit)
class PartAdmin(ByRoleAdmin):
    """Parts are added on their measurement's page. Readings and table rows are edited in the workspace."""

    project_path = "measurement__project"
    list_display = ["__str__", "description", "measurement"]
    list_select_related = ["measurement"]
    search_fields = ["symbol", "description", "measurement__title"]
    readonly_fields = ["measurement"]
    formfield_overrides = _SHORT_TEXT

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).filter(measurement__deleted=None)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        form.before = _before(request, obj.measurement)
        obj.save()

    def get_inlines(self, request: HttpRequest, obj: Any) -> Any:
        return [] if self.model in (Table, Fit) else [SourceInline]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def save_related(self, request: Any, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        measurements.revise(user=request.user, measurement=form.instance.measurement, before=form.before)

    @transaction.atomic
    def delete_model(self, request: Any, obj: Any) -> None:
        before = _before(request, obj.measurement)
        obj.delete()
        measurements.revise(user=request.user, measurement=obj.measurement, before=before)
