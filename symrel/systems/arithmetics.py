"""The exact and the certified arithmetics in which a diagram is folded at given probabilities."""

import math
from typing import Any

import sympy
from flint import arb, fmpq

from symrel.algebra.numbers import Value, to_fmpq, to_rational
from symrel.algebra.polynomials import PolynomialRing, growth_check
from symrel.diagram import counting, folds
from symrel.diagram.core import Diagram
from symrel.diagram.rationals import rational_gradient, rational_probability
from symrel.diagram.residues import term_count
from symrel.size import check_size
from symrel.systems.probabilities import Probabilities

_UNEXPANDED = 'Use S.equations(), form="modules", one common p or numbers'


class Arithmetic:
    """``p`` and ``q`` hold each variable's probabilities of true and of false."""

    p: list[Any]
    q: list[Any]
    zero: Any
    one: Any

    def probability(self, diagram: Diagram) -> Any:
        """The probability of true."""
        return folds.probability(diagram, self.p, self.q, self.zero, self.one)

    def gradient(self, diagram: Diagram) -> tuple[Any, list[Any]]:
        """The probability of true, and its derivative by each p."""
        return self._gradient_at(diagram, self.p, self.q)

    def second_derivatives(self, diagram: Diagram, variable: int) -> list[Any]:
        """The derivative of the gradient by one variable's p."""
        rows = []
        for to_high, to_low in ((self.one, self.zero), (self.zero, self.one)):
            p, q = list(self.p), list(self.q)
            p[variable], q[variable] = to_high, to_low
            rows.append(self._gradient_at(diagram, p, q)[1])
        return [high - low for high, low in zip(*rows, strict=True)]

    def _gradient_at(self, diagram: Diagram, p: list[Any], q: list[Any]) -> tuple[Any, list[Any]]:
        return folds.gradient(diagram, p, q, self.zero, self.one)

    def quotient(self, numerator: Any, denominator: Any) -> Value:
        """A result for the caller. Dividing by zero gives an infinity, or NaN for 0/0."""
        raise NotImplementedError


class Rationals(Arithmetic):
    zero, one = fmpq(0), fmpq(1)

    def __init__(self, at: Probabilities) -> None:
        self.p, self.q = at.both([to_fmpq(x) for x in at.values])

    def probability(self, diagram: Diagram) -> fmpq:
        return rational_probability(diagram, self.p)

    def _gradient_at(self, diagram: Diagram, p: list[Any], q: list[Any]) -> tuple[Any, list[Any]]:
        return rational_gradient(diagram, p)

    def quotient(self, numerator: fmpq, denominator: fmpq) -> Value:
        return to_rational(numerator / denominator) if denominator else to_rational(numerator) * sympy.oo


class Polynomials(Arithmetic):
    def __init__(self, at: Probabilities) -> None:
        self._at = at
        self._ring = ring = PolynomialRing(at.values)
        self.zero, self.one = ring.zero, ring.one
        elements = {value: ring.element(value) for value in dict.fromkeys(at.values)}
        self.p, self.q = at.both([elements[value] for value in at.values], self.one)
        self._is_common = len(elements) == 1

    def probability(self, diagram: Diagram) -> Any:
        if self._is_common:
            return self._ring.evaluate(counting.polynomial(diagram).coeffs(), self.p[0])
        check_expansion(diagram, self._at)
        check = growth_check("the expanded formula", diagram.size, _UNEXPANDED)
        return folds.fold(
            diagram, self.zero, self.one, lambda v, low, high: check(low + self.p[v] * (high - low))
        )

    def gradient(self, diagram: Diagram) -> tuple[Any, list[Any]]:
        total = self.probability(diagram)
        terms = len(total) * len(self.p) // 4
        check_size("the table of formulas", terms, "terms", qualifier="about", instead="Use numbers")
        if self._is_common:
            return total, [
                self._ring.evaluate(x.coeffs(), self.p[0]) for x in counting.polynomial_gradient(diagram)
            ]
        return super().gradient(diagram)

    def quotient(self, numerator: Any, denominator: Any) -> Value:
        if denominator.is_one():
            return self._ring.expression(numerator)
        if denominator.is_zero():
            return sympy.nan if numerator.is_zero() else sympy.oo
        result = self._ring.quotient(numerator, denominator)
        return sympy.oo if result is sympy.zoo else result


class Balls(Arithmetic):
    """Arb's balls, at the precision in force. A quotient is None until it is known to a float's precision."""

    zero, one = arb(0), arb(1)

    def __init__(self, p: list[float], q: list[float], *, last_resort: bool) -> None:
        # The smaller of the two was rounded the least.
        self.p = [arb(x) if x <= y else 1 - arb(y) for x, y in zip(p, q, strict=True)]
        self.q = [1 - arb(x) if x <= y else arb(y) for x, y in zip(p, q, strict=True)]
        self._last_resort = last_resort

    def quotient(self, numerator: arb, denominator: arb) -> float | None:
        if not self._last_resort and not all(
            x.rel_accuracy_bits() > 55 or x.is_zero() for x in (numerator, denominator)
        ):
            return None
        # At the last resort, a ball round zero is narrower than the whole range of floats.
        top, bottom = (arb(0) if x.contains(0) else x.mid() for x in (numerator, denominator))
        if bottom.is_zero():
            return math.nan if top.is_zero() else math.inf if top > 0 else -math.inf
        return float(top / bottom)


def exact_arithmetic(at: Probabilities) -> Arithmetic:
    """The arithmetic for probabilities that are not floats."""
    return Rationals(at) if at.kind == "rational" else Polynomials(at)


def check_expansion(diagram: Diagram, at: Probabilities, instead: str = _UNEXPANDED) -> None:
    """Count the terms of a formula in distinct symbols before it is built."""
    if all(x.is_Symbol for x in at.values) and len(set(at.values)) == len(at.values) > 2:
        count, is_exact = term_count(diagram.flipped() if at.of_failure else diagram)
        qualifier = "" if is_exact else "upwards of"
        check_size("the expanded formula", count, "terms", qualifier=qualifier, instead=instead)
