"""What defines a family, and its automaton."""

from dataclasses import dataclass
from functools import lru_cache
from math import comb
from typing import Any, NamedTuple, TypeVar

from symrel.diagram.windows import WindowAutomaton
from symrel.errors import InputError
from symrel.size import check_size

_T = TypeVar("_T")
Moves = tuple[tuple[int, int | None], ...]  # for each state, the next one without an event and with one


class Automaton(NamedTuple):
    """The uncrowded states. The first is the start, and a move to None completes a crowd."""

    memories: tuple[int, ...]
    moves: Moves


@dataclass(frozen=True)
class Crowding:
    """A crowd is k events within m neighbours, or anywhere if m is None.

    For kind "F" an event is a failure, and a crowd fails the system. For kind "G" an event is a working
    component, and a crowd keeps the system working. k and m are ints or sympy expressions.
    """

    k: Any
    m: Any
    kind: str
    circular: bool

    def __str__(self) -> str:
        name = "consecutive-" * (self.k == self.m) + str(self.k)
        window = "" if self.m in (None, self.k) else f"-within-{self.m}"
        return f"{'circular ' * self.circular}{name}{window}-out-of-n:{self.kind}"

    @property
    def free_symbols(self) -> frozenset[Any]:
        return frozenset(x for size in (self.k, self.m) for x in getattr(size, "free_symbols", ()))

    @property
    def smallest(self) -> Any:
        """The size of the smallest system."""
        return self.k if self.m is None else self.m

    @property
    def clusters(self) -> tuple[Any, Any, Any]:
        """(k, m, order): there is a crowd when at least ``order`` sets of k events lie within m each."""
        return (1, 1, self.k) if self.m is None else (self.k, self.m, 1)

    def by_event(self, working: _T, failed: _T) -> tuple[_T, _T]:
        """The pair in the order (no event, event). It is its own inverse."""
        return (working, failed) if self.kind == "F" else (failed, working)

    def check_numeric(self, what: str) -> None:
        if not isinstance(self.k, int) or not isinstance(self.smallest, int):
            raise InputError(f"{what} needs whole numbers for the parameters of {self}")

    def state_count(self) -> int:
        self.check_numeric("the automaton")
        return int(self.k if self.m is None else comb(self.m, self.k - 1))

    def automaton(self) -> Automaton:
        """The automaton of the line. It is minimal as it comes: any two states allow different futures."""
        check_size(f"the automaton of {self}", self.state_count(), "states")
        if self.m is None:
            counts = tuple(range(self.k))
            return Automaton(counts, tuple((i, i + 1 if i + 1 < self.k else None) for i in counts))
        return _explored(WindowAutomaton(self.k, self.m))


@lru_cache(maxsize=16)
def _explored(windows: WindowAutomaton) -> Automaton:
    memories, moves = [windows.start.recent], []
    index: dict[int | None, Any] = {None: None, memories[0]: 0}
    for memory in memories:
        calm, event = windows.slide(memory, False), windows.slide(memory, True)
        for target in (calm, event):
            if target is not None and target not in index:
                index[target] = len(memories)
                memories.append(target)
        moves.append((index[calm], index[event]))
    return Automaton(tuple(memories), tuple(moves))
