"""One object of a budget document as one row, and back."""

from functools import cache
from typing import Any, Literal, TypeVar

import numpy as np
from django.db import models

from projects.models import (
    Correlation,
    Formula,
    Input,
    Measurement,
    Range,
    Source,
    SpecLine,
    SpecSheet,
    Table,
)
from projects.models.fields import NumberText, Packed
from projects.models.parts import DocumentPart
from ubudget.engine import document as schema
from ubudget.formats.typed import as_number, as_typed

Document = dict[str, Any]
#: `json` is the document proper; `arrays` keeps long lists as NumPy arrays, for the engine;
#: `typed` also leaves numbers as they were typed, for the editor.
Form = Literal["json", "arrays", "typed"]
Row = TypeVar("Row", bound=DocumentPart)

_PARTS: dict[type[DocumentPart], type[schema.Part]] = {
    Measurement: schema.Budget,
    Input: schema.Input,
    Formula: schema.Formula,
    Table: schema.Table,
    Correlation: schema.Correlation,
    Source: schema.Source,
    SpecSheet: schema.Sheet,
    Range: schema.Range,
    SpecLine: schema.SpecLine,
}
_COVERAGE = {"k": "coverage_k", "probability": "coverage_probability"}


@cache
def _columns(model: type[DocumentPart]) -> dict[str, "models.Field[Any, Any]"]:
    """The columns that are named after a key, in the document's order."""
    fields = {field.name: field for field in model._meta.concrete_fields}
    return {key: fields[key] for key in _PARTS[model].model_fields if key in fields}


def fill(row: Row, part: Document) -> Row:
    """Set a row's columns from its object. The lists of other rows are the caller's to store."""
    for key, field in _columns(type(row)).items():
        setattr(row, key, _stored(part.get(key), field))
    row.empty_keys = {
        key: value for key, value in part.items() if value is None or (type(value) is list and not value)
    }
    if isinstance(row, Source):
        row.spec_is_number = isinstance(part.get("spec"), int | float)
    elif isinstance(row, Correlation):
        row.first, row.second = [*(part.get("between") or []), None, None][:2]
    elif isinstance(row, Measurement):
        coverage = part.get("coverage")
        for key, column in _COVERAGE.items():
            value = (coverage or {}).get(key)
            setattr(row, column, None if value is None else as_typed(value))
        if coverage is not None and (not coverage or None in coverage.values()):
            row.empty_keys["coverage"] = {key: None for key, value in coverage.items() if value is None}
    return row


def _stored(value: Any, field: "models.Field[Any, Any]") -> Any:
    if value is None or isinstance(field, models.BooleanField | models.JSONField):
        return value
    return schema.as_array(value).astype("<f8").tobytes() if isinstance(field, Packed) else as_typed(value)


def read(row: DocumentPart, form: Form) -> Document:
    def number(text: str, key: str) -> float | str:
        return text if form == "typed" else as_number(text, key)

    part: Document = {}
    for key, field in _columns(type(row)).items():
        value = getattr(row, key)
        if value is not None and isinstance(field, Packed):
            array = np.frombuffer(value, "<f8")
            part[key] = array.tolist() if form == "json" else array
        elif value is not None:
            part[key] = number(value, key) if isinstance(field, NumberText) else value
    if isinstance(row, Source) and row.spec_is_number and row.spec is not None:
        part["spec"] = as_number(row.spec, "spec")
    elif isinstance(row, Input) and row.instrument:
        typed = {
            key: text
            for key in ("temperature_change", "years")
            if isinstance(text := row.instrument.get(key), str)
        }
        part["instrument"] = row.instrument | {key: number(text, key) for key, text in typed.items()}
    elif isinstance(row, Correlation) and (row.first, row.second) != (None, None):
        part = {"between": [name for name in (row.first, row.second) if name is not None], **part}
    elif isinstance(row, Measurement):
        stated = {
            key: number(text, key)
            for key, name in _COVERAGE.items()
            if (text := getattr(row, name)) is not None
        }
        if stated:
            part["coverage"] = (row.empty_keys.get("coverage") or {}) | stated
    return part | {key: value for key, value in row.empty_keys.items() if key not in part}
