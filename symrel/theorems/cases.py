"""The cases that a claim yields. Each is one statement, with labels that say where it stands."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from symrel.errors import InputError
from symrel.theorems.judging import Finding, judge_chain, judge_truth

Where = Mapping[Any, Any] | None


@dataclass(frozen=True)
class Case:
    """A statement that is judged only when it is asked, so that a failure can be found again cheaply."""

    judge: Callable[[], Finding]
    labels: Mapping[str, Any]
    is_cell: bool = False

    def __bool__(self) -> bool:
        raise InputError("a case has no truth value: yield it, or return it from a conjecture")


def equal(*sides: object, where: Where = None, assuming: object = None, **labels: object) -> Case:
    """The case that the sides are equal: numbers, formulas, sequences or mappings of them, sets or systems.

    Formulas must agree for all values of their symbols, or on the domain that ``where`` and ``assuming``
    give, as for `prove`. Every other keyword is a label, which a counterexample shows.

    >>> import symrel as sr
    >>> @sr.theorems.claim("pair", "Two in parallel have $R = 1 - q^2$.")
    ... def pair(depth):
    ...     yield sr.theorems.equal(sr.parallel(n=2).reliability(sr.p), 1 - (1 - sr.p) ** 2, n=2)
    ...     return sr.theorems.everything("symbolic p")
    >>> sr.theorems.verify(pair).status
    'proved'
    """
    return _chain("==", sides, where, assuming, labels)


def at_most(*sides: object, where: Where = None, assuming: object = None, **labels: object) -> Case:
    """The case a ≤ b ≤ …, with the arguments of `equal`.

    >>> import symrel as sr
    >>> case = sr.theorems.at_most(0, sr.p**2, sr.p, where={sr.p: (0, 1)}, n=2)
    """
    return _chain("<=", sides, where, assuming, labels)


def below(*sides: object, where: Where = None, assuming: object = None, **labels: object) -> Case:
    """The case a < b < …, with the arguments of `equal`.

    >>> import symrel as sr
    >>> case = sr.theorems.below(0, sr.bridge().reliability("0.9"), 1, p="0.9")
    """
    return _chain("<", sides, where, assuming, labels)


def at_least(*sides: object, where: Where = None, assuming: object = None, **labels: object) -> Case:
    """The case a ≥ b ≥ …, with the arguments of `equal`.

    >>> import symrel as sr
    >>> case = sr.theorems.at_least(sr.p, sr.p**2, where={sr.p: (0, 1)})
    """
    return _chain(">=", sides, where, assuming, labels)


def above(*sides: object, where: Where = None, assuming: object = None, **labels: object) -> Case:
    """The case a > b > …, with the arguments of `equal`.

    >>> import symrel as sr
    >>> case = sr.theorems.above(sr.bridge().reliability("0.9"), "0.9")
    """
    return _chain(">", sides, where, assuming, labels)


def holds(fact: object, /, **labels: object) -> Case:
    """The case that a `Verdict` is "proved", or that the result of an exact test is True.

    >>> import symrel as sr
    >>> case = sr.theorems.holds(sr.bridge().is_coherent, system=sr.bridge())
    """
    return Case(partial(judge_truth, fact, True), labels)


def fails(fact: object, /, **labels: object) -> Case:
    """The case that a `Verdict` is "refuted", or a test False: a witness for "does not imply" or "only if".

    >>> import symrel as sr
    >>> case = sr.theorems.fails(sr.prove(sr.p**2 >= sr.p, where={sr.p: (0, 1)}))
    """
    return Case(partial(judge_truth, fact, False), labels)


def _chain(
    sign: str, sides: tuple[object, ...], where: Where, assuming: object, labels: Mapping[str, Any]
) -> Case:
    if len(sides) < 2:
        raise InputError(f"a comparison needs at least two sides, not {len(sides)}")
    return Case(partial(judge_chain, sign, sides, where, assuming), labels)
