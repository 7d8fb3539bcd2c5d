"""Measurements and their rows. Each change ends in the service, which bumps the version and evaluates."""

from typing import Any

from django.contrib import admin
from django.db import models, transaction
from django.db.models import QuerySet
from django.forms import Textarea
from django.http import HttpRequest

from projects.models import Correlation, Fit, Formula, Input, Measurement, Source, Table
from projects.services import measurements

from .base import MembersOnlyAdmin, reachable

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


@admin.register(Measurement)
class MeasurementAdmin(MembersOnlyAdmin):
    project_path = "project"
    list_display = ["__str__", "project", "summary", "updated", "updated_by"]
    list_select_related = ["project", "updated_by"]
    list_filter = [("project", admin.RelatedOnlyFieldListFilter)]
    search_fields = ["title", "description"]
    readonly_fields = ["summary", "version", "updated", "updated_by"]
    formfield_overrides = _SHORT_TEXT
    inlines = [
        _inline(Input, [("position", "symbol"), ("value", "unit")]),
        _inline(Formula, [("position", "symbol"), "expression", "unit"]),
        _inline(Table, [("position", "symbol"), ("x_unit", "y_unit")]),
        _inline(Fit, [("position", "symbol"), ("degree", "inverse"), ("x_unit", "y_unit")]),
        _inline(Correlation, [("position", "r"), ("first", "second")]),
    ]

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        return super().formfield_for_foreignkey(
            db_field, request, **kwargs | {"queryset": reachable(request)}
        )

    def save_model(self, request: HttpRequest, obj: Measurement, form: Any, change: bool) -> None:
        obj.save(update_fields=form.changed_data if change else None)

    def save_related(self, request: Any, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        measurements.resave(user=request.user, measurement=form.instance)


class SourceInline(admin.StackedInline):  # type: ignore[type-arg]
    model = Source
    exclude = ["input", "formula"]
    extra = 0


@admin.register(Input, Formula, Table, Fit)
class PartAdmin(MembersOnlyAdmin):
    """Parts are added on their measurement's page. Readings and table rows are edited in the workspace."""

    project_path = "measurement__project"
    list_display = ["__str__", "description", "measurement"]
    list_select_related = ["measurement"]
    search_fields = ["symbol", "description", "measurement__title"]
    readonly_fields = ["measurement"]
    formfield_overrides = _SHORT_TEXT

    def get_inlines(self, request: HttpRequest, obj: Any) -> Any:
        return [] if self.model in (Table, Fit) else [SourceInline]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def save_related(self, request: Any, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        measurements.resave(user=request.user, measurement=form.instance.measurement)

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        self.delete_queryset(request, self.model.objects.filter(pk=obj.pk))

    @transaction.atomic
    def delete_queryset(self, request: Any, queryset: QuerySet[Any]) -> None:
        affected = list(Measurement.objects.filter(pk__in=queryset.values("measurement")))
        queryset.delete()
        for measurement in affected:
            measurements.resave(user=request.user, measurement=measurement)
