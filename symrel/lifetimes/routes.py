"""Choosing between the exact and the numeric route, from the kinds of number that the caller gave."""

from collections.abc import Callable
from typing import Any

import numpy as np
import sympy
from sympy import S

from symrel.algebra import symbols
from symrel.algebra.numbers import FloatArray, Value
from symrel.algebra.symbols import check_symbols
from symrel.dependence.events import NoFormulaError
from symrel.errors import InputError, TooLargeError, brief
from symrel.lifetimes.core import each
from symrel.lifetimes.precise import precise_value
from symrel.lifetimes.rules import LawRules
from symrel.lifetimes.values import (
    exact,
    has_floats,
    on_array,
    read_points,
    read_real,
    symbols_of,
    with_floats,
)
from symrel.size import limit, limits

_SHORT_FORMULA = 1000  # terms; for a float result, quadrature is faster than a longer formula
_SHORT_WORK = 20_000_000  # operations
POINT = sympy.Dummy("point", real=True)  # not TIME, over which the formulas integrate


class LawRoutes(LawRules):
    """Reads a time, and gives a measure as a formula, a float or an array."""

    def _read_time(self, t: object, *, single: bool = False) -> Value:
        time = read_points(read_real(t, "the time") if single else t, "the time", signed=self._is_signed)
        if t is symbols.t and symbols.t in self._symbols:
            raise InputError(f"t is a parameter of {self}; for a rate that varies in time use sr.from_hazard")
        check_symbols([*self._symbols, time])
        return time

    def _at_time(self, t: object, formula: Callable[[Any], Any], floats: Callable[[Any], Any]) -> Value:
        return self._at(self._read_time(t), formula, floats)

    def _at(self, points: Value, formula: Callable[[Any], Any], floats: Callable[[Any], Any]) -> Value:
        check_symbols([*self._symbols, points])
        if self._wants_floats(points):
            return on_array(floats, points)
        return self._result(formula(exact(points)), points)

    def _wants_floats(self, points: Value = None) -> bool:
        if isinstance(points, np.ndarray) and self._symbols:
            names = brief(sorted(self._symbols, key=str))
            raise InputError(f"an array needs numeric parameters; give {names} values with .subs({{...}})")
        return (self._has_floats or has_floats(points)) and not self._symbols and not symbols_of(points)

    def _result(self, value: sympy.Expr, argument: Value = None) -> Value:
        return with_floats(value) if self._has_floats or has_floats(argument) else value

    def _constant(
        self, formula: Callable[[], Any], by_quadrature: Callable[[], float], argument: Value = None
    ) -> Value:
        check_symbols([*self._symbols, argument])
        if not self._wants_floats(argument):
            return self._result(formula(), argument)
        short = short_formula(formula)
        return by_quadrature() if short is None else with_floats(short)

    def _while_alive(self, formula: Callable[[Any], Any], after: sympy.Expr) -> Callable[[Any], Any]:
        def bounded(t: sympy.Expr) -> sympy.Expr:
            right = self._support[1]
            alive = sympy.true if right is S.Infinity else t < right
            if not self._has_known_support:
                alive = self._curve("survival", t) > 0
            return after if alive is sympy.false else sympy.Piecewise((formula(t), alive), (after, True))

        return bounded


def short_formula(formula: Callable[[], sympy.Expr]) -> sympy.Expr | None:
    """The formula, unless it is long or is an unevaluated integral."""
    try:
        with limits(
            terms=min(limit("terms"), _SHORT_FORMULA), operations=min(limit("operations"), _SHORT_WORK)
        ):
            value = formula()
    except (TooLargeError, NoFormulaError):
        return None
    return None if value.has(sympy.Integral) else value


def on_points(formula: sympy.Expr, points: FloatArray) -> FloatArray:
    return each(lambda x: precise_value(formula, {POINT: x}), points)
