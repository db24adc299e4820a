import pickle
from dataclasses import replace

import pytest
import sympy

import symrel as sr

theta, u, v = sympy.symbols("theta u v")


@pytest.mark.parametrize(
    ("copula", "dimension", "options", "status"),
    [
        (sr.Clayton(theta), 50, {}, "proved"),
        (sr.Clayton("-1/4"), 3, {}, "refuted"),
        (sr.Clayton("-1/4"), 3, {"negative": True, "orthant": "lower"}, "proved"),
        (sr.Gumbel(theta), 4, {}, "proved"),
        (sr.Gumbel(2).survival_copula(), 4, {}, "proved"),
        (sr.Frank(theta), 2, {}, "refuted"),
        (sr.Frank(theta), 2, {"where": {theta: (1, 5)}}, "proved"),
        (sr.FGM(1), 3, {"orthant": "lower"}, "proved"),
        (sr.FGM(1), 3, {"orthant": "upper"}, "refuted"),
        (sr.FGM(1), 4, {}, "proved"),
        (sr.MarshallOlkin([0.2, 0.5, 0.1]), None, {}, "proved"),
        (sr.MarshallOlkin("1/2"), 2, {"negative": True}, "refuted"),
        (sr.Comonotone(), 6, {}, "proved"),
        (sr.Countermonotone(), 2, {}, "refuted"),
        (sr.Countermonotone(), 2, {"negative": True}, "proved"),
        (sr.Gaussian(0.3), 5, {}, "proved"),
        (sr.Gaussian([[1, 0.5, -0.1], [0.5, 1, 0.2], [-0.1, 0.2, 1]]), None, {}, "refuted"),
        (sr.Student(0.3, 4), 2, {}, "refuted"),
        (sr.FormulaCopula(sympy.Lambda((u, v), u * v / (u + v - u * v))), None, {}, "proved"),
        (sr.UndefinedCopula(), 2, {}, "undecided"),
    ],
    ids=str,
)
def test_orthant_dependence(copula, dimension, options, status):
    verdict = copula.orthant_dependence(dimension, **options)
    assert verdict.status == status
    assert pickle.loads(pickle.dumps(verdict)).check() == (status != "undecided")


def test_a_student_pair_does_fall_below_independence():
    assert sr.Student(0.3, 4).cdf(1e-3, 1 - 1e-3) < 1e-3 * (1 - 1e-3)


def test_two_families_cross_at_the_counterexample():
    clayton, gumbel = sr.Clayton(2), sr.Gumbel(2)
    for first, second in ((clayton, gumbel), (gumbel, clayton)):
        point = first.less_concordant(second).counterexample.values()
        assert first.cdf(*point) > second.cdf(*point)


def test_a_certificate_fits_no_other_claim():
    true, false = (
        sr.Clayton(1).less_concordant(sr.Clayton(2), 3),
        sr.Clayton(2).less_concordant(sr.Clayton(1), 3),
    )
    assert (true.status, false.status) == ("proved", "refuted")
    assert not replace(true, claim=false.claim).check()
