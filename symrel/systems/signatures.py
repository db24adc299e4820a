"""Signatures, from the counts of working states."""

from itertools import pairwise
from math import comb, prod
from typing import Any

import sympy
from flint import fmpq, fmpz, fmpz_poly

from symrel.algebra.numbers import to_rational
from symrel.diagram import counting
from symrel.diagram.core import Diagram
from symrel.display.sequences import Vector
from symrel.display.tables import TableMapping
from symrel.errors import InputError, brief
from symrel.systems.components import Components, read_collection


def path_counts(polynomial: fmpz_poly, n: int) -> Vector:
    return Vector(map(sympy.Integer, counting.counts_by_weight(polynomial, n)))


def samaniego(polynomial: fmpz_poly, n: int) -> Vector:
    counts = counting.counts_by_weight(polynomial, n)
    survives = [fmpq(count, fmpz.bin_uiui(n, working)) for working, count in enumerate(counts)]
    return Vector(to_rational(before - after) for before, after in pairwise(reversed(survives)))


def minimal(polynomial: fmpz_poly, n: int) -> Vector:
    return Vector(map(sympy.Integer, counting.padded(polynomial, n + 1)[1:]))


def maximal(polynomial: fmpz_poly, n: int) -> Vector:
    return minimal(1 - polynomial(fmpz_poly([1, -1])), n)


def survival(diagram: Diagram, components: Components, types: Any) -> TableMapping[tuple[int, ...]]:
    if not hasattr(types, "items") or not types:
        raise InputError(f"types must map each type's name to its components, not {brief(types)}")
    group_of: dict[int, int] = {}
    sizes = []
    for group, (name, members) in enumerate(types.items()):
        places = [components.place(label) for label in read_collection(members, f"type {brief(name)}")]
        for place in places:
            if place in group_of:
                raise InputError(f"types names component {brief(components.labels[place])} twice")
            group_of[place] = group
        sizes.append(len(places))
    if missing := [label for place, label in enumerate(components.labels) if place not in group_of]:
        raise InputError(f"the components {brief(missing)} have no type")
    counts = counting.counts_by_group(
        diagram, [group_of[place] for place in range(len(components))], len(sizes)
    )
    entries = {key: sympy.Rational(count, prod(map(comb, sizes, key))) for key, count in counts.items()}
    return TableMapping((*map(str, types), "probability"), entries, tuple_keys=True)
