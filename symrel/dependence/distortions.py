"""The reliability of a system whose components a copula joins."""

from collections.abc import Sequence
from typing import Any

from flint import arb
from sympy import S

from symrel.algebra.numbers import FloatArray, Value
from symrel.algebra.symbols import check_symbols
from symrel.dependence.arithmetic import Lift
from symrel.dependence.copula import Copula, SurvivalCopula
from symrel.dependence.core import kinds_of
from symrel.dependence.events import Event
from symrel.dependence.formulas import read_copula
from symrel.dependence.importance import importance
from symrel.diagram.core import Diagram
from symrel.display.rendered import Rendered
from symrel.display.tables import TableMapping
from symrel.errors import InputError, check_choice
from symrel.systems import System
from symrel.systems.probabilities import Probabilities, read_probabilities
from symrel.systems.system import read_system

_MEASURES = (
    "birnbaum",
    "improvement_potential",
    "criticality",
    "risk_decrease",
    "raw",
    "rrw",
    "fussell_vesely",
)


class Joined:
    """A diagram under a copula, in terms of each component's probabilities p of working and q of failure."""

    def __init__(self, diagram: Diagram, copula: Copula, on_failures: bool, kinds: Sequence[int]) -> None:
        while isinstance(copula, SurvivalCopula):
            copula, on_failures = copula.survival_copula(), not on_failures
        self.on_failures = on_failures
        self.sign = -1 if on_failures else 1  # how the copula's arguments move as the components improve
        self.event: Event = copula._event(diagram.dual() if on_failures else diagram, kinds)

    def tails(self, p: Sequence[Any], q: Sequence[Any], lift: Lift = S) -> tuple[Any, Any]:
        """The reliability and the unreliability, in any arithmetic."""
        value = self.event.probability(q if self.on_failures else p, lift)
        return (1 - value, value) if self.on_failures else (value, 1 - value)

    def slopes(self, p: Sequence[Any], q: Sequence[Any], lift: Lift = S) -> list[Any]:
        return self.event.slopes(q if self.on_failures else p, self.sign, lift)

    def wide(self, p: list[arb], q: list[arb], densities: list[arb]) -> tuple[arb, arb]:
        """The reliability and the density at one point, without underflow."""
        u, rest = (p, q)[:: self.sign]
        *tails, flow = self.event.wide(u, rest, [-self.sign * f for f in densities])
        return tails[self.on_failures], (-self.sign * flow).mid()

    def float_tails(self, p: FloatArray, q: FloatArray) -> FloatArray:
        """Three rows: the reliability, the unreliability, and their error."""
        return self.event.float_tails(*(p, q)[:: self.sign])[[1, 0, 2] if self.on_failures else [0, 1, 2]]

    def float_slopes(self, p: FloatArray, q: FloatArray) -> FloatArray:
        u, rest = (p, q)[:: self.sign]
        return self.event.float_slopes(u, rest, self.sign)

    def float_density(self, p: FloatArray, q: FloatArray, densities: FloatArray) -> FloatArray:
        u, rest = (p, q)[:: self.sign]
        return self.event.float_flow(u, rest, densities, -self.sign)


