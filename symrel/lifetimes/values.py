"""Reading parameters and times, and giving results back in the caller's kind of number."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import sympy

from symrel.algebra.numbers import Value, read_number, without_floats
from symrel.errors import InputError, brief

_DOUBLE_BITS = 53


def read_real(value: object, name: str) -> Value:
    """One real number or expression, with a float left a float."""
    number = read_number(value, name)
    if isinstance(number, np.ndarray):
        raise InputError(f"{name} must be one number, not the array {brief(value)}")
    return number


def read_positive(value: object, name: str, *, or_zero: bool = False) -> Value:
    """As `read_real`, refusing what is known not to be positive."""
    number = read_real(value, name)
    if exact(number).is_negative or (not or_zero and exact(number).is_nonpositive):
        raise InputError(f"{name} must {'not be negative' if or_zero else 'be positive'}, not {brief(value)}")
    return number


def read_points(value: object, name: str, *, signed: bool = False) -> Value:
    """A number, an expression or an array; a list of numbers is an array. Negative only if ``signed``."""
    if isinstance(value, list | tuple | range):
        entries = [read_real(entry, name) for entry in value]
        if any(isinstance(entry, sympy.Expr) and not entry.is_number for entry in entries):
            raise InputError(f"a list for {name} must hold only numbers, not {brief(value)}")
        value = np.array([float(entry) for entry in entries])
    points = read_number(value, name)
    if not signed and isinstance(points, np.ndarray):
        if (points < 0).any():
            raise InputError(f"{name} must not be negative, but holds {points.min()}")
    elif not signed and exact(points).is_negative:
        raise InputError(f"{name} must not be negative, not {brief(value)}")
    return points


def exact(value: Value) -> sympy.Expr:
    """The number or expression, with each float taken as the decimal that was typed."""
    return without_floats(sympy.Float(value) if isinstance(value, float) else value)


def has_floats(value: object) -> bool:
    if isinstance(value, sympy.Basic):
        return any(x._prec <= _DOUBLE_BITS for x in value.atoms(sympy.Float))
    return isinstance(value, float | np.ndarray)


def symbols_of(value: object) -> frozenset[sympy.Symbol]:
    return frozenset(value.free_symbols if isinstance(value, sympy.Basic) else ())


def with_floats(expression: sympy.Expr) -> Value:
    """A float, or a formula with floats. Whole numbers stay exact: alternating sums need every digit."""
    if expression.free_symbols:
        return _floated(expression)
    return float(expression.evalf(17, maxn=10_000))


def _floated(part: sympy.Basic) -> sympy.Basic:
    if part.is_Rational and not part.is_Integer:
        return sympy.Float(part, precision=_DOUBLE_BITS)
    if part.is_Atom:
        return part
    if part.is_Pow and part.exp.is_Rational:
        return _floated(part.base) ** part.exp
    if isinstance(part, sympy.erfc):  # sympy would turn erfc(−z) into 2 − erfc(z), which cancels
        return sympy.erfc(_floated(part.args[0]), evaluate=False)
    return part.func(*map(_floated, part.args))


def on_array(function: Callable[[Any], Any], points: Value) -> Value:
    """Apply a function of flat arrays to a number or to an array of any shape. It may add axes in front."""
    array = points if isinstance(points, np.ndarray) else np.array(float(points))
    with np.errstate(all="ignore"):
        values = function(array.ravel())
    values = values.reshape((*values.shape[:-1], *array.shape))
    return values if isinstance(points, np.ndarray) else values.tolist()


def threshold(condition: Any, t: sympy.Symbol) -> tuple[sympy.Expr, sympy.Expr] | None:
    """When an inequality linear in t changes, and a slope that is positive if it holds from then on."""
    if not hasattr(condition, "lts"):
        return None
    gap = condition.gts - condition.lts
    slope = gap.diff(t)
    return None if slope == 0 or slope.has(t) else (sympy.expand_mul(-gap.subs(t, 0) / slope), slope)


class Positives:
    """Lets sympy know that some of the caller's symbols are positive, and leaves no trace in results."""

    def __init__(self, symbols: Iterable[sympy.Symbol]) -> None:
        self._dummies = {x: sympy.Dummy(x.name, positive=True) for x in symbols if x.is_positive is None}
        self._originals = {dummy: symbol for symbol, dummy in self._dummies.items()}

    def assume(self, expression: sympy.Basic) -> sympy.Basic:
        return expression.xreplace(self._dummies)

    def forget(self, expression: sympy.Basic) -> sympy.Basic:
        return expression.xreplace(self._originals)

    def tidy(self, expression: sympy.Expr) -> sympy.Expr:
        """Make the simplifications that need positive symbols, such as (λ**α)**(1/α) = λ."""
        return self.forget(sympy.expand_power_base(self.assume(expression)))

    def at_most(self, first: sympy.Expr, second: sympy.Expr) -> bool:
        """Whether first ≤ second is known."""
        if first.is_Rational and second.is_Rational:
            return bool(first.p * second.q <= second.p * first.q)
        if first == second or second is sympy.oo or first is -sympy.oo:
            return True
        if first is sympy.oo or second is -sympy.oo:
            return False
        return bool(self.assume(second - first).is_extended_nonnegative)

    def least(self, values: Iterable[sympy.Expr]) -> list[sympy.Expr]:
        """The values that may be the least."""
        kept: list[sympy.Expr] = []
        for value in values:
            if not any(self.at_most(other, value) for other in kept):
                kept = [other for other in kept if not self.at_most(value, other)] + [value]
        return kept

    def minimum(self, values: Iterable[sympy.Expr]) -> sympy.Expr:
        kept = self.least(values)
        return kept[0] if len(kept) == 1 else sympy.Min(*kept, evaluate=False)

    def minimum_if_known(self, values: list[sympy.Expr | None]) -> sympy.Expr | None:
        return None if None in values else self.minimum(values)

    def maximum(self, values: Iterable[sympy.Expr]) -> sympy.Expr:
        kept = [-value for value in self.least(-value for value in values)]
        return kept[0] if len(kept) == 1 else sympy.Max(*kept, evaluate=False)
