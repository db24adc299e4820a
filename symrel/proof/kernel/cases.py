"""Steps that split the domain."""

from dataclasses import dataclass

import sympy

from symrel.proof.kernel.balls import check_supported
from symrel.proof.kernel.goal import Goal, Step, obligations, require
from symrel.proof.kernel.normal import is_identically_zero
from symrel.proof.prose import Words


@dataclass(frozen=True)
class Cases(Step):
    """Either the condition holds or it does not."""

    condition: sympy.Rel

    def premises(self, goal: Goal) -> list[Goal]:
        condition = self.condition
        require(isinstance(condition, sympy.Rel))
        check_supported(condition)
        # A point at which the condition is undefined would be in neither case.
        needs = obligations(condition, goal.domain)
        require(not needs or all(need in obligations(goal.expression, goal.domain) for need in needs))
        return [
            Goal(goal.expression.xreplace({condition: truth}), goal.sign, goal.domain.given(case))
            for truth, case in ((sympy.true, condition), (sympy.false, condition.negated))
        ]

    def words(self) -> Words:
        return ["Take the cases ", self.condition, " and ", self.condition.negated, "."]


@dataclass(frozen=True)
class Sorted(Step):
    """Symbols in which the goal is symmetric may be taken in order."""

    symbols: tuple[sympy.Symbol, ...]

    def premises(self, goal: Goal) -> list[Goal]:
        require(len(set(self.symbols)) == len(self.symbols))
        domain = goal.domain
        for a, b in zip(self.symbols, self.symbols[1:], strict=False):
            require(_interchangeable(goal, a, b))
            domain = domain.where(b - a, ">=")
        return [Goal(goal.expression, goal.sign, domain)]

    def words(self) -> Words:
        chain = [word for symbol in self.symbols for word in (" ≤ ", symbol)][1:]
        return ["By symmetry, suppose that ", *chain, "."]


def _interchangeable(goal: Goal, a: sympy.Symbol, b: sympy.Symbol) -> bool:
    """Whether a polynomial goal stays the same when two symbols change places."""
    expression, domain = goal.expression, goal.domain
    if domain.ranges[a] != domain.ranges[b] or any(c.value.has(a, b) for c in domain.constraints):
        return False
    return bool(expression.is_polynomial()) and is_identically_zero(
        expression - expression.xreplace({a: b, b: a})
    )
