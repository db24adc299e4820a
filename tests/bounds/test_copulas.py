"""Bounds under copulas, and the bound columns of the tables of `dependence`, chapter 4."""

from fractions import Fraction
from functools import partial
from random import Random

import numpy as np
import pytest
import sympy

import symrel as sr
from symrel import bounds
from tests.bounds import oracle

TWO_OF_THREE, TWO_OF_FOUR = sr.consecutive(2, 3, "G"), sr.consecutive(2, 4, "G")

TABLE_1 = """
0.001 0.9970035 0.999999
0.008 0.97622273 0.99993651
0.009 0.97328169 0.99991973
0.01 0.9703475 0.99990099
0.02 0.9413802 0.99960791
0.05 0.85844541 0.99762143
0.1 0.73262409 0.99094408
2 0 !0.25234236
2.5 0 0.15743205
4 0 0.03629582
5 0 0.01343049
9 0 0.0002468
10 0 9.0798e-05
"""
TABLE_2 = """
0.001 0.996005 1
0.008 0.96831813 1
0.009 0.96440234 1
0.01 0.96049635 1
0.02 0.92197097 1
0.05 0.81205341 1
2 0 0.36937457
2.5 0 0.2327791
4 0 0.05427599
5 0 0.02012304
9 0 0.0003702
10 0 0.0001362
"""
TABLE_3 = """
0.001 0.99500849 0.999999
0.008 0.9605395 0.99993651
0.009 0.9556821 0.99991973
0.01 0.95084123 0.99990099
0.02 0.90333039 0.99960791
0.05 0.77018653 0.99762143
0.1 0.57679902 0.99094408
2 0 0.25235493
2.5 0 0.15743205
4 0 0.03629582
5 0 0.01343049
9 0 0.0002468
10 0 9.0798e-05
"""
TABLE_4 = """
0.001 0.99501 1.0000 0.99780
0.008 0.96079 0.9996 0.98250
0.009 0.95600 0.9995 0.98033
0.01 0.95123 0.9994 0.97817
0.02 0.90484 0.9977 0.95676
0.05 0.77880 0.9867 0.89499
0.1 0.60653 0.9530 0.79984
1 0.00674 0.1784 0.08186
2 0.00005 0.0207 0.00465
5 0 0 0
7 0 0 0
10 0 0 0
"""
TABLE_5 = """
0.001 0.99501 1.0000 0.99780 0 1.4970035
0.008 0.96079 0.9996 0.98250 0 1.47622247
0.009 0.95600 0.9995 0.98033 0 1.47328133
0.01 0.95123 0.9994 0.97817 0 1.47034702
0.02 0.90484 0.9977 0.95676 0 1.44137632
0.05 0.77880 0.9867 0.89499 0 !1.3538741
0.1 0.60653 0.95301 0.79984 0 1.2321932
1 0.00674 0.1784 0.08186 0 0.2765009
2 4.54e-05 0.0207 0.00465 0 0.07806484
9 0 0 0 0 6.1713e-05
10 0 0 0 0 2.2701e-05
"""
TABLE_6 = """
0.001 0.99202893 1 0 1.99500749
0.008 0.93782199 1 0 1.96047576
0.009 0.93030066 1 0 1.95560147
0.01 0.92283381 1 0 1.95074174
0.02 0.85107931 1 0 1.9029345
1 0 0.19578816 0 0.28565872
2 0 0.02108362 0 0.07823257
9 0 !1.5223e-08 0 6.1713e-05
10 0 2.0612e-09 0 2.270e-05
"""
TABLE_7 = """
0.001 0.99501 0.999994 0.99780 0.99693 1.993875
0.008 0.96079 0.9996 0.98250 0.975752 1.951505
0.009 0.95600 0.9995 0.98033 0.9727615 1.945523
0.01 0.95123 0.9994 0.97817 0.969779 1.939558
0.02 0.90484 0.9977 0.95676 0.940434 1.880869
0.05 0.77880 0.9867 0.89499 0.85742 1.71485
1 0.00674 0.1784 0.08186 0.045368 !0.90736
2 4.54e-05 0.020748 0.00465 0.002338 0.004677
9 0 1.5232e-08 3.7588e-12 1.8795e-12 3.759e-12
10 0 2.0612e-09 !1.8729e-13 !9.3481e-14 !1.8696e-13
"""
TABLE_8 = """
0.001 0.99501 0.999994 0.99766 0.998002
0.008 0.96079 0.9996 0.98149 0.984127
0.009 0.95600 0.9995 0.979201 0.98216
0.01 0.95123 0.9994 0.976915 0.980198
0.02 0.90484 0.9977 0.954320 0.960789
0.05 0.77880 0.9867 0.889386 0.904837
1 0.00674 0.1784 0.078425 0.135335
2 4.54e-05 0.020748 0.004588 0.018315
8 0 0 7.549e-11 1.1254e-07
10 0 0 !1.8707e-13 2.0612e-09
"""


