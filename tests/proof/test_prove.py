"""Statements whose truth is known from elsewhere."""

import itertools
import pickle

import pytest
import sympy
from sympy import Abs, Eq, Max, Min, Rational, exp, expand, log, oo, sqrt

import symrel as sr

x, y, z, t = sympy.symbols("x y z t")
n = sympy.Symbol("n", integer=True)
a, b = sympy.symbols("a b", positive=True)
OPEN = sympy.Interval.open
TIME, UNIT, SQUARE = {t: (0, oo)}, {x: (0, 1)}, {x: (0, 1), y: (0, 1)}
ORTHANT = dict.fromkeys((x, y, z), (0, oo))
TINY = Rational(1, 10**30)
TOUCHING = expand((exp(-t) - exp(-sqrt(2) * t) - Rational(1, 10)) ** 2)

TRUE = [
    (x * (1 - x) <= 0.25, UNIT),
    (x > 0, {x: OPEN(0, 1)}),
    (x * y > 0, {x: sympy.Interval.Lopen(0, 1), y: OPEN(0, oo)}),
    (x + y > 0, {x: (0, 1), y: sympy.Interval.Lopen(0, 1)}),
    (expand((x**2 - 2) ** 2) >= 0, {}),
    (expand((x**2 - 2) ** 2) >= -TINY, {}),
    (expand((x - 1) ** 3 * (x**3 - 5) ** 4) >= 0, {x: (1, oo)}),
    (expand((x - sqrt(2)) ** 2) >= 0, {}),
    (x**2 <= 2, {x: (0, sqrt(2))}),
    (Eq((x**2 - 1) / (x - 1), x + 1), {}),
    (Eq(sqrt(x**2), x), UNIT),
    (Eq(0.1 * x + 0.2 * y, (x + 2 * y) / 10), {}),
    (x + 1 / x >= 2, {x: (0, oo)}),
    (x**2 + y**2 + z**2 >= x * y + y * z + z * x, {}),
    (x**2 - 3 * x * y + 5 * y**2 >= 0, {}),
    (x + y - x * y <= 1, SQUARE),
    (x**3 + y**3 + z**3 >= 3 * x * y * z, ORTHANT),
    (x * (x - y) * (x - z) + y * (y - x) * (y - z) + z * (z - x) * (z - y) >= 0, ORTHANT),
    (x / (y + z) + y / (x + z) + z / (x + y) >= Rational(3, 2), ORTHANT),
    (x * (1 - y) <= y * (1 - x), {x: (0, y), y: (0, 1)}),
    (x * y <= Rational(1, 4), {x: (0, 1 - y), y: (0, 1)}),
    (n**2 >= n, {}),
    (2**n >= n**2, {n: (4, oo)}),
    (exp(t) >= 1 + t, {}),
    (exp(t) >= sympy.E * t, {}),
    (exp(t) > 1 + t, {t: OPEN(0, oo)}),
    (exp(-t) <= 1 - t + t**2 / 2, TIME),
    (sympy.cosh(t) >= 1 + t**2 / 2, {}),
    (log(1 + t) <= t, TIME),
    (log(x) <= x - 1, {x: (0, oo)}),
    (sympy.sin(t) <= t, TIME),
    (exp(-t) >= exp(-sqrt(2) * t), TIME),
    (TOUCHING >= 0, TIME),
    (TOUCHING > -TINY, TIME),
    (exp(-a * t) >= exp(-(a + b) * t), TIME),
    (exp(-a * t) * (1 + a * t) <= 1, TIME),
    (exp(-(t**2)) <= exp(-(t**3)), {t: (0, 1)}),
    (exp(-((a * t) ** b)) >= exp(-((2 * a * t) ** b)), TIME),
    (2 * exp(-(t**1.5)) - exp(-2 * t**1.5) >= exp(-sqrt(2) * t**1.5), TIME),
    (sympy.uppergamma(Rational(7, 3), t) >= sympy.uppergamma(Rational(7, 3), 2 * t), TIME),
    (Abs(x + y) <= Abs(x) + Abs(y), {}),
    (Max(x + y - 1, 0) <= x * y, SQUARE),
    (x * y <= Min(x, y), SQUARE),
    (Eq(Max(Min(x, y), Min(y, z), Min(x, z)), Min(Max(x, y), Max(y, z), Max(x, z))), {}),
    (x <= y, {x: (0, Min(y, z))}),
    (Max(x, y, z) >= (x + y + z) / 3, {}),
    (Max(8, y, exp(-y)) >= y + exp(-y) / 2 - 8, {y: (-oo, 0)}),
    (sqrt(x * y) <= (x + y) / 2, ORTHANT),
    (sympy.Ge(sqrt(2) + sqrt(3), sqrt(5 + 2 * sqrt(6)), evaluate=False), {}),
    (sympy.Ge(a, 0, evaluate=False), {}),
]
FALSE = [
    (x * (1 - x) < 0.25, UNIT),
    (x > 0, UNIT),
    (x + y > 0, SQUARE),
    (x * y > 0, {x: (0, 1), y: OPEN(0, 1)}),
    (expand((x**2 - 2) ** 2) > 0, {}),
    (expand((x**5 - x - 1) ** 2) > 0, {}),
    (expand((x - Rational(1, 3)) ** 2) >= TINY, UNIT),
    (x**2 < 2, {x: (0, sqrt(2))}),
    (Eq((x + y) ** 2, x**2 + y**2), {}),
    (Eq(sqrt(x**2), x), {}),
    (Eq(exp(-t), exp(-(1 + TINY) * t)), TIME),
    (1 / x > 0, {x: (-1, 1)}),
    ((x - Rational(1, 3)) ** 2 + (y - Rational(2, 7)) ** 2 >= Rational(1, 10**20), SQUARE),
    (n**2 > n, {}),
    (x**2 >= x, {}),
    (Max(x, y) * Min(x, y) >= Min(x, y) ** 2, {}),
    (x <= y, {x: (0, Max(y, z))}),
    (exp(t) > 1 + t, TIME),
    (TOUCHING >= TINY, TIME),
    (expand((exp(-t) - Rational(1, 3)) ** 2) > 0, TIME),
    (exp(-(t**2)) >= exp(-(t**3)), TIME),
    (exp(-a * t) >= exp(-b * t), TIME),
]


