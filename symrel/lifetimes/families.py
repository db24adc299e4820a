"""The named laws with a rate: exponential, Weibull, gamma and Erlang."""

from fractions import Fraction
from functools import cached_property
from importlib import import_module
from math import factorial, floor
from typing import Any

import numpy as np
import sympy
from sympy import S

from symrel.algebra.exponential_sums import ExponentialSum
from symrel.algebra.numbers import FloatArray, read_integer
from symrel.algebra.truncated_series import Series
from symrel.dependence.scores import log_scale_density
from symrel.lifetimes.closed_form import ClosedForm
from symrel.lifetimes.core import Leading, Tails, by_shape
from symrel.lifetimes.ends import rational_exponent
from symrel.lifetimes.law import Law
from symrel.lifetimes.rules import cumulative_hazard_at
from symrel.lifetimes.values import read_positive
from symrel.size import check_size

_LARGE_SHAPE = 200


def special() -> Any:
    return import_module("scipy.special")


class _ShapeAndRate(Law):
    @cached_property
    def _shape(self) -> sympy.Expr:
        return self._exact.get("shape", S.One)

    @cached_property
    def _rate(self) -> sympy.Expr:
        return self._exact["rate"]

    @cached_property
    def _floats(self) -> tuple[float, float]:
        return float(self._shape), float(self._rate)

    @cached_property
    def _tail_index(self) -> sympy.Expr:
        return S.Zero if self._rate == 0 else S.Infinity


class _PowerHazard(_ShapeAndRate):
    """Survival exp(−(rate · t)**shape)."""

    @cached_property
    def _closed_form(self) -> ClosedForm:
        return ClosedForm.of(
            ExponentialSum([(1, 0, self._tidied(self._rate**self._shape, self._shape))]), self._shape
        )

    def _cumulative_hazard(self, t: sympy.Expr) -> sympy.Expr:
        return (self._rate * t) ** self._shape if t != 0 else S.Zero

    def _survival(self, t: sympy.Expr) -> sympy.Expr:
        return sympy.exp(-self._cumulative_hazard(t))

    def _hazard(self, t: sympy.Expr) -> sympy.Expr:
        return self._shape * self._rate * (self._rate * t) ** (self._shape - 1)

    def _density(self, t: sympy.Expr) -> sympy.Expr:
        return self._hazard(t) * self._survival(t)

    def _moment(self, k: sympy.Expr) -> sympy.Expr:
        return sympy.gamma(1 + k / self._shape) / self._rate**k

    def _quantile(self, level: sympy.Expr) -> sympy.Expr:
        if self._rate == 0:
            return S.Infinity
        return cumulative_hazard_at(level) ** (1 / self._shape) / self._rate

    def _leading(self) -> Leading:
        return {S.Infinity: S.One} if self._rate == 0 else {self._shape: self._rate**self._shape}

    @cached_property
    def _final_hazard(self) -> sympy.Expr:
        return by_shape(self._shape, S.Zero, self._rate, S.Infinity)

    def _float_tails(self, t: FloatArray) -> Tails:
        shape, rate = self._floats
        exponent = -((rate * t) ** shape)
        return np.exp(exponent), -np.expm1(exponent)

    def _float_density(self, t: FloatArray) -> FloatArray:
        shape, rate = self._floats
        survival = np.exp(-((rate * t) ** shape))
        return np.where(survival > 0, shape * rate * (rate * t) ** (shape - 1) * survival, 0.0)

    def _float_quantile(self, level: FloatArray, *, upper: Any = False) -> FloatArray:
        shape, rate = self._floats
        return np.asarray(np.where(upper, -np.log(level), -np.log1p(-level)) ** (1 / shape) / rate)


class Exponential(_PowerHazard):
    """The law with survival exp(−rate · t). A rate of 0 is a component that never fails.

    >>> import symrel as sr
    >>> sr.Exponential("0.001").mean()
    1000
    """

    def __init__(self, rate: object) -> None:
        super().__init__(rate=read_positive(rate, "the rate", or_zero=True))


class Weibull(_PowerHazard):
    """The law with survival exp(−(rate · t)**shape). scipy's ``scale`` is 1/rate.

    >>> import symrel as sr
    >>> sr.Weibull(2, 1).mean()
    sqrt(pi)/2
    """

    def __init__(self, shape: object, rate: object) -> None:
        super().__init__(shape=read_positive(shape, "the shape"), rate=read_positive(rate, "the rate"))


