"""Inequalities with symbolic exponents, logarithms and tails: textbook ones, and their false neighbours."""

import dataclasses

import mpmath
import pytest
import sympy
from sympy import Interval, Min, Rational, erfc, exp, log, oo, sqrt, uppergamma

import symrel as sr
from symrel.proof.criteria import inequality
from symrel.proof.kernel.algebraic import Exponentiate, Raise
from symrel.proof.kernel.calculus import Derivative
from symrel.proof.kernel.goal import InvalidStep
from symrel.proof.kernel.rewriting import Decay
from symrel.proof.reading import read_conditions

x, a, b, u, v = sympy.symbols("x a b u v")
SQUARE, POSITIVE = dict.fromkeys((u, v), Interval.open(0, 1)), Interval.open(0, oo)
GUMBEL = exp(-(((-log(u)) ** a + (-log(v)) ** a) ** (1 / a)))
CLAYTON = (u**-a + v**-a - 1) ** (-1 / a)
FRANK = -log(1 + (exp(-a * u) - 1) * (exp(-a * v) - 1) / (exp(-a) - 1)) / a


def goal(expression, where):
    return inequality(expression, ">=", 0, read_conditions(where, None))._goal


@pytest.mark.parametrize(
    ("statement", "where", "wider"),
    [
        ((1 + x) ** a >= 1 + a * x, {x: (-1, oo), a: (1, oo)}, {a: ("99/100", oo)}),
        ((1 + x) ** a <= 1 + a * x, {x: (-1, oo), a: (0, 1)}, {a: (0, "101/100")}),
        ((1 - x) ** a >= 1 - a * x, {x: (0, 1), a: (1, oo)}, {a: (0, oo)}),
        (GUMBEL >= u * v, {**SQUARE, a: (1, oo)}, {a: ("1/2", oo)}),  # noqa: SIM300
        (CLAYTON >= u * v, {**SQUARE, a: POSITIVE}, {u: Interval.open(0, Rational(11, 10))}),  # noqa: SIM300
        (Min(u, v) >= CLAYTON, {**SQUARE, a: POSITIVE}, {u: Interval.open(0, Rational(11, 10))}),
        (u >= FRANK, {**SQUARE, a: POSITIVE}, {v: Interval.open(0, Rational(11, 10))}),
        (erfc(x) <= exp(-(x**2)), {x: (0, oo)}, {x: ("-1/100", oo)}),
        (sqrt(sympy.pi) * x * erfc(x) < exp(-(x**2)), {x: POSITIVE}, None),
    ],
)
def test_a_textbook_inequality_is_proved_on_its_domain_only(statement, where, wider):
    verdict = sr.prove(statement, where, budget=300)
    assert verdict.status == "proved" and verdict.check()
    if wider:
        claim = dataclasses.replace(verdict.claim, conditions=read_conditions(where | wider, None))
        assert not dataclasses.replace(verdict, claim=claim).check()


@pytest.mark.parametrize(
    "term",
    [
        x,
        erfc(1 - x),
        erfc(1 / x),
        exp(-a * x),
        exp(-(x**a)),
        uppergamma(x, x),
        x**x * exp(-x),
        erfc(x) * exp(x**2),
        1 / erfc(x),
    ],
)
def test_only_what_decays_is_taken_to_vanish_at_infinity(term):
    with pytest.raises(InvalidStep):
        Derivative(x, oo).premises(goal(-term, {x: (1, oo), a: (0, 1)}))


def test_the_limit_at_infinity_keeps_what_is_left():
    start, *_ = Derivative(x, oo).premises(goal(x**3 * exp(-x) - 2 * sympy.erf(x) + 1, {x: (1, oo)}))
    assert start.expression == -1


def test_logarithms_need_positive_sides():
    premises = Raise(x + a, exp(x), 0).premises(goal(x + a - exp(x), {}))
    assert (x + a, ">") in [(premise.expression, premise.sign) for premise in premises]
    with pytest.raises(InvalidStep):
        Decay(x).premises(goal(-log(x), {x: Interval.Lopen(0, 2)}))
    (premise,) = Exponentiate().premises(goal(a * log(x) - 2 * log(b) - 1, {}))
    assert premise.expression == x**a - sympy.E * b**2


@pytest.mark.parametrize("shape", [Rational(3, 2), Rational(7, 3)])
def test_a_gamma_law_crosses_an_exponential_once(shape):
    found = sr.crossings(sr.Gamma(shape, shape), sr.Exponential(1), budget=300)
    ((low, high),) = found
    s = float(shape)
    root = mpmath.findroot(lambda t: mpmath.gammainc(s, s * t, regularized=True) - mpmath.exp(-t), 1.3)
    assert float(low) < root < float(high) and all(verdict.check() for verdict in found.verdicts)
