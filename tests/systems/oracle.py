"""Brute force over all 2^n states, and random systems that come with their own definitions."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from math import prod

from hypothesis import strategies as st

import symrel as sr


def subsets(labels):
    labels = list(labels)
    return [frozenset(s) for size in range(len(labels) + 1) for s in combinations(labels, size)]


@dataclass
class Case:
    """A system, and a function that says whether it works from the set of working labels."""

    system: object
    works: object

    @property
    def labels(self):
        return self.system.components

    def check(self):
        for state in subsets(self.labels):
            assert self.system.works(state) == bool(self.works(state)), (self.system, state)

    def chance(self, p, event):
        return sum(prod(p[x] if x in s else 1 - p[x] for x in p) for s in subsets(self.labels) if event(s))

    def reliability(self, p):
        return self.chance(p, self.works)

    def paths(self):
        return {s for s in subsets(self.labels) if self.works(s) and not any(self.works(s - {x}) for x in s)}

    def cuts(self):
        return Case(self.system, lambda s: not self.works(frozenset(self.labels) - s)).paths()

    def is_monotone(self):
        return all(self.works(s | {x}) for s in subsets(self.labels) if self.works(s) for x in self.labels)


def in_window(flags, k, m, circular):
    n = len(flags)
    starts = range(n if circular else n - m + 1)
    return any(sum(flags[(start + i) % n] for i in range(m)) >= k for start in starts)


def of_kind(kind, pattern):
    return pattern if kind == "G" else lambda flags: not pattern([not flag for flag in flags])


@st.composite
def cases(draw, labels=(1, 2, 3, 4, 5, 6), depth=2, monotone=True):
    """Nested builders over a few labels, which therefore repeat."""
    leaf = st.sampled_from(labels)
    parts = draw(
        st.lists(leaf | cases(labels, depth - 1, monotone) if depth else leaf, min_size=1, max_size=4)
    )
    inputs = [part.system if isinstance(part, Case) else part for part in parts]
    n, kind = len(parts), draw(st.sampled_from("GF"))
    m = draw(st.integers(1, n))
    k = draw(st.integers(1, m))
    name = draw(st.sampled_from(["series", "parallel", "k", "window", "sets"] + ["not"] * (not monotone)))
    if name == "series":
        system, rule = sr.series(*inputs), all
    elif name == "parallel":
        system, rule = sr.parallel(*inputs), any
    elif name == "not":
        system, rule = ~sr.series(*inputs), lambda flags: not all(flags)
    elif name == "k":
        system, rule = sr.k_out_of_n(k, inputs, kind), of_kind(kind, lambda flags: sum(flags) >= k)
    elif name == "window":
        circular = draw(st.booleans())
        system = sr.k_within_m(k, m, inputs, kind, circular)
        rule = of_kind(kind, lambda flags: in_window(flags, k, m, circular))
    else:
        sets = draw(st.lists(st.sets(st.integers(0, n - 1), min_size=1), min_size=1, max_size=4))
        build = sr.from_paths if kind == "G" else sr.from_cuts
        system = build([[inputs[i] for i in members] for members in sets], n=inputs)
        rule = of_kind(kind, lambda flags: any(all(flags[i] for i in members) for members in sets))
    return Case(system, lambda s: rule([x.works(s) if isinstance(x, Case) else x in s for x in parts]))


@st.composite
def tabulated(draw, monotone=True):
    """Any monotone function, or any function at all, of up to six components."""
    n = draw(st.integers(1, 6))
    sets = draw(st.lists(st.frozensets(st.integers(1, n), min_size=int(monotone)), min_size=1, max_size=12))

    def works(state):
        return (
            any(members <= state for members in sets) if monotone else state & frozenset(range(n + 1)) in sets
        )

    return Case(sr.from_function(lambda x: works({i + 1 for i in range(n) if x[i]}), n), works)


monotone_cases = cases() | tabulated()
any_cases = cases() | cases(monotone=False) | tabulated() | tabulated(monotone=False)


def probabilities(data, case, lowest=0):
    return {x: Fraction(data.draw(st.integers(lowest, 12 - lowest)), 12) for x in case.labels}
