"""Steps that compare two sides: by their arguments, their powers or their logarithms."""

import itertools
import math
from collections.abc import Iterator

import sympy

from symrel.proof.kernel.algebraic import DIRECTIONS, Monotone, Raise
from symrel.proof.kernel.goal import Goal, Step


def comparisons(goal: Goal) -> Iterator[tuple[Step, int]]:
    """Steps that take the goal as one quantity against another."""
    terms = sympy.Add.make_args(goal.expression)
    left = sympy.Add(*(term for term in terms if term.as_coeff_Mul()[0] > 0))
    right = left - goal.expression
    if len(terms) == 2:
        for a, b in itertools.product(sympy.Mul.make_args(left), sympy.Mul.make_args(right)):
            if a.func == b.func and (a.func in DIRECTIONS or a.is_Pow) and a != b and left / a == right / b:
                yield Monotone(left / a, a, b), 0
    roots = [term for term in terms if _root_order(term) > 1]
    if len(terms) == 2 and roots and left != 0:
        yield Raise(left, right, math.lcm(*map(_root_order, terms))), 0
    elif len(roots) == 1 or (len(roots) == 2 and len(terms) == 3):
        root, rest = roots[0], goal.expression - roots[0]
        sides = (root, -rest) if root.as_coeff_Mul()[0] > 0 else (rest, -root)
        yield Raise(*sides, _root_order(root)), len(roots) - 1
    has_exponent = goal.expression.has(sympy.exp) or any(
        not power.exp.is_number for power in goal.expression.atoms(sympy.Pow)
    )
    powers = [term for term in terms if _exponents(term)]
    if len(terms) > 2 and len(powers) == 1:
        rest = goal.expression - powers[0]
        left, right = (powers[0], -rest) if powers[0].as_coeff_Mul()[0] > 0 else (rest, -powers[0])
    if left != 0 and right != 0 and has_exponent:
        sides = (left, right) if len(terms) == 2 else (sympy.factor_terms(left), sympy.factor_terms(right))
        if all(_is_product(side) for side in sides):
            yield Raise(*sides, 0), 0


def _is_product(side: sympy.Expr) -> bool:
    """Whether a logarithm frees every exponent: each factor that is a sum is a polynomial."""
    return all(factor.is_polynomial() for factor in sympy.Mul.make_args(side) if factor.is_Add)


def is_linear_in_logarithms(goal: Goal) -> bool:
    terms = sympy.Add.make_args(goal.expression)
    parts = [term.as_independent(sympy.log, as_Add=False) for term in terms if term.has(sympy.log)]
    return bool(parts) and all(
        isinstance(logarithm, sympy.log)
        and not weight.free_symbols & logarithm.free_symbols - _exponents(logarithm)
        for weight, logarithm in parts
    )


def _exponents(expression: sympy.Expr) -> set[sympy.Symbol]:
    return set().union(*(power.exp.free_symbols for power in expression.atoms(sympy.Pow, sympy.exp)))


def _root_order(term: sympy.Expr) -> int:
    powers = [factor for factor in sympy.Mul.make_args(term) if factor.is_Pow and factor.exp.is_Rational]
    return (
        math.lcm(*(power.exp.q for power in powers))
        if any(p.exp.q > 1 and p.free_symbols for p in powers)
        else 1
    )
