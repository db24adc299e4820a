"""Making a counterexample simpler, inside the conjecture's own ranges."""

from collections.abc import Callable, Iterator
from itertools import islice

from symrel.theorems.conjectures import Point, Space

_TRIALS = 1000  # a count, not a time, so that the result is the same on every machine
_COMPLETIONS = 30


def shrink(space: Space, points: list[Point], is_failure: Callable[[Point], bool]) -> Point:
    """From the last point, which fails, move to simpler ones that do. Earlier parameters count more."""
    point, left = points[-1], _TRIALS
    tried = {_identity(other): other for other in points}  # each is kept so that its values keep their ids
    while left:
        for candidate in islice((x for x in _simpler(space, point) if _identity(x) not in tried), left):
            left -= 1
            tried[_identity(candidate)] = candidate
            if is_failure(candidate):
                point = candidate
                break
        else:
            break
    return point


def _identity(point: Point) -> tuple[int, ...]:
    return tuple(map(id, point.values()))


def _simpler(space: Space, point: Point) -> Iterator[Point]:
    start: Point = {}
    for name in space.names:
        for value in space.range_of(name, start)._simpler(point[name]):
            near = space.completions({**start, name: value}, lambda later, values: values._near(point[later]))
            yield from islice(near, _COMPLETIONS)
        start = {**start, name: point[name]}
