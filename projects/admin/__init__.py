from django.contrib import admin

from . import budgets, projects

admin.site.site_header = admin.site.site_title = "ubudget administration"
admin.site.index_title = "Accounts, projects and measurements"

__all__ = ["budgets", "projects"]
