"""The Gaussian and Student copulas, which are known through numbers only."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import sympy
from sympy import S

from symrel.algebra.numbers import FloatArray
from symrel.dependence.arithmetic import Lift
from symrel.dependence.copula import Copula
from symrel.dependence.core import exact, read_parameter
from symrel.dependence.events import Event, NoFormulaError
from symrel.dependence.factor_integrals import FactorEvent
from symrel.dependence.orthants import OrthantEvent
from symrel.dependence.scores import Scores, log_kernel
from symrel.diagram.core import Diagram
from symrel.errors import InputError, brief
from symrel.proof.kernel.statement import Condition
from symrel.systems.components import read_collection

_SYMMETRY = 1e-14  # numpy's corrcoef is symmetric, with a unit diagonal, only up to rounding


class Elliptical(Copula):
    _is_numeric = True

    def __init__(self, rho: object, **others: Any) -> None:
        if isinstance(rho, list | tuple | np.ndarray | sympy.MatrixBase):
            rho = _read_matrix(rho)
            vars(self).update(_dimension=len(rho), _is_exchangeable=False)
        else:
            rho = read_parameter(rho, "rho")
        super().__init__(rho=rho, **others)
        if (
            self._dimension
            and self._is_known
            and np.linalg.eigvalsh(self._matrix(self._dimension))[0] < 1e-13
        ):
            raise InputError(f"the correlation matrix {brief(rho)} is not positive definite")

    def survival_copula(self) -> Copula:
        return self

    @cached_property
    def _df(self) -> sympy.Expr:
        return exact(self._parameters["df"]) if "df" in self._parameters else S.Infinity

    def _rho(self, i: int, j: int) -> sympy.Expr:
        rho = self._parameters["rho"]
        return S.One if i == j else exact(rho[min(i, j)][max(i, j)] if self._dimension else rho)

    def _pairs(self) -> list[tuple[int, int]]:
        return [(i, j) for j in range(self._dimension or 2) for i in range(j)]

    def _matrix(self, n: int) -> FloatArray:
        matrix = np.full((n, n), np.array(self._parameters["rho"], float))
        np.fill_diagonal(matrix, 1)
        return matrix

    def _conditions(self, n: int) -> list[Condition]:
        ends = ((">", S.NegativeOne / (1 if self._dimension else n - 1)), ("<", S.One))
        ranges = [Condition(self._rho(*pair), sign, end) for pair in self._pairs() for sign, end in ends]
        if self._dimension and self.free_symbols:
            minors = (sympy.Matrix(k, k, self._rho).det(method="berkowitz") for k in range(3, n + 1))
            ranges += [Condition(minor, ">", S.Zero) for minor in minors]
        return ranges + ([] if self._df is S.Infinity else [Condition(self._df, ">", S.Zero)])

    def _event(self, diagram: Diagram, kinds: Sequence[int]) -> Event:
        if not self._is_known:
            return Event(self, diagram, kinds)
        matrix, df = self._matrix(len(kinds)), float(self._df)
        loadings = _loadings(matrix)
        if loadings is None:
            return OrthantEvent(self, diagram, matrix, df)
        return FactorEvent(self, diagram, kinds if loadings.min() >= 0 else range(len(kinds)), loadings, df)

    def _density(self, u: list[Any], lift: Lift) -> Any:
        raise NoFormulaError(f"{self} has no formula; give floats or arrays")

    def _float_density(self, u: FloatArray, rest: FloatArray) -> FloatArray:
        n, df = len(u), float(self._df)
        scores, root = Scores.of(u, rest, df), np.linalg.cholesky(self._matrix(n))
        scale = np.maximum(scores.log_size.max(axis=0), 0)
        with np.errstate(divide="ignore"):
            length = np.log(np.linalg.norm(np.linalg.solve(root, scores.scaled(-scale)), axis=0)) + scale
        joint = log_kernel(length, df, n) - np.log(np.diag(root)).sum()
        return np.asarray(np.exp(joint - log_kernel(scores.log_size, df, 1).sum(axis=0)))

    def _kendall_tau(self, i: int, j: int) -> sympy.Expr:
        return 2 * sympy.asin(self._rho(i, j)) / sympy.pi


class Gaussian(Elliptical):
    """The copula of a normal vector. ``rho`` is one correlation for all pairs, or a correlation matrix.

    Its results are floats, from deterministic numerical integration; `cdf_error` estimates their error.

    >>> import symrel as sr
    >>> round(sr.Gaussian(0.5).cdf(0.5, 0.5, 0.5), 12)
    0.25
    """

    def __init__(self, rho: object) -> None:
        super().__init__(rho)


class Student(Elliptical):
    """The copula of a Student vector with ``df`` > 0 degrees of freedom; ``rho`` is as in `Gaussian`.

    >>> import symrel as sr
    >>> round(sr.Student(0.5, 4).tail_dependence().lower, 4)
    0.2532
    """

    def __init__(self, rho: object, df: object) -> None:
        super().__init__(rho, df=read_parameter(df, "df"))

    def _tail_dependence(self, i: int, j: int) -> tuple[sympy.Expr, sympy.Expr]:
        value = sympy.betainc_regularized((self._df + 1) / 2, S.Half, 0, (1 + self._rho(i, j)) / 2)
        return value, value


def _read_matrix(rho: Any) -> tuple[tuple[Any, ...], ...]:
    listed = read_collection(rho.tolist() if hasattr(rho, "tolist") else rho, "rho")
    rows = [
        [read_parameter(x, "a correlation") for x in read_collection(row, "a row of rho")] for row in listed
    ]
    if len(rows) < 2 or any(len(row) != len(rows) for row in rows):
        raise InputError(f"rho must be one number or a square matrix of two or more rows, not {brief(rho)}")
    for i, row in enumerate(rows):
        for j in range(i + 1):
            gap = exact(row[j]) - (1 if i == j else exact(rows[j][i]))
            if not gap.is_number or abs(gap) > _SYMMETRY:
                raise InputError(f"rho must be symmetric with 1 on its diagonal, unlike {brief(rho)}")
    return tuple(map(tuple, rows))


def _loadings(matrix: FloatArray) -> FloatArray | None:
    """Numbers a_i in (−1, 1) with ρ_ij = a_i a_j, if there are any."""
    off = matrix - np.eye(len(matrix))
    i, j = np.unravel_index(np.abs(off).argmax(), off.shape)
    if off[i, j] == 0:
        return np.zeros(len(off))
    k = np.abs(off[i] * off[j]).argmax()
    square = off[i, j] * off[i, k] / off[j, k] if off[i, k] * off[j, k] else abs(off[i, j])
    if square <= 0:
        return None
    loadings = off[i] / np.sqrt(square)
    loadings[i] = np.sqrt(square)
    gaps = np.outer(loadings, loadings) - np.diag(loadings**2) - off
    return loadings if np.abs(gaps).max() < _SYMMETRY and np.abs(loadings).max() < 1 - 1e-9 else None
