"""Numbers as the decimals that other programs read."""

from decimal import Context, Decimal

import sympy

_EXACT_DIGITS, _ROUNDED_DIGITS = 100, 17


def decimal_text(number: sympy.Expr) -> str:
    """Exact if 100 digits are enough, and otherwise with the 17 that pin down a float."""
    if not number.is_Rational:
        decimal = Decimal(str(number.evalf(_ROUNDED_DIGITS + 5, maxn=400)))
    else:
        context = Context(prec=_EXACT_DIGITS)
        if max(number.p.bit_length(), number.q.bit_length()) > 10_000:
            return decimal_text(sympy.Float(number, 30))
        decimal = context.divide(Decimal(number.p), Decimal(number.q))
        if not any(context.flags.values()):
            return str(decimal)
    return str(Context(prec=_ROUNDED_DIGITS).normalize(decimal))
