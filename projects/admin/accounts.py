"""Names and email addresses. Access is given on the People page."""

from typing import Any

from django.contrib import admin
from django.contrib.auth.models import User
from django.shortcuts import redirect

from projects.services import laboratory


@admin.register(User)
class AccountAdmin(admin.ModelAdmin):  # type: ignore[type-arg]
    fields = ["username", "first_name", "last_name", "email"]
    readonly_fields = ["username"]

    def has_add_permission(self, request: Any) -> bool:
        return False

    def has_delete_permission(self, request: Any, obj: Any = None) -> bool:
        return False

    def changelist_view(self, request: Any, extra_context: Any = None) -> Any:
        laboratory.require(request.user)
        return redirect("people")
