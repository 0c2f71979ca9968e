"""Calendar arithmetic on dates. Unlike the solvers' clocks it needs no period, and counts back freely."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date, datetime, timedelta
from functools import lru_cache
from itertools import accumulate

from instances.errors import InputError
from instances.formats.plan import distinct
from instances.model import Calendar
from instances.model.calendars import DAY, Hours, merged

FIRST, LAST = datetime(1900, 1, 1), datetime(2300, 1, 1)
"""No plan leaves these years. The first is a Monday."""
SECOND = timedelta(seconds=1)
WHOLE_DAY: Hours = ((0, DAY),)
OFFICE_WEEK: tuple[Hours, ...] = (*[((8 * 3600, 12 * 3600), (13 * 3600, 17 * 3600))] * 5, (), ())
"""What both MS Project and Primavera assume."""

_ALL_SECONDS = range((LAST - FIRST) // SECOND)


class WorkingTime:
    def __init__(self, calendar: Calendar) -> None:
        self.calendar, self.id = calendar, calendar.id
        self._week = [0, *accumulate(map(_length, calendar.week))]
        self._unusual = list(calendar.exceptions)
        gains = (
            _length(hours) - _length(calendar.week[d.weekday()]) for d, hours in calendar.exceptions.items()
        )
        self._gained = [0, *accumulate(gains)]
        # Every search begins with the same few times.
        self._worked = lru_cache(1024)(self._worked_before)

    def between(self, one: datetime, other: datetime) -> int:
        """The working seconds from one time to another; negative if that is earlier."""
        return self._worked((other - FIRST) // SECOND) - self._worked((one - FIRST) // SECOND)

    def after(self, time: datetime, seconds: int) -> datetime:
        """The first time that is this much work later, such as a finish. 0 gives when work last stopped."""
        found = bisect_left(_ALL_SECONDS, self._worked((time - FIRST) // SECOND) + seconds, key=self._worked)
        if found == len(_ALL_SECONDS):
            raise InputError(f"calendar {self.id!r} has too little working time after {time}")
        return FIRST + found * SECOND

    def resumed(self, time: datetime, seconds: int = 0) -> datetime:
        """The last time that is this much work later, such as a start."""
        return self.after(time, seconds + 1) - SECOND

    def touches(self, time: datetime) -> bool:
        """Whether work goes on, begins or ends at this time."""
        return self.between(time - SECOND, time + SECOND) > 0

    def _worked_before(self, seconds: int) -> int:
        days, clock = divmod(seconds, DAY)
        day = date.fromordinal(FIRST.toordinal() + days)
        usual = days // 7 * self._week[-1] + self._week[days % 7]
        today = sum(min(end, clock) - start for start, end in self.calendar.hours(day) if start < clock)
        return usual + self._gained[bisect_left(self._unusual, day)] + today


class WorkingTimes:
    """Gives equal working time the same object, under the first name that it had."""

    def __init__(self) -> None:
        self.by_id: dict[str, WorkingTime] = {}
        self._by_content: dict[object, WorkingTime] = {}
        self._combined: dict[object, WorkingTime] = {}

    def add(self, name: str, week: Sequence[Hours], exceptions: Mapping[date, Hours]) -> WorkingTime:
        unusual = {day: hours for day, hours in exceptions.items() if hours != week[day.weekday()]}
        content = (tuple(week), frozenset(unusual.items()))
        if content not in self._by_content:
            key = distinct(name, str(len(self.by_id)), self.by_id)
            self._by_content[content] = self.by_id[key] = WorkingTime(Calendar(key, week, unusual))
        return self._by_content[content]

    def always(self) -> WorkingTime:
        return self.add("24 Hours", [WHOLE_DAY] * 7, {})

    def all_of(self, times: Iterable[WorkingTime]) -> WorkingTime:
        return self._combine(times, " and ", _common)

    def any_of(self, times: Iterable[WorkingTime]) -> WorkingTime:
        return self._combine(times, " or ", _covered)

    def patched(self, usual: WorkingTime, other: WorkingTime, first: date, last: date) -> WorkingTime:
        """With the other's hours from one day to another. Both have the same week."""
        one, two = usual.calendar, other.calendar
        days = {day: two.hours(day) for day in (*one.exceptions, *two.exceptions) if first <= day <= last}
        if all(hours == one.hours(day) for day, hours in days.items()):
            return usual
        return self.add(
            f"{usual.id}, but either from {first} to {last}", one.week, {**one.exceptions, **days}
        )

    def _combine(self, times: Iterable[WorkingTime], word: str, join: Callable[..., Hours]) -> WorkingTime:
        ids = tuple(sorted({time.id for time in times}))
        if len(ids) == 1:
            return self.by_id[ids[0]]
        if (word, ids) not in self._combined:
            calendars = [self.by_id[key].calendar for key in ids]
            week = [join(*[each.week[day] for each in calendars]) for day in range(7)]
            unusual = {day for each in calendars for day in each.exceptions}
            exceptions = {day: join(*[each.hours(day) for each in calendars]) for day in unusual}
            self._combined[word, ids] = self.add(word.join(ids), week, exceptions)
        return self._combined[word, ids]


def free(hours: Iterable[tuple[int, int]]) -> Hours:
    """The rest of the day."""
    edges = [0, *(edge for span in hours for edge in span), DAY]
    return tuple((start, end) for start, end in zip(edges[::2], edges[1::2], strict=True) if start < end)


def shifts(spans: Iterable[tuple[int, int]]) -> Hours:
    """A day's hours from times on the clock, where an end of 0:00 is midnight and a night wraps around."""
    parts = [[(start, end)] if start < end else [(start, DAY), (0, end)] for start, end in spans]
    return tuple(merged((start, end) for part in parts for start, end in part if start < end))


@lru_cache(1024)
def _common(*days: Hours) -> Hours:
    return free(_covered(*map(free, days)))


@lru_cache(1024)
def _covered(*days: Hours) -> Hours:
    return tuple(merged(span for hours in days for span in hours))


@lru_cache(1024)
def _length(hours: Hours) -> int:
    return sum(end - start for start, end in hours)
