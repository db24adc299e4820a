"""Limits and leading powers of formulas, as one positive variable grows."""

from itertools import product
from typing import NamedTuple

import sympy
from sympy import S
from sympy.core.assumptions import check_assumptions
from sympy.functions.elementary.trigonometric import TrigonometricFunction
from sympy.series.gruntz import mrv_leadterm

FAR = sympy.Dummy("u", positive=True)
PATIENCE = 30  # seconds for sympy's limits
_TRIAL_SIZES = (sympy.Rational(1, 4), S(4))
_SYMPY_GAVE_UP = (NotImplementedError, ValueError, TypeError, RecursionError, AttributeError, sympy.PoleError)


class Power(NamedTuple):
    """coefficient · `FAR`**exponent. The coefficient is known not to be 0."""

    coefficient: sympy.Expr
    exponent: sympy.Expr


def certain_limit(formula: sympy.Expr) -> sympy.Expr | None:
    """The limit as `FAR` grows, perhaps infinite, or None if it cannot be established."""
    if formula.has(sympy.Integral, sympy.Piecewise, sympy.Sum, sympy.Mod):
        return None
    # sympy's limits are not reliable for a function that oscillates.
    if any(x.exp.has(FAR) and not x.base.is_positive and x.base.is_number for x in formula.atoms(sympy.Pow)):
        return None
    steps = formula.atoms(sympy.floor, sympy.ceiling, sympy.frac)
    if any(step.has(FAR) and step.free_symbols != {FAR} for step in steps):
        return None  # a parameter may put the limit on a jump
    waves = formula.atoms(TrigonometricFunction) | steps
    if any((x := certain_limit(wave.args[0])) is None or x.is_infinite for wave in waves):
        return None
    is_guess = _has_unordered_terms(formula) or any(map(_has_unordered_factors, formula.atoms(sympy.Mul)))
    value = None if is_guess else _limit(formula)
    return value if value is not None and _holds_at_trial_values(formula, value) else None


def keeps_its_order(x: sympy.Expr) -> bool:
    """Whether no value of the parameters cancels the leading term, as a = 1 does in 1 + (a − 1)² u.

    sympy's limits pass over such values.
    """
    if not x.free_symbols - {FAR} or _power(x):
        return True
    if not x.has(FAR):
        return False
    if isinstance(x, sympy.exp):
        return all(keeps_its_order(term) for term in sympy.Add.make_args(x.exp) if term.has(FAR))
    if isinstance(x, sympy.log):
        return keeps_its_order(x.args[0]) and keeps_its_order(x.args[0] - 1)
    if not x.is_Add:
        return all(map(keeps_its_order, x.args))
    has_one_sign = all(term.is_positive for term in x.args) or all(term.is_negative for term in x.args)
    moving = (term.as_independent(FAR, as_Add=False)[1] for term in x.args)
    return all(map(keeps_its_order, moving)) and (has_one_sign or _has_firm_lead(x))


def _has_firm_lead(total: sympy.Expr) -> bool:
    lead = total.rewrite("tractable", deep=True, limitvar=FAR)
    try:
        while lead.has(FAR):
            lead, _ = mrv_leadterm(lead, FAR)
    except _SYMPY_GAVE_UP:
        return False
    return bool(lead.is_nonzero)


def _growth(formula: sympy.Expr) -> set[sympy.Expr]:
    """The powers and exponentials in `FAR` that have a parameter in the exponent."""
    return {x for x in formula.atoms(sympy.Pow, sympy.exp) if x.has(FAR) and x.exp.free_symbols - {FAR}}


def _has_unordered_terms(formula: sympy.Expr) -> bool:
    """Whether parameters may decide which term of a sum leads, as in u**a + u**b. sympy would guess."""
    sums = (total.args for total in formula.atoms(sympy.Add))
    return any(len({frozenset(_growth(term)) for term in terms if term.has(FAR)}) > 1 for terms in sums)


