from fractions import Fraction
from itertools import product
from math import prod
from random import Random

import numpy as np
import pytest
import sympy

import symrel as sr
from tests.bounds.oracle import random_monotone


def test_against_all_states():
    random = Random(1)
    for _ in range(30):
        system = random_monotone(random, 5)
        weights = [
            [1, *(random.randint(0, 4) for _ in range(random.randint(1, 3)))] for _ in system.components
        ]
        rows = {
            x: [Fraction(w, sum(row)) for w in row] for x, row in zip(system.components, weights, strict=True)
        }
        model, paths = sr.multistate(system, rows), list(system.minimal_paths())
        masses = [0] * (model.top_level + 1)
        for levels in product(*(range(len(row)) for row in rows.values())):
            state = dict(zip(rows, levels, strict=True))
            level = max(min(state[x] for x in path) for path in paths)
            assert model.level(state) == level
            masses[level] += prod(rows[x][state[x]] for x in rows)
        assert list(model.distribution().values()) == masses
        assert model.expected_level() == sum(level * mass for level, mass in enumerate(masses))
        assert [model.at_least(x) for x in range(6)] == [sum(masses[x:]) for x in range(6)]
        floats = sr.multistate(system, [list(map(float, row)) for row in rows.values()])
        assert list(floats.distribution().values()) == pytest.approx(list(map(float, masses)))
        for bound in (sr.bounds.min_max, sr.bounds.any_dependence):
            for level, (lower, upper) in sr.bounds.per_level(model, bound).items():
                assert lower <= sum(masses[level:]) <= upper


def test_consecutive_formula_for_long_windows():
    a, b = sympy.symbols("a b")
    model = sr.multistate(sr.consecutive(3, 6, "G"), [1 - a - b, a, b])
    assert sympy.expand(model.at_least(1) - 4 * (a + b) ** 3 + 3 * (a + b) ** 4) == 0
    assert sympy.expand(sum(model.distribution().values())) == 1


def test_rare_levels_keep_their_digits():
    model = sr.multistate(sr.k_out_of_n(2, 3), np.array([1e-20, 1.0, 1e-30]))
    assert list(model.distribution().values()) == pytest.approx([3e-40, 1, 3e-60], rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("distributions", "message"),
    [
        ([0.5, 0.4], "add up"),
        ([1], "two or more"),
        ([[0.5, 0.5]], "1 values"),
        (0.5, "list"),
        ([2, -1], "lie in"),
    ],
)
def test_refusals(distributions, message):
    with pytest.raises(sr.InputError, match=message):
        sr.multistate(sr.series(1, 2), distributions)
