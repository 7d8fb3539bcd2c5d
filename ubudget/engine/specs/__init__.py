"""Spec text as a data sheet prints it."""

from .grammar import unequal_limits
from .meaning import Conditions, Spec, conditions_of, read_spec

__all__ = ["Conditions", "Spec", "conditions_of", "read_spec", "unequal_limits"]
