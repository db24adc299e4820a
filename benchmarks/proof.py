"""The prover, the stochastic orders and the equivalent rate."""

import random
import statistics
import time
from collections import Counter
from fractions import Fraction

import sympy

import symrel as sr


def _random_system(seeded: random.Random, n: int) -> sr.System:
    kind = seeded.randrange(4)
    if kind == 0:
        return sr.k_out_of_n(seeded.randint(1, n), n)
    if kind == 1:
        return sr.consecutive(seeded.randint(2, n - 1), n, kind=seeded.choice("FG"))
    sets = [seeded.sample(range(1, n + 1), seeded.randint(2, max(2, n // 2))) for _ in range(n)]
    return sr.from_paths(sets) if kind == 2 else sr.from_cuts(sets)


def _random_rates(seeded: random.Random, system: sr.System) -> list[Fraction]:
    return [Fraction(seeded.randint(10, 500), 100) for _ in system.components]


def _random_pair(seeded: random.Random) -> list[sr.Law]:
    """Half are a system against its threshold rate, which is the hard case; the rest are two systems."""
    systems = [_random_system(seeded, seeded.randint(3, 10)) for _ in range(2)]
    rates = [_random_rates(seeded, system) for system in systems]
    lives = [sr.lifetime(s, list(map(sr.Exponential, r))) for s, r in zip(systems, rates, strict=True)]
    if seeded.random() < 0.5:
        threshold = sr.equivalent_rate(systems[1], rates[1]).at_zero
        return [sr.lifetime(systems[1], sr.Exponential(threshold)), lives[1]]
    return sorted(lives, key=lambda life: life.mean())


def _comparisons(orders: list[str]) -> str:
    seeded, seconds, statuses = random.Random(4), [], Counter[str]()
    for _ in range(200):
        first, second = _random_pair(seeded)
        start = time.process_time()
        verdict = sr.precedes(first, second, seeded.choice(orders))
        seconds.append(time.process_time() - start)
        statuses[verdict.status] += 1
        assert verdict.status == "undecided" or verdict.check()
    counts = ", ".join(f"{statuses[status]} {status}" for status in ("proved", "refuted", "undecided"))
    return f"{counts}; CPU median {statistics.median(seconds):.3f} s, longest {max(seconds):.2f} s"


def bench_usual_order() -> str:
    """200 random st comparisons of systems of 3 to 10 exponential components, each checked"""
    return _comparisons(["st"])


def bench_other_orders() -> str:
    """the same in the hr, rh, lr, mrl and icx orders"""
    return _comparisons(["hr", "rh", "lr", "mrl", "icx"])


def bench_best_rate() -> object:
    """the best rate of consecutive 2-out-of-6:F, to 100 digits"""
    return float(sr.equivalent_rate(sr.consecutive(2, 6), [4, 5, 1, 3, 4, 2]).best(100)[0])


def bench_structures() -> str:
    """two structures of 100 components in the lr order, for every common law"""
    return sr.precedes(sr.consecutive(2, 100), sr.consecutive(3, 100), "lr").status


def bench_maclaurin() -> str:
    """Maclaurin's inequalities in five variables"""
    xs = sympy.symbols("x:5", positive=True)
    return sr.prove([sr.symmetric_mean(xs, k) >= sr.symmetric_mean(xs, k + 1) for k in range(1, 5)]).status
