"""`prove`."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import sympy

from symrel.errors import InputError
from symrel.proof.budget import DEFAULT_SECONDS, read_budget, seconds_left, within
from symrel.proof.kernel.goal import Goal, Proof
from symrel.proof.kernel.statement import Certificate, Evaluated, Inequality
from symrel.proof.kernel.values import Point
from symrel.proof.prose import listed, words_text
from symrel.proof.reading import read_claims, read_conditions
from symrel.proof.search.points import Violation, hunt, sample_points
from symrel.proof.search.strategy import find_proof
from symrel.proof.verdict import Conjunction, UndecidedError, Verdict, conjoin, decide, relation

_WITNESS_TRIES = 300


def prove(
    statement: object,
    where: Mapping[sympy.Symbol, Any] | None = None,
    *,
    assuming: object = None,
    budget: float = DEFAULT_SECONDS,
) -> Verdict:
    """Decide whether a sympy inequality or ``Eq``, or each of a list of them, holds on a whole domain.

    ``where`` gives symbols their ranges: a pair includes its finite ends, a ``sympy.Interval`` may leave them
    out, and an end may hold other symbols. Any other symbol is real. The symbols' own assumptions apply too,
    as do the relations in ``assuming``. After ``budget`` seconds the verdict is "undecided".

    >>> import symrel as sr, sympy
    >>> sr.prove(sr.p * (1 - sr.p) <= 0.25, where={sr.p: (0, 1)}).status
    'proved'
    >>> sr.prove(sr.p * (1 - sr.p) < 0.25, where={sr.p: (0, 1)}).counterexample
    {p: 1/2}
    >>> sr.prove(sympy.exp(-sr.t) >= 1 - sr.t, where={sr.t: (0, sympy.oo)}).check()
    True
    """
    claims = read_claims(statement, read_conditions(where, assuming))
    if len(claims) == 1:
        return decide(claims[0], budget, lambda: settle(claims[0]))

    def settle_all() -> Verdict:
        verdicts = []
        for done, claim in enumerate(claims):
            share = seconds_left() / min(len(claims) - done, 2)  # one hard claim must not hide a false one
            verdicts.append(settle_within(claim, share))
        return conjoin(verdicts)

    return decide(Conjunction(tuple(claims)), read_budget(budget), settle_all)


def settle_within(claim: Inequality | Evaluated, seconds: float) -> Verdict:
    """The verdict on a claim, reached in part of a budget."""
    return decide(claim, max(seconds, 1e-6), lambda: settle(claim))


def settle(claim: Inequality | Evaluated) -> Verdict:
    """The verdict on a claim, under the budget now in force. Raises UndecidedError if there is none."""
    if isinstance(claim, Evaluated):
        return Verdict("proved", claim) if claim.truth else Verdict("refuted", claim, counterexample={})
    if claim._domain.is_empty:
        raise InputError(
            "no point meets the ranges, the assumptions and the symbols' own assumptions together"
        )

    def is_counterexample(point: Point) -> bool:
        return _truth(claim, point) is False

    reason = "no proof and no counterexample was found"
    point = hunt(claim._goal, is_counterexample, effort=1)
    if point is None:
        try:
            proof = within(0.8 * seconds_left(), lambda: [find_proof(claim._goal)])
            if proof is None:
                reason = "the budget ran out"
            elif proof[0] is not None:
                return Verdict("proved", claim, Certificate(proof[0], _definedness(claim), _witness(claim)))
        except Violation as violation:
            point = violation.point if is_counterexample(violation.point) else None
        except UndecidedError as error:
            reason = str(error)
    if point is None:
        found = within(0.9 * seconds_left(), lambda: [hunt(claim._goal, is_counterexample, effort=40)])
        point = found[0] if found else None
    if point is None:
        raise UndecidedError(reason)
    return Verdict("refuted", claim, counterexample={old: point[new] for old, new in claim._names.items()})


def _truth(claim: Inequality, point: Point) -> bool | None:
    with suppress(UndecidedError):
        return claim._truth_at({old: point[new] for old, new in claim._names.items()})
    return None


def _definedness(claim: Inequality) -> tuple[Proof, ...]:
    return tuple(map(_defined, claim._obligations()))


def _defined(goal: Goal) -> Proof:
    need = words_text([relation(goal.expression, goal.sign, sympy.S.Zero)])
    try:
        proof = find_proof(goal)
    except Violation as violation:
        place = words_text(listed([symbol, " = ", violation.point[symbol]] for symbol in goal.symbols))
        raise UndecidedError(f"a side is undefined inside the domain, at {place}") from None
    if proof is None:
        raise UndecidedError(f"a side may be undefined inside the domain: {need} could not be shown")
    return proof


def _witness(claim: Inequality) -> tuple[sympy.Expr, ...]:
    """A point at which the statement applies, so that no proof is empty."""
    for point in sample_points(claim._domain, _WITNESS_TRIES):
        if _truth(claim, point):
            return tuple(point[symbol] for symbol in claim._names.values())
    raise UndecidedError("no point of the domain was found at which both sides are defined")
