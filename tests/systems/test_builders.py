import pickle
import re
from itertools import permutations, product

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symrel as sr
from tests.systems.oracle import Case, any_cases, cases, in_window, of_kind, subsets


def numbered(system, rule):
    return Case(system, lambda state: rule([x in state for x in range(1, len(system.components) + 1)]))


@settings(max_examples=150)
@given(any_cases)
def test_nested_systems(case):
    case.check()


@pytest.mark.parametrize(("kind", "circular"), list(product("GF", (False, True))))
def test_every_small_window_system(kind, circular):
    for n in range(1, 9):
        for m in range(1, n + 1):
            for k in range(1, m + 1):
                rule = of_kind(kind, lambda flags, k=k, m=m: in_window(flags, k, m, circular))
                numbered(sr.k_within_m(k, m, n, kind, circular), rule).check()
            assert sr.consecutive(m, n, kind, circular) == sr.k_within_m(m, m, n, kind, circular)


@given(st.lists(st.fractions(0, 9, max_denominator=4), min_size=1, max_size=7).filter(any), st.data())
def test_weighted(weights, data):
    k = sum(weights) * data.draw(st.integers(1, 10)) / 10
    kind = data.draw(st.sampled_from("GF"))
    rule = of_kind(kind, lambda flags: sum(w for w, flag in zip(weights, flags, strict=True) if flag) >= k)
    numbered(sr.weighted_k_out_of_n(k, weights, kind), rule).check()


@given(st.integers(1, 4), st.integers(1, 3), st.booleans(), st.sampled_from("GF"), st.data())
def test_lattice(rows, columns, turned, kind, data):
    rows, columns = (columns, rows) if turned else (rows, columns)
    r, s = data.draw(st.integers(1, rows)), data.draw(st.integers(1, columns))

    def has_block(flags):
        corners = product(range(rows - r + 1), range(columns - s + 1))
        return any(
            all(flags[(i + a) * columns + j + b] for a in range(r) for b in range(s)) for i, j in corners
        )

    numbered(sr.consecutive_2d((r, s), (rows, columns), kind), of_kind(kind, has_block)).check()


@settings(max_examples=8)
@given(st.lists(st.frozensets(st.integers(1, 11), min_size=1, max_size=4), min_size=1, max_size=9))
def test_many_components_from_sets(sets):
    Case(sr.from_paths(sets, n=11), lambda state: any(members <= state for members in sets)).check()


def expressions(symbols):
    def extend(parts):
        binary = [sympy.And, sympy.Or, sympy.Xor, sympy.Nand, sympy.Nor, sympy.Implies, sympy.Equivalent]
        return st.one_of(
            st.builds(sympy.Not, parts),
            st.builds(sympy.ITE, parts, parts, parts),
            *(st.builds(lambda a, b, f=f: f(a, b), parts, parts) for f in binary),
        )

    return st.recursive(st.sampled_from(symbols), extend, max_leaves=8)


@given(expressions(sympy.symbols("a b c d")))
def test_boolean_expressions(expression):
    system = sr.from_expression(expression)
    assert list(system.components) == sorted(expression.free_symbols, key=str)
    Case(system, lambda state: expression.subs({x: x in state for x in system.components})).check()


@given(any_cases)
def test_dual(case):
    def works(state):
        return not case.works(frozenset(case.labels) - state)

    Case(case.system.dual(), works).check()
    case.check()  # compiled now, which takes another route
    Case(case.system.dual(), works).check()


@given(any_cases, st.data())
def test_given(case, data):
    states = data.draw(st.dictionaries(st.sampled_from(case.labels), st.booleans()))
    working = {label for label, works in states.items() if works}
    for _ in range(2):
        rest = case.system.given(states)
        assert rest.components == tuple(x for x in case.labels if x not in states)
        assert rest.symbols == tuple(sympy.Symbol(f"p_{x}") for x in rest.components)
        Case(rest, lambda state: case.works(state | working)).check()
        case.check()


@given(any_cases, cases(labels=(1, 2, 7), depth=0), st.data())
def test_substitute(case, module, data):
    label = data.draw(st.sampled_from(case.labels))
    system = case.system.substitute({label: module.system})
    Case(system, lambda s: case.works(s | {label} if module.works(s) else s - {label})).check()


@given(cases(labels=(1, 2, 3), monotone=False), cases(labels=(1, 2, 3)))
def test_equality_is_that_of_functions(first, second):
    same = all(bool(first.works(s)) == bool(second.works(s)) for s in subsets((1, 2, 3)))
    assert (first.system == second.system) == same
    assert (hash(first.system) == hash(second.system)) == same


@given(any_cases)
def test_coherence(case):
    states = subsets(case.labels)
    idle = tuple(x for x in case.labels if all(case.works(s | {x}) == case.works(s - {x}) for s in states))
    assert case.system.irrelevant_components == idle
    assert case.system.is_monotone == case.is_monotone()
    assert case.system.is_coherent == (case.is_monotone() and not idle)


