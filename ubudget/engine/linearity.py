"""Warns where a first-order Taylor series is not to be trusted."""

import numpy as np

from .document import Array
from .model import Model
from .problems import Findings, listed

#: Second-order terms of a fifth of u raise u by 2 %, which can show in its second digit.
_NOTICEABLE = 0.2
#: Points at which all inputs move at once, to find products of two uncertain inputs.
_JOINT_PROBES = 8


def check_linearity(
    model: Model, thetas: dict[str, Array], used: dict[str, Array], u: Array, findings: Findings
) -> None:
    """Move each quantity by ±u of its own sources, and compare each result with its tangent."""
    symbols = [quantity.label for quantity in model.quantities.values()]
    moved = np.flatnonzero(u)
    n = len(moved)
    signs = _signs(len(symbols))
    values: dict[str, Array] = {}
    for place, (symbol, quantity) in enumerate(model.quantities.items()):
        equation = model.equations.get(symbol)
        column = np.zeros(2 * n + _JOINT_PROBES)
        if u[place]:
            at = int(np.searchsorted(moved, place))
            column[at], column[n + at], column[2 * n :] = u[place], -u[place], u[place] * signs[place]
        values[symbol] = column + (equation.tape.run(values) if equation else quantity.variable.value)
    for symbol, equation in model.equations.items():
        value, linear = equation.quantity.variable.value, (thetas[symbol] * u)[moved]
        path = f"{equation.quantity.path}.expression"
        flat = [symbols[place] for place in moved[(linear == 0) & (used[symbol][moved] > 0)]]
        flat = [name for name in flat if name not in model.fits]
        if flat:
            message = (
                f"{symbol} has zero sensitivity to {listed(flat)} at these values, so a first-order budget "
                "leaves that uncertainty out. u may be too small."
            )
            findings.warn("nonlinear", path, message)
        tangent = np.concatenate([linear, -linear, linear @ signs[moved]])
        off = np.nan_to_num(np.abs(values[symbol] - value - tangent), nan=np.inf)
        alone = np.maximum(off[:n], off[n : 2 * n])
        allowed = _NOTICEABLE * np.linalg.norm(linear) + 1e-13 * abs(value)
        # A parabola that is c off its tangent at ±u adds 2c² to the variance.
        if (
            not flat
            and max(np.sqrt(2) * np.linalg.norm(alone), np.sqrt(np.mean(off[2 * n :] ** 2))) > allowed
        ):
            worst = (
                [symbols[place] for place in moved[alone >= alone.max() / 2]]
                if alone.max() > allowed / 3
                else []
            )
            message = (
                f"{symbol} bends noticeably within ±u of "
                f"{listed(list(dict.fromkeys(worst))) or 'its inputs'}, so a first-order "
                "budget is only approximate here."
            )
            findings.warn("nonlinear", path, message)


def _signs(count: int) -> Array:
    """A fixed pattern of ±1, so that a budget always gets the same verdict."""
    signs: Array = np.random.default_rng(0).choice([-1.0, 1.0], (count, _JOINT_PROBES))
    return signs
