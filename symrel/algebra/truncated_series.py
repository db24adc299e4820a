"""Series Σ c t^e with rational exponents e ≥ 0, cut at an order. Coefficients lie in any ring."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any, TypeAlias

# From exponent to coefficient, with no zero coefficient. An exponent is an int or a Fraction.
Series: TypeAlias = dict[Any, Any]


def gathered(terms: Iterable[tuple[Any, Any]]) -> Series:
    """The series with these terms, those of equal exponent added."""
    series: Series = {}
    for exponent, coefficient in terms:
        series[exponent] = series[exponent] + coefficient if exponent in series else coefficient
    return {exponent: coefficient for exponent, coefficient in series.items() if coefficient != 0}


def product_terms(first: Series, second: Series, order: int | Fraction) -> list[tuple[Any, Any]]:
    """The terms of the product through t**order, not yet gathered."""
    return [(e + f, c * d) for f, d in second.items() for e, c in first.items() if e + f <= order]


def complement(series: Series, one: Any) -> Series:
    """1 − series."""
    return gathered([(0, one), *((exponent, -c) for exponent, c in series.items())])
