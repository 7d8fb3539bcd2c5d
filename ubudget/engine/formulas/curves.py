"""Writes a fitted curve, or its inverse, onto a tape as plain arithmetic.

Derivatives of every order, Monte Carlo and test points then need nothing of their own.
"""

from functools import reduce

from .fits import Curve
from .operations import OPERATORS
from .tape import Tape


class CurveOnTape:
    def __init__(self, curve: Curve, tape: Tape) -> None:
        self.curve, self.tape = curve, tape
        errors = [tape.variable(name, 0.0) for name in curve.axes]
        self.coefficients = [
            reduce(
                lambda total, part: self._do("add", total, part),
                (
                    self._do("mul", error, tape.constant(weight))
                    for error, weight in zip(errors, row, strict=True)
                    if weight
                ),
                tape.constant(value),
            )
            for value, row in zip(curve.coefficients, curve.factor, strict=True)
        ]

    def _do(self, name: str, *slots: int) -> int:
        return self.tape.apply(OPERATORS[name], *slots)

    def _horner(self, coefficients: list[int], z: int) -> int:
        return reduce(
            lambda total, lower: self._do("add", self._do("mul", total, z), lower), reversed(coefficients)
        )

    def forward(self, x: int) -> int:
        offset = self._do("sub", x, self.tape.constant(self.curve.centre))
        return self._horner(
            self.coefficients, self._do("div", offset, self.tape.constant(self.curve.half_width))
        )

    def inverse(self, y: int) -> int:
        coefficients, constant = self.coefficients, self.tape.constant
        self.curve.check_invertible(float(self.tape.values[y]))
        if len(coefficients) == 2:
            z = self._do("div", self._do("sub", y, coefficients[0]), coefficients[1])
        else:
            slopes = [
                self._do("mul", slot, constant(power)) for power, slot in enumerate(coefficients) if power
            ]
            z = self.tape.apply(self.curve.root, y, *coefficients)
            for _ in range(2):
                miss = self._do("sub", self._horner(coefficients, z), y)
                z = self._do("sub", z, self._do("div", miss, self._horner(slopes, z)))
        return self._do(
            "add", self._do("mul", z, constant(self.curve.half_width)), constant(self.curve.centre)
        )
