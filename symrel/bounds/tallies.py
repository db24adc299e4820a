"""How many components fail in a stretch of a line."""

from collections.abc import Sequence
from typing import Any

from symrel.algebra.polynomials import PolynomialRing
from symrel.bounds.chances import Chance, estimate
from symrel.bounds.model import Model


class Tallies:
    """Counts of failures among ``line[start:stop]``. Counts of ``most`` or more are taken together."""

    def __init__(self, model: Model, line: Sequence[int], most: int) -> None:
        self._model, self._line, self._most = model, [model.alike[place] for place in line], most
        self._chances = {place: model.chances[place] for place in self._line}
        self._zero, one, self._ring = model.zero, model.one, None
        if model.kind == "symbolic":  # nested sums would be exponentially long
            ring = self._ring = PolynomialRing(x.yes for x in self._chances.values())
            self._chances = {place: estimate(ring.element(x.yes)) for place, x in self._chances.items()}
            self._zero, one = ring.zero, ring.one
        # A tree of stretches by their probabilities: the counts, and the stretches that are one longer.
        self._tree: tuple[list[Any], dict[int, Any]] = ([one], {})
        self._size = 0

    def counts(self, start: int, stop: int) -> list[Any]:
        """The probability of each count, from 0."""
        counts, longer = self._tree
        for place in self._line[start:stop]:
            if place not in longer:
                longer[place] = self._extended(counts, self._chances[place]), {}
            counts, longer = longer[place]
        return counts if self._ring is None else list(map(self._ring.expression, counts))

    def exactly(self, count: int, start: int, stop: int) -> Any:
        return self._model.total(self.counts(start, stop)[count : count + 1])

    def fewer(self, count: int, start: int, stop: int) -> Chance:
        """The chance of fewer than ``count`` failures."""
        if count <= 0:
            return self._model.never
        counts = self.counts(start, stop)
        if count >= len(counts):
            return self._model.always
        return Chance(self._model.total(counts[:count]), self._model.total(counts[count:]))

    def _extended(self, counts: list[Any], chance: Chance) -> list[Any]:
        self._size += len(counts) if self._ring is None else sum(map(len, counts))
        self._model.check_cases(self._size)
        stays = [x * chance.yes for x in counts[: self._most]] + (counts[self._most :] or [self._zero])
        moves = [self._zero, *(x * chance.no for x in counts[: self._most])]
        return [x + y for x, y in zip(stays, moves, strict=True)]
