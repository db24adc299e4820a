"""Elliptical copulas with one common factor, given which the coordinates are independent.

X_i = (a_i Z + √(1 − a_i²) E_i) / e^Y, for normal Z and E_i. Y is 0 for the Gaussian copula, and for Student's
df·e^(2Y) is chi-squared. The diagram is folded at the nodes of a trapezoid rule in Z and Y, so that nothing
cancels and nothing grows with 2^n.
"""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from symrel.algebra.numbers import FloatArray
from symrel.dependence.events import Event
from symrel.dependence.scores import Scores, log_kernel, log_scale_density, normal_tails
from symrel.diagram.core import Diagram
from symrel.diagram.floats import float_gradient, float_probability
from symrel.errors import SymrelError

if TYPE_CHECKING:
    from symrel.dependence.copula import Copula

# From scores, Z, Y and the log-density of both, to values with the axes (result, point, Z, Y).
Integrand = Callable[[Scores, FloatArray, FloatArray, FloatArray], FloatArray]

_REACH = 39.0  # the normal density underflows beyond it
_AGREEMENT = 1e-9
_LAST_AGREEMENT = 1e-6
_NEGLIGIBLE = 1e-16
_TINY = 1e-300
_BLOCK = 1 << 20  # floats in one array
_MOST_NODES = 1 << 21


