"""Signatures, and the minimal paths and cuts."""

from collections import Counter
from fractions import Fraction
from itertools import islice, permutations
from math import comb, factorial

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import symrel as sr
from tests.systems.oracle import any_cases, monotone_cases, subsets


@given(monotone_cases)
def test_minimal_paths_and_cuts(case):
    for family, expected in (
        (case.system.minimal_paths(), case.paths()),
        (case.system.minimal_cuts(), case.cuts()),
    ):
        listed = list(family)
        assert set(listed) == expected
        assert family == expected
        assert family.count() == len(listed) == len(expected)
        assert list(map(len, listed)) == sorted(map(len, expected))
        assert family.counts_by_size() == Counter(map(len, expected))
        assert set(family.up_to(2)) == {s for s in expected if len(s) <= 2}
        assert {s for s in subsets(case.labels) if s in family} == expected


def test_a_signature_equals_a_tuple_and_a_list():
    signature = sr.parallel(1, 2).signature()
    assert signature in {(0, 1)}
    assert (signature == [0, 1], signature != [0, 1], signature == [1, 0]) == (True, False, False)


def test_a_huge_family_is_counted_and_started():
    paths = sr.k_out_of_n(100, 200).minimal_paths()
    assert paths.count() == comb(200, 100)
    assert len(set(islice(paths, 5))) == 5
    assert len(repr(paths)) < 1000
    with pytest.raises(sr.TooLargeError, match="count"):
        len(paths)


@given(monotone_cases)
def test_signatures(case):
    system, n = case.system, len(case.labels)
    fatal = Counter(
        next(i for i in range(n) if not case.works(frozenset(order[i + 1 :])))
        for order in permutations(case.labels)
    )
    assert system.signature() == tuple(Fraction(fatal[i], factorial(n)) for i in range(n))
    reliability = sympy.expand(case.reliability(dict.fromkeys(case.labels, sr.p)))
    assert sum(a * sr.p**i for i, a in enumerate(system.minimal_signature(), 1)) == reliability
    mixture = sum(b * (1 - (1 - sr.p) ** i) for i, b in enumerate(system.maximal_signature(), 1))
    assert sympy.expand(mixture) == reliability
    assert len(system.minimal_signature()) == len(system.maximal_signature()) == n


@given(any_cases, st.data())
def test_path_counts_and_survival_signature(case, data):
    working = [s for s in subsets(case.labels) if case.works(s)]
    sizes = Counter(map(len, working))
    assert case.system.path_counts() == tuple(sizes[i] for i in range(len(case.labels) + 1))
    kinds = {label: data.draw(st.sampled_from("abc")) for label in case.labels}
    types = {kind: {x for x in kinds if kinds[x] == kind} for kind in "abc"}

    def tally(states):
        return Counter(tuple(len(s & members) for members in types.values()) for s in states)

    good = tally(working)
    expected = {key: Fraction(good[key], total) for key, total in tally(subsets(case.labels)).items()}
    assert case.system.survival_signature(types) == expected


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (sr.System.minimal_paths, "minimal paths"),
        (sr.System.minimal_cuts, "minimal cuts"),
        (sr.System.signature, "signature"),
        (sr.System.minimal_signature, "minimal signature"),
        (sr.System.maximal_signature, "maximal signature"),
        (lambda system: system.importance(measure="barlow_proschan"), "Barlow"),
        (lambda system: system.importance(measure="fussell_vesely"), "Fussell"),
    ],
)
def test_a_system_that_is_not_monotone_is_refused_by_name(call, name):
    with pytest.raises(sr.InputError, match=f"{name}.*monotone.*component 'b'"):
        call(sr.series("a") & ~sr.series("b"))


def test_bad_types_are_named():
    with pytest.raises(sr.InputError, match=r"\[3\] have no type"):
        sr.series(n=3).survival_signature({"a": [1, 2]})
    with pytest.raises(sr.InputError, match="component 2 twice"):
        sr.series(n=3).survival_signature({"a": [1, 2], "b": [2, 3]})
    with pytest.raises(sr.InputError, match="always works"):
        sr.parallel(1, 2).given({1: True}).signature()
