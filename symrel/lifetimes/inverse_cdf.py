"""A quantile that has no closed form, as a sympy expression."""

from typing import Any

import sympy
from sympy import S

_MOST_DOUBLINGS = 4000


class InverseCdf(sympy.Expr):  # type: ignore[misc]
    """InverseCdf(Lambda(x, cdf), level, left): the first time past ``left`` with cdf ≥ level.

    It takes substitutions, and evaluates to any precision once it has no free symbols.
    """

    is_commutative = True
    is_extended_real = True

    @property
    def is_number(self) -> bool:
        return not self.free_symbols

    def _sympystr(self, printer: Any) -> str:
        return f"InverseCdf({printer._print(self.args[0])}, {printer._print(self.args[1])})"

    def _latex(self, printer: Any) -> str:
        cdf, level, _ = self.args
        x, formula, bound = map(printer._print, (cdf.variables[0], cdf.expr, level))
        return rf"\min\left\{{{x} : {formula} \geq {bound}\right\}}"

    def _eval_evalf(self, prec: int) -> sympy.Expr | None:
        if self.free_symbols:
            return None
        cdf, level, left = self.args

        def has_passed(x: sympy.Rational) -> bool:
            return bool((cdf(x) - level).evalf(3, maxn=1000 + prec) >= 0)

        sign = -1 if left is S.NegativeInfinity and has_passed(S.Zero) else 1
        # Find the power of two first, so that the bisection has relative precision.
        size = S.One
        is_beyond = has_passed(sign * size) == (sign > 0)
        for _ in range(_MOST_DOUBLINGS):
            following = size / 2 if is_beyond else size * 2
            if (has_passed(sign * following) == (sign > 0)) != is_beyond:
                break
            size = following
        else:
            return S.Zero if is_beyond else sign * S.Infinity
        low, high = sorted([sign * size, sign * following])
        for _ in range(prec + 2):
            middle = (low + high) / 2
            low, high = (low, middle) if has_passed(middle) else (middle, high)
        return sympy.Float(high, precision=prec)
