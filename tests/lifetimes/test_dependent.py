import pickle

import mpmath
import numpy as np
import pytest
import sympy
from scipy import integrate
from sympy import Rational, exp

import symrel as sr
from tests.dependence.oracles import ANY_DIMENSION, clayton, failure_probability, frank, gumbel, name

t, theta, rate = sr.t, sympy.Symbol("theta"), sympy.Symbol("lambda")
SYSTEM = sr.consecutive(2, 3, kind="G")
LAWS = [sr.Exponential(i) for i in (1, 2, 3)]
FLOAT_LAWS = [sr.Exponential(float(i)) for i in (1, 2, 3)]
JIA = sr.lifetime(SYSTEM, LAWS, copula=sr.Clayton(1))


def oracle(cdf, joins, x, digits=150):
    with mpmath.workdps(digits):
        q = [-mpmath.expm1(-i * mpmath.mpf(x)) for i in (1, 2, 3)]
        return failure_probability(SYSTEM, cdf, q, joins=joins, digits=digits)


def test_formula_4_23():
    f1, f2, f3 = (1 - exp(-i * t) for i in (1, 2, 3))
    printed = exp(-2 * t) - 1 / (1 / f1 + 1 / f3 - 1) + 1 / (1 / f1 + 1 / f2 + 1 / f3 - 2)
    assert JIA.survival() == printed
    assert JIA.survival(np.array([0.1, 1])) == pytest.approx([0.7998357, 0.0818612], abs=5e-8)
    assert f"{JIA.survival(10.0):.6e}" == f"{float(JIA.survival(10)):.6e}" == "1.871482e-13"


def test_the_exact_column_of_tables_4_5_and_7():
    times = [0.001, 0.008, 0.009, 0.01, 0.02, 0.05, 0.1, 1, 2, 5, 7]
    printed = [0.99780, 0.98250, 0.98033, 0.97817, 0.95676, 0.89499, 0.79984, 0.08186, 0.00465, 0, 0]
    assert JIA.survival(times) == pytest.approx(printed, abs=5e-6)
    assert JIA.survival(9.0) == pytest.approx(3.7588e-12, rel=1e-4, abs=0)


@pytest.mark.parametrize("joins", ["copula", "survival_copula"])
@pytest.mark.parametrize(("copula", "cdf"), ANY_DIMENSION[1:], ids=name)
def test_curves_keep_their_digits_in_both_tails(copula, cdf, joins):
    life, times = sr.lifetime(SYSTEM, LAWS, **{joins: copula}), [1e-20, 0.25, 15]
    with mpmath.workdps(150):
        step = mpmath.mpf(10) ** -50
        failed = [oracle(cdf, joins, x) for x in times]
        slopes = [(oracle(cdf, joins, x + step) - f) / step for x, f in zip(times, failed, strict=True)]
        expected = {"cdf": failed, "survival": [1 - f for f in failed], "density": slopes}
    for curve, values in expected.items():
        assert getattr(life, curve)(times) == pytest.approx(list(map(float, values)), rel=1e-10, abs=1e-90)
        assert float(getattr(life, curve)().subs(t, Rational(1, 4))) == pytest.approx(float(values[1]))
    assert float(life.hazard_at_zero()) == pytest.approx(float(slopes[0]), rel=1e-2)


@pytest.mark.parametrize(
    ("copula", "cdf", "joins"),
    [
        (sr.Clayton(1), clayton(1), "copula"),
        (sr.Clayton(2), clayton(2), "survival_copula"),
        (sr.Frank(2), frank(2), "copula"),
        (sr.Gumbel(2), gumbel(2), "survival_copula"),
    ],
    ids=name,
)
def test_taylor_and_the_final_hazard(copula, cdf, joins):
    life, x = sr.lifetime(SYSTEM, LAWS, **{joins: copula}), Rational(1, 10**8)
    with mpmath.workdps(400):
        assert abs(1 - life.taylor(3, x).evalf(60) - oracle(cdf, joins, x.evalf(60))) < 1e-27
        decay = mpmath.log((1 - oracle(cdf, joins, 60, 400)) / (1 - oracle(cdf, joins, 61, 400)))
    assert float(life.hazard_at_infinity()) == pytest.approx(float(decay)) == life.hazard(900.0)


def test_moments_and_quantiles():
    life = sr.lifetime(SYSTEM, FLOAT_LAWS, copula=sr.Clayton(1))

    def area(start, k=0):
        return integrate.quad(lambda x: x**k * float(1 - oracle(clayton(1), "copula", x, 30)), start, 20)[0]

    assert life.mean() == pytest.approx(area(0)) == float(JIA.mean())
    assert life.moment(2) == pytest.approx(2 * area(0, 1))
    assert life.mean_residual_life(1.0) == pytest.approx(area(1) / 0.0818612, rel=1e-6)
    assert life.quantile(1 - 0.0818612) == pytest.approx(1, rel=1e-6)


