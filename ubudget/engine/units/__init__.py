"""Units, resolved once to scale factors so that everything else computes in plain floats."""

from .names import COMMON_UNITS
from .parse import compound_unit, parse_unit, pretty_unit, read_unit, unit_text
from .unit import KELVIN, PLAIN, RADIAN, Unit, factor, natural

__all__ = [
    "COMMON_UNITS",
    "KELVIN",
    "PLAIN",
    "RADIAN",
    "Unit",
    "compound_unit",
    "factor",
    "natural",
    "parse_unit",
    "pretty_unit",
    "read_unit",
    "unit_text",
]
