"""MS Project's calendars: a week, other weeks for a season, and exceptions that may recur."""

from calendar import monthrange
from collections.abc import Callable, Iterable, Iterator
from datetime import date

from instances.formats.ms_project.document import Record
from instances.formats.plan import Rule, Week, Workdays
from instances.formats.plan.working_time import OFFICE_WEEK, shifts
from instances.formats.remarks import Remarks
from instances.model.calendars import Hours

DAILY, YEARLY, YEARLY_BY_POSITION, MONTHLY, MONTHLY_BY_POSITION, WEEKLY, EVERY_FEW_DAYS = range(1, 8)
ITEMS = [range(7), range(5), (5, 6), *([day % 7] for day in range(6, 13))]
"""The weekdays that a MonthItem stands for: any day, a weekday, a weekend day, then Sunday to Saturday."""
LAST_POSITION = 4
PRECEDENCE = ((WEEKLY,), (MONTHLY, MONTHLY_BY_POSITION), (YEARLY, YEARLY_BY_POSITION), (EVERY_FEW_DAYS,))
"""Where exceptions meet, a later kind wins, whatever their order in the file. Plain dates win over all."""


def read(project: Record, remarks: Remarks) -> dict[str, Workdays]:
    records = {str(record.whole("UID")): record for record in project.records("Calendars/Calendar")}
    week_start = project.whole("WeekStartDay") - 1
    found = {}
    for key, record in records.items():
        days = list(record.records("WeekDays/WeekDay"))
        # Since 2007 the exceptions stand on their own, and again among the weekdays for older programs.
        listed = list(record.records("Exceptions/Exception")) or [d for d in days if not d.whole("DayType")]
        listed = sorted(_dated(listed, remarks), key=_rank)
        base = str(record.whole("BaseCalendarUID", -1))
        found[key] = Workdays(
            record.text("Name") or f"Calendar {key}",
            _week(days),
            base if base in records and base != key and not record.flag("IsBaseCalendar") else None,
            [
                Rule(
                    *_dates(season), _week([*season.records("WeekDays/WeekDay"), *season.records("WeekDay")])
                )
                for season in _dated(record.records("WorkWeeks/WorkWeek"), remarks)
            ],
            [_exception(exception, week_start) for exception in listed],
        )
    return found


def _week(days: Iterable[Record]) -> Week:
    week = {}
    for day in days:
        if not 0 <= (kind := day.whole("DayType")) <= 7:
            raise day.error("DayType", "from 0 to 7")
        if kind:
            week[(kind - 2) % 7] = _hours(day)
    return week


def _hours(day: Record) -> Hours:
    times = [each for each in day.records("WorkingTimes/WorkingTime") if each.text("FromTime")]
    if not day.flag("DayWorking", default=bool(times)):
        return ()
    return shifts((each.clock("FromTime"), each.clock("ToTime")) for each in times) or OFFICE_WEEK[0]


def _rank(exception: Record) -> int:
    kind = exception.whole("Type", DAILY)
    return next((rank for rank, kinds in enumerate(PRECEDENCE) if kind in kinds), len(PRECEDENCE))


def _dated(records: Iterable[Record], remarks: Remarks) -> Iterator[Record]:
    for record in records:
        period = next(record.records("TimePeriod"), record)
        if period.date("FromDate") and period.date("ToDate"):
            yield record
        else:
            remarks.add(
                "a calendar's exception or work week without a FromDate and a ToDate is left out",
                record.place,
            )


def _dates(record: Record) -> tuple[date, date]:
    period = next(record.records("TimePeriod"), record)
    first, last = period.date("FromDate"), period.date("ToDate")
    assert first is not None
    assert last is not None
    return first.date(), last.date()


def _exception(record: Record, week_start: int) -> Rule:
    first, last = _dates(record)
    return Rule(first, last, dict.fromkeys(range(7), _hours(record)), _recurrence(record, first, week_start))


def _recurrence(record: Record, first: date, week_start: int) -> Callable[[date], bool]:
    kind, period = record.whole("Type", DAILY), max(record.whole("Period"), 1)
    if kind == WEEKLY:
        chosen, week_zero = record.whole("DaysOfWeek"), first.toordinal() - (first.weekday() - week_start) % 7
        return lambda day: (
            bool(chosen >> day.isoweekday() % 7 & 1) and (day.toordinal() - week_zero) // 7 % period == 0
        )
    if kind in (YEARLY, YEARLY_BY_POSITION):
        month, in_month = record.whole("Month") + 1, _in_month(record, kind == YEARLY_BY_POSITION)
        return lambda day: day.month == month and in_month(day)
    if kind in (MONTHLY, MONTHLY_BY_POSITION):
        in_month = _in_month(record, kind == MONTHLY_BY_POSITION)
        return lambda day: (
            (12 * (day.year - first.year) + day.month - first.month) % period == 0 and in_month(day)
        )
    return lambda day: (day - first).days % period == 0


def _in_month(record: Record, by_position: bool) -> Callable[[date], bool]:
    number, item, position = map(record.whole, ("MonthDay", "MonthItem", "MonthPosition"))
    if not by_position:
        return lambda day: day.day == min(number, monthrange(day.year, day.month)[1])
    if not 0 <= item < len(ITEMS):
        raise record.error("MonthItem", f"from 0 to {len(ITEMS) - 1}")
    if not 0 <= position <= LAST_POSITION:
        raise record.error("MonthPosition", f"from 0 to {LAST_POSITION}")

    def applies(day: date) -> bool:
        if day.weekday() not in ITEMS[item]:
            return False
        weekday, length = monthrange(day.year, day.month)
        candidates = [n + 1 for n in range(length) if (weekday + n) % 7 in ITEMS[item]]
        return day.day == candidates[-1 if position == LAST_POSITION else position]

    return applies
