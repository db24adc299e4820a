"""Minimal paths and cuts as lazy sets."""

import sys
from collections.abc import Hashable, Iterable, Iterator, Set
from itertools import islice, takewhile
from typing import Any

from symrel.algebra.numbers import read_integer
from symrel.diagram.sets import SetDiagram
from symrel.display.abbreviation import SHOWN_ITEMS
from symrel.display.rendered import Rendered
from symrel.display.tables import TableMapping
from symrel.display.values import stacked, value_latex, value_lines, value_text, with_commas, wrapped
from symrel.errors import TooLargeError
from symrel.size import check_size
from symrel.systems.components import Components


class SetFamily(Rendered, Set[frozenset[Hashable]]):
    """A set of frozensets of labels. It yields them smallest first, and holds none of them in memory.

    >>> import symrel as sr
    >>> cuts = sr.bridge().minimal_cuts()
    >>> cuts
    {{1, 2}, {4, 5}, {1, 3, 5}, {2, 3, 4}}
    >>> {4, 5} in cuts, sr.k_out_of_n(50, 100).minimal_paths().count()
    (True, 100891344545564193334812497256)
    """

    def __init__(self, sets: SetDiagram, components: Components) -> None:
        self._sets = sets
        self._components = components

    def count(self) -> int:
        """The number of sets, found without listing them. Unlike ``len``, it has no upper limit.

        >>> import symrel as sr
        >>> sr.consecutive(2, 1000).minimal_cuts().count()
        999
        """
        return self._sets.count

    def counts_by_size(self) -> TableMapping[int]:
        """The number of sets of each size that occurs, found without listing them.

        >>> import symrel as sr
        >>> dict(sr.bridge().minimal_cuts().counts_by_size())
        {2: 2, 3: 2}
        """
        return TableMapping(("size", "count"), self._sets.counts_by_size())

    def up_to(self, size: int) -> list[frozenset[Hashable]]:
        """The sets with at most ``size`` members.

        >>> import symrel as sr
        >>> sr.bridge().minimal_cuts().up_to(2)
        [frozenset({1, 2}), frozenset({4, 5})]
        """
        size = read_integer(size, "size")
        count = sum(count for each, count in self._sets.counts_by_size().items() if each <= size)
        check_size("the list of sets", count, "terms", instead="Iterate over the family")
        return list(takewhile(lambda members: len(members) <= size, self))

    def __iter__(self) -> Iterator[frozenset[Hashable]]:
        label = self._components.labels.__getitem__
        return (frozenset(map(label, members)) for members in self._sets)

    def __len__(self) -> int:
        if self.count() > sys.maxsize:
            raise TooLargeError(f"len() cannot return {value_text(self.count())}. Use .count()")
        return self.count()

    def __bool__(self) -> bool:
        return self.count() > 0

    def __contains__(self, members: object) -> bool:
        places = self._components.places
        if not isinstance(members, Set) or not all(label in places for label in members):
            return False
        return self._sets.holds({places[label] for label in members})

    @classmethod
    def _from_iterable(cls, sets: Iterable[Any]) -> set[Any]:
        return set(sets)

    def _as_text(self) -> str:
        items = [value_text(members) for members in islice(self, SHOWN_ITEMS)]
        if self.count() > SHOWN_ITEMS:
            return "{" + ", ".join(items[:6]) + f", …}} ({value_text(self.count())} sets)"
        return "{" + ", ".join(items) + "}"

    def _as_latex(self, *, whole: bool) -> str:
        if whole:
            check_size("the list of sets", self.count(), "terms", instead="Use .up_to(size)")
        is_cut_short = not whole and self.count() > SHOWN_ITEMS
        items = [value_lines(members, whole=whole) for members in islice(self, 6 if is_cut_short else None)]
        if is_cut_short:
            items.append([rf"\ldots\ ({value_latex(self.count(), whole=False)}\text{{ sets}})"])
        return stacked(wrapped(with_commas(items) or [r"\emptyset"]))
