"""The probability of a monotone event in the indicators of U_i ≤ u_i, where U has a copula as its cdf."""

from collections.abc import Callable, Sequence
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import sympy
from flint import arb, fmpz_mpoly_ctx
from sympy import S

from symrel.algebra.numbers import FloatArray
from symrel.dependence.arithmetic import Dual, Lift, slope_of, total
from symrel.dependence.floats import ACCURACY, precise_balls, precise_floats
from symrel.diagram.core import Diagram
from symrel.diagram.folds import fold, gradient
from symrel.proof import UndecidedError
from symrel.size import check_size

if TYPE_CHECKING:
    from symrel.dependence.copula import Copula

# The arguments of a margin: pairs of a place in the list of values, and how many coordinates take that value.
# Unless the copula is exchangeable, the place is the coordinate and the count is 1.
Counts: TypeAlias = tuple[tuple[int, int], ...]
Margin: TypeAlias = Callable[[Counts], Any]

_NUDGE = arb(2) ** -1100  # a derivative at 0 or 1 is taken this far inside
_INSTEAD = "Use an exchangeable copula and fewer distinct components"
_TERM_COST = 40
_MARGIN_TERMS = 10  # what the formula of one margin counts as


class NoFormulaError(UndecidedError):
    """A formula was needed of a copula that is known only through numbers."""


class Event:
    """Every list and every array has an entry or a row for each coordinate; ``rest`` is 1 − u.

    Coordinates of one kind have equal values. Derivatives are one-sided: towards larger u if ``sign`` is 1,
    and towards smaller u if it is −1.
    """

    noise = 0.0  # the relative error to expect of a method that samples

    def __init__(self, copula: "Copula", diagram: Diagram, kinds: Sequence[int]) -> None:
        self.copula, self.diagram = copula, diagram
        self.kinds = list(kinds if copula._is_exchangeable else range(len(kinds)))
        self.firsts = [self.kinds.index(kind) for kind in range(len(set(self.kinds)))]

    def probability(self, u: Sequence[Any], lift: Lift) -> Any:
        """The probability, in any arithmetic."""
        raise NoFormulaError(f"{self.copula} has no formula; give floats or arrays")

    def slopes(self, u: Sequence[Any], sign: int, lift: Lift) -> list[Any]:
        """Its derivative by each coordinate, in any arithmetic."""
        return [self.probability(u, lift)]

    def wide(self, u: list[arb], rest: list[arb], speeds: list[arb]) -> list[arb]:
        """The probability, its complement and its rate of change at one point, without underflow."""
        raise NoFormulaError(f"under {self.copula}, probabilities below 1e-280 are out of reach")

    def float_tails(self, u: FloatArray, rest: FloatArray) -> FloatArray:
        """Three rows: the probability, its complement, and the error of the smaller."""
        raise NotImplementedError

    def float_slopes(self, u: FloatArray, rest: FloatArray, sign: int) -> FloatArray:
        raise NotImplementedError

    def float_flow(self, u: FloatArray, rest: FloatArray, speeds: FloatArray, sign: int) -> FloatArray:
        """How fast the probability changes when each coordinate moves at its speed."""
        return np.asarray((self.float_slopes(u, rest, sign) * speeds).sum(axis=0))


