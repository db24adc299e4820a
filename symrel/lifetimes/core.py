"""What a kind of law supplies. `Law` derives every public measure from it."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, Literal

import mpmath
import numpy as np
import sympy
from sympy import S

from symrel.algebra.exponential_sums import ExponentialSum
from symrel.algebra.numbers import FloatArray
from symrel.lifetimes.closed_form import ClosedForm
from symrel.lifetimes.parameters import LawValue
from symrel.lifetimes.precise import precise_value
from symrel.lifetimes.quadrature import LARGEST, first_float

Curve = Literal["survival", "cdf", "density"]
Tails = tuple[FloatArray, FloatArray]
# From exponent d to coefficient c: the cdf is asymptotic to Σ c (t − left end)**d. There are several terms
# only where symbolic exponents cannot be ordered. An exponent of oo marks a start flatter than any power.
Leading = dict[sympy.Expr, sympy.Expr]

TIME = sympy.Dummy("x", real=True)
_BEFORE = {"survival": S.One, "cdf": S.Zero, "density": S.Zero}
_AFTER = {"survival": S.Zero, "cdf": S.One, "density": S.Zero}
LANDMARK_LEVELS = [1e-300, 1e-16, 1e-6, 1e-2, 0.5, -1e-2, -1e-6, -1e-16, -1e-60, -1e-300]
_FEW_PARTS = 8
_PEAKED = 0.5  # a law is peaked if 98% of it lies within this share of its median


class LawCore(LawValue):
    """The curves of a continuous law.

    A new kind must supply `_survival`; `_cdf` and `_float_tails` make it neat and fast. The methods that take
    a sympy time may assume that it is not negative, unless the support starts at −∞.
    """

    @cached_property
    def _support(self) -> tuple[sympy.Expr, sympy.Expr]:
        return S.Zero, S.Infinity

    @cached_property
    def _has_known_support(self) -> bool:
        """If not, `_support` only encloses it: a copula such as W rules out some joint values."""
        return all(part._has_known_support for part in self._parts)

    @property
    def _is_signed(self) -> bool:
        return self._support[0] is S.NegativeInfinity

    @cached_property
    def _kinks(self) -> frozenset[tuple[sympy.Expr, ...]]:
        """The times at which the formula changes, in chains that are each known to increase."""
        meets_zero = self._is_signed and any(not part._is_signed for part in self._parts)
        return frozenset([(S.Zero,)] if meets_zero else []).union(*(part._kinks for part in self._parts))

    @cached_property
    def _closed_form(self) -> ClosedForm | None:
        return None

    @property
    def _exponential_sum(self) -> ExponentialSum | None:
        """The survival function as one sum Σ c t^j e^(−a t) with whole j, where it is one."""
        form = self._closed_form
        return form.cases[0][0] if form and form.shape == 1 and len(form.cases) == 1 else None

    def _survival(self, t: sympy.Expr) -> sympy.Expr:
        raise NotImplementedError

    def _cdf(self, t: sympy.Expr) -> sympy.Expr:
        return 1 - self._survival(t)

    def _density(self, t: sympy.Expr) -> sympy.Expr:
        return self._template("cdf").diff(TIME).subs(TIME, t)

    def _leading(self) -> Leading:
        raise NotImplementedError

    def _curve(self, curve: Curve, t: sympy.Expr, *, signed: bool = False) -> sympy.Expr:
        """A curve at any time: also at the ends of the support and, if ``signed``, before 0."""
        left, right = self._support
        if t == left and curve == "density":
            return self._starting_density
        if t.is_number and self._positives.at_most(t, left):
            return _BEFORE[curve]
        if t.is_number and self._positives.at_most(right, t):
            return _AFTER[curve]
        value = getattr(self, f"_{curve}")(t)
        if signed and not self._is_signed:
            return sympy.Piecewise((_BEFORE[curve], t < 0 if curve == "density" else t <= 0), (value, True))
        return value

    @cached_property
    def _templates(self) -> dict[Curve, sympy.Expr]:
        return {}

    def _template(self, curve: Curve) -> sympy.Expr:
        """The curve at the time `TIME`."""
        if curve not in self._templates:
            self._templates[curve] = self._curve(curve, TIME)
        return self._templates[curve]

    @cached_property
    def _starting_density(self) -> sympy.Expr:
        """The limit of the density at the left end of the support."""
        return sympy.Add(*(by_shape(d, S.Infinity, c, S.Zero) for d, c in self._leading().items()))

    @cached_property
    def _noise(self) -> float:
        """The relative error of the curves in floats, where it is far above rounding."""
        return max((part._noise for part in self._parts), default=0.0)

    @cached_property
    def _has_pole(self) -> bool:
        """Whether a law in this one starts with an infinite density."""
        if self._parts:
            return any(part._has_pole for part in self._parts)
        return not self._is_signed and self._starting_density is S.Infinity

    @cached_property
    def _float_support(self) -> tuple[float, float]:
        return float(self._support[0]), float(self._support[1])

    @cached_property
    def _float_kinks(self) -> FloatArray:
        return np.array([float(kink) for chain in self._kinks for kink in chain])

    def _float_tails(self, t: FloatArray) -> Tails:
        """Survival and cdf on a flat array of times inside the support, each to full relative precision."""
        return precise_floats(self._template("survival"), t), precise_floats(self._template("cdf"), t)

    def _float_density(self, t: FloatArray) -> FloatArray:
        return precise_floats(self._template("density"), t)

    def _wide(self, t: float) -> tuple[Any, Any]:
        """Survival and density inside the support as mpf numbers, which do not underflow."""
        point = {TIME: t}
        return precise_value(self._template("survival"), point), precise_value(
            self._template("density"), point
        )

    def _wide_at(self, t: float) -> tuple[Any, Any]:
        """As `_wide`, at any time."""
        left, right = self._float_support
        return self._wide(t) if left < t < right else (mpmath.mpf(t <= left), mpmath.mpf(0))

    def _tails_at(self, t: FloatArray) -> Tails:
        """Survival and cdf at any times, in an array of any shape."""
        left, right = self._float_support
        inside = (t > left) & (t < right)
        survival, cdf = np.where(t <= left, 1.0, 0.0), np.where(t <= left, 0.0, 1.0)
        if inside.any():
            with np.errstate(all="ignore"):
                survival[inside], cdf[inside] = np.clip(self._float_tails(t[inside]), 0, 1)
        return survival, cdf

    def _density_at(self, t: FloatArray) -> FloatArray:
        left, right = self._float_support
        t = np.where(t == left, np.nextafter(left, right), t)  # a density is continuous from the right
        inside = (t > left) & (t < right)
        density = np.zeros(t.shape)
        if inside.any():
            with np.errstate(all="ignore"):
                density[inside] = self._float_density(t[inside])
        return density

    def _float_quantile(self, level: FloatArray, *, upper: Any = False) -> FloatArray:
        """The first times at which the cdf reaches ``level``, or where ``upper``, survival falls to it."""
        is_far = level > 0.5
        level, upper = np.where(is_far, 1 - level, level), is_far ^ upper

        def has_passed(t: FloatArray) -> Any:
            survival, cdf = self._tails_at(t)
            return np.where(upper, survival <= level, cdf >= level)

        left, right = (np.full(level.shape, end) for end in self._float_support)
        return first_float(has_passed, left, right)

    @cached_property
    def _quantile_marks(self) -> FloatArray:
        """Quantiles from one far tail to the other. The fifth is the median."""
        levels = np.array(LANDMARK_LEVELS)
        with np.errstate(all="ignore"):
            return np.clip(self._float_quantile(np.abs(levels), upper=levels < 0), -LARGEST, LARGEST)

    @cached_property
    def _peaks(self) -> set[tuple[float, ...]]:
        """The 1%, 50% and 99% points of each law in this one that lies close round its median."""
        early, median, late = self._quantile_marks[3:6].tolist()
        own = [(early, median, late)] if 0 < late - early < _PEAKED * abs(median) else []
        return set(own).union(*(part._peaks for part in self._parts))

    def _inner_marks(self) -> list[float]:
        """Times at which a part changes fast, which this law's own quantiles might miss."""
        marks = [part._quantile_marks for part in self._parts]
        if len(marks) > _FEW_PARTS:
            marks = [each for each in marks if each[5] - each[3] < _PEAKED * abs(each[4])]
        return [x for each in marks for x in each[[1, 2, 4, 6, 7]]]

    @cached_property
    def _landmarks(self) -> FloatArray:
        """Sorted times from 0 or before, between which the curves are smooth and of one scale."""
        marks = self._quantile_marks if self._is_signed else self._quantile_marks[1:]
        inner = np.clip([*self._float_kinks, *self._inner_marks()], min(marks[0], 0), marks[-1])
        return np.unique([0.0, *marks, *inner])


def precise_floats(expression: sympy.Expr, t: FloatArray) -> FloatArray:
    """An expression in `TIME` on a flat array."""
    return each(lambda x: precise_value(expression, {TIME: x}), t)


def each(function: Callable[[float], Any], t: FloatArray) -> FloatArray:
    return np.array([float(function(x)) for x in t.tolist()])


def by_shape(shape: sympy.Expr, below: sympy.Expr, at: sympy.Expr, above: sympy.Expr) -> sympy.Expr:
    """One of three values, as ``shape`` is below 1, is 1 or is above it."""
    return sympy.Piecewise((below, shape < 1), (at, sympy.Eq(shape, 1)), (above, True))
