"""Archimedean copulas ψ(φ(u_1) + … + φ(u_n)), and the families of Clayton, Gumbel and Frank."""

from collections.abc import Sequence
from functools import cache, cached_property, lru_cache
from math import prod
from typing import Any

import sympy
from flint import fmpq_poly, fmpz, fmpz_poly
from sympy import S

from symrel.algebra.numbers import Value, read_probability, to_fmpq
from symrel.algebra.symbols import check_symbols, t
from symrel.dependence.arithmetic import Lift, evaluate, exp, greatest, least, log, power, total
from symrel.dependence.copula import Copula
from symrel.dependence.core import exact, read_parameter
from symrel.dependence.events import Counts, Event, Margin
from symrel.dependence.floats import precise_floats
from symrel.dependence.frailty import FrailtyEvent
from symrel.diagram.core import Diagram
from symrel.errors import InputError
from symrel.proof.kernel.statement import Condition
from symrel.systems import series
from symrel.systems.probabilities import read_probabilities

X = sympy.Dummy("x", positive=True)


class Generated(Copula):
    """A copula with a generator. A subclass supplies `_generator` and `_inverse`, formulas in `X`."""

    _generator: sympy.Expr
    _inverse: sympy.Expr
    _end: sympy.Expr = S.Infinity  # the generator at 0, from which on the inverse is 0

    def generator(self, u: object = t) -> Value:
        """The decreasing function φ with φ(C(u_1, …, u_n)) = φ(u_1) + … + φ(u_n) wherever C is positive.

        >>> import symrel as sr
        >>> sr.Gumbel(2).generator()
        log(t)**2
        """
        at = read_probabilities(series(n=1)._components, read_probability(u, "u"))
        check_symbols([*self.free_symbols, *at.values])
        if not self._wants_floats(at):
            return self._end if at.values[0] == 0 else self._generator.xreplace({X: S(at.values[0])})
        x, rest = at.floats()
        inside = ((x > 0) & (rest > 0))[0]
        values = (x[0] == 0).astype(float)
        values[x[0] == 0] = float(self._end)
        values[inside] = precise_floats(
            lambda v, _, lift: [evaluate(self._generator, {X: v[0]}, lift)], x[:, inside], rest[:, inside]
        )[0]
        return at.shaped(values)

    def _margins(self, values: list[Any], lift: Lift, n: int) -> Margin:
        generator = cache(lambda place: evaluate(self._generator, {X: values[place]}, lift))

        def margin(counts: Counts) -> Any:
            s = total(generator(place) * count for place, count in counts)
            return evaluate(self._inverse, {X: least([s, lift(self._end)]) if self._is_bounded else s}, lift)

        return margin

    @property
    def _is_bounded(self) -> bool:
        return self._end is not S.Infinity

    @property
    def _spans_diagonal(self) -> bool:  # type: ignore[override]
        return not self._is_bounded

    def _density(self, u: list[Any], lift: Lift) -> Any:
        s = total(evaluate(self._generator, {X: x}, lift) for x in u)
        slopes = prod(evaluate(derivative(self._generator, 1), {X: x}, lift) for x in u)
        formula = derivative(self._inverse, len(u))
        if self._is_bounded:
            formula = sympy.Piecewise((formula, self._end > X), (0, True))
        return evaluate(formula, {X: s}, lift) * slopes


@lru_cache(maxsize=256)
def derivative(formula: sympy.Expr, order: int) -> sympy.Expr:
    """The derivative by `X`, with like terms gathered at each step so that it stays short."""
    for _ in range(order):
        terms = (sympy.expand_mul(term.diff(X), deep=False) for term in sympy.Add.make_args(formula))
        formula = sympy.Add(*terms)
    return formula


class _Family(Generated):
    def __init__(self, theta: object) -> None:
        super().__init__(theta=read_parameter(theta, "theta"))

    @cached_property
    def _theta(self) -> sympy.Expr:
        return exact(self._parameters["theta"])


class Clayton(_Family):
    """max(Σ u_i^(−θ) − n + 1, 0)^(−1/θ), for θ ≥ −1/(n − 1) and θ ≠ 0. Small values come together.

    A symbolic θ is taken as positive unless it is known to be negative.

    >>> import symrel as sr
    >>> sr.Clayton(2).generator(), sr.Clayton(2).tail_dependence().lower
    (-1/2 + 1/(2*t**2), sqrt(2)/2)
    """

    @cached_property
    def _generator(self) -> sympy.Expr:
        return (X**-self._theta - 1) / self._theta

    @cached_property
    def _inverse(self) -> sympy.Expr:
        return (1 + self._theta * X) ** (-1 / self._theta)

    @cached_property
    def _end(self) -> sympy.Expr:
        return -1 / self._theta if self._theta.is_negative else S.Infinity

    def _conditions(self, n: int) -> list[Condition]:
        if self._theta.is_negative:
            return [Condition(self._theta, ">=", S.NegativeOne / (n - 1))]
        return [Condition(self._theta, "!=" if self._theta == 0 else ">", S.Zero)]

    def _has_density(self, n: int) -> bool:
        return bool(self._theta * (n - 1) != -1)

    def _event(self, diagram: Diagram, kinds: Sequence[int]) -> Event:
        has_frailty = self._is_known and not self._is_bounded
        return FrailtyEvent(self, diagram, kinds) if has_frailty else super()._event(diagram, kinds)

    def _margins(self, values: list[Any], lift: Lift, n: int) -> Margin:
        inner, outer = lift(-self._theta), lift(-1 / self._theta)
        term = cache(lambda place: power(values[place], inner) - 1)

        def margin(counts: Counts) -> Any:
            s = total(term(place) * count for place, count in counts) + 1
            return power(greatest([s, lift(S.Zero)]) if self._is_bounded else s, outer)

        return margin

    def _kendall_tau(self, i: int, j: int) -> sympy.Expr:
        return self._theta / (self._theta + 2)

    def _tail_dependence(self, i: int, j: int) -> tuple[sympy.Expr, sympy.Expr]:
        return S.Zero if self._is_bounded else 2 ** (-1 / self._theta), S.Zero


