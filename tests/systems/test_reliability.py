import re
from decimal import Decimal
from fractions import Fraction
from math import prod

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import symrel as sr
from tests.systems.oracle import any_cases, probabilities, subsets


@given(any_cases, st.data())
def test_numbers(case, data):
    p = probabilities(data, case)
    q = {label: 1 - x for label, x in p.items()}
    system, exact = case.system, case.reliability(p)
    assert system.reliability(p) == system.reliability(list(p.values())) == system.reliability(q=q) == exact
    assert system.unreliability(p) == 1 - exact
    floats = {label: float(x) for label, x in p.items()}
    assert type(system.reliability(floats)) is float
    assert system.reliability(floats) == pytest.approx(float(exact), rel=1e-12, abs=0)
    assert system.unreliability(floats) == pytest.approx(float(1 - exact), rel=1e-12, abs=0)


@given(any_cases)
def test_every_form_of_the_formula(case):
    system = case.system
    expected = sympy.expand(case.reliability(dict(zip(case.labels, system.symbols, strict=True))))
    assert system.reliability() == expected
    for form in ("disjoint", "modules"):
        assert sympy.expand(system.reliability(form=form)) == expected
        assert sympy.expand(system.unreliability(form=form)) == 1 - expected
    solved = {}
    for equation in system.equations():
        solved[equation.lhs] = sympy.expand(equation.rhs.xreplace(solved))
    assert solved[sympy.Symbol("R")] == expected
    assert system.structure_function() == expected.xreplace(
        {x: sympy.Symbol(x.name.replace("p", "x")) for x in system.symbols}
    )


@given(any_cases)
def test_identical_components(case):
    n, p, q = len(case.labels), sr.p, sr.q
    expected = sympy.Add(*(p ** len(s) * q ** (n - len(s)) for s in subsets(case.labels) if case.works(s)))
    assert case.system.reliability(p, q=q, form="counts") == expected
    assert case.system.reliability(p) == sympy.expand(expected.subs(q, 1 - p))
    assert case.system.unreliability(q=q) == sympy.expand(1 - expected.subs(p, 1 - q))


@given(any_cases, st.data())
def test_any_expressions(case, data):
    choices = [sr.p, sr.p**2, sympy.exp(-sr.t), sympy.sqrt(2) / 2, sympy.Rational(1, 3), 1 - sr.q, 0, 1]
    p = {label: data.draw(st.sampled_from(choices)) for label in case.labels}
    assert case.system.reliability(p) == sympy.expand(case.reliability(p))


@given(any_cases)
def test_arrays(case):
    grid = np.linspace(0, 1, 6).reshape(2, 3)
    expected = case.reliability(dict.fromkeys(case.labels, grid))
    assert case.system.reliability(grid).shape == grid.shape
    assert np.allclose(case.system.reliability(grid), expected)
    mixed = {**dict.fromkeys(case.labels, 0.25), case.labels[0]: grid}
    assert np.allclose(case.system.reliability(mixed), case.reliability(mixed))


def test_modules_are_found_however_the_system_was_given():
    p1, p2, p3, p4 = sympy.symbols("p_1:5")
    system = sr.from_paths([{1, 3}, {1, 4}, {2, 3}, {2, 4}])
    assert system.reliability(form="modules") == (1 - (1 - p1) * (1 - p2)) * (1 - (1 - p3) * (1 - p4))
    nested = sr.bridge([sr.parallel(n=[10 * i, 10 * i + 1, 10 * i + 2]) for i in range(5)])
    formula = sr.from_cuts(nested.minimal_cuts()).reliability(form="modules")
    assert len(formula.args) == 10
    assert formula.has(1 - prod(1 - x for x in nested.symbols[:3]))


def test_small_probabilities_keep_their_digits():
    assert sr.k_out_of_n(2, 3).unreliability(q=1e-20) == pytest.approx(3e-40, rel=1e-14, abs=0)
    assert sr.parallel(1, 2).unreliability([1 - Fraction(1, 10**30), 0.5]) == pytest.approx(5e-31, abs=0)
    assert sr.parallel(n=3).reliability(np.array([1e-200]))[0] == pytest.approx(3e-200, abs=0)


def test_exact_in_exact_out():
    for p in ("0.9", "9/10", Decimal("0.9"), Fraction(9, 10), sympy.Rational(9, 10)):
        assert sr.series(n=2).reliability(p) == sympy.Rational(81, 100)
    assert [sr.bridge().reliability(p) for p in (0, 1, 0.0, 1.0)] == [0, 1, 0, 1]


def test_a_long_line_needs_no_recursion():
    # Working states of consecutive 2-out-of-n:F number F(n + 2).
    assert sr.consecutive(2, 5000).reliability("1/2") == sympy.fibonacci(5002) / 2**5000


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"p": 1.5}, "1.5"),
        ({"p": -1}, "-1"),
        ({"q": float("nan")}, "nan"),
        ({"p": "high"}, "'high'"),
        ({"p": np.array([0.5, 2])}, "2.0"),
        ({"p": [0.5, 0.5]}, "2 values, but the system has 3"),
        ({"p": [0.5, 0.5, 7]}, "p of component 3"),
        ({"p": {1: 0.5, 2: 0.5}}, "[3]"),
        ({"p": {1: 0.5, 2: 0.5, 3: 0.5, 9: 0.5}}, "unknown component 9"),
        ({"p": {0.1, 0.2, 0.3}}, "no order"),
        ({"p": 0.5, "q": 0.5}, "not both"),
        ({"p": [sr.p, sympy.Symbol("p", positive=True), 1]}, "named p"),
        ({"p": [np.zeros(2), np.zeros(3), 1]}, "shape"),
        ({"p": [np.zeros(2), sr.p, 1]}, "mixes arrays"),
        ({"form": "short"}, "'short'"),
        ({"p": [sr.p, sr.q, 1], "form": "counts"}, "one probability"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(sr.InputError, match=re.escape(message)):
        sr.k_out_of_n(2, 3).reliability(**arguments)


def test_expansions_are_counted_first():
    with sr.limits(terms=26_332), pytest.raises(sr.TooLargeError, match="26,333 terms"):
        sr.k_out_of_n(8, 16, "F").reliability()
    for form in ("expanded", "disjoint"):
        with pytest.raises(sr.TooLargeError, match="equations"):
            sr.consecutive(3, 200).reliability(form=form)
    with pytest.raises(sr.TooLargeError, match=r"Use S.equations\(\), or raise"):
        sr.k_out_of_n(15, 30).reliability(form="modules")
    assert len(sr.consecutive(3, 200).equations()) < 600