class Expansion(Event):
    """The event's multilinear polynomial, with the copula's margin in place of each product."""

    def __init__(self, copula: "Copula", diagram: Diagram, kinds: Sequence[int]) -> None:
        super().__init__(copula, diagram, kinds)
        self._ring = fmpz_mpoly_ctx.get(("x", max(1, len(self.firsts))))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.copula, self.diagram, self.kinds)

    @cached_property
    def _terms(self) -> list[tuple[Counts, int]]:
        xs, longest = self._ring.gens(), 0

        def combine(variable: int, low: Any, high: Any) -> Any:
            nonlocal longest
            value = low + xs[self.kinds[variable]] * (high - low)
            if len(value) > longest:
                longest = len(value)
                check_size("the distortion", longest, "terms", qualifier="upwards of", instead=_INSTEAD)
                work = _TERM_COST * longest * self.diagram.size
                check_size("the distortion", work, "operations", qualifier="about", instead=_INSTEAD)
            return value

        return _listed(fold(self.diagram, self._ring.constant(0), self._ring.constant(1), combine))

    @cached_property
    def _slope_terms(self) -> list[list[tuple[Counts, int]]]:
        size = len(self._terms) * len(self.kinds) // 8
        check_size("the derivatives", size, "terms", qualifier="about", instead=_INSTEAD)
        xs, one = self._ring.gens(), self._ring.constant(1)
        p = [xs[kind] for kind in self.kinds]
        return list(map(_listed, gradient(self.diagram, p, [one - x for x in p], one - one, one)[1]))

    def probability(self, u: Sequence[Any], lift: Lift) -> Any:
        if any(isinstance(x, sympy.Expr) and not x.is_Rational for x in u):
            size = _MARGIN_TERMS * len(self._terms)
            check_size("the formula", size, "terms", qualifier="about", instead="Use floats")
        margin = self._margin([u[i] for i in self.firsts], lift)
        return total([lift(S.Zero), *(margin(counts) * c for counts, c in self._terms)])

    def slopes(self, u: Sequence[Any], sign: int, lift: Lift) -> list[Any]:
        @cache
        def partial(kind: int) -> Margin:
            values = [u[i] for i in self.firsts]
            place = len(values) if self.copula._is_exchangeable else kind
            values[place : place + 1] = [_moving(values[kind], lift(S(sign)), lift)]
            margin = self._margin(values, lift)
            return cache(lambda counts: slope_of(margin(tuple(sorted((*counts, (place, 1))))), lift))

        return [
            total([lift(S.Zero), *(partial(kind)(counts) * (c * sign) for counts, c in terms)])
            for kind, terms in zip(self.kinds, self._slope_terms, strict=True)
        ]

    def wide(self, u: list[arb], rest: list[arb], speeds: list[arb]) -> list[arb]:
        def formula(values: list[Any], speeds: list[Any], lift: Lift) -> list[Any]:
            value = self.probability(values, lift)
            return [value, 1 - value, self._flow(values, speeds, lift)]

        return precise_balls(formula, u, rest, speeds)

    def float_tails(self, u: FloatArray, rest: FloatArray) -> FloatArray:
        def formula(values: list[Any], _: list[Any], lift: Lift) -> list[Any]:
            value = self.probability([values[kind] for kind in self.kinds], lift)
            return [value, 1 - value]

        tails = precise_floats(formula, u[self.firsts], rest[self.firsts], terms=len(self._terms))
        return np.array([*tails, ACCURACY * tails.min(axis=0)])

    def float_slopes(self, u: FloatArray, rest: FloatArray, sign: int) -> FloatArray:
        terms = sum(map(len, self._slope_terms)) // 4
        return precise_floats(lambda values, _, lift: self.slopes(values, sign, lift), u, rest, terms=terms)

    def float_flow(self, u: FloatArray, rest: FloatArray, speeds: FloatArray, sign: int) -> FloatArray:
        def formula(values: list[Any], moves: list[Any], lift: Lift) -> list[Any]:
            return [self._flow([values[k] for k in self.kinds], [moves[k] for k in self.kinds], lift)]

        rows = (array[self.firsts] for array in (u, rest, sign * speeds))
        return np.asarray(sign * precise_floats(formula, *rows, terms=len(self._terms))[0])

    def _flow(self, u: Sequence[Any], speeds: Sequence[Any], lift: Lift) -> Any:
        moving = [_moving(x, speed, lift) for x, speed in zip(u, speeds, strict=True)]
        return slope_of(self.probability(moving, lift), lift)

    def _margin(self, values: list[Any], lift: Lift) -> Margin:
        """The copula's margins, with the cases that hold for every copula taken out."""
        joint = self.copula._margins(values, lift, len(self.kinds))

        def margin(counts: Counts) -> Any:
            if any(values[place] is S.Zero for place, _ in counts):
                return lift(S.Zero)
            counts = tuple(pair for pair in counts if values[pair[0]] is not S.One)
            if len(counts) > 1 or (counts and counts[0][1] > 1):
                return joint(counts)
            return values[counts[0][0]] if counts else lift(S.One)

        return margin


def _moving(x: Any, speed: Any, lift: Lift) -> Any:
    if isinstance(speed, arb) and speed == 0:
        return x
    if isinstance(speed, arb) and isinstance(x, sympy.Expr):
        x = abs(lift(x) - _NUDGE)
    return Dual(x, speed)


def _listed(polynomial: Any) -> list[tuple[Counts, int]]:
    return [
        (tuple((kind, int(count)) for kind, count in enumerate(powers) if count), int(coefficient))
        for powers, coefficient in polynomial.terms()
    ]
