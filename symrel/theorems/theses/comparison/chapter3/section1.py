"""Section 3.1: elementary symmetric functions."""

from collections.abc import Callable, Sequence
from itertools import combinations
from math import comb

import sympy

from symrel.compare import elementary_symmetric, symmetric_mean
from symrel.proof import prove
from symrel.theorems import above, at_least, at_most, below, claim, equal
from symrel.theorems.claims import Cases
from symrel.theorems.theses.comparison.rates import mean_of_order, mu, positives, products, sizes


def _without(values: Sequence[sympy.Symbol], *left_out: sympy.Symbol) -> list[sympy.Symbol]:
    return [x for x in values if x not in left_out]


@claim(
    "comparison:3.5",
    r"""$S_j(X) = x_pS_{j-1}(X^p) + S_j(X^p) = x_px_qS_{j-2}(X^{p,q}) + (x_p+x_q)S_{j-1}(X^{p,q}) +
    S_j(X^{p,q})$, where a superscript names the entries left out. If every entry is $m$, then $S_j = \binom
    njm^j$.""",
)
def splitting(depth: int) -> Cases:
    for j, n in sizes(5 + depth):
        X = positives("x", n)
        S_j = elementary_symmetric(X, j)
        yield equal(elementary_symmetric([mu] * n, j), comb(n, j) * mu**j, n=n, j=j)
        for x in X:
            yield equal(S_j, x * products(_without(X, x), j - 1) + products(_without(X, x), j), n=n, j=j, p=x)
        for x, y in combinations(X, 2):
            both, one, neither = (products(_without(X, x, y), j - taken) for taken in (2, 1, 0))
            yield equal(S_j, x * y * both + (x + y) * one + neither, n=n, j=j, p=x, q=y)
    return f"j ≤ n ≤ {n}, symbolic entries"


@claim(
    "comparison:maclaurin",
    r"""The symmetric means $m_j = (S_j/\binom nj)^{1/j}$ of positive numbers have $m_1 \ge \dots \ge m_n$.
    Newton's inequality $m_j^{2j} \ge m_{j-1}^{j-1}m_{j+1}^{j+1}$ gives $S_j^2 > S_{j-1}S_{j+1}$.""",
)
def maclaurin(depth: int) -> Cases:
    for j, n in sizes(4 + depth):
        if j < n:
            X = positives("x", n)
            yield at_least(symmetric_mean(X, j), mean_of_order(X, j + 1), n=n, j=j)
            low, middle, high = (elementary_symmetric(X, i) for i in (j - 1, j, j + 1))
            yield at_least(
                middle**2 / comb(n, j) ** 2, low * high / (comb(n, j - 1) * comb(n, j + 1)), n=n, j=j
            )
            yield above(middle**2, low * high, n=n, j=j)
    return f"n ≤ {n}, all positive entries"


@claim(
    "comparison:L3.1.1",
    r"""For $0 \le r < m$, $S_{r+1}/S_r$ increases strictly in each of its $m$ positive variables. So if
    $\alpha \le y_i/x_i \le \beta$ and $\alpha < \beta$, the ratio $\rho_r = S_r(Y)/S_r(X)$ has
    $\alpha\rho_r \le \rho_{r+1} \le \beta\rho_r$ (corollary 3.1.1). For positive numbers with
    $a/b \le c/d \le e/f$ and $a/b < e/f$, $(a+c)/(b+d) < (c+e)/(d+f)$ (3.10).""",
)
def rising_ratios(depth: int) -> Cases:
    r"""The hypotheses are met by construction: $y_i = (\alpha + u_i)x_i$ and $y_i = \beta x_i/(1+u_i)$ with
    $u_i \ge 0$. The two bounds differ, so one of them is strict."""
    for j, m in sizes(3 + depth):
        X, slacks = positives("x", m), sympy.symbols(f"u_1:{m + 1}", nonnegative=True)

        def ratio(values: Sequence[sympy.Expr], r: int = j - 1) -> sympy.Expr:
            return elementary_symmetric(values, r + 1) / elementary_symmetric(values, r)

        for x in X:
            yield above(ratio(X).diff(x), 0, m=m, r=j - 1, variable=x)
        alpha, beta = sympy.symbols("alpha beta", positive=True)
        larger = [(alpha + u) * x for x, u in zip(X, slacks, strict=True)]
        smaller = [beta * x / (1 + u) for x, u in zip(X, slacks, strict=True)]
        yield at_most(alpha * ratio(X), ratio(larger), m=m, r=j - 1)
        yield at_most(ratio(smaller), beta * ratio(X), m=m, r=j - 1)
    b, d, f, low, middle, high = sympy.symbols("b d f x y z", positive=True)
    a, c, e = low * b, middle * d, high * f
    for order in [low < middle, middle <= high], [low <= middle, middle < high]:
        yield below((a + c) / (b + d), (c + e) / (d + f), assuming=order)
    return f"m ≤ {m}, all positive entries"


_SLOPE = r"""$\partial(S_{r+1}/S_r)/\partial x_1 = (S_r(X^1)^2 - S_{r-1}(X^1)S_{r+1}(%s))/S_r(X)^2$ for $r \ge
1$, and the numerator is positive."""


@claim(
    "comparison:L3.1.1-proof",
    _SLOPE % "X",
    note=r"The last factor of the numerator should leave out $x_1$ too. The lemma stands.",
)
def slope(depth: int) -> Cases:
    return _slope(lambda X: X, 4 + depth)


@claim("comparison:L3.1.1-proof/repaired", _SLOPE % "X^1")
def slope_repaired(depth: int) -> Cases:
    return _slope(lambda X: X[1:], 4 + depth)


def _slope(last: Callable[[Sequence[sympy.Symbol]], Sequence[sympy.Symbol]], largest: int) -> Cases:
    for r, m in sizes(largest):
        if r < m:
            X = positives("x", m)
            top = products(X[1:], r) ** 2 - products(X[1:], r - 1) * products(last(X), r + 1)
            ratio = elementary_symmetric(X, r + 1) / elementary_symmetric(X, r)
            yield equal(ratio.diff(X[0]), top / products(X, r) ** 2, m=m, r=r)
            yield above(top, 0, m=m, r=r)
    return f"m ≤ {largest}, all positive entries"


@claim(
    "comparison:L3.1.2",
    r"""Let $\Psi$ be symmetric and smooth, and let $\partial_i\Psi/\partial_iS_k$ be smaller at the least
    entry than at the greatest, whenever these differ. Then $\Psi(X) \ge \Psi(m_k(X),\dots,m_k(X))$.""",
)
def least_on_the_diagonal(depth: int) -> Cases:
    r"""The hypothesis is decided for each $\Psi$, and the conclusion is certified for those that meet it."""
    for k, n in sizes(3 + depth, smallest=2):
        X, steps = positives("x", n), positives("d", n)
        rising = {x: sum(steps[: i + 1]) for i, x in enumerate(X)}
        S_k = elementary_symmetric(X, k)
        for Psi in [
            *(sympy.Add(*(x**a for x in X)) for a in (2, 3)),
            *(products(X, j) for j in range(1, n + 1)),
        ]:
            gap = Psi.diff(X[-1]) * S_k.diff(X[0]) - Psi.diff(X[0]) * S_k.diff(X[-1])
            if prove(sympy.Gt(gap.xreplace(rising).expand(), 0, evaluate=False)):
                yield at_least(Psi, Psi.xreplace(dict.fromkeys(X, mean_of_order(X, k))), n=n, k=k, Psi=Psi)
    return f"2 ≤ n ≤ {n}, Ψ an S_j or a sum of squares or cubes, all positive entries"
