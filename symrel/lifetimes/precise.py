"""The value of a formula to full relative precision, however much it cancels."""

from collections.abc import Callable, Mapping
from functools import reduce
from math import prod
from typing import Any

import flint
import mpmath
import sympy
from flint import arb

from symrel.algebra.numbers import to_fmpq

_PRECISIONS = (96, 384, 1536, 6144, 24576)
_GOOD_BITS = 56
_FUNCTIONS: dict[Any, Callable[..., Any]] = {
    sympy.Add: lambda *terms: sum(terms),
    sympy.Mul: lambda *factors: prod(factors),
    sympy.Min: lambda *values: reduce(arb.min, values),
    sympy.Max: lambda *values: reduce(arb.max, values),
    sympy.Abs: abs,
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


def precise_value(expression: sympy.Expr, point: Mapping[sympy.Symbol, float]) -> Any:
    """An mpf with a double's precision and any exponent; nan where the value is not a real number.

    A value that 24,576 bits cannot tell from zero is zero.
    """
    try:
        for bits in _PRECISIONS:
            with flint.ctx.workprec(bits):
                ball = _ball(expression, {symbol: arb(x) for symbol, x in point.items()})
            if ball.is_finite() and (ball.is_zero() or ball.rel_accuracy_bits() >= _GOOD_BITS):
                return mpmath.mpf(tuple(map(int, ball.mid().man_exp())))
    except _Unsupported:
        exact = expression.subs({symbol: sympy.Rational(x) for symbol, x in point.items()})
        value = exact.evalf(17, maxn=400)
        return mpmath.mpf(value._mpf_) if value.is_Float else mpmath.mpf(0 if value == 0 else "nan")
    return mpmath.mpf(0 if ball.is_finite() else "nan")


def _ball(expression: sympy.Expr, known: dict[sympy.Expr, Any]) -> Any:
    if expression not in known:
        known[expression] = _new_ball(expression, known)
    return known[expression]


def _new_ball(expression: sympy.Expr, known: dict[sympy.Expr, Any]) -> Any:
    if expression.is_Rational:
        return arb(to_fmpq(expression))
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
