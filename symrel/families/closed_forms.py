"""Sums in symbolic n, k and m. Every limit is tight, so sympy's `doit` never meets a negative binomial."""

from typing import Any

import sympy
from sympy import Sum, binomial, floor

from symrel.errors import InputError
from symrel.families.crowding import Crowding


def uncrowded(crowding: Crowding, n: sympy.Expr, calm: sympy.Expr, event: sympy.Expr) -> sympy.Expr:
    """The probability of no crowd, for n from the smallest system on."""
    k, m = crowding.k, crowding.m
    i = _index(n, calm, k, m)
    if k == 1:
        return calm**n
    if k == m:
        # The generating function is (1 − (event z)ᵏ) / (1 − z − w zᵏ⁺¹); expand it in powers of w.
        w = -calm * event**k

        def coefficient(size: sympy.Expr) -> sympy.Expr:
            return Sum(binomial(size - k * i, i) * w**i, (i, 0, floor(size / (k + 1))))

        if crowding.circular:
            return coefficient(n) + k * w * coefficient(n - k - 1) - event**n
        return coefficient(n) - event**k * coefficient(n - k)
    last = k - 1 if m is None else floor((n if crowding.circular else n + m - 1) / m)
    ways = binomial(n, i) if m is None else _spaced(crowding, i, n)
    return Sum(ways * calm ** (n - i) * event**i, (i, 0, last))


def uncrowded_states(crowding: Crowding, j: sympy.Expr, n: sympy.Expr) -> sympy.Expr:
    """The number of states with j events and no crowd, for 0 ≤ j ≤ n."""
    k, m = crowding.k, crowding.m
    if m is None or k == 1:
        return sympy.Piecewise((binomial(n, j), j < k), (0, True))
    if k != m:
        fits = j * m <= (n if crowding.circular else n + m - 1)
        return sympy.Piecewise((_spaced(crowding, j, n), fits), (0, True))
    # Inclusion–exclusion over the i gaps, between components without an event, that hold k events or more.
    i, gaps = _index(n, j, k), n - j + int(not crowding.circular)
    ways = Sum((-1) ** i * binomial(gaps, i) * binomial(j - i * k + gaps - 1, gaps - 1), (i, 0, floor(j / k)))
    return sympy.Piecewise((n * ways / gaps, j < n), (0, True)) if crowding.circular else ways


def crowd_count(crowding: Crowding, n: sympy.Expr) -> sympy.Expr:
    """The number of sets of k positions that are crowds."""
    k, m = crowding.k, crowding.m
    if m is None or k == 1:
        return binomial(n, k)
    each = binomial(m - 1, k - 1) if k != m else sympy.S.One
    if crowding.circular:
        # On a smaller ring, a crowd can have two first components.
        return sympy.Piecewise((n * each, n > 2 * m - k))
    return n - k + 1 if k == m else binomial(m, k) + (n - m) * each


def _spaced(crowding: Crowding, j: sympy.Expr, n: sympy.Expr) -> sympy.Expr:
    """The ways to place j events at least m apart: take out the m − 1 components that follow each."""
    if crowding.k != 2:
        raise InputError(f"no closed form in n is known for {crowding}; use .generating_function(z)")
    room = n - j * (crowding.m - 1)
    return n * binomial(room, j) / room if crowding.circular else binomial(room + crowding.m - 1, j)


def _index(*values: Any) -> sympy.Symbol:
    """An index of summation whose name is not in use."""
    taken = {str(x) for value in values for x in getattr(value, "free_symbols", ())}
    return sympy.Symbol(
        next(name for name in ("i" + "_0" * c for c in range(len(taken) + 1)) if name not in taken)
    )