class FactorEvent(Event):
    def __init__(
        self, copula: "Copula", diagram: Diagram, kinds: Sequence[int], loadings: FloatArray, df: float
    ) -> None:
        super().__init__(copula, diagram, kinds)
        self._loadings = loadings[self.firsts].reshape(-1, 1, 1, 1)
        self._spreads = np.sqrt(1 - self._loadings**2)
        self._df = df

    def float_tails(self, u: FloatArray, rest: FloatArray) -> FloatArray:
        def tail(of: bool, points: Any) -> tuple[FloatArray, FloatArray]:
            def integrand(x: Scores, z: FloatArray, y: FloatArray, log_weight: FloatArray) -> FloatArray:
                p, q = self._conditional(self._gaps(x, z, y))
                values = float_probability(self.diagram, p, q, of=of).reshape(log_weight.shape)
                return np.asarray(values * np.exp(log_weight))[None]

            value, error = self._integrate(integrand, u[:, points], rest[:, points])
            return value[0], error[0]

        value, error = tail(True, slice(None))
        is_large = value > 0.9
        other = 1 - value
        other[is_large], error[is_large] = tail(False, is_large)
        return np.array([np.where(is_large, 1 - other, value), other, error])

    def float_slopes(self, u: FloatArray, rest: FloatArray, sign: int) -> FloatArray:
        def integrand(x: Scores, z: FloatArray, y: FloatArray, log_weight: FloatArray) -> FloatArray:
            gaps = self._gaps(x, z, y)
            slopes = float_gradient(self.diagram, *self._conditional(gaps)).slopes
            given = log_weight + y - gaps**2 / 2 - log_kernel(x.log_size, self._df, 1)
            density = np.exp(given) / (self._spreads * np.sqrt(2 * np.pi))
            return np.asarray(slopes.reshape(-1, *log_weight.shape) * density[self.kinds])

        return self._integrate(integrand, np.maximum(u, _TINY), np.maximum(rest, _TINY), len(u))[0]

    def _gaps(self, x: Scores, z: FloatArray, y: FloatArray) -> FloatArray:
        return np.asarray((x.scaled(y) - self._loadings * z) / self._spreads)

    def _conditional(self, gaps: FloatArray) -> list[FloatArray]:
        return [tail.reshape(len(gaps), -1)[self.kinds] for tail in normal_tails(gaps)]

    def _integrate(
        self, integrand: Integrand, u: FloatArray, rest: FloatArray, results: int = 1
    ) -> tuple[FloatArray, FloatArray]:
        """The integrals and their errors. A coarse rule finds the mass, and finer ones weigh it."""
        scores = Scores.of(u[self.firsts], rest[self.firsts], self._df)
        boxes = self._boxes(scores)
        steps = [min(1.0, 4 * self._spreads.min()), min(1.0, 2 / np.sqrt(self._df))]
        sizes = np.ones((len(boxes), 2), int)
        for axis in range(1 if self._df == np.inf else 2):
            sizes[:, axis] = 16 * np.ceil((boxes[:, axis, 1] - boxes[:, axis, 0]) / steps[axis] / 16)
        values, errors = np.zeros((2, results, len(boxes)))
        with np.errstate(all="ignore"):
            for size in np.unique(sizes, axis=0):
                points = np.flatnonzero((sizes == size).all(axis=1))
                self._rule(integrand, scores, boxes, points, size, values, trim=True)
            if results > 1 and self._df < np.inf:
                # A derivative's mass lies on a ridge, which runs on in Z between the coarse nodes of Y.
                outward = np.array([-1, 1])
                is_outer = boxes[:, 0] * outward > 0
                boxes[:, 0] = np.where(is_outer, outward * np.hypot(boxes[:, 0], 8.6), boxes[:, 0] + outward)
            points, size = np.arange(len(boxes)), np.array([24, 1 if self._df == np.inf else 24])
            self._rule(integrand, scores, boxes, points, size, values)
            while points.size and size.prod() < _MOST_NODES // (1 if size[1] > 1 else 16):
                before, size = values[:, points], size * 3 // 2
                self._rule(integrand, scores, boxes, points, size, values)
                errors[:, points] = abs(values[:, points] - before)
                scale = np.maximum(abs(values), 1e-5 * abs(values).max(axis=0)) + 1e-290
                points = np.flatnonzero(~(errors <= _AGREEMENT * scale).all(axis=0))
        if points.size and not (errors <= _LAST_AGREEMENT * scale).all():
            raise SymrelError(f"the integral for {self.copula} did not converge at {u[:, points[0]]}")
        return values, errors + 1e-13 * abs(values)

    def _boxes(self, scores: Scores) -> FloatArray:
        """For each point, ranges of Z and Y that hold all the mass that matters."""
        boxes, df = np.zeros((scores.sign.shape[1], 2, 2)), self._df
        reach = min(_REACH, np.sqrt(df + 2 * len(self.kinds)) + 9)  # Student's far tails come from Y
        boxes[:, 0] = -reach, reach
        if df < np.inf:
            largest = np.where(np.isfinite(scores.log_size), scores.log_size, 0).max(axis=0)
            spread = np.log(len(self.kinds) / df / self._spreads.min() ** 2)
            boxes[:, 1, 0] = -np.logaddexp(0, 2 * largest + spread) / 2 - 40 / df - 7 / np.sqrt(df)
            depth = (45 + len(self.kinds)) / df  # a large Y can gain a factor of 2 on each coordinate
            boxes[:, 1, 1] = np.log1p(2 * depth + 2 * np.sqrt(depth)) / 2
        return boxes

    def _rule(
        self,
        integrand: Integrand,
        scores: Scores,
        boxes: FloatArray,
        points: Any,
        size: Any,
        values: FloatArray,
        *,
        trim: bool = False,
    ) -> None:
        """Write the midpoint sums at these points into ``values``; or shrink their boxes to the mass."""
        count = max(1, _BLOCK // (size.prod() * len(self.kinds)))
        for start in range(0, len(points), count):
            block = points[start : start + count]
            low, step = boxes[block, :, 0], (boxes[block, :, 1] - boxes[block, :, 0]) / size
            z, y = (low[:, [axis]] + step[:, [axis]] * (np.arange(size[axis]) + 0.5) for axis in (0, 1))
            z, y = z[:, :, None], y[:, None, :]
            log_weight = np.log(step[:, :1, None] / np.sqrt(2 * np.pi)) - z**2 / 2
            if self._df < np.inf:
                log_weight = log_weight + np.log(step[:, 1:, None]) + log_scale_density(y, self._df)
            terms = integrand(Scores(*(part[:, block, None, None] for part in scores)), z, y, log_weight)
            values[:, block] = terms.sum(axis=(2, 3))
            if trim:
                matters = (abs(terms) > _NEGLIGIBLE * abs(terms).max(axis=(2, 3), keepdims=True)).any(axis=0)
                for axis in (0, 1):
                    line = matters.any(axis=2 - axis)
                    ends = line.argmax(axis=1) - 0.5, size[axis] - line[:, ::-1].argmax(axis=1) + 0.5
                    boxes[block, axis] = (low[:, axis] + step[:, axis] * np.array(ends)).T
