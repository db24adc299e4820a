"""The modular decomposition of a Boolean function.

With R its multilinear polynomial, a set M is a module exactly when the colour R_ik / (R_i R_k) is the same
for every i in M, for each k outside. The colours are taken at a random point modulo a large prime, and the
decomposition that they suggest is then confirmed exactly.
"""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from flint import nmod
from numpy.typing import NDArray

from symrel.diagram import boolean
from symrel.diagram.core import TRUE, Diagram
from symrel.diagram.folds import gradient
from symrel.diagram.layers import restricted
from symrel.diagram.residues import PRIME, random_point
from symrel.diagram.splicing import Module, splice
from symrel.errors import TooLargeError
from symrel.size import check_size

_Colours: TypeAlias = NDArray[np.int64]

_STEP_COST = 2000  # machine operations for one node of one pass in Python
_MAX_DEPTH = 100  # sympy cannot print a formula nested much deeper


def decompose(diagram: Diagram) -> Module:
    """The tree of the modules that overlap no other. Irrelevant variables are left out."""
    names = sorted(diagram.support)
    check_size("finding the modules", _STEP_COST * len(names) * diagram.size, "operations", qualifier="about")
    relevant = restricted(diagram, {v: False for v in diagram.order if v not in diagram.support})
    seed = 0
    while True:
        module = _split(relevant, names, _colours(relevant, seed), 0)
        if boolean.same_function(diagram, splice(module)):
            return module
        seed += 1


def _colours(diagram: Diagram, seed: int) -> _Colours:
    count = len(diagram.order)
    zero, one = nmod(0, PRIME), nmod(1, PRIME)
    p = [nmod(x, PRIME) for x in random_point(count, seed)]
    q = [one - x for x in p]
    slopes = gradient(diagram, p, q, zero, one)[1]
    inverses = [one / slope for slope in slopes]
    colours = np.zeros((count, count), np.int64)
    for i in range(count):
        p[i], q[i] = p[i] + one, q[i] - one
        moved = gradient(diagram, p, q, zero, one)[1]
        p[i], q[i] = p[i] - one, q[i] + one
        colours[i] = [int((moved[k] - slopes[k]) * inverses[i] * inverses[k]) for k in range(count)]
    return colours


def _split(diagram: Diagram, names: list[int], colours: _Colours, depth: int) -> Module:
    if depth > _MAX_DEPTH:
        raise TooLargeError(f"the modules nest more than {_MAX_DEPTH} deep. Use S.equations()")
    blocks = _uniform_blocks(colours) or list(_maximal_modules(colours))
    parts: list[Module | int] = []
    fixed: dict[int, bool] = {}
    for block in blocks:
        if len(block) == 1:
            parts.append(names[block[0]])
            continue
        # Where the block's first variable is critical, the function shows the block's own function.
        state, rises = _critical_state(diagram, block[0])
        members = set(block)
        inner = restricted(diagram, {v: value for v, value in enumerate(state) if v not in members})
        inner_names, inner_colours = [names[v] for v in block], colours[np.ix_(block, block)]
        parts.append(_split(inner if rises else inner.negated(), inner_names, inner_colours, depth + 1))
        fixed.update((v, state[v]) for v in block[1:])
    return Module(restricted(diagram, fixed), tuple(parts))


def _uniform_blocks(colours: _Colours) -> list[list[int]]:
    """The finest partition with one colour between all its blocks: a series, parallel or parity split."""
    count = len(colours)
    candidates = set(colours[0, 1:].tolist()) if count else set()
    for row in colours:
        candidates &= set(row.tolist())
    for colour in candidates:
        unseen = np.ones(count, bool)
        blocks = []
        while unseen.any():
            block = [int(unseen.argmax())]
            unseen[block[0]] = False
            for member in block:
                joined = np.flatnonzero(unseen & (colours[member] != colour))
                unseen[joined] = False
                block += joined.tolist()
            blocks.append(sorted(block))
        if len(blocks) > 1:
            return blocks
    return []


def _maximal_modules(colours: _Colours) -> Iterator[list[int]]:
    """The maximal proper modules, which are disjoint when there is no uniform split."""
    unseen = np.ones(len(colours), bool)
    for first in range(len(colours)):
        if not unseen[first]:
            continue
        block = np.arange(len(colours)) == first
        for other in np.flatnonzero(unseen).tolist():
            grown, added = block.copy(), [] if block[other] else [other]
            while len(added) and not grown.all():
                grown[added] = True
                added = np.flatnonzero(~grown & (colours[added] != colours[first]).any(axis=0)).tolist()
            if not grown.all():
                block = grown
        unseen &= ~block
        yield np.flatnonzero(block).tolist()


def _critical_state(diagram: Diagram, critical: int) -> tuple[list[bool], bool]:
    """Values of the variables at which one of them decides, and whether the function rises with it there."""
    variable, level = diagram.variable.tolist(), diagram.level.tolist()
    children = list(zip(diagram.low.tolist(), diagram.high.tolist(), strict=True))
    parents = {
        child: (node, bool(side)) for node, pair in enumerate(children) for side, child in enumerate(pair)
    }
    state = [False] * len(diagram.order)
    node = variable.index(critical)
    low, high = children[node]
    while node != diagram.root:
        node, side = parents[node]
        state[variable[node]] = side
    while max(low, high) > TRUE:
        top = max(low, high)
        lows, highs = (children[x] if level[x] == level[top] else (x, x) for x in (low, high))
        side = state[variable[top]] = lows[0] == highs[0]
        low, high = lows[side], highs[side]
    return state, high == TRUE
