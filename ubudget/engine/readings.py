"""Repeated readings: their mean, their scatter and their outliers."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri, stdtrit

from .document import Array
from .numbers import show

Mask = NDArray[np.bool_]
#: Meters send 9.9E+37 for an overload and 9.91E+37 for "not a number" (SCPI).
OVERLOAD = 9.9e37
GRUBBS_SIGNIFICANCE = 0.05


def mean_and_deviations(values: Array) -> tuple[float, Array]:
    """Counted from the first reading, so that 0.25 Hz on 1 GHz survives and equal readings give exactly 0."""
    shifted = values - values[0]
    centre = shifted.mean()
    return float(values[0] + centre), shifted - centre


def standard_deviation(deviations: Array) -> float:
    largest = float(np.abs(deviations).max())
    scaled = deviations / largest if largest else deviations
    return largest * math.sqrt(float(np.square(scaled).sum()) / (len(deviations) - 1))


def chauvenet_limit(n: int) -> float:
    """Standard deviations beyond which less than half a reading in n is expected."""
    return -float(ndtri(1 / (4 * n)))


def grubbs_limit(n: int) -> float:
    """The two-sided critical value of Grubbs' test at 5 % significance."""
    t = float(stdtrit(n - 2, GRUBBS_SIGNIFICANCE / (2 * n)))
    return (n - 1) / math.sqrt(n) * math.sqrt(t * t / (n - 2 + t * t))


@dataclass(frozen=True)
class Screening:
    """One pass of an outlier test. Overload codes are set aside first, as they would mask all else."""

    test: str
    values: Array
    overloads: Mask
    #: Each reading's distance from the mean, in standard deviations.
    scores: Array
    limit: float

    @property
    def suspects(self) -> Mask:
        return self.overloads | (self.scores > self.limit)

    def reason(self, index: int) -> str:
        if self.overloads[index]:
            return "a meter's overload code"
        test = "Grubbs'" if self.test == "grubbs" else "Chauvenet's"
        return (
            f"{show(self.scores[index], 3)} standard deviations from the mean; "
            f"{test} limit for {int((~self.overloads).sum()):,} readings is {show(self.limit, 3)}"
        )


def screen(values: Array, test: str) -> Screening:
    overloads = (np.abs(values) >= OVERLOAD) & (np.abs(values) < 1e38)
    scores, limit = np.zeros(len(values)), math.inf
    n = int((~overloads).sum())
    if n >= 3:
        _, deviations = mean_and_deviations(values[~overloads])
        scores[~overloads] = np.abs(deviations) / (standard_deviation(deviations) or 1.0)
        limit = grubbs_limit(n) if test == "grubbs" else chauvenet_limit(n)
    return Screening(test, values, overloads, scores, limit)
