"""A system's lifetime against published values, a Markov chain and quadrature over all states."""

import math
import pickle
from itertools import combinations

import mpmath
import numpy as np
import pytest
import sympy
from scipy import stats
from sympy import Rational, exp, oo

import symrel as sr
from tests.lifetimes.oracles import MarkovChain, birnbaum, quad, random_rates, random_system, reliability

t = sr.t
rate, a, b = sympy.symbols("lambda a b")


def close(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=0)


def exponentials(rates):
    return [sr.Exponential(x) for x in rates]


def test_published_means():
    assert sr.lifetime(sr.bridge(), sr.Exponential(rate)).mean() == 49 / (60 * rate)
    harmonic = sum(Rational(1, i) for i in range(25, 51))
    assert sr.lifetime(sr.k_out_of_n(25, 50), sr.Exponential(1)).mean() == harmonic
    assert sr.lifetime(sr.k_out_of_n(25, 50), sr.Exponential(1.0)).mean() == close(float(harmonic), 1e-15)


# The R(t) columns of comparison:tables, at t = 1, …, 10, in units of 1e-8.
TABLES = {
    ("k_out_of_n", "0.1 0.2 0.6"): "87359317 66670734 48533302 34811903 24942519 17949105 12992827 9458420 "
    "6918133 5078759",
    ("k_out_of_n", "0.38 0.59 0.61"): "63990374 28763966 11562547 4434380 1664905 619349 229638 85111 "
    "31576 11733",
    ("consecutive", "0.3 0.2 0.4"): "90874640 75161810 60406260 48281530 38696780 31167320 25220720 20484780 "
    "16683160 13612370",
    ("consecutive", "0.4 0.38 0.8"): "77908050 51595886 33384041 22514170 15167660 10295440 7015736 4789938 "
    "3273217 2237678",
}


@pytest.mark.parametrize(("build", "rates"), TABLES)
def test_the_tables_of_the_thesis(build, rates):
    life = sr.lifetime(getattr(sr, build)(2, 3, kind="F"), exponentials(rates.split()))
    times, column = np.arange(1, 11), np.array(TABLES[build, rates].split(), int) / 1e8
    for values in (life.survival(times), [float(life.survival(x)) for x in times]):
        misprinted = times[abs(values - column) > 1e-7].tolist()
        assert misprinted == ([2, 3] if rates == "0.4 0.38 0.8" else [])


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("kind", [Rational, float])
def test_exponential_components_agree_with_a_markov_chain(seed, kind):
    system, works = random_system(seed)
    rates = random_rates(seed, len(system.components))
    life, chain = sr.lifetime(system, exponentials(map(kind, rates))), MarkovChain(works, rates)
    sojourns, now = chain.sojourns(), chain.at(2)
    mean = sojourns[-1].sum()
    pairs = [
        (life.mean(), mean),
        (life.variance(), 2 * (sojourns @ sojourns)[-1].sum() - mean**2),
        (life.survival(2), now @ chain.up),
        (life.density(2), now @ chain.exits),
        (life.mean_residual_life(2), now[chain.up] @ sojourns.sum(axis=1) / (now @ chain.up)),
        (life.laplace_transform(3), chain.sojourns(3)[-1] @ chain.exits[chain.up]),
        (life.hazard_at_infinity(), -chain.alive.diagonal().max()),
        (chain.at(float(life.quantile(0.25))) @ chain.up, 0.75),
    ]
    for value, expected in pairs:
        assert float(value) == close(expected)
    shares = [float(share) for share in life.barlow_proschan_importance().values()]
    assert shares == pytest.approx([chain.fatal(i) for i in range(len(rates))], abs=1e-12)
    for k in range(5):
        coefficient = np.linalg.matrix_power(chain.alive, k)[-1].sum() / math.factorial(k)
        assert float(life.taylor(4).coeff(t, k)) == pytest.approx(coefficient, abs=1e-10)


MIXED = [
    (sr.Weibull("3/2", "1/2"), stats.weibull_min(1.5, scale=2), lambda x: math.exp(-((x / 2) ** 1.5))),
    (sr.Uniform(1, 4), stats.uniform(1, 3), lambda x: min(1, max(0, (4 - x) / 3))),
    (sr.Erlang(2, 1), stats.gamma(2), lambda x: (1 + x) * math.exp(-x)),
    (sr.Pareto(3, 1), stats.pareto(3), lambda x: max(1, x) ** -3),
    (sr.LogNormal(0, 1), stats.lognorm(1), lambda x: math.erfc(math.log(x) / 2**0.5) / 2),
]


