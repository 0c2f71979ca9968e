"""The tasks of a new MS Project file, with their links and assignments."""

from collections.abc import Callable, Iterator, Mapping
from datetime import datetime
from fractions import Fraction
from itertools import pairwise
from xml.etree.ElementTree import Element

from instances.formats.ms_project import codes
from instances.formats.ms_project.codes import Constraint
from instances.formats.ms_project.costs import HUNDREDTHS
from instances.formats.ms_project.custom_fields import TEXT_FIELDS, THREE_POINTS
from instances.formats.ms_project.document import TICK
from instances.formats.ms_project.editing import duration, element
from instances.formats.ms_project.new_calendars import NewCalendars
from instances.formats.plan.translation import priority_of
from instances.formats.plan.working_time import WorkingTime
from instances.formats.remarks import Remarks
from instances.model import Activity, Instance, Link, Mode
from instances.model.values import Exact, plain

Dates = Mapping[str, tuple[datetime, datetime]]


class NewTasks:
    """`dates` has at least the work that has begun. `lose` is told of what the format cannot hold."""

    def __init__(
        self,
        instance: Instance,
        calendars: NewCalendars,
        dates: Dates,
        lose: Callable[[str, str], None],
        remarks: Remarks,
    ) -> None:
        self._instance, self._calendars, self._dates, self._lose = instance, calendars, dates, lose
        self._seconds, self._remarks = instance.period_seconds or 1, remarks
        self.resources = {r.id: r for r in instance.resources if r.capacity is not None}
        self._budgets = {r.id: r for r in instance.resources if r.capacity is None}
        self._resource_uids = {key: uid for uid, key in enumerate(self.resources, 1)}
        self.assignments: list[Element] = []
        waiting = [activity for activity in instance.activities if activity.status is None]
        # After work that has begun, the rest shares a release, which one date can say for all.
        self.resumes = min((a.start or a.release or 0 for a in waiting), default=0)
        self.day = max(sum(end - start for start, end in hours) for hours in calendars.standard.calendar.week)

    def task(self, activity: Activity, mode: Mode) -> Element:
        uid, (start, finish) = self._uid(activity.id), self._dates.get(activity.id, (None, None))
        time, own = self._time(activity, mode)
        length, done = self._progress(activity, mode, time)
        begun, resume = start if activity.status else None, None
        if _under_way(activity):
            begun = activity.actual_start
            resume = self._resumption(activity)
            start = begun = min(begun or resume, resume)
        constraint, date, marker = self._constraint(activity)
        self._assign(activity, mode, time, length, done)
        return element(
            "Task",
            *self._links(activity, time if own else self._calendars.standard),
            element("ExtendedAttribute", FieldID=TEXT_FIELDS[0], Value=activity.id),
            *self._points(mode, length),
            UID=uid,
            ID=uid,
            Name=activity.name or activity.id,
            Active=1,
            Manual=0,
            Type=codes.FIXED_DURATION if mode.parts else codes.FIXED_UNITS,
            IsNull=0,
            OutlineNumber=uid,
            OutlineLevel=1,
            Priority=None if activity.shift_weight == 1 else priority_of(activity.shift_weight),
            Start=start,
            Finish=finish,
            Duration=duration(length),
            DurationFormat=self._unit(length),
            Stop=resume and begun and (time.after(begun, done) if done else begun),
            Resume=resume,
            EffortDriven=0,
            Estimated=0,
            Milestone=not mode.duration,
            Summary=0,
            FixedCost=plain(self._fixed_cost(mode) * HUNDREDTHS) or None,
            PercentComplete=100 if activity.status == "finished" else min(100 * done // (length or 1), 99),
            ActualStart=begun,
            ActualFinish=finish if activity.status == "finished" else None,
            ActualDuration=duration(done),
            RemainingDuration=duration(length - done),
            ConstraintType=constraint,
            CalendarUID=self._calendars.uid(time) if own else -1,
            ConstraintDate=date,
            Deadline=marker or (None if activity.due is None else self._instance.date_of(activity.due)),
            IgnoreResourceCalendar=own,
        )

    def _points(self, mode: Mode, length: int) -> Iterator[Element]:
        """Its range, in proportion to the whole task."""
        if mode.range and mode.duration:
            low, high = (round(Fraction(end * length, mode.duration)) for end in mode.range)
            for field, seconds in zip(THREE_POINTS, (low, length, high), strict=True):
                yield element(
                    "ExtendedAttribute", FieldID=field, Value=duration(seconds), DurationFormat=codes.HOURS
                )

    def _fixed_cost(self, mode: Mode) -> Exact:
        """With that of the resources that have no capacity, which the file leaves out."""
        spent = (
            self._budgets[key].cost * Fraction(n, self._budgets[key].scale)
            for key, n in mode.demands.items()
            if key in self._budgets
        )
        return mode.cost + sum(spent)

    def _time(self, activity: Activity, mode: Mode) -> tuple[WorkingTime, bool]:
        """When it works, and whether it needs a calendar of its own for that."""
        calendars = self._calendars
        if not mode.duration:
            counting = [link.calendar for link in activity.links if link.lag and link.calendar]
            time = calendars.named[counting[0]] if counting else calendars.standard
            # MS Project would move a milestone out of time off.
            if (start := self._dates.get(activity.id, (None,))[0]) and not time.touches(start):
                time = calendars.always()
            return time, time is not calendars.standard
        time = calendars.of_mode(activity, mode)
        theirs = {calendars.of_resource(self.resources[key]) for key in mode.demands if key in self.resources}
        counted = any(calendars.named[x.calendar] is time for x in activity.links if x.lag and x.calendar)
        return time, (theirs or {calendars.standard}) != {time} or (
            counted and time is not calendars.standard
        )

    def _progress(self, activity: Activity, mode: Mode, time: WorkingTime) -> tuple[int, int]:
        """The working seconds that it takes, and those that are done."""
        length = mode.duration * self._seconds
        if activity.actual_start and activity.status is None:
            until = self._instance.date_of(activity.start or activity.release or 0)
            done = max(time.between(activity.actual_start, until), 0) // TICK * TICK
            return length + done, done
        if activity.status is None:
            return length, 0
        start, finish = self._dates[activity.id]
        if activity.status == "finished":
            return time.between(start, finish), time.between(start, finish)
        return length, max(min(time.between(start, self._instance.date_of(self.resumes)), length - TICK), 0)

    def _constraint(self, activity: Activity) -> tuple[Constraint, datetime | None, datetime | None]:
        """With its date, and a deadline that has become a mere marker."""
        found = [] if activity.start is None else [(Constraint.MUST_START, activity.start)]
        if (activity.release or 0) > (self.resumes if activity.start is None else activity.start):
            found.append((Constraint.START_NO_EARLIER, activity.release or 0))
        if activity.deadline is not None:
            found.append((Constraint.FINISH_NO_LATER, activity.deadline))
        if _under_way(activity):
            if activity.start is not None:
                self._lose("MS Project cannot pin the rest of a task that is under way", activity.id)
            found = [each for each in found if each[0] == Constraint.FINISH_NO_LATER]
        if activity.status is not None or not found:
            return Constraint.AS_SOON, None, None
        dates = [self._instance.date_of(period) for _, period in found]
        if len(found) > 1:
            self._lose(
                "MS Project has one constraint to a task, and only marks a deadline beside it", activity.id
            )
        return found[0][0], dates[0], dates[-1] if len(found) > 1 and activity.deadline is not None else None

    def _links(self, activity: Activity, counting: WorkingTime) -> Iterator[Element]:
        for link in activity.links:
            lag = (link.lag or 0) * self._seconds
            if lag and link.calendar and self._calendars.named[link.calendar] is not counting:
                self._lose("MS Project counts a lag on the successor's calendar", activity.id)
                lag = min(lag, self._apart(link, activity, counting))
            elapsed = bool(lag) and link.calendar is None
            if link.type[0] == "S" and activity.status is None:
                lag += self._head_start(link, activity, self._calendars.always() if elapsed else counting)
            yield element(
                "PredecessorLink",
                PredecessorUID=self._uid(link.id),
                Type=codes.LINK_TYPES.index(link.type),
                CrossProject=0,
                LinkLag=lag // TICK,
                LagFormat=codes.ELAPSED_HOURS if elapsed else self._unit(lag),
            )

    def _head_start(self, link: Link, activity: Activity, time: WorkingTime) -> int:
        """MS Project counts a lag from the actual start, which may be this long before the remaining work."""
        before = self._instance.activities[self._instance.position[link.id]]
        if before.actual_start is None or before.status is not None:
            return 0
        self._remarks.add(
            "a link from the start of remaining work gets a lag from the actual start", repr(activity.id)
        )
        return max(time.between(before.actual_start, self._resumption(before)), 0) // TICK * TICK

    def _resumption(self, activity: Activity) -> datetime:
        if activity.id in self._dates:
            return self._dates[activity.id][0]
        return self._instance.date_of(activity.start or activity.release or 0)

    def _apart(self, link: Link, activity: Activity, time: WorkingTime) -> int:
        """The longest lag that the dates allow."""
        if link.id not in self._dates or activity.id not in self._dates:
            return 0
        one, other = self._dates[link.id][link.type[0] == "F"], self._dates[activity.id][link.type[1] == "F"]
        return time.between(one, other)

    def _assign(self, activity: Activity, mode: Mode, time: WorkingTime, length: int, done: int) -> None:
        start, finish = self._dates.get(activity.id, (None, None))
        for key in (key for key in mode.demands if key in self.resources):
            uid, units = len(self.assignments) + 1, self.resources[key].units
            peak, first, last, blocks = units(mode.demands[key]), start, finish, []
            parts = [(a * self._seconds, b * self._seconds, units(n)) for a, b, n in mode.parts_of(key)]
            work = round(sum((b - a) * n for a, b, n in parts))
            # What is left of a whole assignment is taken to have run from the task's actual start.
            began = activity.actual_start if _under_way(activity) and key not in mode.parts else None
            began = start if activity.status else began
            if began:
                work = round(peak * length)
            elif key in mode.parts and start:
                first, last = time.resumed(start, parts[0][0]), time.after(start, parts[-1][1])
                blocks = list(_timephased(uid, parts, start, time)) if len(parts) > 1 else []
            if key in mode.parts and (activity.status or (len(parts) > 1 and not start)):
                self._lose(
                    "MS Project holds several parts of a demand only for dated work to come", activity.id
                )
            worked = round(peak * done) if began else 0
            # Work that is done is in the task's fixed cost already.
            held = sum((b - a) * n for a, b, n in mode.parts_of(key))
            cost = self.resources[key].cost * Fraction(held, self.resources[key].scale)
            assignment = element(
                "Assignment",
                *blocks,
                UID=uid,
                TaskUID=self._uid(activity.id),
                ResourceUID=self._resource_uids[key],
                ActualFinish=finish if activity.status == "finished" else None,
                ActualStart=began,
                ActualWork=duration(worked),
                Cost=plain(round(cost * HUNDREDTHS, 2)) if cost else None,
                Delay=(parts[0][0] + done * (not began)) // TICK or None,
                Finish=last,
                RemainingWork=duration(work - worked),
                Start=began or first,
                Resume=first if began and not activity.status else None,
                Units=peak,
                Work=duration(work),
                WorkContour=codes.CONTOURED if blocks else None,
            )
            self.assignments.append(assignment)

    def _uid(self, key: str) -> int:
        return self._instance.position[key] + 1

    def _unit(self, seconds: int) -> int:
        return codes.DAYS if self.day and seconds % self.day == 0 else codes.HOURS


def _under_way(activity: Activity) -> bool:
    """Whether the activity is what remains of a task."""
    return activity.actual_start is not None and activity.status is None


def _timephased(
    uid: int, parts: list[tuple[int, int, float]], start: datetime, time: WorkingTime
) -> Iterator[Element]:
    gaps = [(one[1], other[0], 0.0) for one, other in pairwise(parts) if one[1] < other[0]]
    for first, last, units in sorted([*parts, *gaps]):
        yield element(
            "TimephasedData",
            Type=codes.REMAINING_WORK,
            UID=uid,
            Start=time.resumed(start, first),
            Finish=time.after(start, last),
            Unit=codes.BY_HOURS,
            Value=duration(round(units * (last - first))),
        )
