"""What links and constraints still mean once work has begun.

What is done is history. What remains of a task is work like any other, and starts anew.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import datetime

from instances.errors import InputError
from instances.formats.plan import Bound, Dependency, Plan, Task
from instances.formats.plan.bookings import TOLERANCE
from instances.formats.plan.inheritance import Calendars
from instances.formats.plan.outline import MOST_LINKS, Outline


def bind(task: Task, plan: Plan, outline: Outline, calendars: Calendars) -> None:
    """Leave in the outline just the links and bounds that hold for the task's remaining work."""
    bounds, links = outline.bounds[task], []
    if task.status == "started":
        bounds[:] = _on_remaining_work(task, bounds)
    for link in outline.dependencies[task]:
        before = plan.tasks[link.predecessor]
        lenient = link.gives_way or (task.status == "started" and not task.retains_logic)
        if task.status == "finished":
            links.append(link)
        elif lenient and _broken(link, before, task, calendars):
            plan.remarks.add("a link that the file's own dates override is left out", task.label, moves=False)
        elif before.status == "started" and link.type[0] == "S" and not link.from_rest:
            assert before.start is not None
            bounds.append(bound_by(link, before.start, calendars))
        else:
            links.append(link)
    outline.dependencies[task] = links


def bound_by(link: Dependency, time: datetime, calendars: Calendars) -> Bound:
    """What the link asks of its successor, if its predecessor's end is at this time."""
    return Bound(
        link.type[1], calendars.of_lag(link).after(time, link.lag) if link.lag else time, latest=False
    )


def bridges(
    links: Mapping[str, Sequence[Dependency]], passed: Collection[str]
) -> Iterator[tuple[str, Dependency]]:
    """Each task's further links, if logic runs through those that are `passed` as if they took no time."""
    onward = defaultdict(list)
    for key, incoming in links.items():
        for link in (link for link in incoming if link.predecessor in passed):
            onward[link.predecessor].append((key, link))
    waiting = [(key, link) for key in passed for link in links[key] if link.predecessor not in passed]
    seen = set(waiting)
    while waiting:
        middle, first = waiting.pop()
        for key, second in onward[middle]:
            joined = first._replace(
                type=first.type[0] + second.type[1],
                lag=first.lag + second.lag,
                calendar=first.calendar if abs(first.lag) > abs(second.lag) else second.calendar,
            )
            if (key, joined) in seen or key == first.predecessor:
                continue
            seen.add((key, joined))
            if len(seen) > MOST_LINKS:
                raise InputError("the links through finished or inactive tasks form a loop, or are too many")
            if key in passed:
                waiting.append((key, joined))
            else:
                yield key, joined


def _on_remaining_work(task: Task, bounds: Sequence[Bound]) -> list[Bound]:
    """The start is past. A date for the finish still holds, unless the file shows otherwise."""
    return [
        bound._replace(gives_way=True)
        for bound in bounds
        if bound.end == "F" and (bound.latest or bound.date <= (task.finish or bound.date))
    ]


def _broken(link: Dependency, before: Task, after: Task, calendars: Calendars) -> bool:
    one = before.finish if link.type[0] == "F" else before.begins if link.from_rest else before.start
    other = after.finish if link.type[1] == "F" else after.begins
    if one is None or other is None or after.finish is None:
        return False
    return calendars.of_lag(link).between(one, other) < link.lag - TOLERANCE
