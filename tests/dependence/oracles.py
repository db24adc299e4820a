"""Textbook cdfs in mpmath, and reliability from the probability of every state."""

from itertools import product

import mpmath
from mpmath import exp, fprod, fsum, log, mpf

import symrel as sr


def clayton(theta):
    return lambda u: max(fsum(x ** -mpf(theta) for x in u) - len(u) + 1, mpf(0)) ** (-1 / mpf(theta))


def gumbel(theta):
    return lambda u: exp(-(fsum((-log(x)) ** theta for x in u) ** (1 / mpf(theta))))


def frank(theta):
    return lambda u: (
        -log(1 + fprod(exp(-theta * x) - 1 for x in u) / (exp(-theta) - 1) ** (len(u) - 1)) / theta
    )


def survival_of(cdf):
    def survival(u):
        corners = product((0, 1), repeat=len(u))
        return fsum(
            (-1) ** sum(c) * at_corner(cdf, [1 - x if k else mpf(1) for x, k in zip(u, c, strict=True)])
            for c in corners
        )

    return survival


def at_corner(cdf, u):
    return mpf(0) if min(u) == 0 else cdf(u)


ANY_DIMENSION = [
    (sr.Independence(), fprod),
    (sr.Comonotone(), min),
    (sr.Clayton(2), clayton(2)),
    (sr.Clayton("-1/8"), clayton(-0.125)),
    (sr.Gumbel("3/2"), gumbel(1.5)),
    (sr.Frank(3), frank(3)),
    (sr.FGM("-1/2"), lambda u: fprod(u) * (1 - fprod(1 - x for x in u) / 2)),
    (sr.MarshallOlkin("1/4"), lambda u: fprod(u) ** 0.75 * min(u) ** 0.25),
    (sr.Clayton(2).survival_copula(), survival_of(clayton(2))),
]


def failure_probability(system, cdf, q, *, joins="copula", digits=60):
    """The sum over the failed states, each the copula's mass on a box."""
    with mpmath.workdps(digits):
        u = [mpf(x) if joins == "copula" else 1 - mpf(x) for x in q]
        corners = list(product((0, 1), repeat=len(u)))
        mass = {c: at_corner(cdf, [mpf(1) if k else x for x, k in zip(u, c, strict=True)]) for c in corners}
        for i in range(len(u)):
            mass = {c: m - mass[(*c[:i], 0, *c[i + 1 :])] if c[i] else m for c, m in mass.items()}
        working = int(joins == "copula")
        return fsum(
            m
            for c, m in mass.items()
            if not system.works([x for x, k in zip(system.components, c, strict=True) if k == working])
        )


def name(value):
    return str(value) if isinstance(value, sr.Copula) else ""
