"""Recognising thresholds and windows, however the system was built."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import permutations
from math import comb

from symrel.diagram.sets import SetDiagram
from symrel.diagram.thresholds import threshold_of
from symrel.systems.gates import Gate, leaves
from symrel.systems.rules import Kind, Parallel, Series, Threshold, Windows
from symrel.systems.system import System

_CHAINED_PAIRS = 300_000  # past this many pairs within sets, the order along the line is not searched for


def needed_components(system: System) -> int | None:
    """The k for which the system is k-out-of-n:G, if there is one."""
    rule, n = system._gate.rule, len(system.components)
    if _is_flat(system):
        if isinstance(rule, Threshold):
            return rule.k if rule.kind == "G" else n - rule.k + 1
        if isinstance(rule, Series | Parallel):
            return n if isinstance(rule, Series) else 1
    return threshold_of(system._diagram)


def window_layout(system: System, fits: Callable[[Windows], bool]) -> tuple[Windows, list[int]] | None:
    """A window rule that ``fits`` and gives this system, with the components' places along the line."""
    rule, places, labels = system._gate.rule, system._components.places, system.components
    written = list(dict.fromkeys(places[label] for label in leaves(system._gate)))
    if isinstance(rule, Windows) and _is_flat(system) and fits(rule):
        return rule, written
    if not system.is_coherent:
        return None
    families: dict[Kind, SetDiagram] = {"F": system._cuts._sets, "G": system._paths._sets}
    for kind, family in families.items():
        for guess in filter(fits, _guesses(kind, family, len(labels))):
            for line in _lines(family, guess, written):
                if system == System(Gate(guess, tuple(labels[place] for place in line))):
                    return guess, line
    return None


def _is_flat(system: System) -> bool:
    inputs = system._gate.inputs
    return len(inputs) == len(system.components) and not any(isinstance(x, Gate) for x in inputs)


def _guesses(kind: Kind, family: SetDiagram, n: int) -> Iterator[Windows]:
    """The rules that have the right number of minimal sets, all of one size."""
    k, *other_sizes = family.counts_by_size()
    if other_sizes:
        return
    for m in range(k, n + 1 if k > 1 else 2):
        starting = comb(m - 1, k - 1)
        if family.count == comb(m, k) + (n - m) * starting:
            yield Windows(kind, k, m, False)
        if family.count == (n * starting if m < n else comb(n, k)):
            yield Windows(kind, k, m, True)


def _lines(family: SetDiagram, rule: Windows, written: list[int]) -> Iterator[list[int]]:
    """Orders in which the components may stand."""
    yield sorted(written)
    if written != sorted(written):
        yield written
    if rule.k == 1 or family.count * rule.k**2 > _CHAINED_PAIRS:
        return
    shared: list[Counter[int]] = [Counter() for _ in written]
    for members in family:
        for one, other in permutations(members, 2):
            shared[one][other] += 1
    # Start at an end, and go on to the component that shares the most sets with those just passed.
    totals = [counts.total() for counts in shared]
    line = [totals.index(min(totals))]
    while nearby := shared[line[-1]].keys() - set(line):
        recent = line[: -rule.m : -1]
        line.append(max(nearby, key=lambda x: ([shared[x][y] for y in recent], -totals[x], -x)))
    if len(line) == len(written):
        yield line
