"""Gives dates to a project that has none, for formats that need them."""

from dataclasses import replace
from datetime import date, datetime, time, timedelta
from fractions import Fraction

from instances.formats.plan.working_time import OFFICE_WEEK, SECOND, WorkingTime
from instances.model import Activity, Calendar, Instance, Link, Mode, Resource
from instances.model.schedule import Schedule
from instances.model.spans import Breaks, Period

OFFICE = Calendar("Standard", OFFICE_WEEK)
OPENING = time(8)
WORKING_DAY = 8 * 3600


class Dating:
    """From next Monday, in office hours. A period is a working day, unless the project says how long."""

    def __init__(self, undated: Instance) -> None:
        today = date.today()
        self._start = datetime.combine(today + timedelta(7 - today.weekday()), OPENING)
        self._undated, self._office = undated, WorkingTime(OFFICE)
        self._length = undated.period_seconds or WORKING_DAY
        self.instance = replace(
            undated,
            activities=tuple(map(self._activity, undated.activities)),
            resources=tuple(map(self._resource, undated.resources)),
            start=self._start,
            period_seconds=1,
            calendars=(OFFICE,),
            calendar=OFFICE.id,
            cost_per_period=Fraction(undated.cost_per_period, self._length),
        )

    def __str__(self) -> str:
        period = "a working day" if self._length == WORKING_DAY else f"{self._length / 3600:g} h of work"
        week = "Monday to Friday, 8 to 12 and 13 to 17"
        starts = f"the project has no dates, so it starts on {self._start.date()}"
        return f"{starts}, and a period is {period} ({week})"

    def schedule(self, schedule: Schedule) -> Schedule:
        placed = zip(self._undated.activities, schedule.modes, schedule.starts, strict=True)
        starts = (self._start_of(activity.modes[mode], start) for activity, mode, start in placed)
        return replace(schedule, starts=tuple(starts))

    def end_of(self, periods: int) -> int:
        """The seconds until this many periods are over."""
        return max((self._office.after(self._start, periods * self._length) - self._start) // SECOND, 0)

    def _beginning(self, period: int) -> int:
        return (self._office.resumed(self._start, period * self._length) - self._start) // SECOND

    def _start_of(self, mode: Mode, period: int) -> int:
        return self._beginning(period) if mode.duration else self.end_of(period)

    def _activity(self, activity: Activity) -> Activity:
        first, start = activity.modes[0], activity.start
        modes = list(map(self._mode, activity.modes))
        if activity.status == "finished" and start is not None and first.duration:
            modes = [
                Mode(
                    self.end_of(start + first.duration) - self._beginning(start),
                    first.demands,
                    cost=first.cost,
                )
            ]
        return replace(
            activity,
            modes=tuple(modes),
            predecessors=tuple(map(self._link, activity.links)),
            release=activity.release and self._start_of(first, activity.release),
            deadline=activity.deadline and self.end_of(activity.deadline),
            due=activity.due and self.end_of(activity.due),
            start=start and self._start_of(first, start),
            breaks=self._breaks(activity.breaks),
        )

    def _mode(self, mode: Mode) -> Mode:
        length = self._length
        parts = {key: [(a * length, b * length, n) for a, b, n in each] for key, each in mode.parts.items()}
        ends = mode.range and [end * length for end in mode.range]
        return mode.replace(duration=mode.duration * length, demands={**mode.demands, **parts}, range=ends)

    def _link(self, link: Link) -> Link:
        return replace(link, lag=link.lag * self._length, calendar=OFFICE.id) if link.lag else link

    def _resource(self, resource: Resource) -> Resource:
        periods = (Period(self._turn(a), self._turn(b), n) for a, b, n in resource.periods)
        cost = Fraction(resource.cost, 1 if resource.capacity is None else self._length)
        return replace(resource, periods=tuple(periods), breaks=self._breaks(resource.breaks), cost=cost)

    def _breaks(self, breaks: Breaks) -> Breaks:
        return tuple((self._turn(start), self._turn(end)) for start, end in breaks)

    def _turn(self, period: int) -> int:
        """When a period takes over from the last: at midnight, if it is the first of its day."""
        early = OPENING.hour * 3600 if period and period * self._length % WORKING_DAY == 0 else 0
        return self._beginning(period) - early
