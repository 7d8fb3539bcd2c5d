"""First-order propagation of elemental errors.

Every elemental error is written as a sum over independent axes of unit variance: an ordinary source
has an axis of its own, shared sources have one between them, and a simultaneous series has one for
each input. A quantity is then its loads on those axes, and s, b, covariance and degrees of freedom
all follow from the loads. Stated correlations add their cross terms on top.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .document import Array
from .inputs import Quantity
from .problems import Findings, quoted

Indexes = NDArray[np.intp]
#: What is left of a variance below this share of its terms is rounding noise, not uncertainty.
_NOISE = 1e-15
_CANCELLED = 1e-30
_GAIN_AND_OFFSET = (
    "This shared error was taken as an offset, in the same direction for readings of both signs. Its share "
    "of the reading would change sign with them: to have that, enter it as a source of its own."
)


@dataclass(frozen=True)
class Spread:
    s: float
    b: float
    u: float
    dof: float
    #: Welch-Satterthwaite did not hold, and the cautious rule was used.
    dof_is_approximate: bool = False


@dataclass(frozen=True)
class Pairs:
    """Stated correlations, between quantities by their place in the model."""

    first: Indexes
    second: Indexes
    r: Array


class Errors:
    """The elemental errors of a list of quantities. `theta` is always a sensitivity to each of those."""

    def __init__(self, quantities: list[Quantity], findings: Findings) -> None:
        self.quantities = quantities
        self.elements = [element for quantity in quantities for element in quantity.elements]
        self.owner = np.repeat(np.arange(len(quantities)), [len(q.elements) for q in quantities])
        self.sizes = np.array([e.u * e.sensitivity * e.sign for e in self.elements])
        self.pairs = Pairs(np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0))
        self.groups: dict[tuple[str, str | int], list[int]] = {}
        for index, element in enumerate(self.elements):
            label = ("shared", element.shared) if element.shared else ("series", element.series)
            if element.instrument:
                label = (f"instrument {element.instrument}", element.shared)
            self.groups.setdefault(label if label[1] else ("alone", index), []).append(index)
        self._lay_out_axes(findings)
        self.own = self._own_spreads(self.sizes)

    def _lay_out_axes(self, findings: Findings) -> None:
        element_of: list[int] = []
        axis_of: list[int] = []
        weights: list[float] = []
        group_of_axis: list[int] = []
        for group, ((kind, label), members) in enumerate(self.groups.items()):
            if kind == "shared":
                self._check_shared(str(label), members, findings)
            if len(members) > 1 and {self.elements[index].partial_gain for index in members} >= {-1, 1}:
                findings.warn("spec_assumption", self.elements[members[0]].path, _GAIN_AND_OFFSET)
            rows = self.series_factor(members).tolist() if kind == "series" else [[1.0] * len(members)]
            for row in rows:
                element_of += members
                axis_of += [len(group_of_axis)] * len(members)
                weights += row
                group_of_axis.append(group)
        self._element, self._axis = np.array(element_of, np.intp), np.array(axis_of, np.intp)
        self._weight, self._group = np.array(weights), np.array(group_of_axis, np.intp)
        groups = [[self.elements[index] for index in members] for members in self.groups.values()]
        self._dof = np.array([min(element.dof for element in group) for group in groups])
        self._is_random = np.array([group[0].kind == "random" for group in groups], bool)

    def series_factor(self, members: list[int]) -> Array:
        """R with RᵀR the correlation matrix of the readings, which is that of their means (GUM 5.2.3)."""
        readings = [self.quantities[self.owner[index]].readings for index in members]
        columns = [r.deviations / (r.sd or 1.0) / math.sqrt(r.count - 1) for r in readings if r]
        return np.asarray(np.linalg.qr(np.column_stack(columns), mode="r"))

    def _check_shared(self, label: str, members: list[int], findings: Findings) -> None:
        first, *others = (self.elements[index] for index in members)
        if not others:
            message = (
                f"No other source has the shared label {quoted(label)}, so nothing is shared. Check the "
                "label."
            )
            findings.warn("spec_assumption", f"{first.path}.shared", message)
        for other in others:
            if other.kind != first.kind:
                message = f"The shared error {quoted(label)} is {first.kind} elsewhere. Give it one kind."
                findings.error("invalid", f"{other.path}.kind", message)
            if other.dof != first.dof:
                message = (
                    f"The shared error {quoted(label)} has several degrees of freedom. The fewest were used."
                )
                findings.warn("dof_approximate", f"{first.path}.dof", message)

    def _own_spreads(self, sizes: Array) -> Array:
        """s, b, u and degrees of freedom of each quantity's own sources, as four rows."""
        group = np.empty(len(sizes), np.intp)
        group[self._element] = self._group[self._axis]
        # Sources of one input that share a label are one error, and add before they are squared.
        stride = max(len(self._dof), 1)
        keys, inverse = np.unique(self.owner * stride + group, return_inverse=True)
        squares = np.bincount(inverse, sizes, len(keys)) ** 2
        owner, group = np.divmod(keys, stride)
        n = len(self.quantities)
        s2 = np.bincount(owner, squares * self._is_random[group], n)
        b2 = np.bincount(owner, squares * ~self._is_random[group], n)
        shares = np.nan_to_num(squares / (s2 + b2)[owner])
        dof = 1 / np.bincount(owner, shares**2 / self._dof[group], n).astype(float)
        return np.array([np.sqrt(s2), np.sqrt(b2), np.sqrt(s2 + b2), dof])

    def loads(self, theta: Array, sizes: Array | None = None) -> Array:
        terms = theta[self.owner] * (self.sizes if sizes is None else sizes)
        return np.bincount(self._axis, terms[self._element] * self._weight, len(self._group)).astype(float)

    def spread(self, theta: Array, sizes: Array | None = None) -> Spread:
        """The uncertainty of a result; with `sizes`, what it would be were the errors of those sizes."""
        variances = np.bincount(self._group, self.loads(theta, sizes) ** 2, len(self._dof)).astype(float)
        s2, b2 = float(variances[self._is_random].sum()), float(variances[~self._is_random].sum())
        squares = np.array([s2, b2, s2 + b2])
        if self.pairs.r.size:
            parts = theta * (self.own if sizes is None else self._own_spreads(sizes))[:3]
            cross = 2 * self.pairs.r * parts[:, self.pairs.first] * parts[:, self.pairs.second]
            total = np.array(
                [math.fsum([square, *terms]) for square, terms in zip(squares, cross, strict=True)]
            )
            squares = np.where(total > _NOISE * squares, total, 0.0)
        apart = float(np.square(theta[self.owner] * (self.sizes if sizes is None else sizes)).sum())
        s, b, u = np.sqrt(np.where(squares > _CANCELLED * apart, squares, 0.0)).tolist()
        if u == 0:
            return Spread(s, b, u, math.inf)
        if self.pairs.r.size and (cautious := self._cautious_dof(theta, variances, cross[2], u * u)):
            return Spread(s, b, u, cautious, dof_is_approximate=True)
        return Spread(s, b, u, effective_dof(variances / (u * u), self._dof))

    def _cautious_dof(self, theta: Array, variances: Array, cross: Array, total: float) -> float | None:
        """Welch-Satterthwaite assumes independence. Correlated inputs with finite degrees of freedom count
        as one component, with the fewest that any of them has, and at least their uncorrelated variance."""
        dof, first, second = self.own[3], self.pairs.first, self.pairs.second
        touched = (cross != 0) & np.isfinite(np.minimum(dof[first], dof[second]))
        if not touched.any():
            return None
        members = np.union1d(first[touched], second[touched])
        joined = np.zeros(len(variances), bool)
        joined[self._group[self._axis[np.isin(self.owner[self._element], members)]]] = True
        together = variances[joined].sum() + max(cross[touched].sum(), 0.0)
        shares = np.append(variances[~joined], together) / total
        dofs = np.append(self._dof[~joined], dof[members].min())
        return max(effective_dof(shares, dofs), float(dofs[shares > 0].min()))

    def covariance(self, thetas: Array) -> Array:
        """The covariance matrix of the quantities whose sensitivities are the rows of `thetas`."""
        loads = np.array([self.loads(theta) for theta in thetas])
        parts = thetas * self.own[2]
        cross = (parts[:, self.pairs.first] * self.pairs.r) @ parts[:, self.pairs.second].T
        matrix: Array = loads @ loads.T + cross + cross.T
        return matrix

    def covariance_of(self, members: Indexes) -> Array:
        """The covariance that shared errors and series give to these quantities' own errors."""
        owner = self.owner[self._element]
        entries = np.isin(owner, members)
        axes, column = np.unique(self._axis[entries], return_inverse=True)
        loads = np.zeros((len(members), len(axes)))
        terms = (self.sizes[self._element] * self._weight)[entries]
        np.add.at(loads, (np.searchsorted(members, owner[entries]), column), terms)
        return loads @ loads.T


def effective_dof(shares: Array, dofs: Array) -> float:
    """Welch-Satterthwaite degrees of freedom (GUM G.2b), from independent components' shares of u²."""
    inverse = float((shares**2 / dofs).sum())
    dof = 1 / inverse if inverse > 0 else math.inf
    return float(round(dof)) if dof < 1e9 and abs(dof - round(dof)) < 1e-12 * dof else dof
