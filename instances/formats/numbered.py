"""What the benchmark formats share: whole numbers, and jobs that are numbered and list their successors."""

import logging
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from instances import limits, network
from instances.errors import ActivityError, InputError
from instances.model import Activity, Instance, Mode, Resource

log = logging.getLogger("cpsolver")

_DIGITS = limits.DIGITS.most
_WHOLE = re.compile(rf"\+?([0-9]{{1,{_DIGITS}}})(\.00?)?")
"""Three zeros after the point could as well mean thousands."""


class Job(NamedTuple):
    modes: Sequence[Mode]
    successors: Sequence[int]
    line: int = 0


def numbers(text: str, line: int) -> list[int]:
    """The whole numbers on this line of the file."""
    words = text.split()
    if (digits := "".join(words)).isascii() and digits.isdigit() and max(map(len, words)) <= _DIGITS:
        return list(map(int, words))
    return [_number(word, line) for word in words]


def _number(word: str, line: int) -> int:
    if whole := _WHOLE.fullmatch(word):
        return int(whole[1])
    if word.isascii() and word.isdigit():
        raise InputError(f"line {line}: a number has more than {_DIGITS} digits")
    cause = "must not be negative" if re.fullmatch(r"-[0-9.]+", word) else "is not a whole number"
    raise InputError(f"line {line}: {word[:40]!r} {cause}")


def check_size(activities: int, resources: int, line: int) -> None:
    """Refuse what a file promises, before any of it is built."""
    limits.ACTIVITIES.check(activities, f"line {line}")
    limits.RESOURCES.check(resources, f"line {line}")
    limits.DEMANDS.check(activities * resources, f"line {line}")


def to_instance(jobs: Mapping[int, Job], resources: Sequence[Resource], name: str) -> Instance:
    predecessors: dict[int, list[str]] = {number: [] for number in jobs}
    for number, job in jobs.items():
        own_id = str(number)
        for after in job.successors:
            if after not in predecessors:
                raise InputError(f"line {job.line}: activity {number} has the unknown successor {after}")
            predecessors[after].append(own_id)
    activities = [Activity(str(n), modes=job.modes, predecessors=predecessors[n]) for n, job in jobs.items()]
    try:
        return Instance(activities, resources, name=name)
    except ActivityError as error:
        raise InputError(f"line {list(jobs.values())[error.position].line}: {error}") from None


def to_jobs(instance: Instance, columns: Mapping[str, Resource], format_name: str) -> list[Job]:
    """Jobs 1, 2, ... as other programs expect them: links point forward, between a dummy start and end.

    Warns of what a reader will not get back, given the resource behind each of the file's `columns`.
    """
    begun = (f"activity {a.id!r} has an actual start" for a in instance.activities if a.actual_start)
    if feature := instance.beyond_classic or next(begun, None) or next(map(str, instance.aims()), None):
        raise InputError(f"{feature}, which the {format_name} format cannot hold; write .json")
    order = network.topological_order(instance.predecessors)
    successors = network.reverse(instance.predecessors)
    first = [a for a in order if not instance.predecessors[a]]
    last = [a for a in order if not successors[a]]
    add_start = len(order) < 2 or not _lone_dummy(instance, first)
    add_end = len(order) < 2 or not _lone_dummy(instance, last)

    number = {activity: rank for rank, activity in enumerate(order, 1 + add_start)}
    end = [len(order) + add_start + 1] if add_end else []
    jobs = [Job(instance.activities[a].modes, sorted(number[s] for s in successors[a]) or end) for a in order]
    if add_start:
        jobs.insert(0, Job([Mode(0)], [number[a] for a in first] or end))
    if add_end:
        jobs.append(Job([Mode(0)], []))

    losses = {
        "activities are renumbered": any(instance.activities[a].id != str(n) for a, n in number.items()),
        "names are dropped": any(activity.name for activity in instance.activities),
        "dates are dropped": instance.start is not None,
        "amounts are scaled to whole numbers": any(resource.scale > 1 for resource in instance.resources),
        "a dummy start is added": add_start,
        "a dummy end is added": add_end,
    }
    lost = [loss for loss, happens in losses.items() if happens]
    if renamed := [f"{column} is {r.id!r}" for column, r in columns.items() if column != r.id]:
        lost.append(f"resource {', '.join(renamed)}")
    if lost:
        log.warning("in the %s file, %s", format_name, "; ".join(lost))
    return jobs


def _lone_dummy(instance: Instance, positions: Sequence[int]) -> bool:
    return len(positions) == 1 and instance.activities[positions[0]].modes == (Mode(0),)
