"""Exact evidence that a survival formula jumps, which the screening at trial values may miss."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import sympy
from sympy import S

from symrel.errors import InputError
from symrel.lifetimes.core import TIME
from symrel.lifetimes.formulas import FromSurvival
from symrel.lifetimes.integrals import on_piece
from symrel.lifetimes.law import Law
from symrel.proof.criteria import inequality
from symrel.proof.deciding import decide_claim
from symrel.proof.kernel.statement import Condition
from symrel.proof.verdict import UndecidedError

_ROUNDING = sympy.Rational(1, 10**12)  # a jump that floats in a formula explain
_JUMP_SECONDS = 2


def check_no_jumps(law: Law, conditions: Sequence[Condition]) -> None:
    """Refuse a formula that is shown to jump for some of the parameters: densities would miss the atom."""
    for part in law._parts:
        check_no_jumps(part, conditions)
    slack = _ROUNDING if law._has_floats else S.Zero
    for time, jump, inside in _jumps(law) if isinstance(law, FromSurvival) else ():
        claim = inequality(jump**2, "<=", slack**2, [*conditions, *inside])
        with suppress(UndecidedError):
            if jump == 0 or claim._domain.is_empty:
                continue
            if (point := decide_claim(claim, _JUMP_SECONDS).counterexample) is not None:
                place = f" for {point}" if point else ""
                raise InputError(f"{law} jumps at t = {time}{place}; only continuous laws are supported")


def _jumps(law: FromSurvival) -> Iterator[tuple[sympy.Expr, sympy.Expr, list[Condition]]]:
    """Each time at which the formula changes, its fall there, and when that time is in the support."""
    left, right = law._given_support

    def side(time: sympy.Expr, index: int) -> sympy.Expr:
        piece = on_piece(law._formula, [S.NegativeInfinity, time, S.Infinity], index, law._positives)
        return law._positives.tidy(piece.xreplace({TIME: time}))

    if not left.is_infinite:
        yield left, 1 - side(left, 1), []
    if not right.is_infinite:
        yield right, side(right, 0), []
    for time in law._thresholds(left):
        inside = [
            Condition(time, sign, end) for end, sign in ((left, ">"), (right, "<")) if not end.is_infinite
        ]
        yield time, side(time, 0) - side(time, 1), inside
