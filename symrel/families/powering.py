"""The reliability of a system of any size, from powers of the transfer matrix."""

from collections.abc import Sequence
from functools import reduce
from math import log2, prod
from operator import mul
from typing import Any

import sympy
from flint import arb, arb_mat, ctx, fmpq, fmpz, fmpz_mat

from symrel.algebra.numbers import to_fmpq, to_rational
from symrel.families.crowding import Crowding, Moves
from symrel.size import check_cost, check_size

_STEP_COST = 1000  # machine operations for one move in Python
_PRODUCT_COST = 20  # and for one product of a word inside FLINT


def transfer_rows(moves: Moves, calm: Any, event: Any) -> list[list[Any]]:
    """The matrix of the moves between uncrowded states."""
    rows: list[list[Any]] = [[0] * len(moves) for _ in moves]
    for row, (quiet, struck) in zip(rows, moves, strict=True):
        row[quiet] += calm
        if struck is not None:
            row[struck] += event
    return rows


def exact_chance(
    crowding: Crowding, n: int, events: Sequence[sympy.Rational], *, crowded: bool
) -> sympy.Expr:
    """The probability of a crowd, or of none, when the probabilities of an event repeat along the system."""
    bits = n * max((x.q - 1).bit_length() for x in events)
    check_cost(f"an exact value of about {bits:,} bits", bits // 100, "Pass digits=30")
    # Whole weights, with one division at the end, spare a gcd at every step.
    weights = [(fmpz(x.q - x.p), fmpz(x.p)) for x in events]
    total = prod(fmpz(x.q) ** ((n - i - 1) // len(events) + 1) for i, x in enumerate(events) if x.q > 1)
    value = fmpq(_uncrowded(crowding, n, weights, fmpz_mat, bits), total)
    return to_rational(1 - value if crowded else value)


def rounded_chance(
    crowding: Crowding, n: int, events: Sequence[sympy.Expr], digits: int, *, crowded: bool
) -> sympy.Float:
    """As `exact_chance`, to ``digits`` significant digits, for any real probabilities."""
    wanted = int(digits * log2(10)) + 10
    precision = wanted + 2 * n.bit_length() + 30
    if not _is_possible(crowding, n, events, crowded):
        return sympy.Float(0, digits)
    while True:
        with ctx.workprec(precision):
            balls = [_ball(x, precision) for x in events]
            value = _uncrowded(crowding, n, [(1 - x, x) for x in balls], arb_mat, precision)
            value = arb(1 - value if crowded else value)
        if value.rel_accuracy_bits() >= wanted:
            mantissa, exponent = value.mid().man_exp()
            return sympy.Float((0, int(mantissa), int(exponent)), digits)
        precision *= 2


def _is_possible(crowding: Crowding, n: int, events: Sequence[sympy.Expr], crowded: bool) -> bool:
    """Whether the probability is positive: a ball around 0 never gains relative accuracy."""
    extreme = [int(x != 0 if crowded else x == 1) for x in events]
    if len(set(extreme)) == 1:
        return bool(extreme[0] and n >= crowding.k) == crowded
    return bool(_uncrowded(crowding, n, [(1 - x, x) for x in extreme], fmpz_mat, 1) == 0) == crowded


def _ball(x: sympy.Expr, precision: int) -> arb:
    if x.is_Rational:
        return arb(to_fmpq(x))
    middle = sympy.Rational(x.evalf(precision // 3 + 10, maxn=precision + 1000, strict=True))
    return arb(to_fmpq(middle)) * arb(1, (1, -precision))


def _uncrowded(crowding: Crowding, n: int, events: Sequence[Any], matrix: Any, bits: int) -> Any:
    """Σ of the first row of M₁ … Mₙ on a line, and its trace on a ring. An event is (calm, event)."""
    size, words = crowding.state_count(), 1 + bits // 64
    is_ring = crowding.circular and n >= crowding.m
    starts = range(size if is_ring else 1)
    stepping = n * size * (size if is_ring else 1) * (_STEP_COST + words * _PRODUCT_COST // 4)
    products = len(events) * 2 + (2 * n.bit_length() if matrix is arb_mat else 4)
    squaring = products * size**2 * (_STEP_COST // 10 + size * words * _PRODUCT_COST)
    check_size(
        f"the power of the matrix of {crowding}", min(stepping, squaring), "operations", qualifier="about"
    )
    moves = crowding.automaton().moves
    if stepping < squaring:
        ends = [_walked(moves, start, n, events) for start in starts]
        return sum(end[start] for start, end in enumerate(ends)) if is_ring else sum(ends[0])
    factors = [matrix(transfer_rows(moves, *pair)) for pair in events]
    periods, rest = divmod(n, len(events))
    power = reduce(mul, factors[:rest], _power(reduce(mul, factors), periods))
    return sum(power[state if is_ring else 0, state] for state in range(size))


def _power(matrix: Any, exponent: int) -> Any:
    """FLINT's own power takes only exponents that fit in a word."""
    result = matrix**0
    for bit in bin(exponent)[2:]:
        result = result * result * matrix if bit == "1" else result * result
    return result


def _walked(moves: Moves, start: int, n: int, events: Sequence[Any]) -> list[Any]:
    weights: list[Any] = [int(state == start) for state in range(len(moves))]
    for position in range(n):
        calm, event = events[position % len(events)]
        before, weights = weights, [0] * len(moves)
        for weight, (quiet, struck) in zip(before, moves, strict=True):
            weights[quiet] += weight * calm
            if struck is not None:
                weights[struck] += weight * event
    return weights
