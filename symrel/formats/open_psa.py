"""Open-PSA fault trees whose basic events have constant probabilities."""

from collections.abc import Hashable
from dataclasses import dataclass
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, parse

from symrel.algebra.numbers import read_probability
from symrel.errors import InputError
from symrel.systems import System
from symrel.systems.gates import Gate
from symrel.systems.rules import NOT, Parallel, Parity, Rule, Series, Threshold


@dataclass(frozen=True)
class Model:
    system: System
    probabilities: dict[str, Any]


def read(path: str | Path) -> Model:
    """Read an Open-PSA fault tree. The system works when the top event has not occurred."""
    root = parse(path).getroot()
    formulas = {x.attrib["name"]: x[-1] for x in root.iter("define-gate")}
    uses = {name: [x.attrib["name"] for x in formula.iter("gate")] for name, formula in formulas.items()}
    tops = set(uses).difference(*uses.values())
    if len(tops) != 1:
        raise InputError(f"{path} has {len(tops)} top gates")
    gates: dict[str, Any] = {}

    def build(x: Element) -> Hashable:
        if x.tag in ("gate", "basic-event"):
            return gates[x.attrib["name"]] if x.tag == "gate" else x.attrib["name"]  # type: ignore[no-any-return]
        rules: dict[str, Rule] = {
            "and": Parallel(),
            "or": Series(),
            "not": NOT,
            "xor": Parity(len(x) % 2 == 1),
        }
        rule = Threshold("F", int(x.attrib["min"])) if x.tag == "atleast" else rules[x.tag]
        return Gate(rule, tuple(map(build, x)))

    for name in TopologicalSorter(uses).static_order():
        gates[name] = build(formulas[name])
    system = System(gates[tops.pop()])
    q = {x.attrib["name"]: x[-1].attrib["value"] for x in root.iter("define-basic-event")}
    return Model(system, {name: 1 - read_probability(q[name], name) for name in system.components})
