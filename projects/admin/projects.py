from typing import Any

from django.contrib import admin
from django.core.exceptions import ValidationError
from django.forms import BaseInlineFormSet

from projects.models import Membership, Project, Role
from projects.services import members

from .base import ByRoleAdmin


class Members(BaseInlineFormSet):  # type: ignore[type-arg]
    def clean(self) -> None:
        super().clean()
        kept = (form.cleaned_data for form in self.forms if not form.cleaned_data.get("DELETE"))
        if not any(row.get("role") == Role.OWNER for row in kept):
            raise ValidationError(members.NEEDS_AN_OWNER)


class MembershipInline(admin.TabularInline):  # type: ignore[type-arg]
    """The way into a project whose owners have all left."""

    model = Membership
    formset = Members
    extra = 1


@admin.register(Project)
class ProjectAdmin(ByRoleAdmin):
    role = Role.OWNER
    list_display = ["name", "created"]
    search_fields = ["name", "description"]
    inlines = [MembershipInline]

    def has_change_permission(self, request: Any, obj: Any = None) -> bool:
        return bool(request.user.is_superuser) or super().has_change_permission(request, obj)
