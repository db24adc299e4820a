"""Bounds and arrangements."""

import numpy as np
from sympy import Rational

import symrel as sr


def _unequal(n, low=900):
    return [Rational(low + 37 * i % 97, 1000) for i in range(n)]


def _sharp(system, p):
    bound = sr.bounds.any_dependence(system, p)
    return f"[{bound.lower}, {bound.upper}], checked: {bound.check()}"


def bench_sharp_consecutive_3_of_50():
    """sharp bounds with laws and certificates, consecutive 3/50:F, unequal p near 0.95"""
    return _sharp(sr.consecutive(3, 50), _unequal(50))


def bench_sharp_consecutive_3_of_50_poor():
    """the same with unequal p near 0.25, where the paths decide"""
    return _sharp(sr.consecutive(3, 50), _unequal(50, 200))


def bench_sharp_3_within_5_of_100():
    """sharp bounds with laws and certificates, 3-within-5-out-of-100:F, unequal q near 0.005"""
    return _sharp(sr.k_within_m(3, 5, 100), [1 - (1 - p) / 10 for p in _unequal(100)])


def bench_sharp_950_of_1000():
    """sharp bounds in closed form, 950-out-of-1000:G, unequal p"""
    return tuple(sr.bounds.any_dependence(sr.k_out_of_n(950, 1000), _unequal(1000, 903)))


def bench_table_consecutive_3_of_50():
    """every bound for consecutive 3/50:F, unequal p"""
    return f"{len(sr.bounds.table(sr.consecutive(3, 50), _unequal(50)))} rows"


def bench_band_of_1000_points():
    """improved Papastavridis–Koutras, 4-within-5-out-of-100:F, unequal rates, at 1,000 times"""
    times = np.linspace(0, 1, 1000)
    p = [np.exp(-(1 + i / 100) * times) for i in range(100)]
    return sr.bounds.papastavridis_koutras(sr.k_within_m(4, 5, 100), p, improved=True).lower[100]


def _arranged(system):
    n = len(system.components)
    best = sr.best_arrangement(system, [0.5 + 0.45 * i / n for i in range(n)])
    return f"{best.method}, R = {best.reliability:.6g}"


def bench_arrangement_consecutive_2_of_10():
    """best arrangement, consecutive 2/10:F"""
    return _arranged(sr.consecutive(2, 10))


def bench_arrangement_irregular_10():
    """best arrangement of 10 in a system with ten paths and no symmetry"""
    paths = [
        [1, 2, 5],
        [2, 3, 7],
        [3, 4, 9],
        [4, 6],
        [5, 6, 8],
        [7, 8, 10],
        [1, 9, 10],
        [2, 4, 8],
        [3, 5, 10],
        [1, 6, 7],
    ]
    return _arranged(sr.from_paths(paths))


def bench_arrangement_consecutive_3_of_12():
    """best arrangement, consecutive 3/12:F"""
    return _arranged(sr.consecutive(3, 12))


def bench_arrangement_consecutive_3_of_100():
    """heuristic arrangement, consecutive 3/100:F"""
    return _arranged(sr.consecutive(3, 100))


def bench_always_best_8():
    """proof that Malon's arrangement of consecutive 2/8:F is best for all ordered p"""
    return sr.always_best(sr.consecutive(2, 8), [1, 8, 3, 6, 5, 4, 7, 2], budget=120).status
