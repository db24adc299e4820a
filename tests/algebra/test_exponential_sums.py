import itertools
import random

import mpmath
import pytest
import sympy
from sympy import Rational, exp

import symrel as sr
from symrel.algebra.exponential_sums import ExponentialSum
from symrel.algebra.sum_ring import product, read_sum

t = sr.t
a, b = sympy.symbols("a b")


def random_sum(seed):
    rng = random.Random(seed)
    return ExponentialSum(
        (
            Rational(rng.randint(1, 9), 4) * rng.choice([-1, 1]),
            rng.randint(0, 2),
            Rational(rng.randint(1, 4), 2),
        )
        for _ in range(3)
    )


def as_function(value):
    return sympy.lambdify(t, value.at(t), "mpmath")


@pytest.mark.parametrize("seed", range(6))
def test_calculus_agrees_with_numerical_calculus(seed):
    f, g = random_sum(seed), random_sum(seed + 100)
    F, G = as_function(f), as_function(g)
    half = Rational(1, 2)
    pairs = [
        (product([f, g]).at(half), F(0.5) * G(0.5)),
        (f.derivative().at(half), mpmath.diff(F, 0.5)),
        (f.shifted(sympy.S(2)).at(half), F(2.5)),
        (f.sped_up(sympy.S(3)).at(half), F(1.5)),
        (f.integral(), mpmath.quad(F, [0, 10, mpmath.inf])),
        (f.integral(half, sympy.S(3), weight=half), mpmath.quad(lambda x: F(x) * x**0.5, [0.5, 3])),
        (f.laplace(half), mpmath.quad(lambda x: F(x) * mpmath.exp(-x / 2), [0, 10, mpmath.inf])),
        (f.convolved(g).at(sympy.S(2)), mpmath.quad(lambda x: F(x) * G(2 - x), [0, 2])),
        *zip(f.series(4), mpmath.taylor(F, 0, 4), strict=True),
    ]
    for exact, numeric in pairs:
        assert float(exact) == pytest.approx(float(numeric), rel=1e-9, abs=1e-12)


def test_rates_that_are_equal_but_written_differently_merge():
    first, second = ExponentialSum([(1, 0, a - b)]), ExponentialSum([(a, 1, b)])
    assert product([first, second]) == ExponentialSum([(a, 1, a)])
    assert len(ExponentialSum([(1, 0, a * (b + 1)), (-1, 0, a * b + a)])) == 0


def test_limit_keeps_the_constant():
    assert ExponentialSum([(3, 0, 0), (5, 2, a)]).limit() == 3


def test_reading_a_sum():
    assert read_sum((1 + t) * exp(-a * t + 1), t) == ExponentialSum([(exp(1), 0, a), (exp(1), 1, a)])
    assert read_sum(t**2 * exp(-3 * t**2), t, sympy.S(2)) == ExponentialSum([(1, 1, 3)])
    assert read_sum(exp(-t - t**2), t) is None
    assert read_sum(1 / (1 + t), t) is None


def test_a_rational_sum_is_written_as_sympy_would():
    time = sympy.Symbol("t")
    terms = [(1, 0), (-1, 1), (1, 2), (sympy.Rational(-2, 3), sympy.Rational(7, 2)), (5, -1), (1, 10)]
    for start, stop in itertools.combinations_with_replacement(range(len(terms) + 1), 2):
        written = ExponentialSum((c, 0, a) for c, a in terms[start:stop]).at(time)
        assert written == sympy.Add(*(c * sympy.exp(-a * time) for c, a in terms[start:stop]))
