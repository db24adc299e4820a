"""The importance of every component at once."""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import sympy
from flint import ctx, fmpq_poly

from symrel.algebra.numbers import FloatArray, Value, to_rational
from symrel.diagram import counting
from symrel.diagram.core import Diagram
from symrel.diagram.floats import float_gradient, float_probability
from symrel.diagram.sets import SetDiagram
from symrel.display.tables import TableMapping
from symrel.errors import InputError, brief, check_choice
from symrel.size import check_size
from symrel.systems.arithmetics import Arithmetic, Balls, exact_arithmetic
from symrel.systems.components import Components
from symrel.systems.probabilities import Probabilities, read_probabilities

Fractions = list[tuple[Any, Any]]

# A measure's numerator and denominator, from p_i, q_i, the Birnbaum importance and the unreliability.
FROM_GRADIENT: dict[str, Callable[[Any, Any, Any, Any], tuple[Any, Any]]] = {
    "birnbaum": lambda p, q, slope, risk: (slope, None),
    "improvement_potential": lambda p, q, slope, risk: (q * slope, None),
    "criticality": lambda p, q, slope, risk: (q * slope, risk),
    "risk_decrease": lambda p, q, slope, risk: (q * slope, risk),
    "raw": lambda p, q, slope, risk: (risk + p * slope, risk),
    "rrw": lambda p, q, slope, risk: (risk, risk - q * slope),
}
MEASURES = (*FROM_GRADIENT, "fussell_vesely", "joint", "structural", "barlow_proschan")

_CONDITION = 1e4  # floats that cancel by more than this factor are computed again in balls
_UNDERFLOW = 1e-290
_PRECISIONS = (192, 2560)  # bits; the second spans the ratio of the largest float to the smallest
_STEP_COST = 2000  # machine operations for one node of one pass in Python


def table(
    diagram: Diagram,
    components: Components,
    measure: str,
    p: object,
    q: object,
    cuts: Callable[[], SetDiagram],
) -> TableMapping[Any]:
    """What `System.importance` returns."""
    check_choice("measure", measure, MEASURES)
    if measure in ("structural", "barlow_proschan"):
        if p is not None or q is not None:
            given = brief(q if p is None else p)
            raise InputError(f"the {measure} importance takes no probabilities, but got {given}")
        p = sympy.S.Half
    at = read_probabilities(components, p, q)
    if measure == "joint":
        return _pair_table(components, _joint(diagram, at))
    if measure == "barlow_proschan":
        values = _barlow_proschan(diagram)
    elif measure == "fussell_vesely":
        values = _fussell_vesely(diagram, cuts(), at)
    else:
        values = _from_gradient(diagram, at, "birnbaum" if measure == "structural" else measure)
    for label, value in zip(components.labels, values, strict=True):
        if at.shape is None and (value is sympy.nan or value != value):
            raise InputError(
                f"the {measure} importance of component {brief(label)} is 0/0: "
                "the system cannot fail at these probabilities"
            )
    return components.table(measure, values)


def _pair_table(components: Components, values: dict[tuple[int, int], Value]) -> TableMapping[Any]:
    labels = components.labels

    def in_order(pair: Any) -> Any:
        if type(pair) is not tuple:
            return pair
        return tuple(labels[place] for place in sorted(components.places[label] for label in pair))

    entries = {(labels[i], labels[j]): value for (i, j), value in values.items()}
    return TableMapping(("component", "with", "joint"), entries, tuple_keys=True, spelling=in_order)


def _from_gradient(diagram: Diagram, at: Probabilities, measure: str) -> list[Value]:
    """One of the measures in `FROM_GRADIENT`."""
    fraction = FROM_GRADIENT[measure]

    def fractions(numbers: Arithmetic) -> Fractions:
        risk, slopes = numbers.gradient(diagram.negated())
        pairs = (
            fraction(p, q, -slope, risk) for p, q, slope in zip(numbers.p, numbers.q, slopes, strict=True)
        )
        return [(top, numbers.one if bottom is None else bottom) for top, bottom in pairs]

    def estimate(p: FloatArray, q: FloatArray) -> FloatArray:
        risk, slopes, magnitudes = float_gradient(diagram, p, q)
        top, bottom = fraction(p, q, slopes, risk)
        doubtful = np.zeros(p.shape, bool)
        extremes = fraction(p, q, magnitudes, risk), fraction(p, q, -magnitudes, risk)
        for part, high, low in zip((top, bottom), *extremes, strict=True):
            if part is not None:
                doubtful |= np.maximum(abs(high), abs(low)) > _CONDITION * abs(part)
        if bottom is not None:
            doubtful |= (risk < _UNDERFLOW) | (magnitudes[sorted(diagram.support)] < _UNDERFLOW).any(axis=0)
        return np.where(doubtful, np.nan, top if bottom is None else top / bottom)

    return _quotients(at, len(at.values), fractions, estimate)


