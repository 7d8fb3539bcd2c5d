from django.urls import path
from drf_spectacular.renderers import OpenApiJsonRenderer, OpenApiJsonRenderer2, OpenApiYamlRenderer
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import SimpleRouter

from .library import CertificateViewSet, InstrumentViewSet, SpecSheetViewSet
from .runs import RunViewSet
from .stateless import EvaluateView, ExamplesView, ReadingsView
from .stored import MeasurementViewSet, ProjectViewSet

app_name = "api"

router = SimpleRouter()
router.register("projects", ProjectViewSet)
router.register("measurements", MeasurementViewSet)
router.register("runs", RunViewSet)
router.register("spec-sheets", SpecSheetViewSet)
router.register("instruments", InstrumentViewSet)
router.register("certificates", CertificateViewSet)
_SCHEMA_FORMATS = [OpenApiJsonRenderer, OpenApiJsonRenderer2, OpenApiYamlRenderer]

urlpatterns = [
    path("evaluate/", EvaluateView.as_view(), name="evaluate"),
    path("readings/", ReadingsView.as_view(), name="readings"),
    path("examples/", ExamplesView.as_view(), name="examples"),
    path("schema/", SpectacularAPIView.as_view(renderer_classes=_SCHEMA_FORMATS), name="schema"),
    path(
        "docs/",
        SpectacularSwaggerSplitView.as_view(url_name="api:schema", template_name="api_docs.html"),
        name="docs",
    ),
    *router.urls,
]