def test_closed_forms():
    a, b, c = sympy.symbols("a b c", positive=True)
    shocks = sr.MarshallOlkin(shocks={1: a, 2: b, (1, 2): c})
    laws = [sr.Exponential(a + c), sr.Exponential(b + c)]
    assert sympy.simplify(sr.lifetime(sr.series(n=2), laws, survival_copula=shocks).mean()) == 1 / (a + b + c)
    life = sr.lifetime(sr.series(n=3), sr.Exponential(rate), survival_copula=sr.Gumbel(theta))
    assert life.mean() == 3 ** (-1 / theta) / rate
    assert life.subs({theta: 1, rate: 2}).mean() == Rational(1, 6)
    assert sr.lifetime(sr.series(n=2), LAWS[0], survival_copula=sr.MarshallOlkin(theta)).mean() == 1 / (
        2 - theta
    )
    assert sr.lifetime(SYSTEM, LAWS, copula=sr.Comonotone()).survival() == exp(-2 * t)
    assert sr.lifetime(sr.series(n=2), LAWS[0], copula=sr.FGM(theta)).mean() == Rational(1, 2) + theta / 12
    assert sr.lifetime(SYSTEM, LAWS, copula=sr.Independence()) == sr.lifetime(SYSTEM, LAWS)


def test_quadrature_finds_the_corners():
    crossing = sr.lifetime(sr.series(n=2), [sr.Exponential(1.0), sr.Weibull(2, 1)], copula=sr.Comonotone())
    assert crossing.mean() == pytest.approx(
        1 - np.exp(-1) + float(mpmath.erfc(1)) * np.pi**0.5 / 2, rel=1e-11
    )
    opposed = sr.lifetime(sr.series(n=2), sr.Exponential(1.0), copula=sr.Countermonotone())
    assert opposed.mean() == pytest.approx(1 - np.log(2), rel=1e-11)
    assert opposed.hazard([np.log(1.5), 1]) == pytest.approx([4, np.inf])
    with pytest.raises(sr.SymrelError, match="support"):
        opposed.quantile(1)


def test_dependence_can_make_a_mean_infinite():
    pair, law = sr.series(n=2), sr.Pareto("3/4", 1)
    assert sr.lifetime(pair, law, survival_copula=sr.Clayton(1)).mean() is sympy.oo
    assert float(sr.lifetime(pair, law, copula=sr.Clayton(1)).mean()) < np.inf
    with pytest.raises(sr.SymrelError, match="finite"):
        sr.lifetime(pair, law, copula=sr.Gaussian(0.9)).mean()


def test_gaussian_lives_with_normal_marginals():
    life = sr.lifetime(sr.parallel(n=2), [sr.Normal(0, 1), sr.Normal(0, 1)], copula=sr.Gaussian(0.3))
    assert life.mean() == pytest.approx(np.sqrt(0.7 / np.pi), rel=1e-9)
    # The maximum of two is skew-normal.
    assert life.density(1.0) == pytest.approx(float(2 * mpmath.npdf(1) * mpmath.ncdf((0.7 / 1.3) ** 0.5)))


def test_students_hazard_starts_with_its_tail_dependence():
    copula = sr.Student(0.5, 4)
    life = sr.lifetime(sr.parallel(n=2), LAWS[0], copula=copula)
    assert life.hazard(0) == pytest.approx(copula.tail_dependence().lower)


def test_importance():
    life = sr.lifetime(sr.series(n=2), FLOAT_LAWS[:2], survival_copula=sr.Gumbel(3))
    assert list(life.barlow_proschan_importance().values()) == pytest.approx([1 / 9, 8 / 9])
    slopes = JIA.birnbaum_importance()
    flow = sum(slopes[i] * law.density() for i, law in enumerate(LAWS, 1))
    assert float(flow.subs(t, 1)) == pytest.approx(float(-JIA.survival().diff(t).subs(t, 1)))
    assert JIA.birnbaum_importance(1.0)[3] == pytest.approx(float(slopes[3].subs(t, 1)))


def test_orders():
    alone = sr.lifetime(sr.series(n=2), LAWS[0])
    joined = sr.lifetime(sr.series(n=2), LAWS[0], survival_copula=sr.Clayton(1))
    for order in ("st", "hr"):
        assert sr.precedes(alone, joined, order).check() and sr.precedes(alone, joined, order)
        assert not sr.precedes(joined, alone, order)
    # True only because Gumbel's θ is at least 1.
    assert (
        sr.precedes(alone, sr.lifetime(sr.series(n=2), LAWS[0], survival_copula=sr.Gumbel(theta))).status
        != "refuted"
    )
    slow, fast = (sr.lifetime(SYSTEM, law, copula=sr.Gaussian(0.5)) for law in LAWS[:2])
    assert sr.precedes(fast, slow).status == "proved"
    assert sr.precedes(slow, fast).status != "proved"


def test_lifetimes_are_values():
    assert pickle.loads(pickle.dumps(JIA)) == JIA != sr.lifetime(SYSTEM, LAWS, survival_copula=sr.Clayton(1))
    copula, laws = sr.MarshallOlkin([0.1, 0.9]), {"a": LAWS[0], "b": LAWS[1]}
    assert sr.lifetime(sr.series("a", "b"), laws, copula) != sr.lifetime(sr.series("b", "a"), laws, copula)
    with pytest.raises(sr.InputError, match="either"):
        sr.lifetime(SYSTEM, LAWS, sr.Clayton(1), sr.Clayton(1))