def _has_unordered_factors(whole: sympy.Mul) -> bool:
    """The same for a product, as in u / (u log u)**a: its logarithm is a sum."""
    powers = [factor.as_base_exp() for factor in whole.args if factor.has(FAR)]
    if len(powers) < 2 or not any(exponent.free_symbols - {FAR} for _, exponent in powers):
        return False
    logarithm = sympy.Add(*(exponent * sympy.log(base) for base, exponent in powers))
    total = sympy.expand_mul(sympy.expand_log(logarithm, force=True)).as_independent(FAR, as_Add=True)[1]
    terms = sympy.Add.make_args(total)
    if all(x.base == FAR and x.exp.is_positive for x in _growth(total)):  # these outgrow any logarithm
        terms = [x for x in terms if x.as_independent(FAR)[1] != sympy.log(FAR)]
    return total != 0 and (_has_unordered_terms(sympy.Add(*terms)) or not _has_firm_lead(total))


def _holds_at_trial_values(formula: sympy.Expr, value: sympy.Expr) -> bool:
    """A second opinion on a limit with parameters in its exponents: it can only withdraw the limit."""
    names = {x for power in _growth(formula) for x in power.exp.free_symbols} - {FAR}
    for name, size in product(sorted(names, key=str), _TRIAL_SIZES):
        point = {x: (size if x == name else S.One) * (-1 if x.is_nonpositive else 1) for x in names}
        if all(check_assumptions(number, x) for x, number in point.items()):
            found, wanted = _limit(formula.xreplace(point)), value.xreplace(point)
            if found is None or (found != wanted and sympy.expand(found - wanted) != 0):
                return False
    return True


def _limit(formula: sympy.Expr) -> sympy.Expr | None:
    try:
        value = sympy.limit(formula, FAR, S.Infinity)
    except _SYMPY_GAVE_UP:
        return None
    is_infinite = value in (S.Infinity, S.NegativeInfinity)
    unclear = (sympy.Limit, sympy.AccumBounds, S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity, FAR)
    return value if is_infinite or not value.has(*unclear) else None


def positive_power(formula: sympy.Expr) -> Power | None:
    """The positive power to which a formula is asymptotic, read from its form. Exponents may be symbolic."""
    power = _power(formula) or _power(sympy.together(formula))
    return power if power and power.coefficient.is_positive else None


def _power(x: sympy.Expr) -> Power | None:
    if not x.has(FAR):
        return Power(x, S.Zero) if x.is_nonzero else None
    if x == FAR:
        return Power(S.One, S.One)
    if x.is_Add:
        return _largest_term(x)
    if isinstance(x, sympy.exp):
        return Power(S.One, S.Zero) if _vanishes(x.exp) else None
    if isinstance(x, sympy.log):
        return _power(x.args[0] - 1) if _vanishes(x.args[0] - 1) else None
    if x.is_Pow and not x.exp.has(FAR):
        base = _power(x.base)
        return (
            Power(base.coefficient**x.exp, base.exponent * x.exp)
            if base and base.coefficient.is_positive
            else None
        )
    factors = [_power(factor) for factor in x.args] if x.is_Mul else [None]
    if None in factors:
        return None
    coefficients, exponents = zip(*factors, strict=True)
    return Power(sympy.Mul(*coefficients), sympy.Add(*exponents))


def _vanishes(x: sympy.Expr) -> bool:
    power = _power(x)
    return bool(power and power.exponent.is_negative)


def _largest_term(total: sympy.Expr) -> Power | None:
    constant, varying = total.as_independent(FAR, as_Add=True)
    parts = []
    for term in sympy.Add.make_args(varying):
        factor, rest = term.as_independent(FAR, as_Add=False)
        if isinstance(rest, sympy.exp) and _vanishes(rest.exp):  # eˣ is 1, plus something asymptotic to x
            constant, term = constant + factor, factor * rest.exp
        parts.append(_power(term))
    parts += [_power(constant)] if constant != 0 else []
    powers = [part for part in parts if part]
    for top in powers if len(powers) == len(parts) else []:
        gaps = [sympy.expand(top.exponent - power.exponent) for power in powers]
        if all(gap == 0 or gap.is_positive for gap in gaps):
            coefficient = sympy.Add(*(x.coefficient for x, gap in zip(powers, gaps, strict=True) if gap == 0))
            return Power(coefficient, top.exponent) if coefficient.is_nonzero else None
    return None
