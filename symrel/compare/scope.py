"""The values of the parameters over which a claim about laws ranges."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

import sympy
from sympy import S

from symrel.algebra.symbols import t
from symrel.errors import InputError
from symrel.lifetimes.core import TIME
from symrel.lifetimes.dependent import DependentLifetime
from symrel.lifetimes.formulas import FromSurvival
from symrel.lifetimes.independent import Lifetime
from symrel.lifetimes.integrals import on_piece
from symrel.lifetimes.law import Law
from symrel.lifetimes.mixtures import Mixture
from symrel.proof.criteria import inequality
from symrel.proof.deciding import decide_claim
from symrel.proof.kernel.statement import Condition
from symrel.proof.prose import Words
from symrel.proof.reading import check_real_symbols, read_conditions
from symrel.proof.verdict import UndecidedError

Conditions = tuple[Condition, ...]
AFTER_ZERO = Condition(t, ">", S.Zero)
_ROUNDING = sympy.Rational(1, 10**12)  # a jump that floats in a formula explain
_JUMP_SECONDS = 2


def read_scope(laws: Sequence[Law], where: object, assuming: object) -> Conditions:
    """The caller's conditions, and those under which the laws exist."""
    given = read_conditions(where, assuming)
    symbols = set().union(*(law._symbols for law in laws), *(c.relation.free_symbols for c in given))
    if any(str(symbol) == t.name for symbol in symbols):
        raise InputError(
            "t is the time, and the claim is about all times: it can be neither a parameter nor restricted. "
            "For some of the times, give sr.prove the inequality between the curves"
        )
    check_real_symbols(symbols, given)
    conditions = tuple(dict.fromkeys([*given, *(condition for law in laws for condition in _existence(law))]))
    for law in laws:
        _check_no_jumps(law, conditions)
    return conditions


def _check_no_jumps(law: Law, conditions: Conditions) -> None:
    """Refuse a formula that is shown to jump for some of the parameters: densities would miss the atom."""
    for part in law._parts:
        _check_no_jumps(part, conditions)
    slack = _ROUNDING if law._has_floats else S.Zero
    for time, jump, inside in _jumps(law) if isinstance(law, FromSurvival) else ():
        claim = inequality(jump**2, "<=", slack**2, [*conditions, *inside])
        with suppress(UndecidedError):
            if jump == 0 or claim._domain.is_empty:
                continue
            if (point := decide_claim(claim, _JUMP_SECONDS).counterexample) is not None:
                place = f" for {point}" if point else ""
                raise InputError(f"{law} jumps at t = {time}{place}; only continuous laws can be compared")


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


def _existence(law: Law) -> Iterator[Condition]:
    if not law._symbols:
        return
    for parameter in sorted(law._positive_parameters(), key=sympy.default_sort_key):
        if parameter.free_symbols:
            yield Condition(parameter, ">", S.Zero)
    if isinstance(law, DependentLifetime):
        yield from law._copula_conditions
    if isinstance(law, Mixture) and (total := sympy.expand(sum(w for w, _ in law._weighted))).free_symbols:
        yield Condition(total, "==", S.One)
    if not law._parts:
        left, right = law._support
        if not (left.is_infinite or right.is_infinite) and (right - left).free_symbols:
            yield Condition(left, "<", right)
    for part in law._parts:
        yield from _existence(part)


def finite_means(laws: Iterable[Law], order: str) -> Iterator[Condition]:
    """The conditions under which the means are finite. A mean that is known to be infinite is refused."""
    for law in laws:
        index = law._tail_index
        if index is None or law._positives.assume(index - 1).is_extended_positive:
            continue
        if index.free_symbols:
            yield Condition(index, ">", S.One)
        elif index < 1 or not law._may_converge_at_index:
            raise InputError(f"the order {order!r} needs finite means, and that of {law} is infinite")


def scope_words(conditions: Conditions) -> Words:
    return inequality(0, "==", 0, conditions)._scope()


def second_time(laws: Iterable[Law], conditions: Conditions) -> sympy.Symbol:
    """A symbol for another time, named s unless that name is taken."""
    symbols = set().union(*(law._symbols for law in laws), *(c.relation.free_symbols for c in conditions))
    taken = {str(symbol) for symbol in symbols}
    names = ("s", *(f"s_{i}" for i in range(len(taken) + 1)))
    return sympy.Symbol(next(name for name in names if name not in taken))


def independent_parts(law: Law) -> dict[object, Law] | None:
    """The law of each component, if this is the lifetime of a system of independent components."""
    if type(law) is not Lifetime:  # a subclass might tie the components together
        return None
    return dict(zip(law.parameters["system"].components, law.parameters["laws"], strict=True))
