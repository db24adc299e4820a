"""The general rule for each exact measure. A kind of law overrides those that it knows better."""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property

import numpy as np
import sympy
from sympy import S

from symrel.algebra.exponential_sums import ExponentialSum
from symrel.algebra.truncated_series import Series
from symrel.errors import SymrelError
from symrel.lifetimes import ends
from symrel.lifetimes.core import TIME, Curve, LawCore, Leading
from symrel.lifetimes.integrals import fresh_variable, integral
from symrel.lifetimes.inverse_cdf import InverseCdf


class LawRules(LawCore):
    """Exact measures. Those that may be infinite give the formula that holds where they are finite."""

    def _curve(self, curve: Curve, t: sympy.Expr, *, signed: bool = False) -> sympy.Expr:
        value = super()._curve(curve, t, signed=signed)
        if curve == "density" and t.is_number and value.has(S.NaN):  # a part's pole times 0
            return ends.limit_from_right(self, self._template("density"), t)
        return value

    def _hazard(self, t: sympy.Expr) -> sympy.Expr:
        return self._curve("density", t) / self._curve("survival", t)

    def _cumulative_hazard(self, t: sympy.Expr) -> sympy.Expr:
        survival = self._curve("survival", t)
        return -survival.args[0] if isinstance(survival, sympy.exp) else -sympy.log(survival)

    def _moment(self, k: sympy.Expr) -> sympy.Expr:
        form = self._closed_form
        if form is not None:
            ratio = k / form.shape
            return self._tidied(form.expression(lambda f: ratio * f.integral(weight=ratio - 1)), form.shape)
        tail = self._template("survival")
        if self._is_signed:
            before = integral(self, k * TIME ** (k - 1) * self._template("cdf"), end=S.Zero)
            return integral(self, k * TIME ** (k - 1) * tail, start=S.Zero) - before
        return integral(self, k * TIME ** (k - 1) * tail)

    def _variance(self) -> sympy.Expr:
        return self._moment(S(2)) - self._moment(S.One) ** 2

    def _mean_residual_life(self, t: sympy.Expr) -> sympy.Expr:
        form, survival = self._closed_form, self._curve("survival", t)
        if form is None:
            return integral(self, self._template("survival") / survival, start=t)
        area = form.expression(lambda f: f.integral(t**form.shape, weight=1 / form.shape - 1) / form.shape)
        return self._tidied(area, form.shape) / survival

    def _laplace_transform(self, s: sympy.Expr) -> sympy.Expr:
        form = self._closed_form
        if form is not None and form.shape == 1:
            return form.expression(lambda f: (-f.derivative()).laplace(s))
        return integral(self, s * sympy.exp(-s * TIME) * self._template("cdf"))

    def _quantile(self, level: sympy.Expr) -> sympy.Expr:
        form = self._closed_form
        never = S.Zero if form is None else form.expression(ExponentialSum.limit)
        if never != 0 and self._positives.at_most(1 - never, level):
            return S.Infinity
        if form is not None and len(form.cases) == 1 and len(form.cases[0][0]) == 1:
            (term,) = form.cases[0][0]
            return self._tidied((cumulative_hazard_at(level) / term.rate) ** (1 / form.shape), form.shape)
        x = fresh_variable({*self._symbols, *level.free_symbols}, self._template("cdf"))
        return InverseCdf(sympy.Lambda(x, self._curve("cdf", x)), level, self._support[0])

    def _cdf_series(self, order: Fraction) -> Series:
        """The expansion of the cdf at 0, through t**order."""
        return ends.cdf_series(self, order)

    def _leading(self) -> Leading:
        return ends.leading(self)

    @cached_property
    def _final_hazard(self) -> sympy.Expr | None:
        """The limit of the hazard at the right end of the support, or None if it is not known."""
        if self._support[1] is not S.Infinity:
            return S.Infinity
        survival = self._exponential_sum
        if survival is not None:
            return self._positives.minimum(term.rate for term in survival)
        return ends.limit_at_infinity(self, self._hazard(TIME))

    @cached_property
    def _tail_index(self) -> sympy.Expr | None:
        """The limit of t · hazard, or None if it is not known. The moments below it are finite."""
        if self._support[1] is not S.Infinity:
            return S.Infinity
        form = self._closed_form
        if form is not None:
            return S.Infinity if form.cases[-1][0].limit() == 0 else S.Zero
        return ends.limit_at_infinity(self, TIME * self._hazard(TIME))

    @cached_property
    def _left_index(self) -> sympy.Expr:
        """The moments below this order are not spoilt by the tail at −∞."""
        return self._positives.minimum([S.Infinity, *(part._left_index for part in self._parts)])

    @cached_property
    def _may_converge_at_index(self) -> bool:
        """Whether a slowly varying factor in the tail might keep finite the moment at the tail index."""
        return any(part._may_converge_at_index for part in self._parts)

    def _whole_moment(self, k: sympy.Expr, formula: Callable[[], sympy.Expr]) -> sympy.Expr:
        if self._is_signed and (self._left_index - k).is_extended_positive is not True:
            raise SymrelError(f"the moment of order {k} of {self} may not exist, because of its tail at -oo")
        return self._where_finite(k, formula)

    def _where_finite(self, k: sympy.Expr, formula: Callable[[], sympy.Expr]) -> sympy.Expr:
        """The formula, or ∞ where the right tail makes the k-th moment infinite."""
        index = self._tail_index
        if index is None:
            self._check_unknown_tail(k)
        if index is None or index is S.Infinity:
            return formula()
        if index == k and self._may_converge_at_index and not ends.diverges_at_index(self, k):
            raise SymrelError(f"cannot establish whether the moment of order {k} of {self} is finite")
        is_finite = index > k
        if is_finite is sympy.false:
            return S.Infinity
        return sympy.Piecewise((formula(), is_finite), (S.Infinity, True))

    def _check_unknown_tail(self, k: sympy.Expr) -> None:
        """Refuse the k-th moment where a copula leaves open how heavy tails combine."""
        for part in self._parts:
            if part._tail_index is None:
                part._check_unknown_tail(k)

    @property
    def _float_index(self) -> float:
        return np.inf if self._tail_index is None else float(self._tail_index)

    def _tidied(self, value: sympy.Expr, shape: sympy.Expr) -> sympy.Expr:
        return value if shape == 1 else self._positives.tidy(value)


def cumulative_hazard_at(level: sympy.Expr) -> sympy.Expr:
    """−log(1 − level), written with a positive sign for a number."""
    return sympy.log(1 / (1 - level)) if level.is_number else -sympy.log(1 - level)
