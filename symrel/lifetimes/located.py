"""The named laws whose support has an end of its own: uniform and Pareto."""

from functools import cached_property

import numpy as np
import sympy
from sympy import S

from symrel.algebra.numbers import FloatArray
from symrel.errors import InputError, brief
from symrel.lifetimes.core import Leading, Tails
from symrel.lifetimes.law import Law
from symrel.lifetimes.values import exact, read_positive


class Uniform(Law):
    """The uniform law between ``low`` ≥ 0 and ``high``.

    >>> import symrel as sr
    >>> sr.Uniform(0, 4).survival()
    Piecewise((1 - t/4, t < 4), (0, True))
    """

    def __init__(self, low: object, high: object) -> None:
        first, last = read_positive(low, "low", or_zero=True), read_positive(high, "high")
        if (exact(last) - exact(first)).is_nonpositive:
            raise InputError(f"low = {brief(low)} must be below high = {brief(high)}")
        super().__init__(low=first, high=last)

    @cached_property
    def _support(self) -> tuple[sympy.Expr, sympy.Expr]:
        return self._exact["low"], self._exact["high"]

    @cached_property
    def _kinks(self) -> frozenset[tuple[sympy.Expr, ...]]:
        return frozenset([self._support])

    @cached_property
    def _width(self) -> sympy.Expr:
        return self._support[1] - self._support[0]

    def _by_piece(self, t: sympy.Expr, before: int, inside: sympy.Expr, after: int) -> sympy.Expr:
        low, high = self._support
        return sympy.Piecewise((before, low != 0 and t < low), (inside, t < high), (after, True))

    def _survival(self, t: sympy.Expr) -> sympy.Expr:
        return self._by_piece(t, 1, (self._support[1] - t) / self._width, 0)

    def _cdf(self, t: sympy.Expr) -> sympy.Expr:
        return self._by_piece(t, 0, (t - self._support[0]) / self._width, 1)

    def _density(self, t: sympy.Expr) -> sympy.Expr:
        return self._by_piece(t, 0, 1 / self._width, 0)

    def _hazard(self, t: sympy.Expr) -> sympy.Expr:
        low, high = self._support
        return sympy.Piecewise((0, low != 0 and t < low), (1 / (high - t), True))

    def _moment(self, k: sympy.Expr) -> sympy.Expr:
        low, high = self._support
        if k.is_Integer:
            return sympy.Add(*(low**j * high ** (k - j) for j in range(k + 1))) / (k + 1)
        return (high ** (k + 1) - (low ** (k + 1) if low != 0 else 0)) / ((k + 1) * self._width)

    def _variance(self) -> sympy.Expr:
        return self._width**2 / 12

    def _mean_residual_life(self, t: sympy.Expr) -> sympy.Expr:
        low, high = self._support
        return sympy.Piecewise(((low + high) / 2 - t, low != 0 and t < low), ((high - t) / 2, True))

    def _laplace_transform(self, s: sympy.Expr) -> sympy.Expr:
        low, high = self._support
        return (sympy.exp(-s * low) - sympy.exp(-s * high)) / (s * self._width)

    def _quantile(self, level: sympy.Expr) -> sympy.Expr:
        return self._support[0] + level * self._width

    def _leading(self) -> Leading:
        return {S.One: 1 / self._width}

    def _float_tails(self, t: FloatArray) -> Tails:
        low, high = self._float_support
        return (high - t) / (high - low), (t - low) / (high - low)

    def _float_density(self, t: FloatArray) -> FloatArray:
        return np.full(t.shape, float(1 / self._width))


class Pareto(Law):
    """The law with survival (scale / t)**shape from t = scale on.

    >>> import symrel as sr
    >>> sr.Pareto(3, 2).mean(), sr.Pareto(1, 2).mean()
    (3, oo)
    """

    def __init__(self, shape: object, scale: object) -> None:
        super().__init__(shape=read_positive(shape, "the shape"), scale=read_positive(scale, "the scale"))

    @cached_property
    def _support(self) -> tuple[sympy.Expr, sympy.Expr]:
        return self._exact["scale"], S.Infinity

    @cached_property
    def _kinks(self) -> frozenset[tuple[sympy.Expr, ...]]:
        return frozenset([self._support[:1]])

    def _survival(self, t: sympy.Expr) -> sympy.Expr:
        shape, scale = self._exact.values()
        return sympy.Piecewise((1, t < scale), ((scale / t) ** shape, True))

    def _density(self, t: sympy.Expr) -> sympy.Expr:
        shape, scale = self._exact.values()
        return sympy.Piecewise((0, t < scale), (shape * (scale / t) ** shape / t, True))

    def _hazard(self, t: sympy.Expr) -> sympy.Expr:
        shape, scale = self._exact.values()
        return sympy.Piecewise((0, t < scale), (shape / t, True))

    def _moment(self, k: sympy.Expr) -> sympy.Expr:
        shape, scale = self._exact.values()
        return shape * scale**k / (shape - k)

    def _mean_residual_life(self, t: sympy.Expr) -> sympy.Expr:
        shape, scale = self._exact.values()
        return sympy.Piecewise((self._moment(S.One) - t, t < scale), (t / (shape - 1), True))

    def _quantile(self, level: sympy.Expr) -> sympy.Expr:
        shape, scale = self._exact.values()
        return scale / (1 - level) ** (1 / shape)

    def _leading(self) -> Leading:
        shape, scale = self._exact.values()
        return {S.One: shape / scale}

    @cached_property
    def _final_hazard(self) -> sympy.Expr:
        return S.Zero

    @cached_property
    def _tail_index(self) -> sympy.Expr:
        return self._exact["shape"]

    def _float_tails(self, t: FloatArray) -> Tails:
        shape, scale = map(float, self._exact.values())
        exponent = -shape * np.log1p((t - scale) / scale)
        return np.exp(exponent), -np.expm1(exponent)

    def _float_density(self, t: FloatArray) -> FloatArray:
        return float(self._exact["shape"]) / t * self._float_tails(t)[0]
