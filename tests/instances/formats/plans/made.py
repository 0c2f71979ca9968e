"""Small plans in MS Project XML and XER. They start on Monday 2 March 2026, which is `at(2)`."""

import random
from datetime import datetime, timedelta
from xml.sax.saxutils import escape

import cpsolver
from instances import formats

FF, FS, SF, SS = range(4)
OFFICE = [("08:00:00", "12:00:00"), ("13:00:00", "17:00:00")]


def at(day, hour=8, minute=0):
    return (datetime(2026, 3, 1) + timedelta(day - 1, hours=hour, minutes=minute)).isoformat()


def xml(tag, *inner, **fields):
    values = "".join(
        f"<{key}>{escape(str(value))}</{key}>" for key, value in fields.items() if value is not None
    )
    return f"<{tag}>{values}{''.join(inner)}</{tag}>"


def hours(amount):
    return f"PT{int(amount)}H{round(amount % 1 * 60)}M0S"


def task(uid, length=8, *inner, level=1, **fields):
    usual = {"UID": uid, "ID": uid, "Name": f"Task {uid}", "Type": 0, "OutlineLevel": level}
    lengths = {"Duration": hours(length), "ActualDuration": hours(0), "RemainingDuration": hours(length)}
    return xml(
        "Task", *inner, **usual | lengths | {"DurationFormat": 5, "Milestone": int(not length)} | fields
    )


def link(uid, kind=FS, lag=0, unit=5):
    """The lag is in hours, or in percent if the unit says so."""
    return xml(
        "PredecessorLink",
        PredecessorUID=uid,
        Type=kind,
        LinkLag=lag * (1 if unit in (19, 20) else 600),
        LagFormat=unit,
    )


def working(times):
    spans = (xml("WorkingTime", FromTime=start, ToTime=end) for start, end in times)
    return xml("DayWorking", str(int(bool(times)))) + xml("WorkingTimes", *spans)


def week(days):
    """By DayType: 1 is Sunday."""
    return xml("WeekDays", *(xml("WeekDay", working(times), DayType=day) for day, times in days.items()))


def period(first, last):
    return xml("TimePeriod", FromDate=at(first, 0), ToDate=at(last, 23, 59))


def exception(first, last, times=(), **fields):
    return xml("Exception", period(first, last), working(times), **{"Type": 1} | fields)


def calendar(uid, *inner, base=-1):
    return xml(
        "Calendar",
        *inner,
        UID=uid,
        Name=f"Calendar {uid}",
        IsBaseCalendar=int(base < 0),
        BaseCalendarUID=base,
    )


def away(uid, first, last):
    return calendar(uid, xml("Exceptions", exception(first, last)), base=1)


OFFICE_WEEK = week({day: OFFICE if 2 <= day <= 6 else [] for day in range(1, 8)})
EVERY_DAY = week(dict.fromkeys(range(1, 8), OFFICE))


def resource(uid, name, *inner, **fields):
    return xml("Resource", *inner, **{"UID": uid, "ID": uid, "Name": name, "Type": 1, "MaxUnits": 1} | fields)


def assign(task, resource, units=1, *inner, **fields):
    return xml(
        "Assignment",
        *inner,
        UID=100 * task + resource,
        TaskUID=task,
        ResourceUID=resource,
        Units=units,
        **fields,
    )


def project(*parts, standard=OFFICE_WEEK, **fields):
    """Tasks, resources, assignments and further calendars, in any order."""
    parts = [calendar(1, standard), *parts]
    kinds = ("Calendar", "Task", "Resource", "Assignment")
    lists = [xml(f"{kind}s", *(part for part in parts if part.startswith(f"<{kind}>"))) for kind in kinds]
    text = xml("Project", *lists, **{"SaveVersion": 14, "StartDate": at(2), "CalendarUID": 1} | fields)
    head = '<?xml version="1.0" encoding="UTF-8"?>\n<Project xmlns="http://schemas.microsoft.com/project">'
    return text.replace("<Project>", head, 1).replace("><", ">\n<")


