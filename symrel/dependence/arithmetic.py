"""The operations in which a copula's formula is written once, for sympy, balls, floats and series."""

from collections.abc import Callable, Iterable
from functools import reduce
from math import prod
from typing import Any, TypeAlias

import sympy
from flint import arb
from sympy import S

from symrel.errors import InputError, brief

# Turns an exact sympy constant into a number of the arithmetic in use.
Lift: TypeAlias = Callable[[sympy.Expr], Any]

TIE = 2.0**-44  # probabilities whose logarithms agree to this share differ only by the rounding of the input


def exp(x: Any) -> Any:
    return sympy.exp(x) if isinstance(x, sympy.Expr) else x.exp()


def log(x: Any) -> Any:
    # sympy would spend long on the sign of a sum, and gain nothing.
    return sympy.log(x, evaluate=not x.is_Add) if isinstance(x, sympy.Expr) else x.log()


def power(x: Any, exponent: Any) -> Any:
    if isinstance(x, arb) and isinstance(exponent, arb) and exponent > 0 and x.contains(0) and x != 0:
        return arb(0, (x.abs_upper() ** exponent).abs_upper())  # Arb itself gives nan
    return x**exponent


def least(values: Iterable[Any]) -> Any:
    items = list(values)
    if all(isinstance(x, sympy.Expr) for x in items):
        return sympy.Min(*items)
    items.sort(key=lambda x: (not isinstance(x, Dual), isinstance(x, sympy.Expr)))
    return reduce(lambda a, b: a.min(b), items)


def greatest(values: Iterable[Any]) -> Any:
    items = list(values)
    return sympy.Max(*items) if all(isinstance(x, sympy.Expr) for x in items) else -least(-x for x in items)


def total(values: Iterable[Any]) -> Any:
    items = list(values)
    return sympy.Add(*items) if all(isinstance(x, sympy.Expr) for x in items) else sum(items[1:], items[0])


def evaluate(expression: sympy.Expr, known: dict[sympy.Expr, Any], lift: Lift) -> Any:
    """A formula in elementary functions, where ``known`` has its variables. It gains the values found."""
    if expression in known:
        return known[expression]
    if all(isinstance(x, sympy.Expr) for x in known.values()):
        return lift(expression.xreplace(known))

    def value_of(part: sympy.Expr) -> Any:
        if part not in known:
            known[part] = _operation(part, value_of, lift) if part.free_symbols & variables else lift(part)
        return known[part]

    variables = {x for x in known if x.is_Symbol}
    return value_of(expression)


def _operation(part: sympy.Expr, value_of: Callable[[sympy.Expr], Any], lift: Lift) -> Any:
    if part.is_Pow and part.exp.is_Integer:
        return value_of(part.base) ** int(part.exp)
    if part.is_Pow and part.exp.free_symbols:
        base, exponent = map(value_of, part.args)
        is_constant = isinstance(exponent, sympy.Expr)
        return power(base, exponent) if is_constant else exp(exponent * log(base))
    if part.func in _OPERATIONS:
        return _OPERATIONS[part.func](list(map(value_of, part.args)))
    inputs = {x: value_of(x) for x in part.free_symbols}
    plain = {x: value.value if isinstance(value, Dual) else value for x, value in inputs.items()}
    if isinstance(part, sympy.Piecewise) and any(isinstance(value, arb) for value in plain.values()):
        for branch, condition in part.args:
            if _holds(condition, value_of):
                return value_of(branch)
        raise InputError(f"the cases of {brief(part)} do not cover the unit cube")
    moving = {x: value.slope for x, value in inputs.items() if isinstance(value, Dual)}
    if moving:
        slopes = (evaluate(part.diff(x), dict(plain), lift) * slope for x, slope in moving.items())
        return Dual(evaluate(part, dict(plain), lift), total(slopes))
    name, numbers = part.func.__name__, [x for x in plain.values() if not isinstance(x, sympy.Expr)]
    if not numbers:
        return evaluate(part, plain, lift)
    if isinstance(part, sympy.Piecewise) or name in _BALL_FUNCTIONS:
        return (
            getattr(value_of(part.args[0]), name)() if isinstance(numbers[0], arb) else numbers[0].unknown()
        )
    raise InputError(f"cannot compute with {brief(part)}: {name} is not an elementary function")


