"""Formulas, values and proofs for every n."""

import sympy

import symrel as sr
from symrel.families import Consecutive, KWithinM

n, z = sympy.symbols("n z")


def _degree(family):
    return f"degree {len(family.recurrence().coefficients)}"


def bench_generating_function():
    """generating function of 4-within-8 in symbolic p"""
    family = KWithinM(4, 8)
    family.generating_function(z)
    return _degree(family)


def bench_circular_generating_function():
    """generating function of circular 5-within-9 in symbolic p"""
    family = KWithinM(5, 9, circular=True)
    family.generating_function(z)
    return _degree(family)


def bench_huge_n():
    """R of consecutive 15/10^9 at q = 1/4, to 30 digits"""
    return Consecutive(15).reliability(10**9, q="1/4", digits=30)


def bench_huge_window_system():
    """R of circular 4-within-8 of 10^9 at q = 1/500, to 30 digits"""
    return KWithinM(4, 8, circular=True).reliability(10**9, q="1/500", digits=30)


def bench_proof_for_all_n():
    """proof of the binomial sum for circular consecutive 10/n"""
    family = Consecutive(10, circular=True)
    return family.prove_formula(family.reliability(n), n).status


def bench_limit_law():
    """limit law of 4-within-8 with five Weibull shapes repeating"""
    return KWithinM(4, 8).limit_law([sr.Weibull(shape, 1) for shape in (1, 2, 1, 3, 2)]).cdf()


def bench_refusal():
    """refusing the generating function of 10-within-20"""
    try:
        KWithinM(10, 20).generating_function(z)
    except sr.TooLargeError as error:
        return str(error).partition(". ")[0]
    return "not refused"
