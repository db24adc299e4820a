"""The importance of dependent components. Results are in the order of the components."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy
from sympy import S

from symrel.algebra.numbers import Value
from symrel.dependence.core import kinds_of
from symrel.diagram import boolean
from symrel.diagram.core import Diagram
from symrel.errors import InputError, brief
from symrel.systems.probabilities import Probabilities

if TYPE_CHECKING:
    from symrel.dependence.distortions import Distortion


def importance(model: "Distortion", at: Probabilities, measure: str) -> list[Value]:
    system, places = model._system, range(len(at.values))
    if measure == "birnbaum":
        return _birnbaum(model, at)
    if measure == "criticality":
        q = at.both(at.values)[1]
        tops = [slope * _like(slope, x) for slope, x in zip(_birnbaum(model, at), q, strict=True)]
    elif measure == "fussell_vesely":
        system._require_monotone("the Fussell–Vesely importance", may_be_constant=True)
        tops = [model._tail(at, 0, system._cuts._sets.covering_through(i).flipped()) for i in places]
    elif measure in ("raw", "rrw"):
        state = S.One if (measure == "rrw") != at.of_failure else S.Zero
        changed = ([*at.values[:i], state, *at.values[i + 1 :]] for i in places)
        tops = [model._tail(replace(at, values=values, is_common=False), 1) for values in changed]
    else:
        tops = [_gain(model, at, i) for i in places]
    if measure == "improvement_potential":
        return tops
    risk = model._tail(at, 1)
    if at.shape is None and risk == 0:
        raise InputError(f"the {measure} importance is 0/0: the system cannot fail at {brief(at.values)}")
    return [_quotient(risk, top) if measure == "rrw" else _quotient(top, risk) for top in tops]


def _birnbaum(model: "Distortion", at: Probabilities) -> list[Value]:
    joined = model._joined(kinds_of(at.values))
    if model._copula._wants_floats(at):
        return list(map(at.shaped, joined.float_slopes(*at.floats())))
    slopes = joined.slopes(*at.both(list(map(S, at.values))))
    if any(slope.has(S.NaN, S.ComplexInfinity) for slope in slopes):
        raise InputError(
            f"the derivative of {model._copula} has no formula at {brief(at.values)}; use floats"
        )
    return slopes


def _gain(model: "Distortion", at: Probabilities, place: int) -> Value:
    """The probability of the states that a repair saves, less those that it spoils, without cancelling."""
    diagram = model._system._diagram

    def changed(saves: bool) -> Diagram:
        def job(manager: Any, inputs: list[Any]) -> Any:
            before = boolean.compose(manager, diagram, inputs)
            after = boolean.compose(manager, diagram, [*inputs[:place], manager.true(), *inputs[place + 1 :]])
            return after & ~before if saves else before & ~after

        return boolean.build(diagram.order, job)

    gain = model._tail(at, 0, changed(True))
    return gain if model._system.is_monotone else gain - model._tail(at, 0, changed(False))


def _like(example: Value, x: Value) -> Value:
    return float(x) if isinstance(x, sympy.Expr) and not isinstance(example, sympy.Expr) else x


def _quotient(top: Value, bottom: Value) -> Value:
    if isinstance(top, sympy.Expr):
        return S.Infinity if bottom == 0 else top / bottom
    with np.errstate(all="ignore"):
        ratio = np.divide(top, bottom)
    return ratio if isinstance(top, np.ndarray) else float(ratio)
