"""Links between stored measurements."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from projects.services import chains, measurements

from .base import ETAG, IF_MATCH, MeasurementRoutes, answer
from .library_serializers import EffectSerializer
from .protocol import etag, matching_versions, validated
from .serializers import KnownKeys, MeasurementSerializer, OwnMeasurement


class LinkToSerializer(KnownKeys):
    input = serializers.CharField(max_length=100, help_text="The symbol of the input that takes the result.")
    measurement = OwnMeasurement(help_text="The measurement upstream.")
    result = serializers.CharField(default=None, max_length=100, help_text="By default its first.")


class StepSerializer(serializers.Serializer[Any]):
    id = serializers.CharField()
    title = serializers.CharField()
    version = serializers.IntegerField(allow_null=True)
    uses = serializers.ListField(child=serializers.CharField())
    inputs = serializers.ListField(child=serializers.CharField())
    measurement = serializers.IntegerField(allow_null=True, help_text="Its id here, if you may see it.")
    has_changed = serializers.BooleanField()


class LinkUpdateSerializer(serializers.Serializer[Any]):
    input = serializers.CharField(source="symbol")
    change = serializers.CharField()


class ChainSerializer(serializers.Serializer[Any]):
    steps = StepSerializer(many=True)
    updates = LinkUpdateSerializer(many=True)
    effects = EffectSerializer(many=True)


class ChainRoutes(MeasurementRoutes):
    @extend_schema(responses=MeasurementSerializer, parameters=[IF_MATCH, ETAG])
    @action(detail=True, methods=["post"], serializer_class=LinkToSerializer)
    def link(self, request: Request, pk: str) -> Response:
        """Make an input another measurement's result, in place of its value or readings."""
        measurement, given = self.get_object(), validated(LinkToSerializer, request)
        saved = chains.link(
            user=self.user,
            measurement=measurement,
            symbol=given["input"],
            upstream=given["measurement"],
            result=given["result"],
            versions=matching_versions(request),
        )
        return answer(saved.measurement)

    @extend_schema(methods=["get"], responses=ChainSerializer, parameters=[ETAG])
    @extend_schema(
        methods=["post"], request=None, responses=MeasurementSerializer, parameters=[IF_MATCH, ETAG]
    )
    @action(detail=True, methods=["get", "post"])
    def chain(self, request: Request, pk: str) -> Response:
        """The measurements that it rests on, and what has changed in them. POST takes those changes."""
        measurement = self.get_object()
        if request.method == "POST":
            saved = chains.take(user=self.user, measurement=measurement, versions=matching_versions(request))
            return answer(saved.measurement)
        saved = measurements.inspect(measurements.load(measurement))
        found = vars(chains.offer(self.user, saved)) | {
            "steps": chains.trace(self.user, saved.document).values()
        }
        return Response(ChainSerializer(found).data, headers=etag(measurement))
