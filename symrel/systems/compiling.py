"""From a system's gates to its decision diagram."""

import operator
from collections.abc import Hashable, Mapping, Sequence
from functools import cache

from oxidd.bdd import BDDFunction, BDDManager

from symrel.diagram import boolean
from symrel.diagram.core import Diagram
from symrel.diagram.layers import restricted
from symrel.systems.gates import Gate, bottom_up, walk
from symrel.systems.rules import NOT, Constant, Parallel, Rule, Series


def compile_gates(top: Gate, places: Mapping[Hashable, int]) -> Diagram:
    """The diagram whose variable ``places[label]`` says that the component works."""
    return _single_gate(top, places) or _nested_gates(top, places)


def _single_gate(gate: Gate, places: Mapping[Hashable, int]) -> Diagram | None:
    """The rule's own diagram, where the inputs are constants and distinct components."""
    fixed, names = {}, []
    for position, part in enumerate(gate.inputs):
        if not isinstance(part, Gate):
            names.append(places[part])
        elif isinstance(part.rule, Constant) and not part.inputs:
            fixed[position] = part.rule.works
        else:
            return None
    if len(set(names)) < len(names):
        return None
    diagram = gate.rule.diagram(len(gate.inputs))
    return (restricted(diagram, fixed) if fixed else diagram).renamed(names)


def _nested_gates(top: Gate, places: Mapping[Hashable, int]) -> Diagram:
    @cache
    def diagram_of(rule: Rule, count: int) -> Diagram:
        return rule.diagram(count)

    def as_read(gate: Gate) -> Sequence[Hashable]:
        if isinstance(gate.rule, Series | Parallel):
            # Components first: a long chain of gates then adds one node at a time, at the top.
            return sorted(gate.inputs, key=lambda part: isinstance(part, Gate))
        return [gate.inputs[position] for position in diagram_of(gate.rule, len(gate.inputs)).order]

    def job(manager: BDDManager, variables: list[BDDFunction]) -> BDDFunction:
        functions: dict[Gate, BDDFunction] = {}
        for gate in bottom_up(top):
            inputs = [functions[x] if isinstance(x, Gate) else variables[places[x]] for x in gate.inputs]
            if isinstance(gate.rule, Series):
                functions[gate] = boolean.merge(inputs, operator.and_, manager.true())
            elif isinstance(gate.rule, Parallel):
                functions[gate] = boolean.merge(inputs, operator.or_, manager.false())
            elif gate.rule == NOT and len(inputs) == 1:
                functions[gate] = ~inputs[0]
            else:
                functions[gate] = boolean.compose(manager, diagram_of(gate.rule, len(inputs)), inputs)
        return functions[top]

    order = dict.fromkeys(places[part] for part in walk(top, as_read) if not isinstance(part, Gate))
    return boolean.build(list(order), job)
