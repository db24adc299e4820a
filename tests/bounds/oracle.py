"""Brute force over all states."""

from fractions import Fraction
from itertools import combinations, product
from math import prod

import numpy as np
from scipy.optimize import linprog

import symrel as sr


def states(system):
    """Each 0/1 state, and whether the system works in it."""
    for x in product((0, 1), repeat=len(system.components)):
        yield x, system.works(label for label, bit in zip(system.components, x, strict=True) if bit)


def chance(x, p):
    return prod(y if bit else 1 - y for bit, y in zip(x, p, strict=True))


def reliability(system, p):
    return sum(chance(x, p) for x, works in states(system) if works)


def random_p(random, n):
    """Probabilities that are often small, large, equal, 0 or 1."""
    pool = random.choice([range(21), range(1, 6), range(15, 20), [0, 10, 20], [random.randrange(21)]])
    return [Fraction(random.choice(pool), 20) for _ in range(n)]


def random_monotone(random, n):
    sets = [random.sample(range(1, n + 1), random.randint(1, min(n, 4))) for _ in range(random.randint(1, 6))]
    return random.choice([sr.from_paths, sr.from_cuts])(sets)


def programme(system, p, orthant=None):
    """The range of R by the linear programme in all 2^n states.

    With ``orthant`` 1 or 0, any set of components works, or fails, together at least as if independent.
    """
    x, works = (np.array(column, float) for column in zip(*states(system), strict=True))
    p = np.array(p, float)
    rows, floors = [np.zeros(len(x))], [0]
    for size in range(2, len(p) + 1) if orthant is not None else ():
        for subset in map(list, combinations(range(len(p)), size)):
            rows.append(-1.0 * (x[:, subset] == orthant).all(axis=1))
            floors.append(-np.prod(p[subset] if orthant else 1 - p[subset]))
    equalities = np.vstack([x.T, np.ones(len(x))]), [*p, 1]
    return [sign * linprog(sign * works, rows, floors, *equalities).fun for sign in (1, -1)]
