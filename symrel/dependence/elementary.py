"""Independence, the Fréchet bounds, and the copulas of Farlie–Gumbel–Morgenstern and Marshall–Olkin."""

from collections.abc import Mapping
from functools import cached_property
from math import prod
from typing import Any

import numpy as np
import sympy
from sympy import S

from symrel.algebra.numbers import read_integer
from symrel.dependence.arithmetic import Lift, greatest, least, power, total
from symrel.dependence.copula import Copula
from symrel.dependence.core import exact, read_parameter
from symrel.dependence.events import Counts, Margin
from symrel.errors import InputError, brief
from symrel.proof.kernel.statement import Condition
from symrel.systems.components import read_collection


class _Plain(Copula):
    """A copula without parameters that is its own survival copula."""

    def __init__(self) -> None:
        super().__init__()

    def survival_copula(self) -> Copula:
        return self

    def _has_density(self, n: int) -> bool:
        return False


class Independence(_Plain):
    """The product u_1 ⋯ u_n.

    >>> import symrel as sr
    >>> sr.Independence().cdf(sr.p, sr.q)
    p*q
    """

    def _margins(self, values: list[Any], lift: Lift, n: int) -> Margin:
        return lambda counts: prod(values[place] ** count for place, count in counts)

    def _has_density(self, n: int) -> bool:
        return True

    def _kendall_tau(self, i: int, j: int) -> sympy.Expr:
        return S.Zero


class Comonotone(_Plain):
    """The upper Fréchet bound min(u_1, …, u_n): all coordinates are equal.

    >>> import symrel as sr
    >>> sr.Comonotone().cdf(0.3, 0.6, 0.9)
    0.3
    """

    _has_ties = True

    def _margins(self, values: list[Any], lift: Lift, n: int) -> Margin:
        return lambda counts: least(values[place] for place, _ in counts)

    def _kendall_tau(self, i: int, j: int) -> sympy.Expr:
        return S.One

    def _tail_dependence(self, i: int, j: int) -> tuple[sympy.Expr, sympy.Expr]:
        return S.One, S.One


class Countermonotone(_Plain):
    """The lower Fréchet bound max(u + v − 1, 0), which is a copula only in dimension 2.

    >>> import symrel as sr
    >>> sr.Countermonotone().cdf("0.7", "0.6")
    3/10
    """

    _dimension = 2
    _spans_diagonal = False

    def _margins(self, values: list[Any], lift: Lift, n: int) -> Margin:
        return lambda counts: greatest([total(values[i] * count for i, count in counts) - 1, lift(S.Zero)])

    def _kendall_tau(self, i: int, j: int) -> sympy.Expr:
        return S.NegativeOne


class FGM(Copula):
    """Farlie–Gumbel–Morgenstern: Π u_i · (1 + θ Π (1 − u_i)), for −1 ≤ θ ≤ 1.

    Any n − 1 of its n coordinates are independent. Measures of a pair are those of dimension 2.

    >>> import symrel as sr
    >>> sr.FGM(1).cdf("1/2", "1/2"), sr.FGM(1).kendall_tau()
    (5/16, 2/9)
    """

    def __init__(self, theta: object) -> None:
        super().__init__(theta=read_parameter(theta, "theta"))

    @cached_property
    def _theta(self) -> sympy.Expr:
        return exact(self._parameters["theta"])

    def _conditions(self, n: int) -> list[Condition]:
        return [Condition(self._theta, ">=", S.NegativeOne), Condition(self._theta, "<=", S.One)]

    def _margins(self, values: list[Any], lift: Lift, n: int) -> Margin:
        def margin(counts: Counts) -> Any:
            product = prod(values[place] ** count for place, count in counts)
            if sum(count for _, count in counts) < n:
                return product
            return product * (prod((1 - values[i]) ** count for i, count in counts) * lift(self._theta) + 1)

        return margin

    def _density(self, u: list[Any], lift: Lift) -> Any:
        return prod(1 - 2 * x for x in u) * lift(self._theta if len(u) > 1 else S.Zero) + 1

    def _kendall_tau(self, i: int, j: int) -> sympy.Expr:
        return 2 * self._theta / 9 if max(i, j) < 2 else S.Zero


