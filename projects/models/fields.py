"""Columns for the keys of a budget document. NULL means that the key is absent."""

import json
from typing import TYPE_CHECKING, Any, get_args

from django.db import models

if TYPE_CHECKING:
    _Text = models.CharField[Any, Any]
    _Binary = models.BinaryField[Any, Any]
    _Field = models.Field[Any, Any]
else:
    _Text, _Binary, _Field = models.CharField, models.BinaryField, models.Field


class NumberText(_Text):
    """A number as it was typed: 1.80 keeps its zero, and a slip waits to be mended."""


class Packed(_Binary):
    """A list of numbers as little-endian doubles, which keeps 100,000 readings cheap to load."""


class JSONText(_Field):
    """JSON that comes back as it was written. PostgreSQL's own type reorders keys and rewrites numbers."""

    def get_internal_type(self) -> str:
        return "TextField"

    def get_prep_value(self, value: Any) -> str | None:
        return None if value is None else json.dumps(value, ensure_ascii=False, separators=(",", ":"))

    def from_db_value(self, value: str | None, *_: Any) -> Any:
        return None if value is None else json.loads(value)


def pinned() -> Any:
    """A record that is kept whole, and never edited in part."""
    return JSONText(null=True, blank=True, editable=False)


def text(max_length: int) -> Any:
    return models.CharField(max_length=max_length, null=True, blank=True)


def prose() -> Any:
    return models.TextField(max_length=20_000, null=True, blank=True)


def number() -> Any:
    return NumberText(max_length=500, null=True, blank=True)


def packed() -> Any:
    return Packed(null=True, blank=True)


def one_of(literal: Any) -> Any:
    """One of the values of a Literal of the document."""
    return models.CharField(max_length=30, null=True, blank=True, choices=[(v, v) for v in get_args(literal)])
