"""The arguments and flags that several commands take, and how their values are spelt."""

import inspect
import re
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import wraps
from typing import Annotated, Any

from typer import Argument, BadParameter, Option

from cpsolver.solving.methods import METHODS
from instances.errors import InputError
from instances.model.changes import Changes, with_reading
from instances.model.objective import TERMS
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


PROJECT_HELP = "The project: a table, a plan, JSON or a benchmark file, - for standard input, or sample:NAME."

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
Objective = Annotated[
    str | None,
    Option(
        metavar="LEVELS",
        help=f"What to minimise, such as tardiness+cost,makespan. Terms: {', '.join(TERMS)}.",
    ),
]
Deadline = Annotated[str | None, Option(metavar="TIME", help="Everything finishes by this period or date.")]
Now = Annotated[
    str | None,
    Option(
        metavar="TIME", help="With --start-from: what began before then stays, and the rest waits for it."
    ),
]

StartDate = Annotated[str | None, Option(metavar="DATE", help="When a table's plan begins: 2026-03-02.")]
Workdays = Annotated[str | None, Option(metavar="DAYS", help="A table's working days. Default: mon-fri.")]
Holidays = Annotated[
    list[str] | None, Option(metavar="DATES", help="A table's free days: 2026-05-01,2026-12-24..2026-12-31.")
]
Projects = Annotated[
    list[str] | None, Option(metavar="NAME", help="Read only this project of a Primavera file. Repeatable.")
]
Encoding = Annotated[str | None, Option(metavar="NAME", help="Of a text file, such as cp1251.")]
Columns = Annotated[
    list[str] | None,
    Option(metavar="ROLE=HEADING", help='What a table\'s column holds: duration="Best guess". Repeatable.'),
]
Roles = Annotated[
    bool, Option("--roles", help="Read a Primavera role that has no resource as a need for a skill.")
]

Command = Callable[..., Any]


def taking(**groups: Command) -> Callable[[Command], Command]:
    """Puts a group's flags in place of the parameter of that name, which gets what the group returns.

    Typer reads flags only from a command's own signature, so each command would have to repeat them.
    """
    flags = {name: inspect.signature(group).parameters for name, group in groups.items()}

    def decorate(command: Command) -> Command:
        @wraps(command)
        def run(**given: Any) -> Any:
            made = {name: groups[name](**{key: given.pop(key) for key in flags[name]}) for name in groups}
            return command(**given, **made)

        parameters = [
            each.replace(kind=each.KEYWORD_ONLY)
            for name, own in inspect.signature(command).parameters.items()
            for each in flags.get(name, {name: own}).values()
        ]
        run.__annotations__ = {each.name: each.annotation for each in parameters}
        run.__dict__["__signature__"] = inspect.Signature(parameters)
        return run

    return decorate


def limits(
    time_limit: TimeLimit = None, exact_limit: ExactLimit = None, schedules: Schedules = None, gap: Gap = None
) -> dict[str, Any]:
    return {"time_limit": time_limit, "exact_limit": exact_limit, "schedules": schedules, "gap": gap or 0.0}


def changes(
    singular: Singular = False,
    capacity: Capacity = None,
    unlimited: Unlimited = False,
    objective: Objective = None,
    deadline: Deadline = None,
) -> Changes:
    capacities: dict[str, float] = {}
    for pair in capacity or ():
        # Three zeros after the point could as well mean thousands.
        match = re.fullmatch(
            r"(.+?)\s*=\s*([0-9]{1,100})(\.(?!000\s*$)[0-9]{1,20})?\s*(%?)\s*", pair, re.DOTALL
        )
        if match is None:
            raise InputError(f"--capacity takes NAME=N, with a number such as 3, 1.5 or 150%, not {pair!r}")
        capacities[match[1]] = plain(Fraction(match[2] + (match[3] or "")) / (100 if match[4] else 1))
    return Changes(singular, capacities, unlimited, objective, deadline)


@taking(applied=changes)
def reading(
    applied: Changes,
    start_date: StartDate = None,
    workdays: Workdays = None,
    holidays: Holidays = None,
    project: Projects = None,
    encoding: Encoding = None,
    column: Columns = None,
    roles: Roles = False,
) -> Changes:
    """The flags of every command that reads a plan."""
    return with_reading(applied, start_date, workdays, holidays, project, encoding, column, roles)