class MarshallOlkin(Copula):
    """The survival copula of components that independent Poisson shocks destroy.

    With one shock common to all it is Π u_i^(1 − α_i) · min u_i^α_i, where α_i in [0, 1] is that shock's
    share of the failure rate of component i. ``alpha`` is one number, for any dimension, or a list.
    Otherwise ``shocks`` maps each group of coordinates, numbered from 1, to the rate of its shock.

    >>> import symrel as sr
    >>> sr.MarshallOlkin("1/2").cdf("1/4", "1/9")
    1/18
    >>> sr.MarshallOlkin(shocks={1: 1, 2: 1, (1, 2): 1}).cdf("1/4", "1/9")
    1/18
    """

    _has_ties = True

    def __init__(self, alpha: object = None, *, shocks: object = None) -> None:
        if (alpha is None) == (shocks is None):
            raise InputError("give either alpha or shocks")
        if shocks is not None:
            groups = _read_shocks(shocks)
            vars(self).update(_dimension=max(max(group) for group, _ in groups), _is_exchangeable=False)
            super().__init__(shocks=groups)
        elif isinstance(alpha, list | tuple | np.ndarray):
            shares = tuple(read_parameter(x, "alpha") for x in read_collection(alpha, "alpha"))
            if len(shares) < 2:
                raise InputError(f"a list for alpha needs two or more values, not {brief(alpha)}")
            vars(self).update(_dimension=len(shares), _is_exchangeable=False)
            super().__init__(alpha=shares)
        else:
            super().__init__(alpha=read_parameter(alpha, "alpha"))

    @cached_property
    def _rates(self) -> list[sympy.Expr]:
        """The total rate of the shocks to each coordinate."""
        shocks = self._parameters["shocks"]
        coordinates = range(1, (self._dimension or 0) + 1)
        return [sympy.Add(*(exact(rate) for group, rate in shocks if i in group)) for i in coordinates]

    @cached_property
    def _shares(self) -> list[dict[int, sympy.Expr]]:
        """For each shock to several coordinates, its share of their rates. One alpha is filed under 0."""
        if "shocks" in self._parameters:
            shocks = (shock for shock in self._parameters["shocks"] if len(shock[0]) > 1)
            return [{i - 1: exact(rate) / self._rates[i - 1] for i in group} for group, rate in shocks]
        alpha = self._parameters["alpha"]
        return [dict(enumerate(map(exact, alpha if isinstance(alpha, tuple) else [alpha])))]

    def _conditions(self, n: int) -> list[Condition]:
        if "shocks" in self._parameters:
            rates = [Condition(exact(rate), ">=", S.Zero) for _, rate in self._parameters["shocks"]]
            return rates + [Condition(rate, ">", S.Zero) for rate in self._rates]
        alphas = self._shares[0].values()
        return [Condition(x, sign, end) for x in alphas for sign, end in ((">=", S.Zero), ("<=", S.One))]

    def _has_density(self, n: int) -> bool:
        return all(sum(x != 0 for x in shock.values()) < 2 - self._is_exchangeable for shock in self._shares)

    def _density(self, u: list[Any], lift: Lift) -> Any:
        return lift(S.One)

    def _margins(self, values: list[Any], lift: Lift, n: int) -> Margin:
        def margin(counts: Counts) -> Any:
            factors, own = [], {place: S(count) for place, count in counts}
            for shock in self._shares:
                shares = dict.fromkeys(own, shock[0]) if self._is_exchangeable else shock
                hit = [(place, count) for place, count in counts if place in shares]
                if sum(count for _, count in hit) > 1:
                    factors.append(least(power(values[place], lift(shares[place])) for place, _ in hit))
                    own.update({place: own[place] - count * shares[place] for place, count in hit})
            return prod([*factors, *(power(values[place], lift(share)) for place, share in own.items())])

        return margin

    def _pair_shares(self, i: int, j: int) -> list[sympy.Expr]:
        if self._is_exchangeable:
            return [self._shares[0][0]] * 2
        return [sympy.Add(*(shock[k] for shock in self._shares if i in shock and j in shock)) for k in (i, j)]

    def _kendall_tau(self, i: int, j: int) -> sympy.Expr:
        a, b = self._pair_shares(i, j)
        return S.Zero if a * b == 0 else sympy.factor(a * b / (a + b - a * b))

    def _tail_dependence(self, i: int, j: int) -> tuple[sympy.Expr, sympy.Expr]:
        upper = sympy.Min(*self._pair_shares(i, j))
        return sympy.Piecewise((1, sympy.Eq(upper, 1)), (0, True)), upper


def _read_shocks(shocks: Any) -> tuple[tuple[tuple[int, ...], Any], ...]:
    pairs = list(shocks.items()) if isinstance(shocks, Mapping) else read_collection(shocks, "shocks")
    if not pairs or not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
        raise InputError(f"shocks must map groups to rates, as in {{1: 2, (1, 2): 1}}, not {brief(shocks)}")
    found: dict[tuple[int, ...], Any] = {}
    for members, rate in pairs:
        listed = members if isinstance(members, tuple | list | set | frozenset) else [members]
        group = tuple(sorted({read_integer(i, "a coordinate of a shock", 1) for i in listed}))
        if not group or group in found:
            raise InputError(f"the group {brief(members)} of a shock is empty or is given twice")
        found[group] = read_parameter(rate, f"the rate of the shock to {group}")
    struck = set().union(*found)
    if max(struck) > len(struck):
        raise InputError(f"no shock strikes coordinate {min(set(range(1, len(struck) + 1)) - struck)}")
    return tuple(sorted(found.items()))
