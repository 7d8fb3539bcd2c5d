"""Monte Carlo runs, as jobs to poll."""

from typing import Any

import django_filters
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from projects.models import Run
from projects.services import runs

from .base import Routes, id_filter
from .openapi import ref
from .protocol import validated
from .serializers import DocumentField, KnownKeys, OwnMeasurement


@extend_schema_field(ref("BudgetMonteCarlo"))
class OptionsField(DocumentField):
    def to_internal_value(self, data: Any) -> Any:
        return serializers.DictField().run_validation(data)


class RunSerializer(KnownKeys, serializers.ModelSerializer[Run]):
    measurement = OwnMeasurement()
    monte_carlo = OptionsField(source="options", required=False)
    out_of_date = serializers.SerializerMethodField(help_text="Whether the measurement has changed since.")
    results = serializers.SerializerMethodField()

    class Meta:
        model = Run
        fields = [
            "id",
            "measurement",
            "monte_carlo",
            "status",
            "progress",
            "message",
            "out_of_date",
            "results",
            "created",
        ]
        read_only_fields = ["status", "progress", "message"]

    def get_out_of_date(self, run: Run) -> bool:
        return not runs.is_current(run)

    @extend_schema_field({"type": "object", "additionalProperties": ref("MonteCarloData")})
    def get_results(self, run: Run) -> Any:
        return run.outcome["results"] if run.outcome else {}


class RunFilter(django_filters.FilterSet):  # type: ignore[misc]
    measurement = id_filter("measurement_id")
    status = django_filters.ChoiceFilter(choices=Run.Status.choices)


class RunViewSet(viewsets.ReadOnlyModelViewSet[Run], Routes[Run]):
    """A short run is done when it is made. Poll a long one until its status is neither queued nor running."""

    queryset = Run.objects.none()
    serializer_class = RunSerializer
    filterset_class = RunFilter

    def get_queryset(self) -> QuerySet[Run]:
        return runs.visible(self.user).select_related("measurement")

    def create(self, request: Request) -> Response:
        given = validated(RunSerializer, request)
        run = runs.start(user=self.user, measurement=given["measurement"], options=given.get("options", {}))
        return Response(RunSerializer(run).data, 201)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        """Stop a run that is under way."""
        return Response(RunSerializer(runs.cancel(user=self.user, run=self.get_object())).data)

    @extend_schema(request=None, responses={201: RunSerializer})
    @action(detail=True, methods=["post"])
    def again(self, request: Request, pk: str) -> Response:
        """Start a new run with the same trials, probability and seed."""
        return Response(RunSerializer(runs.again(user=self.user, run=self.get_object())).data, 201)
