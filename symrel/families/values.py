"""A family's values at one n: the choice between the closed form, the diagram and the matrix power."""

from typing import Any

import numpy as np
import sympy

from symrel.algebra.numbers import Value, read_integer, read_probability
from symrel.errors import InputError, brief
from symrel.families import closed_forms
from symrel.families.crowding import Crowding
from symrel.families.powering import exact_chance, rounded_chance
from symrel.families.reading import Chance, read_chance, read_pattern, read_size
from symrel.systems.builders import k_out_of_n, k_within_m
from symrel.systems.system import System

FLOAT_DIGITS = 20


def system(crowding: Crowding, n: Any) -> System:
    crowding.check_numeric("a system")
    if crowding.m is None:
        return k_out_of_n(crowding.k, n, crowding.kind)
    return k_within_m(crowding.k, crowding.m, n, crowding.kind, crowding.circular)


def probability(
    crowding: Crowding, n: object, p: object, q: object, digits: object, *, working: bool
) -> Value:
    """The reliability, or the unreliability."""
    if p is not None and q is not None:
        raise InputError("give p or q, not both")
    name, given = ("p", p) if q is None else ("q", q)

    def arguments(x: object) -> tuple[object, object]:
        return (x, None) if q is None else (None, x)

    if isinstance(given, np.ndarray):
        floats = read_probability(given, name)
        values = [probability(crowding, n, *arguments(x), digits, working=working) for x in floats.flat]
        return np.array(values, float).reshape(floats.shape)
    size = read_size(n, "n")
    pattern = [None] if given is None else read_pattern(given, name)
    chances = [read_chance(*arguments(x), size, crowding.k, crowding.m) for x in pattern]
    crowded = working == (crowding.kind == "G")
    is_numeric = all(isinstance(x, int) for x in (size, crowding.k, crowding.smallest))
    events = [crowding.by_event(chance.p, chance.q)[1] for chance in chances]
    if digits is not None:
        if not is_numeric or not all(x.is_number for x in events):
            raise InputError(f"digits needs numbers for k, m, n and {name}, not {brief((n, given))}")
        return rounded_chance(crowding, size, events, read_integer(digits, "digits", 1), crowded=crowded)
    is_float = any(chance.is_float for chance in chances)
    if is_numeric and is_float and all(x.is_number for x in events):
        return float(rounded_chance(crowding, size, events, FLOAT_DIGITS, crowded=crowded))
    if is_numeric and all(x.is_Rational for x in events):
        return exact_chance(crowding, size, events, crowded=crowded)
    result = Chance(chances[0].p, chances[0].q, is_float).result
    if is_numeric:
        return result(_from_diagram(crowding, size, chances, working))
    if len(set(events)) > 1:
        raise InputError(f"a closed form needs one value of {name}, not {brief(given)}")
    # Only the probabilities become floats: floor(n/3) must stay exact.
    calm, event = (sympy.S(result(x)) for x in crowding.by_event(chances[0].p, chances[0].q))
    value = closed_forms.uncrowded(crowding, sympy.S(_existing(crowding, size)), calm, event)
    return 1 - value if crowded else value


def working_states(crowding: Crowding, j: Any, n: Any) -> sympy.Expr:
    if not all(isinstance(x, int) for x in (j, n, crowding.k, crowding.smallest)):
        j, n = sympy.S(j), sympy.S(_existing(crowding, n))
        if crowding.kind == "F":
            return closed_forms.uncrowded_states(crowding, j, n)
        return sympy.binomial(n, j) - closed_forms.uncrowded_states(crowding, n - j, n)
    if j > n:
        return sympy.S.Zero
    if n < crowding.smallest:
        return sympy.binomial(n, j) * int(j < crowding.k if crowding.kind == "F" else n - j >= crowding.k)
    return sympy.Integer(system(crowding, n).path_counts()[n - j])


def minimal_set_count(crowding: Crowding, size: object, *, cuts: bool) -> sympy.Expr:
    n = sympy.S(read_size(size, "n", crowding.smallest))
    are_crowds = cuts == (crowding.kind == "F")
    if are_crowds and (count := closed_forms.crowd_count(crowding, n)) is not sympy.nan:
        return count
    if crowding.m is None or crowding.k == 1:
        return sympy.binomial(n, crowding.k - 1)
    if not n.is_Integer:
        raise InputError(f"no closed form is known for these sets of {crowding}; give n a value, not {n}")
    built = system(crowding, int(n))
    return sympy.Integer((built.minimal_cuts() if cuts else built.minimal_paths()).count())


def _existing(crowding: Crowding, n: Any) -> Any:
    return read_size(n, "n", crowding.smallest)


def _from_diagram(crowding: Crowding, n: int, chances: list[Chance], working: bool) -> sympy.Expr:
    if n < crowding.k:
        return sympy.Integer(int(working == (crowding.kind == "F")))
    built = system(crowding, n) if n >= crowding.smallest else k_out_of_n(crowding.k, n, crowding.kind)
    p = chances[0].p if len(chances) == 1 else [chances[i % len(chances)].p for i in range(n)]
    return built.reliability(p) if working else built.unreliability(p)
