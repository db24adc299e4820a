from fractions import Fraction
from itertools import combinations, product
from math import prod
from random import Random

import numpy as np
import pytest
import sympy
from sympy import Rational

import symrel as sr
from symrel import bounds
from tests.bounds import oracle


def window_systems(largest):
    for n in range(1, largest + 1):
        for m in range(1, n + 1):
            for k, kind, circular in product(range(1, m + 1), "FG", (False, True)):
                yield sr.k_within_m(k, m, n, kind, circular)


def test_every_bound_contains_the_exact_value():
    random, seen = Random(1), set()
    systems = [*window_systems(5), *(oracle.random_monotone(random, 6) for _ in range(50))]
    for system in systems:
        p = oracle.random_p(random, len(system.components))
        exact, table = oracle.reliability(system, p), bounds.table(system, p)
        assert table.exact == exact
        for bound in table.values():
            assert 0 <= bound.lower <= exact <= bound.upper <= 1, (system, p, bound)
            assert tuple(bound.unreliability) == (1 - bound.upper, 1 - bound.lower)
        seen |= set(table)
    assert len(seen) == 20


@pytest.mark.parametrize(
    "bound",
    [
        bounds.blocks,
        bounds.papastavridis_koutras,
        lambda *x: bounds.papastavridis_koutras(*x, improved=True),
        bounds.second_moment,
    ],
)
def test_window_bounds_on_long_lines(bound):
    random = Random(2)
    for _ in range(100):
        n = random.randint(6, 25)
        m = random.randint(1, 6)
        system, p = sr.k_within_m(random.randint(1, m), m, n, random.choice("FG")), oracle.random_p(random, n)
        lower, upper = bound(system, p)
        assert lower <= system.reliability(p) <= upper


@pytest.mark.parametrize(
    "system",
    [
        sr.consecutive(2, 4),
        sr.consecutive(2, 3, "G"),
        sr.k_within_m(2, 3, 5),
        sr.consecutive(2, 4, "G", circular=True),
        sr.consecutive(2, 4, "F", circular=True),
        sr.bridge(),
    ],
    ids=str,
)
def test_symbols_floats_and_arrays_agree_with_rationals(system):
    n = len(system.components)
    unequal = [Rational(x, 10) for x in (9, 2, 7, 5, 8)[:n]]
    for symbols, values in ((system.symbols, unequal), ([sr.p] * n, [Rational(3, 5)] * n)):
        exact, formulas = bounds.table(system, values), bounds.table(system, list(symbols))
        floats = bounds.table(system, [float(x) for x in values])
        curves = bounds.table(system, q=[np.array([[0, 1 - float(x), 1]]) for x in values])
        assert list(exact) == list(formulas) == list(floats) == list(curves)
        at = dict(zip(symbols, values, strict=True))
        for name, bound in exact.items():
            assert [x.xreplace(at) for x in formulas[name]] == list(bound), name
            assert [x.xreplace(at) for x in formulas[name].unreliability] == list(bound.unreliability), name
            assert list(map(float, floats[name])) == pytest.approx(list(map(float, bound))), name
            for side in (lambda x: x, lambda x: x.unreliability):
                assert [x[0, 1] for x in side(curves[name])] == pytest.approx(list(map(float, side(bound))))
            assert curves[name].lower[0, 2] == 0 and curves[name].upper[0, 0] == 1, name


@pytest.mark.parametrize("letter", "pq")
@pytest.mark.parametrize(
    "system",
    [
        sr.consecutive(2, 4),
        sr.consecutive(2, 4, "G"),
        sr.k_within_m(2, 3, 7),
        sr.series(n=3),
        sr.parallel(n=3),
    ],
    ids=str,
)
def test_tiny_floats_keep_their_digits(system, letter):
    values = [Rational(i + 1, 10**20) for i in range(len(system.components))]
    exact = bounds.table(system, **{letter: values})
    is_usual = str(system).endswith("F" if letter == "q" else "G")
    subtracted = {"Belaloui"} if is_usual else {"Belaloui", "second moment"}
    for name, bound in bounds.table(system, **{letter: list(map(float, values))}).items():
        found, wanted = (x if letter == "p" else x.unreliability for x in (bound, exact[name]))
        # A side that is found by subtraction from 1 is not claimed to be tiny.
        for x, y in zip(found, wanted, strict=True):
            if not name.endswith("cuts" if letter == "p" else "paths") and name not in subtracted:
                assert float(x) == pytest.approx(float(y), rel=1e-9, abs=0), name


