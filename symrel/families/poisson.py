"""The Poisson approximation of a long system, and the Chen–Stein bound on its error."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from math import comb
from typing import Any

import sympy
from sympy import S

from symrel.algebra.numbers import Value
from symrel.errors import InputError
from symrel.families.closed_forms import crowd_count
from symrel.families.crowding import Crowding
from symrel.families.reading import Chance, read_size
from symrel.proof.prose import Argument, Line
from symrel.size import check_size

_LONGEST_SUM = 20


@dataclass(frozen=True, repr=False)
class PoissonApproximation(Argument):
    """|R_n − value| ≤ error, so lower ≤ R_n ≤ upper. ``mean`` is that of the Poisson variable.

    With floats, ``error``, ``lower`` and ``upper`` are rounded outwards.

    >>> import symrel as sr
    >>> a = sr.families.Consecutive(2).poisson_approximation(101, q="0.01")
    >>> a.mean, a.value
    (1/100, exp(-1/100))
    """

    mean: Value
    value: Value
    error: Value
    lower: Value
    upper: Value

    def _lines(self) -> Iterator[Line]:
        value, error = sympy.S(self.value), sympy.S(self.error)
        if value.is_number and error.is_number:
            value, error = value.evalf(12, maxn=10_000), error.evalf(3, maxn=10_000)
        yield Line(["R = ", value, " ± ", error])


def fewer_than(order: Any, mean: sympy.Expr) -> sympy.Expr:
    """P(Poisson(mean) < order)."""
    if mean is S.Infinity or mean == 0:
        return S.One if mean == 0 else S.Zero
    if isinstance(order, int) and order <= _LONGEST_SUM:
        return sympy.Add(*(mean**i / math.factorial(i) for i in range(order))) * sympy.exp(-mean)
    return sympy.uppergamma(order, mean, evaluate=False) / sympy.gamma(order)


def approximation(crowding: Crowding, size: object, chance: Chance) -> PoissonApproximation:
    """The indicators of the crowds increase with the events, so they are positively related. Then the total
    variation distance is at most (1 − e^−λ)/λ · (Σ P(crowd)² + Σ the covariances of two crowds).
    """
    k, m, order = crowding.clusters
    if crowding.m is not None:
        crowding.check_numeric("the Chen–Stein bound")
    n = S(read_size(size, "n", crowding.smallest))
    if crowding.circular and (n - 2 * m + 1).is_negative:
        raise InputError(f"the Chen–Stein bound needs a ring of at least 2m − 1 = {2 * m - 1}, not n = {n}")
    event = crowding.by_event(chance.p, chance.q)[1]
    crowds = n * comb(m - 1, k - 1) if crowding.circular or crowding.m is None else crowd_count(crowding, n)
    starts = n if crowding.circular else n - k + 1
    pairs = sympy.Add(*(c * (event ** (k - shared) - event**k) for shared, c in _overlaps(k, m).items()))
    mean = crowds * event**k
    error = (1 - sympy.exp(-mean)) * (event**k + starts * pairs / crowds)
    value = fewer_than(order, mean) if crowding.kind == "F" else 1 - fewer_than(order, mean)
    if chance.is_float and not error.free_symbols and not value.free_symbols:
        mean, value, error = (float(x.evalf(30, maxn=10_000)) for x in (mean, value, error))
        error = math.nextafter(error + math.ulp(value), math.inf)
        lower, upper = math.nextafter(value - error, -math.inf), math.nextafter(value + error, math.inf)
        return PoissonApproximation(mean, value, error, max(lower, 0.0), min(upper, 1.0))
    ends = sympy.Max(0, value - error, evaluate=False), sympy.Min(1, value + error, evaluate=False)
    ends = tuple(end.func(*end.args) if end.is_number else end for end in ends)
    return PoissonApproximation(*map(chance.result, (mean, value, error, *ends)))


def _overlaps(k: int, m: int) -> dict[int, int]:
    """By the number of positions shared, the ordered pairs of distinct crowds that start at one position."""
    check_size(
        "the pairs of crowds", m * min(k, m - k + 1) ** 2 * (1000 + m), "operations", qualifier="about"
    )
    pairs = {s: comb(m - 1, k - 1) * comb(k - 1, s - 1) * comb(m - k, k - s) for s in range(1, k)}
    for lag in range(1, m):
        for holds_start in (0, 1):
            # The first crowd has ``after`` positions past the start of the second.
            for after in range(max(0, k - lag - holds_start), min(k - holds_start, m - lag)):
                ways = 2 * comb(m - 1 - lag, after) * comb(lag - 1, k - 1 - holds_start - after)
                for common in range(max(1 - holds_start, after - m + k), after + 1):
                    pairs[common + holds_start] += (
                        ways * comb(after, common) * comb(m - 1 - after, k - 1 - common)
                    )
    return pairs