@pytest.mark.parametrize("seed", range(3))
def test_unequal_laws_agree_with_quadrature(seed):
    system, works = random_system(seed, 4)
    laws, frozen, survivals = zip(*(MIXED[seed:] + MIXED)[: len(system.components)], strict=True)
    life = sr.lifetime(system, list(laws))
    rough = sr.lifetime(system, [sr.scaled(law, 1.0) for law in laws])

    def p(x):
        return [survival(x) for survival in survivals]

    mean = quad(lambda x: reliability(works, p(x)), 0)
    assert rough.mean() == close(mean)
    assert float(life.mean().evalf(10)) == close(mean)
    slopes = [float(birnbaum(works, p(2), i)) for i in range(len(laws))]
    density = sum(law.pdf(2) * slope for law, slope in zip(frozen, slopes, strict=True))
    for time in (2, 2.0):
        assert float(life.survival(time)) == close(float(reliability(works, p(2))))
        assert float(life.density(time)) == close(density)
        assert list(map(float, life.birnbaum_importance(time).values())) == pytest.approx(slopes)
    shares = rough.barlow_proschan_importance()
    first = system.components[0]
    assert shares[first] == pytest.approx(quad(lambda x: frozen[0].pdf(x) * birnbaum(works, p(x), 0), 0))
    assert float(life.barlow_proschan_importance()[first].evalf(10)) == pytest.approx(shares[first])
    assert sum(shares.values()) == close(1)


def test_an_integral_evaluates_to_any_precision():
    mean = sr.lifetime(sr.series(n=2), [sr.Weibull(2, 1), sr.Exponential(2)]).mean()
    assert abs(mean.evalf(40) - (sympy.sqrt(sympy.pi) * exp(1) * sympy.erfc(1) / 2).evalf(40)) < 1e-38


@pytest.mark.parametrize("size", [Rational(1, 10**9), 1, 10**9])
def test_an_integral_evaluates_after_any_substitution(size):
    # By symmetry each share is one half; the densities are singular at 0.
    life = sr.lifetime(sr.series(n=2), [sr.Gamma("1/10", a), sr.Gamma("1/10", b)])
    assert float(life.barlow_proschan_importance()[1].subs({a: size, b: size})) == close(0.5, 1e-14)
    mean = sr.lifetime(sr.series(n=2), [sr.Uniform(0, a), sr.Uniform(0, b)]).mean()
    assert float(mean.subs({a: size, b: 2 * size})) == close(float(size) * 5 / 12, 1e-14)


def test_weibull_laws_of_one_shape_have_a_closed_mean():
    alpha = sympy.Symbol("alpha")
    mean = sr.lifetime(sr.series(n=2), [sr.Weibull(alpha, a), sr.Weibull(alpha, b)]).mean()
    assert not mean.has(sympy.Integral)
    assert float(mean.subs({alpha: 2, a: 3, b: 4})) == close(math.sqrt(math.pi) / 10)


def test_rates_may_coincide_after_substitution():
    life = sr.lifetime(sr.bridge())
    equal = dict.fromkeys(life.free_symbols, rate)
    assert life.mean().subs(equal) == life.subs(equal).mean() == 49 / (60 * rate)
    spare = sr.cold_standby(sr.Exponential(a), sr.Exponential(b))
    assert spare.survival().subs({a: 2, b: 2}).expand() == ((1 + 2 * t) * exp(-2 * t)).expand()
    guarded = sr.lifetime(sr.series(n=2), [spare, sr.Exponential(1)])
    assert guarded.mean().subs({a: 1, b: 1}) == Rational(3, 4)
    assert guarded.barlow_proschan_importance()[1].subs({a: 1, b: 1}) == Rational(1, 4)


def test_taylor_expansions_of_the_thesis():
    x = sympy.symbols("lambda_1:41")
    windows = sum(sympy.prod(x[i : i + 6]) for i in range(35))
    assert sr.lifetime(sr.consecutive(6, 40)).taylor(6) == 1 + t**6 * -windows  # comparison:L4.1.1
    symmetric = sum(map(sympy.prod, combinations(x[:6], 3)))
    life = sr.order_statistic(3, 6)
    assert life.taylor(3) == 1 + t**3 * -symmetric  # comparison:T3.2.2
    assert life.leading_term() == t**3 * symmetric


def test_fractional_and_symbolic_powers():
    life = sr.lifetime(sr.parallel(n=2), [sr.Weibull("1/2", 4), sr.Gamma(2, 1)])
    assert life.taylor(3) == 1 - t ** Rational(5, 2) + t**3
    life = sr.lifetime(sr.parallel(n=2), [sr.Weibull(a, 1), sr.Uniform(0, b)])
    assert life.leading_term() == t ** (a + 1) / b
    assert sr.lifetime(sr.series(n=2), exponentials([a, b])).hazard_at_zero() == a + b