def _fussell_vesely(diagram: Diagram, cuts: SetDiagram, at: Probabilities) -> list[Value]:
    """The probability that a minimal cut with the component has failed, given that the system has."""
    count = len(at.values)
    work = _STEP_COST * count * cuts.diagram.size
    check_size(
        "the Fussell–Vesely importance", work, "operations", qualifier="about", instead='Use "risk_decrease"'
    )
    events = [cuts.covering_through(variable).flipped() for variable in range(count)]

    def fractions(numbers: Arithmetic) -> Fractions:
        risk = numbers.probability(diagram.negated())
        return [(numbers.probability(event), risk) for event in events]

    def estimate(p: FloatArray, q: FloatArray) -> FloatArray:
        tops = np.array([float_probability(event, p, q) for event in events]).reshape(p.shape)
        risk = float_probability(diagram, p, q, of=False)
        possible = np.array([event.root > 0 for event in events], bool)[:, None]
        return np.where((risk < _UNDERFLOW) | possible & (tops < _UNDERFLOW), np.nan, tops / risk)

    return _quotients(at, count, fractions, estimate)


def _joint(diagram: Diagram, at: Probabilities) -> dict[tuple[int, int], Value]:
    """The second derivative of the reliability, for each pair of variables."""
    count = len(at.values)
    check_size("the table of pairs", count * (count - 1) // 2, "terms")
    check_size("the joint importance", 2 * _STEP_COST * count * diagram.size, "operations", qualifier="about")
    pairs = list(combinations(range(count), 2))

    def fractions(numbers: Arithmetic) -> Fractions:
        if at.kind == "symbolic":
            terms = len(numbers.probability(diagram)) * len(pairs) // 8
            check_size("the table of formulas", terms, "terms", qualifier="about", instead="Use numbers")
        rows = [numbers.second_derivatives(diagram, variable) for variable in range(count - 1)]
        return [(rows[i][j], numbers.one) for i, j in pairs]

    values = _quotients(at, len(pairs), fractions, lambda p, _: np.full((len(pairs), p.shape[1]), np.nan))
    return dict(zip(pairs, values, strict=True))


def _barlow_proschan(diagram: Diagram) -> list[Value]:
    """The integral over [0, 1] of the Birnbaum importance at a common p."""
    return [to_rational(fmpq_poly(slope).integral()(1)) for slope in counting.polynomial_gradient(diagram)]


def _quotients(
    at: Probabilities,
    count: int,
    fractions: Callable[[Arithmetic], Fractions],
    estimate: Callable[[FloatArray, FloatArray], FloatArray],
) -> list[Value]:
    """Exact quotients; or for floats the ``estimate``, computed again at each point where it gives a NaN."""
    if at.kind != "float":
        numbers = exact_arithmetic(at)
        return [numbers.quotient(*fraction) for fraction in fractions(numbers)]
    p, q = at.floats()
    with np.errstate(all="ignore"):
        values = estimate(p, q)
    for point in np.flatnonzero(np.isnan(values).any(axis=0)):
        values[:, point] = _in_balls(p[:, point].tolist(), q[:, point].tolist(), fractions)
    return values[:, 0].tolist() if at.shape is None else list(values.reshape(count, *at.shape))


def _in_balls(
    p: list[float], q: list[float], fractions: Callable[[Arithmetic], Fractions]
) -> Sequence[Value]:
    for precision in _PRECISIONS:
        with ctx.workprec(precision):
            numbers = Balls(p, q, last_resort=precision == _PRECISIONS[-1])
            values = [numbers.quotient(*fraction) for fraction in fractions(numbers)]
        if None not in values:
            break
    return values
