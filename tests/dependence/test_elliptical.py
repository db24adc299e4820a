import numpy as np
import pytest
from scipy import integrate, special, stats

import symrel as sr

FACTOR = [[1, 0.48, -0.24], [0.48, 1, -0.18], [-0.24, -0.18, 1]]
GENERAL = [[1, 0.5, -0.3], [0.5, 1, 0.2], [-0.3, 0.2, 1]]


def elliptical(rho, df):
    return sr.Gaussian(rho) if df is None else sr.Student(rho, df)


@pytest.mark.parametrize("df", [None, 0.7, 4, 1000])
@pytest.mark.parametrize("rho", [FACTOR, GENERAL])
def test_sheppards_formula_lies_within_the_stated_error(rho, df):
    copula = elliptical(rho, df)
    expected = 1 / 8 + np.arcsin([rho[0][1], rho[0][2], rho[1][2]]).sum() / (4 * np.pi)
    error = copula.cdf_error(0.5, 0.5, 0.5)
    assert abs(copula.cdf(0.5, 0.5, 0.5) - expected) <= error < (1e-9 if rho is FACTOR else 1e-4)


@pytest.mark.parametrize("df", [None, 3])
@pytest.mark.parametrize("rho", [-0.7, 0.3, 0.99])
def test_a_pair_against_the_conditional_law(rho, df):
    law = stats.norm() if df is None else stats.t(df)
    for u, v in [(0.3, 0.8), (1e-12, 1e-10), (0.99, 0.999)]:
        y = law.ppf(v)

        def conditional(w, y=y):
            x = special.ndtri(w) if df is None else special.stdtrit(df, w)
            gap = (y - rho * x) / np.sqrt(1 - rho**2)
            return (
                special.ndtr(gap)
                if df is None
                else special.stdtr(df + 1, gap * np.sqrt((df + 1) / (df + x**2)))
            )

        expected = integrate.quad(conditional, 0, u, epsabs=0, epsrel=1e-10, limit=200)[0]
        copula = elliptical(rho, df)
        assert copula.cdf(u, v) == pytest.approx(expected, rel=1e-8, abs=0)
        slope = sr.distortion(sr.series(n=2), survival_copula=copula).importance([u, v])[1]
        assert slope == pytest.approx(conditional(u), rel=1e-7, abs=0)


@pytest.mark.parametrize("df", [None, 3])
def test_a_general_matrix_against_its_pair_in_the_far_tail(df):
    copula, pair = elliptical(GENERAL, df), elliptical(0.5, df)
    for u in (0.3, 1e-40):
        assert copula.cdf(0.2, u, 1.0) == pytest.approx(pair.cdf(0.2, u), rel=1e-3, abs=0)
        assert copula.cdf(u, u, 1.0) == pytest.approx(pair.cdf(u, u), rel=1e-2, abs=0)


@pytest.mark.parametrize("df", [None, 3])
@pytest.mark.parametrize("rho", [FACTOR, GENERAL])
def test_a_system_against_simulation_and_differences(rho, df):
    random, count = np.random.default_rng(1), 200_000
    x = random.multivariate_normal(np.zeros(3), rho, count)
    uniforms = (
        special.ndtr(x)
        if df is None
        else special.stdtr(df, x / np.sqrt(random.chisquare(df, (count, 1)) / df))
    )
    p = [0.9, 0.7, 0.6]
    Q = sr.distortion(sr.k_out_of_n(2, 3), copula=elliptical(rho, df))
    assert Q.reliability(p) == pytest.approx(((uniforms < p).sum(axis=1) >= 2).mean(), abs=3e-3)
    below, above = Q.reliability([0.9, np.array([0.699, 0.701]), 0.6])
    assert Q.importance(p)[2] == pytest.approx((above - below) / 0.002, rel=3e-3)


def test_the_smallest_of_many_normals():
    # With correlation 1/2, n normals are all negative with probability 1 / (n + 1).
    Q = sr.distortion(sr.series(n=200), copula=sr.Gaussian(0.5))
    assert Q.reliability(0.5) == pytest.approx(1 / 201, rel=1e-10)


def test_a_rare_event_that_comes_from_a_large_student_scale():
    x = special.stdtrit(4, 0.55)
    pieces = (
        integrate.quad(lambda s: special.ndtr(x * s / 2) ** 200 * stats.chi.pdf(s, 4), a, a + 5, epsabs=0)[0]
        for a in range(0, 30, 5)
    )
    assert sr.Student(0, 4).cdf(*[0.55] * 200) == pytest.approx(sum(pieces), rel=1e-8, abs=0)


def test_edges_of_the_square():
    for copula in (sr.Gaussian(0.5), sr.Student(-0.5, 2)):
        assert copula.cdf(np.array([0, 0.3, 1, 1]), np.array([0.5, 1, 1, 0])) == pytest.approx([0, 0.3, 1, 0])


def test_densities():
    u = np.array([0.1, 0.5, 0.97])
    x, y = stats.norm.ppf(u), stats.t(3).ppf(u)
    normal = stats.multivariate_normal(cov=GENERAL).pdf(x) / stats.norm.pdf(x).prod()
    student = stats.multivariate_t(shape=GENERAL, df=3).pdf(y) / stats.t(3).pdf(y).prod()
    assert (sr.Gaussian(GENERAL).density(*u), sr.Student(GENERAL, 3).density(*u)) == pytest.approx(
        (normal, student)
    )


def test_students_tail_dependence_is_the_limit_on_the_diagonal():
    copula = sr.Student(0.3, 2.5)
    assert copula.cdf(1e-200, 1e-200) * 1e200 == pytest.approx(copula.tail_dependence().lower, rel=1e-8)


def test_there_is_no_formula():
    with pytest.raises(sr.SymrelError, match="no formula"):
        sr.Gaussian(0.5).cdf(sr.p, sr.q)
