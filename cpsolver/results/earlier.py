"""A result that was stored when its plan was read in another way, in today's ids and periods.

P6 XML used to have row numbers for ids, and its activities waited for their resources' calendars. Work under
way began at its actual start, and periods differed.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime

from cpsolver.results.claim import Claim, Row
from instances.errors import InputError
from instances.model import Activity, Instance
from instances.model.calendars import moment
from instances.verify.working import WorkingTime


def carried(instance: Instance, claim: Claim) -> Claim | None:
    """None if that changes nothing. Its bound is dropped, since it was that of other rules."""
    if instance.origin is None or instance.start is None:
        return None
    rows = _renamed(instance, claim.rows)
    had_row_numbers = rows is not claim.rows
    now = _conversion(instance, claim.rows) or (lambda period: period)
    rows = [row._replace(start=now(row.start), finish=row.finish and now(row.finish)) for row in rows]
    time, begun = (
        WorkingTime(instance),
        {a.id: a for a in instance.activities if a.actual_start and not a.status},
    )
    rows = [_remaining(row, begun[row.id], time) if row.id in begun else row for row in rows]
    if rows == claim.rows:
        return None
    waited = {row.id for row in rows if had_row_numbers and _has_waited(row, instance, time)}
    rows = [row._replace(finish=None) if row.id in waited else row for row in rows]
    # One of those, or a level of effort, may have been the last to finish.
    is_same = len(rows) == len(claim.rows) and not waited
    makespan = claim.makespan and now(claim.makespan) if is_same else None
    return claim._replace(rows=rows, makespan=makespan, lower_bound=None, objective=())


def _renamed(instance: Instance, rows: list[Row]) -> list[Row]:
    """Today's ids may be numbers too, so the names decide."""
    assert instance.origin is not None
    former, names = instance.origin.former_ids, {a.id: a.name for a in instance.activities}
    if not all(row.id in former for row in rows):
        return rows
    renamed = [row._replace(id=key) for row in rows if (key := former[row.id])]

    def fit(rows: list[Row]) -> tuple[int, int]:
        known = [row for row in rows if row.id in names]
        return sum(names[row.id] == row.stated.get("name") for row in known), len(known)

    return max(rows, renamed, key=fit)


def _conversion(instance: Instance, rows: Sequence[Row]) -> Callable[[float], float] | None:
    """From the result's periods to the project's, if all its dates agree on one."""
    pairs = {
        (period, (date - instance.date_of(0)).total_seconds() / (instance.period_seconds or 1))
        for row in rows
        for period, date in ((row.start, _date(row, "start_date")), (row.finish, _date(row, "finish_date")))
        if period is not None and date is not None
    }
    if not pairs:
        return None
    (first, start), (last, end) = min(pairs), max(pairs)
    ratio = (end - start) / (last - first) if 0 < last - first < 2**53 else 1

    def now(period: float) -> float:
        converted = round(start + (period - first) * ratio, 3) if abs(period) + abs(first) < 2**53 else period
        return int(converted) if converted % 1 == 0 else converted

    return (
        now
        if ratio > 0 and all(abs(now(period) - today) < 0.01 for period, today in pairs if period < 2**53)
        else None
    )


def _remaining(row: Row, activity: Activity, time: WorkingTime) -> Row:
    """A row from the actual start on stands for remaining work that ends when it does."""
    mode, finish = activity.modes[0], row.finish
    # Only today's rows have the actual start as a date of its own.
    is_whole = "actual_start_date" not in row.stated and _date(row, "start_date") == activity.actual_start
    if not is_whole or not isinstance(finish, int) or not 0 <= finish < 2**53:
        return row
    sources = time.sources(activity, mode)

    def run(start: int) -> tuple[int, int]:
        return time.run(sources, start, mode.duration) or (start, finish)

    return row._replace(start=run(bisect_left(range(finish), finish, key=lambda start: run(start)[1]))[0])


def _has_waited(row: Row, instance: Instance, time: WorkingTime) -> bool:
    """Whether its finish is that of work which pauses for its resources. It then only ends sooner today."""
    if row.id not in instance.position or not isinstance(row.start, int) or not 0 <= row.start < 2**53:
        return False
    if not (activity := instance.activities[instance.position[row.id]]).ignores_resource_breaks:
        return False
    mode = activity.modes[0]
    run = time.run(
        time.sources(replace(activity, ignores_resource_breaks=False), mode), row.start, mode.duration
    )
    return run is not None and run[1] == row.finish


def _date(row: Row, key: str) -> datetime | None:
    try:
        return moment(row.stated.get(key), key)
    except InputError:
        return None
