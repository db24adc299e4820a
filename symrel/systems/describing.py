"""A system in one line of text."""

from collections.abc import Hashable

from symrel.display.abbreviation import shown
from symrel.errors import brief
from symrel.systems.gates import Gate
from symrel.systems.rules import Dual, Network, Parallel, Parity, Series, Sets

_LONGEST = 240  # characters


class _TooLongError(Exception):
    pass


def describe(top: Gate, components: int) -> str:
    """The gates written out, to the greatest depth that fits in a line or two."""
    text = ""
    for depth in range(1, _LONGEST):
        try:
            deeper = _text(top, depth)
        except _TooLongError:
            break
        if deeper == text:
            break
        text = deeper
    text = text or f"{top.rule.title(len(top.inputs))}(…)"
    return f"{text} with {components:,} components" if "…" in text else text


def _text(part: Hashable, depth: int) -> str:
    if not isinstance(part, Gate):
        return brief(tuple(part) if isinstance(part, tuple) else part)
    rule, inputs = part.rule, part.inputs
    title = rule.title(len(inputs))
    is_plain = not any(isinstance(x, Gate) for x in inputs)
    is_numbered = is_plain and inputs == tuple(range(1, len(inputs) + 1))
    is_network = isinstance(rule.primal if isinstance(rule, Dual) else rule, Network)
    is_operator = isinstance(rule, Series | Parallel | Parity | Sets)
    if not inputs or (is_numbered and not is_operator) or (is_plain and is_network):
        return title

    def listed(parts: tuple[Hashable, ...]) -> str:
        return ", ".join(shown(parts, lambda x: _text(x, depth - 1), "…", whole=False))

    def braced(members: tuple[int, ...]) -> str:
        return "{" + listed(tuple(inputs[member] for member in members)) + "}"

    if depth <= 0:
        inside = "…"
    else:
        inside = (
            ", ".join(shown(rule.sets, braced, "…", whole=False))
            if isinstance(rule, Sets)
            else listed(inputs)
        )
    if len(inside) > _LONGEST:
        raise _TooLongError
    return f"{title}({inside})" if is_operator else f"{title} of ({inside})"
