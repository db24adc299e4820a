"""The vertices of {w ≥ 0: every set weighs at least 1}, by the double description method."""

from collections.abc import Sequence
from math import gcd

from flint import fmpq

from symrel.size import check_size

_OPERATIONS_A_TEST = 400


def price_vertices(sets: Sequence[Sequence[int]], n: int) -> list[list[fmpq]]:
    """The sharp bound is linear in the marginals wherever one of these vertices is the cheapest."""
    # A ray (w, scale) of the cone Σ w ≥ scale has a bit mask of the constraints that it meets exactly.
    everything = (1 << n + 1) - 1
    rays = [([int(i == j) for j in range(n + 1)], everything ^ 1 << i) for i in range(n + 1)]
    tests = 0
    for index, members in enumerate(sets, n + 1):
        slacks = [sum(ray[i] for i in members) - ray[n] for ray, _ in rays]
        inside, outside = ([i for i, x in enumerate(slacks) if x * sign > 0] for sign in (1, -1))
        kept = [(ray, met | (x == 0) << index) for (ray, met), x in zip(rays, slacks, strict=True) if x >= 0]
        for i in inside:
            tests += len(outside)
            for j in outside:
                both = rays[i][1] & rays[j][1]
                if both.bit_count() < n - 1:
                    continue
                tests += len(rays)
                if sum(met & both == both for _, met in rays) == 2:
                    ray = [slacks[i] * y - slacks[j] * x for x, y in zip(rays[i][0], rays[j][0], strict=True)]
                    unit = gcd(*ray)
                    kept.append(([x // unit for x in ray], both | 1 << index))
            what, work = "the formula of the sharp bound", _OPERATIONS_A_TEST * tests
            check_size(
                what, work, "operations", qualifier="upwards of", instead="Use numbers or one common p"
            )
        rays = kept
    return [[fmpq(x, ray[n]) for x in ray[:n]] for ray, _ in rays if ray[n]]