class Gumbel(_Family):
    """exp(−(Σ (−log u_i)^θ)^(1/θ)), for θ ≥ 1. Large values come together.

    >>> import symrel as sr
    >>> sr.Gumbel(2).cdf(sr.p, sr.p), sr.Gumbel(2).kendall_tau()
    (p**(sqrt(2)), 1/2)
    """

    @cached_property
    def _generator(self) -> sympy.Expr:
        return (-sympy.log(X)) ** self._theta

    @cached_property
    def _inverse(self) -> sympy.Expr:
        return sympy.exp(-(X ** (1 / self._theta)))

    def _conditions(self, n: int) -> list[Condition]:
        return [Condition(self._theta, ">=", S.One)]

    def _margins(self, values: list[Any], lift: Lift, n: int) -> Margin:
        inner, outer = lift(self._theta), lift(1 / self._theta)
        term = cache(lambda place: power(-log(values[place]), inner))

        def margin(counts: Counts) -> Any:
            if len(counts) == 1:
                return power(values[counts[0][0]], power(lift(S(counts[0][1])), outer))
            return exp(-power(total(term(place) * count for place, count in counts), outer))

        return margin

    def _kendall_tau(self, i: int, j: int) -> sympy.Expr:
        return 1 - 1 / self._theta

    def _tail_dependence(self, i: int, j: int) -> tuple[sympy.Expr, sympy.Expr]:
        return S.Zero, 2 - 2 ** (1 / self._theta)


class Frank(_Family):
    """−log(1 + Π (e^(−θ u_i) − 1) / (e^(−θ) − 1)^(n − 1)) / θ, for θ ≠ 0. It has no tail dependence.

    Past dimension 2 a negative θ must be near 0 (at least −log 2 for n = 3), and a symbolic θ positive.

    >>> import symrel as sr
    >>> round(sr.Frank(5.0).kendall_tau(), 6)
    0.456701
    """

    @cached_property
    def _generator(self) -> sympy.Expr:
        return -sympy.log((sympy.exp(-self._theta * X) - 1) / (sympy.exp(-self._theta) - 1))

    @cached_property
    def _inverse(self) -> sympy.Expr:
        return -sympy.log(1 + sympy.exp(-X) * (sympy.exp(-self._theta) - 1)) / self._theta

    def _conditions(self, n: int) -> list[Condition]:
        is_free = n == 2 or self._theta.is_number
        return [Condition(self._theta, "!=" if is_free else ">", S.Zero)]

    def _check_dimension(self, n: int) -> None:
        super()._check_dimension(n)
        if n > 2 and self._theta.is_number and self._theta < 0:
            # The n-th derivative of ψ has the sign of this Eulerian polynomial, whose roots are negative.
            eulerian, x = fmpz_poly([1]), fmpz_poly([0, 1])
            for m in range(1, n - 1):
                eulerian = eulerian * (1 + fmpz(m) * x) + eulerian.derivative() * x * (1 - x)
            z = to_fmpq(sympy.Rational((1 - sympy.exp(-self._theta)).evalf(30)))
            if any(c < 0 for c in fmpq_poly(eulerian)(fmpq_poly([z, 1])).coeffs()):
                raise InputError(f"{self} is no copula in dimension {n}: theta is too far below 0")

    def _margins(self, values: list[Any], lift: Lift, n: int) -> Margin:
        rate = lift(-self._theta)
        whole = exp(rate) - 1
        term = cache(lambda place: exp(values[place] * rate) - 1)

        def margin(counts: Counts) -> Any:
            size = sum(count for _, count in counts)
            ratio = prod(term(place) ** count for place, count in counts) * whole ** (1 - size)
            return log(ratio + 1) * rate**-1

        return margin

    def _kendall_tau(self, i: int, j: int) -> sympy.Expr:
        x = sympy.Dummy("x")
        debye = sympy.Integral(self._theta * x / (sympy.exp(self._theta * x) - 1), (x, 0, 1))
        return 1 + 4 * (debye - 1) / self._theta
