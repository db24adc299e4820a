"""The methods of a family that give formulas and values for every n."""

from dataclasses import replace
from typing import Any

import sympy

from symrel.algebra.numbers import Value
from symrel.algebra.symbols import check_symbols
from symrel.display.rendered import Rendered
from symrel.display.sequences import Vector
from symrel.errors import check_flag
from symrel.families import recurrences, values
from symrel.families.crowding import Crowding
from symrel.families.generating import uncrowded_counts, working_counts
from symrel.families.powering import transfer_rows
from symrel.families.reading import read_chance, read_size, read_symbol
from symrel.families.recurrences import Recurrence
from symrel.size import check_size
from symrel.systems.system import System


class Formulas(Rendered):
    """Each method takes p, the probability that a component works (by default ``sr.p``), or q = 1 − p."""

    _crowding: Crowding

    def system(self, n: Any) -> System:
        """The system of n components, or of a list of labels and systems.

        >>> import symrel as sr
        >>> sr.families.KWithinM(2, 3).system(10) == sr.k_within_m(2, 3, 10)
        True
        """
        return values.system(self._crowding, n)

    def reliability(
        self, n: object, p: object = None, *, q: object = None, digits: int | None = None
    ) -> Value:
        """R_n. A symbolic n, k or m gives the closed form, which holds from the smallest system on.

        A list of probabilities repeats along the system. ``digits`` rounds the exact value, for any n.

        >>> import symrel as sr, sympy
        >>> sr.families.KOutOfN(3, "F").reliability(sympy.Symbol("n"), q=sr.q)
        Sum(q**i*(1 - q)**(-i + n)*binomial(n, i), (i, 0, 2))
        >>> sr.families.Consecutive(2).reliability(4, "0.9")
        243/250
        """
        return values.probability(self._crowding, n, p, q, digits, working=True)

    def unreliability(
        self, n: object, p: object = None, *, q: object = None, digits: int | None = None
    ) -> Value:
        """1 − R_n, to full relative precision.

        >>> import symrel as sr
        >>> sr.families.Consecutive(3, circular=True).unreliability(10**9, q=1e-20)
        1e-51
        """
        return values.probability(self._crowding, n, p, q, digits, working=False)

    def working_states(self, j: object, n: object) -> sympy.Expr:
        """N(j, k, n): the number of working states with exactly j failed components, for 0 ≤ j ≤ n.

        >>> import symrel as sr, sympy
        >>> sr.families.KWithinM(2, 3).working_states(3, 10)
        20
        >>> sr.families.KWithinM(2, 3).working_states(*sympy.symbols("j n"))
        Piecewise((binomial(-2*j + n + 2, j), j <= n/3 + 2/3), (0, True))
        """
        check_symbols([j, n, self._crowding.k, self._crowding.m])
        return values.working_states(self._crowding, read_size(j, "j"), read_size(n, "n"))

    def minimal_cut_count(self, n: object) -> sympy.Expr:
        """The number of minimal cuts. For windows of kind "G", n must be a number.

        >>> import symrel as sr, sympy
        >>> sr.families.KWithinM(4, 5).minimal_cut_count(sympy.Symbol("n"))
        4*n - 15
        """
        return values.minimal_set_count(self._crowding, n, cuts=True)

    def minimal_path_count(self, n: object) -> sympy.Expr:
        """The number of minimal paths. For windows of kind "F", n must be a number.

        >>> import symrel as sr, sympy
        >>> sr.families.KOutOfN(3).minimal_path_count(sympy.Symbol("n"))
        binomial(n, 3)
        """
        return values.minimal_set_count(self._crowding, n, cuts=False)

    def states(self) -> Vector:
        """The rows of the transfer matrix: how many steps ago each event that still matters happened.

        An event is a failure for kind "F", and a working component for kind "G". k-out-of-n only counts them.

        >>> import symrel as sr
        >>> sr.families.KWithinM(3, 4).states()
        ((), (0), (1), (0, 1), (0, 2), (1, 2))
        """
        memories = self._crowding.automaton().memories
        if self._crowding.m is None:
            return Vector(memories)
        return Vector(tuple(i for i in range(x.bit_length()) if x >> i & 1) for x in memories)

    def transfer_matrix(
        self, p: object = None, *, q: object = None, absorbing: bool = False
    ) -> sympy.ImmutableMatrix:
        """The smallest matrix M of the moves between `states`, as one more component is read.

        The first row of Mⁿ sums to R_n on a line, and its trace is R_n on a ring; for kind "G" they give
        1 − R_n. ``absorbing`` adds a last state in which the outcome is settled, so that each row sums to 1.

        >>> import symrel as sr
        >>> sr.families.KWithinM(2, 3).transfer_matrix().tolist()
        [[p, 1 - p, 0], [0, 0, p], [p, 0, 0]]
        """
        check_flag("absorbing", absorbing)
        chance, size = read_chance(p, q), self._crowding.state_count()
        check_size(f"the transfer matrix of {self._crowding}", size**2, "terms")
        moves = self._crowding.automaton().moves
        calm, event = self._crowding.by_event(chance.p, chance.q)
        rows = transfer_rows(moves, calm, event)
        if absorbing:
            rows = [
                [*row, event if struck is None else 0] for row, (_, struck) in zip(rows, moves, strict=True)
            ]
            rows.append([0] * size + [1])
        return sympy.ImmutableMatrix(rows).applyfunc(chance.result)

    def generating_function(self, z: sympy.Symbol, p: object = None, *, q: object = None) -> sympy.Expr:
        """Σ R_n zⁿ over n ≥ 0, a rational function. Fewer than m components count as one window.

        >>> import symrel as sr, sympy
        >>> sr.families.Consecutive(2).generating_function(sympy.Symbol("z"))
        (z*(1 - p) + 1)/(-p*z**2*(1 - p) - p*z + 1)
        """
        chance = read_chance(p, q)
        z = read_symbol(z, "z", chance.p)
        top, bottom = (
            recurrences.in_powers(x, z, chance.p, chance.q) for x in working_counts(self._crowding)
        )
        return chance.result(top / bottom)

    def recurrence(self, p: object = None, *, q: object = None) -> Recurrence:
        """The shortest linear recurrence with constant coefficients that R_n satisfies for every p.

        >>> import symrel as sr
        >>> sr.families.Consecutive(2).recurrence()
        R(n) = p*R(n - 1) + p*(1 - p)*R(n - 2)
        R(0) = 1
        R(1) = 1
        """
        chance = read_chance(p, q, sympy.Symbol("n"))
        parts = recurrences.coefficients_and_initial(working_counts(self._crowding), chance.p, chance.q)
        return Recurrence(*(Vector(map(chance.result, part)) for part in parts))

    def decay_rate(self, p: object = None, *, q: object = None) -> Value:
        """The limit of the n-th root of R_n for kind "F", and of 1 − R_n for kind "G": an algebraic number.

        A symbolic p needs a recurrence of order 2 at most, or k-out-of-n.

        >>> import symrel as sr
        >>> sr.families.Consecutive(2).decay_rate("1/2")
        1/4 + sqrt(5)/4
        >>> sr.families.Consecutive(3).decay_rate("1/2")
        CRootOf(8*x**3 - 4*x**2 - 2*x - 1, 0)
        """
        chance = read_chance(p, q)
        if self._crowding.m is None:
            return chance.result(self._crowding.by_event(chance.p, chance.q)[0])
        counts = uncrowded_counts(replace(self._crowding, circular=False))
        return chance.result(recurrences.largest_root(counts, chance.p, chance.q))
