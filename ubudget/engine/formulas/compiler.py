"""Turns one formula's tree into a tape, resolving names and units on the way.

Each value stays in its own unit, and a factor is put in only where two units meet. Sensitivities
thus come out in the result's unit per the variable's, and y = x returns x to the last bit.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce

from ..document import TemperatureRole
from ..numbers import show
from ..problems import BudgetError, Choice, Fault, Findings, Problem, quoted, suggestion
from ..units import KELVIN, PLAIN, RADIAN, Unit, factor, natural, parse_unit
from .curves import CurveOnTape
from .fits import Curve
from .operations import CONSTANTS, FUNCTIONS, NUMBER_IN, OPERATIONS, OPERATORS
from .syntax import Node, fold
from .tables import Lookup
from .tape import Tape
from .temperature import Sum, Term, Terms, combined, implied_role


@dataclass(frozen=True)
class Variable:
    """An input or a result, as other formulas see it."""

    value: float
    unit: Unit
    is_exact: bool
    terms: Terms = field(default_factory=dict)

    @property
    def has_an_arbitrary_zero(self) -> bool:
        """Whether it is a level in decibels, or may be a temperature in °C or °F and not a difference."""
        weight = sum(w for term, w in self.terms.items() if term.offset and term.role != "difference")
        return self.unit.has("level") or (bool(self.unit.offset) and abs(weight) > 1e-9)

    @cached_property
    def from_absolute_zero(self) -> float:
        """The value as it enters a product: 27 °C, declared absolute, is 300.15."""
        if not self.terms:
            return self.value
        weight = sum(w for term, w in self.terms.items() if term.role == "absolute")
        return self.value + (self.unit.offset / self.unit.scale if abs(weight) > 1e-9 else 0.0)


@dataclass(slots=True)
class _Quantity:
    slot: int
    unit: Unit
    is_exact: bool = True
    terms: Terms = field(default_factory=dict)
    #: Its unit came from multiplying units, and may want tidying.
    is_compound: bool = False
    #: It is a unit in brackets with no number, which only number() takes.
    is_bare_unit: bool = False
    #: A thermodynamic temperature is among its factors.
    from_absolute: bool = False


class Compiler:
    def __init__(
        self,
        variables: Mapping[str, Variable],
        tables: Mapping[str, Lookup | Curve],
        path: str,
        findings: Findings,
    ) -> None:
        self.variables, self.tables, self.path, self.findings = variables, tables, path, findings
        self.tape = Tape()
        self._curves: dict[str, CurveOnTape] = {}

    def compile(self, symbol: str, tree: Node, unit: Unit | None, role: TemperatureRole | None) -> Variable:
        """Fill the tape, and give the result in `unit`, or in a natural one."""
        result = fold(tree, self._visit)
        self._refuse_bare_units([result])
        own_unit = natural(result.unit) if result.is_compound else result.unit
        unit = own_unit if unit is None else unit
        try:
            slot = self._convert(result, unit)
        except Fault:
            asked = f"in {unit}" if unit.atoms else "as a plain number"
            message = f"The formula gives a value {_described(result)}, which cannot be given {asked}."
            problem = Problem("unit_mismatch", f"{self.path}.unit", f"{message} Check the inputs' units.")
            raise BudgetError([problem]) from None
        terms = result.terms
        if terms:
            key = f"{self.path}.temperature"
            total = self._sum(result)
            reading = total.on_scale(unit, role, key)
            slot = self._shift(slot, reading.shift / unit.scale)
            if reading.stands_as_it_is and unit.offset:
                terms = {Term(symbol, self._value(slot), unit, None, key, stands_as_it_is=True): 1.0}
            elif role or reading.shift or reading.assumed:
                terms = {Term(symbol, self._value(slot), unit, reading.role, key): 1.0}
            elif total.only_constants_are_open and total.weight == 1:
                terms = {Term(symbol, self._value(slot), unit, None, key): 1.0}
        self.tape.output = slot
        return Variable(self._value(slot), unit, result.is_exact, terms)

    def _visit(self, node: Node, args: list[_Quantity]) -> _Quantity:
        if node.op == "name":
            return self._name(node.text)
        if node.op in ("number", "unit"):
            return self._constant(node)
        if node.op == "call" and node.text == NUMBER_IN and not self._is_declared(node.text):
            return self._number_in(args)
        self._refuse_bare_units(args)
        return self._call(node.text, args) if node.op == "call" else self._operate(node.op, args)

    def _is_declared(self, name: str) -> bool:
        return name in self.variables or name in self.tables

    def _name(self, name: str) -> _Quantity:
        if name in self.variables:
            variable = self.variables[name]
            slot = self.tape.variable(name, variable.value)
            return _Quantity(slot, variable.unit, variable.is_exact, variable.terms)
        if name in self.tables:
            raise Fault("syntax", f"{name} is a table or a fit. Say where to look it up, like {name}(x).")
        return _Quantity(self.tape.constant(CONSTANTS[name]), PLAIN)

    def _constant(self, node: Node) -> _Quantity:
        unit = parse_unit(node.unit)
        for assumption in unit.assumptions:
            self._warn(f"{self.path}.expression", assumption, [])
        value = float(node.text or 1)
        quantity = _Quantity(self.tape.constant(value), unit, is_bare_unit=node.op == "unit")
        if unit.is_temperature:
            quantity.terms = {Term(f"{node.text} {unit}", value, unit, implied_role(unit, None)): 1.0}
        return quantity

    def _refuse_bare_units(self, args: list[_Quantity]) -> None:
        for arg in args:
            if arg.is_bare_unit:
                raise Fault("syntax", f"A unit in brackets needs a number before it, like 1 [{arg.unit}].")

    def _call(self, name: str, args: list[_Quantity]) -> _Quantity:
        if name in self.variables:
            raise Fault("syntax", f"{name} is a quantity, not a function. To multiply, write {name}*(…).")
        wanted = 1 if name in self.tables else FUNCTIONS[name].arguments
        if name not in self.tables and name in ("min", "max", "hypot") and len(args) > 2:
            return reduce(lambda a, b: self._operate(name, [a, b]), args)
        if len(args) != wanted:
            hint = " In a formula, write decimals with a point." if len(args) > wanted else ""
            raise Fault("syntax", f"{name} takes {['one argument', 'two arguments'][wanted - 1]}.{hint}")
        return self._look_up(name, args[0]) if name in self.tables else self._operate(name, args)

    def _look_up(self, name: str, argument: _Quantity) -> _Quantity:
        table = self.tables[name]
        is_inverse = name != table.symbol
        takes, gives = (table.y_unit, table.x_unit) if is_inverse else (table.x_unit, table.y_unit)
        slot = self._read_in(argument, takes, f"{name} takes a value")
        if isinstance(table, Lookup):
            table.check_range(self._value(slot))
            result = _Quantity(self.tape.apply(table.operation, slot), gives, argument.is_exact)
        else:
            result = _Quantity(self._on_curve(table, slot, is_inverse), gives, is_exact=False)
        if gives.is_temperature:
            key = "x_temperature" if is_inverse else "temperature"
            role = implied_role(gives, getattr(table.given if isinstance(table, Curve) else table, key))
            result.terms = {Term(name, self._value(result.slot), gives, role, f"{table.path}.{key}"): 1.0}
        return result

    def _on_curve(self, curve: Curve, slot: int, is_inverse: bool) -> int:
        written = self._curves.get(curve.symbol) or self._curves.setdefault(
            curve.symbol, CurveOnTape(curve, self.tape)
        )
        result = written.inverse(slot) if is_inverse else written.forward(slot)
        if not math.isfinite(self._value(result)):
            raise Fault("undefined", f"{curve.symbol} has no finite value or slope here.")
        if message := curve.beyond(self._value(result if is_inverse else slot)):
            self.findings.warn("extrapolation", f"{self.path}.expression", message)
        return result

    def _number_in(self, args: list[_Quantity]) -> _Quantity:
        if len(args) != 2 or args[0].is_bare_unit or not args[1].is_bare_unit:
            raise Fault("syntax", "number takes a quantity and a unit in brackets, like number(t, [degC]).")
        return _Quantity(
            self._read_in(args[0], args[1].unit, "number asks for a value"), PLAIN, args[0].is_exact
        )

    def _read_in(self, quantity: _Quantity, unit: Unit, asker: str) -> int:
        try:
            slot = self._convert(quantity, unit)
        except Fault:
            wanted = f"in {unit}" if unit.atoms else "with no unit"
            raise Fault("unit_mismatch", f"{asker} {wanted}, but gets one {_described(quantity)}.") from None
        if not quantity.terms:
            return slot
        return self._shift(slot, self._sum(quantity).on_scale(unit).shift / unit.scale)

    def _operate(self, name: str, args: list[_Quantity]) -> _Quantity:
        rule = OPERATIONS[name].units
        if rule == "sum":
            result = self._add(name, args)
        elif rule == "extreme" and self._compare_as_typed(args):
            result = self._alike(name, args)
            result.terms = combined((0.5, args[0].terms), (0.5, args[1].terms))
        elif rule == "product" and (scaled := self._scaled_temperature(name, *args)):
            result = scaled
        else:
            factors = [self._as_factor(arg) for arg in args]
            result = self._nonlinear(name, factors)
            result.from_absolute = bool(result.unit.dimension) and any(f.from_absolute for f in factors)
            if result.unit.is_temperature:
                value = self._value(result.slot)
                result.terms = {
                    Term(
                        "A product",
                        value,
                        result.unit,
                        self._role_of(args),
                        is_product=True,
                        from_absolute=result.from_absolute,
                    ): 1.0
                }
        result.is_exact = args[0].is_exact and args[-1].is_exact
        return result

    def _role_of(self, factors: list[_Quantity]) -> TemperatureRole | None:
        """A plain number times a difference is a difference; times a temperature, a temperature."""
        sums = [self._sum(quantity) for quantity in factors if quantity.terms]
        if len(sums) != 1 or sums[0].kelvin:
            return None
        return "absolute" if sums[0].weight else "difference"

    def _nonlinear(self, name: str, args: list[_Quantity]) -> _Quantity:
        rule = OPERATIONS[name].units
        if rule == "product":
            a, b = args
            unit = a.unit * b.unit if name == "mul" else a.unit / b.unit
            compound = a.is_compound or b.is_compound or bool(a.unit.atoms and b.unit.atoms)
            return _Quantity(self._apply(name, a.slot, b.slot), unit, is_compound=compound)
        if rule == "power":
            return self._power(name, args)
        if rule in ("same", "extreme"):
            return self._alike(name, args)
        if rule == "direction":
            return _Quantity(self._alike(name, args).slot, RADIAN)
        slot = self._apply(
            name, self._plain(args[0], f"{name} takes {'an angle or ' * (rule == 'angle_in')}")
        )
        return _Quantity(slot, RADIAN if rule == "angle_out" else PLAIN)

    def _add(self, name: str, args: list[_Quantity]) -> _Quantity:
        result = self._alike(name, args)
        result.from_absolute = args[0].from_absolute or args[-1].from_absolute
        if name == "sub" and args[0].unit == args[1].unit and result.unit.sole and result.unit.has("level"):
            result.unit = parse_unit("dB")  # The reference of dBm cancels.
        if args[0].terms or args[-1].terms:
            signs = {"add": (1, 1), "sub": (1, -1), "neg": (-1,)}[name]
            result.terms = combined(*((sign, arg.terms) for sign, arg in zip(signs, args, strict=True)))
        return result

    def _alike(self, name: str, args: list[_Quantity]) -> _Quantity:
        """An operation on like quantities, in the unit of the first. A bare 0 fits any unit."""
        lead = args[-1] if self._is_zero(args[0]) else args[0]
        try:
            slots = [arg.slot if self._is_zero(arg) else self._convert(arg, lead.unit) for arg in args]
        except Fault:
            verb = {"add": "added", "sub": "subtracted"}.get(name, f"compared by {name}")
            plain = [arg for arg in args if not arg.unit.atoms]
            hint = f" Give a number its unit, like 2 [{(args[0].unit * args[1].unit)}]." if plain else ""
            message = f"A value {_described(args[0])} and one {_described(args[1])} cannot be {verb}."
            raise Fault("unit_mismatch", message + (hint or " Check the inputs' units.")) from None
        if len(args) == 2:
            self._say_how_a_number_was_read(*args)
            self._say_how_a_number_was_read(*reversed(args))
        return _Quantity(self._apply(name, *slots), lead.unit, is_compound=lead.is_compound)

    def _say_how_a_number_was_read(self, number: _Quantity, other: _Quantity) -> None:
        """90 − θ with θ in degrees, and 100 − η with η in percent, are rarely what was meant."""
        if number.unit.atoms or self.tape.varies(number.slot) or not other.unit.sole or other.unit.scale == 1:
            return
        value = self._value(number.slot)
        deliberate = (4 * value / math.pi) % 1 == 0 if other.unit.has("angle") else value in (0, 1)
        if not deliberate:
            message = (
                f"The plain number {show(value)} counts as {show(value / other.unit.scale)} {other.unit}. "
                f"If it is in {other.unit}, write {show(value)} [{other.unit}]."
            )
            self._warn(f"{self.path}.expression", message, [])

    def _is_zero(self, quantity: _Quantity) -> bool:
        return (
            not quantity.unit.atoms
            and not self.tape.varies(quantity.slot)
            and self._value(quantity.slot) == 0
        )

    def _compare_as_typed(self, args: list[_Quantity]) -> bool:
        """Whether both are single temperatures on one scale, so that no zero changes which is greater."""
        kinds = {(term.offset, term.role) for arg in args for term in arg.terms}
        return len(kinds) == 1 and all(round(sum(arg.terms.values()), 9) == 1 for arg in args)

    def _scaled_temperature(self, name: str, a: _Quantity, b: _Quantity) -> _Quantity | None:
        """A temperature times a fixed number is still a sum, as in an average."""
        temperature, number = (b, a) if b.terms and name == "mul" else (a, b)
        if not temperature.terms or number.unit.atoms or self.tape.varies(number.slot):
            return None
        weight = float(self.tape.values[number.slot] ** (1 if name == "mul" else -1))
        if not 1e-100 < abs(weight) * max(map(abs, temperature.terms.values())) < 1e100:
            return None
        slot = self._apply(name, a.slot, b.slot)
        return replace(temperature, slot=slot, terms=combined((weight, temperature.terms)))

    def _power(self, name: str, args: list[_Quantity]) -> _Quantity:
        base = args[0]
        exponents = [self._plain(arg, "An exponent must be ") for arg in args[1:]]
        if not base.unit.dimension:
            return _Quantity(self._apply(name, self._convert(base, PLAIN), *exponents), PLAIN)
        if exponents and not args[1].is_exact:
            message = f"A value {_described(base)} cannot be raised to an uncertain power."
            raise Fault("unit_mismatch", f"{message} Make it a plain number first: number(x, [{base.unit}]).")
        self.tape.pinned += exponents
        power = self._value(exponents[0]) if exponents else {"sqrt": 1 / 2, "cbrt": 1 / 3}[name]
        return _Quantity(self._apply(name, base.slot, *exponents), base.unit**power, is_compound=True)

    def _plain(self, quantity: _Quantity, asker: str) -> int:
        try:
            return self._convert(quantity, PLAIN)
        except Fault:
            message = f"{asker}a plain number, but gets a value {_described(quantity)}."
            hint = f"For an empirical equation write number(x, [{natural(quantity.unit)}])."
            raise Fault("unit_mismatch", f"{message} {hint}") from None

    def _as_factor(self, quantity: _Quantity) -> _Quantity:
        if not quantity.terms:
            return quantity
        total = self._sum(quantity)
        shift = total.as_factor()
        if not shift:
            return replace(quantity, terms={}, from_absolute=quantity.from_absolute or total.weight > 0)
        # Once its zero is added it is no longer in °C.
        slot = self._shift(self._convert(quantity, KELVIN), shift)
        return replace(quantity, slot=slot, unit=KELVIN, terms={}, from_absolute=total.weight > 0)

    def _sum(self, quantity: _Quantity) -> Sum:
        return Sum(quantity.terms, f"{self.path}.expression", self._warn)

    def _warn(self, path: str, message: str, choices: list[Choice]) -> None:
        self.findings.warn("unit_assumption", path, message, choices)

    def _convert(self, quantity: _Quantity, unit: Unit) -> int:
        scale = factor(quantity.unit, unit)
        return quantity.slot if scale == 1 else self._apply("mul", quantity.slot, self.tape.constant(scale))

    def _shift(self, slot: int, amount: float) -> int:
        return self._apply("add", slot, self.tape.constant(amount)) if amount else slot

    def _value(self, slot: int) -> float:
        return float(self.tape.values[slot])

    def _apply(self, name: str, *slots: int) -> int:
        slot = self.tape.apply(OPERATIONS[name], *slots)
        if not math.isfinite(self.tape.values[slot]):
            raise Fault("undefined", _why_undefined(name, [self._value(s) for s in slots]))
        return slot


def _described(quantity: _Quantity) -> str:
    unit = natural(quantity.unit) if quantity.is_compound else quantity.unit
    return f"in {unit}" if unit.atoms else "with no unit"


def _why_undefined(name: str, values: list[float]) -> str:
    if (name == "div" and values[1] == 0) or (name == "pow" and values[0] == 0):
        return "The formula divides by zero at these values. Check the inputs in the denominator."
    if name == "pow" and values[0] < 0 and values[1] % 1:
        return (
            f"The formula raises {show(values[0])} to the power {show(values[1])}, which has no real value."
        )
    if name not in OPERATORS and OPERATIONS[name].domain:
        return (
            f"{name} needs {OPERATIONS[name].domain}, but gets {show(values[0])}. Check the inputs' values."
        )
    return "The formula overflows: a number in it is too large to compute. Check its powers."


def unknown_name(name: str, is_called: bool, declared: Mapping[str, object]) -> str | None:
    """Why a name cannot be used, if it is neither declared nor built in."""
    if name in declared or name in ([*FUNCTIONS, NUMBER_IN] if is_called else CONSTANTS):
        return None
    if is_called:
        hint = suggestion(name, [*declared, *FUNCTIONS]) or f" To multiply, write {name}*(…)."
        return f"{quoted(name)} is not a function or a table.{hint}"
    hint = " For the exponential write exp(x)." if name == "e" else suggestion(name, declared)
    return f"{quoted(name)} is not an input or a result.{hint or ' Add it as an input.'}"
