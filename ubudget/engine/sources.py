"""Elemental sources: from what was stated to a standard uncertainty."""

import math
from dataclasses import dataclass

from scipy.special import ndtri, stdtrit

from .document import Distribution, Kind, Source
from .numbers import show, with_unit
from .problems import Fault, Findings
from .specs import Conditions, Spec, read_spec
from .units import Unit, read_unit

#: The square of what a half-width (for a resolution, the whole step) is divided by.
_SQUARED_DIVISORS = {"rectangular": 3, "triangular": 6, "arcsine": 2, "resolution": 12}


@dataclass(frozen=True)
class Element:
    """One elemental error of an input or a result."""

    path: str
    name: str
    kind: Kind
    type: str
    distribution: Distribution
    spec: str
    #: The unit of `amount` and `u`.
    unit: str
    amount: float
    divisor: float
    #: The divisor as it is written by hand, such as √3.
    divisor_text: str
    dof: float
    interpretation: str
    #: What turns it into an error of its input: a stated sensitivity, and a gain error's sign.
    sensitivity: float = 1.0
    sign: float = 1.0
    shared: str = ""
    series: str = ""
    #: The reading's sign, where the spec is a share of the reading plus something else.
    partial_gain: float = 0.0
    #: The unit that a plain amount was stated in, and its size in `unit`.
    stated_in: tuple[str, float] | None = None
    #: For a line of an instrument: where it came from, and the physical unit within which `shared` holds.
    origin: str = ""
    instrument: str = ""

    @property
    def u(self) -> float:
        return self.amount / self.divisor

    @property
    def arithmetic(self) -> str:
        unit, size = self.stated_in or (self.unit, 1.0)
        amount, u = (with_unit(show(number / size), unit) for number in (self.amount, self.u))
        if self.divisor == 1:
            return u
        is_half_width = self.distribution != "resolution" and self.spec
        return f"{'±' if is_half_width else ''}{amount} ÷ {self.divisor_text} = {u}"


def quantile(probability: float, dof: float) -> float:
    """The two-sided coverage factor of Student's t; of the normal distribution at infinite dof."""
    tail = (1 - probability) / 2
    return -float(ndtri(tail) if dof > 1e10 else stdtrit(dof, tail))


def check_factor(k: float | None, path: str, findings: Findings) -> None:
    """A probability typed where k belongs gives a tidy, wrong answer."""
    if k and (0.68 <= k < 1 or 68 <= k < 100):
        probability = show(k if k > 1 else 100 * k)
        message = (
            f"{show(k)} was used as the coverage factor k. If it is a probability, give it as {probability} "
            "%."
        )
        findings.warn("spec_assumption", path, message)


def read_sources(
    sources: list[Source] | None, value: float, unit: Unit, path: str, findings: Findings
) -> list[Element]:
    """The elements of the quantity at `path`, with their specs evaluated at its value."""
    elements = []
    for index, source in enumerate(sources or []):
        where = f"{path}.sources.{index}"
        name = (source.name or "").strip() or f"Source {index + 1}"
        if source.enabled is False:
            findings.warn("source_off", where, f"{name} is switched off, and is not in the result.")
        elif element := read_source(source, name, value, unit, where, findings):
            elements.append(element)
    return elements


def read_source(
    source: Source, name: str, value: float, unit: Unit, path: str, findings: Findings
) -> Element | None:
    """The source's element, unless it has a fault."""
    if not findings.spoiled(path):
        with findings.at(f"{path}.spec"):
            element = _element(source, name, value, unit, path, findings)
            return None if findings.spoiled(path) else element
    return None


