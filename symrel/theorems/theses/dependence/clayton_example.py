"""The example that chapters 3 and 4 share: exponential lives of rates 1, 2, …, in the variable x =
exp(−t)."""

import sympy

from symrel.dependence import Clayton, distortion
from symrel.systems import consecutive
from symrel.theorems.theses.scopes import cube

x = sympy.Symbol("x", positive=True)
ALL_TIMES = cube([x], is_open=True)


def survivals(n: int) -> list[sympy.Expr]:
    return [x**rate for rate in range(1, n + 1)]


def all_failed(*rates: int) -> sympy.Expr:
    """Clayton's copula with θ = 1 at these components' distribution functions, as the thesis writes it."""
    return 1 / (sum(1 / (1 - x**rate) for rate in rates) - len(rates) + 1)


def exact_reliability() -> sympy.Expr:
    """The engine's answer for the consecutive 2-out-of-3:G system under that copula."""
    return sympy.S(distortion(consecutive(2, 3, "G"), copula=Clayton(1)).reliability(survivals(3)))
