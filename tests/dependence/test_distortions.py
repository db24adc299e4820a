from math import comb

import mpmath
import numpy as np
import pytest
import sympy

import symrel as sr
from tests.dependence.oracles import ANY_DIMENSION, clayton, failure_probability, name

SYSTEM = sr.series(1, sr.parallel(2, sr.series(3, 4)))
SIDES = ["copula", "survival_copula"]


@pytest.mark.parametrize("joins", SIDES)
@pytest.mark.parametrize(("copula", "cdf"), ANY_DIMENSION, ids=name)
def test_reliability_is_the_mass_of_the_working_states(copula, cdf, joins):
    for system in (SYSTEM, sr.series(1, 2) | ~sr.parallel(3, 4)):
        Q = sr.distortion(system, **{joins: copula})
        rows = np.array(
            [[0.125, 1e-25, 0.5, 0.25, 0.3], [0.25, 3e-25, 1, 0, 0.3], [0.5, 1e-9, 0.1, 0.9, 0.3]]
        )
        q = [rows[0], rows[1], rows[2], rows[2]]
        expected = [
            float(failure_probability(system, cdf, x, joins=joins, digits=200)) for x in np.array(q).T
        ]
        assert Q.unreliability(q=q) == pytest.approx(expected, rel=1e-11, abs=1e-150)
        assert float(Q.reliability(q=["1/8", "1/4", "1/2", "1/2"])) == pytest.approx(1 - expected[0])


@pytest.mark.parametrize("joins", SIDES)
@pytest.mark.parametrize(("copula", "cdf"), ANY_DIMENSION[:8], ids=name)
def test_importance_against_changed_probabilities(copula, cdf, joins):
    Q, q = sr.distortion(SYSTEM, **{joins: copula}), [0.125, 0.25, 0.5, 0.5]

    def risk(i, value):
        return failure_probability(SYSTEM, cdf, [*q[:i], value, *q[i + 1 :]], joins=joins)

    now = risk(0, q[0])
    with mpmath.workdps(60):
        step = mpmath.mpf(10) ** -20
        slopes = [(now - risk(i, q[i] - step)) / step for i in range(4)]
    expected = {
        "birnbaum": slopes,
        "criticality": [slopes[i] * q[i] / now for i in range(4)],
        "improvement_potential": [now - risk(i, 0) for i in range(4)],
        "risk_decrease": [1 - risk(i, 0) / now for i in range(4)],
        "raw": [risk(i, 1) / now for i in range(4)],
        "rrw": [now / risk(i, 0) for i in range(4)],
    }
    for measure, values in expected.items():
        wanted = pytest.approx(list(map(float, values)), abs=1e-13)
        assert list(Q.importance(q=q, measure=measure).values()) == wanted
    wanted = pytest.approx(list(map(float, slopes)), abs=1e-13)
    assert [float(x) for x in Q.importance(q=list(map(str, q))).values()] == wanted
    assert [x[2] for x in Q.importance(q=[np.full(4, x) for x in q]).values()] == wanted


@pytest.mark.parametrize("measure", ["birnbaum", "fussell_vesely", "raw", "rrw", "improvement_potential"])
def test_independence_gives_the_independent_importance(measure):
    p = ["0.9", "0.8", "0.7", "0.6", "0.5"]
    Q = sr.distortion(sr.bridge(), copula=sr.Independence())
    assert dict(Q.importance(p, measure)) == dict(sr.bridge().importance(p, measure))


def test_an_undefined_copula_gives_the_derivation():
    K, (p1, p2, p3) = sympy.Function("K"), sympy.symbols("p_1:4")
    system = sr.consecutive(2, 3, kind="G")
    Q = sr.distortion(system, survival_copula=K)
    assert Q.reliability() == K(p1, p2, 1) + K(1, p2, p3) - K(p1, p2, p3)
    assert Q.importance()[2] == Q.reliability().diff(p2)
    failing = sr.distortion(system, copula=K).unreliability(q=[p1, p2, p3])
    assert failing == p2 + K(p1, 1, p3) - K(p1, p2, p3)


