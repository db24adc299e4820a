"""Every kind of law against scipy's survival functions and plain quadrature of them."""

import math
import pickle

import numpy as np
import pytest
import sympy
import sympy.stats
from scipy import stats
from sympy import Piecewise, exp, oo

import symrel as sr
from tests.lifetimes.oracles import quad

t = sr.t


def summed(first, second):
    return lambda x: first.sf(x) + quad(lambda y: first.pdf(y) * second.sf(x - y), 0, x)


weibull, lognormal = stats.weibull_min(1.5, scale=2), stats.lognorm(0.5, scale=math.e)
CASES = {
    "exponential": (lambda: sr.Exponential("1/2"), stats.expon(scale=2).sf),
    "weibull": (lambda: sr.Weibull("3/2", "1/2"), weibull.sf),
    "early weibull": (lambda: sr.Weibull("1/2", 2), stats.weibull_min(0.5, scale=0.5).sf),
    "gamma": (lambda: sr.Gamma("5/2", 2), stats.gamma(2.5, scale=0.5).sf),
    "erlang": (lambda: sr.Erlang(3, 2), stats.gamma(3, scale=0.5).sf),
    "normal": (lambda: sr.Normal(2, 1), stats.norm(2, 1).sf),
    "lognormal": (lambda: sr.LogNormal(1, "1/2"), lognormal.sf),
    "uniform": (lambda: sr.Uniform(1, 4), stats.uniform(1, 3).sf),
    "pareto": (lambda: sr.Pareto("7/2", 1), stats.pareto(3.5).sf),
    "lomax": (lambda: sr.from_survival((1 + t) ** -4), stats.lomax(4).sf),
    "formula sum": (lambda: sr.from_survival((1 + t) * exp(-t)), stats.gamma(2).sf),
    "bounded formula": (lambda: sr.from_survival(sympy.Max(0, 1 - t / 3) ** 2), stats.beta(1, 2, scale=3).sf),
    "gompertz": (lambda: sr.from_hazard(exp(t) / 10), stats.gompertz(0.1).sf),
    "rational hazard": (lambda: sr.from_hazard(4 / (1 + t)), stats.lomax(4).sf),
    "step hazard": (
        lambda: sr.from_hazard(Piecewise((1, t < 1), (2, True))),
        lambda x: math.exp(-x - max(x - 1, 0)),
    ),
    "scaled": (lambda: sr.scaled(sr.Weibull("3/2", 1), 2), weibull.sf),
    "scaled uniform": (lambda: sr.scaled(sr.Uniform(1, 2), 2), stats.uniform(2, 2).sf),
    "residual": (
        lambda: sr.residual_life(sr.Weibull("3/2", "1/2"), 1),
        lambda x: weibull.sf(1 + x) / weibull.sf(1),
    ),
    "residual sum": (lambda: sr.residual_life(sr.Erlang(2, 1), 1), lambda x: (1 + x / 2) * math.exp(-x)),
    "residual pareto": (lambda: sr.residual_life(sr.Pareto(4, 2), 1), stats.pareto(4, loc=-1, scale=2).sf),
    "mixture": (
        lambda: sr.mixture([sr.Uniform(1, 4), sr.Exponential(1)], ["1/4", "3/4"]),
        lambda x: stats.uniform.sf(x, 1, 3) / 4 + 0.75 * math.exp(-x),
    ),
    "signed mixture": (
        lambda: sr.mixture([sr.Normal(2, 1), sr.Exponential(1)], ["1/4", "3/4"]),
        lambda x: stats.norm.sf(x, 2) / 4 + 0.75 * stats.expon.sf(x),
    ),
    "standby": (
        lambda: sr.cold_standby(sr.Exponential(1), sr.Exponential(2)),
        lambda x: 2 * math.exp(-x) - math.exp(-2 * x),
    ),
    "uniform standby": (
        lambda: sr.cold_standby(sr.Uniform(0, 2), sr.Uniform(0, 2)),
        stats.triang(0.5, scale=4).sf,
    ),
    "beta variable": (
        lambda: sr.scaled(sympy.stats.Kumaraswamy("X", 2, 3), 4),
        lambda x: max(0, 1 - x * x / 16) ** 3,
    ),
}


@pytest.fixture(params=CASES)
def case(request):
    make, survival = CASES[request.param]
    return make(), survival


def test_curves(case):
    law, survival = case
    times = np.array([0.25, 1.5, 2.5])
    alive = np.array([survival(x) for x in times])
    slope = np.array([(survival(x - 1e-6) - survival(x + 1e-6)) / 2e-6 for x in times])
    expected = {
        "survival": alive,
        "cdf": 1 - alive,
        "density": slope,
        "hazard": slope / alive,
        "cumulative_hazard": -np.log(alive),
    }
    for name, values in expected.items():
        measure = getattr(law, name)
        assert measure(times) == pytest.approx(values, rel=1e-7, abs=1e-9), name
        assert float(measure("3/2")) == pytest.approx(values[1], rel=1e-7), name
        assert float(measure().subs(t, sympy.Rational(5, 2))) == pytest.approx(values[2], rel=1e-7), name


