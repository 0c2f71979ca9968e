"""Whether a project keeps the limits on its size, and on how far its dates reach."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

from instances import limits
from instances.errors import ActivityError
from instances.model.activities import Activity, Link
from instances.model.calendars import DAY, Calendar
from instances.model.resources import Resource

YEAR = 366 * DAY


def check_counts(activities: Sequence[Activity], resources: Sequence[Resource]) -> None:
    limits.ACTIVITIES.check(len(activities))
    limits.RESOURCES.check(len(resources))
    limits.ALL_MODES.check(modes := sum(len(activity.modes) for activity in activities))
    limits.DEMANDS.check(modes * len(resources))
    limits.LINKS.check(sum(len(activity.predecessors) for activity in activities))


def check_calendars(calendars: Sequence[Calendar], start: datetime) -> None:
    limits.CALENDARS.check(len(calendars))
    covered = 0
    for calendar in calendars:
        days = (max(calendar.exceptions, default=start.date()) - start.date()).days
        limits.IRREGULAR_YEARS.check(days * DAY // YEAR, f"calendar {calendar.id!r}")
        covered += max(days, len(calendar.exceptions))
    limits.CALENDAR_DAYS.check(covered)


def check_breaks(activities: Sequence[Activity], resources: Sequence[Resource], period_seconds: int) -> None:
    for kind, owners in (("activity", activities), ("resource", resources)):
        for owner in (owner for owner in owners if owner.breaks):
            limits.IRREGULAR_YEARS.check(owner.breaks[-1][1] * period_seconds // YEAR, f"{kind} {owner.id!r}")


def check_times(activities: Sequence[Activity], start: datetime, period_seconds: int) -> None:
    """Limits from above, such as deadlines, may be of any size."""
    last = (datetime.max - start) // timedelta(seconds=1) // period_seconds
    for position, activity in enumerate(activities):
        for what, time in _times(activity):
            if time is not None and time > last:
                cause = f"its {what} of {time} periods reaches beyond the year 9999"
                raise ActivityError(f"activity {activity.label}: {cause}", position)


def _times(activity: Activity) -> Iterator[tuple[str, int | None]]:
    for mode in activity.modes:
        yield "duration", mode.duration
    yield "release", activity.release
    yield "start", activity.start
    for link in activity.predecessors:
        if isinstance(link, Link):
            yield "lag", link.lag
