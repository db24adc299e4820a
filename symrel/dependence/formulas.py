"""Copulas from the caller's own formulas: a generator, a cdf, or an undefined function."""

from functools import cached_property
from typing import Any

import numpy as np
import sympy
from sympy import S
from sympy.core.function import UndefinedFunction

from symrel.algebra.numbers import read_exact, without_floats
from symrel.dependence.archimedean import Generated, X, derivative
from symrel.dependence.arithmetic import Dual, Lift, evaluate
from symrel.dependence.calculus import CORNERS, SLACK, inverted, limit_at, undoes, unit_integral
from symrel.dependence.copula import Copula
from symrel.dependence.events import Counts, Margin
from symrel.dependence.floats import precise_floats
from symrel.errors import InputError, brief, check_flag

_PROBES = np.array([1e-6, 1e-3, *np.linspace(0.02, 0.98, 25), 0.999])
_GRID_POINTS = 2000


class Archimedean(Generated):
    """The copula ψ(φ(u_1) + … + φ(u_n)) of a generator φ, given as a ``sympy.Lambda``.

    The ``inverse`` ψ is solved for unless it is given. With numeric parameters, φ is tested at sample points
    for each dimension in which it is used; with symbols, their range is the caller's to keep.

    >>> import symrel as sr, sympy
    >>> sr.Archimedean(sympy.Lambda(sr.t, 1 / sr.t - 1)).cdf("1/2", "1/2")
    1/3
    """

    def __init__(self, generator: object, inverse: object = None) -> None:
        phi = _read_lambda(generator, "the generator", 1)
        formula = without_floats(phi)(X)
        at_one = sympy.posify(formula.subs(X, 1))[0]  # 0**θ is 0 for every θ that can be meant
        if sympy.simplify(at_one) != 0:
            raise InputError(f"a generator is 0 at 1, but {phi.expr} is {at_one}")
        psi = inverted(phi) if inverse is None else _read_lambda(inverse, "the inverse", 1)
        vars(self).update(_generator=formula, _inverse=without_floats(psi)(X))
        super().__init__(generator=phi, inverse=psi)
        if not undoes(self._inverse, formula):
            raise InputError(f"{psi.expr} is not the inverse of the generator {phi.expr}")
        self._check_dimension(2)

    @cached_property
    def _end(self) -> sympy.Expr:
        at_zero = self._generator.subs(X, 0)
        if at_zero is S.ComplexInfinity or at_zero is S.Infinity:
            return S.Infinity
        return limit_at(self._generator, S.Zero, f"the generator {self._parameters['generator'].expr} at 0")

    def _check_dimension(self, n: int) -> None:
        super()._check_dimension(n)
        if self.free_symbols:
            return

        def signed(u: list[Any], _: list[Any], lift: Lift) -> list[Any]:
            s = evaluate(self._generator, {X: u[0]}, lift)
            slopes = (evaluate(derivative(self._inverse, k), {X: s}, lift) for k in range(1, n + 1))
            return [s, *(slope * (-1) ** k for k, slope in enumerate(slopes, 1))]

        is_smooth = not self._is_bounded or all(map(self._vanishes_at_end, range(1, n - 1)))
        if not is_smooth or (precise_floats(signed, _PROBES[None], 1 - _PROBES[None]) < 0).any():
            raise InputError(f"{self} is no copula in dimension {n}: its inverse is not {n}-monotone")

    def _vanishes_at_end(self, order: int) -> bool:
        return bool(sympy.simplify(derivative(self._inverse, order).subs(X, self._end)) == 0)

    def _has_density(self, n: int) -> bool:
        return not self._is_bounded or self._vanishes_at_end(n - 1)

    def _kendall_tau(self, i: int, j: int) -> sympy.Expr:
        return 1 + 4 * unit_integral(self._generator / self._generator.diff(X), X)

    def _tail_dependence(self, i: int, j: int) -> tuple[sympy.Expr, sympy.Expr]:
        slope = derivative(self._inverse, 1)
        ratio = 2 * slope.xreplace({X: 2 * X}) / slope
        lower = S.Zero if self._is_bounded else limit_at(ratio.xreplace({X: 1 / X}), S.Zero, "the lower tail")
        return lower, sympy.cancel(2 - limit_at(ratio, S.Zero, "the upper tail"))


