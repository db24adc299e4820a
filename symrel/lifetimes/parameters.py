"""A law as a value: its parameters, its symbols, equality and display."""

from collections.abc import Iterator, Mapping
from functools import cached_property, partial
from types import MappingProxyType
from typing import Any

import sympy

from symrel.algebra.symbols import check_symbols
from symrel.display.rendered import Rendered
from symrel.display.values import call_latex, value_text
from symrel.lifetimes.values import Positives, exact, has_floats, symbols_of


class LawValue(Rendered):
    """An immutable value with named parameters. Calling its class with them makes it again."""

    _parameters: dict[str, Any]

    def __init__(self, **parameters: Any) -> None:
        vars(self)["_parameters"] = parameters
        check_symbols(self._symbols)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a law cannot be changed; make a new one instead of setting {name}")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LawValue) and type(self) is type(other) and self._key == other._key

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(type(self), **self._parameters), ()

    @property
    def parameters(self) -> Mapping[str, Any]:
        """The arguments that make this law, by name.

        >>> import symrel as sr
        >>> dict(sr.Weibull(2, "0.5").parameters)
        {'shape': 2, 'rate': 1/2}
        """
        return MappingProxyType(self._parameters)

    @property
    def free_symbols(self) -> frozenset[sympy.Symbol]:
        """The symbols in the parameters.

        >>> import symrel as sr, sympy
        >>> sr.Weibull(sympy.Symbol("alpha"), 1).free_symbols
        frozenset({alpha})
        """
        return self._symbols

    @property
    def _shown(self) -> dict[str, Any]:
        return self._parameters

    def _as_text(self) -> str:
        arguments = ", ".join(f"{name}={value_text(value)}" for name, value in self._shown.items())
        return f"{type(self).__name__}({arguments})"

    def _as_latex(self, *, whole: bool) -> str:
        return call_latex(type(self).__name__, self._shown.values(), whole=whole)

    @cached_property
    def _key(self) -> tuple[Any, ...]:
        return (self._has_floats, *self._parameters.values())

    @cached_property
    def _hash(self) -> int:
        return hash((type(self), self._key))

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
