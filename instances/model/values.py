"""Numbers and ids as users give them: checked, and brought into one form."""

import re
from decimal import Decimal
from fractions import Fraction
from math import floor, isclose, isfinite
from numbers import Integral, Rational, Real

from instances import limits
from instances.errors import InputError

TOO_LARGE = 10**limits.DIGITS.most
MOST_DECIMALS = 6
_RATIO = re.compile("[0-9]{1,200}/[1-9][0-9]{0,199}")

Exact = int | Fraction
"""A weight, a cost or a value. It is an `int` whenever it is whole."""
Number = float | Fraction | Decimal
"""The same as a user may give it."""


def integer(value: object, what: str) -> int:
    """The value as an `int`, or an error about `what`. 3.0 is 3; True is no number."""
    if type(value) is int and abs(value) < TOO_LARGE:
        return value
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{what} must be a whole number, not {value!r}")
    if value % 1 != 0:
        raise InputError(f"{what} must be a whole number, not {value}")
    if abs(number := int(value if isinstance(value, Integral) else floor(value))) >= TOO_LARGE:
        raise InputError(f"{what} has more than {limits.DIGITS.most} digits")
    return number


def whole_number(value: object, what: str) -> int:
    """The same, of at least 0."""
    if type(value) is int and 0 <= value < TOO_LARGE:
        return value
    if (number := integer(value, what)) < 0:
        raise InputError(f"{what} must not be negative, but is {value}")
    return number


def exact_number(value: object, what: str) -> Exact:
    """A number of at least 0. A float stands for what was written: 0.1 is a tenth, and 1 / 3 a third.

    Text such as "1/3" is for the fractions that no float can stand for.
    """
    if type(value) is int and 0 <= value < TOO_LARGE:
        return value
    if isinstance(value, str) and _RATIO.fullmatch(value):
        value = Fraction(value)
    if isinstance(value, Decimal) and value.is_finite() and abs(value.adjusted()) <= limits.DIGITS.most:
        value = Fraction(value)
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{what} must be a number, not {value!r}")
    if not isinstance(value, Rational) and not isfinite(value):
        raise InputError(f"{what} must be a number, not {value!r}")
    if not value < TOO_LARGE:
        raise InputError(f"{what} has more than {limits.DIGITS.most} digits")
    if value < 0:
        raise InputError(f"{what} must not be negative, but is {value}")
    number = Fraction(str(value))
    if not isinstance(value, Rational) and 10**MOST_DECIMALS % number.denominator:
        number = number.limit_denominator(10**MOST_DECIMALS)
        if not isclose(number, value, rel_tol=1e-14):  # a spreadsheet keeps 15 digits
            raise InputError(f"{what} may have at most {MOST_DECIMALS} decimals, but is {value}")
    return simplest(number)


def simplest(number: Exact) -> Exact:
    return number.numerator if number.denominator == 1 else number


def identifier(value: object, what: str) -> str:
    """An id as a string. Whole numbers are accepted, since that is how many projects count."""
    if isinstance(value, str) and value.strip():
        return value
    if isinstance(value, Integral) and not isinstance(value, bool):
        return str(value)
    raise InputError(f"{what} must be a non-empty text or a whole number, not {value!r}")


def plain(number: Exact) -> int | float:
    """As a user would write it: 2, or 1.5."""
    return number.numerator if number.denominator == 1 else float(number)
