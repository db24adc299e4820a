"""Structures and signatures."""

import dataclasses
import itertools
from fractions import Fraction

import pytest
import sympy

import symrel as sr

ORDERS = ("st", "hr", "rh", "lr")
SMALL = [sr.series(1), sr.parallel(n=2), *list(sr.coherent_systems(3))[1:4]]


@pytest.mark.parametrize("order", ORDERS)
def test_signatures_imply_polynomials_and_polynomials_match_lifetimes(order):
    for first, second in itertools.permutations([*SMALL, sr.bridge()], 2):
        by_signature, by_polynomial = (f(first, second, order) for f in (sr.signature_precedes, sr.precedes))
        assert by_signature.check()
        assert by_polynomial.check()
        assert by_polynomial or not by_signature
        lives = (sr.lifetime(system, sr.Exponential(1)) for system in (first, second))
        assert sr.precedes(*lives, order, budget=300).status == by_polynomial.status


def test_polynomials_decide_more():
    # Among the systems of four components, some are ordered although their signatures are not.
    pairs = itertools.permutations(sr.coherent_systems(4), 2)
    assert any(not sr.signature_precedes(a, b, "hr") and sr.precedes(a, b, "hr") for a, b in pairs)


def test_order_statistics_of_different_samples():
    # X_(i:m) is below X_(j:n) in the lr order if and only if i <= j and m - i >= n - j.
    ranks = [(i, m) for m in range(1, 5) for i in range(1, m + 1)]
    for (i, m), (j, n) in itertools.product(ranks, repeat=2):
        systems = sr.k_out_of_n(i, m, kind="F"), sr.k_out_of_n(j, n, kind="F")
        expected = i <= j and m - i >= n - j
        assert bool(sr.signature_precedes(*systems, "lr")) == bool(sr.precedes(*systems, "lr")) == expected


def test_signatures_against_the_definitions():
    counts = [c for c in itertools.product(range(3), repeat=4) if sum(c) == 2]
    signatures = [[Fraction(k, 2) for k in c] for c in counts]
    for s, r in itertools.product(signatures, repeat=2):
        rows = {
            "lr": (s, r),
            "hr": [[sum(x[i:]) for i in range(4)] for x in (s, r)],
            "rh": [[sum(x[: i + 1]) for i in range(4)] for x in (s, r)],
        }
        assert bool(sr.signature_precedes(s, r)) == all(u <= v for u, v in zip(*rows["hr"], strict=True))
        for order, (u, v) in rows.items():
            expected = all(u[i] * v[j] >= u[j] * v[i] for i, j in itertools.combinations(range(4), 2))
            assert bool(sr.signature_precedes(s, r, order)) == expected


def test_the_orders_of_means_for_every_law():
    bridge, single = sr.bridge(), sr.series(1)
    assert not sr.precedes(single, bridge, "mean")
    assert not sr.precedes(bridge, single, "mean")
    assert sr.precedes(bridge, bridge.dual(), "cx")
    assert not sr.precedes(sr.series(n=2), single, "cx")
    assert sr.precedes(sr.series(n=2), single, "mrl")


def test_evidence_is_bound_to_its_claim():
    proved, refuted = sr.signature_precedes([1, 0], [0, 1]), sr.signature_precedes([0, 1], [1, 0])
    assert not dataclasses.replace(proved, claim=refuted.claim).check()
    assert not dataclasses.replace(refuted, status="proved").check()
    assert not dataclasses.replace(refuted, claim=proved.claim).check()
    assert not dataclasses.replace(refuted, counterexample={sympy.Symbol("i"): 0}).check()


@pytest.mark.parametrize("bad", [[], [0.5, 0.6], [2, -1], [sr.p, 1 - sr.p], "1", 1, sr.Exponential(1)])
def test_bad_signatures(bad):
    with pytest.raises(sr.InputError, match="signature"):
        sr.signature_precedes(bad, [1])
