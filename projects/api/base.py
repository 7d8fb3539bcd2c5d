"""What the groups of routes under one measurement share."""

from typing import cast

from django.contrib.auth.models import User
from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiParameter
from rest_framework import viewsets
from rest_framework.response import Response

from projects.models import Measurement
from projects.services import measurements

from .protocol import AnyAccept, etag
from .serializers import MeasurementSerializer

IF_MATCH = OpenApiParameter("If-Match", str, "header", description="Go ahead only if this is still the ETag.")
ETAG = OpenApiParameter("ETag", str, "header", description="The measurement's version.", response=[200, 201])


class MeasurementRoutes(viewsets.GenericViewSet[Measurement]):
    queryset = Measurement.objects.none()
    serializer_class = MeasurementSerializer
    content_negotiation_class = AnyAccept

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    def get_queryset(self) -> QuerySet[Measurement]:
        return measurements.visible(self.user)

    def answer(self, measurement: Measurement, status: int = 200) -> Response:
        measurement.budget = measurements.document_of(measurement)  # type: ignore[attr-defined]
        return Response(MeasurementSerializer(measurement).data, status, headers=etag(measurement))
