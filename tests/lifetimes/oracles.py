"""Random systems, and their measures from all 2**n states."""

import random
from itertools import product

import mpmath
import numpy as np
import sympy
from scipy import integrate, linalg

import symrel as sr


def random_system(seed, n=5):
    """A system, and a test of a tuple of states that does not use its diagram."""
    rng = random.Random(seed)
    paths = [rng.sample(range(1, n + 1), rng.randint(2, 3)) for _ in range(4)]
    system = sr.from_paths(paths)
    place = {label: i for i, label in enumerate(system.components)}
    return system, lambda state: any(all(state[place[label]] for label in path) for path in paths)


def random_rates(seed, n):
    rng = random.Random(seed)
    return [sympy.Rational(rng.randint(1, 12), 4) for _ in range(n)]


def reliability(works, p):
    states = filter(works, product([0, 1], repeat=len(p)))
    return sum(mpmath.fprod(x if up else 1 - x for x, up in zip(p, state, strict=True)) for state in states)


def birnbaum(works, p, i):
    return reliability(works, [*p[:i], 1, *p[i + 1 :]]) - reliability(works, [*p[:i], 0, *p[i + 1 :]])


def quad(function, low, high=np.inf):
    cuts = [low, *(x for x in (0, 1, 2, 3, 4, 5, 10, 100) if low < x < high), high]
    return sum(integrate.quad(function, cuts[i], cuts[i + 1], epsabs=1e-13)[0] for i in range(len(cuts) - 1))


class MarkovChain:
    """The chain on the states of all components. The last state, where all work, is the first in time."""

    def __init__(self, works, failure, repair=None):
        n = len(failure)
        self.states = list(product([0, 1], repeat=n))
        self.up = np.array([bool(works(state)) for state in self.states])
        self.generator = np.zeros((2**n, 2**n))
        for row, state in enumerate(self.states):
            for i in range(n):
                rate = float(failure[i] if state[i] else repair[i] if repair else 0)
                self.generator[row, row ^ (1 << (n - 1 - i))] += rate
                self.generator[row, row] -= rate
        self.exits = self.generator[:, ~self.up].sum(axis=1) * self.up
        self.alive = self.generator[np.ix_(self.up, self.up)]

    def at(self, t):
        return linalg.expm(self.generator * t)[-1]

    def steady(self):
        (vector,) = linalg.null_space(self.generator.T).T
        return vector / vector.sum()

    def sojourns(self, s=0):
        """The discounted mean time in each working state before the first system failure."""
        return np.linalg.inv(s * np.eye(len(self.alive)) - self.alive)

    def fatal(self, i):
        """The probability that component i brings the system down."""
        bit = len(self.states) >> (i + 1)
        rates = [self.generator[row, row ^ bit] * ~self.up[row ^ bit] for row in np.flatnonzero(self.up)]
        return self.sojourns()[-1] @ rates