def test_integrals(case):
    law, survival = case
    start = -12 if law.support()[0] == -oo else 0
    mean = start + quad(survival, start)
    square = start**2 + quad(lambda x: 2 * x * survival(x), start)
    residual = quad(survival, 1.5) / survival(1.5)
    transform = quad(lambda x: math.exp(-x / 2) * (1 - survival(x)) / 2, start)
    assert float(law.mean()) == pytest.approx(mean, rel=1e-7)
    assert float(law.variance()) == pytest.approx(square - mean**2, rel=1e-7)
    assert law.moment(2.0) == pytest.approx(square, rel=1e-7)
    assert law.mean_residual_life(1.5) == pytest.approx(residual, rel=1e-7)
    assert float(law.mean_residual_life("3/2")) == pytest.approx(residual, rel=1e-7)
    assert law.laplace_transform(0.5) == pytest.approx(transform, rel=1e-7)
    assert float(law.laplace_transform("1/2")) == pytest.approx(transform, rel=1e-7)


def test_quantiles(case):
    law, survival = case
    assert survival(law.quantile(0.3)) == pytest.approx(0.7, rel=1e-12)
    assert survival(float(law.quantile("0.3"))) == pytest.approx(0.7, rel=1e-12)


def test_start(case):
    law, survival = case
    assert float(law.taylor(4).subs(t, 0.002)) == pytest.approx(survival(0.002), abs=1e-11)
    if law.support()[0] != -oo and not isinstance(law, sr.LogNormal):
        early = law.support()[0] + sympy.Rational(1, 10**16)
        assert float(law.leading_term(early) / law.cdf(early)) == pytest.approx(1, rel=1e-6)


def test_laws_are_values(case):
    law, _ = case
    copy = pickle.loads(pickle.dumps(law))
    assert copy == law == type(law)(**law.parameters)
    assert hash(copy) == hash(law)
    assert law != sr.Exponential(7)
    with pytest.raises(AttributeError):
        law.rate = 3


def test_sums_without_a_closed_form():
    early = stats.weibull_min(0.5)
    for law, survival in [
        (sr.cold_standby(sr.Weibull("3/2", "1/2"), sr.LogNormal(1, "1/2")), summed(weibull, lognormal)),
        (sr.cold_standby(sr.Weibull("1/2", 1), sr.Weibull("1/2", 1)), summed(early, early)),
        (sr.cold_standby(sr.Normal(1, 1), sr.Exponential(1)), stats.exponnorm(1, 1).sf),
    ]:
        assert law.survival(3.0) == pytest.approx(survival(3), rel=1e-8)
        assert float(law.survival(3)) == pytest.approx(survival(3), rel=1e-8)
        assert float(law.density(3)) == pytest.approx(law.density(3.0), rel=1e-10)


def test_a_long_sum_keeps_both_tails():
    # Scaling hides that these are gamma laws of one rate.
    law = sr.cold_standby(*(sr.scaled(sr.Gamma(shape, 2), 2) for shape in (0.5, 1.5, 4.25)))
    times, gamma = np.array([1e-9, 0.1, 6, 300]), stats.gamma(6.25)
    assert law.survival(times) == pytest.approx(gamma.sf(times), rel=1e-9, abs=0)
    assert law.cdf(times) == pytest.approx(gamma.cdf(times), rel=1e-9, abs=0)
    assert law.density(times) == pytest.approx(gamma.pdf(times), rel=1e-9, abs=0)


def test_a_heavy_left_tail_gives_no_mean():
    with pytest.raises(sr.SymrelError, match="may not exist"):
        sr.from_random_variable(sympy.stats.Cauchy("X", 0, 1)).mean()


def test_a_variable_that_starts_below_zero():
    assert float(sr.from_random_variable(sympy.stats.Triangular("X", -1, 3, 1)).mean()) == pytest.approx(1)


def test_hazards_with_a_primitive():
    assert sr.from_hazard(sympy.log(1 + t)).survival(1) == sympy.E / 4
    a, b = sympy.symbols("a b")
    law = sr.from_hazard(1 + 1 / ((a + t) * (b + t)))
    assert float(law.cumulative_hazard(1).subs({a: 1, b: 1})) == pytest.approx(1.5)


def test_identities_of_the_thesis():
    """comparison:1.1 and comparison:1.2."""
    law = sr.Erlang(3, 2)
    residual = law.mean_residual_life()
    assert sympy.cancel((1 + residual.diff(t)) / residual - law.hazard()) == 0
    assert sr.residual_life(sr.Exponential(3), sympy.Symbol("s")).survival() == exp(-3 * t)
