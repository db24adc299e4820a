"""The chapter on coherent systems, section 3.2."""

from symrel.theorems import above, below, claim
from symrel.theorems.claims import Cases
from symrel.theorems.theses.scopes import cube, systems_up_to


@claim(
    "coherent:R3.2.2b",
    r"In a coherent system, $0 < I(i) < 1$ whenever $0 < p_j < 1$ for every $j$.",
    note="The remark needs two components or more: a lone component has importance 1.",
)
def importance_is_strictly_inside(depth: int) -> Cases:
    systems, scope = systems_up_to(3 + depth)
    for S in systems:
        for i, importance in S.importance().items():
            yield below(0, importance, 1, where=cube(S.symbols, is_open=True), system=S, i=i)
    return f"{scope}, symbolic p"


@claim("coherent:R3.2.2b/repaired", r"With $n \ge 2$ components, $0 < I(i) < 1$ on the open cube.")
def importance_is_strictly_inside_repaired(depth: int) -> Cases:
    systems, scope = systems_up_to(3 + depth, smallest=2)
    for S in systems:
        for i, importance in S.importance().items():
            yield below(0, importance, 1, where=cube(S.symbols, is_open=True), system=S, i=i)
    return f"{scope}, symbolic p"


@claim(
    "coherent:T3.2.1", r"The reliability of a coherent system increases strictly in each $p_i$ on $(0,1)^n$."
)
def strictly_increasing(depth: int) -> Cases:
    """Each partial derivative is certified positive on the whole open cube."""
    systems, scope = systems_up_to(3 + depth)
    for S in systems:
        R = S.reliability()
        for p_i in S.symbols:
            yield above(R.diff(p_i), 0, where=cube(S.symbols, is_open=True), system=S, variable=p_i)
    return f"{scope}, symbolic p"
