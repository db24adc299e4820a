"""A law as a value: its parameters, its parts and its symbols."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import sympy

from symrel.algebra.symbols import check_symbols
from symrel.dependence.parameters import Parametrised
from symrel.lifetimes.values import Positives, exact, has_floats, symbols_of


class LawValue(Parametrised):
    """Parameters are numbers, expressions, systems, copulas, laws, or tuples of these."""

    def __init__(self, **parameters: Any) -> None:
        super().__init__(**parameters)
        check_symbols(self._symbols)

    @property
    def free_symbols(self) -> frozenset[sympy.Symbol]:
        """The symbols in the parameters.

        >>> import symrel as sr, sympy
        >>> sr.Weibull(sympy.Symbol("alpha"), 1).free_symbols
        frozenset({alpha})
        """
        return self._symbols

    def _entries(self) -> Iterator[Any]:
        for value in self._parameters.values():
            yield from value if isinstance(value, tuple) else [value]

    @cached_property
    def _parts(self) -> tuple[Any, ...]:
        """The distinct laws that this one is made of."""
        return tuple({entry: None for entry in self._entries() if isinstance(entry, LawValue)})

    @cached_property
    def _exact(self) -> dict[str, sympy.Expr]:
        """The parameters that are numbers or expressions, without floats."""
        return {k: exact(x) for k, x in self._parameters.items() if isinstance(x, float | sympy.Expr)}

    @cached_property
    def _has_floats(self) -> bool:
        return any(map(has_floats, self._entries())) or any(part._has_floats for part in self._parts)

    @cached_property
    def _symbols(self) -> frozenset[sympy.Symbol]:
        return frozenset().union(*map(symbols_of, self._entries()), *(part._symbols for part in self._parts))

    def _positive_parameters(self) -> list[sympy.Expr]:
        return list(self._exact.values())

    @cached_property
    def _positive_symbols(self) -> frozenset[sympy.Symbol]:
        """The symbols that the ranges of the parameters force to be positive."""
        own = []
        for parameter in self._positive_parameters():
            factor, rest = parameter.as_coeff_Mul()
            base = 1 / rest if rest.is_Pow and rest.exp == -1 else rest
            if base.is_Symbol and factor > 0:
                own.append(base)
        return frozenset(own).union(*(part._positive_symbols for part in self._parts))

    @cached_property
    def _positives(self) -> Positives:
        return Positives(self._positive_symbols)
