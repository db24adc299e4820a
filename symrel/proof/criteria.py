"""Claims that theorems reduce to other claims, and in the end to inequalities."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import sympy

from symrel.proof.kernel.statement import Condition, Inequality
from symrel.proof.verdict import Claim, Verdicts, relation


class Criterion(NamedTuple):
    """Claims that together imply another one (``sufficient``), or that each follow from it (``necessary``).

    ``remark`` states the theorem, and tells the criteria of one claim apart. ``claims`` is called only when
    they are needed; it may raise UndecidedError.
    """

    remark: str
    claims: Callable[[], Sequence[Claim]]
    sufficient: bool = True
    necessary: bool = True


class Reducible(Claim):
    """A claim that supplies `_words` and `_criteria`. `decide_claim` and `Verdict.check` do the rest.

    The checker derives the criteria from the claim again, so a certificate fits no other claim.
    """

    def _criteria(self) -> Iterable[Criterion]:
        """The criteria, the most promising first."""
        raise NotImplementedError

    def _is_proved_by(self, certificate: Any) -> bool:
        criterion = self._cited_by(certificate)
        return criterion.sufficient and Verdicts.prove(certificate, criterion.claims())

    def _is_refuted_by(self, counterexample: Mapping[Any, Any], certificate: Any) -> bool:
        criterion = self._cited_by(certificate)
        return criterion.necessary and Verdicts.refute(certificate, criterion.claims(), counterexample)

    def _cited_by(self, certificate: Verdicts) -> Criterion:
        return {criterion.remark: criterion for criterion in self._criteria()}[certificate.remark]


def inequality(left: object, sign: str, right: object, conditions: Iterable[Condition] = ()) -> Inequality:
    """The claim that two exact sides compare so ("<=", "==", ...) wherever the conditions hold."""
    sides = (sympy.sympify(side, strict=True) for side in (left, right))
    return Inequality(relation(next(sides), sign, next(sides)), tuple(conditions))