def is_false_at(statement, point):
    """By sympy's own arithmetic, at 200 digits."""
    gap = (statement.lhs - statement.rhs).subs(point).evalf(200, maxn=400)
    sign = 0 if abs(gap) < Rational(1, 10**150) else sympy.sign(gap)
    return not sympy.Rel(sign, 0, statement.rel_op)


@pytest.mark.parametrize(("statement", "where"), TRUE, ids=str)
def test_true_statements_are_proved(statement, where):
    verdict = sr.prove(statement, where, budget=300)
    assert verdict.status == "proved"
    assert pickle.loads(pickle.dumps(verdict)).check()


@pytest.mark.parametrize(("statement", "where"), FALSE, ids=str)
def test_false_statements_get_a_counterexample(statement, where):
    verdict = sr.prove(statement, where, budget=300)
    assert verdict.status == "refuted"
    assert pickle.loads(pickle.dumps(verdict)).check()
    assert is_false_at(statement, verdict.counterexample)


@pytest.mark.parametrize(("size", "k"), [(size, k) for size in range(2, 6) for k in range(1, size)])
def test_newton_and_maclaurin(size, k):
    xs = sympy.symbols(f"x:{size}")
    below, mean, above = (
        sum(map(sympy.prod, itertools.combinations(xs, j))) / sympy.binomial(size, j)
        for j in (k - 1, k, k + 1)
    )
    where = dict.fromkeys(xs, (0, oo))
    for statement in (mean**2 >= below * above, sympy.root(mean, k) >= sympy.root(above, k + 1)):
        verdict = sr.prove(statement, where, budget=300)
        assert verdict.status == "proved"
        assert verdict.check()
    assert sr.prove(mean**2 > below * above, where).status == "refuted"


def test_ordering_constraints():
    cube = dict.fromkeys((x, y, z), (0, 1))
    rearrangement = x**2 + y * z * 2 <= x**2 + y**2 + z**2 + (z - y) * (y - x)
    assert sr.prove(rearrangement, cube, assuming=[x <= y, y <= z], budget=300).status == "proved"
    assert sr.prove(rearrangement, cube, budget=300).status == "refuted"
    point = sr.prove(z - y >= y - x, cube, assuming=(x <= y) & (y <= z), budget=300).counterexample
    assert 0 <= point[x] <= point[y] <= point[z] <= 1
    assert sr.prove(x**2 < z**2, cube, assuming=[x < y, y <= z], budget=300).status == "proved"
    assert sr.prove(x**2 < z**2, cube, assuming=[x <= y, y <= z], budget=300).status == "refuted"


