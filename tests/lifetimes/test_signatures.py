"""The mixture theorems: a signature and the laws determine the lifetime."""

import pickle

import numpy as np
import pytest
import sympy
from sympy import Rational

import symrel as sr
from tests.lifetimes.oracles import random_system

TIMES = np.array([1e-12, 0.5, 2.0, 60.0])


def assert_same_law(first, second):
    for name in ("survival", "cdf", "density", "hazard"):
        assert getattr(first, name)(TIMES) == pytest.approx(getattr(second, name)(TIMES), rel=1e-11, abs=0)
        assert float(getattr(first, name)("1/2")) == pytest.approx(getattr(second, name)(0.5), rel=1e-11)
    for name in ("support", "hazard_at_infinity", "leading_term"):
        assert getattr(first, name)() == getattr(second, name)(), name
    assert (first.mean() - second.mean()).expand() == (first.taylor(4) - second.taylor(4)).expand() == 0


@pytest.mark.parametrize("seed", range(3))
def test_signature_mixture(seed):
    system, _ = random_system(seed)
    law = [sr.Weibull(2, 1), sr.Uniform(0, 3), sr.Erlang(2, 1)][seed]
    assert_same_law(sr.signature_mixture(system.signature(), law), sr.lifetime(system, law))
    n = len(system.components)
    statistics = [sr.order_statistic(k, n, law) for k in range(1, n + 1)]
    assert_same_law(sr.mixture(statistics, system.signature()), sr.lifetime(system, law))


@pytest.mark.parametrize("seed", range(4))
def test_survival_signature_mixture(seed):
    system, _ = random_system(seed)
    types = {"pump": system.components[::2], "valve": system.components[1::2]}
    laws = {"valve": [sr.Exponential(9), sr.Uniform(0, 3)][seed % 2], "pump": sr.Erlang(2, 8)}
    mixed = sr.survival_signature_mixture(system.survival_signature(types), laws)
    life = sr.lifetime(system, {label: laws[name] for name in types for label in types[name]})
    assert_same_law(mixed, life)
    assert pickle.loads(pickle.dumps(mixed)) == mixed


def test_a_component_is_the_uniform_mixture_of_order_statistics():
    law = sr.Exponential(sympy.Symbol("lambda"))
    assert sr.signature_mixture([Rational(1, 4)] * 4, law).survival() == law.survival()


@pytest.mark.parametrize(
    ("table", "laws", "message"),
    [
        ({0: 0, 2: 1}, 1, r"no entry for \(1,\)"),
        ({0: 0, 1: "1/2"}, 1, "1 where everything does"),
        ({0: 0, 1: 1, 2: 0, 3: 1}, 1, "not coherent"),
        ({0: 0, 1: 1}, 2, "1 laws, not 2"),
        ({0: 0, (1, 1): 1}, 1, "one count for each type"),
    ],
)
def test_bad_tables(table, laws, message):
    with pytest.raises(sr.InputError, match=message):
        sr.survival_signature_mixture(table, [sr.Exponential(1)] * laws)
