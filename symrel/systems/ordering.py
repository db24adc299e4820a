"""Orders of the variables 0..n-1 of gates that share inputs. No one heuristic wins on all trees."""

from collections.abc import Callable, Hashable, Sequence
from functools import cache

import numpy as np

from symrel.diagram.core import Diagram
from symrel.systems.gates import Gate, bottom_up, walk
from symrel.systems.rules import Parallel, Series

Order = list[int]

_FORCE_ROUNDS = 60
_WEIGHING_EFFORT = 1_000_000  # inputs visited


def candidate_orders(top: Gate, diagram_of: Callable[[Gate], Diagram]) -> list[Callable[[], Order]]:
    """Each order is worked out when it is first asked for."""

    def as_written(gate: Gate) -> Sequence[Hashable]:
        if isinstance(gate.rule, Series | Parallel):
            # Variables first: a long chain of gates then adds one node at a time, at the top.
            return sorted(gate.inputs, key=lambda part: isinstance(part, Gate))
        return [gate.inputs[position] for position in diagram_of(gate).order]

    heavy = cache(lambda: _heaviest_first(top))
    pulled = cache(lambda: _pulled_together(top, heavy()))
    return [
        cache(lambda: _depth_first(top, as_written)),
        pulled,
        cache(lambda: pulled()[::-1]),
        heavy,
        cache(lambda: _by_influence(top)),
    ]


def _depth_first(top: Gate, inputs_of: Callable[[Gate], Sequence[Hashable]]) -> Order:
    return list(dict.fromkeys(part for part in walk(top, inputs_of) if isinstance(part, int)))


def _heaviest_first(top: Gate) -> Order:
    """Depth first, starting with the input that has most leaves, and then with the most used."""
    leaves: dict[Hashable, float] = {}
    uses: dict[Hashable, int] = {}
    for gate in bottom_up(top):
        leaves[gate] = sum(leaves.get(part, 1.0) for part in gate.inputs)
        for part in gate.inputs:
            uses[part] = uses.get(part, 0) + 1
    return _depth_first(top, lambda gate: sorted(gate.inputs, key=lambda x: (-leaves.get(x, 1), -uses[x])))


def _pulled_together(top: Gate, start: Order) -> Order:
    """Aloul, Markov and Sakallah's FORCE: everything moves to the mean centre of its gates."""
    gates = list(bottom_up(top))
    index = {part: i for i, part in enumerate([*start, *gates])}
    positions = np.arange(len(index), dtype=float)
    for gate in gates:
        positions[index[gate]] = sum(positions[index[part]] for part in gate.inputs) / len(gate.inputs)
    groups, members = np.array(
        [(i, index[x]) for i, gate in enumerate(gates) for x in (gate, *gate.inputs)]
    ).T
    for _ in range(_FORCE_ROUNDS):
        centres = np.bincount(groups, positions[members]) / np.bincount(groups)
        pulls = np.bincount(members, centres[groups]) / np.bincount(members)
        positions[np.argsort(pulls, kind="stable")] = np.arange(len(index))
    return sorted(start, key=lambda variable: positions[index[variable]])


def _by_influence(top: Gate) -> Order:
    """Minato's dynamic weights: gates share their weight among their inputs; the heaviest goes next."""
    gates = list(bottom_up(top))
    waiting = _depth_first(top, lambda gate: gate.inputs)
    index = {part: i for i, part in enumerate([*range(len(waiting)), *gates])}
    rows = [(index[gate], [index[part] for part in gate.inputs]) for gate in gates]
    batch = 1 + len(waiting) * sum(len(inputs) for _, inputs in rows) // _WEIGHING_EFFORT
    order: Order = []
    while waiting:
        weights = [0.0] * (len(index) - 1) + [1.0]
        for gate, inputs in reversed(rows):
            share = weights[gate] / len(inputs)
            for part in inputs:
                weights[part] += share
        gone = sorted(waiting, key=lambda variable: -weights[variable])[:batch]
        order += gone
        removed = set(gone)
        waiting = [variable for variable in waiting if variable not in removed]
        for row, (gate, inputs) in enumerate(rows):
            if not removed.isdisjoint(inputs):
                rows[row] = gate, [part for part in inputs if part not in removed]
                if not rows[row][1]:
                    removed.add(gate)
        rows = [row for row in rows if row[1]]
    return order
