"""From a user's `name=value` settings to a method's frozen dataclass of parameters."""

import math
from collections.abc import Mapping
from contextlib import suppress
from numbers import Real
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, get_args, get_origin, get_type_hints

from instances.errors import InputError, suggestion

Parameters = TypeVar("Parameters")

_SWITCHES = {
    "on": True,
    "true": True,
    "yes": True,
    "1": True,
    "off": False,
    "false": False,
    "no": False,
    "0": False,
}
_KINDS = {bool: "on or off", int: "a whole number of at least 0", float: "a number of at least 0"}


def configure(kind: type[Parameters], settings: Mapping[str, object], method: str) -> Parameters:
    """Values may be text. Fields may be `bool`, `int`, `float`, a `Literal`, or such a one or None."""
    fields = get_type_hints(kind) if settings else {}
    values = {}
    for given, value in settings.items():
        if (name := str(given).replace("-", "_")) not in fields:
            known = suggestion(name, fields) or f"; it has {', '.join(fields) or 'none'}"
            raise InputError(f"method {method!r} has no parameter {given!r}{known}")
        values[name] = _convert(name, value, fields[name])
    return kind(**values)


def require(holds: bool, name: str, rule: str) -> None:
    """For a dataclass's `__post_init__`: `require(self.rate <= 1, "rate", "at most 1")`."""
    if not holds:
        raise InputError(f"parameter {name!r} must be {rule}")


def _convert(name: str, value: object, field: Any) -> object:
    text = str(value).strip().lower()
    if isinstance(field, UnionType):
        if text == "none":
            return None
        (field,) = set(get_args(field)) - {NoneType}
    if get_origin(field) is Literal:
        choices = {str(choice): choice for choice in get_args(field)}
        require(text in choices, name, f"one of {', '.join(choices)}, not {value!r}")
        return choices[text]
    if field is bool and text in _SWITCHES:
        return _SWITCHES[text]
    if field is not bool and isinstance(value, str | Real):
        with suppress(ValueError):
            number = float(text)
            if 0 <= number < (2**53 if field is int else math.inf) and field(number) == number:
                return field(number)
    raise InputError(f"parameter {name!r} must be {_KINDS[field]}, not {value!r}")
