"""Comparing two structures for every law that their independent components share."""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy
from flint import fmpz_poly
from sympy import S

from symrel.algebra.symbols import p
from symrel.proof.criteria import Criterion, Reducible, inequality
from symrel.proof.kernel.statement import Condition
from symrel.proof.prose import Words
from symrel.proof.verdict import Claim
from symrel.systems import System

_INSIDE = (Condition(p, ">", S.Zero), Condition(p, "<", S.One))
# A law may stay near any level p for as long as one likes, so the orders of means come down to these.
_SAME_FOR_ALL_LAWS = {"mrl": "hr", "icx": "st", "mean": "st"}
_MEANINGS = {
    "st": "h ≤ g",
    "hr": "h / g increases",
    "rh": "(1 − h) / (1 − g) increases",
    "lr": "h′ / g′ increases",
    "cx": "h = g",
}


@dataclass(frozen=True, repr=False)
class StructureOrder(Reducible):
    """The first system's lifetime is the smaller, whichever continuous law all the components have."""

    first: System
    second: System
    order: str

    def _words(self) -> Words:
        return [self.first, " precedes ", self.second, f" in the {self.order} order, for every common law"]

    def _criteria(self) -> Iterator[Criterion]:
        meaning = _MEANINGS[_SAME_FOR_ALL_LAWS.get(self.order, self.order)]
        h, g = common_reliability(self.first), common_reliability(self.second)
        yield Criterion(
            f"For the two reliability polynomials h and g, this means that {meaning} on (0, 1).",
            lambda: [polynomial_order(h, g, self.order)],
        )


def common_reliability(system: System) -> fmpz_poly:
    """The reliability polynomial of a system that has a lifetime."""
    system._require_monotone("a lifetime")
    return system._polynomial


def polynomial_order(h: fmpz_poly, g: fmpz_poly, order: str) -> Claim:
    """The claim under which the survival function h(R) precedes g(R) for every survival function R."""
    order = _SAME_FOR_ALL_LAWS.get(order, order)
    if order in ("st", "cx"):
        return inequality(_in_p(h), "<=" if order == "st" else "==", _in_p(g), _INSIDE)
    return _rises(*{"hr": (h, g), "rh": (1 - h, 1 - g), "lr": (h.derivative(), g.derivative())}[order])


def keeps_rising_hazards(h: fmpz_poly) -> Claim:
    """The claim under which the survival function h(R) has a rising hazard whenever R has."""
    return _rises(h, h.derivative().left_shift(1))


def _rises(top: fmpz_poly, bottom: fmpz_poly) -> Claim:
    return inequality(_in_p(top * bottom.derivative()), "<=", _in_p(top.derivative() * bottom), _INSIDE)


def _in_p(coefficients: fmpz_poly) -> sympy.Expr:
    return sympy.Add(*(int(c) * p**k for k, c in enumerate(coefficients.coeffs()) if c))
