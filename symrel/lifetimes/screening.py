"""Looking for a time at which a caller's formula is not a survival function, or not a hazard.

This can refute a formula but proves nothing. One with parameters passes if some trial values of them do.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

import mpmath
import numpy as np
import sympy
from sympy import S
from sympy.core.function import AppliedUndef

from symrel.algebra import symbols
from symrel.errors import InputError, brief
from symrel.lifetimes.core import TIME, LawCore
from symrel.lifetimes.precise import precise_value

_GRID = np.concatenate([np.logspace(-12, -3, 10), np.logspace(-2, 3, 76), np.logspace(4, 12, 9)])
_NEAR, _FAR = 1e-300, 1e300
_ROUNDING = 1e-14
_JUMP = 1e-3


def screen_survival(
    law: LawCore, formula: sympy.Expr, support: tuple[sympy.Expr, sympy.Expr], kinks: list[sympy.Expr]
) -> None:
    def fault(values: dict[sympy.Symbol, sympy.Expr]) -> str | None:
        left, right = (end.xreplace(values) for end in support)
        if left >= right:
            return "its support is empty"
        survival = formula.xreplace(values)
        steps = [float(kink.xreplace(values)) for kink in kinks]
        times = _times(float(left), float(right), steps)
        levels = [precise_value(survival, {TIME: t}) for t in times]
        for t, level in zip(times, levels, strict=True):
            if not 0 <= level <= 1 + _ROUNDING and not (mpmath.isnan(level) and abs(t) > 1e3):
                hint = "; give support=(left, right) if it holds only between two times" * (level < 0)
                return f"it is {mpmath.nstr(level, 6)} at t = {t:.6g}{hint}"
        for (s, high), (t, low) in pairwise(zip(times, levels, strict=True)):
            if (low > high * (1 + _ROUNDING) and high > 0) or (high == 0 and low > 0):
                return f"it rises between t = {s:.6g} and t = {t:.6g}"
            if high - low > _JUMP and any(s <= step <= t for step in steps) and t - s < 1e-12 * abs(t):
                return f"it jumps at t = {t:.6g}, and only continuous laws are supported"
        return _end_fault(survival, left, 1, "starts") or _end_fault(survival, right, 0, "ends")

    _screen(law, formula, fault, "a survival function")


def screen_hazard(law: LawCore, formula: sympy.Expr, kinks: list[sympy.Expr]) -> None:
    def fault(values: dict[sympy.Symbol, sympy.Expr]) -> str | None:
        hazard = formula.xreplace(values)

        def weighted(t: float) -> Any:
            """t·h(t), whose integral in log t must converge at 0 and diverge at ∞."""
            return t * precise_value(hazard, {TIME: t})

        for t in _times(0.0, np.inf, [float(kink.xreplace(values)) for kink in kinks]):
            if not weighted(t) >= 0:
                return f"it is {mpmath.nstr(weighted(t) / t, 6)} at t = {t:.6g}"
        if weighted(_NEAR) > 0 and weighted(_NEAR) >= weighted(_NEAR**0.5) * (1 - _ROUNDING):
            return "its integral from 0 is infinite"
        if weighted(_FAR) <= weighted(_FAR**0.5) * 1e-3:
            return "its integral to infinity is finite, so the life might never end"
        return None

    _screen(law, formula, fault, "a hazard")


def _screen(law: LawCore, formula: sympy.Expr, fault: Callable[[Any], str | None], kind: str) -> None:
    if formula.has(AppliedUndef):
        return
    first = ""
    for values in _trials(law):
        found = fault(values)
        if found is None:
            return
        first = first or found + (f" (with {brief(values)})" if values else "")
    raise InputError(f"{brief(formula.xreplace({TIME: symbols.t}))} is not {kind}: {first}")


def _trials(law: LawCore) -> Iterator[dict[sympy.Symbol, sympy.Expr]]:
    names = sorted(law._symbols, key=str)
    count = len(names)
    rising = [S(k + 2) for k in range(count)]
    rows = [[S.One] * count, rising, rising[::-1], [1 / x for x in rising], [1 / x for x in rising[::-1]]]
    rows += [[S.One / 2 if i == k else x for i, x in enumerate(rising)] for k in range(count)]
    for row in dict.fromkeys(map(tuple, rows)):
        yield {x: -value if x.is_nonpositive else value for x, value in zip(names, row, strict=True)}
    either_sign = [x for x in names if x not in law._positive_symbols]
    if either_sign:
        yield {x: -S.One if x in either_sign else S.One for x in names}


def _times(left: float, right: float, kinks: list[float]) -> list[float]:
    times = [
        *_GRID,
        *-_GRID,
        *(left + _GRID),
        *(kink * side for kink in kinks for side in (1 - 1e-14, 1 + 1e-14)),
    ]
    if np.isfinite(right - left):
        times += list(np.linspace(left, right, 41))
    return sorted({float(t) for t in times if left < t < right})


def _end_fault(survival: sympy.Expr, end: sympy.Expr, wanted: int, verb: str) -> str | None:
    """Whether the survival function settles, at an end of its support, on another value than it should."""
    inward = 1 if wanted else -1
    if end.is_infinite:
        gaps = [precise_value(survival - wanted, {TIME: -inward * t}) for t in (_FAR, _FAR**0.5)]
    else:
        shifted = survival.xreplace({TIME: end + inward * TIME})
        gaps = [precise_value(shifted - wanted, {TIME: t}) for t in (_NEAR, _NEAR**0.5)]
    if abs(gaps[0]) > _ROUNDING and abs(gaps[0]) > abs(gaps[1]) * (1 - 1e-6):
        return f"it {verb} at {mpmath.nstr(gaps[0] + wanted, 6)}, not at {wanted}"
    return None
