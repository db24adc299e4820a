from dataclasses import replace
from fractions import Fraction
from random import Random

import numpy as np
import pytest
from sympy import Max, Min, Rational

import symrel as sr
from symrel.bounds import any_dependence
from tests.bounds import oracle


def random_systems(random):
    for n in range(1, 9):
        yield from (sr.k_out_of_n(k, n) for k in range(1, n + 1))
        yield from (oracle.random_monotone(random, n) for _ in range(4))
        yield from (sr.consecutive(k, n, circular=ring) for k in range(2, n) for ring in (False, True))
        for _ in range(2):
            table = {x: random.random() < 0.5 for x, _ in oracle.states(sr.series(n=n))}
            yield sr.from_function(lambda x, table=table: table[tuple(map(int, x))], n)


def test_agrees_with_the_full_programme_and_its_evidence_holds():
    random = Random(1)
    for system in random_systems(random):
        p = oracle.random_p(random, len(system.components))
        bound, labels = any_dependence(system, p), system.components
        assert list(map(float, bound)) == pytest.approx(oracle.programme(system, p), abs=1e-8)
        assert bound.check()
        for law, value in ((bound.lower_law, bound.lower), (bound.upper_law, bound.upper)):
            assert sum(law.values()) == 1 and min(law.values()) > 0
            assert [sum(mass for state, mass in law.items() if x in state) for x in labels] == p
            assert sum(mass for state, mass in law.items() if system.works(state)) == value
        below, above = (
            [Fraction(y.p, y.q) for y in (x.constant, *x.weights.values())]
            for x in (bound.lower_certificate, bound.upper_certificate)
        )
        for x, works in oracle.states(system):
            assert np.dot(below, (1, *x)) <= works <= np.dot(above, (1, *x))
        assert (np.dot(below, (1, *p)), np.dot(above, (1, *p))) == tuple(bound)


def test_published_values():
    assert tuple(any_dependence(sr.k_out_of_n(2, 3, "F"), 0.95)) == (Rational(37, 40), 1)
    assert tuple(any_dependence(sr.consecutive(2, 3), sr.p)) == (sr.p, Min(1, 2 * sr.p))
    for k, n in [(2, 3), (3, 7), (40, 100)]:
        bound = any_dependence(sr.k_out_of_n(k, n, "F"), q=sr.q)
        assert tuple(bound) == (Max(0, 1 - n * sr.q / k), Min(1, n * (1 - sr.q) / (n - k + 1)))


def test_formulas_and_curves_agree_with_the_programme():
    random = Random(2)
    thresholds = [sr.k_out_of_n(k, 5) for k in range(1, 6)]
    for system in [*thresholds, *(oracle.random_monotone(random, 6) for _ in range(10))]:
        points = [oracle.random_p(random, len(system.components)) for _ in range(6)]
        formula, curve = any_dependence(system), any_dependence(system, list(np.array(points, float).T))
        for index, p in enumerate(points):
            expected = pytest.approx(oracle.programme(system, p), abs=1e-8)
            at = dict(zip(system.symbols, map(Rational, p), strict=True))
            assert [float(x.xreplace(at)) for x in formula] == expected
            assert [x[index] for x in curve] == expected


def test_large_systems():
    p = [Rational(900 + 37 * i % 97, 1000) for i in range(50)]
    assert any_dependence(sr.consecutive(3, 50), p).check()
    assert any_dependence(sr.consecutive(3, 50), [x / 4 for x in p]).check()
    assert any_dependence(sr.k_out_of_n(45, 50), p).check()
    # Sixteen windows are disjoint, and sixteen components meet every window.
    assert tuple(any_dependence(sr.consecutive(3, 50), q="1/100")) == (Rational(84, 100), 1)


def test_check_rejects_false_evidence():
    def bound():
        return any_dependence(sr.k_out_of_n(2, 3), "0.9")

    other = any_dependence(sr.series(n=3), "0.95")
    assert other.lower == bound().lower
    for name, value in [
        ("lower", Rational(9, 10)),
        ("lower_law", other.lower_law),
        ("lower_certificate", replace(bound().lower_certificate, constant=Rational(0))),
        # This has the right mean, but lies above the structure function in some states.
        ("lower_certificate", replace(bound().upper_certificate, constant=bound().lower)),
    ]:
        forged = bound()
        setattr(forged, name, value)
        assert not forged.check()


def test_constant_systems_and_refusals():
    always = sr.parallel(1, 2).given({1: True})
    assert tuple(any_dependence(always, "0.3")) == tuple(any_dependence(always, sr.p)) == (1, 1)
    assert any_dependence(always, "0.3").check() and any_dependence(~always, "0.3").check()
    with pytest.raises(sr.InputError, match="rational"):
        any_dependence(sr.bridge(), sr.p).check()
    with sr.limits(operations=1000), pytest.raises(sr.TooLargeError):
        any_dependence(sr.consecutive(3, 30), "0.99")
