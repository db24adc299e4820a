"""Folds that give polynomials with integer coefficients: variables that share one probability."""

from collections.abc import Sequence
from math import prod

import numpy as np
from flint import fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from symrel.diagram.core import Diagram
from symrel.diagram.folds import fold, gradient
from symrel.diagram.rationals import STORAGE_COST
from symrel.size import check_size

_USE_NUMBERS = "Evaluate it at a number"
_X, _ZERO, _ONE = fmpz_poly([0, 1]), fmpz_poly(), fmpz_poly([1])


def polynomial(diagram: Diagram) -> fmpz_poly:
    """The probability of true, when every variable is true with probability x."""
    _check_work(diagram, len(diagram.support), cost=2)
    return fold(diagram, _ZERO, _ONE, lambda _, low, high: low + (high - low).left_shift(1))


def polynomial_gradient(diagram: Diagram) -> list[fmpz_poly]:
    """The derivative by each variable's probability, where they all equal x."""
    _check_work(diagram, len(diagram.support), cost=STORAGE_COST // 2)
    count = len(diagram.order)
    return gradient(diagram, [_X] * count, [1 - _X] * count, _ZERO, _ONE)[1]


def counts_by_weight(probability: fmpz_poly, variables: int) -> list[int]:
    """The r_i for which ``probability`` is the sum of r_i x^i (1 - x)^(n - i)."""
    shifted = fmpz_poly(padded(probability, variables + 1)[::-1])(_X + 1)
    return padded(shifted, variables + 1)[::-1]


def counts_by_group(diagram: Diagram, group_of: Sequence[int], groups: int) -> dict[tuple[int, ...], int]:
    """The number of true assignments for each number of true variables in each group."""
    sizes = np.bincount(np.array(group_of, int), minlength=groups).tolist()
    cells = prod(size + 1 for size in sizes)
    check_size("the table", cells, "terms", instead="Use fewer types")
    _check_work(diagram, cells, cost=2)
    ring = fmpz_mpoly_ctx.get(("x", groups))
    xs = ring.gens()

    def combine(variable: int, low: fmpz_mpoly, high: fmpz_mpoly) -> fmpz_mpoly:
        return low + xs[group_of[variable]] * (high - low)

    table = np.zeros([size + 1 for size in sizes], object)
    for exponents, coefficient in fold(diagram, ring.constant(0), ring.constant(1), combine).terms():
        table[tuple(map(int, exponents))] = int(coefficient)
    for axis, size in enumerate(sizes):
        lines = np.moveaxis(table, axis, -1)
        for index in np.ndindex(lines.shape[:-1]):
            lines[index] = counts_by_weight(fmpz_poly(lines[index].tolist()), size)
    return dict(zip(np.ndindex(table.shape), table.flat, strict=True))


def padded(poly: fmpz_poly, length: int) -> list[int]:
    """The first ``length`` coefficients."""
    return [int(poly[degree]) for degree in range(length)]


def _check_work(diagram: Diagram, terms: int, cost: int) -> None:
    words = 2 + len(diagram.support) // 64
    operations = cost * diagram.size * terms * words // 2
    check_size("the exact polynomial", operations, "operations", qualifier="about", instead=_USE_NUMBERS)
