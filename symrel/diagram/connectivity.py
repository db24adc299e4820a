"""The diagram of "the terminals are connected" in an undirected graph, by the frontier method.

A state says which frontier vertices are joined. All states of a level form one matrix, with a row for each
frontier vertex and a column for each state. An entry is 0 for a failed vertex; otherwise it is 2 * (1 + the
first row of the vertex's block), plus 1 if the block holds a terminal. The rows are sorted so that the last
to leave comes first. A block is therefore named after its longest-lived vertex, and never needs a new name.
"""

from bisect import bisect
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symrel.diagram.core import FALSE, TRUE, Diagram, Nodes
from symrel.diagram.layers import FIRST_STATE, Layer, check_growth, from_layers
from symrel.diagram.sweeps import Event, Graph, plan_sweep
from symrel.progress import progress

_UNDECIDED = FIRST_STATE
_FEW_STATES = 150  # below this, a Python dictionary beats numpy's overhead
_CACHED_STATES = 20_000  # above this, working a row at a time keeps to the processor's cache


def connected(graph: Graph) -> Diagram:
    """True when the terminals work, and working links and vertices join them all."""
    sweep = plan_sweep(graph)
    if sweep is None:
        return Diagram.constant(False, graph.variable_count)
    frontier = _Frontier(graph, sweep.events)
    breadth = np.array(sweep.breadth, np.int32)
    targets: list[Nodes] = []
    built = 0
    for event in progress(sweep.events, "network", len(sweep.events)):
        if event.variable is not None:
            targets.append(frontier.merge_equal_states())
            width = len(frontier.outcome)
            check_growth(built, width, breadth, len(targets) - 1)
            built += width
        frontier.apply(event)
    start, *rest = [*targets, frontier.outcome]
    layers: list[Layer] = [(both[: len(both) // 2], both[len(both) // 2 :]) for both in rest]
    return from_layers(sweep.order, layers, int(start[0]))


class _Frontier:
    def __init__(self, graph: Graph, events: list[Event]) -> None:
        self.leaves_at = {event.vertex: time for time, event in enumerate(events) if event.kind == "leave"}
        self.vertices_fail = any(variable is not None for variable in graph.vertices)
        self.awaited = set(graph.terminals)
        self.vertices: list[int] = []
        self.states: NDArray[Any] = np.zeros((0, 1), np.uint8)
        self.outcome: Nodes = np.full(1, _UNDECIDED, np.int32)

    def merge_equal_states(self) -> Nodes:
        """Keep one of each undecided state, and return where each old state went."""
        targets = self.outcome
        (undecided,) = (targets == _UNDECIDED).nonzero()
        kept, index = _distinct_columns(self.states, undecided)
        targets[undecided] = FIRST_STATE + index
        self.states = self.states.take(kept, axis=1)
        self.outcome = np.full(len(kept), _UNDECIDED, np.int32)
        return targets

    def apply(self, event: Event) -> None:
        """Apply an event. One with a variable doubles the states: first those where it is false."""
        failed = 0
        if event.variable is not None:
            failed = len(self.outcome)
            self.states, self.outcome = (
                np.concatenate([self.states] * 2, 1),
                np.concatenate([self.outcome] * 2),
            )
        if event.kind == "leave":
            self._leave()
            return
        if event.kind == "enter":
            self._enter(event.vertex, failed)
        else:
            self._link(event.vertex, event.other, self.states[:, failed:])
        if not self.awaited:
            names = 2 * np.arange(len(self.vertices), dtype=self.states.dtype)[:, None] + 3
            self._decide((self.states == names).sum(axis=0, dtype=self.states.dtype) == 1, TRUE)

    def _enter(self, vertex: int, failed: int) -> None:
        def stay(other: int) -> int:
            return -self.leaves_at.get(other, 0)

        row = bisect(self.vertices, stay(vertex), key=stay)
        self.vertices.insert(row, vertex)
        if 2 * len(self.vertices) + 1 > np.iinfo(self.states.dtype).max:
            self.states = self.states.astype(np.int32)
        name = 2 * row + 2
        if row < len(self.states):
            self.states[row:] += (self.states[row:] >= name) * np.uint8(2)
        entries = np.full((1, len(self.outcome)), name + (vertex in self.awaited), self.states.dtype)
        self.states = np.concatenate([self.states[:row], entries, self.states[row:]])
        if failed:
            self.states[row, :failed] = 0
            if vertex in self.awaited:
                self._decide(self.states[row] == 0, FALSE)
        self.awaited.discard(vertex)

    def _link(self, u: int, v: int, states: NDArray[Any]) -> None:
        first, second = states[self.vertices.index(u)], states[self.vertices.index(v)]
        if self.vertices_fail:
            both_work = (first != 0) & (second != 0)
            first, second = first * both_work, second * both_work
        else:
            first, second = first.copy(), second.copy()
        joined = np.minimum(first, second) | (first | second) & 1
        for entries in states if len(joined) > _CACHED_STATES else [states]:
            entries ^= (entries ^ joined) * ((entries == first) | (entries == second))

    def _leave(self) -> None:
        self._decide(self.states[-1] == 2 * len(self.vertices) + 1, FALSE)
        self.vertices.pop()
        self.states = self.states[:-1]

    def _decide(self, where: NDArray[np.bool_], value: int) -> None:
        self.outcome[where & (self.outcome == _UNDECIDED)] = value


def _distinct_columns(states: NDArray[Any], columns: NDArray[np.intp]) -> tuple[NDArray[Any], NDArray[Any]]:
    """One of each kind among these columns, and for each column the place of its kind."""
    if len(columns) < _FEW_STATES:
        places: dict[tuple[int, ...], int] = {}
        listed = states.take(columns, axis=1).T.tolist()
        index = np.array([places.setdefault(state, len(places)) for state in map(tuple, listed)], np.intp)
        count = len(places)
    else:
        keys = np.zeros(states.shape[1], np.int64)
        span = 1
        for row, entries in enumerate(states):
            radix = 2 * row + 4
            if span * radix >= 2**63:
                keys, span = np.unique(keys, return_inverse=True)[1], len(keys)
            keys *= radix
            keys += entries
            span *= radix
        distinct, index = np.unique(keys[columns], return_inverse=True)
        count = len(distinct)
    kept = np.empty(count, np.intp)
    kept[index] = columns
    return kept, index