class FormulaCopula(Copula):
    """The copula whose cdf is a ``sympy.Lambda`` of its coordinates.

    With numeric parameters, its margins and the masses of the cells of a grid are tested; with symbols, their
    range is the caller's to keep.

    >>> import symrel as sr, sympy
    >>> u, v = sympy.symbols("u v")
    >>> sr.FormulaCopula(sympy.Lambda((u, v), u * v / (u + v - u * v))).cdf("1/2", "1/2")
    1/3
    """

    _is_exchangeable = False
    _function: sympy.Lambda

    def __init__(self, cdf: object) -> None:
        function = _read_lambda(cdf, "the cdf")
        vars(self).update(_dimension=len(function.variables), _function=without_floats(function))
        has_corners = function.has(*CORNERS, sympy.Piecewise)
        vars(self).update(_has_ties=has_corners, _spans_diagonal=not has_corners)
        super().__init__(cdf=function)
        if self._is_known:
            self._screen(len(function.variables))

    def _screen(self, n: int) -> None:
        for i, x in enumerate(self._function.variables):
            u = [S.One] * n
            for u[i] in (S.One / 7, S.Half, S(9) / 10):
                margin = self._function(*u)
                if margin.has(S.NaN) or not abs(margin - u[i]).evalf(chop=True) < SLACK:
                    raise InputError(f"{self} is no copula: its margin in {x} is {margin} at {u[i]}")
        steps = int(_GRID_POINTS ** (1 / n))
        if steps > 2:
            masses = self.cdf(*np.meshgrid(*[np.linspace(0, 1, steps)] * n, indexing="ij"))
            for axis in range(n):
                masses = np.diff(masses, axis=axis)
            if masses.min() < -SLACK:
                raise InputError(f"{self} is no copula: it gives a box the probability {masses.min():.3g}")

    def _margins(self, values: list[Any], lift: Lift, n: int) -> Margin:
        def margin(counts: Counts) -> Any:
            xs = self._function.variables
            known = {xs[place]: values[place] for place, _ in counts}
            formula = self._function.expr.xreplace({x: S.One for x in xs if x not in known})
            return evaluate(formula, known, lift)

        return margin

    def _has_density(self, n: int) -> bool:
        return not self._has_ties

    def _on_pair(self, i: int, j: int, u: sympy.Expr, v: sympy.Expr) -> sympy.Expr:
        return self._function(*({i: u, j: v}.get(k, S.One) for k in range(self._dimension or 0)))

    def _kendall_tau(self, i: int, j: int) -> sympy.Expr:
        y = sympy.Dummy("y", positive=True)
        cdf = self._on_pair(i, j, X, y)
        return 1 - 4 * unit_integral(cdf.diff(X) * cdf.diff(y), X, y)

    def _tail_dependence(self, i: int, j: int) -> tuple[sympy.Expr, sympy.Expr]:
        diagonal = self._on_pair(i, j, X, X)
        upper = limit_at((1 - 2 * X + diagonal) / (1 - X), S.One, "the upper tail")
        return limit_at(diagonal / X, S.Zero, "the lower tail"), upper


class UndefinedCopula(Copula):
    """Any copula, as the undefined sympy function of this name: for derivations.

    If it is ``exchangeable``, margins with the same arguments in another order are gathered.

    >>> import symrel as sr
    >>> K = sr.UndefinedCopula("K", exchangeable=True)
    >>> sr.distortion(sr.k_out_of_n(2, 3), survival_copula=K).reliability(sr.p)
    3*K(p, p, 1) - 2*K(p, p, p)
    """

    def __init__(self, name: str = "K", *, exchangeable: bool = False) -> None:
        if not isinstance(name, str) or not name:
            raise InputError(f"the name of a copula must be text, such as 'K', not {brief(name)}")
        check_flag("exchangeable", exchangeable)
        vars(self)["_is_exchangeable"] = bool(exchangeable)
        super().__init__(name=name, exchangeable=bool(exchangeable))

    def _margins(self, values: list[Any], lift: Lift, n: int) -> Margin:
        def margin(counts: Counts) -> Any:
            if self._is_exchangeable:
                used = [values[place] for place, count in counts for _ in range(count)]
                return self._applied(used + [S.One] * (n - len(used)))
            return self._applied([values[i] if (i, 1) in counts else S.One for i in range(n)])

        return margin

    def _applied(self, u: list[Any]) -> Any:
        plain = [x.value if isinstance(x, Dual) else x for x in u]
        if not all(isinstance(x, sympy.Expr) for x in plain):
            raise InputError(f"{self} is undefined, so it gives only formulas")
        value = sympy.Function(self._parameters["name"])(*plain)
        slopes = [x.slope * value.fdiff(i) for i, x in enumerate(u, 1) if isinstance(x, Dual)]
        return Dual(value, sympy.Add(*slopes)) if slopes else value

    def _tail_dependence(self, i: int, j: int) -> tuple[sympy.Expr, sympy.Expr]:
        x = sympy.Symbol("u", positive=True)
        diagonal = self._applied([x if k in (i, j) else S.One for k in range(max(i, j) + 1)])
        return sympy.Limit(diagonal / x, x, 0), sympy.Limit((1 - 2 * x + diagonal) / (1 - x), x, 1, "-")


def read_copula(copula: object) -> Copula:
    """A copula, or an undefined sympy function as one."""
    if isinstance(copula, UndefinedFunction):
        return UndefinedCopula(copula.__name__)
    if not isinstance(copula, Copula):
        raise InputError(f"expected a copula, such as sr.Clayton(2), not {brief(copula)}")
    return copula


def _read_lambda(function: object, name: str, arity: int | None = None) -> sympy.Lambda:
    if not isinstance(function, sympy.Lambda) or len(function.variables) != (
        arity or len(function.variables)
    ):
        example = "sympy.Lambda(t, 1/t - 1)" if arity else "sympy.Lambda((u, v), u*v)"
        raise InputError(f"{name} must be a function such as {example}, not {brief(function)}")
    read_exact(function.expr, name)
    return function
