"""A cell of a printed table, compared at its printed precision."""

from decimal import Decimal
from functools import partial

import sympy

from symrel.algebra.numbers import read_exact, read_number
from symrel.errors import InputError, brief
from symrel.proof import UndecidedError
from symrel.proof.kernel.balls import check_supported
from symrel.proof.kernel.values import constant_sign
from symrel.theorems.cases import Case
from symrel.theorems.judging import Finding

_FLOAT_ERROR = sympy.Rational(1, 10**9)  # relative; a float this near a boundary decides nothing
_EXTRA_DIGITS = 2


def cell(printed: str, value: object, /, **labels: object) -> Case:
    """The case that ``printed`` is ``value``, rounded or cut off at its last printed digit.

    A claim goes on after a cell that is off, and lists them all. ``value`` is best exact: a float is trusted
    to nine digits, and never leads to "proved".

    >>> import symrel as sr
    >>> @sr.theorems.claim("table", "The reliability of the bridge.")
    ... def table(depth):
    ...     for p, printed in [("0.9", "0.978"), ("0.8", "0.921")]:
    ...         yield sr.theorems.cell(printed, sr.bridge().reliability(p), p=p)
    ...     return "both cells"
    >>> sr.theorems.verify(table).cells_off
    p    printed  computed
    ---  -------  --------
    0.8  0.921    0.91136
    """
    if not isinstance(printed, str) or "/" in printed:
        raise InputError(f'give a cell as it is printed, such as "0.250", not {brief(printed)}')
    printed = printed.strip().replace(",", ".")
    read_exact(printed, "a printed cell")
    return Case(partial(_judge, printed, value), labels, is_cell=True)


def _judge(printed: str, value: object) -> Finding:
    """The words of a cell that is off are the printed text and the computed one."""
    number = read_number(value, "the value of a cell")
    is_exact = not isinstance(number, float) and not (
        isinstance(number, sympy.Expr) and number.has(sympy.Float)
    )
    exact = read_exact(number, "the value of a cell")
    if not exact.is_number:
        raise InputError(f"the value of a cell must be a number, not {brief(value)}")
    places = -int(Decimal(printed).as_tuple().exponent)
    shown, unit = read_exact(printed, "a printed cell"), sympy.Rational(10) ** -places
    try:
        check_supported(exact)
        errors = [0] if is_exact else [-_FLOAT_ERROR, _FLOAT_ERROR]
        answers = {_matches(shown, unit, exact * (1 + error)) for error in errors}
    except UndecidedError as error:
        return Finding(None, [str(error)])
    if len(answers) > 1:
        return Finding(None, [f"the float {value} cannot settle the last digit of {printed}"])
    if answers == {True}:
        return Finding(True, is_exact=is_exact)
    digits = max(len(Decimal(printed).as_tuple().digits), 2) + _EXTRA_DIGITS
    computed = Decimal(str(exact.evalf(digits + 15, maxn=2000)))
    return Finding(False, [printed, f"{computed:.{digits}g}"], is_exact=is_exact)


def _matches(shown: sympy.Rational, unit: sympy.Rational, value: sympy.Expr) -> bool:
    if shown < 0 or (shown == 0 and constant_sign(value) < 0):
        shown, value = -shown, -value
    return constant_sign(value - (shown - unit / 2)) >= 0 > constant_sign(value - (shown + unit))
