"""Reliability under copulas."""

import numpy as np

import symrel as sr

_TIMES = np.linspace(0, 3, 100)


def _long_life(copula: sr.Copula, *, circular: bool = False) -> sr.Law:
    return sr.lifetime(sr.consecutive(3, 200, circular=circular), sr.Exponential(1), copula=copula)


def bench_clayton_linear_formula() -> object:
    """the survival function of linear consecutive 3/200:F under Clayton(2), as a formula"""
    return f"{len(_long_life(sr.Clayton(2)).survival().args)} terms"


def bench_clayton_circular_formula() -> object:
    """the same for the circular system"""
    return f"{len(_long_life(sr.Clayton(2), circular=True).survival().args)} terms"


def bench_clayton_circular_curve() -> object:
    """the survival function of circular consecutive 3/200:F under Clayton(2), at 100 times"""
    return _long_life(sr.Clayton(2), circular=True).survival(_TIMES)[-1]


def bench_gaussian_circular_curve() -> object:
    """the same under Gaussian(0.5)"""
    return _long_life(sr.Gaussian(0.5), circular=True).survival(_TIMES)[-1]


def bench_clayton_linear_mean() -> object:
    """the mean life of linear consecutive 3/200:F under Clayton(2.0), by quadrature"""
    return _long_life(sr.Clayton(2.0)).mean()


def bench_gumbel_distinct_components() -> object:
    """the reliability of consecutive 2/16:F with 16 different components under Gumbel(2)"""
    return sr.distortion(sr.consecutive(2, 16), copula=sr.Gumbel(2)).reliability(
        list(np.linspace(0.8, 0.95, 16))
    )


def bench_clayton_distinct_components() -> object:
    """the survival of consecutive 3/200:F with 200 different rates under Clayton(2), at 100 times"""
    laws = [sr.Exponential(rate) for rate in np.linspace(0.5, 1.5, 200)]
    return sr.lifetime(sr.consecutive(3, 200), laws, copula=sr.Clayton(2)).survival(_TIMES)[-1]


def bench_student_bridge_mean() -> object:
    """the mean life of the bridge with rates 1 to 5 under Student(0.5, 4)"""
    return sr.lifetime(
        sr.bridge(), [sr.Exponential(i) for i in range(1, 6)], copula=sr.Student(0.5, 4)
    ).mean()


def bench_frank_grid() -> object:
    """Frank's cdf on a grid of 200 by 200 points"""
    return sr.Frank(3).cdf(*np.meshgrid(*[np.linspace(0, 1, 200)] * 2)).mean()