class Distortion(Rendered):
    """The function Q with R = Q(p_1, …, p_n), for a system and a copula. `distortion` makes it.

    >>> import symrel as sr
    >>> sr.distortion(sr.series(n=2), survival_copula=sr.Clayton(1)).reliability("1/2")
    1/3
    """

    def __init__(self, system: System, copula: object = None, survival_copula: object = None) -> None:
        if (copula is None) == (survival_copula is None):
            raise InputError(
                "give either copula=, which joins distribution functions, or survival_copula=, which joins "
                "survival functions"
            )
        self._system = read_system(system)
        self._on_failures = copula is not None
        self._copula = read_copula(copula if self._on_failures else survival_copula)
        self._copula._check_dimension(len(system.components))
        self._cache: dict[tuple[int, ...], Joined] = {}

    def reliability(self, p: object = None, *, q: object = None) -> Value:
        """The probability that the system works. ``p`` and ``q`` are as in `System.reliability`.

        >>> import symrel as sr, sympy
        >>> sr.distortion(sr.consecutive(2, 3, kind="G"), survival_copula=sympy.Function("K")).reliability()
        K(1, p_2, p_3) + K(p_1, p_2, 1) - K(p_1, p_2, p_3)
        """
        return self._tail(self._read(p, q), 0)

    def unreliability(self, p: object = None, *, q: object = None) -> Value:
        """One minus `reliability`, computed directly: a tiny float keeps its digits.

        >>> import symrel as sr
        >>> f"{sr.distortion(sr.parallel(n=2), copula=sr.Clayton(1)).unreliability(q=1e-20):.12g}"
        '5e-21'
        """
        return self._tail(self._read(p, q), 1)

    def error(self, p: object = None, *, q: object = None) -> Value:
        """An estimate of the absolute error of both `reliability` and `unreliability` in floats.

        >>> import symrel as sr
        >>> sr.distortion(sr.bridge(), copula=sr.Student(0.5, 4)).error(0.9) < 1e-9
        True
        """
        at = self._read(p, q)
        return at.shaped(self._joined(kinds_of(at.values)).float_tails(*self._copula._floats(at))[2])

    def importance(
        self, p: object = None, measure: str = "birnbaum", *, q: object = None
    ) -> TableMapping[Any]:
        """A mapping from each label to its importance; the copula stays as it is while p_i changes.

        With B_i = ∂Q/∂p_i (from the right), F the unreliability, and F(0_i), F(1_i) the same at p_i = 0, 1:

        - "birnbaum": B_i; "criticality": q_i B_i / F;
        - "improvement_potential": F − F(1_i); "risk_decrease": (F − F(1_i)) / F;
        - "raw": F(0_i) / F; "rrw": F / F(1_i), which can be infinite;
        - "fussell_vesely": P(a minimal cut that holds i has failed) / F, for a monotone system.

        >>> import symrel as sr
        >>> sr.distortion(sr.series(n=2), survival_copula=sr.Clayton(1)).importance("1/2")[1]
        4/9
        """
        check_choice("measure", measure, _MEASURES)
        return self._system._table(measure, importance(self, self._read(p, q), measure))

    def _read(self, p: object, q: object) -> Probabilities:
        at = read_probabilities(self._system._components, p, q)
        check_symbols([*self._copula.free_symbols, *at.values])
        return at

    def _joined(self, kinds: Sequence[int], diagram: Diagram | None = None) -> Joined:
        if diagram is not None:
            return Joined(diagram, self._copula, self._on_failures, kinds)
        if tuple(kinds) not in self._cache:
            self._cache = {tuple(kinds): self._joined(kinds, self._system._diagram)}
        return self._cache[tuple(kinds)]

    def _tail(self, at: Probabilities, which: int, diagram: Diagram | None = None) -> Value:
        joined = self._joined(kinds_of(at.values), diagram)
        if self._copula._wants_floats(at):
            return at.shaped(joined.float_tails(*at.floats())[which])
        return joined.tails(*at.both(list(map(S, at.values))))[which]

    def _as_text(self) -> str:
        return f"distortion({self._system}, {'' if self._on_failures else 'survival_'}copula={self._copula})"


def distortion(system: System, *, copula: object = None, survival_copula: object = None) -> Distortion:
    """The reliability of a system as a function of those of its dependent components.

    ``copula`` joins the probabilities of failure: P(all of A have failed) = C(q_i for i in A).
    ``survival_copula`` joins those of working: P(all of A work) = K(p_i for i in A). Give one of them, as a
    copula or as an undefined ``sympy.Function``. Its coordinates are in the order of ``system.components``.

    >>> import symrel as sr
    >>> sr.distortion(sr.parallel(n=2), copula=sr.Clayton(1)).reliability("0.9")
    18/19
    >>> sr.distortion(sr.parallel(n=2), survival_copula=sr.Clayton(1)).reliability("0.9")
    54/55
    """
    return Distortion(system, copula, survival_copula)