class Gamma(_ShapeAndRate):
    """The law with density rate**shape · t**(shape − 1) · exp(−rate · t) / Γ(shape).

    >>> import symrel as sr
    >>> sr.Gamma("5/2", 2).variance()
    5/8
    """

    def __init__(self, shape: object, rate: object) -> None:
        super().__init__(shape=read_positive(shape, "the shape"), rate=read_positive(rate, "the rate"))

    @cached_property
    def _closed_form(self) -> ClosedForm | None:
        if not self._shape.is_Integer:
            return None
        check_size("the Erlang survival function", int(self._shape), "terms", instead="Use floats")
        rate = self._rate
        return ClosedForm.of(ExponentialSum((rate**j / factorial(j), j, rate) for j in range(self._shape)))

    def _survival(self, t: sympy.Expr) -> sympy.Expr:
        if self._closed_form is not None:
            return self._closed_form.survival(t)
        return self._regularised(sympy.uppergamma, self._shape, t)

    def _cdf(self, t: sympy.Expr) -> sympy.Expr:
        if self._shape.is_Integer:
            return 1 - self._survival(t)
        return self._regularised(sympy.lowergamma, self._shape, t)

    def _regularised(self, function: Any, order: sympy.Expr, t: sympy.Expr) -> sympy.Expr:
        # sympy would unroll a half-integer order into a sum.
        return function(order, self._rate * t, evaluate=not order.is_Rational) / sympy.gamma(order)

    def _density(self, t: sympy.Expr) -> sympy.Expr:
        shape, rate = self._shape, self._rate
        return rate**shape * t ** (shape - 1) * sympy.exp(-rate * t) / sympy.gamma(shape)

    def _moment(self, k: sympy.Expr) -> sympy.Expr:
        if k.is_Integer:
            return sympy.rf(self._shape, k) / self._rate**k
        return sympy.gamma(self._shape + k) / sympy.gamma(self._shape) / self._rate**k

    def _variance(self) -> sympy.Expr:
        return self._shape / self._rate**2

    def _mean_residual_life(self, t: sympy.Expr) -> sympy.Expr:
        if self._shape.is_Integer:
            return super()._mean_residual_life(t)
        above = self._regularised(sympy.uppergamma, self._shape + 1, t)
        return self._shape / self._rate * above / self._survival(t) - t

    def _laplace_transform(self, s: sympy.Expr) -> sympy.Expr:
        return (self._rate / (self._rate + s)) ** self._shape

    def _cdf_series(self, order: Fraction) -> Series:
        start, shape, rate = rational_exponent(self._shape), self._shape, self._rate
        return {
            start + k: (-1) ** k * rate ** (shape + k) / (factorial(k) * (shape + k) * sympy.gamma(shape))
            for k in range(floor(order - start) + 1)
        }

    def _leading(self) -> Leading:
        return {self._shape: self._rate**self._shape / sympy.gamma(self._shape + 1)}

    @cached_property
    def _final_hazard(self) -> sympy.Expr:
        return self._rate

    def _float_tails(self, t: FloatArray) -> Tails:
        shape, rate = self._floats
        return special().gammaincc(shape, rate * t), special().gammainc(shape, rate * t)

    def _float_density(self, t: FloatArray) -> FloatArray:
        shape, rate = self._floats
        if shape > _LARGE_SHAPE:  # the terms of the plain logarithm would cancel
            return np.asarray(np.exp(log_scale_density(np.log(t * (rate / shape)) / 2, 2 * shape)) / (2 * t))
        logarithm = (shape - 1) * (np.log(rate) + np.log(t)) - rate * t - special().gammaln(shape)
        return np.asarray(rate * np.exp(logarithm))


class Erlang(Gamma):
    """The gamma law of a whole shape: the sum of ``shape`` exponential lives.

    >>> import symrel as sr
    >>> sr.Erlang(2, 3).survival()
    3*t*exp(-3*t) + exp(-3*t)
    """

    def __init__(self, shape: object, rate: object) -> None:
        is_symbolic = isinstance(shape, sympy.Expr) and not shape.is_number and shape.is_integer is not False
        super().__init__(shape if is_symbolic else read_integer(shape, "the shape", 1), rate)
