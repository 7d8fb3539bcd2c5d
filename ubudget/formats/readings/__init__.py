"""Readings and property tables, as people paste them or save them."""

from .interface import Column, Options, Table
from .reader import read_columns

__all__ = ["Column", "Options", "Table", "read_columns"]
