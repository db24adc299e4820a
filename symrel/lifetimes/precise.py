"""The value of a formula to full relative precision, however much it cancels."""

from collections.abc import Callable, Mapping
from functools import lru_cache, reduce
from math import prod
from typing import Any

import flint
import mpmath
import sympy
from flint import arb

from symrel.algebra.numbers import to_fmpq

_GUARD_BITS = 40
_FUNCTIONS: dict[Any, Callable[..., Any]] = {
    sympy.Add: lambda *terms: sum(terms),
    sympy.Mul: lambda *factors: prod(factors),
    sympy.Min: lambda *values: reduce(arb.min, values),
    sympy.Max: lambda *values: reduce(arb.max, values),
    sympy.Abs: abs,
    sympy.Heaviside: lambda x, at_zero: arb(1) if x > 0 else arb(0) if x < 0 else at_zero,
    sympy.uppergamma: lambda order, x: x.gamma_upper(order),
    sympy.lowergamma: lambda order, x: x.gamma_lower(order),
    sympy.expint: lambda order, x: x.expint(order),
    **{
        getattr(sympy, name): getattr(arb, name)
        for name in ("exp", "log", "gamma", "erf", "erfc", "sin", "cos", "atan", "sinh", "cosh", "tanh")
    },
}


class _Unsupported(Exception):
    """Ball arithmetic has no rule for a part of the formula."""


def precise_value(
    expression: sympy.Expr, point: Mapping[sympy.Symbol, Any], bits: int = 56, *, tries: int = 5
) -> Any:
    """An mpf with this many good bits and any exponent; nan where the value is not a real number.

    Each try has four times the bits of the one before. A value that the last cannot tell from zero is zero.
    """
    try:
        for attempt in range(min(tries, 2) if _has_integral(expression) else tries):
            with flint.ctx.workprec((bits + _GUARD_BITS) * 4**attempt):
                ball = _ball(expression, {symbol: _exactly(x) for symbol, x in point.items()})
            if ball.is_finite() and (ball.is_zero() or ball.rel_accuracy_bits() >= bits):
                return _midpoint(ball)
    except _Unsupported:
        digits = bits * 3 // 10 + 1
        floats = {symbol: sympy.Float(x, precision=4 * bits) for symbol, x in point.items()}
        value = expression.evalf(digits, subs=floats, maxn=400 + digits)
        return mpmath.mpf(value._mpf_) if value.is_Float else mpmath.mpf(0 if value == 0 else "nan")
    if not ball.is_finite():
        return mpmath.nan
    return mpmath.mpf(0) if ball.contains(0) else _midpoint(ball)


def first_point(has_passed: Callable[[Any], bool], low: Any, high: Any, halvings: int) -> Any:
    """Where a test begins to hold that fails at ``low`` and holds at ``high``, by bisection."""
    for _ in range(halvings):
        middle = (low + high) / 2
        low, high = (low, middle) if has_passed(middle) else (middle, high)
    return high


@lru_cache(64)
def _has_integral(expression: sympy.Expr) -> bool:
    """Quadrature with thousands of bits would take hours."""
    return bool(expression.has(sympy.Integral))


def _exactly(x: Any) -> Any:
    return arb(x) if mpmath.isfinite(x) else arb.nan()


def _midpoint(ball: Any) -> Any:
    return mpmath.mpf(tuple(map(int, ball.mid().man_exp())))


def _ball(expression: sympy.Expr, known: dict[sympy.Expr, Any]) -> Any:
    if expression not in known:
        known[expression] = _new_ball(expression, known)
    return known[expression]


def _new_ball(expression: sympy.Expr, known: dict[sympy.Expr, Any]) -> Any:
    if expression.is_Rational:
        return arb(to_fmpq(expression))
    if expression.is_Float:
        return arb(expression.num)
    if hasattr(expression, "_value_at"):
        bits = flint.ctx.prec - _GUARD_BITS + 8
        with mpmath.workprec(flint.ctx.prec):
            value = expression._value_at({x: _midpoint(known[x]) for x in expression.free_symbols}, bits)
        return _exactly(value) * arb(1, arb(2) ** -bits)
    if expression is sympy.pi:
        return arb.pi()
    if expression is sympy.E:
        return arb.const_e()
    if expression.is_Pow:
        exponent = expression.exp
        return _ball(expression.base, known) ** (
            int(exponent) if exponent.is_Integer else _ball(exponent, known)
        )
    if isinstance(expression, sympy.Piecewise):
        for branch, condition in expression.args:
            if _holds(condition, known):
                return _ball(branch, known)
    if expression.func not in _FUNCTIONS:
        raise _Unsupported
    return _FUNCTIONS[expression.func](*(_ball(argument, known) for argument in expression.args))


def _holds(condition: Any, known: dict[sympy.Expr, Any]) -> bool:
    if condition is sympy.true:
        return True
    if isinstance(condition, sympy.And | sympy.Or):
        return (all if isinstance(condition, sympy.And) else any)(_holds(c, known) for c in condition.args)
    if not hasattr(condition, "lts"):
        raise _Unsupported
    gap = (_ball(condition.gts, known) - _ball(condition.lts, known)).mid()
    return bool(gap >= 0 if "=" in condition.rel_op else gap > 0)
