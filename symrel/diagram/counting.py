"""Folds that give polynomials with integer coefficients: variables that share one probability."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import comb, prod

import numpy as np
from flint import fmpz, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from symrel.diagram.core import Diagram
from symrel.diagram.folds import fold, gradient
from symrel.diagram.rationals import STORAGE_COST
from symrel.diagram.thresholds import threshold_of
from symrel.size import check_size

_USE_NUMBERS = "Evaluate it at a number"
_LONG_SKIP = 64  # levels, past which one product beats repeated additions
_X, _ZERO, _ONE = fmpz_poly([0, 1]), fmpz_poly(), fmpz_poly([1])


def polynomial(diagram: Diagram) -> fmpz_poly:
    """The probability of true, when every variable is true with probability x."""
    counts = _counts(diagram)
    return fmpz_poly(padded(fmpz_poly(counts[::-1])(_X - 1), len(counts))[::-1])


@dataclass(slots=True)
class _Tally:
    """True assignments of the ``height`` lowest variables, counted by weight in one integer's digits."""

    digits: fmpz
    height: int


def _counts(diagram: Diagram) -> list[int]:
    """The number of true assignments of the support with each number of true variables.

    A node costs one shift and one addition of integers, which is ten times quicker than on polynomials.
    """
    count = len(diagram.support)
    if (k := threshold_of(diagram)) is not None:
        return [comb(count, weight) * (weight >= k) for weight in range(count + 1)]
    _check_work(diagram, count, cost=2)
    width = count // 8 + 1  # bytes in a digit
    bits = 8 * width
    heights = {variable: height for height, (variable, _, _) in enumerate(diagram.layers)}

    def lifted(tally: _Tally, height: int) -> fmpz:
        """The tally with the variables that an edge skips, which are free."""
        if tally.height < height and tally.digits:
            if height - tally.height > _LONG_SKIP:
                tally.digits *= ((fmpz(1) << bits) + 1) ** (height - tally.height)
            else:
                for _ in range(height - tally.height):
                    tally.digits += tally.digits << bits
            tally.height = height
        return tally.digits

    def combine(variable: int, low: _Tally, high: _Tally) -> _Tally:
        height = heights[variable]
        return _Tally(lifted(low, height) + (lifted(high, height) << bits), height + 1)

    total = fold(diagram, _Tally(fmpz(0), 0), _Tally(fmpz(1), 0), combine)
    packed = int(total.digits).to_bytes(width * (count + 1), "little")
    return [int.from_bytes(packed[start : start + width], "little") for start in range(0, len(packed), width)]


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