def test_union_bounds_are_their_definitions():
    system, p = sr.bridge(), [Fraction(x, 10) for x in (3, 1, 4, 5, 2)]
    paths = [{1, 4}, {2, 5}, {1, 3, 5}, {2, 3, 4}]

    def together(*sets):
        return prod(p[i - 1] for i in set().union(*sets))

    s1, s2, s3, s4 = (sum(together(*x) for x in combinations(paths, j)) for j in (1, 2, 3, 4))
    expected = [(0, s1), (s1 - s2, s1), (s1 - s2, s1 - s2 + s3), *[(s1 - s2 + s3 - s4,) * 2] * 2]
    assert [tuple(bounds.bonferroni(system, p, depth=d)) for d in range(1, 6)] == expected
    assert bounds.chung_erdos(system, p).lower == s1**2 / (s1 + 2 * s2)
    spare = [sum(together(a, b) for b in paths if b != a) for a in paths]
    assert bounds.kounias(system, p).upper == s1 - max(spare)
    assert tuple(bounds.miziula_navarro_g2(system, p)) == (s1 / 4, s1)
    assert bounds.min_max(system, p).lower == max(map(together, paths))
    assert bounds.esary_proschan(system, p).upper == 1 - prod(1 - together(x) for x in paths)


def test_second_moment_is_its_definition():
    random = Random(3)
    for k, m, n in [(1, 1, 3), (2, 2, 5), (2, 3, 6), (3, 4, 7), (2, 4, 7), (3, 5, 7), (4, 4, 6)]:
        p = [Fraction(random.randint(1, 9), 10) for _ in range(n)]
        counts = {
            x: sum(not x[i] and x[i : i + m].count(0) >= k for i in range(n))
            for x in product((0, 1), repeat=n)
        }
        first, second = (sum(oracle.chance(x, p) * y**power for x, y in counts.items()) for power in (1, 2))
        bound = bounds.second_moment(sr.k_within_m(k, m, n), p, block=n)
        assert tuple(bound.unreliability.unclipped) == (first**2 / second, first)


