"""Whether a result is within its limits: verdicts by ILAC G8, and the probability by JCGM 106."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, stdtr

from .document import Array, Limits
from .numbers import finite, show, with_unit
from .problems import Findings
from .schema import ConformityData

VERDICTS = ("pass", "conditional_pass", "conditional_fail", "fail")


@dataclass(frozen=True)
class Judgement:
    """Columns, with an entry for each point."""

    probability: Array
    accept_lower: Array
    accept_upper: Array
    tur: Array
    #: Places in VERDICTS.
    verdict: NDArray[np.intp]


def check_limits(limits: Limits | None, path: str, findings: Findings) -> None:
    if limits is None or findings.spoiled(path):
        return
    if limits.lower is None and limits.upper is None:
        findings.error("invalid", f"{path}.upper", "Give a lower limit, an upper limit, or both.")
    elif limits.lower is not None and limits.upper is not None and limits.lower >= limits.upper:
        findings.error("invalid", f"{path}.upper", "The upper limit must be above the lower.")


def judge(limits: Limits, value: Array, U: Array, k: Array, dof: Array) -> Judgement:
    """`U` is as reported, so a CMC floor widens the guard band and the distribution too."""
    lower, upper = (
        -np.inf if limits.lower is None else limits.lower,
        np.inf if limits.upper is None else limits.upper,
    )
    band, u = (limits.guard or 0.0) * U, U / k
    # How far inside the nearer limit it is. A value on a limit is within it, whatever the last bit says.
    inside = np.minimum(value - lower, upper - value) + 1e-14 * np.maximum(np.abs(value), band)
    verdict = (inside < band).astype(np.intp) + (inside < 0) + (inside < -band)

    def below(z: Array) -> Array:
        return np.asarray(ndtr(z) if np.isinf(dof).all() else np.where(dof > 1e10, ndtr(z), stdtr(dof, z)))

    probability = np.where(u > 0, below((upper - value) / u) - below((lower - value) / u), inside >= 0)
    return Judgement(probability, lower + band, upper - band, (upper - lower) / (2 * U), verdict)


def conformity_of(limits: Limits, value: float, U: float, k: float, dof: float, unit: str) -> ConformityData:
    found = judge(limits, *(np.array([x]) for x in (value, U, k, dof)))
    return {
        "lower": limits.lower,
        "upper": limits.upper,
        "probability": float(found.probability[0]),
        "accept_lower": finite(float(found.accept_lower[0])),
        "accept_upper": finite(float(found.accept_upper[0])),
        "tur": finite(float(found.tur[0])),
        "verdict": VERDICTS[found.verdict[0]],
        "rule": rule_in_words(limits, unit),
    }


def rule_in_words(limits: Limits, unit: str) -> str:
    lower, upper = (None if x is None else with_unit(show(x, 12), unit) for x in (limits.lower, limits.upper))
    span = (
        f"from {lower} to {upper}"
        if lower and upper
        else f"at least {lower}"
        if lower
        else f"at most {upper}"
    )
    if not limits.guard:
        return f"Simple acceptance (ILAC G8): a value {span} passes, whatever its uncertainty."
    band = "U" if limits.guard == 1 else f"{show(limits.guard)} × U"
    return (
        f"The specification is {span}, with a guard band of {band} (ILAC G8). A value inside a limit by the "
        "band or "
        "more passes, and by less passes conditionally. One outside by up to the band fails conditionally, "
        "and by more fails."
    )
