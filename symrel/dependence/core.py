"""A copula as a value: its parameters, their ranges, and the kind of number that it gives."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import sympy

from symrel.algebra.numbers import FloatArray, Value, read_exact, read_number
from symrel.algebra.symbols import check_symbols
from symrel.dependence.parameters import Parametrised
from symrel.errors import InputError, brief
from symrel.proof.kernel.statement import Condition
from symrel.systems.probabilities import Probabilities


class CopulaCore(Parametrised):
    """Parameters are numbers, expressions, text, copulas, or nested tuples of these."""

    _dimension: int | None = None
    _is_exchangeable = True
    _is_numeric = False  # whether it has no formula
    _has_ties = False  # whether two lifetimes that it joins may end at the same time
    _spans_diagonal = True  # whether all coordinates can be small together, and all large

    def __init__(self, **parameters: Any) -> None:
        super().__init__(**parameters)
        check_symbols(self._leaves)
        self._check_ranges(2, "")

    @property
    def dimension(self) -> int | None:
        """The number of coordinates, or None if the parameters leave it open.

        >>> import symrel as sr
        >>> sr.MarshallOlkin([0.2, 0.5]).dimension, sr.Clayton(2).dimension
        (2, None)
        """
        return self._dimension

    @property
    def free_symbols(self) -> frozenset[sympy.Symbol]:
        """The symbols in the parameters.

        >>> import symrel as sr, sympy
        >>> sr.Frank(sympy.Symbol("theta")).free_symbols
        frozenset({theta})
        """
        return frozenset().union(*(x.free_symbols for x in self._leaves if isinstance(x, sympy.Basic)))

    @cached_property
    def _leaves(self) -> list[Any]:
        return list(_flattened(tuple(self._parameters.values())))

    @cached_property
    def _has_floats(self) -> bool:
        formulas = (x for x in self._leaves if isinstance(x, sympy.Basic))
        return any(isinstance(x, float) for x in self._leaves) or any(x.has(sympy.Float) for x in formulas)

    def _conditions(self, n: int) -> list[Condition]:
        """What the parameters must meet in dimension n."""
        return []

    def _has_density(self, n: int) -> bool:
        return True

    def _check_dimension(self, n: int) -> None:
        if n < 1 or n != (self._dimension or n):
            raise InputError(f"{self} joins {self._dimension or 'one or more'} coordinates, not {n}")
        self._check_ranges(max(n, 2), f" in dimension {n}")

    def _check_ranges(self, n: int, place: str) -> None:
        for left, sign, right in self._conditions(n):
            if sympy.Rel(left, right, sign) is sympy.false:
                raise InputError(f"{self} is no copula{place}: it needs {left} {sign} {right}")

    def _wants_floats(self, at: Probabilities) -> bool:
        are_numbers = not any(isinstance(x, sympy.Expr) and x.free_symbols for x in at.values)
        if at.shape is not None:
            self._floats(at)
        is_inexact = at.kind == "float" or self._has_floats or self._is_numeric
        return are_numbers and is_inexact and self._is_known

    @property
    def _is_known(self) -> bool:
        return not self.free_symbols and not any(isinstance(x, str) for x in self._leaves)

    def _floats(self, at: Probabilities) -> tuple[FloatArray, FloatArray]:
        if not self._is_known or any(isinstance(x, sympy.Expr) and x.free_symbols for x in at.values):
            raise InputError(f"floats need numbers throughout, but got {self} at {brief(at.values)}")
        return at.floats()

    def _constant(self, value: sympy.Expr) -> Value:
        return float(value) if (self._has_floats or self._is_numeric) and not value.free_symbols else value


def read_parameter(value: object, name: str) -> Value:
    """One number or expression, with a float left a float."""
    read_exact(value, name)
    return read_number(value, name)


def exact(parameter: Value) -> sympy.Expr:
    return read_exact(parameter, "a parameter")


def kinds_of(values: Sequence[Any]) -> list[int]:
    """Numbers from 0 that are equal where the values are."""
    seen: dict[Any, int] = {}
    keys = ((x.shape, x.tobytes()) if isinstance(x, np.ndarray) else x for x in values)
    return [seen.setdefault(key, len(seen)) for key in keys]


def _flattened(value: Any) -> Iterator[Any]:
    if isinstance(value, CopulaCore):
        yield from value._leaves
    elif isinstance(value, tuple):
        for entry in value:
            yield from _flattened(entry)
    else:
        yield value
