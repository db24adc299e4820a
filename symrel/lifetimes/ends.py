"""How a law starts and ends, where its kind has no rule of its own."""

from collections.abc import Iterable
from fractions import Fraction
from math import factorial, floor

import sympy
from sympy import S

from symrel.algebra.truncated_series import Series, complement, gathered
from symrel.errors import InputError, SymrelError
from symrel.lifetimes.core import TIME, LawCore, Leading
from symrel.lifetimes.integrals import on_piece, ordered_kinks
from symrel.lifetimes.values import Positives

_FLAT = 50  # a start that is below this power of t, and is no power itself, counts as flat
_SMALL = sympy.Dummy("x", positive=True)
_SYMPY_GAVE_UP = (NotImplementedError, ValueError, TypeError, RecursionError, sympy.PoleError)


def rational_exponent(exponent: sympy.Expr) -> Fraction:
    if not exponent.is_Rational:
        raise InputError(
            f"a Taylor expansion needs rational powers of t, not t**({exponent}); "
            "leading_term() works for any power"
        )
    return Fraction(exponent.p, exponent.q)


def cdf_series(law: LawCore, order: Fraction) -> Series:
    """The expansion of the cdf at 0."""
    if law._positives.assume(law._support[0]).is_extended_positive:
        return {}
    form = law._closed_form
    if form is not None:
        step = rational_exponent(form.shape)
        count = floor(order / step)
        by_case = {f: f.series(count) for f, _ in form.cases}
        terms = ((k * step, form.expression(lambda f, k=k: by_case[f][k])) for k in range(count + 1))  # type: ignore[misc]
        return complement(gathered(terms), S.One)
    formula = near(law, law._template("cdf"), S.Zero)
    coefficients = _derivatives(formula, floor(order) + 1)
    if coefficients is None:
        return _generalised_series(law, formula, order)
    return gathered((Fraction(k), law._positives.forget(c)) for k, c in enumerate(coefficients[:-1]))


def leading(law: LawCore) -> Leading:
    """The first term of the cdf at the left end of the support."""
    form = law._closed_form
    if form is not None and len(form.cases) == 1:
        survival = form.cases[0][0]
        # A sum that solves a differential equation of order n cannot vanish to order n.
        for k, c in enumerate(survival.series(sum(int(term.power) + 1 for term in survival))):
            if k and sympy.cancel(c) != 0:
                return {k * form.shape: -c}
    return leading_power(law, law._template("cdf"))


def lowest_terms(terms: Iterable[tuple[sympy.Expr, sympy.Expr]], positives: Positives) -> Leading:
    """The sum of terms (exponent, positive coefficient), without those that are known not to lead."""
    sums = gathered(terms)
    return {exponent: sums[exponent] for exponent in positives.least(sums)}


def leading_power(law: LawCore, formula: sympy.Expr) -> Leading:
    """The first term of a formula at the left end of the law's support."""
    local = near(law, formula, law._support[0])
    try:
        coefficient, exponent = local.leadterm(_SMALL)
        if not coefficient.has(_SMALL) and coefficient != 0:
            return {law._positives.forget(exponent): law._positives.forget(coefficient)}
    except _SYMPY_GAVE_UP:
        pass
    if _limit(local / _SMALL**_FLAT, S.Zero) == 0:
        return {S.Infinity: S.One}
    raise SymrelError(f"cannot establish that {law} starts as a power of t")


def near(law: LawCore, formula: sympy.Expr, time: sympy.Expr) -> sympy.Expr:
    """The formula just after ``time``, in a small positive variable; for ∞, at a large one."""
    ends = list(dict.fromkeys([S.NegativeInfinity, *(ordered_kinks(law) or []), S.Infinity]))
    index = max(i for i, end in enumerate(ends[:-1]) if law._positives.at_most(end, time))
    local = on_piece(
        formula, [time, ends[index + 1]] if time == 0 else ends, 0 if time == 0 else index, law._positives
    )
    return law._positives.assume(local.xreplace({TIME: _SMALL if time is S.Infinity else time + _SMALL}))


def limit_from_right(law: LawCore, formula: sympy.Expr, time: sympy.Expr) -> sympy.Expr:
    value = _limit(near(law, formula, time), S.Zero)
    if value is None:
        raise SymrelError(f"cannot establish the density of {law} at {time}; use a later time")
    return law._positives.forget(value)


def limit_at_infinity(law: LawCore, formula: sympy.Expr) -> sympy.Expr | None:
    """The limit of a formula in `TIME`, or None if it cannot be established."""
    value = _limit(near(law, formula, S.Infinity), S.Infinity)
    return None if value is None else law._positives.forget(value)


def limit_at_minus_infinity(law: LawCore, formula: sympy.Expr) -> sympy.Expr | None:
    first = on_piece(
        formula, [S.NegativeInfinity, *(ordered_kinks(law) or []), S.Infinity], 0, law._positives
    )
    value = _limit(law._positives.assume(first.xreplace({TIME: -_SMALL})), S.Infinity)
    return None if value is None else law._positives.forget(value)


def diverges_at_index(law: LawCore, k: sympy.Expr) -> bool:
    """Whether the tail is known to stay above c / (t**k log t), which makes the k-th moment infinite."""
    value = limit_at_infinity(law, TIME**k * sympy.log(TIME) * law._template("survival"))
    return value is not None and bool(law._positives.assume(value).is_extended_positive)


def _limit(formula: sympy.Expr, point: sympy.Expr) -> sympy.Expr | None:
    if formula.has(sympy.Integral, sympy.Piecewise):
        return None
    try:
        value = sympy.limit(formula, _SMALL, point)
    except _SYMPY_GAVE_UP:
        return None
    is_unclear = value.has(sympy.Limit, sympy.AccumBounds, S.NaN, S.ComplexInfinity)
    return None if is_unclear or (value.has(S.Infinity) and value is not S.Infinity) else value


def _derivatives(formula: sympy.Expr, count: int) -> list[sympy.Expr] | None:
    """The Taylor coefficients through ``count``, or None if a derivative is not finite at 0."""
    if any(
        power.base.has(_SMALL) and power.exp.free_symbols and power.base.subs(_SMALL, 0) == 0
        for power in formula.atoms(sympy.Pow)
    ):
        return None
    coefficients = []
    for k in range(count + 1):
        value = formula.subs(_SMALL, 0).replace(
            lambda e: isinstance(e, sympy.Integral) and e.is_zero, lambda _: S.Zero
        )
        if value.has(S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity):
            return None
        coefficients.append(value / factorial(k))
        formula = sympy.expand_mul(formula.diff(_SMALL)) if k < count else formula
    return coefficients


def _generalised_series(law: LawCore, formula: sympy.Expr, order: Fraction) -> Series:
    for power in formula.atoms(sympy.Pow):
        if power.base == _SMALL:
            rational_exponent(law._positives.forget(power.exp))
    try:
        expansion = formula.series(_SMALL, 0, floor(order) + 1).removeO()
    except _SYMPY_GAVE_UP:
        expansion = formula
    terms = [term.as_coeff_exponent(_SMALL) for term in sympy.Add.make_args(sympy.expand_mul(expansion))]
    if any(c.has(_SMALL) for c, _ in terms):
        if _limit(formula / _SMALL ** (floor(order) + 1), S.Zero) == 0:
            return {}
        raise InputError(f"{law} has no expansion in powers of t at 0")
    return gathered((rational_exponent(e), law._positives.forget(c)) for c, e in terms if e <= order)
