"""What all routes share: reading JSON, paging, ETags, and the one shape of errors."""

import re
from collections.abc import Iterator, Mapping
from typing import IO, Any

from rest_framework import exceptions, negotiation, pagination, parsers, throttling
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import BaseSerializer

from projects.models import Measurement
from projects.services import rates
from projects.services.errors import Stale
from ubudget.engine import BudgetError, Problem
from ubudget.formats.documents import load_json

_CODES = {
    400: "invalid",
    401: "not_authenticated",
    403: "permission_denied",
    404: "not_found",
    405: "method_not_allowed",
    406: "not_acceptable",
    415: "unsupported_media_type",
    429: "too_often",
}
_ADVICE = {401: " Send the header Authorization: Bearer TOKEN."}


class JSONParser(parsers.JSONParser):
    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        return load_json(stream.read())


class Pagination(pagination.PageNumberPagination):
    page_size = 50
    page_size_query_param = "page_size"
    max_page_size = 200

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        """The framework writes OpenAPI 3.0's "nullable", which means nothing in 3.1."""
        described = super().get_paginated_response_schema(schema)
        described["properties"] |= {
            key: {"type": ["string", "null"], "format": "uri"} for key in ("next", "previous")
        }
        return described


class Throttle(throttling.BaseThrottle):
    def allow_request(self, request: Request, view: Any) -> bool:
        self.seconds = rates.seconds_to_wait(request)
        return not self.seconds

    def wait(self) -> float:
        return self.seconds


class AnyAccept(negotiation.DefaultContentNegotiation):
    """For routes that also serve files: a client that accepts only text/csv is not turned away."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


def validated(shape: type[BaseSerializer[Any]], request: Request, partial: bool = False) -> Any:
    serializer = shape(data=request.data, partial=partial, context={"request": request})
    serializer.is_valid(raise_exception=True)
    return serializer.validated_data


def etag(measurement: Measurement) -> dict[str, str]:
    return {"ETag": f'"{measurement.version}"'}


def matching_versions(request: Request) -> list[int] | None:
    """The versions that If-Match allows, or None for any."""
    header = request.headers.get("If-Match", "*").strip()
    return (
        None
        if header == "*"
        else [int(tag) for tag in re.findall(r'(?:^|[,"\s])([0-9]{1,18})(?=$|[,"\s])', header)]
    )


def refusal(problems: list[Problem], status: int, headers: dict[str, str] | None = None) -> Response:
    return Response({"errors": [problem.as_dict() for problem in problems]}, status, headers=headers)


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    # The views module reads the settings that name this one, so it cannot be imported first.
    from rest_framework.views import exception_handler

    if isinstance(error, BudgetError):
        return refusal(error.problems, 400)
    if isinstance(error, Stale):
        return refusal([Problem("stale", "", f"{error} Fetch it again for its new ETag.")], 412)
    response = exception_handler(error, context)
    if response is None:
        return None
    status = response.status_code
    if isinstance(error, exceptions.ValidationError):
        problems = list(_field_problems(error.detail, ""))
    else:
        problems = [
            Problem(_CODES.get(status, "invalid"), "", f"{response.data['detail']}{_ADVICE.get(status, '')}")
        ]
    response.data = {"errors": [problem.as_dict() for problem in problems]}
    return response


def _field_problems(detail: Any, path: str) -> Iterator[Problem]:
    if isinstance(detail, dict):
        for key, inner in detail.items():
            yield from _field_problems(
                inner, path if key == "non_field_errors" else f"{path}.{key}".lstrip(".")
            )
    elif isinstance(detail, list):
        for inner in detail:
            yield from _field_problems(inner, path)
    else:
        yield Problem(
            "invalid", path.encode(errors="replace").decode(), str(detail).encode(errors="replace").decode()
        )
