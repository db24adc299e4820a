"""The measures of a law in floats, from its survival, cdf and density."""

from functools import partial
from typing import Any

import mpmath
import numpy as np

from symrel.algebra.numbers import FloatArray
from symrel.errors import SymrelError
from symrel.lifetimes.core import LawCore, each
from symrel.lifetimes.quadrature import NEGLIGIBLE, integrate, integrate_costly
from symrel.lifetimes.routes import short_formula

_MISSED = 1e-10


def density(law: LawCore, t: FloatArray) -> FloatArray:
    values = law._density_at(t)
    is_start = t == law._float_support[0]
    if is_start.any():
        values[is_start] = float(law._starting_density)
    for kink in {kink for chain in law._kinks for kink in chain}:
        is_kink = ~is_start & (t == float(kink))
        if is_kink.any() and law._has_pole:  # floats cannot take the limit from the right
            limit = short_formula(partial(law._curve, "density", kink))
            values[is_kink] = values[is_kink] if limit is None else float(limit)
    return values


def hazard(law: LawCore, t: FloatArray) -> FloatArray:
    def from_wide(x: float) -> Any:
        survival, slope = _far_tail(law, x)
        return slope / survival

    survival, slope = law._tails_at(t)[0], density(law, t)
    is_over = t >= law._float_support[1]
    values = np.where(is_over, np.inf, slope / survival)
    is_lost = ~is_over & ((survival < NEGLIGIBLE) | ((slope < NEGLIGIBLE) & (survival < 0.5)))
    values[is_lost] = each(from_wide, t[is_lost])
    return values


def cumulative_hazard(law: LawCore, t: FloatArray) -> FloatArray:
    survival, cdf = law._tails_at(t)
    values = np.where(cdf < 0.5, -np.log1p(-cdf), -np.log(survival))
    is_lost = (survival < NEGLIGIBLE) & (t < law._float_support[1])
    values[is_lost] = each(lambda x: -mpmath.log(_far_tail(law, x)[0]), t[is_lost])
    return values


def mean_residual_life(law: LawCore, t: FloatArray, tail_index: float) -> FloatArray:
    def from_wide(age: float) -> Any:
        survival, slope = _far_tail(law, age)
        scale = float(survival / slope) if slope else age
        room = (law._float_support[1] - age) / scale
        cuts = np.minimum([0, 1, 8, 64, 1e4 if tail_index == np.inf else 1e30], room)

        def ratio(u: FloatArray) -> FloatArray:
            return each(lambda x: law._wide(age + scale * x)[0] / survival, u.ravel()).reshape(u.shape)

        return scale * integrate(ratio, np.unique(cuts))

    survival = law._tails_at(t)[0]
    is_plain = survival > np.sqrt(NEGLIGIBLE)
    values = np.zeros(t.shape)
    cuts = np.maximum(np.append(-np.inf, law._landmarks), t[is_plain, None])
    areas = integrate(lambda x: law._tails_at(x)[0], cuts) + _beyond_landmarks(law, 1, tail_index)
    values[is_plain] = areas / survival[is_plain]
    is_lost = ~is_plain & (t < law._float_support[1])
    values[is_lost] = each(from_wide, t[is_lost])
    return values


def moment(law: LawCore, k: float, tail_index: float, about: float = 0.0) -> float:
    """E (T − about)**k, as the integral of k (x − about)**(k − 1) times the tail on that side."""

    def integrand(x: FloatArray) -> FloatArray:
        survival, cdf = law._tails_at(x)
        tail = np.where(x >= about, survival, -cdf)
        return np.where(tail == 0, 0, k * (x - about) ** (k - 1) * tail)

    marks = law._landmarks
    # The two sides are apart since they may cancel, and each converges relative to itself.
    sides = np.stack([np.minimum(np.append(marks, about), about), np.maximum(np.append(about, marks), about)])
    areas = integrate_costly(integrand, np.sort(sides), law._noise)
    if tail_index == np.inf and marks[-1] * integrand(marks[-1:])[0] > _MISSED * np.abs(areas).sum():
        raise SymrelError(
            f"the tail of {law} is too long for its moment of order {k:g} to be found in floats"
        )
    return float(areas.sum()) + _beyond_landmarks(law, k, tail_index)


def laplace_transform(law: LawCore, s: float) -> float:
    """E exp(−s T), as the integral of s exp(−s x) times the cdf."""
    if s == 0:
        return 1.0

    def integrand(x: FloatArray) -> FloatArray:
        return np.asarray(np.exp(np.log(s) - s * x + np.log(law._tails_at(x)[1])))

    return float(integrate(integrand, np.unique([*law._landmarks, *np.array([1, 10, 100, 800]) / s])))


def _beyond_landmarks(law: LawCore, k: float, tail_index: float) -> float:
    """What a power tail adds to the k-th moment after the last landmark."""
    if tail_index == np.inf or tail_index <= k:
        return 0.0
    end = law._landmarks[-1:]
    survival = law._tails_at(end)[0][0]
    return float(k * mpmath.mpf(end[0]) ** k * survival / (tail_index - k))


def _far_tail(law: LawCore, t: float) -> tuple[Any, Any]:
    survival, slope = law._wide(t)
    if not survival > 0:
        raise SymrelError(f"the survival function at t = {t} is too small to be told from 0")
    return survival, slope