def test_second_moment_repairs_the_printed_bounds():
    k, length, n, f = 2, 2, 12, Rational(3, 5)
    d = 1 + (2 * k - 2) * f + (k * length - 2 * k + 1) * f**k
    block = k * length + k - 1
    lower, upper = bounds.second_moment(sr.consecutive(k, n), q=f, block=block).unreliability.unclipped
    assert 1 - (1 - k * length * f**k / d) ** (n // block) <= lower < 1
    assert upper == (n - k + 1) * f**k


@pytest.mark.parametrize(
    ("p", "lower", "upper"), [(0.96, 0.99904, 0.99912), (0.87, 0.90549, 0.92962), (0.70, 0.08654, 0.32245)]
)
def test_windows_example_1(p, lower, upper):
    bound = bounds.papastavridis_koutras(sr.k_within_m(4, 5, 100), p, improved=True)
    assert tuple(bound) == pytest.approx((lower, upper), abs=1e-5)


@pytest.mark.parametrize(
    ("n", "m", "k", "lower", "upper"),
    [
        (5, 2, 2, 0.8394, 0.8548),
        (10, 2, 2, 0.8388, 0.8543),
        (10, 5, 3, 0.9666, 0.9672),
        (50, 5, 2, 0.7608, 0.7646),
    ],
)
def test_windows_example_2(n, m, k, lower, upper):
    system, q = sr.k_within_m(k, m, n), [2.0**-i for i in range(1, n + 1)]
    bound = bounds.papastavridis_koutras(system, q=q)
    assert tuple(bound) == pytest.approx((lower, upper), abs=1e-4)
    assert bounds.papastavridis_koutras(system, q=q, improved=True).upper < bound.upper


def test_published_formulas():
    p, q, k, n = sr.p, 1 - sr.p, 3, 5
    few = p**3 + 3 * p**2 * q
    pairs = [
        (bounds.consecutive_product(sr.consecutive(k, n), p), (1 - q**3) ** 3, (1 - q**3 + q**4) ** 3),
        (bounds.blocks(sr.k_within_m(2, 3, 12), p), (few * p**2) ** 2 * (1 - q**2), few**4),
        (
            bounds.linear_orthant(sr.consecutive(k, n, "G"), p),
            k - n + (n - k) * q + (n - k + 1) * p**k,
            1 + (n - k - 1) * q - (n - k) * q**2,
        ),
        (
            bounds.belaloui(sr.consecutive(k, n, "G"), p),
            3 * p**3 / (1 + 2 * (p - p**3) / q + 3 * p**3),
            3 * p**3,
        ),
    ]
    for bound, lower, upper in pairs:
        assert [sympy.cancel(x - y) for x, y in zip(bound.unclipped, (lower, upper), strict=True)] == [0, 0]


def test_a_symbolic_bound_can_be_proved():
    system = sr.consecutive(2, 4, "G")
    for bound in (bounds.linear_orthant(system, sr.p), bounds.min_max(system, sr.p)):
        exact = system.reliability(sr.p)
        assert sr.prove([bound.lower <= exact, exact <= bound.upper], where={sr.p: (0, 1)})


@pytest.mark.parametrize("kind", "GF")
def test_orthant_bounds_hold_for_every_orthant_dependent_law(kind):
    random = Random(4)
    for n in range(2, 7):
        for k, circular, _ in product(range(1, n + 1), (False, True), range(2)):
            if circular or 2 * k >= n:
                system, p = sr.consecutive(k, n, kind, circular), oracle.random_p(random, n)
                lower, upper = (bounds.circular_orthant if circular else bounds.linear_orthant)(system, p)
                least, most = oracle.programme(system, p, orthant=int(kind == "G"))
                assert lower <= least + 1e-7 and most - 1e-7 <= upper, (system, p)


def test_circular_bound_gains_from_a_weak_component():
    bound = bounds.circular_orthant(sr.consecutive(2, 4, "G", circular=True), ["0.5", "0.9", "0.9", "0.1"])
    assert bound.lower == Rational(81, 100)
    line = sr.consecutive(2, 5, "G", circular=True)
    assert bounds.circular_orthant(line, ["0.9", "0.1", "0.9", "0.9", "0.9"]).lower >= Rational(81, 100)


def test_g1_holds_under_any_dependence():
    random = Random(5)
    for _ in range(80):
        system = oracle.random_monotone(random, 6)
        p = oracle.random_p(random, len(system.components))
        for ordered, values in ((False, p), (True, sorted(p, reverse=True))):
            lower, upper = bounds.miziula_navarro_g1(system, values, ordered=ordered)
            sharp = bounds.any_dependence(system, values)
            assert lower <= sharp.lower and sharp.upper <= upper


def test_order_tightens_g1():
    last_needed = sr.series(4, sr.parallel(1, 2, 3))
    assert bounds.miziula_navarro_g1(last_needed, sr.p).unclipped.upper == 2 * sr.p
    assert bounds.miziula_navarro_g1(last_needed, sr.p, ordered=True).upper == sr.p
    assert bounds.miziula_navarro_g1(sr.parallel(1, sr.series(2, 3)), sr.p, ordered=True).lower == sr.p


def test_intervals():
    systems = [sr.k_out_of_n(2, 4, "F"), sr.consecutive(2, 4, circular=True), sr.consecutive(2, 4)]
    published = [(0.9859, 0.9994), (0.9905, 0.9996), (0.9927, 0.9997)]
    for system, ends in zip(systems, published, strict=True):
        assert tuple(bounds.interval(system, 0.95, 0.99)) == pytest.approx(ends, abs=1e-4)
    assert tuple(bounds.interval(systems[1], "0.95", "0.99", independent=False)) == (Rational(9, 10), 1)
    band = bounds.interval(sr.series(1, 2), np.array([0.1, 0.2]), 0.5)
    assert band.lower == pytest.approx([0.01, 0.04])


def test_windows_are_recognised_however_they_were_built():
    random = Random(6)
    for k, m, n, circular in [
        (2, 2, 7, False),
        (3, 3, 8, False),
        (2, 3, 8, False),
        (3, 5, 9, False),
        (3, 3, 8, True),
    ]:
        labels = random.sample("abcdefghi", n)
        system = sr.k_within_m(k, m, labels, circular=circular)
        cuts = random.sample([sorted(cut) for cut in system.minimal_cuts()], len(system.minimal_cuts()))
        bound = bounds.circular_orthant if circular else bounds.papastavridis_koutras
        p = {label: Fraction(10 + i, 20) for i, label in enumerate(labels)}
        expected = [
            tuple(bound(sr.k_within_m(k, m, n, circular=circular), [p[x] for x in line]))
            for line in (labels, labels[::-1])
        ]
        assert tuple(bound(system, p)) == expected[0]
        assert tuple(bound(sr.from_cuts(cuts), p)) in expected


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bounds.min_max(~sr.bridge(), 0.5), "monotone"),
        (lambda: bounds.min_max("bridge", 0.5), "expected a system"),
        (lambda: bounds.blocks(sr.bridge(), 0.5), "linear k-within-m"),
        (lambda: bounds.blocks(sr.consecutive(2, 6, circular=True), 0.5), "linear"),
        (lambda: bounds.blocks(sr.consecutive(2, [1, 2, 3, 4, 5, 1]), 0.5), "distinct"),
        (lambda: bounds.belaloui(sr.k_within_m(2, 3, 7, "G"), 0.5), "consecutive"),
        (lambda: bounds.linear_orthant(sr.consecutive(2, 7, "G"), 0.5), "2k ≥ n"),
        (lambda: bounds.circular_orthant(sr.consecutive(2, 5, "G"), 0.5), "circular"),
        (lambda: bounds.bonferroni(sr.bridge(), 0.5, depth=0), "depth"),
        (lambda: bounds.kounias(sr.bridge(), 0.5, sets="cut"), "cuts"),
        (lambda: bounds.second_moment(sr.consecutive(3, 9), 0.5, block=2), "block"),
        (lambda: bounds.miziula_navarro_g1(sr.series(1, 2), [0.1, 0.2], ordered=True), "component 2"),
        (lambda: bounds.interval(sr.bridge(), 0.9, 0.8), "above"),
        (lambda: bounds.table(sr.bridge(), 1.5), "1.5"),
        (lambda: bounds.mean_life_g1(sr.bridge(), sr.Normal(1, 1)), "negative"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(sr.InputError, match=message):
        call()


def test_many_sets_are_counted_or_refused():
    system = sr.k_out_of_n(30, 60)
    assert bounds.esary_proschan(system, 0.95).lower <= system.reliability(0.95)
    unequal = [Fraction(i, 61) for i in range(1, 61)]
    assert bounds.min_max(system, unequal).lower == prod(unequal[30:])
    for bound in (bounds.bonferroni, bounds.kounias, bounds.esary_proschan):
        with pytest.raises(sr.TooLargeError):
            bound(system, "0.9")
    assert "limit" in bounds.table(system, unequal).omitted["esary_proschan"]


def test_latex_compiles(pdflatex):
    system = sr.consecutive(2, 3, "G")
    sharp = bounds.any_dependence(system, "0.9")
    pdflatex(
        "\n\n".join(
            [sr.latex(bounds.table(system, "0.9")), sr.latex(sharp.lower_law)]
            + [f"${sr.latex(x)}$" for x in (sharp, sharp.upper_certificate, bounds.linear_orthant(system))]
        )
    )
