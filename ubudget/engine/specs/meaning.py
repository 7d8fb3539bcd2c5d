"""What a spec's tree amounts to at a reading, in numbers and in words."""

import math
import operator
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Any

import numpy as np

from ..numbers import show, with_unit
from ..problems import Fault, quoted
from ..units import Unit, factor, parse_unit
from .grammar import Node, Parser, unequal_limits

#: A number, or an array of them.
Value = Any
_COMBINE: dict[str, Any] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "div": np.divide,
    "max": np.maximum,
    "min": np.minimum,
}
_MASS_PER_VOLUME = (("length", -3.0), ("mass", 1.0))
_NEEDS = {
    "full_scale": "a share of full scale. Give the source its full scale",
    "span": "a share of span. Give the source its span",
    "resolution": "in digits. Give the source its resolution, the size of one digit",
    "temperature_change": "per degree. Give the source its temperature change from the reference, in K",
    "years": "per year or month. Give the source the years since calibration",
}


@dataclass(frozen=True)
class Conditions:
    """What a spec may refer to. The first four are in the input's unit."""

    reading: Value
    full_scale: float | None = None
    span: float | None = None
    resolution: float | None = None
    temperature_change: float | None = None
    years: float | None = None

    def need(self, key: str) -> Value:
        value = getattr(self, key)
        if value is None:
            raise Fault("bad_spec", f"This spec is {_NEEDS[key]}.")
        return abs(value)


@dataclass(frozen=True)
class Spec:
    """A spec whose every term is a measure: an amount in the input's unit, or a share of something."""

    tree: Node
    unit: Unit
    k: float | None
    probability: float | None
    assumptions: tuple[str, ...]

    @property
    def is_gain(self) -> bool:
        """Whether it is purely a share of the reading."""
        return all(t.basis == "reading" and not t.holds("variable") for t in _terms(self.tree))

    @property
    def needs_the_reading(self) -> bool:
        return any(t.basis == "reading" or t.holds("variable") for t in _terms(self.tree))

    @property
    def has_a_gain_term(self) -> bool:
        return any(term.basis == "reading" for term in _terms(self.tree))

    def assumptions_at(self, reading: float) -> list[str]:
        """What was assumed in reading the text, and in applying it to this value."""
        found = list(self.assumptions)
        if self.is_gain and reading == 0:
            found.append("A share of the reading is 0 here, as the value is 0.")
        if self.unit.is_temperature and _has_bare_variable(self.tree) and self._variable(reading) < 0:
            found.append("t is negative here, and was used with its sign. If its size is meant, write |t|.")
        return found

    @property
    def stated_in(self) -> tuple[str, float] | None:
        """The unit of a spec that is one amount, and that unit's size in the input's."""
        is_amount = self.tree.op == "measure" and not self.tree.basis and not self.tree.per
        return (self.tree.text, self.tree.number) if is_amount and self.tree.args[0].op == "number" else None

    @property
    def conditions(self) -> list[str]:
        """The keys of a source that it refers to."""
        keys = [key for t in _terms(self.tree) for key in (t.basis, t.per[0] if t.per else "")]
        return [key for key in _NEEDS if key in keys or (key == "resolution" and "digits" in keys)]

    def amount(self, conditions: Conditions) -> Value:
        """In the input's unit, at a reading or an array of them. Not a number where it would be negative."""
        amount = self._amount(self.tree, conditions)
        return np.where(amount >= 0, amount, np.nan)

    def at(self, conditions: Conditions) -> tuple[float, str]:
        """The amount at one reading, and how it was reached."""
        amount = float(self._amount(self.tree, conditions))
        if not 0 <= amount < math.inf:
            raise Fault(
                "bad_spec",
                f"The spec comes to {show(amount)} at this reading. It must be a number, 0 or more.",
            )
        words, total = self._words(self.tree, conditions), self._shown(amount)
        return amount, total if words == total else f"{words} = {total}"

    def _shown(self, amount: float) -> str:
        return with_unit(show(amount, 6), str(self.unit))

    def _amount(self, node: Node, conditions: Conditions) -> Value:
        if node.op == "number":
            return node.number
        if node.op == "variable":
            return self._variable(conditions.reading)
        amounts = [self._amount(arg, conditions) for arg in node.args]
        if node.op != "measure":
            return abs(amounts[0]) if node.op == "abs" else reduce(_COMBINE[node.op], amounts)
        amount = amounts[0] * (conditions.need("resolution") if node.basis == "digits" else node.number)
        if node.basis not in ("", "digits"):
            amount = amount * conditions.need(node.basis)
        return amount * conditions.need(node.per[0]) / node.per[1] if node.per else amount

    def _words(self, node: Node, conditions: Conditions) -> str:
        if node.op == "measure":
            return self._term_in_words(node, conditions)
        words = [self._words(arg, conditions) for arg in node.args]
        if node.op == "add":
            return " + ".join(
                f"({w})" if arg.op in ("max", "min") else w for arg, w in zip(node.args, words, strict=True)
            )
        return f"the {'greater' if node.op == 'max' else 'smaller'} of {' and '.join(words)}"

    def _term_in_words(self, node: Node, conditions: Conditions) -> str:
        inner = node.args[0]
        words = show(inner.number, 8) if inner.op == "number" else inner.text
        if node.basis == "digits":
            words += f" digit{'s' * (words != '1')} of {self._shown(conditions.need('resolution'))}"
        elif node.basis:
            share = f"{node.text} of" if node.text else "×"
            words += f" {share} {node.basis.replace('_', ' ')} ({self._shown(conditions.need(node.basis))})"
        else:
            words = with_unit(words, node.text)
        if node.per:
            key, _, text = node.per
            words += f" {text} × {show(conditions.need(key))} {'K' if key == 'temperature_change' else 'yr'}"
        if inner.holds("variable"):
            stated = show(self._variable(conditions.reading), 6)
            words += f" at t = {stated} °C" if self.unit.is_temperature else f" at L = {stated} mm"
        return words

    def _variable(self, reading: Value) -> Value:
        """t in °C, or L in mm."""
        if self.unit.is_temperature:
            return reading * self.unit.scale + (self.unit.offset - 273.15)
        return abs(reading) * factor(self.unit, parse_unit("mm"))


