from django.contrib import admin

from projects.models import Membership, Project

from .base import MembersOnlyAdmin


class MembershipInline(admin.TabularInline):  # type: ignore[type-arg]
    model = Membership
    extra = 1


@admin.register(Project)
class ProjectAdmin(MembersOnlyAdmin):
    list_display = ["name", "created"]
    search_fields = ["name", "description"]
    inlines = [MembershipInline]
