"""The generating function of a family, by eliminating the states of its automaton."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import count
from math import comb
from typing import Any, NamedTuple

from flint import fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from symrel.families.crowding import Crowding, Moves
from symrel.size import check_size

_RING = fmpz_mpoly_ctx.get(("working", "failed"))
_ONE, _ZERO = _RING.constant(1), _RING.constant(0)
_RIGHT_SIDE = -1


class Counts(NamedTuple):
    """Σ N(j, n) yʲ zⁿ in lowest terms, for N(j, n) working states with j failures among n components.

    Each side lists its coefficients of 1, z, z², …, which are polynomials in y. The denominator starts at 1.
    """

    numerator: list[fmpz_poly]
    denominator: list[fmpz_poly]

    @property
    def order(self) -> int:
        return len(self.denominator) - 1

    @property
    def initial_count(self) -> int:
        """The first n at which the recurrence of the denominator holds."""
        return max(self.order, len(self.numerator))


def series(numerator: Sequence[Any], denominator: Sequence[Any]) -> Iterator[Any]:
    """The coefficients of a quotient of polynomials, in any arithmetic. The denominator starts at 1."""
    steps = [(lag, -c) for lag, c in enumerate(denominator) if lag and c]
    terms: list[Any] = []
    for n in count():
        own = numerator[n] if n < len(numerator) else denominator[0] * 0
        terms.append(sum((c * terms[n - lag] for lag, c in steps if lag <= n), own))
        yield terms[-1]


def working_counts(crowding: Crowding) -> Counts:
    """The generating function of the working states."""
    return _graded_pair(*_solved(crowding, uncrowded=crowding.kind == "F"))


def uncrowded_counts(crowding: Crowding) -> Counts:
    """The generating function of the states without a crowd."""
    return _graded_pair(*_solved(crowding, uncrowded=True))


def _solved(crowding: Crowding, *, uncrowded: bool) -> tuple[fmpz_mpoly, fmpz_mpoly]:
    states = crowding.state_count()
    # About one state in m is left once those without a loop are gone, and the entries grow with them.
    core = 1 if crowding.m is None else max(1, states // crowding.m)
    check_size(
        f"the generating function of {crowding}, whose automaton has {states:,} states,"
        if states < 10**15
        else f"the generating function of {crowding}",
        (100 if crowding.m is None else 2) * states**3 + 20 * core**6,
        "operations",
        qualifier="about",
        instead="Use .system(n)",
    )
    numerator, denominator = _uncrowded(crowding)
    if uncrowded:
        return numerator, denominator
    every = 1 - sum(_RING.gens())
    return _lowest_terms(denominator - every * numerator, every * denominator)


@lru_cache(maxsize=32)
def _uncrowded(crowding: Crowding) -> tuple[fmpz_mpoly, fmpz_mpoly]:
    calm, event = crowding.by_event(*_RING.gens())
    numerator, determinant = _eliminated(crowding.automaton().moves, calm, event)
    if crowding.circular:
        # A state depends only on the last m − 1 components, so the uncrowded rings of n ≥ m components are
        # the closed walks of length n, and Σ trace(Mⁿ) zⁿ = −z D′/D. A shorter ring is one window.
        numerator = -sum((x * determinant.derivative(i) for i, x in enumerate(_RING.gens())), _ZERO)
        traces = series(_graded(numerator), _graded(determinant))
        correction = _ZERO
        for n, trace in zip(range(crowding.m), traces, strict=False):
            correction += sum(comb(n, j) * calm ** (n - j) * event**j for j in range(min(n + 1, crowding.k)))
            correction -= _RING.from_dict({(n - j, j): c for j, c in enumerate(trace.coeffs()) if c})
        numerator += correction * determinant
    return _lowest_terms(numerator, determinant)


def _eliminated(moves: Moves, calm: fmpz_mpoly, event: fmpz_mpoly) -> tuple[fmpz_mpoly, fmpz_mpoly]:
    """Solve (I − M) g = 1 for the start, by Bareiss's method: (numerator, det(I − M))."""
    rows: dict[int, dict[int, fmpz_mpoly]] = {}
    for state, targets in enumerate(moves):
        row = rows[state] = {state: _ONE, _RIGHT_SIDE: _ONE}
        for target, weight in zip(targets, (calm, event), strict=True):
            if target is not None:
                row[target] = row.get(target, _ZERO) - weight
    # A row is rescaled only when it is next used, from the pivot at which it last changed.
    previous, changed_at = _ONE, dict.fromkeys(rows, _ONE)
    while True:
        # States without a loop go first, since their pivot is 1. The start goes last.
        state = min(reversed(rows), key=lambda s: (not s, len(rows[s]) > 2, len(rows[s][s]), len(rows[s])))
        pivot_row = rows.pop(state)
        if changed_at[state] != previous:
            pivot_row = {column: x * previous / changed_at[state] for column, x in pivot_row.items()}
        previous = pivot_row.pop(state)
        if not rows:
            return pivot_row[_RIGHT_SIDE], previous
        for other, row in rows.items():
            if (factor := row.pop(state, None)) is not None:
                for column in {*row, *pivot_row}:
                    entry = row.get(column, _ZERO) * previous - factor * pivot_row.get(column, _ZERO)
                    row[column] = entry / changed_at[other]
                changed_at[other] = previous


def _lowest_terms(numerator: fmpz_mpoly, denominator: fmpz_mpoly) -> tuple[fmpz_mpoly, fmpz_mpoly]:
    common = numerator.gcd(denominator)
    common *= common.coeffs()[-1]  # its constant term is ±1
    return numerator / common, denominator / common


def _graded_pair(numerator: fmpz_mpoly, denominator: fmpz_mpoly) -> Counts:
    return Counts(_graded(numerator), _graded(denominator))


def _graded(polynomial: fmpz_mpoly) -> list[fmpz_poly]:
    parts = [fmpz_poly() for _ in range(polynomial.total_degree() + 1)]
    for (working, failed), coefficient in zip(polynomial.monoms(), polynomial.coeffs(), strict=True):
        parts[int(working + failed)][int(failed)] = coefficient
    return parts
