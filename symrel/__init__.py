"""Exact, symbolic system reliability."""

from importlib import import_module as _import_module
from importlib.util import find_spec as _find_spec
from typing import Any as _Any

from symrel.algebra.symbols import p, q, t
from symrel.display.paper import latex
from symrel.errors import InputError, SymrelError, TooLargeError
from symrel.size import limits

__version__ = "0.1.0"
__all__ = ["InputError", "SymrelError", "TooLargeError", "latex", "limits", "p", "q", "t"]

_AREAS = ("systems", "proof", "dependence", "lifetimes", "compare", "formats")
_NAMESPACES = ("bounds", "derive", "families", "plot", "theorems")


def __getattr__(name: str) -> _Any:
    if name in _NAMESPACES and _find_spec(f"symrel.{name}"):
        return _import_module(f"symrel.{name}")
    for area in _AREAS:
        if not name.startswith("_") and _find_spec(f"symrel.{area}"):
            module = _import_module(f"symrel.{area}")
            if name in getattr(module, "__all__", ()):
                return getattr(module, name)
    raise AttributeError(f"module 'symrel' has no attribute {name!r}")


for _area in _AREAS:
    _import_module(f"symrel.{_area}")
