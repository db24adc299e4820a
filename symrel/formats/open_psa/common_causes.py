"""Common-cause groups, as independent events that each fail some of the members."""

import math
from collections.abc import Hashable, Sequence
from itertools import combinations

import sympy
from sympy import S

from symrel.errors import InputError, check_choice
from symrel.formats.open_psa.expressions import Expressions
from symrel.formats.open_psa.operations import check_positive, sign
from symrel.formats.open_psa.scopes import Definition, content, unsupported
from symrel.formats.sources import read_whole
from symrel.formats.trees import Formula, Tree
from symrel.size import check_size

_MODELS = ("beta-factor", "MGL", "alpha-factor", "phi-factor")


def add_group(tree: Tree, group: Definition, members: Sequence[Definition], expressions: Expressions) -> None:
    """Each member becomes the "or" of its causes. The cause of a and b together is the event "[a b]"."""
    element, count = group.element, len(members)
    for child in content(element):
        if child.tag not in ("members", "distribution", "factors", "factor"):
            raise unsupported(child)
    with element.place.blamed():
        check_choice("model", element["model"], _MODELS)
        if count < 2 or len(element.all("distribution")) != 1:
            raise InputError("a common-cause group needs at least two members and one <distribution>")
        total = expressions.probability(element.all("distribution")[0], group.scope).value
        shares = _shares(element["model"], _factors(group, count, expressions), count)
        check_size("the list of causes", sum(math.comb(count, size) for size in shares), "terms")
    causes: dict[str, list[Hashable]] = {member.name: [] for member in members}
    for size, share in shares.items():
        for failing in combinations(causes, size):
            event = f"[{' '.join(failing)}]"
            tree.add_event(event, element.place, share * total)
            for name in failing:
                causes[name].append(event)
    for member in members:
        tree.add_gate(member.name, Formula("or", causes[member.name], member.element.place), may_be_top=False)


def _factors(group: Definition, count: int, expressions: Expressions) -> dict[int, sympy.Expr]:
    """By level, from the model's first on and without a gap."""
    element = group.element
    first = {"beta-factor": count, "MGL": 2}.get(element["model"], 1)
    factors: dict[int, sympy.Expr] = {}
    level = first - 1
    for factor in [*element.all("factor"), *(x for many in element.all("factors") for x in content(many))]:
        if factor.tag != "factor":
            raise unsupported(factor)
        with factor.place.blamed():
            level = read_whole(factor.get("level", str(level + 1)), "the level")
            if level in factors or not first <= level <= count:
                raise InputError(f"level {level} is given twice, or lies outside {first}..{count}")
        factors[level] = expressions.probability(factor, group.scope).value
    missing = [level for level in range(first, max(factors, default=first) + 1) if level not in factors]
    if missing:
        raise InputError(f"there is no factor for level {missing[0]}")
    return dict(sorted(factors.items()))


def _shares(model: str, factors: dict[int, sympy.Expr], count: int) -> dict[int, sympy.Expr]:
    """For each size, the part of a member's probability that goes to one cause of that size."""
    if model == "beta-factor":
        return {1: 1 - factors[count], count: factors[count]}
    if model == "phi-factor":
        if sign(abs(sum(factors.values()) - 1) - S(1) / 10_000) > 0:
            raise InputError("the phi factors must add up to 1")
        return factors
    if model == "alpha-factor":
        weight = sympy.Add(*(size * alpha for size, alpha in factors.items()))
        check_positive(sum_of_the_factors=weight)
        return {k: k * alpha / weight / math.comb(count - 1, k - 1) for k, alpha in factors.items()}
    shares, reached = {}, S.One
    for size in range(1, max(factors) + 1):
        further = factors.get(size + 1, S.Zero)
        shares[size] = reached * (1 - further) / math.comb(count - 1, size - 1)
        reached *= further
    return shares
