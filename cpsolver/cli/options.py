"""The arguments and flags that several commands take, and how their values are spelt."""

import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Annotated

from typer import Argument, BadParameter, Option

from cpsolver.solving.methods import METHODS
from instances.errors import InputError
from instances.model.changes import Changes
from instances.model.values import plain

_NUMBER = r"\s*((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?)\s*"
_UNITS = {"ms": 0.001, "s": 1, "": 1, "m": 60, "min": 60, "h": 3600}


def seconds(text: str) -> float:
    match = re.fullmatch(rf"{_NUMBER}([a-z]*)", str(text).lower())
    if match is None or match[2] not in _UNITS:
        raise BadParameter(f"{text!r} is not a time such as 500ms, 0.5s, 2m or 1h")
    return float(match[1]) * _UNITS[match[2]]


def share(text: str) -> float:
    match = re.fullmatch(rf"{_NUMBER}(%?)", str(text).lower())
    # A bare 1 more likely means 1% than 100%, so it is not taken for either.
    if match is None or (not match[2] and float(match[1]) >= 1):
        raise BadParameter(f"{text!r} is not a percentage such as 1%, nor a share below 1 such as 0.01")
    return float(match[1]) / (100 if match[2] else 1)


def settings(pairs: Iterable[str] | None) -> dict[str, str]:
    """The values of `--set`, still as text: the method knows their types."""
    found = {}
    for pair in pairs or ():
        name, equals, value = pair.partition("=")
        if not (name.strip() and equals):
            raise InputError(f"--set takes NAME=VALUE, not {pair!r}")
        found[name.strip()] = value.strip()
    return found


def changes(singular: bool, capacity: Iterable[str] | None, unlimited: bool) -> Changes:
    capacities: dict[str, float] = {}
    for pair in capacity or ():
        # Three zeros after the point could as well mean thousands.
        match = re.fullmatch(
            r"(.+?)\s*=\s*([0-9]{1,100})(\.(?!000\s*$)[0-9]{1,20})?\s*(%?)\s*", pair, re.DOTALL
        )
        if match is None:
            raise InputError(f"--capacity takes NAME=N, with a number such as 3, 1.5 or 150%, not {pair!r}")
        capacities[match[1]] = plain(Fraction(match[2] + (match[3] or "")) / (100 if match[4] else 1))
    return Changes(singular, capacities, unlimited)


PROJECT_HELP = (
    "The project: a .json, .csv, .xlsx, .sm, .mm or .rcp file, - for standard input, or sample:NAME."
)

Project = Annotated[str, Argument(metavar="FILE", help=PROJECT_HELP)]
ProjectOrSample = Annotated[
    str | None, Argument(metavar="FILE", help=f"{PROJECT_HELP} Default: a bundled sample.")
]
ProjectOutput = Annotated[
    str | None,
    Option(
        "--output",
        "-o",
        metavar="FILE",
        help="A .json, .csv, .xlsx, .sm, .mm or .rcp file. Default: print JSON.",
    ),
]
Json = Annotated[bool, Option("--json", help="Print JSON instead of text.")]

TimeLimit = Annotated[
    float | None,
    Option(parser=seconds, metavar="TIME", help="For the whole solve. Default: 10s; none with --schedules."),
]
ExactLimit = Annotated[
    float | None,
    Option(parser=seconds, metavar="TIME", help="For any one CP-SAT call, such as 0.5s. 0: no CP-SAT."),
]
Schedules = Annotated[int | None, Option(metavar="N", help="Stop after building this many schedules.")]
Gap = Annotated[
    float | None,
    Option(parser=share, metavar="PERCENT", help="Stop once proved within this of the optimum, such as 1%."),
]
Method = Annotated[str, Option(metavar="NAME", help=f"One of {', '.join(METHODS)}.")]
Workers = Annotated[int | None, Option(metavar="N", help="Threads in all. Default: one for each core.")]
Seed = Annotated[int, Option(metavar="N", help="Of the random numbers.")]
Set = Annotated[
    list[str] | None, Option("--set", metavar="NAME=VALUE", help="A parameter of the method. Repeatable.")
]

Singular = Annotated[bool, Option("--singular", help="Keep only each activity's first highest demand.")]
Capacity = Annotated[
    list[str] | None, Option(metavar="NAME=N", help="Override a resource's capacity. Repeatable.")
]
Unlimited = Annotated[bool, Option("--unlimited", help="Ignore capacities and totals.")]

StartDate = Annotated[str | None, Option(metavar="DATE", help="When a table's plan begins: 2026-03-02.")]
Workdays = Annotated[str | None, Option(metavar="DAYS", help="A table's working days. Default: mon-fri.")]
Holidays = Annotated[
    list[str] | None, Option(metavar="DATES", help="A table's free days: 2026-05-01,2026-12-24..2026-12-31.")
]
