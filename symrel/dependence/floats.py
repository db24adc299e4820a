"""Floats with full relative precision: in numpy where rounding stays small, and in balls elsewhere."""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import Any, TypeAlias

import flint
import numpy as np
import sympy
from flint import arb
from sympy import S

from symrel.algebra.numbers import FloatArray, to_fmpq
from symrel.dependence.arithmetic import Dual, Lift, Number
from symrel.errors import SymrelError
from symrel.size import check_size

# From the probabilities, further numbers and a lift, to results. In balls, 0 and 1 come as sympy's.
Formula: TypeAlias = Callable[[list[Any], list[Any], Lift], Sequence[Any]]

ACCURACY = 1e-12  # the largest relative rounding error that is accepted
_ROUNDING = 2.0**-52
_UNDERFLOW = 1e-322
_LINEAR = 1e-6  # past this relative error, first-order bounds cannot be trusted
_GOOD_BITS = 54
_MOST_BITS = 1 << 17
_BELOW_FLOATS = arb(2) ** -1080
_BALL_COST = 4000  # machine operations for one term at one point
_FEW_POINTS = 3  # below this, numpy's overhead outweighs its speed


class Rounded(Number):
    """An array of floats with a running bound on its error. NaN marks a point where the bound is lost."""

    __slots__ = ("error", "value")

    def __init__(self, value: Any, error: Any = 0.0) -> None:
        self.value, self.error = value, error + abs(value) * _ROUNDING + _UNDERFLOW

    def __add__(self, other: Any) -> "Rounded":
        if isinstance(other, Dual):
            return NotImplemented
        other = _rounded(other)
        return Rounded(self.value + other.value, self.error + other.error)

    def __mul__(self, other: Any) -> "Rounded":
        if isinstance(other, Dual):
            return NotImplemented
        other = _rounded(other)
        error = self.error * (abs(other.value) + other.error) + abs(self.value) * other.error
        return Rounded(self.value * other.value, error)

    def __pow__(self, exponent: Any) -> "Rounded":
        exponent = _rounded(exponent)
        value = self.value**exponent.value
        share = abs(exponent.value) * self._share() + abs(np.log(abs(self.value))) * exponent.error
        return Rounded(value, abs(value) * share)

    def exp(self) -> "Rounded":
        value = np.exp(self.value)
        return Rounded(value, value * np.expm1(self.error))

    def log(self) -> "Rounded":
        return Rounded(np.log(self.value), self._share())

    def min(self, other: "Rounded") -> "Rounded":
        smaller = self.choose(other, self, other)
        return Rounded(np.minimum(self.value, other.value), smaller.error)

    def choose(self, other: "Rounded", if_less: "Rounded", if_more: "Rounded") -> "Rounded":
        """One of two results as this is less or more than ``other``; near a tie, the error covers both."""
        gap = other.value - self.value
        is_clear = abs(gap) > self.error + other.error + 1e-10 * abs(self.value)
        doubt = abs(if_less.value - if_more.value) + if_less.error + if_more.error + 0 * gap
        error = np.where(is_clear, np.where(gap > 0, if_less.error, if_more.error), doubt)
        return Rounded(np.where(gap > 0, if_less.value, if_more.value), error)

    def unknown(self) -> "Rounded":
        """The result of an operation that only balls have."""
        return Rounded(self.value * np.nan)

    def _share(self) -> Any:
        share = self.error / abs(self.value)
        return np.where(share < _LINEAR, share, np.nan)


def _rounded(x: Any) -> Rounded:
    if isinstance(x, Rounded):
        return x
    exact = Rounded(np.float64(x if abs(x) < 1e300 else np.nan))
    if abs(x) < 2**53 and isinstance(x, int):
        exact.error = 0.0
    return exact


@lru_cache(maxsize=1024)
def _float_constant(constant: sympy.Expr) -> Rounded:
    return _rounded(int(constant) if constant.is_Integer else float(constant))


def _ball_constant(constant: sympy.Expr) -> arb:
    if constant.is_Rational:
        return arb(to_fmpq(constant))
    digits = flint.ctx.dps + 5
    return arb(to_fmpq(sympy.Rational(constant.evalf(digits)))) * arb(1, arb(10) ** (2 - digits))


def precise_floats(
    formula: Formula, u: FloatArray, rest: FloatArray, others: Any = (), *, terms: int = 1
) -> FloatArray:
    """The results, a row each, where the rows of ``u`` are probabilities and those of ``rest`` are 1 − u."""
    values: Any = None
    pending = np.arange(u.shape[1])
    if not 0 < len(pending) < _FEW_POINTS:
        with np.errstate(all="ignore"):
            results = formula(list(map(Rounded, u)), list(map(Rounded, others)), _float_constant)
            values = np.array([np.broadcast_to(x.value, pending.shape) for x in results])
            errors = np.array([np.broadcast_to(x.error, pending.shape) for x in results])
            pending = np.flatnonzero(~((errors <= ACCURACY * abs(values)) & np.isfinite(values)).all(axis=0))
    work = _BALL_COST * terms * len(pending)
    check_size("the precise values", work, "operations", qualifier="about", instead="Use fewer points")
    for point in pending:
        inputs = ([arb(row[point]) for row in rows] for rows in (u, rest, others))
        balls = precise_balls(formula, *inputs, floor=_BELOW_FLOATS, start=96 + min(terms, 256))
        if values is None:
            values = np.empty((len(balls), u.shape[1]))
        values[:, point] = [float(ball) for ball in balls]
    return np.asarray(values)


def precise_balls(
    formula: Formula, u: list[arb], rest: list[arb], others: list[arb], *, floor: Any = 0, start: int = 128
) -> list[arb]:
    """The results at one point. One that cannot be told from 0, or lies below ``floor``, is 0."""
    bits = start + max((int(float(-x.log())) * 3 // 2 for x in rest if 0 < x < 1), default=0)
    while bits <= _MOST_BITS:
        with flint.ctx.workprec(bits):
            # Of u and 1 − u, the smaller has all its digits.
            pairs = zip(u, rest, strict=True)
            values = [S.Zero if x == 0 else S.One if y == 0 else x if x <= y else 1 - y for x, y in pairs]
            balls = formula(values, others, cache(_ball_constant))
        is_known = [x.is_finite() and x.rel_accuracy_bits() >= _GOOD_BITS for x in balls]
        is_last = 2 * bits > _MOST_BITS and all(x.is_finite() for x in balls)
        if is_last or all(known or x.abs_upper() < floor for known, x in zip(is_known, balls, strict=True)):
            return [x.mid() if known else arb(0) for known, x in zip(is_known, balls, strict=True)]
        bits *= 2
    raise SymrelError(f"the copula's formula has no value that can be computed at {[x.str(6) for x in u]}")
