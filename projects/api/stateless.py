"""The routes that store nothing."""

from typing import Any

from drf_spectacular.utils import extend_schema
from pydantic import ValidationError
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from projects.services import runs
from ubudget import engine
from ubudget.engine import BudgetError, Problem
from ubudget.examples import gallery
from ubudget.formats.readings import Options, read_columns

from .openapi import ref
from .serializers import ExampleSerializer

_UPLOAD: dict[str, Any] = {
    "type": "object",
    "additionalProperties": False,
    "properties": {
        "file": {"type": "string", "format": "binary", "description": "CSV, TSV, text, XLSX or ODS."},
        "text": {"type": "string", "description": "Pasted text, instead of a file."},
        **Options.model_json_schema()["properties"],
    },
}


class EvaluateView(APIView):
    @extend_schema(
        operation_id="evaluate",
        request={"application/json": ref("Budget")},
        responses={200: ref("Evaluation")},
    )
    def post(self, request: Request) -> Response:
        """Evaluate a budget document. Nothing is stored."""
        document: Any = request.data
        return Response(engine.evaluate(document, control=runs.IN_A_REQUEST).as_dict())


class ReadingsView(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(
        operation_id="read_columns", request={"multipart/form-data": _UPLOAD}, responses={200: ref("Columns")}
    )
    def post(self, request: Request) -> Response:
        """Read the columns of numbers in a file.

        A question is a refusal whose path names the option that answers it.
        """
        given = request.POST.dict()
        text, upload = given.pop("text", None), request.FILES.get("file")
        if (text is None) == (upload is None):
            raise BudgetError([Problem("invalid", "file", "Send either a file or text.")])
        try:
            options = Options.model_validate({key: value for key, value in given.items() if value})
        except ValidationError as error:
            raise BudgetError(
                Problem("invalid", str(e["loc"][0]), f"{e['msg']}.") for e in error.errors()
            ) from None
        return Response(read_columns(upload.read() if upload else str(text), options))


class ExamplesView(APIView):
    @extend_schema(operation_id="examples_list", responses=ExampleSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The worked examples. Post one's budget to the measurements route to copy it."""
        return Response(ExampleSerializer(list(gallery().values()), many=True).data)
