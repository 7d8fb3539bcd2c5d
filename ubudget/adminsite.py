"""The admin site. Instrument managers need no staff flag to reach their part of it."""

from importlib import import_module
from typing import Any

from django.contrib import admin
from django.contrib.admin.apps import SimpleAdminConfig
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.utils.decorators import method_decorator


class Site(admin.AdminSite):
    site_header = site_title = "ubudget administration"
    index_title = "Accounts, projects and the instrument library"

    def has_permission(self, request: Any) -> bool:
        return super().has_permission(request) or bool(request.user.has_perm("projects.change_specsheet"))

    @method_decorator(login_not_required)
    def login(self, request: Any, extra_context: Any = None) -> Any:
        """There is one sign-in page, the site's."""
        from django.contrib.auth.views import redirect_to_login  # It needs the models, which load later.

        if request.user.is_authenticated and not self.has_permission(request):
            raise PermissionDenied
        return redirect_to_login(request.GET.get("next", "/admin/"))


class Config(SimpleAdminConfig):
    default_site = "ubudget.adminsite.Site"

    def ready(self) -> None:
        """Our screens only. Those for users, groups and tokens would get round the services' rules."""
        super().ready()
        import_module("projects.admin")