def at_random(seed):
    """Every kind of link and lag, two summaries, dates, holidays, and three people with too much to do."""
    rng = random.Random(seed)
    parts = [away(2, 9, 9 + rng.randrange(5)), calendar(3, EVERY_DAY), task(1, 24)]
    parts += [resource(1, "Ann"), resource(2, "Bo", MaxUnits=1.5), resource(3, "Cy", CalendarUID=2)]
    earlier = [1]
    for summary in (2, 8):
        parts.append(task(summary, 0, link(2 if summary > 2 and seed % 2 else 1), Summary=1, Milestone=0))
        for uid in range(summary + 1, summary + 6):
            length, fields = rng.choice([0, 2, 4, 8, 12, 20]), {}
            people = rng.choice([[], [1], [2], [1, 2], [3]]) if length else []
            if not people and length and rng.random() < 0.5:
                fields["CalendarUID"] = 3
            if length and people != [3] and rng.random() < 0.2:
                fields |= {"ConstraintType": 4, "ConstraintDate": at(rng.choice([5, 12, 17]), 10)}
            # MPXJ counts back the duration before it adds the lag, which is the same only on one calendar.
            kinds = [FS, SS] if people == [3] else [FS, FS, SS, FF, SF]
            links = []
            for before in rng.sample(earlier, min(len(earlier), 2)) if length else []:
                kind = rng.choice(kinds)
                elapsed = [(30, 6)] if kind in (FS, SS) else []
                links.append(
                    link(before, kind, *rng.choice([(0, 5), (0, 5), (6, 5), (-2, 5), (50, 19), *elapsed]))
                )
            parts.append(task(uid, length, *links, level=2, **fields))
            for person in people:
                units = rng.choice([0.5, 1, 1])
                work = hours(units * length)
                parts.append(assign(uid, person, units, Work=work, RemainingWork=work, ActualWork=hours(0)))
            earlier.append(uid)
    return project(*parts, standard=OFFICE_WEEK + xml("Exceptions", exception(18, 18)))


def xer(**tables):
    """Each table is a list of rows, which need not have the same columns."""
    lines = ["ERMHDR\t19.12\t2026-03-01\tProject"]
    for name, rows in tables.items():
        columns = list(dict.fromkeys(column for row in rows for column in row))
        lines += [f"%T\t{name}", "\t".join(["%F", *columns])]
        lines += ["\t".join(["%R", *(str(row.get(column, "")) for column in columns)]) for row in rows]
    return "\r\n".join([*lines, "%E", ""])


def read(text, name="plan"):
    return formats.parse(text.encode() if isinstance(text, str) else text, name)


def solve(plan, **options):
    instance = read(plan) if isinstance(plan, str | bytes) else plan
    return cpsolver.solve(instance, method="cpsat", workers=1, time_limit=60, **options)


def whole_dates(plan, **options):
    """As planning programs show them: from the actual start."""
    result = plan if isinstance(plan, cpsolver.Result) else solve(plan, **options)
    return {r["id"]: [r.get("actual_start_date") or r["start_date"], r["finish_date"]] for r in result.rows()}


def demands(plan):
    """By task and resource: (from, to, units), in the task's working hours."""
    instance = read(plan) if isinstance(plan, str | bytes) else plan
    units, period = {each.id: each.units for each in instance.resources}, instance.period_seconds / 3600
    return {
        (activity.id, key): [
            (round(a * period, 6), round(b * period, 6), units[key](n)) for a, b, n in mode.parts_of(key)
        ]
        for activity in instance.activities
        for mode in activity.modes
        for key in mode.demands
    }


def dates(plan, **options):
    result = plan if isinstance(plan, cpsolver.Result) else solve(plan, **options)
    return {row["id"]: [row["start_date"], row["finish_date"]] for row in result.rows()}
