"""Lifetimes and repair. Each time includes building the system."""

import random

import numpy as np
import sympy

import symrel as sr

# Imports are not timed, and both symrel and sympy leave some of theirs to the first use.
sr.Exponential(sr.p + sr.q)


def _rates(n: int) -> list[sympy.Rational]:
    rng = random.Random(0)
    return [sympy.Rational(rng.randint(1, 99), 100) for _ in range(n)]


def _weibulls(n: int) -> list[sr.Law]:
    return [sr.Weibull(1 + i % 7 / 4, float(rate)) for i, rate in enumerate(_rates(n))]


def bench_bridge_mean() -> str:
    """MTTF of the bridge in five symbolic rates"""
    return f"{len(sr.lifetime(sr.bridge()).mean().args)} terms"


def bench_consecutive_mean_in_one_rate() -> str:
    """exact MTTF of consecutive 15/100 in one symbolic rate"""
    return str(sr.lifetime(sr.consecutive(15, 100), sr.Exponential(sympy.Symbol("lambda"))).mean().evalf(10))


def bench_consecutive_mean_in_100_rates() -> str:
    """exact MTTF of consecutive 15/100 with 100 two-decimal rates"""
    mean = sr.lifetime(sr.consecutive(15, 100), list(map(sr.Exponential, _rates(100)))).mean()
    return f"{mean.evalf(10)}, a fraction of {mean.q.bit_length()} bits"


def bench_consecutive_taylor() -> str:
    """the t^15 coefficient of consecutive 15/100 in 100 symbolic rates"""
    return f"{len(sr.lifetime(sr.consecutive(15, 100)).taylor(15).coeff(sr.t, 15).args)} terms"


def bench_hazard_on_an_array() -> None:
    """hazard of consecutive 15/100 with 100 Weibull laws at 10,000 times"""
    sr.lifetime(sr.consecutive(15, 100), _weibulls(100)).hazard(np.linspace(0, 20, 10_000))


def bench_barlow_proschan() -> str:
    """Barlow–Proschan importance in consecutive 15/100 with 100 Weibull laws"""
    shares = sr.lifetime(sr.consecutive(15, 100), _weibulls(100)).barlow_proschan_importance()
    return f"sum {sum(shares.values()):.12f}"


def bench_mean_up_time() -> str:
    """exact mean up time of consecutive 15/100 with 100 two-decimal failure rates"""
    return str(sr.repairable(sr.consecutive(15, 100), _rates(100), 1).mean_up_time().evalf(10))