def test_a_sign_change_far_out():
    late = exp(1 - t) >= exp(-t * (1 - Rational(1, 10**5)))  # equal at t = 10**5
    assert sr.prove(late, {t: (0, 99_999)}, budget=300).status == "proved"
    assert sr.prove(late, TIME, budget=300).counterexample[t] > 10**5


@pytest.mark.parametrize(
    ("statement", "where"),
    [
        (1 / (x - Rational(1, 2)) ** 2 > 0, UNIT),
        (sqrt(x) >= 0, {x: (-1, 1)}),
        (log(x) ** 2 >= 0, {}),
        (sympy.Ge(1 / x + x**2, 1 / x, evaluate=False), {}),
        (Eq(sqrt(x) * (sqrt(x) + 1), x + sqrt(x)), {}),
    ],
    ids=str,
)
def test_a_side_that_is_undefined_inside_the_domain(statement, where):
    verdict = sr.prove(statement, where, budget=300)
    assert verdict.status == "undecided"
    assert "undefined" in verdict.reason
    assert not verdict.check()
    with pytest.raises(sr.UndecidedError):
        bool(verdict)


def test_what_sympy_evaluated():
    assert "sympy evaluated" in repr(sr.prove(a > 0))
    assert sr.prove(a > 0).status == "proved"
    assert sr.prove(a < 0).status == "refuted"


def test_a_counterexample_meets_the_symbols_assumptions():
    odd = sympy.Symbol("k", odd=True)
    assert sr.prove(odd**2 <= 3, budget=300).counterexample[odd] % 2 == 1
    assert sr.prove(a >= TINY, {a: (-1, 1)}, budget=300).counterexample[a] > 0


def test_lists_and_conjunctions():
    assert sr.prove([x**2 <= x, x**3 <= x], UNIT, budget=300).check()
    mixed = sr.prove(x**2 <= x, UNIT) & sr.prove(x <= x**2, UNIT)
    assert (mixed.status, mixed.counterexample, mixed.check()) == ("refuted", {x: Rational(1, 2)}, True)
    assert (sr.prove(x**2 <= x, UNIT) & sr.prove(sympy.zeta(x) > 0)).status == "undecided"


def test_a_spent_budget_gives_undecided():
    verdict = sr.prove(TOUCHING > -TINY, TIME, budget=1e-6)
    assert verdict.status == "undecided"
    assert "budget" in verdict.reason


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((x == x,), {}, "sympy.Eq"),
        (("x > 0",), {}, "'x > 0'"),
        ((x + 1,), {}, "relation"),
        (([],), {}, "no relation"),
        ((sympy.Ne(x, 0),), {}, "< or >"),
        ((x > 0, {x: (1, 0)}), {}, "empty"),
        ((x > 0, {x: (oo, 0)}), {}, "not oo"),
        ((x > 0, {x: 3}), {}, "pair"),
        ((x > 0, {"x": (0, 1)}), {}, "'x'"),
        ((x > 0, {x: (0, float("nan"))}), {}, "nan"),
        ((x > 0, [x > 1]), {}, "assuming"),
        ((x > 0, {sympy.Symbol("x", positive=True): (0, 1)}), {}, "two different symbols"),
        ((a > 1, {a: (-2, -1)}), {}, "no point"),
        ((n > 1, {n: (0.2, 0.8)}), {}, "no point"),
        ((x > 0,), {"budget": 0}, "budget"),
    ],
)
def test_bad_input(arguments, options, message):
    with pytest.raises(sr.InputError, match=message):
        sr.prove(*arguments, **options)


def test_arguments_compile(pdflatex):
    verdicts = [sr.prove(statement, where, budget=300) for statement, where in TRUE[::3] + FALSE[::4]]
    pdflatex("\n".join(rf"\[{sr.latex(verdict)}\]" for verdict in verdicts))


def test_a_bounded_integer_is_taken_by_cases():
    k = sympy.Symbol("k", integer=True)
    verdict = sr.prove((3 * k - 4) * (3 * k - 5) > 0, {k: (0, 5)}, budget=300)
    assert verdict.status == "proved" and verdict.check()
