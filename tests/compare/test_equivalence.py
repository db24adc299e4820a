"""The equivalent rate, against the thesis on comparisons and against brute force."""

import itertools
import math
import pickle
import random

import mpmath
import numpy as np
import pytest
import sympy
from scipy.optimize import brentq
from sympy import Rational, sqrt

import symrel as sr

RATES = sympy.symbols("l1:6", positive=True)


@pytest.mark.parametrize("k", range(1, 6))
def test_the_necessary_condition_at_zero(k):
    subsets = [math.prod(subset) for subset in itertools.combinations(RATES, k)]
    windows = [math.prod(RATES[i : i + k]) for i in range(6 - k)]
    for system, products in ((sr.k_out_of_n(k, 5, kind="F"), subsets), (sr.consecutive(k, 5), windows)):
        power = sr.equivalent_rate(system, RATES).at_zero ** k
        assert sympy.expand(power - sum(products) / len(products)) == 0
    assert sr.equivalent_rate(sr.k_out_of_n(k, 5, kind="F"), RATES).at_zero == sr.symmetric_mean(RATES, k)


def test_the_symmetric_mean_suffices_for_k_out_of_n():
    rate = sr.equivalent_rate(sr.k_out_of_n(2, 3, kind="F"), [0.1, 0.2, 0.6])
    best = rate.best(30)
    assert best.exact == rate.at_zero == 1 / sqrt(15)
    assert best[0] < best.exact < best[1] <= best[0] * (1 + Rational(1, 10**30))
    assert rate.suffices(best.exact, budget=300).check()
    assert rate.suffices(best.exact - Rational(1, 10**12), budget=300).status == "refuted"


def test_the_open_problem_of_the_thesis():
    rate = sr.equivalent_rate(sr.consecutive(2, 3), [1, 2, 1])
    assert (rate.at_zero, rate.at_infinity) == (sqrt(2), 2)
    assert rate.suffices(sqrt(2), budget=300).status == "refuted"
    assert rate.best() == (2, 2)
    assert rate.best(bound="upper").exact == sqrt(2)


def test_both_necessary_conditions_can_fail_to_suffice():
    system, rates = sr.consecutive(2, 6), [4, 5, 1, 3, 4, 2]
    rate = sr.equivalent_rate(system, rates)
    best = pickle.loads(pickle.dumps(rate.best(40)))
    assert max(rate.at_zero, rate.at_infinity) < Rational("3.206838") < best[0] < Rational("3.206839")
    assert [(v.status, v.check()) for v in best.verdicts] == [("refuted", True), ("proved", True)]
    assert best.exact is None
    mu = sympy.Symbol("mu")
    gap = system.reliability([sympy.exp(-x * sr.t) for x in rates]) - system.reliability(
        sympy.exp(-mu * sr.t)
    )
    with mpmath.workdps(60):  # at the best rate the two curves touch
        touching = sympy.nsolve([gap, gap.diff(sr.t)], [mu, sr.t], [3.2, 0.85], prec=60)[0]
    assert best[0] < touching < best[1] <= best[0] * (1 + Rational(1, 10**40))


def matching_rate(system, rates, time):
    def odds(values):
        p = [math.exp(-x * time) for x in values]
        q = [-math.expm1(-x * time) for x in values]
        return math.log(system.reliability(p) / system.unreliability(q=q))

    target = odds(rates)
    return brentq(lambda mu: odds([mu] * len(rates)) - target, 0.5, 10)


def test_random_systems_against_a_grid():
    seeded, inexact = random.Random(2), 0
    for system in seeded.sample(list(sr.coherent_systems(4)), 8):
        rates = [seeded.randint(1, 9) for _ in range(4)]
        rate = sr.equivalent_rate(system, rates)
        cheapest = min(sum(rates[i - 1] for i in path) for path in system.minimal_paths())
        assert rate.at_infinity == Rational(cheapest, min(map(len, system.minimal_paths())))
        values = [matching_rate(system, rates, time) for time in np.geomspace(1e-3, 10, 40)]
        values += [float(rate.at_zero), float(rate.at_infinity)]
        for bound, extreme in (("lower", max), ("upper", min)):
            best = rate.best(bound=bound)
            assert float(best[0]) == pytest.approx(extreme(values), rel=2e-3)
            assert all(verdict.check() for verdict in best.verdicts)
            inexact += best.exact is None
    assert inexact


@pytest.mark.parametrize("scale", [Rational(1, 10**9), 10**12, sympy.pi])
def test_the_unit_of_time_does_not_matter(scale):
    low, high = sr.equivalent_rate(sr.consecutive(2, 6), [scale * x for x in (4, 5, 1, 3, 4, 2)]).best(8)
    assert Rational("3.206838") * scale < low < high < Rational("3.206839") * scale


def test_rates_by_label_and_symbolic_rates():
    rate = sr.equivalent_rate(sr.parallel("a", "b"), {"b": RATES[0], "a": RATES[1]})
    assert rate.suffices((RATES[0] + RATES[1]) / 2, budget=300)
    assert not rate.suffices(RATES[0], budget=300)
    assert r"\sqrt{l_{1}} \sqrt{l_{2}}" in sr.latex(rate.derivation)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sr.equivalent_rate("bridge"), "'bridge'"),
        (lambda: sr.equivalent_rate(sr.bridge(), [1, 2]), "5"),
        (lambda: sr.equivalent_rate(sr.bridge(), 3), "list"),
        (lambda: sr.equivalent_rate(sr.parallel(n=2), [1, 0]), "positive"),
        (lambda: sr.equivalent_rate(~sr.bridge()), "monotone"),
        (lambda: sr.equivalent_rate(sr.bridge()).best(), "lambda_1"),
        (lambda: sr.equivalent_rate(sr.parallel(n=2), [1, 2]).best(bound="both"), "'both'"),
        (lambda: sr.equivalent_rate(sr.parallel(n=2), [1, 2]).best(10**6), "digits"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(sr.InputError, match=message):
        call()


def test_the_geometric_mean_suffices_for_a_parallel_system_with_symbolic_rates():
    a, b, mu = sympy.symbols("a b mu")
    rate = sr.equivalent_rate(sr.parallel(n=2), [a, b])
    for verdict in (
        rate.suffices(rate.at_zero, budget=300),
        rate.suffices(mu, assuming=mu >= rate.at_zero, budget=300),
    ):
        assert verdict.status == "proved" and verdict.check()
    assert rate.suffices(rate.at_zero * 999 / 1000, budget=300).status == "refuted"
    assert sr.equivalent_rate(sr.series(n=2), [a, b]).suffices(rate.at_zero, budget=300).status == "refuted"
