"""JSON without the leniency that hides mistakes: no repeated key, no NaN, no rounding of whole numbers."""

import json
from collections import Counter
from typing import Any, NamedTuple

from instances.errors import InputError
from instances.limits import DIGITS, NESTING


class _Fault(NamedTuple):
    """Stands in for a bad value until its place is known, which the decoder does not tell its hooks."""

    cause: str


_TOO_LONG = _Fault(f"a number has more than {DIGITS.most} digits")


def load(text: str) -> Any:
    try:
        value = json.loads(
            text,
            object_pairs_hook=_object,
            parse_int=_integer,
            parse_float=_decimal,
            parse_constant=lambda word: _Fault(f"{word} is not a number"),
        )
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: {_cause(error)}") from None
    except RecursionError:
        raise InputError(f"the JSON is nested more than {NESTING.most} deep") from None
    if not _is_sound(value):
        _raise_faults(value, "", 0)
    return value


def kind(value: object) -> str:
    """What a message calls a value of the wrong type."""
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "a list"
    return json.dumps(value, default=repr, ensure_ascii=False)[:40]


def _cause(error: json.JSONDecodeError) -> str:
    rest = error.doc[error.pos :].strip()
    if not rest or error.msg.startswith("Unterminated"):
        return "the JSON ends too early; is the file cut off?"
    if rest[0] in "]}" and error.doc[: error.pos].rstrip().endswith(","):
        return f"not valid JSON: a comma may not stand before {rest[0]}"
    cause = error.msg[0].lower() + error.msg[1:].removesuffix(" at")
    return f"not valid JSON: {cause} at {rest.splitlines()[0][:20]!r}"


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any] | _Fault:
    if len(members := dict(pairs)) == len(pairs):
        return members
    [(repeated, _)] = Counter(key for key, _ in pairs).most_common(1)
    return _Fault(f"the key {repeated!r} appears twice")


def _integer(word: str) -> int | _Fault:
    return int(word) if len(word.lstrip("-")) <= DIGITS.most else _TOO_LONG


def _decimal(word: str) -> int | float | _Fault:
    from decimal import Decimal

    rounded = float(word)
    if abs(rounded) >= 10.0**DIGITS.most:
        return _TOO_LONG
    if not rounded.is_integer():
        return rounded
    try:
        exact = Decimal(word)
        if exact == exact.to_integral_value():
            return int(exact)
    except ArithmeticError:
        pass
    return _Fault(f"{word[:40]} is not a whole number")


def _is_sound(value: object) -> bool:
    """Level by level, which is several times quicker than keeping track of places."""
    level = [value]
    for _ in range(NESTING.most):
        members: list[object] = []
        for each in level:
            if type(each) is dict:
                members += each.values()
            elif type(each) is list:
                members += each
            elif type(each) is _Fault:
                return False
        level = members
    return not level


def _raise_faults(value: Any, place: str, depth: int) -> None:
    if isinstance(value, _Fault):
        raise InputError(f"{place.removeprefix('.')}: {value.cause}" if place else value.cause)
    if depth > NESTING.most:
        raise InputError(f"the JSON is nested more than {NESTING.most} deep")
    if isinstance(value, dict | list):
        for key, member in value.items() if isinstance(value, dict) else enumerate(value):
            if isinstance(member, (dict, list, _Fault)):
                _raise_faults(member, place + (f".{key}" if isinstance(key, str) else f"[{key}]"), depth + 1)
