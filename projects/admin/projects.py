from django.contrib import admin

from projects.models import Membership, Project, Role

from .base import ByRoleAdmin


class MembershipInline(admin.TabularInline):  # type: ignore[type-arg]
    """The way into a project whose owners have all left."""

    model = Membership
    extra = 1


@admin.register(Project)
class ProjectAdmin(ByRoleAdmin):
    role = Role.OWNER
    list_display = ["name", "created"]
    search_fields = ["name", "description"]
    inlines = [MembershipInline]
