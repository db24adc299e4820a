"""The default symbols, and the check that no two symbols share a name."""

from collections.abc import Iterable

import sympy

from symrel.errors import InputError

# No assumptions: these equal what sympy.symbols("p q t") gives, and no inequality in them decides itself.
p, q, t = sympy.symbols("p q t")


def check_symbols(values: Iterable[object]) -> None:
    """Refuse two different symbols with one name anywhere in ``values``; other values are passed over."""
    seen: dict[str, sympy.Symbol] = {}
    for value in values:
        if not isinstance(value, sympy.Basic):
            continue
        for symbol in value.free_symbols:
            other = seen.setdefault(str(symbol) if not symbol.is_Symbol else symbol.name, symbol)
            if other != symbol:
                raise InputError(
                    f"two different symbols are named {symbol}: {sympy.srepr(other)} and "
                    f"{sympy.srepr(symbol)}; use one of them throughout"
                )