def test_both_tails_keep_their_relative_precision():
    life = sr.lifetime(sr.k_out_of_n(25, 50), sr.Exponential(1))
    times = np.array([[1e-9, 1e-3], [1.0, 25.0]])
    p, q = np.exp(-times), -np.expm1(-times)
    assert life.survival(times) == close(stats.binom.sf(24, 50, p), 1e-11)
    assert life.cdf(times) == close(stats.binom.sf(25, 50, q), 1e-11)
    assert life.density(times) == close(25 * math.comb(50, 25) * p**25 * q**25, 1e-11)
    assert life.hazard(1000.0) == close(25)
    assert life.cumulative_hazard(1000.0) == close(25000 - math.log(math.comb(50, 25)))


def test_a_tiny_importance_keeps_its_relative_precision():
    rates = [1.0, 1e-20, 2.0]
    life = sr.lifetime(sr.series(sr.parallel(1, 2), 3), exponentials(rates))
    assert life.birnbaum_importance(np.array([1.0]))[1] == close([1e-20 * math.exp(-2)])
    assert life.barlow_proschan_importance()[1] == close(1e-20 / 9)


def test_a_sharp_law_among_many_is_not_missed():
    laws = [sr.Normal(1.0, 1e-6), *(sr.Exponential(k / 100) for k in range(1, 11))]
    assert sr.lifetime(sr.series(n=11), laws).barlow_proschan_importance()[1] == close(math.exp(-0.55), 1e-7)


def test_a_lifetime_can_be_a_component():
    pair = sr.lifetime(sr.parallel(n=2), sr.Weibull(2, a))
    nested = sr.lifetime(sr.series(n=2), pair)
    flat = sr.lifetime(sr.series(sr.parallel(1, 2), sr.parallel(3, 4)), sr.Weibull(2, a))
    assert nested.survival() == flat.survival()
    assert nested.taylor(6) == flat.taylor(6)
    assert pickle.loads(pickle.dumps(nested)) == nested == type(nested)(**nested.parameters)


def test_equality_follows_the_labels():
    laws = exponentials([1, 2, 3])
    first, second = sr.series(1, sr.parallel(2, 3)), sr.series(sr.parallel(2, 3), 1)
    by_label = dict(zip([1, 2, 3], laws, strict=True))
    assert sr.lifetime(first, by_label) == sr.lifetime(second, by_label)
    assert sr.lifetime(first, laws) != sr.lifetime(first, laws[::-1])


def test_order_statistics_of_uniform_laws_are_beta():
    life, beta = sr.order_statistic(3, 7, sr.Uniform(0, 1)), stats.beta(3, 5)
    assert (life.mean(), life.variance()) == (Rational(3, 8), Rational(15, 576))
    assert float(life.quantile("1/3")) == close(beta.ppf(1 / 3))
    assert life.support() == (0, 1)
    largest = sr.order_statistic(2, 2, sr.Normal(0, 1))
    assert float(largest.mean()) == close(float(1 / mpmath.sqrt(mpmath.pi)))


def test_infinite_means():
    heavy = sr.Pareto("2/3", 1)
    assert sr.lifetime(sr.parallel(n=2), heavy).mean() == oo
    assert sr.lifetime(sr.series(n=2), heavy).mean() == 4
    assert sr.lifetime(sr.parallel(n=2), exponentials([0, 1])).mean() == oo
    assert sr.lifetime(sr.parallel(n=2), exponentials([0.0, 1.0])).mean() == math.inf
    assert sr.from_survival(1 / ((1 + t) * sympy.log(sympy.E + t))).mean() == oo


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sr.Exponential(-2), "rate must not be negative, not -2"),
        (lambda: sr.lifetime(sr.bridge()).survival(-1), "time must not be negative"),
        (lambda: sr.Exponential(1).cdf(np.array([1.0, -3.0])), "holds -3"),
        (lambda: sr.lifetime(sr.bridge(), exponentials([1, 2])), "5.*2|2.*5"),
        (lambda: sr.lifetime(sr.series(n=2), [sr.Exponential(1), 0.5]), "component 2.*0.5"),
        (lambda: sr.lifetime("bridge"), "expected a system"),
        (lambda: sr.lifetime(sr.from_expression(a ^ b)), "lifetime needs a monotone"),
        (lambda: sr.lifetime(sr.parallel(n=2).given({1: True})), "always works"),
        (lambda: sr.from_survival(exp(t)), "not a survival function"),
        (lambda: sr.from_survival(exp(-t) / 2), "starts at 0.5"),
        (lambda: sr.from_survival(exp(-t) * sympy.cos(t) ** 2), "rises"),
        (lambda: sr.from_hazard(1 - t), "not a hazard"),
        (lambda: sr.mixture(exponentials([1, 2]), ["1/2", "1/3"]), "add up to 1, not to 5/6"),
        (lambda: sr.Exponential(a).survival(sympy.Symbol("a", positive=True)), "two different symbols"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(sr.InputError, match=message):
        call()


def test_a_formula_that_explodes_is_refused():
    with pytest.raises(sr.TooLargeError):
        sr.lifetime(sr.parallel(n=40)).mean()