def _element(source: Source, name: str, value: float, unit: Unit, path: str, findings: Findings) -> Element:
    if source.unit:
        unit = read_unit(source.unit, f"{path}.unit", findings)
        if source.sensitivity is None:
            message = (
                "A source with its own unit needs a sensitivity: the change in the quantity per that unit."
            )
            findings.error("invalid", f"{path}.sensitivity", message)
    spec = None
    if isinstance(source.spec, str) and source.spec.strip():
        spec = read_spec(source.spec, unit)
        amount, interpretation = _amount(spec, source, value, path, findings)
    elif isinstance(source.spec, float) and source.spec >= 0:
        amount, interpretation = source.spec, with_unit(show(source.spec, 6), str(unit))
    elif isinstance(source.spec, float):
        raise Fault("bad_spec", "An uncertainty cannot be negative. Give its size.")
    else:
        raise Fault("invalid", "Give the size of this error, like 0.5 mm or 0.1 % of reading.")
    divisor, divisor_text = _divisor(source, spec, path, findings)
    if source.mean_of and source.mean_of > 1:
        root = f"√{source.mean_of:.0f}"
        divisor_text = root if divisor == 1 else f"({divisor_text} × {root})"
        divisor *= math.sqrt(source.mean_of)
    if not (0 < divisor < math.inf and math.isfinite(amount / divisor)):
        raise Fault("undefined", "The standard uncertainty is too large to compute. Check k and the spec.")
    return Element(
        path=path,
        name=name,
        kind=source.kind or "systematic",
        type=source.type or "B",
        distribution=source.distribution or "normal",
        spec=source.spec.strip() if isinstance(source.spec, str) else show(amount, 12),
        unit=str(unit),
        amount=amount,
        divisor=divisor,
        divisor_text=divisor_text,
        dof=source.dof or math.inf,
        interpretation=interpretation,
        sensitivity=1.0 if source.sensitivity is None else source.sensitivity,
        sign=-1.0 if spec and spec.is_gain and value < 0 else 1.0,
        shared=(source.shared or "").strip(),
        partial_gain=math.copysign(1, value)
        if value and spec and spec.has_a_gain_term and not spec.is_gain
        else 0.0,
        stated_in=spec.stated_in if spec else None,
    )


def _amount(spec: Spec, source: Source, value: float, path: str, findings: Findings) -> tuple[float, str]:
    if source.unit and spec.needs_the_reading:
        raise Fault(
            "bad_spec", "A source with its own unit has no reading to take a share of. Give an amount."
        )
    for assumption in spec.assumptions_at(value):
        findings.warn("spec_assumption", f"{path}.spec", assumption)
    return spec.at(
        Conditions(
            value, source.full_scale, source.span, source.resolution, source.temperature_change, source.years
        )
    )


def _divisor(source: Source, spec: Spec | None, path: str, findings: Findings) -> tuple[float, str]:
    k, probability = source.k, source.probability
    key = f"{path}.{'probability' if k is None else 'k'}"
    if k and probability:
        findings.error("invalid", f"{path}.k", "Give k or a probability, not both.")
    if spec and (spec.k or spec.probability):
        if (k and k != spec.k) or (probability and not math.isclose(probability, spec.probability or 0)):
            findings.error(
                "bad_spec", key, "The spec text states another k or probability. Keep one of them."
            )
        elif not (k or probability):
            # A certificate's "k = 2, 95 %" was expanded with the k.
            k, probability, key = spec.k, spec.probability, f"{path}.spec"
    shape = source.distribution or "normal"
    if source.beta is not None and shape != "trapezoid":
        findings.error(
            "invalid", f"{path}.beta", "Only a trapezoid has a beta. Clear it, or choose trapezoid."
        )
    if shape in ("normal", "t"):
        check_factor(k, key, findings)
        divisor = k or (quantile(probability, source.dof or math.inf) if probability else 1.0)
        return divisor, show(divisor)
    if probability or k not in (None, 1):
        message = (
            f"A {shape} distribution has its own divisor. Clear k and the probability, or choose normal."
        )
        findings.error("invalid", key, message)
    if shape != "trapezoid":
        return math.sqrt(_SQUARED_DIVISORS[shape]), f"√{_SQUARED_DIVISORS[shape]}"
    if source.beta is None:
        findings.error(
            "invalid", f"{path}.beta", "A trapezoid needs beta: its top as a fraction of its base."
        )
    divisor = math.sqrt(6 / (1 + (source.beta or 0) ** 2))
    return divisor, show(divisor)