@pytest.mark.parametrize("circular", [False, True])
def test_two_hundred_components_against_the_beta_mixture(circular):
    # Under Clayton(1), components are independent given a common probability with a Beta(a, 1) law.
    n, q = 200, sympy.Rational(1, 10)
    system, a = sr.consecutive(3, n, circular=circular), q / (1 - q)
    masses = [a * sympy.rf(1, i) / sympy.rf(a + n - i, i + 1) for i in range(n + 1)]
    assert sum(comb(n, i) * mass for i, mass in enumerate(masses)) == 1
    expected = sum(count * mass for count, mass in zip(system.path_counts(), masses, strict=True))
    Q = sr.distortion(system, copula=sr.Clayton(1))
    assert Q.reliability(q=q) == expected
    assert Q.reliability(q=0.1) == pytest.approx(float(expected), rel=1e-13)


@pytest.mark.parametrize("theta", [0.01, 1.5, 20])
def test_the_frailty_integral_agrees_with_the_expansion(theta):
    rows = np.array([[0.1, 1e-30, 1 - 1e-9, 0], [0.2, 3e-30, 1 - 1e-8, 0.4], [0.5, 1e-9, 1 - 1e-7, 1]])
    q, results = [*rows, rows[0] / 2 + rows[1] / 2], []
    for terms in (1, 1000):
        Q = sr.distortion(SYSTEM, copula=sr.Clayton(theta))
        with sr.limits(terms=terms):
            tails = Q.reliability(q=q), Q.unreliability(q=q)
        results.append(np.array([*tails, Q.importance(q=q)[2]]))
    assert results[0][:2] == pytest.approx(results[1][:2], rel=1e-9, abs=0)
    assert results[0][2, :3] == pytest.approx(results[1][2, :3], rel=1e-7, abs=1e-12)


def test_a_hundred_different_components_under_clayton():
    system, copula = sr.consecutive(2, 100), sr.Clayton(2)
    Q, p = sr.distortion(system, copula=copula), np.array([0.9, 1e-3])
    nearly = [p * (1 + change) for change in np.linspace(-1e-8, 1e-8, 100)]
    assert Q.reliability(nearly) == pytest.approx(Q.reliability(p), rel=1e-9, abs=0)


def test_a_tiny_reliability_keeps_its_digits():
    system, p = sr.k_out_of_n(3, 4), 2.0**-200
    with mpmath.workdps(400):
        expected = 1 - failure_probability(system, clayton(2), [1 - mpmath.mpf(p)] * 4, digits=400)
    assert sr.distortion(system, copula=sr.Clayton(2)).reliability(p) == pytest.approx(float(expected), abs=0)


def test_refusals():
    with pytest.raises(sr.InputError, match="either copula="):
        sr.distortion(SYSTEM, copula=sr.Clayton(1), survival_copula=sr.Clayton(1))
    with pytest.raises(sr.InputError, match="expected a copula"):
        sr.distortion(SYSTEM, copula="clayton")
    with pytest.raises(sr.InputError, match="dimension 4"):
        sr.distortion(SYSTEM, copula=sr.Clayton("-1/2"))
    with pytest.raises(sr.InputError, match="floats need numbers"):
        sr.distortion(SYSTEM, copula=sr.Clayton(sympy.Symbol("theta"))).reliability(np.array([0.5]))
    with pytest.raises(sr.InputError, match="cannot fail"):
        sr.distortion(SYSTEM, copula=sr.Clayton(1)).importance(1, "raw")
    with sr.limits(terms=1000), pytest.raises(sr.TooLargeError):
        sr.distortion(sr.parallel(n=40), survival_copula=sr.Clayton(1)).reliability()