def _terms(node: Node) -> list[Node]:
    return [node] if node.op == "measure" else [term for arg in node.args for term in _terms(arg)]


@lru_cache(maxsize=4096)
def read_spec(text: str, unit: Unit) -> Spec:
    """Read spec text for an input in `unit`. Text that is not understood in full is refused."""
    parser = Parser(text, unit)
    tree = _Resolver(unit, parser.assumptions).resolve(parser.parse(), [])
    return Spec(tree, unit, parser.k, parser.probability, tuple(dict.fromkeys(parser.assumptions)))


def conditions_of(spec: object, unit: Unit) -> list[str]:
    """The keys of a source that its spec refers to; none if it cannot be read."""
    try:
        texts = (unequal_limits(spec) or [spec]) if isinstance(spec, str) else []
        return list(dict.fromkeys(key for text in texts for key in read_spec(text, unit).conditions))
    except Fault:
        return []


@dataclass
class _Resolver:
    """Decides what bare numbers and bare ratios stand for, and converts amounts to the input's unit."""

    unit: Unit
    assumptions: list[str]

    def resolve(self, node: Node, added_to: list[Node]) -> Node:
        if node.op == "measure":
            return self._measure(node)
        if not node.holds("measure"):
            return self._bare(node, added_to)
        beside = [self._measure(arg) for arg in node.args if arg.op == "measure" and node.op == "add"]
        unnamed = [
            arg
            for arg, term in zip((a for a in node.args if a.op == "measure"), beside, strict=False)
            if term.basis == "reading" and not arg.basis and not arg.per
        ]
        if len(unnamed) > 1 or (unnamed and node.args[0].text.isdigit() and node.args[0].op == "number"):
            raise _say_what_of()
        return Node(node.op, [self.resolve(arg, beside) for arg in node.args])

    def _bare(self, node: Node, added_to: list[Node]) -> Node:
        node.text = node.text or _written(node)
        if node.holds("variable"):
            if not self.unit.is_temperature:
                raise Fault(
                    "ambiguous_spec", f"What unit is {quoted(node.text)} in? Write it like (1.5 + L/300) µm."
                )
            if node.op == "add":
                node.text = f"({node.text})"
            return Node("measure", [node], factor(parse_unit("°C"), self.unit), "°C")
        if node.op == "add":
            raise _say_what_of()
        if node.text.isdigit() and any(term.basis not in ("", "digits") for term in added_to):
            return Node("measure", [node], basis="digits")
        if added_to:
            self.assumptions.append(f"{node.text} has no unit, and was taken as {self.unit.label}.")
        return Node("measure", [node], 1.0, str(self.unit))

    def _measure(self, node: Node) -> Node:
        size, unit = node.args[0], node.unit
        is_share = node.basis not in ("", "points") or (unit is not None and self._is_share(node, unit))
        if is_share and size.op == "add" and not size.holds("variable"):
            raise _say_what_of()
        if is_share:
            return Node(
                "measure", [size], node.number, node.text, basis=node.basis or "reading", per=node.per
            )
        unit = unit or parse_unit(node.text)
        if size.holds("variable") and unit.sole and unit.sole.symbol in ("in", "µin", "mil"):
            self.assumptions.append("L was taken in mm. If the data sheet means inches, write L/25.4.")
        try:
            scale = factor(unit, self.unit)
            if not unit.dimension and unit.has("angle") != self.unit.has("angle") and self.unit.atoms:
                raise Fault("unit_mismatch", "")
        except Fault:
            hint = " For degrees write °C or °F." if node.text in ("C", "F", "°") else ""
            message = f"The spec is in {unit}, but the quantity is {self.unit.label}.{hint}"
            raise Fault("unit_mismatch", message) from None
        return Node("measure", [size], scale, node.text, per=node.per)

    def _is_share(self, node: Node, unit: Unit) -> bool:
        """Whether a ratio with no "of reading" after it is a share of the reading, or an amount."""
        own, symbol = self.unit, unit.sole.symbol if unit.sole else ""
        if node.basis or unit.dimension or unit.scale == 1 or unit.has("angle") or symbol in ("%RH", "µε"):
            return False
        is_concentration = own.dimension == _MASS_PER_VOLUME and own.scale < 0.1
        if is_concentration and symbol in ("ppm", "ppb"):
            amount = node.args[0].text
            raise Fault(
                "ambiguous_spec", f"Write “{amount} {own}” or the like, or “{amount} {symbol} of reading”."
            )
        if own.dimension or own.scale == 1 or own.has("angle"):
            if own.has("level"):
                self.assumptions.append(f"The share was taken of the number of {own}, not of the power.")
            # µV/V is a share of a voltage, but a load cell's mV/V is no share of a force.
            like = unit.atoms[0][0].dimension in (own.dimension, ()) or not own.atoms
            return like and not own.is_temperature if not symbol else True
        own_symbol = own.sole.symbol if own.sole else ""
        if symbol == "%" and not own_symbol.startswith("%"):
            return True
        if {symbol, own_symbol} <= {"ppm", "ppb"} or not (symbol or own_symbol):
            return False
        amount = f"{node.args[0].text} {node.text}"
        raise Fault(
            "ambiguous_spec",
            f"The quantity is itself in {own}, so {amount} can mean two things. "
            f"Write “{amount} of reading” or “{amount} absolute”.",
        )


def _say_what_of() -> Fault:
    """Data sheets print 0.003 + 0.001 under a heading that says what each is a share of."""
    return Fault("ambiguous_spec", "Say what each term is, like 0.003 % of reading + 0.001 % of range.")


def _has_bare_variable(node: Node) -> bool:
    return node.op == "variable" or (node.op != "abs" and any(map(_has_bare_variable, node.args)))


def _written(node: Node) -> str:
    """A sum with no brackets round it, which the parser kept only term by term."""
    joint = {"add": " + ", "sub": " − ", "max": " or ", "min": " or "}[node.op]
    return joint.join(arg.text or _written(arg) for arg in node.args)
