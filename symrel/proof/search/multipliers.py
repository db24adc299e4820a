"""Weights with which constraints can be subtracted from a goal."""

from collections.abc import Iterator
from contextlib import suppress

import sympy
from sympy.solvers.simplex import InfeasibleLPError, UnboundedLPError, linprog

from symrel.proof.kernel.balls import NoEnclosure, ball, ball_ends, ball_sign
from symrel.proof.kernel.constraints import Multipliers
from symrel.proof.kernel.domain import Domain
from symrel.proof.kernel.goal import Goal
from symrel.proof.search.points import sample_points, simplest_between

_TRIAL_POINTS = 200
_LARGEST_WEIGHT = sympy.Integer(10**9)
_MOST_TERMS = 30


def linear_multipliers(goal: Goal) -> Multipliers | None:
    """Farkas's lemma: the goal as a constant plus multiples of the constraints and of the ends of ranges.

    Each product or function is taken as a variable of its own.
    """
    constraints = goal.domain.constraints
    values = [constraint.value for constraint in constraints]
    for symbol, span in goal.domain.ranges.items():
        values += [
            side * (symbol - end) for side, end in zip((1, -1), span.ends, strict=True) if end.is_Rational
        ]
    wanted, *columns = (value.as_coefficients_dict() for value in (goal.expression, *values))
    terms = sorted({term for column in columns for term in column} - {1}, key=sympy.default_sort_key)
    if len(terms) > _MOST_TERMS or not set(wanted) <= {sympy.S.One, *terms}:
        return None
    rows = sympy.Matrix([[column.get(term, 0) for column in columns] for term in terms])
    targets = sympy.Matrix([wanted.get(term, 0) for term in terms])
    constants = sympy.Matrix([[column.get(sympy.S.One, 0) for column in columns]])
    try:
        least, weights = linprog(constants, rows.col_join(-rows), targets.col_join(-targets))
    except (InfeasibleLPError, UnboundedLPError):
        return None
    used = tuple((c, weight) for c, weight in zip(constraints, weights, strict=False) if weight > 0)
    return Multipliers(used) if used and least <= wanted.get(sympy.S.One, 0) else None


def sampled_multipliers(goal: Goal) -> Iterator[Multipliers]:
    """For each constraint, the simplest Lagrange multiplier that no trial point rules out."""
    for constraint in goal.domain.constraints:
        low, high = 1 / _LARGEST_WEIGHT, _LARGEST_WEIGHT
        for point in sample_points(Domain(goal.domain.ranges), _TRIAL_POINTS):
            with suppress(NoEnclosure):
                balls = {symbol: ball(value) for symbol, value in point.items()}
                slack = ball(constraint.value, balls)
                if ball_sign(slack):
                    least, most = ball_ends(ball(goal.expression, balls) / slack)
                    low, high = (low, min(high, most)) if slack > 0 else (max(low, least), high)
        if low <= high:
            yield Multipliers(((constraint, simplest_between(low, high)),))
