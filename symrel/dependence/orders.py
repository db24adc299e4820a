"""The concordance order between copulas, and orthant dependence, as verdicts."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import sympy
from sympy import S

from symrel.algebra.numbers import read_integer, without_floats
from symrel.algebra.symbols import check_symbols
from symrel.dependence.archimedean import Clayton, Frank, Gumbel
from symrel.dependence.copula import Copula, SurvivalCopula
from symrel.dependence.elementary import FGM, Comonotone, Countermonotone, Independence, MarshallOlkin
from symrel.dependence.elliptical import Elliptical, Gaussian, Student
from symrel.dependence.formulas import Archimedean, FormulaCopula, UndefinedCopula, read_copula
from symrel.errors import InputError, check_choice, check_flag
from symrel.proof import UndecidedError, Verdict
from symrel.proof.criteria import Criterion, Reducible, inequality
from symrel.proof.deciding import decide_claim
from symrel.proof.kernel.statement import Condition
from symrel.proof.prose import Words, listed
from symrel.proof.reading import read_conditions
from symrel.proof.verdict import Claim

_ORTHANTS = {"both": "concordance", "lower": "lower orthant", "upper": "upper orthant"}
_INDEPENDENT_AT = {Clayton: S.Zero, Gumbel: S.One, Frank: S.Zero, FGM: S.Zero}
_LARGEST_DIMENSION = 8  # for the inequality between the cdfs themselves


def concordance(
    first: Copula,
    second: object,
    dimension: object,
    orthant: str,
    where: Any,
    assuming: object,
    budget: float,
) -> Verdict:
    other = read_copula(second)
    check_choice("orthant", orthant, _ORTHANTS)
    own = first.dimension or other.dimension or 2
    n = own if dimension is None else read_integer(dimension, "the dimension", 2)
    conditions = list(read_conditions(where, assuming))
    for copula in (first, other):
        copula._check_dimension(n)
        conditions += [c for c in copula._conditions(n) if c.lhs.free_symbols]
    check_symbols([*first.free_symbols, *other.free_symbols, *(c.relation for c in conditions)])
    return decide_claim(Concordance(first, other, n, orthant, tuple(dict.fromkeys(conditions))), budget)


def against_independence(copula: Copula, negative: bool, *arguments: Any) -> Verdict:
    check_flag("negative", negative)
    first, second = (copula, Independence()) if negative else (Independence(), copula)
    return concordance(first, second, *arguments)


@dataclass(frozen=True, repr=False)
class Concordance(Reducible):
    """Each orthant of this kind is at most as likely under the first copula as under the second."""

    first: Copula
    second: Copula
    n: int
    orthant: str
    conditions: tuple[Condition, ...]

    def _words(self) -> Words:
        scope = [" for ", *listed([c.relation] for c in self.conditions)] if self.conditions else []
        order = f" in the {_ORTHANTS[self.orthant]} order in dimension {self.n}"
        return [self.first, " precedes ", self.second, order, *scope]

    def _criteria(self) -> Iterator[Criterion]:
        first, second = self.first, self.second
        if first == second:
            yield Criterion("The two copulas are the same.", list)
            return
        reflected = first.survival_copula(), second.survival_copula()
        if sum(isinstance(c, SurvivalCopula) for c in reflected) == 0 and reflected != (first, second):
            orthant = {"lower": "upper", "upper": "lower"}.get(self.orthant, "both")
            claim = replace(self, first=reflected[0], second=reflected[1], orthant=orthant)
            yield Criterion("Survival copulas exchange the lower and the upper orthants.", lambda: [claim])
            return
        # A formula of the caller's is only tested at sample points, so no theorem on copulas applies to it.
        if not any(isinstance(c, Archimedean | FormulaCopula) for c in (first, second, *reflected)):
            if isinstance(second, Comonotone) or isinstance(first, Countermonotone):
                yield Criterion("Every copula lies between the Fréchet bounds.", list)
            yield from self._by_parameters()
        yield Criterion("Compare the probabilities of the orthants.", self._by_definition)

    def _by_parameters(self) -> Iterator[Criterion]:
        first, second = self.first, self.second
        others = [c for c in (first, second) if not isinstance(c, Independence)]
        families = {type(c) for c in others}
        if isinstance(first, Independence) and isinstance(second, MarshallOlkin):
            yield Criterion("Lifetimes that independent shocks end are associated.", list)
        if len(families) == 1 and (family := type(others[0])) in _INDEPENDENT_AT:
            low, high = (getattr(c, "_theta", _INDEPENDENT_AT[family]) for c in (first, second))
            if self.n == 2 or self.orthant == "lower":
                yield Criterion(
                    "This family's cdf rises strictly with θ.", lambda: [self._at_most(low, high)]
                )
            elif family is not FGM:
                yield Criterion(
                    "From independence on, this family rises with θ in the supermodular order.",
                    lambda: [self._at_most(_INDEPENDENT_AT[family], low), self._at_most(low, high)],
                    necessary=False,
                )
                remark = "The cdf of each pair rises strictly with θ."
                yield Criterion(remark, lambda: [self._at_most(low, high)], sufficient=False)
        elliptical = [c for c in others if isinstance(c, Elliptical)]
        if len(elliptical) < len(others) or not others:
            return
        pairs = max((c._pairs() for c in elliptical), key=len)

        def correlations() -> list[Claim]:
            rho = [[c._rho(*ij) if isinstance(c, Elliptical) else 0 for c in (first, second)] for ij in pairs]
            return list(dict.fromkeys(self._at_most(*pair) for pair in rho))

        if families == {Gaussian} or (len(others) == 2 and elliptical[0]._df == elliptical[1]._df):
            yield Criterion("By Slepian's inequality, orthants follow the correlations.", correlations)
        elif families == {Student} and len(others) == 1:
            rho = elliptical[0]._rho(0, 1)
            yield Criterion(
                "A Student pair has tail dependence in each corner that its correlation does not rule out.",
                lambda: [self._at_most(1, rho) if first is not others[0] else self._at_most(rho, -1)],
                sufficient=False,
            )
        else:
            yield Criterion("The orthants at the medians follow the correlations.", correlations, False)

    def _at_most(self, low: object, high: object) -> Claim:
        return inequality(low, "<=", high, self.conditions)

    def _by_definition(self) -> list[Claim]:
        copulas = self.first, self.second
        if any(isinstance(c, UndefinedCopula) for c in copulas) or self.n > _LARGEST_DIMENSION:
            raise UndecidedError("no theorem that is known here applies, and there is no short formula")
        u = sympy.symbols(f"u_1:{self.n + 1}")
        taken = {str(x) for c in copulas for x in c.free_symbols} & set(map(str, u))
        if taken:
            raise InputError(f"the name {min(taken)} is needed for a coordinate; rename that parameter")
        cube = [Condition(x, sign, end) for x in u for sign, end in ((">", S.Zero), ("<", S.One))]
        # In dimension 2 the two orders are one.
        sides = [copulas] if self.orthant != "upper" or self.n == 2 else []
        if self.orthant != "lower" and self.n > 2:
            sides.append((self.first.survival_copula(), self.second.survival_copula()))
        formulas = ([without_floats(c.cdf(*u)) for c in pair] for pair in sides)
        return [inequality(low, "<=", high, [*self.conditions, *cube]) for low, high in formulas]
