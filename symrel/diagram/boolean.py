"""Boolean operations between diagrams, which OxiDD does."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

import numpy as np
from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from symrel.diagram.core import FALSE, TRUE, Diagram
from symrel.diagram.folds import fold
from symrel.size import limit, too_large

T = TypeVar("T")

_FIRST_CAPACITY = 1 << 14
_CAPACITY_STEP = 32
_DEEP = (
    2000  # with more levels OxiDD's recursion could overflow our stack; its worker threads have a large one
)


def new_manager(kind: Callable[[int, int, int], Any], levels: int, capacity: int) -> Any:
    """A manager with room for ``capacity`` nodes, whose variable i is level i."""
    capacity = min(capacity, 2**31)
    manager = kind(capacity + 2 * levels, max(capacity // 8, 1024), 2 if levels > _DEEP else 1)
    manager.add_vars(levels)
    return manager


def with_manager(
    kind: Callable[[int, int, int], Any], levels: int, job: Callable[[Any], T], hint: int = 0
) -> T:
    """Run ``job`` in a new manager. A full manager gives way to a larger one."""
    capacity = max(_FIRST_CAPACITY, 8 * (hint + levels))
    while True:
        capacity = min(capacity, max(limit("nodes"), levels), 2**31)
        try:
            return job(new_manager(kind, levels, capacity))
        except DDMemoryError:
            if capacity >= min(limit("nodes"), 2**31):
                raise too_large(
                    "the decision diagram", capacity + 1, "nodes", qualifier="upwards of"
                ) from None
        capacity *= _CAPACITY_STEP


def build(order: Sequence[int], job: Callable[[BDDManager, list[BDDFunction]], BDDFunction]) -> Diagram:
    """The diagram, in ``order``, of what ``job`` makes of the variables."""

    def run(manager: BDDManager) -> Diagram:
        return extract(job(manager, variables(manager, order)), manager.false(), manager.true(), order)

    return with_manager(BDDManager, len(order), run)


def variables(manager: BDDManager, order: Sequence[int]) -> list[BDDFunction]:
    """The function of each variable, when they are read in ``order``."""
    return [manager.var(level) for level in np.argsort(order).tolist()]


def compose(manager: BDDManager, diagram: Diagram, inputs: Sequence[BDDFunction]) -> BDDFunction:
    """The diagram's function of ``inputs``."""
    return fold(diagram, manager.false(), manager.true(), lambda v, low, high: inputs[v].ite(high, low))


def merge(
    functions: Iterable[BDDFunction], operation: Callable[[Any, Any], Any], empty: BDDFunction
) -> BDDFunction:
    """Combine functions in pairs of neighbours in the order, which keeps the partial results small."""
    pending = sorted(functions, key=lambda function: function.node_level() or 0) or [empty]
    while len(pending) > 1:
        paired = [operation(left, right) for left, right in zip(pending[0::2], pending[1::2], strict=False)]
        pending = paired + pending[2 * len(paired) :]
    return pending[0]


def extract(function: Any, false: Any, true: Any, order: Sequence[int]) -> Diagram:
    """Copy an OxiDD function, ordinary or zero-suppressed, into arrays."""
    index = {false: FALSE, true: TRUE}
    root = index.setdefault(function, len(index))
    pending = [function] if root > TRUE else []
    levels, children = [len(order)] * 2, [FALSE, FALSE, TRUE, TRUE]
    for node in pending:
        levels.append(node.node_level())
        for child in node.cofactors():
            count = len(index)
            children.append(index.setdefault(child, count))
            if children[-1] == count:
                pending.append(child)
    level = np.array(levels, np.int32)
    by_level = np.argsort(-level, kind="stable")
    place = np.argsort(by_level).astype(np.int32)
    high, low = place[np.array(children).reshape(-1, 2)[by_level].T].copy()
    return Diagram(tuple(order), level[by_level], low, high, int(place[root]))


def same_function(first: Diagram, second: Diagram) -> bool:
    """Whether two diagrams agree everywhere. A variable that only one of them has is free in the other."""
    order = list(dict.fromkeys(first.order + second.order))

    def compare(manager: BDDManager) -> bool:
        inputs = variables(manager, order)
        return compose(manager, first, inputs) == compose(manager, second, inputs)

    return with_manager(BDDManager, len(order), compare, first.size + second.size)


def decreasing_variable(diagram: Diagram) -> int | None:
    """A variable whose rise can make the function fall; None if the function is monotone."""

    def search(manager: BDDManager) -> int | None:
        inputs = variables(manager, diagram.order)
        functions = [manager.false(), manager.true()]
        for _, variable, low, high in diagram.nodes():
            if not functions[low].imp(functions[high]).valid():
                return variable
            functions.append(inputs[variable].ite(functions[high], functions[low]))
        return None

    return with_manager(BDDManager, len(diagram.order), search, diagram.size)