def unequal(n, t):
    return [np.exp(-rate * t) for rate in range(1, n + 1)]


def check(rows, columns):
    """Each cell is right to within two units of its last printed digit. "!" marks one that is not."""
    cells = [row.split() for row in rows.strip().splitlines()]
    times = np.array([float(row[0]) for row in cells])
    for row, found in zip(cells, np.array(columns(times)).T, strict=True):
        for cell, value in zip(row[1:], found, strict=True):
            mantissa, _, exponent = cell.lstrip("!").partition("e")
            digits = len(mantissa.partition(".")[2]) - int(exponent or 0) if "." in cell else 4
            is_off = abs(value - float(cell.lstrip("!"))) > 2 * 10.0**-digits
            assert is_off == cell.startswith("!"), (row[0], cell, value)


@pytest.mark.parametrize(
    ("k", "n", "rows"),
    [
        (2, 3, TABLE_1),
        (2, 4, TABLE_2),
        (3, 4, TABLE_3),
    ],
)
def test_tables_1_to_3(k, n, rows):
    check(rows, lambda t: [*bounds.linear_orthant(sr.consecutive(k, n, "G"), np.exp(-t))])


def columns(system, other=None, *, exact=False):
    def at(t):
        p = unequal(len(system.components), t)
        value = [sr.distortion(system, copula=sr.Clayton(1)).reliability(p)] if exact else []
        return [*bounds.linear_orthant(system, p), *value, *(other(system, p).unclipped if other else ())]

    return at


def test_tables_4_to_8():
    clayton = sr.Clayton(1)
    check(TABLE_4, columns(TWO_OF_THREE, exact=True))
    check(TABLE_5, columns(TWO_OF_THREE, bounds.miziula_navarro_g1, exact=True))
    check(TABLE_6, columns(TWO_OF_FOUR, bounds.miziula_navarro_g1))
    check(TABLE_7, columns(TWO_OF_THREE, partial(bounds.miziula_navarro_g2, copula=clayton), exact=True))
    check(TABLE_8, columns(TWO_OF_THREE, partial(bounds.min_max, copula=clayton)))


def under_clayton(system, p, theta, on_failures):
    """The reliability, with each state's mass by inclusion–exclusion over the copula's formula."""
    u = [1 - x if on_failures else x for x in p]

    def corner(taken):
        chosen = [x for x, bit in zip(u, taken, strict=True) if bit]
        return 0 if 0 in chosen else (1 + sum(x**-theta - 1 for x in chosen)) ** (Fraction(-1) / theta)

    total, corners = 0, {x: corner(x) for x, _ in oracle.states(system)}
    for x, works in oracle.states(system):
        inside = [bit != on_failures for bit in x]
        for taken, value in corners.items() if works else ():
            if all(a <= b for a, b in zip(inside, taken, strict=True)):
                total += (-1) ** (sum(taken) - sum(inside)) * value
    return total


