"""Spec text as a data sheet prints it."""

from .meaning import Conditions, Spec, read_spec

__all__ = ["Conditions", "Spec", "read_spec"]
