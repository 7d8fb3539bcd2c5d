"""Columns for the keys of a budget document. NULL means that the key is absent."""

from typing import TYPE_CHECKING, Any, get_args

from django.db import models

if TYPE_CHECKING:
    _Text = models.CharField[Any, Any]
    _Binary = models.BinaryField[Any, Any]
else:
    _Text, _Binary = models.CharField, models.BinaryField


class NumberText(_Text):
    """A number as it was typed: 1.80 keeps its zero, and a slip waits to be mended."""


class Packed(_Binary):
    """A list of numbers as little-endian doubles, which keeps 100,000 readings cheap to load."""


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
