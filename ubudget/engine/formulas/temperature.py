"""Where the zero of °C and °F matters.

A formula computes with the numbers as typed. Beside each temperature it carries which terms were
added up to make it, and with what weights. Only where the sum meets a product, a table or a
result's unit is it decided which zeros to add: weights that add to 0 make a difference, and
weights that add to 1 make a temperature. The rest is asked.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from ..document import TemperatureRole
from ..numbers import show, with_unit
from ..problems import BudgetError, Choice, Problem, listed
from ..units import Unit

#: Beside °C values, fewer kelvins than this are a correction. More may be a temperature.
_SURELY_A_DIFFERENCE = 50.0
#: A product that came out in °C, as from a thermocouple's µV/°C, is read as it stands. From here up
#: it could also be a gas law's answer, so that is said.
_MAYBE_THERMODYNAMIC = 150.0


@dataclass(frozen=True, eq=False)
class Term:
    name: str
    value: float
    unit: Unit
    role: TemperatureRole | None = None
    #: The `temperature` key that settles it. A constant or a product has none.
    path: str = ""
    is_product: bool = False

    @property
    def offset(self) -> float:
        return 0.0 if self.is_product else self.unit.offset

    @property
    def kelvins(self) -> float:
        return abs(self.value * self.unit.scale)

    @property
    def from_degrees(self) -> bool:
        return any(atom.offset or atom.symbol.startswith("Δ") for atom, _ in self.unit.atoms)

    def choices(self) -> list[Choice]:
        typed = with_unit(show(self.value, 8), str(self.unit))
        size = self.value * self.unit.scale
        return [
            {"label": f"A temperature: {typed} is {show(size + self.offset, 8)} K", "value": "absolute"},
            {"label": f"A difference: {typed} is {show(size, 8)} K", "value": "difference"},
        ]


Terms = dict[Term, float]


def implied_role(unit: Unit, declared: TemperatureRole | None) -> TemperatureRole | None:
    """Δ°C says by itself that it is a difference."""
    return "difference" if unit.sole and unit.sole.symbol.startswith("Δ") else declared


def combined(*weighted: tuple[float, Terms]) -> Terms:
    total: Terms = {}
    for weight, terms in weighted:
        if weight == 1 and not total:
            total = dict(terms)
        else:
            total.update({term: total.get(term, 0.0) + weight * own for term, own in terms.items()})
    return total


def _weight(terms: Terms) -> float:
    return round(sum(terms.values()), 9)


def _zeros(terms: Terms) -> float:
    """The kelvins to add when all these terms are temperatures. Like zeros cancel exactly."""
    by_offset: dict[float, float] = {}
    for term, weight in terms.items():
        by_offset[term.offset] = by_offset.get(term.offset, 0.0) + weight
    return math.fsum(
        offset * (round(w) if abs(w - round(w)) < 1e-9 else w) for offset, w in by_offset.items()
    )


@dataclass(frozen=True)
class Reading:
    """How a sum reads on a scale: the kelvins to add, what it then is, and whether that was assumed."""

    shift: float
    role: TemperatureRole
    assumed: bool = False


class Sum:
    """A sum of temperatures at a place in the formula at `path`."""

    def __init__(self, terms: Terms, path: str, warn: Callable[[str, str, list[Choice]], None]) -> None:
        self.path, self.warn = path, warn
        live = {term: weight for term, weight in terms.items() if abs(weight) > 1e-12}
        self.fixed = {t: w for t, w in live.items() if t.role == "absolute"}
        self.open = {t: w for t, w in live.items() if t.role is None and t.offset}
        self.kelvin = {t: w for t, w in live.items() if t.role is None and not t.offset}
        self.large = {
            t: w for t, w in self.kelvin.items() if t.kelvins >= _SURELY_A_DIFFERENCE and not t.from_degrees
        }
        if self.only_constants_are_open and self.weight not in (0, 1) and _weight(self.fixed) in (0, 1):
            self.open = {}  # As in T + 0.5 [degC]: the constants can only be differences.
        if self.weight > 0 and any(not t.path and 273 <= t.kelvins <= 273.2 for t in self.large):
            message = "°C is converted to kelvin for you. Adding 273.15 K as well may count it twice."
            warn(path, message, [])

    @property
    def only_constants_are_open(self) -> bool:
        return bool(self.open) and not any(term.path for term in self.open)

    @property
    def weight(self) -> float:
        return _weight(self.open | self.fixed)

    @property
    def zeros(self) -> float:
        return _zeros(self.open | self.fixed)

    def as_factor(self) -> float:
        """The kelvins to add before the sum enters a product or a function."""
        if self.open and self.weight != 0 and self.weight + _weight(self.large) != 0:
            raise self._ask(self.open)
        if self.open and (self.weight != 0 or self.fixed):
            self._say_absolute()
        return self.zeros

    def on_scale(self, unit: Unit, declared: TemperatureRole | None = None, key: str = "") -> Reading:
        """Read the sum in `unit`. `key` is where a result may say what it is."""
        declared = implied_role(unit, declared)
        found = self._with_open(unit, declared) if self.open else self._settled(unit, declared, key)
        zero = unit.offset if found.role == "absolute" else 0.0
        return Reading(found.shift - zero, found.role, found.assumed)

    def _settled(self, unit: Unit, declared: TemperatureRole | None, key: str) -> Reading:
        if declared or not self.kelvin or not unit.offset:
            return Reading(self.zeros, declared or ("absolute" if self.weight else "difference"))
        if self.weight:
            if self.weight + _weight(self.large) == 0:
                raise self._ask(self.large)
            return Reading(self.zeros, "absolute")
        lone_inputs = all(t.path for t in self.kelvin) and _weight(self.kelvin) == 1 and not self.fixed
        absolute = _weight(self.large) > 0 or (lone_inputs and not self.large)
        evident = all(t.from_degrees and t.kelvins < _MAYBE_THERMODYNAMIC for t in self.kelvin)
        if not evident and _weight(self.kelvin) != 0:
            what = f"a temperature, so the zero of {unit} is taken off" if absolute else "a difference"
            choices: list[Choice] = [
                {"label": "It is a temperature", "value": "absolute"},
                {"label": "It is a difference", "value": "difference"},
            ]
            message = f"A value in kelvin is read in {unit}. It was taken as {what}."
            self.warn(key or self.path, message, choices if key else [])
        return Reading(self.zeros, "absolute" if absolute else "difference", assumed=True)

    def _with_open(self, unit: Unit, declared: TemperatureRole | None) -> Reading:
        weight, large = self.weight, _weight(self.large)
        offsets = {term.offset for term in self.open | self.fixed}
        offset = next(iter(offsets)) if len(offsets) == 1 else None
        if declared == "difference" and not self.fixed and 0 not in (weight, weight + large):
            return Reading(0.0, "difference")
        if declared == "absolute" and offset is not None and not large:
            return Reading(offset, "absolute")
        if large and weight + large in (0, 1):
            if weight == 1 and unit.offset and not declared:
                raise self._ask(self.large)  # 500 °C − 150 K may be 350 °C, or 623.15 K apart.
            self._say_absolute()
            return Reading(self.zeros, declared or ("absolute" if weight + large else "difference"), True)
        if weight == 0 and offset is not None:
            return Reading(0.0, "difference")
        is_plain_sum = weight % 1 == 0 and all(abs(w) <= 1 for w in (self.open | self.fixed).values())
        if offset == unit.offset and (weight == 1 or is_plain_sum):
            return Reading(unit.offset, "absolute")
        if large or not (weight in (0, 1) or (offset is not None and is_plain_sum and weight > 0)):
            raise self._ask(self.open)
        if weight > 1:
            message = (
                f"A sum of several values in °C or °F was taken as one temperature, to give it in {unit}."
            )
            self.warn(self.path, message, [])
            return Reading(offset or 0.0, "absolute", True)
        self._say_absolute()
        return Reading(self.zeros, declared or ("absolute" if weight else "difference"), True)

    def _say_absolute(self) -> None:
        for term in self.open | self.large:
            if term.path:
                self.warn(
                    term.path, f"{term.name} was taken as a temperature, not a difference.", term.choices()
                )

    def _ask(self, terms: Terms) -> BudgetError:
        question = "Is {} a temperature, or a difference of temperatures? The result depends on it."
        problems = [
            Problem("ambiguous_temperature", term.path, question.format(term.name), term.choices())
            for term in terms
            if term.path
        ]
        message = (
            f"{listed([term.name for term in terms])} may be a temperature or a difference, and the result "
            "depends on which. Make it an input, or write the whole sum in kelvin, such as 293.15 [K]."
        )
        return BudgetError(problems or [Problem("ambiguous_temperature", self.path, message)])
