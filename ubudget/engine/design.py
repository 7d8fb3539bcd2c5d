"""The design stage: whether a target is met, and what each input may be allowed.

An allowance comes from the target's variance less the other terms. Solving the formula for the input
and propagating again would add those terms instead.
"""

import math
from dataclasses import replace

import numpy as np

from .coverage import coverage_factors
from .document import Array, Coverage
from .inputs import Quantity
from .numbers import show, with_unit
from .problems import Findings
from .propagation import Errors
from .readings import Mask
from .schema import Allowance, DesignData, EqualEffects
from .sources import Element

_MOST_READINGS = 10**6
_ROUNDS = 8
#: Stands in for the error that an input with no sources does not have yet.
_PROBE = Element("", "", "systematic", "B", "normal", "", "", 1.0, 1.0, "1", math.inf, "")


class Design:
    """One result and its target. Scaling an input's errors is the same as scaling its sensitivity."""

    def __init__(
        self, errors: Errors, result: Quantity, theta: Array, target: float, coverage: Coverage | None
    ) -> None:
        self.errors, self.result, self.theta, self.target, self.coverage = (
            errors,
            result,
            theta,
            target,
            coverage,
        )
        self.is_exact = errors.own[2] == 0
        quantities = zip(errors.quantities, self.is_exact, strict=True)
        self.probe = Errors(
            [replace(q, elements=[_PROBE]) if is_exact else q for q, is_exact in quantities], Findings()
        )
        self.probe.pairs = errors.pairs
        self.base = np.where(self.is_exact, 0.0, theta)

    def expanded(self, thetas: Array) -> tuple[Array, Array]:
        """U and k for each column of sensitivities."""
        spreads = self.probe.spreads(thetas)
        k = coverage_factors(self.coverage, spreads.dof)
        return k * spreads.u, k

    def _solve(self, chosen: Mask) -> tuple[Array, Array, Array]:
        """Solve for each column of chosen quantities.

        That gives the largest effect θ·u that they may all have, k there, and U without them.
        """
        held = np.where(chosen, 0.0, self.base[:, None])
        # With this step each has the whole target as its effect, so the root is near 1 and well conditioned.
        step = np.where(chosen, (np.sign(self.theta) * self.target / self.probe.own[2])[:, None], 0.0)
        c, up, down = (np.square(self.probe.spreads(held + t * step).u / self.target) for t in (0, 1, -1))
        a, b = (up + down) / 2 - c, (up - down) / 2

        def root(k: Array) -> Array:
            t = (np.sqrt(b * b + 4 * a * (k**-2.0 - c)) - b) / (2 * a)
            return np.where(a < 1e-12, np.where(c * k * k <= 1, np.inf, np.nan), np.where(t >= 0, t, np.nan))

        floor, k = self.expanded(held)
        # Student's k follows the shares. Where it flips between two steps, the larger is kept.
        for turn in range(_ROUNDS if self.coverage and self.coverage.probability else 0):
            found = self.expanded(held + np.nan_to_num(root(k), nan=0.0, posinf=0.0) * step)[1]
            k = found if turn < _ROUNDS // 2 else np.maximum(k, found)
        return root(k) * self.target, k, floor

    def _allowance(self, place: int, effect: float, k: float) -> Allowance:
        quantity, u = self.errors.quantities[place], effect / abs(self.theta[place])
        is_known = math.isfinite(u)
        return {
            "symbol": quantity.symbol,
            "unit": quantity.unit_text,
            "present_u": float(self.errors.own[2][place]),
            "u": float(u) if is_known else None,
            "U": float(k * u) if is_known else None,
        }

    def _why_not(self, effect: float, floor: float, who: str) -> str:
        if math.isinf(effect):
            return f"The errors of {who} cancel, so they may be of any size."
        shown = with_unit(show(floor, 3), str(self.result.variable.unit))
        return f"The target cannot be met by {who} alone: the rest already gives U = {shown}." * math.isnan(
            effect
        )

    def equal_effects(self, places: list[int]) -> EqualEffects:
        """The target shared among these quantities so that each has the same effect, with the others held."""
        (effect,), (k,), (floor,) = self._solve(np.isin(np.arange(len(self.theta)), places)[:, None])
        return {
            "inputs": [self._allowance(place, effect, k) for place in places],
            "reason": self._why_not(effect, floor, "these inputs"),
        }

    def summary(self, places: list[int]) -> DesignData:
        effects, ks, floors = self._solve(np.arange(len(self.theta))[:, None] == np.array(places, int))
        uncertain = [place for place in places if not self.is_exact[place]]
        return {
            "target": self.target,
            "met": bool(self.expanded(self.base[:, None])[0][0] <= self.target * (1 + 1e-12)),
            "allowable": [
                {
                    **self._allowance(place, effect, k),
                    "reason": self._why_not(effect, floor, "this input"),
                    "readings": self._readings(place),
                }
                for place, effect, k, floor in zip(places, effects, ks, floors, strict=True)
            ],
            "equal_effects": self.equal_effects(uncertain or places),
        }

    def _readings(self, place: int) -> int | None:
        """The fewest readings of this quantity that meet the target, if any number does.

        A series grows together.
        """
        errors = self.errors
        own = [e for e in errors.quantities[place].elements if e.kind == "random"]
        if not own:
            return None
        series = {element.series for element in own} - {""}
        scaled = np.array(
            [
                (owner == place and e.kind == "random") or e.series in series
                for owner, e in zip(errors.owner, errors.elements, strict=True)
            ]
        )
        # Where the input has readings, only their scatter is known to average out.
        if own[0].is_readings:
            scaled &= np.array([element.is_readings for element in errors.elements])
        taken = np.array([element.mean_of for element in errors.elements])

        def meets(counts: Array) -> Array:
            sizes = errors.sizes[:, None] * np.where(scaled[:, None], np.sqrt(taken[:, None] / counts), 1.0)
            dofs = np.where((scaled & own[0].is_readings)[:, None], counts - 1.0, errors.dofs[:, None])
            spreads = errors.spreads(self.theta[:, None], sizes, dofs)
            return np.asarray(
                coverage_factors(self.coverage, spreads.dof) * spreads.u <= self.target * (1 + 1e-12)
            )

        low, high = (2 if own[0].is_readings else 1), _MOST_READINGS
        while True:
            counts = np.unique(
                np.geomspace(low, high, 32).round() if high - low > 31 else np.arange(low, high + 1.0)
            )
            found = meets(counts)
            if not found.any():
                return None
            first = int(found.argmax())
            if first == 0 or counts[first] - counts[first - 1] == 1:
                return int(counts[first])
            low, high = int(counts[first - 1]) + 1, int(counts[first])