@pytest.mark.parametrize("side", ["copula", "survival_copula"])
def test_every_bound_contains_the_exact_value(side):
    random = Random(1)
    systems = [sr.bridge(list("edcba")), TWO_OF_FOUR, sr.consecutive(3, 5), sr.consecutive(2, 5, "G", True)]
    for system in [*systems, *(oracle.random_monotone(random, 4) for _ in range(5))]:
        p = oracle.random_p(random, len(system.components))
        exact, table = (
            under_clayton(system, p, 1, side == "copula"),
            bounds.table(system, p, **{side: sr.Clayton(1)}),
        )
        assert table.exact == exact and {"series–parallel", "min–max", "Kounias, cuts"} <= set(table)
        assert all(lower <= exact <= upper for lower, upper in table.values())
        assert "independent" in table.omitted["esary_proschan"]
        assert tuple(bounds.bonferroni(system, p, depth=9, sets="cuts", **{side: sr.Clayton(1)})) == (
            exact,
            exact,
        )


@pytest.mark.parametrize(
    ("copula", "is_positive"),
    [
        (sr.Frank(2), True),
        (sr.Gaussian(0.5), True),
        (sr.Gaussian(-0.4), False),
        (sr.MarshallOlkin([0.2, 0.5, 0.9]), True),
    ],
    ids=str,
)
def test_orthant_rows_need_a_proof(copula, is_positive):
    table = bounds.table(TWO_OF_THREE, [0.7, 0.7, 0.4], copula=copula)
    assert ("linear orthant" in table) == ("series–parallel" in table) == is_positive
    # The Gaussian copula is integrated numerically.
    assert all(lower - 1e-4 <= table.exact <= upper + 1e-4 for lower, upper in table.values())


def test_an_undefined_copula():
    k = sympy.Function("K")
    p_1, p_2, p_3 = TWO_OF_THREE.symbols
    upper = bounds.miziula_navarro_g2(TWO_OF_THREE, survival_copula=k).unclipped.upper
    assert upper == k(p_1, p_2, 1) + k(1, p_2, p_3)


def test_per_level_under_a_copula():
    model = sr.multistate(TWO_OF_THREE, ["0.1", "0.3", "0.6"])
    table = bounds.per_level(model, bounds.min_max, copula=sr.Clayton(1))
    assert table.exact[2] == under_clayton(TWO_OF_THREE, [Fraction(3, 5)] * 3, 1, True)
    assert table[2].lower <= table.exact[2] <= table[2].upper


def test_mean_life():
    random = Random(2)
    for _ in range(15):
        system = oracle.random_monotone(random, 5)
        laws = [sr.Exponential(rate) for rate in sorted(random.randint(1, 4) for _ in system.components)]
        mean = sr.lifetime(system, laws).mean()
        g1 = partial(bounds.mean_life_g1, system, laws)
        assert all(
            lower <= mean <= upper
            for lower, upper in (g1(), g1(ordered=True), bounds.mean_life_g2(system, laws))
        )


def test_an_exchangeable_copula_needs_only_the_sizes_of_sets():
    system, clayton = sr.consecutive(3, 60), sr.Clayton(1)
    table = bounds.table(system, "0.9", copula=clayton)
    assert table["min–max"].upper == 1 - clayton.cdf("0.1", "0.1", "0.1")
    assert all(lower <= table.exact <= upper for lower, upper in table.values())
    assert {"Kounias, cuts", "Miziula–Navarro G2"} <= set(table)


def test_mean_life_under_a_copula():
    # Comonotone lives of rates 1, 2, 3 fail in the order 3, 2, 1, so the paths last 1/2 and 1/3 on average.
    laws = [sr.Exponential(rate) for rate in (1.0, 2.0, 3.0)]
    bound = bounds.mean_life_g2(TWO_OF_THREE, laws, copula=sr.Comonotone())
    assert tuple(bound) == pytest.approx((5 / 12, 5 / 6))
    # Two unit exponentials whose survival functions Clayton's θ = 1 joins: ∫ dt / (2 e^t − 1) = log 2.
    bound = bounds.mean_life_g2(TWO_OF_THREE, sr.Exponential(1.0), survival_copula=sr.Clayton(1))
    assert tuple(bound) == pytest.approx((np.log(2), 2 * np.log(2)))
