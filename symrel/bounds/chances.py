"""The arithmetic of bounds: one formula serves rationals, floats, arrays and sympy expressions."""

import math
from collections.abc import Iterable
from functools import reduce
from typing import Any, Literal, NamedTuple

import numpy as np
import sympy
from flint import fmpq

from symrel.algebra.numbers import Value, to_fmpq, to_rational, without_floats
from symrel.errors import TooLargeError
from symrel.size import check_size

Kind = Literal["rational", "float", "symbolic"]

_OPERATIONS_A_BIT = 2000
_LARGEST_FLOAT_POWER = 10**100  # a higher power would magnify a factor's underflow


class Chance(NamedTuple):
    """A probability and its complement, each computed directly so that a small float keeps its digits.

    A formula that ``strays`` can leave [0, 1].
    """

    yes: Any
    no: Any
    strays: bool = False

    def __invert__(self) -> "Chance":
        return Chance(self.no, self.yes, self.strays)


def estimate(value: Any, *, strays: bool = True) -> Chance:
    """A value whose complement is known only by subtraction."""
    return Chance(value, 1 - value, strays)


def extreme(which: Any, values: Iterable[sympy.Expr]) -> sympy.Expr:
    """``sympy.Min`` or ``sympy.Max``, without its slow comparisons of every two formulas."""
    distinct = list(dict.fromkeys(x for v in values for x in (v.args if isinstance(v, which) else [v])))
    formulas = [x for x in distinct if not x.is_number]
    if numbers := [x for x in distinct if x.is_number]:
        formulas.append(reduce(which, numbers))
    return formulas[0] if len(formulas) == 1 else which(*formulas, evaluate=False)


def exceeds(one: Value, other: Value) -> bool:
    """Whether ``one`` is known to be the larger, at some point if they are arrays."""
    if isinstance(one, np.ndarray) or isinstance(other, np.ndarray):
        return bool(np.any(np.asarray(one, float) > np.asarray(other, float)))
    one, other = (without_floats(sympy.sympify(x, strict=True)) for x in (one, other))
    return bool((one - other).is_extended_positive)


class Numbers:
    """Operations on values of one ``kind``. Floats are arrays if there is a ``shape``."""

    def __init__(self, kind: Kind, shape: tuple[int, ...] | None = None) -> None:
        self.kind, self.shape = kind, shape
        self.zero, self.one = self.inward(sympy.S.Zero), self.inward(sympy.S.One)
        self.never, self.always = Chance(self.zero, self.one), Chance(self.one, self.zero)

    def inward(self, value: Value) -> Any:
        """One of the caller's values, in this arithmetic."""
        if self.kind == "float":
            return value if isinstance(value, np.ndarray) else float(value)
        return to_fmpq(value) if self.kind == "rational" else sympy.sympify(value, strict=True)

    def outward(self, value: Any) -> Value:
        """A result for the caller."""
        if self.kind == "float":
            return float(value) if self.shape is None else np.broadcast_to(value, self.shape).copy()
        return to_rational(value) if self.kind == "rational" else value

    def total(self, values: Iterable[Any]) -> Any:
        return sympy.Add(*values) if self.kind == "symbolic" else sum(values, self.zero)

    def product(self, values: Iterable[Any]) -> Any:
        return sympy.Mul(*values) if self.kind == "symbolic" else math.prod(values, start=self.one)

    def quotient(self, top: Any, bottom: Any) -> Any:
        """Zero where ``bottom`` is."""
        if self.kind == "float":
            return np.where(bottom == 0, 0.0, top / np.where(bottom == 0, 1.0, bottom))
        return self.zero if bottom == 0 else top / bottom

    def smallest(self, values: Iterable[Any]) -> Any:
        if self.kind == "symbolic":
            return extreme(sympy.Min, values)
        return min(values) if self.shape is None else reduce(np.minimum, values)

    def largest(self, values: Iterable[Any]) -> Any:
        if self.kind == "symbolic":
            return extreme(sympy.Max, values)
        return max(values) if self.shape is None else reduce(np.maximum, values)

    def least(self, chances: Iterable[Chance]) -> Chance:
        yes, no, strays = zip(*chances, strict=True)
        return Chance(self.smallest(yes), self.largest(no), any(strays))

    def most(self, chances: Iterable[Chance]) -> Chance:
        return ~self.least(~chance for chance in chances)

    def all_of(self, chances: Iterable[Chance]) -> Chance:
        """The chance that independent events all happen."""
        if self.kind == "symbolic":
            return estimate(sympy.Mul(*(chance.yes for chance in chances)), strays=False)
        if self.kind == "rational":
            factors: list[fmpq] = [chance.yes for chance in chances]
            _check_bits(sum(x.q.bit_length() for x in factors))
            while len(factors) > 8:  # in pairs, so that few of the products are long
                factors = [self.product(factors[i : i + 2]) for i in range(0, len(factors), 2)]
            return estimate(self.product(factors), strays=False)
        yes, no = self.one, self.zero
        for chance in chances:
            yes, no = yes * chance.yes, no + yes * chance.no
        return Chance(yes, no)

    def repeated(self, chance: Chance, count: int) -> Chance:
        """The chance that ``count`` independent events, all alike, happen."""
        if count == 1:
            return chance
        if self.kind != "float":
            if self.kind == "rational":
                _check_bits(count * (chance.yes.q - 1).bit_length())
                count = count if chance.yes.q > 1 else 1
            return estimate(chance.yes**count, strays=False)
        check_float_count(count)
        with np.errstate(divide="ignore", invalid="ignore"):
            logarithm = float(count) * np.where(chance.no < 0.5, np.log1p(-chance.no), np.log(chance.yes))
        return Chance(np.exp(logarithm), -np.expm1(logarithm))


def check_float_count(count: int) -> None:
    """Refuse to combine so many floats that those lost to underflow could matter."""
    if count > _LARGEST_FLOAT_POWER:
        raise TooLargeError("floats cannot carry a bound over more than 1e100 sets. Use the symbol sr.p")


def _check_bits(bits: int) -> None:
    operations = _OPERATIONS_A_BIT * bits
    check_size("the exact product", operations, "operations", qualifier="about", instead="Use floats")
