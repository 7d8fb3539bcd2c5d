from django.contrib.auth.views import LogoutView
from django.urls import path, re_path

from . import accounts, library, measurements, projects, results, workspace

urlpatterns = [
    path("", projects.home, name="home"),
    path("healthz", accounts.health, name="health"),
    path("setup/<str:key>/", accounts.setup, name="setup"),
    path("accounts/login/", accounts.SignIn.as_view(), name="sign-in"),
    path("accounts/logout/", LogoutView.as_view(), name="sign-out"),
    path("accounts/password/", accounts.ChangePassword.as_view(), name="password"),
    path("accounts/tokens/", accounts.tokens, name="tokens"),
    path("accounts/tokens/<slug:key>/revoke/", accounts.revoke_token, name="revoke-token"),
    path("examples/", measurements.examples, name="examples"),
    path("projects/<int:pk>/", projects.project, name="project"),
    path("projects/<int:pk>/settings/", projects.settings, name="project-settings"),
    path("projects/<int:pk>/delete/", projects.delete, name="project-delete"),
    path("projects/<int:pk>/new/", measurements.create, name="measurement-create"),
    path("measurements/<int:pk>/", workspace.workspace, name="workspace"),
    path("measurements/<int:pk>/draft/", workspace.save_draft, name="save-draft"),
    path("measurements/<int:pk>/result/", results.result, name="result"),
    path("measurements/<int:pk>/pareto/<int:version>/<int:index>.svg", results.pareto, name="pareto"),
    path("measurements/<int:pk>/readings/<slug:key>.svg", results.run_chart, name="run-chart"),
    path("measurements/<int:pk>/duplicate/", measurements.duplicate, name="measurement-duplicate"),
    path("measurements/<int:pk>/move/", measurements.move, name="measurement-move"),
    path("measurements/<int:pk>/delete/", measurements.delete, name="measurement-delete"),
    path("measurements/<int:pk>/budget.json", measurements.export, name="measurement-export"),
    path("measurements/<int:pk>/update/<int:version>/", library.take_update, name="take-update"),
    path("library/", library.library, name="library"),
    path("library/candidates/", library.candidates, name="candidates"),
    path("library/<int:pk>/", library.sheet, name="sheet"),
    path("library/<int:pk>/file/", library.sheet_file, name="sheet-file"),
    re_path(r"^library/(?P<pk>[0-9]{1,18})/sheet\.(?P<kind>csv|json)$", library.export, name="sheet-export"),
    path("library/certificates/<int:pk>/file/", library.certificate_file, name="certificate-file"),
    path("units/factor/", workspace.unit_factor, name="unit-factor"),
]