def _holds(condition: Any, value_of: Callable[[sympy.Expr], Any]) -> bool:
    """Whether a case applies. A copula is continuous, so on a border either case will do."""
    if isinstance(condition, sympy.And | sympy.Or):
        return (all if isinstance(condition, sympy.And) else any)(_holds(c, value_of) for c in condition.args)
    if condition is sympy.true:
        return True
    if not hasattr(condition, "gts"):
        raise InputError(f"cannot compute with the condition {brief(condition)}: use inequalities")
    gap = value_of(condition.gts - condition.lts)
    middle = (gap.value if isinstance(gap, Dual) else gap).mid()
    return bool(middle >= 0 if "=" in condition.rel_op else middle > 0)


_BALL_FUNCTIONS = {"sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "erf", "erfc"}
_OPERATIONS: dict[Any, Callable[[list[Any]], Any]] = {
    sympy.Add: total,
    sympy.Mul: prod,
    sympy.Min: least,
    sympy.Max: greatest,
    sympy.Pow: lambda x: power(*x),
    sympy.exp: lambda x: exp(*x),
    sympy.log: lambda x: log(*x),
    sympy.Abs: lambda x: greatest([x[0], -x[0]]),
}


class Number:
    """Derives the other operators from +, * and **."""

    __slots__ = ()

    def __radd__(self: Any, other: Any) -> Any:
        return self + other

    def __rmul__(self: Any, other: Any) -> Any:
        return self * other

    def __neg__(self: Any) -> Any:
        return self * -1

    def __sub__(self: Any, other: Any) -> Any:
        return self + -other

    def __rsub__(self: Any, other: Any) -> Any:
        return -self + other


class Dual(Number):
    """A value with its one-sided derivative along a direction, both in another arithmetic."""

    __slots__ = ("slope", "value")

    def __init__(self, value: Any, slope: Any) -> None:
        self.value, self.slope = value, slope

    def __add__(self, other: Any) -> "Dual":
        if isinstance(other, Dual):
            return Dual(self.value + other.value, self.slope + other.slope)
        return Dual(self.value + other, self.slope)

    def __mul__(self, other: Any) -> "Dual":
        if isinstance(other, Dual):
            return Dual(self.value * other.value, self.slope * other.value + self.value * other.slope)
        return Dual(self.value * other, self.slope * other)

    def __pow__(self, exponent: Any) -> "Dual":
        return Dual(power(self.value, exponent), self.slope * exponent * power(self.value, exponent - 1))

    def exp(self) -> "Dual":
        value = exp(self.value)
        return Dual(value, value * self.slope)

    def log(self) -> "Dual":
        return Dual(log(self.value), self.slope * self.value**-1)

    def min(self, other: Any) -> "Dual":
        a, da = self.value, self.slope
        b, db = (other.value, other.slope) if isinstance(other, Dual) else (other, da * 0)
        if isinstance(a, sympy.Expr):
            is_less, is_more = sympy.Heaviside(b - a, 0), sympy.Heaviside(a - b, 0)
            is_defined = not (da + db).has(S.NaN, S.ComplexInfinity)
            at_tie = (1 - is_less - is_more) * (sympy.Min(da, db) if is_defined else S.NaN)
            slope = da if da == db else is_less * da + is_more * db + at_tie
        elif isinstance(a, arb):
            margin = abs(a * abs(a).log()) * TIE if a != 0 and b != 0 else 0
            is_tie = abs(a - b) <= margin or a.rel_accuracy_bits() > 2000
            slope = da if b - a > margin else db if a - b > margin else da.min(db) if is_tie else da.union(db)
        else:
            slope = a.choose(b, da, db)
        return Dual(least([a, b]), slope)


def slope_of(x: Any, lift: Lift) -> Any:
    return x.slope if isinstance(x, Dual) else lift(S.Zero)