def test_coherent_systems_are_the_classes_of_the_labelled_ones():
    # OEIS A006602 and A006126
    assert [len(sr.coherent_systems(n)) for n in range(1, 7)] == [1, 2, 5, 20, 180, 16143]
    for n, labelled in enumerate([1, 2, 9, 114, 6894], 1):
        families = set()
        for system in sr.coherent_systems(n):
            assert system.is_coherent
            paths = list(system.minimal_paths())
            for names in permutations(range(n)):
                families.add(frozenset(frozenset(names[x - 1] for x in path) for path in paths))
        assert len(families) == labelled


def test_a_deep_chain_compiles_prints_and_pickles():
    system = sr.series(0)
    for label in range(1, 3000):
        system = (sr.series if label % 2 else sr.parallel)(system, label)
    # x -> (x + 1)/2, then x -> x/2, has the fixed point 1/3.
    assert pickle.loads(pickle.dumps(system)).reliability(0.5) == pytest.approx(1 / 3)
    assert len(repr(system)) < 300


def test_labels():
    assert sr.series(3, np.int64(1), sympy.Integer(2)).components == (1, 2, 3)
    assert sr.series("b", ("a", 1), 2).components == ("b", ("a", 1), 2)
    assert sr.series([1, 2]) == sr.series(range(1, 3)) == sr.series(n=2)
    assert sr.parallel(1, 1).reliability(sr.p) == sr.p


@pytest.mark.parametrize(
    ("system", "text"),
    [
        (sr.k_out_of_n(2, 3), "2-out-of-3:G"),
        (sr.k_out_of_n(2, ["a", "b"], "F"), "2-out-of-2:F of ('a', 'b')"),
        (sr.k_within_m(2, 3, 9, circular=True).dual(), "circular 2-within-3-out-of-9:G"),
        (sr.consecutive_2d((1, 2), (3, 4)), "consecutive 1×2-out-of-3×4:F"),
        (sr.weighted_k_out_of_n(1, ["0.5", 1]), "weighted 1-out-of-2:G with weights [1/2, 1]"),
        (sr.bridge().given({3: False}), "bridge of (1, 2, failed, 4, 5)"),
        (sr.from_cuts([[1, 2], [3]]), "cuts({1, 2}, {3})"),
    ],
)
def test_printed_form(system, text):
    assert repr(system) == text


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sr.k_out_of_n(0, 3), "k must be at least 1, not 0"),
        (lambda: sr.k_out_of_n(1.5, 3), "1.5"),
        (lambda: sr.k_out_of_n(1, "abc"), "'abc'"),
        (lambda: sr.consecutive(4, 3), "k = 4 is larger than n = 3"),
        (lambda: sr.consecutive(2, 3, "X"), "'X'"),
        (lambda: sr.consecutive(2, 3, circular="no"), "'no'"),
        (lambda: sr.consecutive(2, {1, 2, 3}), "no order"),
        (lambda: sr.k_within_m(3, 2, 5), "k = 3 is larger than m = 2"),
        (lambda: sr.k_within_m(2, 6, 5), "m = 6 is larger than n = 5"),
        (lambda: sr.series(), "at least one"),
        (lambda: sr.series(1, n=2), "not both"),
        (lambda: sr.series(1, [2, 3]), "[2, 3]"),
        (lambda: sr.series(1, True), "True"),
        (lambda: sr.bridge([1, 2]), "2 parts"),
        (lambda: sr.weighted_k_out_of_n(9, [1, 2]), "k = 9"),
        (lambda: sr.weighted_k_out_of_n(1, [2, -1]), "-1"),
        (lambda: sr.consecutive_2d((3, 1), (2, 2)), "3×1"),
        (lambda: sr.from_paths(["14", "25"]), "'14'"),
        (lambda: sr.from_paths([1, 2]), "not 1"),
        (lambda: sr.from_paths([[1, 4]], n=3), "holds 4"),
        (lambda: sr.from_function(lambda x: 2, 1), "not 2"),
        (lambda: sr.from_function(lambda a, b: a and b, 2), "one argument"),
        (lambda: sr.from_expression("a & b"), "'a & b'"),
        (lambda: sr.from_expression(sr.p > 1), "p > 1"),
        (lambda: sr.from_expression(sympy.Symbol("a") & sympy.Symbol("a", real=True)), "named a"),
        (lambda: sr.bridge().works({6}), "unknown component 6"),
        (lambda: sr.bridge().works({1: False}), "{1: False}"),
        (lambda: sr.bridge().given({1: "no"}), "'no'"),
        (lambda: sr.series("pump").given({"pumps": True}), "did you mean 'pump'"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(sr.InputError, match=re.escape(message)):
        call()


@pytest.mark.parametrize(
    "call",
    [
        lambda: sr.coherent_systems(7),
        lambda: sr.series(n=10**12),
        lambda: sr.from_function(any, 40),
        lambda: sr.k_out_of_n(10**4, 10**5).reliability(0.5),
        lambda: sr.k_within_m(20, 40, 200).reliability(0.5),
        lambda: sr.consecutive_2d((3, 3), (40, 40)).reliability(0.5),
    ],
)
def test_too_large_is_refused(call):
    with pytest.raises(sr.TooLargeError):
        call()
