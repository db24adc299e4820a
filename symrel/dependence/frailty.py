"""Clayton's copula for many different coordinates, which are independent given a gamma frailty V.

P(U_i ≤ u_i | V) = exp(−V (u_i^(−θ) − 1)). The diagram is folded at the nodes of a trapezoid rule in log V.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from symrel.algebra.numbers import FloatArray
from symrel.dependence.events import Event, Expansion
from symrel.dependence.scores import log_scale_density
from symrel.diagram.core import Diagram
from symrel.diagram.floats import float_gradient, float_probability
from symrel.errors import SymrelError, TooLargeError
from symrel.size import check_size, limit, limits

if TYPE_CHECKING:
    from symrel.dependence.copula import Copula

_SHORT_EXPANSION = 2000  # terms; past this the integral is faster
_AGREEMENT = 1e-10
_HALVINGS = 7
_NODE_COST = 4
_TINY = 1e-300


class FrailtyEvent(Expansion):
    """The expansion, except for floats where it would be long."""

    def __init__(self, copula: "Copula", diagram: Diagram, kinds: Sequence[int]) -> None:
        super().__init__(copula, diagram, kinds)
        self._theta = float(copula.parameters["theta"])

    @cached_property
    def _is_short(self) -> bool:
        try:
            with limits(terms=min(limit("terms"), _SHORT_EXPANSION)):
                return self._terms is not None
        except TooLargeError:
            return False

    def float_tails(self, u: FloatArray, rest: FloatArray) -> FloatArray:
        if self._is_short:
            return super().float_tails(u, rest)

        def integrand(exponents: FloatArray, log_weights: FloatArray, _: FloatArray) -> FloatArray:
            p, q = np.exp(-exponents), -np.expm1(-exponents)
            tails = [float_probability(self.diagram, p, q, of=of) for of in (True, False)]
            return np.asarray(np.array(tails) * np.exp(log_weights))

        tails = self._integrate(integrand, u, rest, 2)
        return np.array([*tails, _AGREEMENT * tails.min(axis=0)])

    def float_slopes(self, u: FloatArray, rest: FloatArray, sign: int) -> FloatArray:
        if self._is_short:
            return super().float_slopes(u, rest, sign)

        def integrand(exponents: FloatArray, log_weights: FloatArray, log_rates: FloatArray) -> FloatArray:
            slopes = float_gradient(self.diagram, np.exp(-exponents), -np.expm1(-exponents)).slopes
            return np.asarray(slopes * np.exp(log_weights + log_rates - exponents))

        return self._integrate(integrand, np.maximum(u, _TINY), rest, len(u))

    def float_flow(self, u: FloatArray, rest: FloatArray, speeds: FloatArray, sign: int) -> FloatArray:
        return (Expansion if self._is_short else Event).float_flow(self, u, rest, speeds, sign)

    def _integrate(
        self, integrand: Callable[..., FloatArray], u: FloatArray, rest: FloatArray, results: int
    ) -> FloatArray:
        """``integrand`` gets V (u^(−θ) − 1), the logarithms of the weights, and those of V θ u^(−θ − 1)."""
        theta, values = self._theta, np.empty((results, u.shape[1]))
        shape = 1 / theta + len(u)  # an event that needs m rare coordinates weighs V by V^m
        highest = np.log(theta * (shape + 10 * np.sqrt(shape) + 45))
        with np.errstate(all="ignore"):
            depths = np.where(u < rest, -np.log(u), -np.log1p(-rest))
            for point, depth in enumerate(depths.T[:, :, None]):
                log_sums = theta * depth + np.log(-np.expm1(-theta * depth))
                spread = 45 * theta + 10 * np.sqrt(theta)
                largest = np.logaddexp.reduce(log_sums[np.isfinite(log_sums)], initial=0)
                step, before = min(0.5, np.sqrt(theta) / 2), None
                for _ in range(_HALVINGS):
                    x = np.arange(-largest - spread, highest, step)  # log(θ V)
                    work = _NODE_COST * len(x) * self.diagram.size * u.shape[1]
                    check_size("the integral", work, "operations", qualifier="about")
                    log_weights = log_scale_density(x / 2, 2 / theta) + np.log(step / 2)
                    terms = integrand(np.exp(x + log_sums) / theta, log_weights, x + (theta + 1) * depth)
                    total = values[:, point] = terms.sum(axis=1)
                    scale = abs(total) + (1e-5 * abs(total).max() if results > 2 else 0) + 1e-290
                    if before is not None and (abs(total - before) <= _AGREEMENT * scale).all():
                        break
                    step, before = step / 2, total
                else:
                    raise SymrelError(f"the integral for {self.copula} did not converge at {u[:, point]}")
        return values
