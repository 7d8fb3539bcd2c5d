"""A result's Monte Carlo figures, and their comparison with the Taylor series (JCGM 101, clause 8)."""

import math

import numpy as np

from ..coverage import coverage_of
from ..document import Array, Coverage
from ..numbers import show, with_unit
from ..rounding import round_uncertainty
from ..schema import MonteCarloData, ResultData
from ..units import pretty_unit
from .tally import Tally


def tolerance(u: float, digits: int) -> float:
    """Half a unit in the last meaningful digit of u (7.9.2)."""
    return 0.5 * 10.0 ** int(round_uncertainty(u, digits).as_tuple().exponent) if 0 < u < math.inf else 0.0


def summarise(tally: Tally, result: ResultData, trials: int, seed: int, digits: int) -> MonteCarloData:
    mean, u = tally.moments(tally.batches)
    lows, highs = tally.tails(tally.batches)
    middle, narrowest = (len(lows) + 1) // 2 - 1, int(np.argmin(highs - lows))
    symmetric = [float(lows[middle]), float(highs[middle])]
    half = result["u"] * coverage_of(Coverage(probability=tally.probability), result["dof"] or math.inf)[0]
    taylor = [result["value"] - half, result["value"] + half]
    gaps = [abs(ours - theirs) for ours, theirs in zip(symmetric, taylor, strict=True)]
    # Where the Taylor series gives no u at all, only rounding noise is allowed for.
    allowed = tolerance(result["u"], digits) or 1e-13 * max(abs(result["value"]), abs(mean), 1e-2)
    return {
        "trials": trials,
        "seed": seed,
        "invalid": trials - tally.valid,
        "probability": tally.probability,
        "mean": float(mean),
        "u": u,
        "symmetric": symmetric,
        "shortest": [float(lows[narrowest]), float(highs[narrowest])],
        "taylor": taylor,
        "tolerance": allowed,
        "gaps": gaps,
        "validated": max(gaps) <= allowed,
        "verdict": _verdict(tally.probability, max(gaps), allowed, _noise(lows, highs, middle), result),
        "histogram": {"edges": tally.frame.edges.tolist(), "density": tally.density().tolist()},
    }


def _noise(lows: Array, highs: Array, middle: int) -> float:
    """Three standard errors of an end of the interval.

    The count beyond an end scatters by its square root.
    """
    reach = math.ceil(3 * math.sqrt(middle + 1))
    first, last = max(middle - reach, 0), min(middle + reach, len(lows) - 1)
    return float(max(lows[last] - lows[first], highs[last] - highs[first])) / 2


def _verdict(probability: float, gap: float, allowed: float, noise: float, result: ResultData) -> str:
    unit = pretty_unit(result["unit"])
    has_few_dof = any((row["dof"] or math.inf) < 30 for row in result["by_source"]["rows"])
    apart, limit = (with_unit(show(size, 2), unit) for size in (gap, allowed))
    found = (
        f"The ends of the two {show(100 * probability, 6)} % intervals are up to {apart} apart; the "
        f"tolerance is {limit}."
    )
    if gap <= allowed:
        return f"Validated: the Taylor series agrees with Monte Carlo. {found}"
    if gap - noise <= allowed:
        return (
            f"Not validated, but there were too few trials to be sure. {found} Run more, or an adaptive "
            "number."
        )
    cause = " Few readings can do this even to a linear formula, since their mean is drawn from Student's t."
    return (
        f"Not validated: the Taylor series and Monte Carlo disagree. {found}{cause * has_few_dof} "
        "The stated U stays the Taylor series', so quote the Monte Carlo interval with it."
    )
