"""The value of a formula to full relative precision, however much it cancels."""

from collections.abc import Callable, Mapping
from functools import cache, lru_cache, partial, reduce
from math import prod
from typing import Any

import flint
import mpmath
import sympy
from flint import arb

from symrel.algebra.numbers import to_fmpq

_Rule = Callable[[dict[Any, Any]], Any]  # from the balls known so far, by symbol or by rule

_GUARD_BITS = 40
_CONSTANTS: dict[Any, Callable[[], Any]] = {sympy.pi: arb.pi, sympy.E: arb.const_e, sympy.true: lambda: True}
_FUNCTIONS: dict[Any, Callable[..., Any]] = {
    sympy.Add: lambda *terms: sum(terms),
    sympy.Mul: lambda *factors: prod(factors),
    sympy.Min: lambda *values: reduce(arb.min, values),
    sympy.Max: lambda *values: reduce(arb.max, values),
    sympy.Abs: abs,
    sympy.Pow: pow,
    sympy.And: lambda *conditions: all(conditions),
    sympy.Or: lambda *conditions: any(conditions),
    sympy.Lt: lambda x, y: (y - x).mid() > 0,
    sympy.Le: lambda x, y: (y - x).mid() >= 0,
    sympy.Gt: lambda x, y: (x - y).mid() > 0,
    sympy.Ge: lambda x, y: (x - y).mid() >= 0,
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
    rule, has_integral = _compiled(expression)
    try:
        for attempt in range(min(tries, 2) if has_integral else tries):  # more bits would take it hours
            with flint.ctx.workprec((bits + _GUARD_BITS) * 4**attempt):
                ball = rule({symbol: _exactly(x) for symbol, x in point.items()})
            if ball.is_finite() and (ball.is_zero() or ball.rel_accuracy_bits() >= bits):
                return _midpoint(ball)
    except _Unsupported:
        bits = max(bits, mpmath.mp.prec)  # the point keeps all its bits, even if only a sign is wanted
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


def _exactly(x: Any) -> Any:
    return arb(x) if mpmath.isfinite(x) else arb.nan()


def _midpoint(ball: Any) -> Any:
    return mpmath.mpf(tuple(map(int, ball.mid().man_exp())))


@lru_cache(256)
def _compiled(expression: sympy.Expr) -> tuple[_Rule, bool]:
    """The formula as a function, since asking sympy costs more than the arithmetic; and if it integrates."""

    @cache
    def shared(part: sympy.Basic) -> _Rule:
        rule = _rule(part, shared)

        def once(known: dict[Any, Any]) -> Any:
            if rule not in known:
                known[rule] = rule(known)
            return known[rule]

        return rule if part.is_Atom else once

    return shared(expression), bool(expression.has(sympy.Integral))


def _rule(part: Any, rule_of: Callable[[sympy.Basic], _Rule]) -> _Rule:
    if part.is_Symbol:
        return lambda known: known[part] if part in known else _unsupported(known)
    if part.is_Rational or part.is_Float:
        number = to_fmpq(part) if part.is_Rational else part.num
        return lambda _: arb(number)
    if part in _CONSTANTS:
        return lambda _: _CONSTANTS[part]()
    if isinstance(part, sympy.CRootOf) and part.is_real:
        root = cache(lambda bits: arb(part.evalf(bits // 3 + 2).num) * arb(1, arb(2) ** -bits))
        return lambda _: root(flint.ctx.prec)
    if hasattr(part, "_value_at"):
        return partial(_integral, part, part.free_symbols)
    if part.is_Pow and part.exp.is_Integer:
        base, exponent = rule_of(part.base), int(part.exp)
        return lambda known: base(known) ** exponent
    if isinstance(part, sympy.Piecewise):
        cases = [(rule_of(branch), rule_of(condition)) for branch, condition in part.args]
        return lambda known: next((branch for branch, holds in cases if holds(known)), _unsupported)(known)
    if part.func not in _FUNCTIONS:
        return _unsupported
    function, arguments = _FUNCTIONS[part.func], list(map(rule_of, part.args))
    return lambda known: function(*[argument(known) for argument in arguments])


def _integral(integral: Any, symbols: set[sympy.Symbol], known: dict[Any, Any]) -> Any:
    bits = flint.ctx.prec - _GUARD_BITS + 8
    with mpmath.workprec(flint.ctx.prec):
        value = integral._value_at({x: _midpoint(known[x]) for x in symbols}, bits)
    return _exactly(value) * arb(1, arb(2) ** -bits)


def _unsupported(_: dict[Any, Any]) -> Any:
    raise _Unsupported
