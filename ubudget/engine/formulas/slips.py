"""Conversions that people write by hand although the units already make them."""

from collections.abc import Iterable, Iterator

from ..units import Unit
from .operations import CONSTANTS
from .syntax import Node, walk


def doubled_conversions(tree: Node, used: Iterable[Unit], result: Unit) -> Iterator[str]:
    nodes = list(walk(tree))
    factors = {
        float(arg.text)
        for node in nodes
        if node.op in ("mul", "div")
        for arg in node.args
        if arg.op == "number" and arg.unit is None
    }
    calls = {node.text for node in nodes if node.op == "call"}
    has_pi = any(node.op == "name" and node.text in CONSTANTS for node in nodes)
    units = [*used, result]
    symbols = {atom.symbol for unit in units for atom, _ in unit.atoms}
    if "number" in calls:
        return
    for unit in dict.fromkeys(units):
        if unit.sole and unit.has("ratio") and round(1 / unit.scale) in factors:
            yield (
                f"The unit {unit} already stands for the factor {round(1 / unit.scale):,}, and the formula "
                "has "
                "it too. Unless that is meant, take it out of the formula."
            )
    if "°" in symbols and has_pi and factors & {180.0, 360.0}:
        yield "Degrees are converted to radians for you. Unless it is meant, take pi/180 out of the formula."
    if "rpm" in symbols and 60.0 in factors:
        yield "rpm is converted to 1/s for you. Unless it is meant, take the 60 out of the formula."
    if not has_pi and any(u.has("cycle") for u in units) and any(u.has("angle") for u in units):
        yield "Cycles and angles meet here with no factor 2π between them. Write 2*pi where it belongs."
