"""Work that has begun, but whose needs say only who could be doing it."""

from collections import defaultdict
from dataclasses import replace

from instances.model import Activity, Instance, Mode, Resource
from instances.model.load import Use, sweep
from instances.model.schedule import Assignment, Crew
from instances.model.staffing import with_crew
from instances.presolve.calendars import Calendars
from instances.problem.calendar import NEVER


def settled(instance: Instance) -> tuple[Instance, dict[int, Crew]]:
    """The project as it is if such work can get crews that are free and at work, for the solvers to choose.

    Otherwise it has begun all the same. It then gets the crews that are returned, as plain demands.
    """
    begun = [a for a in instance.activities if a.status and a.modes[0].duration] if instance.has_needs else []
    needing = [a for a in begun if a.modes[0].needs and instance.skilled.keys() >= a.modes[0].needs.keys()]
    if not needing:
        return instance, {}
    bookings = _Bookings(instance)
    for activity in (activity for activity in begun if not activity.modes[0].needs):
        bookings.book(activity, activity.modes[0])
    crews = {instance.position[a.id]: bookings.hire(a) for a in sorted(needing, key=lambda a: a.start or 0)}
    if not bookings.forced:
        return instance, {}
    activities = [
        replace(activity, modes=(bookings.staffed(activity, crews[position]),))
        if position in crews
        else activity
        for position, activity in enumerate(instance.activities)
    ]
    return replace(instance, activities=tuple(activities)), crews


class _Bookings:
    def __init__(self, instance: Instance) -> None:
        self._instance, self._calendars = instance, Calendars(instance)
        self._scales = {resource.id: resource.scale for resource in instance.resources}
        self._uses: defaultdict[str, list[Use]] = defaultdict(list)
        self.forced = False
        """Whether somebody was taken who is not free, or not at work."""

    def staffed(self, activity: Activity, crew: Crew) -> Mode:
        return with_crew(activity.modes[0], crew, self._scales)

    def book(self, activity: Activity, mode: Mode) -> None:
        start, finish, _ = self._run(activity, mode)
        for key, amount in mode.demands.items():
            self._uses[key].append((start, finish, amount))

    def hire(self, activity: Activity) -> Crew:
        """The rarest skills first, from those with the fewest."""
        skilled, crew = self._instance.skilled, tuple[Assignment, ...]()
        for skill, left in sorted(activity.modes[0].needs.items(), key=lambda need: len(skilled[need[0]])):
            able = sorted(skilled[skill], key=lambda resource: len(resource.skills))
            room = {}
            for each in able:
                room[each.id] = self._spare(activity, (*crew, Assignment(each.id, skill, 1)), each) + 1
                if (units := min(room[each.id], left)) > 0:
                    crew, left = (*crew, Assignment(each.id, skill, units)), left - units
            if left:
                key = max(room, key=room.__getitem__)
                left += sum(each.units for each in crew if each[:2] == (key, skill))
                crew = (*(each for each in crew if each[:2] != (key, skill)), Assignment(key, skill, left))
        members = [each for each in self._instance.resources if any(key == each.id for key, *_ in crew)]
        self.forced |= any(self._spare(activity, crew, each) < 0 for each in members)
        self.book(activity, self.staffed(activity, crew))
        return crew

    def _spare(self, activity: Activity, crew: Crew, resource: Resource) -> int:
        """The units that the crew leaves of one of its members. Below 0 if it could not have begun then."""
        mode = self.staffed(activity, crew)
        start, finish, working = self._run(activity, mode)
        if not working or finish >= NEVER:
            return -NEVER if finish >= NEVER else -1
        loads = sweep(resource.steps, [*self._uses[resource.id], (start, finish, mode.demands[resource.id])])
        return min(there - load for time, there, load in loads if start <= time < finish) // resource.scale

    def _run(self, activity: Activity, mode: Mode) -> tuple[int, int, bool]:
        calendar, start = self._calendars.all[self._calendars.of_mode(activity, mode)], activity.start or 0
        return start, calendar.after(start, mode.duration), calendar.working(start) == start
